//! The tree walker, which runs a whole body one statement at a time.

use std::fmt::Display;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::lowered::{
    self, Body, Callee, Choice, Expr, Failure, Form, Lowered, Op, Statement,
};
use vmgen_compiler::model::Id;

use crate::lib::engines::store::{Datum, Instruction, Place, Store, Types, World};
use crate::runtime::control::{Code, Control, Exit};
use crate::{Console, MemoryConsole};

/// The host's stack that one function's expressions may need, at the checker's deepest nesting.
const STACK_PER_CALL: usize = 512 << 10;

/// Why a block does not reach its end.
enum Unwind {
    Exit(Exit),
    Break,
    Continue,
    Return(Datum),
}

impl From<Exit> for Unwind {
    fn from(exit: Exit) -> Self {
        Self::Exit(exit)
    }
}

/// Running code, with all that it can reach.
pub(super) struct Walk<'a> {
    lowered: &'a Lowered,
    pub types: &'a Types,
    pub world: &'a mut World,
    pub control: &'a mut Control,
    pub console: &'a mut dyn Console,
    pub locals: Vec<Datum>,
}

impl<'a> Walk<'a> {
    pub fn new(
        lowered: &'a Lowered,
        store: &'a mut Store,
        control: &'a mut Control,
        console: &'a mut dyn Console,
    ) -> Self {
        Self {
            lowered,
            types: &store.types,
            world: &mut store.world,
            control,
            console,
            locals: Vec::new(),
        }
    }

    /// Runs a body in place of the current one, and gives its result.
    pub fn run(&mut self, body: &Body, arguments: Vec<Datum>) -> Result<Datum, Exit> {
        self.locals = arguments;
        self.locals.resize_with(body.locals.len(), Datum::default);
        match self.block(&body.statements) {
            Err(Unwind::Exit(exit)) => Err(exit),
            Err(Unwind::Return(result)) => Ok(result),
            _ => Ok(Datum::Unit),
        }
    }

    fn block(&mut self, block: &[Statement]) -> Result<(), Unwind> {
        block
            .iter()
            .try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Unwind> {
        match statement {
            Statement::Let(id, value) => self.locals[id.index()] = self.take(value),
            Statement::Assign(place, value) => {
                let value = self.take(value);
                self.reach(place)?.overwrite(value, &place.ty);
            }
            Statement::Push(list, item) => {
                let item = self.take(item);
                self.change(list, |list| list.push(item))?;
            }
            Statement::Shrink(list, count) => {
                let length = self.length(list) - self.bits(count);
                self.change(list, |list| list.resize(length))?;
            }
            Statement::Call(result, callee, arguments) => {
                let value = self.call(*callee, arguments)?;
                if let Some(id) = result {
                    self.locals[id.index()] = value;
                }
            }
            Statement::If(test, then, otherwise) => self.block(if self.bits(test) != 0 {
                then
            } else {
                otherwise
            })?,
            Statement::Match(subject, arms) => {
                let subject = self.bits(subject);
                let arm = arms
                    .iter()
                    .find(|arm| arm.values.is_empty() || arm.values.contains(&subject));
                self.block(&arm.expect("the last arm takes any value").body)?;
            }
            Statement::Loop(turn) => loop {
                match self.block(turn) {
                    Ok(()) | Err(Unwind::Continue) => {}
                    Err(Unwind::Break) => break,
                    Err(stop) => return Err(stop),
                }
            },
            Statement::Leave(exit, operands) => return Err(self.leave(exit, operands)),
        }
        Ok(())
    }

    /// A place that is about to be changed.
    pub fn reach(&mut self, place: &Expr) -> Result<Place<'_>, Exit> {
        let (mut selectors, mut root) = (Vec::new(), place);
        while root.op.is_selector() {
            selectors.push((
                root,
                match root.op {
                    Op::Entry => self.look(&root.operands[1]).into_owned(),
                    _ => Datum::Integer(self.position(root).into()),
                },
            ));
            root = &root.operands[0];
        }
        let mut reached = match root.op {
            Op::Local(id) => Place::temporary(
                &mut self.locals[id.index()],
                "a local",
                self.types,
                self.control,
            ),
            Op::State(id) => self.world.place(id, self.types, self.control),
            Op::Fact(id) => self
                .world
                .fact(self.control.code(), id, self.types, self.control),
            _ => unreachable!("only a place can be changed"),
        };
        for (part, selector) in selectors.into_iter().rev() {
            reached = match part.op {
                Op::Bytes => reached.bytes(selector.count() as usize, &part.ty),
                _ => reached.select(&part.operands[0].ty, selector)?,
            };
        }
        Ok(reached)
    }

    fn call(&mut self, callee: Callee, arguments: &[Expr]) -> Result<Datum, Exit> {
        let (call, arguments) = match callee {
            Callee::Service(service) => return self.serve(service, arguments),
            Callee::Function(id) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.take(argument))
                    .collect();
                let (body, callers_locals) = (
                    &self.lowered.functions[id.index()],
                    std::mem::take(&mut self.locals),
                );
                let result = stacker::maybe_grow(STACK_PER_CALL, 4 * STACK_PER_CALL, || {
                    self.run(body, arguments)
                });
                self.locals = callers_locals;
                return result;
            }
            Callee::Host(id) => (self.types.function_call(id), arguments),
            Callee::Table(id) => {
                let index = self.look(&arguments[0]).integer();
                (
                    self.types.table_call(id, index, self.control)?,
                    &arguments[1..],
                )
            }
        };
        let mut values = Vec::new();
        for argument in arguments {
            let value = self.copy(argument)?;
            values.push(self.types.argument(&value, &argument.ty, self.control)?);
        }
        self.world.call_host(
            call,
            values,
            self.types,
            self.control,
            &on_load(self.lowered, self.types),
        )
    }

    /// A copy of a value, unless the host has no memory for it.
    pub fn copy(&mut self, expr: &Expr) -> Result<Datum, Exit> {
        let footprint = self.look(expr).footprint();
        self.control.expect_allocation(footprint)?;
        Ok(self.take(expr))
    }

    fn leave(&mut self, exit: &lowered::Exit, operands: &[Expr]) -> Unwind {
        let address = || self.bits(&operands[0]) as u32;
        Unwind::Exit(match exit {
            lowered::Exit::Break => return Unwind::Break,
            lowered::Exit::Continue => return Unwind::Continue,
            lowered::Exit::Return => {
                return Unwind::Return(
                    operands
                        .first()
                        .map(|result| self.take(result))
                        .unwrap_or_default(),
                );
            }
            lowered::Exit::Goto => Exit::Jump(address()),
            lowered::Exit::Enter => {
                let (address, code) = (address(), Code(self.bits(&operands[1]) as u32));
                self.control.enter(address, code)
            }
            lowered::Exit::Halt => Exit::Halt,
            lowered::Exit::Pause => Exit::Pause,
            lowered::Exit::Raise(id) => {
                let error = &self.types.machine.errors[*id];
                let shown: Vec<String> = operands
                    .iter()
                    .map(|value| self.look(value).show())
                    .collect();
                let shown: Vec<&dyn Display> =
                    shown.iter().map(|text| text as &dyn Display).collect();
                let pieces: Vec<&str> = error.message.iter().map(String::as_str).collect();
                self.control.raise(&error.name, &pieces, &shown)
            }
            lowered::Exit::Fail(failure, subject) => self.fail(*failure, subject, operands),
            lowered::Exit::Bail => unreachable!("only a fast path bails"),
        })
    }

    fn fail(&mut self, failure: Failure, subject: &str, operands: &[Expr]) -> Exit {
        let first = self.look(&operands[0]).into_owned();
        let rest: Vec<u64> = operands[1..]
            .iter()
            .map(|operand| self.bits(operand))
            .collect();
        match failure {
            Failure::OutOfBounds => self
                .control
                .out_of_bounds(subject, first.integer(), rest[0]),
            Failure::BadAccess => {
                self.control
                    .bad_access(subject, first.integer(), rest[0], rest[1], rest[2])
            }
            Failure::Underflow => self.control.underflow(subject, first.count()),
            Failure::MissingKey => self.control.missing_key(subject, &first.show()),
            Failure::InvalidJump => self
                .control
                .invalid_jump(first.integer(), Code(rest[0] as u32)),
        }
    }
}

/// The arguments `here` and `next`.
pub(super) fn position(control: &Control) -> impl Iterator<Item = Datum> + use<> {
    [control.here(), control.next()]
        .into_iter()
        .map(|address| Datum::Integer(address.into()))
}

/// What an instruction becomes, and the arguments of its On Load cells.
fn choice_of<'a>(
    instruction: &Instruction,
    lowered: &'a Lowered,
    control: &Control,
) -> (&'a Choice, Vec<Datum>) {
    let modes: Vec<usize> = instruction
        .operands
        .iter()
        .map(|operand| operand.mode)
        .collect();
    let variables = instruction
        .operands
        .iter()
        .flat_map(|operand| operand.variables.iter().cloned());
    (
        lowered.choice(instruction.row, &modes),
        position(control).chain(variables).collect(),
    )
}

/// The form of the instruction at [`Control::here`], and its arguments.
pub(super) fn form_of(
    instruction: &Instruction,
    lowered: &Lowered,
    store: &mut Store,
    control: &mut Control,
) -> (Id<Form>, Vec<Datum>) {
    let (choice, locals) = choice_of(instruction, lowered, control);
    let mut console = MemoryConsole::new();
    let walk = Walk {
        locals,
        ..Walk::new(lowered, store, control, &mut console)
    };
    let arguments = choice
        .arguments
        .iter()
        .map(|argument| walk.look(argument).into_owned());
    (choice.form, arguments.collect())
}

/// What runs an instruction's On Load cells.
pub(super) fn on_load<'a>(
    lowered: &'a Lowered,
    types: &'a Types,
) -> impl Fn(&Instruction, &mut World, &mut Control) -> Result<(), Exit> + 'a {
    move |instruction, world, control| {
        let (choice, arguments) = choice_of(instruction, lowered, control);
        let console = &mut MemoryConsole::new();
        Walk {
            lowered,
            types,
            world,
            control,
            console,
            locals: Vec::new(),
        }
        .run(&choice.on_load, arguments)
        .map(drop)
    }
}
