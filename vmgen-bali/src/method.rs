//! A method's words and tables.

use crate::component::Value;
use crate::{Binary, Catalog, Component};

/// A method, with the source of each item in its tables.
#[derive(Debug, Default)]
pub struct Method {
    /// The symbol that it answers to, unless it is a program of its own.
    pub message: Option<String>,
    /// Its words, high byte first.
    pub bytecode: Vec<u8>,
    /// What `PUSH LITERAL` indexes.
    pub literals: Vec<String>,
    /// The symbols of its variables.
    pub variable_names: Vec<String>,
    /// What `SEND` indexes.
    pub messages: Vec<String>,
    /// The symbols of its constants.
    pub constant_names: Vec<String>,
    /// The value of each constant.
    pub constants: Vec<String>,
    /// The symbols of its arguments, from `$target`.
    pub argument_names: Vec<String>,
    /// What each argument is if the sender gives none.
    pub defaults: Vec<String>,
}

impl Method {
    /// The words, as documents hold them.
    pub(crate) fn bytecode_binary(&self) -> Binary {
        let format = Catalog::of([
            ("$encoding", Component::symbol("$base16")),
            ("$mediaType", Component::text("application/bcod")),
        ]);
        Binary(Component::new(
            Value::Binary(self.bytecode[..].into()),
            Some(format),
        ))
    }
}

/// The component that an item of a table stands for. Loading or assembling has checked it.
pub(crate) fn pool_item(source: &str) -> Component {
    source.parse().unwrap_or_default()
}
