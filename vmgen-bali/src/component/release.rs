//! Frees nested components in a loop, since recursion would overflow the stack.

use std::mem;
use std::rc::Rc;

use super::object::Object;
use super::{Component, Value};

impl Drop for Object {
    #[inline]
    fn drop(&mut self) {
        if !self.is_leaf() {
            self.release_descendants();
        }
    }
}

impl Object {
    #[inline]
    fn is_leaf(&self) -> bool {
        self.value.kind().is_element() && self.parameters.get().is_none()
    }

    fn release_descendants(&mut self) {
        let mut orphans = Vec::new();
        self.release_children(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.release_children(&mut orphans);
        }
    }

    /// Turns this into a leaf, and hands over the children that nothing else holds.
    fn release_children(&mut self, orphans: &mut Vec<Object>) {
        let mut release = |child: Component| {
            let orphan = child.0.and_then(Rc::into_inner);
            orphans.extend(orphan.filter(|orphan| !orphan.is_leaf()));
        };
        if let Some(parameters) = self.parameters.take() {
            release(parameters.into());
        }
        match mem::replace(&mut self.value, Value::Boolean(false)) {
            Value::Catalog(entries) => {
                let associations = entries.into_inner().into_values();
                associations.map(Component::from).for_each(release);
            }
            Value::List(items) | Value::Queue(items) | Value::Set(items) | Value::Stack(items) => {
                items.into_inner().into_iter().for_each(release);
            }
            Value::Association(pair) => pair.into_parts().into_iter().for_each(release),
            Value::Procedure(code) => release(code),
            Value::Range(bounds) => bounds
                .first
                .into_iter()
                .chain(bounds.last)
                .for_each(release),
            Value::Node(node) => node.children.into_iter().for_each(release),
            Value::Iterator(cursor) => release(cursor.into_sequence()),
            _ => {}
        }
    }
}
