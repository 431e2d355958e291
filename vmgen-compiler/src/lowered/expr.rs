//! Expressions, and constructors that fold what is already known.

use super::Local;
use super::arithmetic::{Primitive, Scalar};
use crate::model::{BinaryOperator, Fact, Id, StateVariable, Type};

/// An operation, its operands and the type of its result.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct Expr {
    /// What it does.
    pub op: Op,
    /// What it does that to, in the order of their evaluation.
    pub operands: Vec<Expr>,
    /// What it gives.
    pub ty: Type,
}

/// What an expression does. Its operands are given in parentheses. Indices and counts are `u64`s.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum Op {
    /// A scalar, as its bits.
    Literal(u64),
    /// The zero of any other type.
    Zero,
    /// Text, or the host value that is parsed from it.
    Text(Vec<u8>),
    /// `(parts...)`: a struct, an array or a list.
    Compose,
    /// The value of a local that is not used again.
    Take(Id<Local>),

    /// A local. This and the next seven are _places_. A place that holds a list or a map is only
    /// ever looked at: its copy is a [`Service`](super::Service).
    Local(Id<Local>),
    /// A part of the state.
    State(Id<StateVariable>),
    /// `(code)`: a fact of a program.
    Fact(Id<Fact>),
    /// `(struct)`: the field at this position.
    Field(usize),
    /// `(list, index)`: an item of a list or an array, which is known to be there.
    Item,
    /// `(list, depth)`: the same, counted from the end.
    Top,
    /// `(map, key)`: the value of a key that is known to be there.
    Entry,
    /// `(memory, at)`: a little-endian integer that is known to fit.
    Bytes,

    /// `(place)`: the number of items in a list or a map.
    Length,
    /// `(list)`: how many more items a list in the State table has room for.
    Room,
    /// `(map, key)`: whether the key is there.
    Contains,
    /// `(memory, at, count)`: whether those bytes end inside the memory.
    Fits,
    /// `(left, right)`: whether two values that are not scalars are equal.
    Equal,
    /// `(text)`: whether it is UTF-8.
    IsUtf8,
    /// `(text)`: its first character, or 0.
    FirstChar,
    /// `(text)`: whether it spells a number of this type.
    ReadsAs(Type),
    /// `(text)`: that number, or 0.
    Parse,

    /// `(scalars...)`: arithmetic.
    Primitive(Primitive),
    /// `(test, then, otherwise)`: only the chosen operand is evaluated.
    If,

    /// The running program.
    ThisCode,
    /// The address just past its last instruction.
    CodeEnd,
    /// `(number)`: whether that can be jumped to.
    IsAddress,
    /// `(at, count)`: whether a store there may change code that has been decoded.
    IsDecoded,
    /// The cycle from which on no instruction may begin before the driver has had its turn.
    CycleLimit,
}

impl Op {
    /// Whether it names a place.
    pub fn is_place(&self) -> bool {
        matches!(self, Op::Local(_) | Op::State(_) | Op::Fact(_)) || self.is_selector()
    }

    /// Whether it names a part of the place that is its first operand.
    pub fn is_selector(&self) -> bool {
        matches!(
            self,
            Op::Field(_) | Op::Item | Op::Top | Op::Entry | Op::Bytes
        )
    }
}

impl Expr {
    pub(crate) fn new(op: Op, operands: impl Into<Vec<Expr>>, ty: Type) -> Self {
        let operands = operands.into();
        Self { op, operands, ty }
    }

    pub(crate) fn leaf(op: Op, ty: Type) -> Self {
        Self::new(op, [], ty)
    }

    /// What a statement gives.
    pub(crate) fn unit() -> Self {
        Self::leaf(Op::Zero, Type::Unit)
    }

    pub(crate) fn zero(ty: Type) -> Self {
        Self::leaf(
            if ty.is_scalar() {
                Op::Literal(0)
            } else {
                Op::Zero
            },
            ty,
        )
    }

    pub(crate) fn integer(value: i128, ty: Type) -> Self {
        Self::leaf(Op::Literal(value as u64 & Scalar::of(&ty).mask()), ty)
    }

    pub(crate) fn count(value: u64) -> Self {
        Self::leaf(Op::Literal(value), Type::U64)
    }

    pub(crate) fn truth(value: bool) -> Self {
        Self::leaf(Op::Literal(value.into()), Type::Bool)
    }

    /// An operation of any kind, or something simpler with the same value.
    pub(crate) fn folded(op: Op, operands: Vec<Expr>, ty: Type) -> Self {
        match op {
            Op::Primitive(primitive) => Self::primitive(primitive, operands, ty),
            Op::If => {
                let [test, then, otherwise] = operands.try_into().expect("an `If` has three");
                test.select(then, otherwise)
            }
            _ => Self::new(op, operands, ty),
        }
    }

    pub(crate) fn primitive(
        primitive: Primitive,
        operands: impl Into<Vec<Expr>>,
        ty: Type,
    ) -> Self {
        use BinaryOperator::{Add, Subtract};
        let whole = Self::new(Op::Primitive(primitive), operands, ty);
        let (first, last) = (
            &whole.operands[0],
            &whole.operands[whole.operands.len() - 1],
        );
        if let (Some(left), Some(right)) = (first.as_literal(), last.as_literal()) {
            let bits = primitive.apply(Scalar::of(&first.ty), Scalar::of(&whole.ty), left, right);
            return Self::leaf(Op::Literal(bits), whole.ty);
        }
        match primitive {
            Primitive::Cast if first.ty == whole.ty => first.clone(),
            Primitive::Not if first.op == whole.op => first.operands[0].clone(),
            Primitive::Binary(Add | Subtract) if !whole.ty.is_integer() => whole,
            Primitive::Binary(Add | Subtract) if last.as_literal() == Some(0) => first.clone(),
            Primitive::Binary(Subtract) if last.op == whole.op && last.operands[0] == *first => {
                last.operands[1].clone()
            }
            _ => whole,
        }
    }

    pub(crate) fn binary(self, operator: BinaryOperator, right: Expr) -> Self {
        let ty = if operator.is_comparison() {
            Type::Bool
        } else {
            self.ty.clone()
        };
        Self::primitive(Primitive::Binary(operator), [self, right], ty)
    }

    pub(crate) fn less(self, right: Expr) -> Self {
        self.binary(BinaryOperator::Less, right)
    }

    pub(crate) fn plus(self, right: Expr) -> Self {
        self.binary(BinaryOperator::Add, right)
    }

    pub(crate) fn minus(self, right: Expr) -> Self {
        self.binary(BinaryOperator::Subtract, right)
    }

    pub(crate) fn cast(self, ty: Type) -> Self {
        Self::primitive(Primitive::Cast, [self], ty)
    }

    /// An integer as an index or a count. A negative one becomes larger than any list.
    pub(crate) fn to_count(&self) -> Self {
        self.clone().cast(Type::U64)
    }

    pub(crate) fn negated(self) -> Self {
        Self::primitive(Primitive::Not, [self], Type::Bool)
    }

    pub(crate) fn select(self, then: Expr, otherwise: Expr) -> Self {
        match (self.as_literal(), then.as_literal(), otherwise.as_literal()) {
            (Some(0), ..) => otherwise,
            (Some(_), ..) => then,
            (_, Some(1), Some(0)) if then.ty == Type::Bool => self,
            _ => {
                let ty = then.ty.clone();
                Self::new(Op::If, [self, then, otherwise], ty)
            }
        }
    }

    pub(crate) fn and(self, right: Expr) -> Self {
        match right.as_literal() {
            Some(0) => right,
            _ => self.select(right, Self::truth(false)),
        }
    }

    /// The number of items in this list, array or map.
    pub(crate) fn length(&self) -> Self {
        match self.ty {
            Type::Array(_, length) => Self::count(length as u64),
            _ => Self::new(Op::Length, [self.clone()], Type::U64),
        }
    }

    /// An [`Op::Item`], [`Op::Top`] or [`Op::Entry`] of this place.
    pub(crate) fn part(&self, op: Op, selector: Expr) -> Self {
        let ty = self.ty.item().expect("only what has items is indexed");
        Self::new(op, [self.clone(), selector], ty.clone())
    }

    /// For an [`Op::Item`] or an [`Op::Entry`], the test of whether it is there.
    pub(crate) fn is_there(&self) -> Self {
        match self.op {
            Op::Entry => Self::new(Op::Contains, self.operands.clone(), Type::Bool),
            _ => self.operands[1].clone().less(self.operands[0].length()),
        }
    }

    /// The bits of a scalar literal.
    pub fn as_literal(&self) -> Option<u64> {
        match self.op {
            Op::Literal(bits) => Some(bits),
            _ => None,
        }
    }

    /// What is left of a place when its selectors are taken off.
    pub fn root(&self) -> &Expr {
        if self.op.is_selector() {
            self.operands[0].root()
        } else {
            self
        }
    }

    /// The part of the state that a place is, or lies in.
    pub fn state_root(&self) -> Option<Id<StateVariable>> {
        match self.root().op {
            Op::State(id) => Some(id),
            _ => None,
        }
    }

    /// Visits it and everything inside it, outermost first.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        visitor(self);
        for operand in &self.operands {
            operand.visit(visitor);
        }
    }

    /// Rewrites everything inside it, and then itself.
    pub(crate) fn rewrite(&mut self, rewriter: &mut impl FnMut(&mut Expr)) {
        for operand in &mut self.operands {
            operand.rewrite(rewriter);
        }
        rewriter(self);
    }

    /// Whether it, or anything inside it, passes the test.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.contains(test))
    }

    /// The number of operations in it.
    pub fn size(&self) -> usize {
        1 + self.operands.iter().map(Expr::size).sum::<usize>()
    }
}
