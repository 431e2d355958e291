//! RISC-V's workloads. Each is one C file, built for RV32IM, for the host and for WebAssembly.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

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

/// Where the spec and `c/riscv.ld` put the code and the data.
const CODE: usize = 0x1000;
const DATA: usize = 0x8000;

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
    let loaded = riscv::load(&elf)?;
    let mut workload = Workload::new(name, move || Ok(Box::new(riscv::load(&elf)?)))?;
    if section == Section::Hostile {
        return Ok(Some(workload));
    }
    let memory = &loaded.state().mem;
    workload.spec = Some(workload.write("rv32im.isa.md", spec_with_memory(memory.len())?)?);
    workload.source = Some(workload.write("kernel.s", assembly(memory))?);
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

/// The spec, with a memory as large as the one that the ELF loader gives the built machine.
fn spec_with_memory(size: usize) -> Result<String> {
    let mut spec = crate::read("../examples/riscv/rv32im.isa.md")?;
    for start in ["memory<0x1000..", "\n    x[2] = "] {
        let old = format!("{start}0x10000");
        ensure!(spec.contains(&old), "the spec no longer has `{old}`");
        spec = spec.replace(&old, &format!("{start}{size:#x}"));
    }
    Ok(spec)
}

/// A loaded program as assembly source, since the command does not read ELF files.
fn assembly(memory: &[u8]) -> String {
    // The loader has put the arguments in the last page.
    let (code, data) = (&memory[CODE..DATA], &memory[DATA..memory.len() - 4096]);
    let words = |bytes: &[u8]| -> String {
        let (words, _) = bytes.as_chunks();
        let count = words
            .iter()
            .rposition(|&it| it != [0; 4])
            .map_or(0, |it| it + 1);
        let line = |&word| format!(".word {}\n", u32::from_le_bytes(word));
        words[..count].iter().map(line).collect()
    };
    format!(".text\n{}.data\n{}", words(code), words(data))
}
