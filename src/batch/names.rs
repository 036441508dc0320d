//! Decides when two spellings are one name.

use unicode_normalization::UnicodeNormalization;

/// Evens out case, width and spacing, which never tell two headings or logins apart.
pub fn normal(text: &str) -> String {
    text.nfkc().collect::<String>().to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Keeps letters and digits alone, so that `Okafor, Ada` is `okaforada`.
pub fn folded(text: &str) -> String {
    text.nfkc().flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric()).collect()
}

pub fn words(text: &str) -> Vec<String> {
    normal(text).split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether a name or heading has the word for a team, in one of the platforms' commoner languages.
pub fn speaks_of_a_team(text: &str) -> bool {
    const WORDS: &str = "team teams group groups gruppe gruppen groupe équipe grupo equipo equipe gruppo groep grupp \
        grupa skupina ryhmä csoport grup группа група グループ チーム 小组 小組 그룹";
    words(text).iter().any(|word| is_listed(word, WORDS))
}

/// Whether a list has this word, without any number at its end.
pub fn is_listed(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word.trim_end_matches(char::is_numeric))
}

pub fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
