//! What can be asked of any component.

use super::Outcome;
use crate::component::{Value, check_memory};
use crate::elements::tag_bytes;
use crate::limits::Budget;
use crate::{Component, Element, Name, World};

impl World {
    pub fn ancestry(&mut self, component: Component) -> Outcome {
        Ok(component
            .ancestry()
            .iter()
            .map(|name| Component::name(name))
            .collect())
    }

    #[inline]
    pub fn are_equal(&mut self, first: Component, second: Component) -> Outcome {
        Ok(self.answer(first.rank(&second)?.is_eq()))
    }

    pub fn are_same(&mut self, first: Component, second: Component) -> Outcome {
        Ok(self.answer(first.is_same(&second)))
    }

    pub fn boolean(&mut self, component: Component) -> Outcome {
        Ok(self.answer(component.is_significant()))
    }

    pub fn comparison(&mut self, first: Component, second: Component) -> Outcome {
        Ok(f64::from(first.rank(&second)? as i8).into())
    }

    pub fn default(&mut self, component: Component, fallback: Component) -> Outcome {
        Ok(if component.is_none() {
            fallback
        } else {
            component
        })
    }

    pub fn does_match(&mut self, component: Component, template: Component) -> Outcome {
        Ok(self.answer(component.fits(&template, &mut Budget::new("$doesMatch"))?))
    }

    pub fn duplicate(&mut self, component: Component) -> Outcome {
        check_memory("$duplicate")?;
        component.duplicate()
    }

    pub fn hash(&mut self, component: Component) -> Outcome {
        let hash = match component.value() {
            Value::Tag(digits) => {
                let mut bytes = tag_bytes(digits).into_iter();
                i32::from_be_bytes(std::array::from_fn(|_| bytes.next().unwrap_or(0)))
            }
            _ => {
                let step = |hash: i32, unit| hash.wrapping_mul(31).wrapping_add(i32::from(unit));
                component.to_source()?.encode_utf16().fold(0, step)
            }
        };
        Ok(f64::from(hash).into())
    }

    pub fn interfaces(&mut self, component: Component) -> Outcome {
        Ok(component
            .kind()
            .interfaces()
            .into_iter()
            .map(Component::name)
            .collect())
    }

    #[inline]
    pub fn is_less(&mut self, first: Component, second: Component) -> Outcome {
        Ok(self.answer(first.rank(&second)?.is_lt()))
    }

    #[inline]
    pub fn is_more(&mut self, first: Component, second: Component) -> Outcome {
        Ok(self.answer(first.rank(&second)?.is_gt()))
    }

    pub fn is_parameterized(&mut self, component: Component) -> Outcome {
        Ok(self.answer(component.parameters().is_some()))
    }

    pub fn is_type(&mut self, component: Component, name: Name) -> Outcome {
        Ok(self.answer(component.ancestry().contains(&name.path().as_str().into())))
    }

    pub fn parameter(&mut self, component: Component, key: Element) -> Outcome {
        Ok(component.parameter(&key.printed_key()?).unwrap_or_default())
    }

    pub fn parameters(&mut self, component: Component) -> Outcome {
        Ok(component
            .parameters()
            .cloned()
            .map(Component::from)
            .unwrap_or_default())
    }

    pub fn set_parameter(
        &mut self,
        component: Component,
        key: Element,
        value: Component,
    ) -> Outcome {
        check_memory("$setParameter")?;
        component.set_parameter(key.into(), value)
    }

    pub fn supports_interface(&mut self, component: Component, name: Name) -> Outcome {
        Ok(self.answer(
            component
                .kind()
                .interfaces()
                .contains(&name.path().as_str()),
        ))
    }

    pub fn r#type(&mut self, component: Component) -> Outcome {
        Ok(Component::name(&component.type_name()))
    }
}
