//! The values that are known while the source is still being read, as a condition needs them.

use alloc::vec::Vec;

use hashbrown::{HashMap, HashSet};
use vmgen_tables::{BinaryOperator, InfixMeaning};

use super::block::Stretch;
use super::sections::Sections;
use crate::assembly::statement::{Definition, Expression, NoValue, SymbolId, Symbols, Term, Value};

/// The constants that have been evaluated so far.
#[derive(Default)]
pub struct EarlyValues {
    known: HashMap<SymbolId, Early>,
    /// Those that had no value when they were last tried.
    failed: HashSet<SymbolId>,
}

/// A number, or an address of which only the distance to others in its stretch is known.
#[derive(Clone, Copy)]
struct Early {
    value: Value,
    stretch: Option<Stretch>,
}

/// Why an expression has no value yet.
pub enum NotYet {
    Undefined(SymbolId),
    NeedsLayout,
    /// It will never have one.
    Invalid(NoValue),
}

impl EarlyValues {
    /// The value of an expression that must have one by now.
    pub fn require(
        &mut self,
        expression: &Expression,
        symbols: &Symbols<'_>,
        sections: &Sections<'_>,
    ) -> Result<i128, NotYet> {
        if !self.failed.is_empty() {
            self.failed = HashSet::new();
        }
        self.attempt(expression, symbols, sections)
    }

    /// The same for one that can wait. It tries no constant twice, which keeps the time linear.
    pub fn attempt(
        &mut self,
        expression: &Expression,
        symbols: &Symbols<'_>,
        sections: &Sections<'_>,
    ) -> Result<i128, NotYet> {
        // A chain of constants may be long, so it takes no recursion.
        let mut work: Vec<_> = symbols.names_in(expression).map(|it| (it, false)).collect();
        while let Some((symbol, has_its_needs)) = work.pop() {
            let Some(Definition::Constant(definition)) = &symbols[symbol].definition else {
                continue;
            };
            if has_its_needs {
                let value = self.evaluate(definition, symbols, sections)?;
                self.failed.remove(&symbol);
                self.known.insert(symbol, value);
            } else if !self.known.contains_key(&symbol) && self.failed.insert(symbol) {
                work.push((symbol, true));
                work.extend(symbols.names_in(definition).map(|it| (it, false)));
            }
        }
        match self.evaluate(expression, symbols, sections)? {
            Early {
                value,
                stretch: None,
            } => Ok(value.number),
            _ => Err(NotYet::NeedsLayout),
        }
    }

    fn evaluate(
        &self,
        expression: &Expression,
        symbols: &Symbols<'_>,
        sections: &Sections<'_>,
    ) -> Result<Early, NotYet> {
        let plain = |value| Early {
            value,
            stretch: None,
        };
        let zero = plain(Value::number(0));
        let mut stack = Vec::new();
        for term in symbols.terms_of(expression) {
            let mut pop = || stack.pop().unwrap_or(zero);
            let early = match term {
                Term::Number(value) => plain(value),
                Term::Symbol(symbol) => self.value_of(symbol, symbols, sections)?,
                _ if symbols.is_unary(term) => operate(term, pop(), zero, symbols)?,
                _ => {
                    let right = pop();
                    operate(term, pop(), right, symbols)?
                }
            };
            stack.push(early);
        }
        Ok(stack.pop().unwrap_or(zero))
    }

    fn value_of(
        &self,
        symbol: SymbolId,
        symbols: &Symbols<'_>,
        sections: &Sections<'_>,
    ) -> Result<Early, NotYet> {
        match symbols[symbol].definition {
            Some(Definition::CodeLabel(anchor) | Definition::DataLabel(anchor)) => {
                let block = &sections.blocks[anchor.block as usize];
                Ok(Early {
                    value: Value::address(block.address(anchor)),
                    stretch: Some(block.stretch(anchor)),
                })
            }
            Some(Definition::Constant(_)) => {
                let known = self.known.get(&symbol).copied();
                known.ok_or(NotYet::Invalid(NoValue::BrokenConstant))
            }
            None if symbols[symbol].has_broken_definition => {
                Err(NotYet::Invalid(NoValue::BrokenConstant))
            }
            None => Err(NotYet::Undefined(symbol)),
        }
    }
}

fn operate(term: Term, left: Early, right: Early, symbols: &Symbols<'_>) -> Result<Early, NotYet> {
    let operator = match term {
        Term::Binary(operator) => Some(operator),
        Term::Infix(index) => match symbols.tokens.tables.dialect.operators[index].meaning {
            InfixMeaning::BuiltIn(operator) => Some(operator),
            InfixMeaning::Formula(_) => None,
        },
        _ => None,
    };
    let is_additive = matches!(
        operator,
        Some(BinaryOperator::Add | BinaryOperator::Subtract)
    );
    let stretch = left.stretch.or(right.stretch);
    if stretch.is_some() && (!is_additive || right.stretch.or(stretch) != stretch) {
        return Err(NotYet::NeedsLayout);
    }
    let value = symbols.operate(term, left.value, right.value);
    let value = value.map_err(NotYet::Invalid)?;
    let stretch = stretch.filter(|_| value.labels != 0);
    Ok(Early { value, stretch })
}
