//! The syntax tree of a spec's code.

use crate::diagnostic::Span;
use crate::model::{BinaryOperator, UnaryOperator};

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Integer {
    pub value: i128,
    pub suffix: Option<Name>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct TypeName {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum TypeKind {
    Named(Name, Vec<TypeName>),
    Array(Box<TypeName>, Integer),
    /// A number or a range of them, as an argument of a type.
    Size(Integer, Option<Integer>),
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The height of the tree, which the parser bounds.
    pub height: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Integer(Integer),
    Float(String, Option<Name>),
    Boolean(bool),
    Text(Vec<u8>),
    Name(Name),
    /// `i32::MAX`, or with arguments `f32::from_bits(x)`.
    Associated(Name, Name, Option<Vec<Expr>>),
    List(Vec<Expr>),
    /// `[item; length]`
    Repeat(Box<Expr>, Integer),
    Record {
        name: Name,
        fields: Vec<(Name, Expr)>,
        rest_is_zero: bool,
    },
    Unary(UnaryOperator, Box<Expr>),
    Binary(BinaryOperator, Box<Expr>, Box<Expr>),
    Cast(Box<Expr>, Name),
    Field(Box<Expr>, Name),
    Index(Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    Method(Box<MethodCall>),
    Block(Block),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),
    Let(Name, Option<TypeName>, Box<Expr>),
    Assign(Box<Expr>, Option<BinaryOperator>, Box<Expr>),
    While(Box<Expr>, Box<Expr>),
    For {
        item: Name,
        source: Box<Expr>,
        end: Option<Box<Expr>>,
        body: Box<Expr>,
    },
    Break,
    Continue,
    Return(Option<Box<Expr>>),
    Goto(Box<Expr>, Option<Box<Expr>>),
    GotoAfterNext(Box<Expr>),
    Halt,
    Raise(Name),
}

#[derive(Clone, Debug)]
pub(crate) struct MethodCall {
    pub receiver: Expr,
    pub name: Name,
    pub type_argument: Option<Name>,
    pub arguments: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub statements: Vec<Expr>,
    /// Whether the last statement, having no `;`, is the block's value.
    pub has_value: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Arm {
    /// Empty for `_`.
    pub patterns: Vec<Expr>,
    pub body: Expr,
}

/// An entry of an Error Conditions cell.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    /// Whether it is `never Name`.
    pub is_never: bool,
    pub error: Name,
    pub test: Option<Expr>,
}

/// An entry of an Encoding or Opcode cell.
#[derive(Clone, Debug)]
pub(crate) struct EncodingItem {
    /// The field of the word that it goes in; without one it is appended.
    pub field: Option<Name>,
    pub value: EncodedValue,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum EncodedValue {
    Constant(Integer),
    Variable(Box<VariableDeclaration>),
}

#[derive(Clone, Debug)]
pub(crate) struct VariableDeclaration {
    pub name: Name,
    pub ty: Option<TypeName>,
    pub min: Option<i128>,
    pub max: Option<i128>,
}

/// An entry of a Bits cell.
#[derive(Clone, Copy, Debug)]
pub(crate) enum BitRun {
    Stored { high: i128, low: i128 },
    Zero,
}

/// An argument of `view<...>`.
#[derive(Clone, Debug)]
pub(crate) enum ViewPart {
    Constant(Integer),
    /// A register, and what is in each pair of brackets after it.
    Register(Name, Vec<BitRun>),
}

/// An entry of an Arguments cell.
#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub name: Name,
    pub ty: Name,
    pub optional: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub documentation: String,
    pub name: Name,
    pub kind: DeclarationKind,
}

#[derive(Clone, Debug)]
pub(crate) enum DeclarationKind {
    Function(Signature, Expr),
    Constant(TypeName, Expr),
    Struct(Vec<TypedName>),
    HostType,
    HostFunction(Signature, Vec<Name>),
    HostTable(Box<HostTable>),
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub parameters: Vec<TypedName>,
    pub result: Option<TypeName>,
}

#[derive(Clone, Debug)]
pub(crate) struct TypedName {
    pub documentation: String,
    pub name: Name,
    pub ty: TypeName,
}

#[derive(Clone, Debug)]
pub(crate) struct HostTable {
    pub argument: TypeName,
    pub result: TypeName,
    pub raises: Vec<Name>,
    pub missing: Name,
    pub mistyped: Name,
}

impl ExprKind {
    pub fn children(&self) -> Vec<&Expr> {
        match self {
            Self::Integer(_) | Self::Float(..) | Self::Boolean(_) | Self::Text(_) => vec![],
            Self::Name(_) | Self::Break | Self::Continue | Self::Halt | Self::Raise(_) => vec![],
            Self::Associated(_, _, arguments) => arguments.iter().flatten().collect(),
            Self::List(items) | Self::Call(_, items) => items.iter().collect(),
            Self::Record { fields, .. } => fields.iter().map(|(_, value)| value).collect(),
            Self::Unary(_, inner) | Self::Cast(inner, _) | Self::Field(inner, _) => vec![inner],
            Self::Let(_, _, value) | Self::Repeat(value, _) | Self::GotoAfterNext(value) => {
                vec![value]
            }
            Self::Binary(_, left, right) | Self::Assign(left, _, right) => vec![left, right],
            Self::Index(left, right) | Self::While(left, right) => vec![left, right],
            Self::Method(call) => [&call.receiver]
                .into_iter()
                .chain(&call.arguments)
                .collect(),
            Self::Block(block) => block.statements.iter().collect(),
            Self::If(test, then, otherwise) => {
                let always = [&**test, &**then].into_iter();
                always.chain(otherwise.as_deref()).collect()
            }
            Self::Match(subject, arms) => {
                let bodies = arms.iter().map(|arm| &arm.body);
                [&**subject].into_iter().chain(bodies).collect()
            }
            Self::For {
                source, end, body, ..
            } => {
                let always = [&**source, &**body].into_iter();
                always.chain(end.as_deref()).collect()
            }
            Self::Return(value) => value.as_deref().into_iter().collect(),
            Self::Goto(target, code) => [&**target].into_iter().chain(code.as_deref()).collect(),
        }
    }
}
