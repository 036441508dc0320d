//! Loads a rule file beside what each test gives it.

use std::collections::HashSet;
use std::sync::Arc;

use super::handover::Handover;
use crate::course::{Assignment, Case, Prolog, QueryTest, Setup, Test, World};
use crate::engine::{Engine, Indicator, Limits, Role};
use crate::logic::Term;
use crate::runner::{Remark, SourceLine, Submission};
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Origin, Program, Severity};

/// Loaded copies of a program are kept until they have this many clauses in all, or are this many.
const KEPT_CLAUSES: usize = 100_000;
const KEPT_COPIES: usize = 64;

type Prepared = (Setup, Option<Arc<World>>, Engine);

/// A rule file, loaded once for each way in which the tests need it.
pub struct Loaded<'a> {
    pub assignment: &'a Assignment,
    pub program: Program,
    dialect: Dialect,
    pub(super) engines: Vec<Prepared>,
    /// The same before the program is loaded, which is kept only where one program after another is tried.
    grounds: Option<Vec<Prepared>>,
    /// The directives that all those programs share, which are run once, on each ground.
    declarations: Vec<(Item, Origin)>,
    /// From loading beside public files only, since a warning could quote a hidden one.
    warnings: Option<Vec<Diagnostic>>,
    pub handover: Handover<'a>,
    /// The program in which `check` goals run, once one has.
    pub(super) checker: Option<Box<Loaded<'a>>>,
}

impl<'a> Loaded<'a> {
    pub fn new(assignment: &'a Assignment, submission: &Submission) -> Loaded<'a> {
        let mut dialect = assignment.dialect.clone();
        let mut program = submission.read(assignment, &mut dialect);
        let is_order_free = |(_, test): (_, &Test)| test.as_query().is_some_and(|test| !test.search.is_depth_first());
        // Where nothing can count proofs, a second copy of a clause would only use up steps.
        if dialect.notation() != Notation::Prolog && assignment.tests().all(is_order_free) {
            let mut seen = HashSet::new();
            program.items.retain(|(item, _)| !matches!(item, Item::Clause(clause) if !seen.insert(clause.clone())));
        }
        Loaded {
            assignment,
            program,
            dialect,
            engines: Vec::new(),
            grounds: None,
            declarations: Vec::new(),
            warnings: None,
            handover: Handover::new(assignment, submission),
            checker: None,
        }
    }

    /// The given files alone, under the same terms as `other`.
    pub(super) fn without_submission(other: &Handover<'a>) -> Loaded<'a> {
        let nothing = Submission::new(other.assignment.file.clone(), Ok(String::new()));
        let mut loaded = Loaded::new(other.assignment, &nothing);
        (loaded.handover.choice, loaded.handover.trust) = (other.choice, other.trust);
        loaded
    }

    /// No program yet. Those that follow run on our own engine alone.
    pub(super) fn for_trials(assignment: &'a Assignment, declarations: &[Term]) -> Loaded<'a> {
        let mut loaded = Loaded::new(assignment, &Submission::new(String::new(), Ok(String::new())));
        (loaded.handover.choice, loaded.grounds, loaded.warnings) =
            (Prolog::Builtin, Some(Vec::new()), Some(Vec::new()));
        loaded.declarations = unplaced(declarations.iter().cloned().map(Item::Directive));
        loaded
    }

    pub(super) fn replace_program(&mut self, items: impl Iterator<Item = Item>) {
        self.program.items = unplaced(items);
        self.engines.clear();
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
        self.engines
            .iter()
            .position(|engine| is_for(engine, test, case, own))
            .unwrap_or_else(|| self.load(test, case, own))
    }

    /// The line of the program that SWI-Prolog means.
    pub(super) fn line_at(&self, place: &SourceLine) -> Option<usize> {
        let name = self.handover.name_of(place)?;
        self.program.source.files().find(|(_, own)| *own == name).map(|(before, _)| before + place.line)
    }

    /// What SWI-Prolog said as it loaded the files.
    pub fn swipl_diagnostics(&self) -> Vec<Diagnostic> {
        let (source, remarks) = (&self.program.source, self.handover.remarks.iter().flatten());
        let diagnostic = |remark: &Remark| match self.line_at(&remark.place) {
            Some(line) => {
                // An unfinished clause is noticed where the file ends.
                let line = line.min(source.line_of(source.text().trim_end().len()));
                Diagnostic { severity: remark.severity, ..source.error(source.line_span(line), &remark.message) }
            }
            None => {
                Diagnostic { severity: Severity::Warning, ..Diagnostic::about_file(source.name(), &remark.message) }
            }
        };
        remarks.map(diagnostic).collect()
    }

    /// The errors and warnings of whichever engine has run the program.
    pub(super) fn diagnostics(&self) -> Vec<Diagnostic> {
        match (self.handover.is_done(), self.program.unsupported()) {
            (true, _) => self.swipl_diagnostics(),
            (false, Some(_)) => Vec::new(),
            (false, None) => self.program.diagnostics.iter().chain(self.warnings.iter().flatten()).cloned().collect(),
        }
    }

    fn load(&mut self, test: &QueryTest, case: &Case, own: &[Indicator]) -> usize {
        if self.engines.len() >= KEPT_COPIES.min(KEPT_CLAUSES / self.program.items.len().max(1)) {
            self.engines.pop();
        }
        let known = self.grounds.iter().flatten().find(|ground| is_for(ground, test, case, own)).cloned();
        let (setup, world, mut engine) = known.unwrap_or_else(|| self.ground(test, case, own));
        let warnings = engine.load(&self.program, Role::Submission, Limits { output_bytes: 0, ..test.limits });
        if self.warnings.is_none() && self.assignment.is_public(&setup, world.as_ref()) {
            self.warnings = Some(warnings);
        }
        self.engines.push((setup, world, engine));
        self.engines.len() - 1
    }

    /// An engine with all that the staff give.
    fn ground(&mut self, test: &QueryTest, case: &Case, own: &[Indicator]) -> Prepared {
        let mut setup = test.setup.clone();
        setup.policy.own = own.to_vec();
        let mut engine = Engine::new(self.dialect.clone(), setup.settings, setup.policy.clone());
        for place in &setup.given {
            engine.load(&self.assignment.given[*place].1, Role::Given, Limits { output_bytes: 0, ..test.limits });
        }
        if let Some(world) = &case.world {
            engine.give(
                &world.kind.relations.iter().map(|relation| &relation.pattern).collect::<Vec<_>>(),
                world.facts(),
            );
        }
        engine.load_items(
            &self.program,
            &self.declarations,
            Role::Submission,
            Limits { output_bytes: 0, ..test.limits },
        );
        let ground = (setup, case.world.clone(), engine);
        self.grounds.iter_mut().for_each(|grounds| grounds.push(ground.clone()));
        ground
    }
}

fn unplaced(items: impl Iterator<Item = Item>) -> Vec<(Item, Origin)> {
    items.map(|item| (item, Origin { line: 1, span: 0..0 })).collect()
}

fn is_for((setup, world, _): &Prepared, test: &QueryTest, case: &Case, own: &[Indicator]) -> bool {
    let (known, wanted) = (&setup.policy, &test.setup.policy);
    *world == case.world
        && (&setup.given, setup.settings, &known.forbid, &known.allow, &known.own[..])
            == (&test.setup.given, test.setup.settings, &wanted.forbid, &wanted.allow, own)
}
