//! Keeps the SWI-Prolog processes of one submission, and chooses how each query is asked.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::installation::{INSTALL_ADVICE, Installation};
use super::process::Load;
use super::reply::{Remark, SourceLine};
use super::request::Changes;
use super::session::Session;
use crate::course::Assignment;
use crate::engine::{Ending, Fault, Indicator, Outcome, QueryRequest, Search, Stop};
use crate::logic::Term;
use crate::runner::seam::{Request, Runner, TestContext};
use crate::runner::submission::Submission;
use crate::sandbox::Confinement;
use crate::syntax::{Diagnostic, Query, Severity, Source};
use crate::trust::Trust;

/// This many processes are kept, for tests that load the program in different ways.
const KEPT_SESSIONS: usize = 3;
/// A larger batch saves no more time, and wastes more where an early query fails.
const BATCH_SIZE: usize = 256;

pub struct SwiplRunner<'a> {
    /// At the top level there is none. One process then answers every query, and keeps what each one changes.
    assignment: Option<&'a Assignment>,
    files: Submission,
    /// These are the same files as our reader joined them, which is how reports count lines.
    source: Source,
    pub trust: Trust,
    /// The student must define these, although the library has them.
    pub own: BTreeSet<Indicator>,
    context: Option<Arc<TestContext>>,
    sessions: Vec<(Loading, Session)>,
    /// At the top level, a new process first repeats the queries that our engine answered, for their changes.
    missed: Vec<Query>,
    /// Remarks are taken only from loading beside public files, since one could quote a hidden file.
    remarks: Option<Vec<Remark>>,
    pub confinement: Confinement,
    /// The machine, and not the student, may have kept SWI-Prolog from starting.
    pub fault: Option<Diagnostic>,
}

/// Two contexts can share a process only if they load the program in the same way.
#[derive(PartialEq)]
struct Loading {
    given: Vec<usize>,
    world: Option<String>,
    own: BTreeSet<Indicator>,
    strategy: Strategy,
}

#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    DepthFirst,
    /// Tabling stands in for our order-free searches. It cannot be undone.
    Tabled,
}

/// Counts symbols as our engine does, to which the cells of a list are none.
fn symbols(answer: &[Term]) -> usize {
    answer.iter().flat_map(Term::subterms).filter(|part| part.as_cons().is_none() && !part.is_atom(Term::NIL)).count()
}

impl Runner for SwiplRunner<'_> {
    fn set_up(&mut self, context: &Arc<TestContext>) {
        self.own.extend(context.setup.policy.own.iter().cloned());
        self.context = Some(context.clone());
        self.sessions.iter_mut().for_each(|(_, session)| session.has_begun = false);
    }

    fn batch_size(&self) -> usize {
        BATCH_SIZE
    }

    fn run(&mut self, requests: &[Request]) -> Vec<Outcome> {
        let is_possible = |request: &QueryRequest| request.search != Search::Classic;
        let requests: Vec<QueryRequest> =
            requests.iter().map_while(Request::as_query).take_while(is_possible).collect();
        match requests.first() {
            None => vec![Outcome::unsupported("`classic` search beside what only SWI-Prolog has")],
            Some(first) if self.assignment.is_none() => vec![self.ask_at_toplevel(*first)],
            Some(_) => {
                // Cutting a search short by size can change what a cut commits to, so that is the second resort.
                let unbounded: Vec<_> =
                    requests.iter().map(|request| QueryRequest { up_to_size: None, ..*request }).collect();
                let outcomes = self.ask(Strategy::DepthFirst, &unbounded).into_iter().zip(requests);
                outcomes.map(|(outcome, request)| self.completed(outcome, request)).collect()
            }
        }
    }
}

impl<'a> SwiplRunner<'a> {
    pub fn new(assignment: Option<&'a Assignment>, files: Submission, source: Source, trust: Trust) -> Self {
        let (own, context, sessions, missed, remarks, fault) = Default::default();
        let confinement = Confinement::Full;
        SwiplRunner { assignment, files, source, trust, own, context, sessions, missed, remarks, confinement, fault }
    }

    /// Notes a query that our own engine has answered.
    pub fn note_answered(&mut self, request: Request) {
        self.missed
            .extend(request.as_query().filter(|_| self.assignment.is_none()).map(|request| request.query.clone()));
    }

    pub fn end_processes(&mut self) {
        self.sessions.clear();
    }

    /// Loads the program unless that is done, and gives what SWI-Prolog said of it.
    pub fn load(&mut self) -> Vec<Diagnostic> {
        self.session(Strategy::DepthFirst);
        self.diagnostics()
    }

    /// Gives what loading wrote, unless a query has shown that already.
    pub fn take_loading_output(&mut self) -> String {
        self.session(Strategy::DepthFirst).map(|session| std::mem::take(&mut session.output)).unwrap_or_default()
    }

    /// Gives what SWI-Prolog said as it loaded the files.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let source = &self.source;
        let diagnostic = |Remark { severity, place, message }: &Remark| match self.line_at(place) {
            Some(line) => {
                // An unfinished clause is noticed where the file ends.
                let line = line.min(source.line_of(source.text().trim_end().len()));
                Diagnostic { severity: *severity, ..source.error(source.line_span(line), message) }
            }
            None => Diagnostic { severity: Severity::Warning, ..Diagnostic::about_file(source.name(), message) },
        };
        self.remarks.iter().flatten().map(diagnostic).collect()
    }

    fn line_at(&self, place: &SourceLine) -> Option<usize> {
        let (name, ..) =
            self.files.files().0.into_iter().find(|(_, path, _)| path.eq_ignore_ascii_case(&place.file))?;
        self.source.files().find(|(_, own)| *own == name).map(|(before, _)| before + place.line)
    }

    /// Asks again, bounded by size and then with tabling, where plain depth-first search did not finish.
    fn completed(&mut self, mut outcome: Outcome, request: QueryRequest) -> Outcome {
        if matches!(outcome.ending, Ending::Stopped(_)) && request.up_to_size.is_some() {
            outcome = self.ask(Strategy::DepthFirst, &[request]).remove(0);
        }
        if !request.search.is_depth_first() && outcome.ending != Ending::Finished {
            outcome = self.ask(Strategy::Tabled, &[request]).remove(0);
            // Our own search might have finished, or have waited for a variable to be bound.
            if !matches!(
                outcome.ending,
                Ending::Finished | Ending::Failed(Fault::Forbidden(_)) | Ending::Stopped(Stop::Enough)
            ) {
                return Outcome::unsupported("order-free search beside what only SWI-Prolog has");
            }
        }
        outcome.answers.retain(|answer| request.up_to_size.is_none_or(|most| symbols(answer) <= most));
        Outcome { count: outcome.answers.len(), ..outcome }
    }

    fn ask_at_toplevel(&mut self, request: QueryRequest) -> Outcome {
        for query in std::mem::take(&mut self.missed) {
            self.ask_at_toplevel(QueryRequest { query: &query, ..request });
        }
        if !request.search.is_depth_first() {
            self.session(Strategy::DepthFirst).into_iter().for_each(|session| session.table_all());
        }
        let mut outcome = match request.take {
            Some(0) => Outcome::ended(Ending::Stopped(Stop::Enough)),
            _ => self.ask(Strategy::DepthFirst, &[request]).remove(0),
        };
        outcome.output.insert_str(0, &self.take_loading_output());
        outcome
    }

    fn ask(&mut self, strategy: Strategy, requests: &[QueryRequest]) -> Vec<Outcome> {
        let changes = if self.assignment.is_some() { Changes::Undone } else { Changes::Kept };
        let Some(session) = self.session(strategy) else {
            return vec![Outcome::unsupported("an SWI-Prolog that starts")];
        };
        let placed = session.ask(requests, changes).into_iter();
        placed
            .map(|(outcome, place)| Outcome { error_line: place.and_then(|place| self.line_at(&place)), ..outcome })
            .collect()
    }

    /// Gives a process in which nothing is left of an earlier test, unless none can be started.
    fn session(&mut self, strategy: Strategy) -> Option<&mut Session> {
        let context = self.context.clone().filter(|_| self.fault.is_none())?;
        let world = context.world.as_ref().map(|world| world.kind.name.clone());
        let loading = Loading { given: context.setup.given.clone(), world, own: self.own.clone(), strategy };
        let kept = self.sessions.iter().position(|(known, _)| *known == loading).map(|at| self.sessions.remove(at).1);
        let is_usable = |session: &mut Session| self.assignment.is_none() || session.begin(&context);
        let session = match kept.and_then(|mut session| is_usable(&mut session).then_some(session)) {
            Some(session) => session,
            None => self.start(&context, strategy).map_err(|fault| self.fault = Some(fault)).ok()?,
        };
        self.sessions.truncate(KEPT_SESSIONS - 1);
        Some(&mut self.sessions.insert_mut(0, (loading, session)).1)
    }

    fn start(&mut self, context: &TestContext, strategy: Strategy) -> Result<Session, Diagnostic> {
        let missing = || Diagnostic::about_file("swipl", "SWI-Prolog was not found").help(INSTALL_ADVICE);
        let installation = Installation::get().ok_or_else(missing)?;
        self.confinement = Confinement::available(self.trust)?;
        let load = Load { assignment: self.assignment, files: &self.files, own: &self.own, context };
        let mut session = Session::start(installation, &load, &self.confinement)?;
        if self.remarks.is_none() && self.assignment.is_none_or(|assignment| assignment.is_public(&context.setup, None))
        {
            self.remarks = Some(session.remarks.clone());
        }
        if strategy == Strategy::Tabled {
            session.table_all();
        }
        session.begin(context);
        Ok(session)
    }
}
