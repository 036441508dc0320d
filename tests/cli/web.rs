//! The handout as a web page, served from this machine and used as a student uses it.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::hw10::CASES;
use crate::support::*;

/// Control and the end of the text, or all of it, and then no key held.
const TO_THE_END: &str = "\u{E009}\u{E010}\u{E000}";
const SELECT_ALL: &str = "\u{E009}a\u{E000}";
const ENTER: &str = "\u{E007}";

struct Site {
    course: Scratch,
    browser: Browser,
    /// The first line of each request that the server has had.
    requests: Arc<Mutex<Vec<String>>>,
}

impl Site {
    /// Building a page takes Node and a second target, so it is tried only where CI or a person asks for that.
    fn of(course: Scratch, assignment: &str) -> Option<Site> {
        if std::env::var_os("GRADER_TEST_PAGE").is_none() {
            std::io::stderr()
                .write_all(b"left out: a test of the web page, which GRADER_TEST_PAGE=1 asks for\n")
                .unwrap();
            return None;
        }
        course.run(&["export", "web", assignment, "--out", "site"]).exits(0);
        let (server, page) = (TcpListener::bind("127.0.0.1:0").unwrap(), course.read("site/index.html"));
        let (url, requests) =
            (format!("http://{}/", server.local_addr().unwrap()), Arc::<Mutex<Vec<String>>>::default());
        let heard = requests.clone();
        std::thread::spawn(move || {
            for mut stream in server.incoming().flatten() {
                let (page, heard) = (page.clone(), heard.clone());
                std::thread::spawn(move || {
                    let lines =
                        BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty());
                    heard.lock().unwrap().extend(lines.collect::<Vec<_>>().into_iter().take(1));
                    let head = format!(
                        "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nConnection: close\r\nContent-Length: {}",
                        page.len()
                    );
                    let _ = write!(stream, "{head}\r\n\r\n{page}");
                });
            }
        });
        let browser = Browser::start(&course.path(""), &url)?;
        browser.element("#chips button");
        Some(Site { course, browser, requests })
    }

    /// The score, once it is that of the text as it stands.
    fn score(&self) -> String {
        self.browser.element("body:not(.stale) #chips button");
        self.browser.read("#score")
    }

    fn open(&self, name: &str, text: &str) {
        self.course.write(name, text);
        self.browser.type_in("#chooser", self.course.path(name).to_str().unwrap());
        // The page clears the field as it takes the text.
        let wait = "while (document.getElementById('chooser').value) await new Promise(done => setTimeout(done, 10))";
        self.browser.evaluate(wait, json!([]));
    }

    fn request(&self, kind: &str, fields: Value) -> Value {
        self.browser
            .evaluate("return grader.request(...arguments).then(JSON.stringify)", json!([kind, fields]))
            .as_str()
            .unwrap()
            .parse()
            .unwrap()
    }
}

#[test]
fn a_student_mends_lt_reloads_and_downloads_the_file() {
    let Some(site) = Site::of(Scratch::sample(), "hw10") else { return };
    let (browser, right) = (&site.browser, case("right-plain"));
    assert_eq!(site.score(), "0/10 on the public tests");
    assert_has(browser.read("#text"), "A function runs one way");
    let others = &right[..right.find("(fact (lt ").unwrap()];
    site.open("mine.logic", others);
    assert_eq!(site.score(), "8/10 on the public tests");

    let (step, wrong, base) = ("(fact (lt ?x (s ?y)) (lt ?x ?y))", "(fact (lt ?x ?x))", "(fact (lt ?x (s ?x)))");
    browser.type_in(".cm-content", &format!("{TO_THE_END}{step}{ENTER}{wrong}"));
    assert_eq!((site.score(), browser.read(".blamed")), ("8/10 on the public tests".into(), wrong.into()));
    browser.click("#chips button:last-child");
    assert_has(browser.read("[data-question=lt] pre"), "Your clauses prove (lt 0 0), which should not hold");
    browser.element("[data-question=lt] svg .culprit");

    browser.type_in(".cm-content", &format!("{TO_THE_END}{}{base}", "\u{E003}".repeat(wrong.len())));
    assert_eq!(site.score(), "10/10 on the public tests");
    browser.reload();
    assert_eq!(site.score(), "10/10 on the public tests");
    browser.click("#download");
    for _ in (0..1200).take_while(|_| !site.course.path("hw10.logic").metadata().is_ok_and(|file| file.len() > 0)) {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    assert_eq!(site.course.read("hw10.logic"), format!("{others}{step}\n{base}"));
    site.course.run(&["check", "hw10"]).exits(0);
    assert_eq!(*site.requests.lock().unwrap(), ["GET / HTTP/1.1"; 2]);
}

#[test]
fn the_page_gives_the_report_that_check_gives_and_holds_nothing_hidden() {
    let Some(site) = Site::of(Scratch::sample(), "hw10") else { return };
    for (name, _) in CASES {
        let own = site.course.write("hw10.logic", case(name)).run(&["check", "hw10", "--public", "--format", "json"]);
        assert_eq!(
            site.request("check", json!({ "texts": [case(name)], "repair": false }))["report"],
            own.json(),
            "{name}"
        );
    }
    let page = site.course.read("site/index.html");
    let solution = repository_file("solutions/hw10/hw10.logic");
    let secrets = solution.lines().filter(|line| line.starts_with("(fact")).chain(["every-split", "(p q r q p)"]);
    assert_eq!(secrets.filter(|secret| page.contains(secret)).collect::<Vec<_>>(), [""; 0]);
    // Asking for a repair is no way round the assignment's setting.
    assert_eq!(
        site.request("check", json!({ "texts": [case("wrong-typo")], "repair": true }))["report"].get("repaired"),
        None
    );
}

#[test]
fn a_query_takes_the_same_steps_with_32_bit_pointers() {
    let Some(site) = Site::of(Scratch::sample(), "hw11") else { return };
    let program = repository_file("solutions/hw11/hw11.pl")
        + "\ne(a, b). e(b, c). e(c, a).\np(X, Y) :- e(X, Y).\np(X, Z) :- p(X, Y), e(Y, Z).";
    site.course.write("a.pl", &program);
    let queries = [
        ("dfs", "factorial(300, F), numlist(1, 200, L), backwards(L, R), msort(R, S), total(S, T)"),
        (
            "dfs",
            "forall(between(1, 50, N), assertz((n(N, X) :- X > N))), findall(N, n(N, 20), L), with_output_to(atom(A), print(L))",
        ),
        ("forward", "p(X, Y)"),
        ("fair", "p(X, Y), \\+ e(Y, X)"),
    ];
    for (search, query) in queries {
        let question = json!({ "query": query, "search": search, "boxes": 10 });
        let steps = site.request("ask", json!({ "texts": [program], "question": question }))["steps"].as_u64().unwrap();
        let flags = ["--search", search, "--format", "json", "--steps", "50000000"];
        let native = site.course.run(&[&["run", "a.pl", "--query", query], &flags[..]].concat()).json();
        assert_eq!(native["queries"][0]["steps"], steps, "{query}");
    }
}

#[test]
fn a_loop_freezes_nothing_and_text_stays_text() {
    let settings =
        "steps = 100_000_000_000\n[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = 'p(X)'";
    let (course, markup) = (Scratch::course("a.pl", settings, "p(1)."), "<img src=x onerror=alert(1)>");
    course.write(
        "assignments/a/README.md",
        format!("{markup} ![far](https://example.invalid/a.png) [run](javascript:alert(1))"),
    );
    let Some(site) = Site::of(course, "a") else { return };
    let browser = &site.browser;
    site.open("loop.pl", "p(_) :- repeat, fail.");
    std::thread::sleep(std::time::Duration::from_secs(1));
    browser.type_in(".cm-content", &format!("{SELECT_ALL}p('{markup}')."));
    assert_eq!(site.score(), "0/1");
    browser.click("#queries-tab");
    browser.type_in("#query", &format!("p(X){ENTER}"));
    browser.element("#drawn svg");
    assert_has(browser.read("#answers"), markup);
    assert_eq!(browser.evaluate("return document.querySelectorAll('img, [href^=javascript]').length", json!([])), 0);

    site.open("foreign.pl", "p(X) :- X #= 1.\n:- use_module(library(clpfd)).");
    assert_has(site.score(), "use the command");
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
