//! Adds warnings, a diagnosis, a repair and a picture to the verdicts, which it never changes.

use super::diagnose::diagnosis;
use super::drawing::picture;
use super::examined::Examined;
use super::for_staff::repaired_for_staff;
use super::knowledge::sets_up;
use super::narrow::narrow;
use super::warnings::{clause_of, known_relations, warnings};
use crate::course::Repairs;
use crate::explain::{Diagnosis, KnownRelations, Subject};
use crate::grade::failure::QueryFailure;
use crate::grade::grader::{Feedback, Grader, Pictures};
use crate::grade::loaded::Loaded;
use crate::grade::repair::{Effort, RepairResult, RepairResults, Repairer, Scope};
use crate::grade::results::QuestionResult;
use crate::grade::verdict::Failures;
use crate::picture::Picture;
use crate::report::{Repair, TestReport};
use crate::syntax::{Diagnostic, Dialect, Program};

/// Of a question's failures, so many are seen through.
const MOST_NARROWED: usize = 30;

/// What holds for all the questions of one submission.
struct Explainer<'a> {
    grader: &'a Grader,
    program: &'a Program,
    dialect: &'a Dialect,
    /// `None` if SWI-Prolog is needed, since our reader and our warnings do not know the whole of that.
    known_relations: Option<KnownRelations>,
    /// The lines of the clauses that have a slip, and of those that are as they were handed out.
    warned: Vec<usize>,
    starter: Vec<usize>,
}

impl Grader {
    /// Gives the mended files, if `feedback` asks for them.
    pub(in crate::grade) fn explain(
        &self,
        loaded: &mut Loaded,
        diagnostics: &mut Vec<Diagnostic>,
        mut questions: Vec<Examined>,
        feedback: Feedback,
    ) -> Vec<(String, String)> {
        let (program, dialect) = (&loaded.program.clone(), &loaded.dialect().clone());
        let is_ours = !loaded.handover.is_done() && program.unsupported().is_none();
        let known_relations = is_ours.then(|| known_relations(&self.assignment, program));
        let [slips, lone] =
            known_relations.as_ref().map(|known| warnings(program, dialect.notation(), known)).unwrap_or_default();
        let warned = slips.iter().filter_map(|slip| clause_of(program, slip)).collect();
        // At the same line, a message about the whole notation comes before the slips that follow from it.
        diagnostics.splice(..0, slips);
        diagnostics.sort_by_key(|diagnostic| diagnostic.line);
        diagnostics.extend(lone);
        if diagnostics.is_empty() && questions.iter().all(|question| question.failures.is_empty()) {
            return Vec::new();
        }
        let starter = self.assignment.starter.untouched_lines(program, &self.assignment.dialect);
        diagnostics.retain(|own| own.is_error() || clause_of(program, own).is_none_or(|line| !starter.contains(&line)));

        // Whatever a process has seen of hidden tests must be gone before it is asked about public ones.
        loaded.handover.forget();
        for hidden in [false, true] {
            for Examined { result, failures, .. } in &mut questions {
                self.see_through(loaded, result, failures, hidden);
            }
        }
        let mended = Explainer { grader: self, program, dialect, known_relations, warned, starter }.explain(
            loaded,
            &mut questions,
            feedback,
        );
        let blamed: Vec<usize> =
            questions.iter().filter(|own| own.fails_in_public()).filter_map(Examined::first_line).collect();
        for diagnostic in diagnostics {
            diagnostic.is_cause = blamed.contains(&clause_of(program, diagnostic).unwrap_or(diagnostic.line));
        }
        mended
    }

    /// Puts the student's own calls in the place of the tests' queries.
    fn see_through(&self, loaded: &mut Loaded, result: &mut QuestionResult, failures: &mut Failures, hidden: bool) {
        for (at, failure) in failures
            .iter_mut()
            .filter(|(at, _)| result.tests[*at].hidden == hidden)
            .take(MOST_NARROWED)
            .collect::<Vec<_>>()
        {
            if let Some(narrowed) = narrow(loaded, failure) {
                let TestReport { name, status, finished, .. } = std::mem::take(&mut result.tests[*at]);
                result.tests[*at] =
                    TestReport { name, hidden, status, finished, ..narrowed.report(&self.assignment.dialect) };
                *failure = narrowed;
            }
        }
        let weight = |(at, failure): &&(usize, QueryFailure)| {
            (result.tests[*at].hidden, sets_up(failure.test), failure.weight())
        };
        result.lead = failures.iter().min_by_key(weight).map(|(at, _)| *at);
    }
}

impl Explainer<'_> {
    fn explain(&self, loaded: &mut Loaded, questions: &mut [Examined], feedback: Feedback) -> Vec<(String, String)> {
        let mut public = self.repairer(Scope::Public, questions);
        for question in &mut *questions {
            question.diagnosis = self.diagnose(loaded, question, public.as_mut());
        }
        let effort = if feedback == Feedback::Repairing { Effort::Thorough } else { Effort::Quick };
        let failing = questions.iter().filter(|own| own.fails_in_public()).map(|own| (own.place, own.first_line()));
        let results =
            public.as_mut().map(|repairer| repairer.repair_all(&failing.collect(), effort)).unwrap_or_default();
        let for_staff = public.filter(|_| feedback != Feedback::Full).and_then(|public| {
            Some(repaired_for_staff(public, &results, self.repairer(Scope::All, questions)?, questions, effort))
        });
        let staffs = for_staff.as_ref().map(|(_, results)| results);
        let may_see = feedback == Feedback::WithRepairs && self.grader.assignment.repairs == Repairs::Students;
        for question in questions {
            let shown = if question.fails_in_public() { Some(&results) } else { staffs };
            self.grader.tell(question, shown, self.program, self.dialect);
            if let Some(lead) = question.result.lead {
                question.result.tests[lead].picture = self.draw(loaded, question);
            }
            question.result.staff_repair = staffs.and_then(|staffs| repair_of(staffs, question.place));
            question.result.repair = repair_of(&results, question.place).filter(|_| may_see);
        }
        for_staff.filter(|_| feedback == Feedback::Repairing).map(|(repairer, _)| repairer.texts()).unwrap_or_default()
    }

    fn repairer(&self, scope: Scope, questions: &[Examined]) -> Option<Repairer<'_>> {
        self.known_relations.as_ref()?;
        let passes =
            |own: &Examined| if scope == Scope::All { own.failures.is_empty() } else { !own.fails_in_public() };
        let places = 0..self.grader.assignment.questions.len();
        let known = places.map(|place| questions.iter().find(|own| own.place == place).map(passes));
        Repairer::new(self.grader, (self.program, self.dialect), &self.starter, scope, known.collect())
    }

    fn diagnose(&self, loaded: &mut Loaded, question: &Examined, repairer: Option<&mut Repairer>) -> Option<Diagnosis> {
        let (failure, Grader { knowledge, assignment, key, .. }) = (question.lead()?, self.grader);
        let raised_at = failure.raised_at.as_ref().and_then(|place| loaded.line_at(place));
        let oracle = &knowledge.oracle(assignment, key, failure.test, &failure.case);
        let engine = loaded.engine(failure.test, &failure.case, failure.own);
        let mut subject = Subject::new(engine, self.program, oracle, failure.test.search);
        (subject.known_relations, subject.warned) = (self.known_relations.as_ref(), self.warned.clone());
        subject.cleared = repairer.map(|repairer| repairer.cleared_lines(question.place)).unwrap_or_default();
        subject.cleared.extend(&self.starter);
        diagnosis(&subject, failure, self.known_relations.is_some(), raised_at)
    }

    fn draw(&self, loaded: &mut Loaded, question: &Examined) -> Option<Picture> {
        let failure =
            question.lead().filter(|_| self.grader.pictures == Pictures::Drawn && self.known_relations.is_some())?;
        picture(
            loaded.engine(failure.test, &failure.case, failure.own),
            self.program,
            failure,
            question.diagnosis.as_ref()?,
        )
    }
}

fn repair_of(results: &RepairResults, question: usize) -> Option<Repair> {
    match results.get(&question)? {
        RepairResult::Repaired { repair, .. } => Some(repair.clone()),
        RepairResult::Follows(_) | RepairResult::Begun(_) => None,
    }
}
