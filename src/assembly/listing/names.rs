//! All the ways to write an operand that has few values, such as a register.

use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{Domain, Mode, Notation, Piece, Tables, Variable};

use crate::assembly::syntax::{spell_integer, spell_text};

const MOST_VALUES: i128 = 1024;

/// Each spelling without blanks, and the value of the mode's variable, or 0 if it has none. The
/// usual spelling of a value comes before its others.
pub fn operand_names(tables: &Tables, mode: &Mode, pools: &[Vec<String>]) -> Vec<(String, i128)> {
    let values = match &*mode.variables {
        [] => Vec::from([(String::new(), 0)]),
        [variable] => spelled_values(tables, variable, pools),
        _ => Vec::new(),
    };
    let mut names = Vec::new();
    for spelling in mode.spellings.iter() {
        let has_variable = spelling.contains(&Piece::Slot(0));
        for (text, value) in values.iter().filter(|it| has_variable || it.1 == 0) {
            let pieces = spelling.iter().map(|piece| match piece {
                Piece::Literal(literal) => Some(&**literal),
                Piece::Slot(_) => Some(text.as_str()),
                Piece::Comma | Piece::Blank => None,
            });
            names.extend(pieces.collect::<Option<_>>().map(|name| (name, *value)));
        }
    }
    names
}

fn spelled_values(
    tables: &Tables,
    variable: &Variable,
    pools: &[Vec<String>],
) -> Vec<(String, i128)> {
    let mut values = Vec::new();
    match (variable.domain, variable.notation) {
        (_, Notation::Pool(index)) => {
            let pool = &tables.pools[index];
            let items = pools.get(index).into_iter().flatten();
            for (item, value) in items.zip(pool.first_index.into()..) {
                let text = spell_text(&tables.dialect, &pool.spelling, item);
                values.extend(text.map(|text| (text, value)));
            }
        }
        (Domain::Integer(domain), Notation::Token(token))
            if domain.max - domain.min < MOST_VALUES =>
        {
            let (token, range) = (&tables.tokens[token], domain.min..=domain.max);
            let keywords = token.keywords.iter().filter(|it| range.contains(&it.value));
            values.extend(keywords.map(|it| (String::from(&*it.text), it.value)));
            for spelling in token.spellings.iter() {
                let spelled = |value| Some((spell_integer(spelling, value, domain)?, value));
                values.extend(range.clone().filter_map(spelled));
            }
        }
        _ => {}
    }
    values
}
