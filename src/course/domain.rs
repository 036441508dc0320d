//! Small sets of terms, from which a test generates its queries.

use indexmap::IndexSet;
use toml::Spanned;

use super::Case;
use super::config::DomainTable;
use super::resolve::Resolver;
use crate::logic::Term;
use crate::syntax::{Diagnostic, Query};

/// The most values in a domain, and the most cases in a test.
pub const MAX_CASES: usize = 10_000;
/// The most symbols in one value.
const MAX_SIZE: usize = 1_000;

impl Resolver<'_> {
    /// The listed values, the lists over `lists_of`, and what `next` makes of the listed values.
    pub(super) fn domain(&self, table: &Spanned<DomainTable>) -> Result<Vec<Term>, Diagnostic> {
        let DomainTable { values, lists_of, next, up_to } = table.get_ref();
        let error = |message: &str, help: &str| self.source.error(table.span(), message).help(help);
        let ground = |texts: &[Spanned<String>]| -> Result<Vec<Term>, Diagnostic> {
            let read = |text| match self.term(&self.dialect, text)? {
                term if term.is_ground() => Ok(term),
                _ => {
                    Err(self.source.error(text.span(), "a value holds a variable").help("a domain's values are ground"))
                }
            };
            texts.iter().map(read).collect()
        };
        let mut all: IndexSet<Term> = ground(values)?.into_iter().collect();
        let (items, next) = (
            ground(lists_of.as_deref().unwrap_or_default())?,
            next.as_ref().map(|next| self.term(&self.dialect, next)).transpose()?,
        );
        let mut level = match (lists_of, &next, up_to) {
            (None, None, None) => Vec::new(),
            (Some(_), None, Some(_)) => vec![Term::nil()],
            (None, Some(next), Some(_)) if next.vars().len() == 1 => all.iter().cloned().collect(),
            _ => {
                let help = "write `{ values = [...] }`, `{ lists_of = [...], up_to = 3 }`, or `{ values = [...], next = TERM, \
                            up_to = 5 }` with one variable in TERM";
                return Err(error("these keys do not make a domain", help));
            }
        };
        for _ in 0..up_to.unwrap_or(0) {
            if level.len() * items.len() + all.len() > MAX_CASES
                || level.iter().any(|term| term.subterms().nth(MAX_SIZE).is_some())
            {
                return Err(error("this domain is too large", "lower `up_to`"));
            }
            let larger = match &next {
                Some(next) => level.iter().map(|term| next.map_vars(|_| term.clone())).collect(),
                None => items
                    .iter()
                    .flat_map(|item| level.iter().map(|list| Term::cons(item.clone(), list.clone())))
                    .collect(),
            };
            all.extend(std::mem::replace(&mut level, larger));
        }
        all.extend(level);
        if all.is_empty() {
            Err(error("this domain is empty", "give it `values`"))
        } else {
            Ok(all.into_iter().collect())
        }
    }
}

/// A case for each way of giving the `inputs` values from their domains, smallest first.
pub fn cases(query: &Query, inputs: &[usize], domains: &[&Vec<Term>]) -> Vec<Case> {
    let mut choices = vec![Vec::new()];
    for domain in domains {
        let extend = |chosen: &Vec<Term>| {
            domain.iter().map(|value| [&chosen[..], std::slice::from_ref(value)].concat()).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(extend).collect();
    }
    choices.sort_by_cached_key(|chosen| chosen.iter().flat_map(Term::subterms).count());
    let outputs: Vec<_> =
        query.vars.iter().enumerate().filter(|(at, _)| !inputs.contains(at)).map(|(_, var)| var.clone()).collect();
    let case = |chosen: Vec<Term>| {
        let mut values: Vec<Term> = query.vars.iter().cloned().map(Term::Var).collect();
        inputs.iter().zip(&chosen).for_each(|(at, value)| values[*at] = value.clone());
        Case {
            inputs: chosen,
            query: Query { goals: query.goals_with(&values), vars: outputs.clone(), expect: Vec::new() },
        }
    };
    choices.into_iter().map(case).collect()
}
