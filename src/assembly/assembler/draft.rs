//! The program that is being assembled, and what each statement adds to it.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use vmgen_tables::{Action, SectionKind, Tables};

use crate::assembly::encoding;
use crate::assembly::image::{PoolDraft, PoolType};
use crate::assembly::layout::{Block, EarlyValues, MAIN_CODE, MAIN_DATA, NotYet, Sections};
use crate::assembly::limits::Limit;
use crate::assembly::source::{MAX_DIAGNOSTICS, Problem, quoted};
use crate::assembly::statement::{
    Assertion, Candidates, Definition, Expression, NameKind, Statement, Symbol, SymbolId, Symbols,
    explain_no_value,
};

/// Everything that the statements so far have added to the program, apart from its symbols.
pub struct Draft<'t> {
    pub tables: &'t Tables,
    pub sections: Sections<'t>,
    /// The sections to return to.
    pub pushed_sections: Vec<usize>,
    /// The bytes of the instructions that alignment pads code with, the longest first.
    pub padding: Vec<Vec<u8>>,
    pub early_values: EarlyValues,
    pub pools: Vec<PoolDraft<'t>>,
    pub has_statements: bool,
    /// Where the run begins, and the position that says so.
    pub start: Option<(Start, usize)>,
    /// The same, whatever `on_start` says.
    pub run: Option<(Expression, usize)>,
    pub memory_size: Option<(Expression, usize)>,
    pub title: Option<String>,
    pub framing: Vec<u8>,
    /// The position of each scope that is open.
    pub scopes: Vec<usize>,
    /// The names that are zero unless they are defined.
    pub weak_symbols: Vec<SymbolId>,
    pub assertions: Vec<(Assertion, usize)>,
    /// An estimate of the memory that constants, declared pool items and the like take.
    pub declarations_footprint: usize,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

/// Where the source says that the run begins.
pub enum Start {
    Label {
        label: SymbolId,
        forgiving: bool,
    },
    Address(Expression),
    /// The label that executables begin at, if it is one of code.
    Global(SymbolId),
}

impl<'t> Draft<'t> {
    pub fn new(tables: &'t Tables, pool_types: &[PoolType]) -> Self {
        Self {
            tables,
            sections: Sections::new(tables),
            pushed_sections: Vec::new(),
            padding: Vec::new(),
            early_values: EarlyValues::default(),
            pools: PoolDraft::all(tables, pool_types),
            has_statements: false,
            start: None,
            run: None,
            memory_size: None,
            title: None,
            framing: Vec::new(),
            scopes: Vec::new(),
            weak_symbols: Vec::new(),
            assertions: Vec::new(),
            declarations_footprint: 0,
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn check_limits(&self, symbols: &Symbols<'_>) -> Result<(), Limit> {
        Limit::Instructions.check(self.sections.instruction_count())?;
        let declarations = self.declarations_footprint;
        Limit::Footprint.check(self.sections.footprint() + symbols.footprint() + declarations)
    }

    /// Makes a name stand for the end of the current section.
    pub fn define_label(&mut self, symbol: &mut Symbol, position: usize) {
        let anchor = self.sections.current().end();
        let definition = match self.sections.current_kind() {
            SectionKind::Code => Definition::CodeLabel(anchor),
            _ => Definition::DataLabel(anchor),
        };
        self.define(symbol, definition, position);
    }

    /// The value of an expression that decides what is read or placed next.
    pub fn value_now(
        &mut self,
        expression: &Expression,
        position: usize,
        symbols: &Symbols<'_>,
    ) -> Result<i128, Problem> {
        let value = self
            .early_values
            .require(expression, symbols, &self.sections);
        value.map_err(|reason| match reason {
            NotYet::Undefined(symbol) => {
                let name = quoted(&symbols[symbol].name);
                let message = format!("{name} must be defined before this statement");
                Problem::new("UndefinedLabel", position, message)
            }
            NotYet::NeedsLayout => {
                let message = "this value depends on addresses, which are not known yet";
                let note = "an assertion can test it once they are".into();
                Problem::syntax(position, message).with_notes([note])
            }
            NotYet::Invalid(reason) => explain_no_value(reason, position, symbols)
                .unwrap_or_else(|| Problem::syntax(position, "a constant in this has no value")),
        })
    }

    /// Whether the code is loaded into a memory, where data may stand between instructions.
    pub fn code_holds_data(&self) -> bool {
        self.tables.layout.code_capacity.is_some()
    }

    /// Whether one memory holds the code and the data.
    pub fn data_is_with_code(&self) -> bool {
        self.code_holds_data() && !self.tables.layout.data_is_apart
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
            Statement::Code(mut candidates) => {
                self.require_place_for_code(start)?;
                let anchor = self.sections.current().end();
                for (label, offset, position) in candidates.take_definitions(self.tables) {
                    let definition = Definition::CodeLabel(anchor.advanced(offset));
                    self.define(&mut symbols[label], definition, position);
                    symbols.end_local_labels();
                }
                self.mention_pool_items(&candidates)?;
                self.sections.current().begin_statement(start);
                self.sections.current().push(candidates);
            }
            Statement::RawInstruction(bytes) => {
                self.require_place_for_code(start)?;
                match encoding::decode(self.tables, &bytes) {
                    _ if self.code_holds_data() => {}
                    Ok((_, length)) if length == bytes.len() => {}
                    Ok(_) => return refuse("these bytes are more than one instruction"),
                    Err(error) => return refuse(&error.to_string()),
                }
                self.sections.current().begin_statement(start);
                self.sections.current().push_bytes(&bytes, 1);
            }
            Statement::Data(_) if self.sections.current_kind() == SectionKind::Dropped => {}
            Statement::Data(items) if self.reserves_only(&items) => {
                let block = self.sections.current();
                block.begin_statement(start);
                items.into_iter().for_each(|item| block.push(item));
            }
            Statement::Data(items) => {
                items
                    .iter()
                    .try_for_each(|it| self.mention_pool_items(it))?;
                self.add_data(start, |block| {
                    items.into_iter().for_each(|it| block.push(it))
                })?;
            }
            Statement::RawData(bytes) => {
                self.in_section(MAIN_DATA, start, |block| block.push_bytes(&bytes, 0));
            }
            Statement::Framing(bytes) => self.framing.extend(bytes),
            Statement::CodeSection => self.sections.choose(MAIN_CODE),
            Statement::DataSection => self.sections.choose(MAIN_DATA),
            Statement::Placement(placement) => self.place(*placement, start, symbols)?,
            Statement::Declaration(declaration) => self.declare(*declaration, start, symbols)?,
            Statement::Flow(_) | Statement::Nothing => {}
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

    fn require_place_for_code(&self, position: usize) -> Result<(), Problem> {
        let message = match self.sections.current_kind() {
            SectionKind::Code => return Ok(()),
            SectionKind::Data if self.data_is_with_code() => return Ok(()),
            SectionKind::Data => "an instruction cannot stand in the data section",
            SectionKind::Zeros => "an instruction cannot stand in a section of zeros",
            SectionKind::Dropped => "an instruction cannot stand in a section that is dropped",
        };
        Err(Problem::syntax(position, message))
    }

    /// Whether data stands in a section of zeros, and is known to be zero.
    fn reserves_only(&self, items: &[Candidates<'t>]) -> bool {
        let is_zero = |item: &Candidates<'t>| {
            let mut bytes = Vec::new();
            item.shortest().is_resolved() && {
                item.shortest().write(self.tables, &mut bytes);
                bytes.iter().all(|&byte| byte == 0)
            }
        };
        self.sections.current_kind() == SectionKind::Zeros && items.iter().all(is_zero)
    }

    /// Lets a statement add data. A machine that has no directive for the data section takes data
    /// anywhere.
    pub fn add_data(
        &mut self,
        position: usize,
        add: impl FnOnce(&mut Block<'t>),
    ) -> Result<(), Problem> {
        let mut section = self.sections.current_section();
        if self.sections.current_kind() == SectionKind::Code && !self.code_holds_data() {
            let mut directives = self.tables.directives.iter();
            if let Some(directive) = directives.find(|it| matches!(it.action, Action::DataSection))
            {
                let problem = Problem::syntax(position, "data cannot stand in the code section");
                return Err(problem.with_notes([format!("put `{}` before it", directive.name)]));
            }
            section = MAIN_DATA;
        }
        if self.sections.current_kind() == SectionKind::Zeros {
            let problem = Problem::syntax(position, "a section of zeros holds no data");
            return Err(
                problem.with_notes(["it only reserves space, so a value must be a plain 0".into()])
            );
        }
        self.in_section(section, position, add);
        Ok(())
    }

    fn in_section(&mut self, section: usize, position: usize, add: impl FnOnce(&mut Block<'t>)) {
        let current = self.sections.current_section();
        self.sections.choose(section);
        self.sections.current().begin_statement(position);
        add(self.sections.current());
        self.sections.choose(current);
    }

    fn mention_pool_items(&mut self, candidates: &Candidates<'t>) -> Result<(), Problem> {
        candidates
            .pool_items()
            .try_for_each(|(pool, item, position)| {
                let mentioned = self.pools[pool].mention(item);
                mentioned.map_err(|message| Problem::syntax(position, message))
            })
    }

    pub fn define(&mut self, symbol: &mut Symbol, definition: Definition, position: usize) {
        if self.errors.len() >= MAX_DIAGNOSTICS {
            return;
        }
        let name = || quoted(&symbol.name);
        if symbol.definition.is_some() {
            let message = format!("{} is defined twice", name());
            let problem = Problem::new("DuplicateLabel", position, message);
            return (self.errors)
                .push(problem.with_place("it is first defined at", symbol.position));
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
