//! Spells a rule's body as `clause/2` gives it back.
//!
//! SWI-Prolog keeps only a rule's code, and rebuilds the body from that. So `(a, b), G, x = Y` comes back as
//! `a, b, call(G), Y = x`.

use crate::engine::Engine;
use crate::engine::store::{Cell, Step, Tag, names};

/// Goals under more connectives than this, apart from commas, stay as they were written.
const MAX_DEPTH: usize = 100;

impl Engine {
    /// `body` is frozen, and so is the result.
    pub(super) fn respelt(&mut self, body: Cell, depth: usize) -> Step<Cell> {
        let (mut pending, mut later) = (vec![body], None);
        while let Some(goal) = pending.pop() {
            self.store.spend(1)?;
            if let Some(both) = self.store.parts::<2>(goal, names::AND) {
                pending.extend(both);
            } else {
                let goal = self.respelt_goal(goal, depth)?;
                later = Some(later.map_or(goal, |later| self.store.bank.compound(names::AND, &[goal, later])));
            }
        }
        Ok(later.unwrap_or(body))
    }

    fn respelt_goal(&mut self, goal: Cell, depth: usize) -> Step<Cell> {
        if goal.is_variable() {
            let call = self.store.bank.atom("call");
            return Ok(self.store.bank.compound(call, &[goal]));
        }
        let functor = self.store.functor(goal);
        Ok(match (functor, self.store.args(goal)) {
            (names::OR | names::BAR | names::IF_THEN | names::SOFT_IF_THEN | names::NOT_PROVABLE, parts)
                if depth < MAX_DEPTH =>
            {
                let mut parts = parts.to_vec();
                for part in &mut parts {
                    *part = self.respelt(*part, depth + 1)?;
                }
                self.store.bank.compound(if functor == names::BAR { names::OR } else { functor }, &parts)
            }
            (_, &[term, variable]) if variable.is_variable() && self.puts_variable_first(functor, term) => {
                self.store.bank.compound(functor, &[variable, term])
            }
            _ => goal,
        })
    }

    fn puts_variable_first(&self, functor: Cell, other: Cell) -> bool {
        let is_identity = || matches!(&**self.store.bank.name(functor), "==" | "\\==");
        (functor == names::EQUAL && !other.is_variable())
            || (matches!(other.tag(), Tag::Atom | Tag::Int) && is_identity())
    }
}
