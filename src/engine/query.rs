//! Answers one query with the search that it asks for.

use indexmap::IndexSet;

use super::answers::{AnswerPool, export};
use super::database::{Definition, NameScope, PredicateId, Purity};
use super::forward::{self, Rounds};
use super::link::Reach;
use super::machine::{Machine, Mode};
use super::program::Insertion;
use super::program::form::GoalForm;
use super::solver::{GoalKind, Solver};
use super::store::{Cell, Halt, Meter, Step, names};
use super::{
    Asker, Care, Ending, Engine, Fault, Limits, Listing, Outcome, QueryRequest, Search, Stop, UnsupportedFeature,
    Watcher,
};
use crate::logic::{Clause, Term};
use crate::proof::Author;
use crate::syntax::{Notation, Query};

/// A query is run as one frozen goal, whose slots are the variables that it shows.
pub(super) struct QueryGoal {
    pub goal: Cell,
    pub reach: Reach,
    pub predicate: PredicateId,
}

/// A series keeps what makes one engine's similar queries cheaper to start.
#[derive(Default)]
pub struct Series {
    has_begun: bool,
    linked: Option<Engine>,
    reusable: Option<Engine>,
}

impl Engine {
    /// Answers a query on a fresh copy of the database.
    pub fn solve(&self, request: QueryRequest) -> Outcome {
        self.clone().execute(request)
    }

    /// Answers the next query of a series, as if on a fresh copy of the database.
    pub fn solve_in(&self, series: &mut Series, request: QueryRequest) -> Outcome {
        /// Only Prolog can change its database. In other notations a copy is reused until it holds this many bytes of
        /// garbage.
        const MAX_GARBAGE: usize = 1 << 18;
        let (has_begun, is_prolog) =
            (std::mem::replace(&mut series.has_begun, true), self.dialect.notation() == Notation::Prolog);
        let mut engine = match series.reusable.take() {
            Some(copy) => copy,
            None if has_begun && is_prolog => series.linked.get_or_insert_with(|| self.linked_for(request)).clone(),
            None => self.clone(),
        };
        let outcome = engine.execute(request);
        let is_as_new = !is_prolog && engine.store.bytes() < self.store.bytes() + MAX_GARBAGE;
        series.reusable = is_as_new.then_some(engine);
        outcome
    }

    /// Returns a copy with the library linked for this query, since linking takes longer than most queries do.
    fn linked_for(&self, request: QueryRequest) -> Engine {
        let mut engine = self.clone();
        // Whatever goes wrong here does so again when a query is answered.
        let _ = engine.metered(request.limits, |engine| engine.target(request.query, request.asker));
        engine
    }

    /// Answers a query, and keeps whatever it asserts or retracts.
    pub fn execute(&mut self, request: QueryRequest) -> Outcome {
        self.answer(request, None)
    }

    pub fn watch(&mut self, watcher: Option<Watcher>) {
        self.watcher = watcher;
    }

    /// Runs the whole program bottom up, and returns the new facts of each round, starting with the stated ones.
    pub fn rounds(&self, query: &Query, take: Option<usize>, limits: Limits) -> (Vec<Vec<Term>>, Ending) {
        let (mut engine, mut rounds) = (self.clone(), Rounds::new());
        let request =
            QueryRequest { take, listing: Listing::None, ..QueryRequest::new(query, Search::Forward, limits) };
        let ending = engine.answer(request, Some(&mut rounds)).ending;
        engine.store.meter = Meter::new(limits.steps, limits.memory_bytes);
        rounds.iter_mut().for_each(|facts| facts.retain(|fact| !engine.is_query_rule(*fact)));
        let mut export = |facts: Vec<Cell>| facts.into_iter().map(|fact| engine.store.export(fact).ok()).collect();
        (rounds.into_iter().filter(|facts| !facts.is_empty()).map_while(&mut export).collect(), ending)
    }

    fn answer(&mut self, request: QueryRequest, rounds: Option<&mut Rounds>) -> Outcome {
        let mut answers = AnswerPool::sequence(names::NIL);
        self.env.input.reset(request.input);
        let halt = self.metered(request.limits, |engine| engine.search(request, &mut answers, rounds)).err();
        let (steps, output) = (self.store.meter.spent, self.take_output());
        let mut ending = self.metered(request.limits, |engine| engine.ending(halt));
        let wanted = match request.listing {
            Listing::IfStoppedOnly(most) if matches!(ending, Ending::Stopped(stop) if stop != Stop::Enough) => most,
            Listing::All | Listing::IfStoppedOnly(_) => usize::MAX,
            Listing::None => 0,
        };
        // An answer that was cheap to find can be too large to write out, so that has a budget too.
        let mut listed = Vec::new();
        self.metered(request.limits, |engine| {
            let mut found = answers.found().iter().take(wanted);
            let halt = found.try_for_each(|answer| {
                export(&mut engine.store, answers.goal, *answer).map(|answer| listed.push(answer))
            });
            if let (Err(halt), Ending::Finished | Ending::Stopped(_)) = (halt, &ending) {
                ending = Ending::Stopped(if halt == Halt::Interrupted { Stop::Interrupted } else { Stop::TooLarge });
            }
        });
        let AnswerPool { is_refuted, choice_point, .. } = answers;
        let count = answers.found().len();
        Outcome { answers: listed, count, ending, is_refuted, output, steps, choice_point, error_line: None }
    }

    fn search(&mut self, request: QueryRequest, answers: &mut AnswerPool, rounds: Option<&mut Rounds>) -> Step {
        let QueryGoal { goal, reach, predicate } = self.target(request.query, request.asker)?;
        let (traits, size) = (reach.traits(predicate), self.store.meter.spent + 64 * self.database.rules.len() as u64);
        let search = request.search;
        *answers = if search.is_depth_first() { AnswerPool::sequence(goal) } else { AnswerPool::set(goal) };
        (answers.max_size, answers.take) = (request.up_to_size, request.take.unwrap_or(usize::MAX));
        answers.watcher = self.watcher.clone();
        let is_fair = search == Search::Fair && traits.purity != Purity::Effects;
        if let (Some(expected), false) = (request.expected, is_fair) {
            answers.expect(&mut self.store, expected)?;
        }
        let mode = Mode { prune: traits.purity == Purity::Pure, ..Mode::default() };
        let mut solver = Solver::fair(self, &reach);
        match search {
            _ if answers.take == 0 => Err(Halt::Enough),
            _ if is_fair => match (request.care, request.expected) {
                (Care::Hasty, Some(expected)) => solver.solve_hastily(answers, expected, request.limits.steps, size),
                _ => solver.solve(answers, request, size),
            },
            Search::Forward
                if traits.purity != Purity::Effects && matches!(solver.kind(goal)?, GoalKind::Relation(_)) =>
            {
                forward::search(&mut solver, answers, rounds)
            }
            Search::Classic => {
                let depth_limit = Some(self.settings.depth_limit.into());
                Machine::new(self, Mode { depth_limit, ..mode }).run(answers).map(drop)
            }
            _ => Machine::new(self, mode).run(answers).map(drop),
        }
    }

    pub(super) fn target(&mut self, query: &Query, asker: Asker) -> Step<QueryGoal> {
        let (author, scope) =
            if asker == Asker::Test { (Author::Staff, NameScope::Staff) } else { (Author::User, NameScope::Open) };
        let mut vars = IndexSet::default();
        if let [goal] = &query.goals[..] {
            let goal = self.store.import(goal, &mut vars)?;
            if vars.iter().eq(&query.vars) && matches!(self.form(goal)?, GoalForm::Relation) {
                // The searches look a goal up by its name, in the open scope.
                let [meant, found] = [scope, NameScope::Open].map(|scope| self.predicate_for(goal, scope));
                let predicate = self.resolve(found)?;
                if self.resolve(meant)? == predicate {
                    return Ok(QueryGoal { goal, reach: Reach::from(self, predicate)?, predicate });
                }
            }
        }
        // Any other query becomes the one rule of a new predicate, whose head lists the variables to show.
        let shown = Term::compound("", query.vars.iter().cloned().map(Term::Var));
        let (shown, body) = self.import_clause(&Clause { head: shown, body: query.goals.clone() })?;
        let variables = self.store.args(shown).to_vec();
        let head = self.pack(names::QUERY, &variables)?;
        let name = if self.dialect.notation() == Notation::Logic { names::QUERY } else { self.store.functor(head) };
        let predicate = self.database.supersede(name);
        self.add_rule(predicate, head, body, author, Insertion::Last)?;
        Ok(QueryGoal { goal: self.store.freeze(head)?, reach: Reach::from(self, predicate)?, predicate })
    }

    pub(super) fn is_query_rule(&self, goal: Cell) -> bool {
        let name = self.store.parts(goal, names::CONS).map_or(self.store.functor(goal), |[first, _]| first);
        name.tag() == names::QUERY.tag() && name.with_arity(0) == names::QUERY
    }

    pub(super) fn is_query_predicate(&self, id: PredicateId) -> bool {
        self.is_query_rule(self.database.predicate(id).name)
    }

    pub(super) fn own_relations(&self) -> Vec<PredicateId> {
        let own = self.database.predicates().filter(|(_, predicate)| {
            predicate.scope == NameScope::Student
                && matches!(predicate.definition, Definition::Rules)
                && predicate.traits.purity == Purity::Pure
        });
        own.map(|(id, _)| id).collect()
    }

    pub(super) fn ending(&mut self, halt: Option<Halt>) -> Ending {
        match halt {
            None | Some(Halt::Covered) => Ending::Finished,
            Some(Halt::Steps) => Ending::Stopped(Stop::Steps),
            Some(Halt::Memory) => Ending::Stopped(Stop::Memory),
            Some(Halt::Interrupted) => Ending::Stopped(Stop::Interrupted),
            Some(Halt::Undecided) => Ending::Stopped(Stop::Undecided),
            Some(Halt::Enough) => Ending::Stopped(Stop::Enough),
            Some(Halt::Quit) => Ending::Failed(Fault::Halted),
            Some(Halt::Thrown(ball)) => {
                Ending::Failed(Fault::Thrown(self.store.export(ball).unwrap_or_else(|_| Term::atom("..."))))
            }
            Some(Halt::Forbidden(functor)) => Ending::Failed(Fault::Forbidden(self.indicator(functor))),
            Some(Halt::Unsupported(functor)) => {
                let predicate = self.indicator(functor);
                Ending::Failed(Fault::Unsupported(UnsupportedFeature {
                    what: format!("`{predicate}`"),
                    predicate: Some(predicate),
                }))
            }
            Some(Halt::UnsupportedFeature(what)) => Ending::Failed(Fault::Unsupported(UnsupportedFeature {
                what: self.store.bank.name(what).to_string(),
                predicate: None,
            })),
        }
    }
}
