//! The memory that native code takes. This is a test binary of its own, with one test, since it
//! looks at the whole process.

#![cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use vmgen::MemoryConsole;

vmgen::isa!(mod tally = "tests/data/tally.isa.md");

const MACHINES: usize = if cfg!(debug_assertions) { 20 } else { 10_000 };
const PAGE_BYTES: u64 = 4096;

static HEAP_BYTES: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: it leaves the work to `System`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP_BYTES.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HEAP_BYTES.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The size of the executable mappings that have no file. None may be writable.
fn code_bytes() -> u64 {
    let size = |line: &str| {
        let [range, rights, _, _, _] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        assert!(!rights.starts_with("rwx"), "{line}");
        let (start, end) = range.split_once('-').filter(|_| rights.contains('x'))?;
        Some(u64::from_str_radix(end, 16).ok()? - u64::from_str_radix(start, 16).ok()?)
    };
    let maps = fs::read_to_string("/proc/self/maps").unwrap();
    maps.lines().filter_map(size).sum()
}

/// Runs this many loops one after the other, each for long enough to be compiled.
fn run_loops(count: usize, code_limit: u64) -> tally::Machine {
    let one = |n| {
        format!(
            "MOV r0, #300000\nloop{n}: ADD r0, r0, #-1\nCMP r0, #0\nJEQ end{n}\n\
             CMP r0, r0\nJEQ loop{n}\nend{n}: ADD r1, r1, #1\n"
        )
    };
    let program = tally::assemble(&(0..count).map(one).collect::<String>()).unwrap();
    let mut machine = tally::Machine::new(&program).unwrap();
    machine.set_native_code_limit(code_limit);
    machine.run(&mut MemoryConsole::new()).unwrap();
    assert_eq!(machine.state().r[1], count as i32);
    machine
}

#[test]
fn code_keeps_to_its_limit_and_is_freed_with_its_machine() {
    // The first machine also makes what all of them share.
    drop(run_loops(1, u64::MAX));
    let (code, heap) = (code_bytes(), HEAP_BYTES.load(Relaxed));

    for (limit, expected) in [(u64::MAX, 6..=12), (2 * PAGE_BYTES, 1..=2), (0, 0..=0)] {
        let _machine = run_loops(6, limit);
        let pages = (code_bytes() - code) / PAGE_BYTES;
        assert!(expected.contains(&pages), "{pages} pages, limit {limit}");
    }
    for _ in 0..MACHINES {
        let _machine = run_loops(1, u64::MAX);
        assert!(code_bytes() > code);
    }
    assert_eq!(code_bytes(), code);
    // The test harness allocates a little when a test has run for a minute.
    let growth = HEAP_BYTES.load(Relaxed).saturating_sub(heap);
    assert!(growth < MACHINES, "{growth} bytes");
}
