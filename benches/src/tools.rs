//! The other programs that the benchmark starts. What needs a missing one is skipped.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::process::Command;

#[derive(Clone, Copy)]
pub enum Tool {
    Vmgen,
    Gcc,
    RiscvGcc,
    Clang,
    Qemu,
}

pub struct Tools {
    vmgen: PathBuf,
    is_found: [OnceCell<bool>; 5],
}

impl Tools {
    pub fn new(vmgen: PathBuf) -> Self {
        let is_found = Default::default();
        Self { vmgen, is_found }
    }

    pub fn command(&self, tool: Tool) -> Command {
        match tool {
            Tool::Vmgen => Command::new(&self.vmgen),
            Tool::Gcc => Command::new("gcc"),
            Tool::RiscvGcc => Command::new("riscv64-unknown-elf-gcc"),
            Tool::Clang => Command::new("clang"),
            Tool::Qemu => Command::new("qemu-riscv32"),
        }
    }

    /// Whether the tool can be started. If not, the first call prints how to get it.
    pub fn has(&self, tool: Tool) -> bool {
        *self.is_found[tool as usize].get_or_init(|| {
            let mut command = self.command(tool);
            let is_found = command.arg("--version").output().is_ok();
            if !is_found {
                let remedy = match tool {
                    Tool::Vmgen => "cargo build --release",
                    Tool::Gcc => "apt-get install gcc",
                    Tool::RiscvGcc => "apt-get install gcc-riscv64-unknown-elf",
                    Tool::Clang => "apt-get install clang lld",
                    Tool::Qemu => "apt-get install qemu-user",
                };
                let program = command.get_program().display();
                println!("Skipped what needs `{program}`: run `{remedy}`.\n");
            }
            is_found
        })
    }
}
