//! Runs a test of a page in each browser, from a file and from a server.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde_json::json;

use crate::browser::{Brand, Browser};
use crate::support::*;

pub const BACKSPACE: &str = "\u{E003}";
pub const ENTER: &str = "\u{E007}";
pub const SELECT_ALL: &str = "\u{E009}a";
pub const UNDO: &str = "\u{E009}z";

/// Serves a folder to this machine. Each server is a site of its own, with its own storage in the browser.
pub struct Server {
    pub url: String,
    /// This has the path of each request so far.
    pub requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    pub fn of(folder: PathBuf) -> Server {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Server { url: format!("http://{}/", listener.local_addr().unwrap()), requests: Arc::default() };
        let requests = server.requests.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (folder, requests) = (folder.clone(), requests.clone());
                std::thread::spawn(move || answer(stream, &folder, &requests));
            }
        });
        server
    }
}

fn answer(mut stream: TcpStream, folder: &Path, requests: &Mutex<Vec<String>>) {
    let head: Vec<String> =
        BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let Some(path) = head.first().and_then(|line| line.split(' ').nth(1)) else { return };
    requests.lock().unwrap().push(path.to_owned());
    let body = std::fs::read(folder.join(path[1..].replace("%20", " ")));
    let kind = match path.rsplit('.').next() {
        Some("html") => "text/html",
        Some("svg") => "image/svg+xml",
        _ => "text/plain",
    };
    let (status, body) = body.map_or(("404 Not Found", Vec::new()), |body| ("200 OK", body));
    let head =
        format!("HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nConnection: close\r\nContent-Length: {}", body.len());
    let _ = stream.write_all(&[head.as_bytes(), b"\r\n\r\n", &body].concat());
}

/// A course, and a browser that reaches its folder in one way.
pub struct Visit<'a> {
    pub course: Scratch,
    pub browser: &'a Browser,
    pub server: Option<Server>,
}

impl Visit<'_> {
    pub fn url(&self, path: &str) -> String {
        match &self.server {
            Some(server) => format!("{}{path}", server.url),
            None => format!("file://{}", self.course.path(path).display()),
        }
    }

    pub fn go_to(&self, path: &str) {
        self.browser.visit(&self.url(path));
    }

    /// Opens the page at a phone's width. No window can be made so narrow, so the page stands in a frame.
    pub fn go_narrow(&self, path: &str) {
        self.course
            .write("phone.html", format!("<iframe src='{path}' width=390 height=760 style='border: 0'></iframe>"));
        self.go_to("phone.html");
        self.browser.enter_frame();
    }

    /// Checks that the page cannot be scrolled sideways, and that each of these lies within its width.
    #[track_caller]
    pub fn assert_fits(&self, selector: &str) {
        let script = "const all = [...document.querySelectorAll(arguments[0])].map((own) => [own.outerHTML, own.getBoundingClientRect()]);
            const outside = all.filter(([, box]) => box.width < 20 || box.left < 0 || box.right > 390).map(([html]) => html);
            return [innerWidth, document.documentElement.scrollWidth <= 390, all.length > 0, outside]";
        assert_eq!(self.browser.evaluate(script, json!([selector])), json!([390, true, true, []]));
    }
}

pub fn each_browser() -> impl Iterator<Item = Browser> {
    [Brand::Chromium, Brand::Firefox].into_iter().filter_map(Browser::start)
}

/// Each of the four runs gets a fresh copy of `course`.
pub fn everywhere(course: &Scratch, test: impl Fn(&Visit)) {
    for browser in each_browser() {
        for is_served in [false, true] {
            println!("in {:?}, from a {}", browser.brand, if is_served { "server" } else { "file" });
            let copy = Scratch::new();
            Ran::of(copy.program("cp").arg("-R").arg(course.path(".")).arg(".")).exits(0);
            let server = is_served.then(|| Server::of(copy.path("")));
            test(&Visit { course: copy, browser: &browser, server });
        }
    }
}
