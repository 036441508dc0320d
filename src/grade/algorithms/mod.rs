//! Grades a student's own unifier and chainers. Expected answers and verdicts stay in this process.

mod advice;
mod judge;
mod random;
mod shrink;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::OnceLock;

use rayon::prelude::*;

pub use judge::reference_answers;

use self::judge::{Flaw, Trial};
use super::{Feedback, Grader, QuestionResult, Results, Status, TestReport};
use crate::course::{Algorithm, AlgorithmTest, Question, Snapshot, Task, Test};
use crate::sandbox::{Build, Entry, Sandbox};
use crate::syntax::{Diagnostic, Dialect, Notation, Severity, Source, straighten};

/// What every submission of a Rust assignment shares.
#[derive(Default)]
pub struct Prepared {
    sandbox: OnceLock<Result<Sandbox, Diagnostic>>,
}

/// A student's compiled program.
struct Program<'a> {
    sandbox: &'a Sandbox,
    path: &'a Path,
}

impl Program<'_> {
    /// The first of these trials that goes wrong in a way that `counts`.
    fn first_flaw(
        &self,
        trials: &[Trial],
        counts: impl Fn(&Flaw) -> bool,
    ) -> Result<Option<(Trial, Flaw)>, Diagnostic> {
        let run = self.sandbox.run(self.path, &trials.iter().map(Trial::call).collect::<Vec<_>>())?;
        let flaws = trials
            .iter()
            .zip(&run.replies)
            .map(|(trial, reply)| trial.judge(reply))
            .chain([run.crash.clone().map(Flaw::Crash)]);
        Ok(trials.iter().zip(flaws).find_map(|(trial, flaw)| Some((trial.clone(), flaw.filter(&counts)?))))
    }
}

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
            question.tests.iter().zip(*snapshots).map(|(test, snapshot)| trials(test, snapshot)).collect()
        };
        let (build, trials) =
            rayon::join(|| self.build(sandbox, source), || questions.iter().map(draw).collect::<Vec<Vec<_>>>());
        let path = match build? {
            Build::Program(path) => path,
            Build::Errors(errors) => {
                diagnostics.splice(..0, errors);
                return Ok(Results::unrun(questions, diagnostics));
            }
        };
        let program = Program { sandbox, path: &path };
        let questions = questions
            .par_iter()
            .zip(&trials)
            .map(|((question, _), trials)| self.try_question(&program, question, trials));
        Ok(Results { diagnostics, questions: questions.collect::<Result<_, _>>()? })
    }

    /// Builds the file as it is or, failing that, with a word processor's quotes and spaces made plain.
    fn build(&self, sandbox: &Sandbox, source: &Source) -> Result<Build, Diagnostic> {
        let entries = self.assignment.tests().filter_map(|(_, test)| match algorithm_test(test)? {
            AlgorithmTest::Stated { problem, .. } => Some(problem.algorithm),
            AlgorithmTest::Random { algorithm, .. } => Some(*algorithm),
        });
        let entries: BTreeSet<Entry> = entries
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

    fn try_question(
        &self,
        program: &Program,
        question: &Question,
        trials: &[Vec<Trial>],
    ) -> Result<QuestionResult, Diagnostic> {
        // One process is enough to show that all is well. Otherwise each test gets its own, so that it fails alone.
        let mut flaws: Vec<Option<(Trial, Flaw)>> = match program.first_flaw(&trials.concat(), |_| true)? {
            None => vec![None; trials.len()],
            Some(_) => {
                trials.par_iter().map(|trials| program.first_flaw(trials, |_| true)).collect::<Result<_, _>>()?
            }
        };
        let weight = |at: usize| {
            flaws[at]
                .as_ref()
                .map(|(trial, flaw)| (question.tests[at].hidden, flaw.is_slow(), shrink::size(&trial.problem), at))
        };
        let lead = (0..flaws.len()).filter_map(weight).min().map(|(.., at)| at);
        if let (Some(flaw), Feedback::Full) = (lead.and_then(|at| flaws[at].as_mut()), self.feedback) {
            *flaw = shrink::shrink(program, flaw.clone())?;
        }
        let reports = question.tests.iter().zip(flaws).map(|(test, flaw)| {
            let report = match (flaw, algorithm_test(test)) {
                (None, _) => TestReport { status: Status::Pass, finished: true, ..TestReport::default() },
                (Some((trial, flaw)), Some(AlgorithmTest::Stated { dialect, .. })) => {
                    advice::report(&trial, &flaw, dialect)
                }
                (Some((trial, flaw)), _) => advice::report(&trial, &flaw, &Dialect::new(Notation::Prolog)),
            };
            TestReport { name: test.name.clone(), hidden: test.hidden, ..report }
        });
        Ok(QuestionResult { tests: reports.collect(), lead, caused_by: None })
    }
}

fn algorithm_test(test: &Test) -> Option<&AlgorithmTest> {
    match &test.task {
        Task::Algorithm(test) => Some(test),
        Task::Query(_) => None,
    }
}

fn trials(test: &Test, snapshot: &Snapshot) -> Vec<Trial> {
    match algorithm_test(test) {
        Some(AlgorithmTest::Stated { problem, .. }) => snapshot
            .cases
            .iter()
            .map(|case| Trial { problem: problem.clone(), expected: case.answers.clone() })
            .collect(),
        Some(&AlgorithmTest::Random { algorithm, count, seed, occurs_check }) => {
            let mut trials: Vec<Trial> =
                random::problems(algorithm, seed, occurs_check).filter_map(Trial::new).take(count).collect();
            trials.sort_by_cached_key(|trial| shrink::size(&trial.problem));
            trials
        }
        None => Vec::new(),
    }
}
