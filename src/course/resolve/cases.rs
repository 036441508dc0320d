//! Generates the cases of a test: its query with values for its inputs, in some world.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexSet;
use toml::Spanned;

use super::resolver::Resolver;
use crate::course::config::TestTable;
use crate::course::domain::{Domain, MAX_CASES, Sampler};
use crate::course::{Case, Compare, RandomSource, World, magnitude};
use crate::logic::Term;
use crate::syntax::{Diagnostic, Query, Source, listing};

const MAX_WORLDS: usize = 200;

impl Resolver<'_> {
    pub fn variable(&self, query: &Query, name: &str, at: &Spanned<String>) -> Result<usize, Diagnostic> {
        query.vars.iter().position(|shown| shown.name() == name.trim_start_matches('?')).ok_or_else(|| {
            let help = format!("its variables are {}", listing(query.vars.iter().map(|var| var.name())));
            self.error(at, format!("the query has no variable `{name}`"), help)
        })
    }

    /// Returns the indexes of the inputs among the query's variables, and the cases, smallest first.
    pub fn cases(&mut self, query: &Query, test: &TestTable) -> Result<(Vec<usize>, Vec<Case>), Diagnostic> {
        let mut inputs = BTreeMap::new();
        for (var, domain) in test.for_each.iter().flatten() {
            inputs.insert(self.variable(query, var, domain)?, self.domain_named(domain)?);
        }
        let (inputs, domains): (Vec<usize>, Vec<_>) = inputs.into_iter().unzip();
        let (count, mut random) =
            (test.random.map(|count| usize::from(count.get())), RandomSource::new(test.seed.unwrap_or(0)));
        let refusal = |message: &str, help: &str| self.error(&test.name, message, help);
        let too_many = || {
            refusal(
                &format!("this test generates more than {MAX_CASES} queries"),
                "use smaller domains, or draw some with `random = 50`",
            )
        };
        let choices = match (count, &test.world) {
            (None, _) if test.seed.is_some() => {
                return Err(refusal("`seed` means nothing without `random`", "add `random = 50`"));
            }
            (Some(_), None) if domains.is_empty() => {
                return Err(refusal("there is nothing to draw at random", "add `for_each` or `world`"));
            }
            (Some(count), None) => drawn(&domains, count, &mut random),
            _ => every(&domains).ok_or_else(too_many)?,
        };
        let worlds = self.worlds(test, &mut random)?;
        if choices.len() * worlds.len() > MAX_CASES {
            return Err(too_many());
        }
        let outputs = query
            .vars
            .iter()
            .enumerate()
            .filter(|(at, _)| !inputs.contains(at) && test.compare != Some(Compare::Succeeds));
        let outputs: Vec<_> = outputs.map(|(_, var)| var.clone()).collect();
        let case = |world: &Option<Arc<World>>, chosen: &Vec<Term>| {
            let mut values: Vec<Term> = query.vars.iter().cloned().map(Term::Var).collect();
            inputs.iter().zip(chosen).for_each(|(at, value)| values[*at] = value.clone());
            let query = Query { goals: query.goals_with(&values), vars: outputs.clone(), expect: Vec::new() };
            Case { inputs: chosen.clone(), query, world: world.clone() }
        };
        let cases = worlds.iter().flat_map(|world| choices.iter().map(move |chosen| case(world, chosen))).collect();
        Ok((inputs, cases))
    }

    pub fn guessed(&self, case: &Query, test: &TestTable) -> Result<Vec<usize>, Diagnostic> {
        let place = |name: &Spanned<String>| {
            let is_it = |input: &String| input.trim_start_matches('?') == name.get_ref().trim_start_matches('?');
            if test.for_each.iter().flatten().any(|(input, _)| is_it(input)) {
                return Err(self.error(name, "`for_each` gives this variable its values", "guess a result instead"));
            }
            self.variable(case, name.get_ref(), name)
        };
        let places: BTreeSet<usize> = test.guess.iter().map(place).collect::<Result<_, _>>()?;
        if test.up_to_size.is_some() && (1..case.vars.len()).contains(&places.len()) {
            let message = "`up_to_size` would count other symbols once a guess is filled in";
            return Err(self.error(&test.name, message, "guess all of the query's variables, or none"));
        }
        Ok(places.into_iter().collect())
    }

    fn worlds(&self, test: &TestTable, random: &mut RandomSource) -> Result<Vec<Option<Arc<World>>>, Diagnostic> {
        let kind = test.world.as_ref().map(|name| self.world_kind(name)).transpose()?;
        let mut worlds = match (kind, test.random.map(|count| usize::from(count.get())), &test.facts) {
            (None, _, None) => return Ok(vec![None]),
            (Some(kind), Some(count @ ..=MAX_WORLDS), None) => kind.draw(count, random),
            (Some(kind), None, Some(text)) => {
                let stated = self.dialect.clone().read(&Source::new("facts", text.get_ref()));
                stated.first_error().map_or(Ok(()), |fault| Err(self.inside(text, fault)))?;
                if stated.clauses().any(|(clause, _)| !clause.body.is_empty()) {
                    return Err(self.error(text, "a world has facts, not rules", "put rules in a `given` file"));
                }
                vec![World { kind, drawn: stated.clauses().map(|(clause, _)| clause.head.clone()).collect() }]
            }
            _ => {
                let help = format!("write `world = NAME` with either `random = N`, up to {MAX_WORLDS}, or `facts`");
                return Err(self.error(&test.name, "these keys do not make a world", help));
            }
        };
        worlds.sort_by_key(|world| world.drawn.len());
        Ok(worlds.into_iter().map(|world| Some(Arc::new(world))).collect())
    }
}

fn symbols(chosen: &[Term]) -> usize {
    chosen.iter().flat_map(Term::subterms).count()
}

fn every(domains: &[Arc<Domain>]) -> Option<Vec<Vec<Term>>> {
    let mut choices = vec![Vec::new()];
    for domain in domains {
        let values = domain.all().filter(|values| values.len() * choices.len() <= MAX_CASES)?;
        let extend = |chosen: &Vec<Term>| {
            values.iter().map(|value| [&chosen[..], std::slice::from_ref(value)].concat()).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(extend).collect();
    }
    choices.sort_by_cached_key(|chosen| symbols(chosen));
    Some(choices)
}

/// Draws `count` different choices of values, or fewer if the domains are small.
fn drawn(domains: &[Arc<Domain>], count: usize, random: &mut RandomSource) -> Vec<Vec<Term>> {
    let mut choices = IndexSet::new();
    for _ in 0..8 * count {
        let mut sampler = Sampler::new(random);
        choices.insert(domains.iter().map(|domain| sampler.value(domain)).collect::<Vec<_>>());
        if choices.len() == count {
            break;
        }
    }
    let mut choices = Vec::from_iter(choices);
    choices.sort_by_cached_key(|chosen| magnitude(chosen));
    choices
}
