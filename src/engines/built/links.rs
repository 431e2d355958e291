//! What the fast engine needs to fuse an instruction with its neighbours, and the accumulator that
//! forwards one instruction's result to the next.

/// What is known of an instruction once it is loaded.
#[derive(Clone, Copy, Debug)]
pub struct Links {
    /// Whether its fast path may run.
    pub meets_requirements: bool,
    /// Whether it may go on to the next instruction.
    pub goes_on: bool,
    /// Whether it does nothing else.
    pub is_nop: bool,
    /// The address that [`Flow::Branch`](super::Flow::Branch) leads to.
    pub target: Option<u32>,
    /// The places that it reads before it changes them.
    pub inputs: [Option<PlaceId>; 3],
    /// The place whose new value it leaves in the [`Accumulator`].
    pub output: Option<PlaceId>,
}

impl Links {
    /// The links of an instruction that has no known target, and does not use the accumulator.
    pub const NONE: Self = Self {
        meets_requirements: true,
        goes_on: true,
        is_nop: false,
        target: None,
        inputs: [None; 3],
        output: None,
    };
}

/// Identifies a scalar in the state, such as one register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlaceId {
    /// The number that the compiler gave to the expression that finds it, such as `r[_]`.
    pub shape: u16,
    /// The constant in that expression, or 0.
    pub key: u64,
}

/// A copy of the latest result, which handlers pass on in a processor register. It saves the next
/// instruction from waiting for the store to the state. The guest cannot see it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Accumulator {
    integer: u64,
    float: f64,
}

/// A type that a [`Accumulator`] can hold.
pub trait Forwarded: Copy {
    /// Puts the value in the accumulator, and gives it back.
    #[must_use]
    fn keep(self, accumulator: &mut Accumulator) -> Self;

    /// The value that was last kept.
    fn kept(accumulator: &Accumulator) -> Self;
}

macro_rules! forwarded_integers {
    ($($integer:ty as $unsigned:ty),*) => {$(
        impl Forwarded for $integer {
            #[inline]
            fn keep(self, accumulator: &mut Accumulator) -> Self {
                accumulator.integer = self as $unsigned as u64;
                self
            }

            #[inline]
            fn kept(accumulator: &Accumulator) -> Self {
                accumulator.integer as Self
            }
        }
    )*};
}

forwarded_integers!(u8 as u8, u16 as u16, u32 as u32, u64 as u64);
forwarded_integers!(i8 as u8, i16 as u16, i32 as u32, i64 as u64);

impl Forwarded for bool {
    #[inline]
    fn keep(self, accumulator: &mut Accumulator) -> Self {
        accumulator.integer = self.into();
        self
    }

    #[inline]
    fn kept(accumulator: &Accumulator) -> Self {
        accumulator.integer != 0
    }
}

impl Forwarded for f32 {
    #[inline]
    fn keep(self, accumulator: &mut Accumulator) -> Self {
        accumulator.float = f64::from_bits(self.to_bits().into());
        self
    }

    #[inline]
    fn kept(accumulator: &Accumulator) -> Self {
        Self::from_bits(accumulator.float.to_bits() as u32)
    }
}

impl Forwarded for f64 {
    #[inline]
    fn keep(self, accumulator: &mut Accumulator) -> Self {
        accumulator.float = self;
        self
    }

    #[inline]
    fn kept(accumulator: &Accumulator) -> Self {
        accumulator.float
    }
}
