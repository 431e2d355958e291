//! From a program back to assembly text.
//!
//! The printer only proposes lines. Each is assembled again, and one that gives other bytes is
//! replaced by a built-in directive, so no rule of the assembler has to be mirrored here.

mod checker;
mod code;
mod data;
mod disassemble;
mod names;
mod page;
mod printer;
mod segments;
mod style;
mod symbols;

pub use disassemble::disassemble;
pub use names::operand_names;
pub use page::Annotation;
pub use printer::Printer;
pub use segments::list_segments;
