//! From an instruction's fields to its bytes.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{Row, Tables};

use super::decode::overriding_row;
use super::fields::Fields;
use super::operands::BoundOperands;

/// Why an instruction has no encoding: one of its values does not fit, or another instruction
/// overrides it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct EncodeError(String);

/// Appends an instruction, or nothing if it has no encoding.
pub fn encode(tables: &Tables, fields: &Fields, bytes: &mut Vec<u8>) -> Result<(), EncodeError> {
    let foreign = || EncodeError("the fields are those of another machine's instruction".into());
    let (row, operands) = BoundOperands::of(tables, fields)
        .filter(|(_, operands)| operands.are_well_formed())
        .ok_or_else(foreign)?;
    operands.check().map_err(|misfit| {
        let message = misfit.message(Vec::from([misfit.allowed]));
        match misfit.operand.modes.len() {
            1 => EncodeError(message),
            _ => EncodeError(format!("in this mode, {message}")),
        }
    })?;
    if let Some(winner) = winner_over(row, operands) {
        return Err(EncodeError(explain_override(tables, row, winner)));
    }
    operands.write(Some(row), bytes);
    Ok(())
}

/// The row that has the encoding which this one would have with these operands.
pub fn winner_over(row: &Row, operands: BoundOperands<'_, '_>) -> Option<usize> {
    if row.overridden_by.is_empty() {
        return None;
    }
    let mut bytes = Vec::new();
    operands.write(Some(row), &mut bytes);
    overriding_row(operands.tables, row, &bytes)
}

pub fn explain_override(tables: &Tables, row: &Row, winner: usize) -> String {
    let loser = tables.rows.iter().position(|it| it.name == row.name);
    let [loser, winner] = [loser.unwrap_or(0), winner].map(|row| {
        let mnemonic = tables.mnemonics_of(row).next();
        mnemonic.map_or("", |it| &it.text)
    });
    format!("with these operands, `{loser}` has the encoding of `{winner}`, which overrides it")
}

/// How many bytes an instruction takes, whether or not its values fit.
pub fn encoded_length(tables: &Tables, fields: &Fields) -> usize {
    BoundOperands::of(tables, fields).map_or(0, |(row, operands)| operands.length(Some(row)))
}
