//! The Formulas table, and the operators of the assembler's expressions.

use std::cmp::Reverse;

use crate::check::Checker;
use crate::check::names::identifier;
use crate::diagnostic::{Result, Span, error, unknown};
use crate::document::{Column, Document, Fragment, TableKind, TableRow};
use crate::model::tables::{
    Formula, FormulaTerm, Infix, InfixMeaning, List, is_operator_character,
};
use crate::model::{BinaryOperator, UnaryOperator};
use crate::syntax;
use crate::syntax::ast::{Expr, ExprKind};

/// The default of the `operators` setting: C's, from the tightest to the loosest.
const C_OPERATORS: [&str; 10] = [
    "* / %",
    "+ -",
    "<< >>",
    "< <= > >=",
    "== !=",
    "&",
    "^",
    "|",
    "&&",
    "||",
];

/// An operator that the setting lists. One that C lacks has no meaning until a formula gives it one.
struct Listed {
    symbol: String,
    span: Span,
    precedence: u8,
    meaning: Option<InfixMeaning>,
}

impl Checker {
    pub(in crate::check) fn formulas(&mut self, document: &Document) {
        let listed = list_operators(&self.pending.operators);
        let Some(mut listed) = self.report.take(listed) else {
            return;
        };
        for row in document.rows(TableKind::Formulas) {
            if self.has_given_up() {
                return;
            }
            let result = self.formula(row, &mut listed);
            self.report.take(result);
        }
        listed.sort_by_key(|operator| Reverse(operator.symbol.len()));
        let operators = listed.into_iter().map(Listed::into_infix);
        let operators = operators.filter_map(|it| self.report.take(it)).collect();
        self.machine.tables.dialect.operators = operators;
    }

    fn formula(&mut self, row: &TableRow, operators: &mut [Listed]) -> Result<()> {
        let head = row.cell(Column::Formula).required("a formula")?;
        let twice = |name| {
            error(
                head.span(),
                format!("the formula `{name}` is defined twice"),
            )
        };
        let function = function_head(&head).map(|it| (it, false));
        if let Some(((name, parameter), is_prefix)) =
            function.or_else(|| prefix_head(&head).map(|it| (it, true)))
        {
            let formulas = self.machine.tables.formulas.to_mut();
            let (partner, parameter) = match function_head(&parameter) {
                Some((partner, inner)) => (Some(find_partner(formulas, partner, &head)?), inner),
                None => (None, parameter),
            };
            let parameter = identifier(&parameter)?.text;
            if formulas.iter().any(|formula| formula.name == name) {
                return Err(twice(name));
            }
            formulas.push(Formula {
                name: name.to_owned().into(),
                terms: terms(row, &[&parameter, "here"])?,
                is_prefix,
                partner,
            });
        } else if let Some((left, symbol, right)) = operator_head(&head.text) {
            let Some(operator) = operators.iter_mut().find(|it| it.symbol == symbol) else {
                let message = format!("the operator `{symbol}` has no precedence");
                return Err(error(head.span(), message).help("list it in the setting `operators`"));
            };
            let meaning = InfixMeaning::Formula(terms(row, &[left, right])?);
            if let Some(InfixMeaning::Formula(_)) = operator.meaning.replace(meaning) {
                return Err(twice(symbol));
            }
        } else {
            let message = "expected a name and one parameter, such as `high(x)`";
            let help = "an operator is defined as in `a <> b` or `<a`";
            return Err(error(head.span(), message).help(help));
        }
        Ok(())
    }
}

impl Listed {
    fn into_infix(self) -> Result<Infix> {
        let Some(meaning) = self.meaning else {
            let message = format!("the operator `{}` has no meaning", self.symbol);
            let help = format!("define `a {} b` in the Formulas table", self.symbol);
            return Err(error(self.span, message).help(help));
        };
        Ok(Infix {
            symbol: self.symbol.into(),
            precedence: self.precedence,
            meaning,
        })
    }
}

/// Reads the `operators` setting, each of whose items is one level of precedence.
fn list_operators(setting: &[Fragment]) -> Result<Vec<Listed>> {
    let mut levels: Vec<_> = setting.iter().map(|it| (&*it.text, it.span())).collect();
    if levels.is_empty() {
        levels.extend(C_OPERATORS.map(|level| (level, Span::default())));
    }
    let mut listed: Vec<Listed> = Vec::new();
    for (depth, (level, span)) in levels.into_iter().enumerate() {
        for symbol in level.split_whitespace() {
            if !symbol.chars().all(is_operator_character) {
                let help =
                    "an operator is made of `+ - * / % & | ^ ~ ! < > =`, with blanks between two";
                return Err(error(span, format!("`{symbol}` is no operator")).help(help));
            }
            if listed.iter().any(|earlier| earlier.symbol == symbol) {
                return Err(error(span, format!("`{symbol}` is listed twice")));
            }
            if listed.len().max(depth) >= u8::MAX.into() {
                return Err(error(span, "there are too many operators"));
            }
            let built_in = match symbol {
                "&&" => Some(BinaryOperator::And),
                "||" => Some(BinaryOperator::Or),
                _ => BinaryOperator::from_symbol(symbol),
            };
            listed.push(Listed {
                symbol: symbol.to_owned(),
                span,
                precedence: u8::MAX - depth as u8,
                meaning: built_in.map(InfixMeaning::BuiltIn),
            });
        }
    }
    Ok(listed)
}

/// The name and the parameter of `high(x)`.
fn function_head(head: &Fragment) -> Option<(&str, Fragment)> {
    let (name, _) = head.text.strip_suffix(')')?.split_once('(')?;
    let is_name = !name.is_empty() && !name.contains(char::is_whitespace);
    is_name.then(|| (name, head.slice(name.len() + 1..head.text.len() - 1)))
}

/// The symbol and the parameter of `<x`.
fn prefix_head(head: &Fragment) -> Option<(&str, Fragment)> {
    let parameter = head.text.trim_start_matches(is_operator_character);
    let (symbol, length) = (head.text.len() - parameter.len(), head.text.len());
    let parameter = length - parameter.trim_start().len()..length;
    (symbol > 0 && !parameter.is_empty()).then(|| (&head.text[..symbol], head.slice(parameter)))
}

/// The index of the inner formula of `low(high(x))`.
fn find_partner(formulas: &[Formula], name: &str, head: &Fragment) -> Result<usize> {
    let is_plain = |formula: &Formula| formula.name == name && formula.partner.is_none();
    formulas.iter().position(is_plain).ok_or_else(|| {
        let message = format!("`{name}` is no earlier formula with a plain parameter");
        error(head.span(), message)
    })
}

/// The three parts of `a <> b`.
fn operator_head(head: &str) -> Option<(&str, &str, &str)> {
    let (left, rest) = head.split_at(head.find(is_operator_character)?);
    let (symbol, right) = rest.split_at(rest.find(|it| !is_operator_character(it))?);
    let (left, right) = (left.trim(), right.trim());
    (!left.is_empty() && left != right).then_some((left, symbol, right))
}

/// A row's Value, in postfix order.
fn terms(row: &TableRow, parameters: &[&str]) -> Result<List<FormulaTerm>> {
    let value = syntax::expression(&row.cell(Column::Value).required("a value")?)?;
    let mut terms = Vec::new();
    push_terms(&value, parameters, &mut terms)?;
    Ok(terms.into())
}

fn push_terms(value: &Expr, parameters: &[&str], terms: &mut Vec<FormulaTerm>) -> Result<()> {
    let last = match &value.kind {
        ExprKind::Integer(integer) => FormulaTerm::Number(integer.value),
        ExprKind::Name(name) => match parameters.iter().position(|it| *it == name.text) {
            Some(index) => FormulaTerm::Argument(index),
            None => return Err(unknown(name.span, "name", &name.text, parameters)),
        },
        ExprKind::Unary(operator, operand) => {
            let (left, operator) = match operator {
                UnaryOperator::Negate => (0, BinaryOperator::Subtract),
                UnaryOperator::Invert => (-1, BinaryOperator::BitXor),
                UnaryOperator::Not => (0, BinaryOperator::Equal),
            };
            terms.push(FormulaTerm::Number(left));
            push_terms(operand, parameters, terms)?;
            FormulaTerm::Binary(operator)
        }
        ExprKind::Binary(operator, left, right) => {
            push_terms(left, parameters, terms)?;
            push_terms(right, parameters, terms)?;
            FormulaTerm::Binary(*operator)
        }
        _ => {
            let message = "a formula holds only integers, operators and its parameter";
            return Err(error(value.span, message));
        }
    };
    terms.push(last);
    Ok(())
}
