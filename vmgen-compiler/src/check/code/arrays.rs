//! An operand that means `[a, b]`. It is a list, but becomes an array where one is wanted.

use super::Scope;
use crate::check::budget::weight;
use crate::diagnostic::{Result, Span};
use crate::model::{Builtin, Expr, ExprKind, Type};
use crate::syntax::ast::{self, ExprKind as Written};

/// The expressions that may give an expression's value, through its blocks and choices.
fn results(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        _ if expr.ty == Type::Never => Vec::new(),
        ExprKind::Block(statements) => statements.last().map_or(Vec::new(), results),
        ExprKind::If(_, then, otherwise) => [results(then), results(otherwise)].concat(),
        ExprKind::Match(_, arms) => arms.iter().flat_map(|arm| results(&arm.body)).collect(),
        _ => vec![expr],
    }
}

/// Whether an expression would have a type, if its literals had been read as arrays.
fn can_be(expr: &Expr, ty: &Type) -> bool {
    let is_array = |result: &Expr| match (&result.kind, ty) {
        (ExprKind::List(items), Type::Array(item, length)) => {
            items.len() == *length && items.iter().all(|each| can_be(each, item))
        }
        _ => false,
    };
    expr.ty == *ty || (matches!(expr.ty, Type::List(_)) && results(expr).into_iter().all(is_array))
}

/// The array of a list's items.
fn copy_items(list: Expr, ty: &Type) -> Expr {
    let (Type::List(from), Type::Array(to, length)) = (&list.ty, ty) else {
        return list;
    };
    let item = |index| {
        let arguments = vec![list.clone(), Expr::integer(index, Type::U64)];
        let item = ExprKind::Builtin(Builtin::Get, arguments).typed((**from).clone());
        copy_items(item, to)
    };
    ExprKind::List((0..*length as i128).map(item).collect()).typed(ty.clone())
}

impl Scope<'_> {
    fn meanings(&self, position: usize) -> impl Iterator<Item = &Expr> {
        let operand = &self.checker.machine.operands[self.operands[position].1];
        operand.modes.iter().map(|mode| &mode.meaning)
    }

    /// The value of a name, as an array if one is wanted and it is an operand that can be one.
    pub(super) fn as_wanted(
        &mut self,
        value: Expr,
        hint: Option<&Type>,
        span: Span,
    ) -> Result<Expr> {
        let (&ExprKind::Operand(position), Type::List(_), Some(ty @ Type::Array(..))) =
            (&value.kind, &value.ty, hint)
        else {
            return Ok(value);
        };
        if !self.meanings(position).all(|meaning| can_be(meaning, ty)) {
            return Ok(value);
        }
        let mut statements = Vec::new();
        let array = copy_items(self.set_aside("items", value, &mut statements), ty);
        self.checker.budget.spend(weight(&array), span)?;
        statements.push(array);
        Ok(ExprKind::Block(statements).typed(ty.clone()))
    }

    /// Whether an expression may leave it to its context whether it is a list or an array.
    pub(in crate::check) fn is_list_or_array(&self, written: &ast::Expr) -> bool {
        let is_so = |part: &ast::Expr| self.is_list_or_array(part);
        match &written.kind {
            Written::List(_) => true,
            Written::Block(block) => block.statements.last().is_some_and(is_so),
            Written::If(_, then, Some(otherwise)) => is_so(then) || is_so(otherwise),
            Written::Match(_, arms) => arms.iter().any(|arm| is_so(&arm.body)),
            Written::Name(name) => match self.nearby(&name.text).map(|it| (it.kind, it.ty)) {
                Some((ExprKind::Operand(position), Type::List(_))) => {
                    let mut results = self.meanings(position).flat_map(results);
                    results.all(|result| matches!(result.kind, ExprKind::List(_)))
                }
                _ => false,
            },
            _ => false,
        }
    }
}
