//! Deep copies.

use std::cell::RefCell;

use super::arguments::{Association, Catalog};
use super::{Bounds, Component, Node, Value};
use crate::limits::Budget;
use crate::{Exception, ExceptionKind};

/// What one new object costs, chosen so that the budget also bounds the memory of a copy.
const STEPS_PER_OBJECT: usize = 4;

impl Component {
    /// A copy that shares nothing with this component, parameters included.
    ///
    /// # Errors
    ///
    /// `$resourceLimit` if it is too deep or too large, and `$abstractMethod` for an iterator.
    pub fn duplicate(&self) -> Result<Self, Exception> {
        self.copy_within(&mut Budget::new("$duplicate"))
    }

    fn copy_within(&self, budget: &mut Budget) -> Result<Self, Exception> {
        let note = self.note();
        budget.spend(STEPS_PER_OBJECT)?;
        budget.spend_bytes(self.value().string_bytes() + note.map_or(0, str::len))?;
        let value = match self.value() {
            element if element.kind().is_element() => element.clone(),
            composite => budget.descend(|budget| copy_composite(composite, budget))?,
        };
        let parameters = match self.parameters() {
            Some(parameters) => Some(Catalog(parameters.copy_below(budget)?)),
            None => None,
        };
        Ok(Self::with_note(value, parameters, note.map(Box::from)))
    }

    fn copy_below(&self, budget: &mut Budget) -> Result<Self, Exception> {
        budget.descend(|budget| self.copy_within(budget))
    }
}

fn copy_composite(original: &Value, budget: &mut Budget) -> Result<Value, Exception> {
    let mut copy = |component: &Component| component.copy_within(budget);
    Ok(match original {
        Value::Catalog(entries) => {
            let mut entries = entries.borrow().clone();
            for association in entries.values_mut() {
                *association = Association(copy(association)?);
            }
            Value::Catalog(Box::new(RefCell::new(entries)))
        }
        Value::Association(pair) => {
            let association = Association::between(copy(&pair.key)?, copy(&pair.value())?);
            association.value().clone()
        }
        Value::Procedure(code) => Value::Procedure(copy(code)?),
        Value::Range(bounds) => Value::Range(Bounds {
            first: bounds.first.as_ref().map(&mut copy).transpose()?,
            connector: bounds.connector,
            last: bounds.last.as_ref().map(&mut copy).transpose()?,
        }),
        Value::Node(node) => Value::Node(Box::new(Node {
            kind: node.kind,
            label: node.label.clone(),
            children: node.children.iter().map(copy).collect::<Result<_, _>>()?,
        })),
        Value::Iterator(_) => {
            let text = "An iterator cannot be copied.";
            return Err(ExceptionKind::AbstractMethod.raised_by("$duplicate", text));
        }
        collection => {
            let items = collection.each_item().map(|item| copy(&item));
            let items = items.collect::<Result<_, _>>()?;
            let duplicate = Value::empty(collection.kind());
            if let Some(store) = duplicate.store() {
                store.replace(items);
            }
            duplicate
        }
    })
}
