//! Adds warnings and a diagnosis to the verdicts, which it never changes.

use std::sync::{Arc, Mutex, PoisonError};

use super::failure::Symptom;
use super::narrow::narrow;
use super::verdict::Failures;
use super::{Failure, Grader, Loaded, QuestionResult, TestReport, request_for};
use crate::course::{Case, Compare, GivenAs, QueryTest, Question, World};
use crate::engine::{Ending, Engine, Fault, Listing, Request, Stop};
use crate::feedback::{Diagnosis, Oracle, Subject, Vocabulary, is_vast, lint, singletons, unify};
use crate::logic::{Const, Term};
use crate::syntax::{Diagnostic, Dialect, Program};

/// The oracles so far, each for a list of given files and a world.
#[derive(Default)]
pub struct Knowledge(Mutex<Vec<KnownOracle>>);

type KnownOracle = (Vec<usize>, Option<Arc<World>>, Arc<Oracle>);

/// Of a question's failures, so many are seen through.
const MOST_NARROWED: usize = 30;

type Examined<'a, 't> = ((&'a mut QuestionResult, &'t Question), Failures<'t>);

impl Grader {
    pub(super) fn explain(&self, loaded: &mut Loaded, diagnostics: &mut Vec<Diagnostic>, mut questions: Vec<Examined>) {
        let (notation, program) = (self.assignment.dialect.notation(), loaded.program.clone());
        let mut warnings = lint(&program, notation, &self.vocabulary(&program));
        // A slip that has a warning of its own often leaves a variable alone too.
        let starts: Vec<usize> = program.clauses().map(|(_, origin)| origin.line).collect();
        let clause_of =
            |warning: &Diagnostic| starts[..starts.partition_point(|line| *line <= warning.line)].last().copied();
        let explained: Vec<_> = warnings.iter().map(clause_of).collect();
        warnings.extend(
            singletons(&program, notation).into_iter().filter(|warning| !explained.contains(&clause_of(warning))),
        );
        let warned: Vec<usize> = warnings.iter().filter_map(clause_of).collect();
        // At the same line, a message about the whole notation comes before the slips that follow from it.
        // Our reader and our warnings do not know the whole of SWI-Prolog.
        let is_ours = !loaded.handover.is_done() && program.lack().is_none();
        diagnostics.splice(..0, warnings.into_iter().filter(|_| is_ours));

        // Whatever a process has seen of hidden tests must be gone before it is asked about public ones.
        loaded.handover.forget();
        for hidden in [false, true] {
            for ((result, _), failures) in &mut questions {
                self.see_through(loaded, result, failures, hidden);
            }
        }
        for ((result, question), failures) in questions {
            let Some((lead, failure)) = failures.iter().find(|(at, _)| Some(*at) == result.lead) else { continue };
            let raised_at = failure.raised_at.as_ref().and_then(|place| loaded.line_at(place));
            let quotes = quotes_remark(loaded.dialect(), failure);
            let engine = loaded.engine(failure.test, &failure.case, failure.own);
            let oracle = &self.oracle(failure.test, &failure.case);
            let mut subject = Subject::new(engine, &program, oracle, failure.test.search);
            subject.warned.clone_from(&warned);
            let is_plain = failure.test.query.goals.len() == 1 && failure.test.judging.input.is_empty();
            let diagnosis = match failure.symptom() {
                Symptom::ChoicePoint => {
                    failure.outcome.choice_point.and_then(|choice| choice.line).map(|line| subject.left_open(line))
                }
                _ if is_ours && is_plain => diagnose(&subject, failure),
                // The test may have set something up, without which the call goes otherwise.
                _ if (is_ours || program.diagnostics.is_empty()) && fails_alike(engine, failure) => {
                    diagnose(&subject, failure)
                }
                Symptom::Fault(Fault::Thrown(_)) => raised_at.map(|line| subject.raised_in(line)),
                _ => None,
            };
            let test = &mut result.tests[*lead];
            test.feedback += quotes;
            let Some(Diagnosis { text, lines, relation }) = diagnosis else { continue };
            let is_told = matches!(failure.symptom(), Symptom::Fault(_) | Symptom::ChoicePoint)
                || failure.unmet(&self.assignment.dialect).is_some();
            test.feedback = if is_told {
                format!("{}\n{text}", test.feedback)
            } else {
                failure.setting(&self.assignment.dialect) + &text + quotes
            };
            failures.iter().for_each(|(at, _)| result.tests[*at].lines.clone_from(&lines));
            result.caused_by = relation.and_then(|relation| self.question_about(&relation, question));
        }
    }

    /// Puts the student's own calls in the place of the tests' queries.
    fn see_through(&self, loaded: &mut Loaded, result: &mut QuestionResult, failures: &mut Failures, hidden: bool) {
        for (at, failure) in failures
            .iter_mut()
            .filter(|(at, _)| result.tests[*at].hidden == hidden)
            .take(MOST_NARROWED)
            .collect::<Vec<_>>()
        {
            if let Some(narrowed) = narrow(loaded, failure) {
                let TestReport { name, status, finished, .. } = std::mem::take(&mut result.tests[*at]);
                result.tests[*at] =
                    TestReport { name, hidden, status, finished, ..narrowed.report(&self.assignment.dialect) };
                *failure = narrowed;
            }
        }
        let weight =
            |(at, failure): &&(usize, Failure)| (result.tests[*at].hidden, sets_up(failure.test), failure.weight());
        result.lead = failures.iter().min_by_key(weight).map(|(at, _)| *at);
    }

    fn vocabulary(&self, program: &Program) -> Vocabulary {
        let (notation, mut vocabulary) = (self.assignment.dialect.notation(), Vocabulary::default());
        vocabulary.define(notation, program);
        for (place, (_, given)) in self.assignment.given.iter().enumerate() {
            if self.assignment.is_public_given(place) && self.assignment.given_as[place] != GivenAs::Checker {
                vocabulary.define(notation, given);
            }
        }
        for test in self.assignment.public_queries() {
            notation
                .calls(&test.query.goals)
                .iter()
                .filter(|call| call.extra == 0)
                .for_each(|call| vocabulary.expect(notation, &call.goal));
            let relations = test.cases[0].world.iter().flat_map(|world| &world.kind.relations);
            relations.for_each(|relation| vocabulary.define_relation(notation, &relation.pattern));
        }
        vocabulary
    }

    /// The question that tests `relation`, unless `own` does.
    fn question_about(&self, relation: &str, own: &Question) -> Option<String> {
        let notation = self.assignment.dialect.notation();
        let tests_it = |question: &&Question| {
            let goals = question.tests.iter().filter_map(|test| test.as_query()).flat_map(|test| &test.query.goals);
            notation.calls(goals).iter().any(|call| notation.relation_of(&call.goal) == Some(relation))
        };
        self.assignment
            .questions
            .iter()
            .find(tests_it)
            .filter(|_| !tests_it(&own))
            .map(|question| question.name.clone())
    }

    /// What the public tests say of programs that are loaded as this case loads them. It is worked out once.
    fn oracle(&self, like: &QueryTest, case: &Case) -> Arc<Oracle> {
        let mut known = self.knowledge.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., oracle)) =
            known.iter().find(|(given, world, _)| *given == like.setup.given && *world == case.world)
        {
            return oracle.clone();
        }
        let snapshots = self.assignment.tests().zip(self.key.0.iter().flatten());
        let public = snapshots
            .filter(|((_, test), _)| !test.hidden)
            .filter_map(|((_, test), snapshot)| Some((test.as_query()?, snapshot)));
        let tests = public.filter(|(test, _)| test.setup.given == like.setup.given && states_truths(test));
        let entries = tests.flat_map(|(test, snapshot)| {
            let cases = test.cases.iter().zip(&snapshot.cases).filter(|(other, _)| other.world == case.world);
            cases.map(|(case, expected)| {
                let instances = expected.answers.iter().flat_map(|answer| case.query.goals_with(answer)).collect();
                (
                    case.query.goals[0].clone(),
                    instances,
                    test.up_to_size.is_none() && !test.takes_one() && !test.judging.is_lenient(),
                )
            })
        });
        let stated = self.assignment.public_queries().filter(|test| test.setup.given == like.setup.given);
        let stated = stated.filter_map(stated_truth).map(|truth| (truth.clone(), vec![truth], false));
        let oracle = Arc::new(Oracle::new(self.assignment.dialect.notation(), entries.chain(stated)));
        known.push((like.setup.given.clone(), case.world.clone(), oracle.clone()));
        oracle
    }
}

/// Whether each answer of a test is a true instance of one goal.
fn states_truths(test: &QueryTest) -> bool {
    matches!(&test.cases[0].query.goals[..], [goal] if test.compare != Compare::Succeeds || goal.is_ground())
        && test.judging.input.is_empty()
        && test.judging.throws.is_none()
}

/// What a test such as `size([a], N), N == 1` says outright.
fn stated_truth(test: &QueryTest) -> Option<Term> {
    let goals = test.judging.plunit.as_ref().map(|plunit| &plunit.goals)?;
    let (equations, calls): (Vec<&Term>, Vec<&Term>) =
        goals.iter().partition(|goal| matches!((goal.name(), goal.args()), (Some("=" | "=="), [_, _])));
    let side = |at: usize| Term::compound("", equations.iter().map(|equation| equation.args()[at].clone()));
    let [call] = calls[..] else { return None };
    Some(unify(&side(0), &side(1))?.apply(call)).filter(Term::is_ground)
}

/// Whether a test asserts something first, so that a student cannot simply ask its call again.
fn sets_up(test: &QueryTest) -> bool {
    let mut names = test.query.goals.iter().flat_map(Term::subterms).filter_map(Term::name);
    names.any(|name| matches!(name, "assert" | "asserta" | "assertz"))
}

/// Whether our engine, asked just this, goes wrong in the same way, so that it can be asked why.
fn fails_alike(engine: &Engine, failure: &Failure) -> bool {
    let (theirs, mut request) = (&failure.outcome, request_for(failure.test, &failure.case));
    (request.take, request.input, request.limits.steps) = (Some(theirs.count.max(1)), "", failure.steps);
    if theirs.ending != Ending::Finished {
        (request.take, request.listing) = (None, Listing::None);
    }
    let ours = engine.solve(request);
    match (&theirs.ending, &ours.ending) {
        (Ending::Finished, Ending::Finished | Ending::Stopped(Stop::Enough)) => {
            ours.answers == theirs.answers || (failure.test.judging.is_lenient() && ours.count == theirs.count)
        }
        (Ending::Stopped(_), Ending::Stopped(_)) => true,
        (theirs, ours) => theirs == ours,
    }
}

/// `run` reads a query as the file says, and a test does not, which would otherwise be a riddle.
fn quotes_remark(students: &Dialect, failure: &Failure) -> &'static str {
    let is_string = |term: &Term| matches!(term, Term::Const(Const::Text(_)));
    let terms =
        || failure.case.query.goals.iter().chain(failure.expected.answers.iter().flatten()).flat_map(Term::subterms);
    match students.read_term("\"a\"") {
        Ok(read) if !is_string(&read) && terms().any(is_string) => {
            "\nThis test has a string in it. Your file sets `double_quotes`, which changes only how your own file is \
             read: there \"...\" is no string. Convert with `string_chars/2` or `string_codes/2`."
        }
        _ => "",
    }
}

fn diagnose(subject: &Subject, failure: &Failure) -> Option<Diagnosis> {
    let (query, counterexample) = (&failure.case.query, failure.counterexample());
    match failure.symptom() {
        _ if counterexample.iter().any(is_vast) => None,
        Symptom::Fault(fault) => subject.fault(query, fault),
        Symptom::Wrong(number) => subject.wrong_answer(query, &failure.outcome.answers[number], number),
        Symptom::Repeated(numbers) => subject.repeated_answer(query, numbers),
        Symptom::Missing(_) => {
            let mut diagnosis = subject.missing_answer(&query.goals, &counterexample);
            if failure.is_undecided() && failure.steps > failure.test.limits.steps {
                diagnosis.text += "\nA long search was stopped, so your clauses may also be right but too roundabout.";
            }
            Some(diagnosis)
        }
        Symptom::Endless(_) => {
            let request =
                Request { expected: Some(&failure.expected.answers), ..request_for(failure.test, &failure.case) };
            subject.endless_search(
                query,
                failure.test.search.is_depth_first()
                    && subject.is_right_but_for_order(request, &failure.expected.answers),
            )
        }
        Symptom::Unthrown => subject.wrong_answer(query, failure.outcome.answers.first()?, 0),
        Symptom::Order | Symptom::Output | Symptom::ChoicePoint => None,
    }
}
