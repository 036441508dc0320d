//! Provides small tools for the text that people write and read.

use std::borrow::Cow;

/// Returns the plain character that a word processor has replaced with this one.
#[inline]
pub fn straighten(c: char) -> char {
    match c {
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{201C}' | '\u{201D}' => '"',
        c if !c.is_ascii() && is_blank(c) => ' ',
        c => c,
    }
}

/// Checks for white space, including the invisible characters that come along in a paste.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}' | '\u{1A}')
}

/// Checks whether unreadable text at the top of a file is a heading in plain words, and not a broken clause.
pub fn is_title(text: &str) -> bool {
    let starts_with_words =
        text.split_whitespace().take(2).all(|word| word.starts_with(char::is_alphanumeric) && !word.contains('('));
    starts_with_words && ![":-", "<-", "=>", "/*"].iter().any(|mark| text.contains(mark))
}

/// Escapes whatever could control a terminal or reorder what it shows.
pub fn visible(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        (c.is_control() && !matches!(c, '\n' | '\t'))
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
    };
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| if steers(c) { c.escape_unicode().to_string() } else { c.to_string() }).collect()
}

pub fn clip(text: &str, max: usize) -> Cow<'_, str> {
    match text.char_indices().nth(max) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Writes "a", "a and b" or "a, b and c".
pub fn listing(items: impl IntoIterator<Item = impl ToString>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Lists at most `most` items and counts the rest, as in "a, b and 3 more".
pub fn short_listing(items: impl IntoIterator<Item = impl ToString>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let more = Some(items.count()).filter(|more| *more > 0).map(|more| format!("{more} more"));
    listing(shown.into_iter().chain(more))
}

/// Returns the candidate that `word` is most likely a typo for, if any is close.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_WORD: usize = 64;
    if word.len() > LONGEST_WORD {
        return None;
    }
    let (word, allowed) = (word.to_lowercase(), (word.chars().count() / 3).max(1));
    // Any two very short names are one edit apart, so those must also start alike.
    let starts_alike =
        |candidate: &str| word.len() > 2 || candidate.to_lowercase().chars().next() == word.chars().next();
    let similar = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed && starts_alike(candidate));
    let scored = similar.map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, candidate)| candidate)
}
