//! The keys that say what a test accepts. For each, another right program passes and a wrong one fails.

use crate::support::*;

fn settings(keys: &str, test: &str) -> String {
    format!("steps = 200_000\n{keys}\n[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\n{test}\n")
}

/// Each wrong program comes with a part of its feedback.
fn assert_judged(course: &Scratch, file: &str, right: &[&str], wrong: &[(&str, &str)]) {
    for engine in engines().into_iter().take(if file.ends_with(".pl") { 2 } else { 1 }) {
        let check = |text: &str| {
            course.write(file, text).run(&[&["check", "a", "--format", "json"], &engine[..]].concat()).json()
        };
        for text in right {
            assert_eq!(check(text)["score"], 1, "{engine:?}: {}", check(text));
        }
        for (text, feedback) in wrong {
            assert_has(&lead(&check(text), "q")["feedback"], feedback);
        }
    }
}

fn prolog(test: &str, solution: &str, right: &[&str], wrong: &[(&str, &str)]) {
    assert_judged(&Scratch::course("a.pl", &settings("", test), solution), "a.pl", right, wrong);
}

#[test]
fn first_stops_at_the_first_answer() {
    let wrong = [("p(2). p(1).", "The first answer of p(X) should be X = 1, but is X = 2."), ("p(_) :- fail.", "p(1)")];
    prolog("query = 'p(X)'\ncompare = 'first'", "p(1). p(2).", &["p(1). p(9). p(X) :- p(X)."], &wrong);
}

#[test]
fn succeeds_ignores_the_bindings() {
    prolog("query = 'p(X)'\ncompare = 'succeeds'", "p(1).", &["p(other). p(X) :- p(X)."], &[("p(_) :- fail.", "p(X)")]);
    let course = Scratch::course("a.logic", &settings("", "query = '(p ?x)'\ncompare = 'succeeds'"), "(fact (p 1))");
    assert_judged(
        &course,
        "a.logic",
        &["(fact (p (s ?x)) (p ?x)) (fact (p 0))"],
        &[("(fact (q 1))", "no clause for `p`")],
    );
}

#[test]
fn a_check_takes_any_valid_answer_and_is_out_of_the_students_reach() {
    let test = "query = 'route(a, To, Path)'\nfor_each = { To = 'end' }\ncheck = 'is_route(a, To, Path)'";
    let keys = "given = ['roads.pl']\ncheckers = ['check.pl']\n[domain]\nend = { values = ['d'] }";
    let course = Scratch::unblessed(
        "a.pl",
        &settings(keys, test),
        "route(X, X, [X]).\nroute(X, Z, [X|P]) :- road(X, Y), route(Y, Z, P).",
    );
    course.write("assignments/a/roads.pl", "road(a, b). road(b, d). road(a, c). road(c, d).");
    course.write("assignments/a/check.pl", "is_route(X, X, [X]).\nis_route(X, Z, [X,Y|P]) :- step(X, Y), is_route(Y, Z, [Y|P]).\nstep(X, Y) :- road(X, Y).");
    course.run(&["bless"]).exits(0);
    let wrong = [
        (
            "route(a, d, [a,c,d]). route(a, d, [a,d]). step(_, _).",
            "route(a,d,Path) gives Path = [a,d], but the test needs is_route(a,d,Path) to hold.",
        ),
        ("route(_, _, _).", "but the test needs"),
        ("route(_, _, _) :- fail.", "One that would do is Path = [a,b,d]"),
        ("route(X, Y, P) :- is_route(X, Y, P).", "`is_route/3` is not defined"),
    ];
    assert_judged(&course, "a.pl", &["route(a, d, [a,c,d]). is_route(_, _, _) :- fail."], &wrong);
    course.run(&["handout", "a", "--out", "students"]).exits(0);
    course.run(&["--course", "students", "check", "a", "solutions/a"]).exits(0);

    let course = Scratch::unblessed(
        "a.logic",
        &settings("checkers = ['c.logic']", "query = '(pick ?x)'\ncheck = '(fine ?x)'"),
        "(fact (pick a))",
    );
    course.write("assignments/a/c.logic", "(fact (fine a)) (fact (fine b))").run(&["bless"]).exits(0);
    assert_judged(&course, "a.logic", &["(fact (pick b))"], &[("(fact (pick c)) (fact (fine c))", "needs (fine ?x)")]);
}

#[test]
fn any_order_frees_the_order_and_counts_repeats() {
    let wrong = [
        ("pets([cat,dog], 1).", "should not"),
        ("pets([dog,dog,cat], 1).", "should not"),
        ("pets([cat,cat,dog], 2).", "should not"),
    ];
    prolog(
        "query = 'pets(L, N)'\nany_order = ['L']",
        "pets([cat,dog,cat], 1).",
        &["pets([dog,cat,cat], 1). pets([cat,cat,dog], 1)."],
        &wrong,
    );
    let course =
        Scratch::course("a.logic", &settings("", "query = '(pets ?l)'\nany_order = ['l']"), "(fact (pets (a (b c))))");
    assert_judged(&course, "a.logic", &["(fact (pets ((b c) a)))"], &[("(fact (pets (a (c b))))", "should not")]);
}

#[test]
fn any_order_keeps_apart_the_variables_that_are_shared_and_those_that_are_not() {
    let judged = |solution: &str, right: &[&str], wrong: &[&str]| {
        let wrong: Vec<_> = wrong.iter().map(|text| (*text, "")).collect();
        prolog("query = 'p(L, T)'\nany_order = ['L']", solution, right, &wrong);
    };
    judged("p([a,b], f(X,X)).", &["p([b,a], f(Y,Y))."], &["p([b,a], f(_,_))."]);
    judged("p([a,_,X], f(X)).", &["p([X,_,a], f(X))."], &["p([X,X,a], f(X)).", "p([_,_,a], f(_))."]);
    // Every variable of these rings is used alike, so only a search tells them apart.
    judged(
        "p([A-B,B-C,C-A, D-E,E-F,F-G,G-D], t).",
        &["p([D-E,A-B,F-G,C-A,G-D,B-C,E-F], t)."],
        &["p([A-B,B-C,C-D,D-E,E-F,F-G,G-A], t).", "p([A-B,B-A, C-D,D-E,E-F,F-G,G-C], t)."],
    );
    let among_many = |items: &str| format!("p(L, t) :- length(Any, 300), append({items}, L).");
    judged(&among_many("Any, [X,X]"), &[&among_many("[X,X], Any")], &[&among_many("[_,_], Any")]);
}

#[test]
fn a_tolerance_is_relative_or_absolute_and_holds_at_any_depth() {
    let right = ["p(f([0.3333334, 1.0e-9, 2.0]), 1000000.5)."];
    let wrong = [("p(f([0.3334, 0, 2]), 1000000).", "should not"), ("p(f([0.3333333, 0, 2]), 1000002).", "should not")];
    let solution = "p(f([X, 0, 2]), 1000000) :- X is 1 / 3.";
    assert_judged(
        &Scratch::course("a.pl", &settings("tolerance = 1e-6", "query = 'p(A, B)'"), solution),
        "a.pl",
        &right,
        &wrong,
    );
}

#[test]
fn deterministic_refuses_a_choice_point() {
    let right = ["size(L, N) :- length(L, N).", "size(L, N) :- ( L = [_|T] -> size(T, M), N is M + 1 ; N = 0 )."];
    let wrong = [("size(L, 2) :- L = [_,_].\nsize(L, 0) :- L == [].", "leaves a choice point")];
    prolog(
        "query = 'size([a,b], N)'\ndeterministic = true",
        "size([], 0).\nsize([_|T], N) :- size(T, M), N is M + 1.",
        &right,
        &wrong,
    );
}

#[test]
fn a_choice_point_that_swipl_would_not_leave_costs_nothing() {
    needs_swipl!();
    let course = Scratch::course("a.pl", &settings("", "query = 'kind(f(a), K)'\ndeterministic = true"), "kind(_, 1).");
    assert_eq!(course.check("a", "a.pl", "kind(f(a), 1).\nkind(f(b), 2).")["score"], 1);
}

#[test]
fn throws_takes_the_ball_bare_or_in_an_error() {
    let right = ["half(X, _) :- throw(type_error(number, X)).", "half(X, Y) :- must_be(integer, X), Y is X / 2."];
    let wrong = [
        ("half(_, 0).", "half(a,H) should throw type_error(_,_), but it succeeds."),
        ("half(_, _) :- fail.", "but it fails"),
        ("half(_, _) :- throw(oops).", "`oops` was thrown"),
        ("half(_, _) :- throw(error(_, _)).", "should throw"),
    ];
    prolog("query = 'half(a, H)'\nthrows = 'type_error(_, _)'", "half(X, Y) :- Y is X / 2.", &right, &wrong);
}

#[test]
fn input_feeds_terms_characters_and_lines() {
    let solution = "sum(S) :- read(X), ( integer(X) -> sum(R), S is X + R ; S = 0 ).";
    let by_lines = "sum(S) :- read_line_to_string(user_input, L), sub_string(L, 0, _, 1, D), ( number_string(X, D) -> sum(R), S is X + R ; S = 0 ).";
    let by_characters = "sum(S) :- peek_char(C), ( atom_number(C, X) -> get_char(_), get_code(_), get0(_), sum(R), S is X + R ; S = 0 ).";
    let wrong = [("sum(X) :- read(X).", "The input is \\\"3.")];
    prolog("query = 'sum(S)'\ninput = \"3.\\n4.\\nstop.\\n\"", solution, &[by_lines, by_characters], &wrong);
    prolog(
        "query = 'sum(S)'",
        solution,
        &["sum(0) :- read(end_of_file), get_char(end_of_file)."],
        &[("sum(1).", "should not")],
    );
}

#[test]
fn a_weight_is_a_share_of_the_points() {
    let tests = "[[question]]\nname = 'q'\npoints = 7\npartial = true\n[[question.test]]\nname = 'a'\nquery = 'a'\nweight = 2.5\n[[question.test]]\nname = 'b'\nquery = 'b'";
    let course = Scratch::course("a.pl", tests, "a. b.");
    assert_eq!(["a.", "b.", "b. a."].map(|text| course.check("a", "a.pl", text)["score"].clone()), [5, 2, 7]);
}

#[test]
fn keys_that_cannot_go_together_say_why() {
    let mistakes = [
        ("compare = 'succeeds'\ncheck = 'X > 0'", "nothing to check"),
        ("check = 'X > 0'\nguess = ['X']", "may be another"),
        ("throws = 'oops'\ncompare = 'bag'", "has no answers"),
        ("compare = 'first'\nsearch = 'fair'", "nothing comes first"),
        ("weight = 2", "all or nothing"),
        ("any_order = ['Y']", "no variable `Y`"),
        ("tolerance = -1", "from 0 up"),
        ("throws = 'oops'", "the solution fails it"),
        ("check = 'X > 5'", "the solution fails it"),
    ];
    for (keys, reason) in mistakes {
        Scratch::unblessed("a.pl", &settings("", &format!("query = 'p(X)'\n{keys}")), "p(1).")
            .run(&["bless"])
            .exits(2)
            .says(reason);
    }
}

#[test]
fn bless_warns_of_a_query_that_checks_its_own_answer() {
    let bless =
        |keys: &str| Scratch::unblessed("a.pl", &settings("", keys), "pets([dog,cat]).").run(&["bless"]).exits(0).out;
    assert_has(bless("query = 'pets(L), msort(L, [cat,dog])'"), "checks its own answer");
    for fine in ["query = 'pets(L), msort(L, [cat,dog])'\ncompare = 'succeeds'", "query = 'pets(_L), msort(_L, S)'"] {
        assert!(!bless(fine).contains("warning"), "{fine}");
    }
}

#[test]
fn feedback_sees_through_the_test_to_the_students_call() {
    let (solution, wrong) = (
        "size([], 0).\nsize([_|T], N) :- size(T, M), N is M + 1.",
        "size([], 0).\nsize([_|T], N) :- size(T, M), N is M + 2.",
    );
    let queries = [
        "once(size([a], N))",
        "size([a], _N), _N == 1",
        "\\+ size([a], 2)",
        "findall(_N, size([a], _N), L)",
        "size([a], _N), between(0, 1, _N)",
        "forall(member(_L, [[a], [b]]), size(_L, 1))",
    ];
    let mut reports = String::new();
    for query in queries {
        let course = Scratch::course("a.pl", &settings("", &format!("query = '{query}'")), solution);
        reports += &format!("{query}\n{}\n", course.write("a.pl", wrong).run(&["check", "a"]).exits(1).out);
    }
    insta::assert_snapshot!("seen-through", reports);
}

#[test]
fn a_string_beside_a_file_that_reads_quotes_otherwise_is_explained() {
    let course =
        Scratch::course("a.pl", &settings("", "query = 'size(\"abc\", N)'"), "size(T, N) :- string_length(T, N).");
    let text = ":- set_prolog_flag(double_quotes, chars).\nsize([], 0).\nsize([_|R], N) :- size(R, M), N is M + 1.";
    assert_has(&lead(&course.check("a", "a.pl", text), "q")["feedback"], "Your file sets `double_quotes`");
}

#[test]
fn ailog_reads_the_rules_of_a_meta_interpreter() {
    let text = "prove(true).\nprove((A & B)) <- prove(A) & prove(B).\nprove(H) <- (H <= B) & prove(B).\nlit <= live & ok.\nlive <= true.\nok <= true.";
    assert_eq!(
        Scratch::new().write("a.ail", text).run(&["run", "a.ail", "--query", "prove(lit)"]).exits(0).out,
        "true\n"
    );
}
