//! Literals, which take their type from their context.

use super::Scope;
use crate::diagnostic::{Result, Span, error, unknown};
use crate::model::{Builtin, Expr, ExprKind, FloatType, Literal, Type};
use crate::syntax::ast::{self, ExprKind as Written, Integer, Name};

pub(in crate::check) fn boolean(value: bool) -> Expr {
    ExprKind::Literal(Literal::Bool(value)).typed(Type::Bool)
}

pub(super) fn text(bytes: &[u8], hint: Option<&Type>) -> Expr {
    let host_type = hint.filter(|ty| matches!(ty, Type::Host(_)));
    let ty = host_type.cloned().unwrap_or_else(Type::text);
    ExprKind::Literal(Literal::Text(bytes.to_vec())).typed(ty)
}

/// Whether an expression's type comes only from its context.
fn is_flexible(written: &ast::Expr) -> bool {
    match &written.kind {
        Written::Integer(Integer { suffix, .. }) | Written::Float(_, suffix) => suffix.is_none(),
        Written::Text(_) => true,
        Written::List(items) => items.iter().all(is_flexible),
        Written::Unary(_, operand) | Written::Repeat(operand, _) => is_flexible(operand),
        Written::Binary(operator, ..) if operator.is_comparison() => false,
        Written::Binary(operator, left, right) => {
            is_flexible(left) && (operator.is_shift() || is_flexible(right))
        }
        Written::Block(block) => block.statements.last().is_some_and(is_flexible),
        Written::If(_, then, Some(otherwise)) => is_flexible(then) && is_flexible(otherwise),
        Written::Match(_, arms) => arms.iter().all(|arm| is_flexible(&arm.body)),
        _ => false,
    }
}

impl Scope<'_> {
    /// The positions of expressions that must share a type, with those that can settle it first.
    pub(in crate::check) fn settling_order(&self, written: &[&ast::Expr]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..written.len()).collect();
        order.sort_by_cached_key(|&position| {
            let each = written[position];
            let is_flexible = is_flexible(each);
            (is_flexible, !is_flexible && self.is_list_or_array(each))
        });
        order
    }

    /// Checks expressions that must share a type, and gives it. Each may also jump or raise.
    pub(super) fn alike(
        &mut self,
        written: &[&ast::Expr],
        hint: Option<&Type>,
    ) -> Result<(Vec<Expr>, Type)> {
        let mut checked = vec![Expr::nothing(); written.len()];
        let mut ty = Type::Never;
        for position in self.settling_order(written) {
            let each = written[position];
            checked[position] = match (&ty, hint) {
                (_, Some(Type::Unit)) => self.statement(each)?,
                (Type::Never, _) => self.check(each, hint)?,
                _ => self.branch(each, &ty)?,
            };
            if ty == Type::Never {
                ty = checked[position].ty.clone();
            }
        }
        Ok((checked, ty))
    }

    /// The same, where each must give a value.
    pub(super) fn alike_values(
        &mut self,
        written: &[&ast::Expr],
        hint: Option<&Type>,
    ) -> Result<Vec<Expr>> {
        let (checked, _) = self.alike(written, hint.filter(|ty| **ty != Type::Unit))?;
        let gives_none = |each: &Expr| matches!(each.ty, Type::Unit | Type::Never);
        match checked.iter().position(gives_none) {
            Some(position) => Err(error(written[position].span, "this gives no value")),
            None => Ok(checked),
        }
    }

    pub(super) fn integer_literal(&self, written: &Integer, hint: Option<&Type>) -> Result<Expr> {
        let Integer { value, span, .. } = *written;
        let ty = match (&written.suffix, hint) {
            (Some(suffix), _) => self.checker.types.get(suffix)?,
            (None, Some(ty)) if ty.is_number() || *ty == Type::Address => ty.clone(),
            _ if i32::try_from(value).is_ok() => Type::I32,
            _ => Type::integer(i64::try_from(value).is_ok(), 64),
        };
        let fits = match ty {
            Type::Float(_) => {
                return self.float_literal(&value.to_string(), &None, Some(&ty), span);
            }
            Type::Integer(integer) => (integer.min()..=integer.max()).contains(&value),
            Type::Address => u32::try_from(value).is_ok(),
            _ => false,
        };
        if !fits {
            let name = self.checker.machine.type_name(&ty);
            return Err(error(span, format!("{value} does not fit in `{name}`")));
        }
        Ok(Expr::integer(value, ty))
    }

    pub(super) fn float_literal(
        &self,
        digits: &str,
        suffix: &Option<Name>,
        hint: Option<&Type>,
        span: Span,
    ) -> Result<Expr> {
        let ty = match (suffix, hint) {
            (Some(suffix), _) => self.checker.types.get(suffix)?,
            (None, Some(ty @ Type::Float(_))) => ty.clone(),
            _ => Type::F64,
        };
        let value = match ty {
            Type::Float(FloatType::Single) => digits.parse::<f32>().ok().map(f64::from),
            Type::Float(FloatType::Double) => digits.parse().ok(),
            _ => None,
        };
        let name = self.checker.machine.type_name(&ty);
        let value = value.filter(|value| value.is_finite());
        let value = value.ok_or_else(|| error(span, format!("this does not fit in `{name}`")))?;
        Ok(ExprKind::Literal(Literal::Float(value)).typed(ty))
    }

    pub(super) fn list(
        &mut self,
        written: &[ast::Expr],
        hint: Option<&Type>,
        span: Span,
    ) -> Result<Expr> {
        let item_hint = hint.and_then(Type::item);
        let items = self.alike_values(&written.iter().collect::<Vec<_>>(), item_hint)?;
        let Some(item) = items.first().map(|first| &first.ty).or(item_hint).cloned() else {
            return Err(error(span, "the type of this empty list is not known"));
        };
        let ty = match hint {
            Some(Type::Array(..)) => Type::Array(item.into(), items.len()),
            _ => Type::List(item.into()),
        };
        self.checker.require_small(&ty, span)?;
        Ok(ExprKind::List(items).typed(ty))
    }

    /// The array `[item; length]`, whose item is evaluated once.
    pub(super) fn repeat(
        &mut self,
        item: &ast::Expr,
        length: &Integer,
        hint: Option<&Type>,
    ) -> Result<Expr> {
        let item = self
            .alike_values(&[item], hint.and_then(Type::item))?
            .remove(0);
        let count = usize::try_from(length.value).unwrap_or(usize::MAX);
        if count == 0 {
            return Err(error(length.span, "an array needs an item"));
        }
        let ty = Type::Array(item.ty.clone().into(), count);
        self.checker.require_small(&ty, length.span)?;
        if let ExprKind::Literal(Literal::Zero | Literal::Integer(0)) = item.kind {
            return Ok(Expr::zero(ty));
        }
        self.checker.budget.spend(count, length.span)?;
        Ok(match item.kind {
            ExprKind::Literal(Literal::Bool(_) | Literal::Integer(_) | Literal::Float(_))
            | ExprKind::Variable(_) => ExprKind::List(vec![item; count]).typed(ty),
            _ => {
                let mut statements = Vec::new();
                let item = self.set_aside("item", item, &mut statements);
                statements.push(ExprKind::List(vec![item; count]).typed(ty.clone()));
                ExprKind::Block(statements).typed(ty)
            }
        })
    }

    pub(super) fn record(
        &mut self,
        name: &Name,
        written: &[(Name, ast::Expr)],
        rest_is_zero: bool,
    ) -> Result<Expr> {
        let ty = self.checker.types.get(name)?;
        let Type::Struct(id) = ty else {
            return Err(self.unsuitable(name.span, "a struct", &ty));
        };
        let fields = &self.checker.machine.structs[id].fields;
        self.checker.budget.spend(fields.len(), name.span)?;
        let mut values: Vec<Expr> = fields.iter().map(|f| Expr::zero(f.ty.clone())).collect();
        let mut given = vec![false; fields.len()];
        // The fields are evaluated as written, but held in the struct's own order.
        let mut positions = Vec::new();
        for (label, _) in written {
            let position = self.field_position(id, label)?;
            if std::mem::replace(&mut given[position], true) {
                return Err(error(label.span, "this field is given twice"));
            }
            positions.push(position);
        }
        let mut statements = Vec::new();
        for (&position, (label, value)) in positions.iter().zip(written) {
            values[position] = self.require(value, &fields[position].ty)?;
            if !positions.is_sorted() {
                let value = values[position].clone();
                values[position] = self.set_aside(&label.text, value, &mut statements);
            }
        }
        if let Some(position) = given.iter().position(|given| !given && !rest_is_zero) {
            let message = format!("the field `{}` is missing", fields[position].name);
            return Err(error(name.span, message).help("`..` leaves the other fields zero"));
        }
        let record = ExprKind::Struct(values).typed(ty.clone());
        if statements.is_empty() {
            return Ok(record);
        }
        statements.push(record);
        Ok(ExprKind::Block(statements).typed(ty))
    }

    pub(super) fn associated(
        &mut self,
        ty: &Name,
        member: &Name,
        arguments: &Option<Vec<ast::Expr>>,
    ) -> Result<Expr> {
        let owner = self.checker.types.get(ty)?;
        match (&owner, member.text.as_str(), arguments.as_deref()) {
            (Type::Integer(integer), "MIN", None) => Ok(Expr::integer(integer.min(), owner)),
            (Type::Integer(integer), "MAX", None) => Ok(Expr::integer(integer.max(), owner)),
            (Type::Float(float), "from_bits", Some([bits])) => {
                let bits = self.require(bits, &float.bits_type())?;
                Ok(ExprKind::Builtin(Builtin::FromBits, vec![bits]).typed(owner))
            }
            _ => {
                let name = format!("{}::{}", ty.text, member.text);
                let help = "integers have `MIN` and `MAX`, and floats have `from_bits(bits)`";
                Err(unknown(member.span, "item", &name, [""; 0]).help(help))
            }
        }
    }
}
