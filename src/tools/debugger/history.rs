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
    /// Whether the user made this state, so that no replay can give it.
    pub is_edit: bool,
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
        while self.is_too_large() {
            let is_spare = |index: &usize| self.0[*index].time != now && !self.0[*index].is_edit;
            let worth = |index: &usize| self.worth(*index, now);
            let candidates = (1..self.0.len()).filter(is_spare);
            let least = candidates.min_by(|a, b| worth(a).total_cmp(&worth(b)));
            // An edit can only go with all that came before it, and the present needs a past.
            if least.is_none() && self.0[1].time > now {
                break;
            }
            self.0.remove(least.unwrap_or(0));
        }
    }

    /// Adds a checkpoint in place of all from its time on.
    pub fn branch(&mut self, checkpoint: Checkpoint) {
        self.0.retain(|each| each.time < checkpoint.time);
        self.add(checkpoint);
    }

    /// Whether the user has changed the run at this time.
    pub fn has_edit_at(&self, time: u64) -> bool {
        let latest = self.up_to(time);
        latest.is_edit && latest.time == time
    }

    fn is_too_large(&self) -> bool {
        let spare = self.0.iter().filter(|each| !each.is_edit);
        spare.count() > MOST_CHECKPOINTS || (self.0.len() > 2 && self.bytes() > MOST_BYTES)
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
