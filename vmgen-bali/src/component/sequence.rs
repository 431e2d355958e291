//! Reading, searching, slicing and joining anything that has items in order.

use std::ops::Range;

use super::arguments::{Association, Chainable, Collection, Sequential, unequal_types};
use super::collection::search;
use super::{Component, Kind, Node, Value};
use crate::elements::{Path, checked_symbol};
use crate::limits::{Budget, MAX_STRING_SIZE, check_size};
use crate::{Exception, ExceptionKind};

impl Value {
    /// The number of items, if this is a sequence whose items can be counted.
    pub(crate) fn size(&self) -> Option<usize> {
        Some(match self {
            Self::Binary(bytes) => bytes.len(),
            Self::Catalog(entries) => entries.borrow().len(),
            Self::Name(path) => path.len(),
            Self::Node(node) => node.children.len(),
            Self::Range(bounds) => bounds.size()?,
            Self::Symbol(source) => source.len() - 1,
            Self::Text(units) => units.len(),
            Self::Version(levels) => levels.len(),
            other => other.store()?.borrow().len(),
        })
    }

    /// The item at an index from 0.
    pub(crate) fn item(&self, index: usize) -> Option<Component> {
        Some(match self {
            Self::Binary(bytes) => f64::from(*bytes.get(index)?).into(),
            Self::Catalog(entries) => entries.borrow().get_index(index)?.1.clone().into(),
            Self::Name(path) => Component::text(path.part(index)?),
            Self::Node(node) => node.children.get(index)?.clone(),
            Self::Range(bounds) => bounds.item(index)?.into(),
            Self::Symbol(source) => Component::text(source[1..].get(index..=index)?),
            Self::Text(units) => Self::Text([*units.get(index)?].into()).into(),
            Self::Version(levels) => (*levels.get(index)? as f64).into(),
            other => other.store()?.borrow().get(index)?.clone(),
        })
    }

    pub(crate) fn each_item(&self) -> impl Iterator<Item = Component> {
        (0..).map_while(|index| self.item(index))
    }

    /// A snapshot of the items of a collection or a node.
    pub(crate) fn items(&self) -> Vec<Component> {
        self.each_item().collect()
    }

    /// The index from 0 of the first item that ranks equal.
    pub(crate) fn find(
        &self,
        item: &Component,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Exception> {
        match self {
            Self::Set(items) => return Ok(search(items, item, budget)?.ok()),
            Self::Range(bounds) => return bounds.find(item),
            _ => {}
        }
        for (index, candidate) in self.each_item().enumerate() {
            budget.spend(1)?;
            if candidate.rank_within(item, budget)?.is_eq() {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}

impl Sequential {
    pub(crate) fn size(&self) -> Result<usize, Exception> {
        self.value().size().ok_or_else(super::range::uncountable)
    }

    /// A value of the same type and parameters. The indices must lie within the size.
    pub(crate) fn slice(&self, indices: Range<usize>) -> Result<Component, Exception> {
        let value = match self.value() {
            Value::Name(_) | Value::Symbol(_) | Value::Version(_) if indices.is_empty() => {
                let text = "A name, symbol or version cannot be empty.";
                return Err(ExceptionKind::InvalidParameter.raised_by("$items", text));
            }
            Value::Binary(bytes) => Value::Binary(bytes[indices].into()),
            Value::Name(path) => Value::Name(path.slice(indices)),
            Value::Range(bounds) => Value::Range(bounds.slice(indices)?),
            Value::Symbol(source) => {
                Value::Symbol(checked_symbol(&source[1..][indices], "$items")?)
            }
            Value::Text(units) => Value::Text(units[indices].into()),
            Value::Version(levels) => Value::Version(levels[indices].into()),
            Value::Node(node) => {
                let children = node.children[indices].to_vec();
                return Ok(Node::component(node.kind, &node.label, children));
            }
            collection => {
                let detach = |item| match collection.kind() {
                    Kind::Catalog => Association(item).shallow_copy().into(),
                    _ => item,
                };
                let slice = Collection::like(self);
                let items = indices.filter_map(|index| collection.item(index));
                slice.extend(items.map(detach).collect())?;
                return Ok(slice.into());
            }
        };
        Ok(self.derive(value))
    }
}

impl Chainable {
    pub(crate) fn followed_by(&self, other: &Self) -> Result<Component, Exception> {
        const PROCEDURE: &str = "$concatenation";
        if !self.has_type_of(other) {
            return Err(unequal_types(PROCEDURE));
        }
        let value = match (self.value(), other.value()) {
            (Value::Binary(first), Value::Binary(second)) => Value::Binary(join(first, second)?),
            (Value::Text(first), Value::Text(second)) => Value::Text(join(first, second)?),
            (Value::Version(first), Value::Version(second)) => Value::Version(join(first, second)?),
            (Value::Name(first), Value::Name(second)) => {
                let source = [first.as_str(), second.as_str()].concat();
                check_size(source.len(), MAX_STRING_SIZE, PROCEDURE)?;
                Value::Name(Path::new(&source))
            }
            (Value::Symbol(first), Value::Symbol(second)) => {
                let identifier = [&first[1..], &second[1..]].concat();
                check_size(identifier.len(), MAX_STRING_SIZE, PROCEDURE)?;
                Value::Symbol(checked_symbol(&identifier, PROCEDURE)?)
            }
            _ => {
                let joined = Collection::like(self);
                joined.extend(Collection(self.0.clone()).contents())?;
                joined.extend(Collection(other.0.clone()).contents())?;
                return Ok(joined.into());
            }
        };
        Ok(self.derive(value))
    }
}

fn join<T: Copy>(first: &[T], second: &[T]) -> Result<Box<[T]>, Exception> {
    check_size(
        first.len() + second.len(),
        MAX_STRING_SIZE,
        "$concatenation",
    )?;
    Ok([first, second].concat().into())
}
