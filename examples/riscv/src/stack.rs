//! The stack that Linux gives a new process.

/// The calling convention keeps the stack pointer a multiple of this.
const ALIGNMENT: usize = 16;

/// The keys of the auxiliary vector.
#[derive(Clone, Copy)]
pub(crate) enum Auxiliary {
    Null = 0,
    ProgramHeaders = 3,
    ProgramHeaderSize = 4,
    ProgramHeaderCount = 5,
    PageSize = 6,
    Entry = 9,
}

/// Fills the end of the memory, and gives the stack pointer.
///
/// From there upwards lie `argc`, `argv`, an empty environment, the auxiliary vector and the
/// arguments' text. Each of the three lists ends with a null entry.
pub(crate) fn initialize(
    memory: &mut [u8],
    arguments: &[&[u8]],
    auxiliary: &[(Auxiliary, u32)],
) -> u32 {
    let text_bytes: usize = arguments.iter().map(|it| it.len() + 1).sum();
    let text_start = memory.len() - text_bytes;

    let mut words = vec![arguments.len() as u32];
    let mut text = Vec::new();
    for argument in arguments {
        words.push((text_start + text.len()) as u32);
        text.extend_from_slice(argument);
        text.push(0);
    }
    // These end `argv` and the environment.
    words.extend([0, 0]);
    for &(key, value) in auxiliary.iter().chain(&[(Auxiliary::Null, 0)]) {
        words.extend([key as u32, value]);
    }

    let table: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
    let pointer = (text_start - table.len()) / ALIGNMENT * ALIGNMENT;
    memory[pointer..].fill(0);
    memory[pointer..][..table.len()].copy_from_slice(&table);
    memory[text_start..].copy_from_slice(&text);
    pointer as u32
}
