//! Which conformance tests a machine has, and what they must cover.

use std::collections::{BTreeMap, HashMap};

use crate::emit::test_names;
use crate::emit::threading::{Part, Threading, pairs};
use crate::lowered::{Form, Lowered};
use crate::model::{Id, Machine, Row};

/// What one conformance test checks.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    /// A row's examples, encodings and errors, and that the engines agree on it.
    Instruction(Id<Row>),
    /// The programs in the spec's prose, and the examples that belong to no instruction.
    SamplePrograms,
    /// That the engines agree on each of the [`joined_sequences`].
    JoinedSequences,
    /// That the engines agree on random programs.
    RandomPrograms,
}

const WHOLE_MACHINE_TESTS: [(&str, Test); 3] = [
    ("sample_programs", Test::SamplePrograms),
    ("joined_sequences", Test::JoinedSequences),
    ("random_programs", Test::RandomPrograms),
];

/// A machine's tests, each with a name that Rust accepts after `r#`.
pub fn tests(machine: &Machine) -> Vec<(String, Test)> {
    let names = test_names(machine, &WHOLE_MACHINE_TESTS.map(|(name, _)| name));
    let rows = machine.rows.ids().map(Test::Instruction);
    let others = WHOLE_MACHINE_TESTS.map(|(name, test)| (name.into(), test));
    names.into_iter().zip(rows).chain(others).collect()
}

/// Instructions that the fast engine treats specially when they follow each other: it fuses them,
/// or hands a result from one to the next.
#[derive(Clone, Debug)]
pub struct JoinedSequence {
    /// For each instruction, the forms that it may have: a row, and a mode for each operand.
    pub steps: Vec<Vec<(Id<Row>, Vec<usize>)>>,
    /// How many handlers it has. Its operands decide which one runs.
    pub handlers: usize,
}

/// A sequence for every handler that does more than run one instruction by itself.
pub fn joined_sequences(
    machine: &Machine,
    lowered: &Lowered,
    has_pairs: bool,
) -> Vec<JoinedSequence> {
    let threading = Threading::new(machine, lowered);
    let mut sequences = routine_sequences(&threading);
    if has_pairs {
        sequences.extend(paired_sequences(&threading));
    }
    let sequence = |(steps, handlers): Forms| JoinedSequence {
        steps: steps
            .iter()
            .map(|forms| choices_of(lowered, forms))
            .collect(),
        handlers,
    };
    sequences.into_iter().map(sequence).collect()
}

/// The forms that a superinstruction can have inline, each as a row and its modes. The flag tells
/// whether another may follow it.
pub fn fusible_forms(machine: &Machine, lowered: &Lowered) -> HashMap<(usize, Vec<usize>), bool> {
    let threading = Threading::new(machine, lowered);
    let mut fusible = HashMap::new();
    for (row, choices) in lowered.choices.iter().enumerate() {
        for choice in choices
            .iter()
            .filter(|it| threading.inline(it.form).is_some())
        {
            fusible.insert((row, choice.modes.clone()), threading.can_lead(choice.form));
        }
    }
    fusible
}

/// A [`JoinedSequence`], in terms of distinct forms.
type Forms = (Vec<Vec<Id<Form>>>, usize);

fn routine_sequences(threading: &Threading<'_>) -> Vec<Forms> {
    let forms_where = |test: &dyn Fn(Id<Form>) -> bool| -> Vec<_> {
        threading
            .inlined()
            .map(|(form, _)| form)
            .filter(|form| test(*form))
            .collect()
    };
    let mut counts = BTreeMap::new();
    for routine in &threading.routines {
        let feeders = (routine[0].input != 0)
            .then(|| forms_where(&|form| threading.can_feed(form, routine[0])));
        let steps = routine.iter().map(|part| vec![part.form]);
        let steps: Vec<_> = feeders.into_iter().chain(steps).collect();
        *counts.entry(steps).or_default() += 1;
    }
    // Each result that is handed on must also meet a reader, whichever that is.
    for (feeder, _) in threading.inlined() {
        let readers = forms_where(&|form| {
            let count = threading
                .inline(form)
                .map_or(0, |it| it.accumulator.inputs.len() as u8);
            (1..=count).any(|input| threading.can_feed(feeder, Part { form, input }))
        });
        counts.entry(vec![vec![feeder], readers]).or_insert(1);
    }
    let is_joined =
        |(steps, _): &Forms| steps.len() > 1 && steps.iter().all(|step| !step.is_empty());
    counts.into_iter().filter(is_joined).collect()
}

/// The pairs of an optimised build are many and all made alike, so several count as one handler.
fn paired_sequences(threading: &Threading<'_>) -> Vec<Forms> {
    const PAIRS_PER_HANDLER: usize = 8;
    let mut sequences = Vec::new();
    for pairs in pairs(threading) {
        let forms_at = |position: usize| pairs.firsts.iter().map(|it| it[position].form).collect();
        let first: Vec<Vec<_>> = (0..pairs.firsts[0].len()).map(forms_at).collect();
        for second in &pairs.seconds {
            let later = second.iter().map(|part| vec![part.form]);
            let handlers = pairs.firsts.len().div_ceil(PAIRS_PER_HANDLER);
            sequences.push((first.iter().cloned().chain(later).collect(), handlers));
        }
    }
    sequences
}

fn choices_of(lowered: &Lowered, forms: &[Id<Form>]) -> Vec<(Id<Row>, Vec<usize>)> {
    let mut found = Vec::new();
    for (row, choices) in lowered.choices.iter().enumerate() {
        let wanted = choices.iter().filter(|it| forms.contains(&it.form));
        found.extend(wanted.map(|choice| (Id::new(row), choice.modes.clone())));
    }
    found
}
