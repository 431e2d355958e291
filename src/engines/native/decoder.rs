//! From an address to an instruction that can be compiled.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::vec;
use std::vec::Vec;

use vmgen_native::{AddressTable, FastPath, Instruction, Layout, Node, Region, Stores};

use super::baseline::Baseline;
use crate::runtime::control::{Bank, Code, Control};

/// Keeps what is worked out once for each form and each program.
#[derive(Default)]
pub(super) struct Decoder {
    layout: Option<Layout>,
    /// By the number of a form, its fast path if that can be compiled.
    fast_paths: BTreeMap<usize, Option<Arc<FastPath>>>,
    addresses: BTreeMap<Code, AddressTable>,
}

impl Decoder {
    /// The instruction at an address of the running program, unless the interpreter must run it.
    pub fn decode(
        &mut self,
        address: u32,
        baseline: &mut impl Baseline,
        control: &mut Control,
    ) -> Option<Node> {
        if !control.has_instruction_at(address) {
            return None;
        }
        let (fetched, next) = control.visit(control.code(), |control| {
            control.here = address;
            Some((baseline.fetch(control)?, control.next))
        })?;
        let layout = self.layout.get_or_insert_with(|| baseline.layout());
        let fast_path = self.fast_paths.entry(fetched.form).or_insert_with(|| {
            let fast_path = baseline.fast_path(&fetched);
            fast_path.filter(|it| layout.supports(it)).map(Arc::new)
        });
        let length = if control.code_map().is_in_memory() {
            next - address
        } else {
            0
        };
        let bytes = &control.fetch(address, baseline)[..length as usize];
        Some(Node {
            address,
            instruction: Instruction::new(fast_path.clone()?, fetched.arguments, next)?,
            bytes: bytes.into(),
            count: 0,
            successors: Vec::new(),
            arrivals: 0,
            is_cautious: false,
        })
    }

    /// The region of these instructions of a program or a bank.
    pub fn region(&mut self, bank: Bank, nodes: Vec<Node>, control: &Control) -> Region {
        let code = control.code_of(bank);
        let map = control.code_map_of(code);
        let table = || {
            let mut flags = vec![0; (map.end() - map.first()) as usize + 1];
            for index in 0..=map.len() {
                flags[(map.address_of(index) - map.first()) as usize] = 1;
            }
            AddressTable {
                first: map.first(),
                flags: flags.into(),
            }
        };
        let addresses =
            (!map.is_in_memory()).then(|| self.addresses.entry(code).or_insert_with(table).clone());
        Region {
            bank: bank.0,
            program: code.0,
            code_end: map.end(),
            addresses,
            stores: Stores::Anywhere,
            pauses_anywhere: false,
            nodes,
        }
    }
}
