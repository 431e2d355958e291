//! Statements whose bytes lie one after another, while their addresses can still move.

use alloc::boxed::Box;
use alloc::vec::Vec;

use vmgen_tables::{Addressing, Tables};

use super::gap::{Amount, Gap, GapSize};
use crate::assembly::source::{MAX_DIAGNOSTICS, Problem};
use crate::assembly::statement::{Anchor, Candidate, Candidates, Environment, Rejection, Size};

/// Which of the candidates that fit a growing statement takes.
#[derive(Clone, Copy)]
pub enum Preference {
    Shortest,
    Longest,
}

/// A block. A statement whose values are known is encoded at once, into the _fixed_ bytes. One with
/// references, and a gap, is kept as _pending_ until the layout is final.
pub struct Block<'t> {
    tables: &'t Tables,
    index: u32,
    /// The index of its section.
    pub section: usize,
    /// The address that the source asks for, if it asks for one.
    pub origin: Option<Amount>,
    pub first_address: i128,
    addressing: Addressing,
    /// The start of each statement that gave bytes, and its position in the source.
    pub statements: Vec<(Anchor, usize)>,
    fixed_bytes: Vec<u8>,
    fixed_instructions: usize,
    pending: Vec<Pending<'t>>,
    /// The instructions that the pending statements give at least.
    pending_instructions: usize,
    pending_footprint: usize,
    /// For each count of pending statements, the size of that many in the current layout.
    pending_sizes: Vec<Size>,
}

struct Pending<'t> {
    anchor: Anchor,
    content: Content<'t>,
    size: Size,
    /// How many statements up to this one have a size that depends on the layout.
    unsettled: u32,
}

enum Content<'t> {
    Encodings(Candidates<'t>),
    Gap(Box<Gap>),
}

/// Points between which no size depends on the layout have the same stretch.
pub type Stretch = (u32, u32);

impl<'t> Block<'t> {
    pub(super) fn new(
        tables: &'t Tables,
        index: usize,
        section: usize,
        addressing: Addressing,
    ) -> Self {
        Self {
            tables,
            index: index as u32,
            section,
            origin: None,
            first_address: 0,
            addressing,
            statements: Vec::new(),
            fixed_bytes: Vec::new(),
            fixed_instructions: 0,
            pending: Vec::new(),
            pending_instructions: 0,
            pending_footprint: 0,
            pending_sizes: Vec::from([Size::default()]),
        }
    }

    /// The point after all statements so far.
    #[inline]
    pub fn end(&self) -> Anchor {
        Anchor {
            fixed: Size {
                bytes: self.fixed_bytes.len(),
                instructions: self.fixed_instructions,
            },
            pending: self.pending.len() as u32,
            block: self.index,
        }
    }

    pub fn instruction_count(&self) -> usize {
        self.fixed_instructions + self.pending_instructions
    }

    /// An estimate of the memory that it takes, with the copy that encoding makes.
    pub fn footprint(&self) -> usize {
        let origin = self
            .origin
            .as_ref()
            .map_or(0, |it| it.expression.footprint());
        2 * (size_of::<Self>() + self.fixed_bytes.capacity())
            + self.statements.capacity() * size_of::<(Anchor, usize)>()
            + self.pending_footprint
            + origin
    }

    /// Notes that the statement at a position gives the next bytes.
    #[inline]
    pub fn begin_statement(&mut self, position: usize) {
        self.statements.push((self.end(), position));
    }

    pub fn push(&mut self, candidates: Candidates<'t>) {
        let shortest = candidates.shortest();
        if shortest.is_resolved() {
            shortest.write(self.tables, &mut self.fixed_bytes);
            self.fixed_instructions += shortest.size.instructions;
        } else {
            let (size, may_grow) = (shortest.size, candidates.may_grow());
            self.pending_instructions += size.instructions;
            self.pending_footprint += candidates.footprint();
            self.push_pending(Content::Encodings(candidates), size, may_grow);
        }
    }

    pub fn push_bytes(&mut self, bytes: &[u8], instructions: usize) {
        self.fixed_bytes.extend_from_slice(bytes);
        self.fixed_instructions += instructions;
    }

    pub fn push_gap(&mut self, gap: Gap) {
        let size = Size {
            bytes: gap.bytes_at(0),
            instructions: 0,
        };
        let may_change = !matches!(gap.size, GapSize::Known(_));
        self.pending_footprint += size_of::<Gap>();
        if let GapSize::Computed(amount) = &gap.size {
            self.pending_footprint += amount.expression.footprint();
        }
        self.push_pending(Content::Gap(Box::new(gap)), size, may_change);
    }

    fn push_pending(&mut self, content: Content<'t>, size: Size, may_change: bool) {
        let anchor = self.end();
        self.pending_footprint += size_of::<Pending<'_>>();
        self.pending_sizes
            .push(self.pending_sizes[self.pending.len()] + size);
        self.pending.push(Pending {
            anchor,
            content,
            size,
            unsettled: self.stretch(anchor).1 + u32::from(may_change),
        });
    }

    pub(super) fn stretch(&self, anchor: Anchor) -> Stretch {
        let last = self.pending[..anchor.pending as usize].last();
        (self.index, last.map_or(0, |it| it.unsettled))
    }

    /// Works out the sizes of the pending statements from this index on. It stops at a gap whose
    /// size must be computed first, unless that is where it starts, and gives the gap's index.
    pub(super) fn lay_out_from(&mut self, first: usize, is_resumed: bool) -> Option<usize> {
        for index in first..self.pending.len() {
            let anchor = self.pending[index].anchor;
            let here = self.address(anchor);
            let pending = &mut self.pending[index];
            if let Content::Gap(gap) = &pending.content {
                if matches!(gap.size, GapSize::Computed(_)) && !(is_resumed && index == first) {
                    return Some(index);
                }
                pending.size.bytes = gap.bytes_at(here);
            }
            self.pending_sizes[index + 1] = self.pending_sizes[index] + pending.size;
        }
        None
    }

    /// The size of the gap with this index, or without an index the origin, if it is computed.
    pub(super) fn amount(&mut self, gap: Option<usize>) -> Option<&mut Amount> {
        let Some(index) = gap else {
            return self.origin.as_mut();
        };
        match &mut self.pending[index].content {
            Content::Gap(gap) => match &mut gap.size {
                GapSize::Computed(amount) => Some(amount),
                _ => None,
            },
            Content::Encodings(_) => None,
        }
    }

    /// The sizes of its gaps that are computed.
    pub(super) fn computed_sizes(&self) -> impl Iterator<Item = &Amount> {
        self.pending.iter().filter_map(|it| match &it.content {
            Content::Gap(gap) => match &gap.size {
                GapSize::Computed(amount) => Some(amount),
                _ => None,
            },
            Content::Encodings(_) => None,
        })
    }

    /// How far an anchor is from the start of the block, in the current layout.
    #[inline]
    pub fn offset(&self, anchor: Anchor) -> Size {
        anchor.fixed + self.pending_sizes[anchor.pending as usize]
    }

    /// An anchor's address in the current layout.
    #[inline]
    pub fn address(&self, anchor: Anchor) -> i128 {
        self.first_address + self.offset(anchor).in_addresses(self.addressing)
    }

    pub fn end_address(&self) -> i128 {
        self.address(self.end())
    }

    pub fn byte_count(&self) -> usize {
        self.offset(self.end()).bytes
    }

    /// The position of the last statement that starts at or before an address, or else the first.
    pub fn statement_at(&self, address: i128) -> usize {
        let begun = (self.statements).partition_point(|it| self.address(it.0) <= address);
        let statement = self.statements.get(begun.saturating_sub(1));
        statement.map_or(0, |it| it.1)
    }

    /// Lengthens the statements that need it, and tells whether any did.
    pub(super) fn grow(
        &mut self,
        environment: Environment<'_, '_>,
        preference: Preference,
    ) -> bool {
        let mut grew = false;
        for index in 0..self.pending.len() {
            let here = self.address(self.pending[index].anchor);
            let Pending { content, size, .. } = &mut self.pending[index];
            let Content::Encodings(candidates) = content else {
                continue;
            };
            if !candidates.may_grow() {
                continue;
            }
            let size_if_fit = |candidate: &mut Candidate<'t>| {
                let fits = candidate.size >= *size
                    && candidate.resolve(self.tables, here, environment).is_ok();
                fits.then_some(candidate.size)
            };
            let mut sizes = candidates.all().iter_mut().filter_map(size_if_fit);
            let chosen = match preference {
                Preference::Shortest => sizes.next(),
                Preference::Longest => sizes.next_back(),
            };
            if let Some(chosen) = chosen.filter(|chosen| chosen != size) {
                *size = chosen;
                grew = true;
            }
        }
        grew
    }

    /// The block's bytes in the current layout, with zeros for a statement that has an error.
    pub fn encode(
        &mut self,
        environment: Environment<'_, 't>,
        padding: &[Vec<u8>],
        problems: &mut Vec<Problem>,
    ) -> Vec<u8> {
        let mut output = Vec::with_capacity(self.byte_count());
        let mut copied = 0;
        for index in 0..self.pending.len() {
            let Pending { anchor, size, .. } = self.pending[index];
            output.extend_from_slice(&self.fixed_bytes[copied..anchor.fixed.bytes]);
            copied = anchor.fixed.bytes;
            let here = self.address(anchor);
            let candidates = match &mut self.pending[index].content {
                Content::Encodings(candidates) => candidates,
                Content::Gap(gap) => {
                    gap.write(size.bytes, padding, &mut output);
                    continue;
                }
            };
            match choose(candidates, size, here, environment) {
                Ok(candidate) => candidate.write(self.tables, &mut output),
                Err(rejections) => {
                    output.resize(output.len() + size.bytes, 0);
                    if problems.len() < 2 * MAX_DIAGNOSTICS {
                        let position = candidates.position;
                        problems.extend(Rejection::explain(rejections, position, environment));
                    }
                }
            }
        }
        output.extend_from_slice(&self.fixed_bytes[copied..]);
        output
    }
}

/// The candidate of this size whose values fit.
fn choose<'c, 't>(
    candidates: &'c mut Candidates<'t>,
    size: Size,
    here: i128,
    environment: Environment<'_, 't>,
) -> Result<&'c Candidate<'t>, Vec<Rejection<'t>>> {
    let dropped = candidates.misfits.drain(..).map(Box::new);
    let mut rejections = Vec::from_iter(dropped.map(Rejection::OutOfRange));
    for candidate in candidates.all() {
        match candidate.resolve(environment.symbols.tokens.tables, here, environment) {
            Ok(()) if candidate.size == size => return Ok(candidate),
            Ok(()) => {}
            Err(rejection) => rejections.push(rejection),
        }
    }
    Err(rejections)
}
