//! Chooses the printer for each notation.

use super::prolog::{self, Operators, Quoting};
use super::{Dialect, Notation, aima, logic};
use crate::logic::{Clause, Term, Var};

impl Dialect {
    pub fn print(&self, term: &Term) -> String {
        self.print_within(term, 1200)
    }

    fn print_within(&self, term: &Term, max_priority: u16) -> String {
        match self.notation() {
            Notation::Logic => logic::print(term),
            Notation::Aima => aima::print(term),
            Notation::Prolog | Notation::Ailog => {
                prolog::print(term, self.notation(), &self.operators, Quoting::Exact, max_priority)
            }
        }
    }

    pub fn write(&self, term: &Term, quoting: Quoting) -> String {
        prolog::print(term, self.notation(), &self.operators, quoting, 1200)
    }

    pub fn write_canonical(term: &Term) -> String {
        prolog::print(term, Notation::Prolog, &Operators::default(), Quoting::Exact, 1200)
    }

    pub fn print_goals(&self, goals: &[Term]) -> String {
        let (separator, priority) = match self.notation() {
            Notation::Logic => (" ", 0),
            Notation::Prolog => (", ", if goals.len() == 1 { 1200 } else { 999 }),
            Notation::Ailog | Notation::Aima => (" & ", 949),
        };
        goals.iter().map(|goal| self.print_within(goal, priority)).collect::<Vec<_>>().join(separator)
    }

    pub fn print_clause(&self, clause: &Clause) -> String {
        let (head, body) = (self.print_within(&clause.head, 999), self.print_goals(&clause.body));
        let stop = |text: String| {
            if text.ends_with(|c: char| c.is_ascii_punctuation() && !")]}'\"!_".contains(c)) {
                text + " ."
            } else {
                text + "."
            }
        };
        match (self.notation(), clause.body.is_empty()) {
            (Notation::Logic, true) => format!("(fact {head})"),
            (Notation::Logic, false) => format!("(fact {head} {body})"),
            (Notation::Prolog | Notation::Ailog, true) => stop(head),
            (Notation::Prolog, false) => stop(format!("{head} :- {body}")),
            (Notation::Ailog, false) => stop(format!("{head} <- {body}")),
            (Notation::Aima, true) => head,
            (Notation::Aima, false) => format!("{body} ==> {head}"),
        }
    }

    /// Prints an answer as the notation's own interpreter does: `left: (e b)` or `Left = [e,b]`.
    pub fn print_answer(&self, vars: &[Var], values: &[Term]) -> String {
        let (equals, separator) = if self.notation() == Notation::Logic { (": ", "\t") } else { (" = ", ", ") };
        let bindings = vars
            .iter()
            .zip(values)
            .map(|(var, value)| format!("{}{equals}{}", var.name(), self.print_within(value, 699)));
        bindings.collect::<Vec<_>>().join(separator)
    }
}
