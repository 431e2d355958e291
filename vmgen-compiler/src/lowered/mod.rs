//! The lowered form: what a machine must do, and all that a back end sees of its semantics.
//!
//! An [`Expr`] changes nothing and cannot fail. Each check is a [`Statement`] that tests a condition
//! and leaves with a named error, and comes before the access that it guards. Whatever allocates,
//! or counts against a limit, is a call to a [`Service`] of the runtime.

pub mod arithmetic;
mod expr;
mod statement;
mod summary;
mod text;
mod validate;

pub use arithmetic::Primitive;
pub use expr::{Expr, Op};
pub use statement::{Arm, Block, Callee, Exit, Failure, Service, Statement, visit, visit_exprs};
pub use summary::Summary;
pub use validate::Invalid;

use crate::model::{Arena, Hook, Id, Row, Type};

/// The code of a machine. Its declarations are those of the model that it was lowered from.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// The distinct forms.
    pub forms: Arena<Form>,
    /// For each row, what each choice of modes becomes.
    pub choices: Vec<Vec<Choice>>,
    /// The model's functions, in order. One that uses `here` or `next` has them as its first two
    /// parameters.
    pub functions: Vec<Body>,
    /// What each hook does, if anything. Its parameters are `here`, `next` and the hook's own.
    pub hooks: Vec<(Hook, Body)>,
}

/// The code of a row for one choice of addressing modes. Choices with the same code share a form.
#[derive(Clone, Debug)]
pub struct Form {
    /// The first row that has it.
    pub row: Id<Row>,
    /// The names of that row and of its modes.
    pub name: String,
    /// All that it does. Its parameters are worked out once for each instruction, at load.
    pub body: Body,
    /// The same for its common cases, if those are plain computation.
    pub fast_path: Option<FastPath>,
}

/// The part of a form that needs nothing of the runtime.
///
/// Its locals are scalars, and it has no loop, call or error. Where the form would need one, it
/// _bails_ before it has changed anything, and the form's whole body runs instead. A back end may
/// also bail at an [`Op::Contains`], which never comes after a change either.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct FastPath {
    /// What must hold of the parameters, or the instruction has no fast path.
    pub requirements: Vec<Expr>,
    /// Its code, with the parameters of the form's.
    pub body: Body,
}

/// One mode for each operand of a row.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The modes.
    pub modes: Vec<usize>,
    /// Its form.
    pub form: Id<Form>,
    /// Its On Load cells. The parameters are `here`, `next`, and the variables of all its modes.
    pub on_load: Body,
    /// The value of each parameter of the form, in terms of the parameters of `on_load`.
    pub arguments: Vec<Expr>,
}

/// Statements, with the locals that they use.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct Body {
    /// Its locals. The parameters come first.
    pub locals: Arena<Local>,
    /// How many are parameters.
    pub parameter_count: usize,
    /// Its code.
    pub statements: Block,
}

/// A local variable or a parameter.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct Local {
    /// Its name, which other locals may share.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// For a form's parameter that only indexes arrays: their length.
    pub indexes: Option<usize>,
}

impl Lowered {
    /// What a row becomes with these modes.
    pub fn choice(&self, row: Id<Row>, modes: &[usize]) -> &Choice {
        let choices = &self.choices[row.index()];
        let position = choices.binary_search_by(|choice| choice.modes.as_slice().cmp(modes));
        &choices[position.expect("every choice of modes is listed, in order")]
    }

    /// The code of a hook, unless it does nothing.
    pub fn hook(&self, hook: Hook) -> Option<&Body> {
        let found = self.hooks.iter().find(|(each, _)| *each == hook);
        found.map(|(_, body)| body)
    }
}

#[cfg(feature = "serialize")]
impl FastPath {
    /// Bytes from which the same build of the compiler can read it again.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(self).expect("each of its parts can be serialized")
    }

    /// The fast path that generated code holds in these bytes, if they hold one.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}

impl Body {
    /// Its parameters.
    pub fn parameters(&self) -> impl Iterator<Item = (Id<Local>, &Local)> {
        self.locals.entries().take(self.parameter_count)
    }

    /// Adds a local, and gives the expression that reads it.
    pub(crate) fn declare(&mut self, name: &str, ty: Type) -> (Id<Local>, Expr) {
        let id = self.locals.push(Local {
            name: name.into(),
            ty: ty.clone(),
            indexes: None,
        });
        (id, Expr::leaf(Op::Local(id), ty))
    }

    /// The same for a parameter, while there is no other local.
    pub(crate) fn declare_parameter(&mut self, name: &str, ty: Type) -> Expr {
        self.parameter_count += 1;
        self.declare(name, ty).1
    }
}
