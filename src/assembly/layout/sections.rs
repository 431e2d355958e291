//! The sections of a program, and where each of their blocks lies.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashMap;
use vmgen_tables::{Addressing, SectionKind, SectionRule, Tables, fits_pattern};

use super::block::Block;
use super::gap::Amount;
use crate::assembly::image::ADDRESS_SPACE;
use crate::assembly::source::{Problem, quoted};
use crate::assembly::statement::{Anchor, Definition, Symbols, Value, explain_no_value};

/// The indices of the sections that every program has, and of their first blocks.
pub const MAIN_CODE: usize = 0;
pub const MAIN_DATA: usize = 1;

/// All blocks of a program. Statements are added to the current one.
pub struct Sections<'t> {
    tables: &'t Tables,
    sections: Vec<Section>,
    by_name: HashMap<String, usize>,
    pub blocks: Vec<Block<'t>>,
    current: usize,
    /// The instructions and the footprint of all blocks but the current one.
    others: (usize, usize),
    /// The blocks in the order in which they are placed, once all have been read.
    pub order: Vec<Step>,
}

struct Section {
    kind: SectionKind,
    /// Its place among the spec's rules.
    rank: usize,
    address: Option<u32>,
    last_block: usize,
}

/// A block's place in the layout.
#[derive(Clone, Copy)]
pub struct Step {
    pub block: usize,
    pub home: Home,
    start: Start,
}

/// The part of an image that a block belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// What follows on from the first address.
    Code,
    /// What follows on from the address of the data.
    Data,
    /// An address of its own.
    Elsewhere,
}

#[derive(Clone, Copy)]
enum Start {
    At(i128),
    Origin,
    After(usize),
    /// At the address of the data, or after this block of code if that reaches further.
    DataAfter(usize),
}

impl<'t> Sections<'t> {
    pub fn new(tables: &'t Tables) -> Self {
        let mut sections = Self {
            tables,
            sections: Vec::new(),
            by_name: HashMap::new(),
            blocks: Vec::new(),
            current: MAIN_CODE,
            others: (0, 0),
            order: Vec::new(),
        };
        for (kind, usual_name) in [(SectionKind::Code, ".text"), (SectionKind::Data, ".data")] {
            let rules = &tables.dialect.sections;
            let rank = rules.iter().position(|it| it.is_main && it.kind == kind);
            let index = sections.add(kind, rank.map_or(0, |it| it + 1), None);
            let name = rank.map_or(usual_name, |it| &rules[it].name);
            if rank.is_some() || sections.rule(name).is_none() {
                sections.by_name.insert(name.into(), index);
            }
        }
        sections
    }

    fn rule(&self, name: &str) -> Option<(usize, &'t SectionRule)> {
        let mut rules = self.tables.dialect.sections.iter().enumerate();
        rules.find(|(_, rule)| fits_pattern(name, &rule.name))
    }

    fn add(&mut self, kind: SectionKind, rank: usize, address: Option<u32>) -> usize {
        self.sections.push(Section {
            kind,
            rank,
            address,
            last_block: 0,
        });
        self.add_block(self.sections.len() - 1);
        self.sections.len() - 1
    }

    fn add_block(&mut self, section: usize) {
        let addressing = match self.sections[section].kind {
            SectionKind::Code => self.tables.layout.addressing,
            _ => Addressing::Bytes,
        };
        let index = self.blocks.len();
        let block = Block::new(self.tables, index, section, addressing);
        if index != self.current {
            self.others.1 += block.footprint();
        }
        self.sections[section].last_block = index;
        self.blocks.push(block);
    }

    /// The index of the section with a name. The spec decides on the kind of a new one, or else the
    /// source does.
    pub fn named(&mut self, name: &str, kind: Option<SectionKind>) -> usize {
        if let Some(&index) = self.by_name.get(name) {
            return index;
        }
        let is_like = |usual: &str| {
            name.strip_prefix(usual)
                .is_some_and(|it| it.is_empty() || it.starts_with('.'))
        };
        let kind = match kind {
            Some(kind) => kind,
            None if is_like(".text") => SectionKind::Code,
            None if is_like(".bss") => SectionKind::Zeros,
            None => SectionKind::Data,
        };
        let index = match self.rule(name) {
            Some((rank, rule)) => self.add(rule.kind, rank + 1, rule.address),
            None => self.add(kind, usize::MAX, None),
        };
        self.by_name.insert(name.into(), index);
        index
    }

    /// Goes on at the end of a section.
    pub fn choose(&mut self, section: usize) {
        let old = &self.blocks[self.current];
        self.current = self.sections[section].last_block;
        let new = &self.blocks[self.current];
        self.others.0 = self.others.0 + old.instruction_count() - new.instruction_count();
        self.others.1 = self.others.1 + old.footprint() - new.footprint();
    }

    /// Goes on at an address, in the same section.
    pub fn set_origin(&mut self, address: Amount) {
        let section = self.current_section();
        self.add_block(section);
        self.choose(section);
        self.current().origin = Some(address);
    }

    #[inline]
    pub fn current(&mut self) -> &mut Block<'t> {
        &mut self.blocks[self.current]
    }

    pub fn current_section(&self) -> usize {
        self.blocks[self.current].section
    }

    #[inline]
    pub fn current_kind(&self) -> SectionKind {
        self.kind_of(self.current)
    }

    /// The kind of a block's section.
    #[inline]
    pub fn kind_of(&self, block: usize) -> SectionKind {
        self.sections[self.blocks[block].section].kind
    }

    pub fn instruction_count(&self) -> usize {
        self.others.0 + self.blocks[self.current].instruction_count()
    }

    /// An estimate of the memory that they take.
    pub fn footprint(&self) -> usize {
        self.others.1 + self.blocks[self.current].footprint()
    }

    /// An anchor's address in the current layout.
    #[inline]
    pub fn address(&self, anchor: Anchor) -> i128 {
        self.blocks[anchor.block as usize].address(anchor)
    }

    /// Decides what each block follows. Code comes first, then data, then zeros.
    pub(super) fn arrange(&mut self) {
        let layout = &self.tables.layout;
        // Where a machine has no place for data, its named sections of data follow the code.
        let data_follows_code = layout.code_capacity.is_some() && layout.data_capacity == 0;
        let group_of = |block: &Block<'_>| match self.sections[block.section].kind {
            SectionKind::Code => Home::Code,
            SectionKind::Dropped => Home::Elsewhere,
            _ if data_follows_code && block.section != MAIN_DATA => Home::Code,
            _ => Home::Data,
        };
        let mut blocks: Vec<_> = self.blocks.iter().enumerate().collect();
        blocks.sort_by_key(|(_, block)| {
            let section = &self.sections[block.section];
            (
                group_of(block) as u8,
                section.kind,
                section.rank,
                block.section,
            )
        });
        let mut order = Vec::with_capacity(blocks.len());
        let mut data_start = Start::At(layout.data_address.into());
        for group in blocks.chunk_by(|a, b| group_of(a.1) == group_of(b.1)) {
            let mut next = match group_of(group[0].1) {
                Home::Code => (Home::Code, Start::At(layout.first_address.into())),
                Home::Data => (Home::Data, data_start),
                Home::Elsewhere => (Home::Elsewhere, Start::At(0)),
            };
            let mut has_bytes = false;
            for &(index, block) in group {
                let (home, start) = match (&block.origin, self.sections[block.section].address) {
                    (Some(_), _) => (Home::Elsewhere, Start::Origin),
                    (None, Some(address)) => (Home::Elsewhere, Start::At(address.into())),
                    (None, None) => next,
                };
                order.push(Step {
                    block: index,
                    home,
                    start,
                });
                // A first origin moves the whole group. A later one, as for vectors, moves only itself.
                let leads = match self.sections[block.section].address {
                    Some(_) => false,
                    None => block.origin.is_none() || !has_bytes,
                };
                if leads && !block.statements.is_empty() {
                    (next, has_bytes) = ((home, Start::After(index)), true);
                    if home == Home::Code && layout.grows_for_programs() {
                        data_start = Start::DataAfter(index);
                    }
                }
            }
        }
        self.order = order;
    }

    /// Works out all addresses from the statements' present sizes.
    pub(super) fn lay_out(&mut self, symbols: &mut Symbols<'_>) {
        const DATA_ALIGNMENT: i128 = 16;
        for step in 0..self.order.len() {
            let Step { block, start, .. } = self.order[step];
            self.blocks[block].first_address = match start {
                Start::At(address) => address,
                Start::After(earlier) => self.blocks[earlier].end_address(),
                Start::DataAfter(code) => {
                    let end = self.blocks[code].end_address();
                    let aligned = end + (-end).rem_euclid(DATA_ALIGNMENT);
                    let usual = i128::from(self.tables.layout.data_address);
                    let is_in_the_way =
                        (self.tables.layout.first_address.into()..end).contains(&usual);
                    if is_in_the_way { aligned } else { usual }
                }
                Start::Origin => {
                    self.compute(block, None, symbols);
                    let origin = self.blocks[block].origin.as_ref().and_then(|it| it.value);
                    origin.unwrap_or(0).clamp(0, u64::MAX.into())
                }
            };
            let mut gap = self.blocks[block].lay_out_from(0, false);
            while let Some(index) = gap {
                self.compute(block, gap, symbols);
                gap = self.blocks[block].lay_out_from(index, true);
            }
        }
    }

    /// Evaluates an amount. Its labels get their newest addresses first, so that any number of gaps
    /// which look back settle in one round.
    fn compute(&mut self, block: usize, gap: Option<usize>, symbols: &mut Symbols<'_>) {
        let Some(amount) = self.blocks[block].amount(gap) else {
            return;
        };
        for name in Vec::from_iter(symbols.names_in(&amount.expression)) {
            if let Some(address) = self.label_value(&symbols[name].definition) {
                symbols[name].value = Some(address);
            }
        }
        if let Some(amount) = self.blocks[block].amount(gap) {
            amount.value = amount.evaluate(symbols);
        }
    }

    /// Whether the origins and the gaps agree with the addresses that they have led to.
    pub(super) fn are_amounts_current(&self, symbols: &Symbols<'_>) -> bool {
        self.amounts()
            .all(|(it, _)| it.value == it.evaluate(symbols))
    }

    pub(super) fn label_value(&self, definition: &Option<Definition>) -> Option<Value> {
        match *definition {
            Some(Definition::CodeLabel(anchor) | Definition::DataLabel(anchor)) => {
                Some(Value::address(self.address(anchor)))
            }
            _ => None,
        }
    }

    /// The origins and the sizes of gaps that are computed, each with whether it is an origin.
    pub(super) fn amounts(&self) -> impl Iterator<Item = (&Amount, bool)> {
        self.blocks.iter().flat_map(|block| {
            let origin = block.origin.iter().map(|it| (it, true));
            origin.chain(block.computed_sizes().map(|it| (it, false)))
        })
    }

    /// What is wrong with those amounts in the final layout.
    pub(super) fn check_amounts(&self, symbols: &Symbols<'_>) -> impl Iterator<Item = Problem> {
        self.amounts().filter_map(|(amount, is_origin)| {
            let message = match symbols.evaluate(&amount.expression, 0).map(|it| it.number) {
                Err(reason) => return explain_no_value(reason, amount.position, symbols),
                Ok(value) if Some(value) != amount.value => {
                    let what = if is_origin { "address" } else { "size" };
                    format!("this {what} depends on itself, and does not settle")
                }
                Ok(address) if is_origin && !(0..ADDRESS_SPACE.into()).contains(&address) => {
                    format!("{} is no address", quoted(&format!("{address}")))
                }
                Ok(size @ ..0) => format!("this size is negative: {size}"),
                Ok(_) => return None,
            };
            Some(Problem::syntax(amount.position, message))
        })
    }
}
