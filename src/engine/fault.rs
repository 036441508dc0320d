//! Says in plain words why a query failed with an error.

use super::Fault;
use crate::logic::Term;
use crate::syntax::{Dialect, clip};

impl Fault {
    pub fn describe(&self, dialect: &Dialect) -> String {
        match self {
            Fault::Thrown(ball) => {
                let show = |term: &Term| format!("`{}`", clip(&dialect.print(term), 200));
                let standard =
                    ball.args().first().filter(|_| ball.name() == Some("error")).and_then(|error| explain(error, show));
                standard.unwrap_or_else(|| format!("{} was thrown and not caught", show(ball)))
            }
            Fault::Forbidden(predicate) => format!("`{predicate}` is not allowed in this exercise"),
            Fault::Unsupported(unsupported) => {
                format!("the program needs {}, which the grader's own Prolog lacks", unsupported.what)
            }
            Fault::Crashed(crash) => format!("the program {crash}"),
            Fault::Inconclusive(reason) => format!("{reason}, so the program may be right"),
            Fault::Halted => "the program called `halt`".to_owned(),
        }
    }
}

fn explain(error: &Term, show: impl Fn(&Term) -> String) -> Option<String> {
    let words = |term: &Term| term.name().unwrap_or("value").replace('_', " ");
    Some(match (error.name()?, error.args()) {
        ("instantiation_error", []) => {
            "instantiation error: a variable was still unbound where a value is needed".to_owned()
        }
        ("existence_error", [kind, name]) if kind.is_atom("procedure") => format!("{} is not defined", show(name)),
        ("existence_error", [kind, goal]) if kind.is_atom("matching_rule") => {
            format!("{} needs a list that is known to its end", show(goal.args().last().unwrap_or(goal)))
        }
        ("type_error", [kind, name]) if kind.is_atom("evaluable") => {
            format!("type error: {} is not a number or an arithmetic function", show(name))
        }
        ("type_error", [kind, culprit]) => format!("type error: expected {}, found {}", words(kind), show(culprit)),
        ("domain_error", [kind, culprit]) => format!("domain error: expected {}, found {}", words(kind), show(culprit)),
        ("existence_error", [kind, name]) if kind.is_atom("source_sink") => format!("there is no {}", show(name)),
        ("assertion_error", [reason, goal]) => {
            let goal = show(goal.args().last().filter(|_| goal.name() == Some(":")).unwrap_or(goal));
            match reason.args() {
                _ if reason.is_atom("fail") => format!("the assertion {goal} failed"),
                [error, _] if reason.name() == Some("error") && error.name() != Some("assertion_error") => {
                    explain(error, show)?
                }
                _ => format!("the assertion {goal} threw {}", show(reason)),
            }
        }
        ("evaluation_error", [cause]) => format!("arithmetic error: {}", words(cause)),
        ("permission_error", [action, kind, culprit]) => {
            format!("no permission to {} {} {}", words(action), words(kind), show(culprit))
        }
        _ => return None,
    })
}
