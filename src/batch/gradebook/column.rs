//! Which column of a sheet is the assignment's, and what it is out of.

use crate::batch::layout::Platform;
use crate::batch::names::{folded, is_number, normal};
use crate::batch::store::Manifest;
use crate::batch::table::{CsvTable, as_text};
use crate::syntax::{Diagnostic, listing};

/// The marks that a column takes.
pub enum Range {
    /// The text may be empty, or not a number.
    Maximum(String),
    /// Moodle lists the words from the lowest.
    Scale(Vec<String>),
}

/// Reads the assignment's title from a heading in the platform's form, and gives it in `normal` form.
pub fn title_in(heading: &str, platform: Platform) -> Option<String> {
    let heading = normal(heading);
    let title = match platform {
        // `Title (1234)`
        Platform::Canvas => heading.strip_suffix(')')?.rsplit_once('(').filter(|(_, id)| is_number(id))?.0,
        // `Title [Total Pts: 10 Score] |1234`
        Platform::Blackboard => {
            let (rest, _) = heading.rsplit_once('|').filter(|(_, id)| is_number(id.trim()))?;
            rest.rsplit_once('[').map_or(rest, |(title, _)| title)
        }
        // `Title Points Grade <Numeric MaxPoints:10 Weight:5>`
        Platform::Brightspace => {
            heading.rsplit_once(" points grade").filter(|(_, rest)| rest.is_empty() || rest.starts_with(" <"))?.0
        }
        _ => return None,
    };
    Some(title.trim().to_owned())
}

/// Chooses the column to fill, by an exact heading only. Gives `None` where Canvas will make a new one.
pub fn choose(
    table: &CsvTable,
    platform: Platform,
    chosen: Option<&str>,
    manifest: &Manifest,
) -> Result<Option<usize>, Diagnostic> {
    let wanted = match (chosen, platform) {
        (Some(chosen), _) => vec![chosen],
        (None, Platform::Moodle) => vec!["Grade"],
        (None, _) => vec![&*manifest.title, &*manifest.assignment],
    };
    let headings: Vec<&str> = table.headings().texts().collect();
    let headed = |form: &dyn Fn(&str) -> Option<String>| -> Vec<usize> {
        let is_wanted = |own: String| wanted.iter().any(|wanted| normal(wanted) == own);
        (0..headings.len()).filter(|at| form(headings[*at]).is_some_and(is_wanted)).collect()
    };
    let (whole, by_title) = (headed(&|heading| Some(normal(heading))), headed(&|heading| title_in(heading, platform)));
    let found = match (chosen, platform) {
        (Some(_), _) if !whole.is_empty() => whole,
        (None, Platform::Canvas | Platform::Moodle) => [whole, by_title].concat(),
        // Without its id or its suffix, the others would not take the column for this assignment's.
        _ => by_title,
    };
    match found[..] {
        [only] => Ok(Some(only)),
        [] if chosen.is_none() && platform == Platform::Canvas => Ok(None),
        _ => {
            let titled: Vec<&str> = headings.iter().copied().filter(|own| title_in(own, platform).is_some()).collect();
            let (how_many, offered) = match found.len() {
                0 => ("no column is".to_owned(), if titled.is_empty() { headings } else { titled }),
                several => (format!("{several} columns are"), found.iter().map(|at| headings[*at]).collect()),
            };
            let offered = listing(offered.iter().map(|heading| format!("`{heading}`")));
            Err(Diagnostic::about_file(&table.name, format!("{how_many} headed `{}`", wanted.join("` or `")))
                .help(format!("name the one to fill with `--column`: there are {offered}")))
        }
    }
}

fn points_possible_row(table: &CsvTable) -> Option<usize> {
    table.rows.iter().position(|row| row.texts().any(|cell| folded(cell) == "pointspossible"))
}

/// Adds a column to a Canvas gradebook.
pub fn add(table: &mut CsvTable, manifest: &Manifest, remarks: &mut Vec<String>) -> usize {
    let column = table.rows.iter().map(|row| row.texts().count()).max().unwrap_or(0);
    let title = if table.can_spell(&manifest.title) { &manifest.title } else { &manifest.assignment };
    (1..table.rows.len()).for_each(|row| table.set(row, column, ""));
    table.set(0, column, &as_text(title));
    if let Some(row) = points_possible_row(table) {
        table.set(row, column, &manifest.max_score.to_string());
    }
    remarks.push(format!(
        "no column is headed `{}` or `{}`, so one was added, which Canvas will take for a new assignment: `--column` picks an existing one",
        manifest.title, manifest.assignment
    ));
    column
}

/// `student_row` is any student's, since Moodle repeats the range in each.
pub fn range(table: &CsvTable, platform: Platform, column: usize, student_row: usize) -> Range {
    let (headings, heading) = (table.headings(), table.headings().text(column));
    let first_number = |text: &str| {
        let mut runs = text.split(|c: char| !c.is_ascii_digit() && !matches!(c, '.' | ','));
        runs.find(|run| run.starts_with(|c: char| c.is_ascii_digit())).map(String::from)
    };
    let stated = match platform {
        Platform::Canvas => points_possible_row(table).map(|row| table.rows[row].text(column).to_owned()),
        Platform::Blackboard => heading.rsplit_once('[').and_then(|(_, rest)| first_number(rest.split(']').next()?)),
        Platform::Brightspace => {
            normal(heading).replace(' ', "").split_once("maxpoints:").and_then(|(_, rest)| first_number(rest))
        }
        _ => {
            // In any language, the maximum or the scale follows the grade.
            let (scale, maximum) = (headings.column("Scale"), headings.column("Maximum Grade"));
            let cell = table.rows[student_row].text(scale.or(maximum).unwrap_or(column + 1));
            if scale.is_some() || cell.contains('\n') {
                let words = cell.split(if cell.contains('\n') { '\n' } else { ',' });
                return Range::Scale(
                    words.map(|word| word.trim().to_owned()).filter(|word| !word.is_empty()).collect(),
                );
            }
            Some(cell.to_owned())
        }
    };
    Range::Maximum(stated.unwrap_or_default())
}
