//! The sheets that a run writes.

use std::io;

use crate::batch::adjustments::HandMark;
use crate::batch::store::Manifest;
use crate::batch::{Reason, Record, Standing, table};
use crate::course::Points;
use crate::report::Adjustment;

pub fn grades(manifest: &Manifest, records: &[Record]) -> io::Result<Vec<u8>> {
    let fixed = ["student", "score", "max_score", "id", "late", "status", "file", "note"];
    // A question called `score` must not pass for that column.
    let heading = |name: &String| if fixed.contains(&&**name) { format!("question {name}") } else { name.clone() };
    let headings = fixed.map(String::from).into_iter().chain(manifest.questions.iter().map(heading)).collect();
    let row = |record: &Record| {
        let (student, report) = (&record.student, record.report.as_ref());
        let points = |points: Option<Points>| points.map(|points| points.to_string()).unwrap_or_default();
        let cells = [
            student.name.clone(),
            points(record.score()),
            manifest.max_score.to_string(),
            student.id.clone(),
            if student.is_late { "late" } else { "" }.to_owned(),
            record.standing.name(),
            report
                .filter(|_| record.standing != Standing::Missing)
                .map(|report| report.file.clone())
                .unwrap_or_default(),
            record.note.clone(),
        ];
        let mark =
            |at: usize| report?.questions.get(at).filter(|own| own.unmarked_points().is_none()).map(|own| own.score);
        cells.into_iter().chain((0..manifest.questions.len()).map(|at| points(mark(at)))).collect()
    };
    table::written([headings].into_iter().chain(records.iter().map(row)))
}

/// Gives `None` for early results, which do not list their files.
pub fn files(manifest: &Manifest) -> io::Result<Option<Vec<u8>>> {
    let rows =
        manifest.files.iter().map(|file| [&*file.path, &*file.student, file.passed_over.map_or("", Reason::words)]);
    let rows = [["file", "student", "passed_over"]].into_iter().chain(rows).map(|row| row.map(String::from).to_vec());
    manifest.layout.is_some().then(|| table::written(rows)).transpose()
}

/// Writes adjustments as a hand-written file has them, so that `--adjust` can take them back.
pub fn adjustments(marks: &[HandMark]) -> io::Result<Vec<u8>> {
    let row = |mark: &HandMark| {
        let Adjustment { question, points, comment } = mark.adjustment.clone();
        let (points, above_max) = (points.map(|points| points.to_string()), mark.above_max.then(|| "yes".to_owned()));
        let cells =
            [Some(mark.student.clone()), question, points, Some(comment), mark.made_for().map(String::from), above_max];
        cells.map(Option::unwrap_or_default).to_vec()
    };
    let headings = ["student", "question", "points", "comment", "submission", "above_max"].map(String::from).to_vec();
    table::written([headings].into_iter().chain(marks.iter().map(row)))
}
