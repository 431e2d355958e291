//! Checks that the blocks fit the machine and each other, and makes an image of their bytes.

use alloc::format;
use alloc::vec::Vec;

use vmgen_tables::SectionKind;

use super::draft::Draft;
use crate::assembly::image::{ADDRESS_SPACE, CODE_TOO_LARGE, Image, Segment, join_segments};
use crate::assembly::layout::{Block, Home, MAIN_DATA};
use crate::assembly::limits::Limit;
use crate::assembly::source::{MAX_DIAGNOSTICS, Problem};

/// A block that has bytes, and the part of the image that takes them.
#[derive(Clone, Copy)]
pub struct Placed {
    pub block: usize,
    pub home: Home,
    /// Whether its bytes are written out. Those of a segment of zeros are not.
    pub is_stored: bool,
}

impl<'t> Draft<'t> {
    /// The blocks that are loaded, in the order of the layout.
    pub fn placed_blocks(&self) -> Vec<Placed> {
        let (layout, sections) = (&self.tables.layout, &self.sections);
        let data_is_apart = !self.data_is_with_code();
        let mut placed = Vec::new();
        for step in &sections.order {
            let (block, kind) = (&sections.blocks[step.block], sections.kind_of(step.block));
            if block.byte_count() == 0 || kind == SectionKind::Dropped {
                continue;
            }
            let has_own_memory = data_is_apart && kind != SectionKind::Code;
            let home = match step.home {
                _ if has_own_memory => Home::Data,
                _ if kind == SectionKind::Zeros => Home::Elsewhere,
                home => home,
            };
            placed.push(Placed {
                block: step.block,
                home,
                is_stored: has_own_memory || kind != SectionKind::Zeros,
            });
        }
        if layout.grows_for_programs() && self.check_homes(&placed).is_some() {
            placed.iter_mut().for_each(|it| it.home = Home::Elsewhere);
        }
        placed
    }

    fn blocks_in(&self, placed: &[Placed], home: Home) -> impl Iterator<Item = &Block<'t>> {
        let blocks = placed.iter().filter(move |it| it.home == home);
        blocks.map(|it| &self.sections.blocks[it.block])
    }

    /// Refuses a program whose bytes the host should not even make.
    pub fn check_byte_count(&self, placed: &[Placed]) -> Result<(), Problem> {
        let data_address = i128::from(self.tables.layout.data_address);
        let (mut total, mut data_end) = (0, data_address);
        for placed in placed.iter().filter(|it| it.is_stored) {
            let block = &self.sections.blocks[placed.block];
            if placed.home == Home::Data {
                total += (block.first_address - data_end).max(0);
                data_end = data_end.max(block.end_address());
            }
            let is_within = |bytes: usize| Limit::Bytes.check_wide(total + bytes as i128);
            if let Err(limit) = is_within(block.byte_count()) {
                let mut statements = block.statements.iter();
                let culprit = statements.rfind(|it| is_within(block.offset(it.0).bytes).is_ok());
                let position = culprit.or(block.statements.first()).map_or(0, |it| it.1);
                return Err(Problem::too_large(position, limit));
            }
            total += block.byte_count() as i128;
        }
        Ok(())
    }

    /// Checks where the blocks lie, given how large the program has asked the memory to be.
    pub fn check_places(&mut self, placed: &[Placed], memory_size: u64) {
        let problem = self.check_homes(placed);
        if problem.is_none() {
            self.check_overlaps(placed);
        }
        self.errors.extend(problem);
        let end = self.memory_end(memory_size);
        let beyond = |block: &&Block<'_>| block.end_address() > end.into();
        let problem = self
            .blocks_in(placed, Home::Elsewhere)
            .find(beyond)
            .map(|block| {
                let reach = block.end_address();
                let message =
                    format!("these bytes reach {reach:#x}, and the memory ends at {end:#x}");
                Problem::new("CodeTooLarge", block.statement_at(end.into()), message)
            });
        self.errors.extend(problem);
    }

    /// Where the memory that holds the code ends, if the program asks for this size.
    pub fn memory_end(&self, memory_size: u64) -> u64 {
        let layout = &self.tables.layout;
        let usual = u64::from(layout.first_address) + layout.code_capacity.unwrap_or(0);
        match layout.has_growing_code_memory() {
            true => usual.max(memory_size),
            false => usual,
        }
    }

    /// The memory that a program needs, if the machine's grows for it and is too small.
    pub fn needed_memory(&self, placed: &[Placed]) -> u64 {
        let layout = &self.tables.layout;
        let usual = i128::from(self.memory_end(0));
        let ends = self
            .blocks_in(placed, Home::Elsewhere)
            .map(Block::end_address);
        match ends.max() {
            Some(end) if end > usual && layout.grows_for_programs() => {
                Image::memory_for(end.min(ADDRESS_SPACE.into()) as u64)
            }
            _ => 0,
        }
    }

    /// Why the code or the data does not fit where the spec puts it.
    fn check_homes(&self, placed: &[Placed]) -> Option<Problem> {
        self.check_code(placed).or_else(|| self.check_data(placed))
    }

    fn check_code(&self, placed: &[Placed]) -> Option<Problem> {
        let layout = &self.tables.layout;
        let last = self.blocks_in(placed, Home::Code).last()?;
        if last.end_address() > u32::MAX.into() {
            let position = last.statement_at(i128::MAX);
            return Some(Problem::new("CodeTooLarge", position, CODE_TOO_LARGE));
        }
        let has_data = self.blocks_in(placed, Home::Data).next().is_some();
        let room = layout.room_for_code(has_data)?;
        let first = i128::from(layout.first_address);
        let limit = first + i128::from(room);
        let culprit = self
            .blocks_in(placed, Home::Code)
            .find(|it| it.end_address() > limit)?;
        let size = last.end_address() - first;
        let message =
            format!("there are {size} bytes of code, and the machine has room for {room}");
        Some(Problem::new(
            "CodeTooLarge",
            culprit.statement_at(limit),
            message,
        ))
    }

    fn check_data(&self, placed: &[Placed]) -> Option<Problem> {
        let layout = &self.tables.layout;
        let (first, capacity) = (i128::from(layout.data_address), layout.data_capacity);
        let blocks = || self.blocks_in(placed, Home::Data);
        if let Some(block) = blocks().find(|it| it.first_address < first) {
            let message = format!("this lies below the data, which begins at {first:#x}");
            return Some(Problem::syntax(block.statement_at(0), message));
        }
        let limit = first + i128::from(capacity);
        let culprit = blocks().find(|it| it.end_address() > limit)?;
        let size = blocks().map(Block::end_address).max()? - first;
        let message =
            format!("there are {size} bytes of data, and the machine has room for {capacity}");
        Some(Problem::new(
            "DataTooLarge",
            culprit.statement_at(limit),
            message,
        ))
    }

    fn check_overlaps(&mut self, placed: &[Placed]) {
        let data_is_apart = !self.data_is_with_code();
        let memory_of = |it: &Placed| data_is_apart && it.home == Home::Data;
        let blocks = &self.sections.blocks;
        let mut sorted = placed.to_vec();
        sorted.sort_by_key(|it| (memory_of(it), blocks[it.block].first_address));
        for memory in sorted.chunk_by(|a, b| memory_of(a) == memory_of(b)) {
            let mut furthest = memory[0].block;
            for next in memory[1..].iter().map(|it| it.block) {
                let address = blocks[next].first_address;
                // The spec alone decides how the main code and the main data share a memory.
                let are_main = furthest.max(next) == MAIN_DATA;
                if address < blocks[furthest].end_address()
                    && !are_main
                    && self.errors.len() < MAX_DIAGNOSTICS
                {
                    let places = [furthest, next].map(|it| blocks[it].statement_at(address));
                    let (first, second) = (places[0].min(places[1]), places[0].max(places[1]));
                    let message = format!("the address {address:#x} is filled twice");
                    let problem = Problem::new("Overlap", second, message);
                    self.errors
                        .push(problem.with_place("it is also filled at", first));
                }
                if blocks[next].end_address() > blocks[furthest].end_address() {
                    furthest = next;
                }
            }
        }
    }

    /// The code, the data and the segments of a program that has no errors, given each block's bytes.
    pub fn image_of(&self, placed: &[Placed], contents: Vec<Vec<u8>>) -> Image {
        let mut image = Image::default();
        let mut segments = Vec::new();
        for (placed, mut bytes) in placed.iter().zip(contents) {
            let block = &self.sections.blocks[placed.block];
            match placed.home {
                Home::Code if image.code.is_empty() => image.code = bytes,
                Home::Code => image.code.append(&mut bytes),
                Home::Data => {
                    let offset = block.first_address - i128::from(self.tables.layout.data_address);
                    let range = offset as usize..offset as usize + bytes.len();
                    image.data.resize(image.data.len().max(range.end), 0);
                    image.data[range].copy_from_slice(&bytes);
                }
                Home::Elsewhere => segments.push(Segment {
                    address: block.first_address as u32,
                    zeros: u32::try_from(block.byte_count() - bytes.len()).unwrap_or(u32::MAX),
                    bytes,
                }),
            }
        }
        image.segments = join_segments(segments).unwrap_or_default();
        image
    }
}
