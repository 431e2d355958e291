//! Typed expressions. Statements are expressions of type [`Type::Unit`] or [`Type::Never`].

use std::collections::BTreeSet;

use super::{
    Arena, BinaryOperator, Builtin, Error, Fact, Function, HostFunction, HostTable, Id, Machine,
    StateVariable, Type, UnaryOperator,
};

/// Code, with the locals that it declares.
#[derive(Clone, Debug)]
pub struct Body {
    /// Its locals. A function's parameters come first.
    pub locals: Arena<Local>,
    /// The code.
    pub expr: Expr,
}

/// A local variable or a parameter.
#[derive(Clone, Debug)]
pub struct Local {
    /// Its name, which other locals may share.
    pub name: String,
    /// Its type.
    pub ty: Type,
}

/// An expression and its type.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// What it does.
    pub kind: ExprKind,
    /// What it gives.
    pub ty: Type,
}

/// A value that is written out.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// The value that every variable of the type starts with.
    Zero,
    /// `true` or `false`.
    Bool(bool),
    /// An integer within its type.
    Integer(i128),
    /// A float that its type holds exactly.
    Float(f64),
    /// Text, or the text that a host value is parsed from.
    Text(Vec<u8>),
}

/// An arm of a `match`.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    /// The values that choose it. The last arm has none, and takes the rest.
    pub values: Vec<i128>,
    /// What it does.
    pub body: Expr,
}

/// What an expression does.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// A literal.
    Literal(Literal),
    /// A list or an array of these items.
    List(Vec<Expr>),
    /// A struct with these fields, in its own order.
    Struct(Vec<Expr>),
    /// The address of this instruction.
    Here,
    /// The address of the next instruction.
    Next,
    /// The address just past the last instruction.
    CodeEnd,
    /// The running program.
    ThisCode,

    /// A local.
    Local(Id<Local>),
    /// A part of the state.
    State(Id<StateVariable>),
    /// A fact of the program that the expression gives.
    Fact(Box<Expr>, Id<Fact>),
    /// The meaning of the row's operand at this position.
    Operand(usize),
    /// The one of these that is for the mode of that operand, with the mode's variables in scope.
    ByMode(usize, Vec<Expr>),
    /// In an addressing mode, its variable at this position.
    Variable(usize),
    /// A struct's field.
    Field(Box<Expr>, usize),
    /// An item of an array, a list or a map.
    Index {
        /// What is indexed.
        base: Box<Expr>,
        /// The index or key.
        index: Box<Expr>,
        /// Whether the item is sure to be there.
        in_range: bool,
    },
    /// A number of the expression's type at an address in a memory.
    Memory(Id<StateVariable>, Box<Expr>),

    /// An operator and its operand.
    Unary(UnaryOperator, Box<Expr>),
    /// An operator and its operands.
    Binary(BinaryOperator, Box<Expr>, Box<Expr>),
    /// A conversion to the expression's type.
    Cast(Box<Expr>),
    /// A built-in operation.
    Builtin(Builtin, Vec<Expr>),
    /// A call to a function of the spec's.
    Call(Id<Function>, Vec<Expr>),
    /// A call to a function of the host's.
    HostCall(Id<HostFunction>, Vec<Expr>),
    /// A call through a table of host functions. The first argument is the index.
    TableCall(Id<HostTable>, Vec<Expr>),

    /// Statements in order. Unless the type is [`Type::Unit`], the last gives the value.
    Block(Vec<Expr>),
    /// A test, what follows if it holds, and what if not.
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// A choice by an integer.
    Match(Box<Expr>, Vec<Arm>),
    /// Gives a local its first value.
    Let(Id<Local>, Box<Expr>),
    /// Stores a value, which is evaluated first, in a place.
    Assign {
        /// Where it goes.
        place: Box<Expr>,
        /// What is stored.
        value: Box<Expr>,
    },
    /// A test and a body. A `for` loop is checked into this.
    While(Box<Expr>, Box<Expr>),
    /// Leaves the loop.
    Break,
    /// Starts the loop's next turn.
    Continue,
    /// Leaves the function with a value.
    Return(Box<Expr>),
    /// Ends the instruction, and goes on at an address or an integer.
    Goto(Box<Expr>),
    /// The same, in the program that the second expression gives.
    Enter(Box<Expr>, Box<Expr>),
    /// Ends the run.
    Halt,
    /// Raises an error, with the values that its message shows.
    Raise(Id<Error>, Vec<Expr>),
}

/// Lists an expression's children in the order of their evaluation, by `&` or by `&mut`.
macro_rules! children {
    ($kind:expr, $iter:ident $(, $mutable:tt)?) => {{
        use ExprKind::*;
        match $kind {
            Literal(_) | Here | Next | CodeEnd | ThisCode | Local(_) | State(_) => vec![],
            Operand(_) | Variable(_) | Break | Continue | Halt => vec![],
            List(all) | Struct(all) | Block(all) | Builtin(_, all) => all.$iter().collect(),
            Call(_, all) | HostCall(_, all) | TableCall(_, all) => all.$iter().collect(),
            Raise(_, all) | ByMode(_, all) => all.$iter().collect(),
            Fact(only, _) | Field(only, _) | Memory(_, only) | Unary(_, only) => vec![only],
            Cast(only) | Let(_, only) | Return(only) | Goto(only) => vec![only],
            Binary(_, first, second) | While(first, second) => vec![first, second],
            Enter(target, code) => vec![target, code],
            Index { base, index, .. } => vec![base, index],
            Assign { place, value } => vec![value, place],
            If(test, then, otherwise) => vec![test, then, otherwise],
            Match(subject, arms) => {
                let bodies = arms.$iter().map(|arm| &$($mutable)? arm.body);
                [&$($mutable)? **subject].into_iter().chain(bodies).collect()
            }
        }
    }};
}

impl ExprKind {
    pub(crate) fn typed(self, ty: Type) -> Expr {
        Expr { kind: self, ty }
    }
}

impl Expr {
    pub(crate) fn nothing() -> Expr {
        Expr::statements(Vec::new())
    }

    /// A block that gives no value.
    pub(crate) fn statements(statements: Vec<Expr>) -> Expr {
        let diverges = statements.iter().any(|each| each.ty == Type::Never);
        ExprKind::Block(statements).typed(if diverges { Type::Never } else { Type::Unit })
    }

    pub(crate) fn zero(ty: Type) -> Expr {
        ExprKind::Literal(Literal::Zero).typed(ty)
    }

    pub(crate) fn integer(value: i128, ty: Type) -> Expr {
        ExprKind::Literal(Literal::Integer(value)).typed(ty)
    }

    pub(crate) fn assign(place: Expr, value: Expr) -> Expr {
        let (place, value) = (place.into(), value.into());
        ExprKind::Assign { place, value }.typed(Type::Unit)
    }

    /// A block of statements that ends with a value, or just that value if there are none.
    pub(crate) fn after(mut statements: Vec<Expr>, value: Expr) -> Expr {
        if statements.is_empty() {
            return value;
        }
        let ty = value.ty.clone();
        statements.push(value);
        match ty {
            Type::Unit | Type::Never => Expr::statements(statements),
            _ => ExprKind::Block(statements).typed(ty),
        }
    }

    /// It as the test of an `if`.
    pub(crate) fn choose(self, then: Expr, otherwise: Expr) -> Expr {
        let ty = if then.ty == Type::Never {
            &otherwise.ty
        } else {
            &then.ty
        }
        .clone();
        ExprKind::If(self.into(), then.into(), otherwise.into()).typed(ty)
    }

    /// Applies an operator to it and a value of its own type.
    pub(crate) fn apply(self, operator: BinaryOperator, right: Expr) -> Expr {
        let ty = if operator.is_comparison() {
            Type::Bool
        } else {
            self.ty.clone()
        };
        ExprKind::Binary(operator, self.into(), right.into()).typed(ty)
    }

    /// The same with a number.
    pub(crate) fn apply_to(self, operator: BinaryOperator, number: u64) -> Expr {
        let right = Expr::integer(number.into(), self.ty.clone());
        self.apply(operator, right)
    }

    pub(crate) fn cast(self, ty: &Type) -> Expr {
        if self.ty == *ty {
            return self;
        }
        ExprKind::Cast(self.into()).typed(ty.clone())
    }

    /// Whether it is the test and the store that `memory.set` stands for, which cannot fail.
    pub(crate) fn is_tested_store(&self) -> bool {
        let ExprKind::If(test, store, otherwise) = &self.kind else {
            return false;
        };
        let (ExprKind::Builtin(Builtin::Fits(memory), extent), ExprKind::Assign { place, value }) =
            (&test.kind, &store.kind)
        else {
            return false;
        };
        let is_local = |expr: &Expr| matches!(expr.kind, ExprKind::Local(_));
        is_local(&extent[0])
            && is_local(value)
            && extent[1].as_integer() == Some(1)
            && **place == ExprKind::Memory(*memory, extent[0].clone().into()).typed(Type::U8)
            && **otherwise == Expr::nothing()
    }

    pub(crate) fn as_integer(&self) -> Option<i128> {
        match self.kind {
            ExprKind::Literal(Literal::Integer(value)) => Some(value),
            _ => None,
        }
    }

    /// The expressions directly inside it, in the order of their evaluation.
    pub fn children(&self) -> Vec<&Expr> {
        children!(&self.kind, iter)
    }

    /// The same, to be changed.
    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        children!(&mut self.kind, iter_mut, mut)
    }

    /// Visits it and everything inside it, outermost first.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        visitor(self);
        for child in self.children() {
            child.visit(visitor);
        }
    }

    /// Rewrites everything inside it, and then itself.
    pub fn rewrite(&mut self, rewriter: &mut impl FnMut(&mut Expr)) {
        for child in self.children_mut() {
            child.rewrite(rewriter);
        }
        rewriter(self);
    }

    /// Whether it, or anything inside it, passes the test.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    /// Whether it is an integer from 0 to just below `end`, whatever the state.
    pub(crate) fn is_below(&self, end: u64) -> bool {
        let below = |value: i128| (0..i128::from(end)).contains(&value);
        match (&self.kind, &self.ty) {
            (ExprKind::Literal(Literal::Integer(value)), _) => below(*value),
            (ExprKind::Binary(BinaryOperator::BitAnd, _, mask), _) if mask.is_below(end) => true,
            (_, Type::Integer(integer)) => below(integer.min()) && below(integer.max()),
            _ => false,
        }
    }

    /// What is left when fields and indices are taken off.
    pub fn root(&self) -> &Expr {
        match &self.kind {
            ExprKind::Field(base, _) | ExprKind::Index { base, .. } => base.root(),
            _ => self,
        }
    }

    /// What is left when casts are taken off.
    pub fn without_casts(&self) -> &Expr {
        match &self.kind {
            ExprKind::Cast(value) => value.without_casts(),
            _ => self,
        }
    }

    /// The locals that it changes after their `let`.
    pub(crate) fn changed_locals(&self) -> BTreeSet<Id<Local>> {
        let mut changed = BTreeSet::new();
        self.visit(&mut |part| {
            if let Some(place) = part.written_place()
                && let ExprKind::Local(local) = place.root().kind
            {
                changed.insert(local);
            }
        });
        changed
    }

    /// The part of the state that it is, or lies in.
    pub fn state_root(&self) -> Option<Id<StateVariable>> {
        match self.root().kind {
            ExprKind::State(id) | ExprKind::Memory(id, _) => Some(id),
            _ => None,
        }
    }

    /// What an error's message calls the list or map that it is, or lies in.
    pub fn subject<'a>(&self, machine: &'a Machine) -> &'a str {
        match self.root().kind {
            ExprKind::State(id) | ExprKind::Memory(id, _) => &machine.state[id].name,
            ExprKind::Fact(_, id) => &machine.facts[id].name,
            _ => "a local",
        }
    }

    /// The place that it changes directly, if it is an assignment or a method that does.
    pub fn written_place(&self) -> Option<&Expr> {
        match &self.kind {
            ExprKind::Assign { place, .. } => Some(place),
            ExprKind::Builtin(builtin, arguments) if builtin.mutates() => arguments.first(),
            _ => None,
        }
    }
}
