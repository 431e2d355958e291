//! The bytes that an encoding can have.

use std::ops::ControlFlow;

use super::ones;
use crate::model::tables::{Appended, ByteOrder, Domain, IntegerDomain, Mode, Pattern, Row};

/// What is known of an encoding's bytes, up to its first text. Bit `n` is in byte `n / 8`.
pub(super) struct Shape {
    /// Each byte's constant bits, as a mask and their value.
    fixed: Vec<(u8, u8)>,
    variables: Vec<Placed>,
}

/// An integer variable, with the position of each of its stored bits, lowest first.
struct Placed {
    positions: Vec<usize>,
    domain: IntegerDomain,
}

/// The position of a bit of the number that has these bytes.
fn position(order: ByteOrder, start: usize, bytes: u8, bit: u8) -> usize {
    let byte = match order {
        ByteOrder::Little => bit / 8,
        ByteOrder::Big => bytes - 1 - bit / 8,
    };
    (start + usize::from(byte)) * 8 + usize::from(bit % 8)
}

impl Shape {
    /// The shape of a row with these modes of its first operands, or of the modes alone.
    pub fn new(order: ByteOrder, row: Option<&Row>, modes: &[&Mode]) -> Self {
        let word_bytes = row.map_or(8, |row| row.word_bytes);
        let mut shape = Shape {
            fixed: vec![(0, 0); word_bytes.into()],
            variables: Vec::new(),
        };
        let in_word = |bit: u8| position(order, 0, word_bytes, bit);
        let in_field = |bit: u8| {
            let stored = row.map_or(1 << bit, |row| row.stored_bits(order, 1 << bit));
            in_word(stored.trailing_zeros() as u8)
        };
        shape.fix(
            row.map_or_else(Pattern::default, |row| row.pattern),
            in_word,
        );
        for mode in modes {
            shape.fix(mode.pattern, in_field);
            for (index, variable) in mode.variables.iter().enumerate() {
                let segments = mode.segments.iter().filter(|each| each.variable == index);
                let bits = segments.flat_map(|each| each.word_bit..each.word_bit + each.width);
                shape.place(variable.domain, bits.map(in_field));
            }
        }
        let mut has_text = false;
        for (operand, mode) in modes.iter().enumerate() {
            match row.and_then(|row| row.inner_offset(operand)) {
                Some(offset) => _ = shape.append(order, mode, offset),
                None if has_text => {}
                None => has_text = shape.append(order, mode, shape.length()).is_break(),
            }
        }
        shape
    }

    /// Adds the fields that a mode appends at an offset. It stops at a text.
    fn append(&mut self, order: ByteOrder, mode: &Mode, mut start: usize) -> ControlFlow<()> {
        for appended in mode.appended.iter() {
            let (Appended::Constant { bytes, .. } | Appended::Number { bytes, .. }) = *appended
            else {
                return ControlFlow::Break(());
            };
            let end = start + usize::from(bytes);
            self.fixed.resize(self.length().max(end), (0, 0));
            let position = |bit| position(order, start, bytes, bit);
            if let Appended::Constant { value, .. } = *appended {
                let mask = ones(bytes * 8);
                self.fix(Pattern { mask, bits: value }, position);
            } else if let Appended::Number { variable, .. } = *appended {
                self.place(
                    mode.variables[variable].domain,
                    (0..bytes * 8).map(position),
                );
            }
            start = end;
        }
        ControlFlow::Continue(())
    }

    pub fn length(&self) -> usize {
        self.fixed.len()
    }

    fn fix(&mut self, pattern: Pattern, position: impl Fn(u8) -> usize) {
        for bit in (0..64).filter(|bit| pattern.mask >> bit & 1 == 1) {
            self.set(position(bit), pattern.bits >> bit & 1 == 1);
        }
    }

    /// Makes a bit constant. One that is set stays set.
    fn set(&mut self, position: usize, value: bool) {
        let (mask, bits) = &mut self.fixed[position / 8];
        *mask |= 1 << (position % 8);
        *bits |= u8::from(value) << (position % 8);
    }

    fn place(&mut self, domain: Domain, positions: impl Iterator<Item = usize>) {
        let positions: Vec<usize> = positions.collect();
        if let (Domain::Integer(domain), false) = (domain, positions.is_empty()) {
            self.variables.push(Placed { positions, domain });
        }
    }

    fn bit(&self, position: usize) -> Option<bool> {
        let (mask, bits) = self.fixed.get(position / 8)?;
        (mask >> (position % 8) & 1 == 1).then_some(bits >> (position % 8) & 1 == 1)
    }

    /// The lowest and the highest value that this shape's constant bits leave to a variable.
    fn bounds(&self, variable: &Placed) -> (i128, i128) {
        let domain = variable.domain;
        let (mut lowest, mut highest) = (0, 0);
        for (&position, bit) in variable.positions.iter().zip(domain.zero_bits..) {
            let is_sign = domain.signed && bit + 1 == domain.bits;
            let weight: i128 = if is_sign { -1 << bit } else { 1 << bit };
            let (least, most) = match self.bit(position) {
                Some(true) => (weight, weight),
                Some(false) => (0, 0),
                None => (weight.min(0), weight.max(0)),
            };
            lowest += least;
            highest += most;
        }
        (lowest, highest)
    }

    /// Whether no value of a variable agrees with this shape.
    fn rules_out(&self, variable: &Placed) -> bool {
        let domain = variable.domain;
        let (mut lowest, mut highest) = self.bounds(variable);
        let is_twin = |other: &&Placed| {
            other.positions == variable.positions
                && (other.domain.signed, other.domain.bits) == (domain.signed, domain.bits)
        };
        if let Some(twin) = self.variables.iter().find(is_twin) {
            (lowest, highest) = (twin.domain.min, twin.domain.max);
        }
        highest < domain.min || lowest > domain.max
    }

    pub fn overlaps(&self, other: &Shape) -> bool {
        let mut bytes = self.fixed.iter().zip(&other.fixed);
        bytes.all(|(ours, theirs)| (ours.1 ^ theirs.1) & ours.0 & theirs.0 == 0)
            && !self.variables.iter().any(|each| other.rules_out(each))
            && !other.variables.iter().any(|each| self.rules_out(each))
    }

    /// Whether all bytes of the other shape are sure to have this one too.
    pub fn covers(&self, other: &Shape) -> bool {
        let is_fixed_there = |(ours, theirs): (&(u8, u8), &(u8, u8))| {
            ours.0 & !theirs.0 == 0 && ours.1 == theirs.1 & ours.0
        };
        let takes_all = |variable: &Placed| {
            let (lowest, highest) = other.bounds(variable);
            variable.domain.min <= lowest && highest <= variable.domain.max
        };
        self.fixed.iter().zip(&other.fixed).all(is_fixed_there)
            && self.variables.iter().all(takes_all)
    }

    /// Bytes that fit both of two shapes that overlap, if a search without backtracking finds any.
    pub fn example(&self, other: &Shape) -> Option<Vec<u8>> {
        const LONGEST_EXAMPLE: usize = 64;
        let length = self.fixed.len().max(other.fixed.len());
        if length > LONGEST_EXAMPLE {
            return None;
        }
        let merged = |at: usize| {
            let [ours, theirs] = [self, other].map(|it| *it.fixed.get(at).unwrap_or(&(0, 0)));
            (ours.0 | theirs.0, ours.1 | theirs.1)
        };
        let mut example = Shape {
            fixed: (0..length).map(merged).collect(),
            variables: Vec::new(),
        };
        let variables = || self.variables.iter().chain(&other.variables);
        let fits = |example: &Shape| !variables().any(|each| example.rules_out(each));
        for &position in variables().flat_map(|each| each.positions.iter().rev()) {
            if example.bit(position).is_none() {
                example.set(position, false);
                if !fits(&example) {
                    example.set(position, true);
                }
            }
        }
        fits(&example).then(|| example.fixed.iter().map(|(_, bits)| *bits).collect())
    }
}
