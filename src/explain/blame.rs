//! Blames what a repair touches. It tells the place and the kind of fault, and never the repair.

use indexmap::IndexSet;

use super::diagnosis::{BlameBasis, Diagnosis, uncovered};
use crate::logic::Term;
use crate::search::{FaultKind, Mark, RepairResult, put};
use crate::syntax::{Dialect, Program, Span, clip};

/// A repair that had few tests to pass may fit them by chance.
#[derive(Clone, Copy, PartialEq)]
pub enum Tests {
    Few,
    Many,
}

/// Keeps the evidence of the diagnosis `found`, and draws the conclusion from the repair.
pub fn blame(
    found: Option<Diagnosis>,
    result: Option<&RepairResult>,
    program: &Program,
    dialect: &Dialect,
    tests: Tests,
) -> Option<Diagnosis> {
    let (marks, opening) = match result {
        _ if found.as_ref().is_some_and(|found| found.basis == BlameBasis::Definite) => return found,
        Some(RepairResult::Repaired { marks, .. }) => (&marks[..], "The fault"),
        Some(RepairResult::Begun(mark)) => (std::slice::from_ref(mark), "One fault"),
        Some(RepairResult::Follows(_)) | None => return found,
    };
    let (notation, found) = (dialect.notation(), found.unwrap_or_default());
    let mut edits: Vec<&Mark> = marks.iter().filter(|mark| !mark.is_new_clause()).collect();
    let Mark { row, fault, .. } = edits.first().copied().or(marks.first())?;
    let name = notation.relation_of(&row.clause.head).unwrap_or_default();
    let diagnosis = Diagnosis {
        evidence: found.evidence,
        wrong_proof: found.wrong_proof,
        relation: Some(name.to_string()),
        basis: BlameBasis::Traced,
        ..Diagnosis::default()
    };
    if edits.is_empty() {
        let arguments = notation.arguments_of(&row.clause.head);
        let is_tie = matches!(&arguments[..], [first @ Term::Var(_), second, ..] if first == second);
        let case = arguments.into_iter().find_map(|value| uncovered(value, dialect));
        let case = case.or_else(|| is_tie.then(|| "two values that are the same".to_owned()));
        let conclusion = match (fault, case) {
            (FaultKind::MissingRecursion, _) => {
                format!("no clause of `{name}` calls `{name}`, so only cases of a fixed size are covered")
            }
            (FaultKind::MissingBaseCase, Some(case)) => format!("no clause of `{name}` covers {case}"),
            (FaultKind::MissingBaseCase, None) => format!("no clause of `{name}` covers its simplest case"),
            _ => format!("the clauses of `{name}` are right as far as they go, but none covers this case"),
        };
        return Some(Diagnosis {
            conclusion: format!("A clause is missing: {conclusion}."),
            basis: BlameBasis::MissingClause,
            ..diagnosis
        });
    }
    let origin = |mark: &Mark| &program.items[mark.row.anchor].1;
    let first = origin(edits[0]);
    let keeps_reason = found.lines.first() == Some(&first.line);
    let lines: IndexSet<usize> = edits.iter().map(|mark| origin(mark).line).chain(found.lines).collect();
    let diagnosis = Diagnosis { lines: lines.into_iter().collect(), ..diagnosis };
    // Several changes can be bent to fit a few tests, and then tell where to look but not what is wrong.
    if tests == Tests::Few && marks.len() > 1 && !edits[0].is_classic() {
        let (cited, quoted) = (program.source.cite(first.line), program.source.quote(&first.span, None));
        let conclusion = format!("It takes more than one change to mend this. Start with line {cited}:\n{quoted}");
        return Some(Diagnosis { conclusion, ..diagnosis });
    }
    let opening = if marks.len() > 1 { "One fault" } else { opening };
    let needs_clause = edits.len() < marks.len();
    let changes = edits.len();
    edits.dedup_by_key(|mark| mark.row.anchor);
    let more = [
        (edits.len() < changes, "There is more to mend in the same clause."),
        (needs_clause, "A clause is missing, too."),
    ];
    let accuse = |(at, mark): (usize, &&Mark)| {
        let (source, marked) = (&program.source, place_of(mark, program, dialect));
        let words = source.text()[marked.clone().unwrap_or(origin(mark).span.clone())].split_whitespace();
        format!(
            "{} is in line {}: {}.\n{}",
            if at == 0 { opening } else { "Another" },
            source.cite(origin(mark).line),
            mark.fault.explain(&clip(&words.collect::<Vec<_>>().join(" "), 60)),
            source.quote(&origin(mark).span, marked.as_ref())
        )
    };
    let conclusions = edits
        .iter()
        .enumerate()
        .map(accuse)
        .chain(more.iter().filter(|(holds, _)| *holds).map(|(_, words)| (*words).to_owned()));
    Some(Diagnosis {
        reason: if keeps_reason { found.reason } else { String::new() },
        conclusion: conclusions.collect::<Vec<_>>().join("\n"),
        marked: place_of(edits[0], program, dialect),
        ..diagnosis
    })
}

fn place_of(Mark { row, at, .. }: &Mark, program: &Program, dialect: &Dialect) -> Option<Span> {
    let span = program.items[row.anchor].1.span.clone();
    let blanked = (!at.is_empty()).then(|| put(&row.clause, at, Term::atom("blank__")))?;
    let place = dialect.place_of_change(&program.source.text()[span.clone()], &row.clause, &blanked)?;
    // The rest of a list starts at a comma, and a part may end short of its own bracket.
    let (text, start) = (&program.source.text()[span.clone()], place.start);
    let marked = &text[place.clone()];
    let unclosed = marked.matches(['(', '[']).count().saturating_sub(marked.matches([')', ']']).count());
    let end = place.end + text[place.end..].bytes().take(unclosed).take_while(|byte| b")]".contains(byte)).count();
    let skipped = marked.len() - marked.strip_prefix(',').map_or(marked, str::trim_start).len();
    Some(span.start + start + skipped..span.start + end)
}
