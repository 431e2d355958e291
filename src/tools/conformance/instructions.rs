//! Random instructions, and programs made of them.

use std::ops::Range;
use std::string::{String, ToString};
use std::vec::Vec;

use fastrand::Rng;
use vmgen_compiler::model::tables::{Addressing, Domain, IntegerDomain, Notation};
use vmgen_compiler::model::{Id, Row};

use super::Verdict;
use super::suite::Suite;
use super::variables::{Variable, nearest, variables_of};
use crate::assembly::{Atom, Fields};
use crate::{Image, Program};

/// The values of an ordinary operand: few, so that instructions share registers.
const ORDINARY: Range<i128> = 0..4;
/// The same where most operands should meet. Zero is often special, or is an implied operand.
const CLOSE: [Range<i128>; 6] = [0..1, 0..2, 1..2, 1..3, 1..3, 1..3];

/// How often values are drawn again, when they give the encoding of an overriding row.
const REDRAWS: usize = 8;

/// Makes the random parts of one test.
pub(super) struct Generator<'a> {
    pub suite: &'a Suite,
    pub random: Rng,
    /// The percentage of operands that take any value, and not an ordinary one.
    wildness: u8,
    ordinary: Range<i128>,
    /// The only integers in the state, unless it is empty.
    pub palette: Vec<i128>,
    /// The few texts that the current program's operands share.
    texts: Vec<String>,
}

impl<'a> Generator<'a> {
    pub fn new(suite: &'a Suite, seed: u64) -> Self {
        let mut generator = Self {
            suite,
            random: Rng::with_seed(seed),
            wildness: 0,
            ordinary: ORDINARY,
            palette: Vec::new(),
            texts: Vec::new(),
        };
        generator.begin_program();
        generator
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    pub fn pick<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        (!items.is_empty()).then(|| &items[self.below(items.len())])
    }

    /// A number below the limit, which is the same on hosts of any word size.
    pub fn below(&mut self, limit: usize) -> usize {
        self.random.u64(..limit as u64) as usize
    }

    /// Begins a program whose instructions mostly work on each other's results.
    pub fn begin_joined_program(&mut self) {
        self.begin_program();
        if self.chance(80) {
            self.wildness = 0;
            self.ordinary = CLOSE[self.below(CLOSE.len())].clone();
        }
        if self.chance(60) {
            self.palette = self.random_palette();
        }
    }

    pub fn begin_program(&mut self) {
        self.ordinary = ORDINARY;
        self.palette.clear();
        self.wildness = [0, 5, 25, 70][self.below(4)];
        let texts = [self.text(), self.text()].map(|it| String::from_utf8_lossy(&it).into());
        self.texts = texts.into();
        let prelude = self.suite.corpus.prelude.instructions.iter();
        for atom in prelude.flat_map(|fields| &fields.atoms) {
            if let Atom::Text(text) = atom {
                self.texts.push(text.clone());
            }
        }
    }

    pub fn instruction(&mut self, row: Id<Row>) -> Fields {
        let machine = &self.suite.machine;
        let operands = machine.rows[row].operands.iter();
        let modes = operands.map(|(_, kind)| self.below(machine.operands[*kind].modes.len()));
        let modes = modes.collect();
        self.form(row, modes)
    }

    /// An instruction of a form, or of the row that overrides it for all the values tried.
    pub fn form(&mut self, row: Id<Row>, modes: Vec<usize>) -> Fields {
        let variables = variables_of(&self.suite.machine, row.index(), &modes);
        let mut tries = 0;
        loop {
            let fields = Fields {
                row: row.index(),
                atoms: variables.iter().map(|each| self.atom(each)).collect(),
                modes: modes.clone(),
            };
            match self.suite.target.toolchain().winner_over(&fields) {
                None => return fields,
                Some(winner) if tries == REDRAWS => return self.instruction(Id::new(winner)),
                Some(_) => tries += 1,
            }
        }
    }

    fn atom(&mut self, variable: &Variable<'_>) -> Atom {
        let seen = self.suite.corpus.atoms.get(&variable.key);
        if let Some(atom) = seen.and_then(|seen| self.pick(seen))
            && self.ordinary == ORDINARY
            && self.chance(25)
        {
            return atom.clone();
        }
        match variable.table.domain {
            Domain::Integer(domain) => Atom::Number(nearest(self.number(variable, domain), domain)),
            Domain::Float32 => Atom::Number((self.float() as f32).to_bits().into()),
            Domain::Float64 => Atom::Number(self.float().to_bits().into()),
            Domain::Text | Domain::Definition => {
                let index = self.below(self.texts.len());
                Atom::Text(self.texts[index].clone())
            }
        }
    }

    fn number(&mut self, variable: &Variable<'_>, domain: IntegerDomain) -> i128 {
        let tables = &self.suite.machine.tables;
        if self.chance(self.wildness) {
            return self.integer(domain.min, domain.max);
        }
        if let Notation::Pool(pool) = variable.table.notation {
            let count = self.suite.corpus.frame.pools[pool].len();
            let count = [count, count.min(self.ordinary.end as usize)][self.below(2)];
            return i128::from(tables.pools[pool].first_index) + self.below(count) as i128;
        }
        let keywords = variable.token(tables).map(|token| &*token.keywords);
        match self.pick(keywords.unwrap_or_default()) {
            Some(keyword) if self.ordinary == ORDINARY && self.chance(50) => keyword.value,
            _ => self.random.i128(self.ordinary.clone()) << domain.zero_bits,
        }
    }

    /// The prelude and these instructions, with their jumps aimed within the program. Those
    /// that the machine's memory has no room for are left out.
    pub fn program(&mut self, mut instructions: Vec<Fields>) -> Verdict<Program> {
        let (suite, machine) = (self.suite, &self.suite.machine);
        let mut addresses = suite.addresses(&instructions)?;
        let layout = &machine.tables.layout;
        if let Some(room) = layout.room_for_code(!suite.corpus.frame.data.is_empty()) {
            addresses.retain(|address| u64::from(address - layout.first_address) <= room);
            instructions.truncate(addresses.len().saturating_sub(1));
        }
        for (fields, &here) in instructions.iter_mut().zip(&addresses) {
            let variables = variables_of(machine, fields.row, &fields.modes);
            let mut aimed = fields.clone();
            let atoms = variables.iter().zip(&mut aimed.atoms);
            for (variable, atom) in atoms.filter(|(variable, _)| variable.table.names_code) {
                let naming = |target: &u32| variable.naming(*target, here, &machine.tables);
                let targets: Vec<Atom> = addresses.iter().filter_map(naming).collect();
                if let Some(target) = self.pick(&targets)
                    && (variable.is_checked_at_load || !self.chance(self.wildness))
                {
                    *atom = target.clone();
                }
            }
            if suite.target.toolchain().winner_over(&aimed).is_none() {
                *fields = aimed;
            }
        }
        suite.program_of(&instructions, &suite.corpus.frame)
    }
}

impl Suite {
    pub(super) fn encode(&self, instructions: &[Fields]) -> Verdict<Vec<u8>> {
        let mut code = Vec::new();
        for fields in instructions {
            let encoded = self.target.toolchain().encode(fields, &mut code);
            encoded.map_err(|error| error.to_string())?;
        }
        Ok(code)
    }

    /// The prelude and these instructions, with all else from `frame`.
    pub(super) fn program_of(&self, instructions: &[Fields], frame: &Image) -> Verdict<Program> {
        let mut image = frame.clone();
        image.code = self.encode(&self.corpus.prelude.instructions)?;
        image.code.extend(self.encode(instructions)?);
        Ok(image.into())
    }

    /// The addresses that instructions have after the prelude, and that of their end.
    pub(super) fn addresses(&self, instructions: &[Fields]) -> Verdict<Vec<u32>> {
        let layout = self.machine.tables.layout;
        let prelude = &self.corpus.prelude.instructions;
        let mut addresses = std::vec![layout.first_address];
        for fields in prelude.iter().chain(instructions) {
            let extent = match layout.addressing {
                Addressing::Instructions => 1,
                Addressing::Bytes => self.encode(std::slice::from_ref(fields))?.len() as u32,
            };
            addresses.push(addresses[addresses.len() - 1].saturating_add(extent));
        }
        Ok(addresses.split_off(prelude.len()))
    }
}
