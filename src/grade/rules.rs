//! Grades a rule file, and gathers what there is to say of it.

use super::grader::{Graded, Grader};
use crate::engine::Search;
use crate::explain::{Examined, Explainer, Feedback, choice_point_warning};
use crate::judge::{Blessed, Failure, Patience, QueryFailure, Symptom, Verdict, judge_questions};
use crate::report::{Place, Report, TestReport};
use crate::runner::{EngineRunner, INSTALL_ADVICE, LastWord, RuleRunner, Submission};
use crate::search::RepairContext;
use crate::syntax::{Diagnostic, Severity, Source};

impl Grader {
    pub(super) fn grade_rules(
        &self,
        runner: &mut RuleRunner,
        submission: &Submission,
        questions: &[Blessed],
        feedback: Feedback,
    ) -> Result<Graded, Diagnostic> {
        let (verdicts, last_word) = match self.judge_apart(runner, questions) {
            Some(verdicts) => (verdicts, LastWord::Had),
            None => runner.on_one_engine(
                |runner| judge_questions(runner, questions, self.patience),
                |builtin, verdicts| left_open(verdicts) + self.maybe_slow(builtin, questions, verdicts).len(),
            ),
        };
        let maybe_right = if last_word == LastWord::Missing {
            self.maybe_slow(&mut runner.builtin, questions, &verdicts)
        } else {
            Vec::new()
        };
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
        for (question, test) in &maybe_right {
            report.questions[*question].tests[*test].unsupported = true;
        }
        diagnostics.extend((!maybe_right.is_empty()).then(|| may_be_right(&submission.name)));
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

    /// Lists the tests, by their question's place and their own, that may fail only because our engine counts more
    /// steps than SWI-Prolog does. Their search was stopped with no wrong answer, and no proof that it never ends.
    fn maybe_slow(
        &self,
        builtin: &mut EngineRunner,
        questions: &[Blessed],
        verdicts: &[Vec<Verdict<Failure>>],
    ) -> Vec<(usize, usize)> {
        let mut is_maybe_slow = |failure: &QueryFailure| {
            failure.test.search == Search::Dfs
                && failure.is_undecided()
                && !builtin.engine(&failure.context).is_endless(&failure.case.query)
        };
        let mut tests = Vec::new();
        for (place, ((question, _), verdicts)) in questions.iter().zip(verdicts).enumerate() {
            let failures =
                verdicts.iter().enumerate().filter_map(|(at, verdict)| Some((at, verdict.failure()?.as_query()?)));
            let (slow, wrong): (Vec<_>, Vec<_>) = failures.partition(|(_, failure)| is_maybe_slow(failure));
            // Where another failure loses the whole question, no mark rides on these.
            if self.patience == Patience::SecondTry && (question.partial || wrong.is_empty()) {
                tests.extend(slow.into_iter().map(|(at, _)| (place, at)));
            }
        }
        tests
    }
}

/// Counts the tests that fail only for a choice point. SWI-Prolog may leave none, as it also looks inside arguments.
fn left_open(verdicts: &[Vec<Verdict<Failure>>]) -> usize {
    let failures = verdicts.iter().flatten().filter_map(|verdict| verdict.failure()?.as_query());
    failures.filter(|failure| matches!(failure.symptom(), Symptom::ChoicePoint)).count()
}

fn may_be_right(file: &str) -> Diagnostic {
    let message = "a search used up its budget, but the program may be right and only slow: SWI-Prolog decides that, and could not be run";
    Diagnostic { severity: Severity::Warning, ..Diagnostic::about_file(file, message).help(INSTALL_ADVICE) }
}

/// Gives each blamed line its file. `lines` and `caret` then speak of the `main` file alone.
fn name_files(test: &mut TestReport, source: &Source, main: &str) {
    let places = test.lines.iter().map(|line| source.place(*line));
    test.places = places.map(|(file, line)| Place { file: file.to_owned(), line }).collect();
    test.caret = test.caret.filter(|caret| source.place(caret.line).0 == main);
    test.lines.retain(|line| source.place(*line).0 == main);
}
