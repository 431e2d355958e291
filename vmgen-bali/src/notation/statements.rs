//! Turns statements and expressions into syntax nodes.

use std::iter::Peekable;

use pest::iterators::Pairs;

use super::grammar::{Pair, Rule, required, syntax_error};
use super::literals::element;
use super::reader::component;
use crate::component::{Node, NodeKind, Value};
use crate::limits::Budget;
use crate::{Component, Exception};

pub(super) fn syntax(
    pair: Pair,
    level: usize,
    budget: &mut Budget,
) -> Result<Component, Exception> {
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

fn node_kind(rule: Rule) -> Option<NodeKind> {
    Some(match rule {
        Rule::accept_clause => NodeKind::AcceptClause,
        Rule::arguments => NodeKind::Arguments,
        Rule::attribute => NodeKind::Attribute,
        Rule::block => NodeKind::Block,
        Rule::break_clause => NodeKind::BreakClause,
        Rule::call => NodeKind::FunctionExpression,
        Rule::checkout_clause => NodeKind::CheckoutClause,
        Rule::code => NodeKind::Code,
        Rule::comment | Rule::note => NodeKind::Comment,
        Rule::continue_clause => NodeKind::ContinueClause,
        Rule::discard_clause => NodeKind::DiscardClause,
        Rule::function => NodeKind::Function,
        Rule::handle_clause => NodeKind::HandleClause,
        Rule::if_clause => NodeKind::IfClause,
        Rule::indices => NodeKind::Indices,
        Rule::magnitude => NodeKind::MagnitudeExpression,
        Rule::message => NodeKind::Message,
        Rule::post_clause => NodeKind::PostClause,
        Rule::precedence => NodeKind::PrecedenceExpression,
        Rule::publish_clause => NodeKind::PublishClause,
        Rule::reject_clause => NodeKind::RejectClause,
        Rule::retrieve_clause => NodeKind::RetrieveClause,
        Rule::return_clause => NodeKind::ReturnClause,
        Rule::save_clause => NodeKind::SaveClause,
        Rule::select_clause => NodeKind::SelectClause,
        Rule::sign_clause => NodeKind::SignClause,
        Rule::statement => NodeKind::Statement,
        Rule::throw_clause => NodeKind::ThrowClause,
        Rule::variable => NodeKind::Variable,
        Rule::while_clause => NodeKind::WhileClause,
        Rule::with_clause => NodeKind::WithClause,
        _ => return None,
    })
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

fn recipient(expression: Component) -> Option<Component> {
    match expression.value() {
        Value::Symbol(_) => Some(expression),
        Value::Node(node) if node.kind == NodeKind::AttributeExpression => {
            let owner = node.children.first()?.value();
            matches!(owner, Value::Node(owner) if owner.kind == NodeKind::Variable)
                .then(|| Node::component(NodeKind::Attribute, "", node.children.clone()))
        }
        _ => None,
    }
}

pub(super) fn expression(
    pair: Pair,
    level: usize,
    budget: &mut Budget,
) -> Result<Component, Exception> {
    operation(&mut pair.into_inner().peekable(), 0, level, budget)
}

/// The node that an operator makes, and how tightly it binds.
fn operator(rule: Rule) -> Option<(NodeKind, u8)> {
    Some(match rule {
        Rule::fallback => (NodeKind::DefaultExpression, 1),
        Rule::logical => (NodeKind::LogicalExpression, 2),
        Rule::complement => (NodeKind::ComplementExpression, 3),
        Rule::comparison => (NodeKind::ComparisonExpression, 4),
        Rule::arithmetic => (NodeKind::ArithmeticExpression, 5),
        Rule::inversion => (NodeKind::InversionExpression, 6),
        Rule::exponential => (NodeKind::ExponentialExpression, 7),
        Rule::factorial => (NodeKind::FactorialExpression, 8),
        Rule::concatenation => (NodeKind::ConcatenationExpression, 9),
        Rule::indices => (NodeKind::AttributeExpression, 10),
        Rule::send => (NodeKind::MessageExpression, 11),
        Rule::dereference => (NodeKind::DereferenceExpression, 12),
        _ => return None,
    })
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
