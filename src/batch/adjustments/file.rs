//! Reads the file of `--adjust`.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use encoding_rs::WINDOWS_1252;

use super::stored::HandMark;
use crate::batch::names::normal;
use crate::batch::record::Student;
use crate::batch::store::Manifest;
use crate::batch::table::{CsvEncoding, CsvRow, CsvTable, as_text, number, unguarded};
use crate::report::Adjustment;
use crate::syntax::{Diagnostic, listing, nearest};

const HEADINGS: [&str; 4] = ["student", "question", "points", "comment"];

struct AdjustmentsReader<'a> {
    table: CsvTable,
    columns: [usize; 4],
    manifest: &'a Manifest,
    directory: Directory<'a>,
}

/// Reads the adjustments, with notices for the TA about how the file was understood.
pub fn read(
    path: &Path,
    manifest: &Manifest,
    students: &[&Student],
) -> Result<(Vec<HandMark>, Vec<String>), Diagnostic> {
    let names: Vec<&str> = students.iter().map(|student| &*student.name).collect();
    let recognise = |rows: &[CsvRow]| {
        HEADINGS.iter().map(|heading| rows[0].column(heading)).collect::<Option<Vec<_>>>()?.try_into().ok()
    };
    let (table, columns) = CsvTable::open(path, &names, recognise)?.ok_or_else(|| {
        Diagnostic::about_path(path, "this file lacks a column of the adjustments")
            .help(format!("its first line should be `{}`", HEADINGS.join(",")))
    })?;
    let mut notices = Vec::new();
    if let CsvEncoding::Guessed(page) = table.page {
        if page != WINDOWS_1252 {
            let message = "this file is in an unknown code page, which could garble its comments";
            return Err(Diagnostic::about_path(path, message).help("save it as UTF-8 (in Excel, \"CSV UTF-8\")"));
        }
        let name = &table.name;
        notices
            .push(format!("{name} is not in UTF-8, and was read as Windows-1252: check its accents in the feedback"));
    }
    let reader = AdjustmentsReader { table, columns, manifest, directory: Directory::of(students) };
    let (mut marks, mut given) = (Vec::new(), HashMap::new());
    for row in reader.table.rows[1..].iter().filter(|row| row.texts().any(|text| !text.is_empty())) {
        let Some(mark) = reader.mark(row, &mut notices)? else { continue };
        if let Adjustment { question: Some(question), points: Some(points), .. } = &mark.adjustment
            && let Some((_, line)) = given
                .insert((mark.identity.clone(), question.clone()), (*points, row.line))
                .filter(|(other, _)| other != points)
        {
            let message = format!("line {line} gives {} another mark for `{question}`", mark.student);
            return Err(reader.table.error(row, message).help("keep one of the two"));
        }
        marks.push(mark);
    }
    Ok((marks, notices))
}

impl AdjustmentsReader<'_> {
    /// Gives `None` for a row that names a student, but has neither points nor a comment.
    fn mark(&self, row: &CsvRow, notices: &mut Vec<String>) -> Result<Option<HandMark>, Diagnostic> {
        let fault = |(message, help): (String, String)| self.table.error(row, message).help(help);
        let headings = self.table.headings();
        if row
            .texts()
            .enumerate()
            .any(|(at, text)| !text.is_empty() && headings.text(at).is_empty() && at > self.columns[3])
        {
            let help = "put double quotes around a comment or a number that holds a comma";
            return Err(fault(("this row has more cells than there are headings".into(), help.into())));
        }
        let [who, question, points, comment] = self.columns.map(|column| unguarded(row.text(column)));
        let stated =
            headings.column("submission").map(|column| row.text(column).to_lowercase()).filter(|text| !text.is_empty());
        if stated.as_ref().is_some_and(|text| text.len() != 11 || !text.starts_with('v')) {
            let help = "leave that cell as the class report wrote it, or empty; a comment that holds a comma needs double quotes";
            return Err(fault(("this row's `submission` is not one of the grader's".into(), help.into())));
        }
        let student = self.directory.find(who).map_err(fault)?;
        let question = (!question.is_empty()).then(|| self.question(question)).transpose().map_err(fault)?;
        let points = (!points.is_empty()).then(|| points_in(points, question.is_some())).transpose().map_err(fault)?;
        if student.members.len() > 1
            && ![&student.name, &student.key, &student.id].iter().any(|own| normal(own) == normal(who))
        {
            notices.push(format!("the adjustment for {who} holds for the whole team, {}", student.name));
        }
        let adjustment = Adjustment { question, points, comment: comment.to_owned() };
        Ok((points.is_some() || !comment.is_empty()).then(|| HandMark::new(student, adjustment, stated)))
    }

    fn question(&self, cell: &str) -> Result<String, (String, String)> {
        let names = || self.manifest.questions.iter().map(String::as_str);
        let alike: Vec<&str> = names().filter(|name| normal(name) == normal(cell)).collect();
        let found = names().find(|name| *name == cell).or(alike.first().copied().filter(|_| alike.len() == 1));
        found.map(String::from).ok_or_else(|| {
            let all = || format!("it has {}; leave the cell empty to add to the total", listing(names()));
            let help = nearest(cell, names()).map_or_else(all, |name| format!("did you mean `{name}`?"));
            (format!("{} has no question `{cell}`", self.manifest.assignment), help)
        })
    }
}

fn points_in(cell: &str, is_for_question: bool) -> Result<f64, (String, String)> {
    let fault = |why: &str, help: &str| Err((format!("`{cell}` {why}"), help.to_owned()));
    let may_be_thousands = cell.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && !whole.ends_with('0'));
    match number(cell) {
        None => fault(
            "is not a number of points",
            "write one such as `1.5` or `-2`, or leave the cell empty to keep the mark",
        ),
        Some(_) if may_be_thousands || cell.matches([',', '.']).count() > 1 => {
            fault("can be read in two ways", "write a point before any decimals, and nothing between thousands")
        }
        Some(points) if !Adjustment::can_hold(points) => {
            fault("is too large or too fine", "give at most four decimal places")
        }
        Some(points) if is_for_question && (points < 0.0 || normal(cell).starts_with('+')) => fault(
            "looks like a change, but a question's points replace its mark",
            "write the new mark, or leave `question` empty to add to the total",
        ),
        // Negative zero would be shown with its sign.
        Some(points) => Ok(points + 0.0),
    }
}

struct Directory<'a> {
    students: &'a [&'a Student],
    /// The maps go from the strictest spelling to the loosest, and the first that knows a name decides.
    spellings: [HashMap<String, BTreeSet<usize>>; 3],
}

impl<'a> Directory<'a> {
    fn of(students: &'a [&'a Student]) -> Directory<'a> {
        let mut spellings: [HashMap<String, BTreeSet<usize>>; 3] = Default::default();
        for (at, student) in students.iter().enumerate() {
            let shown = as_text(&student.name);
            let shown = unguarded(shown.trim());
            let others = student.members.iter().flatten().chain([&student.id]).map(|name| (2, normal(name)));
            let own = [(0, shown.to_owned()), (1, student.key.clone()), (2, normal(shown))];
            for (rank, name) in own.into_iter().chain(others).filter(|(_, name)| !name.is_empty()) {
                spellings[rank].entry(name).or_default().insert(at);
            }
        }
        Directory { students, spellings }
    }

    fn find(&self, who: &str) -> Result<&'a Student, (String, String)> {
        // A spreadsheet may have saved an id as a decimal.
        let (loose, id) = (normal(who), who.strip_suffix(".0").unwrap_or(who));
        let found = [(0, who), (1, who), (2, &loose), (2, id)]
            .into_iter()
            .find_map(|(rank, name)| self.spellings[rank].get(name));
        let found: Vec<&Student> = found.into_iter().flatten().map(|at| self.students[*at]).collect();
        match found[..] {
            [only] => Ok(only),
            [] if who.is_empty() => Err(("this row names no student".into(), "repeat the name in each row".into())),
            [] => {
                let near = nearest(who, self.students.iter().map(|student| &*student.name));
                let help = near.map_or("write the name or the id as grades.csv has it".into(), |name| {
                    format!("did you mean `{name}`?")
                });
                Err((format!("there is no submission by `{who}`"), help))
            }
            _ => {
                let is_shared = found.iter().skip(1).any(|other| other.name == found[0].name);
                let choices =
                    found.iter().map(|student| format!("`{}`", if is_shared { &student.key } else { &student.name }));
                Err((
                    format!("`{who}` could be any of {} students", found.len()),
                    format!("write one of {}", listing(choices)),
                ))
            }
        }
    }
}
