//! Processor time, which other processes disturb less than they do the wall clock.

use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;

/// What some work gave, and how long it took.
pub struct Timed<T> {
    pub value: T,
    pub time: Duration,
}

impl<T> Timed<T> {
    /// Converts the value, off the clock.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Timed<U> {
        Timed {
            value: convert(self.value),
            time: self.time,
        }
    }
}

/// Times work in this process, on all of its threads.
pub fn time<T>(work: impl FnOnce() -> Result<T>) -> Result<Timed<T>> {
    let now = || ClockId::CLOCK_PROCESS_CPUTIME_ID.now().map(Duration::from);
    let start = now()?;
    let value = work()?;
    let time = now()? - start;
    Ok(Timed { value, time })
}

/// Times a process, user and system time together, and gives its output.
pub fn time_process(command: &mut Command) -> Result<Timed<String>> {
    let start = time_of_children()?;
    let output = command.stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    let time = time_of_children()? - start;
    ensure!(
        output.status.success(),
        "{command:?} ended with {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    let value = String::from_utf8(output.stdout)?;
    Ok(Timed { value, time })
}

fn time_of_children() -> Result<Duration> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let microseconds = (usage.user_time() + usage.system_time()).num_microseconds();
    Ok(Duration::from_micros(microseconds.try_into()?))
}

/// A time in milliseconds, for a table.
pub fn milliseconds(time: Duration) -> String {
    format!("{:.1}", time.as_secs_f64() * 1e3)
}

/// How many millions of something go into a second.
pub fn millions_a_second(count: u64, time: Duration) -> f64 {
    count as f64 / time.as_secs_f64() / 1e6
}
