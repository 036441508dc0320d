//! Names the atoms and functors that the engine itself must recognise.

use super::{Cell, Tag};

macro_rules! names {
    ($($constant:ident = $text:literal / $arity:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant,)* }

        $(pub const $constant: Cell = Cell::new(Tag::Atom, Position::$constant as usize).with_arity($arity);)*

        /// Every bank interns these first, in this order.
        pub const PREDEFINED: &[&str] = &[$($text,)*];
    };
}

names! {
    NIL = "[]" / 0,
    CONS = "[|]" / 2,
    AND = "," / 2,
    OR = ";" / 2,
    BAR = "|" / 2,
    IF_THEN = "->" / 2,
    SOFT_IF_THEN = "*->" / 2,
    NOT_PROVABLE = "\\+" / 1,
    NOT = "not" / 1,
    TILDE = "~" / 1,
    AMPERSAND = "&" / 2,
    CUT = "!" / 0,
    TRUE = "true" / 0,
    FAIL = "fail" / 0,
    FALSE = "false" / 0,
    EQUAL = "=" / 2,
    NOT_EQUAL = "\\=" / 2,
    DIF = "dif" / 2,
    IS = "is" / 2,
    LESS = "<" / 2,
    GREATER = ">" / 2,
    AT_MOST = "=<" / 2,
    AT_LEAST = ">=" / 2,
    SAME_VALUE = "=:=" / 2,
    OTHER_VALUE = "=\\=" / 2,
    PLUS = "+" / 2,
    MINUS = "-" / 2,
    TIMES = "*" / 2,
    SLASH = "/" / 2,
    QUOTIENT = "//" / 2,
    MOD = "mod" / 2,
    REM = "rem" / 2,
    SHIFT_LEFT = "<<" / 2,
    SHIFT_RIGHT = ">>" / 2,
    BIT_AND = "/\\" / 2,
    BIT_OR = "\\/" / 2,
    MIN = "min" / 2,
    MAX = "max" / 2,
    ABS = "abs" / 1,
    FINDALL = "findall" / 3,
    CATCH = "catch" / 3,
    NECK = ":-" / 2,
    COLON = ":" / 2,
    ELLIPSIS = "..." / 0,
    // No program can spell the next three: see `Bank::atom`.
    TUPLE = "\0tuple" / 0,
    NEGATION = "\0not" / 3,
    QUERY = "\0query" / 0,
}
