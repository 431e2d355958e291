//! What a spec says of real hardware: views, buses, the clock and interrupts.
//!
//! The checker has already turned each use of these into plain code: a view into shifts and masks,
//! a bus access into a call, and a cycle into an addition. These describe them for the tools.

use std::ops::RangeInclusive;

use super::tables::{self, ByteOrder};
use super::{BinaryOperator, Expr, ExprKind, Function, Id, Machine, StateVariable, Type};

/// The parts of a machine that have a role in its timing and its fetching.
#[derive(Clone, Debug, Default)]
pub struct Hardware {
    /// The variable that counts cycles.
    pub clock: Option<Id<StateVariable>>,
    /// The variable that says whether the processor sleeps.
    pub sleep: Option<Id<StateVariable>>,
    /// The variable that holds the target of a delayed jump, or -1.
    pub delay_slot: Option<Id<StateVariable>>,
    /// The bus that instructions are fetched through, if they are.
    pub code_bus: Option<Id<Bus>>,
    /// A function that gives the cycle at which the driver must next look at the interrupts.
    pub next_event: Option<Id<Function>>,
    /// What stands in for the memory map, in a machine from [`check_flat`](crate::check_flat).
    pub flat: Option<FlatBus>,
    /// What the runtime must know.
    pub tables: tables::Hardware,
}

/// A plain memory behind a bus, and a record of what the bus has done.
#[derive(Clone, Copy, Debug)]
pub struct FlatBus {
    /// The bus.
    pub bus: Id<Bus>,
    /// The memory.
    pub memory: Id<StateVariable>,
    /// A list with three `u32`s for each access: 1 for a write or else 0, the address and the byte.
    /// The fetches before an instruction's semantics are not in it.
    pub accesses: Id<StateVariable>,
}

/// A register that is made of the bits of others.
#[derive(Clone, Debug)]
pub struct View {
    /// Its name.
    pub name: String,
    /// Its description.
    pub documentation: String,
    /// The code that reads it, which has its type.
    pub value: Expr,
    /// Its runs of bits, from the lowest.
    pub parts: Vec<ViewPart>,
}

/// A run of a view's bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ViewPart {
    /// Where they are kept.
    pub source: BitSource,
    /// The lowest of them in the view.
    pub position: u8,
    /// How many there are.
    pub width: u8,
}

/// Where bits of a view are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitSource {
    /// Nowhere: each of them has this value.
    Constant(bool),
    /// In a register, from this bit up.
    Register(Register, u8),
}

/// An integer or a `bool` of the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// Its variable.
    pub variable: Id<StateVariable>,
    /// Its index, if that is an array.
    pub item: Option<usize>,
}

/// Addresses that lead to memories and devices.
#[derive(Clone, Debug)]
pub struct Bus {
    /// Its name.
    pub name: String,
    /// How many addresses it has, which is a power of two.
    pub size: u64,
    /// The order in which a number's bytes lie.
    pub byte_order: ByteOrder,
    /// Its memory map, in order of address.
    pub map: Vec<MapRange>,
    /// The function that reads the byte at an address.
    pub read: Id<Function>,
    /// The function that writes one.
    pub write: Id<Function>,
    /// The same two for a debugger or an example. They take no time and set off no device.
    pub quiet: Option<[Id<Function>; 2]>,
}

/// Addresses that one row of a memory map serves.
#[derive(Clone, Debug)]
pub struct MapRange {
    /// The addresses.
    pub addresses: RangeInclusive<u32>,
    /// What an access costs.
    pub cycles: u64,
    /// Whether a read may change something, so that a quiet one gives 0 instead.
    pub is_device: bool,
}

impl ViewPart {
    /// As many low bits as it has.
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width)
    }
}

impl Bus {
    /// The type of an address.
    pub fn address_type(&self) -> Type {
        Type::integer(false, (self.size.ilog2() as u8).next_power_of_two().max(8))
    }

    /// The part of the map that has an address.
    pub fn range_of(&self, address: u32) -> Option<&MapRange> {
        self.map.iter().find(|it| it.addresses.contains(&address))
    }
}

impl Machine {
    /// Whether instructions are fetched from a memory or through a bus.
    pub fn code_is_in_memory(&self) -> bool {
        self.tables.layout.code_capacity.is_some()
    }

    /// For a memory that may hold code: the [origin](tables::Window::origin) of its bytes.
    pub fn code_origin(&self, memory: Id<StateVariable>) -> Option<u64> {
        let mut windows = self.hardware.tables.windows.iter();
        windows.find_map(|it| (it.memory == memory.index()).then_some(it.origin))
    }

    /// The place of a register.
    pub fn register(&self, register: Register) -> Expr {
        let whole = self.variable(register.variable);
        let (Some(item), Some(ty)) = (register.item, whole.ty.item().cloned()) else {
            return whole;
        };
        let kind = ExprKind::Index {
            base: whole.into(),
            index: Expr::integer(item as i128, Type::U32).into(),
            in_range: true,
        };
        kind.typed(ty)
    }

    /// For an assignment that adds to the clock: what it adds.
    pub(crate) fn cycles_added<'e>(&self, place: &Expr, value: &'e Expr) -> Option<&'e Expr> {
        let is_clock = place.kind == ExprKind::State(self.hardware.clock?);
        match &value.kind {
            ExprKind::Binary(BinaryOperator::Add, old, added) if is_clock && **old == *place => {
                Some(added)
            }
            _ => None,
        }
    }
}
