//! What follows the last statement: the layout, the bytes, the checks of size, the entry and the
//! source map.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::mem;

use super::draft::{Draft, Start};
use crate::assembly::encoding::Instructions;
use crate::assembly::image::{CODE_TOO_LARGE, Image, PoolDraft, explain_bad_entry};
use crate::assembly::layout;
use crate::assembly::source::{JoinedSources, Problem, SourceMap, quoted};
use crate::assembly::statement::{Definition, Environment, NoValue, Symbols, explain_no_value};

impl Draft<'_> {
    /// Lays the sections out and encodes them. The result is of use only if there are no errors.
    pub fn finish(&mut self, mut symbols: Symbols<'_>) -> (Image, SourceMap) {
        self.pools.iter_mut().for_each(PoolDraft::close);
        let problems = layout::relax(&mut self.code, &mut self.data, &mut symbols, &self.pools);
        self.errors.extend(problems);
        let (symbols, pools) = (&symbols, &self.pools);
        let environment = Environment { symbols, pools };
        let code = self.code.encode(environment, &mut self.errors);
        let data = self.data.encode(environment, &mut self.errors);
        self.check_sizes(data.len());
        self.check_room_in_memory(code.len(), !data.is_empty());
        let entry = self.entry(&code, symbols).unwrap_or(0);
        let pools = mem::take(&mut self.pools).into_iter();
        let image = Image {
            code,
            data,
            entry,
            title: self.title.take(),
            pools: pools.map(PoolDraft::into_items).collect(),
            framing: mem::take(&mut self.framing),
            ..Image::default()
        };
        (image, self.source_map(symbols))
    }

    fn check_sizes(&mut self, data_size: usize) {
        let capacity = self.tables.layout.data_capacity;
        let limit = i128::from(self.tables.layout.data_address) + i128::from(capacity);
        let mut statements = self.data_statements.iter();
        if let Some(&(_, position)) = statements.find(|(end, _)| self.data.address(*end) > limit) {
            let message = format!(
                "there are {data_size} bytes of data, and the machine has room for {capacity}"
            );
            let problem = Problem::new("DataTooLarge", position, message);
            self.errors.push(problem);
        }
        if let Some(&(_, position)) = self.code_statements.last()
            && self.code.address(self.code.end()) > u32::MAX.into()
        {
            let problem = Problem::new("CodeTooLarge", position, CODE_TOO_LARGE);
            self.errors.push(problem);
        }
    }

    fn check_room_in_memory(&mut self, code_size: usize, has_data: bool) {
        let layout = &self.tables.layout;
        let Some(room) = layout
            .room_for_code(has_data)
            .filter(|&room| code_size as u64 > room)
        else {
            return;
        };
        let limit = i128::from(layout.first_address) + i128::from(room);
        let mut statements = self.code_statements.iter();
        let culprit = statements.rfind(|(start, _)| self.code.address(*start) <= limit);
        let position = culprit.map_or(0, |&(_, position)| position);
        let message =
            format!("there are {code_size} bytes of code, and the machine has room for {room}");
        self.errors
            .push(Problem::new("CodeTooLarge", position, message));
    }

    /// The entry that the source asks for, unless it asks for none or for a bad one.
    fn entry(&mut self, code: &[u8], symbols: &Symbols<'_>) -> Option<u32> {
        let (start, position) = self.start.take()?;
        let explain = |reason| explain_no_value(reason, position, symbols);
        let address = match start {
            Start::Label { label, forgiving } => match symbols[label].definition {
                Some(Definition::CodeLabel(anchor)) => Ok(self.code.address(anchor)),
                Some(_) => {
                    let message = format!("{} is not a code label", quoted(&symbols[label].name));
                    Err(Some(Problem::syntax(position, message)))
                }
                None if forgiving => {
                    let note = "the run begins at the first instruction".into();
                    let warning = explain(NoValue::Undefined(label))?;
                    self.warnings.push(warning.with_notes([note]));
                    return None;
                }
                None => Err(explain(NoValue::Undefined(label))),
            },
            Start::Address(expression) => match symbols.evaluate(&expression, 0) {
                Ok(value) => self.check_entry(value.number, code, position),
                Err(reason) => Err(explain(reason)),
            },
        };
        let address = address
            .map_err(|problem| self.errors.extend(problem))
            .ok()?;
        u32::try_from(address - i128::from(self.tables.layout.first_address)).ok()
    }

    /// Gives the address if a run can begin there, or else the problem, if one is worth telling.
    fn check_entry(
        &self,
        address: i128,
        code: &[u8],
        position: usize,
    ) -> Result<i128, Option<Problem>> {
        let layout = &self.tables.layout;
        let in_memory = i128::from(layout.first_address)..=u32::MAX.into();
        let mut instructions = Instructions::new(self.tables, code).flatten();
        if (self.code_holds_data() && in_memory.contains(&address))
            || address == self.code.address(self.code.end())
            || instructions.any(|it| i128::from(it.address) == address)
        {
            return Ok(address);
        }
        // After other errors the code has holes, and says nothing about the entry.
        if !self.errors.is_empty() {
            return Err(None);
        }
        let message = explain_bad_entry(self.tables, code, address);
        Err(Some(Problem::syntax(position, message)))
    }

    fn source_map(&self, symbols: &Symbols<'_>) -> SourceMap {
        let address = |anchor| u32::try_from(self.code.address(anchor)).unwrap_or(u32::MAX);
        let (mut labels, mut other_names) = (Vec::new(), Vec::new());
        for symbol in symbols.iter() {
            if let Some(Definition::CodeLabel(anchor)) = symbol.definition {
                labels.push((symbol.position, address(anchor), Box::from(&*symbol.name)));
            } else if let Some(value) = symbol.value {
                other_names.push((Box::from(&*symbol.name), value.number));
            }
        }
        labels.sort_unstable_by_key(|&(position, address, _)| (address, position));
        let statements = self.code_statements.iter();
        SourceMap {
            sources: JoinedSources::default(),
            statements: statements
                .map(|&(anchor, at)| (address(anchor), at))
                .collect(),
            labels: labels.into_iter().map(|(_, at, name)| (at, name)).collect(),
            other_names,
            code_end: address(self.code.end()),
            code_ranges: None,
        }
    }
}
