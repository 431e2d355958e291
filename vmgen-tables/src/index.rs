//! Ways into the rows and the mnemonics that spare a search through all of them.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use crate::{List, Mnemonic, Piece, Tables, Text};

/// What is worked out once from the other tables.
#[derive(Clone, Debug, Default)]
pub struct Index {
    /// All the rows, in order of their words' sizes.
    pub opcodes: List<OpcodeGroup>,
    /// All the mnemonics, in order of their first words.
    pub words: List<Word>,
    /// The length of the longest of those words, in bytes.
    pub longest_word: usize,
    /// Whether some row or alias has nothing but a blank between two operands.
    pub has_bare_blank: bool,
}

/// The rows whose opcodes take the same bits of a word of the same size.
#[derive(Clone, Debug)]
pub struct OpcodeGroup {
    /// The size of the word.
    pub word_bytes: u8,
    /// The bits that the opcodes take.
    pub mask: u64,
    /// Indices into [`Tables::rows`], in order of their opcodes.
    pub rows: List<usize>,
}

/// The mnemonics whose first words differ in letter case at most.
#[derive(Clone, Debug)]
pub struct Word {
    /// That word in lower case.
    pub text: Text,
    /// Indices into [`Tables::mnemonics`], in the spec's order.
    pub mnemonics: List<usize>,
}

impl Index {
    /// The index of tables that are otherwise complete.
    pub fn of(tables: &Tables) -> Self {
        let mut groups: BTreeMap<(u8, u64), Vec<usize>> = BTreeMap::new();
        for (position, row) in tables.rows.iter().enumerate() {
            let group = groups.entry((row.word_bytes, row.pattern.mask));
            group.or_default().push(position);
        }
        let group = |((word_bytes, mask), mut rows): (_, Vec<usize>)| {
            rows.sort_by_key(|row| tables.rows[*row].pattern.bits);
            OpcodeGroup {
                word_bytes,
                mask,
                rows: rows.into(),
            }
        };

        let mut words: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (position, mnemonic) in tables.mnemonics.iter().enumerate() {
            let word = words.entry(mnemonic.first_word().to_ascii_lowercase());
            word.or_default().push(position);
        }
        let word = |(text, mnemonics): (String, Vec<usize>)| Word {
            text: text.into(),
            mnemonics: mnemonics.into(),
        };

        let rows = tables.rows.iter().map(|row| &row.syntax);
        let aliases = tables.aliases.iter().map(|alias| &alias.syntax);
        let mut triples = rows.chain(aliases).flat_map(|syntax| syntax.windows(3));
        Self {
            opcodes: groups.into_iter().map(group).collect(),
            longest_word: words.keys().map(String::len).max().unwrap_or(0),
            words: words.into_iter().map(word).collect(),
            has_bare_blank: triples
                .any(|it| matches!(it, [Piece::Slot(_), Piece::Blank, Piece::Slot(_)])),
        }
    }
}

impl Mnemonic {
    /// All of its text, unless a suffix follows after a blank.
    pub fn first_word(&self) -> &str {
        self.text.split_ascii_whitespace().next().unwrap_or("")
    }
}

impl Tables {
    /// The indices of the rows in a group that have the opcode of this word.
    pub fn rows_for(&self, group: &OpcodeGroup, word: u64) -> impl Iterator<Item = usize> {
        let (opcode, opcode_of) = (word & group.mask, |row: &usize| {
            self.rows[*row].pattern.bits
        });
        let first = group.rows.partition_point(|row| opcode_of(row) < opcode);
        let rest = group.rows[first..].iter().copied();
        rest.take_while(move |row| opcode_of(row) == opcode)
    }

    /// The mnemonics whose first word, in lower case, is this.
    pub fn mnemonics_for(&self, word: &[u8]) -> impl Iterator<Item = &Mnemonic> + use<'_> {
        let words = &self.index.words;
        let found = words.binary_search_by(|each| each.text.bytes().cmp(word.iter().copied()));
        let positions = found.map_or(&[][..], |found| &words[found].mnemonics);
        positions.iter().map(|position| &self.mnemonics[*position])
    }

    /// The mnemonics of the row with this index.
    pub fn mnemonics_of(&self, row: usize) -> impl Iterator<Item = &Mnemonic> {
        let first = self.mnemonics.partition_point(|each| each.row < row);
        let rest = self.mnemonics[first..].iter();
        rest.take_while(move |each| each.row == row)
    }

    /// The size of the shortest instruction word.
    pub fn shortest_word(&self) -> usize {
        let first = self.index.opcodes.first();
        first.map_or(1, |group| group.word_bytes.into())
    }
}
