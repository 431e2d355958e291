//! Everything that can start a statement, indexed by its first word.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashMap;
use smallvec::SmallVec;
use vmgen_tables::{Action, Alias, BuiltIn, Mnemonic, Tables, Text};

use crate::assembly::syntax::{Cursor, Tokens, outline, outline_spelling};

#[derive(Clone, Copy)]
pub enum Meaning<'t> {
    Row(&'t Mnemonic),
    Alias(&'t Alias),
    Directive(&'t Action),
    BuiltIn(BuiltIn),
}

/// The head of a statement: a mnemonic or a directive's name, with one of its meanings.
#[derive(Clone, Copy)]
pub struct Head<'t> {
    name: &'t str,
    first_word_length: usize,
    ignores_case: bool,
    pub meaning: Meaning<'t>,
    /// Whether it is tried only after all of the machine's own syntax, however short.
    pub is_last_resort: bool,
}

/// The heads that have one first word, in the order in which they are tried.
pub type Heads<'t> = SmallVec<[Head<'t>; 2]>;

impl Head<'_> {
    /// Skips the name, which may have several words, where [`Vocabulary::lookup`] gave this head.
    #[inline]
    pub fn skip_name<'a>(&self, start: Cursor<'a>) -> Option<Cursor<'a>> {
        // The lookup has found the first word, in some letter case.
        let (first, later) = self.name.split_at(self.first_word_length);
        let first_end = match self.ignores_case {
            true => start.advanced(first.len()),
            false => start.exact(first)?,
        };
        later
            .split_ascii_whitespace()
            .try_fold(first_end, |cursor, word| {
                let end = cursor.skip_blanks().literal(word, self.ignores_case)?;
                can_end_name(end).then_some(end)
            })
    }

    /// The name and what must follow it.
    pub fn usage(&self, tables: &Tables) -> String {
        let syntax = |names: &[Text], pieces| outline(pieces, |slot| String::from(&*names[slot]));
        let operands = match self.meaning {
            Meaning::Row(mnemonic) => {
                let row = &tables.rows[mnemonic.row];
                syntax(&row.operand_names, &row.syntax)
            }
            Meaning::Alias(alias) => syntax(&alias.operand_names, &alias.syntax),
            Meaning::Directive(Action::Data {
                operands,
                syntax: pieces,
                repeats,
            }) => {
                let name_of = |slot: usize| String::from(&*tables.operands[operands[slot]].name);
                outline(pieces, name_of) + if *repeats { ", ..." } else { "" }
            }
            Meaning::Directive(Action::Start { .. }) => "LABEL".into(),
            Meaning::Directive(Action::Title(spelling)) => outline_spelling(spelling),
            Meaning::Directive(_) => String::new(),
            Meaning::BuiltIn(built_in) => built_in.operands().into(),
        };
        format!("{} {}", self.name, operands.trim()).trim().into()
    }
}

/// A name that ends in punctuation needs nothing between itself and its operand.
#[inline]
fn can_end_name(end: Cursor<'_>) -> bool {
    let is_punctuation = |it: char| !it.is_alphanumeric() && it != '_';
    end.at_boundary() || end.previous().is_some_and(is_punctuation)
}

/// The words of a machine's assembly language, indexed for the parser.
pub struct Vocabulary<'t> {
    pub tokens: Tokens<'t>,
    /// The aliases and directives of each first word in lower case. The tables index the mnemonics.
    by_first_word: HashMap<Vec<u8>, Vec<Head<'t>>>,
    names: Vec<&'t str>,
    /// What the names of ignored directives may start with.
    ignored_prefixes: Vec<&'t str>,
    longest_word: usize,
}

impl<'t> Vocabulary<'t> {
    pub fn new(tables: &'t Tables) -> Self {
        let mut vocabulary = Self {
            tokens: Tokens::new(tables),
            by_first_word: HashMap::new(),
            names: Vec::new(),
            ignored_prefixes: Vec::new(),
            longest_word: tables.index.longest_word,
        };
        let ignores_case = tables.dialect.mnemonics_ignore_case;
        for alias in tables.aliases.iter() {
            vocabulary.add(&alias.mnemonic, ignores_case, Meaning::Alias(alias), false);
        }
        let ignores_case = tables.dialect.directives_ignore_case;
        for directive in tables.directives.iter() {
            let meaning = match (&directive.action, directive.name.strip_suffix('*')) {
                (Action::Ignore, Some(prefix)) => {
                    vocabulary.ignored_prefixes.push(prefix);
                    continue;
                }
                (Action::BuiltIn(built_in), _) => Meaning::BuiltIn(*built_in),
                (action, _) => Meaning::Directive(action),
            };
            vocabulary.add(&directive.name, ignores_case, meaning, false);
        }
        for &built_in in BuiltIn::ALL {
            let meaning = Meaning::BuiltIn(built_in);
            // Listings need these whatever the machine's own syntax is.
            let is_basic = built_in.action().is_none() || built_in == BuiltIn::Constant;
            vocabulary.add(built_in.name(), ignores_case, meaning, !is_basic);
        }
        vocabulary
    }

    fn add(
        &mut self,
        name: &'t str,
        ignores_case: bool,
        meaning: Meaning<'t>,
        is_last_resort: bool,
    ) {
        let name = name.trim_ascii_start();
        let Some(word) = name.split_ascii_whitespace().next() else {
            return;
        };
        self.names.push(name);
        self.longest_word = self.longest_word.max(word.len());
        let heads = self.by_first_word.entry(word.to_ascii_lowercase().into());
        heads.or_default().push(Head {
            name,
            first_word_length: word.len(),
            ignores_case,
            meaning,
            is_last_resort,
        });
    }

    pub fn names(&self) -> impl Iterator<Item = &'t str> {
        let mnemonics = self.tokens.tables.mnemonics.iter().map(|it| &*it.text);
        mnemonics.chain(self.names.iter().copied())
    }

    /// The heads of each first word that the text starts with, the longest word first.
    pub fn lookup(&self, start: Cursor<'_>) -> impl Iterator<Item = Heads<'t>> {
        let rest = start.rest();
        let mut word: SmallVec<[u8; 32]> = SmallVec::new();
        let bytes = rest.bytes().take(self.longest_word);
        for byte in bytes.take_while(|byte| !byte.is_ascii_whitespace()) {
            word.push(byte.to_ascii_lowercase());
        }
        (1..=word.len()).rev().filter_map(move |length| {
            if !rest.is_char_boundary(length) || !can_end_name(start.advanced(length)) {
                return None;
            }
            Some(self.heads_for(&word[..length])).filter(|heads| !heads.is_empty())
        })
    }

    /// The built-in directive that the text starts with, and the cursor after its name.
    pub fn built_in_at<'a>(&self, start: Cursor<'a>) -> Option<(BuiltIn, Cursor<'a>)> {
        let mut heads = self.lookup(start).flatten();
        heads.find_map(|head| match head.meaning {
            Meaning::BuiltIn(built_in) => Some((built_in, head.skip_name(start)?)),
            _ => None,
        })
    }

    /// Whether the text starts with a directive that the spec ignores by a pattern.
    pub fn is_ignored(&self, start: Cursor<'_>) -> bool {
        let ignores_case = self.tokens.tables.dialect.directives_ignore_case;
        let mut prefixes = self.ignored_prefixes.iter();
        prefixes.any(|prefix| start.literal(prefix, ignores_case).is_some())
    }

    /// The name of the label that is defined here, if one is, and the cursor after its definition.
    /// An unnamed label has an empty name.
    #[inline]
    pub fn label_at<'a>(&self, start: Cursor<'a>) -> Option<(&'a str, Cursor<'a>)> {
        let affixes = self.tokens.tables.dialect.label_definition.as_ref()?;
        let is_statement = || self.lookup(start).next().is_some();
        let name_start = start.exact(&affixes.prefix)?;
        let name_end = name_start.skip_label();
        let name = name_start.up_to(name_end);
        let (name, end) = match name_end.exact(&affixes.suffix) {
            Some(end) => (name, end),
            None if name.ends_with(char::is_alphanumeric) => return None,
            None => (name.strip_suffix(&*affixes.suffix)?, name_end),
        };
        // The machine's own statements come before unnamed labels and those with a mark.
        let is_plain = name.starts_with(|it| start.is_name_character(it));
        if !is_plain && (is_statement() || (name.is_empty() && start.up_to(end) != ":")) {
            return None;
        }
        // In `name:= 1`, the colon belongs to the sign.
        if end.exact("=").is_some() && self.built_in_at(name_end).is_some() {
            return None;
        }
        Some((name, end))
    }

    fn heads_for(&self, word: &[u8]) -> Heads<'t> {
        let rows = self.tokens.tables.mnemonics_for(word).map(|mnemonic| Head {
            name: &mnemonic.text,
            first_word_length: mnemonic.first_word().len(),
            ignores_case: self.tokens.tables.dialect.mnemonics_ignore_case,
            meaning: Meaning::Row(mnemonic),
            is_last_resort: false,
        });
        let others = self.by_first_word.get(word).into_iter().flatten();
        rows.chain(others.copied()).collect()
    }
}
