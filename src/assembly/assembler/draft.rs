//! The program that is being assembled, and what each statement adds to it.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use vmgen_tables::{Action, Addressing, Tables};

use crate::assembly::encoding;
use crate::assembly::image::{PoolDraft, PoolType};
use crate::assembly::layout::Section;
use crate::assembly::limits::Limit;
use crate::assembly::source::{JoinedSources, MAX_DIAGNOSTICS, Problem, quoted};
use crate::assembly::statement::{
    Anchor, Candidates, Definition, Expression, NameKind, Statement, Symbol, SymbolId, Symbols,
};

/// Everything that the statements so far have added to the program, apart from its symbols.
pub struct Draft<'t> {
    pub tables: &'t Tables,
    sources: &'t JoinedSources,
    pub code: Section<'t>,
    pub data: Section<'t>,
    pub pools: Vec<PoolDraft<'t>>,
    in_data_section: bool,
    pub has_statements: bool,
    /// The start of each statement that gave code, and its position in the source.
    pub code_statements: Vec<(Anchor, usize)>,
    /// The end of each statement that gave data, and its position in the source.
    pub data_statements: Vec<(Anchor, usize)>,
    /// Where the run begins, and the position that says so.
    pub start: Option<(Start, usize)>,
    pub title: Option<String>,
    pub framing: Vec<u8>,
    /// An estimate of the memory that constants and declared pool items take.
    declarations_footprint: usize,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

/// Where the source says that the run begins.
pub enum Start {
    Label { label: SymbolId, forgiving: bool },
    Address(Expression),
}

impl<'t> Draft<'t> {
    pub fn new(tables: &'t Tables, pool_types: &[PoolType], sources: &'t JoinedSources) -> Self {
        let layout = tables.layout;
        Self {
            tables,
            sources,
            code: Section::new(tables, layout.first_address.into(), layout.addressing),
            data: Section::new(tables, layout.data_address, Addressing::Bytes),
            pools: PoolDraft::all(tables, pool_types),
            in_data_section: false,
            has_statements: false,
            code_statements: Vec::new(),
            data_statements: Vec::new(),
            start: None,
            title: None,
            framing: Vec::new(),
            declarations_footprint: 0,
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn check_limits(&self, symbols: &Symbols<'_>) -> Result<(), Limit> {
        Limit::Instructions.check(self.code.instruction_count())?;
        let statements = self.code_statements.capacity() + self.data_statements.capacity();
        let footprint = statements * size_of::<(Anchor, usize)>()
            + self.code.footprint()
            + self.data.footprint()
            + symbols.footprint()
            + self.declarations_footprint;
        Limit::Footprint.check(footprint)
    }

    /// Makes a name stand for the end of the current section.
    pub fn define_label(&mut self, symbol: &mut Symbol, position: usize) {
        let definition = if self.in_data_section {
            Definition::DataLabel(self.data.end())
        } else {
            Definition::CodeLabel(self.code.end())
        };
        self.define(symbol, definition, position);
    }

    /// Whether the code is loaded into a memory, where data may stand between instructions.
    pub fn code_holds_data(&self) -> bool {
        self.tables.layout.code_capacity.is_some()
    }

    /// Adds the statement that starts at a position.
    pub fn add(
        &mut self,
        statement: Statement<'t>,
        start: usize,
        symbols: &mut Symbols<'_>,
    ) -> Result<(), Problem> {
        let refuse = |message: &str| Err(Problem::syntax(start, message));
        match statement {
            Statement::Code(_) | Statement::RawInstruction(_) if self.in_data_section => {
                return refuse("an instruction cannot stand in the data section");
            }
            Statement::Code(mut candidates) => {
                let anchor = self.code.end();
                for (label, offset, position) in candidates.take_definitions(self.tables) {
                    let definition = Definition::CodeLabel(anchor.advanced(offset));
                    self.define(&mut symbols[label], definition, position);
                }
                self.mention_pool_items(&candidates)?;
                self.code_statements.push((anchor, start));
                self.code.push(candidates);
            }
            Statement::RawInstruction(bytes) if self.code_holds_data() => {
                self.code_statements.push((self.code.end(), start));
                self.code.push_bytes(&bytes, 1);
            }
            Statement::Data(items) if self.code_holds_data() && !self.in_data_section => {
                self.code_statements.push((self.code.end(), start));
                items.into_iter().for_each(|item| self.code.push(item));
            }
            Statement::RawInstruction(bytes) => match encoding::decode(self.tables, &bytes) {
                Ok((_, length)) if length == bytes.len() => {
                    self.code_statements.push((self.code.end(), start));
                    self.code.push_bytes(&bytes, 1);
                }
                Ok(_) => return refuse("these bytes are more than one instruction"),
                Err(error) => return refuse(&error.to_string()),
            },
            Statement::Data(items) => {
                self.require_data_section(start)?;
                for candidates in items {
                    self.mention_pool_items(&candidates)?;
                    self.data.push(candidates);
                }
                self.data_statements.push((self.data.end(), start));
            }
            Statement::RawData(bytes) => {
                self.data.push_bytes(&bytes, 0);
                self.data_statements.push((self.data.end(), start));
            }
            Statement::Framing(bytes) => self.framing.extend(bytes),
            Statement::CodeSection => self.in_data_section = false,
            Statement::DataSection => self.in_data_section = true,
            Statement::Start {
                label,
                forgiving,
                position,
            } => self.start = Some((Start::Label { label, forgiving }, position)),
            Statement::Entry { address, position } => {
                self.start = Some((Start::Address(address), position));
            }
            Statement::Constant {
                name,
                value,
                position,
            } => {
                self.declarations_footprint += value.footprint();
                self.define(&mut symbols[name], Definition::Constant(value), position);
            }
            Statement::PoolItem {
                pool,
                item,
                position,
            } => {
                self.declarations_footprint += PoolDraft::ITEM_FOOTPRINT;
                let declared = self.pools[pool].declare(&item);
                declared.map_err(|message| Problem::syntax(position, message))?;
            }
            Statement::Title(_) if self.has_statements => {
                return refuse("a title must be the first statement");
            }
            Statement::Title(title) => self.title = Some(title),
        }
        Ok(())
    }

    /// A machine that has no directive for the data section takes data anywhere.
    fn require_data_section(&self, position: usize) -> Result<(), Problem> {
        let mut directives = self.tables.directives.iter();
        match directives.find(|directive| matches!(directive.action, Action::DataSection)) {
            Some(directive) if !self.in_data_section => {
                let problem = Problem::syntax(position, "data cannot stand in the code section");
                Err(problem.with_notes([format!("put `{}` before it", directive.name)]))
            }
            _ => Ok(()),
        }
    }

    fn mention_pool_items(&mut self, candidates: &Candidates<'t>) -> Result<(), Problem> {
        candidates
            .pool_items()
            .try_for_each(|(pool, item, position)| {
                let mentioned = self.pools[pool].mention(item);
                mentioned.map_err(|message| Problem::syntax(position, message))
            })
    }

    fn define(&mut self, symbol: &mut Symbol, definition: Definition, position: usize) {
        if self.errors.len() >= MAX_DIAGNOSTICS {
            return;
        }
        let name = || quoted(&symbol.name);
        if symbol.definition.is_some() {
            let first = self.sources.locate(symbol.position);
            let note = first.map(|it| format!("it is first defined at {}:{}", it.file, it.line));
            let message = format!("{} is defined twice", name());
            let problem = Problem::new("DuplicateLabel", position, message);
            return self.errors.push(problem.with_notes(note));
        }
        match symbol.kind {
            NameKind::Reserved => {
                let message = format!("{} is a reserved word", name());
                self.errors.push(Problem::syntax(position, message));
            }
            NameKind::Literal if self.warnings.len() < MAX_DIAGNOSTICS => {
                let message = format!("operands read {} as a register or a number", name());
                let warning = Problem::new("UnusableLabel", position, message);
                self.warnings.push(warning);
            }
            _ => {}
        }
        symbol.definition = Some(definition);
        symbol.position = position;
    }
}
