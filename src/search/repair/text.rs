//! Writes changed clauses back, with the student's own names and layout.

use std::collections::{BTreeSet, HashMap};

use super::problem::{Row, Side};
use crate::files::digest;
use crate::logic::{Clause, Term, Var};
use crate::report::{Change, Repair};
use crate::search::mutation::{shape, variable, variable_uses};
use crate::syntax::{Dialect, Item, Notation, Program};

pub fn rows_of(program: &Program) -> Vec<Row> {
    let row = |(anchor, (item, _)): (usize, &(Item, _))| match item {
        Item::Clause(clause) => Some(Row { anchor, side: Side::Own, clause: clause.clone() }),
        _ => None,
    };
    program.items.iter().enumerate().filter_map(row).collect()
}

/// Restores the student's `names` in `clause`. In Prolog and AILog a new singleton becomes `_`, and a `_` that is now
/// shared gets a name.
pub fn named(clause: &Clause, names: &HashMap<Var, Var>, was: Option<&Clause>, notation: Notation) -> Clause {
    let (uses, used_before) = (variable_uses(clause), was.map(variable_uses));
    let mut taken: Vec<Term> = uses.keys().filter_map(|var| names.get(var)).cloned().map(Term::Var).collect();
    let was_alone = |var: &Var| used_before.as_ref().map(|uses| uses.get(var) == Some(&1));
    let mut name = |var: &Var| {
        let (own, is_alone) = (names.get(var), uses[var] == 1);
        let wish = match own {
            Some(own) if was_alone(own) == Some(is_alone) => return Term::Var(own.clone()),
            _ if is_alone && notation.has_arithmetic() => return Term::var(&format!("_#{}", var.name())),
            Some(own) if !own.name().starts_with("_#") => return Term::Var(own.clone()),
            Some(_) => "Same",
            None => var.name(),
        };
        let options = (0..)
            .map(|number| variable(notation, &if number == 0 { wish.to_owned() } else { format!("{wish}{number}") }));
        let free = options.take(1_000).find(|option| !taken.contains(option)).unwrap_or_else(|| Term::Var(var.clone()));
        taken.push(free.clone());
        free
    };
    let chosen: HashMap<&Var, Term> = uses.keys().map(|var| (*var, name(var))).collect();
    clause.map(|term| term.map_vars(|var| chosen[var].clone()))
}

/// Prints the rows that replace the item at `anchor`.
fn text_at(program: &Program, dialect: &Dialect, rows: &[Row], anchor: usize) -> String {
    let (item, origin) = &program.items[anchor];
    let written = &program.source.text()[origin.span.clone()];
    let text = |row: &Row| match item {
        Item::Clause(clause) if row.side == Side::Own && *clause == row.clause => written.to_owned(),
        Item::Clause(clause) if row.side == Side::Own => dialect.rewritten(written, clause, &row.clause),
        _ => dialect.print_spaced(&row.clause),
    };
    rows.iter().filter(|row| row.anchor == anchor).map(text).collect::<Vec<_>>().join("\n")
}

fn changed_anchors(before: &[Row], after: &[Row]) -> BTreeSet<usize> {
    let only_in = |some: &[Row], others: &[Row]| {
        some.iter().filter(|row| !others.contains(row)).map(|row| row.anchor).collect::<Vec<_>>()
    };
    only_in(before, after).into_iter().chain(only_in(after, before)).collect()
}

pub fn repair(program: &Program, dialect: &Dialect, before: &[Row], after: &[Row]) -> Repair {
    let change = |anchor: usize| {
        let (file, line) = program.source.place(program.items[anchor].1.line);
        let [old, new] = [before, after].map(|rows| text_at(program, dialect, rows, anchor));
        Change { file: file.to_owned(), line, old, new }
    };
    let shapes = |some: &[Row], others: &[Row]| {
        let own = some.iter().filter(|row| !others.contains(row));
        format!("{:?}", own.map(|row| shape(&row.clause)).collect::<Vec<_>>())
    };
    Repair {
        changes: changed_anchors(before, after).into_iter().map(change).collect(),
        key: digest([shapes(before, after), shapes(after, before)])[..12].to_owned(),
    }
}

pub fn files(program: &Program, dialect: &Dialect, rows: &[Row]) -> Vec<(String, String)> {
    let (source, anchors) = (&program.source, changed_anchors(&rows_of(program), rows));
    let mut changes: Vec<_> = anchors
        .into_iter()
        .map(|anchor| (program.items[anchor].1.span.clone(), text_at(program, dialect, rows, anchor)))
        .collect();
    changes.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    let mut end = source.text().len();
    let file = |(before, name): (usize, &str)| {
        let bounds = source.line_span(before + 1).start..end;
        let mut text = source.text()[bounds.clone()].to_owned();
        for (span, new) in changes.iter().filter(|(span, _)| bounds.contains(&span.start)) {
            let (start, end) = (span.start - bounds.start, span.end - bounds.start);
            let empties_line =
                new.is_empty() && source.before_on_line(span.start).is_empty() && text[end..].starts_with('\n');
            text.replace_range(start..end + usize::from(empties_line), new);
        }
        // One line break joins each file to the next.
        end = bounds.start.saturating_sub(1);
        (name.to_owned(), text)
    };
    source.files().rev().map(file).collect()
}
