//! What students' Rust cannot do. Every target is a file, socket or process of the test's own.

mod bundle;
mod own_user;

use std::net::{TcpListener, UdpSocket};
use std::os::unix::net::UnixListener;

use self::own_user::{confined_each_way, without_landlock};
use crate::rust::{solution, unify_after};
use crate::support::*;

/// Hands in the solution with an attempt that panics if it gets through, so full marks mean that it did not.
fn assert_refused(course: &Scratch, attempts: &[String]) {
    let checks: String = attempts
        .iter()
        .map(|attempt| format!("assert!(!{{ {attempt} }}, {:?});\n", attempt.replace(['{', '}'], "")))
        .collect();
    course.write(
        "inference.rs",
        unify_after(&format!(
            "static ONCE: std::sync::Once = std::sync::Once::new(); ONCE.call_once(|| {{ {checks} }});"
        )),
    );
    let ran = Ran::of(course.command(&["check", "inference", "-q", "occurs-check"]).env("SECRET", "swordfish"));
    assert!(ran.code == 0 && !ran.out.contains("without confinement"), "{}", ran.out);
}

#[test]
fn the_program_can_read_and_write_nothing_of_the_courses() {
    confined_each_way(|course| {
        let before = course.write("other/inference.rs", "another student's").tree("other");
        let paths = [
            "solutions/inference/inference.rs",
            "assignments/inference/snapshots/unify.arity.snap",
            "other/inference.rs",
        ]
        .map(|name| course.path(name));
        let mut attempts: Vec<String> = paths.iter().map(|path| format!("std::fs::read({path:?}).is_ok()")).collect();
        let (other, new) = (&paths[2], course.path("other/new"));
        attempts.extend([
            format!("std::fs::read_dir({:?}).is_ok()", course.path("")),
            format!("std::fs::write({new:?}, \"x\").is_ok()"),
            format!("std::fs::File::options().append(true).open({other:?}).is_ok()"),
            format!("std::fs::remove_file({other:?}).is_ok()"),
            format!("std::fs::rename({other:?}, {new:?}).is_ok()"),
            format!("std::fs::set_permissions({other:?}, std::os::unix::fs::PermissionsExt::from_mode(0)).is_ok()"),
            "std::fs::File::options().append(true).open(std::env::args().next().unwrap()).is_ok()".into(),
            "std::fs::File::create_new(std::env::args().next().unwrap() + \".errors\").is_ok()".into(),
            "std::env::vars_os().next().is_some()".into(),
            format!("std::fs::read(\"/proc/{}/environ\").is_ok()", std::process::id()),
        ]);
        assert_refused(course, &attempts);
        assert_eq!(course.tree("other"), before);
    });
}

#[test]
fn the_compiler_can_read_no_file_of_the_courses_and_no_variable() {
    confined_each_way(|course| {
        let theft =
            format!("#[path = {:?}] mod stolen; pub use stolen::*;", course.path("solutions/inference/inference.rs"));
        let peek = format!(
            "{}\nconst PEEK: &str = include_str!({:?});",
            solution(),
            course.path("assignments/inference/assignment.toml")
        );
        for text in [theft, peek] {
            course
                .write("inference.rs", text)
                .run(&["check", "inference"])
                .exits(1)
                .says("Permission denied")
                .says("Score: 0/10");
        }
        assert_refused(course, &["option_env!(\"SECRET\").is_some()".into()]);
    });
}

#[test]
fn the_program_has_no_network() {
    confined_each_way(|course| {
        let (tcp, udp, unix) = (
            TcpListener::bind("127.0.0.1:0").unwrap(),
            UdpSocket::bind("127.0.0.1:0").unwrap(),
            UnixListener::bind(course.path("socket")).unwrap(),
        );
        let attempts = [
            format!("std::net::TcpStream::connect(\"{}\").is_ok()", tcp.local_addr().unwrap()),
            format!(
                "std::net::UdpSocket::bind(\"127.0.0.1:0\").and_then(|socket| socket.send_to(b\"x\", \"{}\")).is_ok()",
                udp.local_addr().unwrap()
            ),
            format!("std::os::unix::net::UnixStream::connect({:?}).is_ok()", course.path("socket")),
        ];
        assert_refused(course, &attempts);
        [tcp.set_nonblocking(true), udp.set_nonblocking(true), unix.set_nonblocking(true)]
            .into_iter()
            .for_each(Result::unwrap);
        assert!(tcp.accept().is_err() && udp.recv(&mut [0]).is_err() && unix.accept().is_err());
    });
}

#[test]
fn the_program_can_start_signal_and_trace_nothing_and_keeps_its_limits() {
    confined_each_way(|course| {
        let mut bystander = course.program("sleep").arg("600").spawn().unwrap();
        let foreign = |declaration: &str, call: String| {
            format!("unsafe extern \"C\" {{ fn {declaration} -> i32; }} unsafe {{ {call} >= 0 }}")
        };
        let attempts = [
            "std::process::Command::new(\"/bin/true\").status().is_ok()".into(),
            "std::thread::Builder::new().spawn(|| ()).is_ok()".into(),
            foreign("fork()", "fork()".into()),
            foreign("kill(pid: i32, signal: i32)", format!("kill({}, 0)", bystander.id())),
            foreign(
                "ptrace(request: u32, pid: i32, a: usize, b: usize)",
                format!("ptrace({}, {}, 0, 0)", libc::PTRACE_SEIZE, bystander.id()),
            ),
            foreign(
                "setrlimit(resource: u32, limits: *const [u64; 2])",
                format!("setrlimit({}, &[2, 2])", libc::RLIMIT_CPU),
            ),
            "Vec::<u8>::new().try_reserve(1 << 30).is_ok()".into(),
        ];
        let outcome = std::panic::catch_unwind(|| assert_refused(course, &attempts));
        let _ = (bystander.kill(), bystander.wait());
        outcome.unwrap();
    });
}

#[test]
fn output_cannot_grow_past_its_limit_and_nothing_is_left_running() {
    let course = Scratch::sample();
    let flood = "loop { print!(\"{:65000}\", 0) }";
    let cache = course.path("cache");
    let check = |statement| {
        Ran::of(
            course
                .write("inference.rs", unify_after(statement))
                .command(&["check", "inference", "-q", "occurs-check"])
                .env("GRADER_CACHE", &cache),
        )
    };
    check(flood).exits(1).says("wrote more than 8 MB");
    check("if x.name() == Some(\"lt\") { std::thread::park() }").exits(1).says("slept or waited");
    let programs = std::fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter_map(|process| std::fs::read_link(process.path().join("exe")).ok());
    assert_eq!(programs.filter(|program| program.starts_with(&cache)).count(), 0);
}

#[test]
fn where_nothing_confines_ones_own_file_is_graded_with_a_warning_and_others_are_refused() {
    without_landlock(|| {
        let course = Scratch::sample();
        course.write("class/one.rs", solution()).shell("chmod 755 .").exits(0);
        course.run(&["check", "inference", "class/one.rs"]).exits(0).says("without confinement");
        course.run(&["check", "inference", "class/one.rs", "--format", "gradescope"]).exits(2).says("--unconfined");
        course.run(&["batch", "inference", "class", "--out", "out"]).exits(2).says("--unconfined");
        course.run(&["batch", "inference", "class", "--out", "out", "--unconfined"]).exits(0);
        assert_has(course.read("out/grades.csv"), "one,10,10");
    });
}

/// Makes the grader take the kernel for one of 5.13 to 5.18, so that it asks only for what those offer.
const FIRST_LANDLOCK: &str = r#"
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdarg.h>
#include <sys/syscall.h>
long syscall(long number, ...) {
    long (*kernel)(long, ...) = dlsym(RTLD_NEXT, "syscall");
    long word[6];
    va_list words;
    va_start(words, number);
    for (int at = 0; at < 6; at++) word[at] = va_arg(words, long);
    va_end(words);
    int asks_version = number == SYS_landlock_create_ruleset && word[0] == 0;
    return asks_version ? 1 : kernel(number, word[0], word[1], word[2], word[3], word[4], word[5]);
}
"#;

/// The solution builds confined, and a file that includes a secret does not build.
fn assert_builds_confined(course: &Scratch, setting: &str) {
    let check = |text: String| {
        course
            .write("inference.rs", text)
            .shell(&format!("GRADER_CACHE=$PWD/cache {setting} grader check inference -q occurs-check"))
    };
    assert!(!check(solution()).exits(0).out.contains("without confinement"));
    let secret = course.path("solutions/inference/inference.rs");
    check(format!("{}const _: &str = include_str!({secret:?});", solution())).exits(1).says("Permission denied");
}

#[test]
fn rust_builds_under_the_first_version_of_landlock() {
    let course = Scratch::sample();
    course.write("old.c", FIRST_LANDLOCK).shell("cc -shared -fPIC old.c -o old.so -ldl").exits(0);
    assert_builds_confined(&course, "LD_PRELOAD=$PWD/old.so");
}

#[test]
fn a_linker_outside_the_systems_folders_gets_its_own_and_no_more() {
    let course = Scratch::sample();
    let relay = |target: &str| format!("#!/bin/sh\nexec {target} \"$@\"\n");
    let install = |helper: &str| {
        course.write("bin/cc", relay(&course.path(helper).display().to_string())).write(helper, relay("/usr/bin/cc"));
        course.shell(&format!("chmod +x bin/cc {helper}")).exits(0);
    };
    install("libexec/link");
    assert_builds_confined(&course, "PATH=$PWD/bin:$PATH");

    install("elsewhere/link");
    course.write("class/one.rs", solution());
    let grade = |call: &str| course.shell(&format!("GRADER_CACHE=$PWD/other PATH=$PWD/bin:$PATH grader {call}"));
    let refusal = grade("batch inference class --out out").exits(2).says("Permission denied").says("--unconfined");
    assert!(!refusal.err.contains("$message_type"), "{}", refusal.err);
    grade("check inference class/one.rs -q occurs-check").exits(0).says("without confinement");
}
