//! Expressions over a machine's state that come from outside its spec, as a debugger's do.

use std::ops::Range;

use super::Checker;
use super::code::Scope;
use crate::SpecSource;
use crate::diagnostic::{Report, Result, Span, SpecError, error};
use crate::document::Fragment;
use crate::model::{Body, Effects, Expr};
use crate::syntax;

/// Checks expressions against all that a spec declares.
pub struct QueryChecker(Checker);

impl QueryChecker {
    /// Checks the spec itself.
    pub fn new(source: &SpecSource) -> std::result::Result<Self, SpecError> {
        super::run_passes(source, false).map(Self)
    }

    /// Whether an expression can use a word: it is a keyword, a type or a name of the spec's.
    pub fn knows(&self, word: &str) -> bool {
        let is_name = word.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
            && word.chars().all(super::names::is_word_character);
        let is_keyword = || syntax::expression(&whole(word)).is_err();
        let has_value = || self.check_masked(word, &[], false).is_ok();
        let is_declared = self.0.globals.contains(word) || self.0.types.contains(word);
        is_name && (is_declared || is_keyword() || has_value())
    }

    /// Checks an expression that may only read. Each of the `bound` ranges of its text stands for
    /// that code, however it is spelled.
    pub fn check(
        &self,
        text: &str,
        bound: Vec<(Range<usize>, Expr)>,
    ) -> std::result::Result<Body, SpecError> {
        self.check_code(text, bound, false)
    }

    /// The same for statements, which may also change the state.
    pub fn check_statement(
        &self,
        text: &str,
        bound: Vec<(Range<usize>, Expr)>,
    ) -> std::result::Result<Body, SpecError> {
        self.check_code(text, bound, true)
    }

    fn check_code(
        &self,
        text: &str,
        bound: Vec<(Range<usize>, Expr)>,
        may_write: bool,
    ) -> std::result::Result<Body, SpecError> {
        // A source shortens these, which would move all that an error points at.
        let text = &text.replace('\u{feff}', "   ").replace('\u{a0}', "  ");
        let text = &text.replace('\r', " ");
        let mut masked = text.clone();
        for (range, _) in &bound {
            masked.replace_range(range.clone(), &"_".repeat(range.len()));
        }
        let bound = bound.into_iter().map(|(range, expr)| (range.into(), expr));
        let mut report = Report::default();
        let body = report.take(self.check_masked(&masked, &bound.collect::<Vec<_>>(), may_write));
        report.finish(&SpecSource::new("expression", text))?;
        Ok(body.expect("a spec that has been checked has no mistake to blame"))
    }

    fn check_masked(&self, text: &str, bound: &[(Span, Expr)], may_write: bool) -> Result<Body> {
        self.0.budget.renew();
        let fragment = whole(text);
        let mut scope = Scope::quiet(&self.0);
        scope.bound = bound;
        let expr = match may_write {
            true => scope.statement(&syntax::statements(&fragment)?)?,
            false => scope.value(&syntax::expression(&fragment)?, None)?,
        };
        self.0.measure(&expr, &[], fragment.span())?;
        let mut effects = Effects::of(&self.0.machine, &[], &expr);
        effects.writes.retain(|_| !may_write);
        let (message, help) = match may_write {
            true => (
                "this may only use the state",
                "it cannot jump, or use the console or the host",
            ),
            false => (
                "this may only read the state",
                "it cannot change the state, jump, or use the console or the host",
            ),
        };
        if !effects.only_reads() {
            return Err(error(fragment.span(), message).help(help));
        }
        Ok(scope.finish(expr))
    }
}

fn whole(text: &str) -> Fragment {
    Fragment::verbatim(text, (0..text.len()).into())
}
