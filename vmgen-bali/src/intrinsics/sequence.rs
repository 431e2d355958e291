//! Reading strings, ranges and collections by position.

use super::Outcome;
use crate::component::{Bounds, Connector, Value, check_memory};
use crate::limits::Budget;
use crate::{
    Catalog, Chainable, Component, Discrete, ExceptionKind, List, Range, Sequential, Text, World,
};

impl World {
    pub fn concatenation(&mut self, first: Chainable, second: Chainable) -> Outcome {
        check_memory("$concatenation")?;
        first.followed_by(&second)
    }

    pub fn contains_item(&mut self, sequence: Sequential, item: Component) -> Outcome {
        Ok(self.answer(match sequence.value() {
            Value::Range(bounds) => bounds.contains(&item)?,
            value => value
                .find(&item, &mut Budget::new("$containsItem"))?
                .is_some(),
        }))
    }

    pub fn first(&mut self, range: Range) -> Outcome {
        Ok(range.bounds().first.clone().unwrap_or_default())
    }

    pub fn index(&mut self, sequence: Sequential, item: Component) -> Outcome {
        let index = sequence.value().find(&item, &mut Budget::new("$index"))?;
        Ok(index.map_or(0.0, |index| index as f64 + 1.0).into())
    }

    pub fn is_empty(&mut self, sequence: Sequential) -> Outcome {
        Ok(self.answer(match sequence.value() {
            Value::Range(bounds) => bounds.is_empty()?,
            _ => sequence.size()? == 0,
        }))
    }

    pub fn item(&mut self, sequence: Sequential, position: Discrete) -> Outcome {
        let index = position.index(sequence.size()?, ExceptionKind::ArgumentValue, "$item")?;
        Ok(sequence.value().item(index).unwrap_or_default())
    }

    pub fn items(&mut self, sequence: Sequential, positions: Range) -> Outcome {
        check_memory("$items")?;
        sequence.slice(positions.bounds().indices(sequence.size()?, "$items")?)
    }

    pub fn last(&mut self, range: Range) -> Outcome {
        Ok(range.bounds().last.clone().unwrap_or_default())
    }

    pub fn range(
        &mut self,
        ends: List,
        connector: Option<Text>,
        parameters: Option<Catalog>,
    ) -> Outcome {
        check_memory("$range")?;
        const PROCEDURE: &str = "$range";
        let (first, last) = ends.get(0).zip(ends.get(1)).ok_or_else(|| {
            ExceptionKind::InvalidIndex.raised_by(PROCEDURE, "The list must hold both ends.")
        })?;
        let connector = match connector {
            Some(text) => Connector::parse(&text.content()).ok_or_else(|| {
                ExceptionKind::InvalidParameter
                    .raised_by(PROCEDURE, "The connector must be .., <.., ..< or <..<.")
            })?,
            None => Connector::default(),
        };
        let bounds = Bounds::new(first, connector, last)?;
        Ok(Component::new(
            Value::Range(bounds),
            parameters.as_ref().map(Catalog::shallow_copy),
        ))
    }

    pub fn size(&mut self, sequence: Sequential) -> Outcome {
        Ok((sequence.size()? as f64).into())
    }
}
