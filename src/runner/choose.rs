//! Chooses the runner for a submission, by the language of its assignment.

#[cfg(not(target_family = "wasm"))]
use std::sync::OnceLock;

#[cfg(not(target_family = "wasm"))]
use super::rust::{RustCompiler, RustProgram};

use super::fallback::RuleRunner;
use super::submission::Submission;
use super::swipl::Installation;
use crate::course::{Algorithm, AnswerKey, Assignment, Language, Prolog};
use crate::syntax::{Diagnostic, Notation, Program, Source};
use crate::trust::Trust;

/// No submission may have more clauses, queries and directives. Real homework has a few dozen.
const MAX_CLAUSES: usize = 20_000;

/// This holds what the runners of all submissions share.
pub struct Runners {
    pub trust: Trust,
    #[cfg(not(target_family = "wasm"))]
    compiler: OnceLock<Result<RustCompiler, Diagnostic>>,
}

/// Work is a submission that is ready to be run.
pub enum Work<'a> {
    Rules(Box<RuleRunner<'a>>),
    /// A program comes with any warning about how it runs.
    #[cfg(not(target_family = "wasm"))]
    Implementation(RustProgram<'a>, Option<Diagnostic>),
    /// No test can run, which earns one clear message instead of one for each test.
    Unrunnable(Vec<Diagnostic>),
}

impl Runners {
    pub fn new(trust: Trust) -> Runners {
        Runners {
            trust,
            #[cfg(not(target_family = "wasm"))]
            compiler: OnceLock::new(),
        }
    }

    /// An error is the machine's fault, and never the student's.
    pub fn load<'a>(
        &'a self,
        assignment: &'a Assignment,
        key: &AnswerKey,
        submission: &Submission,
    ) -> Result<Work<'a>, Diagnostic> {
        match (&submission.text, assignment.language) {
            (Err(unreadable), _) => Ok(Work::Unrunnable(vec![unreadable.clone()])),
            (Ok(_), Language::Rules(_)) => {
                let runner = RuleRunner::new(assignment, submission, self.trust).for_tests_of(key);
                let Program { items, source, .. } = &runner.builtin.program;
                let Some((_, origin)) = items.get(MAX_CLAUSES) else { return Ok(Work::Rules(runner.into())) };
                let error = source.error(origin.span.clone(), format!("the file has more than {MAX_CLAUSES} clauses"));
                Ok(Work::Unrunnable(vec![source.localised(error.help("write rules instead of listing answers"))]))
            }
            (Ok(text), Language::Rust) => self.compile(assignment, &Source::new(&submission.name, text)),
        }
    }

    #[cfg(target_family = "wasm")]
    fn compile(&self, _: &Assignment, source: &Source) -> Result<Work<'_>, Diagnostic> {
        let need = Diagnostic::about_file(source.name(), "this needs rustc, so it has no mark yet");
        Ok(Work::Unrunnable(vec![need.help(super::swipl::INSTALL_ADVICE)]))
    }
}

#[cfg(not(target_family = "wasm"))]
impl Runners {
    /// Fails without a tool that every submission needs. The text changes whenever a tool that any may use does.
    pub fn check_tools(&self, assignment: &Assignment) -> Result<String, Diagnostic> {
        match assignment.language {
            Language::Rules(Notation::Prolog) if assignment.prolog != Prolog::Builtin => {
                Ok(Installation::get().map(Installation::identity).unwrap_or_default())
            }
            Language::Rules(_) => Ok(String::new()),
            Language::Rust => self.compiler().map(RustCompiler::identity),
        }
    }

    fn compiler(&self) -> Result<&RustCompiler, Diagnostic> {
        self.compiler.get_or_init(|| RustCompiler::find(self.trust)).as_ref().map_err(Diagnostic::clone)
    }

    fn compile(&self, assignment: &Assignment, source: &Source) -> Result<Work<'_>, Diagnostic> {
        let tests = || assignment.tests().filter_map(|(_, test)| test.as_algorithm());
        let is_tested = |algorithm: &Algorithm| tests().any(|test| test.algorithm() == *algorithm);
        let (compiler, tested) = (self.compiler()?, Vec::from_iter(Algorithm::ALL.into_iter().filter(is_tested)));
        let warning = compiler.confinement.warning(source.name());
        Ok(match compiler.build(source, &tested)? {
            Ok(path) => Work::Implementation(RustProgram { compiler, path, fault: None }, warning),
            Err(errors) => Work::Unrunnable(errors.into_iter().chain(warning).collect()),
        })
    }
}
