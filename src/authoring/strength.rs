//! Measures how strong an assignment's tests are: which mutants of the solution they let through, and what they never ask.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::finding::{ProgressSink, ValidationFinding};
use crate::course::{QueryTest, Snapshot};
use crate::engine::Search;
use crate::grade::Grader;
use crate::judge::{Judge, QueryCheck, Verdict};
use crate::locate;
use crate::runner::{Runner, Submission};
use crate::search::{Asking, DEEP, Mutant, Mutation, ProbeBudget, QuerySearch, Shapes, mutants};
use crate::syntax::{Names, Program, count, listing, names_in};

/// A mutant that needs this many times the solution's steps, and these few more, is taken to loop.
const SLOWDOWN: u64 = 50;
const SPARE_STEPS: u64 = 20_000;
const BUDGET: ProbeBudget = ProbeBudget { probes: 80, steps: 2_000_000 };
/// In SWI-Prolog each mutant takes a process, so only a sample is tried.
const MOST_HANDED_OVER: usize = 40;
/// This many surviving mutants of each kind are shown.
const MOST_SHOWN: usize = 8;

/// A measured test is one with the steps that the solution needs for it.
struct MeasuredTest<'a> {
    question: usize,
    test: &'a Arc<QueryTest>,
    snapshot: &'a Snapshot,
    /// Its longest query takes `longest` steps, and all of them `total`.
    longest: u64,
    total: u64,
    /// Its query can come to use these names.
    names: Names<'a>,
}

impl MeasuredTest<'_> {
    fn reaches(&self, mutant: &Mutant) -> bool {
        mutant.relation.as_ref().is_none_or(|relation| self.names.contains(&**relation))
    }
}

/// Lists the tests cheapest first, since the first failure settles a mutant.
fn checks<'a>(grader: &'a Grader, program: &'a Program, solution: &mut dyn Runner) -> Vec<MeasuredTest<'a>> {
    let (assignment, notation, mut checks) = (&grader.assignment, grader.assignment.dialect.notation(), Vec::new());
    for (question, (tests, snapshots)) in
        assignment.questions.iter().map(|question| &question.tests).zip(&grader.key.0).enumerate()
    {
        for (test, snapshot) in
            tests.iter().zip(snapshots).filter_map(|(test, snapshot)| Some((test.as_query()?, snapshot)))
        {
            let Verdict { most_steps: longest, steps: total, .. } =
                Judge::new(solution).run(QueryCheck::all(test, snapshot));
            let programs = || test.setup.given.iter().map(|place| &assignment.given[*place].1).chain([program]);
            let directives = programs().flat_map(|program| &program.items).filter_map(|(item, _)| item.as_directive());
            let mut names: Names =
                test.cases.iter().flat_map(|case| &case.query.goals).chain(directives).flat_map(names_in).collect();
            notation.reach(
                &mut names,
                &programs().flat_map(Program::clauses).map(|(clause, _)| clause).collect::<Vec<_>>(),
            );
            checks.push(MeasuredTest { question, test, snapshot, longest, total, names });
        }
    }
    checks.sort_by_key(|check| check.total);
    checks
}

fn survives(grader: &Grader, checks: &[MeasuredTest], mutant: &Mutant, submission: &Submission) -> bool {
    let queries = checks.iter().filter(|check| check.reaches(mutant)).flat_map(|check| {
        QueryCheck::all(check.test, check.snapshot).map(|query| query.within(check.longest * SLOWDOWN + SPARE_STEPS))
    });
    let verdict = Judge::new(&mut grader.load_rules(submission)).run(queries);
    // With all its steps, a search that was stopped may yet come upon a wrong answer.
    verdict.is_passed() && (verdict.finished || grader.grade(submission).is_ok_and(|report| report.is_success()))
}

/// Lists the solution's relations that tests ask for a result, and never with one.
fn never_guessed<'a>(grader: &Grader, solution: &'a Program, checks: &[MeasuredTest]) -> BTreeSet<Cow<'a, str>> {
    let notation = grader.assignment.dialect.notation();
    let mut never: BTreeSet<_> =
        solution.clauses().filter_map(|(clause, _)| notation.relation_of(&clause.head)).collect();
    let mut tested = BTreeSet::new();
    for check in checks {
        for call in notation.calls(&check.test.cases[0].query.goals) {
            let name = notation.relation_of(&call.goal).unwrap_or_default();
            if !check.test.guess.is_empty()
                || check.test.judging.is_lenient()
                || (call.extra == 0 && call.goal.is_ground())
            {
                never.remove(&*name);
            }
            tested.insert(name.to_string());
        }
    }
    never.into_iter().filter(|name| tested.contains(&**name)).collect()
}

pub fn strength(grader: &Grader, staffs: &Submission, progress: &dyn ProgressSink) -> Vec<ValidationFinding> {
    let solution = &mut grader.load_rules(staffs);
    let (assignment, program) = (&grader.assignment, solution.builtin.program.clone());
    let checks = checks(grader, &program, solution);
    let starter =
        locate::find(&assignment.starter_path(), assignment).read(assignment, &mut assignment.dialect.clone());
    let search = if checks.iter().any(|check| check.test.search == Search::Dfs) { Search::Dfs } else { Search::Fair };
    let (mut mutants, unreached): (Vec<Mutant>, Vec<Mutant>) =
        mutants(&program, Some(&starter), &solution.builtin.dialect, search)
            .into_iter()
            .partition(|mutant| checks.iter().any(|check| check.reaches(mutant)));
    let stride = if solution.is_handed_over() { mutants.len().div_ceil(MOST_HANDED_OVER).max(1) } else { 1 };
    mutants = mutants.into_iter().step_by(stride).collect();
    let (never_guessed, shapes) = (never_guessed(grader, &program, &checks), Shapes::new(assignment, &program));
    let load_solution = || grader.load_rules(staffs);
    let counterexamples = QuerySearch::new((assignment, &grader.key), &load_solution, &program, &shapes, BUDGET);

    let examine = |mutant: &Mutant, submission: &Submission| {
        let mut loaded = grader.load_rules(submission);
        let questions: BTreeSet<usize> =
            checks.iter().filter(|check| check.reaches(mutant)).map(|check| check.question).collect();
        let change = mutant.describe(&program.source);
        let Some(found) =
            questions.into_iter().find_map(|question| counterexamples.counterexample(question, &mut loaded))
        else {
            return ValidationFinding::Note(match mutant.change {
                Mutation::Unrolled(_) => format!("the tests still pass if {change}: none goes deeper"),
                Mutation::Clauses(_) => format!("no query was found that tells if {change}"),
            });
        };
        let (goals, setting) = (&found.failure.case.query.goals, found.failure.setting(&assignment.dialect));
        let text = format!(
            "the tests still pass if {change}\n{setting}this query tells that from the solution: {}",
            assignment.dialect.print_goals(goals)
        );
        // An assignment that never gives a guess may not be asking for any, and every test ends at some depth.
        let is_unasked = |goal| shapes.notation.relation_of(goal).is_some_and(|name| never_guessed.contains(&*name));
        let is_excusable = match mutant.change {
            Mutation::Unrolled(levels) => levels == DEEP,
            Mutation::Clauses(_) => found.asking == Asking::WithGuesses && goals.iter().any(is_unasked),
        };
        if is_excusable { ValidationFinding::Warning(text) } else { ValidationFinding::Fails(text) }
    };
    progress.start(mutants.len());
    let survivors = mutants.par_iter().filter_map(|mutant| {
        let submission = staffs.with_texts(&program.source.split(&mutant.text));
        let finding = survives(grader, &checks, mutant, &submission).then(|| examine(mutant, &submission));
        progress.advance();
        finding
    });
    let mut survivors: Vec<ValidationFinding> = survivors.collect();
    survivors.sort_by_key(|finding| std::cmp::Reverse(finding.gravity()));

    let caught = format!("the tests catch {} of {}", mutants.len() - survivors.len(), count(mutants.len(), "mutant"));
    let mut findings = vec![ValidationFinding::Holds(caught)];
    for alike in survivors.chunk_by(|one, next| one.gravity() == next.gravity()) {
        findings.extend(alike.iter().take(MOST_SHOWN).cloned());
        findings.extend(
            (alike.len() > MOST_SHOWN)
                .then(|| ValidationFinding::Note(format!("and {} more like those", alike.len() - MOST_SHOWN))),
        );
    }
    findings.extend(never_guessed.iter().map(|name| {
        ValidationFinding::Warning(format!(
            "`{name}` is never given a guess, so a program that accepts a wrong one passes: add `guess` to a test"
        ))
    }));
    let unreached: BTreeSet<String> =
        unreached.iter().filter_map(|mutant| Some(format!("`{}`", mutant.relation.as_ref()?))).collect();
    findings.extend(
        (!unreached.is_empty()).then(|| ValidationFinding::Note(format!("no test reaches {}", listing(&unreached)))),
    );
    findings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::authoring::bless::solution;
    use crate::course::Course;
    use crate::runner::EngineRunner;
    use crate::trust::Trust;

    /// Counts the mutants that fail a public test, and those of them that get their own line blamed first.
    fn blame_rate(name: &str) -> (usize, usize) {
        let course = Course::open(env!("CARGO_MANIFEST_DIR").as_ref()).unwrap();
        let mut assignment = course.assignment(name).unwrap();
        assignment.withhold_hidden();
        let mutants = mutants(
            &EngineRunner::new(&assignment, &solution(&course, &assignment).unwrap()).program,
            None,
            &assignment.dialect,
            Search::Fair,
        );
        let grader = Grader::new(assignment, Trust::Trusted).unwrap();
        // A dropped clause has no line to blame.
        let verdicts = mutants
            .par_iter()
            .filter(|mutant| matches!(&mutant.change, Mutation::Clauses(edits) if !edits[0].1.is_empty()))
            .filter_map(|mutant| {
                let report = grader.grade(&Submission::new(name.into(), Ok(mutant.text.clone()))).unwrap();
                let lead = report.questions.iter().find_map(|question| question.lead_test())?;
                let is_right = lead.lines.first() == Some(&mutant.line);
                if !is_right {
                    println!("{}: blamed {:?}: {}", mutant.text, lead.lines, lead.mistake);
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
