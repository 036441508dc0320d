//! Loads a program's clauses and runs its directives.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::answers::Answers;
use super::budget::{Halt, Step};
use super::builtins;
use super::database::form::Form;
use super::database::{Access, EVERY, Place, Scope};
use super::machine::{Machine, Mode};
use super::{Author, Ending, Engine, Fault, Lack, Limits, Policy, Settings};
use crate::logic::{Clause, Term};
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Origin, Program};

/// Whose file is being loaded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The staff's. A submission cannot add to the relations that it defines.
    Given,
    Submission,
}

/// Why a clause is left out.
enum Rejection {
    Given,
    Control,
}

/// Preparing a clause takes work in proportion to its size, so this is ample for any file that is read.
const LOADING: Limits = Limits { steps: 4_000_000_000, memory_bytes: 2 << 30, output_bytes: 0 };
/// What each of the next so many directives may use even after an earlier one has looped.
const DECLARATION_STEPS: u64 = 20_000;
const DECLARATIONS: usize = 100;

impl Engine {
    /// Loads a whole file, and gives warnings. Its directives share `limits`.
    pub fn load(&mut self, program: &Program, role: Role, limits: Limits) -> Vec<Diagnostic> {
        self.announce(program);
        self.load_items(program, &program.items, role, limits)
    }

    /// Adds facts of the staff's. The relations of `patterns` are theirs too, even if no fact is about one.
    pub fn give(&mut self, patterns: &[&Term], facts: Vec<Term>) {
        // Only a fact of billions of symbols could fail to load.
        let _ = self.metered(LOADING, |engine| {
            for pattern in patterns {
                let goal = engine.store.import(pattern, &mut IndexSet::new())?;
                let id = engine.predicate_for(goal, Scope::Student);
                engine.database.predicate_mut(id).access = Access::Given;
                engine.claim(id);
            }
            facts.into_iter().try_for_each(|fact| engine.load_clause(&Clause::fact(fact), 0, Role::Given).map(drop))
        });
    }

    /// An engine for definite clauses from any notation, in which no name has a built-in meaning.
    pub fn with_clauses(clauses: &[Clause]) -> Engine {
        let mut engine = Engine::new(Dialect::new(Notation::Aima), Settings::default(), Policy::default());
        for clause in clauses {
            // Only a clause of billions of symbols could fail to load.
            let _ = engine.metered(LOADING, |engine| engine.load_clause(clause, 0, Role::Submission));
        }
        engine
    }

    /// Notes the control constructs that a file defines for itself, before any of its clauses is prepared.
    pub fn announce(&mut self, program: &Program) {
        let notation = self.dialect.notation();
        for (clause, _) in program.clauses() {
            let arity = if notation == Notation::Logic { 0 } else { clause.head.args().len() };
            if let Some(name @ ("not" | "~" | "dif")) = notation.relation_of(&clause.head) {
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
        mut limits: Limits,
    ) -> Vec<Diagnostic> {
        let (mut warnings, mut rejected) = (Vec::new(), BTreeSet::new());
        let (deferred, in_place): (Vec<_>, Vec<_>) = items
            .iter()
            .partition(|(item, _)| matches!(item, Item::Directive(goal) if goal.name() == Some("initialization")));
        let (source, start_bytes) = (&program.source, self.store.bytes());
        let mut reserve = std::iter::repeat_n(DECLARATION_STEPS, DECLARATIONS);
        for (item, origin) in in_place.into_iter().chain(deferred) {
            let warn = |message: String, help: &str| source.warning(origin.span.clone(), message).help(help);
            let warning = match item {
                Item::Clause(clause) => {
                    let name = self.dialect.notation().relation_of(&clause.head).unwrap_or_default();
                    match self.metered(LOADING, |engine| engine.load_clause(clause, origin.line, role)) {
                        Ok(Ok(())) => None,
                        Ok(Err(_)) if !rejected.insert(name) => None,
                        Ok(Err(Rejection::Given)) => Some(warn(
                            format!("`{name}` is given by the assignment, so your clauses for it are left out"),
                            "use it, but do not define it",
                        )),
                        Ok(Err(Rejection::Control)) => Some(warn(
                            format!("`{name}` is built in, so your clauses for it are left out"),
                            "choose another name",
                        )),
                        Err(_) => Some(
                            source.error(origin.span.clone(), "this clause is too large to load").help("split it up"),
                        ),
                    }
                }
                Item::Directive(goal) => {
                    let memory_bytes =
                        limits.memory_bytes.saturating_sub(self.store.bytes().saturating_sub(start_bytes)).max(1 << 16);
                    let steps =
                        if limits.steps < DECLARATION_STEPS { reserve.next().unwrap_or(0) } else { limits.steps };
                    let trouble = self.run_directive(goal, role, Limits { steps, memory_bytes, ..limits });
                    limits.steps = limits.steps.saturating_sub(self.store.meter.spent);
                    trouble.map(|trouble| {
                        warn(format!("this directive {trouble}"), "the rest of the file is loaded all the same")
                    })
                }
                Item::Lacking(what) => {
                    self.lack.get_or_insert_with(|| Lack { what: what.clone(), predicate: None });
                    None
                }
                Item::Query(_) | Item::Load(_) | Item::Include(_) => None,
            };
            warnings.extend(warning.filter(|_| warnings.len() < 100));
        }
        warnings
    }

    fn load_clause(&mut self, clause: &Clause, line: usize, role: Role) -> Step<Result<(), Rejection>> {
        let (head, body) = self.import_clause(clause)?;
        if self.dialect.notation() != Notation::Logic && !matches!(self.form(head)?, Form::Relation) {
            return Ok(Err(Rejection::Control));
        }
        let id = self.predicate_for(head, Scope::Student);
        match (role, self.database.predicate(id).access) {
            (Role::Submission, access) if access.is_given() => return Ok(Err(Rejection::Given)),
            (Role::Given, Access::Static) if id != EVERY => self.database.predicate_mut(id).access = Access::Given,
            (Role::Given, Access::Dynamic) => self.database.predicate_mut(id).access = Access::GivenDynamic,
            _ => {}
        }
        self.claim(id);
        let author = if role == Role::Given { Author::Staff } else { Author::Student { line } };
        self.add_rule(id, head, body, author, Place::Last).map(Ok)
    }

    /// What went wrong, if anything.
    fn run_directive(&mut self, goal: &Term, role: Role, limits: Limits) -> Option<String> {
        let (halt, ending) = self.metered(limits, |engine| {
            let halt = engine.call_once(goal, role).err();
            (halt, engine.ending(halt))
        });
        match ending {
            _ if halt == Some(Halt::Enough) => None,
            Ending::Finished => Some("failed".to_owned()),
            Ending::Failed(Fault::Halted) => None,
            Ending::Failed(Fault::Unsupported(lack)) => {
                self.lack.get_or_insert(lack);
                None
            }
            Ending::Stopped(stop) => Some(format!("was stopped: {stop}")),
            Ending::Failed(fault) => Some(format!("ended in an error: {}", fault.describe(&self.dialect))),
        }
    }

    fn call_once(&mut self, goal: &Term, role: Role) -> Step {
        // Through `call/1`, a submission's directive is held to the rules of the exercise.
        let is_exempt = role == Role::Given || goal.name().is_some_and(builtins::is_declaration);
        let goal = if is_exempt { goal.clone() } else { Term::compound("call", [goal.clone()]) };
        let goal = self.store.import(&goal, &mut IndexSet::new())?;
        Machine::new(self, Mode::default()).run(&mut Answers::first(goal)).map(drop)
    }
}
