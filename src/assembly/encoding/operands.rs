//! Operands with their modes and values: checks their ranges, measures them and writes their bytes.

use alloc::vec::Vec;

use vmgen_tables::{Appended, ByteOrder, Domain, Mode, Row, Tables, Text, Variable};

use super::fields::{Atom, Fields};
use super::misfit::{Allowed, Misfit};

/// The operands of an instruction, an alias or a data directive, with their values.
#[derive(Clone, Copy)]
pub struct BoundOperands<'t, 'a> {
    pub tables: &'t Tables,
    /// Indices into the tables' operands.
    pub kinds: &'a [usize],
    /// What the statement calls them. A data directive has only the names of their kinds.
    pub names: &'t [Text],
    pub modes: &'a [usize],
    pub atoms: &'a [Atom],
}

/// One operand's mode and values.
#[derive(Clone, Copy)]
pub struct BoundOperand<'t, 'a> {
    kind: &'t vmgen_tables::Operand,
    pub mode: &'t Mode,
    /// The atoms from this operand's first on.
    atoms: &'a [Atom],
}

impl<'t: 'a, 'a> BoundOperands<'t, 'a> {
    pub fn of(tables: &'t Tables, fields: &'a Fields) -> Option<(&'t Row, Self)> {
        let row = tables.rows.get(fields.row)?;
        let operands = Self {
            tables,
            kinds: &row.operands,
            names: &row.operand_names,
            modes: &fields.modes,
            atoms: &fields.atoms,
        };
        Some((row, operands))
    }

    /// Each operand, up to the first whose mode does not exist.
    pub fn iter(self) -> impl Iterator<Item = BoundOperand<'t, 'a>> {
        let mut rest = self.atoms;
        let pairs = self.kinds.iter().zip(self.modes);
        pairs.map_while(move |(&kind, &mode)| {
            let kind = &self.tables.operands[kind];
            let mode = kind.modes.get(mode)?;
            let atoms = rest;
            rest = rest.get(count_atoms(&mode.variables)..).unwrap_or_default();
            Some(BoundOperand { kind, mode, atoms })
        })
    }

    /// Whether every operand has a mode, and every variable a value of its type.
    pub fn are_well_formed(self) -> bool {
        let variables = self.iter().flat_map(|it| it.mode.variables.iter());
        let mut atoms = self.atoms.iter();
        self.iter().count() == self.kinds.len()
            && variables.map(|it| it.domain).all(|domain| match domain {
                Domain::Definition => true,
                Domain::Text => matches!(atoms.next(), Some(Atom::Text(_))),
                _ => matches!(atoms.next(), Some(Atom::Number(_))),
            })
    }

    /// Checks that every value fits.
    pub fn check(self) -> Result<(), Misfit<'t>> {
        let mut atom = 0;
        for (slot, operand) in self.iter().enumerate() {
            for (index, variable) in operand.mode.variables.iter().enumerate() {
                let Some((value, allowed)) = operand.measure(index) else {
                    continue;
                };
                if value < allowed.min || value > allowed.max || value & (allowed.step - 1) != 0 {
                    return Err(Misfit {
                        atom,
                        name: self.names.get(slot).unwrap_or(&operand.kind.name),
                        operand: operand.kind,
                        mode: operand.mode,
                        variable,
                        value,
                        allowed,
                    });
                }
                atom += 1;
            }
        }
        Ok(())
    }

    /// The length of the row's word, if there is a row, and of the appended fields.
    pub fn length(self, row: Option<&Row>) -> usize {
        let mut length = row.map_or(0, |row| usize::from(row.word_bytes));
        for (position, operand) in self.iter().enumerate() {
            if row.is_some_and(|row| row.inner_offset(position).is_some()) {
                continue;
            }
            for appended in operand.mode.appended.iter() {
                length += match *appended {
                    Appended::Constant { bytes, .. } | Appended::Number { bytes, .. } => {
                        usize::from(bytes)
                    }
                    Appended::Text {
                        length_bytes,
                        variable,
                    } => usize::from(length_bytes) + operand.text(variable).len(),
                };
            }
        }
        length
    }

    /// Appends the row's word, if there is a row, and the fields. The values must be checked.
    pub fn write(self, row: Option<&Row>, output: &mut Vec<u8>) {
        let order = self.tables.layout.byte_order;
        let start = output.len();
        if let Some(row) = row {
            let fields = self.iter().map(BoundOperand::word_bits);
            let fields = row.stored_bits(order, fields.fold(0, |word, bits| word | bits));
            push_number(output, row.pattern.bits | fields, row.word_bytes, order);
        }
        for (position, operand) in self.iter().enumerate() {
            let end = output.len();
            operand.append(order, output);
            if let Some(offset) = row.and_then(|row| row.inner_offset(position)) {
                output.copy_within(end.., start + offset);
                output.truncate(end);
            }
        }
    }
}

impl<'a> BoundOperand<'_, 'a> {
    fn append(self, order: ByteOrder, output: &mut Vec<u8>) {
        for appended in self.mode.appended.iter() {
            match *appended {
                Appended::Constant { bytes, value } => push_number(output, value, bytes, order),
                Appended::Number { bytes, variable } => {
                    push_number(output, self.bits(variable), bytes, order);
                }
                Appended::Text {
                    length_bytes,
                    variable,
                } => {
                    let text = self.text(variable);
                    push_number(output, text.len() as u64, length_bytes, order);
                    output.extend_from_slice(text);
                }
            }
        }
    }

    /// The value of the variable with this index, unless it defines a label.
    #[inline]
    pub fn atom(self, variable: usize) -> Option<&'a Atom> {
        let (last, earlier) = self.mode.variables.get(..=variable)?.split_last()?;
        let atom = self.atoms.get(count_atoms(earlier))?;
        (last.domain != Domain::Definition).then_some(atom)
    }

    /// A number in two's complement.
    fn bits(self, variable: usize) -> u64 {
        match self.atom(variable) {
            Some(&Atom::Number(value)) => value as u64,
            _ => 0,
        }
    }

    fn text(self, variable: usize) -> &'a [u8] {
        match self.atom(variable) {
            Some(Atom::Text(text)) => text.as_bytes(),
            Some(Atom::Bytes(bytes)) => bytes,
            _ => &[],
        }
    }

    fn word_bits(self) -> u64 {
        let mut word = self.mode.pattern.bits;
        for segment in self.mode.segments.iter() {
            let bits = self.bits(segment.variable);
            let run = bits.unbounded_shr(segment.variable_bit.into()) & low_bits(segment.width);
            word |= run.unbounded_shl(segment.word_bit.into());
        }
        word
    }

    /// A variable's number or the length of its text, and what that may be.
    #[inline]
    fn measure(self, variable: usize) -> Option<(i128, Allowed)> {
        let value = match self.atom(variable)? {
            Atom::Number(value) => *value,
            Atom::Text(_) | Atom::Bytes(_) => self.text(variable).len() as i128,
        };
        let (min, max, zero_bits) = match self.mode.variables[variable].domain {
            Domain::Integer(it) => (it.min, it.max, it.zero_bits),
            Domain::Float32 => (0, u32::MAX.into(), 0),
            Domain::Float64 => (0, u64::MAX.into(), 0),
            Domain::Text | Domain::Definition => (0, self.longest_text(variable).into(), 0),
        };
        let step = i128::from(low_bits(zero_bits)) + 1;
        Some((value, Allowed { step, min, max }))
    }

    fn longest_text(self, index: usize) -> u64 {
        let limit = |appended: &Appended| match *appended {
            Appended::Text {
                length_bytes: bytes @ 1..8,
                variable,
            } if variable == index => Some(low_bits(bytes * 8)),
            _ => None,
        };
        let mut limits = self.mode.appended.iter().filter_map(limit);
        limits.next().unwrap_or(u64::MAX)
    }
}

#[inline]
pub(super) fn count_atoms(variables: &[Variable]) -> usize {
    let has_atom = |variable: &&Variable| variable.domain != Domain::Definition;
    variables.iter().filter(has_atom).count()
}

pub(super) fn low_bits(count: u8) -> u64 {
    !u64::MAX.unbounded_shl(count.into())
}

fn push_number(output: &mut Vec<u8>, value: u64, bytes: u8, order: ByteOrder) {
    let bytes = usize::from(bytes.min(8));
    match order {
        ByteOrder::Little => output.extend_from_slice(&value.to_le_bytes()[..bytes]),
        ByteOrder::Big => output.extend_from_slice(&value.to_be_bytes()[8 - bytes..]),
    }
}
