//! Text that knows where in the spec it came from.

use std::ops::Range;

use crate::diagnostic::Span;

/// A piece of code that knows where in the spec each of its bytes came from.
#[derive(Clone, Debug)]
pub(crate) struct Fragment {
    pub text: String,
    /// In the order of the text. There is at least one.
    runs: Vec<Run>,
}

/// A part of a fragment that was copied from the spec, or that stands for one escape in it.
#[derive(Clone, Debug)]
struct Run {
    text: Range<usize>,
    origin: Span,
}

/// A part of the spec, and the text that it stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edit<'a> {
    pub span: Span,
    pub text: &'a str,
}

impl Run {
    fn locate(&self, at: usize) -> usize {
        if at >= self.text.end {
            return self.origin.end;
        }
        let distance = at.saturating_sub(self.text.start);
        (self.origin.start + distance).min(self.origin.end)
    }
}

impl Fragment {
    pub fn verbatim(spec: &str, span: Span) -> Self {
        Self::edited(spec, span, Vec::new())
    }

    /// The text of a span after some edits. Of two that overlap, the later one is dropped.
    pub(super) fn edited(spec: &str, span: Span, mut edits: Vec<Edit<'_>>) -> Self {
        edits.sort_by_key(|edit| edit.span);
        let mut fragment = Fragment {
            text: String::new(),
            runs: Vec::new(),
        };
        let mut copied = span.start;
        for edit in edits {
            if edit.span.start >= copied {
                let before = copied..edit.span.start;
                fragment.push(&spec[before.clone()], before.into());
                fragment.push(edit.text, edit.span);
                copied = edit.span.end;
            }
        }
        fragment.push(&spec[copied..span.end], (copied..span.end).into());
        fragment
    }

    fn push(&mut self, text: &str, origin: Span) {
        let start = self.text.len();
        self.text += text;
        let text = start..self.text.len();
        self.runs.push(Run { text, origin });
    }

    /// Where a range of `text` stands in the spec.
    pub fn locate(&self, range: Range<usize>) -> Span {
        let runs = self.runs_of(&range);
        let (first, last) = (&runs[0], &runs[runs.len() - 1]);
        Span::from(first.locate(range.start)..last.locate(range.end))
    }

    pub fn span(&self) -> Span {
        self.locate(0..self.text.len())
    }

    pub fn slice(&self, range: Range<usize>) -> Fragment {
        let clipped = |run: &Run| {
            let start = run.text.start.clamp(range.start, range.end);
            let end = run.text.end.clamp(range.start, range.end);
            Run {
                text: start - range.start..end - range.start,
                origin: Span::from(run.locate(start)..run.locate(end)),
            }
        };
        Fragment {
            text: self.text[range.clone()].to_owned(),
            runs: self.runs_of(&range).iter().map(clipped).collect(),
        }
    }

    /// The same without the blanks round it.
    pub fn trimmed(&self) -> Fragment {
        let start = self.text.len() - self.text.trim_start().len();
        self.slice(start..start + self.text.trim().len())
    }

    /// The runs that hold a range. An empty range has one too.
    fn runs_of(&self, range: &Range<usize>) -> &[Run] {
        let runs = &self.runs;
        let first = runs.partition_point(|run| run.text.end <= range.start);
        let first = first.min(runs.len() - 1);
        let end = runs.partition_point(|run| run.text.start < range.end);
        &runs[first..end.max(first + 1)]
    }
}
