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
        // A bit pattern is binary already.
        for item in codes
            .chain(addresses)
            .filter(|it| !it.text.starts_with('['))
        {
            self.warn_of_leading_zeros(&item);
        }

        let instructions = document.rows(TableKind::Instructions);
        for row in instructions.chain(document.rows(TableKind::Aliases)) {
            for item in items(row, Column::Operands) {
                self.warn_of_ellipsis(&item);
            }
        }
    }

    fn warn_of_leading_zeros(&self, item: &Fragment) {
        let mut start = 0;
        for piece in item.text.split_inclusive(|it| !is_word_character(it)) {
            let suffix = piece.trim_start_matches(|it: char| it.is_ascii_digit() || it == '_');
            let number = &piece[..piece.len() - suffix.len()];
            let digits = number.replace('_', "");
            let decimal = digits.trim_start_matches('0');
            // One digit is the same number in every base that has it.
            if number.starts_with('0') && decimal.len() > 1 {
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
