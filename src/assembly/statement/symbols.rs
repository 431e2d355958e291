//! The symbol table: labels and named constants, and the evaluation of expressions over them.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use hashbrown::HashMap;
use smallvec::SmallVec;
use vmgen_tables::InfixMeaning;

use super::anchor::Anchor;
use super::expression::{Expression, SymbolId, Term};
use super::value::{ArithmeticError, Value, call, combine};
use crate::assembly::syntax::Tokens;

/// The name of a statement's own address.
const LOCATION_COUNTER: &str = ".";

/// Whether an operand can use a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Free,
    /// It reads as a register or a number.
    Literal,
    Reserved,
}

pub enum Definition {
    CodeLabel(Anchor),
    DataLabel(Anchor),
    Constant(Expression),
}

pub struct Symbol {
    pub name: Rc<str>,
    pub kind: NameKind,
    pub definition: Option<Definition>,
    /// Where it is defined.
    pub position: usize,
    /// Its value in the current layout.
    pub value: Option<Value>,
    /// Whether the statement that should define it has an error. Its uses then add no more.
    pub has_broken_definition: bool,
}

/// Every name that the parser has met, defined or not.
pub struct Symbols<'t> {
    pub tokens: &'t Tokens<'t>,
    symbols: Vec<Symbol>,
    by_name: HashMap<Rc<str>, SymbolId>,
    /// What `.` stands for in the statement that is being read, once it has been used.
    location_counter: Option<SymbolId>,
}

/// Why an expression has no value.
#[derive(Clone, Copy)]
pub enum NoValue {
    Undefined(SymbolId),
    /// It uses a constant that has an error of its own.
    BrokenConstant,
    Arithmetic(ArithmeticError),
}

impl From<ArithmeticError> for NoValue {
    fn from(error: ArithmeticError) -> Self {
        Self::Arithmetic(error)
    }
}

impl<'t> Symbols<'t> {
    pub fn new(tokens: &'t Tokens<'t>) -> Self {
        Self {
            tokens,
            symbols: Vec::new(),
            by_name: HashMap::new(),
            location_counter: None,
        }
    }

    pub fn intern(&mut self, name: &str) -> SymbolId {
        if let Some(&symbol) = self.by_name.get(name) {
            return symbol;
        }
        let dialect = &self.tokens.tables.dialect;
        let kind = if dialect.reserved_words.iter().any(|word| word == name) {
            NameKind::Reserved
        } else if self.tokens.reads_as_value(name) {
            NameKind::Literal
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
        if name != LOCATION_COUNTER || self.by_name.contains_key(name) {
            return self.intern(name);
        }
        let symbol = self
            .location_counter
            .unwrap_or_else(|| self.add(name.into(), NameKind::Free));
        *self.location_counter.insert(symbol)
    }

    /// Ends a statement, and gives its `.` if it has used that.
    pub fn take_location_counter(&mut self) -> Option<SymbolId> {
        self.location_counter.take()
    }

    fn add(&mut self, name: Rc<str>, kind: NameKind) -> SymbolId {
        let symbol = SymbolId(self.symbols.len());
        self.symbols.push(Symbol {
            name,
            kind,
            definition: None,
            position: 0,
            value: None,
            has_broken_definition: false,
        });
        symbol
    }

    /// The symbols that have names of their own.
    pub fn iter(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols
            .iter()
            .filter(|it| &*it.name != LOCATION_COUNTER)
    }

    /// An estimate of the memory that they take, with the spare capacity of the table.
    pub fn footprint(&self) -> usize {
        self.symbols.len() * 2 * size_of::<Symbol>()
    }

    /// All symbols, the location counters included.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId)
    }

    /// The terms of an expression, now that it is known which names are defined.
    pub fn terms_of(&self, expression: &Expression) -> impl Iterator<Item = Term> {
        expression.terms(|symbol| self[symbol].definition.is_some())
    }

    /// The value of an expression in the current layout, with each label counted from `origin`.
    pub fn evaluate(&self, expression: &Expression, origin: i128) -> Result<Value, NoValue> {
        let tables = self.tokens.tables;
        let mut stack: SmallVec<[Value; 4]> = SmallVec::new();
        for term in self.terms_of(expression) {
            let mut pop = || stack.pop().unwrap_or(Value::number(0));
            let value = match term {
                Term::Number(value) => value,
                Term::Symbol(symbol) => self.value_of(symbol)?.counted_from(origin)?,
                Term::Formula(index) => call(&tables.formulas[index].terms, &[pop()])?,
                Term::Binary(operator) => {
                    let right = pop();
                    combine(operator, pop(), right)?
                }
                Term::Infix(index) => {
                    let right = pop();
                    match &tables.dialect.operators[index].meaning {
                        InfixMeaning::BuiltIn(operator) => combine(*operator, pop(), right)?,
                        InfixMeaning::Formula(terms) => call(terms, &[pop(), right])?,
                    }
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().unwrap_or(Value::number(0)))
    }

    fn value_of(&self, id: SymbolId) -> Result<Value, NoValue> {
        let symbol = &self[id];
        match (symbol.value, &symbol.definition) {
            (Some(value), _) => Ok(value),
            (None, None) if !symbol.has_broken_definition => Err(NoValue::Undefined(id)),
            (None, _) => Err(NoValue::BrokenConstant),
        }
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
