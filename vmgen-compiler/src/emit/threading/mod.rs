//! What only the threaded interpreter needs: which forms get which handlers.
//!
//! A handler has the fast paths of one to four forms inline. Each pass is a file.

mod accumulator;
mod fuse;
mod pair;

pub(crate) use accumulator::{AccumulatorUse, PlaceId};
pub(crate) use fuse::Part;
pub(crate) use pair::{Pairs, pairs};

use crate::lowered::{Exit, Expr, FastPath, Form, Lowered, Op, Statement, Summary, visit};
use crate::model::{Id, Machine};

/// The most operations in a fast path that a handler has inline.
const LARGEST_INLINE: usize = 200;

/// The handlers of a machine, apart from its [`pairs`].
pub(crate) struct Threading<'a> {
    /// For each form, what its handlers have inline. Without that, they call its body.
    inline: Vec<Option<Inline<'a>>>,
    /// The sequences of forms that have a handler, in order.
    pub routines: Vec<Vec<Part>>,
}

/// A fast path that is inlined into handlers.
pub(crate) struct Inline<'a> {
    pub fast_path: &'a FastPath,
    pub summary: Summary,
    /// The target of a jump, if that is known at load.
    pub target: Option<&'a Expr>,
    pub accumulator: AccumulatorUse<'a>,
}

impl<'a> Threading<'a> {
    pub fn new(machine: &Machine, lowered: &'a Lowered) -> Self {
        let mut inline: Vec<_> = lowered.forms.iter().map(Inline::of).collect();
        accumulator::connect(&mut inline);
        let mut threading = Self {
            inline,
            routines: Vec::new(),
        };
        threading.routines = fuse::routines(machine, lowered, &threading);
        threading
    }

    pub fn inline(&self, form: Id<Form>) -> Option<&Inline<'a>> {
        self.inline[form.index()].as_ref()
    }

    /// The forms that handlers have inline.
    pub fn inlined(&self) -> impl Iterator<Item = (Id<Form>, &Inline<'a>)> {
        let all = self.inline.iter().enumerate();
        all.filter_map(|(index, inline)| Some((Id::new(index), inline.as_ref()?)))
    }

    /// Whether another form may follow this one in a handler.
    pub fn can_lead(&self, form: Id<Form>) -> bool {
        self.inline(form)
            .is_some_and(|inline| inline.summary.goes_on)
    }

    /// The place that a form leaves in the accumulator.
    pub fn output(&self, form: Id<Form>) -> Option<PlaceId> {
        self.inline(form)?.accumulator.output
    }

    /// The place that a part of a routine takes from the accumulator.
    pub fn input(&self, part: Part) -> Option<PlaceId> {
        let position = usize::from(part.input).checked_sub(1)?;
        Some(self.inline(part.form)?.accumulator.inputs[position])
    }
}

impl<'a> Inline<'a> {
    fn of(form: &'a Form) -> Option<Self> {
        let fast_path = form.fast_path.as_ref()?;
        let body = &fast_path.body;
        if body.statements.iter().map(Statement::size).sum::<usize>() > LARGEST_INLINE {
            return None;
        }
        let is_known = |target: &&Expr| match target.op {
            Op::Local(id) => id.index() < body.parameter_count,
            _ => target.as_literal().is_some(),
        };
        let mut target = None;
        visit(&body.statements, &mut |statement| {
            if let Statement::Leave(Exit::Goto, operands) = statement {
                target = target.or(operands.first().filter(is_known));
            }
        });
        Some(Self {
            fast_path,
            summary: Summary::of(body, &[]),
            target,
            accumulator: AccumulatorUse::default(),
        })
    }

    pub fn statements(&self) -> &'a [Statement] {
        &self.fast_path.body.statements
    }
}
