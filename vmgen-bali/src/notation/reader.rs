//! Turns source into components, and into the syntax nodes of their procedures. Each can hold the
//! other.

use std::iter::Peekable;
use std::str::FromStr;

use pest::Parser;
use pest::error::{ErrorVariant, LineColLocation};
use pest::iterators::Pairs;

use super::grammar::{Grammar, PROCEDURE, Pair, Rule, required, syntax_error};
use super::literals::element;
use super::statements::{node_kind, operator, recipient};
use crate::component::{Association, Catalog, Collection};
use crate::component::{Bounds, Connector, Kind, Node, NodeKind, Value};
use crate::limits::{
    Budget, MAX_DEPTH, MAX_SOURCE_BYTES, can_allocate, check_size, too_deep, too_large,
};
use crate::{Component, Exception, ExceptionKind};

/// The stack that pest needs in a debug build: a fixed part, and a part for each open bracket.
const PARSER_STACK: usize = 192 * 1024;
const PARSER_STACK_PER_LEVEL: usize = 32 * 1024;
/// The most that a word or a punctuation mark takes in tokens, and in what is built from them.
const PARSER_BYTES_PER_PIECE: usize = 600;
const FEW_PIECES: usize = 10_000;

impl FromStr for Component {
    type Err = Exception;

    fn from_str(source: &str) -> Result<Self, Exception> {
        check_size(source.len(), MAX_SOURCE_BYTES, PROCEDURE)?;
        check_parser_memory(source)?;
        let brackets = source
            .matches(['[', '(', '{', '|', '*'])
            .take(MAX_DEPTH)
            .count();
        let stack = PARSER_STACK + brackets * PARSER_STACK_PER_LEVEL;
        stacker::maybe_grow(stack, stack, || {
            let mut pairs = Grammar::parse(Rule::source, source).map_err(refusal)?;
            component(required(pairs.next())?, 0, &mut Budget::new(PROCEDURE))
        })
    }
}

/// pest holds the tokens of the whole source at once, and aborts if it cannot.
fn check_parser_memory(source: &str) -> Result<(), Exception> {
    let words = source.split(|it: char| !it.is_alphanumeric());
    let words = words.filter(|word| !word.is_empty()).count();
    let marks = source.bytes().filter(u8::is_ascii_punctuation).count();
    let pieces = words + marks;
    if pieces > FEW_PIECES && !can_allocate(pieces.saturating_mul(PARSER_BYTES_PER_PIECE)) {
        return Err(too_large(PROCEDURE));
    }
    Ok(())
}

fn refusal(error: pest::error::Error<Rule>) -> Exception {
    // The grammar raises no custom errors, so this is pest running out of stack.
    if matches!(error.variant, ErrorVariant::CustomError { .. }) {
        return too_deep(PROCEDURE);
    }
    let (LineColLocation::Pos(place) | LineColLocation::Span(place, _)) = error.line_col;
    syntax_error("The source is not a component", place)
}

/// `level` is how far the canonical form indents this component, which a text must undo.
fn component(pair: Pair, level: usize, budget: &mut Budget) -> Result<Component, Exception> {
    let mut parts: Vec<Pair> = pair.into_inner().collect();
    let note = parts.pop_if(|part| part.as_rule() == Rule::note);
    let parameters = parts.pop_if(|part| part.as_rule() == Rule::parameters);
    let parameters = parameters
        .map(|pair| catalog(pair, level, budget))
        .transpose()?;
    let value = if parts.iter().any(|part| part.as_rule() == Rule::connector) {
        range(parts, level, budget)?
    } else {
        let pair = required(parts.pop())?;
        match pair.as_rule() {
            Rule::catalog => Value::Catalog(Box::new(
                catalog(pair, level, budget)?.entries().take().into(),
            )),
            Rule::list => list(pair, parameters.as_ref(), level, budget)?,
            Rule::procedure => {
                let code = required(pair.into_inner().next())?;
                Value::Procedure(syntax(code, level, budget)?)
            }
            _ => element(pair, parameters.as_ref(), level, budget)?,
        }
    };
    let note = note.map(|note| note.as_str().into());
    Ok(Component::with_note(value, parameters, note))
}

fn catalog(pair: Pair, level: usize, budget: &mut Budget) -> Result<Catalog, Exception> {
    budget.descend(|budget| {
        let catalog = Catalog::empty(None);
        let mut parts = pair.into_inner();
        while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
            let key = element(key, None, level + 1, budget)?.into();
            let value = expression(value, level + 1, budget)?;
            catalog.add(&Association::between(key, value))?;
        }
        Ok(catalog)
    })
}

fn list(
    pair: Pair,
    parameters: Option<&Catalog>,
    level: usize,
    budget: &mut Budget,
) -> Result<Value, Exception> {
    let kind = parameters.map_or(Ok(Kind::List), collection_kind)?;
    let items = budget.descend(|budget| {
        let item = |pair| expression(pair, level + 1, budget);
        pair.into_inner().map(item).collect()
    })?;
    let collection = Collection::empty(kind, parameters.cloned());
    collection.extend(items)?;
    Ok(collection.value().clone())
}

fn collection_kind(parameters: &Catalog) -> Result<Kind, Exception> {
    let declared = parameters.get("$type").unwrap_or_default();
    let name = match declared.value() {
        Value::Name(path) => path.part(2),
        _ => None,
    };
    match name {
        Some("List") => Ok(Kind::List),
        Some("Queue") => Ok(Kind::Queue),
        Some("Set") => Ok(Kind::Set),
        Some("Stack") => Ok(Kind::Stack),
        _ => Err(ExceptionKind::InvalidType.raised_by(
            PROCEDURE,
            "The $type of a list must name List, Queue, Set or Stack.",
        )),
    }
}

fn range(parts: Vec<Pair>, level: usize, budget: &mut Budget) -> Result<Value, Exception> {
    let mut ends = [Component::default(), Component::default()];
    let mut connector = None;
    for part in parts {
        match part.as_rule() {
            Rule::connector => connector = Some(part),
            _ => {
                ends[usize::from(connector.is_some())] = element(part, None, level, budget)?.into()
            }
        }
    }
    let ([first, last], connector) = (ends, required(connector)?);
    let bounds = Bounds::new(first, required(Connector::parse(connector.as_str()))?, last);
    bounds
        .map(Value::Range)
        .map_err(|_| syntax_error("The ends of a range differ in type", connector.line_col()))
}

fn syntax(pair: Pair, level: usize, budget: &mut Budget) -> Result<Component, Exception> {
    let kind = match pair.as_rule() {
        Rule::component => return component(pair, level, budget),
        Rule::expression => return expression(pair, level, budget),
        Rule::symbol => return Ok(element(pair, None, level, budget)?.into()),
        Rule::evaluate_clause => return evaluation(pair, level, budget),
        rule => required(node_kind(rule))?,
    };
    let label = match kind {
        NodeKind::Comment | NodeKind::Function | NodeKind::Message | NodeKind::Variable => {
            pair.as_str()
        }
        _ => "",
    };
    let is_indented = matches!(
        kind,
        NodeKind::Code | NodeKind::Arguments | NodeKind::Indices
    );
    let level = level + usize::from(is_indented);
    let children = budget.descend(|budget| {
        pair.into_inner()
            .map(|child| syntax(child, level, budget))
            .collect()
    })?;
    Ok(Node::component(kind, label, children))
}

/// The grammar reads a recipient as an expression, so that it never has to back up over one.
fn evaluation(pair: Pair, level: usize, budget: &mut Budget) -> Result<Component, Exception> {
    let mut parts = pair.into_inner();
    let first = expression(required(parts.next())?, level, budget)?;
    let Some(operator) = parts.next() else {
        return Ok(Node::component(NodeKind::EvaluateClause, "", vec![first]));
    };
    let recipient = recipient(first).ok_or_else(|| {
        syntax_error(
            "Only a symbol or an attribute of a variable takes a value",
            operator.line_col(),
        )
    })?;
    let children = vec![
        recipient,
        expression(required(parts.next())?, level, budget)?,
    ];
    Ok(Node::component(
        NodeKind::EvaluateClause,
        operator.as_str(),
        children,
    ))
}

fn expression(pair: Pair, level: usize, budget: &mut Budget) -> Result<Component, Exception> {
    operation(&mut pair.into_inner().peekable(), 0, level, budget)
}

/// Reads an operand, and applies each following operator that binds at least as tightly as `floor`.
fn operation(
    parts: &mut Peekable<Pairs<Rule>>,
    floor: u8,
    level: usize,
    budget: &mut Budget,
) -> Result<Component, Exception> {
    let first = required(parts.next())?;
    let mut left = match operator(first.as_rule()) {
        Some((kind, binding)) => {
            let operand = budget.descend(|budget| operation(parts, binding, level, budget))?;
            Node::component(kind, first.as_str(), vec![operand])
        }
        None => syntax(first, level, budget)?,
    };
    while let Some((kind, binding)) = parts.peek().and_then(|next| operator(next.as_rule()))
        && binding >= floor
    {
        let next = required(parts.next())?;
        let mut children = vec![left];
        let mut label = next.as_str();
        match next.as_rule() {
            Rule::factorial => {}
            Rule::indices => {
                label = "";
                children.push(syntax(next, level, budget)?);
            }
            Rule::send => {
                let mut send = next.into_inner();
                label = required(send.next())?.as_str();
                for part in send {
                    children.push(syntax(part, level, budget)?);
                }
            }
            rule => {
                let floor = binding + u8::from(rule != Rule::exponential);
                children.push(budget.descend(|budget| operation(parts, floor, level, budget))?);
            }
        }
        budget.spend(children.len())?;
        left = Node::component(kind, label, children);
    }
    Ok(left)
}
