//! Lists the data, with the machine's own directives for strings and bytes.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::slice;

use vmgen_tables::{Action, Addressing, Appended, BuiltIn, Domain, Piece, Tables};

use super::checker::LineChecker;
use super::page::Page;
use super::printer::Printer;
use crate::assembly::encoding::{Atom, BoundOperands};

const BYTES_PER_LINE: usize = 8;
const MAX_STRING_BYTES: usize = 256;

/// Fewer printable bytes than this are more likely numbers, unless a zero ends them.
const MIN_STRING_BYTES: usize = 4;
const MIN_TERMINATED_STRING_BYTES: usize = 2;

pub fn write(tables: &Tables, data: &[u8], checker: &mut LineChecker<'_>, page: &mut Page<'_>) {
    let mut directives = tables.directives.iter();
    let section = directives.find(|directive| matches!(directive.action, Action::DataSection));
    if let Some(directive) = section.filter(|_| !data.is_empty()) {
        page.heading(&directive.name);
    }
    // Where code holds data, a directive adds to the code unless a section says otherwise.
    let usable = match (section, tables.layout.code_capacity) {
        (None, Some(_)) => Vec::new(),
        _ => DataDirective::all(tables),
    };
    let address = tables.layout.data_address;
    write_lines(&usable, BuiltIn::DataBytes, data, address, checker, page);
}

pub fn write_in_code(
    tables: &Tables,
    data: &[u8],
    address: u64,
    checker: &mut LineChecker<'_>,
    page: &mut Page<'_>,
) {
    let directives = DataDirective::all(tables);
    write_lines(
        &directives,
        BuiltIn::Instruction,
        data,
        address,
        checker,
        page,
    );
}

fn write_lines(
    directives: &[DataDirective<'_>],
    fallback: BuiltIn,
    data: &[u8],
    first_address: u64,
    checker: &mut LineChecker<'_>,
    page: &mut Page<'_>,
) {
    let mut rest = data;
    while !rest.is_empty() {
        let offset = (data.len() - rest.len()) as u64;
        let address = Addressing::Bytes.show(first_address.saturating_add(offset));
        let limit = rest.len().min(BYTES_PER_LINE);
        let next_string = (1..limit).find(|&start| leading_text(&rest[start..]).is_some());
        let numbers = &rest[..next_string.unwrap_or(limit)];

        let mut strings: Vec<_> = directives.iter().filter_map(|it| it.string(rest)).collect();
        strings.sort_by_key(|&(_, length)| Reverse(length));
        let lists = directives
            .iter()
            .filter_map(|directive| directive.list(numbers));
        let mut lines = strings.into_iter().chain(lists);
        let length = match lines.find(|(line, it)| checker.gives_data(line, &rest[..*it])) {
            Some((line, length)) => {
                page.statement(&line, address, &rest[..length]);
                length
            }
            None => {
                page.raw(fallback, address, numbers, "");
                numbers.len()
            }
        };
        rest = &rest[length..];
    }
}

/// The text at the start of the bytes, if it reads like a string.
fn leading_text(bytes: &[u8]) -> Option<&str> {
    let window = &bytes[..bytes.len().min(MAX_STRING_BYTES)];
    let valid = window.utf8_chunks().next()?.valid();
    let is_unprintable = |it: char| it.is_control() && !matches!(it, '\n' | '\t' | '\r');
    let text = valid.split(is_unprintable).next()?;
    let shortest = match bytes.get(text.len()) {
        Some(0) => MIN_TERMINATED_STRING_BYTES,
        _ => MIN_STRING_BYTES,
    };
    (text.len() >= shortest).then_some(text)
}

/// A data directive with one operand, in a mode with one variable.
struct DataDirective<'t> {
    tables: &'t Tables,
    name: &'t str,
    syntax: &'t [Piece],
    repeats: bool,
    kind: usize,
    mode: usize,
    domain: Domain,
    appended: &'t [Appended],
}

impl<'t> DataDirective<'t> {
    fn all(tables: &'t Tables) -> Vec<Self> {
        let mut directives = Vec::new();
        for directive in tables.directives.iter() {
            let Action::Data {
                operands,
                syntax,
                repeats,
            } = &directive.action
            else {
                continue;
            };
            let [kind] = **operands else { continue };
            for (index, mode) in tables.operands[kind].modes.iter().enumerate() {
                if let [variable] = &*mode.variables {
                    directives.push(Self {
                        tables,
                        name: &directive.name,
                        syntax,
                        repeats: *repeats,
                        kind,
                        mode: index,
                        domain: variable.domain,
                        appended: &mode.appended,
                    });
                }
            }
        }
        directives
    }

    /// A line for the string at the start of the bytes, and how many bytes it stands for.
    fn string(&self, bytes: &[u8]) -> Option<(String, usize)> {
        let text = leading_text(bytes).filter(|_| self.domain == Domain::Text)?;
        let atom = Atom::Text(text.into());
        let operands = self.operands(&atom);
        let length = Some(operands.length(None)).filter(|&it| it > 0 && it <= bytes.len())?;
        let line = Printer::new(self.tables).statement(self.name, self.syntax, operands);
        Some((line, length))
    }

    /// A line for as many of the bytes as the directive takes, and their count.
    fn list(&self, bytes: &[u8]) -> Option<(String, usize)> {
        let (Domain::Integer(domain), [Appended::Number { bytes: 1, .. }]) =
            (self.domain, self.appended)
        else {
            return None;
        };
        let count = if self.repeats { bytes.len() } else { 1 };
        let mut line = String::from(self.name);
        for (index, &byte) in bytes[..count].iter().enumerate() {
            let value = match i128::from(byte) {
                value if value > domain.max => byte.cast_signed().into(),
                value => value,
            };
            let syntax = if index == 0 {
                self.syntax
            } else {
                line.push(',');
                &[Piece::Slot(0)]
            };
            let atom = Atom::Number(value);
            line = Printer::new(self.tables).statement(&line, syntax, self.operands(&atom));
        }
        Some((line, count))
    }

    fn operands<'a>(&'a self, atom: &'a Atom) -> BoundOperands<'t, 'a> {
        BoundOperands {
            tables: self.tables,
            kinds: slice::from_ref(&self.kind),
            names: &[],
            modes: slice::from_ref(&self.mode),
            atoms: slice::from_ref(atom),
        }
    }
}
