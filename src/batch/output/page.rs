//! Gathers what `report.html` shows.

use std::collections::HashMap;

use crate::batch::adjustments::HandMark;
use crate::batch::gradebook::Gradebook;
use crate::batch::store::Manifest;
use crate::batch::{Reason, Record, Standing};
use crate::report::{AdjustmentRow, Authorship, Class, ClassEntry, class_page};
use crate::syntax::Diagnostic;

pub fn page(manifest: &Manifest, records: &[Record], sheet: Option<&Gradebook>) -> Result<String, Diagnostic> {
    let mut bearers = HashMap::<&str, usize>::new();
    records.iter().for_each(|record| *bearers.entry(&record.student.name).or_default() += 1);
    let entries = records.iter().enumerate().map(|(at, record)| {
        let (student, people) = (&record.student, || sheet.into_iter().flat_map(|sheet| sheet.people_behind(at)));
        let listed = people().flat_map(|person| person.logins.iter().chain(&person.numbers).chain([&person.id]));
        ClassEntry {
            student: &student.name,
            handle: if bearers[&*student.name] == 1 { &student.name } else { &student.key },
            identity: student.identity(),
            version: record.version(),
            listed_names: people().filter_map(|person| person.full_name.as_deref()).collect(),
            aliases: student.members.iter().flatten().chain([&student.id]).chain(listed).map(String::as_str).collect(),
            is_late: student.is_late,
            flag: record.flag(),
            remedy: record.standing.remedy(),
            is_unmarked: record.standing == Standing::Unmarked,
            source: &record.source,
            files: &record.files,
            report: record.report.as_ref(),
        }
    });
    let passed_over = manifest.files.iter().filter(|file| file.passed_over == Some(Reason::Unclaimed));
    class_page(&Class {
        assignment: &manifest.assignment,
        title: format!("{}: {}", manifest.assignment, manifest.title),
        questions: manifest.questions.iter().map(String::as_str).zip(manifest.points.iter().copied()).collect(),
        max_score: manifest.max_score,
        entries: entries.collect(),
        adjustments: manifest.adjustments.iter().map(row).collect(),
        unclaimed: passed_over.map(|file| &*file.path).collect(),
    })
}

fn row(mark: &HandMark) -> AdjustmentRow<'_> {
    AdjustmentRow {
        student: &mark.student,
        identity: &mark.identity,
        adjustment: &mark.adjustment,
        submission: mark.made_for().unwrap_or_default(),
        tested: mark.tested,
        above_max: mark.above_max,
        authorship: mark.change.clone().unwrap_or_else(|| Authorship { id: mark.id(), ..Authorship::default() }),
        replaces: &mark.replaces,
    }
}
