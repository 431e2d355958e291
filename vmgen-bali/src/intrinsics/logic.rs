//! Logic on booleans, probabilities, binaries and sets.

use super::Outcome;
use crate::component::unequal_types;
use crate::component::{Value, check_memory};
use crate::elements::precision::{difference, product, sum};
use crate::limits::Budget;
use crate::{Collection, Component, Exception, ExceptionKind, Logical, World};

impl World {
    pub fn and(&mut self, first: Logical, second: Logical) -> Outcome {
        let chance = |p, q| product(&[p, q]);
        Connective {
            procedure: "$and",
            bits: |a, b| a & b,
            chance,
        }
        .apply(&first, &second)
    }

    pub fn not(&mut self, value: Logical) -> Outcome {
        Ok(value.derive(match value.value() {
            Value::Boolean(truth) if value.parameters().is_none() => return Ok(self.answer(!truth)),
            Value::Boolean(truth) => Value::Boolean(!truth),
            Value::Binary(bytes) => {
                check_memory("$not")?;
                Value::Binary(bytes.iter().map(|byte| !byte).collect())
            }
            Value::Probability(chance) => probability(difference(1.0, *chance)),
            _ => {
                return Err(
                    ExceptionKind::Meaningless.raised_by("$not", "A set has no complement.")
                );
            }
        }))
    }

    pub fn or(&mut self, first: Logical, second: Logical) -> Outcome {
        let chance = |p, q| sum(&[p, q, -product(&[p, q])]);
        Connective {
            procedure: "$or",
            bits: |a, b| a | b,
            chance,
        }
        .apply(&first, &second)
    }

    pub fn sans(&mut self, first: Logical, second: Logical) -> Outcome {
        let chance = |p, q| product(&[p, difference(1.0, q)]);
        Connective {
            procedure: "$sans",
            bits: |a, b| a & !b,
            chance,
        }
        .apply(&first, &second)
    }

    pub fn xor(&mut self, first: Logical, second: Logical) -> Outcome {
        let chance = |p, q| sum(&[p, q, product(&[-2.0, p, q])]);
        Connective {
            procedure: "$xor",
            bits: |a, b| a ^ b,
            chance,
        }
        .apply(&first, &second)
    }
}

/// A way to join two logical values. What it does to bits also serves booleans and sets.
struct Connective {
    procedure: &'static str,
    bits: fn(u8, u8) -> u8,
    chance: fn(f64, f64) -> f64,
}

impl Connective {
    fn apply(&self, first: &Logical, second: &Logical) -> Outcome {
        check_memory(self.procedure)?;
        Ok(first.derive(match (first.value(), second.value()) {
            (Value::Boolean(left), Value::Boolean(right)) => {
                Value::Boolean(self.holds(*left, *right))
            }
            (Value::Probability(left), Value::Probability(right)) => {
                probability((self.chance)(*left, *right))
            }
            (Value::Binary(left), Value::Binary(right)) => {
                let byte = |bytes: &[u8], index| bytes.get(index).copied().unwrap_or(0);
                let indices = 0..left.len().max(right.len());
                Value::Binary(
                    indices
                        .map(|index| (self.bits)(byte(left, index), byte(right, index)))
                        .collect(),
                )
            }
            (Value::Set(_), Value::Set(_)) => return self.join_sets(first, second),
            _ => return Err(unequal_types(self.procedure)),
        }))
    }

    fn holds(&self, first: bool, second: bool) -> bool {
        (self.bits)(first.into(), second.into()) != 0
    }

    fn join_sets(&self, first: &Component, second: &Component) -> Result<Component, Exception> {
        let mut budget = Budget::new(self.procedure);
        let mut kept = Vec::new();
        for item in first.value().each_item() {
            if self.holds(true, second.value().find(&item, &mut budget)?.is_some()) {
                kept.push(item);
            }
        }
        if self.holds(false, true) {
            for item in second.value().each_item() {
                if first.value().find(&item, &mut budget)?.is_none() {
                    kept.push(item);
                }
            }
        }
        let joined = Collection::like(first);
        joined.extend(kept)?;
        Ok(joined.into())
    }
}

/// Rounding may take a result just out of range. Adding zero removes the sign of a zero.
fn probability(chance: f64) -> Value {
    Value::Probability(chance.clamp(0.0, 1.0) + 0.0)
}
