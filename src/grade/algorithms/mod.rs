//! Grades a student's own unifier and chainers. Expected answers and verdicts stay in this process.

mod advice;
mod hunt;
mod judge;
mod mistakes;
mod prepared;
mod program;
mod question;
mod random;
mod shrink;
mod theme;

pub use judge::reference_answers;
pub use prepared::Prepared;

use std::collections::BTreeSet;

use rayon::prelude::*;

use self::program::Program;
use crate::course::{Algorithm, Question, Snapshot};
use crate::grade::grader::{Grader, Pictures};
use crate::grade::results::{QuestionResult, Results};
use crate::sandbox::{Build, Entry, Sandbox};
use crate::syntax::{Diagnostic, Severity, Source, straighten};

impl Grader {
    /// Finds the compiler and checks the confinement, if the assignment needs them.
    pub fn sandbox(&self) -> Result<&Sandbox, Diagnostic> {
        self.algorithms.sandbox.get_or_init(|| Sandbox::new(self.trust)).as_ref().map_err(Diagnostic::clone)
    }

    pub(super) fn run_algorithms(
        &self,
        source: &Source,
        questions: &[(&Question, &[Snapshot])],
    ) -> Result<Results, Diagnostic> {
        let sandbox = self.sandbox()?;
        let notice = |reason| {
            Diagnostic::about_file(source.name(), format!("this ran without confinement: {reason}"))
                .help("run only code that you trust")
        };
        let mut diagnostics: Vec<_> = sandbox
            .unconfined
            .iter()
            .map(|reason| Diagnostic { severity: Severity::Warning, ..notice(reason) })
            .collect();
        let draw = |(question, snapshots): &(&Question, &[Snapshot])| {
            question
                .tests
                .iter()
                .zip(*snapshots)
                .map(|(test, snapshot)| self.algorithms.trials_of(test, snapshot))
                .collect()
        };
        let (build, trials) =
            rayon::join(|| self.build(sandbox, source), || questions.par_iter().map(draw).collect::<Vec<Vec<_>>>());
        let path = match build? {
            Build::Program(path) => path,
            Build::Errors(errors) => {
                diagnostics.splice(..0, errors);
                return Ok(Results::unrun(questions, diagnostics));
            }
        };
        let program = Program { sandbox, path };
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

    /// Builds the file as it is or, failing that, with a word processor's quotes and spaces made plain.
    fn build(&self, sandbox: &Sandbox, source: &Source) -> Result<Build, Diagnostic> {
        let algorithms = self.assignment.tests().filter_map(|(_, test)| Some(test.as_algorithm()?.algorithm()));
        let entries: BTreeSet<Entry> = algorithms
            .map(|algorithm| match algorithm {
                Algorithm::Unify => Entry::Unify,
                Algorithm::Backward => Entry::Backward,
                Algorithm::Forward => Entry::Forward,
            })
            .collect();
        let (entries, plain) = (Vec::from_iter(entries), source.text().chars().map(straighten).collect::<String>());
        match sandbox.build(source, &entries)? {
            Build::Errors(errors) if plain != source.text() => {
                match sandbox.build(&Source::new(source.name(), plain), &entries)? {
                    Build::Errors(_) => Ok(Build::Errors(errors)),
                    built => Ok(built),
                }
            }
            built => Ok(built),
        }
    }
}
