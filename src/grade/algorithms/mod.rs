//! Grades a student's own unifier and chainers. Expected answers and verdicts stay in this process.

mod advice;
mod hunt;
mod judge;
mod mistakes;
mod prepared;
mod program;
mod question;
mod shrink;

pub use prepared::Prepared;

use rayon::prelude::*;

use crate::course::{Algorithm, Question, Snapshot};
use crate::grade::grader::{Grader, Pictures};
use crate::grade::results::{QuestionResult, Results};
use crate::runner::{Build, RustCompiler, RustProgram};
use crate::syntax::{Diagnostic, Source};

impl Grader {
    /// Finds the compiler and checks the confinement, if the assignment needs them.
    pub fn sandbox(&self) -> Result<&RustCompiler, Diagnostic> {
        self.algorithms.sandbox.get_or_init(|| RustCompiler::find(self.trust)).as_ref().map_err(Diagnostic::clone)
    }

    pub(super) fn run_algorithms(
        &self,
        source: &Source,
        questions: &[(&Question, &[Snapshot])],
    ) -> Result<Results, Diagnostic> {
        let sandbox = self.sandbox()?;
        let mut diagnostics = Vec::from_iter(sandbox.confinement.warning(source.name()));
        let draw = |(question, snapshots): &(&Question, &[Snapshot])| {
            question
                .tests
                .iter()
                .zip(*snapshots)
                .map(|(test, snapshot)| {
                    test.as_algorithm().map(|test| test.cases(&snapshot.cases).into()).unwrap_or_default()
                })
                .collect()
        };
        let (build, trials) =
            rayon::join(|| self.build(sandbox, source), || questions.par_iter().map(draw).collect::<Vec<Vec<_>>>());
        let path = match build? {
            Ok(path) => path,
            Err(errors) => {
                diagnostics.splice(..0, errors);
                return Ok(Results::unrun(questions, diagnostics));
            }
        };
        let program = RustProgram { compiler: sandbox, path };
        let questions = questions
            .par_iter()
            .zip(&trials)
            .map(|((question, _), trials)| program.try_question(question, trials, self.feedback));
        let mut questions: Vec<QuestionResult> = questions.collect::<Result<_, _>>()?;
        for QuestionResult { tests, lead, .. } in &mut questions {
            let undrawn =
                tests.iter_mut().enumerate().filter(|(at, _)| self.pictures == Pictures::Left || Some(*at) != *lead);
            undrawn.for_each(|(_, test)| test.picture = None);
        }
        Ok(Results { diagnostics, questions, prolog: None, mended: Vec::new() })
    }

    fn build(&self, compiler: &RustCompiler, source: &Source) -> Result<Build, Diagnostic> {
        let is_tested = |algorithm: &Algorithm| {
            self.assignment
                .tests()
                .any(|(_, test)| test.as_algorithm().is_some_and(|test| test.algorithm() == *algorithm))
        };
        compiler.build(
            source,
            &[Algorithm::Unify, Algorithm::Forward, Algorithm::Backward]
                .into_iter()
                .filter(is_tested)
                .collect::<Vec<_>>(),
        )
    }
}
