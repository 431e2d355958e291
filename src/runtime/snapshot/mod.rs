//! A whole machine as bytes. `docs/bytecode-files.md` gives the layout.
//!
//! This module has the frame around the contents, and the parts that any engine writes alike.
//! The order of the contents is in `control/saving.rs`.

mod programs;
mod reader;
mod values;
mod writer;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::Tables;

pub use reader::SnapshotReader;
pub use values::{Saved, restore_root, save_root};
pub use writer::SnapshotWriter;

use crate::assembly::quoted;
use crate::{BadFile, Program};

/// No UTF-8 text starts with the first byte, and a conversion of line ends damages the last two.
const MAGIC_NUMBER: &[u8] = b"\x89vmsav\r\n";
const VERSION: u32 = 1;

/// The magic number, the version and the length.
const HEADER_BYTES: usize = 20;
const CHECKSUM_BYTES: usize = 4;

/// Whether a file is meant to be a snapshot, though it may be damaged.
pub(crate) fn is_snapshot(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC_NUMBER)
}

/// A snapshot that is whole and of the right machine, whose state has yet to be read.
pub(crate) struct OpenSnapshot<'a> {
    /// The host's own bytes.
    pub host_part: &'a [u8],
    /// The program that the machine was made with.
    pub first_program: Program,
    pub(super) later_programs: Vec<Program>,
    pub(super) rest: SnapshotReader<'a>,
}

impl<'a> OpenSnapshot<'a> {
    /// Checks the frame and the machine, and reads the programs.
    pub fn new(bytes: &'a [u8], tables: &Tables) -> Result<Self, BadFile> {
        let mut reader = SnapshotReader::new(contents_of(bytes)?);
        let owner = reader.text()?;
        if owner != tables.machine {
            let (owner, machine) = (quoted(owner), &tables.machine);
            let message = format!("the snapshot is of the machine {owner}, not of `{machine}`");
            return Err(BadFile::new(message));
        }
        compare_states(&reader.list(SnapshotReader::text)?, tables)?;
        let host_part = reader.block()?;
        let mut programs = reader.list(programs::read)?;
        if programs.is_empty() {
            return Err(reader.damage("it has no program"));
        }
        Ok(Self {
            host_part,
            first_program: programs.remove(0),
            later_programs: programs,
            rest: reader,
        })
    }

    /// Has it refused if its memories have more bytes than this in all.
    pub fn limit_memories(&mut self, bytes: u64) {
        self.rest.memory_left = bytes;
    }
}

impl SnapshotWriter {
    /// Writes all that [`OpenSnapshot::new`] reads.
    pub(super) fn begin(tables: &Tables, host_part: &[u8], programs: &[&Program]) -> Self {
        let mut writer = Self::default();
        writer.bytes(MAGIC_NUMBER);
        writer.put(&VERSION);
        // The length is only known at the end.
        writer.count(0);
        writer.text(&tables.machine);
        writer.list(&tables.state, |writer, line| writer.text(line));
        writer.block(host_part);
        writer.list(programs, |writer, it| programs::write(writer, it));
        writer
    }

    /// The snapshot, or why some part of it could not be written.
    pub(super) fn finish(self) -> Result<Vec<u8>, BadFile> {
        let mut bytes = self.into_bytes()?;
        let length = ((bytes.len() + CHECKSUM_BYTES) as u64).to_le_bytes();
        bytes[HEADER_BYTES - length.len()..HEADER_BYTES].copy_from_slice(&length);
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }
}

/// What lies between the header and the checksum.
fn contents_of(bytes: &[u8]) -> Result<&[u8], BadFile> {
    let size = bytes.len();
    if !is_snapshot(bytes) && (size == 0 || !MAGIC_NUMBER.starts_with(bytes)) {
        return Err(BadFile::new("this is not a vmgen snapshot"));
    }
    let too_short = || BadFile::new(format!("the snapshot is cut short after {size} bytes"));
    let mut header = SnapshotReader::new(bytes.get(MAGIC_NUMBER.len()..).unwrap_or_default());
    let version: u32 = header.get().map_err(|_| too_short())?;
    if version != VERSION {
        return Err(BadFile::new(format!(
            "the snapshot has format version {version}, and this vmgen reads version {VERSION}"
        )));
    }
    let length: u64 = header.get().map_err(|_| too_short())?;
    if length != size as u64 {
        let fault = match length > size as u64 {
            true => "is cut short",
            false => "is damaged",
        };
        return Err(BadFile::new(format!(
            "the snapshot {fault}: it has {size} bytes, and should have {length}"
        )));
    }
    let (checked, checksum) = bytes.split_last_chunk().ok_or_else(too_short)?;
    if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
        return Err(header.damage("its checksum is wrong"));
    }
    checked.get(HEADER_BYTES..).ok_or_else(too_short)
}

fn compare_states(saved: &[&str], tables: &Tables) -> Result<(), BadFile> {
    let show = |line: Option<&str>| line.map_or(String::from("nothing"), quoted);
    for position in 0..saved.len().max(tables.state.len()) {
        let own = tables.state.get(position).map(|line| &**line);
        let saved = saved.get(position).copied();
        if saved != own {
            let (saved, own) = (show(saved), show(own));
            return Err(BadFile::new(format!(
                "the snapshot is of another State table: it has {saved} where the spec has {own}"
            )));
        }
    }
    Ok(())
}
