//! Warns about clauses that can be read but are unlikely to mean what was intended.

use std::collections::BTreeSet;

use super::known_relations::{CallMismatch, KnownRelations, arity_mismatch};
use super::layout::misplaced;
use crate::logic::{Clause, Const, Term, Var};
use crate::search::variable_uses;
use crate::syntax::{Diagnostic, Dialect, Notation, Origin, Program, count, nearest};

/// Warnings are limited because each costs a search through the names.
const MOST_WARNINGS: usize = 30;

struct Linter<'a> {
    program: &'a Program,
    notation: Notation,
    known_relations: &'a KnownRelations,
    origin: &'a Origin,
}

/// Warns of mistakes that are almost always faults. `known_relations` must include the program's own.
pub fn lint(program: &Program, notation: Notation, known_relations: &KnownRelations) -> Vec<Diagnostic> {
    let per_clause = program.clauses().flat_map(|(clause, origin)| {
        let linter = Linter { program, notation, known_relations, origin };
        if let Some(warning) = linter.bare_conclusion(clause) {
            return vec![warning];
        }
        let goals = notation.calls(&clause.body).into_iter().filter(|call| call.extra == 0);
        let mut goals: Vec<_> = goals.take(MOST_WARNINGS).filter_map(|call| linter.unknown_goal(&call.goal)).collect();
        goals.dedup_by(|one, other| one.message == other.message);
        let mut warnings = linter.misspelt_variables(clause);
        warnings.extend(linter.misshapen_head(&clause.head));
        let layout = misplaced(program, notation, known_relations, origin);
        warnings.extend(layout.map(|found| program.source.warning(found.place, found.message).help(found.help)));
        warnings.extend(goals);
        warnings
    });
    wrong_notation(program, notation).into_iter().chain(per_clause).take(MOST_WARNINGS).collect()
}

/// Warns of variables that occur once. These are kept apart from [`lint`] because right programs have them too.
pub fn singletons(program: &Program, notation: Notation) -> Vec<Diagnostic> {
    let clauses = program.clauses().filter(|(clause, _)| notation != Notation::Aima || !clause.body.is_empty());
    let warnings = clauses.filter_map(|(clause, origin)| {
        let uses = variable_uses(clause);
        let (lone, _) = uses.iter().find(|(var, uses)| **uses == 1 && !var.name().starts_with('_'))?;
        let spell = |name: &str| if notation == Notation::Logic { format!("?{name}") } else { name.to_owned() };
        let others = uses.keys().filter(|other| other != &lone && other.name().len() > 2).map(|other| other.name());
        let help = match (nearest(lone.name(), others), notation) {
            (Some(other), _) => format!("did you mean `{}`?", spell(other)),
            (None, Notation::Aima) => "if it is meant as a constant, start it with a capital letter".to_owned(),
            (None, _) => format!(
                "use it where it belongs or, if anything will do there, call it `{}`",
                spell(&format!("_{}", lone.name()))
            ),
        };
        let message = format!("`{}` is used only once, so it can stand for anything", spell(lone.name()));
        Some(program.source.warning(program.source.find_word(&spell(lone.name()), &origin.span), message).help(help))
    });
    warnings.take(MOST_WARNINGS).collect()
}

/// Reports a file that is mostly syntax errors, if another notation reads it without any.
fn wrong_notation(program: &Program, notation: Notation) -> Option<Diagnostic> {
    let faults = program.diagnostics.len();
    if faults == 0 || program.unsupported().is_some() || program.items.len() > 3 * faults {
        return None;
    }
    let reads_well = |other: &Notation| {
        let reading = Dialect::new(*other).read(&program.source);
        reading.diagnostics.is_empty()
            && reading.unsupported().is_none()
            && reading.clauses().count() > program.clauses().count()
    };
    let other = Notation::ALL.into_iter().filter(|other| *other != notation).find(reads_well)?;
    let example = match notation {
        Notation::Logic => "(fact (mortal ?x) (man ?x))",
        Notation::Prolog => "mortal(X) :- man(X).",
        Notation::Ailog => "mortal(X) <- man(X).",
        Notation::Aima => "Man(x) ==> Mortal(x)",
    };
    let error = program.source.error(
        program.source.line_span(program.diagnostics[0].line),
        format!("this looks like {other}, but the file is read as {notation}"),
    );
    Some(error.help(format!("in {notation} a rule is written `{example}`")))
}

impl Linter<'_> {
    fn warn(&self, word: &str, message: String, help: String) -> Diagnostic {
        self.program.source.warning(self.program.source.find_word(word, &self.origin.span), message).help(help)
    }

    /// Warns of symbols that were meant as variables, and of names that have swallowed a list's dot.
    fn misspelt_variables(&self, clause: &Clause) -> Vec<Diagnostic> {
        let uses = variable_uses(clause);
        // A variable that occurs only once may have its other occurrence misspelt.
        let lonely = |name: &str| uses.get(&Var::new(name)) == Some(&1);
        // In a clause with no variable, a repeated capital letter is probably a variable of another notation.
        let text = &self.program.source.text()[self.origin.span.clone()];
        let mut capitals = [0_usize; 26];
        for word in text.split(|c: char| !c.is_alphanumeric()).filter(|_| uses.is_empty()) {
            if let [letter @ b'A'..=b'Z'] = word.as_bytes() {
                capitals[usize::from(letter - b'A')] += 1;
            }
        }
        let is_capital_variable = |name: &str| matches!(name.as_bytes(), [letter] if letter.is_ascii_alphabetic() && capitals[usize::from(letter.to_ascii_uppercase() - b'A')] > 1);
        let arguments = clause.terms().flat_map(|goal| self.notation.arguments_of(goal)).flat_map(Term::subterms);
        let mut seen = BTreeSet::new();
        let mistakes = arguments.filter_map(|term| {
            let (word, complaint, fix) = match (self.notation, term) {
                (Notation::Logic, Term::Var(var)) if var.name().contains(".?") || var.name().ends_with('.') => {
                    let word = format!("?{}", var.name());
                    let fix = word.replace('.', " . ").trim_end().to_owned();
                    (word, "one variable, dot included".to_owned(), fix)
                }
                (Notation::Logic, Term::Const(Const::Atom(name))) if name.contains(".?") => {
                    let fix = name.replace(".?", " . ?").trim_start().to_owned();
                    (name.to_string(), "one symbol, not a dot and a variable".to_owned(), fix)
                }
                (Notation::Logic, Term::Const(Const::Atom(name))) if is_capital_variable(name) => {
                    let complaint = "a symbol here: in Logic a variable starts with `?`".to_owned();
                    (name.to_uppercase(), complaint, format!("?{name}"))
                }
                (Notation::Logic, Term::Const(Const::Atom(name))) if lonely(name) => {
                    (name.to_string(), format!("a symbol here, not the variable `?{name}`"), format!("?{name}"))
                }
                (Notation::Prolog | Notation::Ailog | Notation::Aima, Term::Const(Const::Atom(name))) => {
                    let variable = flip_case(name).filter(|variable| {
                        lonely(variable) || (!clause.body.is_empty() && is_capital_variable(name))
                    })?;
                    (name.to_string(), format!("a constant here, not the variable `{variable}`"), variable)
                }
                _ => return None,
            };
            seen.insert(word.clone())
                .then(|| self.warn(&word, format!("`{word}` is {complaint}"), format!("write `{fix}`")))
        });
        mistakes.take(3).collect()
    }

    /// Warns of Logic's `(fact add 0 ?y ?y)`, which lacks its inner parentheses.
    fn bare_conclusion(&self, Clause { head, body }: &Clause) -> Option<Diagnostic> {
        let is_bare = self.notation == Notation::Logic && head.args().is_empty();
        let name = head
            .name()
            .filter(|_| is_bare && body.iter().any(|goal| goal.is_atom(Term::NIL) || goal.name().is_none()))?;
        let message = format!("`{name}` alone is the conclusion here, and what follows it are hypotheses");
        Some(self.warn(name, message, format!("put the relation in parentheses: `(fact ({name} ...))`")))
    }

    /// Warns of a head whose name or arity is nearly that of a relation that the tests ask about.
    fn misshapen_head(&self, head: &Term) -> Option<Diagnostic> {
        let (name, asked) = (&*self.notation.relation_of(head)?, &self.known_relations.asked);
        if let Some(arities) = asked.get(name) {
            // In Prolog, a helper often has the same name and another argument.
            let is_helper = self.notation == Notation::Prolog
                && self.known_relations.defined.get(name).is_some_and(|own| !own.is_disjoint(arities));
            return arity_mismatch(self.notation, head, arities)
                .filter(|_| !is_helper)
                .map(|mismatch| self.warn_of(mismatch, name, head));
        }
        let meant = self.known_relations.meant_by(name).filter(|_| self.program.unsupported().is_none())?;
        let message = format!("this defines `{name}`, but the assignment asks for `{meant}`");
        Some(self.warn(name, message, format!("did you mean `{meant}`?")))
    }

    fn unknown_goal(&self, goal: &Term) -> Option<Diagnostic> {
        Some(self.warn_of(self.known_relations.mismatch(self.notation, goal)?, &self.notation.relation_of(goal)?, goal))
    }

    fn warn_of(&self, mismatch: CallMismatch, name: &str, goal: &Term) -> Diagnostic {
        let CallMismatch::Arity(given, taken) = mismatch else {
            let KnownRelations { defined, asked, .. } = self.known_relations;
            let help = match nearest(name, defined.keys().chain(asked.keys()).map(String::as_str)) {
                _ if name == ":-" => {
                    "a new clause seems to start inside this one: end this one with a full stop".to_owned()
                }
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "define it, or check its spelling".to_owned(),
            };
            return self.warn(name, format!("no clause defines `{name}`"), help);
        };
        let message = format!("`{name}` has {} here, but {taken} elsewhere", count(given, "argument"));
        let text = Dialect::new(self.notation).print(goal);
        let place = if self.program.source.text()[self.origin.span.clone()].contains(&text) { &text } else { name };
        self.warn(place, message, "check the brackets and the number of arguments".to_owned())
    }
}

fn flip_case(name: &str) -> Option<String> {
    let first = name.chars().next().filter(|first| first.is_alphabetic())?;
    let flipped: String =
        if first.is_lowercase() { first.to_uppercase().collect() } else { first.to_lowercase().collect() };
    Some(flipped + &name[first.len_utf8()..])
}
