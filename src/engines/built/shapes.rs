//! How the Rust types of a generated state are laid out, for native code.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ptr;

use vmgen_native::{FloatType, IntegerType, Scalar, Shape, View};

use crate::runtime::map::{Map, MapKey};
use crate::{Code, HostValue};

/// A type that can be a part of the state.
///
/// # Safety
///
/// Its shape and its view must be true, and any bits that suit the shape must be a valid value.
pub unsafe trait Shaped {
    /// Its shape, which is opaque below `depth` lists and maps.
    fn shape(depth: u8) -> Shape
    where
        Self: Sized;

    /// Where it is, or for a list where its items are.
    #[inline]
    fn view(&mut self) -> View {
        View {
            address: ptr::from_mut(self).cast(),
            length: 0,
            capacity: 0,
        }
    }

    /// Sets a list's length.
    ///
    /// # Safety
    ///
    /// As for [`Vec::set_len`].
    unsafe fn set_length(&mut self, _length: usize) {}

    /// A struct's field.
    fn field(&mut self, _position: usize) -> Option<&mut dyn Shaped> {
        None
    }
}

/// The offset and the shape of a field, for the `shaped!` macro.
pub fn field_shape<S, F: Shaped>(offset: usize, _: fn(&S) -> &F, depth: u8) -> (usize, Shape) {
    (offset, F::shape(depth))
}

macro_rules! scalars {
    ($($ty:ty => $scalar:expr,)*) => {$(
        // SAFETY: The type is such a scalar, and native code gives a `bool` no bit but the lowest.
        unsafe impl Shaped for $ty {
            fn shape(_: u8) -> Shape {
                Shape::Scalar($scalar)
            }
        }
    )*};
}

fn integer(signed: bool, bits: u8) -> Scalar {
    Scalar::Integer(IntegerType { signed, bits })
}

scalars! {
    bool => integer(false, 1),
    u8 => integer(false, 8),
    u16 => integer(false, 16),
    u32 => integer(false, 32),
    u64 => integer(false, 64),
    i8 => integer(true, 8),
    i16 => integer(true, 16),
    i32 => integer(true, 32),
    i64 => integer(true, 64),
    f32 => Scalar::Float(FloatType::Single),
    f64 => Scalar::Float(FloatType::Double),
    Code => integer(false, 32),
}

// SAFETY: Native code does not touch what is opaque.
unsafe impl<T: HostValue> Shaped for T {
    fn shape(_: u8) -> Shape {
        Shape::Opaque
    }
}

// SAFETY: The items of an array lie end to end.
unsafe impl<T: Shaped, const N: usize> Shaped for [T; N] {
    fn shape(depth: u8) -> Shape {
        Shape::Array {
            length: N,
            stride: size_of::<T>(),
            item: Box::new(T::shape(depth)),
        }
    }
}

/// Does something with the value that an accessor is given.
///
/// # Safety
///
/// The address must be null, or that of a `T` which nothing else is using.
unsafe fn with<T>(address: *mut u8, action: impl FnOnce(&mut T) -> usize) -> usize {
    // SAFETY: The caller promises this.
    unsafe { address.cast::<T>().as_mut() }.map_or(0, action)
}

// SAFETY: The accessors and the view ask the `Vec` itself.
unsafe impl<T: Shaped> Shaped for Vec<T> {
    fn shape(depth: u8) -> Shape {
        unsafe extern "C" fn items<T>(list: *mut u8, _: u64) -> usize {
            // SAFETY: An accessor is only given a value of the shape that it is a part of.
            unsafe {
                with(list, |list: &mut Vec<T>| {
                    list.as_mut_ptr().expose_provenance()
                })
            }
        }
        unsafe extern "C" fn length<T>(list: *mut u8, _: u64) -> usize {
            // SAFETY: As above.
            unsafe { with(list, |list: &mut Vec<T>| list.len()) }
        }
        // The length of a list of empty items could exceed any that native code expects.
        if depth == 0 || size_of::<T>() == 0 {
            return Shape::Opaque;
        }
        Shape::List {
            items: items::<T>,
            length: length::<T>,
            stride: size_of::<T>(),
            item: Box::new(T::shape(depth - 1)),
        }
    }

    #[inline]
    fn view(&mut self) -> View {
        View {
            address: self.as_mut_ptr().cast(),
            length: self.len() as u64,
            capacity: self.capacity() as u64,
        }
    }

    #[inline]
    unsafe fn set_length(&mut self, length: usize) {
        // SAFETY: The caller promises what this needs.
        unsafe { self.set_len(length) }
    }
}

// SAFETY: The accessors ask the map itself.
unsafe impl<K: MapKey, V: Shaped> Shaped for Map<K, V> {
    fn shape(depth: u8) -> Shape {
        unsafe extern "C" fn entry<K: MapKey, V>(map: *mut u8, key: u64) -> usize {
            let find = |map: &mut Map<K, V>| {
                let value = K::from_bits(key).and_then(|key| map.get_mut(&key));
                value.map_or(0, |value| ptr::from_mut(value).expose_provenance())
            };
            // SAFETY: An accessor is only given a value of the shape that it is a part of.
            unsafe { with(map, find) }
        }
        unsafe extern "C" fn length<K: MapKey, V>(map: *mut u8, _: u64) -> usize {
            // SAFETY: As above.
            unsafe { with(map, |map: &mut Map<K, V>| map.len()) }
        }
        if depth == 0 {
            return Shape::Opaque;
        }
        Shape::Map {
            entry: entry::<K, V>,
            length: length::<K, V>,
            value: Box::new(V::shape(depth - 1)),
        }
    }

    fn view(&mut self) -> View {
        View {
            length: self.len() as u64,
            address: ptr::from_mut(self).cast(),
            capacity: 0,
        }
    }
}
