//! Spells what the driver is asked.

use super::job::{Changes, Opening, QueryOptions};
use crate::course::without_staff_names;
use crate::engine::{Indicator, Policy, canonical};
use crate::logic::{Const, Term};
use crate::syntax::{Dialect, Query, joined};

pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
    Term::list(items.into_iter().collect(), Term::nil())
}

pub fn number(count: impl TryInto<i64>) -> Term {
    Term::int(count.try_into().unwrap_or(i64::MAX))
}

pub fn indicators(all: &[Indicator]) -> Term {
    list(all.iter().map(|one| Term::compound("/", [Term::atom(&*one.name), number(one.arity)])))
}

/// Operators are left out of it, so that SWI-Prolog reads the very same term.
pub fn call(name: &str, args: impl IntoIterator<Item = Term>) -> String {
    Dialect::write_canonical(&Term::compound(name, args)) + " .\n"
}

pub fn rules(policy: &Policy, occurs_check: bool) -> String {
    let allow = policy.allow.as_deref().map_or(Term::atom("all"), indicators);
    call("rules", [indicators(&policy.forbid), allow, Term::atom(occurs_check.to_string())])
}

pub fn begin(opening: &Opening) -> String {
    rules(&opening.policy, opening.occurs_check) + &call("begin", [list(canonical(&opening.facts))])
}

/// A list of its goal and its variables.
pub fn query(query: &Query) -> Term {
    let goals: Vec<Term> = query.goals.iter().map(without_staff_names).collect();
    let parts = list([joined(&goals, ",")].into_iter().chain(query.vars.iter().cloned().map(Term::Var)));
    // Within a query, SWI-Prolog orders variables as it has read them. So each query numbers its own from the start.
    canonical(&[parts]).remove(0)
}

pub fn batch(options: &QueryOptions, queries: impl IntoIterator<Item = Term>) -> String {
    call(
        "ask",
        [
            number(options.steps),
            number(options.take.unwrap_or(usize::MAX)),
            options.up_to_size.map_or(Term::atom("any"), number),
            Term::Const(Const::Text(options.input.as_str().into())),
            Term::atom(if options.changes == Changes::Kept { "keep" } else { "undo" }),
            Term::compound("queries", queries),
        ],
    )
}
