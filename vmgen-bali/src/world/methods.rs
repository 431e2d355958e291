//! Finds the method that SEND runs.

use std::collections::HashSet;

use super::World;
use crate::fields::malformed;
use crate::limits::{MAX_ANCESTORS, check_size};
use crate::{Binary, Catalog, Component, Exception, ExceptionKind, Method, Name, Symbol};

const PROCEDURE: &str = "$findMethod";

impl World {
    /// The method for a message, from the target's type or its nearest ancestor that has one.
    ///
    /// `load` gives a method its number when it is first found, and that number is the result.
    ///
    /// # Errors
    ///
    /// `$unsupportedMessage` if none has it, `$unsupported` if it is not compiled, and
    /// `$invalidParameter` if it is ill-formed.
    pub fn find_method(
        &mut self,
        target: &Component,
        message: &Symbol,
        load: impl FnOnce(Method) -> Result<usize, Exception>,
    ) -> Result<usize, Exception> {
        let type_name = target.type_name();
        let known = self.methods.by_type.get(&*type_name);
        if let Some(method) = known.and_then(|methods| methods.get(message)) {
            return Ok(*method);
        }
        let method = load(self.search_ancestry(&type_name, message)?)?;
        let known = self
            .methods
            .by_type
            .entry(type_name.into_owned())
            .or_default();
        known.insert(message.clone(), method);
        Ok(method)
    }

    fn search_ancestry(&mut self, type_name: &str, message: &Symbol) -> Result<Method, Exception> {
        let refuse = |text: &str| {
            ExceptionKind::UnsupportedMessage
                .raised_by(PROCEDURE, text)
                .with("$type", type_name)
                .with("$message", message)
        };
        let mut visited = HashSet::new();
        let mut name = format!("{type_name}/v1");
        while visited.insert(name.clone()) {
            check_size(visited.len(), MAX_ANCESTORS, PROCEDURE)?;
            let document = self.published(&name)?;
            let document =
                document.ok_or_else(|| refuse(&format!("No type is published as {name}.")))?;
            let methods = document.optional::<Catalog>("$methods")?;
            if let Some(method) = methods.and_then(|methods| methods.get(message.as_str())) {
                let method = method.try_into().map_err(|_| malformed("$methods"))?;
                self.methods.contracts.extend(visited);
                return tables_of(&method, &document, message);
            }
            let parent = document.optional::<Name>("$parent")?;
            let parent = parent.ok_or_else(|| refuse("The type has no such method."))?;
            name = parent.path().as_str().to_owned();
        }
        Err(refuse(
            "The type has no such method, and is its own ancestor.",
        ))
    }
}

fn tables_of(method: &Catalog, holder: &Catalog, message: &Symbol) -> Result<Method, Exception> {
    let bytecode = method.optional::<Binary>("$bytecode")?.ok_or_else(|| {
        ExceptionKind::Unsupported.raised_by(PROCEDURE, "The method has not been compiled.")
    })?;
    let mut argument_names = method.sources_in("$arguments")?;
    if argument_names.is_empty() {
        argument_names.push("$target".to_owned());
    }
    let procedure = method.get("$procedure").unwrap_or_default();
    let mut defaults = vec!["none".to_owned()];
    for name in &argument_names[1..] {
        defaults.push(procedure.parameter(name).unwrap_or_default().to_source()?);
    }
    Ok(Method {
        message: Some(message.to_string()),
        bytecode: bytecode.bytes().to_vec(),
        literals: holder.sources_in("$literals")?,
        variable_names: method.sources_in("$variables")?,
        messages: method.sources_in("$messages")?,
        constant_names: holder.keys_in("$constants")?,
        constants: holder.sources_in("$constants")?,
        argument_names,
        defaults,
    })
}
