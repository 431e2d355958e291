//! Fields, indices and assignment.

use super::{Place, Scope};
use crate::check::Global;
use crate::diagnostic::{Result, Span, error, unknown};
use crate::model::{BinaryOperator, Expr, ExprKind, Fact, Id, StateVariable};
use crate::model::{Storage, Struct, Type};
use crate::syntax::ast::{self, ExprKind as Written, Name, TypeName};

/// Whether evaluating an expression might change something.
fn may_act(expr: &Expr) -> bool {
    expr.contains(&|part| match &part.kind {
        ExprKind::Call(..) | ExprKind::HostCall(..) | ExprKind::TableCall(..) => true,
        ExprKind::Builtin(builtin, _) => builtin.mutates() || builtin.uses_console(),
        _ => part.written_place().is_some(),
    })
}

impl Scope<'_> {
    pub(super) fn fact(&self, code: Expr, id: Id<Fact>) -> Expr {
        ExprKind::Fact(code.into(), id).typed(self.checker.machine.facts[id].ty.clone())
    }

    pub(super) fn field_position(&self, id: Id<Struct>, name: &Name) -> Result<usize> {
        let names = || {
            self.checker.machine.structs[id]
                .fields
                .iter()
                .map(|field| &field.name)
        };
        let position = names().position(|field| *field == name.text);
        position.ok_or_else(|| unknown(name.span, "field", &name.text, names()))
    }

    pub(super) fn field(&mut self, written: &ast::Expr, name: &Name) -> Result<Expr> {
        let base = self.value(written, None)?;
        match base.ty {
            Type::Struct(id) => {
                let position = self.field_position(id, name)?;
                let ty = self.checker.machine.structs[id].fields[position].ty.clone();
                Ok(ExprKind::Field(base.into(), position).typed(ty))
            }
            Type::Code => match self.checker.globals.get(name)? {
                Global::Fact(id) => Ok(self.fact(base, id)),
                _ => Err(error(name.span, "this is not a fact")),
            },
            _ => Err(self.unsuitable(written.span, "a struct", &base.ty)),
        }
    }

    /// The memory that an expression names, if it does.
    pub(super) fn memory(&self, written: &ast::Expr) -> Option<Id<StateVariable>> {
        let Global::State(id) = self.global(written)? else {
            return None;
        };
        matches!(self.checker.machine.state[id].storage, Storage::Memory(..)).then_some(id)
    }

    pub(super) fn index(&mut self, written: &ast::Expr, index: &ast::Expr) -> Result<Expr> {
        if let Written::Field(memory, width) = &written.kind
            && let Some(memory) = self.memory(memory)
        {
            let ty = self.checker.types.get(width)?;
            if !ty.is_number() {
                return Err(self.unsuitable(width.span, "a number's type", &ty));
            }
            return Ok(ExprKind::Memory(memory, self.integer(index)?.into()).typed(ty));
        }
        if let Some(memory) = self.memory(written) {
            return Ok(ExprKind::Memory(memory, self.integer(index)?.into()).typed(Type::U8));
        }
        let base = self.value(written, None)?;
        let Some(ty) = base.ty.item().cloned() else {
            return Err(self.unsuitable(written.span, "an array, a list or a map", &base.ty));
        };
        let checked = match &base.ty {
            Type::Map(key, _) => self.require(index, key)?,
            _ => self.integer(index)?,
        };
        // A mode's variable is limited to the array that it indexes.
        let is_limited = self.limits_variables && matches!(checked.kind, ExprKind::Variable(_));
        let in_range = matches!(base.ty, Type::Array(_, length) if is_limited || checked.is_below(length as u64));
        if let (Type::Array(_, length), ExprKind::Literal(_), false) =
            (&base.ty, &checked.kind, in_range)
        {
            return Err(error(index.span, format!("this array has {length} items")));
        }
        let kind = ExprKind::Index {
            base: base.into(),
            index: checked.into(),
            in_range,
        };
        Ok(kind.typed(ty))
    }

    pub(super) fn binding(
        &mut self,
        name: &Name,
        ty: &Option<TypeName>,
        written: &ast::Expr,
    ) -> Result<Expr> {
        let value = match ty {
            Some(ty) => self.require(written, &self.checker.resolve(ty)?)?,
            None => self.value(written, None)?,
        };
        let id = self.declare(&name.text, value.ty.clone());
        Ok(ExprKind::Let(id, value.into()).typed(Type::Unit))
    }

    /// Evaluates a value into a new local among `statements`, and gives that local.
    pub fn set_aside(&mut self, name: &str, value: Expr, statements: &mut Vec<Expr>) -> Expr {
        let id = self.temporary(name, value.ty.clone());
        statements.push(ExprKind::Let(id, value.into()).typed(Type::Unit));
        self.local(id)
    }

    pub(super) fn assign(
        &mut self,
        target: &ast::Expr,
        operator: Option<BinaryOperator>,
        written: &ast::Expr,
    ) -> Result<Expr> {
        let place = match self.place(target)? {
            Place::Plain(place) => place,
            accessed => return self.assign_accessed(accessed, operator, written, target.span),
        };
        self.require_place(&place, target.span)?;
        let mut value = match operator {
            Some(shift) if shift.is_shift() => self.integer(written)?,
            _ => self.require(written, &place.ty)?,
        };
        let Some(operator) = operator else {
            return Ok(Expr::assign(place, value));
        };
        if may_act(&place) {
            let diagnostic = error(target.span, "this index would be evaluated twice");
            return Err(diagnostic.help("give it a name with `let` first"));
        }
        let mut statements = Vec::new();
        if may_act(&value) {
            value = self.set_aside("operand", value, &mut statements);
        }
        let value = self.combine(operator, place.clone(), value, target.span)?;
        if statements.is_empty() {
            return Ok(Expr::assign(place, value));
        }
        statements.push(Expr::assign(place, value));
        Ok(Expr::statements(statements))
    }

    fn assign_accessed(
        &mut self,
        place: Place,
        operator: Option<BinaryOperator>,
        written: &ast::Expr,
        span: Span,
    ) -> Result<Expr> {
        let value = match operator {
            Some(shift) if shift.is_shift() => self.integer(written)?,
            _ => self.require(written, &self.type_of(&place))?,
        };
        let mut statements = Vec::new();
        let mut value = self.set_aside("value", value, &mut statements);
        let place = self.pinned(place, &mut statements);
        if let Some(operator) = operator {
            let old = self.read(&place, span)?;
            let new = self.combine(operator, old, value, span)?;
            value = self.set_aside("value", new, &mut statements);
        }
        statements.push(self.write(&place, value, span)?);
        Ok(Expr::statements(statements))
    }

    pub(super) fn require_place(&self, place: &Expr, span: Span) -> Result<()> {
        let position = match &place.root().kind {
            ExprKind::Local(_) | ExprKind::State(_) | ExprKind::Memory(..) => return Ok(()),
            ExprKind::Fact(code, _) if code.kind == ExprKind::ThisCode => return Ok(()),
            ExprKind::Operand(position) => *position,
            _ => return Err(error(span, "this cannot be changed")),
        };
        let (name, id) = &self.operands[position];
        let modes = &self.checker.machine.operands[*id].modes;
        let is_whole = matches!(place.kind, ExprKind::Operand(_));
        let has_place = modes.iter().any(|mode| mode.meaning.state_root().is_some());
        let fixed = modes.iter().find(|mode| {
            let is_dropped = matches!(mode.meaning.kind, ExprKind::Literal(_));
            mode.meaning.state_root().is_none() && !(is_dropped && is_whole && has_place)
        });
        match fixed {
            Some(mode) => {
                let help = format!("its mode {} is not a part of the state", mode.name);
                Err(error(span, format!("the operand `{name}` cannot be changed")).help(help))
            }
            None => Ok(()),
        }
    }
}
