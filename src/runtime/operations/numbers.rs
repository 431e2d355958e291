//! Arithmetic that is defined for every input.

/// An integer type.
pub trait Integer: Copy {
    /// `self / divisor`
    #[must_use]
    fn quotient(self, divisor: Self) -> Self;

    /// `self % divisor`
    #[must_use]
    fn remainder(self, divisor: Self) -> Self;

    /// Reads the start of some bytes, the lowest first.
    fn read_from(bytes: &[u8]) -> Option<Self>;

    /// The reverse.
    fn write_to(self, bytes: &mut [u8]) -> Option<()>;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Integer for $integer {
            #[inline]
            fn quotient(self, divisor: Self) -> Self {
                if divisor == 0 { 0 } else { self.wrapping_div(divisor) }
            }

            #[inline]
            fn remainder(self, divisor: Self) -> Self {
                if divisor == 0 { self } else { self.wrapping_rem(divisor) }
            }

            #[inline]
            fn read_from(bytes: &[u8]) -> Option<Self> {
                Some(Self::from_le_bytes(*bytes.first_chunk()?))
            }

            #[inline]
            fn write_to(self, bytes: &mut [u8]) -> Option<()> {
                *bytes.first_chunk_mut()? = self.to_le_bytes();
                Some(())
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 i8 i16 i32 i64);

/// An index or a count, as the host counts. One that does not fit is larger than any list.
#[inline(always)]
pub(super) fn position(count: u64) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}
