//! Which text is read next: includes, macros, repetitions and conditions.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use vmgen_tables::BuiltIn;

use super::declarations::failure;
use super::macros::{Bindings, Body, Expansion, Macro, serial_of};
use super::nesting::{Construct, find_end};
use super::read::Reader;
use crate::assembly::limits::Limit;
use crate::assembly::source::{JoinedSources, PartKind, Problem, Source, quoted};
use crate::assembly::statement::{Condition, Expression, Flow};
use crate::assembly::syntax::Cursor;

/// A text that is being read.
pub struct Frame {
    pub rest: Range<usize>,
    /// The conditions that have begun in it and are still open.
    branches: Vec<Branches>,
    is_macro: bool,
    /// The number of the expansion, if it is one.
    serial: Option<usize>,
    /// The repetition that it is a turn of, with that statement's position.
    repetition: Option<(Repetition, usize)>,
}

impl Frame {
    pub fn new(text: Range<usize>) -> Self {
        Self {
            rest: text,
            branches: Vec::new(),
            is_macro: false,
            serial: None,
            repetition: None,
        }
    }
}

struct Branches {
    position: usize,
    /// Whether one of them has been assembled, so that the others are not.
    is_decided: bool,
    has_else: bool,
}

/// Text that a statement brings in.
pub enum Insertion {
    File(Source),
    Call(Rc<Macro>, Bindings),
    Repetition(Repetition),
    /// No text: the innermost macro ends here.
    Exit,
}

/// The turns of a repetition that are still to come.
pub struct Repetition {
    body: Body,
    turns: Range<usize>,
    name: Option<String>,
    /// What the name stands for in each turn. Without items, it is the number of the turn.
    items: Vec<String>,
}

impl Reader<'_, '_> {
    /// Carries out the statement at a position, and moves `next` past any lines that it takes.
    pub fn follow(
        &mut self,
        flow: Flow,
        position: usize,
        next: &mut Cursor<'_>,
        sources: &JoinedSources,
    ) -> Result<(), Problem> {
        let insertion = match flow {
            Flow::Include(file) => {
                let (name, bytes) = self.read_file(&file, position, sources)?;
                let source = Source::from_bytes(name, &bytes).map_err(|error| {
                    let reason = error.diagnostics().first().map_or("", |it| &it.message);
                    missing_file(&file, reason, position)
                })?;
                Insertion::File(source)
            }
            Flow::IncludeBytes { file, skip, count } => {
                let (_, bytes) = self.read_file(&file, position, sources)?;
                return self.add_file(&bytes, skip, count, position);
            }
            Flow::Macro { name, parameters } => {
                let definition = Macro {
                    name: name.as_str().into(),
                    position,
                    parameters,
                    body: self.body(Construct::Macro, position, next)?,
                };
                return self.define_macro(name, definition);
            }
            Flow::Repeat { count, counter } => {
                let body = self.body(Construct::Repetition, position, next)?;
                let count = self.count(&count, position)?;
                let total = Limit::Expansions.check(self.expansions.saturating_add(count));
                total.map_err(|limit| Problem::too_large(position, limit))?;
                Insertion::Repetition(Repetition {
                    body,
                    turns: 0..count,
                    name: counter,
                    items: Vec::new(),
                })
            }
            Flow::RepeatEach { name, items } => Insertion::Repetition(Repetition {
                body: self.body(Construct::Repetition, position, next)?,
                turns: 0..items.len(),
                name: Some(name),
                items,
            }),
            Flow::If(condition) => {
                self.open_branches(position, false);
                return self.branch(Some(condition), position, next);
            }
            Flow::ElseIf(condition) => return self.branch(Some(condition), position, next),
            Flow::Else => return self.branch(None, position, next),
            Flow::EndIf => {
                let open = self.frames.last_mut().and_then(|it| it.branches.pop());
                return open
                    .map(drop)
                    .ok_or_else(|| Construct::Condition.unopened(position));
            }
            Flow::ExitMacro if self.frames.iter().any(|it| it.is_macro) => Insertion::Exit,
            Flow::StrayEnd(BuiltIn::EndRepeat) => {
                return Err(Construct::Repetition.unopened(position));
            }
            Flow::ExitMacro | Flow::StrayEnd(_) => return Err(Construct::Macro.unopened(position)),
            Flow::Error(message) => return Err(failure(&message, position)),
        };
        self.insertion = Some((insertion, position));
        Ok(())
    }

    /// Skips the lines that belong to a statement with an error, so that they add no more.
    pub fn skip_broken<'a>(&mut self, start: Cursor<'a>, mut next: Cursor<'a>) -> Cursor<'a> {
        let built_in = self.vocabulary.built_in_at(start);
        match built_in.and_then(|it| Construct::opened_by(it.0)) {
            Some(Construct::Condition) => {
                self.open_branches(start.position, true);
                find_end(self.vocabulary, Construct::Condition, next).end
            }
            Some(construct) => {
                self.body(construct, start.position, &mut next).ok();
                next
            }
            None => next,
        }
    }

    fn count(&mut self, count: &Expression, position: usize) -> Result<usize, Problem> {
        match self
            .draft
            .value_now(count, position, self.parser.symbols())?
        {
            count @ ..0 => Err(Problem::syntax(
                position,
                format!("this count is negative: {count}"),
            )),
            count => Ok(count.try_into().unwrap_or(usize::MAX)),
        }
    }

    /// Takes the lines up to the end of a macro or a repetition.
    fn body(
        &mut self,
        construct: Construct,
        position: usize,
        next: &mut Cursor<'_>,
    ) -> Result<Body, Problem> {
        let found = find_end(self.vocabulary, construct, *next);
        let length = next.up_to(found.end).trim_end().len();
        let positions = next.position..next.position + length;
        *next = found.end.skip_operands().next_statement();
        if found.end.peek().is_none() {
            return Err(construct.unclosed(position));
        }
        let locals = found.locals;
        Ok(Body { positions, locals })
    }

    fn open_branches(&mut self, position: usize, is_decided: bool) {
        if let Some(frame) = self.frames.last_mut() {
            frame.branches.push(Branches {
                position,
                is_decided,
                has_else: false,
            });
        }
    }

    /// Enters a branch, or skips to the next.
    fn branch(
        &mut self,
        condition: Option<Condition>,
        position: usize,
        next: &mut Cursor<'_>,
    ) -> Result<(), Problem> {
        let open = self.frames.last_mut().and_then(|it| it.branches.last_mut());
        let open = open.ok_or_else(|| Construct::Condition.unopened(position))?;
        let follows_else = open.has_else;
        open.has_else |= condition.is_none();
        let holds = match condition {
            _ if follows_else => Err(Problem::syntax(position, "this follows the last branch")),
            _ if open.is_decided => Ok(false),
            None => Ok(true),
            Some(Condition::Known(holds)) => Ok(holds),
            Some(Condition::NotZero(value)) => {
                let value = self
                    .draft
                    .value_now(&value, position, self.parser.symbols());
                value.map(|value| value != 0)
            }
        };
        open.is_decided |= !matches!(holds, Ok(false));
        if !matches!(holds, Ok(true)) {
            *next = find_end(self.vocabulary, Construct::Condition, *next).end;
        }
        holds.map(drop)
    }

    fn define_macro(&mut self, name: String, definition: Macro) -> Result<(), Problem> {
        if let Some(earlier) = self.macros.get(&name) {
            let message = format!("the macro {} is defined twice", quoted(&name));
            let problem = Problem::syntax(definition.position, message);
            return Err(problem.with_place("it is first defined at", earlier.position));
        }
        self.draft.declarations_footprint += definition.footprint();
        self.macros.insert(name, Rc::new(definition));
        Ok(())
    }

    /// Whether a label is one that an open expansion has of its own.
    pub fn is_expansions_own(&self, label: &str) -> bool {
        let serial = (self.frames.len() > 1).then(|| serial_of(label)).flatten();
        serial.is_some() && self.frames.iter().any(|frame| frame.serial == serial)
    }

    /// If the statement calls a macro, prepares that and gives the statement's end.
    pub fn call_macro<'a>(&mut self, start: Cursor<'a>) -> Option<Cursor<'a>> {
        let name_end = start.skip_label();
        let definition = Rc::clone(self.macros.get(start.up_to(name_end))?);
        if name_end.skip_blanks().exact("=").is_some() {
            return None;
        }
        match definition.bind(name_end) {
            Ok((bindings, end)) => {
                self.insertion = Some((Insertion::Call(definition, bindings), start.position));
                Some(end)
            }
            Err(problem) => {
                self.refuse(problem);
                Some(name_end.skip_operands())
            }
        }
    }

    fn read_file(
        &mut self,
        name: &str,
        position: usize,
        sources: &JoinedSources,
    ) -> Result<(String, Vec<u8>), Problem> {
        self.files += 1;
        let count = Limit::Includes.check(self.files);
        count.map_err(|limit| Problem::too_large(position, limit))?;
        let from = sources.locate(position).map_or("", |place| place.file);
        let found = match &mut self.includes {
            Some(includes) => includes.read(name, from),
            None => Err("this assembler may read no files".into()),
        };
        let (name, bytes) = found.map_err(|reason| missing_file(name, &reason, position))?;
        self.bytes_read = self.bytes_read.saturating_add(bytes.len());
        let size = Limit::IncludedBytes.check(self.bytes_read);
        size.map_err(|limit| Problem::too_large(position, limit))?;
        Ok((name, bytes))
    }

    fn add_file(
        &mut self,
        bytes: &[u8],
        skip: Option<Expression>,
        count: Option<Expression>,
        position: usize,
    ) -> Result<(), Problem> {
        let skip = skip.map_or(Ok(0), |it| self.count(&it, position))?;
        let count = count.map(|it| self.count(&it, position)).transpose()?;
        let rest = bytes.get(skip..);
        let Some(wanted) = rest.and_then(|rest| rest.get(..count.unwrap_or(rest.len()))) else {
            let message = format!("the file has only {} bytes", bytes.len());
            return Err(Problem::syntax(position, message));
        };
        let size = Limit::Bytes.check(wanted.len());
        size.map_err(|limit| Problem::too_large(position, limit))?;
        self.draft
            .add_data(position, |block| block.push_bytes(wanted, 0))
    }

    /// Goes into the text that the last statement brings in, or else out of the one that has ended.
    pub fn switch_frames(&mut self, sources: &mut JoinedSources) -> Result<(), Problem> {
        let Some((insertion, position)) = self.insertion.take().or_else(|| self.leave_frame())
        else {
            return Ok(());
        };
        let entered = self.enter(insertion, position, sources);
        entered.map_err(|limit| {
            let note = matches!(limit, Limit::Nesting).then(|| {
                "a macro that calls itself, or a file that includes itself, needs a condition"
                    .into()
            });
            Problem::too_large(position, limit).with_notes(note)
        })
    }

    /// Gives the next turn, if the text was one of a repetition.
    fn leave_frame(&mut self) -> Option<(Insertion, usize)> {
        let frame = self.frames.pop()?;
        if let Some(open) = frame.branches.first() {
            self.refuse(Construct::Condition.unclosed(open.position));
        }
        let (repetition, position) = frame.repetition?;
        Some((Insertion::Repetition(repetition), position))
    }

    fn enter(
        &mut self,
        insertion: Insertion,
        position: usize,
        sources: &mut JoinedSources,
    ) -> Result<(), Limit> {
        let frame = match insertion {
            Insertion::Exit => {
                while self.frames.pop().is_some_and(|frame| !frame.is_macro) {}
                return Ok(());
            }
            Insertion::File(source) => Frame::new(source.append_to(sources, Some(position))?),
            Insertion::Call(definition, bindings) => {
                let kind = PartKind::Macro(definition.name.clone());
                self.expand(kind, &definition.body, &bindings, position, sources)?
            }
            Insertion::Repetition(mut repetition) => {
                let Some(turn) = repetition.turns.next() else {
                    return Ok(());
                };
                let item = || repetition.items.get(turn).cloned();
                let bind = |name| (name, item().unwrap_or_else(|| turn.to_string()));
                let bindings = repetition.name.clone().map(bind).into_iter().collect();
                let kind = PartKind::Repetition(turn);
                let frame = self.expand(kind, &repetition.body, &bindings, position, sources)?;
                let repetition = Some((repetition, position));
                Frame {
                    repetition,
                    ..frame
                }
            }
        };
        Limit::Nesting.check(self.frames.len())?;
        self.frames.push(frame);
        Ok(())
    }

    fn expand(
        &mut self,
        kind: PartKind,
        body: &Body,
        bindings: &Bindings,
        position: usize,
        sources: &mut JoinedSources,
    ) -> Result<Frame, Limit> {
        let is_macro = matches!(kind, PartKind::Macro(_));
        let expansion = Expansion {
            dialect: &self.draft.tables.dialect,
            bindings,
            serial: self.expansions,
            is_macro,
        };
        self.expansions += 1;
        Limit::Expansions.check(self.expansions)?;
        let text = expansion.expand(body, &sources.text)?;
        // A body may shrink to nothing, and reading it has still taken time.
        self.bytes_expanded +=
            body.positions.len() + bindings.values().map(|it| it.len() + 1).sum::<usize>();
        Limit::Source.check(self.bytes_expanded.max(sources.text.len() + text.len() + 1))?;
        let text = sources.push_expansion(kind, &text, body.positions.clone(), position);
        Ok(Frame {
            is_macro,
            serial: Some(expansion.serial),
            ..Frame::new(text)
        })
    }
}

fn missing_file(name: &str, reason: &str, position: usize) -> Problem {
    let message = format!("cannot include {}: {reason}", quoted(name));
    Problem::new("BadInclude", position, message)
}
