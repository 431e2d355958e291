//! The built-in methods and functions. The language reference defines each.

use super::{Id, StateVariable, Type};

/// A built-in operation. A method's receiver is its first argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `a.min(b)`
    Min,
    /// `a.max(b)`
    Max,
    /// `a.abs()`
    Abs,
    /// `a.rotate_left(count)`
    RotateLeft,
    /// `a.rotate_right(count)`
    RotateRight,
    /// `a.count_ones()`
    CountOnes,
    /// `a.leading_zeros()`
    LeadingZeros,
    /// `a.trailing_zeros()`
    TrailingZeros,
    /// `a.swap_bytes()`
    SwapBytes,
    /// `x.is_nan()`
    IsNan,
    /// `x.to_bits()`
    ToBits,
    /// `f32::from_bits(a)`
    FromBits,

    /// `list.len()`, also on a map
    Length,
    /// `list.is_empty()`, also on a map
    IsEmpty,
    /// `list.clear()`, also on a map
    Clear,
    /// `list.get(index)`, also on a map
    Get,
    /// `list.push(item)`
    Push,
    /// `list.pop()`
    Pop,
    /// `list.peek(depth)`, and `list.top()`
    Peek,
    /// `list.pop_many(count)`
    PopMany,
    /// `list.extend(items)`
    Extend,
    /// `list.truncate(length)`
    Truncate,
    /// `list.resize(length)`
    Resize,
    /// `map.contains(key)`
    Contains,
    /// `map.remove(key)`
    Remove,

    /// `text.trim()`
    Trim,
    /// `text.is_utf8()`
    IsUtf8,
    /// `text.first_char()`
    FirstChar,
    /// `text.reads_as::<T>()`
    ReadsAs(Type),
    /// `text.parse::<T>()`
    Parse,
    /// `memory.fits(at, count)`, with only those two arguments
    Fits(Id<StateVariable>),
    /// `memory.get(at)`, with only that argument
    ByteOrZero(Id<StateVariable>),

    /// `write(value)`
    Write,
    /// `write_byte(byte)`
    WriteByte,
    /// `write_char(code_point)`
    WriteChar,
    /// `write_fixed(x, decimals)`
    WriteFixed,
    /// `write_error(text)`
    WriteError,
    /// `read(limit)`
    Read,
    /// `read_byte()`
    ReadByte,
    /// `read_line()`
    ReadLine,
    /// `interrupt_after(count)`
    InterruptAfter,
    /// `fuel_left()`
    FuelLeft,
    /// `fuel_used()`
    FuelUsed,
    /// `limit_fuel(count)`
    LimitFuel,
    /// `called_from(address, code)`
    CalledFrom,
    /// `program_end()`
    ProgramEnd,
    /// What `exit(status)` does before it halts.
    SetStatus,
    /// A `u32` as an `address`, with no check: the jump that was delayed has made that.
    DelayedTarget,
    /// Tells the driver the position of a window, and the index of its first byte in its memory.
    MapWindow,
    /// Tells the driver the number of the pending interrupt or 0, the next deadline, and whether the
    /// processor sleeps.
    Schedule,
}

impl Builtin {
    /// Whether it changes its receiver, which is then a place.
    pub fn mutates(&self) -> bool {
        use Builtin::*;
        matches!(
            self,
            Clear | Push | Pop | PopMany | Extend | Truncate | Resize | Remove
        )
    }

    /// Whether its receiver is a list or a map, which it uses where it is. The indices that lead
    /// to the receiver are evaluated first, then the arguments, and then the indices are checked.
    pub fn borrows(&self) -> bool {
        use Builtin::*;
        self.mutates() || matches!(self, Length | IsEmpty | Get | Peek | Contains)
    }

    /// Whether it reads or changes how many instructions have run, or may yet run.
    pub fn counts_instructions(&self) -> bool {
        use Builtin::*;
        matches!(self, InterruptAfter | FuelLeft | FuelUsed | LimitFuel)
    }

    /// Whether it reads input or writes output.
    pub fn uses_console(&self) -> bool {
        use Builtin::*;
        matches!(
            self,
            Write | WriteByte | WriteChar | WriteFixed | WriteError | Read | ReadByte | ReadLine
        )
    }
}
