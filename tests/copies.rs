//! Copies of large values, on a host that has no room for them.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use vmgen::{Engine, MemoryConsole, Trap};

vmgen::isa!(mod copier = "tests/data/copier.isa.md");

const COPIES: [&str; 11] = [
    "WHOLE", "TOP", "ITEM", "GET", "CELL", "ENTRY", "LOOKUP", "MAP", "ARRAY", "TRIM", "MANY",
];

thread_local! {
    static LARGEST_BLOCK: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Refuses a block that is larger than the thread allows.
struct Capped;

// SAFETY: it either fails or leaves the work to `System`.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LARGEST_BLOCK.get() {
            return std::ptr::null_mut();
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Capped = Capped;

/// Runs an instruction on values of some size, and gives the size that it has seen.
fn run(instruction: &str, size: usize, largest_block: usize, engine: Engine) -> Result<u64, Trap> {
    let program = copier::assemble(&format!("FILL {size}\n{instruction}")).unwrap();
    let mut machine = copier::Machine::new(&program).unwrap();
    let mut console = MemoryConsole::new();
    machine.set_engine(engine);
    machine.step(&mut console).unwrap();
    LARGEST_BLOCK.set(largest_block);
    let outcome = machine.run(&mut console);
    LARGEST_BLOCK.set(usize::MAX);
    outcome.map(|()| machine.state().size)
}

#[test]
fn a_copy_that_has_no_room_is_out_of_memory() {
    for engine in [Engine::Fast, Engine::Portable] {
        for size in [200_000, 10_000_000] {
            for instruction in COPIES {
                let trap = run(instruction, size, size - 1, engine).unwrap_err();
                assert_eq!(trap.name(), "OutOfMemory");
                assert_eq!(trap.instruction(), Some(instruction));
            }
        }
    }
}

#[test]
fn a_small_host_needs_no_more_room_than_the_copy() {
    for instruction in COPIES {
        let expected = if instruction == "MAP" { 1 } else { 200_000 };
        assert_eq!(
            run(instruction, 200_000, 201_000, Engine::Fast),
            Ok(expected)
        );
    }
}

#[test]
fn an_item_is_measured_where_it_lies() {
    assert_eq!(run("MEASURE", 200_000, 100_000, Engine::Fast), Ok(200_000));
}
