//! Talks to one SWI-Prolog process, which has one program loaded.

use std::time::Duration;

use rustc_hash::FxHashSet;
use tempfile::TempDir;

use super::installation::{INSTALL_ADVICE, Installation};
use super::process::{FILES, Load, spelt};
use super::reply::{AfterQuery, Remark, Reply, SourceLine};
use super::request;
use super::request::{Attempt, Changes};
use crate::engine::{ChoicePoint, Ending, Fault, Limits, Listing, Outcome, QueryRequest, Stop};
use crate::runner::seam::TestContext;
use crate::sandbox::{Allowance, ConfinedChild, Confinement, Exit};
use crate::syntax::{Diagnostic, Severity, clip};

/// Time stops what the count of inferences misses. A query has this much, and more in proportion to its steps.
const SPARE_TIME: Duration = Duration::from_secs(2);
const STEPS_A_SECOND: u64 = 2_000_000;
/// Loading has this much more, for libraries.
const LOADING_TIME: Duration = Duration::from_secs(10);
/// A test's query is stopped once it has this many more different answers than are expected.
const SPARE_ANSWERS: usize = 100;
const MOST_REMARKS: usize = 100;

pub struct Session {
    child: ConfinedChild,
    folder: TempDir,
    state: SessionState,
    /// The process has been told of the current test's context.
    pub has_begun: bool,
    /// The process has worked and slept this long since the caller last took this.
    pub time_spent: Duration,
    total_time: Duration,
    pub remarks: Vec<Remark>,
    /// Loading the program wrote this.
    pub output: String,
}

#[derive(Clone)]
enum SessionState {
    Ready,
    /// A new process would fare no better, so every query ends in this way.
    NotLoaded(Ending),
    /// Only a new process can answer another query.
    Lost,
}

/// This is what came of one query in this process.
pub struct Answered {
    pub outcome: Outcome,
    pub error_place: Option<SourceLine>,
}

pub fn time_for(steps: u64) -> Duration {
    Duration::from_millis(steps / (STEPS_A_SECOND / 1000))
}

/// The speed of the machine has a say in this ending, so it must not cost a mark.
pub fn out_of_time() -> Ending {
    Ending::Failed(Fault::Inconclusive("SWI-Prolog ran out of time before it ran out of steps"))
}

fn unexplained() -> Ending {
    Ending::Failed(Fault::Inconclusive("SWI-Prolog ended in a way that the grader cannot explain"))
}

impl Session {
    /// An error is the machine's fault, and never the program's.
    pub fn start(installation: &Installation, load: &Load, confinement: &Confinement) -> Result<Session, Diagnostic> {
        let ((child, folder), limits) = (load.start(installation, confinement)?, load.context.limits);
        let (has_begun, time_spent, total_time, remarks, output) = Default::default();
        let mut session =
            Session { child, folder, state: SessionState::Ready, has_begun, time_spent, total_time, remarks, output };
        session.allow(LOADING_TIME, limits);
        if !matches!(session.next_reply(), Ok(Reply::Ready)) {
            let name = installation.program.display().to_string();
            return Err(Diagnostic::about_file(&name, "this does not start as SWI-Prolog does").help(INSTALL_ADVICE));
        }
        session.state = loop {
            match session.next_reply() {
                Ok(Reply::Remark(remark)) if session.remarks.len() < MOST_REMARKS => {
                    session.remarks.push(session.tidied(remark))
                }
                Ok(Reply::Ready) => break SessionState::Ready,
                Ok(_) => {}
                Err(ending) => break SessionState::NotLoaded(ending),
            }
        };
        session.output = clip(&String::from_utf8_lossy(&session.child.take_output()), limits.output_bytes).into_owned();
        session.suspend();
        Ok(session)
    }

    pub fn is_lost(&self) -> bool {
        matches!(self.state, SessionState::Lost)
            || (matches!(self.state, SessionState::Ready) && self.child.has_ended())
    }

    /// Tells the process of a test's rules and facts, unless that is done.
    pub fn begin(&mut self, context: &TestContext) {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.child.send(request::begin(context));
        }
    }

    pub fn table_all(&self) {
        self.child.send("table_all.\n".into());
    }

    /// Answers the first of these queries, and any that follow it in one batch.
    pub fn ask(&mut self, requests: &[QueryRequest], changes: Changes, attempt: Attempt) -> Vec<Answered> {
        if let SessionState::NotLoaded(ending) = &self.state {
            return vec![Answered { outcome: Outcome::ended(ending.clone()), error_place: None }];
        }
        let (requests, mut answered) = (requests.chunk_by(request::are_alike).next().unwrap_or(requests), Vec::new());
        self.child.send(request::ask(requests, changes, attempt));
        self.child.resume();
        for request in requests {
            let (own, after) = self.listen(*request);
            answered.push(own);
            if after == AfterQuery::ProcessIsUsed {
                self.state = SessionState::Lost;
            }
            if after != AfterQuery::BatchGoesOn {
                break;
            }
        }
        self.suspend();
        answered
    }

    /// Reads the replies to one query.
    fn listen(&mut self, request: QueryRequest) -> (Answered, AfterQuery) {
        let (mut outcome, mut error_place, mut different) = (Outcome::ended(unexplained()), None, FxHashSet::default());
        let most = request.expected.map_or(usize::MAX, |expected| expected.len() + SPARE_ANSWERS);
        outcome.steps = request.limits.steps;
        self.allow(Duration::ZERO, request.limits);
        let after = loop {
            match self.next_reply() {
                Ok(Reply::Answer(answer)) if answer.len() == request.query.vars.len() => {
                    different.extend(request.expected.map(|_| answer.clone()));
                    outcome.answers.push(answer);
                    if different.len() > most {
                        outcome.ending = Ending::Stopped(Stop::Enough);
                        break AfterQuery::ProcessIsUsed;
                    }
                }
                Ok(Reply::ChoicePoint) => outcome.choice_point = Some(ChoicePoint { line: None }),
                Ok(Reply::Ended { ending, inferences, place }) => {
                    (outcome.ending, outcome.steps) = (ending, inferences);
                    error_place = place.map(|place| SourceLine { file: self.local(&place.file), ..place });
                }
                Ok(Reply::Done(after)) => break after,
                Ok(_) => {}
                Err(ending) => {
                    outcome.ending = ending;
                    break AfterQuery::ProcessIsUsed;
                }
            }
        };
        outcome.output = String::from_utf8_lossy(&self.child.take_output()).into_owned();
        outcome.output.truncate(outcome.output.floor_char_boundary(request.limits.output_bytes));
        outcome.count = outcome.answers.len();
        outcome.answers.truncate(match request.listing {
            Listing::IfStoppedOnly(most) if matches!(outcome.ending, Ending::Stopped(stop) if stop != Stop::Enough) => {
                most
            }
            Listing::All | Listing::IfStoppedOnly(_) => outcome.count,
            Listing::None => 0,
        });
        (Answered { outcome, error_place }, after)
    }

    fn allow(&mut self, extra: Duration, limits: Limits) {
        let time = SPARE_TIME + time_for(limits.steps) + extra;
        self.child.allow(Allowance {
            work: time,
            sleep: time,
            reply_bytes: limits.memory_bytes / 12,
            output_bytes: usize::MAX,
        });
    }

    fn suspend(&mut self) {
        let total = self.child.suspend();
        self.time_spent += total.saturating_sub(std::mem::replace(&mut self.total_time, total));
    }

    fn next_reply(&mut self) -> Result<Reply, Ending> {
        match self.child.next_reply() {
            Ok(line) => Reply::read(&line).ok_or_else(unexplained),
            Err(Exit::OutOfTime | Exit::Stalled) => Err(out_of_time()),
            Err(Exit::WroteTooMuch) => Err(Ending::Stopped(Stop::TooLarge)),
            Err(Exit::Ended(_) | Exit::OutOfStack | Exit::TooManyProcesses) => Err(unexplained()),
        }
    }

    /// Takes the temporary folder out of the paths in `text`. Older versions of SWI-Prolog fold their case on Windows.
    fn local(&self, text: &str) -> String {
        let folders = [spelt(&self.folder.path().join(FILES)) + "/", spelt(self.folder.path())];
        folders
            .iter()
            .fold(text.to_owned(), |text, folder| text.replace(folder, "").replace(&folder.to_lowercase(), ""))
    }

    fn tidied(&self, Remark { severity, place, message }: Remark) -> Remark {
        let (file, message) = (self.local(&place.file), self.local(&message));
        let own_place = message.strip_prefix(&file).filter(|_| severity == Severity::Error);
        let message =
            own_place.map_or(&*message, |rest| rest.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit()));
        Remark {
            severity,
            message: message.split_whitespace().collect::<Vec<_>>().join(" "),
            place: SourceLine { file, ..place },
        }
    }
}
