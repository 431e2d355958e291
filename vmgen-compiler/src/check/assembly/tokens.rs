//! The Tokens table.

use super::template::{self, Part};
use crate::check::Checker;
use crate::check::names::{identifier, number};
use crate::diagnostic::{Result, Span, error, unknown};
use crate::document::{Column, Document, Fragment, TableKind, TableRow};
use crate::model::tables::{Keyword, Notation, Scanner, Spelling, Token};

const BUILT_IN: [(&str, &[&str]); 8] = [
    (
        "number",
        &[
            "{sign}{decimal}",
            "{sign}0x{hexadecimal}",
            "{sign}0b{binary}",
            "{label}",
        ],
    ),
    ("index", &["{decimal}"]),
    ("real", &["{real}"]),
    ("boolean", &["false", "true"]),
    ("string", &["\"{string}\""]),
    ("label", &["{label}", "{decimal}"]),
    ("offset", &["{relative label}", "{sign}{decimal}"]),
    ("definition", &["{new label}"]),
];

const SCANNERS: [(&str, Scanner); 11] = [
    ("sign", Scanner::Sign),
    ("binary", Scanner::Radix(2)),
    ("octal", Scanner::Radix(8)),
    ("decimal", Scanner::Radix(10)),
    ("hexadecimal", Scanner::Radix(16)),
    ("real", Scanner::Real),
    ("label", Scanner::Label),
    ("relative label", Scanner::RelativeLabel(0)),
    ("new label", Scanner::NewLabel),
    ("string", Scanner::String),
    ("verbatim", Scanner::Verbatim),
];

/// What a token or a spelling reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::check) enum ValueKind {
    Integer,
    Float,
    Text,
    Definition,
}

impl ValueKind {
    fn of_scanner(scanner: &Scanner) -> Option<Self> {
        match scanner {
            Scanner::Literal(_) | Scanner::Sign | Scanner::Slots(_) => None,
            Scanner::Radix(_) | Scanner::Digits(_) => Some(Self::Integer),
            Scanner::Label | Scanner::RelativeLabel(_) => Some(Self::Integer),
            Scanner::Real => Some(Self::Float),
            Scanner::String | Scanner::Verbatim | Scanner::Word { .. } => Some(Self::Text),
            Scanner::NewLabel => Some(Self::Definition),
        }
    }

    fn of_spelling(spelling: &Spelling) -> Self {
        spelling
            .iter()
            .find_map(Self::of_scanner)
            .unwrap_or(Self::Integer)
    }

    pub fn of_token(token: &Token) -> Self {
        match token.spellings.first() {
            Some(spelling) if token.keywords.is_empty() => Self::of_spelling(spelling),
            _ => Self::Integer,
        }
    }
}

fn scanner(written: &Fragment) -> Result<Scanner> {
    let text = written.text.trim();
    if let Some(alphabet) = text.strip_prefix("digits ") {
        let mut digits: Vec<char> = alphabet.chars().collect();
        digits.sort_unstable();
        if digits.len() < 2 || digits.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(error(
                written.span(),
                "expected at least two digits, all different",
            ));
        }
        return Ok(Scanner::Digits(alphabet.to_owned().into()));
    }
    if let Some(lead) = text.strip_prefix("relative label -") {
        let lead = lead.trim().parse().map(Scanner::RelativeLabel);
        return lead
            .map_err(|_| error(written.span(), "expected a number up to 255 after the `-`"));
    }
    if let Some(size) = text.strip_prefix("in slots of ") {
        let size = size.trim().parse().ok().filter(|&size| size > 0);
        let message = "expected the size of a slot, from 1 to 255";
        return (size.map(Scanner::Slots)).ok_or_else(|| error(written.span(), message));
    }
    if let Some(without) = text
        .strip_prefix("word without ")
        .or((text == "word").then_some(""))
    {
        let without = without.to_owned().into();
        return Ok(Scanner::Word { without });
    }
    let known = SCANNERS.into_iter().find(|(name, _)| *name == text);
    let names = || SCANNERS.into_iter().map(|(name, _)| name).chain(["word"]);
    known
        .map(|(_, scanner)| scanner)
        .ok_or_else(|| unknown(written.span(), "scanner", text, names()))
}

fn spelling(written: &Fragment) -> Result<Spelling> {
    let part = |part| match part {
        Part::Text(literal) => Ok(Scanner::Literal(literal.text.into())),
        Part::Placeholder(name) => scanner(&name),
    };
    let scanners: Result<Spelling> = template::split(written)?.into_iter().map(part).collect();
    let scanners = scanners?;
    if scanners.iter().filter_map(ValueKind::of_scanner).count() != 1 {
        let message = "a spelling needs exactly one scanner that reads a value";
        return Err(error(written.span(), message));
    }
    let is_label = |it: &Scanner| matches!(it, Scanner::Label | Scanner::RelativeLabel(_));
    let mut positions = 0..scanners.len();
    let lacks_label = |at: usize| at == 0 || !is_label(&scanners[at - 1]);
    if positions.any(|at| matches!(scanners[at], Scanner::Slots(_)) && lacks_label(at)) {
        let message = "slots must follow `{label}` or `{relative label}`";
        return Err(error(written.span(), message));
    }
    let is_delimited = |scanner: &Scanner| matches!(scanner, Scanner::String | Scanner::Verbatim);
    if let Some(position) = scanners.iter().position(is_delimited)
        && !matches!(scanners.get(position + 1), Some(Scanner::Literal(_)))
    {
        return Err(error(
            written.span(),
            "this text needs a literal after it, to end it",
        ));
    }
    Ok(scanners)
}

/// A spelling that reads text.
pub(super) fn text_spelling(written: &Fragment) -> Result<Spelling> {
    let spelling = spelling(written)?;
    if ValueKind::of_spelling(&spelling) != ValueKind::Text {
        let message = "expected `{word}`, `{string}` or `{verbatim}` in this spelling";
        return Err(error(written.span(), message));
    }
    Ok(spelling)
}

/// The value of a row's first keyword, and how much each later one adds.
fn keyword_values(row: &TableRow) -> Result<Option<(i128, i128)>> {
    let Some(written) = row.cell(Column::Value).optional()? else {
        return Ok(None);
    };
    let digits = written.text.trim_end_matches("..").len();
    let first = number(&written.slice(0..digits), i64::MIN.into(), u64::MAX.into())?;
    Ok(Some((first, i128::from(digits < written.text.len()))))
}

fn extend(token: &mut Token, items: &[Fragment], values: Option<(i128, i128)>) -> Result<()> {
    for (item, position) in items.iter().zip(0..) {
        let before =
            (token.keywords.len() + token.spellings.len() > 0).then(|| ValueKind::of_token(token));
        let kind = match values {
            _ if item.text.contains('{') || item.text.is_empty() => {
                let spelling = spelling(item)?;
                let kind = ValueKind::of_spelling(&spelling);
                token.spellings.to_mut().push(spelling);
                kind
            }
            Some((first, step)) => {
                token.keywords.to_mut().push(Keyword {
                    text: item.text.clone().into(),
                    value: first + step * position,
                });
                ValueKind::Integer
            }
            None => return Err(error(item.span(), "this keyword needs a Value")),
        };
        if before.is_some_and(|before| before != kind) {
            let message = "this reads another kind of value than the token's other spellings";
            return Err(error(item.span(), message));
        }
    }
    Ok(())
}

impl Checker {
    pub(in crate::check) fn declare_tokens(&mut self, document: &Document) {
        self.each_row(document, TableKind::Tokens, Self::token_row);
        for (name, spellings) in BUILT_IN {
            if !self.notations.contains(name) {
                let whole = |text: &&str| Fragment::verbatim(text, Span::from(0..text.len()));
                let items: Vec<Fragment> = spellings.iter().map(whole).collect();
                extend(self.new_token(name), &items, Some((0, 1))).expect("a built-in token");
            }
        }
    }

    fn new_token(&mut self, name: &str) -> &mut Token {
        let tokens = self.machine.tables.tokens.to_mut();
        let index = tokens.len();
        self.notations.define(name, Notation::Token(index));
        tokens.push(Token {
            name: name.to_owned().into(),
            keywords: Default::default(),
            spellings: Default::default(),
        });
        &mut tokens[index]
    }

    fn token_row(&mut self, row: &TableRow) -> Result<()> {
        let name = identifier(&row.cell(Column::Token).required("a name")?)?;
        let token = match self.notations.get(&name) {
            Ok(Notation::Token(index)) => &mut self.machine.tables.tokens.to_mut()[index],
            _ => {
                self.notations.reserve(&name)?;
                self.new_token(&name.text)
            }
        };
        let items = row.cell(Column::Spelling).several("a spelling")?;
        extend(token, &items, keyword_values(row)?)
    }
}
