//! Writes syntax as a spec does, for messages and for the expansion of aliases.

use alloc::string::String;

use vmgen_tables::{Piece, Scanner};

/// The text of some pieces, with what `name_of` gives for each slot.
pub fn outline(pieces: &[Piece], name_of: impl Fn(usize) -> String) -> String {
    let text_of = |piece: &Piece| match piece {
        Piece::Literal(literal) => String::from(&**literal),
        Piece::Comma => ", ".into(),
        Piece::Blank => " ".into(),
        Piece::Slot(slot) => name_of(*slot),
    };
    pieces.iter().map(text_of).collect()
}

/// A token's spelling, with the names of its scanners.
pub fn outline_spelling(spelling: &[Scanner]) -> String {
    let texts = spelling.iter().map(|scanner| match scanner {
        Scanner::Literal(literal) => &**literal,
        Scanner::Sign | Scanner::Slots(_) => "",
        Scanner::Radix(2) => "{binary}",
        Scanner::Radix(8) => "{octal}",
        Scanner::Radix(16) => "{hexadecimal}",
        Scanner::Radix(_) => "{decimal}",
        Scanner::Digits(_) => "{digits}",
        Scanner::Real => "{real}",
        Scanner::Label | Scanner::RelativeLabel(_) | Scanner::NewLabel => "{label}",
        Scanner::String | Scanner::Verbatim => "{text}",
        Scanner::Word { .. } => "{word}",
    });
    texts.collect()
}
