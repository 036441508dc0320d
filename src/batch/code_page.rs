//! Guesses the code page of a text that is not Unicode.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;

use super::names::folded;

/// Spreadsheets on Windows save in these.
const WINDOWS: [&Encoding; 13] = [
    WINDOWS_1252,
    WINDOWS_1250,
    WINDOWS_1251,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_874,
    SHIFT_JIS,
    GBK,
    BIG5,
    EUC_KR,
];

/// Guesses from the statistics of the letters alone.
pub fn likeliest(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Finds the code page in which the text holds the most of these known words, if it holds any.
pub fn attested(bytes: &[u8], words: &[&str]) -> Option<&'static Encoding> {
    /// A few dozen words settle it, and each costs a search in every code page.
    const MOST_WORDS: usize = 200;
    let words = words.iter().flat_map(|words| words.split_whitespace()).map(folded);
    let telling: Vec<String> = words.filter(|word| !word.is_ascii()).take(MOST_WORDS).collect();
    let scored = [likeliest(bytes)].into_iter().chain(WINDOWS).filter_map(|page| {
        let text = folded(&page.decode_without_bom_handling_and_without_replacement(bytes)?);
        Some((telling.iter().filter(|word| text.contains(*word)).count(), page))
    });
    scored.filter(|(found, _)| *found > 0).min_by_key(|(found, _)| std::cmp::Reverse(*found)).map(|(_, page)| page)
}
