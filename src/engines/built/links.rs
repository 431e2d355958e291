//! What lets the fast engine join an instruction to its neighbours.

/// What is known of an instruction once it is loaded.
#[derive(Clone, Copy, Debug)]
pub struct Links {
    /// Whether its fast path may run.
    pub meets_requirements: bool,
    /// Whether it may go on to the next instruction.
    pub goes_on: bool,
    /// Whether that is all it does.
    pub is_idle: bool,
    /// The address that [`Flow::Branch`](super::Flow::Branch) leads to.
    pub target: Option<u32>,
    /// The cells that it reads before it changes them.
    pub inputs: [Option<Cell>; 3],
    /// The cell whose new value it leaves in the [`Carry`].
    pub output: Option<Cell>,
}

impl Links {
    /// Those of an instruction that has nothing to offer.
    pub const NONE: Self = Self {
        meets_requirements: true,
        goes_on: true,
        is_idle: false,
        target: None,
        inputs: [None; 3],
        output: None,
    };
}

/// A scalar in the state, such as one register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The number that the compiler gave to the expression that finds it, such as `r[_]`.
    pub shape: u16,
    /// The constant in that expression, or 0.
    pub key: u64,
}

/// The last result, which goes from handler to handler in a register of the host's.
#[derive(Clone, Copy, Debug, Default)]
pub struct Carry {
    integer: u64,
    float: f64,
}

/// A type that a [`Carry`] can hold.
pub trait Carried: Copy {
    /// Puts the value in the carry, and gives it back.
    #[must_use]
    fn keep(self, carry: &mut Carry) -> Self;

    /// The value that was last kept.
    fn kept(carry: &Carry) -> Self;
}

macro_rules! carried_integers {
    ($($integer:ty as $unsigned:ty),*) => {$(
        impl Carried for $integer {
            #[inline]
            fn keep(self, carry: &mut Carry) -> Self {
                carry.integer = self as $unsigned as u64;
                self
            }

            #[inline]
            fn kept(carry: &Carry) -> Self {
                carry.integer as Self
            }
        }
    )*};
}

carried_integers!(u8 as u8, u16 as u16, u32 as u32, u64 as u64);
carried_integers!(i8 as u8, i16 as u16, i32 as u32, i64 as u64);

impl Carried for bool {
    #[inline]
    fn keep(self, carry: &mut Carry) -> Self {
        carry.integer = self.into();
        self
    }

    #[inline]
    fn kept(carry: &Carry) -> Self {
        carry.integer != 0
    }
}

impl Carried for f32 {
    #[inline]
    fn keep(self, carry: &mut Carry) -> Self {
        carry.float = f64::from_bits(self.to_bits().into());
        self
    }

    #[inline]
    fn kept(carry: &Carry) -> Self {
        Self::from_bits(carry.float.to_bits() as u32)
    }
}

impl Carried for f64 {
    #[inline]
    fn keep(self, carry: &mut Carry) -> Self {
        carry.float = self;
        self
    }

    #[inline]
    fn kept(carry: &Carry) -> Self {
        carry.float
    }
}
