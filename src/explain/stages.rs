//! Adds warnings, a diagnosis, a repair and a picture to the verdicts, which it never changes.

use super::diagnose::diagnosis;
use super::diagnosis::{Diagnosis, Subject};
use super::drawing::picture;
use super::examined::Examined;
use super::for_staff::repaired_for_staff;
use super::knowledge::{Knowledge, sets_up};
use super::narrow::narrow;
use super::tell::tell;
use super::warnings::{KnownRelations, clause_of, known_relations, warnings};
use crate::course::Repairs;
use crate::judge::QueryFailure;
use crate::picture::Picture;
use crate::report::{Repair, TestReport};
use crate::runner::RuleRunner;
use crate::search::{Effort, RepairContext, RepairResult, RepairResults, Repairer, Scope};
use crate::syntax::{Diagnostic, Dialect, Program};

/// No more of a question's failures than this are narrowed to the student's own call.
const MOST_NARROWED: usize = 30;

/// Feedback never changes a mark, so it can be left out where only marks matter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feedback {
    Off,
    Full,
    /// The staff also get the repairs that pass the hidden tests too.
    WithRepairs,
    /// The search for those repairs is longer, and gives the repaired files.
    Repairing,
}

/// The failure that a report explains may get a picture, which only a page can show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pictures {
    Drawn,
    Left,
}

/// An explainer holds what is the same for every submission.
#[derive(Clone, Copy)]
pub struct Explainer<'a> {
    pub repairs: RepairContext<'a>,
    pub knowledge: &'a Knowledge,
    pub feedback: Feedback,
    pub pictures: Pictures,
}

/// This holds what is the same for all the questions of one submission.
struct SubmissionExplainer<'a> {
    shared: Explainer<'a>,
    program: &'a Program,
    dialect: &'a Dialect,
    /// There are none if SWI-Prolog is needed, since our reader and our warnings do not know the whole of that.
    known_relations: Option<KnownRelations>,
    /// These are the lines of the clauses that have a warning, and of those that are as they were handed out.
    warned: Vec<usize>,
    starter: Vec<usize>,
}

impl Explainer<'_> {
    /// Gives the name and text of each repaired file, if the feedback asks for them.
    pub fn explain(
        self,
        runner: &mut RuleRunner,
        diagnostics: &mut Vec<Diagnostic>,
        mut questions: Vec<Examined>,
    ) -> Vec<(String, String)> {
        let (program, dialect) = (&runner.builtin.program.clone(), &runner.builtin.dialect.clone());
        let (assignment, is_ours) = (self.repairs.assignment, runner.is_builtin());
        let known_relations = is_ours.then(|| known_relations(assignment, program));
        let [mistakes, lone] =
            known_relations.as_ref().map(|known| warnings(program, dialect.notation(), known)).unwrap_or_default();
        let warned = mistakes.iter().filter_map(|mistake| clause_of(program, mistake)).collect();
        // At the same line, a message about the whole notation comes before the mistakes that follow from it.
        diagnostics.splice(..0, mistakes);
        diagnostics.sort_by_key(|diagnostic| diagnostic.line);
        diagnostics.extend(lone);
        if diagnostics.is_empty() && questions.iter().all(|question| question.failures.is_empty()) {
            return Vec::new();
        }
        let starter = assignment.starter.untouched_lines(program, &assignment.dialect);
        diagnostics.retain(|own| own.is_error() || clause_of(program, own).is_none_or(|line| !starter.contains(&line)));

        // Whatever a process has seen of hidden tests must be gone before it is asked about public ones.
        runner.forget_queries();
        for hidden in [false, true] {
            questions.iter_mut().for_each(|question| see_through(runner, question, hidden));
        }
        let explainer = SubmissionExplainer { shared: self, program, dialect, known_relations, warned, starter };
        let repaired = explainer.explain(runner, &mut questions);
        let blamed: Vec<usize> =
            questions.iter().filter(|own| own.fails_in_public()).filter_map(Examined::first_line).collect();
        for diagnostic in diagnostics {
            diagnostic.is_cause = blamed.contains(&clause_of(program, diagnostic).unwrap_or(diagnostic.line));
        }
        repaired
    }
}

/// Puts the student's own calls in the place of the tests' queries.
fn see_through(runner: &mut RuleRunner, Examined { report, failures, .. }: &mut Examined, hidden: bool) {
    let (assignment, tests) = (runner.builtin.assignment, &mut report.tests);
    for (at, failure) in
        failures.iter_mut().filter(|(at, _)| tests[*at].hidden == hidden).take(MOST_NARROWED).collect::<Vec<_>>()
    {
        if let Some(narrowed) = narrow(runner, assignment, failure) {
            let TestReport { name, status, finished, .. } = std::mem::take(&mut tests[*at]);
            tests[*at] = TestReport { name, hidden, status, finished, ..narrowed.report(&assignment.dialect) };
            *failure = narrowed;
        }
    }
    let weight = |(at, failure): &&(usize, QueryFailure)| (tests[*at].hidden, sets_up(&failure.test), failure.weight());
    report.lead = failures.iter().min_by_key(weight).map(|(at, _)| *at);
}

impl SubmissionExplainer<'_> {
    fn explain(&self, runner: &mut RuleRunner, questions: &mut [Examined]) -> Vec<(String, String)> {
        let (feedback, assignment) = (self.shared.feedback, self.shared.repairs.assignment);
        let mut public = self.repairer(Scope::Public, questions);
        for question in &mut *questions {
            question.diagnosis = self.diagnose(runner, question, public.as_mut());
        }
        let effort = if feedback == Feedback::Repairing { Effort::Thorough } else { Effort::Quick };
        let failing = questions.iter().filter(|own| own.fails_in_public()).map(|own| (own.place, own.first_line()));
        let results =
            public.as_mut().map(|repairer| repairer.repair_all(&failing.collect(), effort)).unwrap_or_default();
        let for_staff = public.filter(|_| feedback != Feedback::Full).and_then(|public| {
            Some(repaired_for_staff(public, &results, self.repairer(Scope::All, questions)?, questions, effort))
        });
        let staffs = for_staff.as_ref().map(|(_, results)| results);
        let may_see = feedback == Feedback::WithRepairs && assignment.repairs == Repairs::Students;
        for question in questions {
            let shown = if question.fails_in_public() { Some(&results) } else { staffs };
            tell(assignment, question, shown, self.program, self.dialect);
            if let Some(lead) = question.report.lead {
                question.report.tests[lead].picture = self.draw(runner, question);
            }
            question.report.staff_repair = staffs.and_then(|staffs| repair_of(staffs, question.place));
            question.report.repair = repair_of(&results, question.place).filter(|_| may_see);
        }
        for_staff.filter(|_| feedback == Feedback::Repairing).map(|(repairer, _)| repairer.texts()).unwrap_or_default()
    }

    fn repairer(&self, scope: Scope, questions: &[Examined]) -> Option<Repairer<'_>> {
        self.known_relations.as_ref()?;
        let passes =
            |own: &Examined| if scope == Scope::All { own.failures.is_empty() } else { !own.fails_in_public() };
        let places = 0..self.shared.repairs.assignment.questions.len();
        let known = places.map(|place| questions.iter().find(|own| own.place == place).map(passes));
        Repairer::new(self.shared.repairs, (self.program, self.dialect), &self.starter, scope, known.collect())
    }

    fn diagnose(
        &self,
        runner: &mut RuleRunner,
        question: &Examined,
        repairer: Option<&mut Repairer>,
    ) -> Option<Diagnosis> {
        let (failure, RepairContext { assignment, key, .. }) = (question.lead()?, self.shared.repairs);
        let oracle = &self.shared.knowledge.oracle(assignment, key, &failure.test, &failure.case);
        let engine = runner.builtin.engine(&failure.context);
        let mut subject = Subject::new(engine, self.program, oracle, failure.test.search);
        (subject.known_relations, subject.warned) = (self.known_relations.as_ref(), self.warned.clone());
        subject.cleared = repairer.map(|repairer| repairer.cleared_lines(question.place)).unwrap_or_default();
        subject.cleared.extend(&self.starter);
        diagnosis(&subject, failure, self.known_relations.is_some())
    }

    fn draw(&self, runner: &mut RuleRunner, question: &Examined) -> Option<Picture> {
        let failure =
            question.lead().filter(|_| self.shared.pictures == Pictures::Drawn && self.known_relations.is_some())?;
        picture(runner.builtin.engine(&failure.context), self.program, failure, question.diagnosis.as_ref()?)
    }
}

fn repair_of(results: &RepairResults, question: usize) -> Option<Repair> {
    match results.get(&question)? {
        RepairResult::Repaired { repair, .. } => Some(repair.clone()),
        RepairResult::Follows(_) | RepairResult::Begun(_) => None,
    }
}
