//! Constant expressions, which are kept until the labels in them have values.

use alloc::vec::Vec;

use vmgen_tables::BinaryOperator;

use super::value::Value;

/// An index into the symbol table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SymbolId(pub usize);

/// A part of an expression. A unary operator is stored as a binary one: `-x` is `0 - x`.
#[derive(Clone, Copy)]
pub enum Term {
    Number(Value),
    Symbol(SymbolId),
    Binary(BinaryOperator),
    /// An index into the dialect's operators.
    Infix(usize),
    /// An index into the tables' formulas.
    Formula(usize),
}

/// An expression in postfix order, so that nothing recurses over it.
#[derive(Clone)]
pub struct Expression {
    terms: Vec<Term>,
    /// A name that is the whole text. It is meant if there are no terms, or if it is defined.
    name: Option<SymbolId>,
}

impl Expression {
    pub fn new(terms: Vec<Term>) -> Self {
        Self { terms, name: None }
    }

    /// The most common expression, which needs no allocation.
    pub fn of_name(name: SymbolId) -> Self {
        Self {
            terms: Vec::new(),
            name: Some(name),
        }
    }

    pub fn of_number(number: i128) -> Self {
        Self::new(Vec::from([Term::Number(Value::number(number))]))
    }

    /// The memory that it takes, beyond its own size.
    pub fn footprint(&self) -> usize {
        self.terms.capacity() * size_of::<Term>()
    }

    pub fn negate(&mut self) {
        if let Some(name) = self.name.take().filter(|_| self.terms.is_empty()) {
            self.terms.push(Term::Symbol(name));
        }
        self.terms.insert(0, Term::Number(Value::number(0)));
        self.terms.push(Term::Binary(BinaryOperator::Subtract));
    }

    /// Makes `a-b` mean the label of that name instead, if the program turns out to define one.
    pub fn prefer_name(&mut self, name: SymbolId) {
        self.name = Some(name);
    }

    /// Its terms, given which symbols the program defines.
    pub fn terms(&self, is_defined: impl Fn(SymbolId) -> bool) -> impl Iterator<Item = Term> {
        let name = self
            .name
            .filter(|&it| self.terms.is_empty() || is_defined(it));
        let terms = if name.is_some() { &[] } else { &self.terms[..] };
        name.map(Term::Symbol)
            .into_iter()
            .chain(terms.iter().copied())
    }
}
