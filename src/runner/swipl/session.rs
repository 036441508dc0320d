//! One SWI-Prolog process, with one program loaded.

use std::path::Path;
use std::time::Duration;

use rustc_hash::FxHashSet;
use tempfile::TempDir;

use super::ahead::Ahead;
use super::job::{Changes, Job, Opening, QueryOptions, Step};
use super::process::{FILES, Process, write};
use super::reply::{Remark, Reply, SourceLine};
use super::request::{call, indicators, list, number, rules};
use crate::engine::{Answer, ChoicePoint, Ending, Fault, Limits, Listing, Outcome, QueryRequest, Stop};
use crate::logic::Term;
use crate::sandbox::{Allowance, ConfinedChild, Confinement, Exit};
use crate::syntax::{Diagnostic, Severity, clip};

/// The backstop for what the count of inferences misses: this much CPU time, and a second for each so many steps.
const SPARE_TIME: Duration = Duration::from_secs(2);
const STEPS_A_SECOND: u64 = 2_000_000;
/// Loading has this much more, for libraries.
const LOADING_TIME: Duration = Duration::from_secs(10);
/// A test's query is stopped once it has this many more different answers than are expected.
const SPARE_ANSWERS: usize = 100;
const MOST_REMARKS: usize = 100;

pub struct Session {
    /// Or else how it ended.
    conversation: Result<ConfinedChild, Ending>,
    folder: TempDir,
    /// Of the test in hand.
    opening: Option<Opening>,
    ahead: Ahead,
    pub remarks: Vec<Remark>,
    /// What loading wrote.
    pub output: String,
    /// Why the program could not be loaded to its end.
    pub failed_loading: Option<Ending>,
    /// The student's clause in which the last query raised its error.
    pub raised_at: Option<SourceLine>,
    /// Why it runs unconfined, if it does.
    pub unconfined: Option<String>,
}

fn time_for(steps: u64) -> Duration {
    SPARE_TIME + Duration::from_millis(steps / (STEPS_A_SECOND / 1000))
}

/// As SWI-Prolog spells it on every system.
fn spelt(path: &Path) -> String {
    let path = path.to_string_lossy();
    if cfg!(windows) { path.replace('\\', "/").to_lowercase() } else { path.into_owned() }
}

impl Session {
    /// An error is the machine's fault. What goes wrong with the program is in the session.
    pub fn start(process: Process, job: &Job) -> Result<Session, Diagnostic> {
        let Process { child: conversation, confinement, folder, working, stack_bytes, program } = process;
        let (staff, student) = (folder.path().join("given"), folder.path().join(FILES));
        // A given file is loaded already, so loading it again from the submission finds an empty one.
        let stubs = job.given.iter().map(|(path, _)| (working.join(path), ""));
        (job.given.iter().map(|(path, text)| (staff.join(path), *text)).chain(stubs))
            .chain(job.files.iter().map(|(path, text)| (student.join(path), *text)))
            .try_for_each(|(path, text)| write(&path, text))?;

        let paths = |root: &Path, files: &[(&str, &str)]| {
            list(files.iter().map(|(path, _)| Term::atom(spelt(&root.join(path)))))
        };
        let folders = [("staff", &staff), ("student", &student)]
            .map(|(whose, folder)| Term::compound("-", [Term::atom(whose), Term::atom(spelt(folder))]));
        let load = [
            list(folders),
            paths(&staff, &job.given),
            job.offers.map_or(Term::atom("all"), |offers| list(offers.iter().map(|name| Term::atom(&**name)))),
            indicators(&job.world),
            indicators(job.own),
            paths(&student, &job.files[..job.loaded]),
            number(job.limits.steps),
            number(stack_bytes),
        ];
        let guarded = Term::atom(if job.is_guarded { "guarded" } else { "free" });
        conversation.send(call("hooks", [guarded]) + &rules(job.policy, job.occurs_check) + &call("load", load));
        let mut session = Session {
            unconfined: if let Confinement::Unavailable(reason) = confinement { Some(reason) } else { None },
            conversation: Ok(conversation),
            folder,
            opening: None,
            ahead: Ahead::default(),
            remarks: Vec::new(),
            output: String::new(),
            failed_loading: None,
            raised_at: None,
        };
        session.finish_loading(&program, job.limits).map(|()| session)
    }

    fn finish_loading(&mut self, program: &Path, limits: Limits) -> Result<(), Diagnostic> {
        self.allow(time_for(limits.steps) + LOADING_TIME, limits);
        if !matches!(self.hear(), Ok(Reply::Said(_))) {
            let name = program.display().to_string();
            return Err(
                Diagnostic::about_file(&name, "this does not start as SWI-Prolog 9 does").help(super::INSTALL_ADVICE)
            );
        }
        loop {
            match self.hear() {
                Ok(Reply::Remark(remark)) if self.remarks.len() < MOST_REMARKS => {
                    self.remarks.push(self.tidied(remark))
                }
                Ok(Reply::Output(output)) => self.output = clip(&output, limits.output_bytes).into_owned(),
                Ok(Reply::Said(_)) => return Ok(()),
                Ok(_) => {}
                Err(ending) => {
                    self.failed_loading = Some(ending);
                    return Ok(());
                }
            }
        }
    }

    /// By the path inside the submission, without the temporary folder.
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
        self.conversation.iter_mut().for_each(|conversation| {
            conversation.allow(Allowance {
                work: time,
                sleep: time,
                reply_bytes: limits.memory_bytes / 12,
                output_bytes: usize::MAX,
            })
        });
    }

    fn say(&self, request: String) {
        if let (Ok(conversation), false) = (&self.conversation, request.is_empty()) {
            conversation.send(request);
        }
    }

    /// After an error, the process is gone.
    fn hear(&mut self) -> Result<Reply, Ending> {
        let heard = self.conversation.as_mut().map_err(|ending| ending.clone())?.next_reply();
        let ending = match heard.map(|line| Reply::read(&line)) {
            Ok(Some(reply)) => {
                if let Reply::Ended { pauses: true, .. } = reply {
                    self.ahead = Ahead::default();
                    self.say("resume.\n".into());
                }
                return Ok(reply);
            }
            Ok(None) => Ending::Failed(Fault::Thrown(Term::atom("a reply that the grader cannot read"))),
            Err(Exit::OutOfTime | Exit::Stalled) => Ending::Stopped(Stop::Steps),
            Err(Exit::WroteTooMuch) => Ending::Stopped(Stop::TooLarge),
            Err(Exit::Ended(status)) if status.code().is_some() => Ending::Failed(Fault::Halted),
            Err(_) => Ending::Stopped(Stop::Memory),
        };
        self.conversation = Err(ending.clone());
        Err(ending)
    }

    pub fn is_alive(&self) -> bool {
        self.conversation.is_ok()
    }

    /// Begins a test. It is refused if the last has left a trace, which only a new process is free of.
    pub fn begin(&mut self, opening: Opening) -> bool {
        self.opening = Some(opening.clone());
        let step = Step::Begin(opening);
        while !self.ahead.is_at(&step) && self.skip_one().is_some() {}
        if !self.ahead.is_at(&step) {
            let words = self.ahead.restart(step);
            self.say(words);
        }
        self.skip_one();
        self.is_alive()
    }

    /// For order-free search. It cannot be undone.
    pub fn table_all(&self) {
        self.say("table_all.\n".into());
    }

    /// Reads and drops the replies to the next step that was sent, and gives that step.
    fn skip_one(&mut self) -> Option<Step> {
        let step = self.ahead.advance()?.step;
        self.allow(SPARE_TIME, Limits::TEST);
        loop {
            match self.hear() {
                Ok(Reply::Said(word)) if word != "clean" => self.conversation = Err(Ending::Failed(Fault::Halted)),
                Ok(Reply::Said(_) | Reply::Ended { .. }) | Err(_) => return Some(step),
                Ok(_) => {}
            }
        }
    }

    /// Drops what was sent ahead in vain, and comes back to the test in hand if a later one has begun.
    fn catch_up(&mut self) {
        let later_tests = std::iter::from_fn(|| self.skip_one()).filter(|step| matches!(step, Step::Begin(_))).count();
        if let Some(opening) = self.opening.clone().filter(|_| later_tests > 0) {
            self.begin(opening);
        }
    }

    /// `upcoming` gives the steps that are likely to follow, counted from 0.
    ///
    /// `None` if the process was lost, perhaps to one of those.
    pub fn ask(
        &mut self,
        request: QueryRequest,
        changes: Changes,
        upcoming: impl FnMut(usize) -> Option<Step>,
    ) -> Option<Outcome> {
        let step = Step::Ask(QueryOptions::of(request, changes), request.query.clone());
        if !self.ahead.is_at(&step) {
            let was_alive = self.is_alive();
            self.catch_up();
            if was_alive && !self.is_alive() {
                return None;
            }
            let words = self.ahead.restart(step);
            self.say(words);
        }
        let ends_batch = self.ahead.advance().is_some_and(|sent| sent.ends_batch);
        let words = self.ahead.top_up(upcoming);
        self.say(words);
        let outcome = self.listen(request);
        let has_said_too_much = matches!(outcome.ending, Ending::Stopped(Stop::Enough | Stop::TooLarge));
        (self.is_alive() || ends_batch || has_said_too_much).then_some(outcome)
    }

    fn listen(&mut self, request: QueryRequest) -> Outcome {
        let (mut answers, mut output, mut different) = (Vec::<Answer>::new(), String::new(), FxHashSet::default());
        let most = request.expected.map_or(usize::MAX, |expected| expected.len() + SPARE_ANSWERS);
        let mut choice_point = None;
        self.raised_at = None;
        self.allow(time_for(request.limits.steps), request.limits);
        let (ending, steps) = loop {
            match self.hear() {
                Ok(Reply::Answer(answer)) if answer.len() == request.query.vars.len() => {
                    different.extend(request.expected.map(|_| answer.clone()));
                    answers.push(answer);
                    if different.len() > most {
                        self.conversation = Err(Ending::Stopped(Stop::Enough));
                    }
                }
                Ok(Reply::Output(text)) => {
                    output = text[..text.floor_char_boundary(request.limits.output_bytes)].to_owned()
                }
                Ok(Reply::Ended { ending, inferences, place, .. }) => {
                    self.raised_at = place.map(|place| SourceLine { file: self.local(&place.file), ..place });
                    break (ending, inferences);
                }
                Ok(Reply::ChoicePoint) => choice_point = Some(ChoicePoint { line: None }),
                Ok(_) => {}
                Err(ending) => break (ending, request.limits.steps),
            }
        };
        let count = answers.len();
        answers.truncate(match request.listing {
            Listing::IfStoppedOnly(most) if matches!(ending, Ending::Stopped(stop) if stop != Stop::Enough) => most,
            Listing::All | Listing::IfStoppedOnly(_) => count,
            Listing::None => 0,
        });
        Outcome { count, answers, ending, is_refuted: false, output, steps, choice_point }
    }
}
