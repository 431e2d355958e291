//! The arguments that say how to read a file that another tool has made.

use std::format;
use std::string::String;

use super::Failure;
use super::input::InputFile;
use crate::{Program, Toolchain};

#[derive(Debug, clap::Args)]
pub(super) struct FormatArguments {
    /// Read the file in this format [default: ELF and Intel HEX are known by their contents]
    #[arg(long)]
    format: Option<FileKind>,
    /// Load raw bytes at this address [default: where the spec puts the code]
    #[arg(long, value_name = "ADDRESS", value_parser = parse_address)]
    at: Option<u32>,
    /// Begin the run at this address or symbol
    #[arg(long, value_name = "ADDRESS")]
    entry: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum FileKind {
    /// The bytes of a ROM or a memory
    Raw,
    /// Intel HEX
    Hex,
    /// A static ELF executable
    Elf,
}

impl FileKind {
    /// The format that a file's contents show.
    pub fn of(file: &InputFile, toolchain: &Toolchain) -> Option<Self> {
        if crate::assembly::is_elf(&file.bytes) {
            Some(Self::Elf)
        } else {
            crate::assembly::is_hex(toolchain.tables(), &file.bytes).then_some(Self::Hex)
        }
    }
}

impl FormatArguments {
    /// Whether they leave it to the file what it is.
    pub fn are_silent(&self) -> bool {
        self.format.is_none() && self.at.is_none()
    }

    /// A snapshot has its own addresses and its own position.
    pub fn refuse_for_snapshot(&self) -> Result<(), Failure> {
        match self.are_silent() && self.entry.is_none() {
            true => Ok(()),
            false => Err(Failure::refused(
                "`--format`, `--at` and `--entry` do not apply to a snapshot",
            )),
        }
    }

    /// The program in the files, if they are one file of these formats.
    pub fn read(
        &self,
        files: &[InputFile],
        toolchain: &Toolchain,
    ) -> Result<Option<Program>, Failure> {
        let [file] = files else {
            return match self.are_silent() {
                true => Ok(None),
                false => Err(Failure::refused("`--format` and `--at` take a single file")),
            };
        };
        let (name, bytes) = (&file.name, &file.bytes);
        let program = match (self.format.or(FileKind::of(file, toolchain)), self.at) {
            (None, None) => return Ok(None),
            (None | Some(FileKind::Raw), at) => {
                let first_address = toolchain.tables().layout.first_address;
                toolchain.read_raw(bytes, at.unwrap_or(first_address))
            }
            (Some(_), Some(_)) => {
                return Err(Failure::refused(format!(
                    "{name} has addresses of its own, and `--at` is for `--format raw`"
                )));
            }
            (Some(FileKind::Hex), None) => toolchain.read_hex(bytes),
            (Some(FileKind::Elf), None) => toolchain.read_elf(bytes),
        };
        let refusal = |error| Failure::refused(format!("{name}: {error}"));
        program.map(Some).map_err(refusal)
    }

    /// The program with the entry that was asked for.
    pub fn enter(&self, program: Program, toolchain: &Toolchain) -> Result<Program, Failure> {
        let Some(entry) = &self.entry else {
            return Ok(program);
        };
        let address = address_in(&program, "--entry", entry)?;
        let entered = toolchain.with_entry(&program, address);
        entered.map_err(|error| Failure::refused(format!("`--entry`: {}", error.message())))
    }
}

/// The address that an option gives as a number, or as a name of the program's.
pub(super) fn address_in(program: &Program, option: &str, text: &str) -> Result<u32, Failure> {
    let names = program.source_map();
    let label = names.labels().find(|it| it.0 == text).map(|it| it.1);
    let named = label.or_else(|| names.value_of(text)?.try_into().ok());
    parse_address(text).or_else(|reason| {
        named.ok_or_else(|| {
            let text = text.escape_debug();
            Failure::refused(format!(
                "`{option}`: the program has no symbol `{text}`; {reason}"
            ))
        })
    })
}

fn parse_address(text: &str) -> Result<u32, String> {
    let mut prefixes = ["0x", "0X", "$"].iter();
    let address = match prefixes.find_map(|prefix| text.strip_prefix(prefix)) {
        Some(digits) => u32::from_str_radix(&digits.replace('_', ""), 16),
        None => text.parse(),
    };
    address.map_err(|_| "expected an address below 2^32, as in 1024 or 0x400".into())
}
