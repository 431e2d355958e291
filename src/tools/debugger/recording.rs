//! The guest's console during a step that may be replayed.

use std::collections::VecDeque;

use crate::lib::engines::store::Tape;
use crate::{Console, ConsoleError};

/// Bytes of input. `None` is the end of input, or of a block.
pub(super) type InputTape = Tape<Option<u8>>;

/// What an entry takes on the tape.
const ENTRY_BYTES: u64 = 8;

pub(super) struct Recording<'a> {
    pub input: &'a mut InputTape,
    /// Input that comes before the console's.
    pub unread: &'a mut VecDeque<u8>,
    pub console: &'a mut dyn Console,
    /// Whether the step has run before, and so has had its output.
    pub is_replay: bool,
    pub failure: Option<ConsoleError>,
}

impl Recording<'_> {
    fn noting<T>(&mut self, result: Result<T, ConsoleError>) -> Result<T, ConsoleError> {
        result.inspect_err(|error| self.failure = Some(error.clone()))
    }
}

impl Console for Recording<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), ConsoleError> {
        if self.is_replay {
            return Ok(());
        }
        let written = self.console.write(bytes);
        self.noting(written)
    }

    fn write_error(&mut self, bytes: &[u8]) -> Result<(), ConsoleError> {
        if self.is_replay {
            return Ok(());
        }
        let written = self.console.write_error(bytes);
        self.noting(written)
    }

    fn read_byte(&mut self) -> Result<Option<u8>, ConsoleError> {
        if let Some(byte) = self.input.replay() {
            return Ok(*byte);
        }
        let unread = self.unread.pop_front();
        let byte = unread.map_or_else(|| self.console.read_byte(), |byte| Ok(Some(byte)));
        let byte = self.noting(byte)?;
        self.input.record(byte, ENTRY_BYTES);
        Ok(byte)
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ConsoleError> {
        let mut count = 0;
        while let Some(entry) = self.input.replay() {
            let (Some(byte), Some(place)) = (entry, buffer.get_mut(count)) else {
                return Ok(count);
            };
            *place = *byte;
            count += 1;
        }
        let count = match buffer.len().min(self.unread.len()) {
            0 => self.console.read(buffer),
            count => {
                buffer[..count].fill_with(|| self.unread.pop_front().unwrap_or(0));
                Ok(count)
            }
        };
        let count = self.noting(count)?;
        for entry in buffer[..count].iter().copied().map(Some).chain([None]) {
            self.input.record(entry, ENTRY_BYTES);
        }
        Ok(count)
    }
}
