//! What the fuzzer tries. It is compiled into the library, under `--cfg fuzzing` only, to reach private modules.

use std::fs;
use std::sync::LazyLock;

use crate::course::{Assignment, Course};
use crate::engine::{Engine, Limits, Policy, QueryRequest, Role, Search, Settings};
use crate::explain::{self, Feedback, KnownRelations, Pictures};
use crate::grade::Grader;
use crate::picture::{PictureKind, of_query};
use crate::runner::{Reply, Submission, WireReader};
use crate::syntax::{Dialect, Item, Notation, Source, decode};
use crate::trace::Inquiry;
use crate::trust::Trust;
use crate::{batch, report};

const SMALL: Limits = Limits { steps: 10_000, memory_bytes: 1 << 20, output_bytes: 1_000 };
const ROOT: &str = env!("CARGO_MANIFEST_DIR");
static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

/// Runs one input. A panic or a hang is a finding.
pub fn run(target: &str, bytes: &[u8]) {
    static HW10: LazyLock<Assignment> =
        LazyLock::new(|| Course::open(ROOT.as_ref()).unwrap().assignment("hw10").unwrap());
    match target {
        "download" => return batch::fuzz::download(bytes, &HW10),
        "sheets" => return batch::fuzz::sheets(bytes, FOLDER.path(), &HW10),
        _ => {}
    }
    let Ok(text) = decode(bytes) else { return };
    match target {
        "logic" => read(Notation::Logic, &text),
        "prolog" => read(Notation::Prolog, &text),
        "ailog" => read(Notation::Ailog, &text),
        "aima" => read(Notation::Aima, &text),
        "engine" => search(&text),
        "grade" => grade(&text),
        "files" => files(&text),
        "page" => page(&text),
        "readme" => crate::authoring::fuzz::readme(&text),
        "plunit" => plunit(&text),
        _ => panic!("there is no target {target}"),
    }
}

/// Every clause that is read must print as text that reads back as one clause.
fn read(notation: Notation, text: &str) {
    let mut dialect = Dialect::new(notation);
    let (program, mut known_relations) = (dialect.read(&Source::new("input", text)), KnownRelations::default());
    known_relations.define(notation, &program);
    let diagnostics = [
        program.diagnostics.clone(),
        explain::lint(&program, notation, &known_relations),
        explain::singletons(&program, notation),
    ]
    .concat();
    diagnostics.iter().take(4).for_each(|diagnostic| drop(diagnostic.to_string()));
    let _ = dialect.read_query(text).map_err(|error| error.to_string());
    for (clause, _) in program.clauses().filter(|_| !text.contains("op")) {
        let printed = dialect.print(&clause.head);
        let again = dialect.read_term(&printed).map(|term| crate::engine::canonical(&[term]));
        assert!(again.is_ok_and(|again| again == crate::engine::canonical(&[clause.head.clone()])), "{printed}");
    }
}

fn search(text: &str) {
    let notation = if text.starts_with('(') {
        Notation::Logic
    } else if text.contains("<-") {
        Notation::Ailog
    } else {
        Notation::Prolog
    };
    let (mut dialect, settings) =
        (Dialect::new(notation), Settings { occurs_check: text.len() % 4 != 0, depth_limit: 5, ..Settings::default() });
    let program = dialect.read(&Source::new("input", text));
    let mut engine = Engine::new(dialect, settings, Policy::default());
    engine.load(&program, Role::Submission, SMALL);
    let queries =
        program.items.iter().filter_map(|(item, _)| if let Item::Query(query) = item { Some(query) } else { None });
    for query in queries.take(2) {
        for search in [Search::Dfs, Search::Classic, Search::Fair, Search::Forward] {
            let outcome = engine.solve(QueryRequest {
                up_to_size: (text.len() % 3 == 0).then_some(5),
                ..QueryRequest::new(query, search, SMALL)
            });
            outcome.answers.iter().take(3).for_each(|answer| drop(engine.dialect().print_answer(&query.vars, answer)));
        }
        let _ = (engine.prove(query, SMALL), engine.calls_at_halt(query, SMALL), engine.rounds(query, None, SMALL));
        let clauses: Vec<_> = program.clauses().collect();
        let inquiry = Inquiry { engine: &engine, clauses: &clauses, query, search: Search::Dfs, settings, take: None };
        let kind = [PictureKind::Search, PictureKind::Rounds, PictureKind::Proof][text.len() % 3];
        let _ = of_query(inquiry, &program, Some(kind), 8).map(|picture| picture.file());
    }
}

/// The whole path, with feedback and every format, under a small budget.
fn grade(text: &str) {
    static GRADERS: LazyLock<[Grader; 2]> = LazyLock::new(|| {
        ["hw10", "hw11"].map(|name| {
            let mut assignment = Course::open(ROOT.as_ref()).unwrap().assignment(name).unwrap();
            for test in assignment.questions.iter_mut().flat_map(|question| &mut question.tests) {
                if let crate::course::Task::Query(test) = &mut test.task {
                    std::sync::Arc::make_mut(test).limits = SMALL;
                }
            }
            let mut grader = Grader::new(assignment, Trust::Trusted).unwrap();
            (grader.feedback, grader.pictures) = (Feedback::WithRepairs, Pictures::Drawn);
            grader
        })
    });
    let graded =
        GRADERS[usize::from(!text.contains("(fact"))].grade(&Submission::new("input".into(), Ok(text.into()))).unwrap();
    let _ = (report::plain_text(&graded), report::junit(&graded), report::annotations(&graded));
    report::report_page(&graded, text).unwrap();
}

/// A page's requests: the text as one, and its first and last line as terms to unify.
fn page(text: &str) {
    let (file, query) =
        (if text.starts_with('(') { "a.logic" } else { "a.pl" }, text.lines().last().unwrap_or_default());
    let settings = format!("title = 'A'\nfile = '{file}'\n[[question]]\nname = 'q'\npoints = 1\nmanual = true");
    let handout = serde_json::json!({ "grader.toml": "name = 'A'", "assignments/a/assignment.toml": settings });
    let mut desk = None;
    let mut ask = |request: serde_json::Value| crate::web::answer(&mut desk, request.to_string().as_bytes());
    assert_eq!(ask(serde_json::json!({ "kind": "open", "assignment": "a", "handout": handout })).get("error"), None);
    ask(
        serde_json::json!({ "kind": "unify", "left": text.lines().next(), "right": query, "occurs_check": text.len() % 2 == 0 }),
    );
    crate::web::answer(&mut desk, text.as_bytes());
}

fn plunit(text: &str) {
    let folder = FOLDER.path().join("plunit");
    fs::create_dir_all(folder.join("assignments/a")).unwrap();
    let settings = "title = 'A'\nfile = 'a.pl'\n[[question]]\nname = 'q'\npoints = 1\nplunit = 'a.plt'";
    for (name, text) in
        [("grader.toml", "name = 'x'"), ("assignments/a/assignment.toml", settings), ("assignments/a/a.plt", text)]
    {
        fs::write(folder.join(name), text).unwrap();
    }
    let _ = Course::open(&folder).unwrap().assignment("a").map_err(|error| error.to_string());
}

/// The other readers: settings and a snapshot, and a student's replies.
fn files(text: &str) {
    let (folder, (settings, snapshot)) = (FOLDER.path(), text.split_once("=====\n").unwrap_or((text, "")));
    fs::create_dir_all(folder.join("assignments/a/snapshots")).unwrap();
    for (name, text) in [
        ("grader.toml", "name = 'x'"),
        ("assignments/a/assignment.toml", settings),
        ("assignments/a/snapshots/q.t.snap", snapshot),
    ] {
        fs::write(folder.join(name), text).unwrap();
    }
    let opened =
        Course::open(folder).unwrap().assignment("a").and_then(|assignment| Grader::new(assignment, Trust::Trusted));
    let _ = opened.map_err(|error| error.to_string());
    let _ = WireReader(text).reply();
    text.lines().for_each(|line| drop(Reply::read(line)));
}
