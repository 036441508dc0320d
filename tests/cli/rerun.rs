//! After any change to any key, a rerun of `batch` equals a fresh run.
//!
//! In the settings under `tests/cases/rerun`, a line with `«before¦after»` is a change. They are made one after
//! another, in a seeded order, with the same folder of results.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::*;

/// No report depends on these keys, so they need not cause any grading.
const INERT: [&str; 4] = ["InstallTable.", ".format", "CourseFile.", ".starter_clauses"];

const SOLUTION: &str = "gp(X, Z) :- parent(X, Y), parent(Y, Z).\nsame(X, X).\npets([cat,dog]).\n\
                        third(X) :- X is 1 / 3.\noops :- throw(ball(1)).\nfriend(X) :- knows(X, ann).\n";
const NEARLY: &str = "gp(X, Z) :- grand(X, Z).\nsame(X, Y) :- last([X], Y).\npets([dog,cat]).\n\
                      third(X) :- member(X, [0.3]).\noops :- throw(ball(2)).\nfriend(X) :- knows(ann, X).\n";
const UNITS: &str = ":- begin_tests(u).\ntest(first) :- current_prolog_flag(argv, A), same(A, A).\n\
                     test(second) :- pets([cat|_]).\n:- end_tests(u).\n\
                     :- begin_tests(v).\ntest(third) :- pets(_).\n:- end_tests(v).\n";

#[derive(Clone)]
struct SettingsLine {
    path: &'static str,
    /// These are its text before and after the change.
    texts: [String; 2],
    /// Each key comes after the name of its table in `config.rs`.
    keys: Vec<String>,
}

fn settings(case: &str, path: &'static str) -> Vec<SettingsLine> {
    let mut table = if case == "grader" { "CourseFile" } else { "AssignmentFile" };
    let line = |line: &str| {
        let heading =
            line.strip_prefix('[').map(|heading| heading.trim_matches(['[', ']']).split('.').collect::<Vec<_>>());
        table = match heading.as_deref() {
            None => table,
            Some(["limits"]) => "LimitsTable",
            Some(["install"]) => "InstallTable",
            Some(["domain", _]) => "DomainTable",
            Some(["world", _]) => "WorldTable",
            Some(["world", _, "facts"]) => "FactTable",
            Some(["question"]) => "QuestionTable",
            Some(_) => "TestTable",
        };
        let texts = match line.split(['«', '¦', '»']).collect::<Vec<_>>()[..] {
            [start, before, after, end] => [before, after].map(|middle| format!("{start}{middle}{end}\n")),
            _ => return SettingsLine { path, texts: [(); 2].map(|()| format!("{line}\n")), keys: Vec::new() },
        };
        let keys = texts.iter().map(|text| format!("{table}.{}", text.split(' ').next().unwrap())).collect();
        SettingsLine { path, texts, keys }
    };
    repository_file(&format!("tests/cases/rerun/{case}.toml")).lines().map(line).collect()
}

#[test]
fn every_key_has_a_change() {
    let lines = ["grader", "rules", "limits", "code"].into_iter().flat_map(|case| settings(case, ""));
    let changed: BTreeSet<String> = lines.flat_map(|line| line.keys).collect();
    let source = repository_file("src/course/config.rs") + &repository_file("src/course/install.rs");
    let mut keys = BTreeSet::new();
    for table in source.split("deny_unknown_fields)]\npub struct ").skip(1) {
        let (name, fields) = table.split("\n}").next().unwrap().split_once(" {").unwrap();
        let fields = fields.lines().map(str::trim).filter(|line| !line.starts_with(['/', '#']));
        // A key that holds tables changes with their keys.
        let fields = fields.filter_map(|line| line.split_once(": ")).filter(|(_, kind)| !kind.contains("Table"));
        keys.extend(fields.map(|(key, _)| format!("{name}.{}", key.trim_start_matches("pub ").trim_matches('_'))));
    }
    assert_eq!(keys, changed);
}

fn batch(course: &Scratch, out: &str) -> (Ran, BTreeMap<String, String>) {
    (course.run(&["batch", "a", "class", "--out", out]).exits(0), course.tree(out))
}

fn assert_reruns_are_fresh(course: &Scratch, lines: &[SettingsLine]) {
    let mut order: Vec<usize> = (0..lines.len()).filter(|at| !lines[*at].keys.is_empty()).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut order);
    // A handout is refused, so that change comes last.
    order.sort_by_key(|at| lines[*at].keys[0] == "CourseFile.handout");
    for made in 0..=order.len() {
        let mut files = BTreeMap::<_, String>::new();
        for (at, line) in lines.iter().enumerate() {
            *files.entry(line.path).or_default() += &line.texts[usize::from(order[..made].contains(&at))];
        }
        files.iter().for_each(|(path, text)| _ = course.write(path, text));
        let key = order[..made].last().map_or("nothing", |at| &lines[*at].keys[1]);
        if key == "CourseFile.handout" {
            course.run(&["batch", "a", "class", "--out", "out"]).exits(2).says("this is a handout");
            return;
        }
        course.run(&["bless"]).exits(0);
        let ((rerun, kept), (_, fresh)) = (batch(course, "out"), batch(course, &format!("fresh-{made}")));
        assert_eq!(kept, fresh, "after a change to {key}");
        // A change may happen to leave these few marks alone, and must cause grading even so.
        let was_graded = format!("{}{}", rerun.out, rerun.err).contains(" 0 unchanged");
        assert!(
            was_graded || INERT.iter().any(|inert| key.contains(inert)),
            "nothing was graded after a change to {key}"
        );
    }
}

fn rule_course() -> Scratch {
    let course = Scratch::unblessed("a.pl", "", SOLUTION);
    let files = [
        ("b.pl", ""),
        ("family.pl", "parent(a, b). parent(b, c). grand(X, Z) :- parent(X, Y), parent(Y, Z)."),
        ("more.pl", "more."),
        ("extra.pl", "extra."),
        ("check.pl", "is_pets(L) :- msort(L, [cat,dog])."),
        ("strict.pl", "strict."),
        ("one.plt", UNITS),
        ("two.plt", &UNITS.replace("pets(_)", "pets([_,dog])")),
    ];
    files.iter().for_each(|(name, text)| _ = course.write(&format!("assignments/a/{name}"), text));
    course.write("solutions/a/b.pl", "").write("class/ann/a.pl", NEARLY).write("class/ann/b.pl", "helper.");
    course
}

const ASSIGNMENT: &str = "assignments/a/assignment.toml";

#[test]
fn a_rerun_follows_the_keys_of_rules_and_of_the_course() {
    assert_reruns_are_fresh(
        &rule_course(),
        &[settings("grader", "grader.toml"), settings("rules", ASSIGNMENT)].concat(),
    );
}

#[test]
fn a_rerun_follows_the_keys_that_others_would_override() {
    let course = Scratch::unblessed("a.pl", "", "same(X, X).");
    assert_reruns_are_fresh(course.write("class/ann.pl", "same(_, _)."), &settings("limits", ASSIGNMENT));
}

#[test]
fn a_rerun_follows_the_keys_of_implementations() {
    let solution = repository_file("solutions/inference/inference.rs");
    let course = Scratch::unblessed("a.rs", "", &solution);
    assert_reruns_are_fresh(course.write("class/ann.rs", &solution), &settings("code", ASSIGNMENT));
}

#[test]
fn where_the_course_lies_changes_nothing() {
    let text: String = settings("rules", ASSIGNMENT).iter().map(|line| &*line.texts[0]).collect();
    let [here, there] = [(); 2].map(|()| {
        let course = rule_course();
        course.write(ASSIGNMENT, &text).run(&["bless"]).exits(0);
        course.run(&["--course", course.path("").to_str().unwrap(), "batch", "a", "class", "--out", "out"]).exits(0);
        course.tree("out")
    });
    assert_eq!(here, there);
}

#[test]
fn a_rerun_follows_the_installed_prolog() {
    let course = Scratch::course(
        "a.pl",
        "[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = 'p'",
        "p.",
    );
    course.write("class/ann.pl", "p.").write("prolog/swipl", "");
    for (build, counts) in [("old", "1 graded"), ("old", "0 graded"), ("new", "1 graded")] {
        let mut batch = course.write("prolog/boot.prc", build).command(&["batch", "a", "class", "--out", "out"]);
        Ran::of(batch.env("GRADER_SWIPL", course.path("prolog/swipl"))).exits(0).says(counts);
    }
}
