//! Statements: all that changes something, or decides what runs next.

use super::{Expr, Local, Op};
use crate::model::{Error, Function, HostFunction, HostTable, Id};

/// Statements that run in order. A local is in scope to the end of the block that declares it.
pub type Block = Vec<Statement>;

/// One step of a body.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum Statement {
    /// Gives a local its first value.
    Let(Id<Local>, Expr),
    /// Stores the second expression in the first, with nothing to count against the memory limit.
    Assign(Expr, Expr),
    /// Adds an item to a list in the State table, which is known to have room.
    Push(Expr, Expr),
    /// Drops a number of items from the end of such a list, which is known to have them.
    Shrink(Expr, Expr),
    /// Calls something that may fail, and declares a local for its result, if it has one.
    Call(Option<Id<Local>>, Callee, Vec<Expr>),
    /// A test, what follows if it holds, and what if not.
    If(Expr, Block, Block),
    /// A choice by an integer.
    Match(Expr, Vec<Arm>),
    /// Repeats a block until it is left.
    Loop(Block),
    /// Does not go on to the next statement.
    Leave(Exit, Vec<Expr>),
}

/// An arm of a [`Statement::Match`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct Arm {
    /// The bits of the values that choose it. The last arm has none, and takes the rest.
    pub values: Vec<u64>,
    /// What it does.
    pub body: Block,
}

/// What a call runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum Callee {
    /// A function of the spec's.
    Function(Id<Function>),
    /// A function of the host's, which only looks at its arguments.
    Host(Id<HostFunction>),
    /// A function in a table of the host's. The first argument is its index.
    Table(Id<HostTable>),
    /// The runtime.
    Service(Service),
}

/// What the runtime does for a body. The arguments are given in parentheses.
///
/// A service that changes its first argument also keeps the memory limit's accounts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum Service {
    /// `(place)`: copies a value that may hold lists or maps.
    Copy,
    /// `(text)`: copies it without the white space at its ends.
    Trim,
    /// `(place, value)`: stores such a value.
    Replace,
    /// `(list, count)`: makes room for that many more items in a list in the State table.
    Reserve,
    /// `(list, item)`: adds an item.
    Push,
    /// `(list)`: removes the last item, which is known to be there, and gives it.
    Pop,
    /// `(list, count)`: the same for several, which it gives as a list.
    PopMany,
    /// `(list, items)`: adds the items of another list.
    Extend,
    /// `(list, length)`: drops any items beyond that length.
    Truncate,
    /// `(list, length)`: the same, or adds zeros up to that length.
    Resize,
    /// `(map, value, key)`: sets a key's value.
    Insert,
    /// `(map, key)`: removes a key that is known to be there, and gives its value.
    Remove,

    /// `(value)`: writes text, a scalar or a host value.
    Write,
    /// `(byte)`
    WriteByte,
    /// `(code_point)`
    WriteChar,
    /// `(number, decimals)`
    WriteFixed,
    /// `(text)`
    WriteError,
    /// `(limit)`: gives text.
    Read,
    /// Gives a byte, or -1.
    ReadByte,
    /// Gives text.
    ReadLine,

    /// `(count)`
    InterruptAfter,
    /// Gives a count.
    FuelLeft,
    /// Gives a count.
    FuelUsed,
    /// `(count)`
    LimitFuel,
    /// `(address, code)`: reports a call in progress.
    CalledFrom,
    /// `(list)`: reports the calls that return to these addresses.
    ReportReturns,
    /// `(at, count)`: notes a store to code that has been decoded.
    Rewrite,
    /// Gives the address just past all that was loaded.
    ProgramEnd,
    /// `(status)`: notes the status that the guest is about to end with.
    SetStatus,
    /// `(window, index)`: says which part of its memory a window of the bus shows.
    MapWindow,
    /// Notes that a window may have moved.
    Remap,
    /// `(interrupt, deadline, is_asleep)`: says what comes before the next instruction.
    Schedule,
    /// Notes that this may have changed.
    Reschedule,
    /// Counts a turn of a loop.
    Turn,
    /// Does nothing, and so keeps a rare case out of the fast path.
    Rare,
}

/// Where a [`Statement::Leave`] goes. Its operands are given in parentheses.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum Exit {
    /// Out of the loop.
    Break,
    /// To the loop's next turn.
    Continue,
    /// Out of the function, with its result if it has one.
    Return,
    /// `(address)`: to another instruction. The driver checks that there is one.
    Goto,
    /// `(address, code)`: the same, in another program.
    Enter,
    /// To the end of the run.
    Halt,
    /// To the driver, before the instruction has begun.
    Pause,
    /// `(values...)`: raises an error of the spec's, whose message shows those values.
    Raise(Id<Error>),
    /// Raises a built-in error about the list, map or memory with this name.
    Fail(Failure, String),
    /// Out of a fast path, to the form's whole body.
    Bail,
}

/// A check that has failed. The operands are what its message shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum Failure {
    /// `(index, length)`
    OutOfBounds,
    /// `(at, size, first address, length)`
    BadAccess,
    /// `(length)`
    Underflow,
    /// `(key)`
    MissingKey,
    /// `(target, code)`
    InvalidJump,
}

impl Service {
    /// Whether it changes its first argument, which is a place.
    pub fn changes_place(self) -> bool {
        use Service::*;
        matches!(
            self,
            Replace | Reserve | Push | Pop | PopMany | Extend | Truncate | Resize | Insert | Remove
        )
    }

    /// Whether it reads or changes how many instructions have run, or may yet run.
    pub fn counts_instructions(self) -> bool {
        use Service::*;
        matches!(self, InterruptAfter | FuelLeft | FuelUsed | LimitFuel)
    }
}

/// Lists a statement's expressions and its blocks, by `&` or by `&mut`.
macro_rules! parts {
    ($statement:expr, $iter:ident $(, $mutable:tt)?) => {{
        use Statement::*;
        match $statement {
            Let(_, value) => (vec![value], vec![]),
            Assign(place, value) | Push(place, value) | Shrink(place, value) => {
                (vec![place, value], vec![])
            }
            Call(_, _, operands) | Leave(_, operands) => (operands.$iter().collect(), vec![]),
            If(test, then, otherwise) => (vec![test], vec![then, otherwise]),
            Match(subject, arms) => {
                (vec![subject], arms.$iter().map(|arm| &$($mutable)? arm.body).collect())
            }
            Loop(body) => (vec![], vec![body]),
        }
    }};
}

impl Statement {
    pub(crate) const BAIL: Self = Self::Leave(Exit::Bail, Vec::new());

    /// The expressions that it evaluates itself, and the blocks inside it.
    pub fn parts(&self) -> (Vec<&Expr>, Vec<&Block>) {
        parts!(self, iter)
    }

    pub(crate) fn parts_mut(&mut self) -> (Vec<&mut Expr>, Vec<&mut Block>) {
        parts!(self, iter_mut, mut)
    }

    /// The place that it changes itself.
    pub fn written_place(&self) -> Option<&Expr> {
        match self {
            Self::Assign(place, _) | Self::Push(place, _) | Self::Shrink(place, _) => Some(place),
            Self::Call(_, Callee::Service(service), arguments) if service.changes_place() => {
                arguments.first()
            }
            _ => None,
        }
    }

    /// The test of an `if test { bail }`.
    pub fn as_guard(&self) -> Option<&Expr> {
        match self {
            Self::If(test, then, otherwise) if *then == [Self::BAIL] && otherwise.is_empty() => {
                Some(test)
            }
            _ => None,
        }
    }

    /// Whether it never goes on to the next statement.
    pub fn diverges(&self) -> bool {
        match self {
            Self::Leave(..) => true,
            Self::If(..) | Self::Match(..) => {
                let mut blocks = self.parts().1.into_iter();
                blocks.all(|block| block.last().is_some_and(Self::diverges))
            }
            _ => false,
        }
    }

    /// Whether it, or any statement inside it, passes the test.
    pub fn contains(&self, test: &impl Fn(&Statement) -> bool) -> bool {
        test(self)
            || self
                .parts()
                .1
                .into_iter()
                .flatten()
                .any(|inner| inner.contains(test))
    }

    /// Whether any part of an expression that it evaluates itself passes the test.
    pub fn evaluates(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        self.parts().0.iter().any(|expr| expr.contains(test))
    }

    /// Whether an expression may give another value after it than before.
    pub(crate) fn may_change_values(&self) -> bool {
        let inner = self.parts().1.into_iter();
        let mut rejoining = inner.filter(|block| {
            let ends_instruction = |last: &Self| {
                matches!(last, Self::Leave(exit, _) if !matches!(exit, Exit::Break | Exit::Continue))
            };
            matches!(self, Self::Loop(_)) || !block.last().is_some_and(ends_instruction)
        });
        matches!(self, Self::Call(..))
            || self.written_place().is_some()
            || self.evaluates(&|part| matches!(part.op, Op::Take(_)))
            || rejoining.any(|block| block.iter().any(Self::may_change_values))
    }

    /// The number of operations in it.
    pub fn size(&self) -> usize {
        let (exprs, blocks) = self.parts();
        let inner = blocks.into_iter().flatten().map(Self::size);
        1 + exprs
            .into_iter()
            .map(Expr::size)
            .chain(inner)
            .sum::<usize>()
    }

    /// Rewrites each expression in it, at any depth.
    pub(crate) fn rewrite_exprs(&mut self, rewriter: &mut impl FnMut(&mut Expr)) {
        let (exprs, blocks) = self.parts_mut();
        exprs.into_iter().for_each(&mut *rewriter);
        for inner in blocks.into_iter().flatten() {
            inner.rewrite_exprs(rewriter);
        }
    }

    /// Gives each local in it, at any depth, another number.
    pub(crate) fn rename_locals(&mut self, renamed: &impl Fn(Id<Local>) -> Id<Local>) {
        if let Self::Let(id, _) | Self::Call(Some(id), ..) = self {
            *id = renamed(*id);
        }
        let (exprs, blocks) = self.parts_mut();
        for expr in exprs {
            expr.rewrite(&mut |part| {
                if let Op::Local(id) | Op::Take(id) = &mut part.op {
                    *id = renamed(*id);
                }
            });
        }
        for inner in blocks.into_iter().flatten() {
            inner.rename_locals(renamed);
        }
    }
}

/// Visits each statement in a block, at any depth, outermost first.
pub fn visit<'a>(block: &'a [Statement], visitor: &mut impl FnMut(&'a Statement)) {
    for statement in block {
        visitor(statement);
        for inner in statement.parts().1 {
            visit(inner, visitor);
        }
    }
}

/// Visits each part of each expression in a block.
pub fn visit_exprs<'a>(block: &'a [Statement], visitor: &mut impl FnMut(&'a Expr)) {
    visit(block, &mut |statement| {
        for expr in statement.parts().0 {
            expr.visit(visitor);
        }
    });
}
