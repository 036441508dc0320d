//! Recognises the platform of a sheet, and the people in it.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexMap;

use super::column::title_in;
use crate::batch::layout::Platform;
use crate::batch::names::{folded, normal};
use crate::batch::table::{CsvRow, CsvTable};

/// These columns hold the school's own numbers for its students.
const NUMBERS: [&str; 4] = ["SIS User ID", "ID number", "Student ID", "OrgDefinedId"];
const LOGINS: [&str; 4] = ["SIS Login ID", "Username", "Email address", "Email"];

/// Someone in two sections has two rows.
pub struct Person {
    pub rows: Vec<usize>,
    /// This is Canvas's or Moodle's own number, or empty.
    pub id: String,
    /// This is Moodle's `Participant 481`, or empty.
    pub identifier: String,
    pub name: String,
    pub full_name: Option<String>,
    /// Numbers and logins are in `normal` form.
    pub numbers: Vec<String>,
    pub logins: Vec<String>,
}

#[derive(Default)]
pub struct People {
    pub all: Vec<Person>,
    identifying: Vec<usize>,
    by_id: HashMap<String, usize>,
    by_login: HashMap<String, BTreeSet<usize>>,
    by_name: HashMap<String, BTreeSet<usize>>,
}

/// Reads the number at the end of Moodle's `Participant 481`, in any language.
fn participant(cell: &str) -> Option<&str> {
    let prefix = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    Some(&cell[prefix.len()..]).filter(|number| !number.is_empty() && prefix.contains(char::is_alphabetic))
}

/// Recognises the platform, if the first row holds its headings.
pub fn platform_of(rows: &[CsvRow]) -> Option<Platform> {
    let headings = rows.first()?;
    let has = |heading: &str| headings.column(heading).is_some();
    let has_column_of = |platform| headings.texts().any(|heading| title_in(heading, platform).is_some());
    let width = headings.texts().filter(|heading| !heading.is_empty()).count();
    let first_student = rows[1..].iter().find(|row| row.texts().any(|cell| !cell.is_empty()));
    let starts_with_participant = |row: &CsvRow| participant(row.text(0)).is_some();
    match () {
        () if has("ID") && (has("Student") || has("LastName")) => Some(Platform::Canvas),
        () if has("Identifier") && width > 1 => Some(Platform::Moodle),
        () if width > 1
            && (has("OrgDefinedId") || has("End-of-Line Indicator") || has_column_of(Platform::Brightspace)) =>
        {
            Some(Platform::Brightspace)
        }
        () if width > 1 && (has("Username") || has_column_of(Platform::Blackboard)) => Some(Platform::Blackboard),
        () if width > 2 && !starts_with_participant(headings) && first_student.is_some_and(starts_with_participant) => {
            Some(Platform::Moodle)
        }
        () => None,
    }
}

/// Where a sheet says who each row is. A translated one has the same columns in the same places.
struct IdentityColumns {
    id: Option<usize>,
    /// A name is in one column, or in two with the last name first.
    name: Vec<usize>,
    numbers: Vec<usize>,
    logins: Vec<usize>,
}

impl IdentityColumns {
    fn of(table: &CsvTable, platform: Platform) -> IdentityColumns {
        let column = |heading: &str| table.headings().column(heading);
        let all = |headings: &[&str]| headings.iter().filter_map(|heading| column(heading)).collect::<Vec<_>>();
        let whole = column("Student").or(column("Full name"));
        let name = whole.map_or_else(|| all(&["Last Name", "First Name"]), |whole| vec![whole]);
        let columns = IdentityColumns { id: None, name, numbers: all(&NUMBERS), logins: all(&LOGINS) };
        match platform {
            Platform::Canvas => IdentityColumns { id: column("ID"), ..columns },
            Platform::Moodle if column("Identifier").is_some() => {
                IdentityColumns { id: column("Identifier"), ..columns }
            }
            Platform::Moodle => {
                let emails = (2..4).filter(|at| table.rows.iter().any(|row| row.text(*at).contains('@')));
                IdentityColumns { id: Some(0), name: vec![1], logins: emails.collect(), ..columns }
            }
            Platform::Blackboard if columns.logins.is_empty() => {
                IdentityColumns { name: vec![0, 1], logins: vec![2], ..columns }
            }
            _ => columns,
        }
    }

    /// Gives `None` for a row that is no student's.
    fn person(&self, row: &CsvRow, platform: Platform) -> Option<Person> {
        // Brightspace starts each with `#`, and a spreadsheet may have saved a number as a decimal.
        let tidy = |column: &usize| {
            let cell = row.text(*column);
            let cell = cell.strip_prefix('#').filter(|_| platform == Platform::Brightspace).unwrap_or(cell);
            Some(normal(cell.strip_suffix(".0").unwrap_or(cell))).filter(|cell| !cell.is_empty())
        };
        let (numbers, logins): (Vec<_>, Vec<_>) =
            (self.numbers.iter().filter_map(tidy).collect(), self.logins.iter().filter_map(tidy).collect());
        let (id, identifier) = match (self.id, platform) {
            (Some(column), Platform::Moodle) => (participant(&tidy(&column)?)?.to_owned(), row.text(column)),
            (column, _) => (column.as_ref().and_then(tidy).unwrap_or_default(), ""),
        };
        let label =
            logins.iter().chain(&numbers).map(String::as_str).chain([identifier, &id]).find(|own| !own.is_empty())?;
        let parts: Vec<&str> =
            self.name.iter().map(|column| row.text(*column)).filter(|part| !part.is_empty()).collect();
        // Blind marking puts the identifier in place of the name.
        let full_name = Some(parts.join(", ")).filter(|name| !name.is_empty() && name != identifier);
        if full_name.is_none() && label == "total" {
            return None;
        }
        let name = match &full_name {
            Some(name) if id.is_empty() => format!("{name} ({label})"),
            name => name.clone().unwrap_or(label.to_owned()),
        };
        Some(Person { rows: Vec::new(), id, identifier: identifier.to_owned(), name, full_name, numbers, logins })
    }
}

impl Person {
    /// Gives the full name in `folded` form, with the family name both first and last.
    pub fn name_forms(&self) -> Vec<String> {
        let Some(name) = &self.full_name else { return Vec::new() };
        let turned = |(one, other): (&str, &str)| folded(other) + &folded(one);
        let splits = if name.contains(',') {
            vec![name.split_once(',')]
        } else {
            vec![name.rsplit_once(' '), name.split_once(' ')]
        };
        splits.into_iter().flatten().map(turned).chain([folded(name)]).filter(|form| !form.is_empty()).collect()
    }
}

impl People {
    pub fn of(table: &CsvTable, platform: Platform) -> People {
        let (columns, mut all) = (IdentityColumns::of(table, platform), IndexMap::<Vec<String>, Person>::new());
        for (at, row) in table.rows.iter().enumerate().skip(1) {
            let Some(person) = columns.person(row, platform) else { continue };
            let key = if person.id.is_empty() {
                [&person.logins[..], &person.numbers].concat()
            } else {
                vec![person.id.clone()]
            };
            all.entry(key).or_insert(person).rows.push(at);
        }
        let IdentityColumns { id, name, numbers, logins } = columns;
        let identifying = id.into_iter().chain(name).chain(numbers).chain(logins).collect();
        let mut people = People { identifying, ..People::default() };
        for (at, person) in all.values().enumerate() {
            people.by_id.extend((!person.id.is_empty()).then(|| (person.id.clone(), at)));
            let mailboxes = person.logins.iter().filter_map(|login| Some(login.split_once('@')?.0.to_owned()));
            for login in person.logins.iter().chain(&person.numbers).cloned().chain(mailboxes) {
                people.by_login.entry(login).or_default().insert(at);
            }
            person.name_forms().into_iter().for_each(|form| _ = people.by_name.entry(form).or_default().insert(at));
        }
        People { all: all.into_values().collect(), ..people }
    }

    pub fn is_identifying(&self, column: usize) -> bool {
        self.identifying.contains(&column)
    }

    pub fn with_id(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    /// A login may also be an email address, its first part, or the school's number.
    pub fn with_login(&self, login: &str) -> BTreeSet<usize> {
        self.by_login.get(&normal(login)).cloned().unwrap_or_default()
    }

    pub fn with_name(&self, name: &str) -> BTreeSet<usize> {
        self.by_name.get(&folded(name)).cloned().unwrap_or_default()
    }

    pub fn called(&self, text: &str) -> BTreeSet<usize> {
        &self.with_login(text) | &self.with_name(text)
    }
}

/// Finds the one person who is in all of these sets, ignoring the empty ones.
pub fn agreed(sets: impl IntoIterator<Item = BTreeSet<usize>>) -> Result<usize, Unknown> {
    let common =
        sets.into_iter().filter(|set| !set.is_empty()).reduce(|one, other| &one & &other).ok_or(Unknown::Absent)?;
    common.first().copied().filter(|_| common.len() == 1).ok_or(Unknown::Because("more than one row fits".into()))
}

pub enum Unknown {
    Absent,
    Because(String),
}

impl Unknown {
    pub fn about(&self, name: &str) -> String {
        match self {
            Unknown::Absent => name.to_owned(),
            Unknown::Because(reason) => format!("{name} ({reason})"),
        }
    }
}
