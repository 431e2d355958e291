//! What a body reads and writes, and how it can leave.

use std::collections::BTreeSet;

use super::{Body, Callee, Exit, Expr, Op, Service, Statement, visit, visit_exprs};
use crate::model::{Id, StateVariable};

/// What a body may do, with all the functions that it calls.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// The state that it names, whether to read it or to change it.
    pub uses: BTreeSet<Id<StateVariable>>,
    /// The state that it may change.
    pub writes: BTreeSet<Id<StateVariable>>,
    /// Whether it may reach its end.
    pub goes_on: bool,
    /// Whether it may jump.
    pub jumps: bool,
    /// Whether it may ask how many instructions have run.
    pub counts_instructions: bool,
    /// Whether it may take turns of a loop, or add to a list or a map outside the state. Both count
    /// against limits that start afresh with each instruction.
    pub has_own_limits: bool,
}

impl Summary {
    /// The summary of a body that may call these functions.
    pub fn of(body: &Body, functions: &[Body]) -> Self {
        let mut summary = Self {
            goes_on: !body.statements.last().is_some_and(Statement::diverges),
            ..Self::default()
        };
        let (mut seen, mut due) = (BTreeSet::new(), vec![body]);
        while let Some(body) = due.pop() {
            visit_exprs(&body.statements, &mut |part| {
                if let Op::State(id) = part.op {
                    summary.uses.insert(id);
                }
            });
            visit(&body.statements, &mut |statement| match statement {
                Statement::Call(_, Callee::Function(id), _) if seen.insert(*id) => {
                    due.push(&functions[id.index()]);
                }
                _ => summary.note(statement),
            });
        }
        summary
    }

    fn note(&mut self, statement: &Statement) {
        let written = statement.written_place().map(Expr::state_root);
        self.writes.extend(written.flatten());
        match statement {
            Statement::Leave(Exit::Goto | Exit::Enter, _) => self.jumps = true,
            Statement::Call(_, Callee::Service(service), _) => {
                self.counts_instructions |= service.counts_instructions();
                self.has_own_limits |= *service == Service::Turn || written == Some(None);
            }
            _ => {}
        }
    }
}
