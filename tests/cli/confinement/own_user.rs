//! Confinement by a user for each child, which root falls back on where the kernel has no Landlock.

use std::io::Write;

use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use super::assert_refused;
use crate::rust::{solution, unify_after};
use crate::support::*;
use crate::swipl_installation::real_swipl;

/// Runs `test` on a thread that sees these calls missing from the kernel, as does every grader that it starts.
fn without_calls(calls: &[libc::c_long], test: impl FnOnce() + Send) {
    let rules = calls.iter().map(|call| (*call, Vec::new())).collect();
    let (missing, architecture) = (SeccompAction::Errno(libc::ENOSYS as u32), std::env::consts::ARCH.try_into());
    let filter = SeccompFilter::new(rules, SeccompAction::Allow, missing, architecture.unwrap()).unwrap();
    let pretend = || {
        seccompiler::apply_filter(&BpfProgram::try_from(filter).unwrap()).unwrap();
        test();
    };
    let name = std::thread::current().name().unwrap_or_default().to_owned();
    std::thread::scope(|scope| drop(std::thread::Builder::new().name(name).spawn_scoped(scope, pretend).unwrap()));
}

pub fn without_landlock(test: impl FnOnce() + Send) {
    without_calls(
        &[libc::SYS_landlock_create_ruleset, libc::SYS_landlock_add_rule, libc::SYS_landlock_restrict_self],
        test,
    );
}

/// Only root can make users, so for anyone else this says that the test is left out.
pub fn as_root_without_landlock(test: impl FnOnce() + Send) {
    if rustix::process::geteuid().is_root() {
        Scratch::new().shell(&format!("mkdir -p {CACHE:?} && chmod go= {CACHE:?}")).exits(0);
        without_landlock(test);
    } else {
        // The test runner captures `eprintln!`, but not this.
        let name = std::thread::current().name().unwrap_or("a test").to_owned();
        let _ = writeln!(std::io::stderr(), "left out, in whole or part, for want of root: {name}");
    }
}

fn closed_sample() -> Scratch {
    let course = Scratch::sample();
    course.shell("chmod go= .").exits(0);
    course
}

/// Runs `test` on the sample course with Landlock, and again with a user for each child.
pub fn confined_each_way(test: impl Fn(&Scratch) + Sync) {
    test(&Scratch::sample());
    as_root_without_landlock(|| test(&closed_sample()));
}

#[test]
fn whatever_is_open_to_other_users_is_refused_with_the_command_that_closes_it() {
    as_root_without_landlock(|| {
        let disk = Scratch::new();
        disk.write("class/one.rs", solution());
        disk.shell(
            "umask 022; chmod 755 . class; grader init course; mv course/solutions .; ln -s ../solutions course",
        )
        .exits(0);
        let batch = || disk.shell("GRADER_CACHE=cache grader --course course batch inference class --out out");
        for open in ["course", "solutions", "class", "out", "cache"] {
            let refusal = batch().exits(2).says(&format!("/{open}` is open to other users")).err;
            let (_, advice) = refusal.split_once("close it to them with `").unwrap();
            disk.shell(advice.split('`').next().unwrap()).exits(0);
        }
        batch().exits(0);
        assert_has(disk.read("out/grades.csv"), "one,10,10");
        disk.shell("chmod o+x course").exits(0);
        batch().exits(2).says("/course` is open to other users");
    });
}

#[test]
fn a_temporary_folder_that_is_closed_or_anothers_is_refused() {
    as_root_without_landlock(|| {
        let (course, open) = (closed_sample(), Scratch::new());
        open.shell("chmod 755 . && mkdir grader-confined && chown 12345 grader-confined").exits(0);
        for (folder, reason) in [(&course, "out of other users' reach"), (&open, "another user owns it")] {
            let mut command = course.command(&["check", "inference", "solutions/inference", "--format", "gradescope"]);
            Ran::of(command.env("TMPDIR", folder.path(""))).exits(2).says(reason).says("set TMPDIR");
        }
    });
}

#[test]
fn a_root_that_cannot_become_another_user_refuses() {
    as_root_without_landlock(|| {
        without_calls(&[libc::SYS_setresuid], || {
            let check = ["check", "inference", "solutions/inference", "--format", "gradescope"];
            closed_sample().run(&check).exits(2).says("cannot become another user").says("--unconfined");
        });
    });
}

#[test]
fn a_program_writes_nothing_even_where_every_user_can_and_inherits_no_open_file() {
    as_root_without_landlock(|| {
        let (course, open) = (closed_sample(), Scratch::new());
        open.write("old", "").shell("chmod 777 . old").exits(0);
        let attempts = [
            format!("std::fs::File::create_new({:?}).is_ok()", open.path("new")),
            format!("std::fs::File::options().append(true).open({:?}).is_ok()", open.path("old")),
            format!("std::fs::create_dir({:?}).is_ok()", open.path("folder")),
        ];
        assert_refused(&course, &attempts);
        // A kernel that is too old for Landlock may also lack the call that closes many files at once.
        without_calls(&[libc::SYS_close_range], || {
            let read = "unsafe extern \"C\" { fn read(file: i32, into: *mut u8, most: usize) -> isize; }";
            course.write("inference.rs", unify_after(&format!("{read} assert!(unsafe {{ read(9, &mut 0, 1) }} < 0);")));
            let ran =
                course.shell("grader check inference -q occurs-check 9< solutions/inference/inference.rs").exits(0);
            assert!(!ran.out.contains("without confinement"), "{}", ran.out);
        });
    });
}

#[test]
fn a_programs_user_has_a_limit_on_its_processes() {
    as_root_without_landlock(|| {
        let declaration = "unsafe extern \"C\" { fn getrlimit(resource: u32, limits: *mut [u64; 2]) -> i32; }";
        let read =
            format!("let mut limits = [u64::MAX; 2]; unsafe {{ getrlimit({}, &mut limits) }};", libc::RLIMIT_NPROC);
        assert_refused(&closed_sample(), &[format!("{declaration} {read} limits[1] > 256")]);
    });
}

#[test]
fn a_program_reaches_neither_a_running_childs_files_nor_another_build() {
    needs_swipl!();
    as_root_without_landlock(|| {
        let (course, temporary) = (closed_sample(), Scratch::new());
        temporary.shell("chmod 755 .").exits(0);
        let check = |args: &[&str]| {
            let mut command = course.command(args);
            command.env("TMPDIR", temporary.path(""));
            command
        };
        Ran::of(&mut check(&["check", "inference", "solutions/inference", "-q", "occurs-check"])).exits(0);
        let find =
            |pattern: &str| temporary.shell(&format!("find \"$PWD\" {pattern} | head -n 1")).out.trim().to_owned();
        let build = find("-type f -path '*/programs/*'");
        course.write("hw13.pl", ":- use_module(library(clpfd)).\ncelsius(_, _) :- repeat, sleep(0.1), fail.");
        let mut sleeper = check(&["check", "hw13", "hw13.pl"]).stdout(std::process::Stdio::null()).spawn().unwrap();
        let theirs = (0..1000).map(|_| find("-name hw13.pl -perm 644")).find(|path| !path.is_empty()).unwrap();
        // Stopping that grader keeps its child's folder in place.
        temporary.shell(&format!("kill -STOP {}", sleeper.id())).exits(0);
        let reads = [&build, &theirs].map(|path| {
            format!("assert_eq!(std::fs::read({path:?}).err().map(|error| error.kind()), Some(std::io::ErrorKind::PermissionDenied));")
        });
        course.write("inference.rs", unify_after(&reads.concat()));
        let ran = Ran::of(&mut check(&["check", "inference", "-q", "occurs-check"]));
        let _ = (sleeper.kill(), sleeper.wait());
        ran.exits(0);
    });
}

#[test]
fn tools_in_a_closed_folder_work_under_a_strict_umask_and_the_folder_stays_closed() {
    needs_swipl!();
    as_root_without_landlock(|| {
        let (course, temporary) = (closed_sample(), Scratch::new());
        temporary.shell("chmod 755 .").exits(0);
        // The copy is as strict as the umask. It finds its shared library where the original does.
        let setting = format!("umask 077; export TMPDIR={:?} GRADER_SWIPL=$PWD/tools/swipl", temporary.path(""));
        let swipl = real_swipl();
        let home = course.shell(&format!("{swipl:?} -q -g 'current_prolog_flag(home, H), write(H)' -t halt")).out;
        let inside = swipl.strip_prefix(&home).unwrap().display();
        course.shell(&format!("{setting}; mkdir tools; cp -rL {home:?} tools/home; ln -s home/{inside} tools/swipl"));
        for name in ["hw13", "inference"] {
            let check = format!("{setting}; grader check {name} solutions/{name} --format gradescope");
            assert_eq!(course.shell(&check).exits(0).json()["score"], 10);
        }
        assert_eq!(course.shell("find tools ! -type l -perm /077").exits(0).out, "");
    });
}
