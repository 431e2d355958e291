//! Races the runners of one section on one machine, and prints the times and their ratios.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use anyhow::{Context, Result};

use crate::clock::{millions_a_second, milliseconds};
use crate::race::{Contender, race};
use crate::runner::Runner;
use crate::section::Section;
use crate::selection::Selection;
use crate::table::Table;
use crate::target::{self, Bound, Ratio, geometric_mean};
use crate::tools::Tools;
use crate::workload::Workload;

pub struct Comparison<'a> {
    pub section: Section,
    pub selection: &'a Selection,
    pub tools: &'a Tools,
    pub rounds: u32,
}

/// What was measured on one program.
struct Row {
    program: &'static str,
    instructions: u64,
    times: BTreeMap<Runner, Duration>,
}

impl Comparison<'_> {
    /// Runs the selected programs for which `build` gives a workload.
    pub fn run(
        &self,
        machine: &str,
        build: impl Fn(&'static str) -> Result<Option<Workload>>,
    ) -> Result<()> {
        let mut ratios = target::ratios(self.section, machine);
        ratios.retain(|ratio| {
            let runners = [ratio.of, ratio.to];
            runners.iter().any(|&it| self.selection.has_runner(it))
                && runners.iter().all(|it| it.is_available(self.tools))
        });
        if ratios.is_empty() {
            return Ok(());
        }
        let runners: BTreeSet<_> = ratios.iter().flat_map(|it| [it.of, it.to]).collect();
        let title = format!("{machine}: {}", self.section.name());
        let mut rows = Vec::new();
        for program in self.section.programs() {
            if self.selection.has_program(program) {
                let row = build(program).and_then(|workload| {
                    workload.map(|it| self.measure(&it, &runners)).transpose()
                });
                rows.extend(row.with_context(|| format!("in {program} of {title}"))?);
            }
        }
        if !rows.is_empty() {
            println!("## {title}\n");
            time_table(&runners, &rows).print();
            ratio_table(&ratios, &rows).print();
            target_table(&ratios, &rows).print();
        }
        Ok(())
    }

    fn measure(&self, workload: &Workload, runners: &BTreeSet<Runner>) -> Result<Row> {
        let expected = self.expected(workload)?;
        let masked = match expected.trim().parse::<i32>() {
            Ok(number) => (number & workload.mask).to_string(),
            Err(_) => expected.clone(),
        };
        let entries = runners.iter().filter_map(|&runner| {
            let run = runner.prepare(workload, self.tools)?;
            let expected = if runner.is_vmgen() {
                &masked
            } else {
                &expected
            };
            Some((runner, Contender::new(runner.name(), expected, run)))
        });
        let (entered, contenders): (Vec<_>, _) = entries.unzip();
        let times = race(contenders, self.rounds)?;
        Ok(Row {
            program: workload.name,
            instructions: workload.instructions.get(),
            times: entered.into_iter().zip(times).collect(),
        })
    }

    /// The output of the program's Rust or C version, or else that of the interpreter.
    fn expected(&self, workload: &Workload) -> Result<String> {
        let mut runners = [Runner::Rust, Runner::Gcc, Runner::Fast].into_iter();
        let run = runners.find_map(|runner| runner.prepare(workload, self.tools));
        Ok(run.context("nothing can run it")?()?.value)
    }
}

impl Row {
    fn ratio(&self, ratio: &Ratio) -> Option<f64> {
        let time = |runner| self.times.get(runner).copied();
        Some(time(&ratio.of)?.div_duration_f64(time(&ratio.to)?))
    }
}

/// A ratio's geometric mean and its highest value, if any row has it.
fn summary(ratio: &Ratio, rows: &[Row]) -> [Option<f64>; 2] {
    let values: Vec<_> = rows.iter().filter_map(|row| row.ratio(ratio)).collect();
    [geometric_mean(&values), values.into_iter().reduce(f64::max)]
}

fn time_table(runners: &BTreeSet<Runner>, rows: &[Row]) -> Table {
    let headings = runners.iter().map(|it| format!("{}, ms", it.name()));
    let mut table = Table::new(
        ["Program".to_owned()]
            .into_iter()
            .chain(headings)
            .chain(["M instr/s".to_owned()]),
    );
    for row in rows {
        let times = runners
            .iter()
            .map(|it| row.times.get(it).copied().map(milliseconds));
        // The rate is that of the first column.
        let rate = row.times.values().next().filter(|_| row.instructions > 0);
        let rate = rate.map(|&time| format!("{:.0}", millions_a_second(row.instructions, time)));
        let cells = times.chain([rate]).map(Option::unwrap_or_default);
        table.push([row.program.to_owned()].into_iter().chain(cells));
    }
    table
}

fn ratio_table(ratios: &[Ratio], rows: &[Row]) -> Table {
    let headings = ratios.iter().map(Ratio::name);
    let mut table = Table::new(["Program".to_owned()].into_iter().chain(headings));
    let mut push = |label: &str, value: &dyn Fn(&Ratio) -> Option<f64>| {
        let cell = |ratio| value(ratio).map_or_else(String::new, |it| format!("{it:.2}"));
        table.push(
            [label.to_owned()]
                .into_iter()
                .chain(ratios.iter().map(cell)),
        );
    };
    for row in rows {
        push(row.program, &|ratio| row.ratio(ratio));
    }
    if rows.len() > 1 {
        push("Geometric mean", &|ratio| summary(ratio, rows)[0]);
        push("Highest", &|ratio| summary(ratio, rows)[1]);
    }
    table
}

fn target_table(ratios: &[Ratio], rows: &[Row]) -> Table {
    let mut table = Table::new(["Figure", "Measured"].iter().chain(&Bound::HEADINGS));
    for ratio in ratios {
        let [mean, worst] = summary(ratio, rows);
        for (label, figure, bound) in [("mean", mean, ratio.mean), ("highest", worst, ratio.worst)]
        {
            if let (Some(figure), Some(bound)) = (figure, bound) {
                let label = format!("{}, {label}", ratio.name());
                table.push([label].into_iter().chain(bound.judge(figure)));
            }
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_leaves_out_rows_that_lack_a_runner() {
        let row = |times: &[(Runner, u64)]| Row {
            program: "",
            instructions: 0,
            times: times
                .iter()
                .map(|&(runner, time)| (runner, Duration::from_secs(time)))
                .collect(),
        };
        let (of, to) = (Runner::Vmgen, Runner::Qemu);
        let rows = [
            row(&[(of, 1), (to, 8)]),
            row(&[(of, 9)]),
            row(&[(of, 4), (to, 2)]),
        ];
        let ratio = Ratio {
            of,
            to,
            mean: None,
            worst: None,
        };
        assert_eq!(summary(&ratio, &rows), [Some(0.5), Some(2.0)]);
        assert_eq!(summary(&ratio, &rows[1..2]), [None, None]);
    }
}
