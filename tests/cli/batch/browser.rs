//! The class report, used as a TA uses it, in headless Chromium.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use super::*;

const BACKSPACE: &str = "\u{E003}";

/// A browser behind WebDriver, which downloads into the scratch folder.
struct Browser {
    driver: Child,
    agent: ureq::Agent,
    session: String,
}

fn on_path(names: &[&str]) -> Option<PathBuf> {
    let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name))).find(|path| path.is_file())
}

impl Browser {
    /// `None`, with a word to the reader, on a machine that has none and is not CI.
    fn start(course: &Scratch) -> Option<Browser> {
        let Some((chromium, driver)) =
            on_path(&["chromium", "chromium-browser", "google-chrome"]).zip(on_path(&["chromedriver"]))
        else {
            assert!(std::env::var_os("GRADER_REQUIRE_BROWSER").is_none(), "chromium and chromedriver are required");
            // Straight to the stream, since the harness hides what a passing test prints.
            let notice = b"left out: a test of the class report, which needs chromium and chromedriver\n";
            std::io::stderr().write_all(notice).unwrap();
            return None;
        };
        let mut driver =
            Command::new(driver).arg("--port=0").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let lines = BufReader::new(driver.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let port = lines
            .filter_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()))
            .next();
        let agent = ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().into();
        let mut browser = Browser { driver, agent, session: format!("http://127.0.0.1:{}/session", port.unwrap()) };
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
            --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1280,1600";
        // Chromium will not start as root inside its sandbox.
        let as_root = (course.shell("id -u").out.trim() == "0").then_some("--no-sandbox");
        let args: Vec<&str> = flags.split_whitespace().chain(as_root).collect();
        let options =
            json!({ "binary": chromium, "args": args, "prefs": { "download.default_directory": course.path("") } });
        let timeouts = json!({ "implicit": 60_000 });
        let started = browser.post(
            "",
            json!({ "capabilities": { "alwaysMatch": { "goog:chromeOptions": options, "timeouts": timeouts } } }),
        );
        browser.session += &format!("/{}", started["sessionId"].as_str().unwrap());
        browser.post("/url", json!({ "url": format!("file://{}", course.path("out/report.html").display()) }));
        Some(browser)
    }

    #[track_caller]
    fn post(&self, command: &str, body: Value) -> Value {
        let mut reply: Value = self
            .agent
            .post(format!("{}{command}", self.session))
            .send_json(body)
            .unwrap()
            .body_mut()
            .read_json()
            .unwrap();
        assert!(reply["value"]["error"].is_null(), "{command}: {reply}");
        reply["value"].take()
    }

    #[track_caller]
    fn element(&self, selector: &str) -> Value {
        self.post("/element", json!({ "using": "css selector", "value": selector }))
    }

    #[track_caller]
    fn act(&self, selector: &str, action: &str, body: Value) {
        let element = self.element(selector);
        let id = element.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.post(&format!("/element/{id}/{action}"), body);
    }

    #[track_caller]
    fn click(&self, selector: &str) {
        self.act(selector, "click", json!({}));
    }

    #[track_caller]
    fn type_in(&self, selector: &str, text: &str) {
        self.act(selector, "value", json!({ "text": text }));
    }

    /// What a field holds, or what anything else shows.
    #[track_caller]
    fn read(&self, selector: &str) -> String {
        let script = json!({ "script": "return arguments[0].value ?? arguments[0].innerText", "args": [self.element(selector)] });
        self.post("/execute/sync", script).as_str().unwrap().to_owned()
    }

    fn reload(&self) {
        self.post("/refresh", json!({}));
    }

    /// Saves the file, grades again with it, and shows the new page.
    fn save_and_rerun(&self, course: &Scratch) -> Ran {
        let saved = course.path("adjustments.csv");
        self.click("#save");
        assert_has(self.read("[role=status]"), "Saved.");
        for _ in (0..1200).take_while(|_| !saved.metadata().is_ok_and(|file| file.len() > 0)) {
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        let ran = batch(course, &["--adjust", "adjustments.csv"]).exits(0);
        std::fs::remove_file(saved).unwrap();
        self.reload();
        ran
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = (self.agent.delete(&self.session).call(), self.driver.kill(), self.driver.wait());
    }
}

#[test]
fn a_comment_on_a_group_reaches_each_members_feedback() {
    let slip = || case("wrong-less-or-equal").into_bytes();
    let course =
        with_class(&[("=ada.logic", slip()), ("bo.logic", slip()), ("cy.logic", right()), ("zoë.logic", slip())]);
    course.write("first.csv", "student,question,points,comment\ncy,,-1,</script>Late\ncy,,0.5,Tidy\n");
    batch(&course, &["--adjust", "first.csv"]).exits(0);
    let Some(browser) = Browser::start(&course) else { return };
    assert_has(browser.read("#made"), "cy\ttotal\t-0.5\t</script>Late\nTidy\tapplied");

    // One member has a mark of their own, which the group's passes through as it is typed.
    browser.click("#students a[href='#s1']");
    browser.type_in("dialog[open] [aria-label='Points for lt']", "1");
    browser.click("dialog form button:last-child");
    let comment = "- Is 0 < 0, \"really\"? Naïve.";
    browser.click("details summary");
    browser.type_in("details [name=points]", "1,5");
    browser.type_in("details [name=comment]", comment);
    browser.reload();
    browser.click("details summary");
    assert_eq!([browser.read("details [name=points]"), browser.read("details [name=comment]")], ["1,5", comment]);
    assert_has(browser.read("details"), "Marked otherwise: bo.");
    assert_has(browser.read("[role=status]"), "3 changes not yet saved");

    browser.type_in("details [name=points]", "x");
    browser.click("#save");
    assert_has(browser.read("[role=status]"), "Not saved: \"1,5x\" is no mark");
    browser.type_in("details [name=points]", BACKSPACE);
    browser.save_and_rerun(&course);
    assert_eq!(rows(&course, &["student", "score"]), ["'=ada|9.5", "bo|9", "cy|9.5", "zoë|9.5"]);
    for member in ["%3Dada", "bo", "zoë"] {
        assert_has(course.read(&format!("out/feedback/{member}.txt")), &format!("comment: {comment}\n"));
    }
    assert!(!course.read("out/feedback/cy.txt").contains("really"));
    assert_eq!(browser.read("[role=status]"), "4 adjustments applied");

    batch(course.write("class/bo.logic", format!("; again\n{}", case("wrong-less-or-equal"))), &[]).says("has changed");
    browser.reload();
    browser.click("details summary");
    assert_has(browser.read("details"), "Handed in anew since this was written: bo.");
    browser.click("details .standing button");
    assert!(!browser.save_and_rerun(&course).out.contains("has changed"));
}
