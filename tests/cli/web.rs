//! The handout as a web page, used as a student uses it.

mod keeping;

use std::io::Write;

use serde_json::{Value, json};

use crate::hw10::CASES;
use crate::pages::*;
use crate::support::*;

const PAGE: &str = "site/index.html";
const TO_THE_END: &str = "\u{E009}\u{E010}";
const ONE_QUESTION: &str = "[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = 'p(X)'";

/// Building a page takes Node and a second target, so it is tried only where CI or a person asks for that.
fn exported(course: &Scratch, assignment: &str) -> bool {
    if std::env::var_os("GRADER_TEST_PAGE").is_none() {
        let _ = writeln!(std::io::stderr(), "left out: a test of the web page, which GRADER_TEST_PAGE=1 asks for");
        return false;
    }
    course.run(&["export", "web", assignment, "--out", "site"]).exits(0);
    true
}

fn on_the_page(course: &Scratch, assignment: &str, test: impl Fn(&Visit)) {
    if exported(course, assignment) {
        everywhere(course, |visit| {
            visit.go_to(PAGE);
            visit.score();
            test(visit);
        });
    }
}

impl Visit<'_> {
    /// Gives the score, once it is that of the text as it stands.
    fn score(&self) -> String {
        self.browser.element("body:not(.stale) #chips button");
        self.browser.read("#score")
    }

    fn choose(&self, name: &str, text: &str) {
        self.course.write(name, text);
        self.browser.type_in("#chooser", self.course.path(name).to_str().unwrap());
    }

    /// Opens a file, and agrees if the page asks.
    fn open(&self, name: &str, text: &str) {
        self.choose(name, text);
        self.browser.holds("($('#asker').open && $('#agree').click()) || !$('#chooser').value");
    }

    /// Presses keys in the editor that is on show.
    fn write(&self, keys: &str) {
        self.browser.evaluate("document.querySelector('#editors > :not([hidden]) .cm-content').focus()", json!([]));
        self.browser.press(keys);
    }

    fn text(&self) -> String {
        let lines = "[...document.querySelectorAll('#editors > :not([hidden]) .cm-line')]";
        self.browser
            .evaluate(&format!("return {lines}.map((line) => line.textContent).join('\\n')"), json!([]))
            .as_str()
            .unwrap()
            .into()
    }

    fn ask(&self, query: &str) {
        self.browser.click("#queries-tab");
        self.browser.click("#query");
        self.browser.press(&format!("{SELECT_ALL}{query}{ENTER}"));
    }

    fn request(&self, kind: &str, fields: Value) -> Value {
        let script = "return JSON.stringify(await window.grader.request(...arguments))";
        self.browser.evaluate(script, json!([kind, fields])).as_str().unwrap().parse().unwrap()
    }
}

#[test]
fn a_student_corrects_lt_reloads_and_downloads_the_file() {
    on_the_page(&Scratch::sample(), "hw10", |visit @ Visit { course, browser, .. }| {
        let right = case("right-plain");
        assert_eq!(visit.score(), "0/10 on the public tests");
        browser.shows("#text", "A function runs one way");
        let others = &right[..right.find("(fact (lt ").unwrap()];
        visit.open("mine.logic", others);
        assert_eq!(visit.score(), "8/10 on the public tests");

        let (step, wrong, base) = ("(fact (lt ?x (s ?y)) (lt ?x ?y))", "(fact (lt ?x ?x))", "(fact (lt ?x (s ?x)))");
        visit.write(&format!("{TO_THE_END}{step}{ENTER}{wrong}"));
        browser.shows(".blamed", wrong);
        assert_eq!(visit.score(), "8/10 on the public tests");
        browser.click("#chips button:last-child");
        browser.shows("[data-question=lt] pre", "Your clauses prove (lt 0 0), which should not hold");
        browser.element("[data-question=lt] svg .culprit");

        visit.write(&format!("{TO_THE_END}{}{base}", BACKSPACE.repeat(wrong.len())));
        browser.shows("#score", "10/10 on the public tests");
        browser.reload();
        assert_eq!(visit.score(), "10/10 on the public tests");
        browser.click("#download");
        assert_eq!(browser.take_download("hw10.logic"), format!("{others}{step}\n{base}"));
        course.write("hw10.logic", format!("{others}{step}\n{base}")).run(&["check", "hw10"]).exits(0);
        if let Some(server) = &visit.server {
            assert_eq!(*server.requests.lock().unwrap(), ["/site/index.html"; 2]);
        }

        visit.go_narrow(PAGE);
        visit.score();
        visit.assert_fits("header button, [role=tab], .cm-editor, #text");
        visit.ask("(lt ?x (s (s (s (s 0)))))");
        browser.element("#drawn svg");
        visit.assert_fits("#asking :is(input, .primary, select), #answers, #drawn :is(button, .frame)");
        assert!(!course.read(PAGE).contains("light-dark("));
    });
}

#[test]
fn the_page_gives_the_report_that_check_gives_and_holds_nothing_hidden() {
    let course = Scratch::sample();
    let check =
        |name| course.write("hw10.logic", case(name)).run(&["check", "hw10", "--public", "--format", "json"]).json();
    let reports = CASES.map(|(name, _)| (name, check(name)));
    on_the_page(&course, "hw10", |visit| {
        let request = |name, repair| visit.request("check", json!({ "texts": [case(name)], "repair": repair }));
        for (name, report) in &reports {
            assert_eq!(request(name, false)["report"], *report, "{name}");
        }
        // Asking for a repair is no way round the assignment's setting.
        assert_eq!(request("wrong-typo", true)["report"].get("repaired"), None);
        let (page, solution) = (course.read(PAGE), repository_file("solutions/hw10/hw10.logic"));
        let secrets = solution.lines().filter(|line| line.starts_with("(fact")).chain(["every-split", "(p q r q p)"]);
        assert_eq!(secrets.filter(|secret| page.contains(secret)).collect::<Vec<_>>(), [""; 0]);
    });
}

#[test]
fn a_query_takes_the_same_steps_with_32_bit_pointers() {
    let course = Scratch::sample();
    let program = repository_file("solutions/hw11/hw11.pl")
        + "\ne(a, b). e(b, c). e(c, a).\np(X, Y) :- e(X, Y).\np(X, Z) :- p(X, Y), e(Y, Z).";
    course.write("a.pl", &program);
    let queries = [
        ("dfs", "factorial(300, F), numlist(1, 200, L), backwards(L, R), msort(R, S), total(S, T)"),
        (
            "dfs",
            "forall(between(1, 50, N), assertz((n(N, X) :- X > N))), findall(N, n(N, 20), L), with_output_to(atom(A), print(L))",
        ),
        ("forward", "p(X, Y)"),
        ("fair", "p(X, Y), \\+ e(Y, X)"),
    ];
    on_the_page(&course, "hw11", |visit| {
        for (search, query) in queries {
            let question = json!({ "query": query, "search": search, "boxes": 10 });
            let steps =
                visit.request("ask", json!({ "texts": [program], "question": question }))["steps"].as_u64().unwrap();
            let flags = ["--search", search, "--format", "json", "--steps", "50000000"];
            let native = course.run(&[&["run", "a.pl", "--query", query], &flags[..]].concat()).json();
            assert_eq!(native["queries"][0]["steps"], steps, "{query}");
        }
    });
}

#[test]
fn a_loop_freezes_nothing_and_text_stays_text() {
    let course = Scratch::course("a.pl", &format!("steps = 100_000_000_000\n{ONE_QUESTION}"), "p(1).");
    let (markup, image) =
        ("<img src=x onerror=alert(1)>", "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>");
    let readme = format!(
        "# Part *one*\n\n{markup} ![far](https://example.invalid/a.png) [run](javascript:alert(1)) [down](#score)\n\n\
         ![a](./a.svg) ![b](b%20c.svg) ![d][d]\n\n[d]: in/d.svg\n\n## Score\n"
    );
    course.write("assignments/a/README.md", readme);
    ["a.svg", "b c.svg", "in/d.svg"].iter().for_each(|name| _ = course.write(&format!("assignments/a/{name}"), image));
    on_the_page(&course, "a", |visit @ Visit { browser, .. }| {
        browser.holds("[...document.images].map((image) => image.naturalWidth).join() === '9,9,9'");
        browser.shows("#part-one", "Part one");
        // A heading must not take an id that the page needs.
        browser.click("#text a[href^='#text']");
        browser.shows("h2:target", "Score");

        visit.open("loop.pl", "p(_) :- repeat, fail.");
        std::thread::sleep(std::time::Duration::from_millis(600));
        visit.write(&format!("{SELECT_ALL}p('{markup}')."));
        assert_eq!(visit.score(), "0/1");
        visit.ask("p(X)");
        browser.element("#drawn svg");
        browser.shows("#answers", markup);
        browser.holds("!$('[src=x], [href^=javascript]')");

        visit.open("foreign.pl", "p(X) :- X #= 1.\n:- use_module(library(clpfd)).");
        browser.shows("#score", "use the command");
    });
}

#[test]
fn what_the_page_shows_is_about_the_work_as_it_stands() {
    let course =
        Scratch::course("a.pl", &format!("repairs = 'students'\n{ONE_QUESTION}"), "p(a). p(b). p(c). p(d). p(e).");
    on_the_page(&course, "a", |visit @ Visit { browser, .. }| {
        visit.open("a.pl", "p(1).\np(2).");
        visit.ask("p(X)");
        browser.shows("#answers", "X = 2");
        visit.write(&format!("{TO_THE_END}{ENTER}r(1"));
        browser.shows("#answers", "Your work has changed");
        browser.holds("!$('#answers li, #drawn svg')");
        visit.ask("r(X)");
        browser.shows("#answers", "this query did not see all of it");
        browser.shows("#answers p button", "a.pl, line 3");
        browser.click("#marks-tab");
        browser.shows("#marks p button", "a.pl, line 3");

        visit.open("a.pl", "p(f(1)).\np(g(2, 3)).");
        visit.score();
        browser.evaluate("[...document.querySelectorAll('#marks button')].find((own) => own.textContent === 'Look for a repair').focus()", json!([]));
        browser.press(ENTER);
        browser.shows("#marks", "No small repair was found");
        browser.holds("document.activeElement.closest('[data-question=q]')");
        // The marks are redrawn a moment after the typing, by when the focus may be among them.
        visit.write(&format!("{TO_THE_END} "));
        browser.evaluate("document.querySelector('#chips button').focus()", json!([]));
        visit.score();
        browser.holds("document.activeElement === $('#chips button')");

        let word = "a_rather_long_word_".repeat(12);
        visit.open("a.pl", &format!("p(X) :- {}.\nw({word}).", ["w(X)"; 6].join(", ")));
        visit.score();
        let is_in_view = "(({ left, right }, frame) => left >= frame.left && right <= frame.right)";
        browser.holds(
            "$('.cm-scroller').scrollWidth > $('.cm-scroller').clientWidth && ($('.cm-scroller').scrollLeft = 5000)",
        );
        browser.holds(&format!(
            "{is_in_view}($('.cm-gutters').getBoundingClientRect(), $('#work').getBoundingClientRect())"
        ));
        visit.ask("p(X)");
        browser.element("#drawn svg");
        browser.holds(&format!("$('#drawn .frame').scrollLeft > 0 && {is_in_view}($('#drawn .node rect').getBoundingClientRect(), $('#drawn .frame').getBoundingClientRect())"));
        browser.click("#drawn .node rect + text");
        browser.shows("#drawn .whole", &format!("p({word})"));
        browser.click("#drawn .fit");
        browser.holds("$('#drawn .frame').scrollWidth === $('#drawn .frame').clientWidth");
        browser.click("#drawn [aria-label='Zoom in']");
        browser.holds("$('#drawn .frame').scrollWidth > $('#drawn .frame').clientWidth");
    });
}

#[test]
fn a_rust_assignment_shows_no_marks() {
    on_the_page(&Scratch::sample(), "inference", |visit| {
        assert_has(visit.score(), "No mark here");
        visit.browser.holds("!$('#chips .bad, #marks summary.bad') && !/0\\//.test($('#chips').innerText)");
    });
}

#[test]
fn the_staffs_comments_reach_neither_the_handout_nor_the_page() {
    let course = Scratch::course("a.pl", ONE_QUESTION, "p(1).");
    let readme = "One.\n\n<!--\nsecret\n\n```\n[secret](secret.txt)\n-->\nTwo <!-- a\n\nsecret --> `<!-- code -->`\n\n\
        ```\n<!-- fenced -->\n```\n<!-- secret";
    course.write("assignments/a/README.md", readme).write("assignments/a/secret.txt", "secret");
    course.run(&["handout", "a", "--out", "students"]).exits(0);
    assert_eq!(
        course.read("students/assignments/a/README.md"),
        "One.\n\n\nTwo  `<!-- code -->`\n\n```\n<!-- fenced -->\n```\n"
    );
    assert!(!course.path("students/assignments/a/secret.txt").exists());
    if exported(&course, "a") {
        assert_eq!(course.tree("site").into_keys().collect::<Vec<_>>(), ["index.html"]);
        assert!(!course.read(PAGE).contains("secret"));
    }
}

#[test]
fn a_page_is_replaced_only_by_its_own_assignment() {
    let course = Scratch::sample();
    if exported(&course, "hw10") && exported(&course, "hw10") {
        let page = course.read(PAGE);
        course.run(&["export", "web", "hw11", "--out", "site"]).exits(2).says("this is the page of `hw10`");
        assert!(course.read(PAGE) == page);
    }
}

#[test]
fn a_grader_that_cannot_build_the_page_says_what_to_install_and_overwrites_nothing() {
    let course = Scratch::sample();
    let mut bare = course.command(&["export", "web", "hw10", "--out", "site"]);
    if option_env!("GRADER_WEB_KIT").is_none() {
        Ran::of(bare.env("PATH", "").env("GRADER_CACHE", course.path("cache")))
            .exits(2)
            .says("rustup target add wasm32-unknown-unknown");
    }
    course
        .write("site/index.html", "Our course")
        .run(&["export", "web", "hw10", "--out", "site"])
        .exits(2)
        .says("left as it is");
    assert_eq!(course.read("site/index.html"), "Our course");
}
