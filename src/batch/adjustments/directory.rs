//! Finds students by what a TA may call them.

use std::collections::{BTreeSet, HashMap};

use crate::batch::names::normal;
use crate::batch::record::Student;
use crate::batch::table::{as_text, unguarded};
use crate::syntax::{listing, nearest};

pub struct Directory<'a> {
    students: &'a [&'a Student],
    /// The maps go from the strictest spelling to the loosest, and the first that knows a name decides.
    spellings: [HashMap<String, BTreeSet<usize>>; 3],
}

impl<'a> Directory<'a> {
    pub fn of(students: &'a [&'a Student]) -> Directory<'a> {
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

    pub fn find(&self, who: &str) -> Result<&'a Student, (String, String)> {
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
