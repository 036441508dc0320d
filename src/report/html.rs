//! A self-contained page for one submission, and what the page for a class shares with it.

use minijinja::value::Serde;
use minijinja::{Environment, context};
use serde::Serialize;

use super::data::Report;
use super::text::{awaited_mark, plain_explanation, plain_repair};
use super::{ClassEntry, HandedFile};
use crate::course::Points;
use crate::picture::STYLE;
use crate::syntax::{Diagnostic, visible};

const MOST_DIAGNOSTICS: usize = 5;

#[derive(Serialize)]
pub(super) struct StudentView {
    name: String,
    /// This is empty unless the gradebook has another name.
    listed_name: String,
    is_late: bool,
    flag: Option<String>,
    remedy: String,
    is_unmarked: bool,
    files: Vec<HandedFile>,
    file: String,
    score: Option<Points>,
    max_score: Points,
    tests_withheld: usize,
    questions: Vec<QuestionView>,
    diagnostics: Vec<String>,
    /// Each run of lines says whether it is blamed.
    source: Vec<(String, bool)>,
}

#[derive(Serialize)]
struct QuestionView {
    name: String,
    score: Points,
    max_score: Points,
    is_passed: bool,
    is_by_hand: bool,
    awaited_mark: Option<String>,
    explanation: Option<String>,
    repair: Option<String>,
    /// The text in this SVG is escaped already.
    picture: Option<String>,
}

impl StudentView {
    pub(super) fn of(entry: &ClassEntry) -> StudentView {
        let questions = entry.report.iter().flat_map(|report| &report.questions);
        let diagnostics = entry.report.iter().flat_map(|report| &report.diagnostics);
        let suspects = questions.clone().filter_map(|question| question.lead_test()?.lines.first().copied());
        let blamed: Vec<usize> = suspects
            .chain(
                diagnostics.clone().filter(|error| error.is_error() && error.excerpt.is_some()).map(|error| error.line),
            )
            .collect();
        let lines: Vec<(usize, &str)> = (1..).zip(entry.source.lines()).collect();
        let runs = lines.chunk_by(|(one, _), (next, _)| blamed.contains(one) == blamed.contains(next));
        let numbered = |run: &[(usize, &str)]| {
            run.iter().map(|(number, line)| format!("{number:>4}  {}\n", visible(line))).collect()
        };
        let question = |question: &super::QuestionReport| QuestionView {
            name: question.name.clone(),
            score: question.score,
            max_score: question.max_score,
            is_passed: question.is_passed(),
            is_by_hand: question.tested_score.is_some(),
            awaited_mark: awaited_mark(question),
            explanation: question.lead_test().map(|test| plain_explanation(question, test)),
            picture: question
                .lead_test()
                .filter(|_| question.caused_by.is_none())
                .and_then(|test| Some(test.picture.as_ref()?.element())),
            repair: question.staff_repair.as_ref().or(question.repair.as_ref()).map(plain_repair),
        };
        StudentView {
            name: visible(entry.student).into_owned(),
            listed_name: Some(visible(&entry.listed_names.join("; ")).into_owned())
                .filter(|name| name != entry.student)
                .unwrap_or_default(),
            remedy: entry.remedy.to_owned(),
            files: entry
                .files
                .iter()
                .map(|file| HandedFile { name: visible(&file.name).into_owned(), ..file.clone() })
                .collect(),
            is_late: entry.is_late,
            is_unmarked: entry.is_unmarked,
            flag: entry.flag.map(|flag| visible(flag).into_owned()),
            file: entry.report.map(|report| visible(&report.file).into_owned()).unwrap_or_default(),
            score: entry.report.map(|report| report.score),
            max_score: entry.report.map(|report| report.max_score).unwrap_or_default(),
            tests_withheld: entry.report.map_or(0, |report| report.tests_withheld),
            questions: questions.map(question).collect(),
            diagnostics: diagnostics
                .take(MOST_DIAGNOSTICS)
                .map(ToString::to_string)
                .chain(entry.report.and_then(|report| Diagnostic::rest(&report.diagnostics, MOST_DIAGNOSTICS)))
                .collect(),
            source: runs.map(|run| (numbered(run), blamed.contains(&run[0].0))).collect(),
        }
    }
}

pub fn report_page(report: &Report, source: &str) -> Result<String, Diagnostic> {
    let student = StudentView::of(&ClassEntry {
        student: &report.assignment,
        source,
        report: Some(report),
        ..ClassEntry::default()
    });
    render("report.html", context! { title => &report.title, student => Serde(&student) })
}

/// Templates whose names end in `.html` escape every value.
pub(super) fn render(name: &str, page: minijinja::Value) -> Result<String, Diagnostic> {
    let templates = [
        ("base.html", include_str!("templates/base.html")),
        ("shared.css", include_str!("templates/shared.css")),
        ("picture.css", STYLE),
        ("class.html", include_str!("templates/class.html")),
        ("class.css", include_str!("templates/class.css")),
        ("report.html", include_str!("templates/report.html")),
        ("student.html", include_str!("templates/student.html")),
    ];
    let mut environment = Environment::new();
    let loaded = templates.into_iter().try_for_each(|(name, text)| environment.add_template(name, text));
    loaded
        .and_then(|()| environment.get_template(name)?.render(page))
        .map_err(|error| Diagnostic::about_file(name, format!("cannot make the page: {error}")))
}
