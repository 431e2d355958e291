//! Names whose meaning depends on where they stand: local labels, scopes and variables.
//!
//! Each meaning of such a name is a symbol of its own, so the layout sees only constants and labels.

use alloc::format;
use alloc::rc::Rc;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::expression::SymbolId;
use super::symbols::{NameKind, Symbols};

/// A table that has grown beyond this is dropped rather than cleared, which keeps the time linear.
const MAX_REUSED_CAPACITY: usize = 64;

/// What such names mean at the statement that is being read. Each key is the symbol that the name
/// has outside all scopes.
#[derive(Default)]
pub(super) struct Locals {
    /// The names that start with `.` or `@`, since the last ordinary label.
    under_label: HashMap<SymbolId, SymbolId>,
    numbered: HashMap<SymbolId, Numbered>,
    unnamed: Vec<SymbolId>,
    unnamed_defined: usize,
    /// The latest value of each variable.
    variables: HashMap<SymbolId, SymbolId>,
    scopes: Vec<HashMap<SymbolId, SymbolId>>,
}

/// The labels with one number that lie before and after the statement.
#[derive(Clone, Copy, Default)]
struct Numbered {
    last: Option<SymbolId>,
    next: Option<SymbolId>,
}

fn is_number(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_local(name: &str) -> bool {
    name.len() > 1 && name.starts_with(['.', '@'])
}

impl Symbols<'_> {
    /// The symbol that a name stands for here.
    pub(super) fn visible(&mut self, name: &str) -> SymbolId {
        let global = self.intern(name);
        if self[global].kind != NameKind::Free {
            return global;
        }
        if let Some(&latest) = self.locals.variables.get(&global) {
            return latest;
        }
        match name.strip_suffix(['b', 'f']).filter(|it| is_number(it)) {
            Some(_) if self.is_defined(global) => global,
            Some(number) => self.numbered(number, name.ends_with('f'), global),
            None if is_local(name) => self.under_label(global),
            None => self.in_scope(global, self.locals.scopes.len()),
        }
    }

    fn numbered(&mut self, number: &str, is_forward: bool, plain: SymbolId) -> SymbolId {
        let key = self.intern(number);
        let mut labels = self.locals.numbered.get(&key).copied().unwrap_or_default();
        if !is_forward {
            return labels.last.unwrap_or(plain);
        }
        let next = *labels.next.get_or_insert_with(|| {
            let next = self.add_hidden(number.into());
            self[next].fallback = Some(plain);
            next
        });
        self.locals.numbered.insert(key, labels);
        next
    }

    fn under_label(&mut self, global: SymbolId) -> SymbolId {
        if let Some(&local) = self.locals.under_label.get(&global) {
            return local;
        }
        let outer = self.in_scope(global, self.locals.scopes.len());
        let local = self.add_inner(outer);
        self.locals.under_label.insert(global, local);
        local
    }

    /// The symbol for a name within this many of the open scopes.
    fn in_scope(&mut self, global: SymbolId, depth: usize) -> SymbolId {
        let Some(index) = depth.checked_sub(1) else {
            return global;
        };
        if let Some(&inner) = self.locals.scopes[index].get(&global) {
            return inner;
        }
        let outer = self.in_scope(global, index);
        let inner = self.add_inner(outer);
        self.locals.scopes[index].insert(global, inner);
        inner
    }

    fn add_inner(&mut self, outer: SymbolId) -> SymbolId {
        let inner = self.add(Rc::clone(&self[outer].name), self[outer].kind);
        self[inner].fallback = Some(outer);
        inner
    }

    /// The unnamed label that is this many ahead, or behind if the number is negative.
    pub fn unnamed(&mut self, distance: isize) -> SymbolId {
        let passed = self.locals.unnamed_defined;
        let offset = distance - isize::from(distance > 0);
        let Some(index) = passed.checked_add_signed(offset) else {
            return self.intern(&format!(":{}", "-".repeat(distance.unsigned_abs())));
        };
        while self.locals.unnamed.len() <= index {
            let label = self.add_hidden(":+".into());
            self.locals.unnamed.push(label);
        }
        self.locals.unnamed[index]
    }

    /// The symbol that a label's definition gives a value. An unnamed label has an empty name.
    pub fn new_label(&mut self, name: &str) -> SymbolId {
        if name.is_empty() {
            let label = self.unnamed(1);
            self.locals.unnamed_defined += 1;
            return label;
        }
        let global = self.intern(name);
        if is_number(name) {
            let labels = self.locals.numbered.get(&global).copied();
            let label = labels.and_then(|it| it.next);
            let label = label.unwrap_or_else(|| self.add_hidden(name.into()));
            let last = Some(label);
            (self.locals.numbered).insert(global, Numbered { last, next: None });
            if self[global].kind == NameKind::Free {
                self[label].is_hidden = false;
                self.publish(global, label);
            }
            return label;
        }
        if !is_local(name) || self[global].definition.is_some() {
            self.end_local_labels();
            return self.in_scope(global, self.locals.scopes.len());
        }
        let label = self.under_label(global);
        if name.starts_with('.') || self.tokens.tables.dialect.name_characters.contains('@') {
            self.publish(global, label);
        }
        label
    }

    /// A local label whose name could be an ordinary one is known everywhere, if it is the only one.
    fn publish(&mut self, global: SymbolId, label: SymbolId) {
        let global = &mut self[global];
        global.is_ambiguous |= global.fallback.is_some_and(|earlier| earlier != label);
        global.fallback = Some(label).filter(|_| !global.is_ambiguous);
    }

    /// Forgets the local labels, as an ordinary label does.
    pub fn end_local_labels(&mut self) {
        if self.locals.under_label.capacity() > MAX_REUSED_CAPACITY {
            self.locals.under_label = HashMap::new();
        }
        self.locals.under_label.clear();
    }

    /// The symbol that a constant's definition gives a value.
    pub fn new_constant(&mut self, name: &str) -> SymbolId {
        let global = self.intern(name);
        if name.starts_with('@') && !self.tokens.tables.dialect.name_characters.contains('@') {
            return self.under_label(global);
        }
        self.in_scope(global, self.locals.scopes.len())
    }

    /// The symbol for a variable's next value. A use before all of them takes the first.
    pub fn new_version(&mut self, variable: SymbolId) -> SymbolId {
        let version = match self.locals.variables.get(&variable) {
            Some(&earlier) => {
                self[earlier].is_hidden = true;
                self.add(Rc::clone(&self[variable].name), NameKind::Free)
            }
            None => variable,
        };
        self.locals.variables.insert(variable, version);
        version
    }

    pub fn enter_scope(&mut self) {
        self.locals.scopes.push(HashMap::new());
    }

    pub fn leave_scope(&mut self) {
        self.locals.scopes.pop();
        self.end_local_labels();
    }
}
