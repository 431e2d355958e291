//! What the five collections have in common: adding, finding and listing items.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::arguments::{Association, Catalog, Collection, List};
use super::{Component, Kind, Value, sorted};
use crate::limits::{Budget, MAX_ITEMS, check_size};
use crate::{Exception, ExceptionKind};

/// No borrow for writing is held while items are ranked or printed: an item may be its holder.
pub(crate) type Items = RefCell<VecDeque<Component>>;

const DEFAULT_CAPACITY: usize = 1024;
/// From this many new items on, sorting a set afresh beats inserting each.
const BULK_INSERTION: usize = 64;

impl Value {
    #[inline]
    pub(crate) fn store(&self) -> Option<&Items> {
        match self {
            Self::List(items) | Self::Queue(items) | Self::Set(items) | Self::Stack(items) => {
                Some(items)
            }
            _ => None,
        }
    }

    /// An empty collection of the given kind, or an empty list for any other kind.
    #[inline]
    pub(crate) fn empty(kind: Kind) -> Self {
        match kind {
            Kind::Catalog => Self::Catalog(Box::default()),
            Kind::Queue => Self::Queue(Items::default()),
            Kind::Set => Self::Set(Items::default()),
            Kind::Stack => Self::Stack(Items::default()),
            _ => Self::List(Items::default()),
        }
    }
}

impl FromIterator<Component> for Component {
    /// Makes a list.
    fn from_iter<I: IntoIterator<Item = Component>>(items: I) -> Self {
        Value::List(RefCell::new(items.into_iter().collect())).into()
    }
}

impl List {
    /// The item at an index from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Component> {
        self.store().borrow().get(index).cloned()
    }

    pub(crate) fn len(&self) -> usize {
        self.store().borrow().len()
    }

    /// The items, in order.
    pub fn to_vec(&self) -> Vec<Component> {
        self.store().borrow().iter().cloned().collect()
    }
}

impl Collection {
    /// Without parameters, a queue, set or stack gets the `$type` that tells it from a list.
    #[inline]
    pub(crate) fn empty(kind: Kind, parameters: Option<Catalog>) -> Self {
        let parameters = parameters
            .filter(|parameters| parameters.len() > 0)
            .or_else(|| {
                let name = || Component::name(&format!("{}/v1", kind.name()));
                matches!(kind, Kind::Queue | Kind::Set | Kind::Stack)
                    .then(|| Catalog::of([("$type", name())]))
            });
        Self(Component::new(Value::empty(kind), parameters))
    }

    /// An empty collection with the kind and the parameters of `model`.
    pub(crate) fn like(model: &Component) -> Self {
        Self(model.derive(Value::empty(model.kind())))
    }

    /// The items to put in another collection, which gets its own copy of a catalog's pairs.
    pub(crate) fn contents(&self) -> Vec<Component> {
        match self.as_catalog() {
            Some(catalog) => catalog.shallow_copy().value().items(),
            None => self.value().items(),
        }
    }

    /// The items, with each association reduced to its value.
    pub(crate) fn values(&self) -> Vec<Component> {
        let reduce = |item: Component| match item.value() {
            Value::Association(pair) => pair.value(),
            _ => item,
        };
        self.value().items().into_iter().map(reduce).collect()
    }

    pub(crate) fn as_catalog(&self) -> Option<Catalog> {
        (self.kind() == Kind::Catalog).then(|| Catalog(self.0.clone()))
    }

    #[inline]
    pub(crate) fn add(&self, item: Component) -> Result<(), Exception> {
        match self.value() {
            Value::List(items) | Value::Queue(items) | Value::Stack(items) => {
                self.check_room(items, 1)?;
                items.borrow_mut().push_back(item);
                self.reweigh();
                Ok(())
            }
            _ => self.add_by_key(item, &mut Budget::new("$addItem")),
        }
    }

    fn add_by_key(&self, item: Component, budget: &mut Budget) -> Result<(), Exception> {
        let Value::Set(items) = self.value() else {
            return Catalog(self.0.clone()).add(&Association::try_from(item)?);
        };
        if let Err(index) = search(items, &item, budget)? {
            self.check_room(items, 1)?;
            items.borrow_mut().insert(index, item);
            self.reweigh();
        }
        Ok(())
    }

    /// Adds the items of another collection, as `$addItems` does.
    pub(crate) fn add_from(&self, source: &Collection) -> Result<(), Exception> {
        match self.kind() {
            Kind::Catalog => self.extend(source.contents()),
            _ => self.extend(source.values()),
        }
    }

    pub(crate) fn extend(&self, additions: Vec<Component>) -> Result<(), Exception> {
        let mut budget = Budget::new("$addItems");
        match self.value() {
            Value::List(items) | Value::Queue(items) | Value::Stack(items) => {
                self.check_room(items, additions.len())?;
                items.borrow_mut().extend(additions);
            }
            Value::Set(items) if additions.len() >= BULK_INSERTION => {
                let all = [self.value().items(), additions].concat();
                let distinct = distinct(all, &mut budget)?;
                check_size(distinct.len(), MAX_ITEMS, "$addItems")?;
                items.replace(distinct);
            }
            Value::Set(_) => {
                for item in additions {
                    self.add_by_key(item, &mut budget)?;
                }
            }
            _ => file(&Catalog(self.0.clone()), additions, &mut budget)?,
        }
        self.reweigh();
        Ok(())
    }

    #[inline]
    pub(crate) fn check_room(&self, items: &Items, additions: usize) -> Result<(), Exception> {
        let capacity = match self.kind() {
            Kind::Queue | Kind::Stack => self.capacity(),
            _ => MAX_ITEMS,
        };
        if items.borrow().len() + additions > capacity {
            return Err(ExceptionKind::ResourceLimit
                .raised_by("$addItem", "The collection is full.")
                .with("$capacity", capacity));
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        let declared = self
            .parameter("$capacity")
            .and_then(|value| value.as_count());
        declared.unwrap_or(DEFAULT_CAPACITY).min(MAX_ITEMS)
    }

    pub(crate) fn clear(&self) {
        if let Value::Catalog(entries) = self.value() {
            entries.take();
        } else if let Some(items) = self.value().store() {
            items.take();
        }
        self.reweigh();
    }
}

impl Component {
    /// A number as a count. One below zero counts as zero.
    pub(crate) fn as_count(&self) -> Option<usize> {
        match self.value() {
            Value::Number(complex) => Some(complex.real().round() as usize),
            _ => None,
        }
    }
}

/// Adds associations as they are, and files any other item under the position it takes.
fn file(catalog: &Catalog, items: Vec<Component>, budget: &mut Budget) -> Result<(), Exception> {
    let mut position = catalog.len() + 1;
    for item in items {
        let association = match item.kind() {
            Kind::Association => Association(item),
            _ => Association::between((position as f64).into(), item),
        };
        let size = catalog.len();
        let key = &association.pair().key;
        budget.spend_bytes(key.value().string_bytes())?;
        catalog.add(&association)?;
        position += usize::from(catalog.len() > size || key.kind() == Kind::Number);
    }
    Ok(())
}

/// The items in rank order, with only the first of any that are equal.
fn distinct(items: Vec<Component>, budget: &mut Budget) -> Result<VecDeque<Component>, Exception> {
    let mut kept = VecDeque::new();
    // Sorting reverses ties, so going backward meets the first of them first.
    for item in sorted(items, |item| item, budget)?.into_iter().rev() {
        match kept.front() {
            Some(next) if item.rank_within(next, budget)?.is_eq() => {}
            _ => kept.push_front(item),
        }
    }
    Ok(kept)
}

/// Where a set holds an equal item, or else where it would go.
pub(super) fn search(
    set: &Items,
    item: &Component,
    budget: &mut Budget,
) -> Result<Result<usize, usize>, Exception> {
    let mut failure = None;
    let place = set.borrow().binary_search_by(|candidate| {
        candidate
            .rank_within(item, budget)
            .unwrap_or_else(|exception| {
                failure = Some(exception);
                std::cmp::Ordering::Equal
            })
    });
    failure.map_or(Ok(place), Err)
}
