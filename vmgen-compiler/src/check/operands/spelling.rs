//! The Syntax cell of an addressing mode.

use crate::check::Checker;
use crate::check::assembly::ValueKind;
use crate::check::assembly::template::{self, Part};
use crate::check::encoding::ModeEncoding;
use crate::check::names::identifier;
use crate::diagnostic::{Diagnostic, Result, error, unknown};
use crate::document::{Cell, Fragment};
use crate::model::Type;
use crate::model::tables::{Domain, List, Notation, Piece};
use crate::syntax::ast::Name;

impl Checker {
    /// The spellings of a mode, and the notation of each of its variables.
    pub(super) fn mode_spellings(
        &self,
        cell: &Cell,
        encoding: &mut ModeEncoding,
    ) -> Result<(List<List<Piece>>, Vec<Notation>)> {
        let written = cell.several("a syntax")?;
        let count = encoding.variables.len();
        let mut notations = vec![None; count];
        let spellings: List<List<Piece>> = written
            .iter()
            .map(|written| self.mode_spelling(written, encoding, &mut notations))
            .collect::<Result<_>>()?;
        let left_out =
            |spelling: &[Piece]| (0..count).find(|&index| !spelling.contains(&Piece::Slot(index)));
        if let Some(index) = left_out(&spellings[0])
            && spellings.iter().all(|it| left_out(it).is_some())
        {
            let help = "a spelling may leave a variable out only if another has them all";
            return Err(needs_variable(&written[0], &encoding.variables[index].0).help(help));
        }
        Ok((spellings, notations.into_iter().flatten().collect()))
    }

    /// One spelling of a mode. The first to name a variable settles its notation.
    fn mode_spelling(
        &self,
        written: &Fragment,
        encoding: &mut ModeEncoding,
        notations: &mut Vec<Option<Notation>>,
    ) -> Result<List<Piece>> {
        let mut pieces = Vec::new();
        for part in template::split(written)? {
            let placeholder = match part {
                Part::Text(literal) => {
                    template::push_literal(&mut pieces, &literal.text);
                    continue;
                }
                Part::Placeholder(placeholder) => placeholder,
            };
            let (name, token) = split_placeholder(&placeholder)?;
            let known = |each: &(Name, _, _)| each.0.text == name.text;
            let mut position = encoding.variables.iter().position(known);
            let is_definition = token.as_ref().is_some_and(|it| it.text == "definition");
            if position.is_none() && is_definition {
                position = Some(encoding.variables.len());
                encoding
                    .variables
                    .push((name.clone(), Type::Unit, Domain::Definition));
                notations.push(None);
            }
            let Some(position) = position else {
                let names = encoding.variables.iter().map(|each| &each.0.text);
                return Err(unknown(name.span, "variable", &name.text, names)
                    .help("every variable needs a place in the Encoding cell"));
            };
            if notations[position].is_none() {
                let variable = &encoding.variables[position];
                let token = token.unwrap_or_else(|| default_token(&name, &variable.1, &pieces));
                notations[position] = Some(self.notation(&token, variable.2)?);
            }
            pieces.push(Piece::Slot(position));
        }
        for (position, (name, _, domain)) in encoding.variables.iter().enumerate() {
            let slots = pieces.iter().filter(|it| **it == Piece::Slot(position));
            match slots.count() {
                1 => {}
                0 if may_be_zero(*domain) => {}
                0 => {
                    let help = "a variable that is left out is zero, which this one cannot be";
                    return Err(needs_variable(written, name).help(help));
                }
                _ => return Err(needs_variable(written, name)),
            }
        }
        Ok(pieces.into())
    }

    fn notation(&self, token: &Name, domain: Domain) -> Result<Notation> {
        let notation = self.notations.get(token)?;
        let reads = match notation {
            Notation::Token(index) => ValueKind::of_token(&self.machine.tables.tokens[index]),
            Notation::Pool(_) => ValueKind::Integer,
        };
        let holds = match domain {
            Domain::Integer(_) => ValueKind::Integer,
            Domain::Float32 | Domain::Float64 => ValueKind::Float,
            Domain::Text => ValueKind::Text,
            Domain::Definition => ValueKind::Definition,
        };
        if reads != holds {
            let message = format!(
                "`{}` reads another kind of value than the variable holds",
                token.text
            );
            return Err(error(token.span, message));
        }
        Ok(notation)
    }
}

fn may_be_zero(domain: Domain) -> bool {
    match domain {
        Domain::Integer(domain) => (domain.min..=domain.max).contains(&0),
        Domain::Float32 | Domain::Float64 | Domain::Text => true,
        Domain::Definition => false,
    }
}

fn needs_variable(spelling: &Fragment, variable: &Name) -> Box<Diagnostic> {
    let message = format!("this spelling must have `{{{}}}` once", variable.text);
    error(spelling.span(), message)
}

/// The variable and the token of `{variable:token}`.
fn split_placeholder(written: &Fragment) -> Result<(Name, Option<Name>)> {
    let length = written.text.len();
    let colon = written.text.find(':');
    let name = identifier(&written.slice(0..colon.unwrap_or(length)))?;
    let token = colon.map(|colon| identifier(&written.slice(colon + 1..length)));
    Ok((name, token.transpose()?))
}

fn default_token(variable: &Name, ty: &Type, before: &[Piece]) -> Name {
    let after_letter =
        matches!(before.last(), Some(Piece::Literal(text)) if text.ends_with(char::is_alphabetic));
    let token = match (variable.text.as_str(), ty) {
        (name @ ("label" | "offset"), _) => name,
        (_, Type::Bool) => "boolean",
        (_, Type::Float(_)) => "real",
        (_, Type::List(_)) => "string",
        _ if after_letter => "index",
        _ => "number",
    };
    Name {
        text: token.to_owned(),
        span: variable.span,
    }
}
