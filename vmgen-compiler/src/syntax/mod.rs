//! Parses the code in cells and `isa` blocks into a syntax tree.

pub(crate) mod ast;
mod cells;
mod declarations;
mod expression;
mod literal;
mod node;
mod statement;
mod syntax_error;
mod types;

use pest::Parser;

pub(crate) use cells::{
    arguments, bits, conditions, encoding, expression, statements, type_name, view,
};
pub(crate) use declarations::declarations;

use crate::diagnostic::Result;
use crate::document::Fragment;
use node::Node;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/grammar.pest"]
struct Grammar;

fn parse(rule: Rule, fragment: &Fragment) -> Result<Node<'_>> {
    syntax_error::check_brackets(fragment)?;
    match Grammar::parse(rule, &fragment.text) {
        Ok(pairs) => Ok(Node::root(pairs, fragment)),
        Err(failure) => Err(syntax_error::explain(&failure, rule, fragment)),
    }
}
