//! The pages whose Rust blocks are doctests. `tests/command/manual.rs` sees that none is left out.

// A block's `file=PATH` is for that test, and rustdoc does not know it.
#![allow(rustdoc::invalid_codeblock_attributes)]

#[doc = include_str!("../README.md")]
mod readme {}

#[doc = include_str!("../docs/bali.md")]
mod bali {}

#[doc = include_str!("../docs/embedding.md")]
mod embedding {}

#[doc = include_str!("../docs/hardware.md")]
mod hardware {}
