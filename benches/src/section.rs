//! The parts of the benchmark, and the programs that each one runs.

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::guest::Guest;
use crate::kernel::KERNELS;
use crate::startup::LARGE_LINES;
use crate::template::Template;
use crate::workload::Workload;

/// The C programs in `programs/`.
const C_PROGRAMS: [&str; 5] = ["compress", "interpreter", "parser", "records", "words"];

/// The programs in `bali/`.
const BALI_PROGRAMS: [&str; 2] = ["count", "fibonacci"];

/// The one C program that the stepper runs beside the kernels, since each takes it many seconds.
const STEPPER_PROGRAM: &str = "compress";

/// A program, the size in its source, and a size at which native code takes about a second.
const LONG_RUNS: [(&str, &str, &str); 3] = [
    ("triangle", "5999", "65535"),
    ("fib", "33", "41"),
    ("interpreter", "ROUNDS = 12", "ROUNDS = 48"),
];

/// A name, the number of blocks in `hostile/blocks.s`, and how often each block runs.
const HOT_BLOCKS: [(&str, usize, u32); 2] = [
    ("many-blocks", 1_000_000, 250),
    ("hot-blocks", 20_000, 5_000),
];

/// A name, how often `hostile/rewrite.c` changes its loop, and the turns between two changes.
pub const REWRITES: [(&str, u32, u32); 2] = [
    ("rewrite-always", 1_000_000, 1),
    ("rewrite-when-hot", 20_000, 2_000),
];

const STRAIGHT: &str = "straight";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Section {
    Kernels,
    Programs,
    Stepper,
    Long,
    Once,
    Hostile,
    Hardware,
    Startup,
    Assembler,
    Loading,
}

impl Section {
    /// Its filter.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kernels => "kernels",
            Self::Programs => "programs",
            Self::Stepper => "stepper",
            Self::Long => "long",
            Self::Once => "once",
            Self::Hostile => "hostile",
            Self::Hardware => "hardware",
            Self::Startup => "startup",
            Self::Assembler => "assembler",
            Self::Loading => "loading",
        }
    }

    /// The names of its programs. No machine has all of them.
    pub fn programs(self) -> Vec<&'static str> {
        let kernels = KERNELS.iter().map(|kernel| kernel.name);
        match self {
            Self::Kernels => kernels.collect(),
            Self::Programs => [&C_PROGRAMS[..], &BALI_PROGRAMS].concat(),
            Self::Stepper => kernels.chain([STEPPER_PROGRAM]).collect(),
            Self::Long => LONG_RUNS.map(|it| it.0).to_vec(),
            Self::Once => vec![STRAIGHT],
            Self::Hostile => [HOT_BLOCKS.map(|it| it.0), REWRITES.map(|it| it.0)].concat(),
            Self::Hardware | Self::Startup | Self::Assembler | Self::Loading => Vec::new(),
        }
    }

    /// One of a program's files at this section's size, if it has been written in that language.
    pub fn source(self, program: &str, file: &str) -> Result<Option<String>> {
        let files = ["kernels", "programs"].map(|folder| format!("{folder}/{program}/{file}"));
        let Some(file) = files.iter().find(|it| crate::folder().join(it).exists()) else {
            return Ok(None);
        };
        let source = crate::read(file)?;
        Ok(Some(match LONG_RUNS.iter().find(|it| it.0 == program) {
            Some((_, size, long_size)) if self == Self::Long => {
                ensure!(source.contains(size), "{file} no longer has `{size}`");
                source.replace(size, long_size)
            }
            _ => source,
        }))
    }

    /// One of its programs for a bundled machine, if that has it.
    pub fn workload(self, guest: &Guest, program: &'static str) -> Result<Option<Workload>> {
        let source = match (self, guest.name) {
            #[cfg(feature = "bali")]
            (Self::Programs, "bali") if BALI_PROGRAMS.contains(&program) => {
                return crate::bali::workload(guest, program).map(Some);
            }
            (Self::Once, _) => Some(guest.straight_source(LARGE_LINES)?),
            (Self::Hostile, "folia") => hot_blocks(program)?,
            _ => self.source(program, &guest.file_name())?,
        };
        let Some(source) = source else {
            return Ok(None);
        };
        let mut workload = guest.workload(program, &source)?;
        // The Rust versions have only the usual size.
        if self != Self::Long {
            workload.rust = KERNELS
                .iter()
                .find(|it| it.name == program)
                .map(|it| it.rust);
            let text = self.source(program, "kernel.wat")?;
            workload.wasm = text.map(wat::parse_str).transpose()?;
        }
        Ok(Some(workload))
    }
}

fn hot_blocks(program: &str) -> Result<Option<String>> {
    let Some(&(_, blocks, turns)) = HOT_BLOCKS.iter().find(|it| it.0 == program) else {
        return Ok(None);
    };
    let source = Template::read("hostile/blocks.s")?.expand(blocks);
    Ok(Some(source.replace("TURNS", &turns.to_string())))
}
