//! Builds statements and blocks.

use super::Rule;
use super::ast::{Block, Expr, ExprKind};
use super::expression::{binary_operator, expression, primary};
use super::node::{Node, build};
use super::types::type_name;
use crate::diagnostic::{Result, Span, error};

pub(super) fn block(node: Node, span: Span) -> Result<Expr> {
    let mut statements: Vec<Expr> = Vec::new();
    let mut has_value = false;
    let mut needs_semicolon = false;
    for part in node {
        has_value = part.rule != Rule::semicolon;
        if !has_value {
            needs_semicolon = false;
            continue;
        }
        if needs_semicolon {
            let start = Span::from(part.span.start..part.span.start);
            return Err(error(start, "expected `;` or an operator before this"));
        }
        needs_semicolon = !matches!(
            part.rule,
            Rule::block
                | Rule::if_expression
                | Rule::match_expression
                | Rule::while_loop
                | Rule::for_loop
        );
        statements.push(statement(part)?);
    }
    let block = Block {
        statements,
        has_value,
    };
    build(ExprKind::Block(block), span)
}

fn boxed(node: Node) -> Result<Box<Expr>> {
    primary(node).map(Box::new)
}

pub(super) fn statement(mut node: Node) -> Result<Expr> {
    let kind = match node.rule {
        Rule::let_statement => {
            let name = node.child().name();
            let ty = node.child_if(Rule::type_name).map(type_name).transpose()?;
            ExprKind::Let(name, ty, boxed(node.child())?)
        }
        Rule::while_loop => ExprKind::While(boxed(node.child())?, boxed(node.child())?),
        Rule::for_loop => ExprKind::For {
            item: node.child().name(),
            source: boxed(node.child())?,
            end: node.child_if(Rule::expression).map(boxed).transpose()?,
            body: boxed(node.child())?,
        },
        Rule::return_statement => ExprKind::Return(node.next().map(boxed).transpose()?),
        Rule::goto_statement => {
            let target = boxed(node.child())?;
            match node.child_if(Rule::delayed) {
                Some(_) => ExprKind::GotoAfterNext(target),
                None => ExprKind::Goto(target, node.next().map(boxed).transpose()?),
            }
        }
        Rule::raise_statement => ExprKind::Raise(node.child().name()),
        Rule::simple_statement => match node.text {
            "halt" => ExprKind::Halt,
            "break" => ExprKind::Break,
            _ => ExprKind::Continue,
        },
        Rule::assignment => {
            let left = expression(node.child())?;
            let Some(sign) = node.next() else {
                return Ok(left);
            };
            let operator = match sign.text.trim_end_matches('=') {
                "" => None,
                symbol => Some(binary_operator(&sign, symbol)?),
            };
            ExprKind::Assign(left.into(), operator, boxed(node.child())?)
        }
        _ => return primary(node),
    };
    build(kind, node.span)
}
