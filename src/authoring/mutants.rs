//! Small changes to one clause of a solution, of the kinds that students make.

use std::collections::HashSet;

use crate::engine::canonical;
use crate::logic::{Clause, Term};
use crate::syntax::{Dialect, Notation, Program};

pub struct Mutant {
    /// The line of the clause that was changed.
    pub line: usize,
    /// What the clause became, or `None` if it was dropped.
    pub clause: Option<String>,
    /// The whole program, with every other clause on the line where it was.
    pub text: String,
}

/// Drops a clause or a goal, swaps two arguments, renames a variable, or generalises a term.
pub fn mutants(program: &Program, dialect: &Dialect) -> Vec<Mutant> {
    let (text, mut mutants) = (program.source.text(), Vec::new());
    for (clause, origin) in program.clauses() {
        let shape = |clause: &Clause| canonical(&clause.terms().cloned().collect::<Vec<_>>());
        let mut seen = HashSet::from([shape(clause)]);
        let variants = variants(clause, dialect.notation()).into_iter().filter(|variant| seen.insert(shape(variant)));
        for clause in variants.map(|variant| Some(dialect.print_clause(&variant))).chain([None]) {
            let line_ends = "\n".repeat(text[origin.span.clone()].matches('\n').count());
            let text = [
                &text[..origin.span.start],
                clause.as_deref().unwrap_or_default(),
                &line_ends,
                &text[origin.span.end..],
            ]
            .concat();
            mutants.push(Mutant { line: origin.line, clause, text });
        }
    }
    mutants
}

fn variants(clause: &Clause, notation: Notation) -> Vec<Clause> {
    let terms: Vec<Term> = clause.terms().cloned().collect();
    let fresh = Term::var(if matches!(notation, Notation::Prolog | Notation::Ailog) { "Other" } else { "other" });
    let variables: Vec<Term> = Term::compound("", terms.iter().cloned()).vars().into_iter().map(Term::Var).collect();
    let mut variants = Vec::new();
    for (at, term) in terms.iter().enumerate() {
        let args: Vec<Term> = notation.arguments_of(term).into_iter().cloned().collect();
        let mut changed = Vec::new();
        for (first, arg) in args.iter().enumerate() {
            changed.extend(
                (first + 1..args.len())
                    .map(|second| replacing(&replacing(&args, first, args[second].clone()), second, arg.clone())),
            );
            changed.extend(
                with_one_part_changed(arg, &fresh, &variables, 8).into_iter().map(|arg| replacing(&args, first, arg)),
            );
        }
        let mut options: Vec<Vec<Term>> =
            changed.into_iter().map(|args| replacing(&terms, at, notation.with_arguments(term, args))).collect();
        options.extend((at > 0).then(|| [&terms[..at], &terms[at + 1..]].concat()));
        variants.extend(options.into_iter().map(|terms| Clause { head: terms[0].clone(), body: terms[1..].to_vec() }));
    }
    variants
}

fn replacing(terms: &[Term], at: usize, term: Term) -> Vec<Term> {
    [&terms[..at], &[term], &terms[at + 1..]].concat()
}

/// `term` with one part, down to `depth`, made a fresh variable or, if it is a variable, another of the clause.
fn with_one_part_changed(term: &Term, fresh: &Term, variables: &[Term], depth: usize) -> Vec<Term> {
    let mut changed = vec![fresh.clone()];
    match term {
        Term::Var(_) => changed.extend(variables.iter().cloned()),
        Term::Compound(name, args) if depth > 0 => {
            for (at, arg) in args.iter().enumerate() {
                let options = with_one_part_changed(arg, fresh, variables, depth - 1);
                changed.extend(options.into_iter().map(|arg| Term::compound(name.clone(), replacing(args, at, arg))));
            }
        }
        _ => {}
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::authoring::bless::load_solution;
    use crate::course::Course;
    use crate::grade::{Grader, Submission};
    use crate::sandbox::Trust;
    use rayon::prelude::*;

    /// Of the mutants that fail a public test, how many get their own line blamed first.
    fn blame_rate(name: &str) -> (usize, usize) {
        let course = Course::open(env!("CARGO_MANIFEST_DIR").as_ref()).unwrap();
        let mut assignment = course.assignment(name).unwrap();
        assignment.withhold_hidden();
        let mutants = mutants(&load_solution(&course, &assignment).unwrap().program, &assignment.dialect);
        let grader = Grader::new(assignment, Trust::Trusted).unwrap();
        // A dropped clause has no line to blame.
        let verdicts = mutants.par_iter().filter(|mutant| mutant.clause.is_some()).filter_map(|mutant| {
            let report = grader.grade(&Submission { name: name.into(), text: Ok(mutant.text.clone()) }).unwrap();
            let lead = report.questions.iter().find_map(|question| question.lead_test())?;
            let is_right = lead.lines.first() == Some(&mutant.line);
            if !is_right {
                println!("line {}: {:?} blamed {:?}: {}", mutant.line, mutant.clause, lead.lines, lead.mistake);
            }
            Some(is_right)
        });
        let verdicts: Vec<bool> = verdicts.collect();
        (verdicts.iter().filter(|is_right| **is_right).count(), verdicts.len())
    }

    #[test]
    fn the_first_line_blamed_is_the_mutated_one_nine_times_in_ten() {
        for name in ["hw10", "hw11"] {
            let (right, failing) = blame_rate(name);
            println!("{name}: {right} of {failing}");
            assert!(failing > 100 && right * 10 >= failing * 9, "{name}: {right} of {failing}");
        }
    }
}
