//! The debugger's commands, their spellings and their help.

use std::format;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::closest;

use super::{Result, refuse};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Break,
    Watch,
    Delete,
    Info,
    Step,
    Next,
    Finish,
    Continue,
    Back,
    ReverseContinue,
    Print,
    Dump,
    Set,
    Jump,
    State,
    List,
    Backtrace,
    Help,
    Quit,
}

struct Entry {
    verb: Verb,
    /// Its name, and then its other spellings.
    names: &'static [&'static str],
    /// What may follow.
    operands: &'static str,
    purpose: &'static str,
}

const fn entry(
    verb: Verb,
    names: &'static [&'static str],
    operands: &'static str,
    purpose: &'static str,
) -> Entry {
    Entry {
        verb,
        names,
        operands,
        purpose,
    }
}

#[rustfmt::skip]
const ENTRIES: [Entry; 19] = {
    use Verb::*;
    [
        entry(Break, &["break", "b"], "[PLACE] [if EXPR]", "Stop before an instruction"),
        entry(Watch, &["watch"], "EXPR", "Stop when a value changes"),
        entry(Delete, &["delete", "d"], "[NUMBER...]", "Remove these points, or all"),
        entry(Info, &["info", "i"], "[breakpoints]", "List the points"),
        entry(Step, &["step", "s", "si", "stepi"], "[N]", "Run one instruction, or N"),
        entry(Next, &["next", "n", "ni", "nexti"], "[N]", "The same, and run each call to its end"),
        entry(Finish, &["finish", "fin"], "", "Run until this call returns"),
        entry(Continue, &["continue", "c"], "", "Run until a point, a trap or the end"),
        entry(Back, &["back", "rs", "rsi", "reverse-step"], "[N]", "Undo one instruction, or N"),
        entry(ReverseContinue, &["reverse-continue", "rc"], "", "Go back to the latest point"),
        entry(Print, &["print", "p"], "EXPR", "Show a value; print/x in hexadecimal"),
        entry(Dump, &["dump", "x"], "[MEMORY] EXPR [N]", "Show 64 bytes from an address, or N"),
        entry(Set, &["set"], "EXPR = EXPR", "Change a part of the state"),
        entry(Jump, &["jump", "j"], "PLACE", "Make that instruction the next"),
        entry(State, &["state"], "", "Show the whole state; state/x likewise"),
        entry(List, &["list", "l"], "[PLACE]", "Show the code"),
        entry(Backtrace, &["backtrace", "bt", "where"], "", "Show the calls in progress"),
        entry(Help, &["help", "h"], "[COMMAND]", "Show this"),
        entry(Quit, &["quit", "q", "exit"], "", "Leave"),
    ]
};

const PLACE_HELP: &str = "PLACE is a label, a line (12 or main.s:12) or an address (*12, *0x200).";
const EXPRESSION_HELP: &str =
    "EXPR is in the language of the spec's semantics, and may name registers and labels too.";

pub(super) struct Command<'a> {
    pub verb: Verb,
    pub is_hexadecimal: bool,
    /// The number in `x/16`.
    pub byte_count: Option<u64>,
    pub argument: &'a str,
}

impl<'a> Command<'a> {
    /// Gives `None` for a blank line or a comment.
    pub fn parse(line: &'a str) -> Result<Option<Self>> {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            return Ok(None);
        }
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (word, format) = word.split_once('/').unwrap_or((word, ""));
        let (entry, argument) = (find(word)?, argument.trim());
        let (verb, name, operands) = (entry.verb, entry.names[0], entry.operands);
        let shows_values = matches!(verb, Verb::Print | Verb::State | Verb::Info);
        let byte_count = format.trim_end_matches(['x', 'b']).parse().ok();
        let byte_count = byte_count.filter(|_| verb == Verb::Dump);
        if !(format.is_empty() || (format == "x" && shows_values) || byte_count.is_some()) {
            return refuse(format!("`{name}` has no format `/{format}`"));
        }
        if operands.is_empty() && !argument.is_empty() {
            return refuse(format!("`{name}` takes nothing after it"));
        }
        if operands == "EXPR" && argument.is_empty() {
            return refuse(format!("`{name}` needs an expression"));
        }
        if matches!(verb, Verb::Dump | Verb::Set | Verb::Jump) && argument.is_empty() {
            return refuse(format!("expected `{name} {operands}`"));
        }
        Ok(Some(Self {
            verb,
            byte_count,
            is_hexadecimal: format == "x",
            argument,
        }))
    }

    /// How many times to do it.
    pub fn count(&self) -> Result<u64> {
        match self.argument.parse() {
            _ if self.argument.is_empty() => Ok(1),
            Ok(count @ 1..) => Ok(count),
            _ => refuse(format!("`{}` is not a count from 1", self.argument)),
        }
    }
}

/// Whether an empty line after this one should do it again.
pub(crate) fn repeats(line: &str) -> bool {
    use Verb::*;
    Command::parse(line).is_ok_and(|command| {
        command.is_some_and(|it| match it.verb {
            Step | Next | Finish | Continue | Back | ReverseContinue => true,
            List => it.argument.is_empty(),
            _ => false,
        })
    })
}

/// The command with this spelling, or the only one whose name begins so.
fn find(word: &str) -> Result<&'static Entry> {
    if let Some(entry) = ENTRIES.iter().find(|entry| entry.names.contains(&word)) {
        return Ok(entry);
    }
    let begins_so = |entry: &&Entry| !word.is_empty() && entry.names[0].starts_with(word);
    let candidates: Vec<&Entry> = ENTRIES.iter().filter(begins_so).collect();
    let names = ENTRIES.iter().map(|entry| entry.names[0]);
    let help = match (candidates.as_slice(), closest(word, names)) {
        ([only], _) => return Ok(only),
        ([first, second, ..], _) => {
            format!(
                "did you mean `{}` or `{}`?",
                first.names[0], second.names[0]
            )
        }
        _ if matches!(word, "run" | "r") => "the program has started; use `continue`".into(),
        (_, Some(nearest)) => format!("did you mean `{nearest}`?"),
        _ => "`help` lists the commands".into(),
    };
    let word = word.escape_debug();
    refuse(format!("unknown command `{word}`\n  = help: {help}"))
}

pub(super) fn help(topic: &str) -> Result<String> {
    let entries = match topic {
        "" => &ENTRIES,
        _ => std::slice::from_ref(find(topic)?),
    };
    let line = |entry: &Entry| {
        let usage = format!("{} {}", entry.names[0], entry.operands);
        let short = entry.names.get(1).unwrap_or(&"");
        format!("{usage:<24} {short:<4} {}", entry.purpose)
    };
    let mut lines: Vec<String> = entries.iter().map(line).collect();
    for (operand, explanation) in [("PLACE", PLACE_HELP), ("EXPR", EXPRESSION_HELP)] {
        if entries.iter().any(|entry| entry.operands.contains(operand)) {
            lines.push(explanation.into());
        }
    }
    Ok(lines.join("\n"))
}
