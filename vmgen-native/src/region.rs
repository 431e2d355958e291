//! What is compiled at one time.

use std::sync::Arc;

use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::lowered::{self, Exit, Expr, FastPath, Op, Statement};

/// Instructions of one program that become one function.
#[derive(Debug)]
pub struct Region {
    /// The number of the bank, or else of the program. Code only jumps to code with the same.
    pub bank: u32,
    /// The number of the program.
    pub program: u32,
    /// The address just past its last instruction.
    pub code_end: u32,
    /// The addresses that it can jump to, unless it can jump to any.
    pub addresses: Option<AddressTable>,
    /// How stores into code are told from others.
    pub stores: Stores,
    /// Whether it can be entered at each instruction, and leaves at just the one that meets the
    /// cycle limit. Otherwise it may leave some instructions before.
    pub pauses_anywhere: bool,
    /// The instructions, each at an address of its own.
    pub nodes: Vec<Node>,
}

/// What is known of stores into a memory that holds code.
#[derive(Clone, Copy, Debug, Default)]
pub enum Stores {
    /// Nothing.
    #[default]
    Anywhere,
    /// None is expected below this position, which is above all decoded code. A store there then
    /// bails, which takes less than telling whether it changes code.
    Above(u64),
    /// The table of watched bytes has an entry for each position below this one.
    Covered(u64),
}

/// A set of addresses.
#[derive(Clone, Debug)]
pub struct AddressTable {
    /// The lowest.
    pub first: u32,
    /// For that and each later address: 1 if it is in the set, or else 0.
    pub flags: Arc<[u8]>,
}

/// An instruction of a region, with what was seen of it. The counts only affect speed.
#[derive(Debug)]
pub struct Node {
    /// Its address.
    pub address: u32,
    /// What it does.
    pub instruction: Instruction,
    /// The bytes that it was decoded from, if the guest can change them.
    pub bytes: Vec<u8>,
    /// How often it ran.
    pub count: u64,
    /// The addresses that came next, and how often each did.
    pub successors: Vec<(u32, u64)>,
    /// How often it came after an instruction that is not in the region.
    pub arrivals: u64,
    /// Whether a loop that begins here must keep its checks where they are.
    pub is_cautious: bool,
}

/// A fast path with the values of its parameters.
#[derive(Clone, Debug)]
pub struct Instruction {
    pub(crate) fast_path: Arc<FastPath>,
    arguments: Vec<u64>,
    /// The address of the instruction after it.
    pub next: u32,
}

impl Instruction {
    /// Gives `None` unless the arguments meet the fast path's requirements. Of each argument, only
    /// as many bits count as its type has.
    pub fn new(fast_path: Arc<FastPath>, arguments: Vec<u64>, next: u32) -> Option<Self> {
        let instruction = Self {
            fast_path,
            arguments,
            next,
        };
        let is_met = |requirement| instruction.constant(requirement) == Some(1);
        let is_fit = instruction.fast_path.requirements.iter().all(is_met);
        is_fit.then_some(instruction)
    }

    /// The number of operations in it, which the time to compile it follows.
    pub fn size(&self) -> usize {
        let statements = self.fast_path.body.statements.iter();
        1 + statements.map(Statement::size).sum::<usize>()
    }

    /// The addresses that may come after it, apart from those that it computes as it runs.
    pub fn direct_successors(&self) -> Vec<u32> {
        let statements = &self.fast_path.body.statements;
        let mut successors = Vec::new();
        if !statements.last().is_some_and(Statement::diverges) {
            successors.push(self.next);
        }
        lowered::visit(statements, &mut |statement| {
            if let Statement::Leave(Exit::Goto, operands) = statement {
                successors.extend(self.constant(&operands[0]).map(|address| address as u32));
            }
        });
        successors
    }

    /// The bits of an expression that depends on nothing but the arguments.
    pub(crate) fn constant(&self, expr: &Expr) -> Option<u64> {
        match (&expr.op, expr.operands.as_slice()) {
            (Op::Literal(bits), _) => Some(*bits),
            (Op::Local(id), _) => {
                let argument = self.arguments.get(id.index());
                let is_parameter = id.index() < self.fast_path.body.parameter_count;
                let argument = argument.filter(|_| is_parameter && expr.ty.is_scalar())?;
                Some(argument & Scalar::of(&expr.ty).mask())
            }
            (Op::Primitive(primitive), [first, ..]) => {
                let left = self.constant(first)?;
                let right = expr.operands.get(1);
                let right = right.map_or(Some(0), |right| self.constant(right))?;
                Some(primitive.apply(Scalar::of(&first.ty), Scalar::of(&expr.ty), left, right))
            }
            (Op::If, [test, then, otherwise]) => match self.constant(test)? {
                0 => self.constant(otherwise),
                _ => self.constant(then),
            },
            _ => None,
        }
    }
}
