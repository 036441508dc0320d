//! Finds mistakes that only the layout shows: a clause can be read, but does not belong where it stands.

use std::borrow::Cow;

use super::known_relations::KnownRelations;
use crate::logic::Clause;
use crate::search::is_same;
use crate::syntax::{Item, Notation, Origin, Program, Span, nearest};

pub struct Misplaced {
    pub place: Span,
    pub message: String,
    pub help: String,
    /// The text was meant as a clause of this relation.
    pub meant_for: Option<String>,
}

struct ClauseLayout<'p> {
    program: &'p Program,
    notation: Notation,
    clause: &'p Clause,
    origin: &'p Origin,
    previous: Option<(&'p Clause, &'p Origin)>,
    next: Option<&'p Clause>,
}

pub fn misplaced<'p>(
    program: &'p Program,
    notation: Notation,
    known_relations: &KnownRelations,
    origin: &'p Origin,
) -> Option<Misplaced> {
    let clause_at = |at: usize| match program.items.get(at)? {
        (Item::Clause(clause), origin) => Some((clause, origin)),
        _ => None,
    };
    let at = program.items.partition_point(|(_, own)| own.span.start < origin.span.start);
    let (previous, next) = (at.checked_sub(1).and_then(clause_at), clause_at(at + 1).map(|(next, _)| next));
    let layout = ClauseLayout { program, notation, clause: clause_at(at)?.0, origin, previous, next };
    let of_punctuation = || layout.swallowed_fact().or_else(|| layout.cut_off_goal());
    layout.misspelt_head(known_relations).or_else(|| (notation == Notation::Prolog).then(of_punctuation)?)
}

impl<'p> ClauseLayout<'p> {
    fn text(&self, line: usize) -> &'p str {
        &self.program.source.text()[self.program.source.line_span(line)]
    }

    fn name(&self, clause: &'p Clause) -> Option<Cow<'p, str>> {
        self.notation.relation_of(&clause.head)
    }

    /// A head is probably misspelt if nothing calls it and a neighbouring clause has nearly its name.
    fn misspelt_head(&self, known_relations: &KnownRelations) -> Option<Misplaced> {
        let name = &*self.name(self.clause).filter(|name| !known_relations.is_used(name))?;
        let arity = |clause: &Clause| self.notation.arguments_of(&clause.head).len();
        let neighbours = self.previous.map(|(clause, _)| clause).into_iter().chain(self.next);
        let names: Vec<_> = neighbours
            .filter(|other| arity(other) == arity(self.clause))
            .filter_map(|other| self.name(other))
            .collect();
        // `len2` beside `len` or `len1` is another attempt.
        let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
        let is_variant = |other: &&str| stem(name) == stem(other) && stem(name) != name;
        let is_called = |other: &&str| known_relations.is_used(other) && other.len() > 3 && !is_variant(other);
        let meant = nearest(name, names.iter().map(|name| &**name).filter(is_called))
            .filter(|meant| strsim::osa_distance(name, meant) == 1)?;
        Some(Misplaced {
            place: self.program.source.find_word(name, &self.origin.span),
            message: format!("nothing calls `{name}`, which stands beside a clause of `{meant}`"),
            help: format!("did you mean `{meant}`?"),
            meant_for: Some(meant.to_owned()),
        })
    }

    /// A comma in place of a full stop has made the next fact the last goal of this clause.
    fn swallowed_fact(&self) -> Option<Misplaced> {
        let ([_, .., last], source) = (&self.clause.body[..], &self.program.source) else { return None };
        let (name, line) = (&*self.notation.relation_of(last)?, source.line_of(self.origin.span.end));
        let is_likely = line > self.origin.line
            && matches!(self.text(line - 1).trim_start().chars().next(), None | Some('%'))
            && self.text(line).starts_with(name)
            && is_same(self.notation, last, &self.next?.head)
            && !self.notation.is_about(&self.clause.head, name);
        is_likely.then(|| Misplaced {
            place: source.line_span(line),
            message: format!(
                "this is no clause, but the last goal of the one at line {}",
                source.cite(self.origin.line)
            ),
            help: "end that clause with a full stop, not a comma".to_owned(),
            meant_for: Some(name.to_owned()),
        })
    }

    /// A full stop in place of a comma has made the last goal of the clause above a fact.
    fn cut_off_goal(&self) -> Option<Misplaced> {
        let ((rule, start), source) = (self.previous?, &self.program.source);
        let indent = |line: usize| self.text(line).len() - self.text(line).trim_start().len();
        let (line, end) = (self.origin.line, source.line_of(start.span.end));
        let shares_variable = || {
            let own = self.clause.head.vars();
            rule.terms().flat_map(|term| term.vars()).any(|var| !var.name().starts_with('_') && own.contains(&var))
        };
        let is_likely = self.clause.body.is_empty()
            && !rule.body.is_empty()
            && line == end + 1
            && indent(line) == indent(end)
            && indent(line) > indent(start.line)
            && shares_variable();
        is_likely.then(|| Misplaced {
            place: self.origin.span.clone(),
            message: format!("this is a fact of its own, since line {} ends in a full stop", source.cite(end)),
            help: "if it is a goal of the clause above, end that line with a comma".to_owned(),
            meant_for: None,
        })
    }
}
