//! The statements of a fast path. Each method tells whether the current path goes on.

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlags};
use vmgen_compiler::lowered::{Arm, Exit, Expr, Op, Statement};

use super::Translator;
use super::term::Term;
use crate::frame::Reason;

fn is_bail(block: &[Statement]) -> bool {
    matches!(block, [Statement::Leave(Exit::Bail, _)])
}

impl Translator<'_> {
    /// Translates the current vertex.
    pub(super) fn instruction(&mut self) {
        let node = self.vertex().node;
        let body = &node.instruction.fast_path.body;
        self.path.begin_instruction(node.address);
        self.path.locals.resize(body.locals.len(), None);
        if let Some(trace) = self.surroundings.frame.trace_address() {
            self.note_in_trace(trace);
        }
        if self.block(&body.statements) {
            self.go_to(Term::constant(node.instruction.next.into(), I32));
        }
    }

    /// The fuel is at least 1 here, and at most what the run began with.
    fn note_in_trace(&mut self, trace: usize) {
        let fuel = self.emit(self.path.fuel);
        let distance = self.cursor.ins().imul_imm(fuel, size_of::<u64>() as i64);
        let slot = self.cursor.ins().iadd_imm(distance, trace as i64);
        let address = self.constant(self.path.address.into(), I64);
        self.cursor
            .ins()
            .store(MemFlags::trusted(), address, slot, 0);
    }

    fn block(&mut self, block: &[Statement]) -> bool {
        block.iter().all(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> bool {
        match statement {
            Statement::Let(id, value) => self.path.locals[id.index()] = Some(self.value(value)),
            Statement::Assign(place, value) => {
                let value = self.value(value);
                match place.op {
                    Op::Local(id) => self.path.locals[id.index()] = Some(value),
                    _ => self.write(place, value),
                }
            }
            Statement::Push(list, item) => self.push(list, item),
            Statement::Shrink(list, count) => {
                let count = self.value(count);
                self.shrink(list, count);
            }
            Statement::If(test, then, otherwise) => return self.conditional(test, then, otherwise),
            Statement::Match(subject, arms) => {
                let subject = self.value(subject);
                return self.choice(subject, arms);
            }
            Statement::Leave(exit, operands) => {
                self.end_instruction(exit, operands);
                return false;
            }
            Statement::Call(..) | Statement::Loop(_) => unreachable!("a fast path has neither"),
        }
        true
    }

    fn end_instruction(&mut self, exit: &Exit, operands: &[Expr]) {
        match exit {
            Exit::Goto => {
                let target = self.value(&operands[0]);
                self.go_to(target);
            }
            Exit::Halt => {
                self.path.fuel = self.path.fuel.plus(-1);
                self.leave(Reason::Halt);
            }
            _ => self.leave(Reason::Bail),
        }
    }

    fn conditional(&mut self, test: &Expr, then: &[Statement], otherwise: &[Statement]) -> bool {
        if is_bail(then) {
            self.require(test, false);
            return self.block(otherwise);
        }
        if is_bail(otherwise) {
            self.require(test, true);
            return self.block(then);
        }
        let test = self.value(test);
        let count = self.vertex().node.count;
        let taken = match (self.count_of(then), self.count_of(otherwise)) {
            (Some(taken), _) => taken,
            (None, Some(not_taken)) => count.saturating_sub(not_taken),
            (None, None) => count / 2,
        };
        self.either(
            test,
            taken,
            |this| this.block(then),
            |this| this.block(otherwise),
        )
    }

    /// How often a block has run, if the profile shows that by where it jumps.
    fn count_of(&self, block: &[Statement]) -> Option<u64> {
        let Some(Statement::Leave(Exit::Goto, operands)) = block.last() else {
            return None;
        };
        let node = self.vertex().node;
        let target = node.instruction.constant(&operands[0])? as u32;
        let seen = node
            .successors
            .iter()
            .find(|(address, _)| *address == target);
        Some(seen.map_or(0, |(_, count)| *count))
    }

    fn choice(&mut self, subject: Term, arms: &[Arm]) -> bool {
        let mut ends = Vec::new();
        let count = self.vertex().node.count;
        for arm in arms {
            let is_chosen = self.is_among(subject, &arm.values);
            if is_chosen.bits() == Some(0) {
                continue;
            }
            let mut others = None;
            if is_chosen.bits().is_none() {
                let (chosen, rest) = self.split(is_chosen, count / 2, count);
                self.resume(chosen);
                others = Some(rest);
            }
            if self.block(&arm.body) {
                ends.push(self.suspend(count));
            }
            match others {
                Some(others) => self.resume(others),
                None => break,
            }
        }
        self.join(ends)
    }

    /// No values stand for all.
    fn is_among(&mut self, subject: Term, values: &[u64]) -> Term {
        let mut is_none = Term::truth(!values.is_empty());
        for value in values {
            let is_equal = self.equal(subject, Term::constant(*value, subject.ty));
            let differs = self.negated(is_equal);
            is_none = self.both(is_none, differs);
        }
        self.negated(is_none)
    }

    /// Runs one piece of code or the other. The test has held `taken` times.
    fn either(
        &mut self,
        test: Term,
        taken: u64,
        then: impl FnOnce(&mut Self) -> bool,
        otherwise: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        match test.bits() {
            Some(0) => return otherwise(self),
            Some(_) => return then(self),
            None => {}
        }
        let (first, second) = self.split(test, taken, self.vertex().node.count);
        let (first_count, second_count) = (first.count, second.count);
        let mut ends = Vec::new();
        self.resume(first);
        if then(self) {
            ends.push(self.suspend(first_count));
        }
        self.resume(second);
        if otherwise(self) {
            ends.push(self.suspend(second_count));
        }
        self.join(ends)
    }
}
