//! From parsed statements to bytes: gives names their values, and chooses among encodings.

mod candidate;
mod expression;
mod fault;
mod form;
mod section;
mod symbols;

use alloc::vec::Vec;

pub(super) use candidate::{Candidate, CandidateList, Candidates};
pub(super) use expression::{Expression, LabelUsage, Step, Term, Unary};
pub(super) use fault::{Cause, Fault, NEEDS_PARENTHESES, OutOfRange, explain_misfits};
pub(super) use form::{Form, Purpose, Reference, Scope};
pub(super) use section::{Place, Section};
pub(super) use symbols::{Definition, NameKind, SymbolId, Symbols};

use super::diagnostic::Problem;
use super::pools::PoolDraft;
use section::Preference;

/// How often addresses are worked out again after instructions have changed their lengths.
pub(super) const MAX_PASSES: usize = 64;

/// Lets statements grow until all their values fit, and leaves every symbol with its final value.
///
/// Gives the errors in the definitions of constants.
pub(super) fn settle(
    code: &mut Section<'_>,
    data: &mut Section<'_>,
    symbols: &mut Symbols<'_>,
    pools: &[PoolDraft<'_>],
) -> Vec<Problem> {
    let (constants, mut problems) = symbols.order_constants();
    let mut pass = 0;
    loop {
        code.lay_out();
        data.lay_out();
        let faults = symbols.evaluate(code, data, &constants);
        // A chain of jumps can make one more grow in each pass. Giving up on the shortest
        // encodings keeps the time linear.
        let preference = if pass < MAX_PASSES / 2 {
            Preference::Shortest
        } else {
            Preference::Longest
        };
        let scope = Scope { symbols, pools };
        if pass == MAX_PASSES || !(code.grow(scope, preference) | data.grow(scope, preference)) {
            problems.extend(fault::explain_all(faults, scope));
            return problems;
        }
        pass += 1;
    }
}
