//! The assembler's own listing: each line of the source, with its address and its bytes.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;
use core::ops::Range;

use vmgen_tables::{Addressing, SectionKind};

use super::draft::Draft;
use super::place::Placed;
use crate::assembly::source::{JoinedSources, PartKind};

const BYTES_PER_ROW: usize = 8;
const MAX_ROWS_PER_STATEMENT: usize = 4;

/// A statement that gave bytes, or reserved them.
struct Row<'a> {
    position: usize,
    address: i128,
    addressing: Addressing,
    bytes: &'a [u8],
}

struct Transcript<'a> {
    text: &'a str,
    /// In the order of their positions.
    rows: Vec<Row<'a>>,
    /// What includes and expansions brought in, in the order of their causes.
    inserted: Vec<(usize, &'a PartKind, Range<usize>)>,
    output: String,
}

/// Lists the source as it was read, so with each expansion after the line that caused it.
pub fn transcript(
    draft: &Draft<'_>,
    placed: &[Placed],
    contents: &[Vec<u8>],
    sources: &JoinedSources,
) -> String {
    let mut rows = Vec::new();
    for (placed, bytes) in placed.iter().zip(contents) {
        let block = &draft.sections.blocks[placed.block];
        let addressing = match draft.sections.kind_of(placed.block) {
            SectionKind::Code => draft.tables.layout.addressing,
            _ => Addressing::Bytes,
        };
        for (index, &(start, position)) in block.statements.iter().enumerate() {
            let end = block
                .statements
                .get(index + 1)
                .map_or(block.end(), |it| it.0);
            let bytes = bytes.get(block.offset(start).bytes..block.offset(end).bytes);
            rows.push(Row {
                position,
                address: block.address(start),
                addressing,
                bytes: bytes.unwrap_or_default(),
            });
        }
    }
    rows.sort_by_key(|row| row.position);
    let parts = sources.parts();
    let inserted = parts.filter_map(|(part, range)| Some((part.cause?, &part.kind, range)));
    let mut transcript = Transcript {
        text: &sources.text,
        rows,
        inserted: inserted.collect(),
        output: String::new(),
    };
    transcript.inserted.sort_by_key(|it| it.0);
    for (part, range) in sources.parts().filter(|it| it.0.cause.is_none()) {
        transcript.part(&part.kind, range);
    }
    transcript.output
}

impl Transcript<'_> {
    fn part(&mut self, kind: &PartKind, range: Range<usize>) {
        if let PartKind::File(name) = kind {
            writeln!(self.output, "{:42}[{name}]", "").ok();
        }
        let mut start = range.start;
        for (number, line) in (1_usize..).zip(self.text[range].split_inclusive('\n')) {
            let end = start + line.len();
            let margin = match kind {
                PartKind::File(_) => format!("{number}"),
                _ => "+".into(),
            };
            self.line(start..end, &margin, line.trim_end());
            let first = self.inserted.partition_point(|it| it.0 < start);
            for index in first..self.inserted.partition_point(|it| it.0 < end) {
                let (_, kind, range) = self.inserted[index].clone();
                self.part(kind, range);
            }
            start = end;
        }
    }

    fn line(&mut self, positions: Range<usize>, margin: &str, text: &str) {
        let first = self
            .rows
            .partition_point(|it| it.position < positions.start);
        let rows = self.rows[first..].iter();
        let rows = rows.take_while(|it| it.position < positions.end);
        let mut cells = rows.flat_map(Row::cells);
        let line = format!("{:35}{margin:>5}  {text}", cells.next().unwrap_or_default());
        for line in [line].into_iter().chain(cells) {
            writeln!(self.output, "{}", line.trim_end()).ok();
        }
    }
}

impl Row<'_> {
    /// Its address and its first bytes, on as many lines as they take.
    fn cells(&self) -> Vec<String> {
        let mut cells = Vec::from([match self.addressing {
            Addressing::Bytes => format!("{:08x} ", self.address),
            Addressing::Instructions => format!("{:8} ", self.address),
        }]);
        let chunks = self.bytes.chunks(BYTES_PER_ROW);
        for (index, chunk) in chunks.take(MAX_ROWS_PER_STATEMENT).enumerate() {
            if index > 0 {
                cells.push(" ".repeat(9));
            }
            for byte in chunk {
                write!(cells[index], " {byte:02x}").ok();
            }
        }
        if self.bytes.len() > BYTES_PER_ROW * MAX_ROWS_PER_STATEMENT {
            cells.push(format!("{:10}... {} bytes in all", "", self.bytes.len()));
        }
        cells
    }
}
