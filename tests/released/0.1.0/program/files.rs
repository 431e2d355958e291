//! Files that the release wrote still open, and mean what their sources do.

use std::fs;

use vmgen::{Source, Toolchain, bali, folia, stalfos};

use super::embedding::in_memory;
use super::path;

fn check(toolchain: &Toolchain, source: &str, file: &str) {
    let read = |name: &str| fs::read(path("files").join(name)).unwrap();
    let assembled = toolchain.assemble(&[Source::from_bytes(source, &read(source)).unwrap()]).unwrap();
    let stored = toolchain.read(&read(file)).unwrap();
    assert_eq!(toolchain.write(&stored).unwrap(), toolchain.write(&assembled).unwrap(), "{file}");
}

#[test]
fn each_file_holds_its_source() {
    check(in_memory::toolchain(), "count.s", "count.bin");
    check(bali::toolchain(), "sum.basm", "sum.bin");
    check(folia::toolchain(), "greeting.s", "greeting.fam");
    check(stalfos::toolchain(), "main.sta", "main.stm");
    check(stalfos::toolchain(), "twice.sta", "twice.stalib");
}
