//! Lists the code, with labels for the places that it names.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use vmgen_tables::{Action, Affixes, Domain, Notation, Tables};

use super::checker::LineChecker;
use super::data;
use super::page::Page;
use super::printer::{Printer, target};
use super::style::Style;
use crate::assembly::encoding::{self, Atom, BoundOperands, Decoded, Instructions};
use crate::assembly::image::Image;
use crate::assembly::parse::BuiltIn;

/// The code of a verified image, whose addresses all fit in 32 bits.
pub struct CodeListing<'a> {
    tables: &'a Tables,
    image: &'a Image,
    style: Style,
    labels: BTreeMap<u32, InventedLabel>,
    end: u32,
}

struct InventedLabel {
    name: String,
    is_defined_by_instruction: bool,
}

impl<'a> CodeListing<'a> {
    pub fn new(tables: &'a Tables, image: &'a Image, style: Style) -> Self {
        let mut listing = Self {
            tables,
            image,
            style,
            labels: BTreeMap::new(),
            end: 0,
        };
        if style != Style::Raw {
            listing.invent_labels();
        }
        listing
    }

    pub fn label_count(&self) -> usize {
        self.labels.len()
    }

    fn entry(&self) -> u32 {
        self.tables.layout.first_address + self.image.entry
    }

    fn address_after(&self, instruction: &Decoded<'_>) -> u64 {
        let addressing = self.tables.layout.addressing;
        instruction.address + addressing.extent(instruction.bytes.len())
    }

    fn invent_labels(&mut self) {
        let mut starts = Vec::new();
        let mut covered = u64::from(self.tables.layout.first_address);
        let mut targets = Vec::from_iter((self.image.entry != 0).then(|| self.entry()));
        let mut places = BTreeMap::new();
        let mut instructions = Instructions::new(self.tables, &self.image.code);
        for instruction in instructions.by_ref().flatten() {
            // Any of the bytes that do not decode can have a label.
            starts.extend(covered as u32..=instruction.address as u32);
            covered = self.address_after(&instruction);
            if self.survey(&instruction, &mut targets) && self.is_canonical(&instruction) {
                places.insert(instruction.address as u32, true);
            }
        }
        self.end = instructions.address() as u32;
        starts.extend(covered as u32..=self.end);
        if self.tables.dialect.label_definition.is_some() {
            for target in targets
                .into_iter()
                .filter(|it| starts.binary_search(it).is_ok())
            {
                places.entry(target).or_insert(false);
            }
        }
        let Affixes { prefix, suffix } = &self.tables.dialect.invented_label;
        for (number, (address, is_defined_by_instruction)) in (1_u64..).zip(places) {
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
        let label_at = |address| self.labels.get(&address).map(|label| &*label.name);
        let with_numbers = Printer::new(self.tables).with_pools(&self.image.pools);
        let mut instructions = Instructions::new(self.tables, &self.image.code);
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
        self.write_label(self.end, page);
    }

    /// Lists bytes that do not decode, which only code in a memory has.
    fn write_data(
        &self,
        mut addresses: Range<u64>,
        checker: &mut LineChecker<'_>,
        page: &mut Page<'_>,
    ) {
        let offset = |address| (address - u64::from(self.tables.layout.first_address)) as usize;
        while !addresses.is_empty() {
            let start = addresses.start;
            let next_label = self.labels.range(start as u32 + 1..).next();
            let end = next_label.map_or(addresses.end, |(&at, _)| addresses.end.min(at.into()));
            self.write_label(start as u32, page);
            let bytes = &self.image.code[offset(start)..offset(end)];
            data::write_in_code(self.tables, bytes, start, checker, page);
            addresses.start = end;
        }
    }

    fn write_label(&self, address: u32, page: &mut Page<'_>) {
        if let Some(label) = self.labels.get(&address)
            && !label.is_defined_by_instruction
            && let Some(Affixes { prefix, suffix }) = &self.tables.dialect.label_definition
        {
            page.heading(&format!("{prefix}{}{suffix}", label.name));
        }
    }
}
