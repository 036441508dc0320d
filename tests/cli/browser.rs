//! Headless Chromium and Firefox, driven as a person would.

use std::cell::RefCell;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Brand {
    Chromium,
    Firefox,
}

/// Both take WebDriver's commands. Firefox takes them on a socket of its own, so it needs no driver installed.
enum Connection {
    Chromedriver { agent: ureq::Agent, session: String },
    Marionette(RefCell<BufReader<TcpStream>>),
}

pub struct Browser {
    pub brand: Brand,
    process: Child,
    connection: Connection,
    /// This holds the profile and the downloads.
    folder: TempDir,
}

fn on_path(names: &[&str]) -> Option<PathBuf> {
    let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name))).find(|path| path.is_file())
}

#[track_caller]
fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

fn start_chromium() -> Option<(Child, Connection, Value)> {
    let chromium = on_path(&["chromium", "chromium-browser", "google-chrome"])?;
    let mut driver = Command::new(on_path(&["chromedriver"])?);
    let mut driver = driver.arg("--port=0").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(driver.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
    let port =
        lines.find_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()));
    let agent = ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().into();
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1280,1000";
    // Chromium will not start as root inside its sandbox.
    let as_root = (Command::new("id").arg("-u").output().unwrap().stdout == b"0\n").then_some("--no-sandbox");
    let args: Vec<&str> = flags.split_whitespace().chain(as_root).collect();
    let options = json!({ "goog:chromeOptions": { "binary": chromium, "args": args } });
    let session = format!("http://127.0.0.1:{}/session", port.unwrap());
    Some((driver, Connection::Chromedriver { agent, session }, json!({ "capabilities": { "alwaysMatch": options } })))
}

fn start_firefox(folder: &Path) -> Option<(Child, Connection, Value)> {
    let mut firefox = Command::new(on_path(&["firefox-esr", "firefox"])?);
    let prefs = json!({
        "marionette.port": 0,
        "browser.download.folderList": 2,
        "browser.download.dir": folder.join("downloads"),
        "browser.download.alwaysOpenPanel": false,
        // It would otherwise call its makers, and start processes ahead of need.
        "network.dns.disabled": true,
        "network.proxy.type": 0,
        "dom.ipc.processPrelaunch.enabled": false,
        "focusmanager.testmode": true,
    });
    let prefs = prefs.as_object().unwrap().iter().map(|(name, value)| format!("user_pref(\"{name}\", {value});\n"));
    fs::write(folder.join("user.js"), prefs.collect::<String>()).unwrap();
    firefox.args(["--headless", "--marionette", "--no-remote", "--profile"]).arg(folder).env("HOME", folder);
    firefox.env("MOZ_HEADLESS_WIDTH", "1280").env("MOZ_HEADLESS_HEIGHT", "1000");
    let firefox = firefox.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let stream = eventually("Firefox", || {
        let port: u16 = fs::read_to_string(folder.join("MarionetteActivePort")).ok()?.trim().parse().ok()?;
        TcpStream::connect(("127.0.0.1", port)).ok()
    });
    stream.set_read_timeout(Some(3 * PATIENCE)).and_then(|()| stream.set_nodelay(true)).unwrap();
    let mut stream = BufReader::new(stream);
    let _greeting = read_packet(&mut stream);
    Some((firefox, Connection::Marionette(stream.into()), json!({})))
}

/// A packet is its length, a colon, and then JSON.
fn read_packet(stream: &mut BufReader<TcpStream>) -> Option<Value> {
    let mut length = Vec::new();
    stream.read_until(b':', &mut length).ok()?;
    let mut packet = vec![0; str::from_utf8(&length).ok()?.trim_end_matches(':').parse().ok()?];
    stream.read_exact(&mut packet).ok()?;
    serde_json::from_slice(&packet).ok()
}

fn exchange(stream: &mut BufReader<TcpStream>, name: &str, body: Value) -> Option<Value> {
    let packet = json!([0, 1, name, body]).to_string();
    stream.get_mut().write_all(format!("{}:{packet}", packet.len()).as_bytes()).ok()?;
    read_packet(stream)
}

impl Browser {
    /// Gives `None`, with a word to the reader, on a machine that lacks the browser and is not CI.
    pub fn start(brand: Brand) -> Option<Browser> {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("downloads")).unwrap();
        let started = if brand == Brand::Chromium { start_chromium() } else { start_firefox(folder.path()) };
        let Some((process, connection, capabilities)) = started else {
            assert!(std::env::var_os("GRADER_REQUIRE_BROWSER").is_none(), "{brand:?} is required");
            // The harness hides what a passing test prints, but not this.
            let _ = writeln!(std::io::stderr(), "left out: a test of a page in {brand:?}, which is not installed");
            return None;
        };
        let mut browser = Browser { brand, process, connection, folder };
        let started = browser.command("", "NewSession", capabilities);
        if let Connection::Chromedriver { session, .. } = &mut browser.connection {
            *session += &format!("/{}", started["sessionId"].as_str().unwrap());
            // Chromium would otherwise ask before it keeps a `.pl` file, which it takes for a Perl script.
            let params = json!({ "behavior": "allow", "downloadPath": browser.folder.path().join("downloads") });
            browser.command("/goog/cdp/execute", "", json!({ "cmd": "Browser.setDownloadBehavior", "params": params }));
        }
        let patience = PATIENCE.as_millis() as u64;
        browser.command("/timeouts", "SetTimeouts", json!({ "implicit": patience, "script": 2 * patience }));
        Some(browser)
    }

    /// Sends a command, which has a `path` in WebDriver and a `name` in Marionette.
    #[track_caller]
    fn command(&self, path: &str, name: &str, body: Value) -> Value {
        let mut reply: Value = match &self.connection {
            Connection::Chromedriver { agent, session } => {
                agent.post(format!("{session}{path}")).send_json(&body).unwrap().body_mut().read_json().unwrap()
            }
            Connection::Marionette(stream) => {
                let reply = exchange(&mut stream.borrow_mut(), &format!("WebDriver:{name}"), body.clone()).unwrap();
                let result = if reply[2].is_null() { &reply[3] } else { &reply[2] };
                json!({ "value": result.get("value").unwrap_or(result) })
            }
        };
        assert!(reply["value"]["error"].is_null(), "{name} {body} in {:?}: {}", self.brand, reply["value"]["message"]);
        reply["value"].take()
    }

    pub fn visit(&self, url: &str) {
        self.command("/url", "Navigate", json!({ "url": url }));
    }

    pub fn reload(&self) {
        self.command("/refresh", "Refresh", json!({}));
    }

    /// Opens a tab, turns to it, and gives its handle.
    pub fn open_tab(&self, url: &str) -> Value {
        let tab = self.command("/window/new", "NewWindow", json!({ "type": "tab" }))["handle"].take();
        self.turn_to(&tab);
        self.visit(url);
        tab
    }

    pub fn turn_to(&self, tab: &Value) {
        self.command("/window", "SwitchToWindow", json!({ "handle": tab }));
    }

    pub fn enter_frame(&self) {
        self.command("/frame", "SwitchToFrame", json!({ "id": 0 }));
    }

    /// Waits for the element.
    #[track_caller]
    pub fn element(&self, selector: &str) -> Value {
        self.command("/element", "FindElement", json!({ "using": "css selector", "value": selector }))
    }

    #[track_caller]
    fn act(&self, selector: &str, path: &str, name: &str, mut body: Value) {
        body["id"] = self.element(selector).as_object().unwrap().values().next().unwrap().clone();
        self.command(&format!("/element/{}/{path}", body["id"].as_str().unwrap()), name, body);
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        // The driver would leave an element that is under a sticky footer where it is.
        self.evaluate("arguments[0].scrollIntoView({ block: 'center' })", json!([self.element(selector)]));
        self.act(selector, "click", "ElementClick", json!({}));
    }

    #[track_caller]
    pub fn type_in(&self, selector: &str, text: &str) {
        self.act(selector, "value", "ElementSendKeys", json!({ "text": text }));
    }

    /// Presses keys wherever the focus is. Control stays down for the key after it.
    #[track_caller]
    pub fn press(&self, keys: &str) {
        let (mut actions, mut held) = (Vec::new(), Vec::new());
        for key in keys.chars() {
            actions.push(json!({ "type": "keyDown", "value": key }));
            held.push(key);
            if key != '\u{E009}' {
                actions.extend(held.drain(..).rev().map(|key| json!({ "type": "keyUp", "value": key })));
            }
        }
        let keyboard = json!({ "type": "key", "id": "keyboard", "actions": actions });
        self.command("/actions", "PerformActions", json!({ "actions": [keyboard] }));
    }

    /// Gives what a field holds, or what anything else shows.
    #[track_caller]
    pub fn read(&self, selector: &str) -> String {
        self.element(selector);
        let script = "const found = document.querySelector(arguments[0]);
            return (found?.matches('input, textarea') ? found.value : found?.innerText) ?? ''";
        self.evaluate(script, json!([selector])).as_str().unwrap().to_owned()
    }

    /// Waits until the element shows this text.
    #[track_caller]
    pub fn shows(&self, selector: &str, text: &str) {
        let start = Instant::now();
        while let shown = self.read(selector)
            && !shown.contains(text)
        {
            assert!(start.elapsed() < PATIENCE, "in {:?}, {text:?} is not in {selector}:\n{shown}", self.brand);
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// Waits until the expression is true.
    #[track_caller]
    pub fn holds(&self, expression: &str) {
        let script = format!("const $ = (selector) => document.querySelector(selector); return Boolean({expression})");
        eventually(expression, || (self.evaluate(&script, json!([])) == true).then_some(()));
    }

    /// Runs the body of an async function of `arguments`, and gives what that returns.
    #[track_caller]
    pub fn evaluate(&self, body: &str, arguments: Value) -> Value {
        let script = format!("return (async function () {{ {body} }})(...arguments)");
        self.command("/execute/sync", "ExecuteScript", json!({ "script": script, "args": arguments }))
    }

    /// Waits for a download of this name, and takes it out of the folder.
    #[track_caller]
    pub fn take_download(&self, name: &str) -> String {
        let folder = self.folder.path().join("downloads");
        // A download that is under way has a second file beside it.
        let is_whole = || fs::read_dir(&folder).unwrap().count() == 1;
        let text = eventually(name, || {
            is_whole().then(|| fs::read_to_string(folder.join(name)).ok())?.filter(|text| !text.is_empty())
        });
        fs::remove_file(folder.join(name)).unwrap();
        text
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Firefox's own processes end with it, but Chromium outlives its driver unless the session is closed.
        if let Connection::Chromedriver { agent, session } = &self.connection {
            let _ = agent.delete(session).call();
        }
        let _ = (self.process.kill(), self.process.wait());
    }
}
