//! The oracle knows which goals are true and which are false, from the expected answers of tests alone.

use std::collections::BTreeMap;

use crate::logic::{Clause, Renamer, Term};
use crate::proof::unify;
use crate::reference::subsumes;
use crate::syntax::Notation;

/// A test gives all the true instances of this goal, so any other instance is false.
struct AnswerTable {
    goal: Term,
    instances: Vec<Term>,
}

#[derive(Default)]
struct RelationKnowledge {
    /// Both lists are sorted smallest first, so that feedback cites the smallest example.
    tables: Vec<AnswerTable>,
    truths: Vec<Term>,
}

pub struct Oracle {
    notation: Notation,
    relations: BTreeMap<String, RelationKnowledge>,
}

fn size(term: &Term) -> (usize, bool) {
    (term.subterms().count(), !term.is_ground())
}

impl Oracle {
    /// Each entry is a goal, true instances of it, and whether those are all that it has.
    pub fn new(notation: Notation, entries: impl Iterator<Item = (Term, Vec<Term>, bool)>) -> Oracle {
        let (mut relations, renamer) = (BTreeMap::<String, RelationKnowledge>::new(), Renamer::new());
        // Names that no program can spell keep these variables apart from any other.
        let apart = |term: &Term| {
            renamer.rename(&Clause::fact(term.clone())).head.map_vars(|var| Term::var(&format!("_#o{}", var.copy())))
        };
        for (goal, instances, is_complete) in entries {
            let Some(name) = notation.relation_of(&goal) else { continue };
            let (relation, instances) =
                (relations.entry(name.to_string()).or_default(), instances.iter().map(apart).collect::<Vec<_>>());
            relation.truths.extend(instances.iter().cloned());
            relation.tables.extend(is_complete.then(|| AnswerTable { goal: apart(&goal), instances }));
        }
        for relation in relations.values_mut() {
            relation.truths = relation.truths.drain(..).collect::<indexmap::IndexSet<_>>().into_iter().collect();
            relation.truths.sort_by_cached_key(size);
            relation.tables.sort_by_cached_key(|table| size(&table.goal));
        }
        Oracle { notation, relations }
    }

    pub fn empty(notation: Notation) -> Oracle {
        Oracle::new(notation, std::iter::empty())
    }

    fn relation(&self, goal: &Term) -> Option<&RelationKnowledge> {
        self.relations.get(&*self.notation.relation_of(goal)?)
    }

    /// Tells whether the tests say anything about the relation of `goal`. They say nothing of helpers.
    pub fn knows(&self, goal: &Term) -> bool {
        self.relation(goal).is_some()
    }

    pub fn truths(&self, goal: &Term) -> &[Term] {
        self.relation(goal).map_or(&[], |relation| &relation.truths)
    }

    pub fn confirms(&self, goal: &Term) -> bool {
        self.truths(goal).iter().any(|truth| subsumes(truth, goal))
    }

    pub fn refutation(&self, goal: &Term) -> Option<Term> {
        self.relation(goal)?.tables.iter().find_map(|table| {
            let instance = unify(&table.goal, goal)?.apply(goal);
            (!table.instances.iter().any(|truth| subsumes(truth, &instance))).then_some(instance)
        })
    }
}
