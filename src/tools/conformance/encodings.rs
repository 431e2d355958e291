//! Every form, at its operands' extremes, through bytes and through text.

use std::format;
use std::slice;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::model::tables::{Domain, IntegerDomain, Notation};
use vmgen_compiler::model::{Id, Row};

use super::Verdict;
use super::suite::Suite;
use super::variables::{Variable, nearest, variables_of};
use crate::assembly::{Atom, Fields};
use crate::{Image, Program, Source};

/// How a listing writes an instruction that the machine's own syntax cannot.
const RAW_INSTRUCTION: &str = ".insn";

impl Suite {
    pub(super) fn check_encodings(&self, row: Id<Row>) -> Verdict {
        self.machine.forms(row).into_iter().try_for_each(|modes| {
            let mut cases = self.cases_of(row.index(), &modes);
            cases.retain(|case| self.target.toolchain().winner_over(case).is_none());
            if cases.is_empty() {
                return Ok(());
            }
            cases.iter().try_for_each(|case| self.check_bytes(case))?;
            self.check_text(&cases)
        })
    }

    /// Instructions of one form that give each variable each of its notable values. One set of
    /// them is staggered, so that swapped fields show.
    fn cases_of(&self, row: usize, modes: &[usize]) -> Vec<Fields> {
        let variables = variables_of(&self.machine, row, modes);
        let values: Vec<_> = variables.iter().map(|it| self.notable_values(it)).collect();
        let most = values.iter().map(Vec::len).max().unwrap_or(1);
        let case = |(start, stagger): (usize, usize)| {
            let atoms = values.iter().enumerate();
            let atoms = atoms.map(|(at, values)| &values[(start + at * stagger) % values.len()]);
            Fields {
                row,
                modes: modes.into(),
                atoms: atoms.cloned().collect(),
            }
        };
        let mut cases: Vec<Fields> = Vec::new();
        for case in (0..most).flat_map(|start| [(start, 0), (start, 1)].map(case)) {
            if !cases.contains(&case) {
                cases.push(case);
            }
        }
        cases
    }

    /// An ordinary value, and then the extremes.
    fn notable_values(&self, variable: &Variable<'_>) -> Vec<Atom> {
        match variable.table.domain {
            Domain::Integer(domain) => self.notable_integers(variable, domain),
            Domain::Float32 => [1.5, f32::MIN, f32::MAX, f32::from_bits(1), -0.0]
                .map(|value| Atom::Number(value.to_bits().into()))
                .into(),
            Domain::Float64 => [1.5, f64::MIN, f64::MAX, f64::from_bits(1), -0.0]
                .map(|value| Atom::Number(value.to_bits().into()))
                .into(),
            Domain::Text | Domain::Definition => {
                let seen = self.corpus.atoms.get(&variable.key).map(|seen| &seen[0]);
                let texts = ["a", "", "\"\\ ;#,\n\tλ", &"x".repeat(255)];
                let texts = texts.map(|text| Atom::Text(text.into()));
                seen.cloned().into_iter().chain(texts).collect()
            }
        }
    }

    fn notable_integers(&self, variable: &Variable<'_>, domain: IntegerDomain) -> Vec<Atom> {
        let tables = &self.machine.tables;
        let first = tables.layout.first_address;
        let mut values = vec![domain.min, domain.max, -1];
        if let Notation::Pool(pool) = variable.table.notation {
            values.insert(0, tables.pools[pool].first_index.into());
        } else if let Some(token) = variable.token(tables) {
            let keywords = || token.keywords.iter().map(|keyword| keyword.value);
            values.splice(..0, keywords().min().into_iter().chain(keywords().max()));
        }
        let values = values.into_iter().map(|value| nearest(value, domain));
        let to_itself = variable.naming(first, first, tables);
        to_itself
            .into_iter()
            .chain(values.map(Atom::Number))
            .collect()
    }

    fn check_bytes(&self, fields: &Fields) -> Verdict {
        let toolchain = self.target.toolchain();
        let bytes = self.encode(slice::from_ref(fields));
        let text = || toolchain.format(fields);
        let bytes = bytes.map_err(|failure| format!("`{}` does not encode: {failure}", text()))?;
        let generated = self.target.generated_definition();
        let generated = generated.map(|definition| ("generated", (definition.decode)(&bytes)));
        for (decoder, decoded) in [("table", toolchain.decode(&bytes))]
            .into_iter()
            .chain(generated)
        {
            let found = match decoded {
                Ok((decoded, length)) if decoded == *fields && length == bytes.len() => continue,
                Ok((decoded, length)) => {
                    format!("`{}`, of {length} bytes", toolchain.format(&decoded))
                }
                Err(error) => format!("an error: {error}"),
            };
            return Err(format!(
                "`{}` encodes as {bytes:02x?}, from which the {decoder} decoder gives {found}",
                text()
            ));
        }
        Ok(())
    }

    fn check_text(&self, cases: &[Fields]) -> Verdict {
        let toolchain = self.target.toolchain();
        let mut image = self.corpus.frame.clone();
        image.entry = 0;
        let definition = self
            .label_definition
            .get_or_init(|| self.find_label_definition());
        image.code = self.encode(definition.as_slice())?;
        image.code.extend(self.encode(cases)?);
        let program = Program::from(image);
        let listing = toolchain.disassemble(&program);
        let listing = listing.map_err(|refusal| format!("it does not disassemble: {refusal}"))?;
        if self.assemble(&listing)? != *program.image() {
            return Err(format!("this listing assembles to other bytes:\n{listing}"));
        }

        // Raw bytes always survive, so they must not stand in for what the syntax should say.
        let is_raw = |line: &&str| line.trim_start().starts_with(RAW_INSTRUCTION);
        let raw_count = listing.lines().filter(is_raw).count();
        if raw_count >= cases.len() {
            return Err(format!("no line of assembly gives this form:\n{listing}"));
        }
        if raw_count > 0 {
            for case in cases.iter().filter(|case| self.has_only_numbers(case)) {
                self.assemble(&toolchain.format(case))?;
            }
        }
        Ok(())
    }

    fn assemble(&self, text: &str) -> Verdict<Image> {
        match self
            .target
            .toolchain()
            .assemble(&[Source::new("listing", text)])
        {
            Ok(program) => Ok(program.image().clone()),
            Err(error) => Err(format!("its listing does not assemble:\n{error}")),
        }
    }

    /// Whether an instruction can be written without a program round it.
    fn has_only_numbers(&self, fields: &Fields) -> bool {
        let variables = variables_of(&self.machine, fields.row, &fields.modes);
        variables.iter().all(|variable| {
            let token = variable.token(&self.machine.tables);
            token.is_some_and(|token| !token.spellings.is_empty())
                && !variable.table.names_code
                && variable.table.domain != Domain::Text
        })
    }

    /// An instruction that defines a label, where some machines' jumps must go to have a name.
    fn find_label_definition(&self) -> Option<Fields> {
        self.machine.rows.entries().find_map(|(id, row)| {
            let modes = row
                .operands
                .iter()
                .map(|(_, kind)| &self.machine.mode_tables(*kind)[0]);
            let mut variables = modes.flat_map(|mode| mode.variables.iter());
            let defines = variables.any(|variable| variable.domain == Domain::Definition);
            defines.then(|| {
                self.cases_of(id.index(), &vec![0; row.operands.len()])
                    .remove(0)
            })
        })
    }
}
