//! Labels and named constants.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use hashbrown::HashMap;
use vmgen_tables::Tables;

use super::expression::{Expression, Term};
use super::fault::{Cause, Fault};
use super::section::{Place, Section};
use crate::assembly::diagnostic::{MAX_DIAGNOSTICS, Problem, quoted};
use crate::assembly::parse::{Vocabulary, reads_as_value};
use crate::assembly::suggestion::did_you_mean;

/// The name of a statement's own address.
const OWN_PLACE: &str = ".";

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SymbolId(usize);

/// Whether an operand can use a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Free,
    /// It reads as a register or a number.
    Value,
    Reserved,
}

pub enum Definition {
    CodeLabel(Place),
    DataLabel(Place),
    Constant(Expression),
}

pub struct Symbol {
    pub name: Rc<str>,
    pub kind: NameKind,
    pub definition: Option<Definition>,
    /// Where it is defined.
    pub position: usize,
    /// Its value in the current layout.
    pub value: Option<Term>,
    /// Whether a statement that would define it has an error, which is then the only one to tell.
    pub is_excused: bool,
}

/// Every name that the parser has met, defined or not.
pub struct Symbols<'t> {
    vocabulary: &'t Vocabulary<'t>,
    symbols: Vec<Symbol>,
    by_name: HashMap<Rc<str>, SymbolId>,
    /// What `.` stands for in the statement that is being read, once it has been used.
    own_place: Option<SymbolId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    Open,
    Done,
}

impl<'t> Symbols<'t> {
    pub fn new(vocabulary: &'t Vocabulary<'t>) -> Self {
        Self {
            vocabulary,
            symbols: Vec::new(),
            by_name: HashMap::new(),
            own_place: None,
        }
    }

    pub fn intern(&mut self, name: &str) -> SymbolId {
        if let Some(&symbol) = self.by_name.get(name) {
            return symbol;
        }
        let dialect = &self.vocabulary.tables.dialect;
        let kind = if dialect.reserved_words.iter().any(|word| word == name) {
            NameKind::Reserved
        } else if reads_as_value(self.vocabulary, name) {
            NameKind::Value
        } else {
            NameKind::Free
        };
        let name = Rc::from(name);
        let symbol = self.add(Rc::clone(&name), kind);
        self.by_name.insert(name, symbol);
        symbol
    }

    /// The symbol that a name in an expression stands for. Each statement has its own `.`.
    pub fn mention(&mut self, name: &str) -> SymbolId {
        if name != OWN_PLACE || self.by_name.contains_key(name) {
            return self.intern(name);
        }
        let symbol = self
            .own_place
            .unwrap_or_else(|| self.add(name.into(), NameKind::Free));
        *self.own_place.insert(symbol)
    }

    /// Ends a statement, and gives its `.` if it has used that.
    pub fn take_own_place(&mut self) -> Option<SymbolId> {
        self.own_place.take()
    }

    fn add(&mut self, name: Rc<str>, kind: NameKind) -> SymbolId {
        let symbol = SymbolId(self.symbols.len());
        self.symbols.push(Symbol {
            name,
            kind,
            definition: None,
            position: 0,
            value: None,
            is_excused: false,
        });
        symbol
    }

    /// The symbols that have names of their own.
    pub fn iter(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(|it| &*it.name != OWN_PLACE)
    }

    /// An estimate of the memory that they take, with the table's spare room.
    pub fn footprint(&self) -> usize {
        self.symbols.len() * 2 * size_of::<Symbol>()
    }

    pub fn vocabulary(&self) -> &'t Vocabulary<'t> {
        self.vocabulary
    }

    pub fn tables(&self) -> &'t Tables {
        self.vocabulary.tables
    }

    pub fn value(&self, symbol: SymbolId) -> Result<Term, Cause<'static>> {
        match &self[symbol] {
            Symbol {
                value: Some(term), ..
            } => Ok(*term),
            Symbol {
                definition: None,
                is_excused: false,
                ..
            } => Err(Cause::UndefinedLabel(symbol)),
            _ => Err(Cause::BrokenConstant),
        }
    }

    pub fn suggestion_for(&self, undefined: SymbolId) -> Option<String> {
        let defined = self.iter().filter(|symbol| symbol.definition.is_some());
        did_you_mean(&self[undefined].name, defined.map(|symbol| &*symbol.name))
    }

    fn constant(&self, symbol: SymbolId) -> Option<&Expression> {
        match &self[symbol].definition {
            Some(Definition::Constant(expression)) => Some(expression),
            _ => None,
        }
    }

    /// The constants, each after those that it needs, and an error for each circle among them.
    pub(super) fn order_constants(&self) -> (Vec<SymbolId>, Vec<Problem>) {
        let (mut order, mut problems) = (Vec::new(), Vec::new());
        let mut visits = alloc::vec![Visit::NotYet; self.symbols.len()];
        let mut open: Vec<(SymbolId, Vec<SymbolId>)> = Vec::new();
        let mut roots = (0..self.symbols.len()).map(SymbolId);
        loop {
            let next = match open.last_mut() {
                Some((_, needed)) => needed.pop(),
                None => roots.next(),
            };
            let Some(symbol) = next else {
                let Some((finished, _)) = open.pop() else {
                    return (order, problems);
                };
                visits[finished.0] = Visit::Done;
                order.push(finished);
                continue;
            };
            match (self.constant(symbol), visits[symbol.0]) {
                (Some(expression), Visit::NotYet) => {
                    visits[symbol.0] = Visit::Open;
                    open.push((symbol, expression.names(self)));
                }
                (Some(_), Visit::Open) if problems.len() < MAX_DIAGNOSTICS => {
                    let Symbol { name, position, .. } = &self[symbol];
                    let message = format!("the definition of {} is circular", quoted(name));
                    problems.push(Problem::syntax(*position, message));
                }
                _ => {}
            }
        }
    }

    /// Gives every symbol its value in the sections' current layout.
    pub(super) fn evaluate(
        &mut self,
        code: &Section<'_>,
        data: &Section<'_>,
        constants: &[SymbolId],
    ) -> Vec<Fault<'static>> {
        for symbol in &mut self.symbols {
            symbol.value = match symbol.definition {
                Some(Definition::CodeLabel(place)) => Some(Term::address(code.address(place))),
                Some(Definition::DataLabel(place)) => Some(Term::address(data.address(place))),
                _ => None,
            };
        }
        let mut faults = Vec::new();
        for &symbol in constants {
            let position = self[symbol].position;
            match self.constant(symbol).map(|it| it.evaluate(self, 0)) {
                Some(Ok(term)) => self[symbol].value = Some(term),
                Some(Err(cause)) => faults.push(Fault { position, cause }),
                None => {}
            }
        }
        faults
    }
}

impl Index<SymbolId> for Symbols<'_> {
    type Output = Symbol;

    fn index(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol.0]
    }
}

impl IndexMut<SymbolId> for Symbols<'_> {
    fn index_mut(&mut self, symbol: SymbolId) -> &mut Symbol {
        &mut self.symbols[symbol.0]
    }
}
