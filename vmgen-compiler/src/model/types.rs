//! The types of the semantics language.

use std::fmt;

use super::{HostType, Id, Machine};

/// An integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct IntegerType {
    /// Whether it has negative values.
    pub signed: bool,
    /// Its width: 8, 16, 32 or 64.
    pub bits: u8,
}

impl IntegerType {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let (sign, bits) = name.split_at_checked(1)?;
        let is_integer = matches!(sign, "i" | "u") && matches!(bits, "8" | "16" | "32" | "64");
        is_integer.then_some(IntegerType {
            signed: sign == "i",
            bits: bits.parse().ok()?,
        })
    }

    /// Its lowest value.
    pub fn min(self) -> i128 {
        if self.signed { -self.max() - 1 } else { 0 }
    }

    /// Its highest value.
    pub fn max(self) -> i128 {
        (1 << (self.bits - u8::from(self.signed))) - 1
    }
}

impl fmt::Display for IntegerType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.signed { 'i' } else { 'u' };
        write!(formatter, "{sign}{}", self.bits)
    }
}

/// A floating-point type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum FloatType {
    /// `f32`
    Single,
    /// `f64`
    Double,
}

impl FloatType {
    /// The unsigned type of the same width.
    pub fn bits_type(self) -> Type {
        match self {
            Self::Single => Type::U32,
            Self::Double => Type::U64,
        }
    }
}

/// The type of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum Type {
    /// That of a statement.
    Unit,
    /// That of something that never finishes, such as `goto`.
    Never,
    /// `bool`
    Bool,
    /// An integer.
    Integer(IntegerType),
    /// A float.
    Float(FloatType),
    /// A place in the code that can be jumped to.
    Address,
    /// A loaded program.
    Code,
    /// A fixed number of values.
    Array(Box<Type>, usize),
    /// A growable list. Text is a list of `u8`.
    List(Box<Type>),
    /// A map from keys to values.
    Map(Box<Type>, Box<Type>),
    /// A struct that the spec declares.
    Struct(Id<Struct>),
    /// A type of the host's.
    Host(Id<HostType>),
}

/// A struct that the spec declares.
#[derive(Clone, Debug)]
pub struct Struct {
    /// Its name.
    pub name: String,
    /// Its doc comment.
    pub documentation: String,
    /// Its fields, in order.
    pub fields: Vec<Field>,
    /// How many bytes one counts for against the memory limit.
    pub bytes: u64,
    /// Whether it holds no list, map or host value.
    pub is_plain: bool,
    /// Whether it may hold a host value.
    pub holds_host_values: bool,
}

/// A named and typed part of a struct or a signature.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its doc comment.
    pub documentation: String,
    /// Its type.
    pub ty: Type,
}

impl Type {
    /// `u8`
    pub const U8: Type = Type::integer(false, 8);
    /// `u32`
    pub const U32: Type = Type::integer(false, 32);
    /// `u64`
    pub const U64: Type = Type::integer(false, 64);
    /// `i32`
    pub const I32: Type = Type::integer(true, 32);
    /// `i64`
    pub const I64: Type = Type::integer(true, 64);
    /// `f64`
    pub const F64: Type = Type::Float(FloatType::Double);

    pub(crate) const fn integer(signed: bool, bits: u8) -> Type {
        Type::Integer(IntegerType { signed, bits })
    }

    /// `text`
    pub fn text() -> Type {
        Type::List(Box::new(Type::U8))
    }

    pub(crate) fn scalar_named(name: &str) -> Option<Type> {
        match name {
            "bool" => Some(Type::Bool),
            "address" => Some(Type::Address),
            "f32" => Some(Type::Float(FloatType::Single)),
            "f64" => Some(Type::F64),
            _ => IntegerType::from_name(name).map(Type::Integer),
        }
    }

    /// Whether it is `text`.
    pub fn is_text(&self) -> bool {
        matches!(self, Type::List(item) if **item == Type::U8)
    }

    pub(crate) fn is_integer(&self) -> bool {
        matches!(self, Type::Integer(_))
    }

    pub(crate) fn is_number(&self) -> bool {
        matches!(self, Type::Integer(_) | Type::Float(_))
    }

    /// Whether each of its values is a `u32`.
    pub(crate) fn fits_address(&self) -> bool {
        let is_narrow = |integer: &IntegerType| !integer.signed && integer.bits <= 32;
        *self == Type::Address || matches!(self, Type::Integer(integer) if is_narrow(integer))
    }

    /// Whether a value fits in a machine register.
    pub fn is_scalar(&self) -> bool {
        self.is_number() || matches!(self, Type::Bool | Type::Address | Type::Code)
    }

    /// Whether `write` and error messages can show a value.
    pub(crate) fn is_printable(&self) -> bool {
        *self != Type::Code && (self.is_scalar() || self.is_text() || matches!(self, Type::Host(_)))
    }

    /// The type of an array's or a list's items, or of a map's values.
    pub fn item(&self) -> Option<&Type> {
        match self {
            Type::Array(item, _) | Type::List(item) | Type::Map(_, item) => Some(item),
            _ => None,
        }
    }
}

impl Machine {
    /// Whether a value of the type holds no list, map or host value.
    pub fn is_plain(&self, ty: &Type) -> bool {
        match ty {
            Type::List(_) | Type::Map(..) | Type::Host(_) => false,
            Type::Array(item, _) => self.is_plain(item),
            Type::Struct(id) => self.structs[*id].is_plain,
            _ => true,
        }
    }

    /// Whether a value of the type can hold a list or a map.
    pub fn has_heap(&self, ty: &Type) -> bool {
        match ty {
            Type::List(_) | Type::Map(..) => true,
            Type::Array(item, _) => self.has_heap(item),
            Type::Struct(id) if !self.structs[*id].is_plain => {
                let mut fields = self.structs[*id].fields.iter();
                fields.any(|field| self.has_heap(&field.ty))
            }
            _ => false,
        }
    }

    /// Whether a value of the type is, or may hold, a value of a host type.
    pub fn holds_host_values(&self, ty: &Type) -> bool {
        match ty {
            Type::Host(_) => true,
            Type::Struct(id) => self.structs[*id].holds_host_values,
            _ => ty.item().is_some_and(|item| self.holds_host_values(item)),
        }
    }

    /// How many bytes a value counts for against the memory limit, apart from what it points to.
    pub fn bytes_of(&self, ty: &Type) -> u64 {
        match ty {
            Type::Unit | Type::Never => 0,
            Type::Bool => 1,
            Type::Integer(integer) => u64::from(integer.bits / 8),
            Type::Float(float) => self.bytes_of(&float.bits_type()),
            Type::Address | Type::Code => 4,
            Type::Array(item, length) => self.bytes_of(item).saturating_mul(*length as u64),
            Type::List(_) | Type::Map(..) | Type::Host(_) => 24,
            Type::Struct(id) => self.structs[*id].bytes,
        }
    }

    /// The type as a spec writes it.
    pub fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Unit | Type::Never => "nothing".into(),
            Type::Bool => "bool".into(),
            Type::Integer(integer) => integer.to_string(),
            Type::Float(FloatType::Single) => "f32".into(),
            Type::Float(FloatType::Double) => "f64".into(),
            Type::Address => "address".into(),
            Type::Code => "code".into(),
            Type::Array(item, length) => format!("[{}; {length}]", self.type_name(item)),
            Type::List(_) if ty.is_text() => "text".into(),
            Type::List(item) => format!("list<{}>", self.type_name(item)),
            Type::Map(key, value) => {
                format!("map<{}, {}>", self.type_name(key), self.type_name(value))
            }
            Type::Struct(id) => self.structs[*id].name.clone(),
            Type::Host(id) => self.host_types[*id].name.clone(),
        }
    }
}
