//! Hands a Prolog program over to SWI-Prolog once it needs something that our own engine lacks.

use std::sync::Arc;

use super::builtin::{EngineRunner, ToplevelEngine};
use super::seam::{Request, Runner, TestContext};
use super::submission::Submission;
use super::swipl::{INSTALL_ADVICE, Installation, SwiplRunner};
use crate::course::{AnswerKey, Assignment, Prolog};
use crate::engine::Outcome;
use crate::logic::Term;
use crate::syntax::{Diagnostic, Notation, Severity};
use crate::trust::Trust;

/// A rule runner grades a rule file, on whichever engine can run it.
pub type RuleRunner<'a> = Fallback<'a, EngineRunner<'a>>;

/// Those who ask a fallback do not know which engine answers.
pub struct Fallback<'a, E> {
    pub builtin: E,
    /// There is none where the notation or the assignment rules SWI-Prolog out.
    swipl: Option<SwiplRunner<'a>>,
    choice: Prolog,
    state: Handover,
    has_builtin_answered: bool,
    checker: Option<Box<RuleRunner<'a>>>,
    assignment: Option<&'a Assignment>,
}

#[derive(Clone, Copy, PartialEq)]
enum Handover {
    NotNeeded,
    Done,
    Impossible,
}

/// This says whether SWI-Prolog could be asked about the failures that it might not share.
#[derive(Clone, Copy, PartialEq)]
pub enum LastWord {
    Had,
    Missing,
}

impl<'a, E> Fallback<'a, E> {
    fn over(builtin: E, swipl: Option<SwiplRunner<'a>>, choice: Prolog, assignment: Option<&'a Assignment>) -> Self {
        let state = Handover::NotNeeded;
        Fallback { builtin, swipl, choice, state, has_builtin_answered: false, checker: None, assignment }
    }

    /// Gives SWI-Prolog, if that is what answers.
    pub fn handed_over(&mut self) -> Option<&mut SwiplRunner<'a>> {
        self.swipl.as_mut().filter(|_| self.state == Handover::Done)
    }

    pub fn is_handed_over(&self) -> bool {
        self.state == Handover::Done
    }

    /// Says whether SWI-Prolog was needed and allowed, but not found.
    pub fn misses_swipl(&self) -> bool {
        self.state == Handover::Impossible && self.choice != Prolog::Builtin
    }

    /// Has SWI-Prolog answer every query from now on, and says whether it can and may.
    pub fn hand_over(&mut self) -> bool {
        let is_possible = self.swipl.is_some() && Installation::get().is_some();
        self.state = if is_possible { Handover::Done } else { Handover::Impossible };
        is_possible
    }

    /// Fails if SWI-Prolog could not be started, which is no fault of the program's.
    pub fn check_machine(&mut self) -> Result<(), Diagnostic> {
        self.handed_over().and_then(|swipl| swipl.fault.take()).map_or(Ok(()), Err)
    }
}

impl<'a> Fallback<'a, ToplevelEngine<'a>> {
    /// `files` are those that the engine's program was read from.
    pub fn toplevel(builtin: ToplevelEngine<'a>, files: impl FnOnce() -> Submission, choice: Prolog) -> Self {
        let choice = if builtin.engine.dialect().notation() == Notation::Prolog { choice } else { Prolog::Builtin };
        let source = &builtin.program.source;
        let swipl =
            (choice != Prolog::Builtin).then(|| SwiplRunner::new(None, files(), source.clone(), Trust::Trusted));
        Fallback::over(builtin, swipl, choice, None)
    }

    /// Gives the outcome that any query would have without SWI-Prolog, if our engine is not to run the program.
    pub fn refusal(&self) -> Option<Outcome> {
        self.builtin.refusal().or_else(|| (self.choice == Prolog::Swipl).then(swipl_itself))
    }
}

impl<'a> RuleRunner<'a> {
    pub fn new(assignment: &'a Assignment, submission: &Submission, trust: Trust) -> Self {
        let builtin = EngineRunner::new(assignment, submission);
        let is_allowed = assignment.prolog != Prolog::Builtin && assignment.dialect.notation() == Notation::Prolog;
        let source = &builtin.program.source;
        let swipl = is_allowed.then(|| SwiplRunner::new(Some(assignment), submission.clone(), source.clone(), trust));
        Fallback::over(builtin, swipl, assignment.prolog, Some(assignment))
    }

    /// Knowing in advance what any test takes to be the student's saves SWI-Prolog a process for each.
    pub fn for_tests_of(mut self, key: &AnswerKey) -> Self {
        let own = key.0.iter().flatten().flat_map(|snapshot| &snapshot.own);
        self.swipl.iter_mut().for_each(|swipl| swipl.own.extend(own.clone().cloned()));
        self
    }

    /// Starts with no program. Those that it is given run on our own engine alone.
    pub fn for_many_programs(assignment: &'a Assignment, declarations: &[Term]) -> Self {
        let builtin = EngineRunner::for_many_programs(assignment, declarations);
        Fallback::over(builtin, None, Prolog::Builtin, Some(assignment))
    }

    /// Has `judge` run the tests so that one engine gives all the verdicts.
    ///
    /// It runs them again in SWI-Prolog if the program was handed over halfway, or if there are `disputed` failures,
    /// which SWI-Prolog may not share. In that case the engine with fewer of them decides.
    pub fn on_one_engine<V>(
        &mut self,
        judge: impl Fn(&mut Self) -> V,
        disputed: impl Fn(&mut EngineRunner, &V) -> usize,
    ) -> (V, LastWord) {
        self.swipl.iter_mut().for_each(SwiplRunner::limit_total_time);
        let (first, state) = (judge(self), self.state);
        if state == Handover::Done {
            if !self.has_builtin_answered {
                return (first, LastWord::Had);
            }
            self.forget_queries();
            return (judge(self), LastWord::Had);
        }
        let ours = if self.swipl.is_some() { disputed(&mut self.builtin, &first) } else { 0 };
        let second = (ours > 0 && self.hand_over()).then(|| judge(self)).filter(|_| self.check_machine().is_ok());
        let last_word = if ours > 0 && second.is_none() { LastWord::Missing } else { LastWord::Had };
        if let Some(second) = second.filter(|second| disputed(&mut self.builtin, second) < ours) {
            return (second, last_word);
        }
        self.state = state;
        (first, last_word)
    }

    /// Ends any process, since one that has seen a hidden query could show it later.
    pub fn forget_queries(&mut self) {
        self.swipl.iter_mut().for_each(SwiplRunner::end_processes);
    }

    /// Says whether our engine reads and runs the program, so that it can be asked why a test fails.
    pub fn is_builtin(&self) -> bool {
        !self.is_handed_over() && self.builtin.program.unsupported().is_none()
    }

    /// Names the engine that has run a Prolog program.
    pub fn prolog(&self) -> Option<Prolog> {
        let prolog = if self.is_handed_over() { Prolog::Swipl } else { Prolog::Builtin };
        (self.builtin.dialect.notation() == Notation::Prolog).then_some(prolog)
    }

    /// Gives the errors and warnings of whichever engine has run the program.
    pub fn diagnostics(&mut self) -> Vec<Diagnostic> {
        self.handed_over().map(|swipl| swipl.diagnostics()).unwrap_or_else(|| self.builtin.diagnostics())
    }

    /// Gives what the student has to know about how `file` was run.
    pub fn notice(&mut self, file: &str) -> Option<Diagnostic> {
        let (message, help) = match self.state {
            _ if self.misses_swipl() => {
                ("this needs SWI-Prolog, which was not found, so it has no mark yet", INSTALL_ADVICE)
            }
            Handover::Impossible => (
                "this needs SWI-Prolog, and only the grader's own Prolog is allowed",
                "do without what the report names",
            ),
            _ => return self.handed_over()?.confinement.warning(file),
        };
        Some(Diagnostic { severity: Severity::Warning, ..Diagnostic::about_file(file, message).help(help) })
    }
}

impl<E: Runner> Runner for Fallback<'_, E> {
    fn set_up(&mut self, context: &Arc<TestContext>) {
        self.swipl.iter_mut().for_each(|swipl| swipl.set_up(context));
        if !self.is_handed_over() && self.choice != Prolog::Swipl {
            self.builtin.set_up(context);
        }
    }

    fn batch_size(&self) -> usize {
        self.swipl.as_ref().filter(|_| self.is_handed_over()).map_or(1, Runner::batch_size)
    }

    fn run(&mut self, requests: &[Request]) -> Vec<Outcome> {
        if let Some(swipl) = self.handed_over() {
            return swipl.run(requests);
        }
        let outcomes =
            if self.choice == Prolog::Swipl { vec![swipl_itself()] } else { self.builtin.run(&requests[..1]) };
        if outcomes[0].is_unsupported() && self.hand_over() {
            return self.run(requests);
        }
        self.has_builtin_answered = true;
        self.swipl.iter_mut().for_each(|swipl| swipl.note_answered(requests[0]));
        outcomes
    }

    fn checker(&mut self) -> Option<&mut dyn Runner> {
        let (assignment, trust) = (self.assignment?, self.swipl.as_ref().map(|swipl| swipl.trust));
        let checker = self.checker.get_or_insert_with(|| match trust {
            Some(trust) => RuleRunner::new(assignment, &Submission::empty(), trust).into(),
            None => RuleRunner::for_many_programs(assignment, &[]).into(),
        });
        Some(&mut **checker)
    }
}

fn swipl_itself() -> Outcome {
    Outcome::unsupported("SWI-Prolog itself")
}
