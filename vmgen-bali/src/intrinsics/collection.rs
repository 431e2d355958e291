//! Making collections, and adding and removing their items.

use super::Outcome;
use crate::component::{Kind, check_memory};
use crate::limits::Budget;
use crate::{Catalog, Collection, Component, Exception, ExceptionKind, Queue, Set, Stack, World};

impl World {
    #[inline]
    pub fn add_item(&mut self, collection: Collection, item: Component) -> Outcome {
        check_memory("$addItem")?;
        collection.add(item)?;
        Ok(collection.into())
    }

    pub fn add_items(&mut self, collection: Collection, items: Collection) -> Outcome {
        check_memory("$addItems")?;
        collection.add_from(&items)?;
        Ok(collection.into())
    }

    pub fn catalog(&mut self, items: Option<Collection>, parameters: Option<Catalog>) -> Outcome {
        filled(Kind::Catalog, items, parameters)
    }

    pub fn contains_all(&mut self, collection: Collection, items: Collection) -> Outcome {
        Ok(self.answer(!has_one(&collection, &items, false, "$containsAll")?))
    }

    pub fn contains_any(&mut self, collection: Collection, items: Collection) -> Outcome {
        Ok(self.answer(has_one(&collection, &items, true, "$containsAny")?))
    }

    pub fn head(&mut self, queue: Queue) -> Outcome {
        Ok(queue.store().borrow().front().cloned().unwrap_or_default())
    }

    #[inline]
    pub fn list(&mut self, items: Option<Collection>, parameters: Option<Catalog>) -> Outcome {
        filled(Kind::List, items, parameters)
    }

    pub fn queue(&mut self, items: Option<Collection>, parameters: Option<Catalog>) -> Outcome {
        filled(Kind::Queue, items, parameters)
    }

    pub fn remove_all(&mut self, collection: Collection) -> Outcome {
        collection.clear();
        Ok(collection.into())
    }

    pub fn remove_head(&mut self, queue: Queue) -> Outcome {
        Ok(queue.store().borrow_mut().pop_front().unwrap_or_default())
    }

    pub fn remove_item(&mut self, set: Set, item: Component) -> Outcome {
        if let Some(index) = set.value().find(&item, &mut Budget::new("$removeItem"))? {
            set.store().borrow_mut().remove(index);
        }
        Ok(set.into())
    }

    pub fn remove_items(&mut self, set: Set, items: Collection) -> Outcome {
        let mut budget = Budget::new("$removeItems");
        let mut is_doomed = vec![false; set.store().borrow().len()];
        for item in items.value().each_item() {
            if let Some(index) = set.value().find(&item, &mut budget)? {
                is_doomed[index] = true;
            }
        }
        let mut is_doomed = is_doomed.into_iter();
        set.store()
            .borrow_mut()
            .retain(|_| is_doomed.next() == Some(false));
        Ok(set.into())
    }

    pub fn remove_top(&mut self, stack: Stack) -> Outcome {
        stack
            .store()
            .borrow_mut()
            .pop_back()
            .ok_or_else(|| no_top("$removeTop"))
    }

    pub fn set(&mut self, items: Option<Collection>, parameters: Option<Catalog>) -> Outcome {
        filled(Kind::Set, items, parameters)
    }

    pub fn stack(&mut self, items: Option<Collection>, parameters: Option<Catalog>) -> Outcome {
        filled(Kind::Stack, items, parameters)
    }

    pub fn top(&mut self, stack: Stack) -> Outcome {
        stack
            .store()
            .borrow()
            .back()
            .cloned()
            .ok_or_else(|| no_top("$top"))
    }
}

#[inline]
fn filled(kind: Kind, items: Option<Collection>, parameters: Option<Catalog>) -> Outcome {
    if items.is_some() || parameters.is_some() {
        check_memory("$collection")?;
    }
    let collection = Collection::empty(kind, parameters.as_ref().map(Catalog::shallow_copy));
    if let Some(items) = items {
        collection.add_from(&items)?;
    }
    Ok(collection.into())
}

/// Whether one of the items is present in the collection, or else whether one is absent.
fn has_one(
    collection: &Collection,
    items: &Collection,
    present: bool,
    procedure: &'static str,
) -> Result<bool, Exception> {
    let mut budget = Budget::new(procedure);
    for item in items.value().each_item() {
        if collection.value().find(&item, &mut budget)?.is_some() == present {
            return Ok(true);
        }
    }
    Ok(false)
}

fn no_top(procedure: &'static str) -> Exception {
    ExceptionKind::EmptyStack.raised_by(procedure, "The stack is empty.")
}
