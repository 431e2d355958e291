//! Which columns make which kind of table.

use std::sync::OnceLock;

use heck::ToTitleCase;

use super::{Cell, Switches};
use crate::diagnostic::{Result, Span, closest, error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableKind {
    Instructions,
    Examples,
    State,
    Facts,
    Operands,
    Fields,
    Errors,
    Settings,
    Tokens,
    Pools,
    Aliases,
    Formulas,
    Directives,
    HostFunctions,
    Superinstructions,
    MemoryMap,
    Interrupts,
}

/// A column's header is its name here, as words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Action,
    Addresses,
    Alias,
    Arguments,
    Bits,
    Bus,
    Condition,
    Cycles,
    Description,
    Directive,
    Encoding,
    Error,
    ErrorConditions,
    Expansion,
    Fact,
    Field,
    FirstIndex,
    Formula,
    Function,
    Given,
    Index,
    Initial,
    Instruction,
    Interrupt,
    Item,
    Meaning,
    Message,
    Mode,
    Name,
    OnLoad,
    Opcode,
    Operand,
    Operands,
    Order,
    Pool,
    Read,
    Replaces,
    Run,
    Semantics,
    Setting,
    Spelling,
    Suffix,
    Superinstruction,
    Syntax,
    Then,
    Token,
    Type,
    Value,
    When,
    Write,
}

impl Column {
    const COUNT: usize = Self::Write as usize + 1;

    /// It is made only once, since every line of prose is compared with it.
    pub(super) fn header(self) -> &'static str {
        static HEADERS: [OnceLock<String>; Column::COUNT] =
            [const { OnceLock::new() }; Column::COUNT];
        HEADERS[self as usize].get_or_init(|| format!("{self:?}").to_title_case())
    }

    /// Whether its cells hold assembly, in which brackets and parentheses are common.
    pub(super) fn is_assembly(self) -> bool {
        use Column::*;
        matches!(self, Operands | Syntax | Spelling | Expansion | Run)
    }

    /// Whether `N/A` in it means nothing, and is not a name or a text.
    pub(super) fn may_be_empty(self) -> bool {
        use Column::*;
        !matches!(
            self,
            Instruction | Alias | Directive | Syntax | Spelling | Message
        )
    }
}

impl TableKind {
    /// Tried in this order, so that an extra `Name` or `Type` column does not make a State table.
    const ALL: [Self; 15] = [
        Self::Instructions,
        Self::Operands,
        Self::Pools,
        Self::Examples,
        Self::Aliases,
        Self::Formulas,
        Self::Directives,
        Self::HostFunctions,
        Self::Superinstructions,
        Self::Facts,
        Self::Fields,
        Self::Errors,
        Self::Settings,
        Self::Tokens,
        Self::State,
    ];

    /// Those that are read with these switches.
    fn all(switches: Switches) -> impl Iterator<Item = Self> {
        let switched = [
            (Self::MemoryMap, switches.bus),
            (Self::Interrupts, switches.clock),
        ];
        let switched = switched
            .into_iter()
            .filter_map(|(kind, is_on)| is_on.then_some(kind));
        Self::ALL.into_iter().chain(switched)
    }

    /// The required columns and the optional ones.
    fn columns(self) -> (&'static [Column], &'static [Column]) {
        use Column::*;
        match self {
            Self::Instructions => (
                &[Instruction, Opcode, Operands, Semantics, ErrorConditions],
                &[OnLoad],
            ),
            Self::Examples => (&[Given, Run, Then], &[]),
            Self::State => (&[Name, Type], &[Initial]),
            Self::Facts => (&[Fact, Type], &[]),
            Self::Operands => (
                &[Operand, Syntax, Encoding, Meaning],
                &[Mode, Suffix, OnLoad],
            ),
            Self::Fields => (&[Field, Bits], &[]),
            Self::Errors => (&[Error, Message], &[Replaces]),
            Self::Settings => (&[Setting, Value], &[]),
            Self::Tokens => (&[Token, Spelling], &[Value]),
            Self::Pools => (&[Pool, Item, Spelling, Order], &[FirstIndex, Initial]),
            Self::Aliases => (&[Alias, Operands, Expansion], &[Condition]),
            Self::Formulas => (&[Formula, Value], &[]),
            Self::Directives => (&[Directive, Operands, Action], &[]),
            Self::HostFunctions => (&[Index, Function, Arguments], &[]),
            Self::Superinstructions => (&[Superinstruction], &[]),
            Self::MemoryMap => (&[Addresses, Read, Write], &[Bus]),
            Self::Interrupts => (&[Interrupt, When, Semantics], &[]),
        }
    }

    /// Whether it may have a Cycles column, in a spec with a clock.
    fn has_cycles(self) -> bool {
        matches!(
            self,
            Self::Instructions | Self::Operands | Self::MemoryMap | Self::Interrupts
        )
    }

    pub(super) fn name(self) -> String {
        format!("{self:?}").to_title_case()
    }

    /// The required headers, as code.
    pub(super) fn headers(self) -> String {
        let headers: Vec<_> = self.columns().0.iter().map(|it| it.header()).collect();
        format!("`{}`", headers.join(" | "))
    }

    /// Whether the rest of the spec can be checked without one of its rows.
    pub(super) fn declares_no_names(self) -> bool {
        matches!(
            self,
            Self::Instructions | Self::Examples | Self::Directives | Self::Superinstructions
        )
    }
}

#[derive(PartialEq)]
pub(super) struct Schema {
    pub kind: TableKind,
    /// What each column holds, or `None` if it is only documentation.
    pub columns: Vec<Option<Column>>,
}

struct Header {
    words: String,
    span: Span,
}

impl Header {
    fn new(cell: &Cell) -> Self {
        Header {
            words: words(cell.content()),
            span: cell.span,
        }
    }

    fn is(&self, column: Column) -> bool {
        self.words.eq_ignore_ascii_case(column.header())
    }

    fn misspells(&self, column: Column) -> bool {
        !self.is(column) && closest(&self.words, [column.header()]).is_some()
    }
}

fn words(header: &str) -> String {
    let text = header.replace(['*', '_', '`'], " ");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The kind of table that has all its required headers among these.
pub(super) fn kind_of(headers: &[String]) -> Option<TableKind> {
    let headers: Vec<String> = headers.iter().map(|it| words(it)).collect();
    let has = |column: &Column| {
        let wanted = column.header();
        headers.iter().any(|it| it.eq_ignore_ascii_case(wanted))
    };
    let complete = |kind: &TableKind| kind.columns().0.iter().all(has);
    TableKind::ALL.into_iter().find(complete)
}

/// The kind of table with these headers. A table that is nearly of some kind is an error.
pub(super) fn recognise(cells: &[Cell], line: Span, switches: Switches) -> Result<Option<Schema>> {
    let headers: Vec<Header> = cells.iter().map(Header::new).collect();
    let has = |column: &Column| headers.iter().any(|header| header.is(*column));
    let complete = |kind: &TableKind| kind.columns().0.iter().all(has);
    if let Some(kind) = TableKind::all(switches).find(complete) {
        return schema(kind, &headers, switches).map(Some);
    }
    for kind in TableKind::all(switches) {
        let required = kind.columns().0;
        let missing: Vec<Column> = required
            .iter()
            .copied()
            .filter(|column| !has(column))
            .collect();
        let misspelt = |column: &Column| headers.iter().any(|header| header.misspells(*column));
        if missing.len() < required.len() && missing.iter().all(misspelt) {
            return schema(kind, &headers, switches).map(Some);
        }
        // With a column for each that is required, two right headers are no accident.
        let enough = if headers.len() >= required.len() {
            2
        } else {
            3
        };
        if required.len() - missing.len() >= enough {
            let (column, table) = (missing[0].header(), kind.name());
            let message = format!("this {table} table has no `{column}` column");
            let help = format!(
                "it needs {}; if it is prose, rename a column",
                kind.headers()
            );
            return Err(error(line, message).help(help));
        }
    }
    Ok(None)
}

/// For a table of prose with half the headers of some kind: advice on the others.
pub(super) fn missing_headers(cells: &[Cell]) -> Option<String> {
    let headers: Vec<Header> = cells.iter().map(Header::new).collect();
    let has = |column: &&Column| headers.iter().any(|header| header.is(**column));
    let has_half = |kind: &TableKind| {
        let required = kind.columns().0;
        required.iter().filter(has).count() * 2 >= required.len()
    };
    // State comes last in that order, but is what a `Type` column most often means.
    let kind = TableKind::ALL.into_iter().rfind(has_half)?;
    Some(format!(
        "for it to count as {}, its table needs {}",
        kind.name(),
        kind.headers()
    ))
}

fn schema(kind: TableKind, headers: &[Header], switches: Switches) -> Result<Schema> {
    let (required, optional) = kind.columns();
    let mut known = [required, optional, &[Column::Description]].concat();
    known.extend((switches.clock && kind.has_cycles()).then_some(Column::Cycles));
    let is_absent = |column: Column| !headers.iter().any(|header| header.is(column));
    let mut columns = Vec::new();
    for header in headers {
        let column = known.iter().copied().find(|column| header.is(*column));
        if column.is_some() && columns.contains(&column) {
            let message = format!("this table has two `{}` columns", header.words);
            return Err(error(header.span, message));
        }
        let is_meant = |column: &&Column| is_absent(**column) && header.misspells(**column);
        if column.is_none()
            && let Some(meant) = known.iter().find(is_meant)
        {
            let message = format!("unknown column `{}`", header.words);
            let help = format!("did you mean `{}`?", meant.header());
            return Err(error(header.span, message).help(help));
        }
        columns.push(column);
    }
    Ok(Schema { kind, columns })
}
