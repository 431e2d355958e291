//! The opcode map: a grid over the bits that every instruction fixes. Where instructions share a
//! cell, a further grid tells them apart by the bits that all of those fix.

use std::collections::BTreeMap;

use super::diagram::constant_label;
use super::prose::escaped;
use crate::model::tables::{ByteOrder, Pattern};
use crate::model::{Id, Machine, Row};

const COLUMNS: u128 = 8;

/// The anchor of an instruction's encodings.
pub(super) fn row_anchor(machine: &Machine, row: Id<Row>) -> String {
    format!("op:{}", escaped(&machine.row_table(row).name))
}

pub(super) fn opcode_map(machine: &Machine) -> String {
    let words = machine.tables.rows.iter().map(|row| row.word_bytes);
    let map = Map {
        machine,
        word_bytes: words.max().unwrap_or(1),
    };
    let rows: Vec<_> = machine.rows.ids().collect();
    let grids = map.grids(&rows, 0, "");
    if grids.is_empty() {
        return "<p>No bit is constant in every instruction, so there is no map.</p>\n".into();
    }
    grids
}

struct Map<'a> {
    machine: &'a Machine,
    /// The size of the longest word, by whose bits the map goes.
    word_bytes: u8,
}

/// The instructions that have each value of some bits.
struct Grid {
    cells: BTreeMap<u128, Vec<Id<Row>>>,
    bits: u8,
}

impl Map<'_> {
    fn pattern(&self, id: Id<Row>) -> Pattern {
        let row = self.machine.row_table(id);
        let shift = match self.machine.tables.layout.byte_order {
            ByteOrder::Little => 0,
            ByteOrder::Big => (self.word_bytes - row.word_bytes) * 8,
        };
        Pattern {
            mask: row.pattern.mask << shift,
            bits: row.pattern.bits << shift,
        }
    }

    /// The grids for rows that agree in the `decided` bits, which `context` spells out.
    fn grids(&self, rows: &[Id<Row>], decided: u64, context: &str) -> String {
        let masks = rows.iter().map(|&row| self.pattern(row).mask);
        let key = masks.fold(!decided, |common, mask| common & mask);
        if key == 0 {
            return String::new();
        }
        let mut grid = Grid {
            cells: BTreeMap::new(),
            bits: key.count_ones() as u8,
        };
        for &row in rows {
            let value = gathered(self.pattern(row).bits, key);
            grid.cells.entry(value).or_default().push(row);
        }
        let place = bit_ranges(key);
        let free = grid.size() - grid.cells.len() as u128;
        let mut html = format!(
            "<table class=\"map\">\n<caption>{context}{place} <span>{free} of {} free</span>\
             </caption>\n{}</table>\n",
            grid.size(),
            self.lines(&grid)
        );
        for (&value, rows) in grid.cells.iter().filter(|(_, rows)| rows.len() > 1) {
            let context = format!("{context}{place} = <code>{}</code> › ", grid.label(value));
            html += &self.grids(rows, decided | key, &context);
        }
        html
    }

    /// The lines that have an instruction, and one for each gap between them.
    fn lines(&self, grid: &Grid) -> String {
        let columns = COLUMNS.min(grid.size());
        let mut html = String::new();
        let mut start = 0;
        while start < grid.size() {
            let next_taken = grid.cells.range(start..).next();
            let gap_end = next_taken.map_or(grid.size(), |(value, _)| value - value % columns);
            if gap_end > start {
                let (first, last) = (grid.label(start), grid.label(gap_end - 1));
                html += &format!(
                    "<tr><td class=\"free\" colspan=\"{columns}\">\
                     <small>{first} to {last}</small>free</td></tr>\n"
                );
                start = gap_end;
            } else {
                let cells = (start..start + columns).map(|value| self.cell(grid, value));
                html += &format!("<tr>{}</tr>\n", cells.collect::<String>());
                start += columns;
            }
        }
        html
    }

    fn cell(&self, grid: &Grid, value: u128) -> String {
        let label = grid.label(value);
        let Some(rows) = grid.cells.get(&value) else {
            return format!("<td class=\"free\"><small>{label}</small>free</td>");
        };
        let links: Vec<String> = rows.iter().map(|&row| self.link(row)).collect();
        format!("<td><small>{label}</small>{}</td>", links.join(" "))
    }

    /// Names a row by its mnemonic, and by its operands too if another row has the same.
    fn link(&self, id: Id<Row>) -> String {
        fn mnemonic(row: &Row) -> &str {
            row.syntax.split(' ').next().unwrap_or_default()
        }
        let row = &self.machine.rows[id];
        let rows = self.machine.rows.iter();
        let is_shared = rows.filter(|it| mnemonic(it) == mnemonic(row)).count() > 1;
        format!(
            "<a href=\"#{}\" title=\"{}\">{}</a>",
            row_anchor(self.machine, id),
            escaped(&row.documentation),
            escaped(if is_shared {
                &row.syntax
            } else {
                mnemonic(row)
            }),
        )
    }
}

impl Grid {
    fn size(&self) -> u128 {
        1 << self.bits
    }

    fn label(&self, value: u128) -> String {
        constant_label(value as u64, self.bits)
    }
}

fn positions(mask: u64) -> impl Iterator<Item = u8> {
    (0..64).rev().filter(move |bit| mask >> bit & 1 == 1)
}

/// The bits of a word that a mask selects, pushed together.
fn gathered(word: u64, mask: u64) -> u128 {
    positions(mask).fold(0, |value, bit| value << 1 | u128::from(word >> bit & 1))
}

/// A mask as a Fields table writes it: `bits 31:25, 14:12`.
fn bit_ranges(mask: u64) -> String {
    let positions: Vec<u8> = positions(mask).collect();
    let range = |run: &[u8]| match run {
        [high, .., low] => format!("{high}:{low}"),
        _ => run[0].to_string(),
    };
    let runs = positions.chunk_by(|high, low| *high == low + 1);
    let noun = if positions.len() == 1 { "bit" } else { "bits" };
    format!("{noun} {}", runs.map(range).collect::<Vec<_>>().join(", "))
}
