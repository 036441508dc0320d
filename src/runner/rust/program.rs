//! Gives problems to a student's compiled program, in a process for each batch.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::build::RustCompiler;
use super::harness::{WireCall, WireReader, WireReply, WireWriter};
use super::messages::SUBMISSION;
use super::toolchain::Toolchain;
use crate::course::{Algorithm, answer_under};
use crate::engine::{Crash, Ending, Fault, Outcome, Stop};
use crate::runner::seam::{Pace, ProblemRequest, Request, Runner};
use crate::sandbox::{Allowance, ConfinedChild, Exit, Permissions, SystemCalls};
use crate::syntax::Diagnostic;

const MEMORY_BYTES: u64 = 512 << 20;
const OUTPUT_BYTES: usize = 8 << 20;

#[derive(Clone)]
pub struct RustProgram<'a> {
    pub compiler: &'a RustCompiler,
    pub path: PathBuf,
    /// The machine, and not the student, may have kept the program from starting.
    pub fault: Option<Diagnostic>,
}

impl Runner for RustProgram<'_> {
    /// A batch is one process, and has one limit of time.
    fn batch_size(&self) -> usize {
        usize::MAX
    }

    fn run(&mut self, requests: &[Request]) -> Vec<Outcome> {
        let requests: Vec<ProblemRequest> = requests.iter().map_while(Request::as_problem).collect();
        let Some(first) = requests.first() else { return vec![Outcome::unsupported("a rule file")] };
        let (_folder, mut child) = match self.start(first.pace) {
            Ok(started) => started,
            Err(fault) => {
                self.fault = Some(fault);
                return vec![Outcome::unsupported("a machine on which it starts")];
            }
        };
        let mut calls = WireWriter::default();
        requests.iter().map(call_for).fold(&mut calls, |calls, call| calls.call(&call));
        child.send(calls.0);
        child.close_input();
        let mut outcomes = Vec::new();
        for request in requests {
            if matches!(outcomes.push_mut(next_outcome(&mut child, request)).ending, Ending::Failed(_)) {
                break;
            }
        }
        outcomes
    }
}

fn call_for(ProblemRequest { problem, take, .. }: &ProblemRequest) -> WireCall {
    let (clauses, goals) = (problem.clauses.clone(), problem.query.goals.clone());
    match problem.algorithm {
        Algorithm::Unify => WireCall::Unify(goals[0].clone(), goals[1].clone(), problem.theta.clone()),
        Algorithm::Forward => WireCall::Forward { clauses, query: goals[0].clone() },
        Algorithm::Backward => WireCall::Backward { clauses, goals, take: *take },
    }
}

fn next_outcome(child: &mut ConfinedChild, request: ProblemRequest) -> Outcome {
    let reply = child.next_reply().ok().and_then(|line| WireReader(&line).reply());
    let (output, crashed) = (child.take_output(), |crash| Outcome::ended(Ending::Failed(Fault::Crashed(crash))));
    let outcome = match reply {
        Some(WireReply::Answers(thetas)) => {
            let answers = thetas.iter().take(request.take).map(|theta| answer_under(&request.problem.query, theta));
            match answers.collect::<Option<Vec<_>>>() {
                Some(answers) => Outcome { count: answers.len(), answers, ..Outcome::ended(Ending::Finished) },
                None => Outcome::ended(Ending::Stopped(Stop::TooLarge)),
            }
        }
        Some(WireReply::Panic { message, file, line }) => {
            crashed(Crash::Panic { message, line: (file == SUBMISSION).then_some(line) })
        }
        None => crashed(crash_of(child.wait(), request.pace, &output)),
    };
    Outcome { output: excerpt(&output), ..outcome }
}

impl RustProgram<'_> {
    /// Gives the child, and any folder that it needs for as long as it runs.
    fn start(&self, pace: Pace) -> Result<(Option<TempDir>, ConfinedChild), Diagnostic> {
        let (path, folder) = self.compiler.cache.for_one_child(&self.path)?;
        let (Toolchain { libraries, sysroot, .. }, allowance) = (&self.compiler.toolchain, allowance(pace));
        let permissions = Permissions {
            system_calls: SystemCalls::Compute,
            readable: vec![path.clone(), libraries.clone(), sysroot.join("lib")],
            own: folder.as_ref().map(|folder| folder.path().to_owned()),
            writable: None,
            cpu_seconds: allowance.work.as_secs().max(1),
            memory_bytes: MEMORY_BYTES,
        };
        let mut command = Command::new(path);
        command.env_clear().current_dir(std::env::temp_dir());
        let mut child = ConfinedChild::start(command, &permissions, &self.compiler.confinement)?;
        child.allow(allowance);
        Ok((folder, child))
    }
}

fn allowance(pace: Pace) -> Allowance {
    let (work_ms, sleep_ms, output_bytes) = match pace {
        Pace::Glance => (100, 100, OUTPUT_BYTES),
        Pace::Ordinary => (1_000, 1_500, OUTPUT_BYTES),
        // A line of tracing at each step of a long proof is no fault.
        Pace::Lengthy => (60_000, 5_000, usize::MAX),
    };
    let [work, sleep] = [work_ms, sleep_ms].map(Duration::from_millis);
    Allowance { work, sleep, reply_bytes: OUTPUT_BYTES, output_bytes }
}

/// Gives the start of some output, without the last words of Rust's runtime, which a [`Crash`] already tells.
fn excerpt(output: &[u8]) -> String {
    const MOST_BYTES: usize = 4_000;
    let text = String::from_utf8_lossy(&output[..output.len().min(MOST_BYTES)]);
    let end = ["\nthread 'main'", "memory allocation of"].iter().filter_map(|words| text.find(words)).min();
    text[..end.unwrap_or(text.len())].to_owned()
}

fn crash_of(exit: Exit, pace: Pace, output: &[u8]) -> Crash {
    let last_words = String::from_utf8_lossy(&output[output.len().saturating_sub(1_000)..]);
    match exit {
        Exit::OutOfTime => Crash::OutOfTime { seconds: allowance(pace).work.as_secs() },
        Exit::Stalled => Crash::Stalled,
        Exit::OutOfStack => Crash::StackOverflow,
        Exit::WroteTooMuch => Crash::Flood { megabytes: OUTPUT_BYTES >> 20 },
        Exit::Ended(_) if last_words.contains("overflowed its stack") => Crash::StackOverflow,
        Exit::Ended(_) if last_words.contains("memory allocation of") => {
            Crash::OutOfMemory { megabytes: MEMORY_BYTES >> 20 }
        }
        Exit::TooManyProcesses => Crash::Aborted,
        Exit::Ended(status) => status.code().map_or(Crash::Aborted, Crash::Exited),
    }
}
