//! How a store is laid out, for native code.

use std::boxed::Box;
use std::mem::MaybeUninit;
use std::ptr;
use std::vec::Vec;

use vmgen_compiler::model::{Id, Storage, Type};
use vmgen_native::{Guest, Layout, Root, Scalar, Shape, Variable, View};

use super::{Datum, Key, Store, Types};

const WORD_BYTES: usize = size_of::<u64>();

impl Store {
    /// Its layout, which is opaque below `depth` lists and maps.
    pub(in crate::lib::engines) fn layout(&self, depth: u8) -> Layout {
        let (types, machine) = (&self.types, &self.types.machine);
        let state = machine.state.iter().zip(&self.world.spans);
        let state = state.map(|(variable, span)| Variable {
            offset: span.as_ref().map(|span| span.start * WORD_BYTES),
            shape: match span {
                Some(_) => types.plain_shape(&variable.ty, Packing::Words),
                None => types.datum_shape(&variable.ty, depth),
            },
            is_memory: matches!(variable.storage, Storage::Memory(..)),
        });
        let facts = machine.facts.iter().map(|fact| Variable {
            offset: None,
            shape: types.datum_shape(&fact.ty, depth),
            is_memory: false,
        });
        Layout {
            state: state.collect(),
            facts: facts.collect(),
        }
    }

    /// The distance between the items of a list of this type.
    fn list_stride(&self, ty: &Type) -> usize {
        ty.item().map_or(1, |item| self.types.stride(item))
    }
}

impl Guest for Store {
    fn base(&mut self) -> *mut u8 {
        self.world.words.as_mut_ptr().cast()
    }

    fn view(&mut self, root: Root, program: u32) -> View {
        let machine = &self.types.machine;
        let (ty, room) = match root {
            Root::State(at) => (&machine.state[Id::new(at)].ty, self.world.rooms[at]),
            Root::Fact(at) => (&machine.facts[Id::new(at)].ty, 0),
        };
        let stride = self.list_stride(ty);
        let datum = match root {
            Root::State(at) => &mut self.world.state[at],
            Root::Fact(at) => &mut self.world.programs[program as usize].facts[at],
        };
        let (address, length, allocated) = match (ty, datum) {
            (Type::List(_), Datum::Packed(bytes)) => (
                bytes.as_mut_ptr(),
                bytes.len() / stride,
                bytes.capacity() / stride,
            ),
            (Type::List(_), Datum::Parts(parts)) => (parts.as_mut_ptr().cast(), parts.len(), 0),
            (_, datum) => {
                let length = self.types.length(datum, ty);
                (ptr::from_mut(datum).cast(), length, 0)
            }
        };
        View {
            address,
            length: length as u64,
            capacity: room.min(allocated as u64).max(length as u64),
        }
    }

    unsafe fn set_length(&mut self, variable: usize, length: u64) {
        let ty = &self.types.machine.state[Id::new(variable)].ty;
        let (stride, item) = (self.list_stride(ty), self.types.part_type(ty, 0));
        let Datum::Packed(bytes) = &mut self.world.state[variable] else {
            return;
        };
        let end = length as usize * stride;
        let added = end.saturating_sub(bytes.len());
        if !item.is_scalar() {
            for new in bytes.spare_capacity_mut()[..added].chunks_mut(stride) {
                self.types.clear_padding(new, item);
            }
        }
        // SAFETY: The caller promises the scalars of that many items, and the rest is now zero.
        unsafe { bytes.set_len(end) }
    }
}

/// How the scalars of a plain value follow each other.
#[derive(Clone, Copy)]
enum Packing {
    /// Each begins a word.
    Words,
    /// End to end.
    Bytes,
}

impl Types {
    /// Writes zeros to the bytes of a packed value that are no part of a scalar.
    fn clear_padding(&self, bytes: &mut [MaybeUninit<u8>], ty: &Type) {
        if ty.is_scalar() {
            return;
        }
        let mut end = 0;
        for position in 0..self.length(&Datum::Unit, ty) {
            let span = self.span(ty, position);
            end = span.end;
            self.clear_padding(&mut bytes[span], self.part_type(ty, position));
        }
        bytes[end..].fill(MaybeUninit::new(0));
    }

    fn plain_shape(&self, ty: &Type, packing: Packing) -> Shape {
        let size = |ty| match packing {
            Packing::Words => self.words_in(ty) * WORD_BYTES,
            Packing::Bytes => self.width(ty),
        };
        match ty {
            Type::Array(item, length) => Shape::Array {
                length: *length,
                stride: size(item),
                item: Box::new(self.plain_shape(item, packing)),
            },
            Type::Struct(id) => {
                let (mut fields, mut offset) = (Vec::new(), 0);
                for field in &self.machine.structs[*id].fields {
                    fields.push((offset, self.plain_shape(&field.ty, packing)));
                    offset += size(&field.ty);
                }
                Shape::Struct(fields)
            }
            _ if ty.is_scalar() => Shape::Scalar(Scalar::of(ty)),
            _ => Shape::Opaque,
        }
    }

    /// The shape of a [`Datum`] of a type.
    fn datum_shape(&self, ty: &Type, depth: u8) -> Shape {
        let inner = |ty| Box::new(self.datum_shape(ty, depth - 1));
        let indirect = |shape| Shape::Indirect(contents, Box::new(shape));
        match ty {
            // A store would have to set all the upper bits of the `i128` that holds it.
            Type::Integer(integer) if integer.signed => Shape::Opaque,
            _ if self.machine.is_plain(ty) => indirect(self.plain_shape(ty, Packing::Bytes)),
            _ if depth == 0 => Shape::Opaque,
            Type::List(item) if self.machine.is_plain(item) => match self.width(item) {
                0 => Shape::Opaque,
                stride => Shape::List {
                    items: contents,
                    length: item_count,
                    stride,
                    item: Box::new(self.plain_shape(item, Packing::Bytes)),
                },
            },
            Type::List(item) => Shape::List {
                items: contents,
                length: item_count,
                stride: size_of::<Datum>(),
                item: inner(item),
            },
            Type::Map(key, value) => Shape::Map {
                entry: match **key {
                    Type::Integer(key) if key.signed => entry::<true>,
                    _ => entry::<false>,
                },
                length: item_count,
                value: inner(value),
            },
            Type::Array(item, length) => indirect(Shape::Array {
                length: *length,
                stride: size_of::<Datum>(),
                item: Box::new(self.datum_shape(item, depth)),
            }),
            Type::Struct(id) => {
                let fields = self.machine.structs[*id].fields.iter();
                let shapes = fields.map(|field| self.datum_shape(&field.ty, depth));
                indirect(Shape::Struct(
                    (0..).step_by(size_of::<Datum>()).zip(shapes).collect(),
                ))
            }
            _ => Shape::Opaque,
        }
    }
}

/// The datum that an accessor is given.
///
/// # Safety
///
/// The address must be null, or that of a datum which nothing else is using.
unsafe fn datum_at<'a>(address: *mut u8) -> Option<&'a mut Datum> {
    // SAFETY: The caller promises this.
    unsafe { address.cast::<Datum>().as_mut() }
}

unsafe extern "C" fn contents(datum: *mut u8, _: u64) -> usize {
    // SAFETY: An accessor is only given a value of the shape that it is a part of.
    match unsafe { datum_at(datum) } {
        Some(Datum::Bool(value)) => ptr::from_mut(value).expose_provenance(),
        Some(Datum::Integer(value)) => ptr::from_mut(value).expose_provenance(),
        Some(Datum::Single(value)) => ptr::from_mut(value).expose_provenance(),
        Some(Datum::Double(value)) => ptr::from_mut(value).expose_provenance(),
        Some(Datum::Packed(bytes)) => bytes.as_mut_ptr().expose_provenance(),
        Some(Datum::Parts(parts)) => parts.as_mut_ptr().expose_provenance(),
        _ => 0,
    }
}

unsafe extern "C" fn item_count(datum: *mut u8, stride: u64) -> usize {
    // SAFETY: As for `contents`.
    match unsafe { datum_at(datum) } {
        Some(Datum::Packed(bytes)) => bytes.len().checked_div(stride as usize).unwrap_or(0),
        Some(Datum::Parts(parts)) => parts.len(),
        Some(Datum::Map(entries)) => entries.len(),
        _ => 0,
    }
}

unsafe extern "C" fn entry<const IS_SIGNED: bool>(map: *mut u8, bits: u64) -> usize {
    let key = if IS_SIGNED {
        (bits as i64).into()
    } else {
        bits.into()
    };
    // SAFETY: As for `contents`.
    let Some(Datum::Map(entries)) = (unsafe { datum_at(map) }) else {
        return 0;
    };
    let value = entries.get_mut(&Key::Integer(key));
    value.map_or(0, |value| ptr::from_mut(value).expose_provenance())
}
