//! Loads a program's clauses and runs its directives.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::answers::AnswerPool;
use super::database::{Access, EVERY, NameScope};
use super::machine::{Machine, Mode};
use super::program::Insertion;
use super::program::form::GoalForm;
use super::state::LoadAction;
use super::store::{Halt, Step};
use super::{Ending, Engine, Fault, Limits, Policy, Settings, UnsupportedFeature, builtins};
use crate::logic::{Clause, Term};
use crate::proof::Author;
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Origin, Program, joined};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The file is the staff's, so a submission cannot add to its relations.
    Given,
    Submission,
}

/// A clause that is left out gets a reason and advice.
type Rejection = (&'static str, &'static str);

/// Preparing a clause takes work in proportion to its size, so this is ample for any file that is read.
const LOADING: Limits = Limits { steps: 4_000_000_000, memory_bytes: 2 << 30, output_bytes: 0 };
const MOST_WARNINGS: usize = 100;

#[derive(PartialEq)]
enum DirectiveError {
    Failed,
    Aborted(String),
}

/// The directives of a file share one budget.
struct DirectiveBudget {
    each: Limits,
    steps: u64,
    /// This many more directives get enough steps for a declaration, even when the budget is spent.
    reserve: usize,
    start_bytes: usize,
}

impl DirectiveBudget {
    const DECLARATION_STEPS: u64 = 20_000;

    fn new(each: Limits, start_bytes: usize) -> DirectiveBudget {
        DirectiveBudget { each, steps: each.steps.saturating_mul(4), reserve: 100, start_bytes }
    }

    /// No directive gets more than half of the steps that are left, so one that loops cannot starve the next.
    fn next(&mut self, stored_bytes: usize) -> Limits {
        let mut steps = self.each.steps.min(self.steps / 2);
        if steps < DirectiveBudget::DECLARATION_STEPS && self.reserve > 0 {
            (steps, self.reserve) = (DirectiveBudget::DECLARATION_STEPS, self.reserve - 1);
        }
        let used = stored_bytes.saturating_sub(self.start_bytes);
        Limits { steps, memory_bytes: self.each.memory_bytes.saturating_sub(used).max(1 << 16), ..self.each }
    }
}

fn waits_for_the_file(directive: &Term) -> bool {
    directive.name() == Some("initialization") && !directive.args().get(1).is_some_and(|when| when.is_atom("now"))
}

impl Engine {
    pub fn load(&mut self, program: &Program, role: Role, limits: Limits) -> Vec<Diagnostic> {
        self.announce(program);
        self.load_items(program, &program.items, role, limits)
    }

    /// Adds the staff's facts. The relations of `patterns` become theirs too, even those without facts.
    pub fn give(&mut self, patterns: &[&Term], facts: Vec<Term>) {
        // Only a fact of billions of symbols could fail to load.
        let _ = self.metered(LOADING, |engine| {
            for pattern in patterns {
                let goal = engine.store.import(pattern, &mut IndexSet::default())?;
                let id = engine.predicate_for(goal, NameScope::Student);
                engine.database.predicate_mut(id).access = Access::Given;
                engine.claim(id);
            }
            facts.into_iter().try_for_each(|fact| engine.load_clause(&Clause::fact(fact), 0, Role::Given).map(drop))
        });
    }

    /// Creates an engine for definite clauses from any notation, in which no name has a built-in meaning.
    pub fn with_clauses(clauses: &[Clause]) -> Engine {
        let mut engine = Engine::new(Dialect::new(Notation::Aima), Settings::default(), Policy::default());
        for clause in clauses {
            // Only a clause of billions of symbols could fail to load.
            let _ = engine.metered(LOADING, |engine| engine.load_clause(clause, 0, Role::Submission));
        }
        engine
    }

    /// Notes a file's module, and the control constructs that it defines for itself, before any clause is prepared.
    pub fn announce(&mut self, program: &Program) {
        let notation = self.dialect.notation();
        if let Some(name) = (notation == Notation::Prolog).then(|| self.modules.add(program)).flatten() {
            self.note_unsupported(format!("modules, to keep one `{name}` apart from another"));
        }
        for (clause, _) in program.clauses() {
            let arity = if notation == Notation::Logic { 0 } else { clause.head.args().len() };
            if let Some(name @ ("not" | "~" | "dif")) = notation.relation_of(&clause.head).as_deref() {
                let functor = self.store.bank.atom(name).with_arity(arity);
                self.database.redefined.retain(|known| *known != functor);
                self.database.redefined.push(functor);
            }
        }
    }

    /// Loads some of a file's items. What directives write comes with the next query's output.
    pub fn load_items(
        &mut self,
        program: &Program,
        items: &[(Item, Origin)],
        role: Role,
        limits: Limits,
    ) -> Vec<Diagnostic> {
        let (mut warnings, mut rejected, mut deferred) = (Vec::new(), BTreeSet::new(), Vec::new());
        let mut budget = DirectiveBudget::new(limits, self.store.bytes());
        let warn = |origin: &Origin, message: String, help: &str| {
            program.source.warning(origin.span.clone(), message).help(help)
        };
        let warn_of = |origin: &Origin, error: DirectiveError| {
            let error = if let DirectiveError::Aborted(how) = &error { how } else { "failed" };
            warn(origin, format!("this directive {error}"), "the rest of the file is loaded all the same")
        };
        for (item, origin) in items {
            let warning = match item {
                Item::Unsupported(what) => {
                    self.note_unsupported(what.clone());
                    None
                }
                Item::Directive(goal) => match self.sections.meet(goal) {
                    LoadAction::Run if waits_for_the_file(goal) => {
                        deferred.push((goal, origin));
                        None
                    }
                    LoadAction::Run => {
                        self.run_directive(goal, role, &mut budget).err().map(|error| warn_of(origin, error))
                    }
                    LoadAction::Test(condition) => match self.run_directive(condition, role, &mut budget) {
                        Ok(()) => {
                            self.sections.take_branch();
                            None
                        }
                        Err(error) => (error != DirectiveError::Failed).then(|| warn_of(origin, error)),
                    },
                    LoadAction::Nothing => None,
                },
                _ if self.sections.is_skipping() => None,
                Item::Clause(clause) => {
                    let name = self.dialect.notation().relation_of(&clause.head).unwrap_or_default();
                    match self.metered(LOADING, |engine| engine.load_clause(clause, origin.line, role)) {
                        Ok(Ok(())) => None,
                        Ok(Err(_)) if !rejected.insert(name.clone()) => None,
                        Ok(Err((why, help))) => {
                            Some(warn(origin, format!("`{name}` is {why}, so your clauses for it are left out"), help))
                        }
                        Err(_) => Some(
                            program
                                .source
                                .error(origin.span.clone(), "this clause is too large to load")
                                .help("split it up"),
                        ),
                    }
                }
                Item::Query(query) if self.dialect.notation() == Notation::Prolog => {
                    // A query in a file is often the student's own test, which may be meant to fail.
                    let error = self.run_directive(&joined(&query.goals, ","), role, &mut budget).err();
                    error.filter(|error| *error != DirectiveError::Failed).map(|error| warn_of(origin, error))
                }
                Item::Query(_) | Item::Load(_) | Item::Include(_) => None,
            };
            warnings.extend(warning.filter(|_| warnings.len() < MOST_WARNINGS));
        }
        for (goal, origin) in deferred {
            let error = self.run_directive(goal, role, &mut budget).err().filter(|_| warnings.len() < MOST_WARNINGS);
            warnings.extend(error.map(|error| warn_of(origin, error)));
        }
        warnings
    }

    fn note_unsupported(&mut self, what: String) {
        self.unsupported.get_or_insert(UnsupportedFeature { what, predicate: None });
    }

    fn load_clause(&mut self, clause: &Clause, line: usize, role: Role) -> Step<Result<(), Rejection>> {
        let (head, body) = self.import_clause(clause)?;
        if self.dialect.notation() != Notation::Logic && !matches!(self.form(head)?, GoalForm::Relation) {
            return Ok(Err(("built in", "choose another name")));
        }
        let id = self.predicate_for(head, NameScope::Student);
        match (role, self.database.predicate(id).access) {
            (Role::Submission, access) if access.is_given() => {
                return Ok(Err(("given by the assignment", "use it, but do not define it")));
            }
            (Role::Given, Access::Static) if id != EVERY => self.database.predicate_mut(id).access = Access::Given,
            (Role::Submission, Access::Asserted) => {
                self.note_unsupported(
                    "the way in which a file's clauses replace those that a directive asserted".to_owned(),
                );
            }
            (Role::Given, Access::Dynamic | Access::Asserted) => {
                self.database.predicate_mut(id).access = Access::GivenDynamic
            }
            _ => {}
        }
        if let (Notation::Prolog, Some(name)) = (self.dialect.notation(), clause.head.name())
            && builtins::catalog::is_hook(name, clause.head.args().len())
        {
            self.note_unsupported(format!("the hook `{name}/{}`", clause.head.args().len()));
        }
        self.claim(id);
        let author = if role == Role::Given { Author::Staff } else { Author::Student { line } };
        self.add_rule(id, head, body, author, Insertion::Last).map(Ok)
    }

    fn run_directive(&mut self, goal: &Term, role: Role, budget: &mut DirectiveBudget) -> Result<(), DirectiveError> {
        self.is_loading = true;
        let (halt, ending) = self.metered(budget.next(self.store.bytes()), |engine| {
            let halt = engine.call_once(goal, role).err();
            (halt, engine.ending(halt))
        });
        self.is_loading = false;
        budget.steps = budget.steps.saturating_sub(self.store.meter.spent);
        match ending {
            _ if halt == Some(Halt::Enough) => Ok(()),
            Ending::Finished => Err(DirectiveError::Failed),
            Ending::Failed(Fault::Halted) => Ok(()),
            Ending::Failed(Fault::Unsupported(unsupported)) => {
                self.unsupported.get_or_insert(unsupported);
                Ok(())
            }
            Ending::Stopped(stop) => Err(DirectiveError::Aborted(format!("was stopped: {stop}"))),
            Ending::Failed(fault) => {
                Err(DirectiveError::Aborted(format!("ended in an error: {}", fault.describe(&self.dialect))))
            }
        }
    }

    fn call_once(&mut self, goal: &Term, role: Role) -> Step {
        // Through `call/1`, a submission's directive is held to the rules of the exercise.
        let is_exempt = role == Role::Given || goal.name().is_some_and(builtins::is_declaration);
        let goal = if is_exempt { goal.clone() } else { Term::compound("call", [goal.clone()]) };
        let goal = self.store.import(&goal, &mut IndexSet::default())?;
        Machine::new(self, Mode::default()).run(&mut AnswerPool::first(goal)).map(drop)
    }
}
