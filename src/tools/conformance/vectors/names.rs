//! Matching the names in vectors to a machine's registers and views.

use std::string::String;
use std::vec::Vec;

use hashbrown::HashMap;
use vmgen_compiler::model::{BitSource, Machine, Register, Type, ViewPart};

use crate::lib::engines::store::Store;

/// A view, or a register as a view of all its bits.
#[derive(Clone)]
pub(super) struct Bits(Vec<ViewPart>);

pub(super) struct Names {
    declared: Vec<(String, Bits)>,
    /// For each name that a vector has had, the position in `declared` of its match.
    matches: HashMap<String, Option<usize>>,
    /// The names that match nothing, until they are reported.
    pub unmatched: Vec<String>,
}

impl Names {
    pub fn of(machine: &Machine) -> Self {
        let registers = machine.state.entries().filter_map(|(variable, declared)| {
            let width = match declared.ty {
                Type::Bool => 1,
                Type::Integer(integer) => integer.bits,
                Type::Address => 32,
                _ => return None,
            };
            let item = None;
            let whole = ViewPart {
                source: BitSource::Register(Register { variable, item }, 0),
                position: 0,
                width,
            };
            Some((declared.name.clone(), Bits([whole].into())))
        });
        let views = (machine.views.iter()).map(|it| (it.name.clone(), Bits(it.parts.clone())));
        Self {
            declared: registers.chain(views).collect(),
            matches: HashMap::new(),
            unmatched: Vec::new(),
        }
    }

    /// What a name stands for. Letter case only decides between two that differ in nothing else.
    pub fn find(&mut self, name: &str) -> Option<&Bits> {
        let position = *self.matches.entry_ref(name).or_insert_with(|| {
            let names = || self.declared.iter().map(|(name, _)| name);
            let exact = names().position(|it| it == name);
            let position = exact.or_else(|| names().position(|it| it.eq_ignore_ascii_case(name)));
            if position.is_none() {
                self.unmatched.push(name.into());
            }
            position
        });
        Some(&self.declared[position?].1)
    }
}

impl Bits {
    pub fn read(&self, store: &mut Store) -> u64 {
        let placed = |part: &ViewPart| {
            let bits = match part.source {
                BitSource::Constant(is_set) => u64::from(is_set).wrapping_neg(),
                BitSource::Register(register, lowest) => *store.register_mut(register) >> lowest,
            };
            (bits & part.mask()) << part.position
        };
        self.0.iter().map(placed).sum()
    }

    pub fn write(&self, value: u64, store: &mut Store) {
        for part in &self.0 {
            if let BitSource::Register(register, lowest) = part.source {
                let (word, bits) = (store.register_mut(register), value >> part.position);
                *word = *word & !(part.mask() << lowest) | (bits & part.mask()) << lowest;
            }
        }
    }

    /// A vector's number as these bits would hold it. One that is too large stays so.
    pub fn pattern_of(&self, value: i128) -> i128 {
        let modulus = 1 << self.0.iter().map(|part| part.width).sum::<u8>();
        match (-modulus / 2..0).contains(&value) {
            true => value + modulus,
            false => value,
        }
    }
}
