//! Changing the items of a list by position, and the order of a list or a catalog.

use super::Outcome;
use crate::component::{Value, check_memory, sorted};
use crate::limits::{Budget, MAX_ITEMS, check_size};
use crate::{
    Collection, Component, Discrete, Exception, ExceptionKind, List, Range, Sortable, World,
};

impl World {
    pub fn insert_item(&mut self, list: List, position: Discrete, item: Component) -> Outcome {
        check_memory("$insertItem")?;
        const PROCEDURE: &str = "$insertItem";
        let index = index_in(&list, &position, PROCEDURE)?;
        check_size(list.len() + 1, MAX_ITEMS, PROCEDURE)?;
        list.store().borrow_mut().insert(index, item);
        list.reweigh();
        Ok(list.into())
    }

    pub fn insert_items(&mut self, list: List, position: Discrete, items: Collection) -> Outcome {
        check_memory("$insertItems")?;
        const PROCEDURE: &str = "$insertItems";
        let index = index_in(&list, &position, PROCEDURE)?;
        let items = items.contents();
        check_size(list.len() + items.len(), MAX_ITEMS, PROCEDURE)?;
        let tail = list.store().borrow_mut().split_off(index);
        list.store()
            .borrow_mut()
            .extend(items.into_iter().chain(tail));
        list.reweigh();
        Ok(list.into())
    }

    pub fn remove_index(&mut self, list: List, position: Discrete) -> Outcome {
        let index = index_in(&list, &position, "$removeIndex")?;
        list.store().borrow_mut().remove(index);
        Ok(list.into())
    }

    pub fn remove_range(&mut self, list: List, positions: Range) -> Outcome {
        let indices = positions.bounds().indices(list.len(), "$removeRange")?;
        list.store().borrow_mut().drain(indices);
        Ok(list.into())
    }

    pub fn reverse_items(&mut self, collection: Sortable) -> Outcome {
        match collection.value() {
            Value::Catalog(entries) => entries.borrow_mut().reverse(),
            Value::List(items) => items.borrow_mut().make_contiguous().reverse(),
            _ => unreachable!("nothing else is sortable"),
        }
        Ok(collection.into())
    }

    pub fn set_item(&mut self, list: List, position: Discrete, item: Component) -> Outcome {
        let index = index_in(&list, &position, "$setItem")?;
        list.store().borrow_mut()[index] = item;
        Ok(list.into())
    }

    pub fn sort_items(&mut self, collection: Sortable) -> Outcome {
        let mut budget = Budget::new("$sortItems");
        match collection.value() {
            Value::Catalog(entries) => {
                let unsorted = entries.borrow().clone().into_iter().collect();
                let in_order = sorted(unsorted, |(_, association)| association, &mut budget)?;
                entries.replace(in_order.into_iter().collect());
            }
            list @ Value::List(items) => {
                items.replace(sorted(list.items(), |item| item, &mut budget)?.into());
            }
            _ => unreachable!("nothing else is sortable"),
        }
        Ok(collection.into())
    }
}

fn index_in(list: &List, position: &Discrete, procedure: &'static str) -> Result<usize, Exception> {
    position.index(list.len(), ExceptionKind::ArgumentValue, procedure)
}
