//! The store's state in a snapshot. `runtime/snapshot/values.rs` writes the same bytes for a built machine.

use std::collections::BTreeMap;
use std::vec::Vec;

use vmgen_compiler::model::{HostType, Id, Storage, Type};

use super::{Datum, Key, Store, Types};
use crate::BadFile;
use crate::runtime::snapshot::{SnapshotReader, SnapshotWriter};

impl Store {
    pub(in crate::lib::engines) fn save_state(&self, writer: &mut SnapshotWriter) {
        let (types, world) = (&self.types, &self.world);
        for (id, variable) in types.machine.state.entries() {
            let (datum, ty) = (&world.state[id.index()], &variable.ty);
            match (&world.spans[id.index()], &variable.storage, ty) {
                (Some(span), ..) => {
                    types.save(&types.gather(&world.words[span.clone()], ty), ty, writer);
                }
                (_, Storage::Memory(..), _) => writer.memory(datum.bytes()),
                (_, _, Type::List(_)) => {
                    writer.put(&world.rooms[id.index()]);
                    types.save(datum, ty, writer);
                }
                _ => types.save(datum, ty, writer),
            }
        }
    }

    pub(in crate::lib::engines) fn restore_state(
        &mut self,
        reader: &mut SnapshotReader<'_>,
    ) -> Result<(), BadFile> {
        let (types, world) = (&self.types, &mut self.world);
        for (id, variable) in types.machine.state.entries() {
            let (datum, ty) = (&mut world.state[id.index()], &variable.ty);
            match (&world.spans[id.index()], &variable.storage, ty) {
                (Some(span), ..) => {
                    let words = &mut world.words[span.clone()];
                    types.scatter(&types.restore(ty, reader)?, ty, words);
                }
                (_, Storage::Memory(..), _) => *datum = Datum::Packed(reader.memory()?),
                (_, storage, Type::List(_)) => {
                    let room = match storage {
                        Storage::Bounded(limit) => reader.get::<u64>()?.min(*limit),
                        _ => reader.get()?,
                    };
                    *datum = types.restore_list(ty, room, reader)?;
                    world.rooms[id.index()] = room;
                }
                _ => *datum = types.restore(ty, reader)?,
            }
        }
        Ok(())
    }
}

impl Types {
    fn save(&self, datum: &Datum, ty: &Type, writer: &mut SnapshotWriter) {
        match (datum, ty) {
            (Datum::Host(_), Type::Host(id)) => self.save_host_value(datum, *id, writer),
            (Datum::Map(entries), Type::Map(key_type, value_type)) => {
                writer.count(entries.len());
                for (key, value) in entries {
                    match key {
                        Key::Integer(key) => self.save(&Datum::Integer(*key), key_type, writer),
                        Key::Text(key) => writer.block(key),
                    }
                    self.save(value, value_type, writer);
                }
            }
            (Datum::Packed(bytes), Type::List(item)) if is_saved_as_packed(item) => {
                writer.count(self.length(datum, ty));
                writer.bytes(bytes);
            }
            _ if ty.is_scalar() => writer.bytes(&datum.bits().to_le_bytes()[..self.width(ty)]),
            _ => {
                if let Type::List(_) = ty {
                    writer.count(self.length(datum, ty));
                }
                for (part, part_type) in self.parts(datum, ty) {
                    self.save(&part, part_type, writer);
                }
            }
        }
    }

    fn save_host_value(&self, datum: &Datum, id: Id<HostType>, writer: &mut SnapshotWriter) {
        let reads_as = |text: Option<&str>| {
            let value = self.host_value(id, text);
            value.is_ok_and(|value| self.equal(&value, datum, &Type::Host(id)))
        };
        writer.option((!reads_as(None)).then_some(datum), |writer, datum| {
            writer.host_value(&datum.show(), |text| reads_as(Some(text)));
        });
    }

    fn restore(&self, ty: &Type, reader: &mut SnapshotReader<'_>) -> Result<Datum, BadFile> {
        Ok(match ty {
            Type::Bool => Datum::Bool(reader.get()?),
            Type::Host(id) => {
                let value = self.host_value(*id, reader.option(SnapshotReader::text)?);
                value.map_err(|reason| reader.bad_host_value(&reason))?
            }
            Type::Map(key_type, value_type) => {
                let mut entries = BTreeMap::new();
                for _ in 0..reader.count()? {
                    let key = self.restore(key_type, reader)?.into_key();
                    entries.insert(key, self.restore(value_type, reader)?);
                }
                Datum::Map(entries)
            }
            Type::List(_) => self.restore_list(ty, 0, reader)?,
            Type::Array(..) | Type::Struct(_) => {
                let positions = 0..self.length(&Datum::Unit, ty);
                let parts = positions.map(|at| self.restore(self.part_type(ty, at), reader));
                self.compose(parts.collect::<Result<_, _>>()?, ty)
            }
            _ => Datum::unpack(reader.bytes(self.width(ty))?, ty),
        })
    }

    /// A list with at least this capacity, which the engines that push within a room rely on.
    fn restore_list(
        &self,
        ty: &Type,
        room: u64,
        reader: &mut SnapshotReader<'_>,
    ) -> Result<Datum, BadFile> {
        let (item, count) = (self.part_type(ty, 0), reader.count()?);
        let room = room.max(count as u64);
        if !self.machine.is_plain(item) {
            let mut parts = Vec::new();
            reader.reserve(&mut parts, room)?;
            for _ in 0..count {
                parts.push(self.restore(item, reader)?);
            }
            return Ok(Datum::Parts(parts));
        }
        let (mut bytes, stride) = (Vec::new(), self.stride(item));
        reader.reserve(&mut bytes, room.saturating_mul(stride as u64))?;
        if is_saved_as_packed(item) {
            bytes.extend_from_slice(reader.bytes(count * stride)?);
            return Ok(Datum::Packed(bytes));
        }
        for position in 0..count {
            let value = self.restore(item, reader)?;
            bytes.resize((position + 1) * stride, 0);
            value.pack(&mut bytes[position * stride..]);
        }
        Ok(Datum::Packed(bytes))
    }
}

/// Whether a packed list of these has the bytes that a snapshot has, and any bytes are valid.
fn is_saved_as_packed(item: &Type) -> bool {
    item.is_scalar() && *item != Type::Bool
}
