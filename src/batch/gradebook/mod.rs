//! Fills in a platform's gradebook. The downloaded sheet comes in, and goes out with one column changed and every other
//! byte as it was, so that the platform takes it back.

mod column;
mod kept;
mod matching;
mod people;
mod spelling;
mod teams;

pub use kept::SheetRequest;
pub use people::Person;

use self::matching::Matches;
use self::people::People;
use self::spelling::MarkFormat;
use self::teams::Teams;
use super::Record;
use super::layout::Platform;
use super::names::normal;
use super::record::Student;
use super::store::Manifest;
use super::table::{CsvTable, number};
use crate::syntax::{Diagnostic, count};

pub struct Gradebook {
    table: CsvTable,
    pub platform: Platform,
    column: usize,
    spelling: MarkFormat,
    people: People,
    matches: Matches,
    pub remarks: Vec<String>,
}

pub struct Filled {
    pub bytes: Vec<u8>,
    pub remarks: Vec<String>,
}

impl Gradebook {
    /// Settles the column, and whose each row is.
    pub fn open(request: &SheetRequest, manifest: &Manifest, students: &[&Student]) -> Result<Gradebook, Diagnostic> {
        let names = students.iter().flat_map(|student| student.members.iter().flatten()).map(String::as_str);
        let known: Vec<&str> = request.column.as_deref().into_iter().chain([&*manifest.title]).chain(names).collect();
        let (mut table, platform) = CsvTable::open(&request.path, &known, people::platform_of)?.ok_or_else(|| {
            let message = "this is neither a Canvas gradebook nor a Moodle grading worksheet, nor Blackboard's or Brightspace's grades";
            Diagnostic::about_path(&request.path, message).help(
                "download it again: Canvas's has the columns `Student` and `ID`, Moodle's has identifiers such as \
                 `Participant 481`, and the others have `Username` or `OrgDefinedId`",
            )
        })?;
        if platform != Platform::Blackboard {
            table.make_plain();
        }
        let (people, mut remarks) = (People::of(&table, platform), Vec::new());
        let column = match column::choose(&table, platform, request.column.as_deref(), manifest)? {
            Some(column) if people.is_identifying(column) => {
                let message = format!("the column `{}` says who the students are", table.headings().text(column));
                return Err(Diagnostic::about_file(&table.name, message).help("name the one to fill with `--column`"));
            }
            Some(column) => column,
            None => column::add(&mut table, manifest, &mut remarks),
        };
        let first_row = people.all.first().map_or(0, |person| person.rows[0]);
        let spelling = MarkFormat::of(
            &table,
            column::range(&table, platform, column, first_row),
            request.scale,
            manifest.max_score,
        )?;
        remarks.extend(spelling.remark());
        let teams = Teams::of(&table, platform, &people, students, request.teams.as_deref(), &mut remarks)?;
        let matches = Matches::of(students, platform, &people, &teams);
        Ok(Gradebook { table, platform, column, spelling, people, matches, remarks })
    }

    /// Lists the people whose mark comes from this submission and no other.
    pub fn people_behind(&self, student: usize) -> impl Iterator<Item = &Person> {
        let own = self.matches.people_by_student[student].iter();
        own.filter(|at| self.matches.students_by_person[**at].len() == 1).map(|at| &self.people.all[*at])
    }

    pub fn has_teams(&self) -> bool {
        self.matches.has_teams
    }

    pub fn fill(mut self, records: &[Record]) -> Filled {
        let (mut filled, mut replaced) = (0, Vec::new());
        let [mut absent, mut left_alone, mut locked, mut above] = [const { Vec::new() }; 4];
        let lock = self.table.headings().column("Grade can be changed");
        for (person, students) in self.people.all.iter().zip(&self.matches.students_by_person) {
            let has = |column: usize, words: &[&str]| {
                person.rows.iter().any(|row| words.contains(&&*normal(self.table.rows[*row].text(column))))
            };
            let score = match students[..] {
                [] => Err(&mut absent),
                _ if lock.is_some_and(|lock| has(lock, &["no"])) => Err(&mut locked),
                [only] if records[only].flag().is_none() && !has(self.column, &["ex", "excused", "exempt"]) => {
                    Ok(records[only].score().unwrap_or_default())
                }
                _ => Err(&mut left_alone),
            };
            let Some(score) = score.map_err(|list| list.push(person.name.clone())).ok() else { continue };
            let Some(new) = self.spelling.spell(score) else { continue };
            above.extend(self.spelling.is_above_maximum(&new).then(|| person.name.clone()));
            filled += 1;
            for row in &person.rows {
                let old = self.table.rows[*row].text(self.column).to_owned();
                if old != new && number(&old).is_none_or(|old| Some(old) != number(&new)) {
                    replaced.extend((!old.is_empty()).then(|| format!("replaced for {}: {old} -> {new}", person.name)));
                    self.table.set(*row, self.column, &new);
                }
            }
        }
        let heading = self.table.headings().text(self.column);
        let mut remarks = vec![format!(
            "the column `{heading}` of this {} sheet has the marks of {}",
            self.platform,
            count(filled, "student")
        )];
        remarks.extend(self.remarks.into_iter().chain(replaced));
        let lists = [
            ("handed in, but not found in the sheet", self.matches.strangers),
            (
                "taken for a team's, whose other members are unknown until `--teams` names them",
                self.matches.lone_members,
            ),
            ("in the sheet, but with no submission", absent),
            ("left as they were, being flagged, excused or matched twice", left_alone),
            ("left as they were, being locked", locked),
            ("above the sheet's maximum, which the platform may refuse", above),
        ];
        let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
        remarks.extend(lists.map(|(what, names)| format!("{what}: {}", names.join("; "))));
        Filled { bytes: self.table.to_bytes(), remarks }
    }
}
