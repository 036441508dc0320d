//! Headless Chromium, driven as a person would.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

/// A browser behind WebDriver, which downloads into a folder of the test's.
pub struct Browser {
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
    pub fn start(downloads: &Path, url: &str) -> Option<Browser> {
        let Some((chromium, driver)) =
            on_path(&["chromium", "chromium-browser", "google-chrome"]).zip(on_path(&["chromedriver"]))
        else {
            assert!(std::env::var_os("GRADER_REQUIRE_BROWSER").is_none(), "chromium and chromedriver are required");
            // Straight to the stream, since the harness hides what a passing test prints.
            let notice = b"left out: a test of a page, which needs chromium and chromedriver\n";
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
        let as_root = (Command::new("id").arg("-u").output().unwrap().stdout == b"0\n").then_some("--no-sandbox");
        let args: Vec<&str> = flags.split_whitespace().chain(as_root).collect();
        let options = json!({ "binary": chromium, "args": args, "prefs": { "download.default_directory": downloads } });
        let timeouts = json!({ "implicit": 60_000, "script": 120_000 });
        let started = browser.post(
            "",
            json!({ "capabilities": { "alwaysMatch": { "goog:chromeOptions": options, "timeouts": timeouts } } }),
        );
        browser.session += &format!("/{}", started["sessionId"].as_str().unwrap());
        browser.post("/url", json!({ "url": url }));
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
    pub fn element(&self, selector: &str) -> Value {
        self.post("/element", json!({ "using": "css selector", "value": selector }))
    }

    #[track_caller]
    fn act(&self, selector: &str, action: &str, body: Value) {
        let element = self.element(selector);
        let id = element.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.post(&format!("/element/{id}/{action}"), body);
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.act(selector, "click", json!({}));
    }

    #[track_caller]
    pub fn type_in(&self, selector: &str, text: &str) {
        self.act(selector, "value", json!({ "text": text }));
    }

    /// What a field holds, or what anything else shows.
    #[track_caller]
    pub fn read(&self, selector: &str) -> String {
        let script = json!({ "script": "return arguments[0].value ?? arguments[0].innerText", "args": [self.element(selector)] });
        self.post("/execute/sync", script).as_str().unwrap().to_owned()
    }

    pub fn reload(&self) {
        self.post("/refresh", json!({}));
    }

    /// Runs the body of an async function of `arguments`, and gives what that returns.
    #[track_caller]
    pub fn evaluate(&self, body: &str, arguments: Value) -> Value {
        let script = format!("return (async function () {{ {body} }})(...arguments)");
        self.post("/execute/sync", json!({ "script": script, "args": arguments }))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = (self.agent.delete(&self.session).call(), self.driver.kill(), self.driver.wait());
    }
}
