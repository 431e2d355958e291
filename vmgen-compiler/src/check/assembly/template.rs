//! Text with placeholders, and the Operands cell.

use crate::check::Checker;
use crate::check::names::is_word_character;
use crate::diagnostic::{Result, error};
use crate::document::{Cell, Fragment};
use crate::model::tables::{List, Piece, Text};
use crate::model::{Id, Operand};
use crate::syntax::ast::Name;

pub(in crate::check) enum Part {
    Text(Fragment),
    /// What stands between a pair of braces.
    Placeholder(Fragment),
}

/// Cuts a template at its placeholders. `{{` and `}}` are literal braces.
pub(in crate::check) fn split(template: &Fragment) -> Result<Vec<Part>> {
    let text = &template.text;
    let mut parts = Vec::new();
    let (mut start, mut position) = (0, 0);
    let literal = |range: std::ops::Range<usize>| {
        let mut literal = template.slice(range);
        literal.text = literal.text.replace("{{", "{").replace("}}", "}");
        Part::Text(literal)
    };
    while let Some(open) = text[position..].find('{').map(|at| position + at) {
        if text[open..].starts_with("{{") {
            position = open + 2;
            continue;
        }
        let unclosed = || error(template.locate(open..open + 1), "this is never closed");
        let close = open + text[open..].find('}').ok_or_else(unclosed)?;
        if start < open {
            parts.push(literal(start..open));
        }
        parts.push(Part::Placeholder(template.slice(open + 1..close)));
        (start, position) = (close + 1, close + 1);
    }
    if start < text.len() {
        parts.push(literal(start..text.len()));
    }
    Ok(parts)
}

/// Adds literal text to a syntax, cut at blanks and at delimiters.
pub(in crate::check) fn push_literal(pieces: &mut Vec<Piece>, text: &str) {
    for character in text.chars() {
        let piece = Piece::Literal(character.to_string().into());
        let is_apart = piece.is_delimiter() || pieces.last().is_some_and(Piece::is_delimiter);
        match pieces.last_mut() {
            None | Some(Piece::Blank | Piece::Comma) if character.is_whitespace() => {}
            _ if character.is_whitespace() => pieces.push(Piece::Blank),
            Some(Piece::Literal(run)) if !is_apart => {
                run.to_mut().push(character);
            }
            _ => pieces.push(piece),
        }
    }
}

/// A checked Operands cell.
#[derive(Default)]
pub(in crate::check) struct OperandList {
    pub written: String,
    pub operands: Vec<(String, Id<Operand>)>,
    pub pieces: Vec<Piece>,
}

impl OperandList {
    pub fn kinds(&self) -> Vec<Id<Operand>> {
        self.operands.iter().map(|(_, id)| *id).collect()
    }

    pub fn names(&self) -> List<Text> {
        let names = self.operands.iter().map(|(name, _)| name.clone().into());
        names.collect()
    }

    pub fn indices(&self) -> Vec<usize> {
        self.operands.iter().map(|(_, id)| id.index()).collect()
    }
}

impl Checker {
    /// Reads an Operands cell. Its items are joined by commas.
    pub(in crate::check) fn operand_list(&self, cell: &Cell) -> Result<OperandList> {
        let mut list = OperandList::default();
        for item in cell.items()? {
            if !list.written.is_empty() {
                list.written.push_str(", ");
                list.pieces.push(Piece::Comma);
            }
            self.extend_operand_list(&mut list, &item)?;
        }
        Ok(list)
    }

    pub(in crate::check) fn extend_operand_list(
        &self,
        list: &mut OperandList,
        written: &Fragment,
    ) -> Result<()> {
        list.written.push_str(&written.text.replace('\'', ""));
        let mut position = 0;
        while let Some(first) = written.text[position..].chars().next() {
            let rest = &written.text[position..];
            let mut length = first.len_utf8();
            if is_word_character(first) {
                length = rest.find(|c| !is_word_character(c)).unwrap_or(rest.len());
                let name = Name {
                    text: rest[..length].to_owned(),
                    span: written.locate(position..position + length),
                };
                self.push_word(list, name)?;
            } else if first == '\'' {
                let unclosed = || error(written.span(), "this quote is never closed");
                length = 2 + rest[1..].find('\'').ok_or_else(unclosed)?;
                push_literal(&mut list.pieces, &rest[1..length - 1]);
            } else if first == ',' {
                list.pieces.pop_if(|last| *last == Piece::Blank);
                list.pieces.push(Piece::Comma);
            } else {
                push_literal(&mut list.pieces, &rest[..length]);
            }
            position += length;
        }
        Ok(())
    }

    fn push_word(&self, list: &mut OperandList, word: Name) -> Result<()> {
        let is_keyword = !word
            .text
            .contains(|character: char| character.is_lowercase());
        if is_keyword && !self.operands.contains(&word.text) {
            push_literal(&mut list.pieces, &word.text);
            return Ok(());
        }
        if list.operands.iter().any(|(name, _)| *name == word.text) {
            let help = "give the operand a second name in the Operands table";
            return Err(error(word.span, "this operand is named twice").help(help));
        }
        list.pieces.push(Piece::Slot(list.operands.len()));
        let id = self.operands.get(&word)?;
        list.operands.push((word.text, id));
        Ok(())
    }
}
