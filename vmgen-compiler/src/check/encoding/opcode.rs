//! The Opcode cell.

use super::WordField;
use crate::check::Checker;
use crate::check::assembly::template::OperandList;
use crate::diagnostic::{Diagnostic, Result, Span, error};
use crate::document::{Cell, Fragment};
use crate::model::tables::{Appended, Mode, OpcodePart, Pattern};
use crate::syntax;
use crate::syntax::ast::{EncodedValue, Integer, Name};

const MAX_OPCODE_BYTES: usize = 8;

/// A checked Opcode cell.
#[derive(Default)]
pub(in crate::check) struct Opcode {
    pub parts: Vec<OpcodePart>,
    /// Its constant bits, as fields count them.
    pub pattern: Pattern,
    /// The names of the instructions over which it wins.
    pub overrides: Vec<Fragment>,
}

impl Opcode {
    /// Its size, with the operands that lie inside it.
    pub fn bytes(&self) -> usize {
        self.parts.iter().map(|it| usize::from(it.bytes())).sum()
    }

    /// How many bits fields can name.
    pub fn field_width(&self) -> u32 {
        let width = |part: &OpcodePart| match *part {
            OpcodePart::Word { bytes } => 8 * u32::from(bytes),
            OpcodePart::Operand { .. } => 0,
        };
        self.parts.iter().map(width).sum()
    }

    fn push_word(&mut self, bytes: u8, word: Pattern) {
        let shift = u32::from(bytes) * 8;
        self.parts.push(OpcodePart::Word { bytes });
        self.pattern.mask = self.pattern.mask.unbounded_shl(shift) | word.mask;
        self.pattern.bits = self.pattern.bits.unbounded_shl(shift) | word.bits;
    }

    fn fix(&mut self, constant: Pattern, span: Span) -> Result<()> {
        if self.pattern.mask & constant.mask != 0 {
            return Err(error(span, "these bits already have a value"));
        }
        self.pattern.mask |= constant.mask;
        self.pattern.bits |= constant.bits;
        Ok(())
    }
}

/// What stands between two commas.
enum Item {
    Number(Integer, Span),
    Bits(u8, Pattern),
    Field(Name, Integer, Span),
    Operand(Name),
    Overrides(Fragment),
}

impl Checker {
    pub(in crate::check) fn opcode(&self, cell: &Cell, list: &OperandList) -> Result<Opcode> {
        let mut items = Vec::new();
        for written in cell.several("an opcode")? {
            read_items(&written, &mut items)?;
        }
        let is_word = |item: &&Item| matches!(item, Item::Number(..) | Item::Bits(..));
        let words = items.iter().filter(is_word).count();
        let word_bytes = self.pending.word_bytes;

        let mut opcode = Opcode::default();
        let mut constants = Vec::new();
        if words == 0 {
            opcode.push_word(word_bytes, Pattern::default());
        }
        for item in items {
            match item {
                Item::Number(value, span) if words == 1 && self.fields.contains("opcode") => {
                    let text = "opcode".into();
                    let field = self.fields.get(&Name { text, span })?;
                    opcode.push_word(word_bytes, Pattern::default());
                    constants.push((field.holding(&value)?, span));
                }
                Item::Number(value, _) => {
                    let word = WordField::whole_word(word_bytes).holding(&value)?;
                    opcode.push_word(word_bytes, word);
                }
                Item::Bits(bytes, word) => opcode.push_word(bytes, word),
                Item::Field(name, value, span) => {
                    constants.push((self.fields.get(&name)?.holding(&value)?, span));
                }
                Item::Operand(name) => {
                    let part = self.inner_operand(&name, list)?;
                    if opcode.parts.contains(&part) {
                        return Err(error(name.span, "this operand is named twice"));
                    }
                    opcode.parts.push(part);
                }
                Item::Overrides(name) => opcode.overrides.push(name),
            }
        }
        if opcode.bytes() > MAX_OPCODE_BYTES {
            let message = format!("an opcode may have at most {MAX_OPCODE_BYTES} bytes");
            return Err(error(cell.span, message));
        }
        if words == 0 && constants.is_empty() {
            return Err(error(cell.span, "this row needs an opcode"));
        }
        for (constant, span) in constants {
            opcode.fix(constant, span)?;
        }
        Ok(opcode)
    }

    /// The place of an operand that is named among the words.
    fn inner_operand(&self, name: &Name, list: &OperandList) -> Result<OpcodePart> {
        let mut operands = list.operands.iter();
        let Some(position) = operands.position(|(operand, _)| *operand == name.text) else {
            return Err(unexpected(name.span));
        };
        let modes = self.machine.mode_tables(list.operands[position].1);
        let size = appended_size(&modes[0]);
        match size.filter(|_| modes.iter().all(|mode| appended_size(mode) == size)) {
            Some(bytes @ 1..) => Ok(OpcodePart::Operand { bytes, position }),
            _ => {
                let message = format!("`{}` cannot stand among the words", name.text);
                let help = "each of its modes must append the same number of bytes, and some";
                Err(error(name.span, message).help(help))
            }
        }
    }
}

fn appended_size(mode: &Mode) -> Option<u8> {
    mode.appended.iter().try_fold(0u8, |size, it| match *it {
        Appended::Constant { bytes, .. } | Appended::Number { bytes, .. } => {
            Some(size.saturating_add(bytes))
        }
        Appended::Text { .. } => None,
    })
}

fn unexpected(span: Span) -> Box<Diagnostic> {
    let help = "an opcode may also list bit patterns, its row's operands and `overrides NAME`";
    error(span, "expected a number, or `field = number`").help(help)
}

fn read_items(written: &Fragment, items: &mut Vec<Item>) -> Result<()> {
    // A comma in a comment separates nothing.
    let code = written.text.split("//").next().unwrap_or_default();
    let commas = code.match_indices(',').map(|(at, _)| at);
    let mut start = 0;
    for end in commas.chain([written.text.len()]) {
        let piece = written.slice(start..end).trimmed();
        start = end + 1;
        if piece.text.starts_with('[') {
            let (bytes, word) = bit_pattern(&piece)?;
            items.push(Item::Bits(bytes, word));
        } else if let Some(name) = overridden_name(&piece) {
            items.push(Item::Overrides(name));
        } else {
            for item in syntax::encoding(&piece)? {
                items.push(match (item.field, item.value) {
                    (None, EncodedValue::Constant(value)) => Item::Number(value, item.span),
                    (Some(field), EncodedValue::Constant(value)) => {
                        Item::Field(field, value, item.span)
                    }
                    (None, EncodedValue::Variable(it)) if it.ty.is_none() && it.min.is_none() => {
                        Item::Operand(it.name)
                    }
                    _ => return Err(unexpected(item.span)),
                });
            }
        }
    }
    Ok(())
}

/// The name in `overrides NAME`. A field may be called `overrides` too.
fn overridden_name(piece: &Fragment) -> Option<Fragment> {
    let rest = piece.text.strip_prefix("overrides")?;
    let name = rest.trim_start();
    let is_name = name.len() < rest.len() && (name == "=" || !name.starts_with('='));
    is_name.then(|| piece.slice(piece.text.len() - name.len()..piece.text.len()))
}

fn bit_pattern(written: &Fragment) -> Result<(u8, Pattern)> {
    let mut pattern = Pattern::default();
    let mut width = 0;
    for character in written.text.chars().filter(|c| !"[] _".contains(*c)) {
        if !matches!(character, '0' | '1' | 'a'..='z' | 'A'..='Z') {
            return Err(error(written.span(), "a bit is `0`, `1` or a letter"));
        }
        pattern.mask = pattern.mask << 1 | u64::from(character.is_ascii_digit());
        pattern.bits = pattern.bits << 1 | u64::from(character == '1');
        width += 1;
    }
    if width % 8 != 0 || !(8..=64).contains(&width) {
        let message = format!("this pattern has {width} bits, which is not 1 to 8 whole bytes");
        return Err(error(written.span(), message));
    }
    Ok(((width / 8) as u8, pattern))
}
