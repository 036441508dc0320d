//! Blame by experiment: the place, the kind of fault, and who may see the repair.

use serde_json::{Value, json};

use crate::support::*;

fn repair(assignment: &str, file: &str, text: &str, question: &str) -> Value {
    check_with(assignment, file, text, &["--repair", "--format", "json", "-q", question]).exits(1).json()
}

/// What the report underlines.
fn marked(text: &str, test: &Value) -> String {
    let [line, start, end] = ["line", "start", "end"].map(|key| test["caret"][key].as_u64().unwrap() as usize - 1);
    text.lines().nth(line).unwrap().chars().take(end).skip(start).collect()
}

#[test]
fn a_classic_mistake_is_marked_named_and_mended() {
    let total = "total([], 0).\ntotal([H|T], S) :- ";
    let factorial = "factorial(0, 1).\nfactorial(N, F) :- ";
    let mistakes = [
        ("total", format!("{total}total(T, R), S = H + R."), "S = H + R", "`=` does not evaluate", "S is H + R"),
        (
            "total",
            format!("{total}S is H + R, total(T, R)."),
            "S is H + R",
            "runs before its input is bound",
            "R), S is",
        ),
        (
            "total",
            format!("{total}total(T, R), S =:= H + R."),
            "S =:= H + R",
            "gives no variable a value",
            "S is H + R",
        ),
        ("total", format!("{total}total(T, S), S is S + H."), "S", "a variable keeps its first", "Next is S + H"),
        ("total", format!("{total}total(T), S is H + R."), "total", "`total` takes 2, and is given 1", "total(T, R)"),
        ("total", format!("{total}totl(T, R), S is H + R."), "totl", "nothing defines `totl`", "total(T, R)"),
        (
            "factorial",
            format!("{factorial}N > 0, factorial(N-1, G), F is N * G."),
            "N-1",
            "`N-1` as an argument is not computed",
            "Value is N-1, factorial(Value, G)",
        ),
        (
            "factorial",
            format!("{factorial}N > 0, F is N * factorial(N - 1)."),
            "factorial(N - 1)",
            "has no value",
            "factorial(Input, Value)",
        ),
        (
            "larger",
            "larger(X, Y, X) :- !, X >= Y.\nlarger(X, Y, Y) :- X < Y.".into(),
            "!",
            "this cut comes before its test",
            "X >= Y, !",
        ),
        (
            "larger",
            "larger(X, Y, X) :- X >= Y.\nlarger(X, Y, Y) :- X =< Y.".into(),
            "X >= Y",
            "Lines 1 and 2 both match, so the answer comes twice",
            "X > Y",
        ),
    ];
    for (question, text, place, sentence, mend) in mistakes {
        let report = repair("hw11", "hw11.pl", &text, question);
        assert_eq!(marked(&text, lead(&report, question)), place, "{text}");
        assert_has(&lead(&report, question)["feedback"], sentence);
        assert_has(&report["repaired"], mend);
        check_with("hw11", "hw11.pl", report["repaired"].as_str().unwrap(), &["-q", question]).exits(0);
    }
}

#[test]
fn a_repair_keeps_the_layout_and_the_comments() {
    let text = "% sums\ntotal(L, S) :- go(L, 0, S).\ngo([], A, A).\ngo([H|T], A, S) :-\n    B is A+H,   % so far\n    go(T, A, S).\n";
    let report = repair("hw11", "hw11.pl", text, "total");
    assert_eq!(report["repaired"], edited(text, "go(T, A, S)", "go(T, B, S)"));
    assert_eq!((&lead(&report, "total")["lines"][0], &lead(&report, "total")["caret"]["line"]), (&json!(4), &json!(6)));
}

#[test]
fn two_faults_and_an_error_of_syntax_are_mended_too() {
    let text = "(fact (lt 0 ?y))\n(fact (lt (s ?x) ?y) (lt ?x ?y))\n";
    let report = repair("hw10", "hw10.logic", text, "lt");
    assert_eq!(report["repaired"], "(fact (lt 0 (s ?y)))\n(fact (lt (s ?x) (s ?y)) (lt ?x ?y))\n");
    let text = "larger(X, Y, X) :- X > Y.\nlarger(X, Y, Y) :- X <= Y.\n";
    assert_eq!(repair("hw11", "hw11.pl", text, "larger")["repaired"], text.replace("<=", "=<"));
    let text = "(fact (num 0)\n(fact (num (s ?n)) (num ?m))\n";
    assert_eq!(repair("hw10", "hw10.logic", text, "num")["repaired"], "(fact (num 0))\n(fact (num (s ?m)) (num ?m))\n");
}

#[test]
fn a_missing_clause_is_called_that_and_no_line_is_blamed() {
    let squeeze = "squeeze([], []).\nsqueeze([X,X|T], S) :- squeeze([X|T], S).\nsqueeze([X,Y|T], [X|S]) :- X \\== Y, squeeze([Y|T], S).";
    let cases = [
        ("hw11", "squeeze", squeeze, "no clause of `squeeze` covers a list of one item"),
        (
            "hw11",
            "total",
            "total(L, S) :- go(L, 0, S).\ngo([H|T], A, S) :- B is A + H, go(T, B, S).",
            "`go` covers an empty list",
        ),
        ("hw11", "larger", "larger(X, Y, X) :- X >= Y.", "none covers this case"),
        ("hw10", "num", "(fact (num 0))\n(fact (num (s 0)))", "no clause of `num` calls `num`"),
        ("hw12", "ancestor", "Parent(x, y) & Ancestor(y, z) ==> Ancestor(x, z)", "covers its simplest case"),
    ];
    for (assignment, question, text, words) in cases {
        let report = repair(assignment, "work.txt", text, question);
        let test = lead(&report, question);
        assert_eq!((&test["missing_clause"], &test["lines"]), (&json!(true), &json!([])), "{text}");
        assert_has(&test["feedback"], words);
        assert!(report["repaired"].is_string(), "{text}");
    }
}

#[test]
fn a_repair_never_lists_the_answers_and_never_changes_a_mark() {
    let settings = "[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = 'answer(X)'";
    let course = Scratch::course("a.pl", settings, "answer(42).");
    for text in ["answer(41).", "answer(X) :- X = f(Y), answer(Y), fail.", ""] {
        let report = course.write("a.pl", text).run(&["check", "a", "--repair", "--format", "json"]).exits(1).json();
        assert_eq!((report.get("repaired"), &report["score"]), (Some(&Value::Null), &json!(0)), "{text}");
    }
    assert_eq!(course.check("a", "a.pl", "answer(41).").get("repaired"), None);
}

#[test]
fn students_see_the_repair_only_where_the_assignment_says_so() {
    let course = Scratch::sample();
    course.write("class/one.logic", case("wrong-less-or-equal"));
    let mend = "(fact (lt ?x (s ?x)))";
    let student = |flags: &[&str]| {
        course
            .shell("rm -rf handout out && grader handout hw10 --out handout && grader batch hw10 class --out out")
            .exits(0);
        course.run(&[&["--course", "handout", "check", "hw10", "class/one.logic"], flags].concat())
    };
    student(&["--repair"]).exits(2).says("does not show repairs to students");
    for format in ["text", "json", "junit", "github", "gradescope", "html"] {
        assert!(!student(&["--format", format]).exits(1).out.contains(mend), "{format}");
    }
    assert!(!course.read("out/feedback/one.txt").contains(mend));
    assert_has(course.read("out/report.html"), mend);
    course.edit("assignments/hw10/assignment.toml", "title =", "repairs = 'students'\ntitle =");
    student(&["--repair"]).exits(1).says(mend);
    assert_has(course.read("out/feedback/one.txt"), mend);
}

#[test]
fn a_students_report_is_the_same_whatever_is_hidden() {
    let test =
        |name, query, hidden| format!("[[question.test]]\nname = '{name}'\nquery = '{query}'\nhidden = {hidden}\n");
    let settings = "[[question]]\nname = 'q'\npoints = 1\n".to_owned()
        + &test("two", "twice(2, X)", false)
        + &test("five", "twice(5, X)", true);
    let course = Scratch::course("a.pl", &settings, "twice(N, M) :- M is N * 2.");
    course.write("a.pl", "twice(N, M) :- M is N - N.");
    let report = |flags: &[&str]| course.run(&[&["check", "a", "--format", "json"], flags].concat()).json();
    assert_eq!(lead(&report(&[]), "q"), lead(&report(&["--public"]), "q"));
    // `N + 1`, made `N + 2`, passes the public test alone.
    course.write("a.pl", "twice(N, M) :- M is N + 1.");
    assert_eq!(report(&["--public", "--repair"])["repaired"], "twice(N, M) :- M is N + 2.");
    assert_eq!(report(&["--repair"])["repaired"], "twice(N, M) :- M is N + N.");
}

#[test]
fn submissions_that_one_repair_mends_are_one_group() {
    let (course, right) = (Scratch::sample(), case("right-plain"));
    let start = right.find("(fact (lt ").unwrap();
    let lt = |base: &str, step: &str| format!("{}{base}\n{step}\n", &right[..start]);
    course.write("class/a.logic", lt("(fact (lt 0 ?y))", "(fact (lt (s ?x) (s ?y)) (lt ?x ?y))"));
    course.write("class/b.logic", lt("\n(fact (lt 0   ?big))", "(fact (lt (s ?a) (s ?b))\n  (lt ?a ?b))"));
    course.write("class/c.logic", lt("(fact (lt ?x ?x))", "(fact (lt ?x (s ?y)) (lt ?x ?y))"));
    course.run(&["batch", "hw10", "class", "--out", "out"]).exits(0);
    let page = course.read("out/report.html");
    let groups: Vec<&str> = page
        .split("<details data-question=\"lt\"")
        .skip(1)
        .map(|rest| rest.split("</summary>").next().unwrap())
        .collect();
    assert_eq!(groups.len(), 2);
    assert!(groups[0].contains("<b>2</b>") && groups[0].contains("+ (fact (lt 0 (s ?y)))"), "{}", groups[0]);
}

#[test]
fn a_search_is_said_never_to_end_only_if_a_call_repeats() {
    let feedback = |text| lead(&check("hw11", "hw11.pl", text), "factorial")["feedback"].to_string();
    assert_has(feedback("factorial(N, F) :- factorial(N, F)."), "never ends");
    let falling = feedback("factorial(0, 1).\nfactorial(N, F) :- M is N - 1, factorial(M, G), F is N * G.");
    assert!(falling.contains("used up its budget") && !falling.contains(" end"), "{falling}");
}

#[test]
fn a_program_that_is_built_to_have_many_changes_still_gets_its_report() {
    let wide = |n: usize| {
        let goals: String = (0..26).map(|at| format!(", p{}(A{at}, [A{}])", (n + at) % 380, at + 1)).collect();
        format!("p{n}(A0, B) :- B > 0{goals}.\n")
    };
    let text = "total(L, S) :- p0(L, S).\n".to_owned() + &(0..380).map(wide).collect::<String>();
    let report = check("hw11", "hw11.pl", text);
    assert_eq!((&report["score"], &lead(&report, "total")["certainty"]), (&json!(0), &json!("traced")));
}

#[test]
fn a_base_case_may_be_a_leaf_or_a_small_numeral() {
    let test =
        |query: &str| format!("[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = '{query}'");
    let tree = "items(nil, []).\nitems(t(L, X, R), Xs) :- items(L, A), items(R, B), append(A, [X|B], Xs).";
    let half = "(fact (half 0 0))\n(fact (half (s 0) 0))\n(fact (half (s (s ?n)) (s ?h)) (half ?n ?h))";
    let cases = [
        ("a.pl", "items(t(t(nil, 1, nil), 2, nil), Xs)", tree, edited(tree, "[]", "[nil]")),
        ("a.logic", "(half (s (s (s 0))) ?h) (half (s (s 0)) ?g)", half, edited(half, "(s 0) 0", "(s 0) (s 0)")),
    ];
    for (file, query, right, wrong) in cases {
        let course = Scratch::course(file, &test(query), right);
        let report = course.write(file, &wrong).run(&["check", "a", "--repair", "--format", "json"]).json();
        assert_eq!((&report["repaired"], &lead(&report, "q")["certainty"]), (&json!(right), &json!("likely")));
    }
}

#[test]
fn a_repair_that_would_leave_a_helper_unused_gives_way_to_one_that_mends_it() {
    let text = "(fact (num 0))\n(fact (num (s ?n)) (inner ?n))\n(fact (inner 0))\n(fact (inner (?s ?n)) (inner ?n))";
    let report = repair("hw10", "hw10.logic", text, "num");
    assert_has(&report["repaired"], "(fact (inner (s ?n)) (inner ?n))");
}

#[test]
fn a_call_that_fails_only_after_another_is_shown_with_it() {
    let text = ":- dynamic so_far/1.\nso_far(0).\ntotal([], S) :- so_far(S).\n\
                total([H|T], S) :- retract(so_far(A)), !, B is A + H, assertz(so_far(B)), total(T, S).";
    check_with("hw11", "hw11.pl", text, &["-q", "total"])
        .exits(1)
        .says("Before this, the test called total([1,2],7).")
        .says("keeps something from one call to the next");
}

fn questions(queries: &[(&str, &str)]) -> String {
    let question = |(name, query): &(&str, &str)| {
        format!("[[question]]\nname = '{name}'\npoints = 1\n[[question.test]]\nname = 't'\nquery = '{query}'\n")
    };
    queries.iter().map(question).collect()
}

#[test]
fn a_hyphenated_name_is_one_relation() {
    let right = "count-items([], 0).\ncount-items([_|T], N) :- count-items(T, M), N is M + 1.\n\
                 sum-up-items([], 0).\nsum-up-items([H|T], Sum) :- sum-up-items(T, Rest), Sum is H + Rest.\n";
    let tests = questions(&[("count", "count-items([a, b], N)"), ("sum", "sum-up-items([3, 4], N)")]);
    let course = Scratch::course("a.pl", &tests, right);
    let check = |from, to| course.write("a.pl", edited(right, from, to)).run(&["check", "a", "--repair"]).exits(1);
    check("sum-up-items(T, Rest)", "sum-up-rest(T, Rest)")
        .says("Line 4 calls `sum-up-rest`, and nothing defines `sum-up-rest`.")
        .says("+ sum-up-items([H|T], Sum) :- sum-up-items(T, Rest), Sum is H + Rest.");
    check("sum-up-items([], 0).", "").says("no clause of `sum-up-items` covers an empty list");
    check("sum-up-items([], 0)", "sum-up-items([], 1)").says("The fault is in line 3: `1`");
    let blank = check(&right[right.find("sum-up").unwrap()..], "").says("There is no clause for `sum-up-items` yet.");
    assert!(!blank.out.contains("line 1"), "{}", blank.out);
}

#[test]
fn a_relation_of_rules_alone_may_lack_its_fact() {
    let rules = "father(al, bo).\nfather(al, cy).\nkin(X, Y) :- father(X, Y).\nkin(X, Y) :- father(Y, X).\n";
    let tests = questions(&[("kin", "kin(bo, al), kin(al, cy), kin(di, di), \\+ kin(di, al)")]);
    let course = Scratch::course("a.pl", &tests, &format!("{rules}kin(X, X)."));
    course.write("a.pl", rules).run(&["check", "a", "--repair"]).says("A clause is missing").says("+ kin(X, X).");
}

#[test]
fn questions_that_are_not_begun_leave_room_for_one_that_is() {
    check_with(
        "hw11",
        "hw11.pl",
        "factorial(0, 0).\nfactorial(N, F) :- N > 0, M is N - 1, factorial(M, G), F is N * G.",
        &[],
    )
    .says("The fault is in line 1");
}

#[test]
fn a_slip_of_punctuation_is_named_where_it_stands() {
    let base = "total([], 0).\n";
    let slips = [
        (
            "f(X) :-\n  g(X),\n\ntotal([], 0).\ntotal([H|T], S) :- total(T, R), S is H + R.\ng(1).".to_owned(),
            "full stop, not a comma",
        ),
        (format!("f(X) :-\n  g(X),\n\ntotal([H], S) :- S = H.\n{base}"), "end the one before it with a full stop"),
        ("totl([], 0).\ntotal([H|T], S) :- total(T, R), S is H + R.".to_owned(), "meant as a clause of `total`"),
        (format!("{base}total([H|T], S) :-\n  total(T, R).\n  add(H, R, S)."), "since line 3 ends in a full stop"),
        (format!("{base}total([H|T], S) :-\n  total(T, R),\n  add(H, R, S)."), "Line 4 calls `add`"),
        (format!("{base}// the sum\ng(1)."), "start a comment with `%`"),
        (format!("{base}# the sum\ng(1)."), "start a comment with `%`"),
        (format!("{base}total([H|T], S) :-\n¡¡¡¡ total(T, R), S is H + R."), "saved in another encoding"),
        (
            format!("{base}total([H|T], S) :-\n  A = H,\n  B = T,\n  S is A B."),
            "The clause at line 5 could not be read",
        ),
    ];
    for (text, words) in slips {
        check_with("hw11", "hw11.pl", &text, &["-q", "total"]).exits(1).says(words);
    }
}

#[test]
fn a_first_line_that_starts_with_a_hash_is_a_scripts() {
    let text = "#Problem 1\ntotal([], 0).\ntotal([H|T], S) :- total(T, R), S is H + R.";
    check_with("hw11", "hw11.pl", text, &["-q", "total"]).exits(0);
}

#[test]
fn a_swap_that_only_switches_a_clause_off_is_no_repair() {
    let start =
        "sum([], 0).\nsum([H|T], N) :- number(H), sum(T, R), N is H + R.\nsum([H|T], N) :- atom(H), sum(T, N).\n";
    let right = format!("{start}sum([H|T], N) :- is_list(H), sum(H, A), sum(T, B), N is A + B.");
    let course = Scratch::course("a.pl", &questions(&[("sum", "sum([[100]], N), sum([a, [1]], M)")]), &right);
    let report = course.check("a", "a.pl", format!("{start}sum([H|T], N) :- is_list(H), sum(T, N)."));
    assert_eq!(lead(&report, "sum")["lines"][0], 4);
    assert!(!report.to_string().contains("changed places"), "{report}");
}

/// The lead test of a course whose one question asks each of `queries`.
fn lead_on(queries: &[&str], solution: &str, text: &str) -> Value {
    let test = |(at, query)| format!("[[question.test]]\nname = 't{at}'\nquery = '{query}'\n");
    let tests: String = queries.iter().enumerate().map(test).collect();
    let course = Scratch::course("a.pl", &format!("[[question]]\nname = 'q'\npoints = 1\n{tests}"), solution);
    lead(&course.check("a", "a.pl", text), "q").clone()
}

#[test]
fn a_slip_in_how_a_clause_is_written_is_named() {
    let over = ["over(succ(0), 0)", "over(0, 0)", "over(succ(succ(0)), succ(0))", "over(succ(0), succ(succ(0)))"];
    let right = "over(succ(_), 0).\nover(succ(X), succ(Y)) :- over(X, Y).";
    let roads = "bus(a, b). bus(d, e). rail(b, c).\ngo(X, Y) :- bus(X, Y) ; rail(X, Y).\n";
    let (gos, far) = (["go(a, c)", "go(a, e)", "go(d, c)"], "go(X, Y) :- (bus(X, Z) ; rail(X, Z)), go(Z, Y).");
    let gap = "add(0, Y, Y).\nadd(succ(X), Y, succ(Z)) :- add(X, Y, Z).\nover(X, Y) :- Z \\== 0, add(Y, Z, X).";
    let slips: [(&[&str], String, String, &str, &str); 3] = [
        (&over, right.into(), right.replace("succ", "suc").replace('0', "zero"), "suc(_)", "write in another way"),
        (&over, right.into(), gap.into(), "Z \\== 0", "runs before its input is bound"),
        (
            &gos,
            format!("{roads}{far}"),
            format!("{roads}go(X, Y) :- bus(X, Z) ; rail(X, Z), go(Z, Y)."),
            "go(Z, Y)",
            "`,` binds tighter than `;`",
        ),
    ];
    for (queries, solution, text, place, sentence) in slips {
        let lead = lead_on(queries, &solution, &text);
        assert_eq!(marked(&text, &lead), place, "{text}");
        assert_has(&lead["feedback"], sentence);
    }
}

#[test]
fn a_helper_is_blamed_for_its_own_fault() {
    let sift = "without(X, L, R) :- sift(L, X, [], R).\nsift([], _, Kept, Kept).\n\
                sift([X|T], X, Kept, R) :- !, sift(T, X, Kept, R).\nsift([Y|T], X, Kept, R) :- sift(T, X, [Y|Kept], R).";
    let report = repair("hw11", "hw11.pl", sift, "without");
    assert_has(&lead(&report, "without")["feedback"], "line 2: `Kept` has its items in reverse");

    let kin = "Shares(x, y) & Different(x, y) ==> Sibling(x, y)\nParent(x, w) & Parent(y, w) ==> Shares(x, y)";
    let report = repair("hw12", "hw12.fol", kin, "sibling");
    assert_has(&lead(&report, "sibling")["feedback"], "line 2: `Parent(x, w)` has its arguments the wrong way round");

    // A test of `append` has an item `g`, which must not make `gt` a clause that `append` vouches for.
    let text = "(fact (gt ?x 0))\n(fact (gt (s ?x) (s ?y)) (gt ?x ?y))\n(fact (lt ?a ?b) (gt ?b ?a))\n\
                (fact (append-to-form () ?y ?y))\n(fact (append-to-form (?h . ?t) ?y (?h . ?z)) (append-to-form ?t ?y ?z))";
    assert_eq!(lead(&repair("hw10", "hw10.logic", text, "lt"), "lt")["lines"][0], 1);
}

#[test]
fn a_helper_of_the_same_name_does_not_hide_a_missing_clause() {
    let helper = "len([], N, N).\nlen([_|T], A, N) :- B is A + 1, len(T, B, N).\nlen([_|T], N) :- len(T, 1, N).\n";
    let lead = lead_on(&["len([], N)", "len([a], N)", "len([a, b], N)"], &format!("{helper}len([], 0)."), helper);
    assert_has(&lead["feedback"], "no clause of `len` covers an empty list");
    assert!(!lead["feedback"].to_string().contains("line 1"), "{lead}");
}

#[test]
fn a_helper_that_rightly_says_no_is_not_said_to_lack_a_clause() {
    let join = "join([], L, L).\njoin([H|T], L, [H|R]) :- join(T, L, R).\n";
    let right = format!("{join}ends([A|T], [B|U]) :- join(M, [B], T), join(M, [A], U).");
    let queries =
        ["ends([a,b], [b,a])", "ends([a,b,c], [c,b,a])", "ends([a,b,c,d], [d,b,c,a])", "ends([a,b,c,d], [d,c,b,a])"];
    let lead = lead_on(&queries, &right, &format!("{join}ends([A|T], B) :- join(T, [A], B)."));
    assert_eq!(lead["lines"][0], 3, "{lead}");
}

#[test]
fn several_changes_that_fit_a_few_tests_name_no_kind_of_fault() {
    let queries = ["swap([a,b,c], [b,a])", "swap([a,b,c], [b,a,c])", "swap([a,b,c], [b,a,d])", "swap([a,b], [b,a])"];
    let lead = lead_on(&queries, "swap([X,Y|T], [Y,X|T]).", "swap([X,Y|[_]], [Y,X|[_]]).");
    assert_has(&lead["feedback"], "Start with line 1");
}

#[test]
fn a_goal_that_loops_on_an_unbound_input_is_blamed_though_more_is_wrong() {
    let turn = "turn([], R, R).\nturn([H|T], A, R) :- turn(T, [H|A], R).\n";
    let evens = "evens([], []).\nevens([H|T], [H|E]) :- H mod 2 =:= 0, evens(T, E).\nevens([H|T], E) :- H mod 2 =:= 1, evens(T, E).\n";
    let right = format!("{turn}{evens}last_evens(L, R) :- evens(L, E), turn(E, [], T), sort(0, @>=, T, R).");
    let queries = ["last_evens([], R)", "last_evens([2, 4], R)", "last_evens([4, 1, 2, 6], R)"];
    let lead = lead_on(&queries, &right, &format!("{turn}{evens}last_evens(L, R) :- turn(E, [], R), evens(L, E)."));
    assert_has(&lead["feedback"], "line 6: `turn(E, [], R)` runs before its input is bound");
}

#[test]
fn a_clause_that_has_lost_a_pair_of_brackets_is_not_called_missing() {
    let report = repair("hw10", "hw10.logic", "(fact (num 0))\n(fact (num s ?n) (num ?n))", "num");
    assert_has(&lead(&report, "num")["feedback"], "line 2: `(num s ?n)` has the wrong number of arguments");
    assert_eq!(report["repaired"], "(fact (num 0))\n(fact (num (s ?n)) (num ?n))");
}
