//! Builds the declarations of an `isa` block.

use super::ast::{Declaration, DeclarationKind, HostTable, Name, Signature, TypedName};
use super::expression::{expression, primary};
use super::node::Node;
use super::types::type_name;
use super::{Rule, parse};
use crate::diagnostic::Result;
use crate::document::Fragment;

pub(crate) fn declarations(fragment: &Fragment) -> Result<Vec<Declaration>> {
    parse(Rule::declarations, fragment)?
        .map(declaration)
        .collect()
}

fn declaration(mut outer: Node) -> Result<Declaration> {
    let documentation = documentation(&mut outer);
    let mut node = outer.child();
    let mut head = node.child();
    let name = match head.rule {
        Rule::signature => head.child().name(),
        _ => head.name(),
    };
    let kind = match node.rule {
        Rule::function => DeclarationKind::Function(signature(head)?, primary(node.child())?),
        Rule::constant => {
            DeclarationKind::Constant(type_name(node.child())?, expression(node.child())?)
        }
        Rule::structure => DeclarationKind::Struct(typed_names(node.child())?),
        Rule::extern_type => DeclarationKind::HostType,
        Rule::extern_function => {
            DeclarationKind::HostFunction(signature(head)?, names(node.child()))
        }
        _ => DeclarationKind::HostTable(Box::new(HostTable {
            argument: type_name(node.child())?,
            result: type_name(node.child())?,
            raises: names(node.child()),
            missing: node.child().name(),
            mistyped: node.child().name(),
        })),
    };
    Ok(Declaration {
        documentation,
        name,
        kind,
    })
}

fn documentation(node: &mut Node) -> String {
    let mut lines = Vec::new();
    while let Some(comment) = node.child_if(Rule::doc) {
        lines.push(comment.text.trim_start_matches('/').trim());
    }
    lines.join("\n")
}

fn names(node: Node) -> Vec<Name> {
    node.map(|name| name.name()).collect()
}

fn signature(mut node: Node) -> Result<Signature> {
    Ok(Signature {
        parameters: typed_names(node.child())?,
        result: node.next().map(type_name).transpose()?,
    })
}

fn typed_names(node: Node) -> Result<Vec<TypedName>> {
    let typed_name = |mut node: Node| {
        Ok(TypedName {
            documentation: documentation(&mut node),
            name: node.child().name(),
            ty: type_name(node.child())?,
        })
    };
    node.map(typed_name).collect()
}
