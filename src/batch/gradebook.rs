//! Fills in a sheet that was downloaded from Canvas or Moodle, and changes nothing else in it.

use std::collections::HashMap;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::platform::Platform;
use super::store::as_text;
use super::{Record, Summary};
use crate::course::Points;
use crate::files::io_error;
use crate::syntax::{Diagnostic, decode_faithfully, listing, read_bytes, straighten};

const MAX_SHEET: u64 = 64 << 20;
/// A title or a few notes may stand above the headings.
const LATEST_HEADING_ROW: usize = 10;

pub struct Gradebook {
    name: String,
    platform: Platform,
    delimiter: u8,
    has_byte_order_mark: bool,
    /// The headings, and then the other rows.
    rows: Vec<Vec<String>>,
}

pub struct Filled {
    pub bytes: Vec<u8>,
    /// What the TA should know before uploading it.
    pub remarks: Vec<String>,
}

/// Letters and digits alone, so that `Okafor, Ada` is `okaforada`.
fn folded(text: &str) -> String {
    text.nfc().flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric()).collect()
}

/// The number at the end of Moodle's `Participant 481`, in whatever language.
fn participant(cell: &str) -> Option<&str> {
    let cell = cell.trim();
    let prefix = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    Some(&cell[prefix.len()..]).filter(|number| !number.is_empty() && prefix.contains(char::is_alphabetic))
}

impl Gradebook {
    pub fn open(path: &Path) -> Result<Gradebook, Diagnostic> {
        let name = path.display().to_string();
        let unreadable =
            |reason| Diagnostic::about_file(&name, format!("this file {reason}")).help("download the gradebook as CSV");
        let bytes = read_bytes(path, MAX_SHEET).map_err(unreadable)?;
        let (text, has_byte_order_mark) =
            (decode_faithfully(&bytes).map_err(unreadable)?, encoding_rs::Encoding::for_bom(&bytes).is_some());
        let has_curly_quoting =
            !text.contains('"') && [",", ";", "\n"].iter().any(|before| text.contains(&format!("{before}\u{201C}")));
        let text: String = if has_curly_quoting { text.chars().map(straighten).collect() } else { text };
        let read = |delimiter: u8| {
            let mut reader = csv::ReaderBuilder::new()
                .delimiter(delimiter)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes());
            let mut rows: Vec<Vec<String>> = reader
                .records()
                .map(|row| Some(row.ok()?.iter().map(String::from).collect()))
                .collect::<Option<_>>()?;
            rows.retain(|row| !row.first().is_some_and(|cell| cell.starts_with("```")));
            let (start, platform) =
                (0..rows.len().min(LATEST_HEADING_ROW)).find_map(|at| Some((at, platform_of(&rows[at..])?)))?;
            Some(Gradebook {
                name: name.clone(),
                platform,
                delimiter,
                has_byte_order_mark,
                rows: rows.split_off(start),
            })
        };
        b",;\t".iter().copied().find_map(read).ok_or_else(|| {
            Diagnostic::about_file(&name, "this is neither a Canvas gradebook nor a Moodle grading worksheet")
                .help("Canvas's has the columns `Student` and `ID`, and Moodle's starts with an identifier such as `Participant 481`")
        })
    }

    fn column(&self, heading: &str) -> Option<usize> {
        self.rows[0].iter().position(|own| folded(own) == folded(heading))
    }

    /// The column to fill, or `None` for a new one. Canvas heads it `Title (1234)`.
    pub fn grade_column(&self, chosen: Option<&str>, name: &str, title: &str) -> Result<Option<usize>, Diagnostic> {
        let wanted = match (chosen, self.platform) {
            (Some(chosen), _) => vec![chosen],
            (None, Platform::Canvas) => vec![title, name],
            (None, _) => vec!["Grade"],
        };
        let headings = || self.rows[0].iter().enumerate();
        let is_it = |heading: &str| {
            wanted.iter().any(|wanted| {
                [heading, heading.rsplit_once('(').map_or(heading, |(title, _)| title)]
                    .map(folded)
                    .contains(&folded(wanted))
            })
        };
        let mut found: Vec<usize> = headings().filter(|(_, heading)| is_it(heading)).map(|(at, _)| at).collect();
        if found.is_empty() && chosen.is_none() && self.platform == Platform::Canvas {
            let mentions = |heading: &str| {
                heading.split(|c: char| !c.is_alphanumeric()).any(|word| folded(word) == folded(name))
                    || folded(heading).contains(&folded(title))
            };
            found = headings()
                .filter(|(_, heading)| heading.trim_end().ends_with(')') && mentions(heading))
                .map(|(at, _)| at)
                .collect();
        }
        match found[..] {
            [only] => Ok(Some(only)),
            [] if chosen.is_none() && self.platform == Platform::Canvas => Ok(None),
            _ => Err(Diagnostic::about_file(
                &self.name,
                format!("{} columns are headed `{}`", found.len(), wanted.join("` or `")),
            )
            .help(format!(
                "name the one to fill with `--column`: there are {}",
                listing(self.rows[0].iter().map(|heading| format!("`{heading}`")))
            ))),
        }
    }

    /// For each way of naming a student, the rows that go by it.
    fn rows_by_name(&self) -> HashMap<String, Vec<usize>> {
        let headings = ["Student", "SIS User ID", "SIS Login ID", "Full name", "Email address", "ID number", "ID"];
        let columns: Vec<usize> = headings.iter().filter_map(|heading| self.column(heading)).collect();
        let mut rows: HashMap<String, Vec<usize>> = HashMap::new();
        for (at, row) in self.rows.iter().enumerate().filter(|(at, _)| self.id_in(*at).is_some()) {
            let cells = columns.iter().filter_map(|column| row.get(*column));
            let forms = cells.flat_map(|cell| {
                let turned = cell.split_once(',').map(|(last, first)| format!("{first}{last}"));
                [Some(cell.clone()), turned, cell.split_once('@').map(|(login, _)| login.to_owned())]
                    .into_iter()
                    .flatten()
            });
            for form in forms
                .map(|form| folded(&form))
                .filter(|form| !form.is_empty())
                .collect::<std::collections::BTreeSet<_>>()
            {
                rows.entry(form).or_default().push(at);
            }
        }
        rows
    }

    /// The platform's number for the student of this row, if it is a student's.
    fn id_in(&self, row: usize) -> Option<&str> {
        let cells = self.rows.get(row).filter(|_| row > 0)?;
        if self.platform == Platform::Canvas {
            // A spreadsheet may have saved the id as a decimal.
            Some(cells.get(self.column("ID")?)?.trim().trim_end_matches(".0")).filter(|id| !id.is_empty())
        } else {
            participant(cells.first()?)
        }
    }

    /// For each row, the submissions that are its student's, and then the submissions with no row.
    fn match_up<'r>(&self, records: &'r [Record]) -> (HashMap<usize, Vec<&'r Record>>, Vec<&'r str>) {
        let by_id: HashMap<&str, usize> =
            (0..self.rows.len()).filter_map(|row| Some((self.id_in(row)?, row))).collect();
        let (by_name, mut matched, mut strangers) = (self.rows_by_name(), HashMap::<_, Vec<_>>::new(), Vec::new());
        for record in records {
            for names in &record.student.members {
                // A platform's own number settles it. A name does only if no one else has it.
                let row = match record.student.platform == self.platform {
                    true => by_id.get(&*record.student.id).copied(),
                    false => names
                        .iter()
                        .find_map(|name| by_name.get(&folded(name)).filter(|rows| rows.len() == 1))
                        .map(|rows| rows[0]),
                };
                match row {
                    Some(row) => matched.entry(row).or_default().push(record),
                    None => strangers.push(&*record.student.name),
                }
            }
        }
        (matched, strangers)
    }

    /// With `scale`, scores are scaled to the maximum that the sheet states.
    pub fn fill(mut self, summary: &Summary, chosen: Option<&str>, scale: bool) -> Result<Filled, Diagnostic> {
        let (manifest, mut remarks) = (&summary.manifest, Vec::new());
        let column = match self.grade_column(chosen, &manifest.assignment, &manifest.title)? {
            Some(column) => column,
            None => self.add_column(&manifest.title, manifest.max_score, &mut remarks),
        };
        let stated = self.stated_maximum(column).unwrap_or_default().to_owned();
        let maximum = stated.trim().replace(',', ".").parse().ok().filter(|most: &f64| most.is_finite() && *most > 0.0);
        if scale && maximum.is_none() {
            return Err(Diagnostic::about_file(&self.name, "this sheet states no maximum for `--scale` to convert to")
                .help(
                    "give the assignment its points on the platform and download the sheet again, or drop `--scale`",
                ));
        }
        let maximum = maximum.filter(|maximum| *maximum != manifest.max_score.as_f64());
        remarks.extend(maximum.filter(|_| !scale).map(|maximum| {
            format!(
                "the sheet is out of {maximum} and the assignment out of {}: `--scale` converts",
                manifest.max_score
            )
        }));
        let (matched, strangers) = self.match_up(&summary.records);
        let (mut absent, mut left_alone, name_column) = (Vec::new(), Vec::new(), self.column("Full name").unwrap_or(0));
        for at in (0..self.rows.len()).filter(|at| self.id_in(*at).is_some()).collect::<Vec<_>>() {
            let row = &mut self.rows[at];
            row.resize(row.len().max(column.max(name_column) + 1), String::new());
            match matched.get(&at).map(Vec::as_slice) {
                None => absent.push(row[name_column].clone()),
                Some([record]) if record.flag().is_none() && !row[column].trim().eq_ignore_ascii_case("EX") => {
                    let score = record.score().unwrap_or_default();
                    let scaled = maximum.filter(|_| scale).map(|maximum| {
                        format!("{:.2}", score.as_f64() * maximum / manifest.max_score.as_f64().max(f64::MIN_POSITIVE))
                    });
                    row[column] =
                        scaled.unwrap_or(score.to_string()).replace('.', if stated.contains(',') { "," } else { "." });
                }
                Some(_) => left_alone.push(row[name_column].clone()),
            }
        }
        let lists = [
            ("handed in, but not found in the sheet", strangers.into_iter().map(String::from).collect()),
            ("in the sheet, but with no submission", absent),
            ("left as they were, being flagged, excused or matched twice", left_alone),
        ];
        remarks.extend(
            lists
                .into_iter()
                .filter(|(_, names)| !names.is_empty())
                .map(|(what, names)| format!("{what}: {}", names.join("; "))),
        );
        Ok(Filled { bytes: self.to_bytes().map_err(|error| io_error("write", self.name.as_ref(), error))?, remarks })
    }

    fn points_possible_row(&self) -> Option<usize> {
        self.rows.iter().position(|row| row.first().is_some_and(|cell| folded(cell) == "pointspossible"))
    }

    fn stated_maximum(&self, column: usize) -> Option<&str> {
        let (row, column) = if self.platform == Platform::Canvas {
            (self.points_possible_row()?, column)
        } else {
            (1, self.column("Maximum Grade").unwrap_or(column + 1))
        };
        self.rows.get(row)?.get(column).map(String::as_str)
    }

    fn add_column(&mut self, title: &str, max_score: Points, remarks: &mut Vec<String>) -> usize {
        let (column, points_row) = (self.rows[0].len(), self.points_possible_row());
        for (at, row) in self.rows.iter_mut().enumerate() {
            row.resize(row.len().max(column), String::new());
            row.insert(
                column,
                if at == 0 {
                    as_text(title)
                } else {
                    points_row.filter(|row| *row == at).map(|_| max_score.to_string()).unwrap_or_default()
                },
            );
        }
        remarks.push(format!("no column is headed `{title}`, so one was added, which Canvas will take for a new assignment: `--column` picks an existing one"));
        column
    }

    fn to_bytes(&self) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let start = if self.has_byte_order_mark { "\u{FEFF}".into() } else { Vec::new() };
        // Neither platform reads tabs.
        let mut writer = csv::WriterBuilder::new()
            .delimiter(if self.delimiter == b';' { b';' } else { b',' })
            .flexible(true)
            .from_writer(start);
        self.rows.iter().try_for_each(|row| writer.write_record(row))?;
        Ok(writer.into_inner()?)
    }
}

/// Whose sheet this is, if its first row is the headings.
fn platform_of(rows: &[Vec<String>]) -> Option<Platform> {
    let headings: Vec<String> = rows.first()?.iter().map(|heading| folded(heading)).collect();
    let has = |heading: &str| headings.iter().any(|own| own == heading);
    let first_student = rows[1..].iter().find(|row| row.iter().any(|cell| !cell.trim().is_empty()));
    let is_heading_row =
        headings.iter().filter(|heading| !heading.is_empty()).count() > 2 && participant(&rows[0][0]).is_none();
    match () {
        () if has("id") && (has("student") || has("lastname")) => Some(Platform::Canvas),
        () if is_heading_row
            && (has("identifier") || first_student.is_some_and(|row| participant(&row[0]).is_some())) =>
        {
            Some(Platform::Moodle)
        }
        () => None,
    }
}
