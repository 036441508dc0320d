//! Makes small changes to clauses, both to put mistakes in and to take them out.
//!
//! [`mutants`] takes a solution and gives wrong programs, which show how strong the tests are. An [`Editor`] takes one
//! clause and gives the edits that the repair search tries, such as `N = M + 1` to `N is M + 1`.

mod cases;
mod clause;
mod editor;
mod fault;
mod goals;
mod relation;
mod spelling;
mod values;
mod vocabulary;

pub use editor::{Edit, Editor, Path, SiteRole, is_test, put, variable, variable_uses};
pub use fault::FaultKind;
pub use relation::{is_recursive, is_same};
pub use spelling::Respelling;
pub use vocabulary::Vocabulary;

use std::collections::HashSet;

use self::relation::Replacement;
use crate::engine::{Search, canonical};
use crate::logic::{Clause, Term};
use crate::syntax::{Dialect, Notation, Origin, Program, Source};

/// Recursion is unrolled to each of these depths.
const SHALLOW: usize = 3;
pub const DEEP: usize = 5;

pub struct Mutant {
    pub change: Mutation,
    /// The first changed clause starts on this line.
    pub line: usize,
    pub relation: Option<String>,
    /// This is the whole program, with every other clause on the line where it was.
    pub text: String,
}

pub enum Mutation {
    /// The clause at each line is replaced by this text, which may be empty.
    Clauses(Vec<(usize, String)>),
    /// The relation recurses only to this depth.
    Unrolled(usize),
}

/// Two clauses have the same shape if they differ only in the names of their variables.
pub fn shape(clause: &Clause) -> Vec<Term> {
    canonical(&clause.terms().cloned().collect::<Vec<_>>())
}

/// Mutates every clause that `kept` lacks. Goals are moved and cuts are added only if `search` is depth-first.
pub fn mutants(program: &Program, kept: Option<&Program>, dialect: &Dialect, search: Search) -> Vec<Mutant> {
    let notation = dialect.notation();
    let kept: HashSet<Vec<Term>> =
        kept.iter().flat_map(|kept| kept.clauses()).map(|(clause, _)| shape(clause)).collect();
    let own: Vec<(&Clause, &Origin)> = program.clauses().filter(|(clause, _)| !kept.contains(&shape(clause))).collect();
    let mut mutants = Vec::new();
    for (at, (clause, origin)) in own.iter().enumerate() {
        let mut edits: Vec<Vec<Replacement>> = vec![vec![(origin, Vec::new())]];
        let mut seen = HashSet::from([shape(clause)]);
        let variants =
            clause::mutations(clause, notation, search).into_iter().filter(|variant| seen.insert(shape(variant)));
        edits.extend(variants.map(|variant| vec![(*origin, vec![variant])]));
        let is_its = |other: &Clause| is_same(notation, &clause.head, &other.head);
        if search.is_depth_first() {
            let next = own[at + 1..].iter().find(|(next, _)| is_its(next));
            edits.extend(relation::red_cuts((clause, origin), next.copied(), notation));
        }
        let mutant = |edits: &[Replacement], change| Mutant {
            change,
            line: origin.line,
            relation: notation.relation_of(&clause.head).map(String::from),
            text: edited(program, dialect, edits),
        };
        for edits in edits {
            let change = edits.iter().map(|(origin, clauses)| (origin.line, printed(dialect, clauses))).collect();
            mutants.push(mutant(&edits, Mutation::Clauses(change)));
        }
        if !own[..at].iter().any(|(earlier, _)| is_its(earlier)) {
            let clauses: Vec<_> = program.clauses().filter(|(other, _)| is_its(other)).collect();
            for levels in [SHALLOW, DEEP] {
                let edits = relation::unrolled(&clauses, levels, notation);
                mutants.extend(edits.map(|edits| mutant(&edits, Mutation::Unrolled(levels))));
            }
        }
    }
    mutants
}

fn printed(dialect: &Dialect, clauses: &[Clause]) -> String {
    clauses.iter().map(|clause| dialect.print_clause(clause)).collect::<Vec<_>>().join(" ")
}

fn edited(program: &Program, dialect: &Dialect, edits: &[Replacement]) -> String {
    let mut edits: Vec<&Replacement> = edits.iter().collect();
    edits.sort_by_key(|(origin, _)| origin.span.start);
    let (old, mut text, mut done, mut added) = (program.source.text(), String::new(), 0, String::new());
    for (origin, clauses) in edits {
        // In AIMA's notation a line has room for one clause, so the others go at the end.
        let room = if dialect.notation() == Notation::Aima { clauses.len().min(1) } else { clauses.len() };
        text += &old[done..origin.span.start];
        text += &printed(dialect, &clauses[..room]);
        text += &"\n".repeat(old[origin.span.clone()].matches('\n').count());
        added.extend(clauses[room..].iter().map(|clause| format!("\n{}", dialect.print_clause(clause))));
        done = origin.span.end;
    }
    text + &old[done..] + &added
}

impl Mutant {
    /// Completes the sentence "the tests still pass if ...".
    pub fn describe(&self, source: &Source) -> String {
        match &self.change {
            Mutation::Clauses(edits) => {
                let describe = |(line, text): &(usize, String)| match &**text {
                    "" => format!("line {} is dropped", source.cite(*line)),
                    text => format!("line {} becomes {text}", source.cite(*line)),
                };
                edits.iter().map(describe).collect::<Vec<_>>().join(" and ")
            }
            Mutation::Unrolled(levels) => {
                format!("the recursion at line {} stops after {levels} levels", source.cite(self.line))
            }
        }
    }
}
