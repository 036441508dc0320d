//! Adds warnings, a diagnosis and a repair to the verdicts, which it never changes.

use indexmap::IndexMap;

use super::blame::blame;
use super::diagnose::diagnosis;
use super::drawing::picture;
use super::examined::Examined;
use super::knowledge::sets_up;
use super::narrow::narrow;
use super::warnings::{clause_of, vocabulary, warnings};
use crate::course::{Question, Repairs};
use crate::feedback::{Diagnosis, Finding, Subject};
use crate::grade::failure::Symptom;
use crate::grade::repair::{Effort, Mender, Mending, Scope};
use crate::grade::report::{Caret, Certainty, Repair};
use crate::grade::results::QuestionResult;
use crate::grade::verdict::Failures;
use crate::grade::{Failure, Feedback, Grader, Loaded, Pictures, TestReport};
use crate::logic::{Const, Term};
use crate::syntax::{Diagnostic, Dialect, Program};

/// Of a question's failures, so many are seen through.
const MOST_NARROWED: usize = 30;
const FEW_QUERIES: usize = 8;

type Mendings = IndexMap<usize, Mending>;

impl Grader {
    /// Gives the mended files, if `feedback` asks for them.
    pub(in crate::grade) fn explain(
        &self,
        loaded: &mut Loaded,
        diagnostics: &mut Vec<Diagnostic>,
        mut questions: Vec<Examined>,
        feedback: Feedback,
    ) -> Vec<(String, String)> {
        let (program, dialect) = (&loaded.program.clone(), &loaded.dialect().clone());
        let vocabulary = vocabulary(&self.assignment, program);
        // Our reader and our warnings do not know the whole of SWI-Prolog.
        let is_ours = !loaded.handover.is_done() && program.lack().is_none();
        let [slips, lone] =
            if is_ours { warnings(program, dialect.notation(), &vocabulary) } else { Default::default() };
        let warned: Vec<usize> = slips.iter().filter_map(|slip| clause_of(program, slip)).collect();
        // At the same line, a message about the whole notation comes before the slips that follow from it.
        diagnostics.splice(..0, slips);
        diagnostics.sort_by_key(|diagnostic| diagnostic.line);
        diagnostics.extend(lone);
        if diagnostics.is_empty() && questions.iter().all(|question| question.failures.is_empty()) {
            return Vec::new();
        }
        let starter = self.assignment.starter.untouched_lines(program, &self.assignment.dialect);
        diagnostics.retain(|own| own.is_error() || clause_of(program, own).is_none_or(|line| !starter.contains(&line)));

        // Whatever a process has seen of hidden tests must be gone before it is asked about public ones.
        loaded.handover.forget();
        for hidden in [false, true] {
            for Examined { result, failures, .. } in &mut questions {
                self.see_through(loaded, result, failures, hidden);
            }
        }
        let mender = |scope: Scope, questions: &[Examined]| {
            let passes =
                |own: &Examined| if scope == Scope::All { own.failures.is_empty() } else { !own.fails_in_public() };
            let known = (0..self.assignment.questions.len())
                .map(|place| questions.iter().find(|own| own.place == place).map(passes));
            Mender::new(self, (program, dialect), &starter, scope, known.collect()).filter(|_| is_ours)
        };
        let mut public = mender(Scope::Public, &questions);
        for question in &mut questions {
            let Some(failure) = question.lead() else { continue };
            let raised_at = failure.raised_at.as_ref().and_then(|place| loaded.line_at(place));
            let oracle = &self.knowledge.oracle(&self.assignment, &self.key, failure.test, &failure.case);
            let engine = loaded.engine(failure.test, &failure.case, failure.own);
            let mut subject = Subject::new(engine, program, oracle, failure.test.search);
            (subject.vocabulary, subject.warned) = (Some(&vocabulary).filter(|_| is_ours), warned.clone());
            subject.cleared = public
                .iter_mut()
                .flat_map(|mender| mender.cleared_lines(question.place))
                .chain(starter.clone())
                .collect();
            question.diagnosis = diagnosis(&subject, failure, is_ours, raised_at);
        }

        let effort = if feedback == Feedback::Repairing { Effort::Thorough } else { Effort::Quick };
        let failing = questions.iter().filter(|own| own.fails_in_public()).map(|own| (own.place, own.first_line()));
        let mendings = public.as_mut().map(|mender| mender.mend(&failing.collect(), effort)).unwrap_or_default();
        let for_staff = public.filter(|_| feedback != Feedback::Full).and_then(|public| {
            Some(mended_for_staff(public, &mendings, mender(Scope::All, &questions)?, &questions, effort))
        });
        for question in &mut questions {
            let staffs = for_staff.as_ref().map(|(_, mendings)| mendings);
            let shown = if question.fails_in_public() { Some(&mendings) } else { staffs };
            self.tell(question, shown, program, dialect);
            if let (Pictures::Drawn, true, Some((lead, (failure, found)))) =
                (self.pictures, is_ours, question.result.lead.zip(question.lead().zip(question.diagnosis.as_ref())))
            {
                question.result.tests[lead].picture =
                    picture(loaded.engine(failure.test, &failure.case, failure.own), program, failure, found);
            }
            question.result.staff_repair = staffs.and_then(|staffs| repair_of(staffs, question.place));
            let may_see = feedback == Feedback::WithRepairs && self.assignment.repairs == Repairs::Students;
            question.result.repair = repair_of(&mendings, question.place).filter(|_| may_see);
        }
        let blamed: Vec<usize> =
            questions.iter().filter(|own| own.fails_in_public()).filter_map(Examined::first_line).collect();
        for diagnostic in diagnostics {
            diagnostic.is_cause = blamed.contains(&clause_of(program, diagnostic).unwrap_or(diagnostic.line));
        }
        for_staff.filter(|_| feedback == Feedback::Repairing).map(|(mender, _)| mender.texts()).unwrap_or_default()
    }

    /// Writes what has been found into the question's tests.
    fn tell(&self, examined: &mut Examined, mendings: Option<&Mendings>, program: &Program, dialect: &Dialect) {
        let found = examined.diagnosis.take();
        let (Some(failure), Some(lead)) = (examined.lead(), examined.result.lead) else { return };
        let (mending, cause) = match mendings.map(|mendings| (mendings, mendings.get(&examined.place))) {
            Some((mendings, Some(Mending::Follows(cause)))) => (mendings.get(cause), Some(*cause)),
            own => (own.and_then(|(_, mending)| mending), None),
        };
        let is_told = matches!(failure.symptom(), Symptom::Fault(_) | Symptom::ChoicePoint)
            || failure.unmet(&self.assignment.dialect).is_some();
        let (setting, quotes) = (failure.setting(&self.assignment.dialect), quotes_remark(dialect, failure));
        examined.diagnosis = blame(found, mending, program, dialect);
        let test = &mut examined.result.tests[lead];
        let Some(Diagnosis { evidence, reason, conclusion, lines, marked, relation, finding, .. }) =
            &examined.diagnosis
        else {
            return test.feedback += quotes;
        };
        let start = if is_told || evidence.is_empty() { format!("{}\n", test.feedback) } else { setting };
        let parts = [evidence, reason, conclusion].map(String::as_str).into_iter().filter(|part| !part.is_empty());
        test.feedback = start + &parts.collect::<Vec<_>>().join("\n") + quotes;
        let public = examined.question.tests.iter().filter(|test| !test.hidden).filter_map(|test| test.as_query());
        let queries: usize = public.map(|test| test.cases.len()).sum();
        let certainty = match (mending, finding) {
            (_, Finding::Plain) => Certainty::Traced,
            (Some(Mending::Mended { .. }), _) if queries < FEW_QUERIES => Certainty::Likely,
            (Some(Mending::Mended { .. }), _) => Certainty::Tested,
            (_, Finding::Traced | Finding::MissingClause) => Certainty::Traced,
            (_, Finding::Guessed) => Certainty::Guessed,
        };
        let caret = marked.as_ref().map(|marked| {
            let (source, start) = (&program.source, program.source.before_on_line(marked.start).chars().count() + 1);
            let width = source.text()[marked.clone()].chars().take_while(|c| *c != '\n').count();
            Caret { line: source.line_of(marked.start), start, end: start + width }
        });
        for (at, _) in &examined.failures {
            let test = &mut examined.result.tests[*at];
            test.lines.clone_from(lines);
            (test.caret, test.missing_clause) = (caret, *finding == Finding::MissingClause);
            test.certainty = (*at == lead && (!lines.is_empty() || mending.is_some())).then_some(certainty);
        }
        let cause = cause.map(|cause| self.assignment.questions[cause].name.clone());
        examined.result.caused_by = cause.or_else(|| self.question_about(relation.as_ref()?, examined.question));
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

fn repair_of(mendings: &Mendings, question: usize) -> Option<Repair> {
    match mendings.get(&question)? {
        Mending::Mended { repair, .. } => Some(repair.clone()),
        Mending::Follows(_) | Mending::Begun(_) => None,
    }
}

/// The repairs that pass every test. Those that the public tests have led to nearly always do.
fn mended_for_staff<'a>(
    public: Mender<'a>,
    mendings: &Mendings,
    mut afresh: Mender<'a>,
    questions: &[Examined],
    effort: Effort,
) -> (Mender<'a>, Mendings) {
    let is_mended =
        |own: &&Examined| matches!(mendings.get(&own.place), Some(Mending::Mended { .. } | Mending::Follows(_)));
    let hopeful = questions.iter().filter(|own| !own.failures.is_empty() && (is_mended(own) || !own.fails_in_public()));
    let (hopeful, mut public): (IndexMap<_, _>, _) =
        (hopeful.map(|own| (own.place, own.first_line())).collect(), public.beside_hidden_tests());
    if hopeful.keys().all(|question| mendings.contains_key(question) && public.does_pass(*question)) {
        return (public, mendings.clone());
    }
    let mendings = afresh.mend(&hopeful, effort);
    (afresh, mendings)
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
