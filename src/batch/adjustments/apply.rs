//! Applies adjustments to a record, and flags those that may no longer be what their marker meant.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::stored::HandMark;
use crate::batch::record::{Record, Standing, Student};
use crate::batch::store::Manifest;
use crate::course::FORMAT;
use crate::report::{Adjustment, QuestionReport, Report};
use crate::syntax::listing;

/// Ties each adjustment to its student in this run. One whose student is gone is kept, in case they come back.
pub fn rebind(marks: &mut [HandMark], students: &[&Student]) {
    let by_identity: HashMap<_, _> = students.iter().map(|student| (student.identity(), *student)).collect();
    for mark in marks {
        // A student with no id may have been moved to another section.
        let moved = || students.iter().find(|student| student.id.is_empty() && student.name == mark.student);
        if let Some(student) = by_identity.get(&mark.identity).or_else(moved) {
            (mark.student, mark.identity) = (student.name.clone(), student.identity());
        }
    }
}

/// Gives a notice for each adjustment whose student or question is not in this run.
pub fn unbound(manifest: &Manifest) -> impl Iterator<Item = String> {
    manifest.adjustments.iter().filter(|mark| !mark.is_removal()).filter_map(|mark| {
        let reason = match &mark.adjustment.question {
            _ if !manifest.students.contains_key(&mark.identity) => "they have no submission now",
            Some(question) if !manifest.questions.contains(question) => "there is no such question now",
            _ => return None,
        };
        Some(format!("{}: the adjustment of {} is not in force, since {reason}", mark.student, mark.subject()))
    })
}

/// Gives a record its final marks and standing. Returns a notice if a comment is about an earlier submission.
pub fn apply(record: &mut Record, marks: &[&HandMark], manifest: &Manifest) -> Option<String> {
    let adjustments = counted_once(marks);
    if record.standing != Standing::Graded && settles(record, &adjustments, manifest) {
        record.standing = Standing::Graded;
        record.report.get_or_insert_with(|| blank_report(manifest));
    }
    let version = record.version();
    let (current, stale): (Vec<&HandMark>, Vec<_>) = marks.iter().partition(|mark| mark.made_for() == Some(&version));
    let subjects = listing(stale.iter().map(|mark| mark.subject()).collect::<IndexSet<_>>());
    let changed =
        (!stale.is_empty()).then(|| format!("the submission has changed since the adjustment of {subjects} was made"));
    let is_mark_stale = stale.iter().any(|mark| mark.adjustment.points.is_some());
    let (mut doubts, mut unmarked) = (Vec::new(), String::new());
    if let Some(report) = &mut record.report {
        report.adjust(adjustments);
        doubts.extend(overtaken(report, &current).chain(excesses(report, marks, manifest)));
        let waiting = report.questions.iter().filter(|question| question.unmarked_points().is_some());
        unmarked = listing(waiting.map(|question| &question.name));
    }
    if record.standing == Standing::Graded && !unmarked.is_empty() {
        record.standing = Standing::Unmarked;
        record.add_note(&format!("a person has yet to mark {unmarked}"));
    }
    if (is_mark_stale || !doubts.is_empty()) && matches!(record.standing, Standing::Graded | Standing::Unmarked) {
        record.standing = Standing::Review;
    }
    changed.iter().chain(&doubts).for_each(|note| record.add_note(note));
    if changed.is_none() && doubts.is_empty() && marks.iter().any(|mark| mark.adjustment.points.is_some()) {
        record.add_note("adjusted by hand");
    }
    changed.filter(|_| record.flag().is_none()).map(|notice| format!("{}: {notice}", record.student.name))
}

/// Two markers who say the same have made one adjustment. Hand-written rows had their repeats removed when read.
fn counted_once(marks: &[&HandMark]) -> Vec<Adjustment> {
    let is_repeat = |at: usize| {
        let mut same = marks[..at].iter().filter(|other| other.adjustment == marks[at].adjustment);
        same.any(|other| !other.is_handwritten() || !marks[at].is_handwritten())
    };
    (0..marks.len()).filter(|at| !is_repeat(*at)).map(|at| marks[at].adjustment.clone()).collect()
}

/// Finds the marks that the tests have risen above since they were made. A mark that was always lower is meant.
fn overtaken<'a>(report: &'a Report, marks: &'a [&HandMark]) -> impl Iterator<Item = String> {
    report.questions.iter().filter_map(|question| {
        let now = question.tested_score.filter(|now| *now > question.score)?;
        let has_risen = marks_on(marks, Some(&question.name)).any(|mark| mark.tested.is_some_and(|then| now > then));
        has_risen
            .then(|| format!("the tests now give `{}` {now}, and it has {} by hand", question.name, question.score))
    })
}

/// Finds the marks above their maximum that no marker has said they mean.
fn excesses(report: &Report, marks: &[&HandMark], manifest: &Manifest) -> Vec<String> {
    let is_meant = |question: Option<&str>| marks_on(marks, question).any(|mark| mark.above_max);
    let above = report.questions.iter().filter(|own| own.score > own.max_score && !is_meant(Some(&own.name)));
    let is_raised = report.score > report.questions.iter().map(|question| question.score).sum();
    let total = (is_raised && report.score > manifest.max_score && !is_meant(None))
        .then(|| format!("the total is {} of {}", report.score, manifest.max_score));
    above.map(|own| format!("`{}` has {} of {}", own.name, own.score, own.max_score)).chain(total).collect()
}

/// Lists those that give points for this question, or for the total.
fn marks_on<'a>(marks: &'a [&HandMark], question: Option<&'a str>) -> impl Iterator<Item = &'a &'a HandMark> {
    marks.iter().filter(move |mark| mark.adjustment.points.is_some() && mark.adjustment.question.as_deref() == question)
}

/// Whether a person has given a mark for everything that the flag puts in doubt.
fn settles(record: &Record, adjustments: &[Adjustment], manifest: &Manifest) -> bool {
    let points = || adjustments.iter().filter_map(|own| Some((own.question.as_deref(), own.points?)));
    let is_marked = |name: &str| points().any(|(question, _)| question == Some(name));
    let Some(report) = &record.report else { return manifest.questions.iter().all(|name| is_marked(name)) };
    let failed = report.questions.iter().filter(|question| !question.is_passed());
    let is_in_doubt = |question: &&QuestionReport| {
        report.unsupported_test().is_none() || question.tests.iter().any(|test| test.unsupported)
    };
    // A penalty may be given to many at once, so it does not show that anyone has looked.
    let has_total = record.standing != Standing::Unsupported
        && points().any(|(question, points)| question.is_none() && points >= 0.0);
    has_total || (points().next().is_some() && failed.filter(is_in_doubt).all(|question| is_marked(&question.name)))
}

/// Makes the report of a submission that no test has seen, so that each question can be marked by hand.
fn blank_report(manifest: &Manifest) -> Report {
    let question = |(at, name): (usize, &String)| QuestionReport {
        name: name.clone(),
        manual_points: Some(manifest.points.get(at).copied().unwrap_or_default()),
        ..QuestionReport::default()
    };
    Report {
        format: FORMAT,
        assignment: manifest.assignment.clone(),
        title: manifest.title.clone(),
        questions: manifest.questions.iter().enumerate().map(question).collect(),
        ..Report::default()
    }
}
