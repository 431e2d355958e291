//! Writes a program as a static ELF executable with symbols.

use alloc::vec::Vec;

use object::elf;
use vmgen_tables::{ByteOrder, Tables};

use super::output::{Extent, entry_address, extents};
use crate::assembly::image::{BadFile, Image};
use crate::assembly::limits::Limit;
use crate::assembly::source::{ENTRY_LABEL, SourceMap};

const PAGE_BYTES: u64 = 4096;

/// Each piece takes up to two sections, and their indices must stay below the reserved ones.
const MAX_EXTENTS: usize = 30_000;

/// The names of all sections. Each section finds its own in this.
const SECTION_NAMES: &str = "\0.text\0.data\0.bss\0.symtab\0.strtab\0.shstrtab\0";

#[derive(Default)]
struct Section {
    name: &'static str,
    kind: u32,
    flags: u32,
    address: u64,
    offset: u64,
    size: u64,
    link: u32,
    info: u32,
    entry_size: u64,
}

/// What a loader maps. The machines protect no memory, so each may be read, written and run.
struct Load {
    address: u64,
    offset: u64,
    file_size: u64,
    memory_size: u64,
}

struct Writer {
    bytes: Vec<u8>,
    is_wide: bool,
    byte_order: ByteOrder,
}

pub fn write(tables: &Tables, image: &Image, names: &SourceMap) -> Result<Vec<u8>, BadFile> {
    let layout = &tables.layout;
    if layout.code_capacity.is_none() {
        return Err(BadFile::new(
            "an executable is only for a machine whose code is in a memory",
        ));
    }
    let extents = extents(tables, image)?;
    if extents.len() > MAX_EXTENTS {
        return Err(BadFile::new(
            "the program has too many pieces for an executable",
        ));
    }
    let mut file = Writer {
        bytes: Vec::new(),
        is_wide: layout.elf_class == Some(64),
        byte_order: layout.byte_order,
    };
    let [header_size, load_size, ..] = file.sizes();
    file.bytes
        .resize(header_size + extents.len() * load_size, 0);
    let (mut loads, mut sections) = (Vec::new(), Vec::from([Section::default()]));
    for extent in &extents {
        let offset = file.load(extent, &mut loads)?;
        let is_data = !image.data.is_empty() && extent.address == layout.data_address;
        let is_code = !is_data && names.has_code_within(extent.address..extent.stored_end());
        sections.extend(sections_of(extent, offset, is_code));
    }
    file.symbols(names, &mut sections);
    file.align();
    let sections_offset = file.offset();
    sections.iter().for_each(|it| file.section_header(it));

    let start = names.labels().find(|it| it.0 == ENTRY_LABEL).map(|it| it.1);
    let entry = image
        .start
        .or(start)
        .unwrap_or(entry_address(tables, image));
    let mut head = Writer {
        bytes: Vec::new(),
        ..file
    };
    let machine = layout.elf_machine.unwrap_or(elf::EM_NONE);
    head.file_header(machine, entry, loads.len(), sections.len(), sections_offset);
    loads.iter().for_each(|it| head.program_header(it));
    file.bytes[..head.bytes.len()].copy_from_slice(&head.bytes);
    Ok(file.bytes)
}

fn sections_of(extent: &Extent<'_>, offset: u64, is_code: bool) -> impl Iterator<Item = Section> {
    let writable = elf::SHF_ALLOC | elf::SHF_WRITE;
    let stored = Section {
        name: if is_code { ".text" } else { ".data" },
        kind: elf::SHT_PROGBITS,
        flags: if is_code {
            writable | elf::SHF_EXECINSTR
        } else {
            writable
        },
        address: extent.address,
        offset,
        size: extent.bytes.len() as u64,
        ..Section::default()
    };
    let zeros = Section {
        name: ".bss",
        kind: elf::SHT_NOBITS,
        flags: writable,
        address: extent.stored_end(),
        offset: offset + stored.size,
        size: extent.zeros,
        ..Section::default()
    };
    [stored, zeros].into_iter().filter(|it| it.size > 0)
}

impl Writer {
    /// The sizes of the file's header, a program header, a section header and a symbol.
    fn sizes(&self) -> [usize; 4] {
        if self.is_wide {
            [64, 56, 64, 24]
        } else {
            [52, 32, 40, 16]
        }
    }

    fn offset(&self) -> u64 {
        self.bytes.len() as u64
    }

    fn align(&mut self) {
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
    }

    fn number(&mut self, size: usize, value: impl Into<u64>) {
        let value: u64 = value.into();
        match self.byte_order {
            ByteOrder::Little => self.bytes.extend(&value.to_le_bytes()[..size]),
            ByteOrder::Big => self.bytes.extend(&value.to_be_bytes()[8 - size..]),
        }
    }

    /// Writes numbers that are as wide as an address.
    fn words<const N: usize>(&mut self, values: [u64; N]) {
        let size = if self.is_wide { 8 } else { 4 };
        values
            .into_iter()
            .for_each(|value| self.number(size, value));
    }

    /// Appends an extent's bytes, and gives their offset. A loader maps whole pages, so extents that
    /// share one are loaded together.
    fn load(&mut self, extent: &Extent<'_>, loads: &mut Vec<Load>) -> Result<u64, BadFile> {
        let page = extent.address - extent.address % PAGE_BYTES;
        let mut load = loads
            .pop_if(|last| last.address + last.memory_size > page)
            .unwrap_or(Load {
                address: extent.address,
                offset: self.offset() + extent.address.wrapping_sub(self.offset()) % PAGE_BYTES,
                file_size: 0,
                memory_size: 0,
            });
        let offset = load.offset + (extent.address - load.address);
        if !extent.bytes.is_empty() {
            Limit::Bytes.check_wide(i128::from(offset) + extent.bytes.len() as i128)?;
            self.bytes.resize(offset as usize, 0);
            self.bytes.extend_from_slice(extent.bytes);
            load.file_size = self.offset() - load.offset;
        } else if load.memory_size == 0 {
            self.bytes.resize(offset as usize, 0);
        }
        load.memory_size = extent.stored_end() + extent.zeros - load.address;
        loads.push(load);
        Ok(offset)
    }

    /// Appends the symbols and the two tables of names, and adds their sections.
    fn symbols(&mut self, names: &SourceMap, sections: &mut Vec<Section>) {
        let labels = names
            .labels()
            .map(|(name, address)| (name, address.into(), true));
        let data = names.other_names.iter().map(|it| (&*it.0, it.1, true));
        let constants = names.constants.iter().map(|it| (&*it.0, it.1, false));
        // Names that start with `.L` are a compiler's own.
        let all = labels.chain(data).chain(constants);
        let (global, local): (Vec<_>, Vec<_>) = all
            .filter(|it| !it.0.starts_with(".L"))
            .partition(|it| it.0 == ENTRY_LABEL);
        self.align();
        let (offset, entry_size) = (self.offset(), self.sizes()[3]);
        self.bytes.resize(self.bytes.len() + entry_size, 0);
        let mut strings = Vec::from([0]);
        for (symbols, binding) in [(&local, elf::STB_LOCAL), (&global, elf::STB_GLOBAL)] {
            for &(name, value, is_address) in symbols {
                let value = value as u64;
                let begun = sections[1..].partition_point(|it| it.address <= value);
                let holder = &sections[begun];
                let is_inside = is_address && begun > 0 && value <= holder.address + holder.size;
                let index = if is_inside {
                    begun as u16
                } else {
                    elf::SHN_ABS
                };
                self.symbol(strings.len() as u32, value, binding << 4, index);
                strings.extend(name.bytes().chain([0]));
            }
        }
        sections.push(Section {
            name: ".symtab",
            kind: elf::SHT_SYMTAB,
            offset,
            size: self.offset() - offset,
            link: sections.len() as u32 + 1,
            info: local.len() as u32 + 1,
            entry_size: entry_size as u64,
            ..Section::default()
        });
        for (name, bytes) in [
            (".strtab", &strings[..]),
            (".shstrtab", SECTION_NAMES.as_bytes()),
        ] {
            sections.push(Section {
                name,
                kind: elf::SHT_STRTAB,
                offset: self.offset(),
                size: bytes.len() as u64,
                ..Section::default()
            });
            self.bytes.extend_from_slice(bytes);
        }
    }

    fn symbol(&mut self, name: u32, value: u64, info: u8, section: u16) {
        self.number(4, name);
        if !self.is_wide {
            self.words([value, 0]);
        }
        self.bytes.extend([info, elf::STV_DEFAULT]);
        self.number(2, section);
        if self.is_wide {
            self.words([value, 0]);
        }
    }

    fn section_header(&mut self, section: &Section) {
        self.number(4, SECTION_NAMES.find(section.name).unwrap_or(0) as u64);
        self.number(4, section.kind);
        self.words([
            section.flags.into(),
            section.address,
            section.offset,
            section.size,
        ]);
        self.number(4, section.link);
        self.number(4, section.info);
        let alignment = (section.kind != elf::SHT_NULL).into();
        self.words([alignment, section.entry_size]);
    }

    fn program_header(&mut self, load: &Load) {
        let flags = elf::PF_R | elf::PF_W | elf::PF_X;
        self.number(4, elf::PT_LOAD);
        if self.is_wide {
            self.number(4, flags);
        }
        self.words([
            load.offset,
            load.address,
            load.address,
            load.file_size,
            load.memory_size,
        ]);
        if !self.is_wide {
            self.number(4, flags);
        }
        self.words([PAGE_BYTES]);
    }

    fn file_header(
        &mut self,
        machine: u16,
        entry: u32,
        loads: usize,
        sections: usize,
        sections_offset: u64,
    ) {
        let [header_size, load_size, section_size, _] = self.sizes();
        let class = if self.is_wide {
            elf::ELFCLASS64
        } else {
            elf::ELFCLASS32
        };
        let order = match self.byte_order {
            ByteOrder::Little => elf::ELFDATA2LSB,
            ByteOrder::Big => elf::ELFDATA2MSB,
        };
        self.bytes.extend(elf::ELFMAG);
        self.bytes.extend([class, order, elf::EV_CURRENT]);
        self.bytes.resize(size_of::<elf::Ident>(), 0);
        self.number(2, elf::ET_EXEC);
        self.number(2, machine);
        self.number(4, elf::EV_CURRENT);
        let loads_offset = if loads == 0 { 0 } else { header_size as u64 };
        self.words([entry.into(), loads_offset, sections_offset]);
        let flags = 0_u32;
        self.number(4, flags);
        for value in [
            header_size,
            load_size,
            loads,
            section_size,
            sections,
            sections - 1,
        ] {
            self.number(2, value as u64);
        }
    }
}
