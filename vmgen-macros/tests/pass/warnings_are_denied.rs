#![deny(warnings, deprecated)]

vmgen::isa!(mod doubtful = "specs/doubtful.isa.md");

fn main() {}
