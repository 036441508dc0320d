//! Turns a file, however it was saved, into text whose lines end in LF.

use std::io;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// `Unreadable` says why a file gave no text. Each message follows the file's name.
#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("does not exist")]
    Missing,
    #[error("is a folder or a device, not a file")]
    NotAFile,
    #[error("is larger than the limit of {} MB; check that it is the right file", .0 >> 20)]
    TooLarge(u64),
    #[error("is {0}, not plain text; paste its contents into a code editor and save that")]
    NotText(&'static str),
    #[error("is in a code page other than Windows-1252, to judge by line {0}; save it as UTF-8")]
    OtherCodePage(usize),
    #[error("cannot be read: {0}")]
    Io(io::Error),
}

const SIGNATURES: [(&[u8], &str); 9] = [
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "an RTF document"),
    (b"\xD0\xCF\x11\xE0", "a Word or Excel document"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xFF\xD8\xFF", "a JPEG picture"),
    (b"\x7FELF", "a compiled program"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// Reads UTF-8, UTF-16 or, failing those, Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String, Unreadable> {
    if let Some(kind) = foreign_kind(bytes) {
        return Err(Unreadable::NotText(kind));
    }
    let text = match evident_encoding(bytes) {
        Some(encoding) => encoding.decode(bytes).0,
        None => str::from_utf8(bytes).map_or_else(|_| western(bytes).into(), Into::into),
    };
    let text = text.trim_end_matches('\0');
    if text.contains('\0') {
        return Err(Unreadable::NotText("binary data"));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

/// Decodes a file whose words are shown or written back, and so refuses one that may be garbled.
pub fn decode_faithfully(bytes: &[u8]) -> Result<String, Unreadable> {
    let text = decode(bytes)?;
    if str::from_utf8(bytes).is_ok() || evident_encoding(bytes).is_some() {
        return Ok(text);
    }
    // No Western word has four accented letters in a row, but other alphabets decode to little else.
    let is_plain = |c: char| !('\u{A1}'..='\u{2C6}').contains(&c);
    let garbled = text.lines().position(|line| line.split(is_plain).any(|run| run.chars().count() >= 4));
    garbled.map_or(Ok(text), |at| Err(Unreadable::OtherCodePage(at + 1)))
}

/// Decodes Windows-1252, or UTF-8 into which a little of that was pasted.
fn western(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let accents = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if accents < strays {
        return legacy(bytes).into();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

fn foreign_kind(bytes: &[u8]) -> Option<&'static str> {
    if bytes.starts_with(b"PK\x03\x04") {
        let holds = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
        return Some(match (holds(b"word/"), holds(b"xl/")) {
            (true, _) => "a Word document",
            (_, true) => "an Excel workbook",
            _ => "a zip archive",
        });
    }
    SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, kind)| *kind)
}

fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes))
}

/// Programs are mostly ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(512)];
    let mostly_zero =
        |offset| sample.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count() * 3 > sample.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}
