//! A running child, and the watch on what it spends. Neither side can make the other wait for ever.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::protocol::Transcript;
use super::{Allowance, Confinement, Exit, Permissions, confine};
use crate::files::io_error;
use crate::syntax::Diagnostic;

/// The child's time is checked this often.
const TICK: Duration = Duration::from_millis(50);
const PIPE_BYTES: usize = 64 << 10;

pub struct ConfinedChild {
    child: Child,
    input: Option<Sender<String>>,
    pipe: Receiver<Vec<u8>>,
    transcript: Transcript,
    left: Allowance,
    last_check: Instant,
    /// This is the child's CPU time at the last check. A quick request ends before the first.
    cpu_time: Option<Duration>,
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
                transcript: Transcript::default(),
                left: Allowance::default(),
                last_check: Instant::now(),
                cpu_time: None,
                bytes_since_check: 0,
                exit: None,
            };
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
        (self.left, self.last_check, self.cpu_time) = (allowance, Instant::now(), None);
        (self.transcript.reply_bytes, self.transcript.output_bytes) = (0, 0);
    }

    /// Waits for a reply. After an error, the child and all that it started are gone.
    pub fn next_reply(&mut self) -> Result<String, Exit> {
        loop {
            self.exit.map_or(Ok(()), Err)?;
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
            if self.last_check.elapsed() >= TICK {
                self.charge_time().map_err(|exit| self.end(Some(exit)))?;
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
        std::mem::take(&mut self.transcript.output)
    }

    fn charge_time(&mut self) -> Result<(), Exit> {
        let (waited, now) =
            (std::mem::replace(&mut self.last_check, Instant::now()).elapsed(), confine::cpu_time(&self.child));
        let worked = match (std::mem::replace(&mut self.cpu_time, now), now) {
            (Some(before), Some(now)) => now.saturating_sub(before),
            (None, Some(_)) => Duration::ZERO,
            // Where the system does not tell CPU time, the clock has to end an endless loop.
            (_, None) => waited / 5,
        };
        self.left.work = self.left.work.checked_sub(worked).ok_or(Exit::OutOfTime)?;
        // A child that writes much may only be waiting for us to empty the pipe.
        if std::mem::take(&mut self.bytes_since_check) < PIPE_BYTES / 4 && confine::is_asleep(&self.child) {
            self.left.sleep = self.left.sleep.checked_sub(waited.min(2 * TICK)).ok_or(Exit::Stalled)?;
        }
        Ok(())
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
