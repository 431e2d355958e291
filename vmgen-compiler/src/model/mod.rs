//! The checked model: all of a machine's meaning, typed. It says what the author wrote.

mod arena;
mod builtin;
mod effects;
mod expr;
mod hardware;
mod host;
mod machine;
mod operator;
mod outline;
mod sample;
mod types;

pub use arena::{Arena, Id};
pub use builtin::Builtin;
pub use effects::Effects;
pub use expr::{Arm, Body, Expr, ExprKind, Literal, Local};
pub use hardware::{BitSource, Bus, FlatBus, Hardware, MapRange, Register, View, ViewPart};
pub use host::{HostFunction, HostTable, HostTrait, HostType, TableArgument, TableFunction};
pub use machine::*;
pub use operator::{BinaryOperator, UnaryOperator};
pub use sample::Sample;
pub use types::{Field, FloatType, IntegerType, Struct, Type};
pub use vmgen_tables as tables;
