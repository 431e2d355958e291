//! Intel HEX: lines of `:`, a length, an address, a type, the data and a checksum.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::Tables;

use super::placement::{image_of, set_entry};
use crate::assembly::image::{BadFile, Image, Segment};
use crate::assembly::source::decode_text;

pub(super) const DATA: u8 = 0;
pub(super) const END: u8 = 1;
const SEGMENT_BASE: u8 = 2;
const SEGMENT_START: u8 = 3;
pub(super) const LINEAR_BASE: u8 = 4;
pub(super) const LINEAR_START: u8 = 5;

/// The bytes of a record that are not its data.
const OVERHEAD: usize = 5;

/// Enough of a file for its first record, even in UTF-16 and after blank lines.
const SAMPLE_BYTES: usize = 4096;

struct Record {
    kind: u8,
    offset: u16,
    data: Vec<u8>,
}

/// Whether a file is meant to be Intel HEX.
pub fn is_hex(tables: &Tables, bytes: &[u8]) -> bool {
    let text = decode_text(&bytes[..bytes.len().min(SAMPLE_BYTES)]).text;
    let Some((_, first)) = lines(&text).next() else {
        return false;
    };
    let is_record = |digits: &str| {
        digits.len() >= 2 * OVERHEAD && digits.bytes().all(|it| it.is_ascii_hexdigit())
    };
    // Where source may start with a colon too, only a whole record counts.
    let is_colon = |text: &str| text.starts_with(':');
    let dialect = &tables.dialect;
    let may_be_source = is_colon(&dialect.comment)
        || dialect
            .label_definition
            .iter()
            .any(|it| is_colon(&it.prefix))
        || tables.mnemonics.iter().any(|it| is_colon(&it.text))
        || tables.directives.iter().any(|it| is_colon(&it.name));
    match may_be_source {
        true => record(first).is_ok(),
        false => first.strip_prefix(':').is_some_and(is_record),
    }
}

pub fn read(tables: &Tables, bytes: &[u8]) -> Result<Image, BadFile> {
    let text = decode_text(bytes).text;
    let mut lines = lines(&text);
    let mut contents = Contents::default();
    loop {
        let Some((number, line)) = lines.next() else {
            return Err(BadFile::new(
                "the file is truncated: it lacks the end record, `:00000001FF`",
            ));
        };
        let refuse = |reason| BadFile::new(format!("line {number}: {reason}"));
        match record(line).map_err(refuse)? {
            Record { kind: END, .. } => break,
            record => contents.add(record).map_err(refuse)?,
        }
    }
    // Old tools pad a file after its end, but a record there would be lost.
    if let Some((number, _)) = lines.find(|(_, line)| line.starts_with(':')) {
        let message = format!("line {number}: a record follows the end record");
        return Err(BadFile::new(message));
    }
    let mut image = image_of(tables, contents.segments)?;
    if let Some(start) = contents.start {
        set_entry(tables, &mut image, start.into())?;
    }
    Ok(image)
}

/// The lines that are not blank, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    (1..)
        .zip(lines.map(str::trim))
        .filter(|it| !it.1.is_empty())
}

fn record(line: &str) -> Result<Record, String> {
    let digits = line.strip_prefix(':').ok_or("a record starts with `:`")?;
    let digits = digits.chars().map(|it| Some(it.to_digit(16)? as u8));
    let digits: Option<Vec<u8>> = digits.collect();
    let digits = digits.ok_or("a record holds only hexadecimal digits")?;
    let (pairs, odd) = digits.as_chunks();
    let bytes: Vec<u8> = pairs.iter().map(|[high, low]| high << 4 | low).collect();
    let expected = OVERHEAD + bytes.first().map_or(0, |&length| usize::from(length));
    if bytes.len() != expected || !odd.is_empty() {
        let (found, expected) = (digits.len(), 2 * expected);
        let state = if found < expected {
            "truncated"
        } else {
            "too long"
        };
        return Err(format!(
            "the record is {state}: it has {found} digits, and its length asks for {expected}"
        ));
    }
    let (body, checksum) = (&bytes[..expected - 1], bytes[expected - 1]);
    let sum = body.iter().fold(0u8, |sum, byte| sum.wrapping_sub(*byte));
    if sum != checksum {
        return Err(format!(
            "the checksum is {checksum:02X}, and should be {sum:02X}"
        ));
    }
    Ok(Record {
        kind: body[3],
        offset: u16::from_be_bytes([body[1], body[2]]),
        data: body[4..].into(),
    })
}

#[derive(Default)]
struct Contents {
    segments: Vec<Segment>,
    start: Option<u32>,
    base: u32,
    /// Whether offsets wrap at 64 KiB, as they do in a segment of the 8086.
    wraps: bool,
}

impl Contents {
    fn add(&mut self, record: Record) -> Result<(), String> {
        let half = |high, low| u32::from(u16::from_be_bytes([high, low]));
        match (record.kind, &record.data[..]) {
            (DATA, data) => {
                let room = 0x1_0000 - usize::from(record.offset);
                let unwrapped = if self.wraps { room } else { data.len() };
                let (first, rest) = data.split_at(unwrapped.min(data.len()));
                self.push(self.base + u32::from(record.offset), first);
                self.push(self.base, rest);
            }
            (SEGMENT_BASE, &[a, b]) => (self.base, self.wraps) = (half(a, b) << 4, true),
            (LINEAR_BASE, &[a, b]) => (self.base, self.wraps) = (half(a, b) << 16, false),
            (SEGMENT_START, &[a, b, c, d]) => self.start = Some((half(a, b) << 4) + half(c, d)),
            (LINEAR_START, &[a, b, c, d]) => self.start = Some(half(a, b) << 16 | half(c, d)),
            (kind @ ..=LINEAR_START, data) => {
                let length = data.len();
                return Err(format!(
                    "a record of type {kind} cannot have {length} bytes"
                ));
            }
            (kind, _) => return Err(format!("there is no record type {kind}")),
        }
        Ok(())
    }

    fn push(&mut self, address: u32, bytes: &[u8]) {
        match self.segments.last_mut() {
            _ if bytes.is_empty() => {}
            Some(last) if last.end() == u64::from(address) => last.bytes.extend(bytes),
            _ => self.segments.push(Segment::new(address, bytes.into())),
        }
    }
}
