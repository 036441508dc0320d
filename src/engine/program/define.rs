//! Adds rules to the database and takes them out.

use indexmap::IndexSet;

use super::compile::compile;
use super::form::GoalForm;
use crate::engine::Engine;
use crate::engine::database::index::{GoalLayout, Key, RuleEntry};
use crate::engine::database::{Definition, EVERY, NameScope, PredicateId, Rule, RuleId};
use crate::engine::store::{Cell, Step, Tag, names, weight};
use crate::logic::Clause;
use crate::proof::Author;
use crate::syntax::Notation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Insertion {
    First,
    Last,
}

impl Engine {
    pub(in crate::engine) fn import_clause(&mut self, clause: &Clause) -> Step<(Cell, Option<Cell>)> {
        let (mut vars, mut registers) = (IndexSet::default(), Vec::new());
        let mut live = Vec::with_capacity(clause.body.len() + 1);
        for term in clause.terms() {
            let frozen = self.store.import(term, &mut vars)?;
            live.push(self.store.build(frozen, &mut registers)?);
        }
        Ok((live[0], self.conjunction(&live[1..])))
    }

    pub(in crate::engine) fn conjunction(&mut self, goals: &[Cell]) -> Option<Cell> {
        goals.iter().copied().rev().reduce(|rest, first| self.store.compound(names::AND, &[first, rest]))
    }

    /// Makes `id` a predicate of the program's own, in place of anything from the library.
    pub(in crate::engine) fn claim(&mut self, id: PredicateId) {
        let predicate = self.database.predicate(id);
        if matches!(predicate.definition, Definition::Rules) || self.database.layout == GoalLayout::ListItems {
            return;
        }
        // Whatever has been linked under this name is linked afresh when it is next called.
        for other in [NameScope::Open, NameScope::Staff]
            .map(|scope| self.database.by_name.get(&(predicate.name, scope)).copied())
            .into_iter()
            .flatten()
        {
            self.database.predicate_mut(other).definition = Definition::Unknown;
        }
        self.database.predicate_mut(id).definition = Definition::Rules;
    }

    pub(in crate::engine) fn add_rule(
        &mut self,
        id: PredicateId,
        head: Cell,
        body: Option<Cell>,
        author: Author,
        place: Insertion,
    ) -> Step {
        let (layout, mut args) = (self.database.layout, Vec::new());
        layout.spread(&self.store, head, &mut args);
        let mut filled = vec![true; args.len()];
        let mut variables = args.len();
        let (head, body) = self.store.tentatively(|store| {
            // A variable that is a whole argument stays in that argument's register.
            for (register, arg) in args.iter().enumerate() {
                let arg = store.deref(*arg);
                if arg.tag() == Tag::Var {
                    store.bind(arg, Cell::new(Tag::Slot, register));
                }
            }
            let head = store.number_and_freeze(head, &mut variables)?;
            Step::Ok((head, body.map(|body| store.number_and_freeze(body, &mut variables)).transpose()?))
        })?;
        filled.resize(variables, false);
        layout.spread(&self.store, head, &mut args);
        let templates: Vec<(usize, Cell)> = args.iter().copied().enumerate().collect();
        let pattern = self.database.patterns.prepare(&mut self.store, &templates, &mut filled)?;

        let is_query = self.database.predicate(id).name.index() == names::QUERY.index();
        let goals = self.goals_of(Some(head).filter(|_| !is_query), body, variables)?;
        let scope = match author {
            Author::Student { .. } | Author::Running => NameScope::Student,
            Author::User => NameScope::Open,
            Author::Staff => NameScope::Staff,
            Author::Library => NameScope::Library,
        };
        let compiled = compile(self, &goals, scope, &mut filled[..variables])?;
        let registers = compiled.registers.max(filled.len());
        self.store.hold(weight::RULE + 2 * weight::LISTED)?;

        let is_readable = scope != NameScope::Library && !is_query && self.dialect.notation() == Notation::Prolog;
        let body = body.filter(|_| is_readable).map(|body| self.respelt(body, 0)).transpose()?;

        let columns = layout.columns(&mut self.store, &args);
        let key = Key::of(&mut self.store, &columns, u8::MAX);
        let number = self.database.rules.len() as i32 + 1;
        let listed = RuleEntry { key, pattern, entry: compiled.entry, id: RuleId(self.database.rules.len() as u32) };
        self.database.registers = self.database.registers.max(registers);
        self.database.rules.push(Rule {
            head,
            body: body.unwrap_or(names::TRUE),
            goals: self.store.bank.compound(names::TUPLE, &goals),
            variables: variables as u32,
            registers: registers as u32,
            predicate: id,
            author,
            order: if place == Insertion::First { -number } else { number },
        });
        let is_named_relation =
            layout == GoalLayout::ListItems && id != EVERY && self.database.predicate(id).scope == NameScope::Student;
        for id in [Some(id), is_named_relation.then_some(EVERY)].into_iter().flatten() {
            let predicate = self.database.predicate_mut(id);
            let copied = predicate.index.edit(&columns, key, |rules| {
                if place == Insertion::First { rules.push_front(listed) } else { rules.push_back(listed) }
            });
            predicate.calls.extend(&compiled.calls);
            predicate.traits = predicate.traits.with(compiled.traits);
            predicate.cuts |= compiled.cuts;
            self.store.meter.held += copied * weight::LISTED;
            self.store.meter.spent += copied as u64;
            self.database.find_switch(&self.store, id);
        }
        if layout == GoalLayout::ListItems
            && (head.is_variable() || (head.is_compound() && columns[0].is_variable() && id == EVERY))
        {
            self.merge_relations();
        }
        Ok(())
    }

    /// Makes every named relation stand for all rules, because a head now has a variable for its relation.
    fn merge_relations(&mut self) {
        if !std::mem::replace(&mut self.database.has_wildcard, true) {
            for id in self.database.by_name.values().copied().collect::<Vec<_>>() {
                self.database.predicate_mut(id).definition = Definition::Alias(EVERY);
            }
        }
    }

    pub(in crate::engine) fn remove_rule(&mut self, id: RuleId) -> Step {
        let rule = *self.database.rule(id);
        let columns = self.database.layout.columns_of(&mut self.store, rule.head);
        let (mut work, mut was_there) = (0, false);
        let orders = std::mem::take(&mut self.database.rules);
        let copied = self.database.predicate_mut(rule.predicate).index.edit(&columns, Key::default(), |rules| {
            if let Ok(at) = rules.binary_search_by_key(&rule.order, |other| orders[other.id.0 as usize].order) {
                work += at.min(rules.len() - at) / 4;
                was_there = rules.remove(at).is_some();
            }
        });
        self.database.rules = orders;
        self.database.removed.extend(was_there.then_some(id));
        self.database.find_switch(&self.store, rule.predicate);
        self.store.spend(16 + copied + work)
    }

    fn goals_of(&mut self, head: Option<Cell>, body: Option<Cell>, variables: usize) -> Step<Vec<Cell>> {
        let Some(body) = body else { return Ok(Vec::new()) };
        let mut uses = vec![0; variables];
        for term in head.into_iter().chain([body]) {
            self.store.occurrences(term)?.into_iter().for_each(|slot| uses[slot.index()] += 1);
        }
        let (mut goals, mut pending) = (Vec::new(), vec![body]);
        while let Some(goal) = pending.pop() {
            self.store.spend(4)?;
            match self.form(goal)? {
                GoalForm::And(first, second) => pending.extend([second, first]),
                GoalForm::True => {}
                _ => goals.push(self.mark_inputs(goal, &uses, 0)?),
            }
        }
        Ok(goals)
    }

    /// Marks the inputs of each negation: its variables that also occur outside it. The others mean "any".
    fn mark_inputs(&mut self, goal: Cell, uses: &[usize], depth: usize) -> Step<Cell> {
        /// Deeper negations treat all their variables as inputs, which is safe.
        const MAX_DEPTH: usize = 32;
        self.store.spend(4)?;
        let args = match self.form(goal)? {
            _ if depth == MAX_DEPTH => return Ok(goal),
            GoalForm::And(left, right) | GoalForm::Or(left, right) => {
                [self.mark_inputs(left, uses, depth + 1)?, self.mark_inputs(right, uses, depth + 1)?]
            }
            GoalForm::Not { goal: inner, spelling, .. } => {
                let mut slots = self.store.occurrences(inner)?;
                slots.sort_by_key(|slot| slot.index());
                let shared = slots.chunk_by(Cell::eq).filter(|inside| inside.len() < uses[inside[0].index()]);
                let inputs =
                    self.store.bank.compound(names::TUPLE, &shared.map(|inside| inside[0]).collect::<Vec<_>>());
                let inner = self.mark_inputs(inner, uses, depth + 1)?;
                return Ok(self.store.bank.compound(names::NEGATION, &[inputs, inner, spelling]));
            }
            _ => return Ok(goal),
        };
        Ok(self.store.bank.compound(self.store.functor(goal), &args))
    }

    /// Returns a predicate and arguments that run a live control construct such as `(a, !, b)`.
    ///
    /// The goals become arguments, so constructs with the same outline are compiled only once.
    pub(in crate::engine) fn outline(&mut self, goal: Cell, scope: NameScope) -> Step<(PredicateId, Vec<Cell>)> {
        let is_junction =
            |functor| matches!(functor, names::AND | names::OR | names::BAR | names::IF_THEN | names::SOFT_IF_THEN);
        let (mut holes, mut fillings) = (Vec::new(), Vec::new());
        let body = self.store.fresh();
        let goal = match self.form(goal)? {
            GoalForm::Not { inputs, goal, spelling } => self.store.compound(names::NEGATION, &[inputs, goal, spelling]),
            _ => goal,
        };
        let root = self.store.functor(goal);
        let mut pending = vec![(goal, body)];
        while let Some((part, hole)) = pending.pop() {
            self.store.spend(8)?;
            let part = self.store.deref(part);
            let functor = self.store.functor(part);
            let is_spelling = root == names::NEGATION && holes.len() == 2;
            if hole == body || is_spelling || (is_junction(root) && (is_junction(functor) || part == names::CUT)) {
                let inner: Vec<Cell> = (0..self.store.args(part).len()).map(|_| self.store.fresh()).collect();
                pending.extend(self.store.args(part).iter().copied().zip(inner.iter().copied()).rev());
                let outline = if inner.is_empty() { part } else { self.store.compound(functor, &inner) };
                self.store.bind(hole, outline);
            } else if is_junction(root) && matches!(part.tag(), Tag::Int | Tag::Boxed) {
                return Err(self.type_error("callable", goal));
            } else {
                holes.push(hole);
                fillings.push(part);
            }
        }
        let head = self.pack(names::TUPLE, &holes)?;
        let clause = self.store.compound(names::NECK, &[Cell::number(scope as usize), body]);
        let key = self.store.freeze(clause)?;
        let filled = self.pack(names::TUPLE, &fillings)?;
        self.database.layout.spread(&self.store, filled, &mut fillings);
        if let Some(id) = self.database.called.get(&key) {
            return Ok((*id, fillings));
        }
        let id = self.database.create(self.store.functor(head), NameScope::Open, Definition::Rules);
        self.add_rule(
            id,
            head,
            Some(body),
            if scope == NameScope::Student { Author::Running } else { Author::User },
            Insertion::Last,
        )?;
        self.database.called.insert(key, id);
        Ok((id, fillings))
    }

    pub(in crate::engine) fn pack(&mut self, name: Cell, args: &[Cell]) -> Step<Cell> {
        if self.database.layout == GoalLayout::Arguments {
            return Ok(self.store.compound(name, args));
        }
        let rest = self.store.list(args, names::NIL)?;
        Ok(self.store.compound(names::CONS, &[name, rest]))
    }
}
