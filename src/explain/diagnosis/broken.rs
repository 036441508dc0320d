//! Diagnoses faults in the program's text: a clause that cannot be read, and a call that no clause could match.

use super::cause::{BlameBasis, Diagnosis};
use super::subject::Subject;
use crate::explain::warnings::{CallMismatch, arity, misplaced};
use crate::logic::Term;
use crate::syntax::{Notation, Span, count};

/// A failure is followed this many calls deep, through this many clauses of each relation.
const DEPTH: usize = 5;
const WIDTH: usize = 6;
/// A clause that cannot be read is taken to start at most this many lines above its error.
const LONGEST_CLAUSE: usize = 20;

impl Subject<'_> {
    fn definite(&self, line: usize, marked: Span, sentence: String) -> Diagnosis {
        self.blame(line, &sentence, Some(marked), BlameBasis::Definite)
    }

    pub(super) fn broken_call(&self, line: usize, call: &Term) -> Option<Diagnosis> {
        let name = &*self.notation().relation_of(call)?;
        if let Some(unread) = self.unread_clause(name) {
            return Some(unread);
        }
        // A recursive clause has the name in its head too.
        let (source, mut within) = (&self.program.source, self.span_of(line));
        if self.clause_at(line).is_some_and(|clause| self.notation().is_about(&clause.head, name))
            && self.notation() != Notation::Aima
        {
            within.start = source.find_word(name, &within).end;
        }
        let marked = source.find_word(name, &within);
        let cited = self.cite(source.line_of(marked.start));
        let sentence = match self.known_relations?.mismatch(self.notation(), call)? {
            CallMismatch::Undefined if self.cleared.contains(&line) => return Some(self.why_unproved(call)),
            CallMismatch::Undefined => format!("Line {cited} calls `{name}`, and nothing defines `{name}`."),
            CallMismatch::Arity(given, taken) => format!(
                "This call in line {cited} has the wrong number of arguments: `{name}` takes {taken}, and is given {given}."
            ),
        };
        Some(self.definite(line, marked, sentence))
    }

    pub(super) fn broken_call_under(&self, goal: &Term, depth: usize) -> Option<Diagnosis> {
        let clauses = self.clauses_for(goal).into_iter().take(WIDTH);
        clauses.filter(|_| depth < DEPTH && !self.warned.is_empty()).find_map(|(clause, origin)| {
            let stuck = self.stuck_in(&self.body_for(clause, goal)?)?.0?;
            self.broken_call(origin.line, &stuck)
                .or_else(|| self.misplaced_clause(&self.notation().relation_of(&stuck)?))
                .or_else(|| self.broken_call_under(&stuck, depth + 1))
        })
    }

    /// Diagnoses a clause that was meant for the relation of `goal`, but is misspelt, misplaced or of another arity.
    pub(super) fn broken_head(&self, goal: &Term) -> Option<Diagnosis> {
        let (notation, clauses) = (self.notation(), self.clauses_for(goal));
        let name = &*notation.relation_of(goal)?;
        if let Some(lost) = self.unread_clause(name).or_else(|| self.misplaced_clause(name)) {
            return Some(lost);
        }
        if let Some((clause, origin)) = clauses.first() {
            let asked = arity(notation, goal)?;
            if !clauses.iter().all(|(clause, _)| arity(notation, &clause.head).is_some_and(|own| own != asked)) {
                return None;
            }
            let (cited, given) = (self.cite(origin.line), count(arity(notation, &clause.head)?, "argument"));
            let sentence = format!("Line {cited} gives `{name}` {given}, but it is asked with {asked}.");
            return Some(self.definite(origin.line, self.program.source.find_word(name, &origin.span), sentence));
        }
        self.program.clauses().find_map(|(clause, origin)| {
            let spelt = notation
                .relation_of(&clause.head)
                .filter(|spelt| self.known_relations.and_then(|known| known.meant_by(spelt)) == Some(name))?;
            let sentence =
                format!("Line {} spells the name `{spelt}`, but it is asked for as `{name}`.", self.cite(origin.line));
            let marked = self.program.source.find_word(&spelt, &origin.span);
            Some(Diagnosis { relation: None, ..self.definite(origin.line, marked, sentence) })
        })
    }

    fn misplaced_clause(&self, name: &str) -> Option<Diagnosis> {
        let mut warned = self.program.clauses().filter(|(_, origin)| self.warned.contains(&origin.line));
        warned.find_map(|(_, origin)| {
            let mistake = misplaced(self.program, self.notation(), self.known_relations?, origin)?;
            let sentence = format!("This was meant as a clause of `{name}`, it seems, but it is not read as one:");
            (mistake.meant_for.as_deref() == Some(name)).then(|| self.definite(origin.line, mistake.place, sentence))
        })
    }

    fn errors(&self) -> impl Iterator<Item = usize> {
        self.program.diagnostics.iter().filter(|error| error.is_error()).map(|error| error.line)
    }

    pub(super) fn unread_head(&self, name: &str) -> Option<Diagnosis> {
        self.errors().find(|line| self.is_unread_head(name, *line)).map(|line| self.unread(name, line))
    }

    /// Diagnoses a clause that could not be read, and that names this relation in its head or near its error.
    fn unread_clause(&self, name: &str) -> Option<Diagnosis> {
        let is_mentioned =
            |line: &usize| (line.saturating_sub(1).max(1)..=*line).any(|line| self.is_unread_mention(name, line));
        self.unread_head(name).or_else(|| self.errors().find(is_mentioned).map(|line| self.unread(name, line)))
    }

    fn unread(&self, name: &str, line: usize) -> Diagnosis {
        let conclusion = format!(
            "The clause at line {} could not be read, so it does not count. Mend that error first.",
            self.cite(line)
        );
        let (lines, relation) = (vec![line], Some(name.to_owned()));
        Diagnosis { conclusion, lines, relation, basis: BlameBasis::Definite, ..Diagnosis::default() }
    }

    /// Tells whether the clause that has a syntax error in `line` starts with `name`.
    fn is_unread_head(&self, name: &str, line: usize) -> bool {
        let source = &self.program.source;
        let starts_with_it = |line: &usize| source.text()[source.line_span(*line)].starts_with(name);
        let start = (line.saturating_sub(LONGEST_CLAUSE).max(1)..=line).rfind(starts_with_it);
        start.is_some_and(|start| {
            self.is_unread_mention(name, start)
                && !self.program.items.iter().any(|(_, origin)| (start..line).contains(&origin.line))
        })
    }

    fn is_unread_mention(&self, name: &str, line: usize) -> bool {
        let (source, span) = (&self.program.source, self.program.source.line_span(line));
        let found = source.find_word(name, &span);
        found != span && !self.program.items.iter().any(|(_, origin)| origin.span.contains(&found.start))
    }
}
