//! Assembles single lines of a listing, to see whether they mean what they should.

use alloc::vec::Vec;
use core::mem;

use vmgen_tables::Tables;

use super::style::Style;
use crate::assembly::image::{Image, PoolDraft, PoolType};
use crate::assembly::parse::{Parser, Vocabulary};
use crate::assembly::statement::{Candidates, Environment, Statement, Value};
use crate::assembly::syntax::Input;

/// Each `gives_` method tells whether a line assembles to what it should.
pub struct LineChecker<'t> {
    tables: &'t Tables,
    parser: Parser<'t>,
    /// The image's pools.
    pools: Vec<PoolDraft<'t>>,
    /// The pools that the accepted lines would give without any declaration.
    implied_pools: Vec<PoolDraft<'t>>,
}

impl<'t> LineChecker<'t> {
    pub fn new(vocabulary: &'t Vocabulary<'t>, pool_types: &[PoolType], image: &Image) -> Self {
        let tables = vocabulary.tokens.tables;
        let mut pools = PoolDraft::all(tables, pool_types);
        for (draft, items) in pools.iter_mut().zip(&image.pools) {
            for item in items.iter().skip(draft.items().len()) {
                // The image is verified, so its items parse.
                draft.declare(item).ok();
            }
        }
        Self {
            tables,
            parser: Parser::new(vocabulary),
            pools,
            implied_pools: PoolDraft::all(tables, pool_types),
        }
    }

    pub fn define_label(&mut self, name: &str, address: u32) {
        let symbols = self.parser.symbols();
        let label = symbols.intern(name);
        symbols[label].value = Some(Value::address(address.into()));
    }

    pub fn gives_code(&mut self, line: &str, here: u32, bytes: &[u8], style: Style) -> bool {
        let Some(Statement::Code(mut candidates)) = self.parse(line) else {
            return false;
        };
        let mut found = Vec::new();
        let is_right = (style == Style::Natural || !candidates.may_grow())
            && self.encode(&mut candidates, here, &mut found)
            && found == bytes;
        is_right
            && candidates
                .pool_items()
                .all(|(pool, item, _)| self.implied_pools[pool].mention(item).is_ok())
    }

    pub fn gives_data(&mut self, line: &str, bytes: &[u8]) -> bool {
        let Some(Statement::Data(mut items)) = self.parse(line) else {
            return false;
        };
        let mut found = Vec::new();
        let mut items = items.iter_mut();
        items.all(|item| item.shortest().is_resolved() && self.encode(item, 0, &mut found))
            && found == bytes
    }

    pub fn gives_title(&mut self, line: &str, title: &str) -> bool {
        matches!(self.parse(line), Some(Statement::Title(found)) if found == title)
    }

    pub fn gives_pool_item(&mut self, line: &str, index_of_pool: usize, text: &str) -> bool {
        matches!(
            self.parse(line),
            Some(Statement::PoolItem { pool, item, .. }) if pool == index_of_pool && item == text
        )
    }

    pub fn take_implied_pools(&mut self) -> Vec<PoolDraft<'t>> {
        self.implied_pools.iter_mut().for_each(PoolDraft::close);
        mem::take(&mut self.implied_pools)
    }

    fn parse(&mut self, line: &str) -> Option<Statement<'t>> {
        let input = Input::new(&self.tables.dialect, line);
        let (statement, end) = self.parser.statement(input.start()).ok()?;
        end.rest().is_empty().then_some(statement)
    }

    fn encode(&mut self, candidates: &mut Candidates<'t>, here: u32, output: &mut Vec<u8>) -> bool {
        let environment = Environment {
            symbols: self.parser.symbols(),
            pools: &self.pools,
        };
        candidates.all().iter_mut().any(|candidate| {
            let fits = candidate
                .resolve(self.tables, here.into(), environment)
                .is_ok();
            if fits {
                candidate.write(self.tables, output);
            }
            fits
        })
    }
}
