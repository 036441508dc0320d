//! Hands a Prolog program over to SWI-Prolog, once our own engine is found to lack something that it needs.

use super::agenda::Agenda;
use super::sitting::Sitting;
use crate::course::{Assignment, Prolog, QueryTest};
use crate::engine::{Ending, Fault, Indicator, Outcome, QueryRequest, Search, Stop, UnsupportedFeature};
use crate::logic::Term;
use crate::runner::{
    Changes, INSTALL_ADVICE, Installation, Job, Process, Remark, Session, SourceLine, Submission, ended,
};
use crate::syntax::{Diagnostic, Notation, Severity};
use crate::trust::Trust;

/// So many processes are kept, for tests that load the program in different ways.
const KEPT_SESSIONS: usize = 3;

pub struct Handover<'a> {
    pub(super) assignment: &'a Assignment,
    files: Submission,
    pub choice: Prolog,
    pub trust: Trust,
    /// What any test takes to be the student's. Knowing it in advance saves a process for each.
    pub own: Vec<Indicator>,
    state: State,
    /// Whether our own engine has answered a query.
    pub was_tried_here: bool,
    pub standby: Option<Process>,
    sessions: Vec<(Loading, Session)>,
    /// From loading beside public files only, since a remark could quote a hidden one.
    pub remarks: Option<Vec<Remark>>,
    unconfined: Option<String>,
    /// Why SWI-Prolog could not be started, which is no fault of the program's.
    pub refusal: Option<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    NotNeeded,
    Done(&'static Installation),
    Impossible,
}

/// What a process has to have been started with.
#[derive(Clone, PartialEq)]
struct Loading {
    given: Vec<usize>,
    world: Option<String>,
    own: Vec<Indicator>,
    is_tabled: bool,
}

fn may_hand_over(assignment: &Assignment, choice: Prolog) -> bool {
    choice != Prolog::Builtin && assignment.dialect.notation() == Notation::Prolog
}

/// A process for a submission whose text shows that it will need one. What goes wrong is said when it is needed.
#[cfg(not(target_family = "wasm"))]
pub fn standby(assignment: &Assignment, submission: &Submission, trust: Trust) -> Option<Process> {
    let unsupported_feature = || submission.read(assignment, &mut assignment.dialect.clone()).unsupported().is_some();
    let is_needed =
        may_hand_over(assignment, assignment.prolog) && (assignment.prolog == Prolog::Swipl || unsupported_feature());
    let test = assignment.public_queries().next().filter(|_| is_needed && submission.text.is_ok())?;
    Process::start(Installation::get()?, &submission.path, test.limits, trust).ok()
}

fn lacking(what: &str) -> Outcome {
    ended(Ending::Failed(Fault::Unsupported(UnsupportedFeature { what: what.to_owned(), predicate: None })))
}

/// As the engine counts them: the cells of a list are not symbols.
fn symbols(answer: &[Term]) -> usize {
    answer.iter().flat_map(Term::subterms).filter(|part| part.as_cons().is_none() && !part.is_atom(Term::NIL)).count()
}

impl<'a> Handover<'a> {
    pub fn new(assignment: &'a Assignment, files: &Submission) -> Handover<'a> {
        Handover {
            assignment,
            files: files.clone(),
            choice: assignment.prolog,
            trust: Trust::Trusted,
            own: Vec::new(),
            state: State::NotNeeded,
            was_tried_here: false,
            standby: None,
            sessions: Vec::new(),
            remarks: None,
            unconfined: None,
            refusal: None,
        }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.state, State::Done(_))
    }

    /// From now on SWI-Prolog answers every query, if it can and may.
    pub fn take_over(&mut self) -> bool {
        let may = may_hand_over(self.assignment, self.choice);
        self.state = may.then(Installation::get).flatten().map_or(State::Impossible, State::Done);
        self.is_done()
    }

    /// Ends the processes, which may have seen hidden queries.
    pub fn forget(&mut self) {
        self.sessions.clear();
    }

    /// What the student has to know about how the file was run.
    pub fn notice(&self) -> Option<Diagnostic> {
        let (message, help) = match (self.state, &self.unconfined) {
            (State::Impossible, _) if self.choice == Prolog::Builtin => (
                "this needs SWI-Prolog, and only the grader's own Prolog is allowed".to_owned(),
                "do without what the report names",
            ),
            (State::Impossible, _) => {
                ("this needs SWI-Prolog, which was not found, so it has no mark yet".to_owned(), INSTALL_ADVICE)
            }
            (_, Some(reason)) => (format!("this ran without confinement: {reason}"), "run only code that you trust"),
            _ => return None,
        };
        Some(Diagnostic { severity: Severity::Warning, ..Diagnostic::about_file(&self.files.name, message).help(help) })
    }

    pub fn ask(&mut self, sitting: &mut Sitting, request: QueryRequest, agenda: &mut Agenda) -> Outcome {
        if request.search == Search::Classic {
            return lacking("`classic` search beside what only SWI-Prolog has");
        }
        // Cutting a search short by size can change what a cut commits to, so that is the second resort.
        let mut outcome = self.ask_in(sitting, false, QueryRequest { up_to_size: None, ..request }, agenda);
        if matches!(outcome.ending, Ending::Stopped(_)) && request.up_to_size.is_some() {
            outcome = self.ask_in(sitting, false, request, &mut Agenda::empty());
        }
        if !request.search.is_depth_first() && outcome.ending != Ending::Finished {
            outcome = self.ask_in(sitting, true, request, &mut Agenda::empty());
            // Our own search might have finished, or have waited for a variable to be bound.
            if !matches!(
                outcome.ending,
                Ending::Finished | Ending::Failed(Fault::Forbidden(_)) | Ending::Stopped(Stop::Enough)
            ) {
                return lacking("order-free search beside what only SWI-Prolog has");
            }
        }
        outcome.answers.retain(|answer| request.up_to_size.is_none_or(|most| symbols(answer) <= most));
        Outcome { count: outcome.answers.len(), ..outcome }
    }

    fn ask_in(
        &mut self,
        sitting: &mut Sitting,
        is_tabled: bool,
        request: QueryRequest,
        agenda: &mut Agenda,
    ) -> Outcome {
        let session = match self.session(sitting, is_tabled) {
            Ok(session) => session,
            Err(refusal) => {
                self.refusal = Some(refusal);
                return lacking("an SWI-Prolog that starts");
            }
        };
        if let Some(ending) = &session.failed_loading {
            return ended(ending.clone());
        }
        let upcoming = |at| sitting.foresee(agenda.peek(at).filter(|_| sitting.asks_ahead)?, request);
        let outcome = session.ask(request, Changes::Undone, upcoming);
        sitting.raised_at = session.raised_at.take();
        outcome.unwrap_or_else(|| {
            sitting.asks_ahead = false;
            self.ask_in(sitting, is_tabled, request, agenda)
        })
    }

    /// A process in which nothing is left of an earlier test.
    fn session(&mut self, sitting: &mut Sitting, is_tabled: bool) -> Result<&mut Session, Diagnostic> {
        self.refusal.clone().map_or(Ok(()), Err)?;
        self.own.extend(sitting.own.iter().filter(|own| !self.own.contains(own)).cloned().collect::<Vec<_>>());
        let (setup, world) = (&sitting.test.setup, sitting.world.as_ref());
        let loading = Loading {
            given: setup.given.clone(),
            world: world.map(|world| world.kind.name.clone()),
            own: self.own.clone(),
            is_tabled,
        };
        let had_begun = std::mem::replace(&mut sitting.has_begun[usize::from(is_tabled)], true);
        let kept = self.sessions.iter().position(|(known, _)| *known == loading).map(|at| self.sessions.remove(at).1);
        let is_usable = |session: &mut Session| {
            session.failed_loading.is_some() || (session.is_alive() && (had_begun || session.begin(sitting.opening())))
        };
        let session = match kept.and_then(|mut session| is_usable(&mut session).then_some(session)) {
            Some(session) => session,
            None => {
                let mut session = self.start(sitting)?;
                if is_tabled {
                    session.table_all();
                }
                session.begin(sitting.opening());
                session
            }
        };
        self.sessions.truncate(KEPT_SESSIONS - 1);
        self.sessions.insert(0, (loading, session));
        Ok(&mut self.sessions[0].1)
    }

    fn start(&mut self, Sitting { test, world, .. }: &Sitting) -> Result<Session, Diagnostic> {
        let State::Done(installation) = self.state else {
            return Err(Diagnostic::about_file("swipl", "SWI-Prolog was not found").help(INSTALL_ADVICE));
        };
        let (assignment, (files, loaded)) = (self.assignment, self.files.files());
        let sources: Vec<_> = files.iter().map(|(name, _, text)| crate::syntax::Source::new(*name, *text)).collect();
        let given = test.setup.given.iter().map(|place| &assignment.given[*place]);
        let patterns = world.iter().flat_map(|world| &world.kind.relations).map(|relation| &relation.pattern);
        let rules_out = |test: &QueryTest| !test.setup.policy.forbid.is_empty() || test.setup.policy.allow.is_some();
        let job = Job {
            given: given.map(|(name, program)| (&**name, program.source.text())).collect(),
            offers: assignment.offers.as_deref(),
            world: patterns
                .filter_map(|fact| Some(Indicator { name: fact.name()?.to_owned(), arity: fact.args().len() }))
                .collect(),
            own: &self.own,
            files: files.iter().zip(&sources).map(|((_, path, _), source)| (*path, source.text())).collect(),
            loaded,
            policy: &test.setup.policy,
            is_guarded: assignment.tests().filter_map(|(_, test)| test.as_query()).any(|test| rules_out(test)),
            occurs_check: test.setup.settings.occurs_check,
            limits: test.limits,
        };
        let standby = self.standby.take().filter(|process| process.suits(test.limits));
        let process =
            standby.map_or_else(|| Process::start(installation, &self.files.path, test.limits, self.trust), Ok)?;
        let session = Session::start(process, &job)?;
        if self.remarks.is_none() && assignment.is_public(&test.setup, None) {
            self.remarks = Some(session.remarks.clone());
        }
        self.unconfined.clone_from(&session.unconfined);
        Ok(session)
    }

    /// The name that reports give the file of this place.
    pub fn name_of(&self, place: &SourceLine) -> Option<&str> {
        self.files
            .files()
            .0
            .into_iter()
            .find(|(_, path, _)| path.eq_ignore_ascii_case(&place.file))
            .map(|(name, ..)| name)
    }
}
