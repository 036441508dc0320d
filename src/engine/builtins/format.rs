//! `format/2`.

use num_traits::Signed;

use super::number::Number;
use crate::engine::Engine;
use crate::engine::budget::{Halt, Step};
use crate::engine::store::{Cell, names};
use crate::syntax::Quoting;

/// The most that a numeric argument may ask for.
const MAX_WIDTH: usize = 10_000;

struct Formatter<'a> {
    engine: &'a mut Engine,
    args: std::vec::IntoIter<Cell>,
    /// Starts with what is already on the current line, for the sake of column stops.
    out: String,
    /// The place in `out` of the last column stop.
    stop: usize,
    /// Where `~t` allows padding since then, and with what.
    fills: Vec<(usize, char)>,
}

pub fn format(engine: &mut Engine, template: Cell, args: Cell) -> Step<String> {
    let template = engine.text(template)?;
    let args = match engine.store.items(args)? {
        (items, names::NIL) => items,
        _ => vec![args],
    };
    let written = engine.world.captures.last().unwrap_or(&engine.world.output);
    let line = written[written.floor_char_boundary(written.len().saturating_sub(200))..]
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .to_owned();
    let start = line.len();
    let mut formatter = Formatter { engine, args: args.into_iter(), out: line, stop: start, fills: Vec::new() };
    let mut chars = template.chars().peekable();
    while let Some(c) = chars.next() {
        if c != '~' {
            formatter.out.push(c);
            continue;
        }
        let number = match chars.next_if(|c| matches!(c, '*' | '`')) {
            Some('*') => Some(formatter.next().and_then(|arg| formatter.engine.natural(arg))?),
            Some(_) => chars.next().map(|c| c as usize),
            None => std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)).collect::<String>().parse().ok(),
        };
        let before = formatter.out.len();
        formatter.directive(chars.next().unwrap_or(' '), number)?;
        formatter.engine.store.spend(8 + formatter.out.len() - before)?;
    }
    if formatter.args.len() > 0 {
        Err(formatter.error("too many arguments"))
    } else {
        Ok(formatter.out.split_off(start))
    }
}

impl Formatter<'_> {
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
        let number = number.map(|number| number.min(MAX_WIDTH));
        let text = match letter {
            'w' => self.next().and_then(|arg| self.engine.written(arg, Quoting::Bare))?,
            'p' if self.engine.has_own("portray", 1) => return Err(self.engine.lacks("the hook `portray/1`")),
            'q' | 'p' => self.next().and_then(|arg| self.engine.written(arg, Quoting::Quoted))?,
            'a' => self.next().and_then(|arg| self.engine.atomic_text(arg))?,
            's' => self.next().and_then(|arg| self.engine.text(arg))?,
            'c' => self.next().and_then(|arg| self.engine.character(arg))?.to_string().repeat(number.unwrap_or(1)),
            'd' | 'D' | 'r' | 'R' => self.integer(letter, number)?,
            'f' | 'e' | 'g' => self.float(letter, number.unwrap_or(6))?,
            'i' => self.next().map(|_| String::new())?,
            'n' => "\n".repeat(number.unwrap_or(1)),
            'N' if self.out.is_empty() || self.out.ends_with('\n') => String::new(),
            'N' => "\n".to_owned(),
            '~' => "~".to_owned(),
            '|' | '+' => return self.column_stop(letter, number),
            '@' | 'k' | 'W' | 'I' | 'E' | 'G' | ':' => {
                return Err(self.engine.lacks(&format!("the directive `~{letter}` of `format`")));
            }
            _ => return Err(self.error("unknown directive")),
        };
        self.out += &text;
        Ok(())
    }

    fn integer(&mut self, letter: char, number: Option<usize>) -> Step<String> {
        let arg = self.next()?;
        let Number::Int(value) = self.engine.evaluate(arg, &mut Vec::new())? else {
            return Err(self.engine.error("format_argument_type", &[&letter.to_string()], &[arg]));
        };
        self.engine.store.spend((value.bits() as usize / 64).pow(2))?;
        match (letter, number) {
            ('r', Some(radix @ 2..=36)) => return Ok(value.to_str_radix(radix as u32)),
            ('R', Some(radix @ 2..=36)) => return Ok(value.to_str_radix(radix as u32).to_uppercase()),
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
        let value = self.next().and_then(|arg| self.engine.evaluate(arg, &mut Vec::new()))?.float();
        if letter == 'e' {
            let text = format!("{value:.decimals$e}");
            let parts =
                text.split_once('e').and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse::<i32>().ok()?)));
            return Ok(parts.map_or(text.clone(), |(mantissa, exponent)| format!("{mantissa}e{exponent:+03}")));
        }
        let decimals =
            if letter == 'g' { decimals.saturating_sub(value.abs().max(1.0).log10() as usize + 1) } else { decimals };
        let text = format!("{value:.decimals$}");
        Ok(if letter == 'g' && text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text
        })
    }

    fn column_stop(&mut self, letter: char, number: Option<usize>) -> Step {
        self.engine.store.spend(self.out.len() / 8)?;
        let line_start = self.out.rfind('\n').map_or(0, |at| at + 1);
        let column_at = |at: usize| self.out[line_start..at.max(line_start)].chars().count();
        let column = column_at(self.out.len());
        let target = if letter == '+' { column_at(self.stop) + number.unwrap_or(8) } else { number.unwrap_or(column) };
        let (missing, mut fills) = (target.saturating_sub(column), std::mem::take(&mut self.fills));
        if fills.is_empty() {
            fills.push((self.out.len(), ' '));
        }
        for (rank, (at, fill)) in fills.iter().rev().enumerate() {
            let count = missing / fills.len() + usize::from(rank < missing % fills.len());
            self.engine.store.spend((self.out.len() - at) / 8)?;
            self.out.insert_str(*at, &fill.to_string().repeat(count));
        }
        self.stop = self.out.len();
        Ok(())
    }
}
