//! Lists the code, with labels for the places that it names.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use vmgen_tables::{Action, Affixes, BuiltIn, Domain, Notation, Tables};

use super::checker::LineChecker;
use super::data;
use super::page::Page;
use super::printer::{Printer, target};
use super::style::Style;
use crate::assembly::encoding::{self, Atom, BoundOperands, Decoded, Instructions};
use crate::assembly::image::Image;
use crate::assembly::source::SourceMap;

/// Code of a verified image, whose addresses all fit in 32 bits.
pub struct CodeListing<'a> {
    tables: &'a Tables,
    image: &'a Image,
    first_address: u32,
    code: &'a [u8],
    style: Style,
    /// The names that the program's file gives.
    symbols: Option<&'a SourceMap>,
    /// Their addresses within this code.
    starts: Vec<u32>,
    labels: BTreeMap<u32, InventedLabel>,
    end: u64,
}

struct InventedLabel {
    name: String,
    is_defined_by_instruction: bool,
}

impl<'a> CodeListing<'a> {
    pub fn new(tables: &'a Tables, image: &'a Image, style: Style) -> Self {
        let mut listing = Self::without_labels(tables, image, style);
        if style != Style::Raw {
            listing.invent_labels(0);
        }
        listing
    }

    /// The listing of some bytes at an address, after others that have invented some labels.
    pub fn at(
        tables: &'a Tables,
        image: &'a Image,
        (first_address, code): (u32, &'a [u8]),
        symbols: &'a SourceMap,
        earlier_labels: usize,
        style: Style,
    ) -> Self {
        let end = u64::from(first_address) + code.len() as u64;
        let first = symbols.labels.partition_point(|it| it.0 < first_address);
        let starts = symbols.labels[first..].iter().map(|it| it.0);
        let mut listing = Self {
            first_address,
            code,
            symbols: Some(symbols),
            starts: starts.take_while(|&it| u64::from(it) < end).collect(),
            ..Self::without_labels(tables, image, style)
        };
        listing.invent_labels(earlier_labels);
        listing
    }

    fn without_labels(tables: &'a Tables, image: &'a Image, style: Style) -> Self {
        Self {
            tables,
            image,
            first_address: tables.layout.first_address,
            code: &image.code,
            style,
            symbols: None,
            starts: Vec::new(),
            labels: BTreeMap::new(),
            end: 0,
        }
    }

    fn instructions(&self) -> Instructions<'_> {
        Instructions::new(self.tables, self.code).placed(self.first_address, &self.starts)
    }

    fn symbol_at(&self, address: u32) -> Option<&'a str> {
        let (name, start) = self.symbols?.label_before(address)?;
        (start == address).then_some(name)
    }

    pub fn label_count(&self) -> usize {
        self.labels.len()
    }

    fn entry(&self) -> u32 {
        self.tables
            .layout
            .first_address
            .wrapping_add(self.image.entry)
    }

    fn address_after(&self, instruction: &Decoded<'_>) -> u64 {
        let addressing = self.tables.layout.addressing;
        instruction.address + addressing.extent(instruction.bytes.len())
    }

    fn invent_labels(&mut self, earlier_labels: usize) {
        let mut starts = Vec::new();
        let mut covered = u64::from(self.first_address);
        let has_entry = self.image.entry != 0 && self.symbols.is_none();
        let mut targets = Vec::from_iter(has_entry.then(|| self.entry()));
        let mut places = BTreeMap::new();
        let mut instructions = self.instructions();
        for instruction in instructions.by_ref().flatten() {
            // Any of the bytes that do not decode can have a label.
            starts.extend(covered as u32..=instruction.address as u32);
            covered = self.address_after(&instruction);
            if self.survey(&instruction, &mut targets) && self.is_canonical(&instruction) {
                places.insert(instruction.address as u32, true);
            }
        }
        self.end = instructions.address();
        starts.extend((covered..=self.end).filter_map(|it| u32::try_from(it).ok()));
        if self.tables.dialect.label_definition.is_some() {
            for target in targets {
                if starts.binary_search(&target).is_ok() && self.symbol_at(target).is_none() {
                    places.entry(target).or_insert(false);
                }
            }
        }
        let Affixes { prefix, suffix } = &self.tables.dialect.invented_label;
        for (number, (address, is_defined_by_instruction)) in (earlier_labels + 1..).zip(places) {
            let label = InventedLabel {
                name: format!("{prefix}{number}{suffix}"),
                is_defined_by_instruction,
            };
            self.labels.insert(address, label);
        }
    }

    /// Collects the addresses that an instruction names, and tells whether it defines a label.
    fn survey(&self, instruction: &Decoded<'_>, targets: &mut Vec<u32>) -> bool {
        let mut defines_label = false;
        let operands = BoundOperands::of(self.tables, &instruction.fields);
        for operand in operands.into_iter().flat_map(|(_, it)| it.iter()) {
            for (index, variable) in operand.mode.variables.iter().enumerate() {
                defines_label |= variable.domain == Domain::Definition;
                if variable.names_code
                    && let Notation::Token(token) = variable.notation
                    && let Some(&Atom::Number(value)) = operand.atom(index)
                {
                    let here = instruction.address as u32;
                    let mut spellings = self.tables.tokens[token].spellings.iter();
                    targets.extend(spellings.find_map(|it| target(it, value, here)));
                }
            }
        }
        defines_label
    }

    /// Whether its unused bits are zero.
    fn is_canonical(&self, instruction: &Decoded<'_>) -> bool {
        let mut bytes = Vec::new();
        encoding::encode(self.tables, &instruction.fields, &mut bytes).is_ok()
            && bytes == instruction.bytes
    }

    pub fn write_entry(&self, page: &mut Page<'_>) {
        if self.image.entry == 0 {
            return;
        }
        let mut directives = self.tables.directives.iter();
        let start = directives.find(|it| matches!(it.action, Action::Start { .. }));
        let built_in = BuiltIn::Entry.name();
        page.heading(&match self.labels.get(&self.entry()) {
            Some(label) => format!("{} {}", start.map_or(built_in, |it| &it.name), label.name),
            None => {
                let address = self.tables.layout.addressing.show(self.entry());
                format!("{built_in} {address}")
            }
        });
    }

    pub fn write(&self, checker: &mut LineChecker<'_>, page: &mut Page<'_>) {
        for (&address, label) in &self.labels {
            checker.define_label(&label.name, address);
        }
        let label_at = |address| {
            let invented = self.labels.get(&address).map(|label| &*label.name);
            invented.or_else(|| self.symbol_at(address))
        };
        let with_numbers = Printer::new(self.tables).with_pools(&self.image.pools);
        let mut instructions = self.instructions();
        let mut covered = instructions.address();
        for instruction in instructions.by_ref().flatten() {
            self.write_data(covered..instruction.address, checker, page);
            covered = self.address_after(&instruction);
            let Decoded {
                address,
                bytes,
                fields,
                ..
            } = instruction;
            let here = address as u32;
            self.write_label(here, page);
            let with_labels = with_numbers.with_labels(here, &label_at);
            let printers = [with_labels, with_numbers, with_labels.without_subtraction()];
            let line = printers
                .into_iter()
                .filter(|_| self.style != Style::Raw)
                .map(|printer| printer.instruction(&fields))
                .find(|line| checker.gives_code(line, here, bytes, self.style));
            let address = self.tables.layout.addressing.show(address);
            if let Some(line) = line {
                page.statement(&line, address, bytes);
            } else {
                let meaning = with_labels.instruction(&fields);
                page.raw(BuiltIn::Instruction, address, bytes, &meaning);
            }
        }
        self.write_data(covered..instructions.address(), checker, page);
        // A symbol there belongs to what follows.
        if let Ok(end) = u32::try_from(self.end)
            && self.symbol_at(end).is_none()
        {
            self.write_label(end, page);
        }
    }

    /// Lists bytes that do not decode, which only code in a memory has.
    fn write_data(
        &self,
        mut addresses: Range<u64>,
        checker: &mut LineChecker<'_>,
        page: &mut Page<'_>,
    ) {
        let offset = |address| (address - u64::from(self.first_address)) as usize;
        while !addresses.is_empty() {
            let start = addresses.start;
            let mut labels = self.labels.range(start as u32..).map(|(&at, _)| at);
            let label = labels.find(|&at| u64::from(at) > start);
            let passed = self.starts.partition_point(|&at| u64::from(at) <= start);
            let named = label.into_iter().chain(self.starts.get(passed).copied());
            let end = named.map(u64::from).fold(addresses.end, u64::min);
            self.write_label(start as u32, page);
            let bytes = &self.code[offset(start)..offset(end)];
            data::write_in_code(self.tables, bytes, start, checker, page);
            addresses.start = end;
        }
    }

    fn write_label(&self, address: u32, page: &mut Page<'_>) {
        let invented = self.labels.get(&address);
        let invented = invented.filter(|label| !label.is_defined_by_instruction);
        if let Some(name) = invented.map(|it| &*it.name).or(self.symbol_at(address)) {
            page.label(name);
        }
    }
}
