//! Catalogs and the associations in them.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use indexmap::IndexMap;

use super::arguments::{Association, Catalog, Name};
use super::{Component, Value};
use crate::Exception;
use crate::limits::{Budget, MAX_ITEMS, check_size};

/// Associations in insertion order, under the printed forms of their keys.
pub(crate) type Entries = RefCell<IndexMap<Rc<str>, Association>>;

#[derive(Clone)]
pub(crate) struct Pair {
    pub(crate) key: Component,
    value: RefCell<Component>,
}

impl Pair {
    pub(crate) fn value(&self) -> Component {
        self.value.borrow().clone()
    }

    pub(crate) fn set_value(&self, value: Component) {
        self.value.replace(value);
    }

    pub(super) fn into_parts(self) -> [Component; 2] {
        [self.key, self.value.into_inner()]
    }
}

impl Association {
    pub(crate) fn between(key: Component, value: Component) -> Self {
        let value = RefCell::new(value);
        Self(Value::Association(Pair { key, value }).into())
    }

    /// A pair of its own, so that setting an attribute of one catalog leaves another alone.
    pub(crate) fn shallow_copy(&self) -> Self {
        Self::between(self.pair().key.clone(), self.pair().value())
    }
}

impl Catalog {
    /// A catalog whose keys are symbols, each given with its `$`.
    pub(crate) fn of<'a>(attributes: impl IntoIterator<Item = (&'a str, Component)>) -> Self {
        let catalog = Self::empty(None);
        for (symbol, value) in attributes {
            catalog.put(symbol, value);
        }
        catalog
    }

    /// The value whose key prints as `key`, such as `"$exception"`.
    pub fn get(&self, key: &str) -> Option<Component> {
        Some(self.entries().borrow().get(key)?.pair().value())
    }

    pub(crate) fn empty(parameters: Option<Catalog>) -> Self {
        Self(Component::new(Value::Catalog(Box::default()), parameters))
    }

    /// A catalog of the same keys and values, with other parameters.
    pub(crate) fn copy_with(&self, parameters: Option<Catalog>) -> Self {
        let copy = Self::empty(parameters);
        let entries = self.entries().borrow();
        let pairs = entries
            .iter()
            .map(|(key, pair)| (key.clone(), pair.shallow_copy()));
        copy.entries().borrow_mut().extend(pairs);
        copy.reweigh();
        copy
    }

    /// A copy whose one parameter is this `$type`.
    pub(crate) fn typed(&self, type_name: &str) -> Component {
        self.copy_with(Some(Self::of([("$type", Component::name(type_name))])))
            .into()
    }

    pub(crate) fn shallow_copy(&self) -> Self {
        self.copy_with(None)
    }

    pub(crate) fn len(&self) -> usize {
        self.entries().borrow().len()
    }

    pub(crate) fn associations(&self) -> Vec<Association> {
        self.entries().borrow().values().cloned().collect()
    }

    pub(crate) fn look_up(&self, key: &Component) -> Result<Option<Component>, Exception> {
        Ok(self.get(&key.printed_key()?))
    }

    pub(crate) fn put(&self, symbol: &str, value: Component) {
        let association = Association::between(Component::symbol(symbol), value);
        self.entries()
            .borrow_mut()
            .insert(symbol.into(), association);
    }

    pub(crate) fn set(&self, key: Component, value: Component) -> Result<(), Exception> {
        let printed = key.printed_key()?;
        if let Some(existing) = self.entries().borrow().get(&*printed) {
            existing.pair().set_value(value);
            return Ok(());
        }
        self.append(&printed, Association::between(key.clone(), value))
    }

    /// Adds the association itself, unless the catalog already has its key.
    pub(crate) fn add(&self, association: &Association) -> Result<(), Exception> {
        let printed = association.pair().key.printed_key()?;
        if self.entries().borrow().contains_key(&*printed) {
            return Ok(());
        }
        self.append(&printed, association.clone())
    }

    fn append(&self, printed: &str, association: Association) -> Result<(), Exception> {
        check_size(self.len() + 1, MAX_ITEMS, "$addItem")?;
        self.entries()
            .borrow_mut()
            .insert(printed.into(), association);
        self.reweigh();
        Ok(())
    }

    pub(crate) fn remove(&self, printed: &str) {
        self.entries().borrow_mut().shift_remove(printed);
    }

    pub(crate) fn remove_each(&self, keys: &[Component]) -> Result<(), Exception> {
        let mut budget = Budget::new("$removeAttributes");
        let mut doomed = HashSet::new();
        for key in keys {
            let printed = key.printed_key()?;
            budget.spend_bytes(printed.len())?;
            doomed.insert(printed);
        }
        let mut entries = self.entries().borrow_mut();
        entries.retain(|key, _| !doomed.contains(&**key));
        Ok(())
    }

    /// The associations of the keys that are present, in the order asked for.
    pub(crate) fn select(&self, keys: &[Component]) -> Result<Vec<Association>, Exception> {
        let mut budget = Budget::new("$attributes");
        let mut found = Vec::new();
        for key in keys {
            let printed = key.printed_key()?;
            budget.spend_bytes(printed.len())?;
            found.extend(self.entries().borrow().get(&*printed).cloned());
        }
        Ok(found)
    }
}

/// An empty catalog of the type that has this name.
pub fn empty_instance(type_name: &Name) -> Component {
    Catalog::empty(None).typed(type_name.path().as_str())
}
