//! A method's words and tables, and the [`Program`] that they make.

use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use super::arguments::Binary;
use super::component::Value;
use super::{Catalog, Component, Exception, ExceptionKind};
use crate::bali::toolchain;
use crate::{Image, Program};

/// A method, with the source of each item in the spec's pools.
#[derive(Default)]
pub(super) struct MethodTables {
    pub(super) message: Option<String>,
    pub(super) bytecode: Vec<u8>,
    pub(super) literals: Vec<String>,
    pub(super) variable_names: Vec<String>,
    pub(super) messages: Vec<String>,
    pub(super) constant_names: Vec<String>,
    pub(super) constants: Vec<String>,
    pub(super) argument_names: Vec<String>,
    pub(super) defaults: Vec<String>,
}

impl MethodTables {
    pub(super) fn of(program: &Program) -> Self {
        let image = program.image();
        let mut pools = image.pools.iter().cloned();
        let mut pool = || pools.next().unwrap_or_default();
        Self {
            message: image.title.clone(),
            bytecode: image.code.clone(),
            literals: pool(),
            variable_names: pool(),
            messages: pool(),
            constant_names: pool(),
            constants: pool(),
            argument_names: pool(),
            defaults: pool(),
        }
    }

    /// Refuses a method that would not load.
    pub(super) fn check(self) -> Result<(), Exception> {
        self.into_program(0.to_string()).map(drop)
    }

    fn into_program(self, origin: String) -> Result<Program, Exception> {
        let program = Program::from(Image {
            title: self.message,
            code: self.bytecode,
            pools: vec![
                self.literals,
                self.variable_names,
                self.messages,
                self.constant_names,
                self.constants,
                self.argument_names,
                self.defaults,
                vec![origin],
            ],
            ..Image::default()
        });
        // Checked here so that the guest gets an exception that says what is wrong.
        toolchain().write(&program).map_err(|reason| {
            let text = format!("The method is ill-formed: {}.", reason.message());
            ExceptionKind::InvalidParameter.raised_by("$method", &text)
        })?;
        Ok(program)
    }

    /// The words, as documents hold them.
    pub(super) fn bytecode_binary(&self) -> Binary {
        let format = Catalog::of([
            ("$encoding", Component::symbol("$base16")),
            ("$mediaType", Component::text("application/bcod")),
        ]);
        Binary(Component::new(
            Value::Binary(self.bytecode[..].into()),
            Some(format),
        ))
    }
}

/// The programs that a machine runs. The spec knows each by the one item of its `origin` pool.
#[derive(Default)]
pub(super) struct Programs {
    /// The one that the machine was made with, whose origin is empty.
    pub(super) first: Option<Program>,
    loaded: Vec<Program>,
}

impl Programs {
    pub(super) fn add(&mut self, tables: MethodTables) -> Result<Program, Exception> {
        let program = tables.into_program(self.loaded.len().to_string())?;
        self.loaded.push(program.clone());
        Ok(program)
    }

    pub(super) fn get(&self, origin: &[u8]) -> Option<&Program> {
        match str::from_utf8(origin).ok()? {
            "" => self.first.as_ref(),
            index => self.loaded.get(index.parse::<usize>().ok()?),
        }
    }
}

/// The component that an item of a pool stands for. Loading or assembling has checked it.
pub(super) fn pool_item(source: &str) -> Component {
    source.parse().unwrap_or_default()
}
