//! The bytecode file of every machine that has no format of its own.
//!
//! `docs/bytecode-files.md` gives the layout.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::contents::{Image, Segment};
use super::file_format::BadFile;
use crate::assembly::limits::Limit;
use crate::assembly::source::quoted;

/// No UTF-8 text starts with the first byte, and a conversion of line ends damages the last two.
const MAGIC_NUMBER: &[u8] = b"\x89vmgen\r\n";

/// The second version adds segments, a start address and a memory size. It is written only for an
/// image that has one of those, so that older readers still open all others.
const FIRST_VERSION: u32 = 1;
const PLACED_VERSION: u32 = 2;

pub fn has_magic_number(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC_NUMBER)
}

pub fn write(machine: &str, image: &Image) -> Result<Vec<u8>, BadFile> {
    if !image.framing.is_empty() {
        return Err(BadFile::new("a vmgen bytecode file cannot hold framing"));
    }
    let mut file = Vec::from(MAGIC_NUMBER);
    let is_placed = image.has_placement();
    let version = if is_placed {
        PLACED_VERSION
    } else {
        FIRST_VERSION
    };
    file.extend(version.to_le_bytes());
    push_block(&mut file, machine.as_bytes());
    file.extend(image.entry.to_le_bytes());
    file.push(image.title.is_some().into());
    if let Some(title) = &image.title {
        push_block(&mut file, title.as_bytes());
    }
    push_block(&mut file, &image.code);
    push_block(&mut file, &image.data);
    push_count(&mut file, image.pools.len());
    for pool in &image.pools {
        push_count(&mut file, pool.len());
        for item in pool {
            push_block(&mut file, item.as_bytes());
        }
    }
    if is_placed {
        push_placement(&mut file, image);
    }
    Ok(file)
}

fn push_placement(file: &mut Vec<u8>, image: &Image) {
    file.push(image.start.is_some().into());
    file.extend(image.start.iter().flat_map(|start| start.to_le_bytes()));
    file.extend(image.memory_size.to_le_bytes());
    push_count(file, image.segments.len());
    for segment in &image.segments {
        file.extend(segment.address.to_le_bytes());
        push_block(file, &segment.bytes);
        file.extend(segment.zeros.to_le_bytes());
    }
}

fn push_count(file: &mut Vec<u8>, count: usize) {
    file.extend((count as u64).to_le_bytes());
}

fn push_block(file: &mut Vec<u8>, bytes: &[u8]) {
    push_count(file, bytes.len());
    file.extend_from_slice(bytes);
}

pub fn read(machine: &str, bytes: &[u8]) -> Result<Image, BadFile> {
    let Some(rest) = bytes.strip_prefix(MAGIC_NUMBER) else {
        return Err(BadFile::new("this is not a vmgen bytecode file"));
    };
    let mut reader = Reader { rest };
    let version = u32::from_le_bytes(reader.array("the format version")?);
    if !matches!(version, FIRST_VERSION | PLACED_VERSION) {
        return Err(BadFile::new(format!(
            "the file has format version {version}, and this vmgen reads up to version {PLACED_VERSION}"
        )));
    }
    let owner = reader.text("the machine's name")?;
    if owner != machine {
        return Err(BadFile::new(format!(
            "the file is for the machine {}, not for `{machine}`",
            quoted(&owner)
        )));
    }
    let mut image = Image {
        entry: u32::from_le_bytes(reader.array("the entry")?),
        title: match reader.array("the title")? {
            [0] => None,
            [1] => Some(reader.text("the title")?),
            _ => return Err(BadFile::new("the title's flag is neither 0 nor 1")),
        },
        code: reader.block("the code")?.into(),
        data: reader.block("the data")?.into(),
        pools: reader.list("the pools", |reader| {
            reader.list("a pool", |reader| reader.text("a pool's item"))
        })?,
        ..Image::default()
    };
    if version == PLACED_VERSION {
        reader.placement(&mut image)?;
    }
    match reader.rest.len() {
        0 => Ok(image),
        count => Err(BadFile::new(format!(
            "{count} stray bytes follow the end of the program"
        ))),
    }
}

/// Its methods take the name of the part that they read, for their messages.
struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    fn placement(&mut self, image: &mut Image) -> Result<(), BadFile> {
        image.start = match self.array("the start")? {
            [0] => None,
            [1] => Some(u32::from_le_bytes(self.array("the start")?)),
            _ => return Err(BadFile::new("the start's flag is neither 0 nor 1")),
        };
        image.memory_size = u64::from_le_bytes(self.array("the memory size")?);
        for _ in 0..self.count("the segments")? {
            image.segments.push(Segment {
                address: u32::from_le_bytes(self.array("a segment")?),
                bytes: self.block("a segment")?.into(),
                zeros: u32::from_le_bytes(self.array("a segment")?),
            });
        }
        Ok(())
    }

    fn array<const N: usize>(&mut self, part: &str) -> Result<[u8; N], BadFile> {
        let Some((array, rest)) = self.rest.split_first_chunk() else {
            return Err(BadFile::new(format!("the file ends inside {part}")));
        };
        self.rest = rest;
        Ok(*array)
    }

    /// A count of things that take at least a byte each.
    fn count(&mut self, part: &str) -> Result<usize, BadFile> {
        let count = u64::from_le_bytes(self.array(part)?);
        let left = self.rest.len();
        let possible = usize::try_from(count).ok().filter(|&count| count <= left);
        possible.ok_or_else(|| {
            BadFile::new(format!(
                "the length of {part} is given as {count}, but only {left} bytes follow"
            ))
        })
    }

    fn block(&mut self, part: &str) -> Result<&'a [u8], BadFile> {
        let length = self.count(part)?;
        let block;
        (block, self.rest) = self.rest.split_at(length);
        Ok(block)
    }

    fn text(&mut self, part: &str) -> Result<String, BadFile> {
        str::from_utf8(self.block(part)?)
            .map(String::from)
            .map_err(|_| BadFile::new(format!("{part} is not UTF-8")))
    }

    fn list<T>(
        &mut self,
        part: &str,
        item: impl Fn(&mut Self) -> Result<T, BadFile>,
    ) -> Result<Vec<T>, BadFile> {
        let count = self.count(part)?;
        Limit::PoolItems.check(count)?;
        (0..count).map(|_| item(self)).collect()
    }
}
