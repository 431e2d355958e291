//! Lists a program whose bytes lie at addresses of their own.
//!
//! No directive sets an address, so such a listing is for reading, and always shows the addresses.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use vmgen_tables::Tables;

use super::checker::LineChecker;
use super::code::CodeListing;
use super::data;
use super::disassemble::too_large;
use super::page::{Annotation, Page};
use crate::assembly::image::{BadFile, Image, PoolType, Segment};
use crate::assembly::limits::{MAX_LISTED_BYTES, MAX_LISTED_LABELS, MAX_SOURCE_BYTES};
use crate::assembly::parse::Vocabulary;
use crate::assembly::program::Program;
use crate::assembly::source::SourceMap;

/// Lists a program that has been verified.
pub fn list_segments(
    tables: &Tables,
    pool_types: &[PoolType],
    program: &Program,
    annotation: Annotation,
) -> Result<String, BadFile> {
    let (image, symbols) = (program.image(), program.source_map());
    let sizes = image.segments.iter().map(|it| it.bytes.len());
    if image.code.len() + image.data.len() + sizes.sum::<usize>() > MAX_LISTED_BYTES {
        return Err(too_large());
    }
    let vocabulary = Vocabulary::new(tables);
    let names = symbols.other_names.iter();
    let names = names.filter_map(|(name, value)| Some((u32::try_from(*value).ok()?, &**name)));
    let mut lister = Lister {
        tables,
        image,
        symbols,
        data_names: names.collect(),
        checker: LineChecker::new(&vocabulary, pool_types, image),
        page: Page::new(tables, annotation.with_addresses()),
        labels: 0,
    };
    lister.data_names.sort_unstable();
    for (name, address) in symbols.labels() {
        lister.checker.define_label(name, address);
    }
    if let Some(start) = image.start {
        lister.page.remark(&format!("The run begins at {start:#x}"));
    }
    let code = Segment::new(tables.layout.first_address, image.code.clone());
    for segment in [&code].into_iter().chain(&image.segments) {
        lister.segment(segment)?;
    }
    data::write(tables, &image.data, &mut lister.checker, &mut lister.page);
    let text = lister.page.into_text();
    if text.len() > MAX_SOURCE_BYTES {
        return Err(too_large());
    }
    Ok(text)
}

struct Lister<'a> {
    tables: &'a Tables,
    image: &'a Image,
    symbols: &'a SourceMap,
    /// In the order of their addresses.
    data_names: Vec<(u32, &'a str)>,
    checker: LineChecker<'a>,
    page: Page<'a>,
    /// How many labels have been invented.
    labels: usize,
}

impl Lister<'_> {
    fn segment(&mut self, segment: &Segment) -> Result<(), BadFile> {
        let start = u64::from(segment.address);
        let end = start + segment.bytes.len() as u64;
        let bytes = |range: Range<u64>| {
            &segment.bytes[(range.start - start) as usize..(range.end - start) as usize]
        };
        if start < end {
            self.page.remark(&format!("{start:#x}..{end:#x}"));
        }
        let mut covered = start;
        for code in self.symbols.code_within(start..end) {
            self.data(covered, bytes(covered..code.start));
            covered = code.end;
            self.code(code.start as u32, bytes(code))?;
        }
        self.data(covered, bytes(covered..end));
        if segment.zeros > 0 {
            let text = format!("{end:#x}..{:#x} is zero", segment.end());
            self.page.remark(&text);
        }
        Ok(())
    }

    fn code(&mut self, address: u32, bytes: &[u8]) -> Result<(), BadFile> {
        let place = (address, bytes);
        let code = CodeListing::at(self.tables, self.image, place, self.symbols, self.labels);
        self.labels += code.label_count();
        if self.labels > MAX_LISTED_LABELS {
            return Err(too_large());
        }
        code.write(&mut self.checker, &mut self.page);
        Ok(())
    }

    fn data(&mut self, mut address: u64, mut bytes: &[u8]) {
        let mut next = (self.data_names).partition_point(|it| u64::from(it.0) < address);
        while !bytes.is_empty() {
            let distance = |it: &(u32, &str)| (u64::from(it.0) - address) as usize;
            match self.data_names.get(next).map(distance) {
                Some(0) => {
                    self.page.label(self.data_names[next].1);
                    next += 1;
                }
                distance => {
                    let piece;
                    (piece, bytes) =
                        bytes.split_at(bytes.len().min(distance.unwrap_or(usize::MAX)));
                    let (checker, page) = (&mut self.checker, &mut self.page);
                    data::write_in_code(self.tables, piece, address, checker, page);
                    address += piece.len() as u64;
                }
            }
        }
    }
}
