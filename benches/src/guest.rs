//! The bundled machines, behind one interface.

use anyhow::Result;
use vmgen::{Program, Source, Toolchain};

use crate::loaded::Loaded;
use crate::template::Template;
use crate::workload::Workload;

/// A machine that vmgen has generated.
pub struct Guest {
    pub name: &'static str,
    /// The ending of its source files.
    pub extension: &'static str,
    /// The bits of a result that its words hold.
    pub mask: i32,
    pub toolchain: &'static Toolchain,
    pub load: fn(&Program) -> Result<Box<dyn Loaded>>,
}

impl Guest {
    /// The machines whose features are on.
    pub fn built() -> Vec<Self> {
        vec![
            #[cfg(feature = "folia")]
            Self {
                name: "folia",
                extension: "s",
                mask: !0,
                toolchain: vmgen::folia::toolchain(),
                load: |program| Ok(Box::new(vmgen::folia::Machine::new(program)?)),
            },
            #[cfg(feature = "tac")]
            Self {
                name: "tac",
                extension: "tac",
                mask: !0,
                toolchain: vmgen::tac::toolchain(),
                load: |program| Ok(Box::new(vmgen::tac::Machine::new(program)?)),
            },
            #[cfg(feature = "stalfos")]
            Self {
                name: "stalfos",
                extension: "sta",
                mask: !0,
                toolchain: vmgen::stalfos::toolchain(),
                load: |program| {
                    let host = vmgen::hosts::stalfos::LibraryFolder::new(crate::folder());
                    Ok(Box::new(vmgen::stalfos::Machine::with_host(program, host)?))
                },
            },
            #[cfg(feature = "chara")]
            Self {
                name: "chara",
                extension: "chara",
                mask: 0xFFFF,
                toolchain: vmgen::chara::toolchain(),
                load: |program| Ok(Box::new(vmgen::chara::Machine::new(program)?)),
            },
            #[cfg(feature = "bali")]
            Self {
                name: "bali",
                extension: "s",
                mask: !0,
                toolchain: vmgen::bali::toolchain(),
                load: |program| {
                    Ok(Box::new(
                        vmgen::hosts::bali::BaliHost::new().start(program)?,
                    ))
                },
            },
        ]
    }

    /// The name of its program in a folder that has one for each machine.
    pub fn file_name(&self) -> String {
        format!("{}.{}", self.name, self.extension)
    }

    /// The program that this source is, for every engine and for the command.
    pub fn workload(&self, name: &'static str, source: &str) -> Result<Workload> {
        let program = self.toolchain.assemble(&[Source::new(name, source)])?;
        let load = self.load;
        let mut workload = Workload::new(name, move || load(&program))?;
        let spec = crate::folder().join(format!("../isa-specs/{}.isa.md", self.name));
        workload.mask = self.mask;
        workload.built_in = Some(self.name);
        workload.spec = Some(spec);
        workload.source = Some(workload.write(&self.file_name(), source)?);
        Ok(workload)
    }

    /// A straight program of about this many lines, from its file in `templates/`.
    pub fn straight_source(&self, lines: usize) -> Result<String> {
        let template = Template::read(&format!("templates/{}", self.file_name()))?;
        Ok(template.expand(lines / template.lines_in_block()))
    }
}
