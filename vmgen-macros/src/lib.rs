//! vmgen's macros: thin shells over `vmgen-compiler`. Use them through the `vmgen` crate.

mod conformance;
mod host_argument;
mod isa;
mod spec_file;

use proc_macro::TokenStream;
use syn::parse_macro_input;

/// Generates a module with a machine's instructions, assembler, disassembler and engines.
///
/// ```text
/// vmgen::isa!(pub mod tally = "isa/tally.isa.md");
/// vmgen::isa!(pub mod robot = "isa/robot.isa.md", host = crate::devices);
/// ```
///
/// The spec's path is relative to the folder that holds the crate's `Cargo.toml`, and editing
/// the spec rebuilds the crate. Attributes before `mod` go on the module.
///
/// The spec's warnings show under the lint `deprecated`, and stay warnings in a crate that denies
/// all warnings. `#[allow(deprecated)]` before `mod` hides them, and `#[deny(deprecated)]` there
/// makes them errors.
///
/// `host` is the module that holds the Rust types which the spec names. It is the calling module
/// by default. Start the path with `::` to name another crate.
#[proc_macro]
pub fn isa(input: TokenStream) -> TokenStream {
    parse_macro_input!(input as isa::Input).expand().into()
}

/// Generates a machine's conformance tests: one for each instruction, and three for whole programs.
///
/// ```text
/// vmgen::conformance_tests!(tally = "isa/tally.isa.md");
/// vmgen::conformance_tests!(my_crate::robot = "isa/robot.isa.md", host = TestRig);
/// ```
///
/// It takes the path of a module that `isa!` has generated, and that of the same spec. The tests
/// go in a module named after it, such as `tally_conformance`, and exist only under `cfg(test)`.
///
/// A machine with host functions needs `host`: a type that implements the machine's `Host` trait
/// and `vmgen::Launch`.
#[proc_macro]
pub fn conformance_tests(input: TokenStream) -> TokenStream {
    parse_macro_input!(input as conformance::Input)
        .expand()
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
