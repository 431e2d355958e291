//! What follows the last statement: the layout, the bytes, the checks of size, the entry and the
//! source map.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use vmgen_tables::SectionKind;

use super::draft::{Draft, Start};
use super::place::Placed;
use super::transcript::transcript;
use crate::assembly::encoding::Instructions;
use crate::assembly::image::{ADDRESS_SPACE, Image, PoolDraft, explain_bad_entry};
use crate::assembly::layout::{self, Home};
use crate::assembly::source::{JoinedSources, NO_STATEMENT, Problem, SourceMap, quoted};
use crate::assembly::statement::{
    Definition, Environment, Expression, NoValue, Symbols, explain_no_value,
};

impl<'t> Draft<'t> {
    /// Lays the sections out and encodes them. The result is of use only if there are no errors.
    pub fn finish(
        &mut self,
        mut symbols: Symbols<'t>,
        listing: Option<(&mut String, &JoinedSources)>,
    ) -> Option<(Image, SourceMap)> {
        self.pools.iter_mut().for_each(PoolDraft::close);
        self.provide_symbols(&mut symbols);
        let problems = layout::relax(&mut self.sections, &mut symbols, &self.pools);
        let has_addresses = problems.is_empty();
        self.errors.extend(problems);
        let symbols = &symbols;
        let placed = self.placed_blocks();
        if let Err(problem) = self.check_byte_count(&placed) {
            self.errors.push(problem);
            return None;
        }
        let contents = self.encode(&placed, symbols);
        self.check_assertions(symbols);
        let memory_size = self.memory_size.take();
        let memory_size = memory_size.and_then(|it| self.number(it, ADDRESS_SPACE, symbols));
        let memory_size = memory_size.unwrap_or_else(|| self.needed_memory(&placed));
        if has_addresses {
            self.check_places(&placed, memory_size);
        }
        if let Some((listing, sources)) = listing.filter(|_| self.errors.is_empty()) {
            *listing = transcript(self, &placed, &contents, sources);
        }
        let mut image = match self.errors.is_empty() {
            true => self.image_of(&placed, contents),
            false => Image::default(),
        };
        image.entry = self
            .entry(&image, symbols)
            .unwrap_or_else(|| self.usual_entry(&placed));
        let last_address = self.memory_end(memory_size).saturating_sub(1);
        let start = self
            .run
            .take()
            .and_then(|it| self.number(it, last_address, symbols));
        image.start = start.map(|address| address as u32);
        image.memory_size = memory_size;
        image.title = self.title.take();
        image.framing = mem::take(&mut self.framing);
        let pools = mem::take(&mut self.pools).into_iter();
        image.pools = pools.map(PoolDraft::into_items).collect();
        Some((image, self.source_map(&placed, symbols)))
    }

    /// The bytes of each placed block.
    fn encode(&mut self, placed: &[Placed], symbols: &Symbols<'t>) -> Vec<Vec<u8>> {
        let pools = &self.pools;
        let environment = Environment { symbols, pools };
        let encode = |placed: &Placed| match placed.is_stored {
            true => self.sections.blocks[placed.block].encode(
                environment,
                &self.padding,
                &mut self.errors,
            ),
            false => Vec::new(),
        };
        placed.iter().map(encode).collect()
    }

    /// The value of a statement's expression, unless that is out of range.
    fn number(
        &mut self,
        (expression, position): (Expression, usize),
        max: u64,
        symbols: &Symbols<'_>,
    ) -> Option<u64> {
        let problem = match symbols.evaluate(&expression, 0).map(|it| it.number) {
            Ok(value) if (0..=max.into()).contains(&value) => return Some(value as u64),
            Ok(value) => {
                let message = format!("this is {value}, and must be from 0 to {max:#x}");
                Some(Problem::syntax(position, message))
            }
            Err(reason) => explain_no_value(reason, position, symbols),
        };
        self.errors.extend(problem);
        None
    }

    /// A run begins with the first code, or where a program has none, with its lowest segment.
    fn usual_entry(&self, placed: &[Placed]) -> u32 {
        let is_code = |it: &&Placed| self.sections.kind_of(it.block) == SectionKind::Code;
        let address = |it: &Placed| self.sections.blocks[it.block].first_address;
        let segments = placed
            .iter()
            .filter(|it| it.home == Home::Elsewhere && it.is_stored);
        let first = placed.iter().find(is_code).map(address);
        let first = first.or_else(|| segments.map(address).min());
        first.map_or(0, |it| {
            (it as u32).wrapping_sub(self.tables.layout.first_address)
        })
    }

    /// The entry that the source asks for, unless it asks for none or for a bad one.
    fn entry(&mut self, image: &Image, symbols: &Symbols<'_>) -> Option<u32> {
        let (start, position) = self.start.take()?;
        let explain = |reason| explain_no_value(reason, position, symbols);
        let definition = |label| &symbols[symbols.resolve(label)].definition;
        let address = match start {
            Start::Global(label) => match definition(label) {
                Some(Definition::CodeLabel(anchor)) => Ok(self.sections.address(*anchor)),
                _ => return None,
            },
            Start::Label { label, forgiving } => match definition(label) {
                Some(Definition::CodeLabel(anchor)) => Ok(self.sections.address(*anchor)),
                Some(_) => {
                    let message = format!("{} is not a code label", quoted(&symbols[label].name));
                    Err(Some(Problem::syntax(position, message)))
                }
                None if forgiving => {
                    let note = "the run begins at the first instruction".into();
                    let warning = explain(NoValue::Undefined(label))?;
                    self.warnings.push(warning.with_notes([note]));
                    return None;
                }
                None => Err(explain(NoValue::Undefined(label))),
            },
            Start::Address(expression) => match symbols.evaluate(&expression, 0) {
                Ok(value) => self.check_entry(value.number, image, position),
                Err(reason) => Err(explain(reason)),
            },
        };
        let address = match address {
            Ok(address) if self.code_holds_data() => self.check_entry(address, image, position),
            other => other,
        };
        let address = address
            .map_err(|problem| self.errors.extend(problem))
            .ok()?;
        Some((address as u32).wrapping_sub(self.tables.layout.first_address))
    }

    /// Gives the address if a run can begin there, or else the problem, if one is worth telling.
    fn check_entry(
        &self,
        address: i128,
        image: &Image,
        position: usize,
    ) -> Result<i128, Option<Problem>> {
        // After other errors there is no code to say anything about the entry.
        if !self.errors.is_empty() {
            return Err(None);
        }
        let first = self.tables.layout.first_address;
        let lowest = if image.segments.is_empty() { first } else { 0 };
        let mut instructions = Instructions::new(self.tables, &image.code);
        if (self.code_holds_data() && (lowest.into()..=u32::MAX.into()).contains(&address))
            || (instructions.by_ref().flatten()).any(|it| i128::from(it.address) == address)
            || address == instructions.address().into()
        {
            return Ok(address);
        }
        let message = explain_bad_entry(self.tables, &image.code, address);
        Err(Some(Problem::syntax(position, message)))
    }

    fn source_map(&self, placed: &[Placed], symbols: &Symbols<'_>) -> SourceMap {
        let narrow = |address| u32::try_from(address).unwrap_or(u32::MAX);
        let mut map = SourceMap::default();
        let mut labels = Vec::new();
        for symbol in symbols.iter() {
            let (Some(definition), Some(value)) = (&symbol.definition, symbol.value) else {
                continue;
            };
            let name = Box::from(&*symbol.name);
            match definition {
                Definition::CodeLabel(_) => {
                    labels.push((narrow(value.number), symbol.position, name))
                }
                Definition::DataLabel(anchor) => {
                    if self.sections.kind_of(anchor.block as usize) != SectionKind::Dropped {
                        map.other_names.push((name, value.number));
                    }
                }
                Definition::Constant(_) => map.constants.push((name, value.number)),
            }
        }
        labels.sort_unstable_by_key(|&(address, position, _)| (address, position));
        map.labels = labels.into_iter().map(|(at, _, name)| (at, name)).collect();

        let has_code = |it: &&Placed| {
            self.sections.kind_of(it.block) == SectionKind::Code
                || self.sections.blocks[it.block].instruction_count() > 0
        };
        let blocks = placed.iter().filter(has_code);
        let mut blocks: Vec<_> = blocks.map(|it| &self.sections.blocks[it.block]).collect();
        blocks.sort_by_key(|block| block.first_address);
        map.code_end = self.tables.layout.first_address;
        for block in blocks {
            if !map.statements.is_empty() && narrow(block.first_address) > map.code_end {
                map.statements.push((map.code_end, NO_STATEMENT));
            }
            let statements = block.statements.iter();
            let statements = statements.map(|&(anchor, at)| (narrow(block.address(anchor)), at));
            map.statements.extend(statements);
            map.code_end = narrow(block.end_address());
        }
        map
    }
}
