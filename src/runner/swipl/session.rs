//! Talks to one SWI-Prolog process, which has one program loaded.

use std::ops::ControlFlow;
use std::time::Duration;

use rustc_hash::FxHashSet;
use tempfile::TempDir;

use super::installation::{INSTALL_ADVICE, Installation};
use super::process::{FILES, Load, spelt};
use super::reply::{Remark, Reply, SourceLine};
use super::request;
use super::request::Changes;
use crate::engine::{Answer, ChoicePoint, Ending, Fault, Limits, Listing, Outcome, QueryRequest, Stop};
use crate::logic::Term;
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
    /// Once the process is gone, this says how it ended.
    child: Result<ConfinedChild, Ending>,
    folder: TempDir,
    is_loaded: bool,
    /// The process has been told of the current test's context.
    pub has_begun: bool,
    pub remarks: Vec<Remark>,
    /// Loading the program wrote this.
    pub output: String,
}

fn time_for(steps: u64) -> Duration {
    SPARE_TIME + Duration::from_millis(steps / (STEPS_A_SECOND / 1000))
}

impl Session {
    /// An error is the machine's fault. If the program cannot be loaded, each query ends as the loading did.
    pub fn start(installation: &Installation, load: &Load, confinement: &Confinement) -> Result<Session, Diagnostic> {
        let ((child, folder), limits) = (load.start(installation, confinement)?, load.context.limits);
        let (remarks, output) = Default::default();
        let mut session = Session { child: Ok(child), folder, is_loaded: false, has_begun: false, remarks, output };
        session.allow(time_for(limits.steps) + LOADING_TIME, limits);
        if !matches!(session.next_reply(), Ok(Reply::Said(_))) {
            let name = installation.program.display().to_string();
            return Err(Diagnostic::about_file(&name, "this does not start as SWI-Prolog 9 does").help(INSTALL_ADVICE));
        }
        while !session.is_loaded
            && let Ok(reply) = session.next_reply()
        {
            match reply {
                Reply::Remark(remark) if session.remarks.len() < MOST_REMARKS => {
                    session.remarks.push(session.tidied(remark))
                }
                Reply::Output(output) => session.output = clip(&output, limits.output_bytes).into_owned(),
                Reply::Said(_) => session.is_loaded = true,
                _ => {}
            }
        }
        Ok(session)
    }

    /// Takes the temporary folder out of the paths in `text`.
    fn local(&self, text: &str) -> String {
        text.replace(&(spelt(&self.folder.path().join(FILES)) + "/"), "").replace(&spelt(self.folder.path()), "")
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

    fn allow(&mut self, time: Duration, limits: Limits) {
        let allowance =
            Allowance { work: time, sleep: time, reply_bytes: limits.memory_bytes / 12, output_bytes: usize::MAX };
        self.child.iter_mut().for_each(|child| child.allow(allowance));
    }

    fn send(&self, request: String) {
        let _ = self.child.as_ref().map(|child| child.send(request));
    }

    /// After an error, the process is gone.
    fn next_reply(&mut self) -> Result<Reply, Ending> {
        let line = self.child.as_mut().map_err(|ending| ending.clone())?.next_reply();
        let ending = match line.map(|line| Reply::read(&line)) {
            Ok(Some(reply)) => return Ok(reply),
            Ok(None) => Ending::Failed(Fault::Thrown(Term::atom("a reply that the grader cannot read"))),
            Err(Exit::OutOfTime | Exit::Stalled) => Ending::Stopped(Stop::Steps),
            Err(Exit::WroteTooMuch) => Ending::Stopped(Stop::TooLarge),
            Err(Exit::Ended(status)) if status.code().is_some() => Ending::Failed(Fault::Halted),
            Err(Exit::Ended(_) | Exit::OutOfStack) => Ending::Stopped(Stop::Memory),
        };
        self.child = Err(ending.clone());
        Err(ending)
    }

    /// Begins a test unless that is done. It says `false` if the process is gone, or an earlier test has left state.
    ///
    /// A program that could not be loaded would fare no better in a new process, so its session stays in use.
    pub fn begin(&mut self, context: &TestContext) -> bool {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.allow(SPARE_TIME, context.limits);
            self.send(request::begin(context));
            if self.next_reply().is_ok_and(|reply| !matches!(reply, Reply::Said(word) if word == "clean")) {
                return false;
            }
        }
        self.child.is_ok() || !self.is_loaded
    }

    pub fn table_all(&self) {
        self.send("table_all.\n".into());
    }

    /// Answers the first of these queries and any that follow it in one batch, each with the place of its error.
    pub fn ask(&mut self, requests: &[QueryRequest], changes: Changes) -> Vec<(Outcome, Option<SourceLine>)> {
        let (requests, mut outcomes) = (requests.chunk_by(request::are_alike).next().unwrap_or(requests), Vec::new());
        self.send(request::ask(requests, changes));
        for request in requests {
            let (outcome, place, batch) = self.listen(*request);
            outcomes.push((outcome, place));
            if batch.is_break() {
                break;
            }
        }
        outcomes
    }

    /// Reads the replies to one query, and says whether the driver goes on with the batch.
    fn listen(&mut self, request: QueryRequest) -> (Outcome, Option<SourceLine>, ControlFlow<()>) {
        let (mut answers, mut output, mut different) = (Vec::<Answer>::new(), String::new(), FxHashSet::default());
        let most = request.expected.map_or(usize::MAX, |expected| expected.len() + SPARE_ANSWERS);
        let mut choice_point = None;
        self.allow(time_for(request.limits.steps), request.limits);
        let (ending, steps, place, batch) = loop {
            match self.next_reply() {
                Ok(Reply::Answer(answer)) if answer.len() == request.query.vars.len() => {
                    different.extend(request.expected.map(|_| answer.clone()));
                    answers.push(answer);
                    if different.len() > most {
                        self.child = Err(Ending::Stopped(Stop::Enough));
                    }
                }
                Ok(Reply::Output(text)) => {
                    output = text[..text.floor_char_boundary(request.limits.output_bytes)].to_owned()
                }
                Ok(Reply::Ended { ending, inferences, place, batch }) => {
                    break (
                        ending,
                        inferences,
                        place.map(|place| SourceLine { file: self.local(&place.file), ..place }),
                        batch,
                    );
                }
                Ok(Reply::ChoicePoint) => choice_point = Some(ChoicePoint { line: None }),
                Ok(_) => {}
                Err(ending) => break (ending, request.limits.steps, None, ControlFlow::Break(())),
            }
        };
        let count = answers.len();
        answers.truncate(match request.listing {
            Listing::IfStoppedOnly(most) if matches!(ending, Ending::Stopped(stop) if stop != Stop::Enough) => most,
            Listing::All | Listing::IfStoppedOnly(_) => count,
            Listing::None => 0,
        });
        (Outcome { count, answers, output, steps, choice_point, ..Outcome::ended(ending) }, place, batch)
    }
}
