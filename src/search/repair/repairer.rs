//! Repairs a program question by question, those that others rest on first.

use std::cell::OnceCell;
use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::costs;
use super::problem::{Breadth, Effort, Mark, RepairContext, RepairProblem, Row, Scope, Side, Solution};
use super::reach::{asked, reached};
use super::search::solve;
use super::text::{self, named};
use crate::logic::{Clause, Term, Var};
use crate::proof::is_too_large;
use crate::report::Repair;
use crate::syntax::{Dialect, Names, Notation, Program};

/// A larger program gets no search.
const MOST_CLAUSES: usize = 400;
/// Only small clauses are changed, and only the most suspect of them.
const LARGEST_CLAUSE: usize = 120;
const MOST_CHANGEABLE: usize = 16;
/// A quick repair stops after this many questions, or after `MOST_IN_VAIN` searches that spend their budget for nothing.
const MOST_QUESTIONS: usize = 16;
const MOST_IN_VAIN: usize = 3;
/// Any other directive may run for as long as a test, each time that a change is tried.
const DECLARATIONS: [&str; 8] =
    ["dynamic", "table", "discontiguous", "set_prolog_flag", "assert", "asserta", "assertz", "nb_setval"];

/// Results are kept by the place of their question.
pub type RepairResults = IndexMap<usize, RepairResult>;

#[derive(Clone)]
pub enum RepairResult {
    /// The anchor of each mark is a place among the program's items.
    Repaired { marks: Vec<Mark>, repair: Repair },
    /// The question passes once this other one is repaired.
    Follows(usize),
    /// Repairing this classic mistake helps, but is not enough.
    Begun(Mark),
}

#[derive(Clone)]
pub struct Repairer<'a> {
    context: RepairContext<'a>,
    program: &'a Program,
    dialect: &'a Dialect,
    starter: &'a [usize],
    scope: Scope,
    /// The rows are the program as it is repaired so far.
    rows: Vec<Row>,
    /// Each question has the places of its rows here, once they have been needed.
    reached: Vec<OnceCell<Vec<usize>>>,
    /// This says whether each question passes, where that is known.
    passes: Vec<Option<bool>>,
}

impl<'a> Repairer<'a> {
    /// Gives `None` for a program that is too large to experiment on. `starter` has the lines of the staff's clauses.
    pub fn new(
        context: RepairContext<'a>,
        (program, dialect): (&'a Program, &'a Dialect),
        starter: &'a [usize],
        scope: Scope,
        passes: Vec<Option<bool>>,
    ) -> Option<Repairer<'a>> {
        let has_sections = program.items.iter().any(|(item, _)| item.as_directive().and_then(Term::name) == Some("if"));
        if program.items.len() > MOST_CLAUSES
            || has_sections
            || program.clauses().any(|(clause, _)| clause.terms().any(is_too_large))
        {
            return None;
        }
        Some(Repairer {
            context,
            program,
            dialect,
            starter,
            scope,
            rows: text::rows_of(program),
            reached: vec![OnceCell::new(); passes.len()],
            passes,
        })
    }

    fn solution(&self, problem: &RepairProblem) -> Solution {
        self.context.cache.get(problem).unwrap_or_else(|| {
            let solution = solve(self.context, problem);
            let symbols = problem.clauses.iter().flat_map(Clause::terms).flat_map(Term::subterms).count();
            self.context.cache.insert(problem.clone(), &solution, 2 * symbols);
            solution
        })
    }

    fn notation(&self) -> Notation {
        self.dialect.notation()
    }

    fn line(&self, row: &Row) -> Option<usize> {
        (row.side == Side::Own).then(|| self.program.items[row.anchor].1.line)
    }

    fn asked(&self, question: usize) -> Names<'a> {
        asked(&self.context.assignment.questions[question], self.scope)
    }

    fn reached(&self, question: usize) -> &[usize] {
        let assignment = self.context.assignment;
        self.reached[question]
            .get_or_init(|| reached(assignment, self.scope, &assignment.questions[question], &self.rows))
    }

    fn is_asked(&self, row: usize, asked: &Names) -> bool {
        self.notation().relation_of(&self.rows[row].clause.head).is_none_or(|name| asked.contains(&*name))
    }

    /// Lists the other questions that share a clause with this one, each with the rows that it reaches.
    fn neighbours(&self, question: usize, own: &[usize]) -> Vec<(usize, Vec<usize>)> {
        let others =
            (0..self.passes.len()).filter(|other| *other != question).map(|other| (other, self.reached(other)));
        let sharing = others.filter(|(_, rows)| rows.iter().any(|row| own.binary_search(row).is_ok()));
        sharing.map(|(other, rows)| (other, rows.to_vec())).collect()
    }

    pub fn does_pass(&mut self, question: usize) -> bool {
        let tried = |repairer: &Repairer| {
            let (problem, _) =
                repairer.problem(vec![question], repairer.reached(question), |_| None, Breadth::Own, Effort::Quick);
            matches!(repairer.solution(&problem), Solution::PassesAlready)
        };
        let passes = self.passes[question].unwrap_or_else(|| tried(self));
        *self.passes[question].insert(passes)
    }

    /// Lists the neighbours that pass, and the rows that they show to work. One that calls this question shows nothing.
    fn witnesses(&mut self, question: usize, own: &[usize]) -> (Vec<(usize, Vec<usize>)>, Vec<usize>) {
        let (mut witnesses, asked) = (self.neighbours(question, own), self.asked(question));
        witnesses.retain(|(other, _)| self.does_pass(*other));
        let independent = witnesses.iter().filter(|(_, rows)| !rows.iter().any(|row| self.is_asked(*row, &asked)));
        let cleared = independent.flat_map(|(_, rows)| rows).copied().collect();
        (witnesses, cleared)
    }

    /// Lists the lines that this question uses, and that another question shows to work.
    pub fn cleared_lines(&mut self, question: usize) -> Vec<usize> {
        let own = self.reached(question).to_vec();
        let (_, cleared) = self.witnesses(question, &own);
        cleared.into_iter().filter_map(|row| self.line(&self.rows[row])).collect()
    }

    /// Cuts these rows out as a problem, and gives the student's name for each of its variables.
    fn problem(
        &self,
        questions: Vec<usize>,
        rows: &[usize],
        suspicion: impl Fn(usize) -> Option<usize>,
        breadth: Breadth,
        effort: Effort,
    ) -> (RepairProblem, HashMap<Var, Var>) {
        let mut names = IndexMap::new();
        let mut by_place = |row: &usize| {
            self.rows[*row].clause.map(|term| {
                term.map_vars(|var| Term::var(&format!("_{}", names.insert_full((*row, var.clone()), ()).0)))
            })
        };
        let clauses = rows.iter().map(&mut by_place).collect();
        let is_small =
            |row: usize| self.rows[row].clause.terms().flat_map(Term::subterms).nth(LARGEST_CLAUSE).is_none();
        let mut suspicions: Vec<Option<usize>> =
            rows.iter().map(|row| suspicion(*row).filter(|_| is_small(*row))).collect();
        let mut ranked: Vec<usize> = (0..rows.len()).filter(|at| suspicions[*at].is_some()).collect();
        ranked.sort_by_key(|at| (suspicions[*at], self.rows[rows[*at]].clause.body.is_empty()));
        ranked.into_iter().skip(MOST_CHANGEABLE).for_each(|at| suspicions[at] = None);
        let directives = self.program.items.iter().filter_map(|(item, _)| item.as_directive());
        let declarations =
            directives.filter(|goal| goal.name().is_some_and(|name| DECLARATIONS.contains(&name))).cloned().collect();
        let names = names.into_keys().enumerate().map(|(at, (_, var))| (Var::new(&format!("_{at}")), var)).collect();
        (RepairProblem { questions, scope: self.scope, effort, clauses, suspicions, declarations, breadth }, names)
    }

    /// Repairs the questions that fail, each given with the line that is suspected first, and any that they rest on.
    pub fn repair_all(&mut self, failing: &IndexMap<usize, Option<usize>>, effort: Effort) -> RepairResults {
        let mut questions: IndexSet<usize> = failing.keys().copied().collect();
        for question in failing.keys() {
            let own = self.reached(*question).to_vec();
            let below = self
                .neighbours(*question, &own)
                .into_iter()
                .filter(|(_, rows)| rows.iter().all(|row| own.contains(row)));
            questions.extend(below.map(|(other, _)| other).filter(|other| !self.does_pass(*other)).collect::<Vec<_>>());
        }
        questions.sort_by_cached_key(|question| (self.reached(*question).len(), *question));
        let (mut results, mut in_vain) = (RepairResults::new(), 0);
        for (tried, question) in questions.into_iter().enumerate() {
            if effort == Effort::Quick && (tried == MOST_QUESTIONS || in_vain == MOST_IN_VAIN) {
                break;
            }
            let own = self.reached(question).to_vec();
            let neighbours = self.neighbours(question, &own);
            let is_below = |rows: &[usize]| rows.len() < own.len() && rows.iter().all(|row| own.contains(row));
            // An unanswered question reaches any helper whose name is nearly its own.
            let is_answered =
                |other: usize, rows: &[usize]| rows.iter().any(|row| self.is_asked(*row, &self.asked(other)));
            let blocks = |(other, rows): &(usize, Vec<usize>)| {
                is_below(rows) && self.passes[*other] == Some(false) && is_answered(*other, rows)
            };
            // Nothing can be learned of a question that rests on one that still fails.
            if own.is_empty() || neighbours.iter().any(blocks) {
                continue;
            }
            let cause = neighbours
                .iter()
                .map(|(other, _)| *other)
                .find(|other| matches!(results.get(other), Some(RepairResult::Repaired { .. })));
            self.passes[question] = None;
            let result = match cause.filter(|_| self.does_pass(question)) {
                Some(cause) => Some(RepairResult::Follows(cause)),
                None => self.repair_one(question, &own, failing.get(&question).copied().flatten(), effort),
            };
            self.passes[question] =
                Some(matches!(result, Some(RepairResult::Repaired { .. } | RepairResult::Follows(_))));
            in_vain += usize::from(self.passes[question] == Some(false));
            results.extend(result.map(|result| (question, result)));
        }
        results
    }

    /// Adds the rows that `question` may have been meant to call: the helpers that nothing calls, and the answers to
    /// other questions. A quick repair takes only earlier questions that do not fail.
    fn with_callable(&self, question: usize, rows: &[usize], effort: Effort) -> Vec<usize> {
        let is_at_hand =
            |other: &usize| effort == Effort::Thorough || (*other < question && self.passes[*other] != Some(false));
        let is_callable = |row: &usize| {
            let mut users = (0..self.passes.len()).filter(|other| self.reached(*other).contains(row)).peekable();
            users.peek().is_none() || users.any(|other| is_at_hand(&other))
        };
        (0..self.rows.len()).filter(|row| rows.contains(row) || is_callable(row)).collect()
    }

    fn repair_one(
        &mut self,
        question: usize,
        own: &[usize],
        suspect: Option<usize>,
        effort: Effort,
    ) -> Option<RepairResult> {
        let ((witnesses, cleared), asked) = (self.witnesses(question, own), self.asked(question));
        let suspicion = |row: usize| match self.line(&self.rows[row]) {
            _ if !own.contains(&row) => None,
            Some(line) if self.starter.contains(&line) => self.is_asked(row, &asked).then_some(costs::UNSUSPECTED),
            _ if cleared.contains(&row) => Some(costs::CLEARED),
            line => Some(if line == suspect || !self.is_asked(row, &asked) { 0 } else { costs::UNSUSPECTED }),
        };
        let questions: Vec<usize> = [question].into_iter().chain(witnesses.iter().map(|(other, _)| *other)).collect();
        let is_near = |row: &usize| own.contains(row) || witnesses.iter().any(|(_, rows)| rows.contains(row));
        let near: Vec<usize> = (0..self.rows.len()).filter(is_near).collect();
        let attempt = |breadth, rows: Vec<usize>| {
            let (problem, names) = self.problem(questions.clone(), &rows, suspicion, breadth, effort);
            (rows, names, self.solution(&problem))
        };
        let mut outcome = attempt(Breadth::Own, near.clone());
        if let (.., Solution::NotFound(None)) = outcome {
            let wider = self.with_callable(question, &near, effort);
            outcome = if wider == near { outcome } else { attempt(Breadth::Calls, wider) };
        }
        let (rows, names, solution) = outcome;
        let placed = |row: Row| {
            let old = &self.rows[rows[row.anchor]];
            let (side, was) = if row.side == Side::Own { (old.side, Some(&old.clause)) } else { (row.side, None) };
            Row { anchor: old.anchor, side, clause: named(&row.clause, &names, was, self.notation()) }
        };
        let candidate = match solution {
            Solution::Repaired(candidate) => candidate,
            Solution::NotFound(mark) => {
                return mark.map(|mark| RepairResult::Begun(Mark { row: placed(mark.row), ..mark }));
            }
            Solution::PassesAlready => return None,
        };
        let marks = candidate.marks.into_iter().map(|mark| Mark { row: placed(mark.row), ..mark }).collect();
        let others = (0..self.rows.len()).filter(|row| !rows.contains(row)).map(|row| self.rows[row].clone());
        let mut repaired: Vec<Row> = others.chain(candidate.rows.into_iter().map(placed)).collect();
        repaired.sort_by_key(|row| (row.anchor, row.side));
        let repair = text::repair(self.program, self.dialect, &self.rows, &repaired);
        self.rows = repaired;
        self.reached.fill(OnceCell::new());
        Some(RepairResult::Repaired { marks, repair })
    }

    /// Gives the program as it is repaired so far, to be put to the hidden tests.
    pub fn beside_hidden_tests(&self) -> Repairer<'a> {
        Repairer {
            scope: Scope::Hidden,
            passes: vec![None; self.passes.len()],
            reached: vec![OnceCell::new(); self.passes.len()],
            ..self.clone()
        }
    }

    /// Gives the name and the repaired text of each file.
    pub fn texts(&self) -> Vec<(String, String)> {
        text::files(self.program, self.dialect, &self.rows)
    }
}
