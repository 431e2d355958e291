//! Large programs, made by repeating a block of lines.

use anyhow::{Context, Result};

/// A file that blank lines divide into a head, a block and a tail.
pub struct Template {
    head: String,
    block: String,
    tail: String,
}

impl Template {
    pub fn read(file: &str) -> Result<Self> {
        let text = crate::read(file)?;
        let parts: Vec<_> = text.split("\n\n").map(String::from).collect();
        let parts = parts.try_into().ok();
        let [head, block, tail] = parts.with_context(|| format!("{file} must have three parts"))?;
        Ok(Self { head, block, tail })
    }

    pub fn lines_in_block(&self) -> usize {
        self.block.lines().count()
    }

    /// Repeats the block, with its number in place of `NUMBER`.
    pub fn expand(&self, count: usize) -> String {
        let Self { head, block, tail } = self;
        let blocks = (0..count).map(|number| block.replace("NUMBER", &number.to_string()) + "\n");
        format!("{head}\n{}{tail}", blocks.collect::<String>())
    }
}
