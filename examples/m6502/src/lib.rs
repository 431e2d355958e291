//! The MOS 6502. The machine is all in `m6502.isa.md`, and needs no host code.

vmgen::isa!(pub mod m6502 = "m6502.isa.md");
vmgen::conformance_tests!(m6502 = "m6502.isa.md");
