//! Works out the expected answers, from the staff solution or, for Rust, from the reference.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use crate::course::{
    AlgorithmTest, Assignment, Case, ChoicePoints, Compare, Course, Expected, Language, QueryTest, Snapshot,
    SnapshotLayout, Task, general_set, later_calls, read_source, reference_answers,
};
use crate::engine::{Answer, Ending, Fault, Indicator, Limits, QueryRequest, Stop};
use crate::grade::{Difference, Examiner, Loaded, QueryFailure, request_for};
use crate::locate;
use crate::logic::Term;
use crate::runner::{INSTALL_ADVICE, Submission};
use crate::search::{Guesser, Shapes};
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Origin, Program};

/// More than this many answers are too many for a person to review.
const MOST_ANSWERS: usize = 100_000;

pub struct AnswerSets<'a> {
    pub snapshots: Vec<(SnapshotLayout<'a>, Snapshot)>,
    /// The tests on which even the solution's search does not finish.
    pub unfinished: Vec<String>,
    /// Those whose query checks its own answer, and still has its bindings compared.
    pub self_checking: Vec<String>,
}

/// A snapshot file that is not as it should be. `new` is absent if no test needs the file.
pub struct SnapshotChange {
    pub path: PathBuf,
    pub old: Option<String>,
    pub new: Option<String>,
}

pub fn answer_sets<'a>(course: &Course, assignment: &'a Assignment) -> Result<AnswerSets<'a>, Diagnostic> {
    let mut solution = match assignment.language {
        Language::Rules(_) => Some(Loaded::new(assignment, &solution(course, assignment)?)),
        Language::Rust => None,
    };
    let mut sets = AnswerSets { snapshots: Vec::new(), unfinished: Vec::new(), self_checking: Vec::new() };
    for (question, test) in assignment.tests() {
        let name = format!("{}/{}", question.name, test.name);
        let refusal = |(message, help): (String, &str)| {
            Diagnostic::about_file(
                &assignment.folder.join(Assignment::FILE).display().to_string(),
                format!("test {name}: {message}"),
            )
            .help(help)
        };
        let snapshot = match (&test.task, &mut solution) {
            (Task::Query(test), Some(solution)) => {
                let (snapshot, has_finished) = snapshot_of(solution, test)
                    .map_err(|fault| solution.handover.refusal.take().unwrap_or_else(|| refusal(fault)))?;
                sets.unfinished.extend((!has_finished).then(|| name.clone()));
                sets.self_checking.extend(checks_itself(test, &solution.program).then(|| name.clone()));
                snapshot
            }
            (Task::Algorithm(AlgorithmTest::Stated { problem, dialect }), _) => {
                let too_large = || {
                    refusal((
                        "the reference does not soon finish this".into(),
                        "make the problem smaller, or add `take = N`",
                    ))
                };
                let answers = sorted(reference_answers(problem).ok_or_else(too_large)?, dialect);
                Snapshot { own: Vec::new(), cases: vec![Expected::of(answers)] }
            }
            _ => continue,
        };
        sets.snapshots.push((SnapshotLayout::of(assignment, question, test), snapshot));
    }
    solution
        .and_then(|solution| {
            solution
                .swipl_diagnostics()
                .into_iter()
                .find(Diagnostic::is_error)
                .map(|fault| solution.program.source.localised(fault))
        })
        .map_or(Ok(sets), Err)
}

/// What the solution gives for a test, and whether all its searches finish.
pub fn snapshot_of(solution: &mut Loaded, test: &QueryTest) -> Result<(Snapshot, bool), BlessError> {
    let (assignment, own) = (solution.assignment, shadowed(&solution.program, test, solution.assignment));
    if !is_run(solution, test, &own)? {
        return Ok((Snapshot::default(), true));
    }
    let expect = |case| expect(&mut solution.examiner(test, case, &own), case, &assignment.dialect);
    let (cases, endings): (Vec<_>, Vec<_>) = test.cases.iter().map(expect).collect::<Result<_, _>>()?;
    let mut snapshot = Snapshot { own, cases };
    add_near_misses(solution, test, &mut snapshot, assignment)?;
    Ok((snapshot, endings.iter().all(|ending| *ending == Ending::Finished)))
}

/// Whether the condition of a plunit test, if it has one, holds beside this program.
pub fn is_run(program: &mut Loaded, test: &QueryTest, own: &[Indicator]) -> Result<bool, BlessError> {
    let Some(query) = test.judging.plunit.as_ref().and_then(|test| test.condition.as_ref()) else { return Ok(true) };
    let outcome =
        program.examiner(test, &test.cases[0], own).ask(QueryRequest { query, ..request_for(test, &test.cases[0]) });
    match outcome.ending {
        Ending::Failed(fault @ Fault::Unsupported(_)) => {
            Err((format!("its condition stops: {}", fault.describe(program.dialect())), INSTALL_ADVICE))
        }
        _ => Ok(outcome.count > 0),
    }
}

/// As `pets(L), msort(L, [cat,dog])` does: a goal of the staff's that only looks at a shown result of the student's.
fn checks_itself(test: &QueryTest, solution: &Program) -> bool {
    let (goals, shown) = (&test.cases[0].query.goals, &test.cases[0].query.vars);
    let is_students = |goal: &Term| {
        solution.clauses().any(|(clause, _)| clause.head.name() == goal.name() && goal.as_cons().is_none())
    };
    let only_looks = |at: usize| {
        let earlier = Term::compound("", goals[..at].iter().cloned()).vars();
        let named = goals[at].vars().into_iter().filter(|var| shown.contains(var)).collect::<Vec<_>>();
        !is_students(&goals[at]) && !named.is_empty() && named.iter().all(|var| earlier.contains(var))
    };
    let first = goals.iter().position(is_students).unwrap_or(goals.len());
    !test.judging.is_lenient() && (first + 1..goals.len()).any(only_looks)
}

/// The staff solution, which has no error.
pub fn solution(course: &Course, assignment: &Assignment) -> Result<Submission, Diagnostic> {
    let solution = locate::find(&course.solution_path(assignment), assignment);
    for file in assignment.files() {
        read_source(&course.solution_path(assignment).with_file_name(file))
            .map_err(|fault| fault.help("put the staff solution there"))?;
    }
    let program = solution.read(assignment, &mut assignment.dialect.clone());
    program.first_error().map_or(Ok(solution), |fault| Err(program.source.localised(fault.clone())))
}

/// What the test calls that the solution defines and the library has too. An empty file must not get those free.
pub fn shadowed(solution: &Program, test: &QueryTest, assignment: &Assignment) -> Vec<Indicator> {
    let heads = solution
        .clauses()
        .filter(|_| assignment.dialect.notation() == Notation::Prolog)
        .map(|(clause, _)| &clause.head);
    let given = test
        .setup
        .given
        .iter()
        .flat_map(|place| assignment.given[*place].1.clauses())
        .flat_map(|(clause, _)| &clause.body);
    let mentioned: BTreeSet<&str> =
        given.chain(&test.query.goals).flat_map(Term::subterms).filter_map(Term::name).collect();
    // A name that is handed to `maplist` or `call` has fewer arguments there, so arities are not compared.
    let is_mentioned = |head: &&Term| head.name().is_some_and(|name| mentioned.contains(name));
    let indicators = heads
        .filter(is_mentioned)
        .filter_map(|head| Some(Indicator { name: head.name()?.to_owned(), arity: head.args().len() }));
    // A clause that only SWI-Prolog reads, or a declaration, defines a name too.
    let declares = |(item, origin): &(Item, Origin), name: &str| match item {
        Item::Directive(goal) => goal.name() == Some("dynamic") && goal.subterms().any(|part| part.is_atom(name)),
        Item::Unsupported(_) => {
            solution.source.text()[origin.span.clone()].strip_prefix(name).is_some_and(|rest| rest.starts_with('('))
        }
        _ => false,
    };
    let declared = later_calls(assignment, test)
        .into_iter()
        .filter(|call| solution.items.iter().any(|item| declares(item, &call.name)));
    indicators.filter(Indicator::is_provided).chain(declared).collect::<BTreeSet<_>>().into_iter().collect()
}

/// What is wrong, and what to do about it.
pub type BlessError = (String, &'static str);

/// Finds the wrong guesses of each case, and checks that the solution itself stands every guess.
fn add_near_misses(
    solution: &mut Loaded,
    test: &QueryTest,
    snapshot: &mut Snapshot,
    assignment: &Assignment,
) -> Result<(), BlessError> {
    if test.guess.is_empty() {
        return Ok(());
    }
    let shapes = Shapes::new(assignment, &solution.program);
    let mut guesser = Guesser::new(&shapes, &test.guess, &snapshot.cases);
    for (case, expected) in test.cases.iter().zip(&mut snapshot.cases) {
        let mut examiner = solution.examiner(test, case, &snapshot.own);
        guesser.add_near_misses(&mut examiner, case, expected, test.limits.steps).map_err(|failure| {
            let gist = failure.gist(&assignment.dialect);
            (format!("the solution gets a guess wrong: {gist}"), "mend the solution, or leave `guess` out")
        })?;
    }
    Ok(())
}

fn expect(solution: &mut Examiner, case: &Case, dialect: &Dialect) -> Result<(Expected, Ending), BlessError> {
    let test = solution.test;
    let (mut request, query) = (request_for(test, case), dialect.print_goals(&case.query.goals));
    request.take = request.take.or(Some(MOST_ANSWERS));
    let mut outcome = solution.ask_as_tested(request);
    if test.judging.throws.is_some() && matches!(outcome.ending, Ending::Finished | Ending::Failed(Fault::Thrown(_))) {
        (outcome.answers, outcome.ending) = (Vec::new(), Ending::Finished);
    }
    match &outcome.ending {
        Ending::Finished => {}
        Ending::Failed(fault @ Fault::Unsupported(_)) => {
            return Err((format!("on {query} the solution stops: {}", fault.describe(dialect)), INSTALL_ADVICE));
        }
        Ending::Failed(fault) => {
            return Err((
                format!("on {query} the solution stops: {}", fault.describe(dialect)),
                "mend the solution or the query",
            ));
        }
        Ending::Stopped(stop)
            if test.search.is_depth_first()
                || test.must_finish
                || matches!(stop, Stop::Enough | Stop::TooLarge | Stop::Undecided) =>
        {
            return Err((
                format!("on {query} the solution does not finish: {stop}"),
                "narrow the query, add `up_to_size`, or raise `steps`",
            ));
        }
        // An unfinished search is trusted only if far less work finds the same answers.
        Ending::Stopped(_) => {
            let earlier = solution
                .ask(QueryRequest { limits: Limits { steps: test.limits.steps / 16, ..test.limits }, ..request });
            if !Difference::between(&outcome.answers, &earlier.answers, Compare::Set).is_none() {
                return Err((
                    format!("the answers of {query} keep coming"),
                    "narrow the query, add `up_to_size`, or raise `steps`",
                ));
            }
        }
    }
    if test.compare_output && outcome.output.len() + 4 > test.limits.output_bytes {
        return Err((format!("on {query} the solution writes more than can be compared"), "ask for less output"));
    }
    if test.judging.plunit.is_some() && outcome.answers.is_empty() {
        return Err((
            format!("the solution does not pass it: {query}"),
            "mend the solution or the test, or list the test under `skip`",
        ));
    }
    if test.judging.is_lenient() {
        test.judging.align_among(&mut outcome.answers);
    }
    let mut answers = match test.compare {
        Compare::Set => sorted(general_set(&outcome.answers), dialect),
        Compare::Bag => sorted(outcome.answers, dialect),
        Compare::Ordered | Compare::First | Compare::Succeeds => outcome.answers,
    };
    // Under a check, one answer is kept to show that there is one.
    answers.truncate(if test.judging.check.is_some() { 1 } else { usize::MAX });
    let expected = Expected { output: test.compare_output.then_some(outcome.output), ..Expected::of(answers) };
    if test.judging.check.is_some()
        || test.judging.throws.is_some()
        || test.judging.choice_points == ChoicePoints::Refused
    {
        let refusal = |failure: Box<QueryFailure>| {
            (format!("the solution fails it: {}", failure.gist(dialect)), "mend the solution or the test")
        };
        solution.judge(case, &expected, test.limits.steps).map_err(refusal)?;
    }
    Ok((expected, outcome.ending))
}

/// Short values first, so that the order does not depend on the solution's.
fn sorted(mut answers: Vec<Answer>, dialect: &Dialect) -> Vec<Answer> {
    answers.sort_by_cached_key(|answer| {
        answer.iter().map(|value| dialect.print(value)).map(|text| (text.len(), text)).collect::<Vec<_>>()
    });
    answers
}

/// How the stored snapshots differ from these.
pub fn changes(assignment: &Assignment, sets: &AnswerSets) -> Result<Vec<SnapshotChange>, Diagnostic> {
    let stored =
        fs::read_dir(assignment.folder.join("snapshots")).into_iter().flatten().flatten().map(|file| file.path());
    let mut unclaimed: Vec<PathBuf> =
        stored.filter(|path| path.extension().is_some_and(|extension| extension == "snap")).collect();
    unclaimed.sort();
    let mut changes = Vec::new();
    for (layout, snapshot) in &sets.snapshots {
        let Some(path) = layout.path() else { continue };
        unclaimed.retain(|other| *other != path);
        let old = read_source(&path).ok().map(|source| source.text().to_owned());
        // What a later release wrote must not be overwritten by this one.
        old.iter().try_for_each(|text| SnapshotLayout::after_format(&path.display().to_string(), text).map(drop))?;
        let new = layout.file_text(snapshot);
        if old
            .as_ref()
            .is_none_or(|old| SnapshotLayout::body_of(old).trim_end() != SnapshotLayout::body_of(&new).trim_end())
        {
            changes.push(SnapshotChange { path, old, new: Some(new) });
        }
    }
    changes.extend(unclaimed.into_iter().map(|path| SnapshotChange {
        old: read_source(&path).ok().map(|source| source.text().to_owned()),
        path,
        new: None,
    }));
    Ok(changes)
}
