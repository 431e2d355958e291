#![deny(warnings)]

vmgen::isa!(mod warned = "specs/doubtful.isa.md");
vmgen::isa!(#[allow(deprecated)] mod allowed = "specs/doubtful.isa.md");
vmgen::isa!(#[deny(deprecated)] mod denied = "specs/doubtful.isa.md");

fn main() {}
