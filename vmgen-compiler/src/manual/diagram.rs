//! The bit diagram of one form of an instruction.

use std::ops::Range;

use super::prose::escaped;
use crate::model::tables::{Appended, Mode, OpcodePart, Pattern, Piece, Segment};
use crate::model::{Id, Machine, Row};

/// An appended field is drawn no wider than this many bits.
const WIDEST_APPENDED: u8 = 12;

/// An operand of the form: its name in the row, and its mode.
type Operand<'a> = (&'a str, &'a Mode);

/// What a bit of the word is for.
#[derive(Clone, Copy, PartialEq)]
enum Owner<'a> {
    Opcode,
    /// A constant of the mode of the operand at this position.
    Mode(usize),
    Variable(usize, &'a Segment),
    Nobody,
}

/// One box of a diagram.
struct Field {
    class: &'static str,
    bits: u8,
    label: String,
    /// Written above its left and right ends.
    ends: [String; 2],
}

pub(super) fn diagram(machine: &Machine, id: Id<Row>, modes: &[usize]) -> String {
    let kinds = machine.rows[id].operands.iter().zip(modes);
    let operands: Vec<Operand<'_>> = kinds
        .map(|((name, kind), &mode)| (name.as_str(), &machine.mode_tables(*kind)[mode]))
        .collect();
    let row = machine.row_table(id);
    let order = machine.tables.layout.byte_order;
    let opcode = Pattern {
        mask: row.field_bits(order, row.pattern.mask),
        bits: row.field_bits(order, row.pattern.bits),
    };
    let html = |fields: Vec<Field>| fields.iter().map(Field::html).collect::<String>();
    let mut words = row.words(order).collect::<Vec<_>>();
    let whole = [OpcodePart::Word {
        bytes: row.word_bytes,
    }];
    let parts = if row.parts.is_empty() {
        &whole[..]
    } else {
        &row.parts
    };
    let mut boxes = String::new();
    for part in parts {
        boxes += &match *part {
            OpcodePart::Word { bytes } => {
                let low = words.pop().map_or(0, |word| word.field_bit);
                let fields = html(word_fields(low..low + bytes * 8, opcode, &operands));
                format!("<div class=\"word\">{fields}</div>")
            }
            OpcodePart::Operand { position, .. } => html(appended_fields(&operands[position])),
        };
    }
    for (position, operand) in operands.iter().enumerate() {
        if row.inner_offset(position).is_none() {
            boxes += &html(appended_fields(operand));
        }
    }
    format!(
        "<figure class=\"bytes-{}\"><figcaption><code>{}</code></figcaption>\
         <div class=\"bits\">{boxes}</div></figure>\n",
        row.word_bytes,
        spelling(machine, id, modes, &operands),
    )
}

/// The form as a program writes it, with its variables marked.
fn spelling(machine: &Machine, id: Id<Row>, modes: &[usize], operands: &[Operand<'_>]) -> String {
    let mnemonic = machine.tables.mnemonics.iter().find(|mnemonic| {
        let mut chosen = mnemonic.modes.iter().zip(modes);
        mnemonic.row == id.index() && chosen.all(|(it, mode)| it.is_none_or(|it| it == *mode))
    });
    let operand = |position: usize| {
        let operand @ (_, mode) = operands[position];
        let variable = |index| format!("<var>{}</var>", escaped(&variable_name(operand, index)));
        let usual = mode.spellings.first();
        usual.map_or_else(String::new, |pieces| joined(pieces, variable))
    };
    let mnemonic = escaped(mnemonic.map_or("", |it| &it.text));
    format!(
        "{mnemonic} {}",
        joined(&machine.row_table(id).syntax, operand)
    )
}

fn joined(pieces: &[Piece], slot: impl Fn(usize) -> String) -> String {
    let html = |piece: &Piece| match piece {
        Piece::Literal(text) => escaped(text),
        Piece::Comma => ", ".into(),
        Piece::Blank => " ".into(),
        Piece::Slot(index) => slot(*index),
    };
    pieces.iter().map(html).collect()
}

fn variable_name((operand, mode): Operand<'_>, variable: usize) -> String {
    match &*mode.variables {
        [_] => operand.into(),
        variables => format!("{operand}.{}", variables[variable].name),
    }
}

fn word_fields(bits: Range<u8>, opcode: Pattern, operands: &[Operand<'_>]) -> Vec<Field> {
    let bits: Vec<(u8, Owner<'_>)> = (bits.rev())
        .map(|bit| (bit, owner(bit, opcode, operands)))
        .collect();
    let field = |run: &[(u8, Owner<'_>)]| {
        let ((high, owner), bits) = (run[0], run.len() as u8);
        let low = high + 1 - bits;
        let constant = |pattern: Pattern| constant_label(pattern.bits >> low, bits);
        let (class, label) = match owner {
            Owner::Opcode => ("opcode", constant(opcode)),
            Owner::Mode(position) => ("constant", constant(operands[position].1.pattern)),
            Owner::Variable(position, it) => ("variable", segment_label(operands[position], it)),
            Owner::Nobody => ("unused", String::new()),
        };
        let right = if bits > 1 {
            low.to_string()
        } else {
            String::new()
        };
        Field {
            class,
            bits,
            label,
            ends: [high.to_string(), right],
        }
    };
    let runs = bits.chunk_by(|left, right| left.1 == right.1);
    runs.map(field).collect()
}

fn owner<'a>(bit: u8, opcode: Pattern, operands: &[Operand<'a>]) -> Owner<'a> {
    let fixes = |pattern: Pattern| pattern.mask >> bit & 1 == 1;
    if fixes(opcode) {
        return Owner::Opcode;
    }
    for (position, (_, mode)) in operands.iter().enumerate() {
        let holds = |it: &&Segment| (it.word_bit..it.word_bit + it.width).contains(&bit);
        if let Some(segment) = mode.segments.iter().find(holds) {
            return Owner::Variable(position, segment);
        }
        if fixes(mode.pattern) {
            return Owner::Mode(position);
        }
    }
    Owner::Nobody
}

/// The lowest `bits` of a value: in binary, unless they are whole bytes or too many to read.
pub(super) fn constant_label(value: u64, bits: u8) -> String {
    let value = value & (u64::MAX >> (64 - bits));
    let bits = usize::from(bits);
    if bits == 8 || bits >= 12 {
        format!("0x{value:0digits$X}", digits = bits.div_ceil(4))
    } else {
        format!("{value:0bits$b}")
    }
}

/// A variable's name, and which of its bits these are unless they are all.
fn segment_label(operand: Operand<'_>, segment: &Segment) -> String {
    let name = variable_name(operand, segment.variable);
    let mut segments = operand.1.segments.iter();
    let is_split = segments.any(|it| it.variable == segment.variable && it != segment);
    let (low, high) = (
        segment.variable_bit,
        segment.variable_bit + segment.width - 1,
    );
    if low == 0 && !is_split {
        name
    } else if low == high {
        format!("{name}[{low}]")
    } else {
        format!("{name}[{high}:{low}]")
    }
}

fn appended_fields(operand: &Operand<'_>) -> Vec<Field> {
    let field = |class, bytes: u8, label| Field {
        class,
        bits: (bytes * 8).min(WIDEST_APPENDED),
        label,
        ends: [
            format!("{bytes} byte{}", if bytes == 1 { "" } else { "s" }),
            String::new(),
        ],
    };
    let mut fields = Vec::new();
    for appended in operand.1.appended.iter() {
        match *appended {
            Appended::Constant { bytes, value } => {
                fields.push(field("constant", bytes, constant_label(value, bytes * 8)));
            }
            Appended::Number { bytes, variable } => {
                fields.push(field("variable", bytes, variable_name(*operand, variable)));
            }
            Appended::Text {
                length_bytes,
                variable,
            } => {
                fields.push(field("variable", length_bytes, "length".into()));
                fields.push(Field {
                    class: "variable",
                    bits: WIDEST_APPENDED,
                    label: variable_name(*operand, variable),
                    ends: ["UTF-8".into(), String::new()],
                });
            }
        }
    }
    fields
}

impl Field {
    fn html(&self) -> String {
        let Self {
            class,
            bits,
            ends: [left, right],
            ..
        } = self;
        format!(
            "<div class=\"field\" style=\"--bits:{bits}\"><small><span>{left}</span>\
             <span>{right}</span></small><b class=\"{class}\">{}</b></div>",
            escaped(&self.label)
        )
    }
}
