//! Which syntax node each statement and each operator of the grammar becomes.

use super::grammar::Rule;
use crate::Component;
use crate::component::{Node, NodeKind, Value};

pub(super) fn node_kind(rule: Rule) -> Option<NodeKind> {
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

pub(super) fn recipient(expression: Component) -> Option<Component> {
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

/// The node that an operator makes, and how tightly it binds.
pub(super) fn operator(rule: Rule) -> Option<(NodeKind, u8)> {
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
