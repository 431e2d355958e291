//! What origins, sections, alignment and reserved space do to the draft.

use alloc::format;
use core::ops::RangeInclusive;

use smallvec::SmallVec;
use vmgen_tables::{ByteOrder, SectionKind};

use super::draft::Draft;
use crate::assembly::layout::{Amount, Fill, Gap, GapSize};
use crate::assembly::source::Problem;
use crate::assembly::statement::{Expression, Placement, Symbols};

const MAX_ALIGNMENT_EXPONENT: i128 = 31;

impl Draft<'_> {
    pub fn place(
        &mut self,
        placement: Placement,
        position: usize,
        symbols: &mut Symbols<'_>,
    ) -> Result<(), Problem> {
        let mut placer = Placer {
            draft: self,
            position,
            symbols,
        };
        placer.place(placement)
    }
}

/// One statement that is being carried out.
struct Placer<'a, 't, 's> {
    draft: &'a mut Draft<'t>,
    position: usize,
    symbols: &'a mut Symbols<'s>,
}

impl Placer<'_, '_, '_> {
    fn place(&mut self, placement: Placement) -> Result<(), Problem> {
        let position = self.position;
        match placement {
            Placement::Origin(address) => {
                self.require_bytes()?;
                self.draft
                    .sections
                    .set_origin(Amount::new(address, position));
            }
            Placement::Align {
                boundary,
                is_exponent,
                fill,
            } => {
                self.require_bytes()?;
                self.align(&boundary, is_exponent, fill)?;
            }
            Placement::Fill { count, size, value } => self.fill(count, size, value)?,
            Placement::Section {
                name,
                kind,
                is_pushed,
            } => {
                let sections = &mut self.draft.sections;
                if is_pushed {
                    self.draft.pushed_sections.push(sections.current_section());
                }
                let section = sections.named(&name, kind);
                sections.choose(section);
            }
            Placement::PopSection => {
                let unpushed = || Problem::syntax(position, "no section has been pushed");
                let section = self.draft.pushed_sections.pop().ok_or_else(unpushed)?;
                self.draft.sections.choose(section);
            }
            Placement::Common {
                name,
                size,
                alignment,
            } => {
                let current = self.draft.sections.current_section();
                let zeros = self.draft.sections.named(".bss", None);
                self.draft.sections.choose(zeros);
                let aligned = alignment.map_or(Ok(()), |it| self.align(&it, false, None));
                self.draft.define_label(&mut self.symbols[name], position);
                let filled = self.fill(size, None, None);
                self.draft.sections.choose(current);
                aligned.and(filled)?;
            }
            Placement::Run(_) | Placement::Memory(_) if !self.draft.code_holds_data() => {
                let message = "this is only for a machine whose code is in a memory";
                return Err(Problem::syntax(position, message));
            }
            Placement::Run(address) => self.draft.run = Some((address, position)),
            Placement::Memory(size) => self.draft.memory_size = Some((size, position)),
        }
        Ok(())
    }

    /// Code that is not in a memory is one piece, all of which must decode.
    fn require_bytes(&self) -> Result<(), Problem> {
        if self.draft.code_holds_data() || self.draft.sections.current_kind() != SectionKind::Code {
            return Ok(());
        }
        let message = "this machine's code is not in a memory, so only its data can have gaps";
        Err(Problem::syntax(self.position, message))
    }

    fn align(
        &mut self,
        boundary: &Expression,
        is_exponent: bool,
        fill: Option<Expression>,
    ) -> Result<(), Problem> {
        let boundary = if is_exponent {
            1 << self.number("the exponent", boundary, 0..=MAX_ALIGNMENT_EXPONENT)?
        } else {
            self.number("the alignment", boundary, 0..=1 << MAX_ALIGNMENT_EXPONENT)?
        };
        let fill = match (fill, self.draft.sections.current_kind()) {
            (None, SectionKind::Code) => Fill::Padding,
            (value, _) => self.pattern(1, value)?,
        };
        self.add(GapSize::Align(boundary.max(1) as u32), fill)
    }

    fn fill(
        &mut self,
        count: Expression,
        size: Option<Expression>,
        value: Option<Expression>,
    ) -> Result<(), Problem> {
        let size = size.map_or(Ok(1), |it| self.number("the size", &it, 0..=8))?;
        let fill = self.pattern(size as usize, value)?;
        let Draft {
            early_values,
            sections,
            ..
        } = self.draft;
        let count = match early_values.attempt(&count, self.symbols, sections) {
            Ok(count @ 0..) => GapSize::Known(count),
            _ => GapSize::Computed(Amount::new(count, self.position)),
        };
        self.add(count, fill)
    }

    fn pattern(&mut self, size: usize, value: Option<Expression>) -> Result<Fill, Problem> {
        let values = match self.draft.sections.current_kind() {
            SectionKind::Zeros => 0..=0,
            _ => -(1 << (8 * size)) / 2..=(1 << (8 * size)) - 1,
        };
        let value = value.map_or(Ok(0), |it| self.number("the value", &it, values))?;
        let mut bytes = SmallVec::from_slice(&value.to_le_bytes()[..size]);
        if self.draft.tables.layout.byte_order == ByteOrder::Big {
            bytes.reverse();
        }
        Ok(Fill::Pattern(bytes))
    }

    fn add(&mut self, size: GapSize, fill: Fill) -> Result<(), Problem> {
        let gap = Gap { size, fill };
        if self.draft.sections.current_kind() != SectionKind::Zeros {
            return self
                .draft
                .add_data(self.position, |block| block.push_gap(gap));
        }
        let block = self.draft.sections.current();
        block.begin_statement(self.position);
        block.push_gap(gap);
        Ok(())
    }

    fn number(
        &mut self,
        what: &str,
        expression: &Expression,
        range: RangeInclusive<i128>,
    ) -> Result<i128, Problem> {
        let value = self
            .draft
            .value_now(expression, self.position, self.symbols)?;
        let message = match range.into_inner() {
            (min, max) if (min..=max).contains(&value) => return Ok(value),
            (min, max) if min == max => format!("{what} is {value}, and must be {min} here"),
            (min, max) => format!("{what} is {value}, and must be from {min} to {max}"),
        };
        Err(Problem::syntax(self.position, message))
    }
}
