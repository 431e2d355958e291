//! Working out at load whatever depends only on an instruction and its program.
//!
//! Each such expression becomes a parameter of the form. So a label is looked up once, and modes
//! that differ only in their constants share a form.

use crate::lowered::{Body, Expr, Local, Op, Primitive};
use crate::model::{Id, Machine, Type};

/// The longest array whose indices become parameters even if they are literals.
const LONGEST_INDEXED: usize = 256;

/// How many of a form's arguments a new one is compared with.
const MOST_SHARED: usize = 64;

/// Whether an expression can be evaluated at load, where only this many locals have a value.
pub(super) fn is_static(machine: &Machine, expr: &Expr, parameter_count: usize) -> bool {
    let is_static = |operand: &Expr| is_static(machine, operand, parameter_count);
    // A host's value may be shared, and so change.
    let compares_host_values = || machine.holds_host_values(&expr.operands[0].ty);
    match (&expr.op, expr.operands.as_slice()) {
        (Op::Local(id), _) => id.index() < parameter_count,
        (Op::Take(_) | Op::State(_) | Op::IsDecoded | Op::CycleLimit, _) => false,
        (Op::Item | Op::Top | Op::Entry, _) => false,
        (Op::Equal, _) if compares_host_values() => false,
        // An item is safe to read before its check has run only if that check is a part of this.
        (Op::If, [test, item, otherwise]) if matches!(item.op, Op::Item | Op::Entry) => {
            *test == item.is_there() && is_static(test) && is_static(otherwise)
        }
        (_, operands) => operands.iter().all(is_static),
    }
}

/// Gives a body new parameters, and their values in terms of its old ones.
pub(super) fn hoist(machine: &Machine, mut body: Body) -> (Body, Vec<Expr>) {
    let mut statements = std::mem::take(&mut body.statements);
    let mut pass = Pass {
        machine,
        old: &body,
        new: Body::default(),
        arguments: Vec::new(),
    };
    for statement in &mut statements {
        statement.rewrite_exprs(&mut |expr| pass.hoist(expr));
    }
    let Pass {
        mut new, arguments, ..
    } = pass;

    // The new parameters have been numbered from the end of the old locals.
    let (count, old_count) = (new.parameter_count, body.parameter_count);
    let renumbered = |id: Id<Local>| match id.index().checked_sub(body.locals.len()) {
        Some(position) => Id::new(position),
        None => Id::new(id.index() - old_count + count),
    };
    for local in body.locals.iter().skip(old_count) {
        new.locals.push(local.clone());
    }
    new.statements = statements;
    for statement in &mut new.statements {
        statement.rename_locals(&renumbered);
    }
    (new, arguments)
}

struct Pass<'a> {
    machine: &'a Machine,
    old: &'a Body,
    new: Body,
    arguments: Vec<Expr>,
}

impl Pass<'_> {
    fn is_static(&self, expr: &Expr) -> bool {
        is_static(self.machine, expr, self.old.parameter_count)
    }

    fn hoist(&mut self, expr: &mut Expr) {
        let is_worth_it = match expr.op {
            Op::Local(_) => true,
            _ => expr.ty.is_scalar() && varies(expr) && !is_widening(expr),
        };
        if is_worth_it && self.is_static(expr) {
            return self.replace(expr, None);
        }
        if let (Op::Item, [array, index]) = (&expr.op, expr.operands.as_mut_slice())
            && let Type::Array(_, length @ 1..=LONGEST_INDEXED) = array.ty
            && self.is_static(index)
        {
            // Literals too, so that a mode for one register shares the form of the others.
            self.hoist(array);
            return self.replace(index, Some(length));
        }
        for operand in &mut expr.operands {
            self.hoist(operand);
        }
    }

    fn replace(&mut self, expr: &mut Expr, indexes: Option<usize>) {
        let mut known = self
            .arguments
            .iter()
            .zip(self.new.locals.iter())
            .take(MOST_SHARED);
        let known =
            known.position(|(argument, local)| argument == expr && local.indexes == indexes);
        let position = known.unwrap_or_else(|| {
            self.new.locals.push(Local {
                name: self.name_for(expr),
                ty: expr.ty.clone(),
                indexes,
            });
            self.new.parameter_count += 1;
            self.arguments.push(expr.clone());
            self.arguments.len() - 1
        });
        *expr = Expr::leaf(
            Op::Local(Id::new(self.old.locals.len() + position)),
            expr.ty.clone(),
        );
    }

    /// A parameter is named after the last operand that it is worked out from.
    fn name_for(&self, expr: &Expr) -> String {
        let mut name = "constant";
        expr.visit(&mut |part| match part.op {
            Op::Local(id) => name = &self.old.locals[id].name,
            Op::Fact(id) => name = &self.machine.facts[id].name,
            _ => {}
        });
        name.into()
    }
}

/// Whether a static expression differs between instructions.
fn varies(expr: &Expr) -> bool {
    expr.contains(&|part| {
        matches!(
            part.op,
            Op::Local(_) | Op::ThisCode | Op::CodeEnd | Op::IsAddress
        )
    })
}

/// Whether it is a cast that costs nothing to repeat, and whose operand takes no more room.
fn is_widening(expr: &Expr) -> bool {
    let (Op::Primitive(Primitive::Cast), Type::Integer(to)) = (&expr.op, &expr.ty) else {
        return false;
    };
    match expr.operands[0].ty {
        Type::Integer(from) => from.bits <= to.bits,
        Type::Address => to.bits >= 32,
        _ => false,
    }
}
