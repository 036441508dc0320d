//! Matches submissions to the rows of a sheet. An uncertain match is listed, and its mark goes to no one.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::people::{People, Person, Unknown, agreed};
use super::teams::Teams;
use crate::batch::layout::Platform;
use crate::batch::names::{folded, is_number, speaks_of_a_team, words};
use crate::batch::record::Student;

#[derive(Default)]
pub struct Matches {
    pub people_by_student: Vec<BTreeSet<usize>>,
    pub students_by_person: Vec<Vec<usize>>,
    pub has_teams: bool,
    /// These students handed in, but have no row.
    pub strangers: Vec<String>,
    /// Only one member of each of these teams is known.
    pub lone_members: Vec<String>,
}

enum Found {
    Student(usize),
    Team(BTreeSet<usize>),
    /// Only the member who handed in for the team is known.
    Member(usize),
}

struct Matcher<'a> {
    platform: Platform,
    people: &'a People,
    teams: &'a Teams,
}

impl Matches {
    pub fn of(students: &[&Student], platform: Platform, people: &People, teams: &Teams) -> Matches {
        let matcher = Matcher { platform, people, teams };
        let mut matches = Matches { students_by_person: vec![Vec::new(); people.all.len()], ..Matches::default() };
        for (at, student) in students.iter().enumerate() {
            let mut own = BTreeSet::new();
            for names in &student.members {
                match matcher.find(student, names) {
                    Ok(Found::Student(person)) => _ = own.insert(person),
                    Ok(Found::Team(members)) => {
                        own.extend(members);
                        matches.has_teams = true;
                    }
                    Ok(Found::Member(person)) => {
                        own.insert(person);
                        matches.lone_members.push(format!("{} (by {})", student.name, people.all[person].name));
                    }
                    Err(why) => {
                        let member = names.last().filter(|_| student.members.len() > 1);
                        matches.strangers.push(why.about(member.unwrap_or(&student.name)));
                    }
                }
            }
            own.iter().for_each(|person| matches.students_by_person[*person].push(at));
            matches.people_by_student.push(own);
        }
        matches
    }
}

impl Matcher<'_> {
    /// `names` belong to one member of the submission.
    fn find(&self, student: &Student, names: &[String]) -> Result<Found, Unknown> {
        match (student.platform, self.platform) {
            (Platform::Canvas, Platform::Canvas) => self.on_canvas(student),
            (Platform::Moodle, Platform::Moodle) => self.on_moodle(student),
            (Platform::Gradescope, _) => self.as_submitter(names),
            _ => self.by_name(student, names),
        }
    }

    fn team(&self, name: &str) -> Result<Option<BTreeSet<usize>>, Unknown> {
        match self.teams.named(name)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only.clone())),
            _ => Err(Unknown::Because("more than one team has that name".into())),
        }
    }

    fn is_someone_else(&self, id: &str, person: usize) -> Unknown {
        Unknown::Because(format!("number {id} in the sheet is {}", self.people.all[person].name))
    }

    /// The id is always a user's, even for a team. But a team's name may end in a number that looks like one.
    fn on_canvas(&self, student: &Student) -> Result<Found, Unknown> {
        let name = student.own_name();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        let has_number = name[stem.len()..].contains('_');
        let bearers = &self.people.with_name(name) | &self.people.with_name(if has_number { stem } else { name });
        let others = || student.other_ids.iter().filter_map(|id| self.people.with_id(id));
        let by_id = self.people.with_id(&student.id);
        if let Some(person) = by_id.into_iter().chain(others()).find(|person| bearers.contains(person)) {
            return Ok(Found::Student(person));
        }
        if name == "anon" {
            return Err(Unknown::Because("anonymous".into()));
        }
        let teams = self.teams.named(name);
        if let Some(team) = teams.iter().find(|team| by_id.map_or(teams.len() == 1, |person| team.contains(&person))) {
            return Ok(Found::Team((*team).clone()));
        }
        match by_id {
            None => Err(Unknown::Absent),
            Some(person) if self.people.with_login(name).contains(&person) => Ok(Found::Student(person)),
            Some(person) if !self.people.with_name(name).is_empty() || !teams.is_empty() => {
                Err(self.is_someone_else(&student.id, person))
            }
            Some(_) if !has_number && others().next().is_some() => {
                Err(Unknown::Because("its name has two users' ids".into()))
            }
            Some(person) => Ok(Found::Member(person)),
        }
    }

    /// The number is a participant's only if the name agrees, since a team's is written in just the same way.
    fn on_moodle(&self, student: &Student) -> Result<Found, Unknown> {
        let name = student.own_name();
        if let Some(team) = self.team(name)? {
            return Ok(Found::Team(team));
        }
        let at = self.people.with_id(&student.id).ok_or(Unknown::Absent)?;
        let Person { identifier, id, full_name, .. } = &self.people.all[at];
        let is_blind = [folded(name), folded(name) + id].contains(&folded(identifier));
        let agrees = match full_name {
            Some(own) => are_one_name(name, own) || self.people.with_login(name).contains(&at),
            None => self.teams.is_empty() && !speaks_of_a_team(name),
        };
        if is_blind || agrees { Ok(Found::Student(at)) } else { Err(self.is_someone_else(id, at)) }
    }

    /// `names` are a number, an email address and a name, as far as Gradescope has them.
    fn as_submitter(&self, names: &[String]) -> Result<Found, Unknown> {
        let at = agreed(names.iter().map(|name| self.people.called(name)))?;
        let (person, marks) = (&self.people.all[at], &names[..names.len().saturating_sub(1)]);
        let is_comparable = |mark: &String| match mark.contains('@') {
            true => person.logins.iter().any(|login| login.contains('@')),
            false => !person.numbers.is_empty(),
        };
        if marks.iter().any(is_comparable) && !marks.iter().any(|mark| self.people.with_login(mark).contains(&at)) {
            return Err(Unknown::Because("the row of that name has another number or address".into()));
        }
        Ok(Found::Student(at))
    }

    fn by_name(&self, student: &Student, names: &[String]) -> Result<Found, Unknown> {
        let called = |name: &String| match (student.platform, self.platform) {
            (Platform::Blackboard, Platform::Blackboard) => self.people.with_login(name),
            (Platform::Plain, Platform::Canvas) if is_number(name) => {
                &self.people.called(name) | &self.people.with_id(name).into_iter().collect()
            }
            _ => self.people.called(name),
        };
        let bearers = names.first().map(called).unwrap_or_default();
        if bearers.is_empty() {
            // Brightspace follows a team's name with that of whoever handed in.
            let first_part = student.own_name().split(" - ").take(1);
            for name in names.iter().map(String::as_str).chain(first_part) {
                if let Some(team) = self.team(name)? {
                    return Ok(Found::Team(team));
                }
            }
        }
        // A TA's pattern may give an id. A platform's own may be a team's, so it can only choose between namesakes.
        let by_id = match student.platform {
            Platform::Plain => called(&student.id),
            Platform::Brightspace => &self.people.with_login(&student.id) & &bearers,
            _ => BTreeSet::new(),
        };
        let person = agreed(names.iter().map(called).chain([by_id]))?;
        let is_member =
            student.platform == Platform::Brightspace && bearers.is_empty() && speaks_of_a_team(student.own_name());
        Ok(if is_member { Found::Member(person) } else { Found::Student(person) })
    }
}

/// Allows for the order of the names, a middle name, dropped accents, and a team's name in front.
fn are_one_name(exported: &str, listed: &str) -> bool {
    let bare = |name: &str| words(&name.nfkd().filter(|c| !is_combining_mark(*c)).collect::<String>());
    let (exported, listed) = (bare(exported), bare(listed));
    let is_within = |part: &[String], whole: &[String]| part.len() > 1 && part.iter().all(|word| whole.contains(word));
    exported.concat() == listed.concat() || is_within(&exported, &listed) || is_within(&listed, &exported)
}
