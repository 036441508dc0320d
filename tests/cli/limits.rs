//! Nothing that is handed in can hang or crash the grader. Each run is under a cap on memory and CPU time.
#![cfg(target_os = "linux")]

use crate::support::*;

fn capped(course: &Scratch, arguments: &str) -> Ran {
    course.shell(&format!("ulimit -v 1000000 -t 60 -s 1024; exec grader {arguments}"))
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn past_a_limit_comes_a_clear_refusal() {
    let course = Scratch::sample();
    let refusals = [
        ("hw10", " ".repeat(2 << 20), "larger than the limit of 1 MB"),
        ("hw10", format!("(fact (num {}))", nested("(", "", ")", 150_000)), "nested more than 100000 deep"),
        ("hw11", format!("total({}, 0).", nested("[", "", "]", 150_000)), "nested more than 100000 deep"),
        ("hw11", format!("total([], {}).", "9".repeat(30_000)), "too large to read"),
        ("hw10", format!("(fact (num {}))", "9".repeat(900_000)), "too large to read"),
        ("hw10", numbered(50_000, |n| format!("(! a {n})")), "more than 20000 clauses"),
    ];
    for (assignment, text, message) in refusals {
        capped(course.write("work", text), &format!("check {assignment} work")).exits(1).says(message);
    }
    course.shell("mkfifo pipe").exits(0);
    capped(&course, "check hw10 pipe").exits(1).says("not a file");
}

#[test]
fn hostile_logic_is_graded() {
    let course = Scratch::sample();
    let files = [
        repository_file("benches/peers/programs/loops.logic"),
        format!("(fact (num {}))", nested("(s ", "0", ")", 90_000)),
        format!("(fact (num ?n) (num {}))", nested("(s ", "?n", ")", 90_000)),
        format!("(fact (insert ?a ?b ({})))", numbered(100_000, |n| format!("?v{n} "))),
        format!("(fact (num ?n) {})", nested("(not ", "(num ?n)", ")", 90_000)),
        format!("(fact (num ?n) {})", "(num ?n) ".repeat(100_000)),
        format!("(fact (num 0) {})", numbered(50_000, |n| format!("(p{n} ?x{n})"))),
        format!(
            "(fact (insert ?a ?b ?x0) {}) (fact (= ?x ?x))",
            numbered(200, |n| format!("(= ?x{n} (?x{0} . ?x{0}))", n + 1))
        ),
        numbered(19_000, |n| format!("(fact (?r {n} ?x ?y) (r{n} ?x))\n")),
        numbered(19_000, |n| format!("(fact (lt{n} ?x) (not (lt{} ?x)))\n", n + 1)) + "(fact (num ?n) (lt0 ?n))",
        "(".repeat(1_000_000),
        ")".repeat(1_000_000),
        "(fact ".repeat(150_000),
        "(fact (a\n".repeat(100_000),
        "'".repeat(1_000_000),
        format!("(fact (insert ?a ?b {}))", "x".repeat(1_000_000)),
    ];
    for text in files {
        assert!(
            capped(course.write("work", &text), "check hw10 work").exits(1).says("Score: ").out.len() < 20_000,
            "{}",
            &text[..50]
        );
    }
}

#[test]
fn hostile_prolog_is_graded() {
    let course = Scratch::sample();
    let bodies = [
        "total(_, _)",
        "repeat, fail",
        "catch(total(_, _), _, total(_, _))",
        "repeat, write(spam), fail",
        "repeat, assertz(kept(_)), fail",
        "repeat, gensym(a, A), G =.. [A], assertz(G), fail",
        "repeat, gensym(a, A), op(200, xfx, A), fail",
        "findall(X, between(1, inf, X), _)",
        "length(_, 1000000000000)",
        "functor(_, f, 1000000000000)",
        "tab(1000000000000)",
        "_ is 7 ** (7 ** 70)",
        "_ is 1 << (1 << 40)",
        "X is 7 ** 400000, write(X)",
        "twice(a)",
        "with_output_to(string(_), (repeat, write(spam), fail))",
        "grow(a, 90, T), throw(T)",
        "grow(1, 90, T), _ is T",
        "grow(_, 90, T), copy_term(T, U), T == U",
        "grow(a, 90, T), msort([T, f(T, a), T], _), term_to_atom(T, _)",
        "atom_codes(N, [0, 0'n, 0'o, 0't]), G =.. [N, a, fail, 7], G",
    ];
    let helpers = "twice(A) :- atom_concat(A, A, B), twice(B).\ngrow(T, 0, T) :- !.\ngrow(S, N, T) :- M is N - 1, grow(S + S, M, T).";
    let shapes = [
        format!("total(_, _) :- {}.", nested("\\+ ", "fail", "", 90_000)),
        format!("total(_, _) :- {}.", nested("(fail ; ", "fail", ")", 40_000)),
        format!("total(_, X) :- X is {}.", nested("", "1", "+1", 300_000)),
        format!("total --> {}.", nested("(a ; ", "b", ")", 40_000)),
        ":- repeat, fail.\n".repeat(19_000),
        "a('\n".repeat(200_000),
    ];
    for text in bodies.iter().map(|body| format!("total(_, _) :- {body}.\n{helpers}")).chain(shapes) {
        assert!(
            capped(course.write("work", &text), "check hw11 work").exits(1).says("Score: ").out.len() < 20_000,
            "{}",
            &text[..50]
        );
    }
}

#[test]
fn a_deep_proof_and_a_deep_answer_need_no_native_stack() {
    let scratch = Scratch::new();
    scratch.write("a.pl", "n(0, 0) :- !.\nn(K, s(N)) :- J is K - 1, n(J, N), true.");
    assert_eq!(capped(&scratch, "run a.pl --query 'n(500000, N)'").exits(0).out.len(), "N = 0\n".len() + 1_500_000);
    let chain = |side: &dyn Fn(usize) -> String| format!("'p({}a)'", numbered(60, side));
    capped(&scratch, &format!("unify {} {}", chain(&|n| format!("X{},", n + 1)), chain(&|n| format!("f(X{n},X{n}),"))))
        .exits(2)
        .says("more than 1000000 symbols");
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_an_error_that_leaves_the_old_files() {
    let course = Scratch::sample();
    assert_eq!(course.shell("grader run --query 'between(1, 200000, X)' | head -n 1").exits(0).err, "");
    course.shell("grader check hw10 solutions/hw10 > /dev/full").exits(2).says("standard output");
    course.write("class/one.logic", "").run(&["batch", "hw10", "class", "--out", "out"]).exits(0);
    course
        .edit("solutions/hw10/hw10.logic", "(fact (num 0))", "(fact (num z))")
        .write("class/one.logic", case("right-plain"));
    let before = course.tree("");
    // A limit on file size fails a write just as a full disk does.
    for command in ["bless hw10", "batch hw10 class --out out"] {
        course.shell(&format!("trap '' XFSZ; ulimit -f 0; grader {command}")).exits(2).says("cannot write");
    }
    assert_eq!(course.tree(""), before);
}
