//! Harmless clutter never changes the mark of a right program, on either engine.

use fastrand::Rng;
use rayon::prelude::*;

use crate::support::*;

const SETTINGS: &str = "steps = 200_000
forbid = ['length/2']
[[question]]
name = 'q'
points = 4
partial = true
test = [
    { name = 'size', query = 'size([a,b,c], N)', deterministic = true },
    { name = 'item', query = 'item(X, [a,b,a])', compare = 'ordered' },
    { name = 'ticket', query = 'ticket(A), ticket(B)' },
    { name = 'greet', query = 'greet', input = 'ann.', compare_output = true },
]";

/// A print may stand at each `@`, since no test compares the output of those clauses.
const PREDICATES: [&str; 4] = [
    "size([], 0) :- @true.\nsize([_|Rest], N) :- @size(Rest, M), @N is M + 1.",
    "item(X, [X|_]) :- @true.\nitem(X, [_|Rest]) :- @item(X, Rest).",
    ":- dynamic last_ticket/1.\nlast_ticket(0).\nticket(N) :- retract(last_ticket(M)), @N is M + 1, assertz(last_ticket(N)).",
    "greet :- read(Name), format('Hello, ~w!~n', [Name]).",
];

const PRINTS: &[&str] = &[
    "write(here), nl, ",
    "format('~w~n', [\"a line\"]), ",
    "print(f('A', [1])), ",
    "format(user_error, 'debug~n', []), ",
    "writeln(user_output, here), flush_output, ",
    "tab(3000), ",
    "print_message(informational, format('here', [])), ",
];

const FIRST_LINES: &[&str] = &[
    "",
    "",
    "#!/usr/bin/env swipl",
    ":- module(a, [size/2, item/2, ticket/1, greet/0]).",
    ":- module(homework, [size/2, item/2, ticket/1, greet/0]).",
    ":- module(lists, [size/2, item/2, ticket/1, greet/0]).",
];

const PARAGRAPHS: &[&str] = &[
    ":- write('Loading...'), nl.",
    ":- forall(between(1, 2000, N), writeln(line(N))).",
    ":- size([a], N), print(N), nl.",
    "?- item(X, [a,b]), writeln(X), fail.",
    ":- no_such_demo.",
    "demo :- forall(item(X, [a,b]), writeln(X)).\n:- initialization(demo).",
    "show :- size([a], N), writeln(N).\n:- initialization((show, halt)).",
    "main :- writeln(hello), halt(0).\n:- initialization(main, main).",
    "menu :- writeln('1. Size'), read(Choice), ( Choice == quit -> true ; menu ).\n:- initialization(menu).",
    "ask :- repeat, write('> '), read(Line), Line == stop, !.\n:- ask.",
    "bye :- writeln(bye), halt.\n:- bye.",
    ":- greet.",
    ":- halt.",
    ":- writeln(done), halt(1).",
    ":- shell(clear).",
    ":- tell(user).",
    ":- trace.",
    ":- style_check(-singleton).",
    ":- set_prolog_flag(verbose, silent).",
    ":- use_module(library(lists)).",
    ":- use_module(library(apply)), use_module(library(readutil)).",
    ":- use_module(library(clpfd)).",
    ":- use_module(library(dcg/basics)).",
    ":- use_module(library(no_such_library)).",
    "unused(N) :- length([], N).",
    ":- begin_tests(own).\ntest(size) :- size([], 0).\n:- end_tests(own).\n:- run_tests.",
];

/// Each paragraph is sure to appear under some seed, and a few others join it by chance.
fn cluttered(seed: usize) -> String {
    let mut random = Rng::with_seed(seed as u64);
    let mut paragraphs = PREDICATES.to_vec();
    let others = random.choose_multiple(PARAGRAPHS, 3).into_iter().take(seed % 4);
    for clutter in others.chain([&PARAGRAPHS[seed % PARAGRAPHS.len()]]) {
        if !paragraphs.contains(clutter) {
            paragraphs.insert(random.usize(..=paragraphs.len()), clutter);
        }
    }
    let text = format!("{}\n{}\n", random.choice(FIRST_LINES).unwrap(), paragraphs.join("\n"));
    let mut print = || random.choice(PRINTS).filter(|_| random.bool()).unwrap_or(&"");
    text.split('@').map(str::to_owned).reduce(|before, after| before + print() + &after).unwrap()
}

#[test]
fn a_right_program_keeps_its_marks_among_any_clutter() {
    needs_swipl!();
    let course = Scratch::course("a.pl", SETTINGS, &PREDICATES.join("\n").replace('@', ""));
    let losses = (0..2 * PARAGRAPHS.len()).into_par_iter().flat_map_iter(|seed| {
        let (file, text, course) = (format!("{seed}/a.pl"), cluttered(seed), &course);
        course.write(&file, &text);
        ["auto", "swipl"].into_iter().filter_map(move |engine| {
            let ran = course.run(&["check", "a", &file, "--prolog", engine]);
            (!ran.out.contains("Score: 4/4")).then(|| format!("seed {seed}, {engine}:\n{text}\n{}{}", ran.out, ran.err))
        })
    });
    let losses = losses.collect::<Vec<_>>().join("\n");
    assert!(losses.is_empty(), "{losses}");
}
