//! Gives the named constants their values. One may use another that is defined after it.

use alloc::format;
use alloc::vec::Vec;

use crate::assembly::source::{MAX_DIAGNOSTICS, Problem, quoted};
use crate::assembly::statement::{Definition, Expression, NoValue, Symbol, SymbolId, Symbols};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    Open,
    Done,
}

/// The constants, each after those that it needs, and an error for each circle among them.
pub fn order_constants(symbols: &Symbols<'_>) -> (Vec<SymbolId>, Vec<Problem>) {
    let (mut order, mut problems) = (Vec::new(), Vec::new());
    let mut visits = alloc::vec![Visit::NotYet; symbols.ids().len()];
    let mut open: Vec<(SymbolId, Vec<SymbolId>)> = Vec::new();
    let mut roots = symbols.ids();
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
        match (expression_of(symbols, symbol), visits[symbol.0]) {
            (Some(expression), Visit::NotYet) => {
                visits[symbol.0] = Visit::Open;
                open.push((symbol, symbols.names_in(expression).collect()));
            }
            (Some(_), Visit::Open) if problems.len() < MAX_DIAGNOSTICS => {
                let Symbol { name, position, .. } = &symbols[symbol];
                let message = format!("the definition of {} is circular", quoted(name));
                problems.push(Problem::syntax(*position, message));
            }
            _ => {}
        }
    }
}

/// Evaluates constants in the order that [`order_constants`] gave, and gives those that fail.
pub fn evaluate_constants(
    symbols: &mut Symbols<'_>,
    order: &[SymbolId],
) -> Vec<(SymbolId, NoValue)> {
    let mut failures = Vec::new();
    for &symbol in order {
        match expression_of(symbols, symbol).map(|it| symbols.evaluate(it, 0)) {
            Some(Ok(value)) => symbols[symbol].value = Some(value),
            Some(Err(reason)) => failures.push((symbol, reason)),
            None => {}
        }
    }
    failures
}

fn expression_of<'s>(symbols: &'s Symbols<'_>, symbol: SymbolId) -> Option<&'s Expression> {
    match &symbols[symbol].definition {
        Some(Definition::Constant(expression)) => Some(expression),
        _ => None,
    }
}
