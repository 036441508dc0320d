//! A confined interpreter that stays alive between requests. Neither side can make the other wait for ever.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::build::SYSTEM_LIBRARIES;
use super::cell::{Cell, Role};
use super::confine;
use super::trust::confinement;
use crate::files::io_error;
use crate::syntax::Diagnostic;
use crate::trust::Trust;

const LONGEST_LINE: usize = 16 << 20;
const LARGEST_PIECE: usize = 64 << 10;
/// How often a silent child's time is looked at.
const TICK: Duration = Duration::from_millis(50);

pub struct Conversation {
    child: Child,
    requests: Sender<String>,
    pieces: Receiver<Vec<u8>>,
    /// What has come and not been heard yet.
    unheard: VecDeque<u8>,
    allowance: Allowance,
    /// Why it is not confined, if that is so.
    pub unconfined: Option<String>,
}

/// What is left for the request in hand.
struct Allowance {
    time: Duration,
    bytes: usize,
    last_look: Instant,
    /// The child's CPU time at the last look. A quick request needs none.
    cpu_time: Option<Duration>,
}

/// Why no line came.
pub enum Silence {
    OutOfTime,
    Flooded,
    Exited,
    Crashed,
}

impl Conversation {
    /// The child may read `readable` and the system's libraries, and write nothing.
    pub fn start(
        mut command: Command,
        mut readable: Vec<PathBuf>,
        memory_bytes: u64,
        trust: Trust,
    ) -> Result<Conversation, Diagnostic> {
        let (unconfined, program) = (confinement(trust)?, PathBuf::from(command.get_program()));
        if cfg!(unix) {
            command.env_clear().env("LANG", "C.UTF-8");
        }
        readable.extend(SYSTEM_LIBRARIES.map(PathBuf::from));
        let cell = Cell { role: Role::Interpreter { memory_bytes }, readable, writable: "/dev/null".into() };
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut start = || -> io::Result<Conversation> {
            confine::prepare(&mut command, &cell, unconfined.is_none())?;
            let mut child = command.spawn()?;
            let (mut input, mut output) =
                child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
            let ((requests, unsent), (heard, pieces)) = (mpsc::channel::<String>(), mpsc::sync_channel(16));
            let allowance = Allowance { time: Duration::ZERO, bytes: 0, last_look: Instant::now(), cpu_time: None };
            let conversation = Conversation {
                child,
                requests,
                pieces,
                unheard: VecDeque::new(),
                allowance,
                unconfined: unconfined.clone(),
            };
            // Both threads end when the child's pipes close.
            thread::Builder::new()
                .spawn(move || unsent.iter().try_for_each(|request| input.write_all(request.as_bytes())))?;
            thread::Builder::new().spawn(move || {
                let mut buffer = vec![0; LARGEST_PIECE];
                let next =
                    || output.read(&mut buffer).ok().filter(|read| *read > 0).map(|read| buffer[..read].to_vec());
                std::iter::from_fn(next).try_for_each(|piece| heard.send(piece))
            })?;
            Ok(conversation)
        };
        start().map_err(|error| io_error("run", &program, error))
    }

    /// A child that has gone is noticed by [`Conversation::hear`].
    pub fn say(&self, request: String) {
        let _ = self.requests.send(request);
    }

    /// From now on, the child may work for so long and say so much.
    pub fn allow(&mut self, time: Duration, bytes: usize) {
        self.allowance = Allowance { time, bytes, last_look: Instant::now(), cpu_time: None };
    }

    pub fn hear(&mut self) -> Result<String, Silence> {
        let mut line = Vec::new();
        loop {
            if self.allowance.last_look.elapsed() >= TICK {
                self.charge_time()?;
            }
            let read = self.unheard.read_until(b'\n', &mut line).unwrap_or_default();
            let left = self.allowance.bytes.checked_sub(read).filter(|_| line.len() <= LONGEST_LINE);
            self.allowance.bytes = left.ok_or(Silence::Flooded)?;
            if let Some(line) = line.strip_suffix(b"\n") {
                return Ok(String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line)).into_owned());
            }
            match self.pieces.recv_timeout(TICK) {
                Ok(piece) => self.unheard = piece.into(),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    confine::kill_all(&mut self.child);
                    return Err(if self.child.wait().is_ok_and(|status| status.code().is_some()) {
                        Silence::Exited
                    } else {
                        Silence::Crashed
                    });
                }
            }
        }
    }

    /// CPU time counts, so that load does not, and so does sleep. Where the system does not tell, half the clock does.
    fn charge_time(&mut self) -> Result<(), Silence> {
        let (waited, now) = (
            std::mem::replace(&mut self.allowance.last_look, Instant::now()).elapsed(),
            confine::cpu_time(&self.child),
        );
        let used = match (std::mem::replace(&mut self.allowance.cpu_time, now), now) {
            _ if confine::is_asleep(&self.child) => waited.min(2 * TICK),
            (Some(before), Some(now)) => now.saturating_sub(before),
            (None, Some(_)) => Duration::ZERO,
            (_, None) => waited / 2,
        };
        self.allowance.time = self.allowance.time.checked_sub(used).ok_or(Silence::OutOfTime)?;
        Ok(())
    }
}

impl Drop for Conversation {
    fn drop(&mut self) {
        // Once it has been waited for, its id may be another's.
        if matches!(self.child.try_wait(), Ok(None)) {
            confine::kill_all(&mut self.child);
            let _ = self.child.wait();
        }
    }
}
