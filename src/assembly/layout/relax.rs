//! Branch relaxation: every statement starts at its shortest encoding, and grows until it fits.

use alloc::vec::Vec;

use super::block::Preference;
use super::constants::{evaluate_constants, order_constants};
use super::sections::Sections;
use crate::assembly::image::PoolDraft;
use crate::assembly::source::{MAX_DIAGNOSTICS, Problem};
use crate::assembly::statement::{Environment, NoValue, SymbolId, Symbols, explain_no_value};

/// How often addresses are worked out again after instructions have changed their lengths.
pub const MAX_PASSES: usize = 64;

/// How often that is done in one pass, while origins and gaps keep changing.
const MAX_ROUNDS: usize = 16;

/// Lets statements grow until all their values fit, and leaves every symbol with its final value.
///
/// Gives the errors in the definitions of constants, origins and gaps.
pub fn relax(
    sections: &mut Sections<'_>,
    symbols: &mut Symbols<'_>,
    pools: &[PoolDraft<'_>],
) -> Vec<Problem> {
    let (constants, mut problems) = order_constants(symbols);
    sections.arrange();
    // An origin may need the constants, so they get values from a first guess at the layout.
    if sections.amounts().next().is_some() {
        update_symbols(sections, symbols, &constants);
    }
    let mut pass = 0;
    loop {
        let mut failures = Vec::new();
        let is_settled = (0..MAX_ROUNDS).any(|_| {
            sections.lay_out(symbols);
            failures = update_symbols(sections, symbols, &constants);
            sections.are_amounts_current(symbols)
        });
        // A chain of jumps can make one more grow in each pass. Giving up on the shortest
        // encodings keeps the time linear.
        let preference = if pass < MAX_PASSES / 2 {
            Preference::Shortest
        } else {
            Preference::Longest
        };
        let environment = Environment { symbols, pools };
        let blocks = sections.blocks.iter_mut();
        let grow = || blocks.fold(false, |grew, it| it.grow(environment, preference) | grew);
        if pass == MAX_PASSES || !is_settled || !grow() {
            let explain =
                |(symbol, reason)| explain_no_value(reason, symbols[symbol].position, symbols);
            problems.extend(
                failures
                    .into_iter()
                    .filter_map(explain)
                    .take(MAX_DIAGNOSTICS),
            );
            problems.extend(sections.check_amounts(symbols).take(MAX_DIAGNOSTICS));
            return problems;
        }
        pass += 1;
    }
}

/// Gives each symbol its value in the current layout, and gives the constants that have none.
fn update_symbols(
    sections: &Sections<'_>,
    symbols: &mut Symbols<'_>,
    constants: &[SymbolId],
) -> Vec<(SymbolId, NoValue)> {
    for id in symbols.ids() {
        let symbol = &mut symbols[id];
        symbol.value = sections.label_value(&symbol.definition);
    }
    symbols.locate_calls();
    evaluate_constants(symbols, constants)
}
