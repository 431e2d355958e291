//! What all the types of the semantics language have in common.

use alloc::vec::Vec;

use super::copies::{footprint_of, list_footprint};
use crate::HostValue;
use crate::runtime::control::{Code, Control, Exit, Home, MAP_ENTRY_BYTES};
use crate::runtime::map::{Map, MapKey};
use crate::runtime::value::{AnyHostValue, Value};

/// What a list, a map or a host value counts for, apart from its items.
const HANDLE_BYTES: u64 = 24;

/// The Rust type of a value.
pub trait Data: Clone {
    /// How many bytes one counts for, apart from what it points to.
    const BYTES: u64;
    /// Whether one can hold a list or a map.
    const HAS_HEAP: bool = false;

    /// The value that every variable starts with.
    fn zero() -> Self;

    /// How many bytes the lists and maps in it count for.
    #[inline]
    fn heap_bytes(&self) -> u64 {
        0
    }

    /// About how many bytes the host must allocate to copy it.
    #[inline]
    fn footprint(&self) -> u64 {
        0
    }

    /// A copy that knows its type.
    fn to_value(&self) -> Value;

    /// The reverse.
    fn from_value(value: Value) -> Option<Self>;

    /// The value of an array or a list of these.
    fn items_to_value(items: &[Self]) -> Value {
        Value::List(items.iter().map(Self::to_value).collect())
    }

    /// The reverse, with no room to spare.
    fn items_from_value(value: Value) -> Option<Vec<Self>> {
        let Value::List(values) = value else {
            return None;
        };
        let mut items = Vec::with_capacity(values.len());
        for value in values {
            items.push(Self::from_value(value)?);
        }
        Some(items)
    }
}

/// What the lists and maps in some items count for.
#[inline]
pub(super) fn heap_of<T: Data>(items: &[T]) -> u64 {
    if !T::HAS_HEAP {
        return 0;
    }
    items.iter().map(T::heap_bytes).sum()
}

/// What a list that is a part of the state counts for, once any room beyond its limit is gone.
pub fn measure_root<T: Data>(list: &mut Vec<T>, limit: u64) -> u64 {
    list.shrink_to(limit.try_into().unwrap_or(usize::MAX));
    (list.capacity() as u64).saturating_mul(T::BYTES) + heap_of(list)
}

/// `place = value`, for a value that may hold lists or maps.
#[inline]
pub fn replace<T: Data>(
    value: T,
    place: &mut T,
    home: Home<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    control.exchange(place.heap_bytes(), value.heap_bytes(), home)?;
    *place = value;
    Ok(())
}

/// The fields of a struct's value, if it has that many.
pub fn fields_of(value: Value, count: usize) -> Option<impl Iterator<Item = Value>> {
    match value {
        Value::Struct(fields) if fields.len() == count => Some(fields.into_iter()),
        _ => None,
    }
}

macro_rules! scalar {
    ($type:ty, $variant:ident $(, $extra:item)*) => {
        impl Data for $type {
            const BYTES: u64 = size_of::<Self>() as u64;

            #[inline]
            fn zero() -> Self {
                Self::default()
            }

            fn to_value(&self) -> Value {
                Value::$variant((*self).into())
            }

            fn from_value(value: Value) -> Option<Self> {
                match value {
                    Value::$variant(inner) => inner.try_into().ok(),
                    _ => None,
                }
            }

            $($extra)*
        }
    };
}

scalar!(bool, Bool);
scalar!(f32, Single);
scalar!(f64, Double);
scalar!(i8, Integer);
scalar!(i16, Integer);
scalar!(i32, Integer);
scalar!(i64, Integer);
scalar!(u16, Integer);
scalar!(u32, Integer);
scalar!(u64, Integer);
scalar!(
    u8,
    Integer,
    fn items_to_value(items: &[u8]) -> Value {
        Value::Bytes(items.into())
    },
    fn items_from_value(value: Value) -> Option<Vec<u8>> {
        let Value::Bytes(mut bytes) = value else {
            return None;
        };
        bytes.shrink_to_fit();
        Some(bytes)
    }
);

impl Data for Code {
    const BYTES: u64 = u32::BYTES;

    #[inline]
    fn zero() -> Self {
        Self::FIRST
    }

    fn to_value(&self) -> Value {
        self.0.to_value()
    }

    fn from_value(value: Value) -> Option<Self> {
        u32::from_value(value).map(Self)
    }
}

impl<T: HostValue> Data for T {
    const BYTES: u64 = HANDLE_BYTES;

    #[inline]
    fn zero() -> Self {
        Self::default()
    }

    fn to_value(&self) -> Value {
        Value::Host(AnyHostValue::new(self.clone()))
    }

    fn from_value(value: Value) -> Option<Self> {
        match value {
            Value::Host(inner) => inner.get().cloned(),
            _ => None,
        }
    }
}

impl<T: Data, const N: usize> Data for [T; N] {
    const BYTES: u64 = T::BYTES * N as u64;
    const HAS_HEAP: bool = T::HAS_HEAP;

    #[inline]
    fn zero() -> Self {
        core::array::from_fn(|_| T::zero())
    }

    #[inline]
    fn heap_bytes(&self) -> u64 {
        heap_of(self)
    }

    #[inline]
    fn footprint(&self) -> u64 {
        footprint_of(self)
    }

    fn to_value(&self) -> Value {
        T::items_to_value(self)
    }

    fn from_value(value: Value) -> Option<Self> {
        T::items_from_value(value)?.try_into().ok()
    }
}

impl<T: Data> Data for Vec<T> {
    const BYTES: u64 = HANDLE_BYTES;
    const HAS_HEAP: bool = true;

    #[inline]
    fn zero() -> Self {
        Self::new()
    }

    #[inline]
    fn heap_bytes(&self) -> u64 {
        self.len() as u64 * T::BYTES + heap_of(self)
    }

    #[inline]
    fn footprint(&self) -> u64 {
        list_footprint(self)
    }

    fn to_value(&self) -> Value {
        T::items_to_value(self)
    }

    fn from_value(value: Value) -> Option<Self> {
        T::items_from_value(value)
    }
}

/// What an entry of a map counts for.
pub(super) fn entry_bytes<K: Data, V: Data>(key: &K, value: &V) -> u64 {
    MAP_ENTRY_BYTES + K::BYTES + V::BYTES + key.heap_bytes() + value.heap_bytes()
}

impl<K: Data + MapKey, V: Data> Data for Map<K, V> {
    const BYTES: u64 = HANDLE_BYTES;
    const HAS_HEAP: bool = true;

    #[inline]
    fn zero() -> Self {
        Self::default()
    }

    fn heap_bytes(&self) -> u64 {
        self.unordered()
            .map(|(key, value)| entry_bytes(key, value))
            .sum()
    }

    fn footprint(&self) -> u64 {
        let entry = |(key, value): (&K, &V)| key.footprint() + value.footprint();
        self.own_footprint() + self.unordered().map(entry).sum::<u64>()
    }

    fn to_value(&self) -> Value {
        let entry = |(key, value): (&K, &V)| (key.to_value(), value.to_value());
        Value::Map(self.iter().map(entry).collect())
    }

    fn from_value(value: Value) -> Option<Self> {
        let Value::Map(entries) = value else {
            return None;
        };
        let entry = |(key, value)| K::from_value(key).zip(V::from_value(value));
        entries.into_iter().map(entry).collect()
    }
}
