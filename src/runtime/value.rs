//! Values of the semantics language, for code that learns their types only when it runs.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug, Display};

use crate::HostValue;
use crate::Program;

/// A value of any type.
#[derive(Clone, Debug)]
pub enum Value {
    /// What a function without a result gives.
    Unit,
    /// A `bool`.
    Bool(bool),
    /// An integer, an `address`, or the index of a `code`.
    Integer(i128),
    /// An `f32`.
    Single(f32),
    /// An `f64`.
    Double(f64),
    /// An array or a list of `u8`, or a memory from address 0.
    Bytes(Vec<u8>),
    /// Any other array or list.
    List(Vec<Value>),
    /// A map's entries, in the order of their keys.
    Map(Vec<(Value, Value)>),
    /// A struct's fields, or the parts of a machine's state.
    Struct(Vec<Value>),
    /// A value of a host type.
    Host(AnyHostValue),
    /// What a host function gives as `code`, before it is loaded.
    Program(Program),
}

/// Whether two values are the same, where every NaN is the same and 0.0 is not -0.0.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        let same = |a: f64, b: f64| a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan());
        match (self, other) {
            (Self::Unit, Self::Unit) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Single(a), Self::Single(b)) => same(f64::from(*a), f64::from(*b)),
            (Self::Double(a), Self::Double(b)) => same(*a, *b),
            (Self::Bytes(a), Self::Bytes(b)) => a == b,
            (Self::List(a), Self::List(b)) | (Self::Struct(a), Self::Struct(b)) => a == b,
            (Self::Map(a), Self::Map(b)) => a == b,
            (Self::Host(a), Self::Host(b)) => a == b,
            (Self::Program(a), Self::Program(b)) => a.image() == b.image(),
            _ => false,
        }
    }
}

/// A [`HostValue`] of any type.
#[derive(Clone, Debug)]
pub struct AnyHostValue(Rc<dyn Erased>);

trait Erased: Any + Debug + Display {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: HostValue> Erased for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl AnyHostValue {
    /// Hides a value's type.
    pub fn new(value: impl HostValue) -> Self {
        Self(Rc::from(Box::new(value) as Box<dyn Erased>))
    }

    /// The value, if it is a `T`.
    pub fn get<T: HostValue>(&self) -> Option<&T> {
        (&*self.0 as &dyn Any).downcast_ref()
    }
}

impl PartialEq for AnyHostValue {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(&*other.0 as &dyn Any)
    }
}

impl Display for AnyHostValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.0, formatter)
    }
}

/// Which of the host's functions is called with such values.
#[derive(Clone, Copy, Debug)]
pub enum HostCall<'a> {
    /// The `extern fn` with this name.
    Function(&'a str),
    /// A function of an `extern table`. The call checks and converts its arguments.
    Table {
        /// The name of the table.
        table: &'a str,
        /// The name of the function.
        function: &'a str,
    },
}
