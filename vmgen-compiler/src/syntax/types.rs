//! Builds the names of types.

use super::ast::{TypeKind, TypeName};
use super::node::Node;
use super::{Rule, literal};
use crate::diagnostic::Result;

pub(super) fn type_name(mut node: Node) -> Result<TypeName> {
    let span = node.span;
    let kind = match node.rule {
        Rule::type_name => return type_name(node.child()),
        Rule::array_type => {
            let item = type_name(node.child())?;
            TypeKind::Array(item.into(), literal::integer(node.child())?)
        }
        Rule::generic_type => {
            let name = node.child().name();
            TypeKind::Named(name, node.map(type_name).collect::<Result<_>>()?)
        }
        Rule::size => {
            let first = literal::integer(node.child())?;
            TypeKind::Size(first, node.next().map(literal::integer).transpose()?)
        }
        _ => TypeKind::Named(node.name(), Vec::new()),
    };
    Ok(TypeName { kind, span })
}
