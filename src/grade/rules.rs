//! Loads a rule file, and has each question judged.

use std::sync::Arc;

use super::verdict::judge_question;
use super::{Feedback, Grader, Place, Results, Submission};
use crate::course::{Assignment, Case, QueryTest, Question, Setup, Snapshot, World};
use crate::engine::{Engine, Indicator, Limits, Role};
use crate::syntax::{Diagnostic, Dialect, Program};

/// The most clauses, queries and directives in a submission. Real homework has a few dozen.
const MAX_CLAUSES: usize = 20_000;
/// Loaded copies of a program are kept until they have this many clauses in all, or are this many.
const KEPT_CLAUSES: usize = 100_000;
const KEPT_COPIES: usize = 64;

/// A rule file, loaded once for each way in which the tests need it.
pub struct Loaded<'a> {
    pub(super) assignment: &'a Assignment,
    pub program: Program,
    dialect: Dialect,
    engines: Vec<(Setup, Option<Arc<World>>, Engine)>,
    /// From loading beside public files only, since a warning could quote a hidden one.
    warnings: Option<Vec<Diagnostic>>,
}

impl<'a> Loaded<'a> {
    pub fn new(assignment: &'a Assignment, submission: &Submission) -> Loaded<'a> {
        let mut dialect = assignment.dialect.clone();
        let program = submission.read(assignment, &mut dialect);
        Loaded { assignment, program, dialect, engines: Vec::new(), warnings: None }
    }

    /// The notation, with the operators that the file itself declares.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The program beside the given files of `test` and the facts of `case`, with `own` hidden in the library.
    pub fn engine(&mut self, test: &QueryTest, case: &Case, own: &[Indicator]) -> &Engine {
        let is_same = |(setup, world, _): &(Setup, Option<Arc<World>>, Engine)| {
            let (known, wanted) = (&setup.policy, &test.setup.policy);
            *world == case.world
                && (&setup.given, setup.settings, &known.forbid, &known.allow, &known.own[..])
                    == (&test.setup.given, test.setup.settings, &wanted.forbid, &wanted.allow, own)
        };
        let at = self.engines.iter().position(is_same).unwrap_or_else(|| self.load(test, case, own));
        &self.engines[at].2
    }

    fn load(&mut self, test: &QueryTest, case: &Case, own: &[Indicator]) -> usize {
        if self.engines.len() >= KEPT_COPIES.min(KEPT_CLAUSES / self.program.items.len().max(1)) {
            self.engines.pop();
        }
        let mut setup = test.setup.clone();
        setup.policy.own = own.to_vec();
        let mut engine = Engine::new(self.dialect.clone(), setup.settings, setup.policy.clone());
        let limits = Limits { output_bytes: 0, ..test.limits };
        for place in &setup.given {
            engine.load(&self.assignment.given[*place].1, Role::Given, limits);
        }
        if let Some(world) = &case.world {
            engine.give(
                &world.kind.relations.iter().map(|relation| &relation.pattern).collect::<Vec<_>>(),
                world.facts(),
            );
        }
        let warnings = engine.load(&self.program, Role::Submission, limits);
        if self.warnings.is_none() && self.assignment.is_public(&setup, case.world.as_ref()) {
            self.warnings = Some(warnings);
        }
        self.engines.push((setup, case.world.clone(), engine));
        self.engines.len() - 1
    }
}

impl Grader {
    pub(super) fn run_rules(&self, submission: &Submission, questions: &[(&Question, &[Snapshot])]) -> Results {
        let mut loaded = Loaded::new(&self.assignment, submission);
        if let Some((_, origin)) = loaded.program.items.get(MAX_CLAUSES) {
            let source = &loaded.program.source;
            let error = source.error(origin.span.clone(), format!("the file has more than {MAX_CLAUSES} clauses"));
            return Results::unrun(
                questions,
                vec![source.localised(error.help("write rules instead of listing answers"))],
            );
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
        let source = &loaded.program.source;
        for test in results.iter_mut().flat_map(|result| &mut result.tests).filter(|_| source.files().count() > 1) {
            test.places = test
                .lines
                .iter()
                .map(|line| source.place(*line))
                .map(|(file, line)| Place { file: file.to_owned(), line })
                .collect();
            test.lines.retain(|line| source.place(*line).0 == submission.name);
        }
        let unread =
            submission.companions.iter().filter(|file| file.is_listed).filter_map(|file| file.text.clone().err());
        Results {
            diagnostics: unread.chain(diagnostics.into_iter().map(|diagnostic| source.localised(diagnostic))).collect(),
            questions: results,
        }
    }
}
