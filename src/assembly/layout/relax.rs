//! Branch relaxation: every statement starts at its shortest encoding, and grows until it fits.

use alloc::vec::Vec;

use super::constants::{evaluate_constants, order_constants};
use super::section::{Preference, Section};
use crate::assembly::image::PoolDraft;
use crate::assembly::source::{MAX_DIAGNOSTICS, Problem};
use crate::assembly::statement::{Definition, Environment, Symbols, Value, explain_no_value};

/// How often addresses are worked out again after instructions have changed their lengths.
pub const MAX_PASSES: usize = 64;

/// Lets statements grow until all their values fit, and leaves every symbol with its final value.
///
/// Gives the errors in the definitions of constants.
pub fn relax(
    code: &mut Section<'_>,
    data: &mut Section<'_>,
    symbols: &mut Symbols<'_>,
    pools: &[PoolDraft<'_>],
) -> Vec<Problem> {
    let (constants, mut problems) = order_constants(symbols);
    let mut pass = 0;
    loop {
        code.lay_out();
        data.lay_out();
        place_labels(code, data, symbols);
        let failures = evaluate_constants(symbols, &constants);
        // A chain of jumps can make one more grow in each pass. Giving up on the shortest
        // encodings keeps the time linear.
        let preference = if pass < MAX_PASSES / 2 {
            Preference::Shortest
        } else {
            Preference::Longest
        };
        let environment = Environment { symbols, pools };
        if pass == MAX_PASSES
            || !(code.grow(environment, preference) | data.grow(environment, preference))
        {
            let explain =
                |(symbol, reason)| explain_no_value(reason, symbols[symbol].position, symbols);
            problems.extend(
                failures
                    .into_iter()
                    .filter_map(explain)
                    .take(MAX_DIAGNOSTICS),
            );
            return problems;
        }
        pass += 1;
    }
}

/// Gives each label its address in the current layout, and clears the values of the constants.
fn place_labels(code: &Section<'_>, data: &Section<'_>, symbols: &mut Symbols<'_>) {
    for id in symbols.ids() {
        let symbol = &mut symbols[id];
        symbol.value = match symbol.definition {
            Some(Definition::CodeLabel(anchor)) => Some(Value::address(code.address(anchor))),
            Some(Definition::DataLabel(anchor)) => Some(Value::address(data.address(anchor))),
            _ => None,
        };
    }
}
