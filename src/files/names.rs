//! Makes names that every file system accepts, and digests.

use sha2::{Digest, Sha256};

/// Escapes as `%XX` every character that some file system would refuse.
pub fn safe_name(name: &str) -> String {
    let mut safe = String::with_capacity(name.len());
    for (at, c) in name.char_indices() {
        if c.is_alphanumeric() || matches!(c, '_' | '-') || (at > 0 && matches!(c, ' ' | '@' | '(' | ')')) {
            safe.push(c);
        } else {
            safe.extend(c.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    safe
}

/// Escapes the first letter of a name that Windows reserves for a device, such as `con.txt`.
pub fn unreserved(name: &str) -> String {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_lowercase();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    let is_port = port.is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number));
    match is_port || ["con", "prn", "aux", "nul"].contains(&&*stem) {
        true => format!("%{:02X}{}", name.as_bytes()[0], &name[1..]),
        false => name.to_owned(),
    }
}

/// Returns the SHA-256 of these parts, in hexadecimal. The boundaries between parts count too.
pub fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.as_ref().len() as u64).to_le_bytes());
        hasher.update(part);
    }
    let halves = hasher.finalize().into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
    halves.filter_map(|half| char::from_digit(half.into(), 16)).collect()
}
