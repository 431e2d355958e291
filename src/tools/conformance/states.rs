//! Random values, states and input, weighted towards the boundaries.

use std::collections::BTreeMap;
use std::vec::Vec;

use vmgen_compiler::model::{FloatType, Storage, Type};

use super::errors::LONGEST_FILLED_STACK;
use super::instructions::Generator;
use crate::runtime::control::CodeMap;
use crate::runtime::value::Value;

/// The most items in a list that is a part of the state. Each level below has a third as many.
const LONGEST_LIST: usize = 12;

/// How many bytes are made random at each place in a memory that tests tend to reach.
const MEMORY_PATCH: usize = 12;
const LATEST_CYCLE: i128 = 64;

const FLOATS: [f64; 14] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    -2.75,
    2_147_483_648.0,
    -2_147_483_649.0,
    1.9e19,
    f64::MAX,
    f64::MIN_POSITIVE,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

const TEXTS: [&[u8]; 10] = [
    b"",
    b"0",
    b"-7",
    b" +12 ",
    b"4294967296",
    b"2.5e3",
    b"NaN",
    b"word",
    "\u{2003}λ\r".as_bytes(),
    b"\xFF",
];

impl Generator<'_> {
    pub fn integer(&mut self, min: i128, max: i128) -> i128 {
        let centre = match self.below(8) {
            0 => min,
            1 => max,
            2 => 1 << self.random.u32(..=max.max(1).ilog2()),
            3 | 4 => *self.pick(&self.suite.corpus.integers).unwrap_or(&0),
            5 => return self.random.i128(min..=max),
            _ => self.random.i128(0..6),
        };
        (centre + [-1, 0, 0, 1][self.below(4)]).clamp(min, max)
    }

    /// A few neighbouring integers. If one is a valid address or index, the others mostly are too,
    /// so several instructions in a row can succeed.
    pub fn random_palette(&mut self) -> Vec<i128> {
        let first = match self.pick(&self.suite.corpus.integers) {
            Some(known) if self.chance(50) => *known,
            _ => 0,
        };
        (first..first + 4).collect()
    }

    fn state_integer(&mut self, min: i128, max: i128) -> i128 {
        if self.palette.is_empty() {
            return self.integer(min, max);
        }
        let index = self.below(self.palette.len());
        self.palette[index].clamp(min, max)
    }

    pub fn float(&mut self) -> f64 {
        match self.below(4) {
            0 => *self.pick(&self.suite.corpus.floats).unwrap_or(&0.0),
            1 => f64::from(self.random.i16(..)) / 64.0,
            _ => FLOATS[self.below(FLOATS.len())],
        }
    }

    pub fn text(&mut self) -> Vec<u8> {
        match self.pick(&self.suite.corpus.texts) {
            Some(text) if self.chance(60) => text.clone(),
            _ => TEXTS[self.below(TEXTS.len())].into(),
        }
    }

    pub fn input(&mut self) -> Vec<u8> {
        let lines: Vec<_> = (0..self.below(5)).map(|_| self.text()).collect();
        lines.join(&b'\n')
    }

    /// Replaces each part of a state with this percentage of chance.
    pub fn vary_state(&mut self, state: &mut Value, percent: u8, code: &CodeMap) {
        let Value::Struct(parts) = state else { return };
        for (part, variable) in parts.iter_mut().zip(self.suite.machine.state.iter()) {
            match (&variable.storage, &mut *part) {
                _ if !self.chance(percent) => {}
                (Storage::Memory(addresses, _), Value::Bytes(memory)) => {
                    self.patch(memory, addresses.start as usize, code);
                }
                (Storage::Bounded(limit), _) => {
                    *part = self.value(&variable.ty, LONGEST_LIST, code);
                    let limit = (*limit).try_into().unwrap_or(usize::MAX);
                    match part {
                        Value::List(items) => items.truncate(limit),
                        Value::Bytes(items) => items.truncate(limit),
                        _ => {}
                    }
                }
                _ => *part = self.value(&variable.ty, LONGEST_LIST, code),
            }
        }
        self.tame(parts);
    }

    /// Keeps the clock early, where deadlines are near and it cannot wrap round. The processor is
    /// mostly awake and has no jump waiting, or its instructions would seldom run.
    fn tame(&mut self, parts: &mut [Value]) {
        let hardware = &self.suite.machine.hardware;
        if let Some(Value::Integer(cycles)) = hardware.clock.map(|id| &mut parts[id.index()]) {
            *cycles %= LATEST_CYCLE;
        }
        let usual = [
            (hardware.sleep, Value::Bool(false)),
            (hardware.delay_slot, Value::Integer(-1)),
        ];
        for (variable, value) in usual {
            if let Some(variable) = variable.filter(|_| self.chance(85)) {
                parts[variable.index()] = value;
            }
        }
    }

    /// Fills each stack that has a limit, or leaves room for a few items.
    pub fn fill_stacks(&mut self, state: &mut Value, code: &CodeMap) {
        let Value::Struct(parts) = state else { return };
        for (part, variable) in parts.iter_mut().zip(self.suite.machine.state.iter()) {
            let (Storage::Bounded(limit @ ..=LONGEST_FILLED_STACK), Some(item)) =
                (&variable.storage, variable.ty.item())
            else {
                continue;
            };
            let room = [0, self.below(4)][self.below(2)];
            let length = (*limit as usize).saturating_sub(room);
            match part {
                Value::List(items) => items.resize(length, self.value(item, 0, code)),
                Value::Bytes(items) => items.resize(length, self.random.u8(..)),
                _ => {}
            }
        }
    }

    /// Replaces a few of the numbers and flags in a state, and keeps its shape.
    pub fn perturb_state(&mut self, state: &mut Value, code: &CodeMap) {
        let Value::Struct(parts) = state else { return };
        for (part, variable) in parts.iter_mut().zip(self.suite.machine.state.iter()) {
            self.perturb(part, &variable.ty, code);
        }
        self.tame(parts);
    }

    fn perturb(&mut self, value: &mut Value, ty: &Type, code: &CodeMap) {
        match (&mut *value, ty) {
            (Value::List(items), Type::List(item) | Type::Array(item, _)) => {
                for each in items {
                    self.perturb(each, item, code);
                }
            }
            (Value::Map(entries), Type::Map(_, item)) => {
                for (_, each) in entries {
                    self.perturb(each, item, code);
                }
            }
            (Value::Struct(values), Type::Struct(id)) => {
                for (value, field) in values
                    .iter_mut()
                    .zip(&self.suite.machine.structs[*id].fields)
                {
                    self.perturb(value, &field.ty, code);
                }
            }
            (Value::Bytes(_), _) => {}
            _ if self.chance(25) => *value = self.value(ty, 0, code),
            _ => {}
        }
    }

    /// Changes a few places in a memory, but not the code that is being tested.
    fn patch(&mut self, memory: &mut [u8], first: usize, code: &CodeMap) {
        let (end, spared) = (memory.len(), code.first() as usize..code.end() as usize);
        let anywhere = first + self.below(end - first + 1);
        for start in [first, end.saturating_sub(MEMORY_PATCH).max(first), anywhere] {
            for (address, byte) in (start..).zip(&mut memory[start..]).take(MEMORY_PATCH) {
                if !(code.is_in_memory() && spared.contains(&address)) {
                    *byte = self.integer(0, 255) as u8;
                }
            }
        }
    }

    fn value(&mut self, ty: &Type, longest: usize, code: &CodeMap) -> Value {
        let (machine, inner) = (&self.suite.machine, longest / 3);
        match ty {
            Type::Unit | Type::Never => Value::Unit,
            Type::Bool => Value::Bool(self.random.bool()),
            Type::Integer(integer) => {
                Value::Integer(self.state_integer(integer.min(), integer.max()))
            }
            Type::Float(FloatType::Single) => Value::Single(self.float() as f32),
            Type::Float(FloatType::Double) => Value::Double(self.float()),
            Type::Address => Value::Integer(code.address_of(self.below(code.len() + 1)).into()),
            Type::Code => Value::Integer(0),
            Type::List(_) if ty.is_text() => Value::Bytes(self.text()),
            Type::List(item) => {
                let length = self.below(longest + 1);
                Value::List((0..length).map(|_| self.value(item, inner, code)).collect())
            }
            Type::Array(item, length) if **item == Type::U8 => {
                Value::Bytes((0..*length).map(|_| self.integer(0, 255) as u8).collect())
            }
            Type::Array(item, length) => Value::List(
                (0..*length)
                    .map(|_| self.value(item, inner, code))
                    .collect(),
            ),
            Type::Map(key, value) => self.map(key, value, longest, code),
            Type::Struct(id) => {
                let fields = machine.structs[*id].fields.iter();
                let fields = fields.map(|field| self.value(&field.ty, longest, code));
                Value::Struct(fields.collect())
            }
            Type::Host(id) => {
                let texts = self.suite.corpus.host_texts.get(id);
                let text = texts.and_then(|texts| self.pick(texts));
                let name = &machine.host_types[*id].name;
                let make = |text| self.suite.target.host_values()(name, text)?.ok();
                let value = make(text.map(|text| text.as_str())).or_else(|| make(None));
                value.unwrap_or(Value::Unit)
            }
        }
    }

    fn map(&mut self, key_type: &Type, value_type: &Type, longest: usize, code: &CodeMap) -> Value {
        let mut entries = BTreeMap::new();
        for _ in 0..self.below(longest + 1) {
            let key = match key_type {
                Type::Integer(_) if self.chance(70) => Value::Integer(self.random.i128(0..4)),
                _ => self.value(key_type, 0, code),
            };
            let rank = match &key {
                Value::Integer(key) => (*key, Vec::new()),
                Value::Bytes(key) => (0, key.clone()),
                _ => continue,
            };
            entries.insert(rank, (key, self.value(value_type, longest / 3, code)));
        }
        Value::Map(entries.into_values().collect())
    }
}
