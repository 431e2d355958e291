//! The symbol table: labels and named constants, and the evaluation of expressions over them.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::hash::BuildHasher;
use core::iter;
use core::ops::{Index, IndexMut};

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use smallvec::SmallVec;
use vmgen_tables::{BinaryOperator, Formula, InfixMeaning};

use super::anchor::Anchor;
use super::expression::{Expression, SymbolId, Term};
use super::locals::Locals;
use super::value::{ArithmeticError, Value, call, combine};
use crate::assembly::limits::MAX_SCOPES;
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
    /// The symbol that is meant instead, if this one is never defined.
    pub(super) fallback: Option<SymbolId>,
    /// Whether several local labels have this name, so that it stands for none of them.
    pub(super) is_ambiguous: bool,
    /// Whether the program's list of symbols leaves it out.
    pub(super) is_hidden: bool,
}

/// A statement's call of a formula that another formula may refer to.
struct Call {
    formula: usize,
    argument: Expression,
    /// The statement's address.
    location: SymbolId,
}

/// Every name that the parser has met, defined or not.
pub struct Symbols<'t> {
    pub tokens: &'t Tokens<'t>,
    symbols: Vec<Symbol>,
    /// The hash and the index of each name. With the hash at hand, growing reads no name.
    by_name: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    /// What `.` stands for in the statement that is being read, once it has been used.
    location_counter: Option<SymbolId>,
    pub(super) locals: Locals,
    calls: Vec<Call>,
    calls_footprint: usize,
    /// The index of the call of each formula at each address, in the current layout.
    calls_by_address: HashMap<(usize, i128), usize>,
}

/// Why an expression has no value.
#[derive(Clone, Copy)]
pub enum NoValue {
    Undefined(SymbolId),
    /// It uses a constant that has an error of its own.
    BrokenConstant,
    Arithmetic(ArithmeticError),
    /// No statement at the given address calls the formula with this index.
    NoPartner(usize),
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
            by_name: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            location_counter: None,
            locals: Locals::default(),
            calls: Vec::new(),
            calls_footprint: 0,
            calls_by_address: HashMap::new(),
        }
    }

    pub fn intern(&mut self, name: &str) -> SymbolId {
        let hash = self.hash(name);
        if let Some(symbol) = self.find_by_hash(name, hash) {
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
        let symbol = self.add(name.into(), kind);
        let entry = (hash, symbol.0 as u32);
        (self.by_name).insert_unique(widen(hash), entry, |it| widen(it.0));
        symbol
    }

    /// The symbol with this name outside all scopes, if the parser has met the name.
    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.find_by_hash(name, self.hash(name))
    }

    fn hash(&self, name: &str) -> u32 {
        self.hasher.hash_one(name) as u32
    }

    fn find_by_hash(&self, name: &str, hash: u32) -> Option<SymbolId> {
        let is_same = |it: &(u32, u32)| it.0 == hash && &*self.symbols[it.1 as usize].name == name;
        let entry = self.by_name.find(widen(hash), is_same);
        entry.map(|it| SymbolId(it.1 as usize))
    }

    /// The symbol that a name in an expression stands for. Each statement has its own `.`.
    pub fn mention(&mut self, name: &str) -> SymbolId {
        let is_location =
            name == LOCATION_COUNTER || name == self.tokens.tables.dialect.current_address;
        if is_location && self.find(name).is_none() {
            return self.location_counter();
        }
        self.visible(name)
    }

    /// The address of the statement that is being read.
    pub fn location_counter(&mut self) -> SymbolId {
        let symbol = self
            .location_counter
            .unwrap_or_else(|| self.add_hidden(LOCATION_COUNTER.into()));
        *self.location_counter.insert(symbol)
    }

    /// Notes that the statement that is being read calls a formula that has a partner.
    pub fn note_call(&mut self, formula: usize, argument: Expression) {
        let location = self.location_counter();
        // The parser may read the same text several times.
        (self.calls).pop_if(|it| it.location == location && it.formula == formula);
        self.calls_footprint += 2 * size_of::<Call>() + argument.footprint();
        self.calls.push(Call {
            formula,
            argument,
            location,
        });
    }

    /// Finds the addresses of those calls, once the labels have theirs.
    pub fn locate_calls(&mut self) {
        self.calls_by_address.clear();
        for (index, call) in self.calls.iter().enumerate() {
            if let Some(address) = self.symbols[call.location.0].value {
                (self.calls_by_address).insert((call.formula, address.number), index);
            }
        }
    }

    /// Ends a statement, and gives its `.` if it has used that.
    pub fn take_location_counter(&mut self) -> Option<SymbolId> {
        self.location_counter.take()
    }

    pub(super) fn add_hidden(&mut self, name: Rc<str>) -> SymbolId {
        let symbol = self.add(name, NameKind::Free);
        self[symbol].is_hidden = true;
        symbol
    }

    pub(super) fn add(&mut self, name: Rc<str>, kind: NameKind) -> SymbolId {
        let symbol = SymbolId(self.symbols.len());
        self.symbols.push(Symbol {
            name,
            kind,
            definition: None,
            position: 0,
            value: None,
            has_broken_definition: false,
            fallback: None,
            is_ambiguous: false,
            is_hidden: false,
        });
        symbol
    }

    /// The symbols that have names of their own.
    pub fn iter(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols
            .iter()
            .filter(|it| !it.is_hidden && &*it.name != LOCATION_COUNTER)
    }

    /// An estimate of the memory that they take, with the spare capacity of the table.
    pub fn footprint(&self) -> usize {
        self.symbols.len() * 2 * size_of::<Symbol>() + self.calls_footprint
    }

    /// All symbols, the location counters included.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId)
    }

    /// The symbol that is meant by one, given the definitions so far.
    #[inline]
    pub fn resolve(&self, symbol: SymbolId) -> SymbolId {
        let next = |&id: &SymbolId| {
            let symbol = &self[id];
            let is_open = symbol.definition.is_none() && !symbol.has_broken_definition;
            symbol.fallback.filter(|_| is_open)
        };
        let chain = iter::successors(Some(symbol), next).take(MAX_SCOPES + 4);
        chain.last().unwrap_or(symbol)
    }

    pub fn is_defined(&self, symbol: SymbolId) -> bool {
        self[self.resolve(symbol)].definition.is_some()
    }

    /// The terms of an expression, now that it is known which names are defined.
    pub fn terms_of(&self, expression: &Expression) -> impl Iterator<Item = Term> {
        let terms = expression.terms(|symbol| self.is_defined(symbol));
        terms.map(|term| match term {
            Term::Symbol(symbol) => Term::Symbol(self.resolve(symbol)),
            other => other,
        })
    }

    /// The symbols in an expression.
    pub fn names_in(&self, expression: &Expression) -> impl Iterator<Item = SymbolId> {
        self.terms_of(expression).filter_map(|term| match term {
            Term::Symbol(symbol) => Some(symbol),
            _ => None,
        })
    }

    /// The value of an expression in the current layout, with each label counted from `origin`.
    pub fn evaluate(&self, expression: &Expression, origin: i128) -> Result<Value, NoValue> {
        let mut stack: SmallVec<[Value; 4]> = SmallVec::new();
        for term in self.terms_of(expression) {
            let mut pop = || stack.pop().unwrap_or(Value::number(0));
            let value = match term {
                Term::Number(value) => value,
                Term::Symbol(symbol) => self.value_of(symbol)?.counted_from(origin)?,
                _ if self.is_unary(term) => self.operate(term, pop(), Value::number(0))?,
                _ => {
                    let right = pop();
                    self.operate(term, pop(), right)?
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().unwrap_or(Value::number(0)))
    }

    /// Whether an operation takes one value rather than two.
    pub fn is_unary(&self, operation: Term) -> bool {
        let formulas = &self.tokens.tables.formulas;
        let is_plain = |it: &Formula| it.partner.is_none() && !it.needs_address();
        matches!(operation, Term::Formula(index) if is_plain(&formulas[index]))
    }

    /// The result of an operation. A unary one ignores `right`.
    pub fn operate(&self, operation: Term, left: Value, right: Value) -> Result<Value, NoValue> {
        let tables = self.tokens.tables;
        Ok(match operation {
            Term::Number(_) | Term::Symbol(_) => left,
            Term::Binary(operator) => combine(operator, left, right)?,
            Term::Infix(index) => match &tables.dialect.operators[index].meaning {
                InfixMeaning::BuiltIn(operator) => combine(*operator, left, right)?,
                InfixMeaning::Formula(terms) => call(terms, &[left, right])?,
            },
            Term::Formula(index) => {
                let formula = &tables.formulas[index];
                let Some(partner) = formula.partner else {
                    return Ok(call(&formula.terms, &[left, right])?);
                };
                // The second value is the label in the first. What is added to it goes to the result.
                let offset = combine(BinaryOperator::Subtract, left, right)?;
                let arguments = [self.argument_at(partner, right.number)?, right];
                combine(
                    BinaryOperator::Add,
                    call(&formula.terms, &arguments)?,
                    offset,
                )?
            }
        })
    }

    /// What the statement at an address passes to a formula.
    fn argument_at(&self, formula: usize, address: i128) -> Result<Value, NoValue> {
        let call = self.calls_by_address.get(&(formula, address));
        let argument = call.map(|&index| &self.calls[index].argument);
        // An argument that refers to a further statement could lead in a circle.
        let formulas = &self.tokens.tables.formulas;
        let refers = |term| matches!(term, Term::Formula(it) if formulas[it].partner.is_some());
        let argument = argument.filter(|it| !self.terms_of(it).any(refers));
        let value = argument.and_then(|it| self.evaluate(it, 0).ok());
        value.ok_or(NoValue::NoPartner(formula))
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

/// The table takes bits from both ends of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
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
