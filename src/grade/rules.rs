//! Loads a rule file, and has each question judged.

use super::verdict::judge_question;
use super::{Feedback, Grader, Results};
use crate::course::{Assignment, QueryTest, Question, Setup, Snapshot};
use crate::engine::{Engine, Indicator, Limits, Role};
use crate::syntax::{Diagnostic, Dialect, Program, Source};

/// The most clauses, queries and directives in a submission. Real homework has a few dozen.
const MAX_CLAUSES: usize = 20_000;

/// A rule file, loaded once for each way in which the tests need it.
pub struct Loaded<'a> {
    pub(super) assignment: &'a Assignment,
    pub program: Program,
    dialect: Dialect,
    engines: Vec<(Setup, Engine)>,
    /// From loading beside public files only, since a warning could quote a hidden one.
    warnings: Option<Vec<Diagnostic>>,
}

impl<'a> Loaded<'a> {
    pub fn new(assignment: &'a Assignment, source: &Source) -> Loaded<'a> {
        let mut dialect = assignment.dialect.clone();
        let program = dialect.read(source);
        Loaded { assignment, program, dialect, engines: Vec::new(), warnings: None }
    }

    /// The notation, with the operators that the file itself declares.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The program beside the given files of `test`, with `own` hidden in the library.
    pub fn engine(&mut self, test: &QueryTest, own: &[Indicator]) -> &Engine {
        let is_same = |(setup, _): &(Setup, Engine)| {
            let (known, wanted) = (&setup.policy, &test.setup.policy);
            (&setup.given, setup.settings, &known.forbid, &known.allow, &known.own[..])
                == (&test.setup.given, test.setup.settings, &wanted.forbid, &wanted.allow, own)
        };
        let at = self.engines.iter().position(is_same).unwrap_or_else(|| self.load(test, own));
        &self.engines[at].1
    }

    fn load(&mut self, test: &QueryTest, own: &[Indicator]) -> usize {
        let mut setup = test.setup.clone();
        setup.policy.own = own.to_vec();
        let mut engine = Engine::new(self.dialect.clone(), setup.settings, setup.policy.clone());
        let limits = Limits { output_bytes: 0, ..test.limits };
        for place in &setup.given {
            engine.load(&self.assignment.given[*place].1, Role::Given, limits);
        }
        let warnings = engine.load(&self.program, Role::Submission, limits);
        if self.warnings.is_none() && setup.given.iter().all(|place| self.assignment.is_public_given(*place)) {
            self.warnings = Some(warnings);
        }
        self.engines.push((setup, engine));
        self.engines.len() - 1
    }
}

impl Grader {
    pub(super) fn run_rules(&self, source: &Source, questions: &[(&Question, &[Snapshot])]) -> Results {
        let mut loaded = Loaded::new(&self.assignment, source);
        if let Some((_, origin)) = loaded.program.items.get(MAX_CLAUSES) {
            let error = source.error(origin.span.clone(), format!("the file has more than {MAX_CLAUSES} clauses"));
            return Results::unrun(questions, vec![error.help("write rules instead of listing answers")]);
        }
        let (mut results, failures): (Vec<_>, Vec<_>) = questions
            .iter()
            .map(|(question, snapshots)| judge_question(&mut loaded, question, snapshots, self.patience))
            .unzip();
        let mut diagnostics = loaded.program.diagnostics.clone();
        diagnostics.extend(loaded.warnings.take().into_iter().flatten());
        if self.feedback == Feedback::Full {
            self.explain(
                &mut loaded,
                &mut diagnostics,
                results.iter_mut().zip(questions.iter().map(|(question, _)| *question)).zip(failures).collect(),
            );
        }
        diagnostics.sort_by_key(|diagnostic| (diagnostic.severity, diagnostic.line));
        Results { diagnostics, questions: results }
    }
}
