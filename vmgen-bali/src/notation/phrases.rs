//! How each kind of syntax node is written.

use std::borrow::Cow;

use crate::component::NodeKind;

/// Stands for the next child in a phrase.
pub(super) const CHILD: char = '_';
/// Stands for the node's identifier, operator or comment.
pub(super) const LABEL: char = '%';

/// The phrase of a node with this many children, if it can have so many.
pub(super) fn phrase(kind: NodeKind, children: usize) -> Option<Cow<'static, str>> {
    use NodeKind::*;
    let phrase = match (kind, children) {
        (Comment | Function | Message | Variable, 0) => "%",
        (Statement | EvaluateClause, 1) => "_",
        (Statement, 2) => "_ _",
        (Block, 1) => "{_}",
        (AcceptClause, 1) => "accept _",
        (BreakClause, 0) => "break loop",
        (CheckoutClause, 2) => "checkout _ from _",
        (CheckoutClause, 3) => "checkout level _ of _ from _",
        (ContinueClause, 0) => "continue loop",
        (DiscardClause, 1) => "discard _",
        (HandleClause, 2) => "handle _ with _",
        (PostClause, 2) => "post _ to _",
        (PublishClause, 1) => "publish _",
        (RejectClause, 1) => "reject _",
        (RetrieveClause, 2) => "retrieve _ from _",
        (ReturnClause, 0) => "return",
        (ReturnClause, 1) => "return _",
        (SaveClause, 1) => "save _",
        (SaveClause, 2) => "save _ as _",
        (SignClause, 2) => "sign _ as _",
        (ThrowClause, 1) => "throw _",
        (WhileClause, 2) => "while _ do _",
        (WithClause, 2) => "with _ do _",
        (WithClause, 3) => "with each _ in _ do _",
        (Attribute | AttributeExpression, 2) => "_[_]",
        (ComplementExpression, 1) => "% _",
        (DereferenceExpression | InversionExpression, 1) => "%_",
        (FactorialExpression, 1) => "_%",
        (FunctionExpression, 2) => "_(_)",
        (MagnitudeExpression, 1) => "|_|",
        (MessageExpression, 3) => "_%_(_)",
        (PrecedenceExpression, 1) => "(_)",
        (EvaluateClause | ArithmeticExpression | ComparisonExpression, 2) => "_ % _",
        (ConcatenationExpression | DefaultExpression, 2) => "_ % _",
        (ExponentialExpression | LogicalExpression, 2) => "_ % _",
        (HandleClause, 3..) if children % 2 == 1 => {
            return Some(branches("handle _", " matching _ with _", children - 1));
        }
        (IfClause, 2..) => return Some(branches("if _ then _", " else if _ then _", children - 2)),
        (SelectClause, 3..) => return Some(branches("select _ from", " _ do _", children - 1)),
        _ => return None,
    };
    Some(phrase.into())
}

/// Each branch takes two children, and one that is left over is the `else` block.
fn branches(opening: &str, branch: &str, children: usize) -> Cow<'static, str> {
    format!(
        "{opening}{}{}",
        branch.repeat(children / 2),
        " else _".repeat(children % 2)
    )
    .into()
}

/// Whether collections inside such a node stay on one line.
pub(super) fn is_inline(kind: NodeKind) -> bool {
    use NodeKind::*;
    matches!(
        kind,
        Arguments
            | ArithmeticExpression
            | AttributeExpression
            | ComparisonExpression
            | ComplementExpression
            | ConcatenationExpression
            | DefaultExpression
            | DereferenceExpression
            | ExponentialExpression
            | FactorialExpression
            | FunctionExpression
            | Indices
            | InversionExpression
            | LogicalExpression
            | MagnitudeExpression
            | MessageExpression
            | PrecedenceExpression
    )
}
