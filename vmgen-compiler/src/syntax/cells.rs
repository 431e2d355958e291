//! One parser for each kind of cell.

use super::ast::{
    Argument, BitRun, Condition, EncodedValue, EncodingItem, Expr, TypeName, VariableDeclaration,
    ViewPart,
};
use super::node::Node;
use super::{Rule, literal, parse, statement, types};
use crate::diagnostic::Result;
use crate::document::Fragment;

pub(crate) fn statements(fragment: &Fragment) -> Result<Expr> {
    let mut cell = parse(Rule::statements_cell, fragment)?;
    statement::block(cell.child(), fragment.span())
}

pub(crate) fn expression(fragment: &Fragment) -> Result<Expr> {
    super::expression::expression(parse(Rule::expression_cell, fragment)?.child())
}

pub(crate) fn type_name(fragment: &Fragment) -> Result<TypeName> {
    types::type_name(parse(Rule::type_cell, fragment)?.child())
}

pub(crate) fn conditions(fragment: &Fragment) -> Result<Vec<Condition>> {
    let condition = |mut node: Node| {
        Ok(Condition {
            is_never: node.child_if(Rule::never).is_some(),
            error: node.child().name(),
            test: node.next().map(super::expression::expression).transpose()?,
        })
    };
    parse(Rule::conditions_cell, fragment)?
        .map(condition)
        .collect()
}

pub(crate) fn arguments(fragment: &Fragment) -> Result<Vec<Argument>> {
    let argument = |mut node: Node| Argument {
        name: node.child().name(),
        ty: node.child().name(),
        optional: node.next().is_some(),
    };
    Ok(parse(Rule::arguments_cell, fragment)?
        .map(argument)
        .collect())
}

pub(crate) fn bits(fragment: &Fragment) -> Result<Vec<BitRun>> {
    parse(Rule::bits_cell, fragment)?.map(bit_run).collect()
}

fn bit_run(mut node: Node) -> Result<BitRun> {
    if node.child_if(Rule::zero_bit).is_some() {
        return Ok(BitRun::Zero);
    }
    let high = literal::integer(node.child())?.value;
    let low = node.next().map(literal::integer).transpose()?;
    let low = low.map_or(high, |low| low.value);
    Ok(BitRun::Stored { high, low })
}

pub(crate) fn view(fragment: &Fragment) -> Result<Vec<ViewPart>> {
    let part = |mut node: Node| match node.child_if(Rule::integer) {
        Some(constant) => Ok(ViewPart::Constant(literal::integer(constant)?)),
        None => {
            let name = node.child().name();
            Ok(ViewPart::Register(
                name,
                node.map(bit_run).collect::<Result<_>>()?,
            ))
        }
    };
    parse(Rule::view_cell, fragment)?.map(part).collect()
}

pub(crate) fn encoding(fragment: &Fragment) -> Result<Vec<EncodingItem>> {
    parse(Rule::encoding_cell, fragment)?
        .map(encoding_item)
        .collect()
}

fn encoding_item(mut node: Node) -> Result<EncodingItem> {
    let span = node.span;
    let mut field = None;
    if node.rule == Rule::field_item {
        field = Some(node.child().name());
        node = node.child();
    }
    let value = match node.rule {
        Rule::variable => EncodedValue::Variable(variable(node)?.into()),
        _ => EncodedValue::Constant(literal::signed_integer(node)?),
    };
    Ok(EncodingItem { field, value, span })
}

fn variable(mut node: Node) -> Result<VariableDeclaration> {
    let name = node.child().name();
    let ty = node.child_if(Rule::type_name);
    let ty = ty.map(types::type_name).transpose()?;
    let (mut min, mut max) = (None, None);
    if let Some(mut bounds) = node.next() {
        min = Some(literal::signed_integer(bounds.child())?.value);
        let excluded = i128::from(bounds.child_if(Rule::inclusive).is_none());
        let end = bounds.next().map(literal::signed_integer).transpose()?;
        max = end.map(|end| end.value - excluded);
    }
    Ok(VariableDeclaration { name, ty, min, max })
}
