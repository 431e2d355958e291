//! Makes a file's symbols fit for a listing, in which each must be a label with a name of its own.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashSet;
use vmgen_tables::Affixes;

use crate::assembly::image::Image;
use crate::assembly::parse::Vocabulary;
use crate::assembly::source::SourceMap;
use crate::assembly::syntax::Input;

/// The symbols that lie among an image's bytes, in the order of their addresses. The image's segments
/// must be in order.
pub fn usable_symbols(vocabulary: &Vocabulary<'_>, image: &Image, all: &SourceMap) -> SourceMap {
    let tables = vocabulary.tokens.tables;
    let has_byte = |address: u32| {
        let holds = |first: u32, bytes: &[u8]| {
            let offset = address.checked_sub(first);
            offset.is_some_and(|offset| (offset as usize) < bytes.len())
        };
        let begun = image.segments.partition_point(|it| it.address <= address);
        let segment = image.segments[..begun].last();
        holds(tables.layout.first_address, &image.code)
            || segment.is_some_and(|it| holds(it.address, &it.bytes))
    };
    let mut namer = Namer {
        vocabulary,
        taken: HashSet::new(),
    };
    let shown = all
        .labels
        .chunk_by(|a, b| a.0 == b.0)
        .filter_map(<[_]>::last);
    let labels = shown.filter(|it| has_byte(it.0));
    let labels = labels
        .map(|(address, name)| (*address, namer.rename(name)))
        .collect();
    let data = all
        .other_names
        .iter()
        .filter(|it| it.1.try_into().is_ok_and(has_byte));
    let mut other_names: Vec<_> = data.map(|(name, at)| (namer.rename(name), *at)).collect();
    other_names.sort_by_key(|it| it.1);
    SourceMap {
        labels,
        other_names,
        code_ranges: all.code_ranges.clone(),
        ..SourceMap::default()
    }
}

struct Namer<'a, 't> {
    vocabulary: &'a Vocabulary<'t>,
    taken: HashSet<String>,
}

impl Namer<'_, '_> {
    /// The name itself if it will do, or else one like it.
    fn rename(&mut self, name: &str) -> Box<str> {
        let input = Input::new(&self.vocabulary.tokens.tables.dialect, "");
        let plain = name.replace(|it| !input.start().is_name_character(it), "_");
        let mut chosen = plain.clone();
        if !self.is_free(&chosen) {
            chosen = format!("_{plain}_{}", self.taken.len());
        }
        while self.taken.contains(&chosen) {
            chosen.push('_');
        }
        self.taken.insert(chosen.clone());
        chosen.into()
    }

    fn is_free(&self, name: &str) -> bool {
        let tokens = &self.vocabulary.tokens;
        let dialect = &tokens.tables.dialect;
        let Affixes { prefix, suffix } = &dialect.invented_label;
        let number = name
            .strip_prefix(&**prefix)
            .and_then(|it| it.strip_suffix(&**suffix));
        !(name == "."
            || name.starts_with(|it: char| it.is_ascii_digit())
            || number.is_some_and(|it| it.parse::<usize>().is_ok())
            || dialect.reserved_words.iter().any(|word| word == name)
            || tokens.reads_as_value(name)
            || self.taken.contains(name))
    }
}
