//! Turns the bytes of file names into paths.
//!
//! A name that is not UTF-8 is in the code page of the machine that made it, and nothing says which that was. All the
//! names of one archive are in the same one, so they are judged together.

use oem_cp::code_table::{DECODING_TABLE_CP437, DECODING_TABLE_CP850, DECODING_TABLE_CP852};
use unicode_normalization::UnicodeNormalization;

use super::{DownloadEntry, FileLocation};
use crate::batch::code_page;

#[derive(Clone, Copy)]
enum NameEncoding {
    /// Windows writes these into a zip wherever the alphabet is Latin.
    Dos(&'static [char; 128]),
    Other(&'static encoding_rs::Encoding),
}

impl NameEncoding {
    fn decode(self, bytes: &[u8]) -> String {
        match self {
            NameEncoding::Dos(table) => oem_cp::decode_string_complete_table(bytes, table),
            NameEncoding::Other(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        }
    }

    /// Picks the code page that garbles the fewest names. The zip specification's own wins a tie.
    fn of(names: &[u8], has_slashes: bool) -> NameEncoding {
        let pages = [
            NameEncoding::Dos(&DECODING_TABLE_CP437),
            NameEncoding::Other(code_page::likeliest(names)),
            NameEncoding::Dos(&DECODING_TABLE_CP850),
            NameEncoding::Dos(&DECODING_TABLE_CP852),
            NameEncoding::Other(encoding_rs::SHIFT_JIS),
        ];
        let garbled_names = |page: &NameEncoding| {
            let is_sound =
                |word: &str| is_latin_word(word) || (matches!(page, NameEncoding::Other(_)) && is_other_word(word));
            // Where slashes part the folders, a backslash can only be half of a character.
            let is_break = |c: char| match c {
                '\\' => !has_slashes,
                c => (c.is_ascii() && !c.is_alphabetic()) || matches!(c, '’' | '・' | '\u{3000}'),
            };
            page.decode(names).lines().filter(|name| !name.split(is_break).all(is_sound)).count()
        };
        pages.into_iter().min_by_key(garbled_names).unwrap_or(pages[0])
    }
}

fn is_latin(c: char) -> bool {
    c.is_ascii_alphabetic() || (c.is_alphabetic() && ('À'..='ž').contains(&c))
}

/// Whether the accented letters of a word stand where a Latin alphabet could have them.
fn is_latin_word(word: &str) -> bool {
    let letters: Vec<char> = word.chars().collect();
    let is_odd_pair = |pair: &[char]| {
        (pair[0].is_lowercase() && pair[1].is_uppercase() && !pair[1].is_ascii())
            || (pair[1] == 'ß' && !"aeiouäöüAEIOU".contains(pair[0]))
    };
    let is_odd_triple = |three: &[char]| {
        three[0].is_uppercase()
            && three[1].is_uppercase()
            && three[2].is_lowercase()
            && !three[..2].iter().all(char::is_ascii)
    };
    letters.iter().copied().all(is_latin)
        && !word.starts_with(['â', 'ë', 'ì', 'î', 'ï', 'ò', 'ô', 'ù', 'û', 'ÿ'])
        && (["à", "å", "é", "í"].contains(&&*word.to_lowercase())
            || 4 * letters.iter().filter(|c| c.is_ascii()).count() >= letters.len())
        && !letters.windows(2).any(is_odd_pair)
        && !letters.windows(3).any(is_odd_triple)
}

/// Whether a word is in another script, and not a Latin one with a stray sign in it.
fn is_other_word(word: &str) -> bool {
    let core = word.trim_matches(|c: char| c.is_ascii());
    let is_embedded = !word.starts_with(core) && !word.ends_with(core);
    !is_embedded && core.chars().all(|c| c.is_alphabetic() && !is_latin(c))
}

/// Gives each file a path that is spelled alike on every system, and cannot lead out of the download.
pub fn decoded(found: Vec<(Vec<u8>, FileLocation)>) -> Vec<DownloadEntry> {
    fn parts(name: &[u8]) -> impl Iterator<Item = &[u8]> {
        name.split(|byte| *byte == b'/')
    }
    let legacy = found.iter().flat_map(|(name, _)| parts(name)).filter(|part| str::from_utf8(part).is_err());
    let has_slashes = found.iter().any(|(name, _)| name.contains(&b'/'));
    let page = NameEncoding::of(&legacy.collect::<Vec<_>>().join(&b'\n'), has_slashes);
    let item = |(name, place): (Vec<u8>, FileLocation)| {
        // Many tools write UTF-8 without saying so. Backslashes are split on only after decoding.
        let parts = parts(&name).map(|part| str::from_utf8(part).map_or_else(|_| page.decode(part), String::from));
        let name = parts.collect::<Vec<_>>().join("/");
        let kept: Vec<&str> = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | "..")).collect();
        let place = if name.ends_with(['/', '\\']) { FileLocation::Folder } else { place };
        DownloadEntry { path: kept.join("/").nfc().collect(), place }
    };
    found.into_iter().map(item).filter(|item| !item.path.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_KR, GBK, IBM866, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    use oem_cp::code_table::{ENCODING_TABLE_CP437, ENCODING_TABLE_CP850, ENCODING_TABLE_CP852};

    use super::*;

    fn assert_read_back(names: &str, encode: impl Fn(&str) -> Vec<u8>) {
        let paths: Vec<String> = names.split(", ").map(|name| format!("{name}/hw.pl")).collect();
        let read = decoded(paths.iter().map(|path| (encode(path), FileLocation::Closed)).collect());
        assert_eq!(read.into_iter().map(|item| item.path).collect::<Vec<_>>(), paths);
    }

    #[test]
    fn names_are_read_in_the_code_page_that_they_were_written_in() {
        let dos = [
            (&ENCODING_TABLE_CP437, &["Müller", "José Núñez, Zoë, Émile, Weiß", "Åsa"][..]),
            (&ENCODING_TABLE_CP850, &["João, Ángel", "Søren"]),
            (&ENCODING_TABLE_CP852, &["Łukasz Wójcik, Dvořák"]),
        ];
        for (table, classes) in dos {
            classes.iter().for_each(|names| assert_read_back(names, |path| oem_cp::encode_string_lossy(path, table)));
        }
        let others = [
            (WINDOWS_1252, &["Müller", "José, Márquez", "Jäger"][..]),
            // The second byte of 表, 能 and ソ is that of a backslash.
            (SHIFT_JIS, &["山田太郎", "表, 能登, ソニア", "田中", "吉田", "山本", "student-表"]),
            (GBK, &["王小明, 张伟, 李娜"]),
            (BIG5, &["陳大文, 許功蓋, 林志玲"]),
            (EUC_KR, &["김민준, 이서연"]),
            (IBM866, &["Иванов, Петрова"]),
            (WINDOWS_1251, &["Иванов, Петрова"]),
        ];
        for (encoding, classes) in others {
            classes.iter().for_each(|names| assert_read_back(names, |path| encoding.encode(path).0.into()));
        }
    }
}
