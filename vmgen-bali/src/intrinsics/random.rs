//! The intrinsics that draw on the host's randomness.

use super::Outcome;
use crate::component::{Value, check_memory};
use crate::{Catalog, Component, Discrete, List, Probability, World};

const MAX_BINARY_BYTES: usize = 1024;
const MAX_TAG_BYTES: usize = 64;

impl World {
    pub fn binary(&mut self, size: Discrete, parameters: Option<Catalog>) -> Outcome {
        check_memory("$binary")?;
        let bytes = self.random_bytes(size.within(1, MAX_BINARY_BYTES, "$binary")?);
        Ok(Component::new(
            Value::Binary(bytes.into()),
            parameters.as_ref().map(Catalog::shallow_copy),
        ))
    }

    pub fn coin_toss(&mut self, chance: Probability) -> Outcome {
        let is_heads = self.random_chance() < *chance.chance();
        Ok(self.answer(is_heads))
    }

    pub fn instance(&mut self, kind: Catalog, attributes: Catalog) -> Outcome {
        check_memory("$instance")?;
        Ok(attributes
            .copy_with(Some(self.first_version(kind.into())))
            .into())
    }

    pub fn probability(&mut self) -> Outcome {
        Ok(Value::Probability(self.random_chance()).into())
    }

    pub fn shuffle_items(&mut self, list: List) -> Outcome {
        for last in (1..list.len()).rev() {
            list.store()
                .borrow_mut()
                .swap(last, self.random_below(last + 1));
        }
        Ok(list.into())
    }

    pub fn tag(&mut self, size: Option<Discrete>) -> Outcome {
        Ok(match size {
            Some(size) => self.random_tag(size.within(1, MAX_TAG_BYTES, "$tag")?),
            None => self.fresh_tag(),
        })
    }
}
