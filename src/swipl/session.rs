//! One SWI-Prolog process, with one program loaded.

use std::collections::VecDeque;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use rustc_hash::FxHashSet;
use tempfile::TempDir;

use super::job::{Changes, Job, ended};
use super::reply::Reply;
use super::{Installation, Place, Remark};
use crate::engine::{Answer, ChoicePoint, Ending, Fault, Indicator, Limits, Listing, Outcome, Policy, Request, Stop};
use crate::files::io_error;
use crate::logic::{Const, Term};
use crate::sandbox::{Conversation, Silence};
use crate::syntax::{Diagnostic, Dialect, Query, Severity, clip};

const DRIVER: &str = concat!(
    include_str!("driver/main.pl"),
    include_str!("driver/load.pl"),
    include_str!("driver/policy.pl"),
    include_str!("driver/ask.pl")
);

/// SWI-Prolog's stacks get this many times a test's memory, as its frames are larger than ours.
const STACK_FACTOR: usize = 4;
/// The backstop for what the count of inferences misses: this much CPU time, and a second for each so many steps.
const SPARE_TIME: Duration = Duration::from_secs(2);
const STEPS_A_SECOND: u64 = 2_000_000;
/// Loading has this much more, for libraries.
const LOADING_TIME: Duration = Duration::from_secs(10);
/// So many queries are sent before their answers are read, which saves waiting for each.
const WINDOW: usize = 64;
/// A test's query is stopped once it has this many more different answers than are expected.
const SPARE_ANSWERS: usize = 100;
const MOST_REMARKS: usize = 100;

pub struct Session {
    /// Or else how it ended.
    conversation: Result<Conversation, Ending>,
    folder: TempDir,
    world: String,
    /// The queries that were sent and not yet answered.
    ahead: VecDeque<String>,
    pub remarks: Vec<Remark>,
    /// What loading wrote.
    pub output: String,
    /// Why the program could not be loaded to its end.
    pub failed_loading: Option<Ending>,
    /// The student's clause in which the last query raised its error.
    pub raised_at: Option<Place>,
    /// Why it runs unconfined, if it does.
    pub unconfined: Option<String>,
}

/// Operators and the names of variables are left out of it, so that SWI-Prolog reads the very same term.
fn written(term: &Term) -> String {
    let mut vars = indexmap::IndexSet::new();
    Dialect::write_canonical(&term.map_vars(|var| Term::var(&format!("V{}", vars.insert_full(var.clone()).0))))
}

fn list(items: impl IntoIterator<Item = Term>) -> Term {
    Term::list(items.into_iter().collect(), Term::nil())
}

fn number(count: impl TryInto<i64>) -> Term {
    Term::int(count.try_into().unwrap_or(i64::MAX))
}

fn indicators(all: &[Indicator]) -> Term {
    list(all.iter().map(|one| Term::compound("/", [Term::atom(&*one.name), number(one.arity)])))
}

fn call(name: &str, args: impl IntoIterator<Item = Term>) -> String {
    written(&Term::compound(name, args)) + " .\n"
}

fn rules(policy: &Policy, occurs_check: bool) -> String {
    let allow = policy.allow.as_deref().map_or(Term::atom("all"), indicators);
    call("rules", [indicators(&policy.forbid), allow, Term::atom(occurs_check.to_string())])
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
    pub fn start(installation: &Installation, job: &Job) -> Result<Session, Diagnostic> {
        let temporary = std::env::temp_dir();
        let temporary = fs::canonicalize(&temporary).ok().filter(|_| cfg!(unix)).unwrap_or(temporary);
        let folder = TempDir::with_prefix_in("grader-", &temporary)
            .map_err(|error| io_error("make a folder in", &temporary, error))?;
        let (staff, student) = (folder.path().join("given"), folder.path().join("files"));
        // A given file is loaded already, so loading it again from the submission finds an empty one.
        let stubs = job.given.iter().map(|(path, _)| (student.join(job.files[0].0).with_file_name("").join(path), ""));
        let files = (job.given.iter().map(|(path, text)| (staff.join(path), *text)).chain(stubs))
            .chain(job.files.iter().map(|(path, text)| (student.join(path), *text)))
            .chain([(folder.path().join("driver.pl"), DRIVER)]);
        for (path, text) in files {
            let written = fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(&path, text));
            written.map_err(|error| io_error("write", &path, error))?;
        }
        let stacks = job.limits.memory_bytes.saturating_mul(STACK_FACTOR);
        let mut command = Command::new(&installation.program);
        command.arg(format!("--home={}", installation.home.display()));
        command.args("-q -f none -F none --no-packs --no-threads --no-tty --no-signals --no-debug".split(' '));
        command.args(["-g", "'$grader':main", "-t", "halt"]).arg(folder.path().join("driver.pl"));
        command.current_dir(student.join(job.files[0].0).with_file_name(""));
        let readable = installation.readable().into_iter().chain([folder.path().to_owned()]).collect();
        let conversation = Conversation::start(command, readable, stacks as u64, job.trust)?;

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
            number(stacks),
        ];
        let guarded = Term::atom(if job.is_guarded { "guarded" } else { "free" });
        conversation.say(call("hooks", [guarded]) + &rules(job.policy, job.occurs_check) + &call("load", load));
        let mut session = Session {
            unconfined: conversation.unconfined.clone(),
            conversation: Ok(conversation),
            folder,
            world: written(&indicators(&job.world)),
            ahead: VecDeque::new(),
            remarks: Vec::new(),
            output: String::new(),
            failed_loading: None,
            raised_at: None,
        };
        session.finish_loading(installation, job.limits).map(|()| session)
    }

    fn finish_loading(&mut self, installation: &Installation, limits: Limits) -> Result<(), Diagnostic> {
        self.allow(time_for(limits.steps) + LOADING_TIME, limits);
        if !matches!(self.hear(), Ok(Reply::Said(_))) {
            let name = installation.program.display().to_string();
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
        text.replace(&(spelt(&self.folder.path().join("files")) + "/"), "").replace(&spelt(self.folder.path()), "")
    }

    fn tidied(&self, Remark { severity, place, message }: Remark) -> Remark {
        let (file, message) = (self.local(&place.file), self.local(&message));
        let own_place = message.strip_prefix(&file).filter(|_| severity == Severity::Error);
        let message =
            own_place.map_or(&*message, |rest| rest.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit()));
        Remark {
            severity,
            message: message.split_whitespace().collect::<Vec<_>>().join(" "),
            place: Place { file, ..place },
        }
    }

    fn allow(&mut self, time: Duration, limits: Limits) {
        self.conversation.iter_mut().for_each(|conversation| conversation.allow(time, limits.memory_bytes / 12));
    }

    fn say(&self, request: String) {
        self.conversation.iter().for_each(|conversation| conversation.say(request.clone()));
    }

    /// After an error, the process is gone.
    fn hear(&mut self) -> Result<Reply, Ending> {
        let heard = self.conversation.as_mut().map_err(|ending| ending.clone())?.hear();
        let ending = match heard.map(|line| Reply::read(&line)) {
            Ok(Some(reply)) => return Ok(reply),
            Ok(None) => Ending::Failed(Fault::Thrown(Term::atom("a reply that the grader cannot read"))),
            Err(Silence::OutOfTime) => Ending::Stopped(Stop::Steps),
            Err(Silence::Flooded) => Ending::Stopped(Stop::TooLarge),
            Err(Silence::Exited) => Ending::Failed(Fault::Halted),
            Err(Silence::Crashed) => Ending::Stopped(Stop::Memory),
        };
        self.conversation = Err(ending.clone());
        Err(ending)
    }

    pub fn is_alive(&self) -> bool {
        self.conversation.is_ok()
    }

    /// Sets the rules and the facts of the next test. It is refused if the last has left a trace, which only a new process is free of.
    pub fn begin(&mut self, policy: &Policy, occurs_check: bool, facts: Vec<Term>) -> bool {
        self.catch_up();
        self.say(format!(
            "is_clean.\n{}begin({}, {}).\n",
            rules(policy, occurs_check),
            self.world,
            written(&list(facts))
        ));
        self.allow(SPARE_TIME, Limits::TEST);
        matches!(self.hear(), Ok(Reply::Said(word)) if word == "true")
    }

    /// For order-free search. It cannot be undone.
    pub fn table_all(&self) {
        self.say("table_all.\n".into());
    }

    /// Reads and drops the answers to what was sent ahead in vain.
    fn catch_up(&mut self) {
        self.allow(SPARE_TIME, Limits::TEST);
        while !self.ahead.is_empty() {
            match self.hear() {
                Ok(Reply::Ended { .. } | Reply::Said(_)) | Err(_) => drop(self.ahead.pop_front()),
                Ok(_) => {}
            }
        }
    }

    /// `upcoming` are the queries that are likely to be asked next, in the same way.
    pub fn ask(&mut self, request: Request, changes: Changes, upcoming: impl Iterator<Item = Query>) -> Outcome {
        let spell = |query: &Query| {
            let goal = query.goals.iter().rev().cloned().reduce(|rest, first| Term::compound(",", [first, rest]));
            Term::compound(
                "ask",
                [
                    goal.unwrap_or_else(|| Term::atom("true")),
                    list(query.vars.iter().cloned().map(Term::Var)),
                    number(request.limits.steps),
                    number(request.take.unwrap_or(usize::MAX)),
                    request.up_to_size.map_or(Term::atom("any"), |size| Term::compound("at_most", [number(size)])),
                    Term::Const(Const::Text(request.input.into())),
                    Term::atom(if changes == Changes::Kept { "keep" } else { "undo" }),
                ],
            )
        };
        let asked = written(&spell(request.query));
        if self.ahead.pop_front_if(|next| *next == asked).is_some()
            && let Some(outcome) = self.listen(request)
        {
            return outcome;
        }
        self.catch_up();
        self.ahead.extend(upcoming.take(WINDOW).map(|query| written(&spell(&query))));
        self.say(self.ahead.iter().fold(format!("{asked}.\n"), |all, next| all + "ahead(" + next + ").\n"));
        self.listen(request).unwrap_or_else(|| ended(Ending::Failed(Fault::Halted)))
    }

    /// `None` if the query had been sent ahead, and was skipped.
    fn listen(&mut self, request: Request) -> Option<Outcome> {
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
                Ok(Reply::Ended { ending, inferences, place }) => {
                    self.raised_at = place.map(|place| Place { file: self.local(&place.file), ..place });
                    break (ending, inferences);
                }
                Ok(Reply::ChoicePoint) => choice_point = Some(ChoicePoint { line: None }),
                Ok(Reply::Said(_)) => return None,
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
        Some(Outcome { count, answers, ending, is_refuted: false, output, steps, choice_point })
    }
}
