//! Loads a rule file, and has each question judged.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::failure::Symptom;
use super::handover::Handover;
use super::verdict::{Failures, judge};
use super::{Feedback, Grader, Place, QuestionResult, Results, Submission};
use crate::course::{Assignment, Case, QueryTest, Question, Setup, Snapshot, World};
use crate::engine::{Engine, Indicator, Limits, Role};
use crate::swipl::{self, Prolog, Remark};
use crate::syntax::{Diagnostic, Dialect, Notation, Program, Severity, listing};

/// The most clauses, queries and directives in a submission. Real homework has a few dozen.
const MAX_CLAUSES: usize = 20_000;
/// Loaded copies of a program are kept until they have this many clauses in all, or are this many.
const KEPT_CLAUSES: usize = 100_000;
const KEPT_COPIES: usize = 64;

/// A rule file, loaded once for each way in which the tests need it.
pub struct Loaded<'a> {
    pub assignment: &'a Assignment,
    pub program: Program,
    dialect: Dialect,
    pub(super) engines: Vec<(Setup, Option<Arc<World>>, Engine)>,
    /// From loading beside public files only, since a warning could quote a hidden one.
    warnings: Option<Vec<Diagnostic>>,
    pub handover: Handover<'a>,
    /// The program in which `check` goals run, once one has.
    pub(super) checker: Option<Box<Loaded<'a>>>,
}

impl<'a> Loaded<'a> {
    pub fn new(assignment: &'a Assignment, submission: &Submission) -> Loaded<'a> {
        let mut dialect = assignment.dialect.clone();
        let program = submission.read(assignment, &mut dialect);
        Loaded {
            assignment,
            program,
            dialect,
            engines: Vec::new(),
            warnings: None,
            handover: Handover::new(assignment, submission),
            checker: None,
        }
    }

    /// The notation, with the operators that the file itself declares.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The program beside the given files of `test` and the facts of `case`, with `own` hidden in the library.
    pub fn engine(&mut self, test: &QueryTest, case: &Case, own: &[Indicator]) -> &Engine {
        let place = self.place_of_engine(test, case, own);
        &self.engines[place].2
    }

    pub(super) fn place_of_engine(&mut self, test: &QueryTest, case: &Case, own: &[Indicator]) -> usize {
        let is_same = |(setup, world, _): &(Setup, Option<Arc<World>>, Engine)| {
            let (known, wanted) = (&setup.policy, &test.setup.policy);
            *world == case.world
                && (&setup.given, setup.settings, &known.forbid, &known.allow, &known.own[..])
                    == (&test.setup.given, test.setup.settings, &wanted.forbid, &wanted.allow, own)
        };
        self.engines.iter().position(is_same).unwrap_or_else(|| self.load(test, case, own))
    }

    /// The line of the program that SWI-Prolog means.
    pub(super) fn line_at(&self, place: &swipl::Place) -> Option<usize> {
        let name = self.handover.name_of(place)?;
        self.program.source.files().find(|(_, own)| *own == name).map(|(before, _)| before + place.line)
    }

    /// What SWI-Prolog said as it loaded the files.
    pub fn swipl_diagnostics(&self) -> Vec<Diagnostic> {
        let (source, remarks) = (&self.program.source, self.handover.remarks.iter().flatten());
        let diagnostic = |remark: &Remark| match self.line_at(&remark.place) {
            Some(line) => {
                Diagnostic { severity: remark.severity, ..source.error(source.line_span(line), &remark.message) }
            }
            None => {
                Diagnostic { severity: Severity::Warning, ..Diagnostic::about_file(source.name(), &remark.message) }
            }
        };
        remarks.map(diagnostic).collect()
    }

    /// The errors and warnings of whichever engine has run the program.
    fn diagnostics(&self) -> Vec<Diagnostic> {
        match (self.handover.is_done(), self.program.lack()) {
            (true, _) => self.swipl_diagnostics(),
            (false, Some(_)) => Vec::new(),
            (false, None) => self.program.diagnostics.iter().chain(self.warnings.iter().flatten()).cloned().collect(),
        }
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
    pub fn load(&self, submission: &Submission) -> Loaded<'_> {
        let mut loaded = Loaded::new(&self.assignment, submission);
        let own: BTreeSet<&Indicator> = self.key.0.iter().flatten().flat_map(|snapshot| &snapshot.own).collect();
        (loaded.handover.trust, loaded.handover.own) = (self.trust, own.into_iter().cloned().collect());
        loaded
    }

    pub(super) fn run_rules(
        &self,
        submission: &Submission,
        questions: &[(&Question, &[Snapshot])],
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
        let mut verdicts = judge(&mut loaded, questions, self.patience);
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
        let diagnostics = diagnostics.into_iter().map(|diagnostic| source.localised(diagnostic));
        let prolog = if loaded.handover.is_done() { Prolog::Swipl } else { Prolog::Builtin };
        Ok(Results {
            diagnostics: unread.chain(loaded.handover.notice()).chain(diagnostics).collect(),
            questions: results,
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
