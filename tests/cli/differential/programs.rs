//! Draws small Prolog programs with cuts, the database, exceptions and output.
//!
//! A predicate calls only those before it, so every query ends.

use fastrand::Rng;

const PREDICATES: usize = 5;
pub const QUERIES: usize = 25;

/// Only the kind of an error is standard, and variables have no fixed names, so neither shows.
const PRELUDE: &str = ":- dynamic d/1, e/2.
d(a). d(1). e(a, b). e(X, X) :- d(X).
say(Term) :- \\+ \\+ ( numbervars(Term, 0, _), print(Term) ).
kind(Ball, Kind) :- ( Ball = error(Error, _) -> functor(Error, Kind, _) ; Kind = Ball ).
";

/// In these, `#` and a letter stand for a goal, a term, a variable, a number, a dynamic head or a call of a predicate.
#[rustfmt::skip]
const SIMPLE: &[&str] = &[
    "!", "!", "!", "true", "fail", "#P", "#P", "#P", "#P", "#P", "#P", "#H", "#H", "#H",
    "#V = #T", "#V = #T", "#T \\= #T", "#V == #T", "#V \\== #T", "var(#V)", "nonvar(#V)", "atom(#V)",
    "member(#V, [#T, #T])", "member(#V, [a, b, 1])", "between(1, 3, #V)", "#V is #N + #N", "#N < #N",
    "copy_term(#T, #V)", "#V =.. [f, #T]", "functor(#V, f, 1)", "append(#V, _, [#T, #T])",
    "assertz(#H)", "assertz(#H)", "asserta(#H)", "retract(#H)", "retract(#H)", "retractall(#H)",
    "assertz((e(#T, #T) :- (d(#V), !), say(#T)))", "retract((e(#T, #T) :- _))", "clause(d(#T), #V)",
    "assertz(new(#T))", "catch(new(#V), error(existence_error(_, _), _), say(none))",
    "nb_setval(key, 1)", "nb_current(key, #V), say(held)", "flag(count, #V, 1)", "gensym(g, #V)",
    "throw(ball(#T))", "say(#T)", "say(#T)", "write(x), nl", "format('~w~t~3|~a~t~6|;', [wider, y])", "tab(#N)",
];
#[rustfmt::skip]
const COMPOUND: &[&str] = &[
    "(#G, #G)", "(#G, #G)", "(#G ; #G)", "(#G ; #G)", "(#G ; #G ; true)", "(#G -> #G ; #G)", "(#G -> #G)",
    "(#G *-> #G ; #G)", "\\+ (#G)", "not((#G))", "call((#G, #G))", "once((#G))", "ignore((#G))", "forall((#G), (#G))",
    "findall(#T, (#G, #G), #V)", "aggregate_all(count, (#G), #V)", "limit(2, (#G))", "(#G, fail ; true)",
    "catch((#G, #G), ball(#T), (#G))", "catch((#G), error(_, _), (#G))", "catch((#G, throw(ball(#T))), _, (#G))",
    "with_output_to(atom(#V), (#G))", "(Cut = !, findall(#V, (#G, Cut), #V))", "(Cut = !, catch((#G, Cut), _, true))",
    "(Cut = !, #G, Cut)",
];
const TERMS: &[&str] = &["#V", "#V", "#V", "#V", "#V", "_", "a", "a", "b", "1", "2", "[]", "f(#T)", "[#T|#V]", "#T-#T"];

struct Drawer {
    random: Rng,
    /// So many predicates may be called.
    callable: usize,
}

impl Drawer {
    fn fill(&mut self, pattern: &str, depth: usize) -> String {
        let mut parts = pattern.split('#');
        let start = parts.next().unwrap().to_owned();
        parts.fold(start, |text, part| text + &self.draw(&part[..1], depth) + &part[1..])
    }

    fn draw(&mut self, kind: &str, depth: usize) -> String {
        let choices = match kind {
            "G" if depth > 0 && self.random.u8(..5) < 2 => return self.one_of(COMPOUND, depth - 1),
            "G" => SIMPLE,
            "T" => TERMS,
            "V" => &["X", "Y", "Z", "W", "_"],
            "N" => &["0", "1", "1", "2", "2", "3", "#V"],
            "P" if self.callable > 0 => {
                return format!("p{}{}", self.random.usize(..self.callable), self.fill("(#T, #V)", depth));
            }
            _ => &["d(#T)", "e(#T, #T)"],
        };
        self.one_of(choices, depth)
    }

    fn one_of(&mut self, patterns: &[&str], depth: usize) -> String {
        let pattern = self.random.choice(patterns).unwrap();
        self.fill(pattern, depth)
    }
}

/// The program's queries are `q0(X, Y, Ball)` and so on.
pub fn program(seed: u64) -> String {
    let (mut drawer, mut text) = (Drawer { random: Rng::with_seed(seed), callable: 0 }, PRELUDE.to_owned());
    for number in 0..PREDICATES {
        for _ in 0..drawer.random.usize(2..5) {
            let rest = drawer.one_of(&["(#T, #T)", "(X, Y) :- #G", "(#T, Y) :- #G, #G", "(X, #T) :- #G, #G, #G"], 2);
            text += &format!("p{number}{rest}.\n");
        }
        drawer.callable += 1;
    }
    for number in 0..QUERIES {
        let goal = drawer.one_of(&["#P", "#P, #G", "#G, #G", "(#G ; #G), #G", "(#G, fail ; d(X) ; e(X, Y))"], 3);
        text += &format!("q{number}(X, Y, Ball) :- catch(({goal}), Thrown, kind(Thrown, Ball)).\n");
    }
    text
}
