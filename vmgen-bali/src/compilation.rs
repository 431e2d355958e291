//! Adds the compiled attributes to a type document, and takes them off again.

use std::fmt::Write;

use indexmap::IndexMap;

use crate::component::{Kind, sorted};
use crate::fields::malformed;
use crate::limits::Budget;
use crate::method::{Method, pool_item};
use crate::{Catalog, Collection, Component, Exception, ExceptionKind, Text};

const PROCEDURE: &str = "$compileType";
const COMPILED_ATTRIBUTES: [&str; 6] = [
    "$instructions",
    "$addresses",
    "$bytecode",
    "$arguments",
    "$variables",
    "$messages",
];

/// The machine's assembler, which takes the name and the text of each source. It refuses them with
/// `InvalidName` or `SyntaxError`, and an explanation.
pub type Assembler = fn(&[(&str, &str)]) -> Result<Assembled, (ExceptionKind, String)>;

/// What an [`Assembler`] makes.
#[derive(Debug)]
pub struct Assembled {
    /// The words and the tables.
    pub method: Method,
    /// A label for each address that has one, in the order of the addresses.
    pub labels: Vec<(String, u32)>,
}

/// A method that carries assembly text.
struct Listing {
    message: String,
    method: Catalog,
    instructions: Text,
}

/// Assembles every method that has `$instructions`. If one fails, the document stays as it was.
pub(crate) fn compile(document: &Catalog, assembler: Assembler) -> Result<(), Exception> {
    let listings = listings(document)?;
    if listings.is_empty() {
        return Ok(());
    }
    let mut budget = Budget::new(PROCEDURE);
    let constants = declarations("constant_names", &document.keys_in("$constants")?);
    // All methods index one table of literals, so it must be whole before any operand is final.
    let literals = all_literals(assembler, &listings, &constants, &mut budget)?;
    let sources: Vec<String> = literals.iter().map(|(source, _)| source.clone()).collect();
    let shared = constants + &declarations("literals", &sources);
    let mut additions = Vec::new();
    for listing in &listings {
        additions.push(compiled_attributes(&listing.assemble(
            assembler,
            &shared,
            &mut budget,
        )?)?);
    }
    document.put(
        "$literals",
        table(literals.into_iter().map(|(_, literal)| literal).collect())?,
    );
    for (listing, attributes) in listings.iter().zip(additions) {
        for (key, value) in attributes {
            listing.method.put(key, value);
        }
    }
    Ok(())
}

pub(crate) fn clean(document: &Catalog) -> Result<(), Exception> {
    for (_, method) in methods_of(document)? {
        COMPILED_ATTRIBUTES
            .into_iter()
            .for_each(|key| method.remove(key));
    }
    document.remove("$literals");
    Ok(())
}

/// Whether some method has assembly text and no bytecode.
pub(crate) fn needs_compiling(document: &Catalog) -> Result<bool, Exception> {
    let is_pending = |method: &Catalog| {
        method.get("$instructions").is_some() && method.get("$bytecode").is_none()
    };
    Ok(methods_of(document)?
        .iter()
        .any(|(_, method)| is_pending(method)))
}

fn methods_of(document: &Catalog) -> Result<Vec<(String, Catalog)>, Exception> {
    let methods = document
        .values_in("$methods")?
        .into_iter()
        .map(Catalog::try_from);
    let methods = document.keys_in("$methods")?.into_iter().zip(methods);
    methods
        .map(|(message, method)| Ok((message, method.map_err(|_| malformed("$methods"))?)))
        .collect()
}

fn listings(document: &Catalog) -> Result<Vec<Listing>, Exception> {
    let mut listings = Vec::new();
    for (message, method) in methods_of(document)? {
        if let Some(instructions) = method.optional("$instructions")? {
            listings.push(Listing {
                message,
                method,
                instructions,
            });
        } else if method.get("$procedure").is_some() || method.get("$bytecode").is_some() {
            let text = "The method has no $instructions, \
                        and compiling a $procedure is no part of the machine.";
            return Err(ExceptionKind::Unsupported
                .raised_by(PROCEDURE, text)
                .with("$method", message));
        }
    }
    Ok(listings)
}

impl Listing {
    fn assemble(
        &self,
        assembler: Assembler,
        shared: &str,
        budget: &mut Budget,
    ) -> Result<Assembled, Exception> {
        let arguments = declarations("argument_names", &self.method.keys_in("$parameters")?);
        budget.spend(shared.len() + arguments.len() + self.instructions.units().len())?;
        let sources = [
            ("the type's tables", shared),
            ("$parameters", &arguments),
            ("$instructions", &self.instructions.content()),
        ];
        assembler(&sources).map_err(|(kind, text)| {
            kind.raised_by(PROCEDURE, &text)
                .with("$method", &self.message)
        })
    }
}

/// Assembly text that puts the items in a pool.
fn declarations(pool: &str, items: &[String]) -> String {
    let mut text = String::new();
    for item in items {
        let item = item
            .replace('\\', r"\\")
            .replace('"', "\\\"")
            .replace('\n', r"\n")
            .replace('\r', r"\r");
        writeln!(text, ".pooltext {pool} \"{item}\"").expect("a string takes any text");
    }
    text
}

/// Each literal of any method with its canonical source, in rank order.
fn all_literals(
    assembler: Assembler,
    listings: &[Listing],
    constants: &str,
    budget: &mut Budget,
) -> Result<Vec<(String, Component)>, Exception> {
    let mut literals = IndexMap::new();
    for listing in listings {
        for source in listing
            .assemble(assembler, constants, budget)?
            .method
            .literals
        {
            let literal = pool_item(&source);
            literals.insert(literal.to_source()?, literal);
        }
    }
    sorted(
        literals.into_iter().collect(),
        |(_, literal)| literal,
        budget,
    )
}

fn compiled_attributes(assembled: &Assembled) -> Result<[(&'static str, Component); 5], Exception> {
    let Assembled { method, labels } = assembled;
    let addresses = Catalog::empty(None);
    for (label, address) in labels {
        addresses.set(Component::text(label), f64::from(*address).into())?;
    }
    let symbols =
        |names: &[String]| -> Vec<_> { names.iter().map(|name| Component::symbol(name)).collect() };
    Ok([
        ("$addresses", addresses.into()),
        ("$bytecode", method.bytecode_binary().into()),
        (
            "$arguments",
            Component::from_iter(symbols(&method.argument_names)),
        ),
        ("$variables", table(symbols(&method.variable_names))?),
        ("$messages", table(symbols(&method.messages))?),
    ])
}

/// A set, unless that would move an item or merge two that differ, such as `5` and `5($unit: $kg)`.
fn table(items: Vec<Component>) -> Result<Component, Exception> {
    let set = Collection::empty(Kind::Set, None);
    set.extend(items.clone())?;
    let kept = set.value().items();
    let is_faithful = kept.len() == items.len()
        && kept
            .iter()
            .zip(&items)
            .all(|(kept, item)| kept.is_same(item));
    Ok(if is_faithful {
        set.into()
    } else {
        Component::from_iter(items)
    })
}
