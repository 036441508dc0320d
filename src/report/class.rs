//! The staff's page for a whole class, in which they can also write adjustments.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;
use serde_json::json;

use super::data::Report;
use super::entry::{AdjustmentRow, ClassEntry};
use super::html::{StudentView, render};
use super::text::plain_repair;
use crate::course::Points;
use crate::syntax::{Diagnostic, visible};

pub struct Class<'a> {
    pub assignment: &'a str,
    pub title: String,
    pub questions: Vec<(&'a str, Points)>,
    pub max_score: Points,
    pub entries: Vec<ClassEntry<'a>>,
    /// These include the adjustments of students who are not on the page.
    pub adjustments: Vec<AdjustmentRow<'a>>,
    /// These files may be work, but belong to no student.
    pub unclaimed: Vec<&'a str>,
}

#[derive(Serialize)]
struct Group {
    question: String,
    mistake: String,
    repair: Option<String>,
    /// Members are indices into the list of students.
    members: Vec<usize>,
}

#[derive(Serialize)]
struct ChartBar {
    label: String,
    count: usize,
    percent: usize,
}

pub fn class_page(class: &Class) -> Result<String, Diagnostic> {
    let Class { title, entries, max_score, .. } = class;
    let reports: Vec<&Report> = entries.iter().filter_map(|entry| entry.report).collect();
    let mut scores: Vec<Points> = reports.iter().map(|report| report.score).collect();
    scores.sort();
    let middle = scores.get(scores.len().saturating_sub(1) / 2).into_iter().chain(scores.get(scores.len() / 2));
    let page = context! {
        title,
        max_score => max_score.to_string(),
        mean => format!("{:.1}", scores.iter().copied().sum::<Points>().share(1, scores.len()).as_f64()),
        median => middle.copied().sum::<Points>().share(1, 2).to_string(),
        flagged => entries.iter().filter(|entry| entry.flag.is_some()).count(),
        unclaimed => Serde(class.unclaimed.iter().map(|path| visible(path)).collect::<Vec<_>>()),
        distribution => Serde(distribution(&scores, *max_score)),
        pass_rates => Serde(pass_rates(class, &reports)),
        groups => Serde(groups(entries)),
        students => Serde(entries.iter().map(StudentView::of).collect::<Vec<_>>()),
        data => script_data(class),
        script => script(),
    };
    render("class.html", page)
}

/// Joins the page's modules into one, each after those that it imports, so that the page needs no other file.
fn script() -> String {
    let modules = [
        include_str!("scripts/dom.js"),
        include_str!("scripts/figure.js"),
        include_str!("scripts/data.js"),
        include_str!("scripts/storage.js"),
        include_str!("scripts/changes.js"),
        include_str!("scripts/migration.js"),
        include_str!("scripts/editor.js"),
        include_str!("scripts/saving.js"),
        include_str!("scripts/table.js"),
        include_str!("scripts/dialog.js"),
        include_str!("scripts/marking.js"),
    ];
    let without_imports = |module: &'static str| {
        let last_import = module.rfind("\nimport ").and_then(|start| Some(start + module[start..].find(';')? + 1));
        &module[last_import.unwrap_or(0)..]
    };
    modules.map(without_imports).concat()
}

/// Gives the script its data, as JSON that cannot end the element which holds it.
fn script_data(class: &Class) -> String {
    let student = |entry: &ClassEntry| {
        let questions = entry.report.iter().flat_map(|report| &report.questions);
        let tested = questions.map(|own| own.manual_points.is_none().then(|| own.tested_score.unwrap_or(own.score)));
        json!({
            "name": visible(entry.student),
            "handle": visible(entry.handle),
            "identity": entry.identity,
            "version": entry.version,
            "tested": tested.collect::<Vec<_>>(),
            "names": entry.listed_names.iter().chain(&entry.aliases).collect::<Vec<_>>(),
        })
    };
    let students: Vec<_> = class.entries.iter().map(student).collect();
    let data = json!({ "assignment": class.assignment, "maxScore": class.max_score, "questions": class.questions, "students": students, "rows": class.adjustments });
    data.to_string().replace('<', "\\u003c")
}

/// A question is passed with full marks, whoever gave them.
fn pass_rates(class: &Class, reports: &[&Report]) -> Vec<ChartBar> {
    let bar = |(at, (name, points)): (usize, &(&str, Points))| {
        let marked = reports.iter().filter_map(|report| report.questions.get(at));
        let count =
            marked.filter(|own| own.score >= *points && (own.is_passed() || own.tested_score.is_some())).count();
        ChartBar { label: (*name).to_owned(), count, percent: 100 * count / reports.len().max(1) }
    };
    class.questions.iter().enumerate().map(bar).collect()
}

/// Draws a bar for each whole score if there are few, and otherwise for each tenth of the maximum.
fn distribution(scores: &[Points], max: Points) -> Vec<ChartBar> {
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
    let bar =
        |(step, count)| ChartBar { label: max.share(step, steps).to_string(), count, percent: 100 * count / tallest };
    counts.into_iter().enumerate().map(bar).collect()
}

/// Groups students by their repair, or else by their smallest counterexample. The largest group comes first.
fn groups(entries: &[ClassEntry]) -> Vec<Group> {
    let mut groups: BTreeMap<(&str, &str), Group> = BTreeMap::new();
    for (at, report) in entries.iter().enumerate().filter_map(|(at, entry)| Some((at, entry.report?))) {
        // A question that fails only through another needs no comment of its own.
        for question in report.questions.iter().filter(|own| own.caused_by.is_none() || own.staff_repair.is_some()) {
            let (Some(test), repair) = (question.lead_test(), question.staff_repair.as_ref()) else { continue };
            let first = || Group {
                question: question.name.clone(),
                mistake: visible(&test.mistake).into_owned(),
                repair: repair.map(plain_repair),
                members: Vec::new(),
            };
            groups
                .entry((&question.name, repair.map_or(&test.mistake, |repair| &repair.key)))
                .or_insert_with(first)
                .members
                .push(at);
        }
    }
    let mut groups: Vec<Group> = groups.into_values().collect();
    groups.sort_by_cached_key(|group| (Reverse(group.members.len()), group.question.clone(), group.mistake.clone()));
    groups
}
