//! What Linux adds to loading an executable: its checks of the headers, and the arguments.

use std::ops::Range;

use elf::endian::AnyEndian;
use elf::file::Class;
use elf::segment::ProgramHeader;
use elf::{ElfBytes, abi};
use vmgen::BadFile;

use crate::rv32im::{self, Machine};
use crate::stack::{self, Auxiliary};

/// Where a segment may lie. The spec leaves the first page unmapped.
const SEGMENT_ADDRESSES: Range<u64> = 0x1000..256 << 20;

/// As under Linux, the arguments and their pointers may take a quarter of the 8 MiB of stack.
const MAX_ARGUMENT_BYTES: usize = 2 << 20;

const PAGE_BYTES: u32 = 4096;

const STACK_POINTER: usize = 2;

/// Why a file cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// It is no ELF file, or a damaged one.
    #[error("not a valid ELF file: {0}")]
    Malformed(#[from] elf::ParseError),
    /// It is for another processor.
    #[error("not a program for 32-bit little-endian RISC-V")]
    OtherProcessor,
    /// It is an object file or a library, or needs one.
    #[error("not a statically linked executable")]
    NotStatic,
    /// It passes arguments in floating-point registers.
    #[error("the program needs more than RV32IMAC; build it with -march=rv32imac -mabi=ilp32")]
    NeedsExtensions,
    /// It is for the base set with 16 registers, whose calling convention differs.
    #[error("the program is for RV32E; build it with -march=rv32imac -mabi=ilp32")]
    EmbeddedAbi,
    /// A segment has more bytes in the file than in memory.
    #[error("the segment at {0:#x} is larger in the file than in memory")]
    OversizedSegment(u64),
    /// A segment lies too low or too high.
    #[error("the segment at {:#x}..{:#x} is not between 4 KiB and 256 MiB", .0.start, .0.end)]
    MisplacedSegment(Range<u64>),
    /// There is nothing to run.
    #[error("the entry point {0:#x} is in no executable segment")]
    NoCode(u64),
    /// The arguments do not fit on the stack, or one would end early.
    #[error("the arguments take more than 2 MiB, or one holds a zero byte")]
    BadArguments,
    /// vmgen cannot load it.
    #[error("{}", .0.message())]
    Refused(#[from] BadFile),
}

/// A machine at the entry point of a static ELF executable. After the run, its state's `status` is
/// the program's exit status.
///
/// # Errors
///
/// If the file is no such executable.
pub fn load(file: &[u8]) -> Result<Machine, LoadError> {
    load_with_arguments(file, &[])
}

/// Like [`load`], with these for `argv`. By convention the first is the program's name.
///
/// # Errors
///
/// If the file is no such executable, or the arguments cannot be passed.
pub fn load_with_arguments(file: &[u8], arguments: &[&[u8]]) -> Result<Machine, LoadError> {
    check_arguments(arguments)?;
    let headers = ElfBytes::<AnyEndian>::minimal_parse(file)?;
    check_processor(&headers)?;
    check_segments(&headers)?;
    let mut machine = Machine::new(&rv32im::toolchain().read_elf(file)?)?;
    let state = machine.state_mut();
    let auxiliary = auxiliary_vector(&headers);
    state.x[STACK_POINTER] = stack::initialize(&mut state.mem, arguments, &auxiliary);
    Ok(machine)
}

fn check_arguments(arguments: &[&[u8]]) -> Result<(), LoadError> {
    let sizes = arguments.iter().map(|it| it.len() + 1 + size_of::<u32>());
    if sizes.sum::<usize>() > MAX_ARGUMENT_BYTES || arguments.iter().any(|it| it.contains(&0)) {
        return Err(LoadError::BadArguments);
    }
    Ok(())
}

fn auxiliary_vector(file: &ElfBytes<'_, AnyEndian>) -> Vec<(Auxiliary, u32)> {
    let header = &file.ehdr;
    let mut vector = vec![
        (Auxiliary::PageSize, PAGE_BYTES),
        (Auxiliary::Entry, header.e_entry as u32),
    ];
    // The program headers have an address only if a segment loads that part of the file.
    let holder = loadable_headers(file)
        .find(|it| (it.p_offset..it.p_offset + it.p_filesz).contains(&header.e_phoff));
    if let Some(holder) = holder {
        let address = holder.p_vaddr + (header.e_phoff - holder.p_offset);
        vector.extend([
            (Auxiliary::ProgramHeaders, address as u32),
            (Auxiliary::ProgramHeaderSize, header.e_phentsize.into()),
            (Auxiliary::ProgramHeaderCount, header.e_phnum.into()),
        ]);
    }
    vector
}

fn check_processor(file: &ElfBytes<'_, AnyEndian>) -> Result<(), LoadError> {
    let header = &file.ehdr;
    let processor = (header.e_machine, header.class, header.endianness);
    if processor != (abi::EM_RISCV, Class::ELF32, AnyEndian::Little) {
        return Err(LoadError::OtherProcessor);
    }
    if header.e_flags & abi::EF_RISCV_FLOAT_ABI_MASK != 0 {
        return Err(LoadError::NeedsExtensions);
    }
    if header.e_flags & abi::EF_RISCV_RVE != 0 {
        return Err(LoadError::EmbeddedAbi);
    }
    let mut headers = file.segments().into_iter().flatten();
    if header.e_type != abi::ET_EXEC || headers.any(|it| it.p_type == abi::PT_INTERP) {
        return Err(LoadError::NotStatic);
    }
    Ok(())
}

fn check_segments(file: &ElfBytes<'_, AnyEndian>) -> Result<(), LoadError> {
    let entry = file.ehdr.e_entry;
    let mut has_code = false;
    for header in loadable_headers(file) {
        if header.p_filesz > header.p_memsz {
            return Err(LoadError::OversizedSegment(header.p_vaddr));
        }
        let addresses = header.p_vaddr..header.p_vaddr + header.p_memsz;
        if addresses.start < SEGMENT_ADDRESSES.start || addresses.end > SEGMENT_ADDRESSES.end {
            return Err(LoadError::MisplacedSegment(addresses));
        }
        has_code |= header.p_flags & abi::PF_X != 0 && addresses.contains(&entry);
    }
    has_code.then_some(()).ok_or(LoadError::NoCode(entry))
}

fn loadable_headers(file: &ElfBytes<'_, AnyEndian>) -> impl Iterator<Item = ProgramHeader> {
    let headers = file.segments().into_iter().flatten();
    headers.filter(|it| it.p_type == abi::PT_LOAD && (it.p_memsz > 0 || it.p_filesz > 0))
}
