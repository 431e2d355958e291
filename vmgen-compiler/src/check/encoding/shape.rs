//! The bytes that an encoding can have.

use super::ones;
use crate::model::tables::{Appended, ByteOrder, Domain, IntegerDomain, Mode, Pattern};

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

impl Shape {
    pub fn new(order: ByteOrder, word_bytes: u8, opcode: Pattern, modes: &[&Mode]) -> Self {
        let position = |start: usize, bytes: u8, bit: u8| {
            let byte = match order {
                ByteOrder::Little => bit / 8,
                ByteOrder::Big => bytes - 1 - bit / 8,
            };
            (start + usize::from(byte)) * 8 + usize::from(bit % 8)
        };
        let mut shape = Shape {
            fixed: vec![(0, 0); word_bytes.into()],
            variables: Vec::new(),
        };
        for pattern in modes.iter().map(|mode| mode.pattern).chain([opcode]) {
            shape.fix(pattern, |bit| position(0, word_bytes, bit));
        }
        for mode in modes {
            for (index, variable) in mode.variables.iter().enumerate() {
                let segments = mode.segments.iter().filter(|each| each.variable == index);
                let bits = segments.flat_map(|each| each.word_bit..each.word_bit + each.width);
                shape.place(
                    variable.domain,
                    bits.map(|bit| position(0, word_bytes, bit)),
                );
            }
        }
        for (mode, appended) in modes
            .iter()
            .flat_map(|m| m.appended.iter().map(move |a| (m, a)))
        {
            let start = shape.fixed.len();
            match *appended {
                Appended::Constant { bytes, value } => {
                    shape.fixed.resize(start + usize::from(bytes), (0, 0));
                    let mask = ones(bytes * 8);
                    shape.fix(Pattern { mask, bits: value }, |bit| {
                        position(start, bytes, bit)
                    });
                }
                Appended::Number { bytes, variable } => {
                    shape.fixed.resize(start + usize::from(bytes), (0, 0));
                    let positions = (0..bytes * 8).map(|bit| position(start, bytes, bit));
                    shape.place(mode.variables[variable].domain, positions);
                }
                Appended::Text { .. } => break,
            }
        }
        shape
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
