//! Contenders take turns, so that a slow spell of the host falls on all of them.

use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::clock::Timed;

/// One way to compute a result.
pub struct Contender<'a> {
    name: &'static str,
    expected: String,
    run: Box<dyn FnMut() -> Result<Timed<String>> + 'a>,
}

impl<'a> Contender<'a> {
    /// A contender whose every run must print `expected`, give or take white space.
    pub fn new(
        name: &'static str,
        expected: &str,
        run: impl FnMut() -> Result<Timed<String>> + 'a,
    ) -> Self {
        Self {
            name,
            expected: expected.trim().to_owned(),
            run: Box::new(run),
        }
    }

    fn checked_run(&mut self) -> Result<Duration> {
        let (name, expected) = (self.name, &self.expected);
        let run = (self.run)().with_context(|| format!("{name} failed"))?;
        let found = run.value.trim();
        ensure!(found == expected, "{name} gave `{found}`, not `{expected}`");
        Ok(run.time)
    }
}

/// Each contender's least time. Any wrong result is an error.
pub fn race(mut contenders: Vec<Contender>, rounds: u32) -> Result<Vec<Duration>> {
    let mut least = vec![Duration::MAX; contenders.len()];
    for _ in 0..rounds {
        for (contender, least) in contenders.iter_mut().zip(&mut least) {
            *least = contender.checked_run()?.min(*least);
        }
    }
    Ok(least)
}

/// The least time of something that is compared with nothing.
pub fn least_time(rounds: u32, mut run: impl FnMut() -> Result<Duration>) -> Result<Duration> {
    (0..rounds).try_fold(Duration::MAX, |least, _| Ok(run()?.min(least)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scripted(output: &'static str, seconds: [u64; 3]) -> Contender<'static> {
        let mut times = seconds.map(Duration::from_secs).into_iter();
        Contender::new("scripted", "7", move || {
            let (value, time) = (output.to_owned(), times.next().unwrap());
            Ok(Timed { value, time })
        })
    }

    #[test]
    fn each_contender_gets_its_least_time() {
        let contenders = vec![scripted("7\n", [5, 2, 4]), scripted("7 ", [3, 8, 9])];
        assert_eq!(
            race(contenders, 3).unwrap(),
            [2, 3].map(Duration::from_secs)
        );
    }

    #[test]
    fn a_wrong_result_ends_the_race() {
        let error = race(vec![scripted("8", [1; 3])], 3).unwrap_err();
        assert_eq!(error.to_string(), "scripted gave `8`, not `7`");
    }
}
