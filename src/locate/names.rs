//! Classifies files and folders by their names.

use crate::course::Assignment;

/// Checks whether a system, an editor or a tool is known to leave a file or folder of this name behind.
pub fn is_known_garbage(name: &str) -> bool {
    const KNOWN: [&str; 7] =
        ["__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".ipynb_checkpoints", "node_modules"];
    KNOWN.iter().any(|known| known.eq_ignore_ascii_case(name))
        || ["._", ".#", ".~lock.", "~$"].iter().any(|start| name.starts_with(start))
        || (name.starts_with('#') && name.ends_with('#'))
        || name.ends_with('~')
}

/// Checks whether a name is no part of a student's work. A student's own name may look like this, so never pass one.
pub fn is_garbage(name: &str) -> bool {
    is_known_garbage(name) || name.starts_with('.') || name.eq_ignore_ascii_case("target")
}

fn split_name(path: &str) -> (String, String) {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).trim().to_lowercase();
    let name = name.strip_suffix(".txt").filter(|rest| rest.contains('.')).unwrap_or(&name);
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    // `hw10.logic-1.txt` and `hw10.logic (2).txt` have the mark after the real extension.
    let extension = extension.split([' ', '-', '(']).next().unwrap_or_default();
    (stem.to_owned(), extension.to_owned())
}

pub fn has_extension_of(path: &str, assignment: &Assignment) -> bool {
    split_name(path).1 == split_name(&assignment.file).1
}

/// Checks whether this is a name that the assignment asks for, but for the marks that browsers and platforms add to
/// copies.
pub fn is_named_like(path: &str, assignment: &Assignment) -> bool {
    assignment.files().any(|wanted| is_like(path, wanted))
}

/// Strips the `-1` or ` (1)` that a platform puts on a second upload. Returns the path and its lower-case stem.
pub fn without_copy_mark(path: &str) -> (String, String) {
    let (rest, extension) = path.rsplit_once('.').unwrap_or((path, ""));
    let unnumbered = rest.trim_end_matches(')').trim_end_matches(|c: char| c.is_ascii_digit());
    let plain = ["-", " ("].iter().find_map(|mark| unnumbered.strip_suffix(mark)).unwrap_or(rest);
    let path = format!("{plain}.{extension}");
    let stem = split_name(&path).0;
    (path, stem)
}

pub fn is_like(path: &str, wanted: &str) -> bool {
    split_name(path).1 == split_name(wanted).1
        && split_name(path).0.strip_prefix(&split_name(wanted).0).is_some_and(|marks| {
            let is_mark = |word: &str| {
                word == "copy"
                    || word.chars().all(|c| c.is_ascii_hexdigit()) && word.contains(|c: char| c.is_ascii_digit())
                    || word.is_empty()
            };
            !marks.starts_with(char::is_alphanumeric) && marks.split([' ', '-', '_', '(', ')']).all(is_mark)
        })
}

/// Checks whether this is the name of a given file, or the assignment's with another number, as `hw9` is for `hw10`.
pub(super) fn is_named_for_something_else(path: &str, assignment: &Assignment) -> bool {
    let word_and_number = |path: &str| {
        let stem = split_name(path).0;
        let (word, rest) = stem.split_at(stem.find(|c: char| c.is_ascii_digit())?);
        let digits = rest.split(|c: char| !c.is_ascii_digit()).next()?;
        Some((word.to_owned(), digits.parse::<u64>().ok()?))
    };
    let pair = word_and_number(path).zip(word_and_number(&assignment.file));
    pair.is_some_and(|(own, wanted)| own.0 == wanted.0 && own.1 != wanted.1)
        || assignment.given.iter().any(|(given, _)| split_name(given) == split_name(path))
}
