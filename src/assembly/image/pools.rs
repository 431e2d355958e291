//! The pools of a program that is being put together.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashMap;
use vmgen_tables::{Pool, PoolOrder, Tables};

use super::host_hooks::PoolType;
use crate::assembly::source::quoted;

/// One pool. Its methods fail, with a message, on an item that its host type cannot parse.
pub struct PoolDraft<'t> {
    pub pool: &'t Pool,
    host_type: Option<PoolType>,
    /// The items that have their index, as the source wrote them.
    items: Vec<String>,
    distinct: Vec<DistinctItem>,
    by_written_text: HashMap<String, usize>,
    by_printed_text: HashMap<String, usize>,
}

/// Items that their host type prints alike, such as `1.0` and `1.00`, are one item.
struct DistinctItem {
    first_written: String,
    index: Option<usize>,
}

impl<'t> PoolDraft<'t> {
    /// An estimate of the memory that an item takes, besides its text.
    pub const ITEM_FOOTPRINT: usize = 256;

    /// Each of a machine's pools, holding its initial items.
    pub fn all(tables: &'t Tables, host_types: &[PoolType]) -> Vec<Self> {
        let pools = tables.pools.iter();
        pools.map(|pool| Self::new(pool, host_types)).collect()
    }

    fn new(pool: &'t Pool, host_types: &[PoolType]) -> Self {
        let is_named = |host_type: &PoolType| pool.host_type.as_deref() == Some(host_type.name);
        let mut draft = Self {
            pool,
            host_type: host_types.iter().copied().find(is_named),
            items: Vec::new(),
            distinct: Vec::new(),
            by_written_text: HashMap::new(),
            by_printed_text: HashMap::new(),
        };
        for item in pool.initial.iter() {
            if draft.declare(item).is_err() {
                // No program can name it, but the later items must keep their indices.
                draft.items.push(String::from(&**item));
            }
        }
        draft
    }

    /// Notes that the program uses an item, to which [`Self::close`] will give an index.
    pub fn mention(&mut self, item: &str) -> Result<(), String> {
        self.entry(item).map(drop)
    }

    /// Appends an item, even if the pool holds it already.
    pub fn declare(&mut self, item: &str) -> Result<(), String> {
        let entry = self.entry(item)?;
        self.distinct[entry].index.get_or_insert(self.items.len());
        self.items.push(item.into());
        Ok(())
    }

    /// Gives indices to the items that were only mentioned, unless the pool wants them declared.
    pub fn close(&mut self) {
        let lacks_index = |entry: &&mut DistinctItem| entry.index.is_none();
        let mut distinct: Vec<&mut DistinctItem> =
            self.distinct.iter_mut().filter(lacks_index).collect();
        let written: Vec<&str> = distinct.iter().map(|entry| &*entry.first_written).collect();
        let mut order: Vec<usize> = (0..written.len()).collect();
        match (self.pool.order, self.host_type) {
            (PoolOrder::Declared, _) => return,
            (PoolOrder::FirstUse, _) => {}
            (PoolOrder::Sorted, Some(host_type)) => order = (host_type.rank)(&written),
            (PoolOrder::Sorted, None) => order.sort_by_key(|&index| written[index]),
        }
        for index in order {
            distinct[index].index = Some(self.items.len());
            self.items.push(distinct[index].first_written.clone());
        }
    }

    /// The index of an item that was mentioned or declared, if it has one yet.
    pub fn index_of(&self, item: &str) -> Option<i128> {
        let index = self.distinct[*self.by_written_text.get(item)?].index?;
        Some(i128::from(self.pool.first_index) + index as i128)
    }

    pub fn items(&self) -> &[String] {
        &self.items
    }

    pub fn into_items(self) -> Vec<String> {
        self.items
    }

    fn entry(&mut self, item: &str) -> Result<usize, String> {
        if let Some(&entry) = self.by_written_text.get(item) {
            return Ok(entry);
        }
        let mut entry = self.distinct.len();
        if let Some(PoolType { name, reprint, .. }) = self.host_type {
            let printed = reprint(item)
                .map_err(|reason| format!("{} is no valid {name}: {reason}", quoted(item)))?;
            entry = *self.by_printed_text.entry(printed).or_insert(entry);
        }
        if entry == self.distinct.len() {
            self.distinct.push(DistinctItem {
                first_written: item.into(),
                index: None,
            });
        }
        self.by_written_text.insert(item.into(), entry);
        Ok(entry)
    }
}
