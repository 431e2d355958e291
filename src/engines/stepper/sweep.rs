//! Dropping the operations of a block whose results or checks are not needed.

use std::vec;
use std::vec::Vec;

use super::code::{Destination, Origin, SCRATCH_WORDS};
use super::micro::{Kind, Micro, Register};

/// The operations that are needed, with their skips aimed as if the first were at `start`.
pub(super) fn sweep(
    operations: Vec<(Micro, Origin)>,
    scratch: Register,
    start: u32,
) -> Vec<(Micro, Origin)> {
    let mut is_read = [false; SCRATCH_WORDS as usize];
    // The words of the state that will be written before anything can see them.
    let mut overwritten: Vec<Register> = Vec::new();
    // The accesses to lists that this instruction will try before it changes anything.
    let mut accesses: Vec<Micro> = Vec::new();
    let mut kept: Vec<(Micro, Origin)> = Vec::new();
    // For each operation, how many are kept from it to the end.
    let mut remaining = vec![0; operations.len()];

    for (index, (operation, origin)) in operations.into_iter().enumerate().rev() {
        if kept.last().is_some_and(|it| it.1.earlier != origin.earlier) {
            accesses.clear();
        }
        let is_dead = match operation.result() {
            None => accesses.iter().any(|it| covers(it, &operation)),
            Some(_) if may_leave(&operation) => false,
            Some(word) if word < scratch => overwritten.contains(&word),
            Some(word) => !is_read[(word - scratch) as usize],
        };
        remaining[index] = kept.len() + usize::from(!is_dead);
        if is_dead {
            continue;
        }

        let written = operation.result().filter(|word| *word < scratch);
        if written.is_some() || changes_list(&operation) || origin.destination != Destination::Bail
        {
            accesses.clear();
        }
        accesses.retain(|it| Some(it.a) != operation.result());
        if operation.extent().is_some() {
            accesses.push(operation);
        }
        overwritten.extend(written);
        if may_leave(&operation) || operation.kind == Kind::LoadWord {
            overwritten.clear();
        }
        for word in [operation.a, operation.b] {
            overwritten.retain(|it| *it != word);
            if let Some(is_read) = is_read.get_mut(word.wrapping_sub(scratch) as usize) {
                *is_read = true;
            }
        }
        kept.push((operation, origin));
    }

    kept.reverse();
    let count = kept.len();
    for (operation, origin) in &mut kept {
        if origin.destination == Destination::Skip {
            operation.to = start + (count - remaining[operation.to as usize]) as u32;
        }
    }
    kept
}

/// Whether an operation bails whenever a guard does.
pub(super) fn covers(operation: &Micro, guard: &Micro) -> bool {
    guard.kind == Kind::Require
        && (operation.list, operation.a) == (guard.list, guard.a)
        && operation.extent() >= Some(guard.constant)
}

pub(super) fn may_leave(operation: &Micro) -> bool {
    operation.is_branch() || operation.kind == Kind::RequireRoom || operation.extent().is_some()
}

/// Whether it changes a list, or an array whose index is computed.
fn changes_list(operation: &Micro) -> bool {
    use Kind::*;
    matches!(
        operation.kind,
        Store | StoreFixed | StoreWord | Append | Shrink
    )
}
