//! Puts a whole listing together, and checks that it assembles to the same image.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{Action, BuiltIn, Tables};

use super::checker::LineChecker;
use super::code::CodeListing;
use super::data;
use super::page::{Annotation, Page};
use super::style::Style;
use crate::assembly::assembler::{self, Options};
use crate::assembly::image::{BadFile, Image, PoolDraft, PoolType};
use crate::assembly::limits;
use crate::assembly::parse::Vocabulary;
use crate::assembly::source::Source;
use crate::assembly::syntax::{quote, spell_text};

/// Lists an image that has been verified.
pub fn disassemble(
    tables: &Tables,
    pool_types: &[PoolType],
    image: &Image,
    annotation: Annotation,
) -> Result<String, BadFile> {
    if image.code.len() + image.data.len() > limits::MAX_LISTED_BYTES {
        return Err(too_large());
    }
    let vocabulary = Vocabulary::new(tables);
    for style in [Style::Natural, Style::FixedLengths, Style::Raw] {
        let checker = LineChecker::new(&vocabulary, pool_types, image);
        let text = propose(tables, image, checker, annotation, style)?;
        match assembler::assemble(
            tables,
            pool_types,
            &[Source::new("", &text)],
            Options::default(),
        ) {
            Ok(program) if program.image() == image => return Ok(text),
            Err(error) if error.diagnostics()[0].name == limits::TOO_LARGE => {
                return Err(too_large());
            }
            _ => {}
        }
    }
    Err(BadFile::new(
        "the machine's assembly language cannot express this program",
    ))
}

/// A listing whose lines are each right, though the whole may not be.
fn propose(
    tables: &Tables,
    image: &Image,
    mut checker: LineChecker<'_>,
    annotation: Annotation,
    style: Style,
) -> Result<String, BadFile> {
    let mut code_page = Page::new(tables, annotation);
    let code = CodeListing::new(tables, image, style);
    if code.label_count() > limits::MAX_LISTED_LABELS {
        return Err(too_large());
    }
    // The code is listed first, since it tells which pool items need declaring above it.
    code.write(&mut checker, &mut code_page);

    let mut page = Page::new(tables, annotation);
    write_title(tables, image, &mut checker, &mut page);
    if !image.framing.is_empty() {
        page.heading_with_bytes(BuiltIn::Framing, &image.framing);
    }
    write_pools(tables, image, &mut checker, &mut page);
    code.write_entry(&mut page);
    page.append(code_page);
    data::write(tables, &image.data, &mut checker, &mut page);
    Ok(page.into_text())
}

pub(super) fn too_large() -> BadFile {
    BadFile::new("the program is too large for a listing that assembles")
}

pub(super) fn write_title(
    tables: &Tables,
    image: &Image,
    checker: &mut LineChecker<'_>,
    page: &mut Page<'_>,
) {
    let Some(title) = &image.title else { return };
    let own_line = tables.directives.iter().find_map(|directive| {
        let Action::Title(spelling) = &directive.action else {
            return None;
        };
        let is_word = directive.name.ends_with(char::is_alphanumeric);
        let gap = if is_word { " " } else { "" };
        let spelled = spell_text(&tables.dialect, spelling, title)?;
        Some(format!("{}{gap}{spelled}", directive.name))
            .filter(|line| checker.gives_title(line, title))
    });
    page.heading(
        &own_line.unwrap_or_else(|| format!("{} {}", BuiltIn::Title.name(), quote(title))),
    );
}

/// Declares the items of each pool that the instructions alone would fill differently.
fn write_pools(tables: &Tables, image: &Image, checker: &mut LineChecker<'_>, page: &mut Page<'_>) {
    let implied: Vec<PoolDraft<'_>> = checker.take_implied_pools();
    for (index, (draft, items)) in implied.iter().zip(&image.pools).enumerate() {
        if draft.items() == items {
            continue;
        }
        let (pool, name) = (draft.pool, &draft.pool.name);
        for item in &items[pool.initial.len()..] {
            let line = spell_text(&tables.dialect, &pool.spelling, item)
                .map(|spelled| format!("{} {name} {spelled}", BuiltIn::PoolItem.name()))
                .filter(|line| checker.gives_pool_item(line, index, item))
                .unwrap_or_else(|| format!("{} {name} {}", BuiltIn::PoolText.name(), quote(item)));
            page.heading(&line);
        }
    }
}
