//! The filters on the command line.

use anyhow::{Result, bail};
use clap::ValueEnum;

use crate::runner::Runner;
use crate::section::Section;

/// Each machine, and whether its feature is on.
const MACHINES: [(&str, bool); 6] = [
    ("folia", cfg!(feature = "folia")),
    ("tac", cfg!(feature = "tac")),
    ("stalfos", cfg!(feature = "stalfos")),
    ("chara", cfg!(feature = "chara")),
    ("bali", cfg!(feature = "bali")),
    ("riscv", cfg!(feature = "riscv")),
];

/// What is to run. A kind of which nothing is named runs whole.
pub struct Selection {
    sections: Vec<&'static str>,
    machines: Vec<&'static str>,
    programs: Vec<&'static str>,
    runners: Vec<&'static str>,
}

impl Selection {
    /// Sorts the filters by kind. Filters without a section select `kernels` and `programs`.
    pub fn new(filters: &[String]) -> Result<Self> {
        let kinds = Self::kinds();
        let is_known = |word: &str| kinds.iter().any(|(_, words)| words.contains(&word));
        if let Some(word) = filters.iter().find(|word| !is_known(word)) {
            bail!("`{word}` is no filter\n\n{}", Self::help());
        }
        let [mut sections, machines, programs, runners] = kinds.map(|(_, mut words)| {
            words.retain(|word| filters.iter().any(|it| it == word));
            words
        });
        if sections.is_empty() && !filters.is_empty() {
            sections = vec![Section::Kernels.name(), Section::Programs.name()];
        }
        Ok(Self {
            sections,
            machines,
            programs,
            runners,
        })
    }

    /// Lists every filter.
    pub fn help() -> String {
        let lines = Self::kinds().map(|(kind, words)| format!("{kind}: {}", words.join(", ")));
        lines.join("\n")
    }

    fn kinds() -> [(&'static str, Vec<&'static str>); 4] {
        let (sections, runners) = (Section::value_variants(), Runner::value_variants());
        let mut programs: Vec<_> = sections.iter().flat_map(|it| it.programs()).collect();
        programs.sort_unstable();
        programs.dedup();
        [
            ("Sections", sections.iter().map(|it| it.name()).collect()),
            ("Machines", MACHINES.map(|(name, _)| name).to_vec()),
            ("Programs", programs),
            ("Runners", runners.iter().map(|it| it.name()).collect()),
        ]
    }

    pub fn has_section(&self, section: Section) -> bool {
        selects(&self.sections, section.name())
    }

    pub fn has_machine(&self, name: &str) -> bool {
        selects(&self.machines, name)
    }

    pub fn has_program(&self, name: &str) -> bool {
        selects(&self.programs, name)
    }

    pub fn has_runner(&self, runner: Runner) -> bool {
        selects(&self.runners, runner.name())
    }

    /// Says which of the selected machines this build lacks.
    pub fn report_unbuilt(&self) {
        for (name, is_built) in MACHINES {
            if self.has_machine(name) && !is_built {
                println!("Skipped {name}: build with the feature `{name}`.\n");
            }
        }
    }
}

fn selects(named: &[&str], name: &str) -> bool {
    named.is_empty() || named.contains(&name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filter_narrows_only_its_own_kind() {
        let selection = Selection::new(&["tac".into(), "fib".into()]).unwrap();
        assert!(selection.has_machine("tac") && !selection.has_machine("folia"));
        assert!(selection.has_program("fib") && !selection.has_program("gcd"));
        assert!(selection.has_section(Section::Kernels) && !selection.has_section(Section::Long));
        assert!(selection.has_runner(Runner::Wasmi));
    }

    #[test]
    fn an_unknown_filter_is_an_error() {
        assert!(Selection::new(&["fob".into()]).is_err());
    }
}
