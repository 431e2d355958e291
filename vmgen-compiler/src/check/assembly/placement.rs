//! The settings that stand in for a linker's script: `sections` and `provided symbols`.

use crate::check::names::{choose, number};
use crate::diagnostic::{Result, error};
use crate::document::Fragment;
use crate::model::tables::{Keyword, List, SectionKind, SectionRule};

pub(in crate::check) fn section_rules(items: &[Fragment]) -> Result<List<SectionRule>> {
    let mut rules: Vec<SectionRule> = Vec::new();
    for item in items {
        let rule = section_rule(item)?;
        if rules.iter().any(|earlier| earlier.name == rule.name) {
            return Err(error(item.span(), "this section is listed twice"));
        }
        if rule.is_main && rules.iter().any(|it| it.is_main && it.kind == rule.kind) {
            return Err(error(item.span(), "another section is the main one"));
        }
        rules.push(rule);
    }
    Ok(rules.into())
}

/// Reads `NAME: KIND`, `NAME: main KIND` or `NAME: KIND at ADDRESS`.
fn section_rule(item: &Fragment) -> Result<SectionRule> {
    let Some((name, rest)) = split(item, ":") else {
        let message = "expected a name and a kind, as in `.bss: zeros`";
        return Err(error(item.span(), message));
    };
    let (rest, address) = match split(&rest, " at ") {
        Some((kind, address)) => (kind, Some(number(&address, 0, u32::MAX.into())? as u32)),
        None => (rest, None),
    };
    let is_main = rest.text.starts_with("main ");
    let kind_start = if is_main { "main ".len() } else { 0 };
    let kind = choose(
        &rest.slice(kind_start..rest.text.len()),
        &SectionKind::NAMED,
    )?;
    if is_main && (kind > SectionKind::Data || address.is_some() || name.text.ends_with('*')) {
        let message = "a main section has one name, holds code or data, and has no `at`";
        let help = "the settings `code` and `data` give the addresses of the main sections";
        return Err(error(item.span(), message).help(help));
    }
    Ok(SectionRule {
        name: name.text.into(),
        kind,
        is_main,
        address,
    })
}

pub(in crate::check) fn provided_symbol(item: &Fragment) -> Result<Keyword> {
    let Some((name, value)) = split(item, "=") else {
        let message = "expected a name and a number, as in `top = 0x8000`";
        return Err(error(item.span(), message));
    };
    Ok(Keyword {
        text: name.text.into(),
        value: number(&value, i64::MIN.into(), u64::MAX.into())?,
    })
}

/// What stands on either side of a mark, without the blanks next to it.
fn split(item: &Fragment, mark: &str) -> Option<(Fragment, Fragment)> {
    let (before, after) = item.text.split_once(mark)?;
    let (before, after) = (before.trim_end().len(), after.trim_start().len());
    let length = item.text.len();
    (before > 0 && after > 0).then(|| (item.slice(0..before), item.slice(length - after..length)))
}
