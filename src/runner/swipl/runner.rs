//! Keeps the SWI-Prolog processes of one submission, and chooses how each query is asked.

use std::collections::BTreeSet;
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use super::installation::{INSTALL_ADVICE, Installation};
use super::names::installed_has;
use super::process::Load;
use super::reply::{Remark, SourceLine};
use super::request::{Attempt, Changes};
use super::session::{Answered, Session, out_of_time, time_for};
use crate::course::{Assignment, unprovided_calls};
use crate::engine::{Ending, Fault, Indicator, Outcome, QueryRequest, Search, Stop, SwiplName};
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
/// A submission has this much time in all, and besides that the time of a few queries that use all their steps.
const TOTAL_TIME: Duration = Duration::from_secs(30);
const SLOW_QUERIES: u32 = 10;
/// Each query adds this much, which pays for its fork.
const TIME_A_QUERY: Duration = Duration::from_millis(20);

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
    /// Once the occurs check has made one query of a test too slow, the test goes on without it.
    attempt: Attempt,
    /// The submission as a whole may still work and sleep for this long.
    time_left: Duration,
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
        (self.context, self.attempt) = (Some(context.clone()), Attempt::Usual);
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
        let (confinement, attempt, time_left) = (Confinement::Full, Attempt::Usual, Duration::MAX);
        SwiplRunner {
            assignment,
            files,
            source,
            trust,
            own,
            context,
            attempt,
            time_left,
            sessions,
            missed,
            remarks,
            confinement,
            fault,
        }
    }

    /// Limits the submission as a whole, which a limit on each of thousands of queries does not.
    pub fn limit_total_time(&mut self) {
        let tests =
            self.assignment.iter().flat_map(|assignment| assignment.tests()).filter_map(|(_, test)| test.as_query());
        self.time_left =
            TOTAL_TIME + tests.map(|test| time_for(test.limits.steps)).max().unwrap_or_default() * SLOW_QUERIES;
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
        self.session(Strategy::DepthFirst).map(|session| mem::take(&mut session.output)).unwrap_or_default()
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
        for query in mem::take(&mut self.missed) {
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

    /// Asks a batch. Only its last query can have gone wrong, and that one may be asked again in another way.
    fn ask(&mut self, strategy: Strategy, requests: &[QueryRequest]) -> Vec<Outcome> {
        let mut outcomes = self.attempt(strategy, requests, self.attempt);
        let (last, is_test) = (outcomes.len() - 1, self.assignment.is_some());
        let has_occurs_check = self.context.as_ref().is_some_and(|context| context.setup.settings.occurs_check);
        if is_test && outcomes[last].ending == out_of_time() && has_occurs_check && self.attempt == Attempt::Usual {
            self.attempt = Attempt::WithoutOccursCheck;
            outcomes[last] = self.attempt(strategy, &requests[last..=last], self.attempt).remove(0);
        }
        if is_test
            && matches!(&outcomes[last].ending, Ending::Failed(Fault::Thrown(ball)) if ball.name() == Some("error"))
        {
            let again = self.attempt(strategy, &requests[last..=last], Attempt::KeepingFrames).remove(0);
            if again.ending == outcomes[last].ending {
                outcomes[last].error_line = again.error_line;
            }
        }
        outcomes
    }

    fn attempt(&mut self, strategy: Strategy, requests: &[QueryRequest], attempt: Attempt) -> Vec<Outcome> {
        if self.time_left.is_zero() {
            return vec![Outcome::ended(out_of_time())];
        }
        let changes = if self.assignment.is_some() { Changes::Undone } else { Changes::Kept };
        let Some(session) = self.session(strategy) else {
            return vec![Outcome::unsupported("an SWI-Prolog that starts")];
        };
        let (answered, spent) = (session.ask(requests, changes, attempt), mem::take(&mut session.time_spent));
        self.time_left = self.time_left.saturating_add(TIME_A_QUERY * answered.len() as u32).saturating_sub(spent);
        let placed = |Answered { outcome, error_place }| Outcome {
            error_line: error_place.and_then(|place| self.line_at(&place)),
            ..outcome
        };
        answered.into_iter().map(placed).collect()
    }

    /// Gives a process that is ready for the current test, unless none can be started.
    fn session(&mut self, strategy: Strategy) -> Option<&mut Session> {
        let context = self.context.clone().filter(|_| self.fault.is_none())?;
        let world = context.world.as_ref().map(|world| world.kind.name.clone());
        let loading = Loading { given: context.setup.given.clone(), world, own: self.own.clone(), strategy };
        self.sessions.retain(|(_, session)| !session.is_lost());
        let mut session = match self.sessions.iter().position(|(known, _)| *known == loading) {
            Some(at) => self.sessions.remove(at).1,
            None => self.start(&context, strategy).map_err(|fault| self.fault = Some(fault)).ok()?,
        };
        session.begin(&context);
        self.sessions.truncate(KEPT_SESSIONS - 1);
        Some(&mut self.sessions.insert_mut(0, (loading, session)).1)
    }

    fn start(&mut self, context: &TestContext, strategy: Strategy) -> Result<Session, Diagnostic> {
        let missing = || Diagnostic::about_file("swipl", "SWI-Prolog was not found").help(INSTALL_ADVICE);
        let installation = Installation::get().ok_or_else(missing)?;
        self.confinement = Confinement::available(self.trust)?;
        // A later version's library must not answer a test for a student who has defined nothing.
        let asked = self.assignment.into_iter().flat_map(unprovided_calls);
        let later = asked.filter(|call| installed_has(&SwiplName::Predicate(call.clone())) == Some(true));
        let own = later.chain(self.own.iter().cloned()).collect();
        let load = Load { assignment: self.assignment, files: &self.files, own: &own, context };
        let session = Session::start(installation, &load, &self.confinement)?;
        if self.remarks.is_none() && self.assignment.is_none_or(|assignment| assignment.is_public(&context.setup, None))
        {
            self.remarks = Some(session.remarks.clone());
        }
        if strategy == Strategy::Tabled {
            session.table_all();
        }
        Ok(session)
    }
}
