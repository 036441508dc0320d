//! Self-contained pages: one submission, or a whole class for the staff.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use minijinja::value::Serde;
use minijinja::{Environment, context};
use serde::Serialize;

use super::text::{awaited_mark, plain_explanation};
use crate::course::Points;
use crate::grade::Report;
use crate::syntax::{Diagnostic, visible};

/// One submission of a class.
pub struct Entry<'a> {
    pub student: &'a str,
    pub is_late: bool,
    /// Why a person should look at it.
    pub flag: Option<&'a str>,
    pub source: &'a str,
    pub report: Option<&'a Report>,
}

#[derive(Serialize)]
struct Student {
    name: String,
    is_late: bool,
    flag: Option<String>,
    file: String,
    score: Option<Points>,
    max_score: Points,
    tests_withheld: usize,
    questions: Vec<Question>,
    diagnostics: Vec<String>,
    /// Runs of lines, and whether they are blamed.
    source: Vec<(String, bool)>,
}

#[derive(Serialize)]
struct Question {
    name: String,
    score: Points,
    max_score: Points,
    is_passed: bool,
    awaited_mark: Option<String>,
    explanation: Option<String>,
}

#[derive(Serialize)]
struct Group {
    question: String,
    mistake: String,
    /// Places in the list of students.
    members: Vec<usize>,
}

#[derive(Serialize)]
struct Bar {
    label: String,
    count: usize,
    percent: usize,
}

impl Student {
    fn of(entry: &Entry) -> Student {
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
        let question = |question: &crate::grade::QuestionReport| Question {
            name: question.name.clone(),
            score: question.score,
            max_score: question.max_score,
            is_passed: question.is_passed(),
            awaited_mark: awaited_mark(question),
            explanation: question.lead_test().map(|test| plain_explanation(question, test)),
        };
        Student {
            name: visible(entry.student).into_owned(),
            is_late: entry.is_late,
            flag: entry.flag.map(|flag| visible(flag).into_owned()),
            file: entry.report.map(|report| visible(&report.file).into_owned()).unwrap_or_default(),
            score: entry.report.map(|report| report.score),
            max_score: entry.report.map(|report| report.max_score).unwrap_or_default(),
            tests_withheld: entry.report.map_or(0, |report| report.tests_withheld),
            questions: questions.map(question).collect(),
            diagnostics: diagnostics.take(5).map(ToString::to_string).collect(),
            source: runs.map(|run| (numbered(run), blamed.contains(&run[0].0))).collect(),
        }
    }
}

pub fn report_page(report: &Report, source: &str) -> Result<String, Diagnostic> {
    let student =
        Student::of(&Entry { student: &report.assignment, is_late: false, flag: None, source, report: Some(report) });
    render("report.html", context! { title => &report.title, student => Serde(&student) })
}

pub fn class_page(title: &str, entries: &[Entry]) -> Result<String, Diagnostic> {
    let reports: Vec<&Report> = entries.iter().filter_map(|entry| entry.report).collect();
    let mut scores: Vec<Points> = reports.iter().map(|report| report.score).collect();
    scores.sort();
    let max_score = reports.first().map(|report| report.max_score).unwrap_or_default();
    let pass_rates = reports
        .first()
        .iter()
        .flat_map(|report| report.questions.iter().enumerate())
        .map(|(at, question)| {
            let count =
                reports.iter().filter(|report| report.questions.get(at).is_some_and(|own| own.is_passed())).count();
            Bar { label: question.name.clone(), count, percent: 100 * count / reports.len() }
        })
        .collect::<Vec<_>>();
    let page = context! {
        title,
        max_score => max_score.to_string(),
        mean => format!("{:.1}", scores.iter().copied().sum::<Points>().share(1, scores.len()).as_f64()),
        median => ((scores.get(scores.len().saturating_sub(1) / 2).into_iter().chain(scores.get(scores.len() / 2))).copied().sum::<Points>().share(1, 2)).to_string(),
        flagged => entries.iter().filter(|entry| entry.flag.is_some()).count(),
        distribution => Serde(distribution(&scores, max_score)),
        pass_rates => Serde(pass_rates),
        groups => Serde(groups(entries)),
        students => Serde(entries.iter().map(Student::of).collect::<Vec<_>>()),
    };
    render("class.html", page)
}

/// A bar for each whole score if there are few, and otherwise for each tenth of the maximum.
fn distribution(scores: &[Points], max: Points) -> Vec<Bar> {
    let steps =
        if max.as_f64().fract() == 0.0 && (1.0..=20.0).contains(&max.as_f64()) { max.as_f64() as usize } else { 10 };
    let bucket = |step: usize| {
        scores
            .iter()
            .filter(|score| {
                **score >= max.share(step, steps) && (step == steps || **score < max.share(step + 1, steps))
            })
            .count()
    };
    let counts: Vec<usize> = (0..=steps).map(bucket).collect();
    let tallest = counts.iter().copied().fold(1, usize::max);
    let bar = |(step, count)| Bar { label: max.share(step, steps).to_string(), count, percent: 100 * count / tallest };
    counts.into_iter().enumerate().map(bar).collect()
}

/// The students whose smallest counterexample to a question is the same, largest group first.
fn groups(entries: &[Entry]) -> Vec<Group> {
    let mut members: BTreeMap<(&str, &str), Vec<usize>> = BTreeMap::new();
    for (at, report) in entries.iter().enumerate().filter_map(|(at, entry)| Some((at, entry.report?))) {
        // A question that fails only through another needs no comment of its own.
        for question in report.questions.iter().filter(|question| question.caused_by.is_none()) {
            question
                .lead_test()
                .into_iter()
                .for_each(|test| members.entry((&question.name, &test.mistake)).or_default().push(at));
        }
    }
    let group = |((question, mistake), members): ((&str, &str), _)| Group {
        question: question.into(),
        mistake: visible(mistake).into_owned(),
        members,
    };
    let mut groups: Vec<Group> = members.into_iter().map(group).collect();
    groups.sort_by_key(|group| Reverse(group.members.len()));
    groups
}

/// Templates whose names end in `.html` escape every value.
fn render(name: &str, page: minijinja::Value) -> Result<String, Diagnostic> {
    let templates = [
        ("base.html", include_str!("templates/base.html")),
        ("class.html", include_str!("templates/class.html")),
        ("report.html", include_str!("templates/report.html")),
        ("student.html", include_str!("templates/student.html")),
    ];
    let mut environment = Environment::new();
    let loaded = templates.into_iter().try_for_each(|(name, text)| environment.add_template(name, text));
    loaded
        .and_then(|()| environment.get_template(name)?.render(page))
        .map_err(|error| Diagnostic::about_file(name, format!("cannot make the page: {error}")))
}
