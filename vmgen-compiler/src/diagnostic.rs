//! Errors and warnings in a spec, and how they are shown.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::habits;
use crate::source::SpecSource;

/// The check ends once it has found more errors than this.
const MOST_SHOWN: usize = 100;

/// A range of bytes in a spec's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, other: Span) -> Span {
        Span {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Span {
            start: range.start,
            end: range.end,
        }
    }
}

/// One mistake in a spec, or one doubt about it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Diagnostic {
    message: String,
    span: Span,
    related: Option<(Span, String)>,
    help: Option<String>,
    /// The name that could not be found, if that is the mistake.
    unknown_name: Option<String>,
}

/// A place in the prose that looks like a name's declaration.
#[derive(Debug)]
pub(crate) struct Lookalike {
    pub span: Span,
    /// How to make it one.
    pub help: String,
}

pub(crate) type Result<T> = std::result::Result<T, Box<Diagnostic>>;

pub(crate) fn error(span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic {
        message: message.into(),
        span,
        related: None,
        help: None,
        unknown_name: None,
    })
}

/// Stops the check of something that depends on a mistake which is already in the report.
pub(crate) fn already_reported() -> Box<Diagnostic> {
    error(Span::default(), "")
}

/// The error for a name that is not among the `known` ones, with the closest as a suggestion.
pub(crate) fn unknown<S: AsRef<str>>(
    span: Span,
    kind: &str,
    name: &str,
    known: impl IntoIterator<Item = S>,
) -> Box<Diagnostic> {
    let mut diagnostic = error(span, format!("unknown {kind} `{name}`"));
    diagnostic.unknown_name = Some(name.into());
    diagnostic.help = habits::replacement(kind, name)
        .map(String::from)
        .or_else(|| closest(name, known).map(|it| format!("did you mean `{it}`?")))
        .or_else(|| habits::declaration(kind).map(String::from));
    diagnostic
}

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> Option<String> {
    const LONGEST_COMPARED: usize = 40;
    if name.len() > LONGEST_COMPARED {
        return None;
    }
    let name = name.to_lowercase();
    let tolerance = name.len().div_ceil(3);
    known
        .into_iter()
        .filter(|candidate| candidate.as_ref().len() <= LONGEST_COMPARED)
        .map(|candidate| {
            let distance = strsim::osa_distance(&name, &candidate.as_ref().to_lowercase());
            (distance, candidate.as_ref().to_owned())
        })
        .filter(|(distance, _)| *distance <= tolerance && *distance < name.len())
        .min_by_key(|(distance, it)| (*distance, it.len().abs_diff(name.len()), it.clone()))
        .map(|(_, candidate)| candidate)
}

impl Diagnostic {
    pub fn help(mut self: Box<Self>, help: impl Into<String>) -> Box<Self> {
        self.help = Some(help.into());
        self
    }

    pub fn related(mut self: Box<Self>, span: Span, label: impl Into<String>) -> Box<Self> {
        self.related = Some((span, label.into()));
        self
    }

    fn render(&self, level: Level<'_>, source: &SpecSource, renderer: &Renderer) -> String {
        let mut snippet = Snippet::source(source.text())
            .path(source.path())
            .annotation(AnnotationKind::Primary.span(self.span.range()));
        if let Some((span, label)) = &self.related {
            snippet = snippet.annotation(AnnotationKind::Context.span(span.range()).label(label));
        }
        let mut group = level.primary_title(&self.message).element(snippet);
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        renderer.render(&[group])
    }
}

/// Collects the mistakes in a spec, so that all are reported at once.
#[derive(Debug, Default)]
pub(crate) struct Report {
    diagnostics: Vec<Diagnostic>,
    /// In a cell, because most of the checker only borrows its state.
    warnings: RefCell<Vec<Diagnostic>>,
}

impl Report {
    #[expect(clippy::boxed_local, reason = "errors travel in a box")]
    pub fn add(&mut self, diagnostic: Box<Diagnostic>) {
        if !diagnostic.message.is_empty() {
            self.diagnostics.push(*diagnostic);
        }
    }

    /// Records something doubtful, which does not stop the spec from being accepted.
    #[expect(clippy::boxed_local, reason = "diagnostics travel in a box")]
    pub fn warn(&self, diagnostic: Box<Diagnostic>) {
        self.warnings.borrow_mut().push(*diagnostic);
    }

    pub fn take_warnings(&mut self) -> Warnings {
        Warnings(in_order(self.warnings.take()))
    }

    /// The result's value, or `None` once its error is recorded.
    pub fn take<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|diagnostic| self.add(diagnostic)).ok()
    }

    /// Points each unknown name to the prose that seems to declare it.
    pub fn blame_prose<'a>(&mut self, find: impl Fn(&str) -> Option<&'a Lookalike>) {
        for diagnostic in &mut self.diagnostics {
            if let Some(lookalike) = diagnostic.unknown_name.as_deref().and_then(&find) {
                diagnostic.related = Some((lookalike.span, "this is only prose".into()));
                diagnostic.help = Some(lookalike.help.clone());
            }
        }
    }

    pub fn count(&self) -> usize {
        self.diagnostics.len()
    }

    pub fn is_full(&self) -> bool {
        self.count() > MOST_SHOWN
    }

    pub fn finish(&mut self, source: &SpecSource) -> std::result::Result<(), SpecError> {
        if self.diagnostics.is_empty() {
            return Ok(());
        }
        Err(SpecError {
            source: source.clone(),
            diagnostics: in_order(std::mem::take(&mut self.diagnostics)),
            warnings: self.take_warnings(),
        })
    }
}

fn in_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    // Code that is checked once for each of its uses gives the same diagnostics each time.
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
    diagnostics
}

fn render_all(
    diagnostics: &[Diagnostic],
    (level, noun): (Level<'_>, &str),
    source: &SpecSource,
    colour: bool,
) -> Vec<String> {
    let renderer = if colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let mut messages: Vec<String> = diagnostics
        .iter()
        .take(MOST_SHOWN)
        .map(|diagnostic| diagnostic.render(level.clone(), source, &renderer))
        .collect();
    if diagnostics.len() > MOST_SHOWN {
        messages.push(format!(
            "{noun}: only the first {MOST_SHOWN} {noun}s are shown"
        ));
    }
    messages
}

/// What is doubtful in a spec that was accepted.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<Diagnostic>);

impl Warnings {
    /// How many there are, shown or not.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Each warning with its excerpt of `source`, in the order of the spec.
    pub fn messages(&self, source: &SpecSource, colour: bool) -> Vec<String> {
        render_all(&self.0, (Level::WARNING, "warning"), source, colour)
    }
}

/// Every mistake found in a spec. It displays as rustc's errors do.
#[derive(Clone, Debug)]
pub struct SpecError {
    source: SpecSource,
    diagnostics: Vec<Diagnostic>,
    warnings: Warnings,
}

impl SpecError {
    /// Its mistakes as warnings, for a spec that is accepted when it is read in another way.
    pub(crate) fn add_to(self, warnings: &mut Warnings) {
        warnings.0 = in_order([std::mem::take(&mut warnings.0), self.diagnostics].concat());
    }

    /// Each warning that was found on the way. One of them may be the cause of a mistake.
    pub fn warnings(&self, colour: bool) -> Vec<String> {
        self.warnings.messages(&self.source, colour)
    }

    /// The warnings and then the mistakes, as one text.
    pub fn report(&self, colour: bool) -> String {
        let messages = [self.warnings(colour), self.messages(colour)];
        messages.concat().join("\n\n")
    }

    /// Each mistake with its source excerpt, in the order of the spec.
    pub fn messages(&self, colour: bool) -> Vec<String> {
        let level = (Level::ERROR, "error");
        render_all(&self.diagnostics, level, &self.source, colour)
    }
}

impl fmt::Display for SpecError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.report(false))
    }
}

impl std::error::Error for SpecError {}
