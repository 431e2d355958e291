//! Reading and changing values by key.

use super::Outcome;
use crate::component::{Value, check_memory};
use crate::{
    Association, Catalog, Collection, Component, Discrete, Element, Exception, ExceptionKind, List,
    Structural, World,
};

impl World {
    pub fn association(&mut self, key: Element, value: Component) -> Outcome {
        check_memory("$association")?;
        Ok(Association::between(key.into(), value).into())
    }

    pub fn attribute(&mut self, owner: Structural, key: Element) -> Outcome {
        let attribute = match (owner.value(), key.as_symbol()) {
            (Value::Catalog(_), _) => Catalog(owner.0.clone()).look_up(&key)?,
            (items @ (Value::List(_) | Value::Node(_)), _) => {
                items.item(index_in(items, key, "$attribute")?)
            }
            (Value::Association(pair), Some("$key")) => Some(pair.key.clone()),
            (Value::Association(pair), Some("$value")) => Some(pair.value()),
            (Value::Range(bounds), Some("$first")) => bounds.first.clone(),
            (Value::Range(bounds), Some("$last")) => bounds.last.clone(),
            _ => None,
        };
        Ok(attribute.unwrap_or_default())
    }

    pub fn attributes(&mut self, catalog: Catalog, keys: List) -> Outcome {
        check_memory("$attributes")?;
        let associations = catalog.select(&keys.to_vec())?;
        Ok(associations
            .iter()
            .map(|association| association.pair().value())
            .collect())
    }

    pub fn extraction(&mut self, catalog: Catalog, keys: List) -> Outcome {
        check_memory("$extraction")?;
        let associations = catalog.select(&keys.to_vec())?;
        let extraction = Collection::like(&catalog);
        extraction.extend(
            associations
                .iter()
                .map(|association| association.shallow_copy().into())
                .collect(),
        )?;
        Ok(extraction.into())
    }

    pub fn key(&mut self, association: Association) -> Outcome {
        Ok(association.pair().key.clone())
    }

    pub fn keys(&mut self, catalog: Catalog) -> Outcome {
        check_memory("$keys")?;
        Ok(catalog
            .associations()
            .iter()
            .map(|association| association.pair().key.clone())
            .collect())
    }

    pub fn remove_attribute(&mut self, catalog: Catalog, key: Element) -> Outcome {
        catalog.remove(&key.printed_key()?);
        Ok(catalog.into())
    }

    pub fn remove_attributes(&mut self, catalog: Catalog, keys: List) -> Outcome {
        catalog.remove_each(&keys.to_vec())?;
        Ok(catalog.into())
    }

    pub fn set_attribute(&mut self, owner: Structural, key: Element, value: Component) -> Outcome {
        check_memory("$setAttribute")?;
        const PROCEDURE: &str = "$setAttribute";
        let refuse = |kind: ExceptionKind, text| Err(kind.raised_by(PROCEDURE, text));
        match owner.value() {
            Value::Catalog(_) => Catalog(owner.0.clone()).set(key.into(), value)?,
            list @ Value::List(items) => {
                let index = index_in(list, key, PROCEDURE)?;
                items.borrow_mut()[index] = value;
            }
            Value::Association(pair) if key.as_symbol() == Some("$value") => pair.set_value(value),
            Value::Association(_) => {
                return refuse(
                    ExceptionKind::Immutable,
                    "Only the $value of an association can be set.",
                );
            }
            Value::Range(_) => {
                return refuse(ExceptionKind::Immutable, "A range cannot be changed.");
            }
            _ => return refuse(ExceptionKind::ReadOnly, "Code cannot be changed."),
        }
        Ok(owner.into())
    }

    pub fn set_value(&mut self, association: Association, value: Component) -> Outcome {
        association.pair().set_value(value);
        Ok(association.into())
    }

    pub fn value(&mut self, association: Association) -> Outcome {
        Ok(association.pair().value())
    }
}

fn index_in(items: &Value, key: Element, procedure: &'static str) -> Result<usize, Exception> {
    let position = Discrete::try_from(key.0)?;
    position.index(
        items.size().unwrap_or(0),
        ExceptionKind::InvalidIndex,
        procedure,
    )
}
