//! Keeps the staff's helpers apart from the student's relations, by giving them names of their own.

use std::collections::BTreeSet;

use crate::logic::Term;
use crate::syntax::{Call, Item, Notation, Program};

const PREFIX: &str = "staff:";
/// The helpers of a plunit unit keep their new names in every engine.
const UNIT_PREFIX: &str = "unit:";

/// Relations that given files define and the assignment does not offer are private. Logic ignores their arity.
#[derive(Clone, Debug, Default)]
pub struct Private(BTreeSet<(String, Option<usize>)>, &'static str);

fn relation(notation: Notation, call: &Call) -> Option<(String, Option<usize>)> {
    let arity = (notation != Notation::Logic).then(|| notation.arguments_of(&call.goal).len() + call.extra);
    Some((notation.relation_of(&call.goal)?.to_string(), arity))
}

impl Private {
    pub fn all_of<'p>(notation: Notation, programs: impl Iterator<Item = &'p Program>) -> Private {
        Private::of(notation, programs.flat_map(|program| &program.items).map(|(item, _)| item), PREFIX)
    }

    pub fn of_unit<'p>(items: impl Iterator<Item = &'p Item>) -> Private {
        Private::of(Notation::Prolog, items, UNIT_PREFIX)
    }

    fn of<'p>(notation: Notation, items: impl Iterator<Item = &'p Item>, prefix: &'static str) -> Private {
        let defined = items.flat_map(|item| match item {
            Item::Clause(clause) => vec![Call { goal: clause.head.clone(), extra: 0 }],
            Item::Directive(goal) if goal.name() == Some("dynamic") => notation.calls([goal]),
            _ => Vec::new(),
        });
        Private(defined.filter_map(|call| relation(notation, &call)).collect(), prefix)
    }

    /// Makes the relations that `name` or `name/arity` stands for public, and returns whether there were any.
    pub fn offer(&mut self, offered: &str) -> bool {
        let is_meant = |(name, arity): &(String, Option<usize>)| {
            offered == name || arity.is_some_and(|arity| offered == format!("{name}/{arity}"))
        };
        self.0.extract_if(.., is_meant).count() > 0
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    pub fn goal(&self, notation: Notation, goal: &Term) -> Term {
        if self.0.is_empty() {
            return goal.clone();
        }
        notation.map_calls(goal, &mut |call| match relation(notation, &call) {
            Some(relation) if self.0.contains(&relation) => {
                notation.with_relation(&call.goal, &format!("{}{}", self.1, relation.0))
            }
            _ => call.goal,
        })
    }

    pub fn rename_in(&self, notation: Notation, program: &mut Program) {
        for (item, _) in &mut program.items {
            match item {
                Item::Clause(clause) => *clause = clause.map(|goal| self.goal(notation, goal)),
                Item::Directive(goal) => *goal = self.goal(notation, goal),
                Item::Query(query) => query.goals.iter_mut().for_each(|goal| *goal = self.goal(notation, goal)),
                _ => {}
            }
        }
    }
}

/// Undoes the renaming in a Prolog goal, for an engine that has modules.
pub fn without_staff_names(goal: &Term) -> Term {
    Notation::Prolog.map_calls(goal, &mut |call| match call.goal.name().and_then(|name| name.strip_prefix(PREFIX)) {
        Some(name) => Notation::Prolog.with_relation(&call.goal, name),
        None => call.goal,
    })
}
