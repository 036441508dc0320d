//! Works out the expected answers, from the staff solution or, for an implementation, from the reference.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use crate::course::{
    AlgorithmTest, Assignment, Case, ChoicePoints, Compare, Course, Expected, QueryTest, Snapshot, SnapshotLayout,
    Task, general_set, later_calls, read_source, reference_answers,
};
use crate::engine::{Answer, Ending, Fault, Indicator, Limits, QueryRequest, Stop};
use crate::judge::{Difference, Judge, QueryCheck, QueryFailure, as_tested, request_for};
use crate::locate;
use crate::logic::Term;
use crate::runner::{INSTALL_ADVICE, RuleRunner, Submission, TestContext};
use crate::search::{Guesser, Shapes};
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Origin, Program};
use crate::trust::Trust;

/// More than this many answers are too many for a person to review.
const MOST_ANSWERS: usize = 100_000;

pub struct AnswerSets<'a> {
    pub snapshots: Vec<(SnapshotLayout<'a>, Snapshot)>,
    /// On these tests even the solution's search does not finish.
    pub unfinished: Vec<String>,
    /// The query of each of these tests checks its own answer, and still has its bindings compared.
    pub self_checking: Vec<String>,
}

/// This snapshot file is not as it should be. `new` is absent if no test needs the file.
pub struct SnapshotChange {
    pub path: PathBuf,
    pub old: Option<String>,
    pub new: Option<String>,
}

pub fn answer_sets<'a>(course: &Course, assignment: &'a Assignment) -> Result<AnswerSets<'a>, Diagnostic> {
    let files = assignment.is_rules().then(|| solution(course, assignment)).transpose()?;
    let mut solution = files.map(|files| RuleRunner::new(assignment, &files, Trust::Trusted));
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
                    .map_err(|fault| solution.check_machine().err().unwrap_or_else(|| refusal(fault)))?;
                sets.unfinished.extend((!has_finished).then(|| name.clone()));
                sets.self_checking.extend(checks_itself(test, &solution.builtin.program).then(|| name.clone()));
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
    let error = solution.and_then(|mut solution| {
        let error = solution.handed_over()?.diagnostics().into_iter().find(Diagnostic::is_error)?;
        Some(solution.builtin.program.source.localised(error))
    });
    error.map_or(Ok(sets), Err)
}

/// Gives what the solution answers to a test, and whether all its searches finish.
pub fn snapshot_of(solution: &mut RuleRunner, test: &Arc<QueryTest>) -> Result<(Snapshot, bool), BlessError> {
    let (assignment, own) =
        (solution.builtin.assignment, shadowed(&solution.builtin.program, test, solution.builtin.assignment));
    if !is_run(solution, test, &own)? {
        return Ok((Snapshot::default(), true));
    }
    let expect =
        |case| expect(&mut Judge::new(solution), test, &TestContext::of(test, case, &own), case, &assignment.dialect);
    let (cases, endings): (Vec<_>, Vec<_>) = test.cases.iter().map(expect).collect::<Result<_, _>>()?;
    let mut snapshot = Snapshot { own, cases };
    add_near_misses(solution, test, &mut snapshot, assignment)?;
    Ok((snapshot, endings.iter().all(|ending| *ending == Ending::Finished)))
}

/// Says whether the condition of a plunit test, if it has one, holds beside this program.
pub fn is_run(program: &mut RuleRunner, test: &Arc<QueryTest>, own: &[Indicator]) -> Result<bool, BlessError> {
    let Some(query) = test.judging.plunit.as_ref().and_then(|test| test.condition.as_ref()) else { return Ok(true) };
    let outcome = Judge::new(program)
        .ask(&TestContext::of(test, &test.cases[0], own), QueryRequest { query, ..request_for(test, &test.cases[0]) });
    match outcome.ending {
        Ending::Failed(fault @ Fault::Unsupported(_)) => {
            Err((format!("its condition stops: {}", fault.describe(&program.builtin.dialect)), INSTALL_ADVICE))
        }
        _ => Ok(outcome.count > 0),
    }
}

/// Says whether a goal of the staff's only looks at a shown result, as in `pets(L), msort(L, [cat,dog])`.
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

/// Reads the staff solution, and fails if it has an error.
pub fn solution(course: &Course, assignment: &Assignment) -> Result<Submission, Diagnostic> {
    let solution = locate::find(&course.solution_path(assignment), assignment);
    for file in assignment.files() {
        read_source(&course.solution_path(assignment).with_file_name(file))
            .map_err(|fault| fault.help("put the staff solution there"))?;
    }
    let program = solution.read(assignment, &mut assignment.dialect.clone());
    program.first_error().map_or(Ok(solution), |fault| Err(program.source.localised(fault.clone())))
}

/// Lists what the test calls that the solution defines and the library has too. An empty file must not get those free.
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

/// A refusal says what is wrong, and what to do about it.
pub type BlessError = (String, &'static str);

/// Finds the wrong guesses of each case, and checks that the solution itself stands every guess.
fn add_near_misses(
    solution: &mut RuleRunner,
    test: &Arc<QueryTest>,
    snapshot: &mut Snapshot,
    assignment: &Assignment,
) -> Result<(), BlessError> {
    if test.guess.is_empty() {
        return Ok(());
    }
    let shapes = Shapes::new(assignment, &solution.builtin.program);
    let mut guesser = Guesser::new(&shapes, &test.guess, &snapshot.cases);
    for (case, expected) in test.cases.iter().zip(&mut snapshot.cases) {
        let check = QueryCheck::new(test, &TestContext::of(test, case, &snapshot.own), case, expected);
        expected.near_misses = guesser.near_misses(solution, check).map_err(|failure| {
            let gist = failure.gist(&assignment.dialect);
            (format!("the solution gets a guess wrong: {gist}"), "mend the solution, or leave `guess` out")
        })?;
    }
    Ok(())
}

fn expect(
    solution: &mut Judge,
    test: &Arc<QueryTest>,
    context: &Arc<TestContext>,
    case: &Case,
    dialect: &Dialect,
) -> Result<(Expected, Ending), BlessError> {
    let (mut request, query) = (request_for(test, case), dialect.print_goals(&case.query.goals));
    request.take = request.take.or(Some(MOST_ANSWERS));
    let mut outcome = as_tested(solution.ask(context, request), test, request.take);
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
            let earlier = solution.ask(
                context,
                QueryRequest { limits: Limits { steps: test.limits.steps / 16, ..test.limits }, ..request },
            );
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
        let refusal = |failure: &QueryFailure| {
            (format!("the solution fails it: {}", failure.gist(dialect)), "mend the solution or the test")
        };
        solution.run([QueryCheck::new(test, context, case, &expected)]).failure().map(refusal).map_or(Ok(()), Err)?;
    }
    Ok((expected, outcome.ending))
}

/// Puts short values first, so that the order does not depend on the solution's.
fn sorted(mut answers: Vec<Answer>, dialect: &Dialect) -> Vec<Answer> {
    answers.sort_by_cached_key(|answer| {
        answer.iter().map(|value| dialect.print(value)).map(|text| (text.len(), text)).collect::<Vec<_>>()
    });
    answers
}

/// Lists how the stored snapshots differ from these.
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
