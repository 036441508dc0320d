//! Runs a rule file on our own engine, loaded once for each context that the tests need.

use std::collections::HashSet;
use std::sync::Arc;

use super::seam::{Request, Runner, TestContext};
use super::submission::Submission;
use super::swipl::installed_has;
use crate::course::{Assignment, Prolog, Test};
use crate::engine::{Ending, Engine, Fault, Limits, Outcome, Role, Series};
use crate::logic::{Clause, Term};
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Origin, Program};

/// Loaded copies of a program are kept until they have this many clauses in all, or are this many.
const KEPT_CLAUSES: usize = 100_000;
const KEPT_COPIES: usize = 64;

type Copies = Vec<(Arc<TestContext>, Engine)>;

pub struct EngineRunner<'a> {
    pub assignment: &'a Assignment,
    pub program: Program,
    /// This is the assignment's notation, with the operators that the file itself declares.
    pub dialect: Dialect,
    loaded: Copies,
    /// Where one program after another is tried, the engines that hold only the staff's files are kept too.
    bases: Option<Copies>,
    /// All those programs share these directives, which run once on each base.
    declarations: Vec<(Item, Origin)>,
    /// Warnings are taken only from loading beside public files, since one could quote a hidden file.
    warnings: Option<Vec<Diagnostic>>,
    /// This holds the place in `loaded` of the current context's copy, and its series of queries.
    current: Option<(usize, Series)>,
}

impl<'a> EngineRunner<'a> {
    pub fn new(assignment: &'a Assignment, submission: &Submission) -> EngineRunner<'a> {
        let mut dialect = assignment.dialect.clone();
        let mut program = submission.read(assignment, &mut dialect);
        let is_order_free = |(_, test): (_, &Test)| test.as_query().is_some_and(|test| !test.search.is_depth_first());
        // Where nothing can count proofs, a second copy of a clause would only use up steps.
        if dialect.notation() != Notation::Prolog && assignment.tests().all(is_order_free) {
            let mut seen = HashSet::new();
            program.items.retain(|(item, _)| !matches!(item, Item::Clause(clause) if !seen.insert(clause.clone())));
        }
        let (loaded, declarations) = Default::default();
        EngineRunner { assignment, program, dialect, loaded, bases: None, declarations, warnings: None, current: None }
    }

    /// Starts with no program, ready to be given one after another by [`Self::replace_program`].
    pub fn for_many_programs(assignment: &'a Assignment, declarations: &[Term]) -> EngineRunner<'a> {
        EngineRunner {
            bases: Some(Vec::new()),
            declarations: unplaced(declarations.iter().cloned().map(Item::Directive)),
            warnings: Some(Vec::new()),
            ..EngineRunner::new(assignment, &Submission::empty())
        }
    }

    pub fn replace_program(&mut self, clauses: impl Iterator<Item = Clause>) {
        (self.program.items, self.current) = (unplaced(clauses.map(Item::Clause)), None);
        self.loaded.clear();
    }

    /// Gives the engine itself, for experiments and pictures.
    pub fn engine(&mut self, context: &Arc<TestContext>) -> &Engine {
        let place = self.load(context);
        &self.loaded[place].1
    }

    /// Gives the errors and warnings of reading and loading, unless the file is beyond our reader.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let all = self.program.diagnostics.iter().chain(self.warnings.iter().flatten());
        if self.program.unsupported().is_none() { all.cloned().collect() } else { Vec::new() }
    }

    /// Makes the copy for `context` the current one, and gives its place.
    fn load(&mut self, context: &Arc<TestContext>) -> usize {
        let place = place_in(&self.loaded, context).unwrap_or_else(|| {
            if self.loaded.len() >= KEPT_COPIES.min(KEPT_CLAUSES / self.program.items.len().max(1)) {
                self.loaded.pop();
            }
            let mut engine = self.base(context);
            let warnings = engine.load(&self.program, Role::Submission, Limits { output_bytes: 0, ..context.limits });
            if self.warnings.is_none() && self.assignment.is_public(&context.setup, context.world.as_ref()) {
                self.warnings = Some(warnings);
            }
            self.loaded.push((context.clone(), engine));
            self.loaded.len() - 1
        });
        self.current = Some((place, Series::default()));
        place
    }

    /// Gives an engine with all that the staff give.
    fn base(&mut self, context: &Arc<TestContext>) -> Engine {
        if let Some(bases) = &self.bases
            && let Some(place) = place_in(bases, context)
        {
            return bases[place].1.clone();
        }
        let (setup, limits) = (&context.setup, Limits { output_bytes: 0, ..context.limits });
        let mut engine = Engine::new(self.dialect.clone(), setup.settings, setup.policy.clone());
        if self.assignment.prolog != Prolog::Builtin && self.dialect.notation() == Notation::Prolog {
            engine.ask_swipl = installed_has;
        }
        for place in &setup.given {
            engine.load(&self.assignment.given[*place].1, Role::Given, limits);
        }
        if let Some(world) = &context.world {
            let patterns: Vec<&Term> = world.kind.relations.iter().map(|relation| &relation.pattern).collect();
            engine.give(&patterns, world.facts());
        }
        engine.load_items(&self.program, &self.declarations, Role::Submission, limits);
        self.bases.iter_mut().for_each(|bases| bases.push((context.clone(), engine.clone())));
        engine
    }
}

impl Runner for EngineRunner<'_> {
    fn set_up(&mut self, context: &Arc<TestContext>) {
        if self.program.unsupported().is_none() {
            self.load(context);
        } else {
            self.current = None;
        }
    }

    fn run(&mut self, requests: &[Request]) -> Vec<Outcome> {
        let (Some(request), Some((place, series))) = (requests[0].as_query(), &mut self.current) else {
            return vec![Outcome::unsupported(self.program.unsupported().unwrap_or("an implementation"))];
        };
        let engine = &self.loaded[*place].1;
        vec![refusal(engine).unwrap_or_else(|| engine.solve_in(series, request))]
    }
}

/// At the top level there are no tests, and what one query asserts stays for the next.
pub struct ToplevelEngine<'a> {
    pub engine: Engine,
    pub program: &'a Program,
}

impl ToplevelEngine<'_> {
    /// Gives the outcome that any query would have, if the program needs what the engine lacks.
    pub fn refusal(&self) -> Option<Outcome> {
        self.program.unsupported().map(Outcome::unsupported).or_else(|| refusal(&self.engine))
    }
}

impl Runner for ToplevelEngine<'_> {
    fn run(&mut self, requests: &[Request]) -> Vec<Outcome> {
        let Some(request) = requests[0].as_query() else { return vec![Outcome::unsupported("an implementation")] };
        vec![self.refusal().unwrap_or_else(|| self.engine.execute(request))]
    }
}

fn refusal(engine: &Engine) -> Option<Outcome> {
    engine.unsupported().map(|feature| Outcome::ended(Ending::Failed(Fault::Unsupported(feature.clone()))))
}

fn unplaced(items: impl Iterator<Item = Item>) -> Vec<(Item, Origin)> {
    items.map(|item| (item, Origin { line: 1, span: 0..0 })).collect()
}

fn place_in(copies: &Copies, wanted: &TestContext) -> Option<usize> {
    copies.iter().position(|(known, _)| known.world == wanted.world && known.setup == wanted.setup)
}
