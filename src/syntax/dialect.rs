//! One door to every notation.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::program::Slip;
use super::prolog::{self, DoubleQuotes, Operators, Parser, Quoting, flatten};
use super::{Diagnostic, Item, Program, Query, Source, aima, logic};
use crate::logic::{Clause, Term, Var};

/// A way of writing clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Notation {
    /// (fact (parent abraham barack)), in .logic files
    Logic,
    /// parent(abraham, barack). in .pl files
    Prolog,
    /// mortal(X) <- man(X). in .ail files
    Ailog,
    /// Man(x) ==> Mortal(x), in .fol files
    Aima,
}

impl Notation {
    pub const ALL: [Notation; 4] = [Notation::Logic, Notation::Prolog, Notation::Ailog, Notation::Aima];

    pub fn extension(self) -> &'static str {
        match self {
            Notation::Logic => "logic",
            Notation::Prolog => "pl",
            Notation::Ailog => "ail",
            Notation::Aima => "fol",
        }
    }

    /// The notation that a file's name stands for, also when an editor has added `.txt`.
    pub fn of_file(path: impl AsRef<Path>) -> Option<Notation> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        let (_, extension) = name.strip_suffix(".txt").unwrap_or(&name).rsplit_once('.')?;
        Notation::ALL.into_iter().find(|notation| notation.extension() == extension)
    }

    /// The operator that joins goals, where there is one.
    pub fn conjunction(self) -> Option<&'static str> {
        match self {
            Notation::Logic => None,
            Notation::Prolog => Some(","),
            Notation::Ailog | Notation::Aima => Some("&"),
        }
    }

    /// The name of the relation that a goal or a conclusion is about, if it is written out.
    pub fn relation_of(self, goal: &Term) -> Option<&str> {
        match goal.as_cons() {
            Some((first, _)) if self == Notation::Logic => first.name().filter(|_| first.args().is_empty()),
            _ => goal.name(),
        }
    }

    /// What a goal says of its relation.
    pub fn arguments_of(self, goal: &Term) -> Vec<&Term> {
        match goal.as_cons() {
            Some((_, rest)) if self == Notation::Logic => rest.as_list().0,
            _ => goal.args().iter().collect(),
        }
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Notation::Logic => "Logic",
            Notation::Prolog => "Prolog",
            Notation::Ailog => "AILog",
            Notation::Aima => "AIMA",
        })
    }
}

/// A notation, with whatever the files read so far have declared about their own syntax.
#[derive(Clone, Debug)]
pub struct Dialect {
    notation: Notation,
    pub operators: Operators,
    pub(super) double_quotes: DoubleQuotes,
}

impl Dialect {
    pub fn new(notation: Notation) -> Dialect {
        let operators = match notation {
            Notation::Logic => Operators::default(),
            Notation::Prolog => Operators::standard(),
            Notation::Ailog => Operators::ailog(),
            Notation::Aima => Operators::aima(),
        };
        Dialect { notation, operators, double_quotes: DoubleQuotes::default() }
    }

    pub fn prolog() -> Dialect {
        Dialect::new(Notation::Prolog)
    }

    /// `None` if SWI-Prolog has no library of this name, and otherwise whether its predicates are there without it.
    pub fn is_autoloaded(library: &Term) -> Option<bool> {
        prolog::is_autoloaded(library)
    }

    pub fn notation(&self) -> Notation {
        self.notation
    }

    /// Reads a file. Operators that it declares stay in force.
    pub fn read(&mut self, source: &Source) -> Program {
        match self.notation {
            Notation::Logic => logic::read(source),
            Notation::Prolog | Notation::Ailog => prolog::read(self, source),
            Notation::Aima => aima::read(self, source),
        }
    }

    /// Reads a text that holds just one term.
    pub fn read_term(&self, text: &str) -> Result<Term, Diagnostic> {
        let term = match self.notation {
            Notation::Logic => logic::read_terms(text).and_then(|terms| match <[Term; 1]>::try_from(terms) {
                Ok([term]) => Ok(term),
                Err(_) => Err(Slip::new(0..text.len(), "one term should come here", "put a list in parentheses")),
            }),
            _ => Parser::new(self, text, 0).whole_term(),
        };
        term.map_err(|slip| slip.error_in(&Source::verbatim("term", text)))
    }

    /// Reads a text as `term_to_atom/2` does: a term or a syntax error, or else what we lack to read it.
    pub fn read_first_term(&self, text: &str) -> Result<Result<Term, String>, &'static str> {
        let mut parser = Parser::new(self, text, 0);
        let term = if parser.is_at_end() { Ok(Term::atom("end_of_file")) } else { parser.first_term() };
        parser.lack.map_or(Ok(term.map_err(|slip| slip.message)), Err)
    }

    /// Where the first full stop of a text ends.
    pub fn end_of_sentence(&self, text: &str) -> Option<usize> {
        Parser::new(self, text, 0).end_of_sentence()
    }

    /// Reads goals, with or without the notation's way of asking them.
    pub fn read_query(&self, text: &str) -> Result<Query, Diagnostic> {
        let source = Source::verbatim("query", text);
        if self.notation != Notation::Logic {
            let start = text.trim_start();
            let goals = start.strip_prefix("?-").or(aima::question(start)).unwrap_or(start);
            let goals = Parser::new(self, text, text.len() - goals.len()).whole_term();
            return goals.map(|goals| self.query(&goals)).map_err(|slip| slip.error_in(&source));
        }
        if let [(Item::Query(query), _)] = &logic::read(&source).items[..] {
            return Ok(query.clone());
        }
        match logic::read_terms(text).map_err(|slip| slip.error_in(&source))? {
            goals if goals.is_empty() => {
                Err(source.error(0..0, "the query is empty").help("write one like `(num ?n)`"))
            }
            goals => Ok(Query::new(goals)),
        }
    }

    /// The query for goals that are joined by an operator. It hides variables that start with `_`.
    pub(super) fn query(&self, goals: &Term) -> Query {
        let mut query = Query::new(flatten(goals, self.notation.conjunction().unwrap_or(",")));
        query.vars.retain(|var| !var.name().starts_with('_'));
        query
    }

    /// A term as it reads back.
    pub fn print(&self, term: &Term) -> String {
        self.print_within(term, 1200)
    }

    fn print_within(&self, term: &Term, max_priority: u16) -> String {
        match self.notation {
            Notation::Logic => logic::print(term),
            Notation::Aima => aima::print(term),
            Notation::Prolog | Notation::Ailog => {
                prolog::print(term, self.notation, &self.operators, Quoting::Exact, max_priority)
            }
        }
    }

    /// A term as Prolog's output predicates write it.
    pub fn write(&self, term: &Term, quoting: Quoting) -> String {
        prolog::print(term, self.notation, &self.operators, quoting, 1200)
    }

    /// A term as `write_canonical` writes it.
    pub fn write_canonical(term: &Term) -> String {
        prolog::print(term, Notation::Prolog, &Operators::default(), Quoting::Exact, 1200)
    }

    pub fn print_goals(&self, goals: &[Term]) -> String {
        let (separator, priority) = match self.notation {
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
        match (self.notation, clause.body.is_empty()) {
            (Notation::Logic, true) => format!("(fact {head})"),
            (Notation::Logic, false) => format!("(fact {head} {body})"),
            (Notation::Prolog | Notation::Ailog, true) => stop(head),
            (Notation::Prolog, false) => stop(format!("{head} :- {body}")),
            (Notation::Ailog, false) => stop(format!("{head} <- {body}")),
            (Notation::Aima, true) => head,
            (Notation::Aima, false) => format!("{body} ==> {head}"),
        }
    }

    /// An answer as the notation's own interpreter shows it: `left: (e b)` or `Left = [e,b]`.
    pub fn print_answer(&self, vars: &[Var], values: &[Term]) -> String {
        let (equals, separator) = if self.notation == Notation::Logic { (": ", "\t") } else { (" = ", ", ") };
        let bindings = vars
            .iter()
            .zip(values)
            .map(|(var, value)| format!("{}{equals}{}", var.name(), self.print_within(value, 699)));
        bindings.collect::<Vec<_>>().join(separator)
    }
}
