//! Turns methods into the machine's programs, and back.

use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use vmgen_bali::{Assembled, Exception, ExceptionKind, Method};

use crate::bali::toolchain;
use crate::{Image, Program, Source};

/// The programs that a machine runs. The spec knows each by the one item of its `origin` pool.
#[derive(Default)]
pub(super) struct Programs {
    /// The one that the machine was made with, whose origin is empty.
    pub(super) first: Option<Program>,
    /// The origin of each is its index.
    pub(super) loaded: Vec<Program>,
}

impl Programs {
    /// Gives the new program's index.
    pub(super) fn add(&mut self, method: Method) -> Result<usize, Exception> {
        let index = self.loaded.len();
        self.loaded.push(program_of(method, index)?);
        Ok(index)
    }

    pub(super) fn load(&mut self, method: Method) -> Result<Program, Exception> {
        self.add(method).map(|index| self.loaded[index].clone())
    }

    pub(super) fn get(&self, origin: &[u8]) -> Option<&Program> {
        match str::from_utf8(origin).ok()? {
            "" => self.first.as_ref(),
            index => self.loaded.get(index.parse::<usize>().ok()?),
        }
    }
}

pub(super) fn method_of(program: &Program) -> Method {
    let image = program.image();
    let mut pools = image.pools.iter().cloned();
    let mut pool = || pools.next().unwrap_or_default();
    Method {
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

fn program_of(method: Method, origin: usize) -> Result<Program, Exception> {
    let program = Program::from(Image {
        title: method.message,
        code: method.bytecode,
        pools: vec![
            method.literals,
            method.variable_names,
            method.messages,
            method.constant_names,
            method.constants,
            method.argument_names,
            method.defaults,
            vec![origin.to_string()],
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

/// Refuses a method that would not load.
pub(super) fn check(method: Method) -> Result<(), Exception> {
    program_of(method, 0).map(drop)
}

pub(super) fn assemble(sources: &[(&str, &str)]) -> Result<Assembled, (ExceptionKind, String)> {
    let sources: Vec<_> = sources
        .iter()
        .map(|&(name, text)| Source::new(name, text))
        .collect();
    let program = toolchain().assemble(&sources).map_err(|error| {
        let first = &error.diagnostics()[0];
        let kind = if first.name == ExceptionKind::InvalidName.symbol() {
            ExceptionKind::InvalidName
        } else {
            ExceptionKind::SyntaxError
        };
        let text = format!("In {}, line {}: {}.", first.file, first.line, first.message);
        (kind, text)
    })?;
    let method = method_of(&program);
    let addresses = (1..).take(method.bytecode.len() / size_of::<u16>());
    let labels = addresses.filter_map(|address| {
        let (label, at) = program.label_before(address)?;
        (at == address).then(|| (label.into(), address))
    });
    let labels = labels.collect();
    Ok(Assembled { method, labels })
}
