//! Adds warnings and a diagnosis to the verdicts, which it never changes.

use super::knowledge::sets_up;
use super::narrow::narrow;
use crate::course::{GivenAs, Question};
use crate::engine::{Ending, Engine, Fault, Listing, Request, Stop};
use crate::feedback::{Diagnosis, Subject, Vocabulary, is_vast, lint, singletons};
use crate::grade::failure::Symptom;
use crate::grade::results::QuestionResult;
use crate::grade::verdict::Failures;
use crate::grade::{Failure, Grader, Loaded, TestReport, request_for};
use crate::logic::{Const, Term};
use crate::syntax::{Diagnostic, Dialect, Program};

/// Of a question's failures, so many are seen through.
const MOST_NARROWED: usize = 30;

type Examined<'a, 't> = ((&'a mut QuestionResult, &'t Question), Failures<'t>);

impl Grader {
    pub(in crate::grade) fn explain(
        &self,
        loaded: &mut Loaded,
        diagnostics: &mut Vec<Diagnostic>,
        mut questions: Vec<Examined>,
    ) {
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
            let oracle = &self.knowledge.oracle(&self.assignment, &self.key, failure.test, &failure.case);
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
            if failure.is_undecided()
                && failure.steps >= failure.test.limits.steps
                && let Ending::Stopped(stop) = failure.outcome.ending
            {
                diagnosis.text += &format!(
                    "\nThe search was stopped, as {stop}. So your clauses may also be right but too roundabout."
                );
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
