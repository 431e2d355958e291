//! Carries out the statements of the sources, and makes a program of them.

mod finish;

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use vmgen_tables::{Action, Addressing, Tables};

use super::diagnostic::{AssemblyError, Diagnostic, MAX_DIAGNOSTICS, Problem, Severity, quoted};
use super::link::{Candidates, Definition, Expression, NameKind, Place, Section, SymbolId};
use super::parse::{Cursor, Parser, Passage, Statement, Vocabulary, needless_escape};
use super::pools::PoolDraft;
use super::source::Source;
use super::source_map::JoinedSources;
use super::toolchain::Toolchain;
use super::{limits, lookalikes};
use crate::Program;

pub(super) fn assemble(
    toolchain: &Toolchain,
    sources: &[Source],
) -> Result<Program, AssemblyError> {
    let sources = JoinedSources::new(sources)?;
    let vocabulary = Vocabulary::new(toolchain.tables());
    let (linked, errors, warnings) = {
        let mut assembler = Assembler::new(toolchain, &vocabulary, &sources);
        let linked = assembler.read_all().then(|| assembler.link());
        (linked, assembler.errors, assembler.warnings)
    };
    match linked {
        Some((image, mut source_map)) if errors.is_empty() => {
            let warnings = Diagnostic::locate_all(warnings, Severity::Warning, &sources);
            source_map.sources = sources;
            Ok(Program::assembled(image, source_map, warnings))
        }
        _ => Err(AssemblyError::new(errors, &sources)),
    }
}

struct Assembler<'t> {
    toolchain: &'t Toolchain,
    tables: &'t Tables,
    sources: &'t JoinedSources,
    parser: Parser<'t>,
    code: Section<'t>,
    data: Section<'t>,
    pools: Vec<PoolDraft<'t>>,
    in_data_section: bool,
    has_statements: bool,
    /// The place and the position of each statement that gave code.
    code_statements: Vec<(Place, usize)>,
    /// The place after each statement that gave data, and its position.
    data_statements: Vec<(Place, usize)>,
    start: Option<(Start, usize)>,
    title: Option<String>,
    framing: Vec<u8>,
    /// An estimate of the memory that constants and declared pool items take.
    declarations_footprint: usize,
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
}

enum Start {
    Label { label: SymbolId, forgiving: bool },
    Address(Expression),
}

impl<'t> Assembler<'t> {
    fn new(
        toolchain: &'t Toolchain,
        vocabulary: &'t Vocabulary<'t>,
        sources: &'t JoinedSources,
    ) -> Self {
        let tables = toolchain.tables();
        let layout = tables.layout;
        Self {
            toolchain,
            tables,
            sources,
            parser: Parser::new(vocabulary),
            code: Section::new(tables, layout.first_address.into(), layout.addressing),
            data: Section::new(tables, layout.data_address, Addressing::Bytes),
            pools: PoolDraft::all(toolchain),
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

    /// Tells whether it got to the end, within the limits and without too many errors.
    fn read_all(&mut self) -> bool {
        let passage = Passage::new(&self.tables.dialect, &self.sources.text);
        let mut cursor = passage.start().skip_blanks();
        while cursor.peek().is_some() && self.errors.len() < MAX_DIAGNOSTICS {
            let start = cursor;
            cursor = self.read_next(start).skip_blanks();
            if let Err(problem) = self.check_limits(start.position) {
                self.errors.push(problem);
                return false;
            }
        }
        cursor.peek().is_none()
    }

    /// Reads a label, or else the rest of a line.
    fn read_next<'a>(&mut self, start: Cursor<'a>) -> Cursor<'a> {
        let end = if let Some(end) = start.statement_end() {
            end
        } else if let Some((label, end)) = self.parser.label_definition(start) {
            self.define(label, self.label_here(), start.position);
            return end;
        } else {
            self.read_statement(start)
        };
        let end = end.line_end();
        end.exact("\n").unwrap_or(end)
    }

    /// Gives a cursor on the last line that the statement takes.
    fn read_statement<'a>(&mut self, start: Cursor<'a>) -> Cursor<'a> {
        let parsed = self.parser.statement(start);
        if let Some(own_place) = self.parser.symbols().take_own_place() {
            self.define(own_place, self.label_here(), start.position);
        }
        let (end, outcome) = match parsed {
            Ok((statement, end)) => (end, self.carry_out(statement, start.position)),
            Err(problem) => {
                let failed = start.at(problem.position.max(start.position));
                (failed.advanced(failed.code_on_line().len()), Err(problem))
            }
        };
        self.has_statements = true;
        let text = start.up_to(end);
        let warning = self.parser.warning.take();
        if let Err(problem) = self.require_decoded(start, end).and(outcome) {
            self.errors.push(lookalikes::blame(problem, text));
        } else if self.warnings.len() < MAX_DIAGNOSTICS {
            self.warnings.extend(warning);
            self.warnings.extend(needless_escape(start, end));
            if !text.is_ascii() {
                let warning = lookalikes::quoted_word(text, start.position);
                self.warnings.extend(warning);
            }
        }
        end
    }

    fn check_limits(&mut self, position: usize) -> Result<(), Problem> {
        limits::check_instructions(self.code.instruction_count())
            .map_err(|refusal| Problem::new(limits::TOO_LARGE, position, refusal.message()))?;
        let statements = self.code_statements.capacity() + self.data_statements.capacity();
        let footprint = statements * size_of::<(Place, usize)>()
            + self.code.footprint()
            + self.data.footprint()
            + self.parser.symbols().footprint()
            + self.declarations_footprint;
        limits::check_footprint(footprint, position)
    }

    fn label_here(&self) -> Definition {
        if self.in_data_section {
            Definition::DataLabel(self.data.end())
        } else {
            Definition::CodeLabel(self.code.end())
        }
    }

    /// Code that lies in a memory is bytes like any others.
    fn code_holds_data(&self) -> bool {
        self.tables.layout.code_capacity.is_some()
    }

    fn require_decoded(&self, start: Cursor<'_>, end: Cursor<'_>) -> Result<(), Problem> {
        let Some(position) = self.sources.first_undecoded(start.position..end.position) else {
            return Ok(());
        };
        let note = "save the file as UTF-8; only comments may be in another encoding";
        Err(Problem::syntax(position, "these bytes are not UTF-8").with_notes([note.into()]))
    }

    fn carry_out(&mut self, statement: Statement<'t>, start: usize) -> Result<(), Problem> {
        let refuse = |message: &str| Err(Problem::syntax(start, message));
        match statement {
            Statement::Code(_) | Statement::RawInstruction(_) if self.in_data_section => {
                return refuse("an instruction cannot stand in the data section");
            }
            Statement::Code(mut candidates) => {
                let place = self.code.end();
                for (label, offset, position) in candidates.take_definitions(self.tables) {
                    let definition = Definition::CodeLabel(place.advanced(offset));
                    self.define(label, definition, position);
                }
                self.mention_pool_items(&candidates)?;
                self.code_statements.push((place, start));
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
            Statement::RawInstruction(bytes) => match self.toolchain.decode(&bytes) {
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
                self.define(name, Definition::Constant(value), position);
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

    fn define(&mut self, name: SymbolId, definition: Definition, position: usize) {
        if self.errors.len() >= MAX_DIAGNOSTICS {
            return;
        }
        let symbol = &mut self.parser.symbols()[name];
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
            NameKind::Value if self.warnings.len() < MAX_DIAGNOSTICS => {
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
