//! Turns grammar rules (`-->`) into clauses that pass the input along in two more arguments.

use super::chain::{flatten, joined};
use crate::logic::{Const, Term};

const MAX_DEPTH: usize = 500;

pub fn translate_rule(head: &Term, body: &Term) -> Option<(Term, Term)> {
    let mut positions = Positions(0);
    let (before, after) = (positions.fresh(), positions.fresh());
    let (head, body) = match (head.name(), head.args()) {
        (Some(","), [head, pushback]) => {
            let rest = positions.fresh();
            (head, and(positions.body(body, &before, &rest, 0)?, positions.body(pushback, &after, &rest, 0)?))
        }
        _ => (head, positions.body(body, &before, &after, 0)?),
    };
    Some((extend(head, &before, &after)?, body))
}

pub fn translate_grammar_body(body: &Term, before: &Term, after: &Term) -> Option<Term> {
    Positions(0).body(body, before, after, 0)
}

/// Hands out variables for places in the input, under names that no one can type.
struct Positions(usize);

impl Positions {
    fn fresh(&mut self) -> Term {
        self.0 += 1;
        Term::var(&format!("_S#{}", self.0))
    }

    fn body(&mut self, body: &Term, before: &Term, after: &Term, depth: usize) -> Option<Term> {
        let depth = Some(depth + 1).filter(|depth| *depth < MAX_DEPTH)?;
        let stay = || Term::compound("=", [before.clone(), after.clone()]);
        let consume = |items| Term::compound("=", [before.clone(), Term::list(items, after.clone())]);
        Some(match (body.name(), body.args()) {
            (Some(","), [_, _]) => {
                let parts = flatten(body, ",");
                let mut places: Vec<Term> = parts.iter().map(|_| self.fresh()).collect();
                places[0] = before.clone();
                places.push(after.clone());
                let goals =
                    parts.iter().zip(places.windows(2)).map(|(part, at)| self.body(part, &at[0], &at[1], depth));
                joined(&goals.collect::<Option<Vec<_>>>()?, ",")
            }
            (Some(";" | "|"), [left, right]) => {
                Term::compound(";", [self.body(left, before, after, depth)?, self.body(right, before, after, depth)?])
            }
            (Some(arrow @ ("->" | "*->")), [condition, then]) => {
                let middle = self.fresh();
                Term::compound(
                    arrow,
                    [self.body(condition, before, &middle, depth)?, self.body(then, &middle, after, depth)?],
                )
            }
            (Some("\\+"), [inner]) => {
                let anywhere = self.fresh();
                and(Term::compound("\\+", [self.body(inner, before, &anywhere, depth)?]), stay())
            }
            (Some("{}"), [goal]) => and(goal.clone(), stay()),
            (Some("!"), []) => and(body.clone(), stay()),
            (Some(Term::NIL), []) | (Some(Term::CONS), [_, _]) => {
                let (items, tail) = body.as_list();
                tail.is_atom(Term::NIL).then(|| consume(items.into_iter().cloned().collect()))?
            }
            _ => match body {
                Term::Var(_) => Term::compound("phrase", [body, before, after].map(Term::clone)),
                Term::Const(Const::Text(text)) => {
                    consume(text.chars().map(|c| Term::int(i64::from(u32::from(c)))).collect())
                }
                _ => extend(body, before, after)?,
            },
        })
    }
}

fn and(first: Term, second: Term) -> Term {
    Term::compound(",", [first, second])
}

fn extend(nonterminal: &Term, before: &Term, after: &Term) -> Option<Term> {
    let plain = |goal: &Term| Some(Term::compound(goal.name()?, goal.args().iter().chain([before, after]).cloned()));
    match (nonterminal.name(), nonterminal.args()) {
        (Some(":"), [module, goal]) => Some(Term::compound(":", [module.clone(), plain(goal)?])),
        _ => plain(nonterminal),
    }
}
