//! Buffered output, and input by byte, by line or by block.

use alloc::vec::Vec;
use core::fmt::{self, Write};

use super::{Control, Exit};
use crate::Console;

const BUFFER_BYTES: usize = 16 << 10;
const MAX_READ_BYTES: u64 = 1 << 20;

struct Appender<'a>(&'a mut Vec<u8>);

impl Write for Appender<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }
}

impl Control {
    /// `write(text)`
    pub fn write(&mut self, bytes: &[u8], console: &mut dyn Console) -> Result<(), Exit> {
        for (count, piece) in bytes.chunks(BUFFER_BYTES).enumerate() {
            if count > 0 {
                self.poll_stop()?;
            }
            let start = self.output.len();
            self.output.extend_from_slice(piece);
            self.flush_if_due(start, console)?;
        }
        Ok(())
    }

    /// `write(value)`, for anything but text.
    pub fn print(
        &mut self,
        value: &dyn fmt::Display,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        let start = self.output.len();
        // Only a host's `Display` can fail, and then what it wrote is all that there is.
        let _ = Appender(&mut self.output).write_fmt(format_args!("{value}"));
        self.flush_if_due(start, console)
    }

    /// `write_byte(byte)`
    pub fn write_byte(&mut self, byte: u8, console: &mut dyn Console) -> Result<(), Exit> {
        self.write(&[byte], console)
    }

    /// `write_char(code_point)`
    pub fn write_char(&mut self, code_point: u32, console: &mut dyn Console) -> Result<(), Exit> {
        let character = char::from_u32(code_point).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.print(&character, console)
    }

    /// `write_fixed(value, decimals)`
    pub fn write_fixed(
        &mut self,
        value: f64,
        decimals: u8,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        self.print(&format_args!("{value:.0$}", usize::from(decimals)), console)
    }

    /// `write_error(text)`
    pub fn write_error(&mut self, bytes: &[u8], console: &mut dyn Console) -> Result<(), Exit> {
        self.flush(console)?;
        let written = console.write_error(bytes);
        written.map_err(|error| self.console_failure(&error))
    }

    /// Up to `limit` bytes, and none at the end of input.
    pub fn read(&mut self, limit: u64, console: &mut dyn Console) -> Result<Vec<u8>, Exit> {
        self.flush(console)?;
        let mut bytes = alloc::vec![0; limit.min(MAX_READ_BYTES) as usize];
        let count = console.read(&mut bytes);
        bytes.truncate(count.map_err(|error| self.console_failure(&error))?);
        bytes.shrink_to_fit();
        Ok(bytes)
    }

    /// The next byte, or -1 at the end of input.
    pub fn read_byte(&mut self, console: &mut dyn Console) -> Result<i32, Exit> {
        self.flush(console)?;
        match console.read_byte() {
            Ok(byte) => Ok(byte.map_or(-1, i32::from)),
            Err(error) => Err(self.console_failure(&error)),
        }
    }

    /// The next line without its end. An endless one meets the memory limit.
    pub fn read_line(&mut self, console: &mut dyn Console) -> Result<Vec<u8>, Exit> {
        let mut line = Vec::new();
        // The line may be copied, and a `Vec` reserves up to twice its length.
        let longest = self.available_memory() / 4;
        loop {
            self.poll_stop()?;
            match u8::try_from(self.read_byte(console)?) {
                Err(_) => return Ok(line),
                Ok(b'\n') => {
                    line.pop_if(|last| *last == b'\r');
                    return Ok(line);
                }
                Ok(_) if line.len() as u64 >= longest || line.try_reserve(1).is_err() => {
                    return Err(self.out_of_memory());
                }
                Ok(byte) => line.push(byte),
            }
        }
    }

    fn flush_if_due(&mut self, start: usize, console: &mut dyn Console) -> Result<(), Exit> {
        let ends_line = self.output[start..].contains(&b'\n');
        if self.output.len() >= BUFFER_BYTES || (ends_line && console.is_interactive()) {
            return self.flush(console);
        }
        Ok(())
    }

    pub(super) fn flush(&mut self, console: &mut dyn Console) -> Result<(), Exit> {
        if self.output.is_empty() {
            return Ok(());
        }
        let written = console.write(&self.output);
        self.output.clear();
        written.map_err(|error| self.console_failure(&error))
    }
}
