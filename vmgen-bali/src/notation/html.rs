//! Shows a component as a web page.

use url::Url;

use crate::component::{Kind, Value};
use crate::limits::{Budget, MAX_STRING_SIZE, check_size};
use crate::{Component, Exception};

const PROCEDURE: &str = "$HTML";

/// A catalog becomes a description list, another collection an ordered list, and the rest source.
/// Each component is a `div` whose class is its built-in type, for the style sheet to select.
pub(crate) fn page(component: &Component, style_sheet: &Url) -> Result<String, Exception> {
    let mut page = Page::default();
    page.line("<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">")?;
    page.line(&format!(
        "<title>{}</title>",
        escape(&component.type_name())
    ))?;
    page.line(&format!(
        "<link rel=\"stylesheet\" href=\"{}\">",
        escape(style_sheet.as_str())
    ))?;
    page.line("</head>\n<body>")?;
    page.component(component, &mut Budget::new(PROCEDURE))?;
    page.line("</body>\n</html>")?;
    Ok(page.markup)
}

#[derive(Default)]
struct Page {
    markup: String,
}

impl Page {
    fn line(&mut self, markup: &str) -> Result<(), Exception> {
        check_size(self.markup.len() + markup.len(), MAX_STRING_SIZE, PROCEDURE)?;
        self.markup.extend([markup, "\n"]);
        Ok(())
    }

    fn component(&mut self, component: &Component, budget: &mut Budget) -> Result<(), Exception> {
        let kind = component.kind();
        self.line(&format!("<div class=\"{kind:?}\">"))?;
        if kind.is_collection() {
            budget.descend(|budget| self.collection(component, budget))?;
        } else {
            self.line(&format!("<pre>{}</pre>", escape(&component.to_source()?)))?;
        }
        self.line("</div>")
    }

    fn collection(&mut self, collection: &Component, budget: &mut Budget) -> Result<(), Exception> {
        let is_catalog = collection.kind() == Kind::Catalog;
        self.line(if is_catalog { "<dl>" } else { "<ol>" })?;
        for item in collection.value().each_item() {
            match item.value() {
                Value::Association(pair) if is_catalog => {
                    self.enclosed("dt", &pair.key, budget)?;
                    self.enclosed("dd", &pair.value(), budget)?;
                }
                _ => self.enclosed("li", &item, budget)?,
            }
        }
        self.line(if is_catalog { "</dl>" } else { "</ol>" })?;
        match collection.parameters() {
            Some(parameters) => self.enclosed("aside", parameters, budget),
            None => Ok(()),
        }
    }

    fn enclosed(
        &mut self,
        tag: &str,
        component: &Component,
        budget: &mut Budget,
    ) -> Result<(), Exception> {
        self.line(&format!("<{tag}>"))?;
        self.component(component, budget)?;
        self.line(&format!("</{tag}>"))
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}
