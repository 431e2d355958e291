//! What the matcher looks for, what it has matched so far, and the matches that it finds.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use vmgen_tables::{Domain, Piece, Tables};

use super::argument::Argument;
use crate::assembly::encoding::Atom;
use crate::assembly::statement::{Chunk, Purpose};
use crate::assembly::syntax::Cursor;

/// The syntax that follows a mnemonic, an alias or a data directive.
#[derive(Clone, Copy)]
pub struct Signature<'t> {
    pub purpose: Purpose<'t>,
    pub operands: &'t [usize],
    pub syntax: &'t [Piece],
    /// The modes that the mnemonic's suffix chooses.
    pub required_modes: &'t [Option<usize>],
    /// Whether a separator and more operands may follow.
    pub may_continue: bool,
}

/// One way to read a statement's operands.
pub struct Match<'t> {
    pub chunk: Box<Chunk<'t>>,
    /// For an alias, the text of each operand.
    pub written: Vec<String>,
    pub end: usize,
    /// How many operators and parentheses its expressions have.
    punctuation: usize,
    /// How often a `-` stands for a `+` of the syntax.
    subtractions: usize,
    /// Where the values lie that are expressions, and start with a parenthesis.
    pub groups: Vec<Range<usize>>,
    /// Where the bare words lie.
    pub words: Vec<Range<usize>>,
}

impl Match<'_> {
    /// The lowest wins: the longest match, and then the one with the simplest expressions. So where
    /// `(a)` or `a + b` is a machine's own syntax, it is not read as an expression.
    pub fn rank(&self) -> (Reverse<usize>, usize, usize) {
        (Reverse(self.end), self.punctuation, self.subtractions)
    }
}

/// Whether the next value is subtracted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    AsWritten,
    /// The source has a `-` at this position, where the syntax has a `+`.
    Minus(usize),
}

/// The mode that an operand has matched in.
pub struct Choice {
    pub slot: usize,
    pub mode: usize,
    pub span: Range<usize>,
    pub sign: Sign,
}

/// The argument that a variable has matched.
pub struct Binding {
    pub slot: usize,
    pub variable: usize,
    pub argument: Argument,
    pub span: Range<usize>,
    pub punctuation: usize,
    pub is_word: bool,
    pub is_subtracted: bool,
}

/// The operands that have matched so far. Backtracking pops them again.
#[derive(Default)]
pub struct PartialMatch {
    pub choices: Vec<Choice>,
    pub bindings: Vec<Binding>,
}

impl PartialMatch {
    /// The match, now that all of a signature has been read.
    pub fn complete<'t>(
        &self,
        tables: &'t Tables,
        signature: &Signature<'t>,
        end: Cursor<'_>,
    ) -> Match<'t> {
        let written = match signature.purpose {
            Purpose::Alias(_) => {
                let slots = 0..signature.operands.len();
                slots.map(|slot| self.written(slot, end)).collect()
            }
            Purpose::Instruction(_) | Purpose::Data => Vec::new(),
        };
        let is_group =
            |it: &Binding| it.punctuation > 0 && end.at(it.span.start).peek() == Some('(');
        Match {
            chunk: self.chunk(tables, signature, end.position),
            written,
            end: end.position,
            punctuation: self.bindings.iter().map(|it| it.punctuation).sum(),
            subtractions: self.bindings.iter().filter(|it| it.is_subtracted).count(),
            groups: self.spans(is_group),
            words: self.spans(|it| it.is_word),
        }
    }

    fn spans(&self, is_wanted: impl Fn(&Binding) -> bool) -> Vec<Range<usize>> {
        let wanted = self.bindings.iter().filter(|it| is_wanted(it));
        wanted.map(|binding| binding.span.clone()).collect()
    }

    /// Puts the values in the tables' order. A variable that the spelling leaves out is zero.
    fn chunk<'t>(
        &self,
        tables: &'t Tables,
        signature: &Signature<'t>,
        end: usize,
    ) -> Box<Chunk<'t>> {
        let mut chunk = Box::new(Chunk::new(signature.purpose, signature.operands));
        for (slot, &kind) in signature.operands.iter().enumerate() {
            let choice = self.choices.iter().find(|choice| choice.slot == slot);
            let required = || signature.required_modes.get(slot).copied().flatten();
            let mode = choice.map(|it| it.mode).or_else(required).unwrap_or(0);
            let position = choice.map_or(end, |choice| choice.span.start);
            chunk.modes.push(mode);
            let variables = &tables.operands[kind].modes[mode].variables;
            for (index, variable) in variables.iter().enumerate() {
                let mut bindings = self.bindings.iter();
                let binding = bindings.find(|it| it.slot == slot && it.variable == index);
                let atom = match (binding.map(|binding| &binding.argument), &variable.domain) {
                    (Some(Argument::Known(atom)), _) => atom.clone(),
                    (Some(Argument::Deferred(reference)), domain) => {
                        chunk.defer(reference.clone(), domain);
                        Atom::Number(0)
                    }
                    (Some(&Argument::Definition(symbol)), _) => {
                        chunk.definitions.push((symbol, position));
                        continue;
                    }
                    (None, Domain::Definition) => continue,
                    (None, Domain::Text) => Atom::Text(String::new()),
                    (None, _) => Atom::Number(0),
                };
                chunk.atoms.push(atom);
                chunk.positions.push(position);
            }
        }
        chunk
    }

    /// An operand's text, without the characters that its words drop.
    fn written(&self, slot: usize, text: Cursor<'_>) -> String {
        let mut written = String::new();
        let Some(choice) = self.choices.iter().find(|choice| choice.slot == slot) else {
            return written;
        };
        if choice.sign != Sign::AsWritten {
            written.push('-');
        }
        let mut copied = text.at(choice.span.start);
        for binding in self.bindings.iter().filter(|it| it.slot == slot) {
            if let (Argument::Known(Atom::Text(word)), true) = (&binding.argument, binding.is_word)
            {
                written.push_str(copied.up_to(text.at(binding.span.start)));
                written.push_str(word);
                copied = text.at(binding.span.end);
            }
        }
        written.push_str(copied.up_to(text.at(choice.span.end)).trim_end());
        written
    }
}
