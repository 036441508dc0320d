//! Implements `format/2`.

use num_traits::Signed;

use super::arguments::Accept;
use super::number::Number;
use crate::engine::Engine;
use crate::engine::store::{Cell, Halt, Step, names};
use crate::syntax::Quoting;

/// Widths and precisions from this size up are unsupported.
const MAX_WIDTH: usize = 10_000;

struct Formatter<'a> {
    engine: &'a mut Engine,
    args: std::vec::IntoIter<Cell>,
    /// The output starts with what is already on the line, because column stops count it.
    out: String,
    /// This is the column of the last column stop.
    stop: usize,
    /// Text has run past the stops of this line by so many columns, which moves the later stops along.
    overflow: usize,
    /// Each `~t` since that stop adds a position and a padding character.
    fills: Vec<(usize, char)>,
}

/// Returns the text that follows `written`, up to any error, and that error.
pub fn format(engine: &mut Engine, written: &str, template: Cell, args: Cell) -> (String, Step) {
    let (no_args, out) = (Vec::new().into_iter(), written.to_owned());
    let mut formatter = Formatter { engine, args: no_args, out, stop: 0, overflow: 0, fills: Vec::new() };
    let ending = formatter.run(template, args);
    (formatter.out.split_off(written.len()), ending)
}

impl Formatter<'_> {
    fn run(&mut self, template: Cell, args: Cell) -> Step {
        let template = self.engine.text(template, Accept::Text)?;
        self.args = match self.engine.store.items(args)? {
            (items, names::NIL) => items.into_iter(),
            _ => vec![args].into_iter(),
        };
        let mut chars = template.chars().peekable();
        while let Some(c) = chars.next() {
            if c != '~' {
                self.out.push(c);
                self.overflow = if c == '\n' { 0 } else { self.overflow };
                continue;
            }
            let number = match chars.next_if(|c| matches!(c, '*' | '`')) {
                Some('*') => {
                    let count = self.next()?.as_int().and_then(|count| count.try_into().ok());
                    Some(count.ok_or_else(|| self.error("no or negative integer for `*' argument"))?)
                }
                Some(_) => chars.next().map(|c| c as usize),
                None => std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)).collect::<String>().parse().ok(),
            };
            let before = self.out.len();
            self.directive(chars.next().unwrap_or('\0'), number)?;
            self.engine.store.spend(8 + self.out.len() - before)?;
        }
        if self.args.len() > 0 { Err(self.error("too many arguments")) } else { Ok(()) }
    }

    fn mismatch(&mut self, letter: char, arg: Cell) -> Halt {
        self.engine.error("format_argument_type", &[&letter.to_string()], &[arg])
    }

    fn error(&mut self, message: &str) -> Halt {
        self.engine.error("format", &[message], &[])
    }

    fn next(&mut self) -> Step<Cell> {
        self.args.next().ok_or_else(|| self.error("not enough arguments"))
    }

    fn directive(&mut self, letter: char, number: Option<usize>) -> Step {
        if letter == 't' {
            self.fills.push((self.out.len(), number.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ')));
            return Ok(());
        }
        match number {
            Some(count @ MAX_WIDTH..) if matches!(letter, 'c' | 'n') => {
                self.engine.store.hold(count.min((1 << 30) - 1) * 4)?
            }
            Some(MAX_WIDTH..) => return Err(self.engine.not_supported("columns and precisions as wide as this")),
            _ => {}
        }
        let text = match letter {
            'w' => self.next().and_then(|arg| self.engine.written(arg, Quoting::Bare))?,
            'p' => self.next().and_then(|arg| self.engine.printed(arg))?,
            'q' => self.next().and_then(|arg| self.engine.written(arg, Quoting::Quoted))?,
            'a' | 's' => {
                let (arg, accept) = (self.next()?, if letter == 'a' { Accept::Atomic } else { Accept::Text });
                self.engine.text_if_any(arg, accept)?.ok_or_else(|| self.mismatch(letter, arg))?
            }
            'c' => {
                let arg = self.next()?;
                Engine::as_code(arg).ok_or_else(|| self.mismatch(letter, arg))?.to_string().repeat(number.unwrap_or(1))
            }
            'd' | 'D' | 'r' | 'R' => self.integer(letter, number)?,
            'f' | 'e' | 'g' => self.float(letter, number.unwrap_or(6))?,
            'i' => self.next().map(|_| String::new())?,
            'n' => "\n".repeat(number.unwrap_or(1)),
            'N' if self.out.is_empty() || self.out.ends_with('\n') => String::new(),
            'N' => "\n".to_owned(),
            '~' => "~".to_owned(),
            '|' | '+' => return self.column_stop(letter, number),
            '@' | 'k' | 'W' | 'I' | 'E' | 'G' | ':' => {
                return Err(self.engine.not_supported(&format!("the directive `~{letter}` of `format`")));
            }
            _ => return Err(self.engine.error("existence_error", &["format_character", &letter.to_string()], &[])),
        };
        self.overflow = if matches!(letter, 'n' | 'N') { 0 } else { self.overflow };
        self.out += &text;
        Ok(())
    }

    fn integer(&mut self, letter: char, number: Option<usize>) -> Step<String> {
        let arg = self.next()?;
        let Number::Int(value) = self.engine.evaluate(arg, &mut Vec::new())? else {
            return Err(self.mismatch(letter, arg));
        };
        self.engine.store.spend((value.bits() as usize / 64).pow(2))?;
        match (letter, number.unwrap_or(8)) {
            ('r', radix @ 2..=36) => return Ok(value.to_str_radix(radix as u32)),
            ('R', radix @ 2..=36) => return Ok(value.to_str_radix(radix as u32).to_uppercase()),
            ('r' | 'R', _) => return Err(self.error("no radix from 2 to 36")),
            _ => {}
        }
        let decimals = number.unwrap_or(0);
        let digits = format!("{:0>width$}", value.abs().to_string(), width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let mut text = String::from(if value.is_negative() { "-" } else { "" });
        for (at, digit) in whole.char_indices() {
            text.extend((letter == 'D' && at > 0 && (whole.len() - at) % 3 == 0).then_some(','));
            text.push(digit);
        }
        Ok(if fraction.is_empty() { text } else { format!("{text}.{fraction}") })
    }

    fn float(&mut self, letter: char, decimals: usize) -> Step<String> {
        let number = self.next().and_then(|arg| self.engine.evaluate(arg, &mut Vec::new()))?;
        self.engine.store.spend((number.words() as usize - 1).pow(2))?;
        let value = number.float();
        Ok(match (letter, number) {
            ('f', Number::Int(whole)) if decimals == 0 => whole.to_string(),
            ('f', Number::Int(whole)) => format!("{whole}.{}", "0".repeat(decimals)),
            _ if !value.is_finite() => value.to_string().to_lowercase(),
            ('f', _) => format!("{value:.decimals$}"),
            ('e', _) => {
                let (mantissa, exponent) = scientific(value, decimals);
                format!("{mantissa}e{exponent:+03}")
            }
            _ => general(value, decimals.max(1)),
        })
    }

    fn column_stop(&mut self, letter: char, number: Option<usize>) -> Step {
        self.engine.store.spend(self.out.len() / 8)?;
        let line_start = self.out.rfind('\n').map_or(0, |at| at + 1);
        let advance = |column: usize, c: char| if c == '\t' { column | 7 } else { column + 1 };
        let column = self.out[line_start..].chars().fold(0, advance);
        let target = match letter {
            '+' => self.stop + number.unwrap_or(8),
            _ => number.map_or(column, |stop| stop + self.overflow),
        };
        self.overflow += column.saturating_sub(target);
        let (missing, mut fills) = (target.saturating_sub(column), std::mem::take(&mut self.fills));
        if fills.is_empty() {
            fills.push((self.out.len(), ' '));
        }
        if fills.len() > 3 && missing % fills.len() > 0 {
            return Err(self.engine.not_supported("a rule for uneven padding among so many `~t` of `format`"));
        }
        for (place, (at, fill)) in fills.iter().enumerate().rev() {
            // Padding that cannot be shared evenly is handed out from the middle.
            let middle = fills.len() / 2;
            let rank = 2 * place.abs_diff(middle) - usize::from(place > middle);
            let count = missing / fills.len() + usize::from(rank < missing % fills.len());
            self.engine.store.spend((self.out.len() - at) / 8)?;
            self.out.insert_str(*at, &fill.to_string().repeat(count));
        }
        self.stop = column.max(target);
        Ok(())
    }
}

fn scientific(value: f64, decimals: usize) -> (String, i32) {
    let text = format!("{value:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

/// Formats as C's `%g` does: `digits` significant digits, without trailing zeros.
fn general(value: f64, digits: usize) -> String {
    let trim =
        |text: String| if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text };
    match scientific(value, digits - 1) {
        (_, exponent) if (-4..digits as i32).contains(&exponent) => {
            trim(format!("{value:.*}", (digits as i32 - 1 - exponent) as usize))
        }
        (mantissa, exponent) => format!("{}e{exponent:+03}", trim(mantissa)),
    }
}
