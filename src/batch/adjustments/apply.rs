//! Applies a TA's adjustments to the records, and carries them from run to run.

use std::collections::HashMap;

use super::stored::HandMark;
use crate::batch::record::{Record, Standing, Student};
use crate::batch::store::Manifest;
use crate::course::FORMAT;
use crate::report::{Adjustment, QuestionReport, Report};
use crate::syntax::listing;

/// Ties each adjustment to its student in this run. One whose student or question is gone gets a notice, and is kept in
/// case they come back.
pub fn rebind(manifest: &mut Manifest, students: &[&Student]) -> Vec<String> {
    let by_identity: HashMap<_, _> = students.iter().map(|student| (student.identity(), *student)).collect();
    let mut notices = Vec::new();
    for mark in &mut manifest.adjustments {
        // A student with no id may have been moved to another section.
        let moved = || students.iter().find(|student| student.id.is_empty() && student.name == mark.student);
        let reason = match by_identity.get(&mark.identity).or_else(moved) {
            None => "they have no submission now",
            Some(student) => {
                (mark.student, mark.identity) = (student.name.clone(), student.identity());
                if mark.adjustment.question.iter().all(|question| manifest.questions.contains(question)) {
                    continue;
                }
                "there is no such question now"
            }
        };
        notices.push(format!("{}: the adjustment of {} is not in force, since {reason}", mark.student, mark.subject()));
    }
    notices
}

/// Copies `first_met` from the earlier adjustments that say the same.
pub fn inherit(marks: &mut [HandMark], earlier: &[HandMark]) {
    let earlier = by_identity(earlier);
    for mark in marks {
        let same = earlier.get(&*mark.identity).into_iter().flatten().find(|other| other.is_same_as(mark));
        mark.first_met = same.and_then(|same| same.first_met.clone()).or(mark.first_met.take());
    }
}

pub fn by_identity(marks: &[HandMark]) -> HashMap<&str, Vec<&HandMark>> {
    let mut grouped: HashMap<&str, Vec<&HandMark>> = HashMap::new();
    marks.iter().for_each(|mark| grouped.entry(&mark.identity).or_default().push(mark));
    grouped
}

/// Gives a record its final marks and standing, and says what the TA should check.
pub fn apply(record: &mut Record, marks: &[&HandMark], manifest: &Manifest) -> Vec<String> {
    let adjustments: Vec<Adjustment> = marks.iter().map(|mark| mark.adjustment.clone()).collect();
    if record.standing != Standing::Graded && settles(record, &adjustments, manifest) {
        record.standing = Standing::Graded;
        record.report.get_or_insert_with(|| blank_report(manifest));
    }
    let mut notices = Vec::new();
    if let Some(report) = &mut record.report {
        report.adjust(adjustments);
        let above = report.questions.iter().filter(|question| question.score > question.max_score);
        notices.extend(above.map(|own| format!("`{}` has {} of {}", own.name, own.score, own.max_score)));
        notices.extend(
            (report.score > manifest.max_score)
                .then(|| format!("the total is {} of {}", report.score, manifest.max_score)),
        );
        let unmarked = report.questions.iter().filter(|question| question.unmarked_points().is_some());
        let unmarked = listing(unmarked.map(|question| &question.name));
        if record.standing == Standing::Graded && !unmarked.is_empty() {
            record.standing = Standing::Unmarked;
            record.add_note(&format!("a person has yet to mark {unmarked}"));
        }
    }
    let version = record.version();
    let stale = marks.iter().filter(|mark| mark.made_for() != Some(&version)).map(|mark| mark.subject());
    let stale = listing(stale.collect::<indexmap::IndexSet<_>>());
    if !stale.is_empty() {
        let notice = format!("the submission has changed since the adjustment of {stale} was made");
        record.add_note(&notice);
        notices.push(notice);
    } else if marks.iter().any(|mark| mark.adjustment.points.is_some()) {
        record.add_note("adjusted by hand");
    }
    notices.iter().map(|notice| format!("{}: {notice}", record.student.name)).collect()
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
