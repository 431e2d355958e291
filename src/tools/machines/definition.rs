//! A generated machine and its host code, with their types erased.

use std::boxed::Box;
use std::marker::PhantomData;
use std::path::Path;
use std::string::String;
use std::vec::Vec;

use super::{Invocation, Launch};
use crate::assembly::{DecodeError, Encode, Fields, Toolchain};
use crate::lib::engines::built::{Generated, HostedBy};
use crate::lib::engines::store::{HostFunctions, HostValues, stand_in_value};
use crate::runtime::control::{BuiltinErrors, Control, Executor};
use crate::runtime::value::{HostCall, Value};
use crate::{BadFile, Engine, Fault, Program};

type Decoder = fn(&[u8]) -> Result<(Fields, usize), DecodeError>;

/// All that the command and the conformance tests need of a generated machine.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The path of its spec, as errors show it.
    pub(crate) spec_path: &'static str,
    /// The contents of that file.
    pub(crate) spec: &'static [u8],
    pub(crate) toolchain: &'static Toolchain,
    pub(crate) errors: BuiltinErrors,
    /// Whether it was built with the fused pairs, which are in tables after the first.
    pub(crate) has_pairs: bool,
    /// Decodes with the generated decoder, and takes the typed instruction apart again.
    pub(crate) decode: Decoder,
    /// The Rust signatures of the host's functions, as [`crate::lib::engines::built::Isa`] has them.
    pub(crate) host_signatures: &'static [&'static str],
    /// A value of the host type with this name: its zero, or what a text parses to.
    pub(crate) host_value: HostValues,
    pub(crate) launch: fn(&Invocation) -> Result<Box<dyn DynamicHost>, String>,
    pub(crate) test_host: fn() -> Box<dyn DynamicHost>,
}

impl Definition {
    /// The definition of a machine with the host `H`.
    pub fn of<I: HostedBy<H>, H: Launch>() -> Self {
        Self {
            spec_path: I::SPEC_PATH,
            spec: I::SPEC,
            toolchain: I::toolchain(),
            errors: I::BUILTIN_ERRORS,
            has_pairs: I::routines().iter().skip(1).any(|pairs| !pairs.is_empty()),
            decode: |bytes| I::decode(bytes).map(|(decoded, length)| (decoded.fields(), length)),
            host_signatures: I::HOST_SIGNATURES,
            host_value: |name, text| {
                I::host_value(name, text).or_else(|| Some(stand_in_value(text)))
            },
            launch: |invocation| H::launch(invocation).map(erase::<I, H>),
            test_host: || erase::<I, H>(H::for_tests()),
        }
    }

    /// Its assembler and its loader.
    pub fn toolchain(&self) -> &'static Toolchain {
        self.toolchain
    }

    /// The machine's name.
    pub fn name(&self) -> &'static str {
        &self.toolchain.tables().machine
    }
}

/// A generated machine's host.
pub(crate) trait DynamicHost: HostFunctions {
    /// See [`Launch::open`].
    fn open(&mut self, file: &Path) -> Option<Result<Program, String>>;

    /// Loads a program into a generated engine.
    fn into_executor(
        self: Box<Self>,
        program: &Program,
        engine: Engine,
        control: &mut Control,
    ) -> Result<Box<dyn Executor>, BadFile>;
}

struct Hosting<I, H>(H, PhantomData<I>);

fn erase<I: HostedBy<H>, H: Launch>(host: H) -> Box<dyn DynamicHost> {
    Box::new(Hosting::<I, H>(host, PhantomData))
}

impl<I: HostedBy<H>, H: Launch> HostFunctions for Hosting<I, H> {
    fn call(&mut self, call: HostCall<'_>, arguments: Vec<Value>) -> Option<Result<Value, Fault>> {
        I::call_host(I::host(&mut self.0), call, arguments)
    }
}

impl<I: HostedBy<H>, H: Launch> DynamicHost for Hosting<I, H> {
    fn open(&mut self, file: &Path) -> Option<Result<Program, String>> {
        self.0.open(file)
    }

    fn into_executor(
        self: Box<Self>,
        program: &Program,
        engine: Engine,
        control: &mut Control,
    ) -> Result<Box<dyn Executor>, BadFile> {
        let mut generated = Generated::<I, H>::new(program, self.0, control)?;
        generated.kind = engine;
        Ok(Box::new(generated))
    }
}
