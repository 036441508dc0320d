//! Who is in which team, by a column of the sheet or by the file of `--teams`.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;

use super::column::title_in;
use super::people::{People, agreed};
use crate::batch::layout::Platform;
use crate::batch::names::{folded, normal, speaks_of_a_team, words};
use crate::batch::record::Student;
use crate::batch::table::{CsvRow, CsvTable};
use crate::syntax::Diagnostic;

/// These headings name a member, in the platforms' lists of teams and in a TA's.
const MEMBERS: [&str; 10] = [
    "student",
    "member",
    "name",
    "full name",
    "username",
    "login_id",
    "email",
    "email address",
    "user_id",
    "OrgDefinedId",
];

pub struct Teams {
    /// This spells a team's name as the download does.
    spell: fn(&str) -> String,
    /// Teams are kept by that spelling, and then by column and name, since each column may be for another project.
    members: HashMap<String, BTreeMap<(usize, String), BTreeSet<usize>>>,
}

/// Drops what a platform drops from a team's name when it names a file.
fn as_exported(name: &str) -> String {
    normal(&name.replace('_', " ").replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|', '&', '\'', '`'], ""))
}

fn is_team_heading(heading: &str) -> bool {
    speaks_of_a_team(heading)
        && !words(heading).iter().any(|word| ["id", "score", "points", "grade"].contains(&&**word))
}

impl Teams {
    pub fn of(
        table: &CsvTable,
        platform: Platform,
        people: &People,
        students: &[&Student],
        list: Option<&Path>,
        remarks: &mut Vec<String>,
    ) -> Result<Teams, Diagnostic> {
        if let Some(path) = list {
            return Teams::listed(path, platform, people, students, remarks);
        }
        // Under a heading in any language, Moodle's column is the one that has the download's names.
        let names: HashSet<String> = students.iter().map(|student| as_exported(student.own_name())).collect();
        let has_names =
            |column: usize| table.rows[1..].iter().any(|row| names.contains(&as_exported(row.text(column))));
        let is_translated = platform == Platform::Moodle && table.headings().column("Identifier").is_none();
        let columns = table.headings().texts().enumerate().filter(|(at, heading)| {
            let is_free = !people.is_identifying(*at) && title_in(heading, platform).is_none();
            is_free && (is_team_heading(heading) || (is_translated && *at < 6 && has_names(*at)))
        });
        let mut teams = Teams::none(students);
        for (column, _) in columns {
            for (at, person) in people.all.iter().enumerate() {
                person.rows.iter().for_each(|row| teams.add(column, table.rows[*row].text(column), at));
            }
        }
        Ok(teams)
    }

    fn listed(
        path: &Path,
        platform: Platform,
        people: &People,
        students: &[&Student],
        remarks: &mut Vec<String>,
    ) -> Result<Teams, Diagnostic> {
        let recognise = |rows: &[CsvRow]| {
            let members: Vec<usize> = MEMBERS.iter().filter_map(|heading| rows[0].column(heading)).collect();
            Some((rows[0].texts().position(is_team_heading)?, members)).filter(|(_, members)| !members.is_empty())
        };
        let known: Vec<&str> =
            students.iter().map(|student| student.own_name()).chain(people.all.iter().map(|own| &*own.name)).collect();
        let (table, (team, members)) = CsvTable::open(path, &known, recognise)?.ok_or_else(|| {
            Diagnostic::about_path(path, "this is not a list of teams")
                .help("give it the columns `team` and `student`, with a row for each member")
        })?;
        let canvas_id = table.headings().column("canvas_user_id").filter(|_| platform == Platform::Canvas);
        let (mut teams, mut unknown) = (Teams::none(students), Vec::new());
        for row in table.rows[1..].iter().filter(|row| !row.text(team).is_empty()) {
            let by_id = canvas_id.and_then(|column| people.with_id(row.text(column)));
            let names = || members.iter().map(|column| row.text(*column).trim_start_matches('#'));
            match by_id.map_or_else(|| agreed(names().map(|name| people.called(name))), Ok) {
                Ok(person) => teams.add(0, row.text(team), person),
                Err(why) => unknown.push(why.about(names().find(|name| !name.is_empty()).unwrap_or(row.text(team)))),
            }
        }
        remarks.extend(
            (!unknown.is_empty()).then(|| format!("in a team, but not found in the sheet: {}", unknown.join("; "))),
        );
        Ok(teams)
    }

    fn none(students: &[&Student]) -> Teams {
        let is_canvas = students.iter().any(|student| student.platform == Platform::Canvas);
        Teams { spell: if is_canvas { folded } else { as_exported }, members: HashMap::new() }
    }

    fn add(&mut self, column: usize, name: &str, person: usize) {
        if !name.is_empty() {
            let alike = self.members.entry((self.spell)(name)).or_default();
            alike.entry((column, name.to_owned())).or_default().insert(person);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The members of each team that the download would call `name`.
    pub fn named(&self, name: &str) -> Vec<&BTreeSet<usize>> {
        self.members.get(&(self.spell)(name)).into_iter().flat_map(BTreeMap::values).collect()
    }
}
