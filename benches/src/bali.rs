//! Bali's programs. Its instructions work on components, so it cannot run the kernels.

use anyhow::{Result, anyhow};
use vmgen::hosts::bali::{BaliHost, Exception};
use vmgen::{Program, Source};

use crate::guest::Guest;
use crate::loaded::Loaded;
use crate::workload::Workload;

/// A type from the original compiler, which has the method `$fibonacci`.
const WORKSHOP: &str = "../tests/bali/data/Workshop.bali";

pub fn workload(guest: &Guest, name: &'static str) -> Result<Workload> {
    let workshop = crate::read(WORKSHOP)?;
    let source = Source::new(name, crate::read(&format!("bali/{name}.s"))?);
    let program = guest.toolchain.assemble(&[source])?;
    Workload::new(name, move || load(&program, &workshop))
}

fn load(program: &Program, workshop: &str) -> Result<Box<dyn Loaded>> {
    let mut host = BaliHost::new().with_seed(1);
    let mut publish = || -> Result<(), Exception> {
        host.save_contract(&"/demo/Workshop/v1".parse()?, &workshop.parse()?)
    };
    publish().map_err(|exception| anyhow!("cannot publish {WORKSHOP}: {exception}"))?;
    Ok(Box::new(host.start(program)?))
}
