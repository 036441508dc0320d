//! Has each question judged on a rule file, and gathers what there is to say of it.

use std::collections::BTreeSet;

use super::explain::Examined;
use super::failure::Symptom;
use super::grader::{Feedback, Grader};
use super::loaded::Loaded;
use super::results::{QuestionResult, Results};
use super::verdict::{Failures, judge};
use crate::course::{Prolog, Question, Snapshot};
use crate::engine::Indicator;
use crate::report::Place;
use crate::runner::Submission;
use crate::syntax::{Diagnostic, Notation, Severity, listing};

/// The most clauses, queries and directives in a submission. Real homework has a few dozen.
const MAX_CLAUSES: usize = 20_000;

impl Grader {
    pub fn load(&self, submission: &Submission) -> Loaded<'_> {
        let mut loaded = Loaded::new(&self.assignment, submission);
        let own: BTreeSet<&Indicator> = self.key.0.iter().flatten().flat_map(|snapshot| &snapshot.own).collect();
        (loaded.handover.trust, loaded.handover.own) = (self.trust, own.into_iter().cloned().collect());
        loaded.handover.standby = self.standby.lock().ok().and_then(|mut standby| standby.take());
        loaded
    }

    pub(super) fn run_rules(
        &self,
        submission: &Submission,
        questions: &[(&Question, &[Snapshot])],
        feedback: Feedback,
    ) -> Result<Results, Diagnostic> {
        let mut loaded = self.load(submission);
        if let Some((_, origin)) = loaded.program.items.get(MAX_CLAUSES) {
            let source = &loaded.program.source;
            let error = source.error(origin.span.clone(), format!("the file has more than {MAX_CLAUSES} clauses"));
            return Ok(Results::unrun(
                questions,
                vec![source.localised(error.help("write rules instead of listing answers"))],
            ));
        }
        let mut verdicts =
            self.judge_apart(&mut loaded, questions).unwrap_or_else(|| judge(&mut loaded, questions, self.patience));
        // One engine gives all the marks, so a program that was handed over halfway starts again.
        if loaded.handover.is_done() && loaded.handover.was_tried_here {
            loaded.handover.forget();
            verdicts = judge(&mut loaded, questions, self.patience);
        }
        // SWI-Prolog also looks inside arguments to rule a clause out, so it has the last word on a choice point.
        if left_open(&verdicts) > 0 && !loaded.handover.is_done() {
            let mut second = self.load(submission);
            let theirs = second.handover.take_over().then(|| judge(&mut second, questions, self.patience));
            if let Some(theirs) =
                theirs.filter(|theirs| second.handover.refusal.is_none() && left_open(theirs) < left_open(&verdicts))
            {
                (loaded, verdicts) = (second, theirs);
            }
        }
        loaded.handover.refusal.take().map_or(Ok(()), Err)?;
        let ((mut results, failures), mut diagnostics): ((Vec<_>, Vec<_>), _) =
            (verdicts.into_iter().unzip(), loaded.diagnostics());
        diagnostics.extend(choice_point_warning(&results, submission));
        let examined = results.iter_mut().zip(questions).zip(failures);
        let examined = examined.map(|((result, (question, _)), failures)| Examined {
            place: self.assignment.place_of(question),
            question,
            result,
            failures,
            diagnosis: None,
        });
        let mended = match feedback {
            Feedback::Off => Vec::new(),
            _ => self.explain(&mut loaded, &mut diagnostics, examined.collect(), feedback),
        };
        diagnostics.sort_by_key(|diagnostic| (diagnostic.severity, !diagnostic.is_cause));
        let source = &loaded.program.source;
        for test in results.iter_mut().flat_map(|result| &mut result.tests).filter(|_| source.files().count() > 1) {
            test.places = test
                .lines
                .iter()
                .map(|line| source.place(*line))
                .map(|(file, line)| Place { file: file.to_owned(), line })
                .collect();
            test.caret = test.caret.filter(|caret| source.place(caret.line).0 == submission.name);
            test.lines.retain(|line| source.place(*line).0 == submission.name);
        }
        let unread =
            submission.companions.iter().filter(|file| file.is_listed).filter_map(|file| file.text.clone().err());
        let diagnostics = diagnostics.into_iter().map(|diagnostic| source.localised(diagnostic));
        let prolog = if loaded.handover.is_done() { Prolog::Swipl } else { Prolog::Builtin };
        Ok(Results {
            diagnostics: unread.chain(loaded.handover.notice()).chain(diagnostics).collect(),
            questions: results,
            mended,
            prolog: (self.assignment.dialect.notation() == Notation::Prolog).then_some(prolog),
        })
    }
}

/// How many tests fail only for a choice point.
fn left_open(verdicts: &[(QuestionResult, Failures)]) -> usize {
    let failures = verdicts.iter().flat_map(|(_, failures)| failures);
    failures.filter(|(_, failure)| matches!(failure.symptom(), Symptom::ChoicePoint)).count()
}

/// As in plunit, it costs no mark.
fn choice_point_warning(results: &[QuestionResult], submission: &Submission) -> Option<Diagnostic> {
    let tests = results.iter().flat_map(|result| &result.tests).filter(|test| test.leaves_choice_point && !test.hidden);
    let names: Vec<String> = tests.map(|test| format!("`{}`", test.name)).collect();
    let more = names.len().checked_sub(3).filter(|more| *more > 0).map(|more| format!("{more} more"));
    let message = format!("a choice point is left in {}", listing(names.iter().take(3).cloned().chain(more)));
    let warning = Diagnostic::about_file(&submission.name, message)
        .help("make the clauses exclude one another, or cut once the answer is known");
    (!names.is_empty()).then_some(Diagnostic { severity: Severity::Warning, ..warning })
}
