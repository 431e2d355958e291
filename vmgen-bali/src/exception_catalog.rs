//! The catalog that stands for an exception in a program.

use crate::{Catalog, Component, Exception};

const MODULE: &str = "/bali/vm/Host";

impl Exception {
    /// The catalog that a program sees: `$module`, `$procedure`, `$exception`, details, `$text`.
    pub fn to_component(&self) -> Component {
        let report = &self.0;
        let mut attributes = vec![
            ("$module", Component::name(MODULE)),
            ("$procedure", Component::symbol(report.procedure)),
            ("$exception", Component::symbol(report.kind.symbol())),
        ];
        let details = report.details.iter();
        attributes.extend(details.filter_map(|(key, source)| Some((*key, source.parse().ok()?))));
        attributes.push(("$text", Component::text(&escape(&report.text))));
        Catalog::of(attributes).into()
    }
}

/// Keeps the text on one line and inside its quotes.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\")
        .replace('"', "\\\"")
        .replace('\n', r"\n")
        .replace('\r', r"\r")
}
