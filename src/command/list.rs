//! `vmgen list`

use std::format;

use super::{Failure, output};
use crate::lib::tools::machines::Definition;

pub(super) fn execute(machines: &[Definition]) -> Result<(), Failure> {
    let width = machines.iter().map(|it| it.name().len()).max().unwrap_or(0);
    machines.iter().try_for_each(|machine| {
        let (name, spec) = (machine.name(), machine.spec_path);
        output::print(format!("{name:width$}  {spec}\n"))
    })
}
