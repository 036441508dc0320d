//! Adds warnings and a diagnosis to the verdicts, which it never changes.

use super::failure::Symptom;
use super::verdict::{Failure, Failures};
use super::{Grader, Loaded, QuestionResult, request_for};
use crate::course::Question;
use crate::engine::Request;
use crate::feedback::{Diagnosis, Oracle, Subject, Vocabulary, is_vast, lint, singletons};
use crate::syntax::{Diagnostic, Program};

/// An oracle for each list of given files, from the public tests alone.
pub struct Knowledge(Vec<(Vec<usize>, Oracle)>);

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
        diagnostics.splice(..0, warnings);

        for ((result, question), failures) in questions {
            let Some((lead, failure)) = failures.iter().find(|(at, _)| Some(*at) == result.lead) else { continue };
            let (engine, no_oracle) = (loaded.engine(failure.test, failure.own), Oracle::empty(notation));
            let oracle = self
                .knowledge()
                .0
                .iter()
                .find(|(given, _)| *given == failure.test.setup.given)
                .map_or(&no_oracle, |(_, oracle)| oracle);
            let mut subject = Subject::new(engine, &program, oracle, failure.test.search);
            subject.warned.clone_from(&warned);
            let Some(Diagnosis { text, lines, relation }) = diagnose(&subject, failure) else { continue };
            let test = &mut result.tests[*lead];
            test.feedback = if matches!(failure.symptom(), Symptom::Fault(_)) {
                format!("{}\n{text}", test.feedback)
            } else {
                text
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
        let public = self.assignment.tests().filter(|(_, test)| !test.hidden).filter_map(|(_, test)| test.as_query());
        public.flat_map(|test| &test.query.goals).for_each(|goal| vocabulary.expect(notation, goal));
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

    fn knowledge(&self) -> &Knowledge {
        self.knowledge.get_or_init(|| {
            let snapshots = self.assignment.tests().zip(self.key.0.iter().flatten());
            let public: Vec<_> = snapshots
                .filter(|((_, test), _)| !test.hidden)
                .filter_map(|((_, test), snapshot)| Some((test.as_query()?, snapshot)))
                .collect();
            let givens: std::collections::BTreeSet<&Vec<usize>> =
                public.iter().map(|(test, _)| &test.setup.given).collect();
            let oracle_for = |given: &Vec<usize>| {
                let tests = public.iter().filter(|(test, _)| test.setup.given == *given && test.query.goals.len() == 1);
                let entries = tests.flat_map(|(test, snapshot)| {
                    test.cases.iter().zip(&snapshot.cases).map(|(case, expected)| {
                        let instances =
                            expected.answers.iter().flat_map(|answer| case.query.goals_with(answer)).collect();
                        (case.query.goals[0].clone(), instances, test.up_to_size.is_none())
                    })
                });
                (given.clone(), Oracle::new(self.assignment.dialect.notation(), entries))
            };
            Knowledge(givens.into_iter().map(oracle_for).collect())
        })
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
                Request { expected: Some(&failure.expected.answers), ..request_for(failure.test, failure.case) };
            subject.endless_search(
                query,
                failure.test.search.is_depth_first()
                    && subject.is_right_but_for_order(request, &failure.expected.answers),
            )
        }
        Symptom::Order | Symptom::Output => None,
    }
}
