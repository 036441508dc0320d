//! Draws unification, one binding at a time, with the occurs check.

use super::figure::{Picture, PictureNode, Tone, WIDTH, substitution};
use crate::logic::{Substitution, Term};
use crate::proof::{Unification, is_too_large};
use crate::syntax::{Dialect, count};

const MOST_BINDINGS: usize = 12;

pub fn unification(dialect: &Dialect, left: &Term, right: &Term, occurs_check: bool) -> Picture {
    let Unification { steps, clash, theta } = Unification::of(left, right, occurs_check);
    let show = |term: &Term, theta: &Substitution| match theta.apply(term) {
        term if is_too_large(&term) => "a term too large to show".to_owned(),
        term => dialect.print(&term),
    };
    let pair = |theta: &Substitution| vec![show(left, theta), show(right, theta)];
    let (mut picture, mut so_far) =
        (Picture { title: "Unification, step by step".to_owned(), ..Picture::default() }, Substitution::new());
    let mut last = picture.add(PictureNode { lines: pair(&so_far), ..PictureNode::default() });
    for (var, value) in steps.iter().take(MOST_BINDINGS) {
        let (name, shown) = (dialect.print(&Term::Var(var.clone())), show(value, &so_far));
        let is_compound = !value.args().is_empty() && !value.is_ground();
        let check = match occurs_check {
            true => is_compound.then(|| format!("occurs check: {name} is not in it")),
            false => is_compound.then(|| "no occurs check".to_owned()),
        };
        so_far.insert(var.clone(), value.clone());
        let above = [format!("bind {name} to {shown}")].into_iter().chain(check).collect();
        last = picture.add(PictureNode { above, lines: pair(&so_far), from: vec![last], ..PictureNode::default() });
    }
    if let Some(more) = steps.len().checked_sub(MOST_BINDINGS).filter(|more| *more > 0) {
        last = picture.add(PictureNode::folded(count(more, "more binding"), Some(last)));
        picture.left_out = format!("{} left out.", count(more, "binding"));
    }
    // Long terms get a line each, so that cutting one does not hide the other.
    let relate = |one: &Term, words: &str, other: &Term| {
        let parts = vec![show(one, &theta), words.to_owned(), show(other, &theta)];
        if parts.join(" ").chars().count() > WIDTH { parts } else { vec![parts.join(" ")] }
    };
    let (lines, below, tone) = match clash {
        Some((var @ Term::Var(_), term) | (term, var @ Term::Var(_))) => {
            (relate(&var, "occurs in", &term), "✗ no unifier: the occurs check", Tone::Culprit)
        }
        Some((one, other)) => (relate(&one, "is not", &other), "✗ no unifier", Tone::Culprit),
        None => {
            let values = steps.iter().take(MOST_BINDINGS).map(|(var, value)| (var.clone(), theta.apply(value)));
            let bindings = substitution(dialect, values.filter(|(_, value)| !is_too_large(value)));
            (
                bindings,
                if steps.is_empty() { "✓ they unify as they are" } else { "✓ the most general unifier" },
                Tone::Answer,
            )
        }
    };
    picture.add(PictureNode { lines, below: vec![below.to_owned()], tone, from: vec![last], ..PictureNode::default() });
    picture
}
