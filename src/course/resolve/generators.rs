//! Checks the `[domain]` and `[world]` tables.

use std::sync::Arc;

use indexmap::IndexSet;
use toml::Spanned;

use super::resolver::Resolver;
use crate::course::config::{DomainTable, FactTable, Sentinels};
use crate::course::domain::{Domain, MAX_CASES, number_sentinels, symbol_sentinels};
use crate::course::world::{RelationShape, WorldKind, WorldRelation};
use crate::logic::Term;
use crate::syntax::Diagnostic;

const MAX_SIZE: usize = 1_000;
const MAX_FACTS: usize = 100_000;

impl Resolver<'_> {
    fn ground_terms(&self, texts: &[Spanned<String>]) -> Result<Vec<Term>, Diagnostic> {
        let read = |text| match self.term(&self.dialect, text)? {
            term if term.is_ground() => Ok(term),
            _ => Err(self.error(text, "a value holds a variable", "a domain's values are ground")),
        };
        Ok(texts.iter().map(read).collect::<Result<IndexSet<_>, _>>()?.into_iter().collect())
    }

    pub fn domain_named(&mut self, name: &Spanned<String>) -> Result<Arc<Domain>, Diagnostic> {
        match self.file.domain.get_key_value(name.get_ref()) {
            Some((name, table)) => self.domain(name, table),
            None => Err(self.error(name, "there is no such domain", "define it under `[domain]`")),
        }
    }

    /// Each domain is made once, so that a value drawn from it can be repeated wherever it is used.
    pub fn domain(&mut self, name: &str, table: &Spanned<DomainTable>) -> Result<Arc<Domain>, Diagnostic> {
        match self.domains.get(name) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => {
                return Err(self.error(
                    table,
                    "this domain is made from itself",
                    "give each level of nesting a domain of its own",
                ));
            }
            None => self.domains.insert(name.to_owned(), None),
        };
        let mut parts = self.parts(table)?;
        let domain = match parts.len() {
            0 => return Err(self.error(table, "this domain is empty", "give it `values`")),
            1 => parts.remove(0),
            _ => Arc::new(Domain::AnyOf(parts)),
        };
        if domain.largest() > MAX_SIZE {
            return Err(self.error(table, "this domain is too large", "lower `up_to`"));
        }
        self.domains.insert(name.to_owned(), Some(domain.clone()));
        Ok(domain)
    }

    /// A domain is the union of what its keys give.
    fn parts(&mut self, table: &Spanned<DomainTable>) -> Result<Vec<Arc<Domain>>, Diagnostic> {
        let DomainTable { values, lists_of, lists_over, next, up_to, integers, floats, sentinels, any_of } =
            table.get_ref();
        let mut values = self.ground_terms(values)?;
        let next = next.as_ref().map(|next| self.term(&self.dialect, next)).transpose()?;
        let lists = match (lists_of, lists_over, next, up_to.map(usize::from)) {
            (None, None, None, None) => None,
            (Some(items), None, None, Some(up_to)) => {
                Some(Domain::Lists { items: Arc::new(Domain::Values(self.ground_terms(items)?)), up_to })
            }
            (None, Some(items), None, Some(up_to)) => Some(Domain::Lists { items: self.domain_named(items)?, up_to }),
            (None, None, Some(next), Some(up_to)) if next.vars().len() == 1 => {
                values = layers(values, &next, up_to)
                    .ok_or_else(|| self.error(table, "this domain is too large", "lower `up_to`"))?;
                None
            }
            _ => {
                let help = "`up_to` goes with one of `lists_of = [...]`, `lists_over = DOMAIN`, or `next = TERM` with one variable in TERM";
                return Err(self.error(table, "these keys do not make a domain", help));
            }
        };
        if integers.is_some_and(|[low, high]| low > high) || floats.is_some_and(|[low, high]| low >= high) {
            return Err(self.error(table, "this range is empty", "put the lower end first, as in `[-9, 9]`"));
        }
        let sentinels = sentinels.map(|kind| match kind {
            Sentinels::Symbols => symbol_sentinels(&self.dialect),
            Sentinels::Numbers => number_sentinels(),
        });
        let own = [
            (!values.is_empty()).then_some(Domain::Values(values)),
            lists,
            integers.map(Domain::Integers),
            floats.map(|ends| Domain::Floats(ends.map(i64::from))),
            sentinels.map(Domain::Values),
        ];
        let own = own.into_iter().flatten().map(|part| Ok(Arc::new(part)));
        own.chain(any_of.iter().map(|name| self.domain_named(name))).collect()
    }

    pub fn world_kind(&self, name: &Spanned<String>) -> Result<Arc<WorldKind>, Diagnostic> {
        let table = self.file.world.get(name.get_ref());
        let table =
            table.ok_or_else(|| self.error(name, "there is no such world", "define it under `[world.NAME]`"))?;
        let individuals = self.ground_terms(&table.get_ref().individuals)?;
        let relations: Vec<WorldRelation> = table
            .get_ref()
            .facts
            .iter()
            .map(|fact| self.relation(fact, individuals.len()))
            .collect::<Result<_, _>>()?;
        if individuals.is_empty() || relations.iter().all(|relation| relation.chance.is_none()) {
            return Err(self.error(
                table,
                "these worlds would be empty",
                "name some `individuals`, and give a fact a `chance`",
            ));
        }
        Ok(Arc::new(WorldKind { name: name.get_ref().clone(), individuals, relations }))
    }

    fn relation(&self, table: &FactTable, individuals: usize) -> Result<WorldRelation, Diagnostic> {
        let FactTable { fact, shape, chance, at_most } = table;
        let (pattern, refusal) =
            (self.term(&self.dialect, fact)?, |message, help| Err(self.error(fact, message, help)));
        let vars = pattern.vars();
        let bound = |(name, most): (&String, &u16)| match vars
            .iter()
            .find(|var| var.name() == name.trim_start_matches('?'))
        {
            Some(var) => Ok((var.clone(), usize::from(*most))),
            None => {
                Err(self.error(fact, format!("this fact has no variable `{name}`"), "`at_most` names its variables"))
            }
        };
        let at_most: Vec<_> = at_most.iter().map(bound).collect::<Result<_, _>>()?;
        match chance {
            _ if self.dialect.notation().relation_of(&pattern).is_none() => {
                refusal("this is no fact", "start it with the name of a relation")
            }
            _ if individuals.saturating_pow(vars.len() as u32) > MAX_FACTS => {
                refusal("this stands for too many facts", "use fewer individuals or variables")
            }
            _ if *shape == RelationShape::Symmetric && vars.len() != 2 => {
                refusal("a symmetric fact has two variables", "choose another shape")
            }
            Some(chance) if !(0.0..=1.0).contains(chance) => refusal("a chance is from 0 to 1", "write one like 0.5"),
            None if !matches!(shape, RelationShape::Any | RelationShape::Distinct) || !at_most.is_empty() => {
                refusal("this fact needs a `chance`", "without one, every fact of the shape `any` or `distinct` holds")
            }
            _ => Ok(WorldRelation { pattern, shape: *shape, chance: *chance, at_most }),
        }
    }
}

/// Returns the values with `next` applied up to `up_to` times, unless they are too many or too large.
fn layers(mut level: Vec<Term>, next: &Term, up_to: usize) -> Option<Vec<Term>> {
    let mut all: IndexSet<Term> = level.iter().cloned().collect();
    for _ in 0..up_to {
        if all.len() > MAX_CASES || level.iter().any(|term| term.subterms().nth(MAX_SIZE).is_some()) {
            return None;
        }
        level = level.iter().map(|term| next.map_vars(|_| term.clone())).collect();
        all.extend(level.iter().cloned());
    }
    Some(all.into_iter().collect())
}
