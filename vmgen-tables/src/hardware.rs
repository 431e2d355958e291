//! What the runtime must know of a machine's memory map and its interrupts.

use crate::{List, Text};

/// Where a machine's programs lie, and what may interrupt them.
#[derive(Clone, Debug, Default)]
pub struct Hardware {
    /// Where instructions are fetched from, in order of address. There is none unless the code is
    /// in memory.
    pub windows: List<Window>,
    /// If they are fetched through a bus: its number of addresses, which is a power of two.
    pub bus_size: Option<u64>,
    /// The position in the State table of the memory that the data section is loaded into, unless
    /// it goes through the bus.
    pub data_memory: Option<usize>,
    /// The names of the interrupts, in order of priority.
    pub interrupts: List<Text>,
    /// Whether anything but the fuel can come between two instructions: an interrupt, or sleep.
    pub has_schedule: bool,
}

/// Consecutive addresses that show consecutive bytes of a memory.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The first address.
    pub first: u32,
    /// The last address.
    pub last: u32,
    /// The position of the memory in the State table.
    pub memory: usize,
    /// After this many addresses it shows the same bytes again.
    pub period: u64,
    /// Whether the state decides which part of the memory it shows.
    pub is_banked: bool,
    /// Stores into code are looked up as if all such memories lay end to end. This is where its
    /// memory then starts.
    pub origin: u64,
}
