//! Static ELF executables: their segments, their entry point and their symbols.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use object::Endianness;
use object::elf::{self, FileHeader32, FileHeader64};
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader, SectionTable, Sym};
use vmgen_tables::{ByteOrder, Layout, Tables};

use super::placement::{image_of, set_entry};
use crate::assembly::image::{BadFile, Image, Segment};
use crate::assembly::source::{SourceMap, visible};

/// Symbols may share the bytes of their names, so the file's size does not bound those.
const LONGEST_NAME: usize = 256;
const MOST_SYMBOLS: usize = 1_000_000;

/// The offset of the byte that tells 32 bits from 64.
const CLASS_OFFSET: usize = 4;

pub fn is_elf(bytes: &[u8]) -> bool {
    bytes.starts_with(&elf::ELFMAG)
}

pub fn read(tables: &Tables, bytes: &[u8]) -> Result<(Image, SourceMap), BadFile> {
    match bytes.get(CLASS_OFFSET) {
        _ if !is_elf(bytes) => Err(BadFile::new("this is not an ELF file")),
        Some(&elf::ELFCLASS64) => File::<FileHeader64<Endianness>>::parse(bytes)?.read(tables),
        _ => File::<FileHeader32<Endianness>>::parse(bytes)?.read(tables),
    }
}

fn damaged(part: &str) -> BadFile {
    BadFile::new(format!(
        "the ELF file is truncated or damaged: {part} cannot be read"
    ))
}

struct File<'a, H: FileHeader> {
    bytes: &'a [u8],
    endian: Endianness,
    header: &'a H,
    program_headers: &'a [H::ProgramHeader],
    sections: SectionTable<'a, H>,
}

impl<'a, H: FileHeader<Endian = Endianness>> File<'a, H> {
    fn parse(bytes: &'a [u8]) -> Result<Self, BadFile> {
        let header = H::parse(bytes).map_err(|_| damaged("its header"))?;
        let endian = header.endian().map_err(|_| damaged("its header"))?;
        let program_headers = header.program_headers(endian, bytes);
        let sections = header.sections(endian, bytes);
        Ok(Self {
            bytes,
            endian,
            header,
            program_headers: program_headers.map_err(|_| damaged("its program headers"))?,
            sections: sections.map_err(|_| damaged("its section headers"))?,
        })
    }

    fn read(&self, tables: &Tables) -> Result<(Image, SourceMap), BadFile> {
        self.check_processor(&tables.layout)?;
        let mut headers = self.program_headers.iter();
        if self.header.e_type(self.endian) != elf::ET_EXEC
            || headers.any(|it| it.p_type(self.endian) == elf::PT_INTERP)
        {
            let message = "the ELF file is not a statically linked executable";
            return Err(BadFile::new(message));
        }
        let mut image = image_of(tables, self.segments()?)?;
        set_entry(tables, &mut image, self.header.e_entry(self.endian).into())?;
        if tables.layout.has_growing_code_memory() {
            let ends = self.loadable().map(|it| self.addresses_of(it).end);
            let end = ends.chain(image.segments.iter().map(Segment::end)).max();
            image.memory_size = Image::memory_for(end.unwrap_or(0));
        }
        Ok((image, self.symbols()?))
    }

    fn check_processor(&self, layout: &Layout) -> Result<(), BadFile> {
        let class = if self.header.is_class_64() { 64 } else { 32 };
        let number = self.header.e_machine(self.endian);
        let (order, order_name) = match self.endian {
            Endianness::Little => (ByteOrder::Little, "little"),
            Endianness::Big => (ByteOrder::Big, "big"),
        };
        let difference = match (layout.elf_machine, layout.elf_class) {
            (Some(ours), _) if ours != number => format!("its machine is {number}, not {ours}"),
            (_, Some(ours)) if ours != class => format!("it has {class} bits, not {ours}"),
            _ if order != layout.byte_order => format!("it is {order_name}-endian"),
            _ => return Ok(()),
        };
        Err(BadFile::new(format!(
            "the ELF file is for another processor: {difference}"
        )))
    }

    fn loadable(&self) -> impl Iterator<Item = &'a H::ProgramHeader> {
        let headers = self.program_headers.iter();
        headers.filter(|it| it.p_type(self.endian) == elf::PT_LOAD)
    }

    /// Where a segment is while the program runs.
    fn addresses_of(&self, header: &H::ProgramHeader) -> Range<u64> {
        let start: u64 = header.p_vaddr(self.endian).into();
        start..start.saturating_add(header.p_memsz(self.endian).into())
    }

    /// A segment is loaded at its physical address, from which a ROM's own code copies its data.
    /// Some linkers leave all of those zero.
    fn segments(&self) -> Result<Vec<Segment>, BadFile> {
        let physical = |it: &H::ProgramHeader| -> u64 { it.p_paddr(self.endian).into() };
        let has_physical = self.loadable().any(|it| physical(it) != 0);
        // Segments may share a few bytes of the file, but must not multiply them.
        let mut allowance = 2 * self.bytes.len();
        let mut segments = Vec::new();
        for header in self.loadable() {
            let Range { start, end } = self.addresses_of(header);
            let part = format!("the segment at {start:#x}");
            let data = header.data(self.endian, self.bytes);
            let bytes = data.map_err(|()| damaged(&part))?;
            allowance = (allowance.checked_sub(bytes.len())).ok_or_else(|| damaged(&part))?;
            let Some(zeros) = (end - start).checked_sub(bytes.len() as u64) else {
                let message = format!("{part} is larger in the file than in memory");
                return Err(BadFile::new(message));
            };
            let address = if has_physical {
                physical(header)
            } else {
                start
            };
            let zeros = if address == start { zeros } else { 0 };
            let beyond = |_| BadFile::new(format!("{part} reaches beyond the highest address"));
            segments.push(Segment {
                address: address.try_into().map_err(beyond)?,
                bytes: bytes.into(),
                zeros: zeros.try_into().map_err(beyond)?,
            });
        }
        Ok(segments)
    }

    /// The executable sections, or in a file without any, the executable segments.
    fn code_ranges(&self) -> Vec<Range<u64>> {
        let endian = self.endian;
        let code = u64::from(elf::SHF_ALLOC | elf::SHF_EXECINSTR);
        let sections = self.sections.iter();
        let sections = sections.filter(|it| it.sh_flags(endian).into() & code == code);
        let addresses = |section: &H::SectionHeader| {
            let start: u64 = section.sh_addr(endian).into();
            start..start.saturating_add(section.sh_size(endian).into())
        };
        let mut ranges: Vec<_> = sections.map(addresses).collect();
        if ranges.is_empty() {
            let segments = self
                .loadable()
                .filter(|it| it.p_flags(endian) & elf::PF_X != 0);
            ranges.extend(segments.map(|it| self.addresses_of(it)));
        }
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            if touches {
                last.end = last.end.max(next.end);
            }
            touches
        });
        ranges
    }

    fn symbols(&self) -> Result<SourceMap, BadFile> {
        let (endian, unreadable) = (self.endian, |_| damaged("its symbols"));
        let table = self.sections.symbols(endian, self.bytes, elf::SHT_SYMTAB);
        let table = table.map_err(unreadable)?;
        let mut map = SourceMap {
            code_ranges: Some(self.code_ranges()),
            ..SourceMap::default()
        };
        if table.is_empty() {
            return Ok(map);
        }
        let names = self.sections.section(table.string_section());
        let names = names.and_then(|it| it.data(endian, self.bytes));
        let names = names.map_err(unreadable)?;
        let mut labels = Vec::new();
        for symbol in table.iter().take(MOST_SYMBOLS) {
            let (kind, value) = (symbol.st_type(), symbol.st_value(endian).into());
            let name = name_at(names, symbol.st_name(endian) as usize);
            // These mark code and data for a disassembler, or are a compiler's own.
            let is_internal = name.is_empty() || name.starts_with('$') || name.starts_with(".L");
            if is_internal || symbol.is_undefined(endian) || kind > elf::STT_FUNC {
                continue;
            }
            match u32::try_from(value) {
                Ok(address) if symbol.st_shndx(endian) != elf::SHN_ABS && map.is_code(value) => {
                    labels.push((address, (kind, !symbol.is_local()), name));
                }
                _ => map.other_names.push((name, value.into())),
            }
        }
        // The last label at an address is the one that is shown: a function, if there is one.
        labels.sort_by_key(|&(address, rank, _)| (address, rank));
        map.labels = labels.into_iter().map(|it| (it.0, it.2)).collect();
        Ok(map)
    }
}

fn name_at(names: &[u8], offset: usize) -> Box<str> {
    let rest = names.get(offset..).unwrap_or_default();
    let length = rest.iter().take(LONGEST_NAME).take_while(|it| **it != 0);
    let name = String::from_utf8_lossy(&rest[..length.count()]);
    name.chars().map(visible).collect()
}
