//! One machine's assembler, disassembler and file format.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use vmgen_tables::{Mode, Tables};

use super::encoding::{self, DecodeError, EncodeError, Fields};
use super::image::{self, BadFile, HostHooks, Image, Segment, container};
use super::listing::{self, Annotation};
use super::options::Assembler;
use super::program::Program;
use super::rom;
use super::source::{AssemblyError, Source};

/// Converts a machine's programs between assembly text, memory and bytecode files.
#[derive(Clone)]
pub struct Toolchain {
    tables: SharedTables,
    host: HostHooks,
}

#[derive(Clone)]
enum SharedTables {
    Generated(&'static Tables),
    Loaded(Arc<Tables>),
}

impl Toolchain {
    #[doc(hidden)]
    pub const fn new(tables: &'static Tables, host: HostHooks) -> Self {
        Self {
            tables: SharedTables::Generated(tables),
            host,
        }
    }

    /// For a spec that is read at run time.
    pub(crate) fn loaded(tables: Arc<Tables>, host: HostHooks) -> Self {
        Self {
            tables: SharedTables::Loaded(tables),
            host,
        }
    }

    pub(crate) fn tables(&self) -> &Tables {
        match &self.tables {
            SharedTables::Generated(tables) => tables,
            SharedTables::Loaded(tables) => tables,
        }
    }

    pub(crate) fn host_hooks(&self) -> HostHooks {
        self.host
    }

    /// Assembles sources as if they were joined by line feeds.
    ///
    /// # Errors
    ///
    /// With all the mistakes in them, up to 100.
    pub fn assemble(&self, sources: &[Source]) -> Result<Program, AssemblyError> {
        self.assembler().assemble(sources)
    }

    /// An assembler that can be given files to include and names to define, and can make a listing.
    pub fn assembler(&self) -> Assembler<'_> {
        Assembler::new(self.tables(), self.host.pool_types)
    }

    /// Writes text that assembles to the same image.
    ///
    /// The listing of an image with segments or a start address has each line's address in a comment.
    ///
    /// # Errors
    ///
    /// If the program is not one of this machine's.
    pub fn disassemble(&self, program: &Program) -> Result<String, BadFile> {
        self.list(program, Annotation::None)
    }

    /// Like [`Self::disassemble`], with each line's address and bytes in a comment.
    ///
    /// # Errors
    ///
    /// If the program is not one of this machine's.
    pub fn disassemble_annotated(&self, program: &Program) -> Result<String, BadFile> {
        self.list(program, Annotation::AddressesAndBytes)
    }

    fn list(&self, program: &Program, annotation: Annotation) -> Result<String, BadFile> {
        self.verify(program.image())?;
        if program.image().has_placement() {
            let pool_types = self.host.pool_types;
            return listing::list_segments(self.tables(), pool_types, program, annotation);
        }
        listing::disassemble(
            self.tables(),
            self.host.pool_types,
            program.image(),
            annotation,
        )
    }

    /// Reads a bytecode file.
    ///
    /// # Errors
    ///
    /// If the file is damaged or for another machine, if some of its code does not decode, or if
    /// its entry, data or pools do not fit the machine.
    pub fn read(&self, bytes: &[u8]) -> Result<Program, BadFile> {
        let image = match self.host.file_format.map(|format| (format.read)(bytes)) {
            Some(Ok(image)) => image,
            Some(Err(error)) if !container::has_magic_number(bytes) => return Err(error),
            _ => container::read(&self.tables().machine, bytes)?,
        };
        self.verify(&image)?;
        Ok(image.into())
    }

    /// Makes a program of a ROM's bytes, which are loaded at an address. Its run begins there,
    /// unless `on_start` jumps.
    ///
    /// # Errors
    ///
    /// If there are none, or they do not fit. Where the code is not in a memory, they must be
    /// whole instructions, at the first address.
    pub fn read_raw(&self, bytes: &[u8], address: u32) -> Result<Program, BadFile> {
        let segments = Vec::from([Segment::new(address, bytes.into())]);
        let image = rom::image_of(self.tables(), segments)?;
        self.verify(&image)?;
        Ok(image.into())
    }

    /// Reads a file of Intel HEX.
    ///
    /// # Errors
    ///
    /// If it is damaged, or as for [`Self::read_raw`].
    pub fn read_hex(&self, bytes: &[u8]) -> Result<Program, BadFile> {
        let image = rom::hex::read(self.tables(), bytes)?;
        self.verify(&image)?;
        Ok(image.into())
    }

    /// Reads a static ELF executable, whose symbols become the program's labels.
    ///
    /// Its [`Image::memory_size`] leaves 128 MiB for a heap and a stack, and may be up to 4 GiB.
    /// Look at that before loading a file that you do not trust.
    ///
    /// # Errors
    ///
    /// If it is damaged or for another processor, or as for [`Self::read_raw`].
    #[cfg(feature = "elf")]
    pub fn read_elf(&self, bytes: &[u8]) -> Result<Program, BadFile> {
        let (image, symbols) = rom::elf::read(self.tables(), bytes)?;
        self.verify(&image)?;
        Ok(Program::assembled(image, symbols, Vec::new()))
    }

    /// The same program, with a run that begins at an address.
    pub(crate) fn with_entry(&self, program: &Program, address: u32) -> Result<Program, BadFile> {
        let mut image = program.image().clone();
        rom::set_entry(self.tables(), &mut image, address.into())?;
        self.verify(&image)?;
        Ok(program.with_image(image))
    }

    /// Gives the contents of a program's bytecode file.
    ///
    /// # Errors
    ///
    /// If the program is not one of this machine's, or the machine's file format cannot hold it.
    pub fn write(&self, program: &Program) -> Result<Vec<u8>, BadFile> {
        self.verify(program.image())?;
        match self.host.file_format {
            Some(_) if program.image().has_placement() => Err(BadFile::new(
                "the machine's file format cannot hold segments, a start address or a memory size",
            )),
            Some(format) => (format.write)(program.image()),
            None => container::write(&self.tables().machine, program.image()),
        }
    }

    /// Gives a program's bytes from the lowest address to the highest, with zeros in the gaps.
    /// Sections of zeros at either end are left out.
    ///
    /// # Errors
    ///
    /// If the program is not one of this machine's, has data or pools apart from its code, or spans
    /// more than 256 MiB.
    pub fn write_raw(&self, program: &Program) -> Result<Vec<u8>, BadFile> {
        self.verify(program.image())?;
        rom::output::raw(self.tables(), program.image())
    }

    /// Gives a program as Intel HEX.
    ///
    /// # Errors
    ///
    /// If the program is not one of this machine's, or has data or pools apart from its code.
    pub fn write_hex(&self, program: &Program) -> Result<Vec<u8>, BadFile> {
        self.verify(program.image())?;
        rom::output::hex(self.tables(), program.image())
    }

    /// Gives a program as a static ELF executable with symbols. It begins at `_start`, if there is
    /// such a label.
    ///
    /// # Errors
    ///
    /// As for [`Self::write_hex`], or if the machine's code is not in a memory.
    #[cfg(feature = "elf")]
    pub fn write_elf(&self, program: &Program) -> Result<Vec<u8>, BadFile> {
        self.verify(program.image())?;
        rom::executable::write(self.tables(), program.image(), program.source_map())
    }

    /// Whether a file is meant for [`Self::read`] rather than for [`Self::assemble`].
    pub fn is_bytecode(&self, file_name: &str, bytes: &[u8]) -> bool {
        let extensions = self.host.file_format.map_or(&[][..], |it| it.extensions);
        let has_extension = file_name.rsplit_once('.').is_some_and(|(_, extension)| {
            let mut known = extensions.iter().map(|it| it.trim_start_matches('.'));
            known.any(|known| known.eq_ignore_ascii_case(extension))
        });
        has_extension || container::has_magic_number(bytes)
    }

    /// Appends an instruction's bytes, or nothing if a value does not fit.
    #[doc(hidden)]
    pub fn encode(&self, fields: &Fields, bytes: &mut Vec<u8>) -> Result<(), EncodeError> {
        encoding::encode(self.tables(), fields, bytes)
    }

    /// The row that has the encoding which an instruction would have.
    #[cfg(feature = "tools")]
    pub(crate) fn winner_over(&self, fields: &Fields) -> Option<usize> {
        let (row, operands) = encoding::BoundOperands::of(self.tables(), fields)?;
        encoding::winner_over(row, operands)
    }

    /// Writes an instruction without its program, so with numbers for labels and pool items.
    #[doc(hidden)]
    pub fn format(&self, fields: &Fields) -> String {
        listing::Printer::new(self.tables()).instruction(fields)
    }

    /// Checks that an image is a program of this machine.
    pub(super) fn verify(&self, image: &Image) -> Result<(), BadFile> {
        image::verify(self.tables(), self.host.pool_types, image)
    }

    /// Checks an image's entry, data and pools. `is_address` tells where instructions begin.
    pub(crate) fn verify_except_code(
        &self,
        image: &Image,
        is_address: impl Fn(u32) -> bool,
    ) -> Result<(), BadFile> {
        image::verify_except_code(self.tables(), self.host.pool_types, image, is_address)
    }

    /// The instruction at the start of the bytes, and its length.
    pub(crate) fn decode(&self, bytes: &[u8]) -> Result<(Fields, usize), DecodeError> {
        encoding::decode(self.tables(), bytes)
    }

    /// The instruction at an address. Only the first call for a program goes through all its code.
    pub(crate) fn instruction_text(&self, program: &Program, address: u32) -> Option<String> {
        let code = &program.image().code;
        let offset = program
            .code_index()
            .offset_of(address, self.tables(), code)?;
        let (fields, _) = self.decode(&code[offset..]).ok()?;
        Some(self.format_at(program, address, &fields))
    }

    /// Writes an instruction with the labels and the pool items of its program.
    pub(crate) fn format_at(&self, program: &Program, address: u32, fields: &Fields) -> String {
        let label_at = |address| {
            let (name, found) = program.label_before(address)?;
            (found == address).then_some(name)
        };
        let printer = listing::Printer::new(self.tables())
            .with_pools(&program.image().pools)
            .with_labels(address, &label_at);
        printer.instruction(fields)
    }

    /// Every way to write a mode that has few values, each with the value of its variable.
    pub(crate) fn operand_names(&self, mode: &Mode, program: &Program) -> Vec<(String, i128)> {
        listing::operand_names(self.tables(), mode, &program.image().pools)
    }
}

impl fmt::Debug for Toolchain {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Toolchain")
            .field("machine", &self.tables().machine)
            .finish_non_exhaustive()
    }
}
