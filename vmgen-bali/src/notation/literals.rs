//! Turns the literal of an element into its value.

use url::Url;

use super::INDENT;
use super::grammar::{PROCEDURE, Pair, Rule, required, syntax_error};
use crate::component::Catalog;
use crate::component::Value;
use crate::elements::{
    Complex, Encoding, Instant, MAX_EXACT_WHOLE, Path, Pattern, Radians, Real, Span,
};
use crate::limits::{Budget, MAX_STRING_SIZE, check_size};
use crate::{Component, Exception, ExceptionKind};

pub(super) fn element(
    pair: Pair,
    parameters: Option<&Catalog>,
    level: usize,
    budget: &mut Budget,
) -> Result<Value, Exception> {
    let source = pair.as_str();
    let inside = || &source[1..source.len() - 1];
    let refuse = |problem| syntax_error(problem, pair.line_col());
    let value = match pair.as_rule() {
        Rule::angle => Value::Angle(angle(real(&source[1..])?, parameters)?),
        Rule::binary => Value::Binary(binary(inside(), parameters)?.into()),
        Rule::boolean => Value::Boolean(source == "true"),
        Rule::duration => Value::Duration(Span::parse(&source[1..])?),
        Rule::moment => Value::Moment(
            Instant::parse(inside()).ok_or_else(|| refuse("There is no such moment"))?,
        ),
        Rule::name => Value::Name(Path::new(source)),
        Rule::pattern => Value::Pattern(match source {
            "none" => Pattern::None,
            "any" => Pattern::Any,
            _ => Pattern::new(&source[1..source.len() - 2], budget)?,
        }),
        Rule::percentage => {
            let percent =
                Some(real(source.trim_end_matches('%'))?).filter(|percent| percent.is_finite());
            Value::Percentage(percent.ok_or_else(|| refuse("The percentage is too large"))?)
        }
        Rule::probability => Value::Probability(real(source)?),
        Rule::resource => {
            let url = Url::parse(inside()).map_err(|_| refuse("The resource is not a URL"))?;
            Value::Resource(url.into())
        }
        Rule::symbol => Value::Symbol(source.into()),
        Rule::tag => Value::Tag(source[1..].into()),
        Rule::text => Value::Text(unindent(inside(), level).encode_utf16().collect()),
        Rule::version => {
            Value::Version(version(&source[1..]).ok_or_else(|| refuse("The version is too large"))?)
        }
        _ => Value::Number(number(pair)?),
    };
    check_size(value.size().unwrap_or(0), MAX_STRING_SIZE, PROCEDURE)?;
    Ok(value)
}

fn real(source: &str) -> Result<f64, Exception> {
    required(Real::parse(source))
}

fn number(pair: Pair) -> Result<Complex, Exception> {
    let part = |pair: Pair| match pair.as_rule() {
        Rule::imaginary => real(required(pair.as_str().strip_suffix('i'))?.trim_end()),
        _ => real(pair.as_str()),
    };
    match pair.as_rule() {
        Rule::real => Ok(part(pair)?.into()),
        Rule::imaginary => Ok(Complex::new(0.0, part(pair)?)),
        Rule::extreme if pair.as_str() == "undefined" => Ok(Complex::UNDEFINED),
        Rule::extreme => Ok(Complex::INFINITY),
        rule => {
            let mut parts = pair.into_inner().map(part);
            let (first, second) = (required(parts.next())??, required(parts.next())??);
            match rule {
                Rule::polar => Complex::from_polar(first, Radians::new(second)?),
                _ => Ok(Complex::new(first, second)),
            }
        }
    }
}

fn angle(size: f64, parameters: Option<&Catalog>) -> Result<Radians, Exception> {
    let units = parameters.map(|parameters| parameters.get("$units").unwrap_or_default());
    if is_in_degrees(units)? {
        Radians::from_degrees(size)
    } else {
        Radians::new(size)
    }
}

pub(super) fn is_in_degrees(units: Option<Component>) -> Result<bool, Exception> {
    match units.as_ref().map(Component::value) {
        None => Ok(false),
        Some(Value::Symbol(units)) if &**units == "$radians" => Ok(false),
        Some(Value::Symbol(units)) if &**units == "$degrees" => Ok(true),
        _ => Err(ExceptionKind::InvalidUnits.raised_by(
            "$angle",
            "The $units of an angle must be $radians or $degrees.",
        )),
    }
}

fn binary(digits: &str, parameters: Option<&Catalog>) -> Result<Vec<u8>, Exception> {
    let name = parameters.map(|parameters| parameters.get("$encoding").unwrap_or_default());
    encoding(name)?.decode(digits).ok_or_else(|| {
        ExceptionKind::InvalidParameter.raised_by(
            PROCEDURE,
            "The digits of the binary do not fit its encoding.",
        )
    })
}

pub(super) fn encoding(name: Option<Component>) -> Result<Encoding, Exception> {
    let encoding = match name.as_ref().map(Component::value) {
        None => Some(Encoding::default()),
        Some(Value::Symbol(symbol)) => Encoding::named(symbol),
        Some(_) => None,
    };
    encoding.ok_or_else(|| {
        let text = "The $encoding of a binary must be $base2, $base16, $base32 or $base64.";
        ExceptionKind::InvalidFormat.raised_by("$binary", text)
    })
}

fn version(levels: &str) -> Option<Box<[u64]>> {
    let level = |digits: &str| {
        digits
            .parse()
            .ok()
            .filter(|level| *level < MAX_EXACT_WHOLE as u64)
    };
    levels.split('.').map(level).collect()
}

/// The lines of a text stand one level further in than its closing quote.
fn unindent(content: &str, level: usize) -> String {
    let Some((first, rest)) = content.split_once('\n') else {
        return content.to_owned();
    };
    let (inner, outer) = (INDENT.repeat(level + 1), INDENT.repeat(level));
    let lines = rest.split('\n').map(|line| {
        let stripped = line
            .strip_prefix(&inner)
            .or_else(|| line.strip_prefix(&outer));
        stripped.unwrap_or(line)
    });
    [first]
        .into_iter()
        .chain(lines)
        .collect::<Vec<_>>()
        .join("\n")
}
