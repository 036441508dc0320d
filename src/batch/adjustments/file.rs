//! Reads the files of `--adjust`, whether a person wrote them or the class report saved them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use encoding_rs::WINDOWS_1252;
use percent_encoding::percent_decode_str;

use super::directory::Directory;
use super::history::Given;
use super::stored::HandMark;
use crate::batch::names::normal;
use crate::batch::record::Student;
use crate::batch::store::Manifest;
use crate::batch::table::{CsvEncoding, CsvRow, CsvTable, number, unguarded};
use crate::report::{Adjustment, Authorship};
use crate::syntax::{Diagnostic, listing, nearest};

const HEADINGS: [&str; 4] = ["student", "question", "points", "comment"];
const OPTIONAL: [&str; 10] =
    ["submission", "above_max", "assignment", "by", "at", "change", "replaces", "tested", "group", "identity"];

/// What is wrong with a row, and what to do about it.
type RowFault = (String, String);

struct AdjustmentsReader<'a> {
    table: CsvTable,
    columns: [usize; 4],
    /// These are the places of the columns that a file need not have.
    optional: HashMap<&'static str, usize>,
    manifest: &'a Manifest,
    directory: &'a Directory<'a>,
}

/// Reads all the files as one. A hand-written row that stands twice counts once.
pub fn read(
    paths: &[PathBuf],
    manifest: &Manifest,
    students: &[&Student],
    notices: &mut Vec<String>,
) -> Result<Given, Diagnostic> {
    let (directory, mut given, mut seen) = (Directory::of(students), Given::default(), HashMap::new());
    let names: Vec<&str> = students.iter().map(|student| &*student.name).collect();
    for path in paths {
        let (table, columns) = open(path, &names, notices)?;
        let optional = OPTIONAL.into_iter().filter_map(|name| Some((name, table.headings().column(name)?))).collect();
        let reader = AdjustmentsReader { table, columns, optional, manifest, directory: &directory };
        given.is_all_handwritten |= !reader.is_saved();
        // Files that were joined by hand repeat their headings.
        let is_heading =
            |row: &CsvRow| normal(row.text(columns[2])) == "points" && normal(row.text(columns[3])) == "comment";
        for row in
            reader.table.rows[1..].iter().filter(|row| row.texts().any(|text| !text.is_empty()) && !is_heading(row))
        {
            let mark =
                reader.mark(row, notices).map_err(|(message, help)| reader.table.error(row, message).help(help))?;
            // A row may be listed before it is filled in.
            if mark.is_removal() && mark.replaces.is_empty() {
                continue;
            }
            let key = (mark.identity.clone(), mark.adjustment.question.clone(), mark.id());
            match seen.insert(key, path) {
                None => given.marks.push(mark),
                Some(other) if other == path && mark.is_handwritten() => notices.push(format!(
                    "{}: for {}, {} repeats an earlier row, and counts once",
                    mark.student,
                    mark.subject(),
                    mark.described()
                )),
                Some(_) => {}
            }
        }
    }
    Ok(given)
}

fn open(path: &Path, names: &[&str], notices: &mut Vec<String>) -> Result<(CsvTable, [usize; 4]), Diagnostic> {
    let recognise = |rows: &[CsvRow]| {
        HEADINGS.iter().map(|heading| rows[0].column(heading)).collect::<Option<Vec<_>>>()?.try_into().ok()
    };
    let (table, columns) = CsvTable::open(path, names, recognise)?.ok_or_else(|| {
        Diagnostic::about_path(path, "this file lacks a column of the adjustments")
            .help(format!("its first line should be `{}`", HEADINGS.join(",")))
    })?;

    if let CsvEncoding::Guessed(page) = table.page {
        if page != WINDOWS_1252 {
            let message = "this file is in an unknown code page, which could garble its comments";
            return Err(Diagnostic::about_path(path, message).help("save it as UTF-8 (in Excel, \"CSV UTF-8\")"));
        }
        let name = &table.name;
        notices
            .push(format!("{name} is not in UTF-8, and was read as Windows-1252: check its accents in the feedback"));
    }
    Ok((table, columns))
}

impl AdjustmentsReader<'_> {
    /// Whether the class report wrote this file.
    fn is_saved(&self) -> bool {
        self.optional.contains_key("change") && self.optional.contains_key("replaces")
    }

    fn cell<'r>(&self, row: &'r CsvRow, heading: &str) -> &'r str {
        self.optional.get(heading).map_or("", |column| unguarded(row.text(*column)))
    }

    fn mark(&self, row: &CsvRow, notices: &mut Vec<String>) -> Result<HandMark, RowFault> {
        self.check_shape(row)?;
        let [who, question, points, comment] = self.columns.map(|column| unguarded(row.text(column)));
        let points = (!points.is_empty()).then(|| points_in(points, !question.is_empty())).transpose()?;
        let question = Some(question.to_owned()).filter(|question| !question.is_empty());
        let mut mark = HandMark {
            student: who.to_owned(),
            identity: percent_decode_str(self.cell(row, "identity")).decode_utf8_lossy().into_owned(),
            adjustment: Adjustment { question, points, comment: comment.to_owned() },
            stated: Some(self.cell(row, "submission").to_lowercase()).filter(|text| !text.is_empty()),
            first_met: None,
            tested: None,
            above_max: yes_or_no(self.cell(row, "above_max"))?,
            change: None,
            replaces: Vec::new(),
            row: Some(self.table.error(row, "").into()),
        };
        let (id, check) = self.cell(row, "change").split_once('.').unwrap_or_default();
        // A row that is as the report saved it is kept even if its student or question is not in this run.
        let is_intact = self.is_saved() && check == checksum(&mark);
        if !is_intact {
            let student = self.directory.find(who)?;
            if student.members.len() > 1
                && ![&student.name, &student.key, &student.id].iter().any(|own| normal(own) == normal(who))
            {
                notices.push(format!("the adjustment for {who} holds for the whole team, {}", student.name));
            }
            (mark.student, mark.identity) = (student.name.clone(), student.identity());
            mark.adjustment.question = mark.adjustment.question.map(|name| self.question(&name)).transpose()?;
        }
        if self.is_saved() {
            mark.tested =
                number(self.cell(row, "tested")).and_then(|points| serde_json::from_value(points.into()).ok());
            mark.replaces = self.cell(row, "replaces").split_whitespace().map(String::from).collect();
            // A row that a person has edited is a change of its own, which replaces the row as it was saved.
            mark.replaces.extend((!is_intact && !id.is_empty()).then(|| id.to_owned()));
            let id = if is_intact { id.to_owned() } else { format!("{id}-{}", mark.text_digest()) };
            let [by, at, group] = ["by", "at", "group"].map(|heading| self.cell(row, heading).to_owned());
            mark.change = Some(Authorship { id, by, at, group });
        }
        Ok(mark)
    }

    fn check_shape(&self, row: &CsvRow) -> Result<(), RowFault> {
        let is_stray = |(at, text): (usize, &str)| {
            !text.is_empty() && self.table.headings().text(at).is_empty() && at > self.columns[3]
        };
        if row.texts().enumerate().any(is_stray) {
            let help = "put double quotes around a comment or a number that holds a comma, and give files with other \
                headings each their own `--adjust`";
            return Err(("this row has more cells than there are headings".into(), help.into()));
        }
        let stated = self.cell(row, "submission");
        if !stated.is_empty() && (stated.len() != 11 || !stated.starts_with(['v', 'V'])) {
            let help = "leave that cell as the class report wrote it, or empty; a comment that holds a comma needs double quotes";
            return Err(("this row's `submission` is not one of the grader's".into(), help.into()));
        }
        let (named, own) = (self.cell(row, "assignment"), &self.manifest.assignment);
        if self.is_saved() && !named.is_empty() && named != own {
            let help = format!("give the file that the report of `{own}` saved");
            return Err((format!("this mark is for `{named}`, and not for `{own}`"), help));
        }
        Ok(())
    }

    fn question(&self, cell: &str) -> Result<String, RowFault> {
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

fn points_in(cell: &str, is_for_question: bool) -> Result<f64, RowFault> {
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

fn yes_or_no(cell: &str) -> Result<bool, RowFault> {
    match &*normal(cell) {
        "yes" | "true" => Ok(true),
        "no" | "false" | "" => Ok(false),
        _ => Err((format!("`{cell}` is neither yes nor no"), "write `yes` to allow a mark above the maximum".into())),
    }
}

/// The FNV-1a hash of what a person may edit in a row, as the report's `saving.js` works it out.
fn checksum(mark: &HandMark) -> String {
    let Adjustment { question, points, comment } = &mark.adjustment;
    let (question, points) = (question.as_deref().unwrap_or(""), points.map(|points| points.to_string()));
    let text = [&mark.student, question, &points.unwrap_or_default(), comment, &mark.above_max.to_string()].join("\n");
    format!(
        "{:08x}",
        text.bytes().fold(0x811C_9DC5, |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
    )
}
