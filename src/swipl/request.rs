//! Spells what the driver is asked.

use crate::engine::{Indicator, Policy, canonical};
use crate::logic::Term;
use crate::syntax::Dialect;

/// Operators and the names of variables are left out of it, so that SWI-Prolog reads the very same term.
pub fn written(term: &Term) -> String {
    Dialect::write_canonical(&canonical(std::slice::from_ref(term))[0])
}

pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
    Term::list(items.into_iter().collect(), Term::nil())
}

pub fn number(count: impl TryInto<i64>) -> Term {
    Term::int(count.try_into().unwrap_or(i64::MAX))
}

pub fn indicators(all: &[Indicator]) -> Term {
    list(all.iter().map(|one| Term::compound("/", [Term::atom(&*one.name), number(one.arity)])))
}

pub fn call(name: &str, args: impl IntoIterator<Item = Term>) -> String {
    written(&Term::compound(name, args)) + " .\n"
}

pub fn rules(policy: &Policy, occurs_check: bool) -> String {
    let allow = policy.allow.as_deref().map_or(Term::atom("all"), indicators);
    call("rules", [indicators(&policy.forbid), allow, Term::atom(occurs_check.to_string())])
}
