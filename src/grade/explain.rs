//! Adds warnings and a diagnosis to the verdicts, which it never changes.

use std::sync::{Arc, Mutex, PoisonError};

use super::failure::Symptom;
use super::verdict::Failures;
use super::{Failure, Grader, Loaded, QuestionResult, request_for};
use crate::course::{Case, QueryTest, Question, World};
use crate::engine::{Ending, Engine, Fault, Request};
use crate::feedback::{Diagnosis, Oracle, Subject, Vocabulary, is_vast, lint, singletons};
use crate::syntax::{Diagnostic, Program};

/// The oracles so far, each for a list of given files and a world.
#[derive(Default)]
pub struct Knowledge(Mutex<Vec<KnownOracle>>);

type KnownOracle = (Vec<usize>, Option<Arc<World>>, Arc<Oracle>);

type Examined<'a, 't> = ((&'a mut QuestionResult, &'t Question), Failures<'t>);

impl Grader {
    pub(super) fn explain(&self, loaded: &mut Loaded, diagnostics: &mut Vec<Diagnostic>, questions: Vec<Examined>) {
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

        for ((result, question), failures) in questions {
            let Some((lead, failure)) = failures.iter().find(|(at, _)| Some(*at) == result.lead) else { continue };
            let raised_at = failure.raised_at.as_ref().and_then(|place| loaded.line_at(place));
            let engine = loaded.engine(failure.test, &failure.case, failure.own);
            let oracle = &self.oracle(failure.test, &failure.case);
            let mut subject = Subject::new(engine, &program, oracle, failure.test.search);
            subject.warned.clone_from(&warned);
            let diagnosis = match failure.symptom() {
                _ if is_ours || (program.diagnostics.is_empty() && fails_alike(engine, failure)) => {
                    diagnose(&subject, failure)
                }
                Symptom::Fault(Fault::Thrown(_)) => raised_at.map(|line| subject.raised_in(line)),
                _ => None,
            };
            let Some(Diagnosis { text, lines, relation }) = diagnosis else { continue };
            let test = &mut result.tests[*lead];
            test.feedback = if matches!(failure.symptom(), Symptom::Fault(_)) {
                format!("{}\n{text}", test.feedback)
            } else {
                failure.setting(&self.assignment.dialect) + &text
            };
            failures.iter().for_each(|(at, _)| result.tests[*at].lines.clone_from(&lines));
            result.caused_by = relation.and_then(|relation| self.question_about(&relation, question));
        }
    }

    fn vocabulary(&self, program: &Program) -> Vocabulary {
        let (notation, mut vocabulary) = (self.assignment.dialect.notation(), Vocabulary::default());
        vocabulary.define(notation, program);
        for (place, (_, given)) in self.assignment.given.iter().enumerate() {
            if self.assignment.is_public_given(place) {
                vocabulary.define(notation, given);
            }
        }
        for test in self.assignment.public_queries() {
            test.query.goals.iter().for_each(|goal| vocabulary.expect(notation, goal));
            let relations = test.cases[0].world.iter().flat_map(|world| &world.kind.relations);
            relations.for_each(|relation| vocabulary.define_relation(notation, &relation.pattern));
        }
        vocabulary
    }

    /// The question that tests `relation`, unless `own` does.
    fn question_about(&self, relation: &str, own: &Question) -> Option<String> {
        let notation = self.assignment.dialect.notation();
        let tests_it = |question: &&Question| {
            let mut goals = question.tests.iter().filter_map(|test| test.as_query()).flat_map(|test| &test.query.goals);
            goals.any(|goal| notation.relation_of(goal) == Some(relation))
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
        let tests = public.filter(|(test, _)| test.setup.given == like.setup.given && test.query.goals.len() == 1);
        let entries = tests.flat_map(|(test, snapshot)| {
            let cases = test.cases.iter().zip(&snapshot.cases).filter(|(other, _)| other.world == case.world);
            cases.map(|(case, expected)| {
                let instances = expected.answers.iter().flat_map(|answer| case.query.goals_with(answer)).collect();
                (case.query.goals[0].clone(), instances, test.up_to_size.is_none())
            })
        });
        let oracle = Arc::new(Oracle::new(self.assignment.dialect.notation(), entries));
        known.push((like.setup.given.clone(), case.world.clone(), oracle.clone()));
        oracle
    }
}

/// Whether our engine goes wrong just as SWI-Prolog did, so that it can be asked why.
fn fails_alike(engine: &Engine, failure: &Failure) -> bool {
    let ours =
        engine.solve(Request { expected: Some(&failure.expected.answers), ..request_for(failure.test, &failure.case) });
    ours.ending == Ending::Finished
        && failure.outcome.ending == Ending::Finished
        && ours.answers == failure.outcome.answers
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
        Symptom::Order | Symptom::Output => None,
    }
}
