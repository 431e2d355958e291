//! Warns of cells that are accepted, but seldom mean what their authors think.

use super::Checker;
use super::names::is_word_character;
use crate::diagnostic::error;
use crate::document::{Column, Document, Fragment, TableKind, TableRow};

/// The cells that hold codes, which manuals often write in another base with no prefix.
const CODES: [(TableKind, Column); 6] = [
    (TableKind::Instructions, Column::Opcode),
    (TableKind::Operands, Column::Encoding),
    (TableKind::Fields, Column::Bits),
    (TableKind::Tokens, Column::Value),
    (TableKind::HostFunctions, Column::Index),
    (TableKind::Pools, Column::FirstIndex),
];

const ADDRESS_SETTINGS: [&str; 3] = ["first address", "code", "data"];

/// What manuals write for an instruction that has no operands, and a spec reads as syntax.
const NO_OPERANDS: [&str; 8] = ["NONE", "NIL", "NA", "N/A", "-", "–", "—", "∅"];

/// Characters that a copy from a web page or a PDF brings along, and that nobody can see or type.
const INVISIBLE: [char; 6] = [
    '\u{ad}', '\u{200b}', '\u{200c}', '\u{200d}', '\u{2060}', '\u{feff}',
];

/// The items of a cell. Its mistakes are reported where it is checked.
fn items(row: &TableRow, column: Column) -> Vec<Fragment> {
    row.cell(column).items().unwrap_or_default()
}

impl Checker {
    pub(super) fn warn_of_doubtful_cells(&self, document: &Document) {
        let codes = CODES
            .into_iter()
            .flat_map(|(kind, column)| document.rows(kind).flat_map(move |row| items(row, column)));
        let is_address = |row: &&TableRow| {
            let names = items(row, Column::Setting);
            (names.iter()).any(|name| ADDRESS_SETTINGS.contains(&&*name.text.to_lowercase()))
        };
        let addresses = document.rows(TableKind::Settings).filter(is_address);
        let addresses = addresses.flat_map(|row| items(row, Column::Value));
        for item in codes.chain(addresses) {
            self.warn_of_leading_zeros(&item);
        }

        let instructions = document.rows(TableKind::Instructions);
        for row in instructions.chain(document.rows(TableKind::Aliases)) {
            for item in items(row, Column::Operands) {
                self.warn_of_ellipsis(&item);
                self.warn_of_optional_operand(&item);
                self.warn_of_no_operands(&item);
            }
            for column in [Column::Instruction, Column::Alias, Column::Operands] {
                for item in items(row, column) {
                    self.warn_of_invisible(&item);
                }
            }
        }
    }

    fn warn_of_invisible(&self, item: &Fragment) {
        if let Some(character) = item.text.chars().find(|it| INVISIBLE.contains(it)) {
            let code = u32::from(character);
            let message =
                format!("a program must write the invisible U+{code:04X} that this holds");
            let help = "type the cell again";
            self.report.warn(error(item.span(), message).help(help));
        }
    }

    fn warn_of_no_operands(&self, item: &Fragment) {
        let text = &item.text;
        if NO_OPERANDS.contains(&&**text) && !self.operands.contains(text) {
            let message = format!("a program must write `{text}` after the mnemonic");
            let help = format!(
                "if there are no operands, leave the cell empty; if it is syntax, quote it: `'{text}'`"
            );
            self.report.warn(error(item.span(), message).help(help));
        }
    }

    /// Warns of `k?`, `k*` and `rd [, k]`, which are how grammars write what may be left out.
    fn warn_of_optional_operand(&self, item: &Fragment) {
        let text = &item.text;
        let stem = text.strip_suffix(['?', '*']);
        let suffix = stem.filter(|it| it.ends_with(is_word_character));
        let bracket = || text.find("[,").filter(|_| !text.contains('\''));
        if let Some(at) = suffix.map(str::len).or_else(bracket) {
            let mark = &text[at..=at];
            let message = format!("this makes nothing optional: a program must write `{mark}`");
            let help = format!(
                "give each number of operands a row; if it is syntax, quote it: `'{mark}'`"
            );
            let span = item.locate(at..at + 1);
            self.report.warn(error(span, message).help(help));
        }
    }

    fn warn_of_leading_zeros(&self, item: &Fragment) {
        let mut start = 0;
        for piece in item.text.split_inclusive(|it| !is_word_character(it)) {
            let suffix = piece.trim_start_matches(|it: char| it.is_ascii_digit() || it == '_');
            let number = &piece[..piece.len() - suffix.len()];
            let digits = number.replace('_', "");
            let decimal = digits.trim_start_matches('0');
            let before = &item.text[..start];
            let is_in_pattern = before.rfind('[') > before.rfind(']');
            // A bit pattern is binary already, and one digit is the same number in every base.
            if number.starts_with('0') && decimal.len() > 1 && !is_in_pattern {
                let span = item.locate(start..start + number.len());
                let message = format!("`{number}` is read as the decimal number {decimal}");
                let help = spellings(number, &digits, decimal);
                self.report.warn(error(span, message).help(help));
            }
            start += piece.len();
        }
    }

    fn warn_of_ellipsis(&self, item: &Fragment) {
        let mut start = 0;
        for (position, piece) in item.text.split('\'').enumerate() {
            let is_quoted = position % 2 == 1;
            for ellipsis in ["...", "…"].into_iter().filter(|_| !is_quoted) {
                let Some(at) = piece.find(ellipsis).map(|at| start + at) else {
                    continue;
                };
                let message = format!("this repeats nothing: a program must write `{ellipsis}`");
                let help = format!(
                    "only a `data` directive repeats an operand, so give each number of operands \
                     a row; if the dots are syntax, quote them: `'{ellipsis}'`"
                );
                let span = item.locate(at..at + ellipsis.len());
                self.report.warn(error(span, message).help(help));
            }
            start += piece.len() + 1;
        }
    }
}

/// How to write each thing that a number with a leading zero may have meant.
fn spellings(number: &str, digits: &str, decimal: &str) -> String {
    let mut ways = Vec::new();
    if digits.chars().all(|digit| digit.is_digit(2)) {
        ways.push(format!("`0b{number}` for binary"));
    }
    ways.push(format!("`0x{number}` for hexadecimal"));
    if let Ok(value) = u64::from_str_radix(digits, 8) {
        ways.push(format!("`{value}` for octal"));
    }
    format!("write {}, or `{decimal}` for decimal", ways.join(", "))
}
