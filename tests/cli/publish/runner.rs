//! Runs a workflow's own scripts as GitHub and GitLab do, on a machine that has few tools and no Rust.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use yaml_rust2::{Yaml, YamlLoader};

use super::install::COMMIT;
use crate::support::*;

const TOOLS: &str = "bash basename cat cp curl git gzip ln mkdir sha256sum tar uname";

/// It does not compile, which `scripts/try-install` does, but it fails where the real one would.
const CARGO: &str = r#"[ "$1 $2 $3 $5" = "install --locked --root --git" ] || exit 1
git clone -q ${7:+--branch "$8"} "$6" "$HOME/source" && mkdir -p "$4/bin" && ln -sf "$READY_MADE" "$4/bin/grader""#;

/// A CI service, with the grader's repository and a release of it within reach.
pub struct Runner {
    pub disk: Scratch,
    pub variables: HashMap<String, String>,
}

/// What one run of a job did.
pub struct Job {
    pub steps: Vec<Ran>,
    /// Each call of `cargo` or `apt-get`.
    pub calls: String,
}

impl Job {
    pub fn codes(&self) -> Vec<i32> {
        self.steps.iter().map(|step| step.code).collect()
    }

    #[track_caller]
    pub fn ends_with(self, code: i32) -> Job {
        assert_eq!(self.codes().into_iter().max(), Some(code), "{:#?}", self.steps);
        self
    }

    pub fn last(mut self) -> Ran {
        self.steps.pop().unwrap()
    }
}

impl Runner {
    pub fn new() -> Runner {
        let disk = Scratch::new();
        let logged = |name: &str, rest: &str| format!("#!/bin/sh\necho \"{name} $*\" >> \"$HOME/calls\"\n{rest}\n");
        disk.write("bin/cargo", logged("cargo", CARGO)).write("bin/apt-get", logged("apt-get", ""));
        disk.write("bin/sudo", "#!/bin/sh\nexec \"$@\"\n");
        disk.shell(&format!(
            "set -e; chmod +x bin/*; for tool in {TOOLS}; do ln -s \"$(command -v $tool)\" bin; done
             mkdir cache; git init -q source; cd source; {COMMIT}; git tag v1"
        ))
        .exits(0);
        Runner { disk, variables: HashMap::new() }
    }

    pub fn url(&self, name: &str) -> String {
        let spelled = |byte: u8| match byte.is_ascii_alphanumeric() || byte == b'/' {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        format!("file://{}", self.disk.path(name).display().to_string().bytes().map(spelled).collect::<String>())
    }

    /// Packs the grader under test as `scripts/package` would, and gives the keys of `[install]` that name it.
    pub fn release(&self) -> String {
        let pack = r#"mkdir release && cd release && archive="grader-1.2.3-$(uname -m)-unknown-linux-gnu.tar.gz" &&
            tar -c -C "$(dirname "$(command -v grader)")" grader | gzip -1 > "$archive" &&
            sha256sum "$archive" > "$archive.sha256""#;
        self.disk.shell(pack).exits(0);
        format!("release = '{}'\nversion = '1.2.3'", self.url("release"))
    }

    /// Starts on a clean machine with a fresh checkout, and gives the workflow's one job.
    fn start(&self, repository: &Path, file: &str) -> Yaml {
        let copy = "rm -rf home checkout && mkdir home && : > home/calls && cp -r \"$0\" checkout";
        Ran::of(self.disk.program("bash").args(["-c", copy]).arg(repository)).exits(0);
        let workflow = YamlLoader::load_from_str(&self.disk.read(&format!("checkout/{file}"))).unwrap().remove(0);
        let jobs = workflow["jobs"].as_hash().or(workflow.as_hash()).unwrap();
        assert_eq!(jobs.len(), 1);
        jobs.values().next().unwrap().clone()
    }

    fn script(&self, text: &str, variables: &HashMap<String, String>) -> Ran {
        let mut bash = self.disk.program(self.disk.path("bin/bash"));
        bash.args(["-eo", "pipefail", "-c", text]).current_dir(self.disk.path("checkout")).env_clear().envs(variables);
        bash.envs([("READY_MADE", GRADER), ("RUNNER_OS", "Linux"), ("RUNNER_ARCH", "X64")]);
        let paths = [("PATH", "bin"), ("HOME", "home"), ("GITHUB_OUTPUT", "home/output")];
        Ran::of(bash.envs(paths.map(|(variable, name)| (variable, self.disk.path(name)))))
    }

    /// Whether there was anything to copy.
    fn copy(&self, from: &str, to: &str) -> bool {
        self.script(&format!("[ -e {from} ] && cp -a {from} {to}"), &HashMap::new()).code == 0
    }

    pub fn github(&self, repository: &Path) -> Job {
        let job = self.start(repository, ".github/workflows/grader.yml");
        let mut context: HashMap<String, String> =
            self.variables.iter().map(|(name, value)| (format!("vars.{name}"), value.clone())).collect();
        let text = |yaml: &Yaml, context: &HashMap<String, String>| evaluated(yaml.as_str().unwrap(), context);
        let variables = job["env"].as_hash().into_iter().flatten();
        let variables = variables.map(|(name, value)| (text(name, &context), text(value, &context))).collect();
        let mut steps: Vec<Ran> = Vec::new();
        for step in job["steps"].as_vec().unwrap() {
            let all_is_well = steps.iter().all(|step| step.code == 0);
            let is = |name: &str, value: &str| context.get(name).is_some_and(|own| own == value);
            let is_due = match step["if"].as_str() {
                None => all_is_well,
                Some("steps.cache.outputs.cache-hit != 'true'") => {
                    all_is_well && !is("steps.cache.outputs.cache-hit", "true")
                }
                Some("${{ !cancelled() && steps.installed.outcome == 'success' }}") => {
                    is("steps.installed.outcome", "success")
                }
                Some(other) => panic!("this runner does not know the condition {other}"),
            };
            let id = step["id"].as_str().unwrap_or_default();
            let kept = || format!("../cache/{}", text(&step["with"]["key"], &context));
            match step["uses"].as_str().map(|action| action.split('@').next().unwrap()) {
                _ if !is_due => {}
                Some("actions/checkout") => {}
                Some("actions/cache/save") => assert!(self.copy(&text(&step["with"]["path"], &context), &kept())),
                Some("actions/cache/restore") => {
                    let is_hit = self.copy(&kept(), &text(&step["with"]["path"], &context));
                    context.insert(format!("steps.{id}.outputs.cache-hit"), is_hit.to_string());
                }
                Some(other) => panic!("this runner does not know the action {other}"),
                None => {
                    fs::write(self.disk.path("home/output"), "").unwrap();
                    let ran = self.script(&text(&step["run"], &context), &variables);
                    for (name, value) in self.disk.read("home/output").lines().flat_map(|line| line.split_once('=')) {
                        context.insert(format!("steps.{id}.outputs.{name}"), value.into());
                    }
                    context.insert(format!("steps.{id}.outcome"), if ran.code == 0 { "success" } else { "" }.into());
                    steps.push(ran);
                }
            }
        }
        Job { steps, calls: self.disk.read("home/calls") }
    }

    /// There, all of a job's lines are one script.
    pub fn gitlab(&self, repository: &Path) -> Job {
        let job = self.start(repository, ".gitlab-ci.yml");
        let lines: Vec<&str> = job["script"].as_vec().unwrap().iter().map(|line| line.as_str().unwrap()).collect();
        let ran = self.script(&lines.join("\n"), &self.variables);
        if ran.code == 0 || job["cache"]["when"].as_str() == Some("always") {
            for path in job["cache"]["paths"].as_vec().into_iter().flatten() {
                self.copy(path.as_str().unwrap(), "../cache");
            }
        }
        let calls = self.disk.read("home/calls");
        assert!(!calls.contains("cargo") || job["image"].as_str() == Some("rust:latest"));
        Job { steps: vec![ran], calls }
    }
}

/// `text` with each `${{ expression }}` replaced. As on GitHub, a name that is not set is empty.
fn evaluated(text: &str, context: &HashMap<String, String>) -> String {
    let Some((before, rest)) = text.split_once("${{") else { return text.to_owned() };
    let (expression, after) = rest.split_once("}}").unwrap();
    let literal = expression.trim().strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let value = literal.or(context.get(expression.trim()).map(String::as_str)).unwrap_or_default();
    format!("{before}{value}{}", evaluated(after, context))
}
