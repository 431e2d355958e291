//! Forwarding an instruction's result to the next one in a processor register, the _accumulator_.
//!
//! A result is still stored, so the state is always up to date. But an instruction that reads the
//! place which the one before has written need not wait for that store. Whether two places are the
//! same depends on the operands, so this pass only finds candidates. The runtime compares them at
//! load.

use std::collections::{BTreeMap, BTreeSet};
use std::ptr;

use super::Inline;
use crate::lowered::{Body, Expr, Local, Op, Primitive, Statement, visit};
use crate::model::{Id, StateVariable, Type};

/// The most inputs of one form. Each costs a handler.
const MOST_INPUTS: usize = 3;

/// The most operations in the expression that finds a place.
const LARGEST_SHAPE: usize = 16;

/// A scalar in the state that is found in the same way each time: `r[3]`, or the top of a stack.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct PlaceId {
    /// The number of the expression that finds it, apart from its parameter.
    pub shape: usize,
    /// That parameter, if there is one.
    pub key: Option<Id<Local>>,
}

/// How one fast path uses the accumulator. Inputs are numbered from 1.
#[derive(Default)]
pub(crate) struct AccumulatorUse<'a> {
    /// The places that it reads before it changes anything.
    pub inputs: Vec<PlaceId>,
    /// The place that it surely writes last.
    pub output: Option<PlaceId>,
    /// The reads of each input, and the tests of whether its place exists.
    reads: Vec<(&'a Expr, u8)>,
    guards: Vec<(&'a Statement, u8)>,
    result: Option<&'a Expr>,
}

impl AccumulatorUse<'_> {
    /// The input that this very expression reads.
    pub fn input_read_by(&self, expr: &Expr) -> Option<u8> {
        let found = self.reads.iter().find(|(read, _)| ptr::eq(*read, expr));
        found.map(|(_, input)| *input)
    }

    /// The input that makes this very guard needless, since its place has just been written.
    pub fn input_guarded_by(&self, statement: &Statement) -> Option<u8> {
        let found = self
            .guards
            .iter()
            .find(|(guard, _)| ptr::eq(*guard, statement));
        found.map(|(_, input)| *input)
    }

    /// Whether this very expression is the value that is stored in the output.
    pub fn is_result(&self, expr: &Expr) -> bool {
        self.result.is_some_and(|result| ptr::eq(result, expr))
    }
}

/// A place that could be forwarded. Its _shape_ is its expression with the parameter blanked out.
struct Candidate {
    /// Its place, with nothing but the state and parameters in it.
    place: Expr,
    shape: Expr,
    key: Option<Id<Local>>,
}

pub(super) fn connect(forms: &mut [Option<Inline<'_>>]) {
    let mut shapes = Vec::new();
    for form in forms
        .iter_mut()
        .flatten()
        .filter(|form| form.summary.goes_on)
    {
        let Some((result, candidate)) = Places::of(&form.fast_path.body).output() else {
            continue;
        };
        let known = shapes.iter().position(|shape| *shape == candidate.shape);
        let shape = known.unwrap_or_else(|| {
            shapes.push(candidate.shape);
            shapes.len() - 1
        });
        form.accumulator.result = Some(result);
        form.accumulator.output = Some(PlaceId {
            shape,
            key: candidate.key,
        });
    }
    for form in forms.iter_mut().flatten() {
        Places::of(&form.fast_path.body).find_inputs(&shapes, &mut form.accumulator);
    }
}

/// Finds the places of a fast path.
struct Places<'a> {
    body: &'a Body,
    /// The value of each local that is never assigned.
    values: BTreeMap<Id<Local>, &'a Expr>,
}

impl<'a> Places<'a> {
    fn of(body: &'a Body) -> Self {
        let mut values = BTreeMap::new();
        visit(&body.statements, &mut |statement| match statement {
            Statement::Let(id, value) => drop(values.insert(*id, value)),
            Statement::Assign(
                Expr {
                    op: Op::Local(id), ..
                },
                _,
            ) => drop(values.remove(id)),
            _ => {}
        });
        Self { body, values }
    }

    /// The last value that is surely stored in a place, and surely stays there.
    fn output(&self) -> Option<(&'a Expr, Candidate)> {
        let all_written = written_state(&self.body.statements);
        let statements = &self.body.statements;
        statements.iter().enumerate().rev().find_map(|(position, statement)| {
            let (place, value) = match statement {
                Statement::Assign(place, value) => (place.clone(), value),
                Statement::Push(list, item) => (list.part(Op::Top, Expr::count(0)), item),
                _ => return None,
            };
            let found = self.candidate(&place)?;
            let root = found.place.root();
            let index_changes = found.place.contains(&|part| {
                matches!(part.op, Op::State(id) if !ptr::eq(part, root) && all_written.contains(&id))
            });
            let is_overwritten = written_state(&statements[position + 1..]).contains(&place.state_root()?);
            (!index_changes && !is_overwritten).then_some((value, found))
        })
    }

    fn find_inputs(&self, shapes: &[Expr], accumulator: &mut AccumulatorUse<'a>) {
        let mut guards = Vec::new();
        for statement in &self.body.statements {
            guards.extend(
                statement
                    .as_guard()
                    .and_then(|test| Some((statement, self.expanded(test)?))),
            );
            for expr in statement.parts().0 {
                expr.visit(&mut |read| {
                    let is_written = statement
                        .written_place()
                        .is_some_and(|place| ptr::eq(place, read));
                    let found = self.candidate(read).filter(|_| !is_written);
                    if let Some(input) = found
                        .as_ref()
                        .and_then(|found| number_input(found, shapes, accumulator))
                    {
                        accumulator.reads.push((read, input));
                        let implied = guards.iter().filter(|(_, test)| {
                            found
                                .as_ref()
                                .is_some_and(|it| guards_place(test, &it.place))
                        });
                        accumulator
                            .guards
                            .extend(implied.map(|(guard, _)| (*guard, input)));
                    }
                });
            }
            let leaves = matches!(statement, Statement::If(_, then, otherwise)
                if then.last().is_some_and(Statement::diverges) && otherwise.is_empty());
            if !leaves && !written_state(std::slice::from_ref(statement)).is_empty() {
                return;
            }
        }
    }

    /// An expression with each local replaced by its value, unless that is large.
    fn expanded(&self, expr: &Expr) -> Option<Expr> {
        let mut expanded = expr.clone();
        let has_value =
            |part: &Expr| matches!(part.op, Op::Local(id) if self.values.contains_key(&id));
        for _ in 0..LARGEST_SHAPE {
            if expanded.size() > LARGEST_SHAPE || !expanded.contains(&has_value) {
                break;
            }
            expanded.rewrite(&mut |part| {
                if let Op::Local(id) = part.op
                    && let Some(value) = self.values.get(&id)
                {
                    *part = (*value).clone();
                }
            });
        }
        Some(expanded).filter(|it| it.size() <= LARGEST_SHAPE)
    }

    fn candidate(&self, place: &Expr) -> Option<Candidate> {
        if place.state_root().is_none() || !place.ty.is_scalar() || place.ty == Type::Code {
            return None;
        }
        let place = self.expanded(place)?;
        let (mut shape, mut keys, mut is_simple) = (place.clone(), BTreeSet::new(), true);
        shape.rewrite(&mut |part| match &mut part.op {
            Op::Local(id) => {
                is_simple &= id.index() < self.body.parameter_count && part.ty.is_integer();
                keys.insert(std::mem::replace(id, Id::new(0)));
            }
            Op::Top => is_simple &= part.operands[1].as_literal() == Some(0) && part.ty.is_scalar(),
            Op::State(_) | Op::Literal(_) | Op::Field(_) | Op::Item => {}
            Op::Primitive(Primitive::Binary(_) | Primitive::Cast) => {}
            _ => is_simple = false,
        });
        // A flag reaches the branch that tests it by fusion, which leaves the accumulator for a
        // value.
        let is_flag = place.ty == Type::Bool && keys.is_empty();
        let key = keys.first().copied();
        (is_simple && keys.len() <= 1 && !is_flag).then_some(Candidate { place, shape, key })
    }
}

/// The number of the input for a place, if some form leaves such a place in the accumulator.
fn number_input(
    candidate: &Candidate,
    shapes: &[Expr],
    accumulator: &mut AccumulatorUse<'_>,
) -> Option<u8> {
    let shape = shapes.iter().position(|shape| *shape == candidate.shape)?;
    let found = PlaceId {
        shape,
        key: candidate.key,
    };
    if !accumulator.inputs.contains(&found) && accumulator.inputs.len() < MOST_INPUTS {
        accumulator.inputs.push(found);
    }
    let position = accumulator
        .inputs
        .iter()
        .position(|input| *input == found)?;
    Some(position as u8 + 1)
}

/// Whether a guard's test is that an item on the way to a place is missing.
fn guards_place(test: &Expr, place: &Expr) -> bool {
    (place.op == Op::Item && *test == place.is_there().negated())
        || (place.op.is_selector() && guards_place(test, &place.operands[0]))
}

fn written_state(block: &[Statement]) -> BTreeSet<Id<StateVariable>> {
    let mut written = BTreeSet::new();
    visit(block, &mut |statement| {
        written.extend(statement.written_place().and_then(Expr::state_root))
    });
    written
}
