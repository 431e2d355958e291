//! The page that `vmgen doc` writes. It has no script, and loads nothing.

use pulldown_cmark::HeadingLevel;

use super::diagram::diagram;
use super::opcode_map::{opcode_map, row_anchor};
use super::prose::{anchor, escaped, headings, to_html};
use crate::model::tables::ByteOrder;
use crate::model::{Id, Machine, Row};

const STYLE: &str = include_str!("page.css");

/// An instruction shows this many of its forms, and folds the rest away.
const FORMS_SHOWN: usize = 4;

/// A machine's manual, opcode map and encodings, as one self-contained HTML page.
pub fn reference_page(machine: &Machine) -> String {
    let name = escaped(machine.name());
    let contents = contents(machine);
    let manual = to_html(&machine.manual);
    let opcode_map = opcode_map(machine);
    let order = match machine.tables.layout.byte_order {
        ByteOrder::Little => "lowest",
        ByteOrder::Big => "highest",
    };
    let rows = machine.rows.entries();
    let instructions: String = rows.map(|(id, _)| instruction(machine, id)).collect();
    // The page's own anchors have a colon, which no heading's has.
    format!(
        r##"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{name}</title>
<style>
{STYLE}</style>
</head>
<body>
<nav>
<a class="machine" href="#">{name}</a>
{contents}<hr>
<a href="#isa:opcodes">Opcode map</a>
<a href="#isa:encodings">Encodings</a>
</nav>
<main>
<article>
{manual}</article>
<h2 id="isa:opcodes">Opcode map</h2>
{opcode_map}<h2 id="isa:encodings">Encodings</h2>
<p>An instruction's word is drawn from its highest bit, and is followed by what its operands append.
Each is stored with its {order} byte first.</p>
<p class="legend"><span class="opcode">opcode</span> <span class="constant">addressing mode</span>
<span class="variable">operand</span> <span class="unused">ignored</span></p>
{instructions}</main>
</body>
</html>
"##
    )
}

fn contents(machine: &Machine) -> String {
    let link = |(level, text): (HeadingLevel, String)| {
        let class = match level {
            HeadingLevel::H2 => "section",
            HeadingLevel::H3 => "subsection",
            _ => return None,
        };
        let (anchor, text) = (anchor(&text), escaped(&text));
        Some(format!(
            "<a class=\"{class}\" href=\"#{anchor}\">{text}</a>\n"
        ))
    };
    let headings = headings(&machine.manual);
    headings.into_iter().filter_map(link).collect()
}

fn instruction(machine: &Machine, id: Id<Row>) -> String {
    let row = &machine.rows[id];
    let forms = machine.forms(id);
    let diagrams = |forms: &[Vec<usize>]| -> String {
        forms
            .iter()
            .map(|modes| diagram(machine, id, modes))
            .collect()
    };
    let (shown, folded) = forms.split_at(forms.len().min(FORMS_SHOWN));
    let mut html = format!(
        "<section id=\"{}\">\n<header><h3><code>{}</code></h3>\n{}</header>\n{}",
        row_anchor(machine, id),
        escaped(&row.syntax),
        to_html(&row.documentation),
        diagrams(shown),
    );
    for &winner in machine.row_table(id).overridden_by.iter() {
        let anchor = row_anchor(machine, Id::new(winner));
        let syntax = escaped(&machine.rows[Id::new(winner)].syntax);
        html += &format!(
            "<p>Where the bytes could be either, they are \
             <a href=\"#{anchor}\"><code>{syntax}</code></a>.</p>\n"
        );
    }
    if !folded.is_empty() {
        let (count, diagrams) = (forms.len(), diagrams(folded));
        html += &format!("<details><summary>All {count} forms</summary>\n{diagrams}</details>\n");
    }
    html + "</section>\n"
}
