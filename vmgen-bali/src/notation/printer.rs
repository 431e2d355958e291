//! Prints components in canonical form.

use std::borrow::Cow;
use std::fmt;

use super::INDENT;
use super::literals::{encoding, is_in_degrees};
use super::phrases::{CHILD, LABEL, is_inline, phrase};
use crate::component::{Node, NodeKind, Value};
use crate::elements::{Pattern, Real, wrap};
use crate::limits::{Budget, MAX_SOURCE_BYTES, check_size};
use crate::{Component, Exception, ExceptionKind};

const PROCEDURE: &str = "$document";
/// How much `Display` shows of a component that cannot be printed.
const EXCERPT_CHARACTERS: usize = 400;

impl Component {
    /// The canonical source, without a final newline.
    ///
    /// # Errors
    ///
    /// `$resourceLimit` if the component is too deep or too large, or contains itself.
    /// `$abstractMethod` if it holds an iterator. `$invalidFormat` or `$invalidUnits` if a
    /// parameter asks for a form that does not exist.
    pub fn to_source(&self) -> Result<String, Exception> {
        self.to_source_at(0)
    }

    /// The source with every line but the first moved in by so many levels.
    pub(crate) fn to_source_at(&self, level: usize) -> Result<String, Exception> {
        let mut printer = Printer {
            level,
            ..Printer::default()
        };
        printer.document(self)?;
        Ok(printer.output)
    }

    /// What a catalog files this key under.
    pub(crate) fn printed_key(&self) -> Result<Cow<'_, str>, Exception> {
        if let (Value::Symbol(source), None) = (self.value(), self.parameters()) {
            return Ok(Cow::Borrowed(source));
        }
        let mut printer = Printer::default();
        printer.component(self, &mut Budget::new(PROCEDURE))?;
        Ok(printer.output.into())
    }
}

/// Shows the canonical source. If [`Component::to_source`] would fail, it shows how the source
/// starts, and then `…`.
impl fmt::Display for Component {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::default();
        match printer.document(self) {
            Ok(()) => formatter.write_str(&printer.output),
            Err(_) => write!(formatter, "{:.EXCERPT_CHARACTERS$}…", printer.output),
        }
    }
}

impl fmt::Debug for Component {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

type Printed = Result<(), Exception>;

#[derive(Default)]
struct Printer {
    output: String,
    level: usize,
    is_inline: bool,
    /// The last component printed, if it has a note. A note can only stand at the end of a line.
    noted: Option<Component>,
}

impl Printer {
    fn document(&mut self, component: &Component) -> Printed {
        self.component(component, &mut Budget::new(PROCEDURE))?;
        self.end_line()
    }

    fn write(&mut self, text: &str) -> Printed {
        check_size(self.output.len() + text.len(), MAX_SOURCE_BYTES, PROCEDURE)?;
        self.noted = None;
        self.output.push_str(text);
        Ok(())
    }

    fn end_line(&mut self) -> Printed {
        match self.noted.take().as_ref().and_then(Component::note) {
            Some(note) => self.write(&format!("  {note}")),
            None => Ok(()),
        }
    }

    fn new_line(&mut self, level: usize) -> Printed {
        self.end_line()?;
        self.write("\n")?;
        self.write(&INDENT.repeat(level))
    }

    fn component(&mut self, component: &Component, budget: &mut Budget) -> Printed {
        match component.value() {
            value if value.kind().is_element() => self.element(component)?,
            // An association shares the level of its catalog, unless it holds another.
            Value::Association(pair) if !matches!(pair.value().value(), Value::Association(_)) => {
                self.composite(component.value(), budget)?;
            }
            value => budget.descend(|budget| self.composite(value, budget))?,
        }
        if let Some(parameters) = component.parameters() {
            self.write("(")?;
            let is_inline = parameters.len() == 1;
            budget.descend(|budget| {
                self.inline_if(is_inline, |printer| {
                    printer.items(parameters.value(), budget)
                })
            })?;
            self.write(")")?;
        }
        if component.note().is_some() {
            self.noted = Some(component.clone());
        }
        Ok(())
    }

    fn inline_if(&mut self, condition: bool, print: impl FnOnce(&mut Self) -> Printed) -> Printed {
        let was_inline = self.is_inline;
        self.is_inline |= condition;
        let outcome = print(self);
        self.is_inline = was_inline;
        outcome
    }

    fn composite(&mut self, value: &Value, budget: &mut Budget) -> Printed {
        match value {
            Value::Association(pair) => {
                self.component(&pair.key, budget)?;
                self.write(": ")?;
                self.component(&pair.value(), budget)
            }
            Value::Procedure(code) => {
                self.write("{")?;
                self.component(code, budget)?;
                self.write("}")
            }
            Value::Range(bounds) => {
                bounds
                    .first
                    .iter()
                    .try_for_each(|end| self.component(end, budget))?;
                self.write(bounds.connector.source())?;
                bounds
                    .last
                    .iter()
                    .try_for_each(|end| self.component(end, budget))
            }
            Value::Node(node) => self.inline_if(is_inline(node.kind), |printer| match node.kind {
                NodeKind::Code => printer.lines(value, budget),
                NodeKind::Arguments | NodeKind::Indices => printer.items(value, budget),
                _ => printer.phrase(node, budget),
            }),
            Value::Iterator(_) => Err(ExceptionKind::AbstractMethod
                .raised_by(PROCEDURE, "An iterator has no printed form.")),
            Value::Catalog(_) if value.size() == Some(0) => self.write("[:]"),
            _ if value.size() == Some(0) => self.write("[ ]"),
            _ => {
                self.write("[")?;
                self.items(value, budget)?;
                self.write("]")
            }
        }
    }

    fn items(&mut self, sequence: &Value, budget: &mut Budget) -> Printed {
        if !self.is_inline {
            return self.lines(sequence, budget);
        }
        self.level += 1;
        for (index, item) in sequence.each_item().enumerate() {
            self.write(if index == 0 { "" } else { ", " })?;
            self.component(&item, budget)?;
        }
        self.level -= 1;
        Ok(())
    }

    fn lines(&mut self, sequence: &Value, budget: &mut Budget) -> Printed {
        self.level += 1;
        for item in sequence.each_item() {
            self.new_line(self.level)?;
            self.component(&item, budget)?;
        }
        self.level -= 1;
        self.new_line(self.level)
    }

    fn phrase(&mut self, node: &Node, budget: &mut Budget) -> Printed {
        let phrase = phrase(node.kind, node.children.len()).ok_or_else(|| {
            ExceptionKind::InvalidFormat
                .raised_by(
                    PROCEDURE,
                    "The syntax node has the wrong number of children.",
                )
                .with("$type", node.kind.type_name())
        })?;
        let mut children = node.children.iter();
        phrase.chars().try_for_each(|character| match character {
            CHILD => children
                .next()
                .map_or(Ok(()), |child| self.component(child, budget)),
            LABEL => self.write(&node.label),
            _ => self.write(character.encode_utf8(&mut [0; 4])),
        })
    }

    fn element(&mut self, element: &Component) -> Printed {
        let literal = match element.value() {
            Value::Angle(radians) => match is_in_degrees(element.parameter("$units"))? {
                true => format!("~{}", Real(radians.degrees())),
                false => format!("~{}", Real(radians.get())),
            },
            Value::Binary(bytes) => {
                let digits = encoding(element.parameter("$encoding"))?.encode(bytes);
                return self.quoted("'", &wrap(&digits, 0));
            }
            Value::Boolean(truth) => truth.to_string(),
            Value::Duration(span) => format!("~{span}"),
            Value::Moment(instant) => format!("<{instant}>"),
            Value::Name(path) => return self.write(path.as_str()),
            Value::Number(complex) => complex.to_string(),
            Value::Pattern(Pattern::None) => return self.write("none"),
            Value::Pattern(Pattern::Any) => return self.write("any"),
            Value::Pattern(pattern) => format!("\"{}\"?", pattern.source()),
            Value::Percentage(percent) => format!("{}%", Real(*percent)),
            Value::Probability(0.0) => return self.write(".0"),
            Value::Probability(1.0) => return self.write("1."),
            Value::Probability(chance) => chance.to_string().split_off(1),
            Value::Resource(url) => format!("<{url}>"),
            Value::Symbol(source) => return self.write(source),
            Value::Tag(digits) => format!("#{digits}"),
            Value::Text(units) => return self.quoted("\"", &String::from_utf16_lossy(units)),
            Value::Version(levels) => {
                let levels: Vec<String> = levels.iter().map(u64::to_string).collect();
                format!("v{}", levels.join("."))
            }
            _ => String::new(),
        };
        self.write(&literal)
    }

    /// Lines go one level in, and a closing quote on a line of its own comes back out.
    fn quoted(&mut self, quote: &str, content: &str) -> Printed {
        self.write(quote)?;
        let body = content.strip_suffix('\n');
        for (index, line) in body.unwrap_or(content).split('\n').enumerate() {
            if index > 0 {
                self.new_line(self.level + 1)?;
            }
            self.write(line)?;
        }
        if body.is_some() {
            self.new_line(self.level)?;
        }
        self.write(quote)
    }
}
