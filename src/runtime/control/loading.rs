//! Putting a program's bytes into the machine's memories.

use alloc::{format, vec};

use vmgen_tables::{Addressing, Hardware};

use super::headroom::host_can_spare;
use super::mapping::Mapping;
use super::{Code, Control, Executor};
use crate::{BadFile, Image};

impl Control {
    /// Learns the machine's memory map, and checks that the first program can be loaded into it.
    pub(crate) fn connect(&mut self, hardware: Hardware, image: &Image) -> Result<(), BadFile> {
        self.mapping = Mapping::new(&hardware.windows);
        self.hardware = hardware;
        if image.memory_size > 0 && !host_can_spare(image.memory_size) {
            let size = image.memory_size;
            let message = format!("the program needs {size} bytes, which the host cannot spare");
            return Err(BadFile::new(message));
        }
        if self.hardware.bus_size.is_none() {
            return Ok(());
        }
        // An image of the whole bus has zeros where the devices are.
        for (first, bytes) in self.code_sections(image) {
            let mut addresses = (first..).zip(bytes).filter(|(_, byte)| **byte != 0);
            let is_lost = |(at, _): &(u64, _)| self.mapping.locate(*at as u32).is_none();
            if let Some((address, _)) = addresses.find(is_lost) {
                let address = Addressing::Bytes.show(address);
                let message = format!("the program has a byte at {address}, which is no memory");
                return Err(BadFile::new(message));
            }
        }
        Ok(())
    }

    /// `program_end()`
    pub fn program_end(&self) -> u64 {
        let image = self.program(Code::FIRST).image();
        let layout = &self.toolchain.tables().layout;
        let data = (layout.data_address, image.data.as_slice());
        let sections = self.code_sections(image).chain([data]);
        let filled = sections.filter(|(_, bytes)| !bytes.is_empty());
        let ends = filled.map(|(first, bytes)| first + bytes.len() as u64);
        let zeroed = (image.segments.iter())
            .map(|it| u64::from(it.address) + it.bytes.len() as u64 + u64::from(it.zeros));
        ends.chain(zeroed).max().unwrap_or(layout.data_address)
    }

    /// What is loaded where the code is, with its addresses.
    fn code_sections<'a>(
        &self,
        image: &'a Image,
    ) -> impl Iterator<Item = (u64, &'a [u8])> + use<'a> {
        let layout = &self.toolchain.tables().layout;
        let code = (layout.code_capacity).map(|_| (layout.first_address.into(), &image.code[..]));
        let data =
            (self.hardware.data_memory.is_none()).then_some((layout.data_address, &image.data[..]));
        let segments = image.segments.iter();
        let segments = segments.map(|it| (it.address.into(), &it.bytes[..]));
        code.into_iter().chain(data).chain(segments)
    }

    /// Fills the memories, which hold zeros. The windows must have been mapped.
    pub(super) fn load_memories(&mut self, executor: &mut dyn Executor) {
        let program = self.program(Code::FIRST).clone();
        let image = program.image();
        if let ([window], None) = (&*self.hardware.windows, self.hardware.bus_size)
            && let Some(memory) = executor.memory_mut(window.memory)
            && (memory.len() as u64) < image.memory_size
        {
            // Unlike `resize`, this touches no page.
            *memory = vec![0; image.memory_size as usize];
        }
        for (first, bytes) in self.code_sections(image) {
            self.load_section(first, bytes, executor);
        }
        let data_memory = self.hardware.data_memory;
        if let Some(memory) = data_memory.and_then(|it| executor.memory_mut(it)) {
            copy_what_fits(
                &image.data,
                self.toolchain.tables().layout.data_address,
                memory,
            );
        }
    }

    fn load_section(&self, mut address: u64, mut bytes: &[u8], executor: &mut dyn Executor) {
        while !bytes.is_empty() {
            let site = self.mapping.locate(address as u32);
            let count = site.map_or(1, |site| site.run.min(bytes.len() as u64));
            let (run, rest) = bytes.split_at(count as usize);
            if let Some(site) = site
                && let Some(memory) = executor.memory_mut(site.window.memory)
            {
                copy_what_fits(run, site.index, memory);
            }
            (address, bytes) = (address + count, rest);
        }
    }
}

/// It leaves zeros out, so that a mirror which a file has not filled does not clear the original.
fn copy_what_fits(bytes: &[u8], index: u64, memory: &mut [u8]) {
    let places = memory
        .iter_mut()
        .skip(index.try_into().unwrap_or(usize::MAX));
    for (place, byte) in places.zip(bytes).filter(|(_, byte)| **byte != 0) {
        *place = *byte;
    }
}
