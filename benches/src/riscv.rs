//! RISC-V's workloads. Each is one C file, built for RV32IM, for the host and for WebAssembly.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::clock;
use crate::section::{REWRITES, Section};
use crate::tools::{Tool, Tools};
use crate::workload::{Executable, Workload};

/// A compiler with its options. Paths are relative to the folder `c/`.
struct Compiler(Tool, &'static str);

const FOR_HOST: Compiler = Compiler(Tool::Gcc, "host.c");
const FOR_RISCV: Compiler = Compiler(
    Tool::RiscvGcc,
    "-march=rv32im -mabi=ilp32 -ffreestanding -nostdlib -static -T riscv.ld riscv.c memory.c",
);
const FOR_WASM: Compiler = Compiler(
    Tool::Clang,
    "--target=wasm32 -ffreestanding -nostdlib -Wl,--no-entry,--export=kernel memory.c",
);

pub fn workload(section: Section, name: &'static str, tools: &Tools) -> Result<Option<Workload>> {
    let source = match REWRITES.iter().find(|it| it.0 == name) {
        Some((_, rewrites, turns)) => {
            let source = crate::read("hostile/rewrite.c")?;
            Some(format!(
                "#define REWRITES {rewrites}\n#define TURNS {turns}\n{source}"
            ))
        }
        None => section.source(name, "kernel.c")?,
    };
    let Some(source) = source.filter(|_| tools.has(Tool::RiscvGcc) && tools.has(Tool::Gcc)) else {
        return Ok(None);
    };
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("kernel.c");
    fs::write(&file, source)?;

    let elf = fs::read(FOR_RISCV.compile(tools, &file, folder.path().join("elf"))?)?;
    let for_command = elf.clone();
    let mut workload = Workload::new(name, move || Ok(Box::new(riscv::load(&elf)?)))?;
    if section == Section::Hostile {
        return Ok(Some(workload));
    }
    let spec = crate::read("../examples/riscv/rv32im.isa.md")?;
    workload.spec = Some(workload.write("rv32im.isa.md", spec)?);
    workload.source = Some(workload.write("kernel.elf", for_command)?);
    workload.for_qemu = Some(FOR_RISCV.executable(tools, &file, &workload.path("riscv"))?);
    workload.for_host = Some(FOR_HOST.executable(tools, &file, &workload.path("host"))?);
    let has_wasmtime = matches!(section, Section::Kernels | Section::Programs);
    if cfg!(feature = "wasmtime") && has_wasmtime && tools.has(Tool::Clang) {
        workload.wasm = Some(fs::read(FOR_WASM.compile(
            tools,
            &file,
            workload.path("wasm"),
        )?)?);
    }
    Ok(Some(workload))
}

impl Compiler {
    fn compile(&self, tools: &Tools, source: &Path, output: PathBuf) -> Result<PathBuf> {
        let mut command = tools.command(self.0);
        command.current_dir(crate::folder().join("c"));
        command.args(["-O2", "-I."]).args(self.1.split(' '));
        clock::time_process(command.arg(source).arg("-o").arg(&output))?;
        Ok(output)
    }

    fn executable(&self, tools: &Tools, source: &Path, output: &Path) -> Result<Executable> {
        Ok(Executable {
            file: self.compile(tools, source, output.to_owned())?,
            idle: self.compile(tools, Path::new("idle.c"), output.with_extension("idle"))?,
        })
    }
}
