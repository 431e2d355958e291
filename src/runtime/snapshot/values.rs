//! The state of a built machine. `engines/store/saving.rs` writes the same bytes for any other.

use alloc::vec::Vec;

use super::{SnapshotReader, SnapshotWriter};
use crate::runtime::map::MapKey;
use crate::runtime::operations::Data;
use crate::{BadFile, Code, HostValue, Map};

/// A type that the state may hold.
pub trait Saved: Data {
    /// Writes it.
    fn save(&self, writer: &mut SnapshotWriter);

    /// Reads it in place of a zero. An array may be too large to be moved about on the stack.
    fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile>;
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Saved for $number {
            #[inline]
            fn save(&self, writer: &mut SnapshotWriter) {
                writer.bytes(&self.to_le_bytes());
            }

            #[inline]
            fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
                let mut bytes = [0; size_of::<Self>()];
                bytes.copy_from_slice(reader.bytes(size_of::<Self>())?);
                *self = Self::from_le_bytes(bytes);
                Ok(())
            }
        }
    )*};
}

numbers!(u8 u16 u32 u64 i8 i16 i32 i64 f32 f64);

impl Saved for bool {
    fn save(&self, writer: &mut SnapshotWriter) {
        writer.put(&u8::from(*self));
    }

    fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        let byte: u8 = reader.get()?;
        if byte > 1 {
            return Err(reader.damage("a flag is neither 0 nor 1"));
        }
        *self = byte == 1;
        Ok(())
    }
}

impl Saved for Code {
    fn save(&self, writer: &mut SnapshotWriter) {
        writer.put(&self.0);
    }

    fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        self.0.restore(reader)
    }
}

impl<T: HostValue> Saved for T {
    fn save(&self, writer: &mut SnapshotWriter) {
        // A zero need not have a text that parses.
        writer.option((*self != T::default()).then_some(self), |writer, value| {
            writer.host_value(value, |text| T::parse(text).as_ref() == Ok(value));
        });
    }

    fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        if let Some(text) = reader.option(SnapshotReader::text)? {
            *self = T::parse(text).map_err(|reason| reader.bad_host_value(&reason))?;
        }
        Ok(())
    }
}

impl<T: Saved, const N: usize> Saved for [T; N] {
    fn save(&self, writer: &mut SnapshotWriter) {
        self.iter().for_each(|item| item.save(writer));
    }

    fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        self.iter_mut().try_for_each(|item| item.restore(reader))
    }
}

impl<T: Saved> Saved for Vec<T> {
    fn save(&self, writer: &mut SnapshotWriter) {
        writer.list(self, SnapshotWriter::put);
    }

    fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        let count = reader.count()?;
        reader.reserve(self, count as u64)?;
        for position in 0..count {
            self.push(T::zero());
            self[position].restore(reader)?;
        }
        Ok(())
    }
}

impl<K: Saved + MapKey, V: Saved> Saved for Map<K, V> {
    fn save(&self, writer: &mut SnapshotWriter) {
        writer.count(self.len());
        for (key, value) in self.iter() {
            key.save(writer);
            value.save(writer);
        }
    }

    fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        for _ in 0..reader.count()? {
            self.insert(reader.get()?, reader.get()?);
        }
        Ok(())
    }
}

/// Writes a list that is a row of the State table, with the room that it counts for.
pub fn save_root<T: Saved>(list: &Vec<T>, writer: &mut SnapshotWriter) {
    writer.count(list.capacity());
    list.save(writer);
}

/// Reads such a list, which may have at most `limit` items, in place of an empty one.
pub fn restore_root<T: Saved>(
    list: &mut Vec<T>,
    limit: u64,
    reader: &mut SnapshotReader<'_>,
) -> Result<(), BadFile> {
    let room = reader.get::<u64>()?.min(limit);
    reader.reserve(list, room)?;
    list.restore(reader)
}
