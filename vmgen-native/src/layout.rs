//! Where a machine's state lies in the host's memory.
//!
//! Nothing is assumed about the inside of a `Vec` or a map. Their owner lends out addresses and
//! lengths, which hold until native code returns.

use vmgen_compiler::lowered::arithmetic::Scalar;

/// A function of the host's that takes the address of a value and a key, and gives an address or a
/// count. It gives 0 if the address is null.
pub type Accessor = unsafe extern "C" fn(*mut u8, u64) -> usize;

/// How a value is laid out. Offsets and strides are in bytes.
#[derive(Clone, Debug)]
pub enum Shape {
    /// A scalar, lowest byte first.
    Scalar(Scalar),
    /// The offset and the shape of each field.
    Struct(Vec<(usize, Shape)>),
    /// Items at equal distances.
    Array {
        /// How many.
        length: usize,
        /// The distance.
        stride: usize,
        /// The shape of each.
        item: Box<Shape>,
    },
    /// A list, whose items lie elsewhere.
    List {
        /// Gives the address of the first.
        items: Accessor,
        /// Gives how many there are. Its key is the stride.
        length: Accessor,
        /// The distance between them.
        stride: usize,
        /// The shape of each.
        item: Box<Shape>,
    },
    /// A map with integer keys.
    Map {
        /// Gives the address of a key's value, or 0. A signed key comes sign-extended.
        entry: Accessor,
        /// Gives the number of entries.
        length: Accessor,
        /// The shape of a value.
        value: Box<Shape>,
    },
    /// A value that lies at the address which the accessor gives.
    Indirect(Accessor, Box<Shape>),
    /// Something that native code leaves alone.
    Opaque,
}

/// A variable of the state, or a fact of the running program.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its offset from [`Guest::base`]. Without one, and for any list, it is found by its [`View`].
    pub offset: Option<usize>,
    /// Its shape.
    pub shape: Shape,
    /// Whether it is a list that the guest cannot resize, so that code may assume its length.
    pub is_memory: bool,
}

/// The variables that instructions name.
#[derive(Clone, Debug)]
pub struct Layout {
    /// Those of the State table.
    pub state: Vec<Variable>,
    /// Those of the Facts table.
    pub facts: Vec<Variable>,
}

/// The position of a [`Variable`] in a [`Layout`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    /// In the state.
    State(usize),
    /// Among the facts.
    Fact(usize),
}

/// Where a [`Variable`] is now.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The address of a list's first item, or of any other variable itself.
    pub address: *mut u8,
    /// How many items a list or a map has.
    pub length: u64,
    /// How many it may have before it must grow.
    pub capacity: u64,
}

/// The owner of the state that a [`Layout`] describes.
pub trait Guest {
    /// The address that the offsets of variables count from.
    fn base(&mut self) -> *mut u8;

    /// Where a variable is, for the program with this number.
    fn view(&mut self, root: Root, program: u32) -> View;

    /// Sets the length of a list in the state.
    ///
    /// # Safety
    ///
    /// The length must be within the capacity, and each scalar of the items below it must be
    /// initialized.
    #[allow(unsafe_code)]
    unsafe fn set_length(&mut self, variable: usize, length: u64);
}

impl Shape {
    /// Whether it consists of scalars alone.
    pub(crate) fn is_plain(&self) -> bool {
        match self {
            Self::Scalar(_) => true,
            Self::Struct(fields) => fields.iter().all(|(_, field)| field.is_plain()),
            Self::Array { item, .. } => item.is_plain(),
            _ => false,
        }
    }

    /// The offset and the shape of a struct's field or an array's item.
    pub(crate) fn part(&self, position: usize) -> Option<(usize, &Shape)> {
        match self {
            Self::Struct(fields) => fields.get(position).map(|(offset, field)| (*offset, field)),
            Self::Array {
                length,
                stride,
                item,
            } if position < *length => Some((position * stride, item)),
            _ => None,
        }
    }
}

impl Layout {
    pub(crate) fn variable(&self, root: Root) -> Option<&Variable> {
        match root {
            Root::State(position) => self.state.get(position),
            Root::Fact(position) => self.facts.get(position),
        }
    }
}
