//! Checks a spec's document, and builds the model.

mod assembly;
mod budget;
mod call_graph;
mod code;
mod doubts;
mod encoding;
mod errors;
mod examples;
mod functions;
mod hardware;
mod host;
mod names;
mod operands;
mod prover;
mod query;
mod row_code;
mod row_errors;
mod rows;
mod settings;
mod state;
mod superinstructions;
mod types;
mod uncalled;

use crate::SpecSource;
use crate::diagnostic::{Report, Result, Span, SpecError};
use crate::document::{Document, Fragment, Reading, TableKind, TableRow};
use crate::model::tables::{Index, Notation};
use crate::model::{Bus, Operand, StateVariable, Type, View};
use crate::model::{Error, Expr, Fact, Function, HostFunction, HostTable, Id, Machine};
use crate::syntax;
use crate::syntax::ast::Declaration;
use names::Names;
pub use query::QueryChecker;

/// Checks a spec, and gives its model or every mistake in it.
pub fn check(source: &SpecSource) -> std::result::Result<Machine, SpecError> {
    run_passes(source, false).map(|checker| checker.machine)
}

/// The same for the processor alone, as test vectors describe it: it has no interrupts, and a plain
/// memory takes the place of its memory map.
pub fn check_flat(source: &SpecSource) -> std::result::Result<Machine, SpecError> {
    run_passes(source, true).map(|checker| checker.machine)
}

/// Checks a spec under the fullest reading in which it has no mistake.
fn run_passes(source: &SpecSource, is_flat: bool) -> std::result::Result<Checker, SpecError> {
    let attempt = |reading| {
        let mut report = Report::default();
        let document = Document::read(source.text(), reading, &mut report);
        (
            check_document(source, &document, report, is_flat),
            document.reading,
        )
    };
    let (result, needed) = attempt(Reading::FULL);
    result.or_else(|mistakes| {
        let Some(mut checker) = needed.lesser().find_map(|it| attempt(it).0.ok()) else {
            return Err(mistakes);
        };
        mistakes.add_to(&mut checker.machine.warnings);
        Ok(checker)
    })
}

/// Runs every pass, each of which may use what those before it declared.
fn check_document(
    source: &SpecSource,
    document: &Document,
    mut report: Report,
    is_flat: bool,
) -> std::result::Result<Checker, SpecError> {
    let parsed = document
        .blocks
        .iter()
        .filter_map(|block| report.take(syntax::declarations(block)));
    let declarations: Vec<Declaration> = parsed.flatten().collect();
    // A table or a block that could not be read would make all that it declares look unknown.
    if report.count() > document.harmless_mistakes {
        report.finish(source)?;
    }

    let mut checker = Checker::new(source, report);
    checker.is_flat = is_flat;
    checker.settings(document);
    checker.declare_types(&declarations);
    checker.declare_constants(&declarations);
    checker.declare_state(document);
    checker.declare_errors(document);
    checker.declare_tokens(document);
    checker.declare_pools(document);
    checker.declare_host(document, &declarations);
    checker.functions(document, &declarations);
    checker.finish_buses();
    checker.interrupts(document);
    checker.each_row(document, TableKind::Fields, Checker::field);
    checker.operands(document);
    checker.measure_meanings();
    checker.rows(document);
    checker.formulas(document);
    checker.each_row(document, TableKind::Aliases, Checker::alias);
    checker.each_row(document, TableKind::Directives, Checker::directive);
    checker.each_row(document, TableKind::Examples, Checker::example);
    // These name instructions, and one that was lost would look unknown.
    let written_rows = document.rows(TableKind::Instructions).count();
    if checker.machine.rows.len() == written_rows + document.harmless_mistakes {
        checker.each_row(
            document,
            TableKind::Superinstructions,
            Checker::superinstruction,
        );
    }
    checker.refuse_overlaps(written_rows);
    checker.time_rows();
    checker.refuse_ambiguous_syntax();
    checker.warn_of_doubtful_cells(document);
    checker.warn_of_uncalled_functions(&declarations);
    checker.warn_of_hooks_in_prose(document);
    checker.warn_of_settings_in_prose(document);
    checker
        .report
        .blame_prose(|name| document.lookalikes.get(name));
    checker.report.finish(source)?;
    checker.machine.tables.state = checker.machine.state_outline().into();
    checker.machine.tables.index = Index::of(&checker.machine.tables);
    checker.machine.warnings = checker.report.take_warnings();
    checker.machine.manual = document.manual(source.text());
    Ok(checker)
}

/// What a name in the semantics stands for.
#[derive(Clone)]
enum Global {
    State(Id<StateVariable>),
    View(Id<View>),
    Bus(Id<Bus>),
    Fact(Id<Fact>),
    Constant(Expr),
    Function(Id<Function>),
    HostFunction(Id<HostFunction>),
    HostTable(Id<HostTable>),
}

struct Checker {
    machine: Machine,
    report: Report,
    globals: Names<Global>,
    types: Names<Type>,
    errors: Names<Id<Error>>,
    /// For each error, the code of the values that its message shows.
    placeholders: Vec<Vec<Fragment>>,
    notations: Names<Notation>,
    fields: Names<encoding::WordField>,
    operands: Names<Id<Operand>>,
    /// For each operand, what the model does not keep of its modes.
    mode_notes: Vec<Vec<operands::ModeNote>>,
    /// For each row, where its Instruction and Opcode cells are.
    row_spans: Vec<(Span, Span)>,
    /// Each `overrides` of an Opcode cell, until all rows are known.
    overrides: Vec<(Id<crate::model::Row>, Fragment)>,
    /// For each function, the operations in it and in all that it calls.
    function_sizes: Vec<usize>,
    /// For each operand, the same for its largest meaning.
    meaning_sizes: Vec<usize>,
    budget: budget::Budget,
    proof_effort: prover::Effort,
    pending: settings::Pending,
    /// For each bus, its rows of the memory map.
    maps: Vec<hardware::MapNote>,
    /// By its line, what the Cycles cell of each row claims.
    cycle_claims: std::collections::BTreeMap<usize, hardware::Claim>,
    /// The steps spent on checking those claims.
    cycle_steps: std::cell::Cell<usize>,
    /// Whether this is [`check_flat`].
    is_flat: bool,
}

impl Checker {
    fn new(source: &SpecSource, report: Report) -> Self {
        Checker {
            machine: Machine {
                source: source.clone(),
                warnings: Default::default(),
                manual: String::new(),
                tables: settings::default_tables(source.machine_name()),
                settings: Default::default(),
                structs: Default::default(),
                state: Default::default(),
                views: Default::default(),
                buses: Default::default(),
                hardware: Default::default(),
                facts: Default::default(),
                errors: Default::default(),
                operands: Default::default(),
                rows: Default::default(),
                functions: Default::default(),
                hooks: Default::default(),
                host_types: Default::default(),
                host_functions: Default::default(),
                host_tables: Default::default(),
                examples: Vec::new(),
                superinstructions: Vec::new(),
            },
            report,
            globals: Names::new("name"),
            types: Names::new("type"),
            errors: Names::new("error"),
            placeholders: Vec::new(),
            notations: Names::new("token"),
            fields: Names::new("field"),
            operands: Names::new("operand"),
            mode_notes: Vec::new(),
            row_spans: Vec::new(),
            overrides: Vec::new(),
            function_sizes: Vec::new(),
            meaning_sizes: Vec::new(),
            budget: Default::default(),
            proof_effort: Default::default(),
            pending: Default::default(),
            maps: Vec::new(),
            cycle_claims: Default::default(),
            cycle_steps: Default::default(),
            is_flat: false,
        }
    }

    /// Whether the spec is sure to be refused, and more mistakes would not be shown.
    fn has_given_up(&self) -> bool {
        self.budget.is_spent() || self.report.is_full()
    }

    fn each_row(
        &mut self,
        document: &Document,
        kind: TableKind,
        check: fn(&mut Self, &TableRow) -> Result<()>,
    ) {
        for row in document.rows(kind) {
            if self.has_given_up() {
                return;
            }
            let result = check(self, row);
            self.report.take(result);
        }
    }
}
