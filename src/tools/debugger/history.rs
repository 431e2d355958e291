//! The checkpoints of a run: few enough to bound the memory, and closest together near the present.

use std::vec::Vec;

use super::calls::Frames;
use crate::lib::engines::store::Snapshot;
use crate::runtime::control::Bookmark;
use crate::{Status, Trap};

const MOST_CHECKPOINTS: usize = 64;

/// What the checkpoints may take together, though two are kept however large they are.
const MOST_BYTES: u64 = 256 << 20;

/// The fewest steps between two checkpoints.
const SHORTEST_INTERVAL: u64 = 4096;

/// All that is needed to go on from a point of the run.
pub(super) struct Checkpoint {
    /// How many steps had run.
    pub time: u64,
    pub bookmark: Bookmark,
    pub snapshot: Snapshot,
    pub frames: Frames,
    pub status: Result<Status, Trap>,
    /// The position on the tape of input.
    pub input: u64,
}

impl Checkpoint {
    /// When another is worth making. A large state is copied seldom, so that it costs a fixed share
    /// of the run's time.
    pub fn successor_due(&self) -> u64 {
        self.time + SHORTEST_INTERVAL.max(4 * self.snapshot.cost())
    }
}

/// Checkpoints in the order of their times. There is always one.
pub(super) struct History(Vec<Checkpoint>);

impl History {
    pub fn new(first: Checkpoint) -> Self {
        Self(Vec::from([first]))
    }

    pub fn earliest(&self) -> &Checkpoint {
        &self.0[0]
    }

    /// The last checkpoint at or before a time, or else the earliest.
    pub fn up_to(&self, time: u64) -> &Checkpoint {
        let count = self.0.partition_point(|each| each.time <= time);
        &self.0[count.saturating_sub(1)]
    }

    /// Adds a checkpoint of the present, and makes room for it.
    pub fn add(&mut self, checkpoint: Checkpoint) {
        let now = checkpoint.time;
        let position = self.0.partition_point(|each| each.time < now);
        self.0.insert(position, checkpoint);
        while self.0.len() > MOST_CHECKPOINTS || (self.0.len() > 2 && self.bytes() > MOST_BYTES) {
            let candidates = (1..self.0.len()).filter(|index| self.0[*index].time != now);
            let worth = |index: &usize| self.worth(*index, now);
            let least = candidates.min_by(|a, b| worth(a).total_cmp(&worth(b)));
            self.0.remove(least.expect("there are three or more"));
        }
    }

    /// Gives up the earliest checkpoint, unless it is the only one.
    pub fn drop_earliest(&mut self) -> bool {
        let has_others = self.0.len() > 1;
        if has_others {
            self.0.remove(0);
        }
        has_others
    }

    /// The gap that a checkpoint would leave, in proportion to its distance from now.
    fn worth(&self, index: usize, now: u64) -> f64 {
        let time = self.0[index].time;
        let after = self.0.get(index + 1).map_or(time, |next| next.time);
        (after - self.0[index - 1].time) as f64 / time.abs_diff(now) as f64
    }

    fn bytes(&self) -> u64 {
        self.0.iter().map(|each| each.snapshot.bytes()).sum()
    }
}
