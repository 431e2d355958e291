//! Saved tasks: the catalogs that stand for them, and the bags that hold them.

use std::borrow::ToOwned;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use super::fields::malformed;
use super::tables::{MethodTables, pool_item};
use super::{BaliHost, Binary, Catalog, Component, Exception, ExceptionKind, Number, Symbol};
use crate::bali::{Machine, SavedContext, SavedTask, toolchain};
use crate::{BadFile, Program};

const EVENTS: &str = "/bali/vm/events/v1";
/// The tokens of a task that has no limit, which its catalog gives as `∞`.
const UNLIMITED: u64 = u64::MAX;

/// What the host knows of the task that it serves.
#[derive(Default)]
pub(super) struct Task {
    /// Drawn when first needed, so that most runs use no randomness.
    tag: Option<Component>,
    /// The target, and then the arguments.
    pub(super) arguments: Vec<Component>,
    pub(super) resumed: Option<SavedTask>,
}

impl BaliHost {
    /// Makes a machine that runs the program with this host.
    ///
    /// Unlike with [`Machine::with_host`], the host then knows the program, and can save a task
    /// that pauses in it.
    ///
    /// # Errors
    ///
    /// If the program is not one of Bali's.
    pub fn start(mut self, program: &Program) -> Result<Machine<Self>, BadFile> {
        self.programs.first = Some(program.clone());
        Machine::with_host(program, self)
    }

    /// Gives the program's first context a target and arguments.
    pub fn set_arguments(&mut self, target: Component, arguments: Vec<Component>) {
        self.task.arguments = [vec![target], arguments].concat();
    }

    /// Takes a task from the queue, if one waits there. A machine that is made with this host
    /// and the returned program goes on with that task.
    ///
    /// The task goes back to the queue if the host is dropped before the task has ended.
    ///
    /// # Errors
    ///
    /// `$invalidParameter` if what was queued is no task. It is then deleted.
    pub fn take_task(&mut self) -> Result<Option<Program>, Exception> {
        let Some(task) = self.lease_task()? else {
            return Ok(None);
        };
        let program = self.resume(&task);
        if program.is_err() {
            self.drop_leased_task()?;
        }
        program.map(Some)
    }

    fn resume(&mut self, task: &Catalog) -> Result<Program, Exception> {
        let contexts = task.values_in("$contexts")?;
        for context in &contexts {
            contents_of(context)?;
            tables_in(context)?.check()?;
        }
        let oldest = contexts.first().ok_or_else(|| malformed("$contexts"))?;
        let program = self.programs.add(tables_in(oldest)?)?;
        self.task.tag = task.optional("$tag")?;
        self.account = task.optional("$account")?;
        self.task.resumed = Some(SavedTask {
            status: "$active".parse()?,
            tokens: task.required::<Number>("$tokens")?.complex().real() as u64,
            clock: task.required::<Number>("$clock")?.complex().real() as u64,
            stack: task.values_in("$components")?,
            contexts,
        });
        Ok(program)
    }

    pub(super) fn queue_own_task(&mut self, task: &SavedTask) -> Result<(), Exception> {
        if task.contexts.iter().any(Component::is_none) {
            let text = "The task cannot be saved, because the host does not know its program.";
            return Err(ExceptionKind::Unsupported.raised_by("$pause", text));
        }
        let (_, description) = self.describe_own_task(task);
        if self.leased_task().is_none() {
            return self.enqueue(&description);
        }
        self.update_leased_task(&description)?;
        self.return_leased_task()
    }

    pub(super) fn queue_other_task(&mut self, task: &SavedTask) -> Result<Component, Exception> {
        let tag = self.fresh_tag();
        let description = self.describe_task(task, tag.clone(), 0);
        self.enqueue(&description).map(|()| tag)
    }

    pub(super) fn has_event_bag(&self) -> bool {
        matches!(self.published(EVENTS), Ok(Some(_)))
    }

    /// Posts the run's event. A task from the queue is deleted, unless it is frozen and no event
    /// holds it.
    pub(super) fn record_end(&mut self, task: &SavedTask) -> Result<(), Exception> {
        let is_announced = self.has_event_bag() && self.announce(task).is_ok();
        match self.leased_task() {
            Some(leased) if task.status.as_str() == "$frozen" && !is_announced => {
                self.freeze(task, &leased)
            }
            _ => self.drop_leased_task(),
        }
    }

    /// Saves how far the task has come. The lease goes on, since the machine may get more fuel.
    fn freeze(&mut self, task: &SavedTask, leased: &Catalog) -> Result<(), Exception> {
        // If the task has no limit, it is only this run that had one.
        let resumed = self.task.resumed.as_ref();
        let is_unlimited = resumed.is_some_and(|task| task.tokens == UNLIMITED);
        let tokens = if is_unlimited { UNLIMITED } else { 0 };
        let (_, description) = self.describe_own_task(&SavedTask {
            tokens,
            ..task.clone()
        });
        self.update_leased_task(&description).or_else(|_| {
            // It holds a value that has no source, so it must go on from where it was last saved.
            leased.put("$tokens", token_count(tokens));
            self.update_leased_task(leased)
        })
    }

    fn announce(&mut self, task: &SavedTask) -> Result<(), Exception> {
        let (tag, description) = self.describe_own_task(task);
        let kind = Component::name(&format!("/bali/vm/{}/v1", &task.status.as_str()[1..]));
        let event = Catalog::of([("$tag", tag), ("$type", kind), ("$task", description)]);
        self.post_message(&Component::name(EVENTS), &event)
    }

    fn describe_own_task(&mut self, task: &SavedTask) -> (Component, Component) {
        let tag = self.task.tag.take().unwrap_or_else(|| self.fresh_tag());
        self.task.tag = Some(tag.clone());
        let earlier_clock = self.task.resumed.as_ref().map_or(0, |task| task.clock);
        (tag.clone(), self.describe_task(task, tag, earlier_clock))
    }

    fn describe_task(&mut self, task: &SavedTask, tag: Component, earlier_clock: u64) -> Component {
        let attributes = Catalog::of([
            ("$tag", tag),
            ("$account", self.account()),
            ("$tokens", token_count(task.tokens)),
            ("$state", (&task.status).into()),
            (
                "$clock",
                (task.clock.saturating_add(earlier_clock) as f64).into(),
            ),
            ("$components", task.stack.iter().cloned().collect()),
            ("$contexts", task.contexts.iter().cloned().collect()),
        ]);
        attributes.typed("/bali/vm/Task/v1")
    }
}

fn token_count(tokens: u64) -> Component {
    match tokens {
        UNLIMITED => f64::INFINITY.into(),
        _ => (tokens as f64).into(),
    }
}

pub(super) fn describe_context(method: &Program, context: &SavedContext) -> Component {
    let tables = MethodTables::of(method);
    let items =
        |sources: &[String]| -> Vec<_> { sources.iter().map(|source| pool_item(source)).collect() };
    let named = |names: &[String], values: &[Component]| {
        let value = |index| values.get(index).cloned().unwrap_or_default();
        let pairs = names
            .iter()
            .enumerate()
            .map(|(index, name)| (name.as_str(), value(index)));
        Component::from(Catalog::of(pairs))
    };
    let mut arguments = context.arguments.clone();
    arguments.extend(items(
        tables.defaults.get(arguments.len()..).unwrap_or_default(),
    ));
    let message = tables
        .message
        .as_deref()
        .and_then(|title| title.parse::<Symbol>().ok());
    let number = |address: &u32| Component::from(f64::from(*address));
    let attributes = Catalog::of([
        ("$target", arguments.first().cloned().unwrap_or_default()),
        (
            "$message",
            message.as_ref().map(Component::from).unwrap_or_default(),
        ),
        ("$arguments", named(&tables.argument_names, &arguments)),
        (
            "$variables",
            named(&tables.variable_names, &context.variables),
        ),
        (
            "$constants",
            named(&tables.constant_names, &items(&tables.constants)),
        ),
        ("$literals", Component::from_iter(items(&tables.literals))),
        ("$messages", Component::from_iter(items(&tables.messages))),
        ("$handlers", context.handlers.iter().map(number).collect()),
        ("$bytecode", tables.bytecode_binary().into()),
        ("$address", number(&context.resume)),
        ("$instruction", instruction_at(method, context.resume)),
    ]);
    attributes.into()
}

/// For display only. A literal is left out, since its source could end the text early.
fn instruction_at(method: &Program, address: u32) -> Component {
    let source = toolchain().instruction_text(method, address);
    let words = source
        .as_deref()
        .and_then(|source| source.split('`').next());
    words
        .map(|words| Component::text(words.trim_end()))
        .unwrap_or_default()
}

pub(super) fn tables_in(context: &Component) -> Result<MethodTables, Exception> {
    let context = Catalog::try_from(context.clone())?;
    Ok(MethodTables {
        message: context
            .optional::<Component>("$message")?
            .map(|message| message.to_string()),
        bytecode: context.required::<Binary>("$bytecode")?.bytes().to_vec(),
        literals: context.sources_in("$literals")?,
        variable_names: context.keys_in("$variables")?,
        messages: context.sources_in("$messages")?,
        constant_names: context.keys_in("$constants")?,
        constants: context.sources_in("$constants")?,
        argument_names: context.keys_in("$arguments")?,
        defaults: vec!["none".to_owned()],
    })
}

pub(super) fn contents_of(context: &Component) -> Result<SavedContext, Exception> {
    let context = Catalog::try_from(context.clone())?;
    let words = context.required::<Binary>("$bytecode")?.bytes().len() / size_of::<u16>();
    let address = |value: &Component, key| {
        let address = value
            .as_count()
            .filter(|address| (1..=words + 1).contains(address));
        address
            .map(|address| address as u32)
            .ok_or_else(|| malformed(key))
    };
    let handlers = context.values_in("$handlers")?;
    Ok(SavedContext {
        resume: address(&context.required("$address")?, "$address")?,
        arguments: context.values_in("$arguments")?,
        variables: context.values_in("$variables")?,
        handlers: handlers
            .iter()
            .map(|handler| address(handler, "$handlers"))
            .collect::<Result<_, _>>()?,
    })
}
