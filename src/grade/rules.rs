//! Grades a rule file, and gathers what there is to say of it.

use super::grader::{Graded, Grader};
use crate::explain::{Examined, Explainer, Feedback, choice_point_warning};
use crate::judge::{Blessed, Failure, Symptom, Verdict, judge_questions};
use crate::report::{Place, Report, TestReport};
use crate::runner::{RuleRunner, Submission};
use crate::search::RepairContext;
use crate::syntax::{Diagnostic, Source};

impl Grader {
    pub(super) fn grade_rules(
        &self,
        runner: &mut RuleRunner,
        submission: &Submission,
        questions: &[Blessed],
        feedback: Feedback,
    ) -> Result<Graded, Diagnostic> {
        let verdicts = self.judge_apart(runner, questions).unwrap_or_else(|| {
            runner.on_one_engine(
                |runner| judge_questions(runner, questions, self.patience),
                |verdicts| disputed(verdicts),
            )
        });
        runner.check_machine()?;
        let (mut report, mut diagnostics) = (self.report(&submission.name, questions, &verdicts), runner.diagnostics());
        diagnostics.extend(choice_point_warning(&report.questions, &submission.name));
        let mut repaired = Vec::new();
        if feedback != Feedback::Off {
            let repairs = RepairContext { assignment: &self.assignment, key: &self.key, cache: &self.repairs };
            let explainer = Explainer { repairs, knowledge: &self.knowledge, feedback, pictures: self.pictures };
            let examined =
                questions.iter().zip(&mut report.questions).zip(verdicts).map(|(((question, _), report), verdicts)| {
                    Examined::new(self.assignment.place_of(question), question, report, verdicts)
                });
            repaired = explainer.explain(runner, &mut diagnostics, examined.collect());
        }
        let (notice, source) = (runner.notice(&submission.name), &runner.builtin.program.source);
        if source.files().count() > 1 {
            report
                .questions
                .iter_mut()
                .flat_map(|question| &mut question.tests)
                .for_each(|test| name_files(test, source, &submission.name));
        }
        diagnostics.sort_by_key(|diagnostic| (diagnostic.severity, !diagnostic.is_cause));
        let unread =
            submission.companions.iter().filter(|file| file.is_listed).filter_map(|file| file.text.clone().err());
        let diagnostics =
            unread.chain(notice).chain(diagnostics.into_iter().map(|diagnostic| source.localised(diagnostic)));
        Ok((Report { diagnostics: diagnostics.collect(), prolog: runner.prolog(), ..report }, repaired))
    }
}

/// Counts the tests that fail only for a choice point. SWI-Prolog may leave none, as it also looks inside arguments.
fn disputed(verdicts: &[Vec<Verdict<Failure>>]) -> usize {
    let failures = verdicts.iter().flatten().filter_map(|verdict| verdict.failure()?.as_query());
    failures.filter(|failure| matches!(failure.symptom(), Symptom::ChoicePoint)).count()
}

/// Gives each blamed line its file. `lines` and `caret` then speak of the `main` file alone.
fn name_files(test: &mut TestReport, source: &Source, main: &str) {
    let places = test.lines.iter().map(|line| source.place(*line));
    test.places = places.map(|(file, line)| Place { file: file.to_owned(), line }).collect();
    test.caret = test.caret.filter(|caret| source.place(caret.line).0 == main);
    test.lines.retain(|line| source.place(*line).0 == main);
}
