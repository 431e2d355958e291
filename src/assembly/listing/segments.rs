//! Lists a program whose bytes lie at addresses of their own.
//!
//! Such a listing always shows the addresses.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use vmgen_tables::{Action, BuiltIn, Tables};

use super::checker::LineChecker;
use super::code::CodeListing;
use super::data;
use super::disassemble::{too_large, write_title};
use super::page::{Annotation, Page};
use super::style::Style;
use super::symbols::usable_symbols;
use crate::assembly::assembler::{self, Options};
use crate::assembly::image::{BadFile, Image, PoolType, Segment, join_segments};
use crate::assembly::limits::{MAX_LISTED_BYTES, MAX_LISTED_LABELS, MAX_SOURCE_BYTES};
use crate::assembly::parse::Vocabulary;
use crate::assembly::program::Program;
use crate::assembly::source::{Source, SourceMap};

/// Lists a program that has been verified.
pub fn list_segments(
    tables: &Tables,
    pool_types: &[PoolType],
    program: &Program,
    annotation: Annotation,
) -> Result<String, BadFile> {
    let mut image = program.image().clone();
    image.segments = join_segments(image.segments)?;
    let image = &image;
    let sizes = image.segments.iter().map(|it| it.bytes.len());
    if image.code.len() + image.data.len() + sizes.sum::<usize>() > MAX_LISTED_BYTES {
        return Err(too_large());
    }
    let vocabulary = Vocabulary::new(tables);
    let symbols = &usable_symbols(&vocabulary, image, program.source_map());
    let mut most_readable = None;
    for style in [Style::Natural, Style::FixedLengths, Style::Raw] {
        let names = symbols.other_names.iter();
        let lister = Lister {
            tables,
            image,
            symbols,
            style,
            data_names: names
                .map(|(name, value)| (*value as u32, &**name))
                .collect(),
            checker: LineChecker::new(&vocabulary, pool_types, image),
            page: Page::new(tables, annotation.with_addresses()),
            labels: 0,
        };
        let text = lister.list()?;
        let again = assembler::assemble(
            tables,
            pool_types,
            &[Source::new("", &text)],
            Options::default(),
        );
        if again.is_ok_and(|it| it.image() == image) {
            return Ok(text);
        }
        most_readable.get_or_insert(text);
    }
    // A ROM is worth reading even if the machine's own syntax hides the directives that place it.
    let mut page = Page::new(tables, annotation);
    page.remark("This listing is only for reading: it does not assemble to the same program");
    Ok(page.into_text() + &most_readable.unwrap_or_default())
}

struct Lister<'a> {
    tables: &'a Tables,
    image: &'a Image,
    symbols: &'a SourceMap,
    style: Style,
    /// In the order of their addresses.
    data_names: Vec<(u32, &'a str)>,
    checker: LineChecker<'a>,
    page: Page<'a>,
    /// How many labels have been invented.
    labels: usize,
}

impl Lister<'_> {
    fn list(mut self) -> Result<String, BadFile> {
        let (image, first_address) = (self.image, self.tables.layout.first_address);
        for (name, address) in self.symbols.labels() {
            self.checker.define_label(name, address);
        }
        write_title(self.tables, image, &mut self.checker, &mut self.page);
        if !image.framing.is_empty() {
            self.page
                .heading_with_bytes(BuiltIn::Framing, &image.framing);
        }
        self.segment(&Segment::new(first_address, image.code.clone()), false)?;
        for segment in image.segments.iter().filter(|it| !it.bytes.is_empty()) {
            self.segment(segment, true)?;
        }
        self.zeros();
        data::write(self.tables, &image.data, &mut self.checker, &mut self.page);
        self.directive(
            BuiltIn::Entry,
            first_address.wrapping_add(image.entry).into(),
        );
        if let Some(start) = image.start {
            self.page.remark(&format!("The run begins at {start:#x}"));
            self.directive(BuiltIn::Run, start.into());
        }
        if image.memory_size > 0 {
            self.directive(BuiltIn::Memory, image.memory_size);
        }
        let text = self.page.into_text();
        if text.len() > MAX_SOURCE_BYTES {
            return Err(too_large());
        }
        Ok(text)
    }

    /// The spec's name for a directive, or else the usual one.
    fn name_of(&self, wanted: BuiltIn) -> &str {
        let mut directives = self.tables.directives.iter();
        let own = directives.find(|it| matches!(it.action, Action::BuiltIn(it) if it == wanted));
        own.map_or(wanted.name(), |it| &it.name)
    }

    fn directive(&mut self, directive: BuiltIn, number: u64) {
        let line = format!("{} {number:#x}", self.name_of(directive));
        self.page.heading(&line);
    }

    fn zeros(&mut self) {
        let segments = self.image.segments.iter();
        for (index, segment) in segments.filter(|it| it.zeros > 0).enumerate() {
            if index == 0 {
                let line = format!("{} .zeros, zeros", self.name_of(BuiltIn::Section));
                self.page.heading(&line);
            }
            let (start, end) = (segment.end() - u64::from(segment.zeros), segment.end());
            self.page.remark(&format!("{start:#x}..{end:#x} is zero"));
            self.directive(BuiltIn::Origin, start);
            self.directive(BuiltIn::Space, segment.zeros.into());
        }
    }

    fn segment(&mut self, segment: &Segment, has_origin: bool) -> Result<(), BadFile> {
        let start = u64::from(segment.address);
        let end = start + segment.bytes.len() as u64;
        let bytes = |range: Range<u64>| {
            &segment.bytes[(range.start - start) as usize..(range.end - start) as usize]
        };
        if start < end {
            self.page.remark(&format!("{start:#x}..{end:#x}"));
        }
        if has_origin {
            self.directive(BuiltIn::Origin, start);
        }
        let mut covered = start;
        for code in self.symbols.code_within(start..end) {
            self.data(covered, bytes(covered..code.start));
            covered = code.end;
            self.code(code.start as u32, bytes(code))?;
        }
        self.data(covered, bytes(covered..end));
        Ok(())
    }

    fn code(&mut self, address: u32, bytes: &[u8]) -> Result<(), BadFile> {
        let place = (address, bytes);
        let code = CodeListing::at(
            self.tables,
            self.image,
            place,
            self.symbols,
            self.labels,
            self.style,
        );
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
