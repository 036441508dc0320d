//! `<id>-<id> - <name> - Oct 10, 2025 1022 AM`, a folder for each attempt, or the same followed by ` - <file>`.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use regex_lite::Regex;

use super::{Claim, Owner};
use crate::batch::download::FileNode;
use crate::batch::names::{is_number, normal, speaks_of_a_team};

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

pub struct BrightspaceName<'a> {
    ids: [&'a str; 2],
    /// A team's name, or a student's number, may stand before the name of whoever handed in.
    who: Vec<&'a str>,
    date: &'a str,
    file: String,
}

pub fn read(name: &str) -> Option<BrightspaceName<'_>> {
    let (ids, rest) = name.split_once(" - ")?;
    let (first, second) = ids.split_once('-').filter(|(first, second)| is_number(first) && is_number(second))?;
    // The space before a dash may be missing.
    let parts: Vec<&str> = rest.split("- ").collect();
    let is_date = |part: &&str| {
        let numbers: Vec<&str> = part.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
        numbers.len() >= 3 && numbers.iter().any(|number| number.len() == 4 && number.starts_with("20"))
    };
    let at = 1 + parts.iter().skip(1).position(is_date)?;
    let who = parts[..at].iter().map(|part| part.strip_suffix(' ').unwrap_or(part)).collect();
    Some(BrightspaceName { ids: [first, second], who, date: parts[at], file: parts[at + 1..].join("- ") })
}

/// Reads an English date with the day or the month first. The colon of the time may be dropped or replaced.
fn moment(date: &str) -> Option<[u32; 6]> {
    static SHAPE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^(?:([a-z]{3})[a-z]*\.? (\d\d?)|(\d\d?) ([a-z]{3})[a-z]*\.?),? (\d{4}),? (\d\d?)[:_.h]?(\d\d)(?: ?([ap])\.?m\.?)?$")
            .expect("the expression is valid")
    });
    let date = normal(date);
    let parts = SHAPE.captures(&date)?;
    let (month, day) = (parts.get(1).or(parts.get(4))?.as_str(), parts.get(2).or(parts.get(3))?.as_str());
    let hour: u32 = parts[6].parse().ok()?;
    let hour = parts.get(8).map_or(hour, |half| hour % 12 + if half.as_str() == "p" { 12 } else { 0 });
    let month = MONTHS.iter().position(|own| *own == month)? as u32;
    Some([parts[5].parse().ok()?, month, day.parse().ok()?, hour, parts[7].parse().ok()?, 0])
}

pub fn claims<'a>(nodes: &[&'a FileNode]) -> Vec<Claim<'a>> {
    let names: Vec<(&FileNode, BrightspaceName)> =
        nodes.iter().filter_map(|node| Some((*node, read(&node.name)?))).collect();
    // One number is the assignment's, and so the same for people of different names.
    let (firsts, people): (HashSet<&str>, HashSet<&str>) =
        names.iter().map(|(_, name)| (name.ids[0], name.who[0])).unzip();
    let own = usize::from(firsts.len() == 1 && people.len() > 1);
    let mut spellings = HashMap::<(&str, &str), HashSet<&[&str]>>::new();
    for (_, BrightspaceName { ids, who, .. }) in &names {
        spellings.entry((ids[own], who[0])).or_default().insert(who);
    }
    let claim = |(node, BrightspaceName { ids, who, date, file }): &(&'a FileNode, BrightspaceName)| {
        // Different members may hand in a team's attempts.
        let name = if spellings[&(ids[own], who[0])].len() > 1 { who[0].to_owned() } else { who.join(" - ") };
        let has_prefix = who.len() > 1 && (speaks_of_a_team(who[0]) || who[0].contains(char::is_numeric));
        let aliases = if has_prefix { vec![who[1..].join(" - ")] } else { Vec::new() };
        let owner = Owner { name, id: ids[own].to_owned(), aliases, ..Owner::default() };
        Claim { attempt: moment(date), ..Claim::new(node, owner, file) }
    };
    names.iter().map(claim).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_ordered_by_time_and_not_by_spelling() {
        let dates = [
            "Dec 31, 2024 1159 PM",
            "Sep 30, 2025 926 PM",
            "Oct 9, 2025 1205 AM",
            "Oct 9, 2025 926 AM",
            "Oct 9, 2025 10_22\u{202F}AM",
            "Oct 9, 2025 1205 PM",
            "Oct 9, 2025 105 PM",
            "9 October 2025 1306",
            "Oct 10, 2025 100 AM",
        ];
        assert!(dates.map(|date| moment(date).unwrap()).is_sorted_by(|one, next| one < next));
        assert_eq!(moment("10 okt. 2025 1022"), None);
    }
}
