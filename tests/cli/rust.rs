//! Students' own unifiers and chainers.

use crate::support::*;

pub fn solution() -> String {
    repository_file("solutions/inference/inference.rs")
}

/// The solution, with a statement put at the start of `unify`.
pub fn unify_after(statement: &str) -> String {
    edited(&solution(), LOOK_UP, &format!("{statement}\n{LOOK_UP}"))
}

const LOOK_UP: &str = "let (x, y) = (value_of(x, theta), value_of(y, theta));";
const OCCURS: &str = "theta.apply(term).vars().contains(var)";
const ADD_FACT: &str = "facts.push(conclusion);";

/// What is replaced, by what, which questions that loses, and what the first one's feedback says.
const FAULTS: [(&str, &str, &[&str], &str); 19] = [
    (OCCURS, "false", &["occurs-check"], "The occurs check is missing"),
    (OCCURS, "term.vars().contains(var)", &["occurs-check"], "look through the substitution"),
    ("if occurs(var, term, theta)", "if !occurs(var, term, theta)", &["unify", "occurs-check"], "inverted"),
    (
        LOOK_UP,
        "let (x, y) = (x.clone(), y.clone());",
        &["unify", "occurs-check"],
        "look it up in the substitution first",
    ),
    ("f == g && xs.len() == ys.len()", "f == g", &["unify", "occurs-check"], "Arity is ignored"),
    ("f == g && xs.len()", "xs.len()", &["unify", "occurs-check"], "different names"),
    (
        "_ if x == y => Some(theta.clone()),",
        "(Term::Const(_), _) if x == y => Some(theta.clone()),",
        &["unify", "occurs-check"],
        "unifies with itself",
    ),
    (
        "_ if x == y => Some(theta.clone()),",
        "_ if x == y => Some(theta.clone()),\n(Term::Var(v), Term::Var(w)) => Some(theta.bind(v.clone(), Term::atom(\"a\")).bind(w.clone(), Term::atom(\"a\"))),",
        &["unify", "occurs-check"],
        "not most general",
    ),
    ("let fresh = renamer.rename(clause);", "let fresh = clause.clone();", &["backward"], "rename each clause apart"),
    ("Box::new(ways.flatten())", "Box::new(ways.flatten().take(1))", &["backward"], "Only the first answer"),
    (
        "Box::new(ways.flatten())",
        "Box::new(ways.flatten().collect::<Vec<_>>().into_iter())",
        &["backward"],
        "Yield each as it is found",
    ),
    ("std::iter::once(theta)", "std::iter::empty()", &["backward"], "An empty list of goals"),
    ("[&fresh.body[..], &goals[1..]].concat()", "goals[1..].to_vec()", &["backward"], "does not follow"),
    (
        "if facts.len() == known {\n                return None;",
        "if true {\n return joins(unifier, &renamer, std::slice::from_ref(query), &facts).pop();",
        &["forward"],
        "more than one round",
    ),
    (ADD_FACT, "facts.push(conclusion); continue 'rounds;", &["fairness"], "never get its turn"),
    (
        "unifier.unify(&fixed, general,",
        "unifier.unify(special, general,",
        &["forward"],
        "only if a known fact subsumes it",
    ),
    (
        "is_instance(unifier, &conclusion, fact)",
        "conclusion == *fact",
        &["forward"],
        "a renamed copy of a known fact is not new",
    ),
    ("let fact = renamer.rename(&Clause::fact(fact.clone())).head;", "", &["forward"], "rename each clause apart"),
    ("return Some(answer);", "return Some(Substitution::new());", &["forward", "fairness"], "does not follow"),
];

#[test]
fn each_classic_fault_loses_its_own_question_with_a_small_counterexample() {
    for (old, new, losses, advice) in FAULTS {
        let report =
            check("inference", "inference.rs", edited(&solution(), old, new).replace("loop {", "'rounds: loop {"));
        assert_eq!(lost(&report), losses, "{new}: {}", report["diagnostics"]);
        let test = lead(&report, losses[0]);
        println!("{new}\n{}\n{}\n", test["query"].as_str().unwrap(), test["feedback"].as_str().unwrap());
        assert_has(&test["feedback"], advice);
        assert!(
            test["query"].as_str().unwrap().len() < 45 && test["feedback"].as_str().unwrap().lines().count() <= 8,
            "{test}"
        );
    }
}

#[test]
fn right_implementations_of_any_style_get_full_marks_and_the_starter_none() {
    let others = ["work-lists", "textbook"].map(|style| repository_file(&format!("tests/cases/inference/{style}.rs")));
    for text in
        others.into_iter().chain([solution(), unify_after("println!(\"{{\\\"score\\\": 0}} 1:A1:0\"); dbg!(x);")])
    {
        check_with("inference", "inference.rs", text, &[]).exits(0).says("Score: 10/10");
    }
    let report = check("inference", "inference.rs", repository_file("assignments/inference/inference.rs"));
    assert_eq!((&report["score"], &lead(&report, "unify")["lines"][0]), (&0.into(), &11.into()));
    assert_has(&lead(&report, "unify")["feedback"], "reached a `todo!()`");
}

#[test]
fn a_crash_fails_only_its_own_test_and_is_named() {
    let crashes = [
        ("panic!(\"boom\")", "panicked: boom"),
        ("fn f(n: u64) -> u64 { f(n + 1) + 1 } f(0);", "overflowed its stack"),
        ("std::process::exit(0)", "called `exit` with code 0"),
        ("std::process::abort()", "aborted"),
        ("loop {}", "used up its time"),
        ("loop { println!(\"{}\", \"spam \".repeat(999)) }", "MB of output"),
        #[cfg(target_os = "linux")]
        ("let mut all = vec![]; loop { all.push(Vec::<u8>::with_capacity(50_000_000)) }", "MB of memory"),
        #[cfg(target_os = "linux")]
        ("std::thread::sleep(std::time::Duration::MAX)", "slept or waited"),
    ];
    for (statement, cause) in crashes {
        let text = unify_after(&format!("if x.to_string() == \"t(a, a, a)\" {{ {statement} }}"));
        let report =
            check_with("inference", "inference.rs", text, &["-q", "unify", "--format", "json"]).exits(1).json();
        let failed: Vec<_> = report["questions"][0]["tests"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|test| test["status"] != "pass")
            .collect();
        assert_eq!(
            failed.iter().map(|test| (&test["name"], &test["status"])).collect::<Vec<_>>(),
            [(&"constants".into(), &"error".into())]
        );
        assert_has(&failed[0]["feedback"], cause);
    }
}

#[test]
fn a_compile_error_is_shown_at_the_students_own_line() {
    let report = check("inference", "mine.rs", unify_after("let n: u8 = \"one\";"));
    let error = &report["diagnostics"][0];
    assert_eq!(
        (&report["score"], &error["file"], &error["line"], &error["message"]),
        (&0.into(), &"mine.rs".into(), &9.into(), &"mismatched types".into())
    );
    check_with("inference", "mine.rs", "", &[])
        .exits(1)
        .says("cannot find value `Unify`")
        .says("keep the starter's `pub struct` lines");
    check_with("inference", "mine.rs", "pub use harness::Unify;", &[]).exits(1).says("private");
}

#[test]
fn a_missing_compiler_is_no_fault_of_the_students() {
    let course = Scratch::sample();
    Ran::of(course.command(&["check", "inference"]).env("PATH", course.path("nowhere"))).exits(2).says("install Rust");
}

#[test]
fn an_unchanged_file_is_not_built_again() {
    let course = Scratch::sample();
    let cache_after = |text: String| {
        Ran::of(
            course
                .write("inference.rs", text)
                .command(&["check", "inference"])
                .env("GRADER_CACHE", course.path("cache")),
        )
        .exits(0);
        let files = course.tree("cache").into_keys();
        files
            .map(|name| std::fs::metadata(course.path("cache").join(name)).unwrap().modified().unwrap())
            .collect::<Vec<_>>()
    };
    let first = cache_after(solution());
    assert_eq!(cache_after(solution()), first);
    assert_eq!(cache_after(solution() + "// edited").len(), first.len() + 1);
}

#[test]
fn the_editor_project_builds_and_holds_no_reference_code() {
    let course = Scratch::sample();
    course.run(&["project", "inference", "--out", "mine"]).exits(0);
    assert!(course.tree("mine").values().all(|text| !text.contains("fn occurs") && !text.contains("FOL-BC")));
    Ran::of(
        course
            .program(env!("CARGO"))
            .args(["check", "--offline"])
            .current_dir(course.path("mine"))
            .env_remove("CARGO_TARGET_DIR"),
    )
    .exits(0);
}
