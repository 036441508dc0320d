//! Implements unbounded integers and floats, and the functions on them.

use std::cmp::Ordering;
use std::f64::consts;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

#[derive(Clone, Debug)]
pub enum Number {
    Int(BigInt),
    Float(f64),
}

pub enum MathError {
    Unknown,
    Evaluation(&'static str),
    /// The argument should have been of the named type.
    Type(&'static str, Number),
    Domain(&'static str, Number),
    UnsupportedFeature,
}

type Value = Result<Number, MathError>;

const ZERO_DIVISOR: MathError = MathError::Evaluation("zero_divisor");
const OVERFLOW: MathError = MathError::Evaluation("float_overflow");
const UNDEFINED: MathError = MathError::Evaluation("undefined");

impl Number {
    pub fn float(&self) -> f64 {
        match self {
            Number::Int(value) => value.to_f64().unwrap_or(f64::NAN),
            Number::Float(value) => *value,
        }
    }

    fn int(&self) -> Result<&BigInt, MathError> {
        match self {
            Number::Int(value) => Ok(value),
            Number::Float(_) => Err(MathError::Type("integer", self.clone())),
        }
    }

    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            _ => self.float().partial_cmp(&other.float()),
        }
    }

    pub fn words(&self) -> u64 {
        self.int().map_or(1, |value| value.bits() / 64 + 1)
    }
}

/// Returns an upper bound on the work of `apply`, so that it can be charged beforehand.
pub fn cost(name: &str, args: &[Number]) -> u64 {
    let amount = |number: &Number| number.int().map_or(0, |value| value.abs().to_u64().unwrap_or(u64::MAX));
    match (name, args) {
        ("^" | "**", [Number::Int(base), exponent]) if base.bits() > 1 => {
            let words = base.bits().saturating_mul(amount(exponent)) / 64 + 1;
            words.saturating_mul(words.isqrt() + 1)
        }
        ("<<" | ">>", [value, shift]) if (name == "<<") == (shift.float() > 0.0) => {
            value.words().saturating_add(amount(shift) / 64)
        }
        ("*" | "/" | "//" | "mod" | "rem" | "div", [left, right]) => left.words() * right.words(),
        ("gcd" | "lcm", [left, right]) => 32 * (left.words() + right.words()).pow(2),
        _ => args.iter().map(Number::words).sum(),
    }
}

pub fn apply(name: &str, args: &[Number]) -> Value {
    let value = match args {
        [] => return constant(name),
        [x] => unary(name, x),
        [x, y] => binary(name, x, y),
        _ => Err(MathError::Unknown),
    };
    let is_finite = |number: &Number| number.int().is_ok() || number.float().is_finite();
    let are_finite = args.iter().all(is_finite);
    match (name, args, value) {
        (_, _, Err(MathError::Unknown)) => Err(MathError::Unknown),
        ("-" | "+" | "abs", [_], value) => value,
        // An infinity may serve as a bound. Its other uses vary from function to function in SWI-Prolog.
        ("max" | "min", [x, y], value) if x.compare(y).is_some() && (is_finite(x) || is_finite(y)) => value,
        _ if !are_finite && !matches!(name, "+" | "-" | "*") => Err(MathError::UnsupportedFeature),
        (_, _, Ok(Number::Float(_))) if are_finite && args.iter().any(|arg| arg.float().is_infinite()) => Err(OVERFLOW),
        (_, _, Ok(Number::Float(value))) if value.is_nan() => Err(UNDEFINED),
        (_, _, Ok(Number::Float(value))) if value.is_infinite() => Err(OVERFLOW),
        (_, _, value) => value,
    }
}

fn constant(name: &str) -> Value {
    Ok(match name {
        "pi" => Number::Float(consts::PI),
        "e" => Number::Float(consts::E),
        "inf" => Number::Float(f64::INFINITY),
        "nan" => Number::Float(f64::NAN),
        "epsilon" => Number::Float(f64::EPSILON),
        _ => return Err(MathError::Unknown),
    })
}

fn unary(name: &str, x: &Number) -> Value {
    let whole = |round: fn(f64) -> f64| match x {
        Number::Int(_) => Ok(x.clone()),
        Number::Float(value) => BigInt::from_f64(round(*value)).map(Number::Int).ok_or(UNDEFINED),
    };
    let real: fn(f64) -> f64 = match (name, x) {
        ("+" | "eval", _) => return Ok(x.clone()),
        ("-", Number::Int(value)) => return Ok(Number::Int(-value)),
        ("abs", Number::Int(value)) => return Ok(Number::Int(value.abs())),
        ("sign", Number::Int(value)) => return Ok(Number::Int(value.signum())),
        ("\\", _) => return Ok(Number::Int(!x.int()?.clone())),
        ("msb", _) if x.int()?.is_positive() => return Ok(Number::Int((x.int()?.bits() - 1).into())),
        ("lsb", _) if x.int()?.is_positive() => return Ok(Number::Int(x.int()?.trailing_zeros().unwrap_or(0).into())),
        ("msb" | "lsb", _) => return Err(MathError::Domain("not_less_than_one", x.clone())),
        ("popcount", _) if x.int()?.is_negative() => return Err(MathError::Domain("not_less_than_zero", x.clone())),
        ("popcount", _) => return Ok(Number::Int(x.int()?.magnitude().count_ones().into())),
        ("float_integer_part", Number::Int(_)) => return Ok(x.clone()),
        ("float_fractional_part", Number::Int(_)) => return Ok(Number::Int(BigInt::ZERO)),
        ("integer" | "round", _) => return whole(f64::round),
        ("truncate", _) => return whole(f64::trunc),
        ("floor", _) => return whole(f64::floor),
        ("ceiling" | "ceil", _) => return whole(f64::ceil),

        ("-", _) => |x| -x,
        ("abs", _) => f64::abs,
        ("sign", _) => |x| if x == 0.0 { 0.0 } else { x.signum() },
        ("float", _) => |x| x,
        ("float_integer_part", _) => f64::trunc,
        ("float_fractional_part", _) => |x| x.fract().copysign(x),
        ("sqrt", _) => f64::sqrt,
        ("exp", _) => f64::exp,
        ("log", _) => f64::ln,
        ("log10", _) => f64::log10,
        ("sin", _) => f64::sin,
        ("cos", _) => f64::cos,
        ("tan", _) => f64::tan,
        ("asin", _) => f64::asin,
        ("acos", _) => f64::acos,
        ("atan", _) => f64::atan,
        ("sinh", _) => f64::sinh,
        ("cosh", _) => f64::cosh,
        ("tanh", _) => f64::tanh,
        _ => return Err(MathError::Unknown),
    };
    Ok(Number::Float(real(x.float())))
}

fn binary(name: &str, x: &Number, y: &Number) -> Value {
    let (a, b) = (x.float(), y.float());
    let are_integers = x.int().is_ok() && y.int().is_ok();
    Ok(Number::Float(match name {
        "max" | "min" => {
            return Ok(extreme(if name == "max" { Ordering::Greater } else { Ordering::Less }, x, y).clone());
        }
        "copysign" if let Number::Int(value) = x => {
            return Ok(Number::Int(if b.is_sign_negative() { -value.abs() } else { value.abs() }));
        }
        "**" | "^" if b == 0.0 => return Ok(Number::Int(1.into())),
        "**" | "^" if x.int().is_ok() && (a == 1.0 || (a == 0.0 && b > 0.0)) => return Ok(x.clone()),
        "/" if b == 0.0 => return Err(if a == 0.0 && !are_integers { UNDEFINED } else { ZERO_DIVISOR }),
        "/" if are_integers && x.int()?.is_multiple_of(y.int()?) => return integral("//", x.int()?, y.int()?),
        "**" | "^" if are_integers && b < 0.0 && a.abs() > 1.0 => a.powf(b),
        "+" | "-" | "*" | "**" | "^" if are_integers => return integral(name, x.int()?, y.int()?),
        "//" | "mod" | "rem" | "div" | "gcd" | "lcm" | "<<" | ">>" | "/\\" | "\\/" | "xor" => {
            return integral(name, x.int()?, y.int()?);
        }
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "**" | "^" if a == 0.0 && b < 0.0 => return Err(ZERO_DIVISOR),
        "**" | "^" => a.powf(b),
        "atan2" | "atan" => a.atan2(b),
        "copysign" => a.copysign(b),
        _ => return Err(MathError::Unknown),
    }))
}

/// Picks the `max` or `min`. Of two equal values the float wins, and `-0.0` is the least zero.
fn extreme<'n>(wanted: Ordering, x: &'n Number, y: &'n Number) -> &'n Number {
    let ordering = x.compare(y).unwrap_or(Ordering::Equal).then(x.float().total_cmp(&y.float()));
    if ordering == wanted || (ordering.is_eq() && y.int().is_ok()) { x } else { y }
}

fn integral(name: &str, x: &BigInt, y: &BigInt) -> Value {
    // `cost` has already ruled out any amount that would not fit in memory.
    let amount = y.abs().to_u32().unwrap_or(u32::MAX);
    Ok(Number::Int(match name {
        "+" => x + y,
        "-" => x - y,
        "*" => x * y,
        "//" | "mod" | "rem" | "div" if y.is_zero() => return Err(ZERO_DIVISOR),
        "//" => x / y,
        "rem" => x % y,
        "div" => x.div_floor(y),
        "mod" => x.mod_floor(y),
        "gcd" => x.gcd(y),
        "lcm" => x.lcm(y),
        "/\\" => x & y,
        "\\/" => x | y,
        "xor" => x ^ y,
        "<<" | ">>" if (name == "<<") == y.is_positive() => x << amount,
        "<<" | ">>" => x >> amount,
        _ if x.is_zero() && y.is_negative() => return Err(ZERO_DIVISOR),
        _ if x.bits() <= 1 && !y.is_zero() => x.pow(2 - u32::from(y.is_odd())),
        _ => x.pow(amount),
    }))
}
