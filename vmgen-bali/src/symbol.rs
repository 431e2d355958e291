//! The symbols that name a method's variables, arguments, constants and messages.

use std::fmt;
use std::rc::Rc;
use std::str::FromStr;

use crate::elements::checked_symbol;
use crate::{Component, Exception};

/// A name such as `$total`, which unlike a [`Component`] never has parameters.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
pub struct Symbol(Rc<str>);

impl Symbol {
    /// The source, `$` included.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Default for Symbol {
    fn default() -> Self {
        Self("$none".into())
    }
}

impl FromStr for Symbol {
    type Err = Exception;

    fn from_str(source: &str) -> Result<Self, Exception> {
        let identifier = source.strip_prefix('$').unwrap_or_default();
        Ok(Self(checked_symbol(identifier, "$symbol")?.into()))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl From<&Symbol> for Component {
    fn from(symbol: &Symbol) -> Self {
        Self::symbol(&symbol.0)
    }
}
