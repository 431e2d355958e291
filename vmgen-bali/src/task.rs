//! A task that is not running, and the catalogs that stand for its contexts.

use crate::fields::malformed;
use crate::method::{Method, pool_item};
use crate::{Binary, Catalog, Component, Exception, Symbol};

/// A task apart from its tag and its account.
#[derive(Clone, Debug, Default)]
pub struct Task {
    /// Its state, such as `$paused`.
    pub status: Symbol,
    /// How many instructions it may still run, or `u64::MAX` for no limit.
    pub tokens: u64,
    /// How many it has run.
    pub clock: u64,
    /// The component stack.
    pub stack: Vec<Component>,
    /// What [`Context::describe`] gives for each context, with the running one last.
    pub contexts: Vec<Component>,
}

/// A method in progress, apart from the method itself.
#[derive(Clone, Debug)]
pub struct Context {
    /// The address at which it goes on.
    pub resume: u32,
    /// The target, and then the arguments.
    pub arguments: Vec<Component>,
    /// The values of its variables.
    pub variables: Vec<Component>,
    /// The addresses of its exception handlers, oldest first.
    pub handlers: Vec<u32>,
}

impl Context {
    /// The catalog that stands for this context of the method. Arguments that are left out take their
    /// defaults. `instruction` is the source of the one at which it goes on.
    pub fn describe(&self, method: &Method, instruction: Option<&str>) -> Component {
        let items = |sources: &[String]| -> Vec<_> {
            sources.iter().map(|source| pool_item(source)).collect()
        };
        let named = |names: &[String], values: &[Component]| {
            let value = |index| values.get(index).cloned().unwrap_or_default();
            let pairs = names
                .iter()
                .enumerate()
                .map(|(index, name)| (name.as_str(), value(index)));
            Component::from(Catalog::of(pairs))
        };
        let mut arguments = self.arguments.clone();
        arguments.extend(items(
            method.defaults.get(arguments.len()..).unwrap_or_default(),
        ));
        let message = method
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
            ("$arguments", named(&method.argument_names, &arguments)),
            ("$variables", named(&method.variable_names, &self.variables)),
            (
                "$constants",
                named(&method.constant_names, &items(&method.constants)),
            ),
            ("$literals", Component::from_iter(items(&method.literals))),
            ("$messages", Component::from_iter(items(&method.messages))),
            ("$handlers", self.handlers.iter().map(number).collect()),
            ("$bytecode", method.bytecode_binary().into()),
            ("$address", number(&self.resume)),
            (
                "$instruction",
                instruction.map(for_display).unwrap_or_default(),
            ),
        ]);
        attributes.into()
    }
}

impl Method {
    /// The method of a context that [`Context::describe`] has described.
    pub fn of_context(context: &Component) -> Result<Self, Exception> {
        let context = Catalog::try_from(context.clone())?;
        Ok(Self {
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
}

impl TryFrom<&Component> for Context {
    type Error = Exception;

    fn try_from(context: &Component) -> Result<Self, Exception> {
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
        Ok(Self {
            resume: address(&context.required("$address")?, "$address")?,
            arguments: context.values_in("$arguments")?,
            variables: context.values_in("$variables")?,
            handlers: handlers
                .iter()
                .map(|handler| address(handler, "$handlers"))
                .collect::<Result<_, _>>()?,
        })
    }
}

/// A literal is left out, since its source could end the text early.
fn for_display(instruction: &str) -> Component {
    let words = instruction.split('`').next().unwrap_or_default();
    Component::text(words.trim_end())
}
