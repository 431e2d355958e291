//! Which fast paths can be compiled.
//!
//! The translator cannot give up halfway through an instruction, so this looks first. It also makes
//! sure that each scalar is accessed as the type that the layout gives it, whatever the spec says.

use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::lowered::{Exit, Expr, FastPath, Op, Statement};

use crate::layout::{Layout, Root, Shape};

impl Layout {
    /// Whether native code can reach all that a fast path names.
    pub fn supports(&self, fast_path: &FastPath) -> bool {
        let mut walk = Walk {
            layout: self,
            has_changed: false,
        };
        walk.block(&fast_path.body.statements).is_some()
    }
}

/// Each method gives `None` for something that is not supported.
#[derive(Clone, Copy)]
struct Walk<'a> {
    layout: &'a Layout,
    /// Whether the state may have changed, which rules out a bail.
    has_changed: bool,
}

fn ensure(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl<'a> Walk<'a> {
    fn block(&mut self, block: &[Statement]) -> Option<()> {
        block.iter().try_for_each(|each| self.statement(each))
    }

    fn statement(&mut self, statement: &Statement) -> Option<()> {
        match statement {
            Statement::Let(_, value) => self.value(value)?,
            Statement::Assign(place, value) => {
                ensure(matches!(place.op, Op::Local(_)) || place.state_root().is_some())?;
                ensure(place.ty == value.ty)?;
                self.value(place)?;
                self.value(value)?;
            }
            Statement::Push(list, item) => self.whole(item, self.stack_item(list)?)?,
            Statement::Shrink(list, count) => {
                self.stack_item(list)?;
                self.value(count)?;
            }
            Statement::If(subject, ..) | Statement::Match(subject, _) => {
                self.value(subject)?;
                let before = *self;
                for block in statement.parts().1 {
                    let mut arm = before;
                    arm.block(block)?;
                    let rejoins = !block.last().is_some_and(Statement::diverges);
                    self.has_changed |= arm.has_changed && rejoins;
                }
            }
            Statement::Leave(Exit::Goto, operands) => self.value(operands.first()?)?,
            Statement::Leave(Exit::Halt | Exit::Bail, _) => {}
            Statement::Leave(..) | Statement::Call(..) | Statement::Loop(_) => return None,
        }
        let changed = statement.written_place().and_then(Expr::state_root);
        self.has_changed |= changed.is_some();
        Some(())
    }

    /// The shape of the items of a list that native code may push to and pop from.
    fn stack_item(&self, list: &Expr) -> Option<&'a Shape> {
        let Op::State(id) = list.op else { return None };
        let variable = self.layout.state.get(id.index())?;
        match &variable.shape {
            Shape::List { item, .. } if item.is_plain() && !variable.is_memory => Some(item),
            _ => None,
        }
    }

    /// An expression that gives every scalar of a shape.
    fn whole(&self, expr: &Expr, shape: &Shape) -> Option<()> {
        if let Shape::Scalar(scalar) = shape {
            self.value(expr)?;
            return ensure(Scalar::of(&expr.ty) == *scalar);
        }
        ensure(expr.op == Op::Compose && shape.part(expr.operands.len()).is_none())?;
        let mut parts = expr.operands.iter().enumerate();
        parts.try_for_each(|(position, part)| self.whole(part, shape.part(position)?.1))
    }

    fn values(&self, exprs: &[Expr]) -> Option<()> {
        exprs.iter().try_for_each(|expr| self.value(expr))
    }

    fn value(&self, expr: &Expr) -> Option<()> {
        ensure(expr.ty.is_scalar())?;
        match (&expr.op, expr.operands.as_slice()) {
            (Op::Literal(_) | Op::Local(_) | Op::ThisCode | Op::CodeEnd | Op::CycleLimit, _) => {
                Some(())
            }
            (Op::Primitive(_) | Op::If | Op::IsAddress | Op::IsDecoded, operands) => {
                self.values(operands)
            }
            (Op::Length, [place]) => ensure(matches!(
                self.place(place)?,
                Shape::List { .. } | Shape::Map { .. }
            )),
            (Op::Room, [list]) => self.stack_item(list).map(drop),
            (Op::Contains, [map, key]) => {
                self.value(key)?;
                ensure(matches!(self.place(map)?, Shape::Map { .. }))
            }
            (Op::Fits | Op::Bytes, [memory, others @ ..]) => {
                self.values(others)?;
                let Shape::List { stride, item, .. } = self.place(memory)? else {
                    return None;
                };
                ensure(*stride == 1 && matches!(**item, Shape::Scalar(byte) if byte.bits() == 8))
            }
            _ => match self.place(expr)? {
                Shape::Scalar(scalar) => ensure(Scalar::of(&expr.ty) == *scalar),
                _ => None,
            },
        }
    }

    fn place(&self, place: &Expr) -> Option<&'a Shape> {
        let shape = match (&place.op, place.operands.as_slice()) {
            (Op::State(id), _) => &self.layout.variable(Root::State(id.index()))?.shape,
            (Op::Fact(id), [program]) => {
                // Only the running program's facts are at hand, so another program means a bail.
                ensure(program.op == Op::ThisCode || !self.has_changed)?;
                self.value(program)?;
                &self.layout.variable(Root::Fact(id.index()))?.shape
            }
            (Op::Field(position), [whole]) => self.place(whole)?.part(*position)?.1,
            (op, [whole, selector]) => {
                self.value(selector)?;
                match (op, self.place(whole)?) {
                    (Op::Item | Op::Top, Shape::Array { item, .. } | Shape::List { item, .. }) => {
                        item
                    }
                    (Op::Entry, Shape::Map { value, .. }) => value,
                    _ => return None,
                }
            }
            _ => return None,
        };
        match shape {
            Shape::Indirect(_, contents) => Some(contents),
            _ => Some(shape),
        }
    }
}
