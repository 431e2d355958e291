//! Times vmgen's machines against their peers, and prints Markdown tables.
//!
//! docs/performance.md describes the method.

// A build without some of the machines leaves the code that only they use.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports))]

#[cfg(feature = "bali")]
mod bali;
mod clock;
mod comparison;
mod guest;
mod kernel;
mod loaded;
#[cfg(feature = "m6502")]
mod m6502;
mod race;
#[cfg(feature = "riscv")]
mod riscv;
mod runner;
mod section;
mod selection;
mod startup;
mod table;
mod target;
mod template;
mod tools;
mod wasm;
mod workload;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use vmgen::Engine;

use comparison::Comparison;
use guest::Guest;
use section::Section;
use selection::Selection;
use tools::Tools;

/// Times vmgen's machines against their peers
#[derive(Parser)]
#[command(after_help = Selection::help())]
struct Options {
    /// What to run; filters without a section select `kernels` and `programs`
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
    /// How often each contender runs; its least time counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The command to time [default: the repository's target/release/vmgen]
    #[arg(long, value_name = "FILE")]
    vmgen: Option<PathBuf>,
}

fn main() -> Result<()> {
    let Options {
        filters,
        rounds,
        vmgen,
    } = Options::parse();
    let selection = &Selection::new(&filters)?;
    let usual = folder().with_file_name("target").join("release/vmgen");
    let tools = &Tools::new(vmgen.unwrap_or(usual));
    if cfg!(debug_assertions) {
        println!("This is a debug build, so the times mean little: pass `--release`.\n");
    }
    println!(
        "`vmgen` is the default engine, `{:?}`. Ratios are of times.\n",
        Engine::default()
    );
    selection.report_unbuilt();

    let mut guests = Guest::built();
    guests.retain(|guest| selection.has_machine(guest.name));
    for &section in Section::value_variants() {
        match section {
            _ if !selection.has_section(section) => {}
            Section::Startup => startup::startup(&guests, tools, rounds)?,
            #[cfg(feature = "m6502")]
            Section::Hardware => m6502::hardware(rounds)?,
            Section::Assembler => startup::assembler(&guests, rounds)?,
            Section::Loading => startup::loading(&guests, rounds)?,
            _ => {
                let comparison = Comparison {
                    section,
                    selection,
                    tools,
                    rounds,
                };
                for guest in &guests {
                    comparison.run(guest.name, |name| section.workload(guest, name))?;
                }
                #[cfg(feature = "riscv")]
                if selection.has_machine("riscv") {
                    comparison.run("riscv", |name| riscv::workload(section, name, tools))?;
                }
            }
        }
    }
    Ok(())
}

/// This crate's folder. Programs are read from it in each run, so editing one needs no rebuild.
fn folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Reads a text file whose path is relative to this crate's folder.
fn read(file: &str) -> Result<String> {
    let file = folder().join(file);
    std::fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))
}
