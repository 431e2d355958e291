//! From an instruction's fields to its bytes.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::Tables;

use super::fields::Fields;
use super::operands::BoundOperands;

/// Why an instruction has no encoding: one of its values does not fit.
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
    operands.write(Some(row), bytes);
    Ok(())
}

/// How many bytes an instruction takes, whether or not its values fit.
pub fn encoded_length(tables: &Tables, fields: &Fields) -> usize {
    BoundOperands::of(tables, fields).map_or(0, |(row, operands)| operands.length(Some(row)))
}
