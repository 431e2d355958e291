//! Reads the literal values of a machine's tokens: keywords, numbers and text.

use alloc::vec::Vec;

use vmgen_tables::{Domain, Mode, Notation, Piece, Scanner, Tables, Token};

use super::cursor::{Cursor, Input};
use super::keywords::Keywords;
use super::scan::{Reading, Refusal, Scan, scan};

/// A machine's tokens, with their keywords sorted for searching.
pub struct Tokens<'t> {
    pub tables: &'t Tables,
    keywords: Vec<Keywords<'t>>,
}

impl<'t> Tokens<'t> {
    pub fn new(tables: &'t Tables) -> Self {
        let keywords = tables.tokens.iter().map(Keywords::of).collect();
        Self { tables, keywords }
    }

    /// The longest keyword, number or text that a token reads here.
    #[inline]
    pub fn literal<'a>(
        &self,
        start: Cursor<'a>,
        index_of_token: usize,
        follower: Option<&str>,
    ) -> Result<Scan<'a>, Refusal> {
        let token = &self.tables.tokens[index_of_token];
        let ends_well = |end: Cursor<'a>| {
            end.at_boundary() || follower.is_some_and(|it| end.operand_literal(it).is_some())
        };
        let keyword = self.keywords[index_of_token].longest(start, ends_well);
        let mut longest = keyword.map(|(value, end)| Scan {
            reading: Reading::Integer {
                number: value,
                is_bit_pattern: false,
            },
            text: start.up_to(end).into(),
            end,
        });
        let mut refusal = Refusal::Different;
        for spelling in token.spellings.iter() {
            // An opening quote commits to its spelling, so that a broken string is not a bare word.
            if matches!(spelling.first(), Some(Scanner::Word { .. })) && opens_quote(start, token) {
                continue;
            }
            match scan(start, spelling, follower) {
                Ok(scan) => {
                    let is_longer = |other: &Scan<'_>| scan.end.position > other.end.position;
                    if longest.as_ref().is_none_or(is_longer) && ends_well(scan.end) {
                        longest = Some(scan);
                    }
                }
                Err(found) if refusal == Refusal::Different => refusal = found,
                Err(_) => {}
            }
        }
        longest.ok_or(refusal)
    }

    /// Whether some operand reads a name as a register or as an integer, in range or not.
    pub fn reads_as_value(&self, name: &str) -> bool {
        let tables = self.tables;
        let mut modes = tables.operands.iter().flat_map(|it| it.modes.iter());
        let input = Input::new(&tables.dialect, name);
        modes.any(|mode| self.integer_in(mode, input.start()).is_some())
    }

    /// If a mode reads all of a text as plain integers, the last of them, or 0 if it has none.
    pub fn integer_in(&self, mode: &Mode, start: Cursor<'_>) -> Option<i128> {
        mode.spellings.iter().find_map(|spelling| {
            let (mut cursor, mut value) = (start, 0);
            for piece in spelling.iter() {
                let Piece::Slot(variable) = piece else {
                    cursor = cursor.piece(piece)?;
                    continue;
                };
                let variable = &mode.variables[*variable];
                let token = match (variable.domain, variable.notation) {
                    (Domain::Integer(_), Notation::Token(token)) => token,
                    _ => return None,
                };
                // `true` and `false` are common labels, and are no registers.
                if self.tables.tokens[token].name == "boolean" {
                    return None;
                }
                let scan = self.literal(cursor, token, Some("")).ok()?;
                if let Reading::Integer { number, .. } = scan.reading {
                    value = number;
                }
                cursor = scan.end;
            }
            cursor.rest().is_empty().then_some(value)
        })
    }
}

fn opens_quote(start: Cursor<'_>, token: &Token) -> bool {
    token.spellings.iter().any(|spelling| match &**spelling {
        [
            Scanner::Literal(quote),
            Scanner::String | Scanner::Verbatim,
            ..,
        ] => start.operand_literal(quote).is_some(),
        _ => false,
    })
}
