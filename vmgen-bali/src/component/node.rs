//! The syntax tree of a procedure.

use super::{Component, Value};

const NAMESPACE: &str = "/bali/composites/";

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) kind: NodeKind,
    /// The identifier, operator or comment, for the kinds that have one.
    pub(crate) label: Box<str>,
    pub(crate) children: Vec<Component>,
}

impl Node {
    pub(crate) fn component(kind: NodeKind, label: &str, children: Vec<Component>) -> Component {
        let label = label.into();
        Value::Node(Box::new(Self {
            kind,
            label,
            children,
        }))
        .into()
    }
}

macro_rules! node_kinds {
    ($($kind:ident)*) => {
        /// Each is spelled as the last part of its type name.
        #[derive(Clone, Copy, Debug, Eq, PartialEq)]
        pub(crate) enum NodeKind {
            $($kind,)*
        }

        impl NodeKind {
            pub(crate) fn named(type_name: &str) -> Option<Self> {
                match type_name.strip_prefix(NAMESPACE)? {
                    $(stringify!($kind) => Some(Self::$kind),)*
                    _ => None,
                }
            }
        }
    };
}

node_kinds! {
    Code Block Statement Comment

    AcceptClause BreakClause CheckoutClause ContinueClause DiscardClause EvaluateClause
    HandleClause IfClause PostClause PublishClause RejectClause RetrieveClause ReturnClause
    SaveClause SelectClause SignClause ThrowClause WhileClause WithClause

    ArithmeticExpression AttributeExpression ComparisonExpression ComplementExpression
    ConcatenationExpression DefaultExpression DereferenceExpression ExponentialExpression
    FactorialExpression FunctionExpression InversionExpression LogicalExpression
    MagnitudeExpression MessageExpression PrecedenceExpression

    Arguments Attribute Function Indices Message Variable
}

impl NodeKind {
    pub(crate) fn type_name(self) -> String {
        format!("{NAMESPACE}{self:?}")
    }

    /// The operator of a node that `$node` makes.
    pub(crate) fn default_label(self) -> &'static str {
        match self {
            Self::ArithmeticExpression => "+",
            Self::Comment => "--",
            Self::ComparisonExpression => "=",
            Self::ComplementExpression => "NOT",
            Self::ConcatenationExpression => "&",
            Self::DefaultExpression => "?",
            Self::DereferenceExpression => "@",
            Self::EvaluateClause => ":=",
            Self::ExponentialExpression => "^",
            Self::FactorialExpression => "!",
            Self::InversionExpression => "-",
            Self::LogicalExpression => "AND",
            Self::MessageExpression => ".",
            _ => "",
        }
    }
}
