//! Reads and prints Prolog's numbers.

use num_bigint::BigInt;

use crate::logic::Const;
use crate::syntax::MAX_DIGITS;

pub const OTHER_DIGITS: &str = "digits other than 0 to 9";

/// SWI-Prolog reads the decimal digits of every script. Which characters those are is left to it.
pub fn is_other_digit(c: char) -> bool {
    !c.is_ascii() && c.is_numeric()
}

pub fn negate(number: Const) -> Const {
    match number {
        Const::Float(bits) => Const::Float((-f64::from_bits(bits)).to_bits()),
        Const::Int(value) => Const::Int(-value),
        Const::BigInt(digits) => {
            let digits = format!("-{digits}");
            digits.parse().map_or_else(|_| Const::BigInt(digits.into()), Const::Int)
        }
        other => other,
    }
}

pub fn scan(text: &str, spaces_group: bool) -> Option<(Const, usize)> {
    let whole = grouped_digits(text, 10, spaces_group);
    if whole == 0 {
        return None;
    }
    let radix = match text[whole..].chars().next() {
        Some('x') if &text[..whole] == "0" => Some(16),
        Some('o') if &text[..whole] == "0" => Some(8),
        Some('b') if &text[..whole] == "0" => Some(2),
        Some('\'') => text[..whole].parse().ok().filter(|radix| (2..=36).contains(radix)),
        _ => None,
    };
    if let Some(radix) = radix
        && let rest = &text[whole + 1..]
        && let len @ 1.. = grouped_digits(rest, radix, false)
    {
        return Some((integer(&rest[..len], radix)?, whole + 1 + len));
    }
    match whole + float_tail(&text[whole..]) {
        len if len == whole => Some((integer(&text[..len], 10)?, len)),
        len if text[len..].starts_with("Inf") => Some((Const::Float(f64::INFINITY.to_bits()), len + 3)),
        len if text[len..].starts_with("NaN") => Some((Const::Float(f64::NAN.to_bits()), len + 3)),
        len => text[..len]
            .replace(|c: char| c == '_' || c.is_whitespace(), "")
            .parse::<f64>()
            .ok()
            .filter(|value| value.is_finite())
            .map(|value| (Const::Float(value.to_bits()), len)),
    }
}

fn digits(text: &str, radix: u32) -> usize {
    text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len())
}

/// Measures digits together with the further groups that follow a space, or `_` and any white space.
fn grouped_digits(text: &str, radix: u32, spaces_group: bool) -> usize {
    let mut len = digits(text, radix);
    loop {
        let rest = &text[len..];
        let spaced = || rest.strip_prefix(' ').filter(|_| spaces_group && radix == 10);
        match rest.strip_prefix('_').map(str::trim_start).or_else(spaced) {
            Some(group) if len > 0 && digits(group, radix) > 0 => len = text.len() - group.len() + digits(group, radix),
            _ => return len,
        }
    }
}

fn float_tail(text: &str) -> usize {
    let marked = |mark: usize, rest: &str| Some(digits(rest, 10)).filter(|len| *len > 0).map_or(0, |len| mark + len);
    let fraction = text.strip_prefix('.').map_or(0, |rest| marked(1, rest));
    let exponent = text[fraction..].strip_prefix(['e', 'E']).map_or(0, |rest| match rest.strip_prefix(['+', '-']) {
        Some(unsigned) => marked(2, unsigned),
        None => marked(1, rest),
    });
    fraction + exponent
}

fn integer(digits: &str, radix: u32) -> Option<Const> {
    if let Ok(value) = i64::from_str_radix(digits, radix) {
        return Some(Const::Int(value));
    }
    let digits = digits.replace(|c: char| c == '_' || c.is_whitespace(), "");
    let value = BigInt::parse_bytes(Some(&digits).filter(|digits| digits.len() <= MAX_DIGITS)?.as_bytes(), radix)?;
    Some(i64::try_from(&value).map_or_else(|_| Const::BigInt(value.to_string().into()), Const::Int))
}

/// Returns the shortest text that reads back as `value`, in SWI-Prolog's style.
pub fn format_float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".to_owned();
    }
    if value.is_infinite() {
        return format!("{:.1}Inf", value.signum());
    }
    if value == 0.0 || (value.abs() >= 1e-4 && (value.abs() < 1e15 || value.fract() != 0.0)) {
        return format!("{value:?}");
    }
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let point = if mantissa.contains('.') { "" } else { ".0" };
    format!("{mantissa}{point}e{}{exponent}", if exponent.starts_with('-') { "" } else { "+" })
}
