//! A running child, and the watch on what it spends. Neither side can make the other wait for ever.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{mem, thread};

use super::protocol::Transcript;
use super::usage::Usage;
use super::{Allowance, Confinement, Exit, Permissions, confine};
use crate::files::io_error;
use crate::syntax::Diagnostic;

/// The child's time is checked this often.
const TICK: Duration = Duration::from_millis(50);
/// A compiler with its linker needs the most.
const MOST_PROCESSES: usize = 10;
const PIPE_BYTES: usize = 64 << 10;

pub struct ConfinedChild {
    child: Child,
    input: Option<Sender<String>>,
    pipe: Receiver<Vec<u8>>,
    transcript: Transcript,
    left: Allowance,
    last_check: Instant,
    /// The child had spent this much in all at the last check.
    worked: Duration,
    slept: Duration,
    bytes_since_check: usize,
    exit: Option<Exit>,
}

impl ConfinedChild {
    /// Starts the child, and does not wait for it to be ready.
    pub fn start(
        mut command: Command,
        permissions: &Permissions,
        confinement: &Confinement,
    ) -> Result<Self, Diagnostic> {
        let program = PathBuf::from(command.get_program());
        let mut start = move || {
            let (mut output, their_end) = io::pipe()?;
            command.stdin(Stdio::piped()).stdout(their_end.try_clone()?).stderr(their_end);
            confine::prepare(&mut command, permissions, confinement)?;
            let mut child = command.spawn()?;
            let mut stdin = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
            let ((input, unsent), (received, pipe)) = (mpsc::channel::<String>(), mpsc::sync_channel(16));
            let started = ConfinedChild {
                child,
                input: Some(input),
                pipe,
                transcript: Transcript::new(),
                left: Allowance::default(),
                last_check: Instant::now(),
                worked: Duration::ZERO,
                slept: Duration::ZERO,
                bytes_since_check: 0,
                exit: None,
            };
            started.send(format!("{}\n", started.transcript.mark));
            // Both threads end when the child's pipes close.
            thread::Builder::new()
                .spawn(move || unsent.iter().try_for_each(|text| stdin.write_all(text.as_bytes())))?;
            thread::Builder::new().spawn(move || {
                let mut buffer = vec![0; PIPE_BYTES];
                let next =
                    || output.read(&mut buffer).ok().filter(|read| *read > 0).map(|read| buffer[..read].to_vec());
                std::iter::from_fn(next).try_for_each(|bytes| received.send(bytes))
            })?;
            io::Result::Ok(started)
        };
        start().map_err(|error| io_error("run", &program, error))
    }

    /// Never blocks or fails. If the child has ended, [`Self::next_reply`] says so.
    pub fn send(&self, request: String) {
        let _ = self.input.as_ref().map(|input| input.send(request));
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Replaces whatever is left of the last allowance.
    pub fn allow(&mut self, allowance: Allowance) {
        (self.left, self.last_check) = (allowance, Instant::now());
        (self.transcript.reply_bytes, self.transcript.output_bytes) = (0, 0);
    }

    /// Waits for a reply. After an error, the child and all that it started are gone.
    pub fn next_reply(&mut self) -> Result<String, Exit> {
        loop {
            self.exit.map_or(Ok(()), Err)?;
            if self.last_check.elapsed() >= TICK {
                self.charge_time().map_err(|exit| self.end(Some(exit)))?;
            }
            let (reply, Transcript { reply_bytes, output_bytes, .. }) =
                (self.transcript.next_reply(), &self.transcript);
            if *reply_bytes > self.left.reply_bytes || *output_bytes > self.left.output_bytes {
                return Err(self.end(Some(Exit::WroteTooMuch)));
            }
            if let Some(reply) = reply {
                return Ok(reply);
            }
            match self.pipe.recv_timeout(TICK) {
                Ok(bytes) => {
                    self.bytes_since_check += bytes.len();
                    self.transcript.receive(bytes);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(self.end(None)),
            }
        }
    }

    /// Waits for the child to end, and ignores any replies.
    pub fn wait(&mut self) -> Exit {
        loop {
            if let Err(exit) = self.next_reply() {
                return exit;
            }
        }
    }

    /// Gives what the child has written, other than replies, since this was last called.
    pub fn take_output(&mut self) -> Vec<u8> {
        mem::take(&mut self.transcript.output)
    }

    pub fn has_ended(&self) -> bool {
        self.exit.is_some()
    }

    pub fn resume(&mut self) {
        if self.exit.is_none() {
            confine::resume(&self.child);
        }
    }

    /// Stops the child until it is resumed, so that nothing it has started runs on unwatched.
    ///
    /// It gives the time that the child has worked and slept in all.
    pub fn suspend(&mut self) -> Duration {
        if self.exit.is_none() {
            confine::suspend(&self.child);
            if let Err(exit) = self.charge_time() {
                self.end(Some(exit));
            }
        }
        self.worked + self.slept
    }

    fn charge_time(&mut self) -> Result<(), Exit> {
        let (waited, usage) =
            (mem::replace(&mut self.last_check, Instant::now()).elapsed(), Usage::of(self.child.id(), MOST_PROCESSES));
        // Where the system does not tell CPU time, the clock has to end an endless loop.
        let worked = usage.map_or(waited / 5, |usage| usage.cpu_time.saturating_sub(self.worked));
        // A child that writes much may only be waiting for us to empty the pipe.
        let is_quiet = mem::take(&mut self.bytes_since_check) < PIPE_BYTES / 4;
        let is_asleep = is_quiet && worked.is_zero() && waited >= TICK && usage.is_some_and(|usage| !usage.is_awake);
        let slept = if is_asleep { waited.min(2 * TICK) } else { Duration::ZERO };
        (self.worked, self.slept) = (self.worked + worked, self.slept + slept);
        self.left.work = self.left.work.checked_sub(worked).ok_or(Exit::OutOfTime)?;
        self.left.sleep = self.left.sleep.checked_sub(slept).ok_or(Exit::Stalled)?;
        if usage.is_some_and(|usage| usage.processes > MOST_PROCESSES) { Err(Exit::TooManyProcesses) } else { Ok(()) }
    }

    /// Kills the child unless that is done, and gives `cause` or else what its status says.
    fn end(&mut self, cause: Option<Exit>) -> Exit {
        *self.exit.get_or_insert_with(|| {
            confine::kill_all(&mut self.child);
            let status = self.child.wait();
            cause.unwrap_or_else(|| status.map_or(Exit::Stalled, confine::exit_of))
        })
    }
}

impl Drop for ConfinedChild {
    fn drop(&mut self) {
        self.end(None);
    }
}
