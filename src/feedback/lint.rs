//! Warnings about clauses that can be read but are unlikely to mean what was intended.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use crate::engine::Indicator;
use crate::logic::{Clause, Const, Term, Var};
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Origin, Program, Span, count, listing, names_in, nearest};

/// Each of these costs a search through the names, so there is a limit.
const MOST_WARNINGS: usize = 30;

/// The relations that a program can use, and with how many arguments. `None` stands for any number.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    defined: BTreeMap<String, BTreeSet<Option<usize>>>,
    /// Those that the assignment asks for.
    asked: BTreeMap<String, BTreeSet<Option<usize>>>,
    has_wildcard: bool,
}

fn arity(notation: Notation, goal: &Term) -> Option<usize> {
    (notation != Notation::Logic || goal.as_list().1.is_atom(Term::NIL)).then(|| notation.arguments_of(goal).len())
}

pub(super) enum Gap {
    Undefined,
    /// How many arguments the call has, and how many its relation takes.
    Arity(usize, String),
}

fn arity_gap(notation: Notation, goal: &Term, arities: &BTreeSet<Option<usize>>) -> Option<Gap> {
    let given = arity(notation, goal).filter(|given| !arities.contains(&None) && !arities.contains(&Some(*given)))?;
    Some(Gap::Arity(given, listing(arities.iter().flatten())))
}

impl Vocabulary {
    pub fn define(&mut self, notation: Notation, program: &Program) {
        program.clauses().for_each(|(clause, _)| self.define_relation(notation, &clause.head));
        // What we could not read or load may define anything.
        self.has_wildcard |= program.lack().is_some();
        // Whatever is declared or asserted may come to be defined.
        let goals = program.items.iter().flat_map(|(item, _)| match item {
            Item::Directive(goal) => std::slice::from_ref(goal),
            Item::Clause(clause) if notation == Notation::Prolog => &clause.body,
            Item::Query(query) if notation == Notation::Prolog => &query.goals,
            _ => &[],
        });
        let changes = goals.flat_map(Term::subterms).filter(|goal| {
            goal.name().is_some_and(|name| {
                matches!(name, "dynamic" | "discontiguous" | "multifile")
                    || name.starts_with("assert")
                    || name.starts_with("retract")
            })
        });
        for name in changes.flat_map(|change| names_in(change).take(1_000)) {
            self.defined.entry(name.to_owned()).or_default().insert(None);
        }
    }

    pub fn define_relation(&mut self, notation: Notation, head: &Term) {
        match notation.relation_of(head) {
            Some(name) => self.defined.entry(name.to_owned()).or_default().extend([arity(notation, head)]),
            None => self.has_wildcard |= head.as_cons().is_none_or(|(first, _)| matches!(first, Term::Var(_))),
        }
    }

    /// Why no clause could ever match a call.
    pub(super) fn gap(&self, notation: Notation, goal: &Term) -> Option<Gap> {
        let name = notation.relation_of(goal).filter(|_| !self.has_wildcard)?;
        let provided = || Indicator { name: name.to_owned(), arity: goal.args().len() }.is_callable();
        let is_built_in = || match notation {
            Notation::Prolog => provided(),
            Notation::Ailog => provided() && (matches!(name, "is" | "true") || !name.contains(char::is_alphabetic)),
            Notation::Logic => name == "not",
            Notation::Aima => name == "~",
        };
        let gap = match self.defined.get(name).or(self.asked.get(name)) {
            Some(arities) => arity_gap(notation, goal, arities),
            None => Some(Gap::Undefined),
        };
        gap.filter(|_| !is_built_in())
    }

    /// The relation that the tests ask for and nothing defines, if `name` is nearly its name.
    pub(super) fn meant_by(&self, name: &str) -> Option<&str> {
        let undefined = self.asked.keys().filter(|asked| !self.defined.contains_key(*asked));
        nearest(name, undefined.map(String::as_str)).filter(|_| !self.asked.contains_key(name))
    }

    /// Notes a relation that a test asks about.
    pub fn expect(&mut self, notation: Notation, goal: &Term) {
        if let Some(name) = notation.relation_of(goal) {
            self.asked.entry(name.to_owned()).or_default().insert(arity(notation, goal));
        }
    }
}

struct Linter<'a> {
    program: &'a Program,
    notation: Notation,
    vocabulary: &'a Vocabulary,
    origin: &'a Origin,
}

/// The slips that almost always are faults. `vocabulary` includes the program's own relations.
pub fn lint(program: &Program, notation: Notation, vocabulary: &Vocabulary) -> Vec<Diagnostic> {
    let per_clause = program.clauses().flat_map(|(clause, origin)| {
        let linter = Linter { program, notation, vocabulary, origin };
        if let Some(warning) = linter.bare_conclusion(clause) {
            return vec![warning];
        }
        let goals = notation.calls(&clause.body).into_iter().filter(|call| call.extra == 0);
        let goals = goals.take(MOST_WARNINGS).filter_map(|call| linter.unknown_goal(&call.goal));
        linter
            .misspelt_variables(clause)
            .into_iter()
            .chain(linter.misshapen_head(&clause.head))
            .chain(linter.lost_stop(clause))
            .chain(goals)
            .collect::<Vec<_>>()
    });
    wrong_notation(program, notation).into_iter().chain(per_clause).take(MOST_WARNINGS).collect()
}

/// The name and the line of a fact that a comma has made this clause's last goal. The layout gives it away.
pub(super) fn swallowed_fact<'c>(program: &Program, clause: &'c Clause, origin: &Origin) -> Option<(&'c str, Span)> {
    let ([_, .., last], source, notation) = (&clause.body[..], &program.source, Notation::Prolog) else { return None };
    let (name, line) = (notation.relation_of(last)?, source.line_of(origin.span.end));
    let (Item::Clause(next), _) = program.items.get(program.items.partition_point(|(_, own)| own.line <= line))? else {
        return None;
    };
    let text = |line: usize| &source.text()[source.line_span(line)];
    let is_set_apart = line > origin.line && matches!(text(line - 1).trim_start().chars().next(), None | Some('%'));
    let is_likely = is_set_apart
        && text(line).starts_with(name)
        && notation.relation_of(&next.head) == Some(name)
        && notation.relation_of(&clause.head) != Some(name);
    is_likely.then(|| (name, source.line_span(line)))
}

/// Variables that occur once. Right programs have these too.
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

fn variable_uses(clause: &Clause) -> IndexMap<&Var, usize> {
    let mut uses = IndexMap::new();
    for term in clause.terms().flat_map(Term::subterms) {
        if let Term::Var(var) = term {
            *uses.entry(var).or_default() += 1;
        }
    }
    uses
}

/// A file that yields nothing, although another notation reads it without a fault.
fn wrong_notation(program: &Program, notation: Notation) -> Option<Diagnostic> {
    let faults = program.diagnostics.len();
    if faults == 0 || program.lack().is_some() || program.items.len() > 3 * faults {
        return None;
    }
    let reads_well = |other: &Notation| {
        let reading = Dialect::new(*other).read(&program.source);
        reading.diagnostics.is_empty()
            && reading.lack().is_none()
            && reading.clauses().count() > program.clauses().count()
    };
    let other = Notation::ALL.into_iter().filter(|other| *other != notation).find(reads_well)?;
    let (x, man, mortal) = (Term::var("X"), "man", "mortal");
    let example = match notation {
        Notation::Logic => "(fact (mortal ?x) (man ?x))".to_owned(),
        Notation::Aima => "Man(x) ==> Mortal(x)".to_owned(),
        _ => Dialect::new(notation)
            .print_clause(&Clause { head: Term::compound(mortal, [x.clone()]), body: vec![Term::compound(man, [x])] }),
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

    /// Symbols that were meant as variables, and variables that have swallowed a dot.
    fn misspelt_variables(&self, clause: &Clause) -> Vec<Diagnostic> {
        let uses = variable_uses(clause);
        // The variable with this name, if it occurs so seldom that it must be missing a partner.
        let lonely = |name: &str| uses.get(&Var::new(name)) == Some(&1);
        // A lone capital that recurs in a clause is a variable in the habit of another notation.
        let text = &self.program.source.text()[self.origin.span.clone()];
        let mut capitals = [0_usize; 26];
        for word in text.split(|c: char| !c.is_alphanumeric()).filter(|_| uses.is_empty()) {
            if let [letter @ b'A'..=b'Z'] = word.as_bytes() {
                capitals[usize::from(letter - b'A')] += 1;
            }
        }
        let is_capital_variable = |name: &str| matches!(name.as_bytes(), [letter] if letter.is_ascii_alphabetic() && capitals[usize::from(letter.to_ascii_uppercase() - b'A')] > 1);
        let arguments = clause.terms().flat_map(|goal| self.notation.arguments_of(goal)).flat_map(Term::subterms);
        let slips = arguments.filter_map(|term| match (self.notation, term) {
            (Notation::Logic, Term::Var(var)) if var.name().contains(".?") || var.name().ends_with('.') => {
                let (word, spaced) = (format!("?{}", var.name()), var.name().replace('.', " . "));
                Some((
                    word.clone(),
                    format!("`{word}` is one variable, dot included"),
                    format!("?{}", spaced.trim_end()),
                ))
            }
            (Notation::Logic, Term::Const(Const::Atom(name))) if name.contains(".?") => Some((
                name.to_string(),
                format!("`{name}` is one symbol, not a dot and a variable"),
                name.replace(".?", " . ?").trim_start().to_owned(),
            )),
            (Notation::Logic, Term::Const(Const::Atom(name))) if is_capital_variable(name) => {
                let word = name.to_uppercase();
                Some((
                    word.clone(),
                    format!("`{word}` is a symbol here: in Logic a variable starts with `?`"),
                    format!("?{name}"),
                ))
            }
            (Notation::Logic, Term::Const(Const::Atom(name))) if lonely(name) => Some((
                name.to_string(),
                format!("`{name}` is a symbol here, not the variable `?{name}`"),
                format!("?{name}"),
            )),
            (Notation::Prolog | Notation::Ailog | Notation::Aima, Term::Const(Const::Atom(name))) => {
                let variable = flip_case(name)
                    .filter(|variable| lonely(variable) || (!clause.body.is_empty() && is_capital_variable(name)))?;
                Some((
                    name.to_string(),
                    format!("`{name}` is a constant here, not the variable `{variable}`"),
                    variable,
                ))
            }
            _ => None,
        });
        let mut seen = BTreeSet::new();
        slips
            .filter(|(word, ..)| seen.insert(word.clone()))
            .take(3)
            .map(|(word, message, mend)| self.warn(&word, message, format!("write `{mend}`")))
            .collect()
    }

    /// Logic's `(fact add 0 ?y ?y)`, which lacks its inner parentheses.
    fn bare_conclusion(&self, Clause { head, body }: &Clause) -> Option<Diagnostic> {
        let is_bare = self.notation == Notation::Logic && head.args().is_empty();
        let name = head
            .name()
            .filter(|_| is_bare && body.iter().any(|goal| goal.is_atom(Term::NIL) || goal.name().is_none()))?;
        let message = format!("`{name}` alone is the conclusion here, and what follows it are hypotheses");
        Some(self.warn(name, message, format!("put the relation in parentheses: `(fact ({name} ...))`")))
    }

    fn lost_stop(&self, clause: &Clause) -> Option<Diagnostic> {
        let ((_, place), source) = (swallowed_fact(self.program, clause, self.origin)?, &self.program.source);
        let message =
            format!("this is no clause, but the last goal of the one at line {}", source.cite(self.origin.line));
        Some(source.warning(place, message).help("end that clause with a full stop, not a comma"))
    }

    /// A head that is nearly, but not quite, one of the relations that the tests ask about.
    fn misshapen_head(&self, head: &Term) -> Option<Diagnostic> {
        let (name, asked) = (self.notation.relation_of(head)?, &self.vocabulary.asked);
        if let Some(arities) = asked.get(name) {
            // In Prolog, a helper often has the same name and another argument.
            let is_helper = self.notation == Notation::Prolog
                && self.vocabulary.defined.get(name).is_some_and(|own| !own.is_disjoint(arities));
            return arity_gap(self.notation, head, arities)
                .filter(|_| !is_helper)
                .map(|gap| self.warn_of(gap, name, head));
        }
        let meant = self.vocabulary.meant_by(name).filter(|_| self.program.lack().is_none())?;
        Some(self.warn(
            name,
            format!("this defines `{name}`, but the assignment asks for `{meant}`"),
            format!("did you mean `{meant}`?"),
        ))
    }

    fn unknown_goal(&self, goal: &Term) -> Option<Diagnostic> {
        Some(self.warn_of(self.vocabulary.gap(self.notation, goal)?, self.notation.relation_of(goal)?, goal))
    }

    fn warn_of(&self, gap: Gap, name: &str, goal: &Term) -> Diagnostic {
        let Gap::Arity(given, taken) = gap else {
            let Vocabulary { defined, asked, .. } = self.vocabulary;
            let help = match nearest(name, defined.keys().chain(asked.keys()).map(String::as_str)) {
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

/// `name` with its first letter in the other case.
fn flip_case(name: &str) -> Option<String> {
    let first = name.chars().next().filter(|first| first.is_alphabetic())?;
    let flipped: String =
        if first.is_lowercase() { first.to_uppercase().collect() } else { first.to_lowercase().collect() };
    Some(flipped + &name[first.len_utf8()..])
}
