//! Writes a diagnosis into a question's tests.

use super::blame::{Tests, blame};
use super::diagnosis::{BlameBasis, Diagnosis};
use super::examined::Examined;
use crate::course::{Assignment, Question};
use crate::engine::Fault;
use crate::judge::{QueryFailure, Symptom};
use crate::logic::{Const, Term};
use crate::report::{Caret, Certainty};
use crate::search::{RepairResult, RepairResults};
use crate::syntax::{Dialect, Program};

/// A wrong repair may well pass a question with fewer public queries than this.
const FEW_QUERIES: usize = 12;

pub fn tell(
    assignment: &Assignment,
    examined: &mut Examined,
    results: Option<&RepairResults>,
    program: &Program,
    dialect: &Dialect,
) {
    let found = examined.diagnosis.take();
    let (Some(failure), Some(lead)) = (examined.lead(), examined.report.lead) else { return };
    // A change that avoids what the engine cannot run passes the tests, but shows no fault in the program.
    let may_be_right = matches!(failure.symptom(), Symptom::Fault(Fault::Unsupported(_) | Fault::Inconclusive(_)));
    let results = results.filter(|_| !may_be_right);
    let (result, cause) = match results.map(|results| (results, results.get(&examined.place))) {
        Some((results, Some(RepairResult::Follows(cause)))) => (results.get(cause), Some(*cause)),
        own => (own.and_then(|(_, result)| result), None),
    };
    let is_told = matches!(failure.symptom(), Symptom::Fault(_) | Symptom::ChoicePoint)
        || failure.unmet(&assignment.dialect).is_some();
    let (setting, quotes) = (failure.setting(&assignment.dialect), quotes_remark(dialect, failure));
    let public = examined.question.tests.iter().filter(|test| !test.hidden).filter_map(|test| test.as_query());
    let tests = if public.map(|test| test.cases.len()).sum::<usize>() < FEW_QUERIES { Tests::Few } else { Tests::Many };
    examined.diagnosis = blame(found, result, program, dialect, tests);
    let test = &mut examined.report.tests[lead];
    let Some(Diagnosis { evidence, reason, conclusion, lines, marked, relation, basis, .. }) = &examined.diagnosis
    else {
        return test.feedback += quotes;
    };
    let start = if is_told || evidence.is_empty() { format!("{}\n", test.feedback) } else { setting };
    let parts = [evidence, reason, conclusion].map(String::as_str).into_iter().filter(|part| !part.is_empty());
    test.feedback = start + &parts.collect::<Vec<_>>().join("\n") + quotes;
    let certainty = match (result, basis) {
        (_, BlameBasis::Definite) => Certainty::Traced,
        (Some(RepairResult::Repaired { .. }), _) if tests == Tests::Few => Certainty::Likely,
        (Some(RepairResult::Repaired { .. }), _) => Certainty::Tested,
        (_, BlameBasis::Traced | BlameBasis::MissingClause) => Certainty::Traced,
        (_, BlameBasis::Guessed) => Certainty::Guessed,
    };
    let caret = marked.as_ref().map(|marked| {
        let (source, start) = (&program.source, program.source.before_on_line(marked.start).chars().count() + 1);
        let width = source.text()[marked.clone()].chars().take_while(|c| *c != '\n').count();
        Caret { line: source.line_of(marked.start), start, end: start + width }
    });
    for (at, _) in &examined.failures {
        let test = &mut examined.report.tests[*at];
        test.lines.clone_from(lines);
        (test.caret, test.missing_clause) = (caret, *basis == BlameBasis::MissingClause);
        test.certainty = (*at == lead && (!lines.is_empty() || result.is_some())).then_some(certainty);
    }
    let cause = cause.map(|cause| assignment.questions[cause].name.clone());
    examined.report.caused_by = cause.or_else(|| question_about(assignment, relation.as_ref()?, examined.question));
}

/// Names the question that tests `relation`, unless `own` does.
fn question_about(assignment: &Assignment, relation: &str, own: &Question) -> Option<String> {
    let notation = assignment.dialect.notation();
    let tests_it = |question: &&Question| {
        let goals = question.tests.iter().filter_map(|test| test.as_query()).flat_map(|test| &test.query.goals);
        notation.calls(goals).iter().any(|call| notation.is_about(&call.goal, relation))
    };
    assignment.questions.iter().find(tests_it).filter(|_| !tests_it(&own)).map(|question| question.name.clone())
}

/// `run` reads a query as the file says, and a test does not, which would otherwise be a riddle.
fn quotes_remark(students: &Dialect, failure: &QueryFailure) -> &'static str {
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
