//! A machine's assembly syntax.

mod ambiguity;
mod directives;
mod formulas;
mod mnemonics;
mod placement;
mod pools;
pub(super) mod template;
mod tokens;

pub(super) use mnemonics::camel_case;
pub(super) use placement::{provided_symbol, section_rules};
pub(super) use tokens::ValueKind;
