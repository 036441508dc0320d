//! Turns a rule's goals into instructions.

use super::form::{Commit, GoalForm};
use crate::engine::Engine;
use crate::engine::database::code::{Address, CallSite, Comparison, Op, PROCEED, Register};
use crate::engine::database::{CALL, NameScope, PredicateId, Purity, Traits};
use crate::engine::store::{Cell, Step, Store, Tag, names, weight};
use crate::syntax::Notation;

pub struct CompiledBody {
    pub entry: Address,
    pub registers: usize,
    pub calls: Vec<PredicateId>,
    pub traits: Traits,
    /// This is set if a cut commits the predicate to this rule.
    pub cuts: bool,
}

enum CodeTask {
    /// Compiles a goal, in which `!` means this instruction.
    Goal(Cell, Op),
    /// Compiles the same, for a goal that is an argument of a predicate such as `findall/3`.
    Argument(Cell, Op),
    Emit(Op),
    Label(Address),
}

struct Compiler<'a> {
    engine: &'a mut Engine,
    scope: NameScope,
    body: CompiledBody,
    ops: Vec<Op>,
    labels: Vec<Address>,
    tasks: Vec<CodeTask>,
    position: u16,
    /// A variable's flag is set if it occurs just once in the body, inside an argument.
    is_nested_once: Vec<bool>,
}

/// Compiles a body. `filled` says which of the rule's variables its head has given a value.
pub fn compile(engine: &mut Engine, goals: &[Cell], scope: NameScope, filled: &mut [bool]) -> Step<CompiledBody> {
    let body = CompiledBody {
        entry: PROCEED,
        registers: filled.len(),
        calls: Vec::new(),
        traits: Traits::default(),
        cuts: false,
    };
    if goals.is_empty() {
        return Ok(body);
    }
    let is_nested_once = nested_once(&mut engine.store, goals, filled.len())?;
    let mut compiler = Compiler {
        engine,
        scope,
        body,
        ops: Vec::new(),
        labels: Vec::new(),
        tasks: Vec::new(),
        position: 0,
        is_nested_once,
    };
    // Prolog is seldom run in any order but its own, so it is spared the extra instruction.
    if let ([first, .., last], false) = (goals, compiler.engine.dialect.notation() == Notation::Prolog) {
        let (ends, reversed) =
            ([compiler.describe_end(*first, filled)?, compiler.describe_end(*last, filled)?], compiler.label());
        compiler.ops.push(Op::Mirror { ends: compiler.engine.store.bank.compound(names::TUPLE, &ends), reversed });
        compiler.sequence(goals.iter(), &mut filled.to_vec())?;
        compiler.labels[reversed as usize] = compiler.ops.len() as Address;
        compiler.sequence(goals.iter().rev(), filled)?;
    } else {
        compiler.sequence(goals.iter(), filled)?;
    }
    compiler.finish()
}

fn nested_once(store: &mut Store, goals: &[Cell], variables: usize) -> Step<Vec<bool>> {
    let mut counts = vec![0; variables];
    for goal in goals {
        store.occurrences(*goal)?.iter().for_each(|slot| counts[slot.index()] += 1);
        store.args(*goal).iter().filter(|arg| arg.tag() == Tag::Slot).for_each(|slot| counts[slot.index()] += 1);
    }
    Ok(counts.into_iter().map(|count| count == 1).collect())
}

fn plain_condition(ops: &[Op], mark: Register) -> u8 {
    let is_plain = |op: &&Op| {
        matches!(op, Op::Compare(..) | Op::Unify(..) | Op::Match(_) | Op::Is(..) | Op::Call { .. } | Op::Negate(_))
    };
    let length = ops.iter().take(u8::MAX.into()).take_while(is_plain).count();
    if matches!(ops.get(length), Some(Op::Commit(own)) if *own == mark) { length as u8 } else { 0 }
}

impl Compiler<'_> {
    fn sequence<'g>(&mut self, goals: impl Iterator<Item = &'g Cell>, filled: &mut [bool]) -> Step {
        for (position, goal) in goals.enumerate() {
            self.position = position.try_into().unwrap_or(u16::MAX);
            self.top_goal(*goal, filled)?;
        }
        self.ops.push(Op::Proceed);
        Ok(())
    }

    fn describe_end(&mut self, goal: Cell, filled: &[bool]) -> Step<Cell> {
        let slots = self.engine.store.occurrences(goal)?;
        let known = slots.iter().copied().filter(|slot| filled[slot.index()]);
        Ok(self
            .engine
            .store
            .bank
            .compound(names::TUPLE, &[Cell::number(slots.len())].into_iter().chain(known).collect::<Vec<_>>()))
    }

    fn top_goal(&mut self, goal: Cell, filled: &mut [bool]) -> Step {
        let slots = self.engine.store.occurrences(goal)?;
        let is_new = |var: Cell| {
            var.tag() == Tag::Slot && !filled[var.index()] && slots.iter().filter(|slot| **slot == var).count() == 1
        };
        let form = self.engine.form(goal)?;
        if let GoalForm::Equal(var, term) = form
            && self.is_match(var, term)
            && filled[var.index()]
        {
            let mut known = filled.to_vec();
            let op = self.matching(var, term, &mut known)?;
            filled.copy_from_slice(&known);
            if self.admit(goal, form) {
                self.ops.push(op);
            }
            return Ok(());
        }
        let shortcut = match form {
            GoalForm::Is(var, value) if is_new(var) => Some((var, Op::LetValue(var.index() as Register, value))),
            GoalForm::Equal(var, term) if is_new(var) => Some((var, Op::Let(var.index() as Register, term))),
            _ => None,
        };
        for slot in slots {
            if !std::mem::replace(&mut filled[slot.index()], true) && shortcut.is_none_or(|(var, _)| var != slot) {
                let is_left_to_call = matches!(form, GoalForm::Relation) && self.is_nested_once[slot.index()];
                self.ops.push(if is_left_to_call { Op::Unset } else { Op::Fresh }(slot.index() as Register));
            }
        }
        match shortcut {
            Some((_, op)) if self.admit(goal, form) => self.ops.push(op),
            _ => self.tasks.push(CodeTask::Goal(goal, Op::Cut)),
        }
        while let Some(task) = self.tasks.pop() {
            match task {
                CodeTask::Goal(goal, cut) => self.goal(goal, cut)?,
                CodeTask::Argument(goal, cut) => self.argument(goal, cut)?,
                CodeTask::Emit(op) => self.ops.push(op),
                CodeTask::Label(label) => self.labels[label as usize] = self.ops.len() as Address,
            }
        }
        Ok(())
    }

    /// Checks whether `var = term` can be a `Match`. A nested term would need registers that every call must save.
    fn is_match(&self, var: Cell, term: Cell) -> bool {
        let is_open = |term: &Cell| term.tag() == Tag::Open;
        var.tag() == Tag::Slot && is_open(&term) && !self.engine.store.args(term).iter().any(is_open)
    }

    fn matching(&mut self, var: Cell, term: Cell, filled: &mut Vec<bool>) -> Step<Op> {
        let Engine { database, store, .. } = &mut *self.engine;
        database.patterns.prepare(store, &[(var.index(), term)], filled).map(Op::Match)
    }

    /// Records a control construct's traits, and returns whether the exercise allows it.
    fn admit(&mut self, goal: Cell, form: GoalForm) -> bool {
        match form {
            GoalForm::Not { .. } | GoalForm::Dif(..) | GoalForm::Is(..) | GoalForm::Compare => {
                self.body.traits.waits = true
            }
            GoalForm::Cut | GoalForm::If { .. } | GoalForm::FindAll { .. } | GoalForm::Catch { .. } => {
                self.body.traits.purity = Purity::Ordered
            }
            _ => {}
        }
        let functor = match form {
            GoalForm::Relation | GoalForm::Variable | GoalForm::NotCallable | GoalForm::And(..) | GoalForm::True => {
                return true;
            }
            GoalForm::If { commit: Commit::OtherAnswersToo, .. } => names::IF_THEN,
            GoalForm::If { .. } => names::SOFT_IF_THEN,
            GoalForm::Or(..) => names::OR,
            GoalForm::Not { spelling, .. } => spelling,
            _ => self.engine.store.functor(goal),
        };
        let is_allowed = self.scope != NameScope::Student || self.engine.allows(functor);
        if !is_allowed {
            let refusal = self.engine.database.refusal(functor);
            self.call(refusal, names::TRUE);
        }
        is_allowed
    }

    fn goal(&mut self, goal: Cell, cut: Op) -> Step {
        use CodeTask::{Argument, Emit, Goal, Label};
        self.engine.store.spend(8)?;
        let form = self.engine.form(goal)?;
        if !self.admit(goal, form) {
            return Ok(());
        }
        match form {
            GoalForm::Relation => {
                let predicate = self.engine.predicate_for(goal, self.scope);
                self.call(predicate, goal);
            }
            GoalForm::Variable | GoalForm::NotCallable => {
                let is_logic = self.engine.dialect.notation() == Notation::Logic;
                let goal = if is_logic { goal } else { self.engine.store.bank.compound(names::TUPLE, &[goal]) };
                self.call(CALL, goal);
            }
            GoalForm::True => {}
            GoalForm::Fail => self.ops.push(Op::Fail),
            GoalForm::Cut => {
                self.body.cuts |= matches!(cut, Op::Cut);
                self.ops.push(cut);
            }
            GoalForm::Equal(var, term) if self.is_match(var, term) => {
                let op = self.matching(var, term, &mut vec![true; self.is_nested_once.len()])?;
                self.ops.push(op);
            }
            GoalForm::Equal(left, right) => self.ops.push(Op::Unify(left, right)),
            GoalForm::Dif(left, right) => self.ops.push(Op::Dif(left, right)),
            GoalForm::Is(result, value) => self.ops.push(Op::Is(result, value)),
            GoalForm::Compare => {
                let store = &self.engine.store;
                self.ops.push(Op::Compare(
                    Comparison::named(store.functor(goal)),
                    store.arg(goal, 0),
                    store.arg(goal, 1),
                ));
            }
            GoalForm::And(first, second) => self.then([Goal(first, cut), Goal(second, cut)]),
            GoalForm::Or(first, second) => {
                let ((_, otherwise), end) = (self.choice(), self.label());
                self.then([Goal(first, cut), Emit(Op::Goto(end)), Label(otherwise), Goal(second, cut), Label(end)]);
            }
            GoalForm::If { condition, then, otherwise: alternative, commit } => {
                let ((mark, otherwise), end) = (self.choice(), self.label());
                let commit =
                    if matches!(commit, Commit::OtherAnswersToo) { Op::Commit(mark) } else { Op::Disarm(mark) };
                self.then([Label(otherwise), Goal(alternative, cut), Label(end)]);
                self.then([Goal(condition, Op::CutAbove(mark)), Emit(commit), Goal(then, cut), Emit(Op::Goto(end))]);
            }
            GoalForm::Not { inputs, goal, spelling } => {
                let (mark, otherwise) = self.choice();
                self.ops.push(Op::Negate(inputs));
                let task = if spelling == names::NOT { Argument } else { Goal };
                self.then([task(goal, Op::CutAbove(mark)), Emit(Op::Commit(mark)), Emit(Op::Fail), Label(otherwise)]);
            }
            GoalForm::FindAll { template, goal, results } => {
                let bag = self.register();
                self.ops.push(Op::OpenBag(bag));
                let (mark, done) = self.choice();
                self.then([Label(done), Emit(Op::CloseBag(bag, results))]);
                self.then([Argument(goal, Op::CutAbove(mark)), Emit(Op::Collect(bag, template)), Emit(Op::Fail)]);
            }
            GoalForm::Catch { goal, ball, recovery: handler } => {
                let (mark, _exit_flag, recovery, end) = (self.register(), self.register(), self.label(), self.label());
                self.ops.push(Op::Catch { ball, recovery, mark, live: 0 });
                // The handler runs where the choice point of the catch stood.
                self.then([Label(recovery), Argument(handler, Op::Commit(mark)), Label(end)]);
                self.then([Argument(goal, Op::CutAbove(mark)), Emit(Op::LeaveCatch(mark)), Emit(Op::Goto(end))]);
            }
        }
        Ok(())
    }

    /// A predicate receives its goal with the variables filled in, so `(a, G)` really cuts if `G` is `!` by then.
    ///
    /// The goal is compiled in place, and called as a term only if a variable turns out to change its control.
    fn argument(&mut self, goal: Cell, cut: Op) -> Step {
        let variables = self.variables_among_goals(goal)?;
        if variables.is_empty() || self.scope == NameScope::Library {
            return self.goal(goal, cut);
        }
        let ((mark, otherwise), end, bank) = (self.choice(), self.label(), &mut self.engine.store.bank);
        let all = variables.into_iter().fold(names::TRUE, |rest, first| bank.compound(names::AND, &[first, rest]));
        let name = bank.atom("$changes_control").with_arity(1);
        let (test, whole) = (bank.compound(name, &[all]), bank.compound(names::TUPLE, &[goal]));
        let predicate = self.engine.predicate_named(name, NameScope::Library);
        self.call(predicate, test);
        self.ops.push(Op::Commit(mark));
        self.call(CALL, whole);
        self.ops.push(Op::Goto(end));
        self.then([CodeTask::Label(otherwise), CodeTask::Goal(goal, cut), CodeTask::Label(end)]);
        Ok(())
    }

    fn variables_among_goals(&mut self, whole: Cell) -> Step<Vec<Cell>> {
        let (mut variables, mut pending) = (Vec::new(), vec![whole]);
        while let Some(goal) = pending.pop() {
            self.engine.store.spend(1)?;
            match self.engine.form(goal)? {
                GoalForm::And(first, second) | GoalForm::Or(first, second) => pending.extend([first, second]),
                GoalForm::If { condition, then, otherwise, .. } => pending.extend([condition, then, otherwise]),
                GoalForm::Not { goal, spelling: names::NOT_PROVABLE, .. } => pending.push(goal),
                GoalForm::Variable if goal != whole => variables.push(goal),
                _ => {}
            }
        }
        Ok(variables)
    }

    /// Schedules these tasks ahead of all others.
    fn then<const N: usize>(&mut self, tasks: [CodeTask; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn call(&mut self, predicate: PredicateId, goal: Cell) {
        self.body.calls.push(predicate);
        let (Engine { database, store, .. }, mut args) = (&mut *self.engine, Vec::new());
        database.layout.spread(store, goal, &mut args);
        let builds = args.iter().any(|arg| arg.has(Tag::Open));
        let site = CallSite { predicate, operands: database.operands.len() as u32, position: self.position, builds };
        store.meter.held += size_of_val(&args[..]);
        database.operands.extend(args);
        self.ops.push(Op::Call { site, live: 0 });
    }

    fn choice(&mut self) -> (Register, Address) {
        let (mark, otherwise) = (self.register(), self.label());
        self.ops.push(Op::Try { otherwise, mark, live: 0, plain: 0 });
        (mark, otherwise)
    }

    fn register(&mut self) -> Register {
        self.body.registers += 1;
        self.body.registers as Register - 1
    }

    fn label(&mut self) -> Address {
        self.labels.push(0);
        self.labels.len() as Address - 1
    }

    /// Fills in addresses and register counts, and finds the last calls.
    fn finish(mut self) -> Step<CompiledBody> {
        self.engine.store.hold(self.ops.len() * weight::OP)?;
        let (entry, live) = (self.engine.database.code.len() as Address, self.body.registers as u32);
        // Jumps only go forwards, so working backwards finishes each target before the jump to it.
        for at in (0..self.ops.len()).rev() {
            let is_end = |at: usize| matches!(self.ops[at], Op::Proceed);
            let address = |label: Address| entry + self.labels[label as usize];
            self.ops[at] = match self.ops[at] {
                Op::Goto(label) if is_end(self.labels[label as usize] as usize) => Op::Proceed,
                Op::Goto(label) => Op::Goto(address(label)),
                Op::Mirror { ends, reversed } => Op::Mirror { ends, reversed: address(reversed) },
                Op::Call { site, .. } if is_end(at + 1) => Op::LastCall(site),
                Op::Call { site, .. } => Op::Call { site, live },
                Op::Try { otherwise, mark, .. } => Op::Try {
                    otherwise: address(otherwise),
                    mark,
                    live,
                    plain: plain_condition(&self.ops[at + 1..], mark),
                },
                Op::Catch { ball, recovery, mark, .. } => Op::Catch { ball, recovery: address(recovery), mark, live },
                op => op,
            };
        }
        self.engine.database.code.extend(self.ops);
        Ok(CompiledBody { entry, ..self.body })
    }
}
