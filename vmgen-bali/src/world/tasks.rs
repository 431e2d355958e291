//! How a task is resumed, and what is saved when its run ends.

use super::World;
use crate::fields::malformed;
use crate::{Catalog, Component, Context, Exception, ExceptionKind, Method, Number, Task};

const EVENTS: &str = "/bali/vm/events/v1";
/// The tokens of a task that has no limit, which its catalog gives as `∞`.
const UNLIMITED: u64 = u64::MAX;

/// Refuses a method that the machine could not load.
type MethodCheck = fn(Method) -> Result<(), Exception>;

impl World {
    /// Takes a task from the queue, if one waits there, and gives the method of its oldest context.
    /// The task goes back if this world is dropped before the task has ended.
    ///
    /// What is no task is deleted, as is one that has a method which `check` refuses.
    pub fn take_task(&mut self, check: MethodCheck) -> Result<Option<Method>, Exception> {
        let Some(task) = self.lease_task()? else {
            return Ok(None);
        };
        let method = self.resume(&task, check);
        if method.is_err() {
            self.drop_leased_task()?;
        }
        method.map(Some)
    }

    /// The task that was last taken.
    pub fn resumed_task(&self) -> Option<&Task> {
        self.resumed_task.as_ref()
    }

    fn resume(&mut self, task: &Catalog, check: MethodCheck) -> Result<Method, Exception> {
        let contexts = task.values_in("$contexts")?;
        for context in &contexts {
            Context::try_from(context)?;
            check(Method::of_context(context)?)?;
        }
        let oldest = contexts.first().ok_or_else(|| malformed("$contexts"))?;
        let method = Method::of_context(oldest)?;
        self.task_tag = task.optional("$tag")?;
        self.account = task.optional("$account")?;
        self.resumed_task = Some(Task {
            status: "$active".parse()?,
            tokens: task.required::<Number>("$tokens")?.complex().real() as u64,
            clock: task.required::<Number>("$clock")?.complex().real() as u64,
            stack: task.values_in("$components")?,
            contexts,
        });
        Ok(method)
    }

    /// Queues the running task, which has paused.
    pub fn queue_own_task(&mut self, task: &Task) -> Result<(), Exception> {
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

    /// Queues a new task of the same account, and gives its tag.
    pub fn queue_other_task(&mut self, task: &Task) -> Result<Component, Exception> {
        let tag = self.fresh_tag();
        let description = self.describe_task(task, tag.clone(), 0);
        self.enqueue(&description).map(|()| tag)
    }

    /// Whether [`record_end`](Self::record_end) has anything to do.
    pub fn records_end(&self) -> bool {
        self.leased_task().is_some() || self.has_event_bag()
    }

    fn has_event_bag(&self) -> bool {
        matches!(self.published(EVENTS), Ok(Some(_)))
    }

    /// Posts the run's event. A task from the queue is deleted, unless it is frozen and no event
    /// holds it.
    pub fn record_end(&mut self, task: &Task) -> Result<(), Exception> {
        let is_announced = self.has_event_bag() && self.announce(task).is_ok();
        match self.leased_task() {
            Some(leased) if task.status.as_str() == "$frozen" && !is_announced => {
                self.freeze(task, &leased)
            }
            _ => self.drop_leased_task(),
        }
    }

    /// Saves how far the task has come. The lease goes on, since the machine may get more fuel.
    fn freeze(&mut self, task: &Task, leased: &Catalog) -> Result<(), Exception> {
        // If the task has no limit, it is only this run that had one.
        let resumed = self.resumed_task.as_ref();
        let is_unlimited = resumed.is_some_and(|task| task.tokens == UNLIMITED);
        let tokens = if is_unlimited { UNLIMITED } else { 0 };
        let (_, description) = self.describe_own_task(&Task {
            tokens,
            ..task.clone()
        });
        self.update_leased_task(&description).or_else(|_| {
            // It holds a value that has no source, so it must go on from where it was last saved.
            leased.put("$tokens", token_count(tokens));
            self.update_leased_task(leased)
        })
    }

    fn announce(&mut self, task: &Task) -> Result<(), Exception> {
        let (tag, description) = self.describe_own_task(task);
        let kind = Component::name(&format!("/bali/vm/{}/v1", &task.status.as_str()[1..]));
        let event = Catalog::of([("$tag", tag), ("$type", kind), ("$task", description)]);
        self.post_message(&Component::name(EVENTS), &event)
    }

    fn describe_own_task(&mut self, task: &Task) -> (Component, Component) {
        let tag = self.task_tag.take().unwrap_or_else(|| self.fresh_tag());
        self.task_tag = Some(tag.clone());
        let earlier_clock = self.resumed_task.as_ref().map_or(0, |task| task.clock);
        (tag.clone(), self.describe_task(task, tag, earlier_clock))
    }

    fn describe_task(&mut self, task: &Task, tag: Component, earlier_clock: u64) -> Component {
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
