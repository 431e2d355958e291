//! Rust identifiers for the spec's names, valid and distinct whatever those are.

use std::collections::HashMap;

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

use crate::lowered::Lowered;
use crate::model::Machine;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while \
    yield";

/// Keywords that cannot be written as raw identifiers either.
const PATH_KEYWORDS: &str = "crate self super Self";

/// The names that a spec's types may not take in the public module. The list cannot change, since
/// embedders use the names that take their place. The internals need no entry here.
const TYPES_IN_USE: &str = "Spec State Instruction Error Host Machine Builder Context Facts \
    Operation Option Some None Result Ok Err Clone Copy Debug Default PartialEq Eq Hash From Into \
    TryFrom Iterator Sized";

/// The names that an operand may not take as a field of `Instruction`. This list cannot change
/// either, though generated code no longer uses them all.
const VARIABLES_IN_USE: &str = "state context pace carry fields reader word";

/// The identifiers that have been taken in one namespace, each with the last number put after it.
#[derive(Default)]
pub(super) struct Scope(HashMap<String, usize>);

impl Scope {
    fn without(names: &str) -> Self {
        Self(
            names
                .split_whitespace()
                .map(|name| (name.into(), 1))
                .collect(),
        )
    }

    /// The namespace of a generated function's variables.
    pub fn of_function() -> Self {
        Self::without(VARIABLES_IN_USE)
    }

    /// The same for a lowered body, whose names no embedder sees.
    pub fn of_body() -> Self {
        Self::without("state context input accumulator fault hook at")
    }

    /// A new identifier in snake case.
    pub fn value(&mut self, name: &str) -> Ident {
        self.take(ascii(name).to_snake_case(), "item_", "_")
    }

    /// A new identifier in camel case. A name that is so already stays as it is.
    pub fn type_name(&mut self, name: &str) -> Ident {
        let name = ascii(name);
        let is_camel = name.starts_with(char::is_uppercase) && !name.contains('_');
        let name = if is_camel {
            name
        } else {
            name.to_upper_camel_case()
        };
        self.take(name, "Item", "")
    }

    fn take(&mut self, mut name: String, prefix: &str, separator: &str) -> Ident {
        if !name.starts_with(char::is_alphabetic) {
            name.insert_str(0, prefix);
        }
        let mut free = name.clone();
        while is_among(PATH_KEYWORDS, &free) || self.0.contains_key(&free) {
            let number = self.0.entry(name.clone()).or_insert(1);
            *number += 1;
            free = format!("{name}{separator}{number}");
        }
        self.0.insert(free.clone(), 1);
        identifier(&free)
    }
}

/// A name for the test of each row, which is none of the `taken` names.
pub(crate) fn test_names(machine: &Machine, taken: &[&str]) -> Vec<String> {
    let mut scope = Scope::without(&taken.join(" "));
    let rows = machine.tables.rows.iter();
    let names = rows.map(|row| scope.value(&row.name).to_string());
    names.map(|name| name.replace("r#", "")).collect()
}

fn ascii(name: &str) -> String {
    name.replace(|character: char| !character.is_ascii_alphanumeric(), "_")
}

fn is_among(words: &str, name: &str) -> bool {
    words.split_whitespace().any(|word| word == name)
}

/// The identifier for a name of the host's, which must stay as it is if it can.
pub(super) fn identifier(name: &str) -> Ident {
    if is_among(KEYWORDS, name) {
        Ident::new_raw(name, Span::call_site())
    } else if name.starts_with(char::is_alphabetic) && name == ascii(name) {
        Ident::new(name, Span::call_site())
    } else {
        Ident::new(&format!("_{}_", ascii(name)), Span::call_site())
    }
}

/// The identifier of each thing in a machine, by its index.
pub(super) struct Names {
    pub structs: Vec<Ident>,
    pub fields: Vec<Vec<Ident>>,
    pub state: Vec<Ident>,
    pub facts: Vec<Ident>,
    pub errors: Vec<Ident>,
    pub operands: Vec<Ident>,
    pub modes: Vec<Vec<Ident>>,
    pub rows: Vec<Ident>,
    /// For each row, a name for its functions.
    pub row_functions: Vec<Ident>,
    /// For each row, the field of each operand.
    pub row_fields: Vec<Vec<Ident>>,
    pub functions: Vec<Ident>,
    pub forms: Vec<Ident>,
    pub host_functions: Vec<Ident>,
    pub host_tables: Vec<Ident>,
    /// For each table, its traits, each with its methods.
    pub host_traits: Vec<Vec<(Ident, Vec<Ident>)>>,
}

fn values<'a>(mut scope: Scope, names: impl Iterator<Item = &'a String>) -> Vec<Ident> {
    names.map(|name| scope.value(name)).collect()
}

fn members<'a>(names: impl Iterator<Item = &'a String>) -> Vec<Ident> {
    values(Scope::default(), names)
}

fn variants<S: AsRef<str>>(names: impl Iterator<Item = S>) -> Vec<Ident> {
    let mut scope = Scope::default();
    names.map(|name| scope.type_name(name.as_ref())).collect()
}

impl Names {
    pub fn new(machine: &Machine, lowered: &Lowered) -> Self {
        let mut types = Scope::without(TYPES_IN_USE);
        let structs = machine.structs.iter();
        let row_names: Vec<_> = machine
            .tables
            .rows
            .iter()
            .map(|row| row.name.to_string())
            .collect();
        let mut operand_types = Scope::without(TYPES_IN_USE);
        Self {
            structs: structs
                .clone()
                .map(|each| types.type_name(&each.name))
                .collect(),
            fields: structs
                .map(|each| members(each.fields.iter().map(|field| &field.name)))
                .collect(),
            state: members(machine.state.iter().map(|each| &each.name)),
            facts: members(machine.facts.iter().map(|each| &each.name)),
            errors: variants(machine.errors.iter().map(|each| &each.name)),
            operands: (machine.tables.operands.iter())
                .map(|each| operand_types.type_name(&each.name))
                .collect(),
            modes: (machine.operands.iter())
                .map(|each| variants(each.modes.iter().map(|mode| &mode.name)))
                .collect(),
            rows: variants(row_names.iter()),
            row_functions: members(row_names.iter()),
            row_fields: (machine.rows.iter())
                .map(|row| {
                    values(
                        Scope::of_function(),
                        row.operands.iter().map(|each| &each.0),
                    )
                })
                .collect(),
            functions: members(machine.functions.iter().map(|each| &each.name)),
            forms: variants(
                lowered
                    .forms
                    .iter()
                    .map(|form| format!("{}Form", form.name)),
            ),
            host_functions: members(machine.host_functions.iter().map(|each| &each.name)),
            host_tables: members(machine.host_tables.iter().map(|each| &each.name)),
            host_traits: (machine.host_tables.iter())
                .map(|table| {
                    let named = table.traits.iter().map(|each| {
                        let methods = members(each.functions.iter().map(|function| &function.name));
                        (types.type_name(&each.heading.replace(' ', "_")), methods)
                    });
                    named.collect()
                })
                .collect(),
        }
    }
}
