//! Generates worlds: the random sets of facts on which a knowledge base is tested.

use std::collections::HashMap;
use std::sync::Arc;

use indexmap::IndexSet;
use serde::Deserialize;

use super::RandomSource;
use crate::logic::{Substitution, Term, Unifier, Var};
use crate::reference::Unify;
use crate::syntax::Dialect;

/// A kind describes the worlds in which the rules have to hold.
#[derive(Debug)]
pub struct WorldKind {
    pub name: String,
    pub individuals: Vec<Term>,
    pub relations: Vec<WorldRelation>,
}

#[derive(Debug)]
pub struct WorldRelation {
    /// The variables of this fact stand for individuals.
    pub pattern: Term,
    pub shape: RelationShape,
    /// Without a chance, every fact of the shape holds.
    pub chance: Option<f64>,
    /// At most this many facts may share a value of the variable.
    pub at_most: Vec<(Var, usize)>,
}

/// The shape says which individuals may stand in a fact together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RelationShape {
    #[default]
    Any,
    /// No individual appears twice.
    Distinct,
    /// Two distinct individuals are related both ways round.
    Symmetric,
    /// Each individual comes after the last in one order of them all, so no chain of facts leads back.
    Acyclic,
    /// Each individual is one generation below the last.
    Layered,
}

#[derive(Debug)]
pub struct World {
    pub kind: Arc<WorldKind>,
    /// These are the facts of the relations that have a chance.
    pub drawn: Vec<Term>,
}

/// A rank is an individual's position in the order of them all, and its generation.
#[derive(Clone, Copy, PartialEq)]
struct Rank {
    place: usize,
    layer: usize,
}

fn tuples(size: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..size.pow(length as u32))
        .map(move |number| (0..length).rev().map(|digit| number / size.pow(digit as u32) % size).collect())
}

impl RelationShape {
    fn allows(self, ranks: &[Rank]) -> bool {
        match self {
            RelationShape::Any => true,
            RelationShape::Distinct => (1..ranks.len()).all(|at| !ranks[..at].contains(&ranks[at])),
            RelationShape::Symmetric | RelationShape::Acyclic => ranks.is_sorted_by(|one, next| one.place < next.place),
            RelationShape::Layered => ranks.is_sorted_by(|one, next| one.layer + 1 == next.layer),
        }
    }
}

impl WorldRelation {
    pub fn describe(&self, dialect: &Dialect) -> String {
        let whom = if self.shape == RelationShape::Distinct { "all who are not the same" } else { "all" };
        format!("and {} for {whom}", dialect.print(&self.pattern))
    }

    fn fact(&self, vars: &[Var], individuals: &[Term], tuple: &[usize]) -> Term {
        self.pattern.map_vars(|var| individuals[tuple[vars.iter().take_while(|own| *own != var).count()]].clone())
    }

    fn draw(&self, individuals: &[Term], ranks: &[Rank], chance: f64, random: &mut RandomSource) -> Vec<Term> {
        let vars = self.pattern.vars();
        let is_allowed = |tuple: &Vec<usize>| self.shape.allows(&tuple.iter().map(|at| ranks[*at]).collect::<Vec<_>>());
        let mut candidates: Vec<Vec<usize>> = tuples(individuals.len(), vars.len()).filter(is_allowed).collect();
        random.shuffle(&mut candidates);
        let (mut uses, mut chosen) = (HashMap::<(&Var, usize), usize>::new(), Vec::new());
        for tuple in candidates.into_iter().filter(|_| random.chance(chance)) {
            let mirrored = (self.shape == RelationShape::Symmetric).then(|| tuple.iter().rev().copied().collect());
            let both: Vec<Vec<usize>> = [tuple].into_iter().chain(mirrored).collect();
            let places: Vec<(&Var, usize)> =
                both.iter().flat_map(|tuple| vars.iter().zip(tuple.iter().copied())).collect();
            let is_full = |place: &(&Var, usize)| {
                self.at_most.iter().any(|(var, most)| var == place.0 && uses.get(place).unwrap_or(&0) >= most)
            };
            if !places.iter().any(is_full) {
                places.into_iter().for_each(|place| *uses.entry(place).or_default() += 1);
                chosen.extend(both);
            }
        }
        chosen.sort();
        chosen.iter().map(|tuple| self.fact(&vars, individuals, tuple)).collect()
    }
}

impl WorldKind {
    /// Draws worlds that grow from a few individuals to all of them. Some are deep and narrow, and others wide.
    pub fn draw(self: &Arc<Self>, count: usize, random: &mut RandomSource) -> Vec<World> {
        let (fewest, most) = (self.individuals.len().min(3), self.individuals.len());
        let world = |number: usize| {
            let individuals = &self.individuals[..fewest + ((most - fewest) * (number + 1)).div_ceil(count)];
            let (widest, mut ranks) = (1 + (count - 1 - number) % 4, Vec::new());
            for layer in 0..individuals.len() {
                let places = ranks.len()..individuals.len().min(ranks.len() + 1 + random.below(widest));
                ranks.extend(places.map(|place| Rank { place, layer }));
            }
            random.shuffle(&mut ranks);
            let facts = self.relations.iter().filter_map(|relation| {
                // A narrow world is there for its depth, which a gap would halve.
                let chance = relation
                    .chance
                    .map(|chance| if widest == 1 && relation.shape == RelationShape::Layered { 1.0 } else { chance });
                Some(relation.draw(individuals, &ranks, chance?, random))
            });
            World { kind: self.clone(), drawn: facts.flatten().collect() }
        };
        (0..count).map(world).collect()
    }

    /// Returns `facts` without the one at `at`, and without its mirror image where the relation is symmetric.
    pub fn without(&self, facts: &[Term], at: usize) -> Vec<Term> {
        let symmetric = self.relations.iter().filter(|relation| relation.shape == RelationShape::Symmetric);
        let mut mirrors = symmetric.filter_map(|relation| {
            let (theta, vars) =
                (Unify.unify(&relation.pattern, &facts[at], &Substitution::new())?, relation.pattern.vars());
            let values: Vec<Term> = vars.iter().map(|var| theta.apply(&Term::Var(var.clone()))).collect();
            Some(relation.fact(&vars, &values, &[1, 0]))
        });
        let mirror = mirrors.next();
        facts.iter().filter(|fact| **fact != facts[at] && Some(*fact) != mirror.as_ref()).cloned().collect()
    }

    /// Returns the relations that are not drawn, but hold of all individuals that the drawn facts name.
    pub fn certain(&self) -> impl Iterator<Item = &WorldRelation> {
        self.relations.iter().filter(|relation| relation.chance.is_none())
    }
}

impl World {
    pub fn facts(&self) -> Vec<Term> {
        let named: IndexSet<&Term> = self.drawn.iter().flat_map(Term::subterms).collect();
        let individuals: Vec<Term> = self.kind.individuals.iter().filter(|one| named.contains(one)).cloned().collect();
        let mut facts = self.drawn.clone();
        for relation in self.kind.certain() {
            let vars = relation.pattern.vars();
            let is_allowed = |tuple: &Vec<usize>| {
                relation.shape.allows(&tuple.iter().map(|at| Rank { place: *at, layer: 0 }).collect::<Vec<_>>())
            };
            let all = tuples(individuals.len(), vars.len()).filter(is_allowed);
            facts.extend(all.map(|tuple| relation.fact(&vars, &individuals, &tuple)));
        }
        facts
    }
}

impl PartialEq for World {
    fn eq(&self, other: &World) -> bool {
        self.drawn == other.drawn && self.kind.name == other.kind.name
    }
}

impl Eq for World {}
