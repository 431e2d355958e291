//! Constant expressions and their values.

use alloc::vec::Vec;
use core::slice;

use vmgen_tables::{BinaryOperator, FormulaTerm, InfixMeaning, IntegerDomain};

use super::fault::Cause;
use super::symbols::{SymbolId, Symbols};

/// The value of an expression.
#[derive(Clone, Copy)]
pub struct Term {
    pub value: i128,
    /// How many labels are added in, less those subtracted: 1 for a place, 0 for a distance.
    pub labels: i64,
    /// Whether it was written in hexadecimal, octal or binary, or comes from such a number.
    pub is_bit_pattern: bool,
}

impl Term {
    pub fn number(value: i128) -> Self {
        Self {
            value,
            labels: 0,
            is_bit_pattern: false,
        }
    }

    pub fn address(address: i128) -> Self {
        Self {
            labels: 1,
            ..Self::number(address)
        }
    }

    /// The value, or the negative number that its bits stand for.
    pub fn in_domain(self, domain: IntegerDomain) -> i128 {
        let modulus = 1_i128 << domain.bits.min(64);
        let may_wrap = self.is_bit_pattern && domain.takes_bit_pattern && domain.signed;
        if may_wrap && (modulus / 2..modulus).contains(&self.value) {
            self.value - modulus
        } else {
            self.value
        }
    }
}

/// What a label means in an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelUsage {
    Absolute,
    /// Its distance from the place that is this many addresses past the instruction's own.
    Relative(u8),
    /// The same, and the operand takes nothing else.
    RequiredRelative(u8),
    /// The operand takes numbers, such as the distance between two labels, but no places.
    Forbidden,
}

impl LabelUsage {
    /// The address that labels are counted from, in an instruction at `here`.
    pub fn origin(self, here: i128) -> i128 {
        match self {
            Self::Relative(lead) | Self::RequiredRelative(lead) => here + i128::from(lead),
            Self::Absolute | Self::Forbidden => 0,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Unary {
    Plus,
    Negate,
    Invert,
    Not,
}

#[derive(Clone, Copy)]
pub enum Step {
    Number(Term),
    Symbol(SymbolId),
    Unary(Unary),
    Binary(BinaryOperator),
    /// An index into the dialect's operators.
    Infix(usize),
    /// An index into the tables' formulas.
    Formula(usize),
}

/// An expression in postfix order, so that nothing recurses over it.
#[derive(Clone)]
pub struct Expression {
    steps: Vec<Step>,
    /// A name that is the whole text. It is meant if there are no steps, or if it is defined.
    name: Option<SymbolId>,
}

impl Expression {
    pub fn new(steps: Vec<Step>) -> Self {
        Self { steps, name: None }
    }

    pub fn of_name(name: SymbolId) -> Self {
        Self {
            steps: Vec::new(),
            name: Some(name),
        }
    }

    /// The memory that it takes, beyond its own size.
    pub fn footprint(&self) -> usize {
        self.steps.capacity() * size_of::<Step>()
    }

    pub fn negate(&mut self) {
        if let Some(name) = self.name.take().filter(|_| self.steps.is_empty()) {
            self.steps.push(Step::Symbol(name));
        }
        self.steps.push(Step::Unary(Unary::Negate));
    }

    /// Lets a name with the same text take its place, if the program defines that name.
    pub fn yield_to(&mut self, name: SymbolId) {
        self.name = Some(name);
    }

    fn meant_name(&self, symbols: &Symbols<'_>) -> Option<SymbolId> {
        let is_meant =
            |&name: &SymbolId| self.steps.is_empty() || symbols[name].definition.is_some();
        self.name.filter(is_meant)
    }

    /// The names whose values it needs.
    pub fn names(&self, symbols: &Symbols<'_>) -> Vec<SymbolId> {
        let name_of = |step: &Step| match *step {
            Step::Symbol(symbol) => Some(symbol),
            _ => None,
        };
        match self.meant_name(symbols) {
            Some(name) => Vec::from([name]),
            None => self.steps.iter().filter_map(name_of).collect(),
        }
    }

    /// Its value, with each label counted from `origin`.
    pub fn evaluate(&self, symbols: &Symbols<'_>, origin: i128) -> Result<Term, Cause<'static>> {
        let name = self.meant_name(symbols).map(Step::Symbol);
        let steps = name.as_ref().map_or(&self.steps[..], slice::from_ref);
        let mut below = Vec::new();
        let mut top = None;
        for step in steps {
            let zero = Term::number(0);
            let result = match *step {
                Step::Number(term) => term,
                Step::Symbol(symbol) => {
                    let term = symbols.value(symbol)?;
                    let shift = origin.checked_mul(term.labels.into());
                    let value = shift.and_then(|shift| term.value.checked_sub(shift));
                    let value = value.ok_or(Cause::Overflow)?;
                    Term { value, ..term }
                }
                Step::Unary(operator) => operator.apply(top.take().unwrap_or(zero))?,
                Step::Formula(index) => call(
                    &symbols.tables().formulas[index].terms,
                    &[top.take().unwrap_or(zero)],
                )?,
                Step::Binary(operator) => combine(
                    operator,
                    below.pop().unwrap_or(zero),
                    top.take().unwrap_or(zero),
                )?,
                Step::Infix(index) => {
                    let (left, right) = (below.pop().unwrap_or(zero), top.take().unwrap_or(zero));
                    match &symbols.tables().dialect.operators[index].meaning {
                        InfixMeaning::BuiltIn(operator) => combine(*operator, left, right)?,
                        InfixMeaning::Formula(terms) => call(terms, &[left, right])?,
                    }
                }
            };
            below.extend(top.replace(result));
        }
        Ok(top.unwrap_or(Term::number(0)))
    }
}

impl Unary {
    fn apply(self, operand: Term) -> Result<Term, Cause<'static>> {
        match self {
            Self::Plus => Ok(operand),
            Self::Negate => combine(BinaryOperator::Subtract, Term::number(0), operand),
            Self::Invert => combine(BinaryOperator::BitXor, Term::number(-1), operand),
            Self::Not => combine(BinaryOperator::Equal, Term::number(0), operand),
        }
    }
}

fn call(formula: &[FormulaTerm], arguments: &[Term]) -> Result<Term, Cause<'static>> {
    let zero = Term::number(0);
    let mut values = Vec::new();
    for step in formula {
        let value = match *step {
            FormulaTerm::Argument(index) => Term::number(arguments[index].value),
            FormulaTerm::Number(value) => Term::number(value),
            FormulaTerm::Binary(operator) => {
                let right = values.pop().unwrap_or(zero);
                combine(operator, values.pop().unwrap_or(zero), right)?
            }
        };
        values.push(value);
    }
    Ok(values.pop().unwrap_or(zero))
}

fn combine(operator: BinaryOperator, left: Term, right: Term) -> Result<Term, Cause<'static>> {
    let (a, b) = (left.value, right.value);
    let shift_count = || {
        u32::try_from(b)
            .ok()
            .filter(|&count| count < i128::BITS - 1)
    };
    let value = match operator {
        BinaryOperator::Divide | BinaryOperator::Remainder if b == 0 => {
            return Err(Cause::DivisionByZero);
        }
        BinaryOperator::Or => Some((a != 0 || b != 0).into()),
        BinaryOperator::And => Some((a != 0 && b != 0).into()),
        BinaryOperator::BitOr => Some(a | b),
        BinaryOperator::BitXor => Some(a ^ b),
        BinaryOperator::BitAnd => Some(a & b),
        BinaryOperator::Equal => Some((a == b).into()),
        BinaryOperator::NotEqual => Some((a != b).into()),
        BinaryOperator::Less => Some((a < b).into()),
        BinaryOperator::LessOrEqual => Some((a <= b).into()),
        BinaryOperator::Greater => Some((a > b).into()),
        BinaryOperator::GreaterOrEqual => Some((a >= b).into()),
        BinaryOperator::ShiftLeft => shift_count().and_then(|count| a.checked_mul(1 << count)),
        BinaryOperator::ShiftRight => shift_count().map(|count| a >> count),
        BinaryOperator::Add => a.checked_add(b),
        BinaryOperator::Subtract => a.checked_sub(b),
        BinaryOperator::Multiply => a.checked_mul(b),
        BinaryOperator::Divide => a.checked_div(b),
        BinaryOperator::Remainder => a.checked_rem(b),
    };
    let labels = match operator {
        BinaryOperator::Add => left.labels.checked_add(right.labels),
        BinaryOperator::Subtract => left.labels.checked_sub(right.labels),
        _ => Some(0),
    };
    Ok(Term {
        value: value.ok_or(Cause::Overflow)?,
        labels: labels.ok_or(Cause::Overflow)?,
        is_bit_pattern: left.is_bit_pattern || right.is_bit_pattern,
    })
}
