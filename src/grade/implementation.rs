//! Grades a student's own unifier and chainers.

use rayon::prelude::*;

use super::grader::Grader;
use crate::course::Test;
use crate::explain::{Feedback, Pictures, lead_test};
use crate::judge::{Blessed, Conclusion, Failure, judge_questions};
use crate::report::Report;
use crate::runner::RustProgram;
use crate::search::shrink_problem;
use crate::syntax::Diagnostic;

impl Grader {
    /// Questions run side by side, since each batch of problems has a process of its own.
    pub(super) fn grade_implementation(
        &self,
        program: &RustProgram,
        file: &str,
        questions: &[Blessed],
        feedback: Feedback,
    ) -> Result<Report, Diagnostic> {
        let verdicts = questions.par_iter().map(|question| {
            let mut program = program.clone();
            let mut verdicts = judge_questions(&mut program, &[*question], self.patience).remove(0);
            if let Some(lead) = lead_test(question.0, &verdicts).filter(|_| feedback == Feedback::Full)
                && let Conclusion::Failed(failure) = &mut verdicts[lead].result
                && let Failure::Problem(failure) = &mut **failure
            {
                *failure = shrink_problem(&mut program, failure.clone());
            }
            program.fault.map_or(Ok(verdicts), Err)
        });
        let verdicts = verdicts.collect::<Result<Vec<_>, _>>()?;
        let mut report = self.report(file, questions, &verdicts);
        for ((question, _), (report, verdicts)) in questions.iter().zip(report.questions.iter_mut().zip(&verdicts)) {
            if let Some(lead) = report.lead.filter(|_| self.pictures == Pictures::Drawn)
                && let Some(Failure::Problem(failure)) = verdicts[lead].failure()
            {
                report.tests[lead].picture = failure.picture_for(&question.tests[lead]);
            }
        }
        Ok(report)
    }

    /// Draws the random problems of these questions on other threads, while `load` compiles the student's program.
    pub(super) fn while_drawing_problems<T>(&self, questions: &[Blessed], load: impl FnOnce() -> T) -> T {
        if self.assignment.is_rules() {
            return load();
        }
        rayon::in_place_scope(|scope| {
            let tests = questions.iter().flat_map(|(question, _)| &question.tests).filter_map(Test::as_algorithm);
            tests.for_each(|test| scope.spawn(|_| drop(test.cases(&[]))));
            load()
        })
    }
}
