//! Confines a child without root, using Landlock for files, seccomp for system calls, and resource limits.

use std::fs::{self, File};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use landlock::{
    ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreated, RulesetCreatedAttr, RulesetError, path_beneath_rules,
};
use rustix::process::{self, Pid, Resource, Rlimit, Signal};

use super::syscalls;
use super::{Exit, Permissions, SystemCalls};

/// The stack has room for deep recursion, yet is small enough that endless recursion ends at once.
const STACK_BYTES: u64 = 16 << 20;
/// No file that a child writes may grow larger.
const FILE_BYTES: u64 = 128 << 20;
const SYSTEM_LIBRARIES: [&str; 6] = ["/lib", "/lib64", "/usr/lib", "/usr/lib64", "/nix/store", "/etc/ld.so.cache"];

fn ruleset(readable: impl Iterator<Item = PathBuf>, writable: Option<&Path>) -> Result<RulesetCreated, RulesetError> {
    // Later versions add rules for sockets and signals, which seccomp already covers on every kernel.
    let abi = ABI::V5;
    (Ruleset::default().handle_access(AccessFs::from_all(abi))?.create()?)
        .add_rules(path_beneath_rules(readable, AccessFs::from_read(abi)))?
        .add_rules(path_beneath_rules(writable.into_iter().chain(["/dev/null".as_ref()]), AccessFs::from_all(abi)))
}

/// Confines a thread of its own, and sees whether the kernel then really refuses it.
pub fn probe() -> Result<(), String> {
    let attempt = || {
        let could_read = File::open("/").is_ok();
        ruleset(std::iter::empty(), None)
            .and_then(RulesetCreated::restrict_self)
            .map_err(|error| format!("Landlock failed: {error}"))?;
        if could_read && File::open("/").is_ok() {
            return Err("this kernel does not enforce Landlock".to_owned());
        }
        let filters = syscalls::filters(SystemCalls::Build).map_err(|error| format!("seccomp failed: {error}"))?;
        filters
            .iter()
            .try_for_each(|filter| seccompiler::apply_filter(filter))
            .map_err(|error| format!("seccomp failed: {error}"))?;
        std::os::unix::net::UnixDatagram::unbound()
            .map_or(Ok(()), |_| Err("this kernel does not enforce seccomp".to_owned()))
    };
    std::thread::spawn(attempt).join().unwrap_or_else(|_| Err("the check itself failed".to_owned()))
}

/// Resource limits apply in any case. If confinement is asked for and fails, the child does not start.
#[allow(unsafe_code, reason = "a child can only be confined between fork and exec")]
pub fn prepare(command: &mut Command, permissions: &Permissions, is_confined: bool) -> io::Result<()> {
    let Permissions { system_calls, ref readable, ref writable, cpu_seconds, memory_bytes } = *permissions;
    // The soft limit on CPU time sends a signal that names the cause, and the hard one cannot be ignored.
    let limits = [
        (Resource::Cpu, cpu_seconds, cpu_seconds + 1),
        // A build tool reserves far more addresses than it fills, so only its data is counted.
        (if system_calls == SystemCalls::Build { Resource::Data } else { Resource::As }, memory_bytes, memory_bytes),
        (Resource::Fsize, FILE_BYTES, FILE_BYTES),
        (Resource::Stack, STACK_BYTES, STACK_BYTES),
        (Resource::Core, 0, 0),
    ];
    let mut confinement = None;
    if is_confined {
        let readable = readable.iter().cloned().chain(SYSTEM_LIBRARIES.map(PathBuf::from));
        let rules: Option<OwnedFd> = ruleset(readable, writable.as_deref()).map_err(io::Error::other)?.into();
        confinement = Some((
            rules.ok_or(io::ErrorKind::Unsupported)?,
            syscalls::filters(system_calls).map_err(io::Error::other)?,
        ));
    }
    let confine_self = move || {
        process::set_parent_process_death_signal(Some(Signal::KILL))?;
        for (resource, soft, hard) in limits {
            let ceiling = process::getrlimit(resource).maximum.unwrap_or(u64::MAX);
            process::setrlimit(
                resource,
                Rlimit { current: Some(soft.min(ceiling)), maximum: Some(hard.min(ceiling)) },
            )?;
        }
        let Some((rules, filters)) = &confinement else { return Ok(()) };
        rustix::thread::set_no_new_privs(true)?;
        // SAFETY: both calls take plain integers, and `rules` is open for as long as this closure lives.
        let refused = unsafe {
            // Whatever the grader's own parent left open closes at exec.
            libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) != 0
                || libc::syscall(libc::SYS_landlock_restrict_self, rules.as_raw_fd(), 0) != 0
        };
        if refused {
            Err(io::Error::last_os_error())
        } else {
            filters
                .iter()
                .try_for_each(|filter| seccompiler::apply_filter(filter))
                .map_err(|_| io::Error::last_os_error())
        }
    };
    // SAFETY: the closure only makes system calls on data that was built beforehand. It neither allocates nor locks.
    unsafe { command.process_group(0).pre_exec(confine_self) };
    Ok(())
}

/// Gives the fields of the child's status that follow its name.
fn status(child: &Child) -> Option<String> {
    Some(fs::read_to_string(format!("/proc/{}/stat", child.id())).ok()?.rsplit_once(") ")?.1.to_owned())
}

pub fn is_asleep(child: &Child) -> bool {
    status(child).is_some_and(|fields| fields.starts_with('S'))
}

pub fn cpu_time(child: &Child) -> Option<Duration> {
    // User and system time, which Linux gives in hundredths of a second.
    let ticks: Option<u64> = status(child)?.split(' ').skip(11).take(2).map(|field| field.parse::<u64>().ok()).sum();
    Some(Duration::from_millis(10 * ticks?))
}

/// Kills the child and whatever it started. The child must not have been waited for, or its id may be another's.
pub fn kill_all(child: &mut Child) {
    let _ = process::kill_process_group(Pid::from_child(child), Signal::KILL);
    let _ = child.kill();
}

pub fn exit_of(status: ExitStatus) -> Exit {
    match status.signal() {
        Some(libc::SIGXCPU | libc::SIGKILL) => Exit::OutOfTime,
        Some(libc::SIGSEGV) => Exit::OutOfStack,
        Some(libc::SIGXFSZ) => Exit::WroteTooMuch,
        _ => Exit::Ended(status),
    }
}
