//! Spells what the driver is asked.

use crate::course::{Setup, World, without_staff_names};
use crate::engine::{Indicator, QueryRequest, canonical};
use crate::logic::{Const, Term};
use crate::runner::seam::TestContext;
use crate::syntax::{Dialect, joined};

/// This says what becomes of whatever a query asserts or sets.
#[derive(Clone, Copy, PartialEq)]
pub enum Changes {
    Undone,
    Kept,
}

/// A query is asked again in another way where the usual one leaves something open.
#[derive(Clone, Copy, PartialEq)]
pub enum Attempt {
    Usual,
    /// SWI-Prolog's occurs check reads the whole of a term at each binding, which can make a linear program quadratic.
    WithoutOccursCheck,
    /// A last call drops its caller's frame, which is the one that names the line of an error.
    KeepingFrames,
}

pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
    Term::list(items.into_iter().collect(), Term::nil())
}

pub fn number(count: impl TryInto<i64>) -> Term {
    Term::int(count.try_into().unwrap_or(i64::MAX))
}

pub fn indicators<'i>(all: impl IntoIterator<Item = &'i Indicator>) -> Term {
    list(all.into_iter().map(|one| Term::compound("/", [Term::atom(&*one.name), number(one.arity)])))
}

/// Spells a request without operators, so that SWI-Prolog reads the very same term.
pub fn call(name: &str, args: impl IntoIterator<Item = Term>) -> String {
    Dialect::write_canonical(&Term::compound(name, args)) + " .\n"
}

pub fn rules(Setup { policy, settings, .. }: &Setup) -> String {
    let allow = policy.allow.as_ref().map_or(Term::atom("all"), indicators);
    let flags = [settings.occurs_check, settings.are_assertions_fatal].map(|flag| Term::atom(flag.to_string()));
    call("rules", [indicators(&policy.forbid), allow].into_iter().chain(flags))
}

pub fn begin(context: &TestContext) -> String {
    let facts = context.world.as_deref().map(World::facts).unwrap_or_default();
    rules(&context.setup) + &call("facts", [list(canonical(&facts))])
}

/// Spells a query as a list of its goal and its variables.
fn query(QueryRequest { query, .. }: &QueryRequest) -> Term {
    let goals: Vec<Term> = query.goals.iter().map(without_staff_names).collect();
    let parts = list([joined(&goals, ",")].into_iter().chain(query.vars.iter().cloned().map(Term::Var)));
    // Within a query, SWI-Prolog orders variables as it has read them. So each query numbers its own from the start.
    canonical(&[parts]).remove(0)
}

/// Says whether two queries have the same options, and so can be sent in one batch.
pub fn are_alike(one: &QueryRequest, other: &QueryRequest) -> bool {
    (one.limits.steps, one.take, one.up_to_size, one.input)
        == (other.limits.steps, other.take, other.up_to_size, other.input)
}

pub fn ask(requests: &[QueryRequest], changes: Changes, attempt: Attempt) -> String {
    let unset = match attempt {
        Attempt::Usual => None,
        Attempt::WithoutOccursCheck => Some("occurs_check"),
        Attempt::KeepingFrames => Some("last_call_optimisation"),
    };
    let QueryRequest { limits, take, up_to_size, input, .. } = requests[0];
    call(
        "ask",
        [
            number(limits.steps),
            number(take.unwrap_or(usize::MAX)),
            up_to_size.map_or(Term::atom("any"), number),
            Term::Const(Const::Text(input.into())),
            Term::atom(if changes == Changes::Kept { "keep" } else { "undo" }),
            list(unset.map(|flag| Term::compound("-", [Term::atom(flag), Term::atom("false")]))),
            Term::compound("queries", requests.iter().map(query)),
        ],
    )
}
