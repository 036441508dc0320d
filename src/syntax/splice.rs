//! Applies a change in a clause to the text that it was read from, and keeps the author's layout.
//!
//! Terms have no source positions, so the clause is printed before and after, and the tokens are lined up.

use std::ops::Range;

use similar::{DiffOp, DiffTag};

use super::{Dialect, Notation, Source, Span, diff, logic, prolog};
use crate::logic::Clause;

struct Tokens<'t> {
    text: &'t str,
    spans: Vec<Span>,
    words: Vec<String>,
}

impl Tokens<'_> {
    fn diff(&self, other: &Tokens) -> Vec<DiffOp> {
        let [old, new] = [self, other].map(|tokens| tokens.words.iter().map(String::as_str).collect::<Vec<_>>());
        diff(&old, &new)
    }

    fn matches(&self, other: &Tokens) -> Vec<Option<Span>> {
        let mut matches = vec![None; self.spans.len()];
        // Tokens that are only spelled differently, such as operators or numbers, are paired one for one.
        for op in self.diff(other).iter().filter(|op| op.old_range().len() == op.new_range().len()) {
            op.old_range()
                .zip(op.new_range())
                .for_each(|(own, theirs)| matches[own] = Some(other.spans[theirs].clone()));
        }
        matches
    }
}

impl Dialect {
    pub fn token_spans(&self, text: &str) -> Vec<Span> {
        match self.notation() {
            Notation::Logic => logic::token_spans(text),
            notation => prolog::token_spans(text, notation),
        }
    }

    fn tokens<'t>(&self, text: &'t str) -> Tokens<'t> {
        let spans = self.token_spans(text);
        let fold = |word: &str| if self.notation() == Notation::Logic { word.to_lowercase() } else { word.to_owned() };
        Tokens { text, words: spans.iter().map(|span| fold(&text[span.clone()])).collect(), spans }
    }

    pub fn print_spaced(&self, clause: &Clause) -> String {
        const SPACED: [&str; 13] = ["->", ";", "is", "=", "\\=", "==", "\\==", "<", "=<", ">", ">=", "=:=", "=\\="];
        let mut text = self.print_clause(clause);
        for pair in self.token_spans(&text).windows(2).rev().filter(|pair| pair[0].end == pair[1].start) {
            let (left, right) = (&text[pair[0].clone()], &text[pair[1].clone()]);
            // Before a bracket, a name is a functor.
            if self.notation().has_arithmetic()
                && (left == "," || SPACED.contains(&right) || (SPACED.contains(&left) && right != "("))
            {
                text.insert(pair[1].start, ' ');
            }
        }
        text
    }

    /// Returns the part of `text`, which was read as `clause`, that would have to change to give `changed`.
    pub fn place_of_change(&self, text: &str, clause: &Clause, changed: &Clause) -> Option<Span> {
        let (old, new) = (self.print_clause(clause), self.print_clause(changed));
        let (old, new) = (self.tokens(&old), self.tokens(&new));
        let start = old.words.iter().zip(&new.words).take_while(|(one, other)| one == other).count();
        let same_ends = old.words[start..]
            .iter()
            .rev()
            .zip(new.words[start..].iter().rev())
            .take_while(|(one, other)| one == other);
        let end = old.words.len() - same_ends.count();
        let places = old.matches(&self.tokens(text));
        let mut changing = places.get(start..end.max(start + 1))?.iter().flatten();
        let first = changing.next()?;
        Some(first.start..changing.last().unwrap_or(first).end)
    }

    /// Edits `text`, which was read as `clause`, just enough to be read as `changed`.
    pub fn rewritten(&self, text: &str, clause: &Clause, changed: &Clause) -> String {
        let (old, new) = (self.print_spaced(clause), self.print_spaced(changed));
        let reads_right = |spliced: &String| {
            let program = self.clone().read(&Source::verbatim("", spliced));
            program.diagnostics.is_empty()
                && program.clauses().map(|(read, _)| self.print_spaced(read)).eq([new.clone()])
        };
        splice(&self.tokens(text), &self.tokens(&old), &self.tokens(&new)).filter(reads_right).unwrap_or(new)
    }
}

fn splice(written: &Tokens, old: &Tokens, new: &Tokens) -> Option<String> {
    let (places, mut text) = (old.matches(written), written.text.to_owned());
    let end_before = |at: usize| at.checked_sub(1).map_or(Some(0), |before| Some(places[before].as_ref()?.end));
    let with_space_before = |range: Range<usize>| {
        let start = range.start.checked_sub(1).map_or(0, |before| new.spans[before].end);
        &new.text[start..range.last().map_or(start, |last| new.spans[last].end)]
    };
    for op in old.diff(new).iter().rev().filter(|op| op.tag() != DiffTag::Equal) {
        let (gone, mut added) = (op.old_range(), with_space_before(op.new_range()).to_owned());
        let (mut start, mut end) = (end_before(gone.start)?, end_before(gone.end)?);
        // The author's own space or line break stays, where there is one.
        if let (DiffTag::Replace, Some(first)) =
            (op.tag(), places.get(gone.start).cloned().flatten().filter(|first| first.start > start))
        {
            (start, added) = (first.start, added.trim_start().to_owned());
        }
        let needs_space =
            new.spans.get(op.new_range().end.wrapping_sub(1)).is_some_and(|last| new.text[last.end..].starts_with(' '));
        if needs_space && !text.get(end..)?.starts_with(char::is_whitespace) {
            added.push(' ');
        }
        if added.ends_with(['(', '[']) {
            end = text.len() - text.get(end..)?.trim_start_matches(' ').len();
        }
        text.get(start..end)?;
        text.replace_range(start..end, &added);
    }
    Some(text)
}
