//! `--timeout`: a thread that stops the run, and a console that does not wait beyond that.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::string::String;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::vec::Vec;
use std::{format, process, thread, vec};

use super::Failure;
use crate::runtime::control::Control;
use crate::{Console, ConsoleError, Fault, StandardConsole};

/// How long a run may take to answer a stop, before the process ends without its report.
const GRACE: Duration = Duration::from_secs(1);

/// How much is read ahead for a guest that takes its input byte by byte.
const READ_AHEAD_BYTES: usize = 8 << 10;

pub(super) fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0);
    let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or_else(|| "expected a number of seconds above 0, as in 10 or 0.5".into())
}

/// What ends a wait for input.
enum Event {
    Input(Result<Vec<u8>, ConsoleError>),
    Timeout,
}

/// The console of a run with a time limit. Another thread does its reading, since a read cannot be
/// called off. Dropping it ends the limit.
pub(super) struct TimedConsole<'a> {
    output: &'a mut StandardConsole,
    /// Asks the reader for at most so many bytes.
    requests: Sender<usize>,
    events: Receiver<Event>,
    unread: VecDeque<u8>,
    /// The timer waits for this to be dropped.
    _is_running: Sender<()>,
}

impl<'a> TimedConsole<'a> {
    /// Starts the clock, which stops `control` with the trap `Timeout`.
    pub fn start(
        limit: Duration,
        control: &mut Control,
        output: &'a mut StandardConsole,
    ) -> Result<Self, Failure> {
        let message = format!("the time limit of {} s ran out", limit.as_secs_f64());
        let reason = Fault::new("Timeout", message);
        control.set_stop_reason(reason.clone());
        let handle = control.stop_handle();

        let (is_running, end) = mpsc::channel();
        let (requests, requested) = mpsc::channel();
        let (input, events) = mpsc::channel();
        let alarm = input.clone();
        spawn(move || read_on_request(&requested, &input))?;
        spawn(move || {
            let outlasts = |time| end.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if outlasts(limit) {
                handle.stop();
                // The run may have ended meanwhile.
                let _ = alarm.send(Event::Timeout);
                if outlasts(GRACE) {
                    give_up(&reason);
                }
            }
        })?;
        Ok(Self {
            output,
            requests,
            events,
            unread: VecDeque::new(),
            _is_running: is_running,
        })
    }

    fn fill(&mut self, most: usize) -> Result<(), ConsoleError> {
        if !self.unread.is_empty() || most == 0 {
            return Ok(());
        }
        let event = self.requests.send(most).ok();
        match event.and_then(|()| self.events.recv().ok()) {
            Some(Event::Input(bytes)) => self.unread = bytes?.into(),
            Some(Event::Timeout) | None => return Err(ConsoleError::new("no input came in time")),
        }
        Ok(())
    }
}

impl Console for TimedConsole<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), ConsoleError> {
        self.output.write(bytes)
    }

    fn write_error(&mut self, bytes: &[u8]) -> Result<(), ConsoleError> {
        self.output.write_error(bytes)
    }

    fn read_byte(&mut self) -> Result<Option<u8>, ConsoleError> {
        self.fill(READ_AHEAD_BYTES)?;
        Ok(self.unread.pop_front())
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ConsoleError> {
        self.fill(buffer.len())?;
        Ok(self.unread.read(buffer)?)
    }

    fn is_interactive(&self) -> bool {
        self.output.is_interactive()
    }
}

fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), Failure> {
    let spawned = thread::Builder::new().spawn(work).map(drop);
    spawned.map_err(|cause| Failure::refused(format!("cannot keep the time limit: {cause}")))
}

fn read_on_request(requests: &Receiver<usize>, events: &Sender<Event>) {
    let mut console = StandardConsole::new();
    for most in requests {
        let mut bytes = vec![0; most];
        let read = console.read(&mut bytes).map(|count| {
            bytes.truncate(count);
            bytes
        });
        if events.send(Event::Input(read)).is_err() {
            return;
        }
    }
}

/// Ends a run that is stuck in host code, or in a write that nobody takes.
fn give_up(reason: &Fault) -> ! {
    let report = format!("error: {reason}, and the run did not answer\n");
    // Standard error may be what is stuck, so this thread must not be the one to write.
    let (written, wait) = mpsc::channel();
    let _ = spawn(move || drop(written.send(io::stderr().write_all(report.as_bytes()))));
    let _ = wait.recv_timeout(GRACE);
    process::exit(1)
}
