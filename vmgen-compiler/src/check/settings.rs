//! The Settings table.

use std::collections::BTreeMap;

use super::Checker;
use super::assembly::{provided_symbol, section_rules};
use super::names::{choose, identifier, number};
use crate::diagnostic::{Result, error, unknown};
use crate::document::{Cell, Column, Document, Fragment, TableKind};
use crate::model::tables::{
    Addressing, Affixes, ByteOrder, Dialect, Escapes, Layout, List, Tables, Text,
};

/// The settings that later passes apply.
pub(super) struct Pending {
    pub word_bytes: u8,
    pub suffix_separator: String,
    /// The `data` setting, which names a part of the state.
    pub data: Option<Fragment>,
    /// The `code` setting, which does too.
    pub code: Option<Fragment>,
    /// The `operators` setting, which may list operators that formulas define.
    pub operators: Vec<Fragment>,
}

impl Default for Pending {
    fn default() -> Self {
        Pending {
            word_bytes: 1,
            suffix_separator: "_".into(),
            data: None,
            code: None,
            operators: Vec::new(),
        }
    }
}

pub(super) fn default_tables(machine: &str) -> Tables {
    let affixes = |prefix: &'static str, suffix: &'static str| Affixes {
        prefix: prefix.into(),
        suffix: suffix.into(),
    };
    Tables {
        machine: machine.to_owned().into(),
        state: Default::default(),
        layout: Layout {
            byte_order: ByteOrder::Little,
            addressing: Addressing::Instructions,
            first_address: 0,
            data_address: 0,
            data_capacity: 0,
            code_capacity: None,
            code_is_on_bus: false,
            data_is_apart: false,
            elf_machine: None,
            elf_class: None,
        },
        dialect: Dialect {
            comment: ";".into(),
            mnemonics_ignore_case: true,
            operands_ignore_case: true,
            blank_separates: false,
            label_definition: Some(affixes("", ":")),
            name_characters: ".".into(),
            invented_label: affixes("L", ""),
            reserved_words: List::default(),
            digit_separators: "_".into(),
            leading_zero_is_octal: false,
            escapes: Escapes::DEFAULT,
            character_quotes: vec![affixes("'", "'")].into(),
            character_escapes: Escapes::of_letters("ntr0\\\"'"),
            operators: List::default(),
            unknown_keyword: "SyntaxError".into(),
            directives_ignore_case: false,
            statement_separator: None,
            current_address: Text::default(),
            has_bare_parameters: false,
            padding: List::default(),
            sections: List::default(),
            provided_symbols: List::default(),
        },
        tokens: List::default(),
        pools: List::default(),
        operands: List::default(),
        rows: List::default(),
        mnemonics: List::default(),
        aliases: List::default(),
        formulas: List::default(),
        directives: List::default(),
        index: Default::default(),
    }
}

type Apply = fn(&mut Checker, &Cell) -> Result<()>;

const SETTINGS: &[(&str, Apply)] = &[
    ("byte order", |checker, cell| {
        let orders = [("little", ByteOrder::Little), ("big", ByteOrder::Big)];
        checker.layout().byte_order = choose(&value(cell)?, &orders)?;
        Ok(())
    }),
    ("word size", |checker, cell| {
        checker.pending.word_bytes = number(&value(cell)?, 1, 8)? as u8;
        Ok(())
    }),
    ("addresses", |checker, cell| {
        let units = [
            ("instructions", Addressing::Instructions),
            ("bytes", Addressing::Bytes),
        ];
        checker.layout().addressing = choose(&value(cell)?, &units)?;
        Ok(())
    }),
    ("first address", |checker, cell| {
        checker.layout().first_address = number(&value(cell)?, 0, 0xF000_0000)? as u32;
        Ok(())
    }),
    ("data", |checker, cell| {
        checker.pending.data = Some(value(cell)?);
        Ok(())
    }),
    ("code", |checker, cell| {
        checker.pending.code = Some(value(cell)?);
        Ok(())
    }),
    ("host", |checker, cell| {
        checker.machine.settings.host = Some(value(cell)?.text);
        Ok(())
    }),
    ("file format", |checker, cell| {
        checker.machine.settings.file_format = Some(identifier(&value(cell)?)?.text);
        Ok(())
    }),
    ("bytecode extensions", |checker, cell| {
        let undotted = |text: String| text.trim_start_matches('.').to_owned();
        checker.machine.settings.bytecode_extensions = texts(cell)?.map(undotted).collect();
        Ok(())
    }),
    ("elf machine", |checker, cell| {
        checker.layout().elf_machine = Some(number(&value(cell)?, 0, 0xFFFF)? as u16);
        Ok(())
    }),
    ("elf class", |checker, cell| {
        checker.layout().elf_class = Some(choose(&value(cell)?, &[("32", 32), ("64", 64)])?);
        Ok(())
    }),
    ("comment", |checker, cell| {
        checker.dialect().comment = value(cell)?.text.into();
        Ok(())
    }),
    ("ignore case", |checker, cell| {
        let parts = [
            ("mnemonics", (true, false, false)),
            ("operands", (false, true, false)),
            ("directives", (false, false, true)),
            ("nothing", (false, false, false)),
        ];
        let items = cell.several("a value")?;
        let chosen: Result<Vec<_>> = items.iter().map(|item| choose(item, &parts)).collect();
        let chosen = chosen?;
        checker.dialect().mnemonics_ignore_case = chosen.iter().any(|part| part.0);
        checker.dialect().operands_ignore_case = chosen.iter().any(|part| part.1);
        checker.dialect().directives_ignore_case = chosen.iter().any(|part| part.2);
        Ok(())
    }),
    ("operand separator", |checker, cell| {
        let separators = [("comma", false), ("comma or blank", true)];
        checker.dialect().blank_separates = choose(&value(cell)?, &separators)?;
        Ok(())
    }),
    ("suffix separator", |checker, cell| {
        checker.pending.suffix_separator = characters(cell)?.into_owned();
        Ok(())
    }),
    ("label definition", |checker, cell| {
        let template = value(cell)?;
        checker.dialect().label_definition = match template.text.as_str() {
            "nothing" => None,
            "{name}" => return Err(error(cell.span, "a label needs a mark, as in `{name}:`")),
            _ => Some(affixes(&template, "{name}")?),
        };
        Ok(())
    }),
    ("name characters", |checker, cell| {
        checker.dialect().name_characters = characters(cell)?;
        Ok(())
    }),
    ("invented label", |checker, cell| {
        checker.dialect().invented_label = affixes(&value(cell)?, "{n}")?;
        Ok(())
    }),
    ("reserved words", |checker, cell| {
        checker.dialect().reserved_words = texts(cell)?.map(Text::from).collect();
        Ok(())
    }),
    ("digit separators", |checker, cell| {
        checker.dialect().digit_separators = characters(cell)?;
        Ok(())
    }),
    ("leading zero", |checker, cell| {
        let bases = [("decimal", false), ("octal", true)];
        checker.dialect().leading_zero_is_octal = choose(&value(cell)?, &bases)?;
        Ok(())
    }),
    ("escapes", |checker, cell| {
        checker.dialect().escapes = escapes(cell)?;
        Ok(())
    }),
    ("character constant", |checker, cell| {
        let quotes = |template: &Fragment| match affixes(template, "{c}")? {
            quotes if !quotes.prefix.is_empty() => Ok(quotes),
            _ => Err(error(cell.span, "a character needs a mark, as in `'{c}'`")),
        };
        let templates = cell.several("a value")?;
        checker.dialect().character_quotes = templates.iter().map(quotes).collect::<Result<_>>()?;
        Ok(())
    }),
    ("character escapes", |checker, cell| {
        checker.dialect().character_escapes = escapes(cell)?;
        Ok(())
    }),
    ("operators", |checker, cell| {
        checker.pending.operators = cell.several("a value")?;
        Ok(())
    }),
    ("unknown keyword", |checker, cell| {
        checker.dialect().unknown_keyword = value(cell)?.text.into();
        Ok(())
    }),
    ("statement separator", |checker, cell| {
        checker.dialect().statement_separator = match *value(cell)?.text.as_bytes() {
            [mark] if mark.is_ascii_punctuation() && !b",_\"".contains(&mark) => Some(mark),
            _ => return Err(error(cell.span, "expected one mark, such as `;`")),
        };
        Ok(())
    }),
    ("current address", |checker, cell| {
        checker.dialect().current_address = characters(cell)?;
        Ok(())
    }),
    ("macro parameter", |checker, cell| {
        let spellings = [(r"\{name}", false), ("{name}", true)];
        checker.dialect().has_bare_parameters = choose(&value(cell)?, &spellings)?;
        Ok(())
    }),
    ("padding", |checker, cell| {
        checker.dialect().padding = texts(cell)?.map(Text::from).collect();
        Ok(())
    }),
    ("sections", |checker, cell| {
        checker.dialect().sections = section_rules(&cell.several("a value")?)?;
        Ok(())
    }),
    ("provided symbols", |checker, cell| {
        let symbols = cell.several("a value")?;
        let symbols = symbols.iter().map(provided_symbol);
        checker.dialect().provided_symbols = symbols.collect::<Result<_>>()?;
        Ok(())
    }),
    ("example prelude", |checker, cell| {
        checker.machine.settings.example_prelude = texts(cell)?.collect();
        Ok(())
    }),
];

fn value(cell: &Cell) -> Result<Fragment> {
    let value = cell.required("a value")?;
    if value.text.is_empty() {
        return Err(error(cell.span, "this row needs a value"));
    }
    Ok(value)
}

fn texts(cell: &Cell) -> Result<impl Iterator<Item = String>> {
    Ok(cell.several("a value")?.into_iter().map(|item| item.text))
}

fn characters(cell: &Cell) -> Result<Text> {
    let written: String = texts(cell)?.filter(|text| text != "nothing").collect();
    Ok(written.replace(char::is_whitespace, "").into())
}

fn escapes(cell: &Cell) -> Result<Escapes> {
    let mut written = characters(cell)?.into_owned();
    let mut take = |escape: &str| {
        let is_listed = written.contains(escape);
        written = written.replace(escape, "");
        is_listed
    };
    let octal = take(r"\{octal}");
    let hexadecimal = take(r"\x{hexadecimal}");
    let any = take(r"\{any}");
    let letters: String = written.chars().skip(1).step_by(2).collect();
    let known = Escapes::LETTERS.map(|(letter, _)| letter);
    if written.len() != 2 * letters.len() || letters.contains(|it| !known.contains(&it)) {
        let known = known.map(|letter| format!(r"`\{letter}`")).join(", ");
        let message =
            format!(r"expected some of {known}, `\{{octal}}`, `\x{{hexadecimal}}` and `\{{any}}`");
        return Err(error(cell.span, message));
    }
    Ok(Escapes {
        letters: letters.into(),
        octal,
        hexadecimal,
        any,
    })
}

fn affixes(template: &Fragment, placeholder: &str) -> Result<Affixes> {
    let missing = || error(template.span(), format!("this needs `{placeholder}` in it"));
    let (prefix, suffix) = template.text.split_once(placeholder).ok_or_else(missing)?;
    Ok(Affixes {
        prefix: prefix.to_owned().into(),
        suffix: suffix.to_owned().into(),
    })
}

impl Checker {
    pub(super) fn layout(&mut self) -> &mut Layout {
        &mut self.machine.tables.layout
    }

    fn dialect(&mut self) -> &mut Dialect {
        &mut self.machine.tables.dialect
    }

    /// Nothing else names a setting, so nothing else shows that its table is not read.
    pub(super) fn warn_of_settings_in_prose(&self, document: &Document) {
        let cells = (document.rows(TableKind::Settings)).map(|row| row.cell(Column::Setting));
        let items = cells.filter_map(|cell| cell.optional().ok()?);
        let set: Vec<String> = items.map(|item| item.text.to_lowercase()).collect();
        // A name of one word, such as `code`, may be anything.
        let names = SETTINGS.iter().map(|(name, _)| *name);
        for name in names.filter(|name| name.contains(' ') && !set.iter().any(|it| it == name)) {
            if let Some(lookalike) = document.lookalikes.get(name) {
                let message = format!("this `{name}` is only prose, and sets nothing");
                let help = "give its table the headers `Setting | Value`, or reword the cell";
                self.report.warn(error(lookalike.span, message).help(help));
            }
        }
    }

    pub(super) fn settings(&mut self, document: &Document) {
        let mut seen = BTreeMap::new();
        for row in document.rows(TableKind::Settings) {
            let result = row
                .cell(Column::Setting)
                .required("a setting")
                .and_then(|setting| {
                    let (name, span) = (setting.text.to_lowercase(), setting.span());
                    let Some((_, apply)) = SETTINGS.iter().find(|(known, _)| *known == name) else {
                        return Err(unknown(
                            span,
                            "setting",
                            &name,
                            SETTINGS.iter().map(|it| it.0),
                        ));
                    };
                    if let Some(earlier) = seen.insert(name, span) {
                        return Err(
                            error(span, "this is set twice").related(earlier, "first set here")
                        );
                    }
                    apply(self, row.cell(Column::Value))
                });
            self.report.take(result);
        }
    }
}
