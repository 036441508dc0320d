//! Runs the tests of a rule file, and reaches their verdicts.

use super::{Difference, Feedback, Grader, QuestionResult, Results, Status, TestReport};
use crate::course::{Assignment, Case, Expected, QueryTest, Question, Setup, Snapshot};
use crate::engine::{Asker, Ending, Engine, Indicator, Limits, Listing, Outcome, Request, Role, Stop};
use crate::syntax::{Diagnostic, Dialect, Program, Source};

/// The most clauses, queries and directives in a submission. Real homework has a few dozen.
const MAX_CLAUSES: usize = 20_000;

/// A rule file, loaded once for each way in which the tests need it.
pub struct Loaded<'a> {
    assignment: &'a Assignment,
    pub program: Program,
    dialect: Dialect,
    engines: Vec<(Setup, Engine)>,
    /// From loading beside public files only, since a warning could quote a hidden one.
    warnings: Option<Vec<Diagnostic>>,
}

/// The first case of a test that went wrong.
pub struct Failure<'a> {
    pub test: &'a QueryTest,
    pub own: &'a [Indicator],
    pub case: &'a Case,
    pub expected: &'a Expected,
    pub outcome: Outcome,
    pub difference: Difference,
}

enum Verdict<'a> {
    Pass { finished: bool },
    Fail(Box<Failure<'a>>),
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

    /// Stops at the first case that fails, which is the smallest.
    fn judge<'t>(&mut self, test: &'t QueryTest, snapshot: &'t Snapshot, steps: u64) -> Verdict<'t> {
        let (mut solve, mut finished) = (self.engine(test, &snapshot.own).series(), true);
        for (case, expected) in test.cases.iter().zip(&snapshot.cases) {
            let mut request = request_for(test, case);
            (request.limits.steps, request.expected) = (steps, Some(&expected.answers[..]));
            if test.search.is_depth_first() {
                request.listing = Listing::IfStoppedOnly(expected.answers.len() + 100);
            }
            let outcome = solve(request);
            let difference = Difference::between(&expected.answers, &outcome.answers, test.compare);
            let has_right_output =
                !test.compare_output || output_lines(&outcome.output).eq(output_lines(&expected.output));
            if !(difference.is_none() && has_right_output && is_acceptable(&outcome.ending, test)) {
                return Verdict::Fail(Box::new(Failure {
                    test,
                    own: &snapshot.own,
                    case,
                    expected,
                    outcome,
                    difference,
                }));
            }
            finished &= outcome.ending == Ending::Finished;
        }
        Verdict::Pass { finished }
    }
}

pub fn request_for<'a>(test: &QueryTest, case: &'a Case) -> Request<'a> {
    Request { up_to_size: test.up_to_size, asker: Asker::Test, ..Request::new(&case.query, test.search, test.limits) }
}

/// Output as it is compared: without the spaces and blank lines that no one can see.
pub fn output_lines(output: &str) -> impl Iterator<Item = &str> {
    output.trim_end().lines().map(str::trim_end)
}

/// An order-free search may be stopped with the right answers in hand. In Prolog, that would be a hang.
fn is_acceptable(ending: &Ending, test: &QueryTest) -> bool {
    match ending {
        Ending::Finished => true,
        Ending::Stopped(Stop::Steps | Stop::Memory | Stop::Undecided) => {
            !test.search.is_depth_first() && !test.must_finish
        }
        Ending::Stopped(_) | Ending::Failed(_) => false,
    }
}

impl Grader {
    pub(super) fn run_rules(&self, source: &Source, questions: &[(&Question, &[Snapshot])]) -> Results {
        let mut loaded = Loaded::new(&self.assignment, source);
        if let Some((_, origin)) = loaded.program.items.get(MAX_CLAUSES) {
            let error = source.error(origin.span.clone(), format!("the file has more than {MAX_CLAUSES} clauses"));
            return Results::unrun(questions, vec![error.help("write rules instead of listing answers")]);
        }
        let (mut results, failures): (Vec<_>, Vec<_>) =
            questions.iter().map(|(question, snapshots)| self.run_question(&mut loaded, question, snapshots)).unzip();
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

    fn run_question<'t>(
        &self,
        loaded: &mut Loaded,
        question: &'t Question,
        snapshots: &'t [Snapshot],
    ) -> (QuestionResult, Vec<(usize, Failure<'t>)>) {
        let (mut result, mut failures) = (QuestionResult::default(), Vec::<(usize, Failure)>::new());
        for (at, (test, snapshot)) in question.tests.iter().zip(snapshots).enumerate() {
            let Some(query_test) = test.as_query() else { continue };
            // Once a loop has lost the whole question, no mark rides on giving its other tests every step.
            let looped = failures
                .iter()
                .find(|(_, failure)| !question.partial && matches!(failure.outcome.ending, Ending::Stopped(_)));
            let steps = looped.map_or(query_test.limits.steps, |(_, failure)| {
                failure.test.limits.steps.min(query_test.limits.steps) / 20
            });
            let report = match loaded.judge(query_test, snapshot, steps) {
                Verdict::Pass { finished } => TestReport { status: Status::Pass, finished, ..TestReport::default() },
                Verdict::Fail(failure) => {
                    let report = failure.report(&self.assignment.dialect);
                    failures.push((at, *failure));
                    report
                }
            };
            result.tests.push(TestReport { name: test.name.clone(), hidden: test.hidden, ..report });
        }
        result.lead = failures
            .iter()
            .min_by_key(|(at, failure)| (question.tests[*at].hidden, failure.weight()))
            .map(|(at, _)| *at);
        (result, failures)
    }
}
