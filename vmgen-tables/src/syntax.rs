//! How a machine's assembly language is written.

use crate::{BuiltIn, Escapes, Infix, List, Text};

/// The lexical rules of an assembly language. The spec's settings describe each.
#[derive(Clone, Debug)]
pub struct Dialect {
    /// What starts a comment.
    pub comment: Text,
    /// Whether mnemonics ignore ASCII case.
    pub mnemonics_ignore_case: bool,
    /// Whether literal text and keywords in operands ignore ASCII case.
    pub operands_ignore_case: bool,
    /// Whether blanks may stand in for a [`Piece::Comma`].
    pub blank_separates: bool,
    /// What surrounds a name to define it as a label, if labels are defined that way.
    pub label_definition: Option<Affixes>,
    /// What a name may hold besides letters, digits and `_`.
    pub name_characters: Text,
    /// What surrounds a number in the labels that the disassembler invents.
    pub invented_label: Affixes,
    /// Names that no label may have.
    pub reserved_words: List<Text>,
    /// Characters that are ignored inside a number.
    pub digit_separators: Text,
    /// Whether a zero before decimal digits makes them octal.
    pub leading_zero_is_octal: bool,
    /// The escapes of strings.
    pub escapes: Escapes,
    /// What may surround a character constant, in the order in which they are tried.
    pub character_quotes: List<Affixes>,
    /// The escapes of character constants.
    pub character_escapes: Escapes,
    /// The binary operators of expressions, the longest symbols first.
    pub operators: List<Infix>,
    /// The name of the error for a word that a token of keywords does not list.
    pub unknown_keyword: Text,
    /// Whether the names of directives ignore ASCII case.
    pub directives_ignore_case: bool,
    /// The ASCII character that ends a statement within a line, if there is one.
    pub statement_separator: Option<u8>,
    /// What stands for the address of the statement, besides `.`. It may be empty.
    pub current_address: Text,
    /// Whether a macro's parameters are written without a backslash too.
    pub has_bare_parameters: bool,
    /// The instructions that alignment pads code with.
    pub padding: List<Text>,
    /// The sections that the spec knows, in the order in which they are placed.
    pub sections: List<SectionRule>,
    /// Names that have these values unless the program defines them.
    pub provided_symbols: List<Keyword>,
}

/// What a spec says of the sections with some name.
#[derive(Clone, Debug)]
pub struct SectionRule {
    /// The name. A final `*` stands for any text.
    pub name: Text,
    /// What they hold.
    pub kind: SectionKind,
    /// Whether this is the section that a source begins in, or the one of the `data section` action.
    pub is_main: bool,
    /// Where it lies, if it does not follow the section before it.
    pub address: Option<u32>,
}

/// What a section holds. Sections are placed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SectionKind {
    /// Instructions.
    Code,
    /// Data.
    Data,
    /// Reserved space, which no file stores.
    Zeros,
    /// What is not loaded, such as debug information.
    Dropped,
}

impl SectionKind {
    /// Each kind, with the word for it in specs and in programs.
    pub const NAMED: [(&str, Self); 4] = [
        ("code", Self::Code),
        ("data", Self::Data),
        ("zeros", Self::Zeros),
        ("dropped", Self::Dropped),
    ];
}

/// Whether a name fits a pattern, in which a final `*` stands for any text.
pub fn fits_pattern(name: &str, pattern: &str) -> bool {
    match pattern.strip_suffix('*') {
        Some(prefix) => name.starts_with(prefix),
        None => name == pattern,
    }
}

/// The text on either side of something.
#[derive(Clone, Debug)]
pub struct Affixes {
    /// The text before it.
    pub prefix: Text,
    /// The text after it.
    pub suffix: Text,
}

/// A part of the syntax of an instruction or an addressing mode.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    /// A run of text without blanks. Each of `[ ] ( ) + ,` is a piece of its own.
    Literal(Text),
    /// A comma between operands, with any blanks round it.
    Comma,
    /// Blanks. They are needed only between two words.
    Blank,
    /// An operand of an instruction, or a variable of a mode.
    Slot(usize),
}

impl Piece {
    /// Whether it is this literal.
    #[inline]
    pub fn is(&self, literal: &str) -> bool {
        matches!(self, Self::Literal(text) if text == literal)
    }

    /// Whether it is a comma or other punctuation that blanks may always surround.
    #[inline]
    pub fn is_delimiter(&self) -> bool {
        match self {
            Self::Literal(text) => matches!(&**text, "[" | "]" | "(" | ")" | "+" | ","),
            Self::Comma => true,
            Self::Blank | Self::Slot(_) => false,
        }
    }
}

/// A way to write a value.
#[derive(Clone, Debug)]
pub struct Token {
    /// Its name in the spec.
    pub name: Text,
    /// Words that stand for values. They are tried, and written, before the spellings.
    pub keywords: List<Keyword>,
    /// Its spellings. Each has one scanner that gives a value, and perhaps a sign.
    pub spellings: List<Spelling>,
}

/// A word that stands for a value.
#[derive(Clone, Debug)]
pub struct Keyword {
    /// The word.
    pub text: Text,
    /// Its value.
    pub value: i128,
}

/// Scanners that read one value, with no blanks between them.
pub type Spelling = List<Scanner>;

/// A part of a token's spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scanner {
    /// This text.
    Literal(Text),
    /// An optional `+` or `-`.
    Sign,
    /// Digits in this base: 2, 8, 10 or 16.
    Radix(u32),
    /// Digits from this alphabet, zero first. Their case always matters.
    Digits(Text),
    /// A decimal fraction with an optional sign and exponent, `inf` or `NaN`.
    Real,
    /// A label's value.
    Label,
    /// A label's distance from the place that is this many addresses past the instruction's own.
    RelativeLabel(u8),
    /// No text. A label's value is divided by this many addresses.
    Slots(u8),
    /// A name that the instruction defines as a label.
    NewLabel,
    /// Text with escapes, on one line, up to the literal that follows.
    String,
    /// Text of any number of lines, up to the following literal where no backslash precedes it.
    Verbatim,
    /// Text up to a blank, a comment or the literal that follows.
    Word {
        /// Characters that are dropped from it.
        without: Text,
    },
}

/// A table of operands that are too large for an instruction.
#[derive(Clone, Debug)]
pub struct Pool {
    /// Its name in the spec.
    pub name: Text,
    /// How an item is written. The item is what the scanner reads.
    pub spelling: Spelling,
    /// How its items are ordered.
    pub order: PoolOrder,
    /// The index of its first item.
    pub first_index: u32,
    /// The items that it starts with, as the scanner would read them.
    pub initial: List<Text>,
    /// The host type of its items, or `None` for text.
    pub host_type: Option<Text>,
}

/// How a pool's items are ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PoolOrder {
    /// By the items' own order.
    Sorted,
    /// As the program first names them.
    FirstUse,
    /// As the program declares them. It may name no others.
    Declared,
}

/// One spelling of a row's mnemonic.
#[derive(Clone, Debug)]
pub struct Mnemonic {
    /// The mnemonic, with its suffix if it has one.
    pub text: Text,
    /// An index into [`crate::Tables::rows`].
    pub row: usize,
    /// For each operand of the row, the mode that the suffix chooses. It is empty if none does.
    pub modes: List<Option<usize>>,
}

/// A pseudo-instruction.
#[derive(Clone, Debug)]
pub struct Alias {
    /// Its mnemonic.
    pub mnemonic: Text,
    /// Its operands, as indices into [`crate::Tables::operands`].
    pub operands: List<usize>,
    /// What the alias calls each of them.
    pub operand_names: List<Text>,
    /// What follows the mnemonic. A [`Piece::Slot`] is an index into `operands`.
    pub syntax: List<Piece>,
    /// The lines that it stands for: slots, and literals that may hold blanks.
    pub expansion: List<List<Piece>>,
    /// An expression, written like such a line, that must not be zero for the alias to apply.
    pub condition: Option<List<Piece>>,
}

/// A statement for the assembler itself.
#[derive(Clone, Debug)]
pub struct Directive {
    /// The text that starts it.
    pub name: Text,
    /// What it does.
    pub action: Action,
}

/// What a directive does.
#[derive(Clone, Debug)]
pub enum Action {
    /// Choose the code section.
    CodeSection,
    /// Choose the data section.
    DataSection,
    /// Append the operands' encodings to the data.
    Data {
        /// The operands, as indices into [`crate::Tables::operands`].
        operands: List<usize>,
        /// What follows the name. A [`Piece::Slot`] is an index into `operands`.
        syntax: List<Piece>,
        /// Whether the last operand may be repeated after a [`Piece::Comma`].
        repeats: bool,
    },
    /// Begin the run at the label that follows.
    Start {
        /// Whether an unknown label is only a warning, and means the first instruction.
        forgiving: bool,
    },
    /// Name the program.
    Title(Spelling),
    /// Choose the section with this name.
    Section(Text),
    /// Do nothing, whatever follows. A final `*` in the directive's name stands for any text.
    Ignore,
    /// Do what this directive does.
    BuiltIn(BuiltIn),
}
