//! A CSV file as a platform or a spreadsheet saved it.
//!
//! Each cell keeps its bytes, so that it goes back as it came even if its code page was misjudged. No code page in use
//! has a separator, a quote or a line end inside a character, so the file is split before it is decoded.

use std::io;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::code_page;
use super::names::normal;
use crate::files::read_bytes;
use crate::syntax::{Diagnostic, Source, Unreadable, decode, visible};

const MAX_TABLE: u64 = 64 << 20;
/// A title or a few notes may stand above the headings.
const LATEST_HEADING_ROW: usize = 10;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

pub struct CsvTable {
    pub name: String,
    /// The first row holds the headings. Blank rows are left out.
    pub rows: Vec<CsvRow>,
    pub page: CsvEncoding,
    separator: u8,
    line_end: &'static [u8],
    has_byte_order_mark: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum CsvEncoding {
    Utf8,
    Utf16,
    /// Known names can be read in the file under this code page.
    Attested(&'static Encoding),
    Guessed(&'static Encoding),
}

pub struct CsvRow {
    pub line: usize,
    cells: Vec<CsvCell>,
}

#[derive(Clone, Default)]
struct CsvCell {
    written: Vec<u8>,
    text: String,
}

impl CsvRow {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &*cell.text)
    }

    pub fn column(&self, heading: &str) -> Option<usize> {
        let squeezed = |text: &str| normal(text).replace([' ', '_'], "");
        self.texts().position(|own| squeezed(own) == squeezed(heading))
    }
}

impl CsvEncoding {
    fn of(bytes: &[u8], known_words: &[&str]) -> CsvEncoding {
        if str::from_utf8(bytes).is_ok() {
            return CsvEncoding::Utf8;
        }
        let accents = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
        let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        match (code_page::attested(bytes, known_words), code_page::likeliest(bytes)) {
            (_, likeliest) if accents >= strays * if likeliest.is_single_byte() { 1 } else { 2 } => CsvEncoding::Utf8,
            (Some(page), _) => CsvEncoding::Attested(page),
            (None, likeliest) => CsvEncoding::Guessed(likeliest),
        }
    }

    fn encoding(self) -> &'static Encoding {
        match self {
            CsvEncoding::Utf8 | CsvEncoding::Utf16 => UTF_8,
            CsvEncoding::Attested(encoding) | CsvEncoding::Guessed(encoding) => encoding,
        }
    }

    fn decode(self, bytes: &[u8]) -> String {
        if self.encoding() != UTF_8 {
            return self.encoding().decode_without_bom_handling(bytes).0.into_owned();
        }
        // A letter may have been pasted in from an older file.
        let pasted = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), pasted(chunk.invalid())]).collect()
    }
}

impl CsvTable {
    /// Reads a table that starts at the first row which `recognise` takes for the headings.
    ///
    /// `known_words`, such as the students' names, show which code page the file is in.
    pub fn open<T>(
        path: &Path,
        known_words: &[&str],
        recognise: impl Fn(&[CsvRow]) -> Option<T>,
    ) -> Result<Option<(CsvTable, T)>, Diagnostic> {
        let name = path.display().to_string();
        let read = read_bytes(path, MAX_TABLE).and_then(|bytes| CsvTable::read(&name, bytes, known_words, recognise));
        read.map_err(|reason| {
            let message = match reason {
                Unreadable::NotText(kind) => format!("this file is {kind}"),
                reason => format!("this file {reason}"),
            };
            Diagnostic::about_file(&name, message).help("download or save it as CSV")
        })
    }

    pub fn read<T>(
        name: &str,
        bytes: Vec<u8>,
        known_words: &[&str],
        recognise: impl Fn(&[CsvRow]) -> Option<T>,
    ) -> Result<Option<(CsvTable, T)>, Unreadable> {
        let (text, mark) = (decode(&bytes)?, Encoding::for_bom(&bytes));
        let is_wide = mark.map_or(bytes.iter().take(2).any(|byte| *byte == 0), |(encoding, _)| encoding != UTF_8);
        let bytes = if is_wide { text.into_bytes() } else { bytes[mark.map_or(0, |(_, length)| length)..].to_vec() };
        let page = if is_wide { CsvEncoding::Utf16 } else { CsvEncoding::of(&bytes, known_words) };
        let bytes = with_straight_quotes(bytes);
        let first_end = bytes.iter().position(|byte| *byte == b'\r' || *byte == b'\n').unwrap_or(0);
        let line_end: &[u8] = if bytes[first_end..].starts_with(b"\r\n") { b"\r\n" } else { b"\n" };
        Ok(b",;\t".iter().find_map(|&separator| {
            let mut rows = split(&bytes, separator, page);
            rows.retain(|row| !row.text(0).starts_with("```") && (row.cells.len() > 1 || !row.text(0).is_empty()));
            let (start, found) =
                (0..rows.len().min(LATEST_HEADING_ROW)).find_map(|at| Some((at, recognise(&rows[at..])?)))?;
            let (name, rows, has_byte_order_mark) = (name.to_owned(), rows.split_off(start), mark.is_some());
            Some((CsvTable { name, rows, page, separator, line_end, has_byte_order_mark }, found))
        }))
    }

    pub fn headings(&self) -> &CsvRow {
        &self.rows[0]
    }

    pub fn error(&self, row: &CsvRow, message: impl Into<String>) -> Diagnostic {
        let text = row.cells.iter().map(|cell| self.page.decode(&cell.written)).collect::<Vec<_>>();
        let text = text.join(&char::from(self.separator).to_string());
        let source = Source::verbatim(&self.name, text.lines().next().unwrap_or_default());
        Diagnostic { line: row.line, ..source.error(0..source.text().len(), message) }
    }

    pub fn can_spell(&self, text: &str) -> bool {
        !self.page.encoding().encode(text).2
    }

    /// The cell is quoted if it was, or has to be.
    pub fn set(&mut self, row: usize, column: usize, text: &str) {
        let cells = &mut self.rows[row].cells;
        let is_quoted = |cell: &CsvCell| cell.written.starts_with(b"\"");
        let keeps_quotes = cells.get(column).is_some_and(is_quoted) || cells.iter().all(is_quoted);
        cells.resize(cells.len().max(column + 1), CsvCell::default());
        let bytes = self.page.encoding().encode(text).0;
        let written = if keeps_quotes || needs_quotes(&bytes, self.separator) { quoted(&bytes) } else { bytes.into() };
        cells[column] = CsvCell { written, text: text.to_owned() };
    }

    /// Turns tabs into commas and UTF-16 into UTF-8, for a platform that reads neither.
    pub fn make_plain(&mut self) {
        if self.page == CsvEncoding::Utf16 {
            self.page = CsvEncoding::Utf8;
        }
        if self.separator == b'\t' {
            self.separator = b',';
            let cells = self.rows.iter_mut().flat_map(|row| &mut row.cells);
            for cell in cells.filter(|cell| !cell.written.starts_with(b"\"") && needs_quotes(&cell.written, b',')) {
                cell.written = quoted(&cell.written);
            }
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = if self.has_byte_order_mark { BYTE_ORDER_MARK.to_vec() } else { Vec::new() };
        for row in &self.rows {
            bytes.extend(row.cells.iter().map(|cell| &cell.written[..]).collect::<Vec<_>>().join(&self.separator));
            bytes.extend(self.line_end);
        }
        match self.page {
            CsvEncoding::Utf16 => String::from_utf8_lossy(&bytes).encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => bytes,
        }
    }
}

fn needs_quotes(bytes: &[u8], separator: u8) -> bool {
    bytes.iter().any(|byte| [separator, b'"', b'\r', b'\n'].contains(byte))
}

fn quoted(bytes: &[u8]) -> Vec<u8> {
    let inside = bytes.split(|byte| *byte == b'"').collect::<Vec<_>>().join(&b"\"\""[..]);
    [b"\"", &inside[..], b"\""].concat()
}

/// A word processor may have curled all the quotes around cells.
fn with_straight_quotes(bytes: Vec<u8>) -> Vec<u8> {
    let is_curled = |text: &&str| !text.contains('"') && [",“", ";“", "\n“"].iter().any(|start| text.contains(start));
    str::from_utf8(&bytes)
        .ok()
        .filter(is_curled)
        .map(|text| text.replace(['“', '”'], "\"").into_bytes())
        .unwrap_or(bytes)
}

fn split(bytes: &[u8], separator: u8, page: CsvEncoding) -> Vec<CsvRow> {
    let (mut rows, mut cells, mut rest) = (Vec::new(), Vec::new(), bytes);
    let (mut first_line, mut line) = (1, 1);
    loop {
        let is_end = |byte: &u8| [separator, b'\r', b'\n'].contains(byte);
        let (length, inside) = quoted_cell(rest, is_end).unwrap_or_else(|| {
            let length = rest.iter().position(is_end).unwrap_or(rest.len());
            (length, rest[..length].to_vec())
        });
        let (written, after) = rest.split_at(length);
        line += written.iter().filter(|byte| **byte == b'\n').count();
        let text = page.decode(&inside).trim_matches(|c: char| c.is_whitespace() || c == '\0').replace("\r\n", "\n");
        cells.push(CsvCell { written: written.to_vec(), text });
        if after.first() != Some(&separator) {
            rows.push(CsvRow { line: first_line, cells: std::mem::take(&mut cells) });
            line += 1;
            first_line = line;
        }
        match after {
            [] => return rows,
            [b'\r', b'\n', next @ ..] | [_, next @ ..] => rest = next,
        }
    }
}

/// Gives the length and contents of a quoted cell. A stray quote makes no such cell, so it swallows no rows.
fn quoted_cell(bytes: &[u8], is_end: impl Fn(&u8) -> bool) -> Option<(usize, Vec<u8>)> {
    let after_spaces = |bytes: &[u8]| bytes.iter().take_while(|byte| **byte == b' ').count();
    let (mut rest, mut inside) = (bytes[after_spaces(bytes)..].strip_prefix(b"\"")?, Vec::new());
    loop {
        let (text, after) = rest.split_at(rest.iter().position(|byte| *byte == b'"')?);
        inside.extend(text);
        let Some(next) = after.strip_prefix(b"\"\"") else {
            let end = &after[1 + after_spaces(&after[1..])..];
            return end.first().is_none_or(is_end).then_some((bytes.len() - end.len(), inside));
        };
        inside.push(b'"');
        rest = next;
    }
}

/// Keeps a spreadsheet from taking a cell for a formula.
pub fn as_text(cell: &str) -> String {
    let cell = visible(cell).replace(['\n', '\t'], " ");
    if cell.trim_start().starts_with(FORMULA_STARTS) { format!("'{cell}") } else { cell }
}

const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// Drops the apostrophe that `as_text` adds.
pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.trim_start().starts_with(FORMULA_STARTS)).unwrap_or(cell)
}

/// Writes a new file. Excel needs a byte-order mark to read accents, so a file with accents gets one.
pub fn written(rows: impl IntoIterator<Item = Vec<String>>) -> io::Result<Vec<u8>> {
    let mut sheet = csv::Writer::from_writer(Vec::new());
    rows.into_iter().try_for_each(|row| sheet.write_record(row.iter().map(|cell| as_text(cell))))?;
    let bytes = sheet.into_inner().map_err(|error| error.into_error())?;
    Ok(if bytes.is_ascii() { bytes } else { [BYTE_ORDER_MARK, &bytes].concat() })
}

/// Reads a number with a decimal point or comma. If it has both, the first separates thousands.
pub fn number(cell: &str) -> Option<f64> {
    let plain = normal(cell).replace(['−', '–'], "-");
    let plain = match plain.rfind([',', '.']).map(|at| plain.split_at(at)) {
        Some((whole, decimals)) => {
            format!("{}.{}", whole.replace(if decimals.starts_with(',') { '.' } else { ',' }, ""), &decimals[1..])
        }
        None => plain,
    };
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}
