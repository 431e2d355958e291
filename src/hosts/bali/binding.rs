//! Binds the spec's `extern` types and functions to the library.

use std::cmp::Ordering;
use std::string::{String, ToString};
use std::vec::Vec;

use vmgen_bali::{Component, Context, Exception, ExceptionKind, List, Method, Symbol, Task};

use super::host::BaliHost;
use super::programs::method_of;
use crate::bali::{Error, Host, SavedContext, SavedTask, toolchain};
use crate::{Fault, HostValue, Program};

impl HostValue for Component {
    fn parse(text: &str) -> Result<Self, String> {
        match text {
            "none" => Ok(Self::default()),
            _ => text
                .parse()
                .map_err(|exception: Exception| exception.to_string()),
        }
    }

    fn order(&self, other: &Self) -> Ordering {
        self.rank(other).unwrap_or(Ordering::Equal)
    }
}

impl HostValue for Symbol {
    fn parse(text: &str) -> Result<Self, String> {
        text.parse()
            .map_err(|_| "a symbol is written like `$name` or `$name-2`".into())
    }

    fn order(&self, other: &Self) -> Ordering {
        Component::from(self).order(&other.into())
    }
}

/// The message is the exception's source, which [`Host::exception_for`] reads back.
impl From<Exception> for Fault {
    #[cold]
    fn from(exception: Exception) -> Self {
        Error::Refusal.because(exception.to_component().to_string())
    }
}

impl Host for BaliHost {
    #[inline]
    fn is_none(&mut self, component: &Component) -> bool {
        component.is_none()
    }

    #[inline]
    fn is_significant(&mut self, component: &Component) -> bool {
        component.is_significant()
    }

    fn source_of(&mut self, component: &Component) -> Result<Vec<u8>, Fault> {
        Ok(component.to_source()?.into_bytes())
    }

    fn read_draft(&mut self, citation: &Component) -> Result<Component, Fault> {
        Ok(self.load_document(citation)?)
    }

    fn write_draft(&mut self, document: &Component) -> Result<Component, Fault> {
        Ok(self.save_document(document)?)
    }

    fn delete_draft(&mut self, citation: &Component) -> Result<(), Fault> {
        Ok(self.drop_document(citation)?)
    }

    fn read_contract(&mut self, name: &Component) -> Result<Component, Fault> {
        Ok(self.load_contract(name)?)
    }

    fn write_contract(&mut self, name: &Component, document: &Component) -> Result<(), Fault> {
        Ok(self.save_contract(name, document)?)
    }

    fn delete_contract(&mut self, name: &Component) -> Result<(), Fault> {
        Ok(self.drop_contract(name)?)
    }

    fn borrow_message(&mut self, bag: &Component) -> Result<Component, Fault> {
        Ok(self.take_message(bag)?.unwrap_or_default())
    }

    fn add_message(&mut self, bag: &Component, entries: &Component) -> Result<(), Fault> {
        Ok(self.post_message(bag, entries)?)
    }

    fn delete_message(&mut self, message: &Component) -> Result<(), Fault> {
        Ok(self.drop_message(message)?)
    }

    fn method_for(&mut self, message: &Symbol, target: &Component) -> Result<Program, Fault> {
        Ok(self.find_method(target, message)?)
    }

    fn items_of(&mut self, list: &Component) -> Result<Vec<Component>, Fault> {
        Ok(List::try_from(list.clone())?.to_vec())
    }

    fn document_for(&mut self, reference: &Component) -> Result<Component, Fault> {
        Ok(self.world.resolve_document(reference)?)
    }

    fn exception_for(&mut self, name: &[u8], message: &[u8]) -> Component {
        let message = String::from_utf8_lossy(message);
        let kind = match name {
            b"Refusal" => match message.parse() {
                Ok(exception) => return exception,
                Err(_) => ExceptionKind::Unexpected,
            },
            b"ArgumentType" => ExceptionKind::ArgumentType,
            b"EmptyStack" => ExceptionKind::EmptyStack,
            b"InvalidIndex" => ExceptionKind::InvalidIndex,
            b"ResourceLimit" => ExceptionKind::ResourceLimit,
            _ => ExceptionKind::Unexpected,
        };
        let text = message
            .trim_start_matches(kind.symbol())
            .trim_start_matches([':', ' ']);
        kind.raised_by("$instruction", text).to_component()
    }

    fn resumed_task(&mut self) -> SavedTask {
        let task = self.world.resumed_task().cloned().unwrap_or_default();
        SavedTask {
            status: task.status,
            tokens: task.tokens,
            clock: task.clock,
            stack: task.stack,
            contexts: task.contexts,
        }
    }

    fn first_arguments(&mut self) -> Vec<Component> {
        self.arguments.clone()
    }

    fn method_in(&mut self, context: &Component) -> Result<Program, Fault> {
        Ok(self.programs.load(Method::of_context(context)?)?)
    }

    fn contents_of(&mut self, context: &Component) -> Result<SavedContext, Fault> {
        let context = Context::try_from(context)?;
        Ok(SavedContext {
            resume: context.resume,
            arguments: context.arguments,
            variables: context.variables,
            handlers: context.handlers,
        })
    }

    fn describe_context(&mut self, origin: &[u8], context: &SavedContext) -> Component {
        let Some(program) = self.programs.get(origin) else {
            return Component::default();
        };
        let instruction = toolchain().instruction_text(program, context.resume);
        library_context(context.clone()).describe(&method_of(program), instruction.as_deref())
    }

    fn queue_task(&mut self, task: &SavedTask) -> Result<(), Fault> {
        Ok(self.world.queue_own_task(&library_task(task.clone()))?)
    }

    fn queue_new_task(&mut self, task: &SavedTask) -> Result<Component, Fault> {
        Ok(self.world.queue_other_task(&library_task(task.clone()))?)
    }

    fn wants_events(&mut self) -> bool {
        self.world.records_end()
    }

    fn post_event(&mut self, task: &SavedTask) {
        // The run has ended, so nothing could handle a failure of the repository.
        let _ = self.world.record_end(&library_task(task.clone()));
    }
}

fn library_task(task: SavedTask) -> Task {
    Task {
        status: task.status,
        tokens: task.tokens,
        clock: task.clock,
        stack: task.stack,
        contexts: task.contexts,
    }
}

fn library_context(context: SavedContext) -> Context {
    Context {
        resume: context.resume,
        arguments: context.arguments,
        variables: context.variables,
        handlers: context.handlers,
    }
}
