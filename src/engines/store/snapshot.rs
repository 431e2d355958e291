//! Copies of the state to go back to. Large runs of bytes are kept in pages, which successive
//! copies share until they change.

use std::rc::Rc;
use std::vec::Vec;

use super::Store;
use super::datum::{Datum, Key};
use super::tape::Tape;

const PAGE_BYTES: usize = 16 << 10;

/// The state at one point of a run, and how far the host's answers had come.
pub(crate) struct Snapshot {
    words: Vec<u64>,
    parts: Vec<SavedVariable>,
    rooms: Vec<u64>,
    answers: u64,
}

enum SavedVariable {
    Pages(Vec<Rc<[u8]>>),
    /// Any other value, with the bytes that it holds.
    Whole(Datum, u64),
}

impl Snapshot {
    /// Its size, where a shared page is divided among those that have it.
    pub fn bytes(&self) -> u64 {
        let share = |page: &Rc<[u8]>| page.len() / Rc::strong_count(page) + size_of_val(page);
        let sizes = self.parts.iter().map(|part| match part {
            SavedVariable::Pages(pages) => pages.iter().map(share).sum::<usize>() as u64,
            SavedVariable::Whole(_, bytes) => *bytes,
        });
        sizes.sum::<u64>() + size_of_val(self.words.as_slice()) as u64
    }

    /// About how many instructions could run in the time that it takes to make or restore it.
    pub fn cost(&self) -> u64 {
        let costs = self.parts.iter().map(|part| match part {
            SavedVariable::Pages(pages) => (pages.len() * PAGE_BYTES / 1024) as u64,
            SavedVariable::Whole(_, bytes) => bytes / 128,
        });
        costs.sum()
    }
}

impl Store {
    /// Records the host's answers from now on, so that a restored state runs as it did.
    pub fn record_answers(&mut self) {
        self.world.answers = Some(Tape::new());
    }

    /// What the recorded answers count for.
    pub fn answer_bytes(&self) -> u64 {
        self.world.answers.as_ref().map_or(0, Tape::bytes)
    }

    /// Whether the host has already answered questions that the run has yet to ask.
    pub fn has_answers_ahead(&self) -> bool {
        self.world.answers.as_ref().is_some_and(Tape::has_more)
    }

    /// Drops those answers, so that the host is asked again.
    pub fn forget_answers_ahead(&mut self) {
        if let Some(answers) = &mut self.world.answers {
            answers.take_rest();
        }
    }

    /// Drops the answers that came before a snapshot.
    pub fn forget_before(&mut self, snapshot: &Snapshot) {
        if let Some(answers) = &mut self.world.answers {
            answers.forget_before(snapshot.answers);
        }
    }

    /// A copy of the state, which shares what it can with a similar one.
    pub fn snapshot(&self, similar: Option<&Snapshot>) -> Snapshot {
        let part = |(index, datum): (usize, &Datum)| {
            let known = match similar.map(|it| &it.parts[index]) {
                Some(SavedVariable::Pages(pages)) => pages.as_slice(),
                _ => &[],
            };
            match datum {
                Datum::Packed(bytes) => SavedVariable::Pages(paginate(bytes, known)),
                _ => SavedVariable::Whole(datum.clone(), footprint(datum) as u64),
            }
        };
        let count = self
            .world
            .spans
            .iter()
            .flatten()
            .map(|span| span.len())
            .sum();
        Snapshot {
            words: self.world.words[..count].into(),
            parts: self.world.state.iter().enumerate().map(part).collect(),
            rooms: self.world.rooms.clone(),
            answers: self.world.answers.as_ref().map_or(0, |it| it.position),
        }
    }

    /// Puts a snapshot's state in place of the present one.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        for (datum, part) in self.world.state.iter_mut().zip(&snapshot.parts) {
            match (datum, part) {
                (Datum::Packed(bytes), SavedVariable::Pages(pages)) => overwrite(bytes, pages),
                (datum, SavedVariable::Whole(saved, _)) => datum.clone_from(saved),
                _ => unreachable!("values of one type are held alike"),
            }
        }
        self.world.words[..snapshot.words.len()].copy_from_slice(&snapshot.words);
        self.world.rooms.clone_from(&snapshot.rooms);
        if let Some(answers) = &mut self.world.answers {
            answers.position = snapshot.answers;
        }
    }
}

fn paginate(bytes: &[u8], known: &[Rc<[u8]>]) -> Vec<Rc<[u8]>> {
    let mut pages: Vec<Rc<[u8]>> = Vec::new();
    for (index, page) in bytes.chunks(PAGE_BYTES).enumerate() {
        // Looking at the page before makes a run of untouched memory one page.
        let mut candidates = known.get(index).into_iter().chain(pages.last());
        let same = candidates.find(|it| ***it == *page).cloned();
        pages.push(same.unwrap_or_else(|| page.into()));
    }
    pages
}

fn overwrite(bytes: &mut Vec<u8>, pages: &[Rc<[u8]>]) {
    bytes.resize(pages.iter().map(|page| page.len()).sum(), 0);
    for (current, saved) in bytes.chunks_mut(PAGE_BYTES).zip(pages) {
        // A store would make the system back memory that the guest has never touched.
        if *current != **saved {
            current.copy_from_slice(saved);
        }
    }
}

fn footprint(datum: &Datum) -> usize {
    let held = match datum {
        Datum::Packed(bytes) => bytes.len(),
        Datum::Parts(parts) => parts.iter().map(footprint).sum(),
        Datum::Map(entries) => {
            let key = |key: &Key| match key {
                Key::Text(text) => size_of::<Key>() + text.len(),
                Key::Integer(_) => size_of::<Key>(),
            };
            entries.iter().map(|it| key(it.0) + footprint(it.1)).sum()
        }
        _ => 0,
    };
    size_of::<Datum>() + held
}
