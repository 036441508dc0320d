//! Confines a child with Landlock or a user of its own for files, seccomp for system calls, and resource limits.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::LazyLock;

use landlock::{
    ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreated, RulesetCreatedAttr, RulesetError, path_beneath_rules,
};
use rustix::fs::{Mode, OFlags};
use rustix::process::{self, Pid, Resource, Rlimit, Signal};
use seccompiler::BpfProgram;

use super::confinement::{Confinement, Obstacle};
pub use super::mirror::within_reach;
use super::user::User;
use super::{Exit, Permissions, SystemCalls, syscalls, user_probe};

/// The stack has room for deep recursion, yet is small enough that endless recursion ends at once.
const STACK_BYTES: u64 = 16 << 20;
/// No file that a child writes may grow larger.
const FILE_BYTES: u64 = 128 << 20;
/// A user of its own may have this many processes and threads.
const MOST_TASKS: u64 = 256;
const SYSTEM_LIBRARIES: [&str; 6] = ["/lib", "/lib64", "/usr/lib", "/usr/lib64", "/nix/store", "/etc/ld.so.cache"];

fn ruleset(readable: impl Iterator<Item = PathBuf>, writable: Option<&Path>) -> Result<RulesetCreated, RulesetError> {
    // Later versions add rules for sockets and signals, which seccomp already covers on every kernel.
    let abi = ABI::V5;
    (Ruleset::default().handle_access(AccessFs::from_all(abi))?.create()?)
        .add_rules(path_beneath_rules(readable, AccessFs::from_read(abi)))?
        .add_rules(path_beneath_rules(writable.into_iter().chain(["/dev/null".as_ref()]), AccessFs::from_all(abi)))
}

/// Gives the best confinement that has been seen to work here.
pub fn probe() -> Result<Confinement, Obstacle> {
    static SECCOMP: LazyLock<Result<(), String>> = LazyLock::new(|| on_a_spare_thread(probe_seccomp));
    static LANDLOCK: LazyLock<Result<(), String>> = LazyLock::new(|| on_a_spare_thread(probe_landlock));
    SECCOMP.clone().map_err(|reason| Obstacle { reason, remedy: "grade on a kernel that has seccomp".to_owned() })?;
    let Err(first_reason) = &*LANDLOCK else { return Ok(Confinement::Full) };
    match user_probe::probe() {
        Ok(open_folder) => Ok(Confinement::OwnUser { open_folder }),
        Err(Obstacle { reason, remedy }) => Err(Obstacle { reason: format!("{first_reason}, and {reason}"), remedy }),
    }
}

/// A probe confines its thread for good, and sees whether the kernel then really refuses it.
fn on_a_spare_thread(probe: fn() -> Result<(), String>) -> Result<(), String> {
    std::thread::spawn(probe).join().unwrap_or_else(|_| Err("the check itself failed".to_owned()))
}

fn probe_landlock() -> Result<(), String> {
    let could_read = File::open("/").is_ok();
    ruleset(std::iter::empty(), None)
        .and_then(RulesetCreated::restrict_self)
        .map_err(|error| format!("Landlock failed: {error}"))?;
    if could_read && File::open("/").is_ok() { Err("this kernel does not enforce Landlock".to_owned()) } else { Ok(()) }
}

fn probe_seccomp() -> Result<(), String> {
    let filters =
        syscalls::no_writing().and_then(|first| Ok([vec![first], syscalls::filters(SystemCalls::Build)?].concat()));
    filters
        .map_err(io::Error::other)
        .and_then(|filters| apply(&filters))
        .map_err(|error| format!("seccomp failed: {error}"))?;
    let writes =
        rustix::fs::openat(rustix::fs::CWD, "/dev/null", OFlags::WRONLY | OFlags::CLOEXEC, Mode::empty()).is_ok();
    let got_through = writes || std::os::unix::net::UnixDatagram::unbound().is_ok();
    if got_through { Err("this kernel does not enforce seccomp".to_owned()) } else { Ok(()) }
}

fn apply(filters: &[BpfProgram]) -> io::Result<()> {
    filters.iter().try_for_each(|filter| seccompiler::apply_filter(filter)).map_err(|_| io::Error::last_os_error())
}

/// A file guard keeps a child from the files that it is not permitted.
enum FileGuard {
    Landlock(OwnedFd),
    User(User),
}

/// Makes all that a child needs to confine itself, since it cannot allocate between fork and exec.
fn guards(permissions: &Permissions, confinement: &Confinement) -> io::Result<Option<(FileGuard, Vec<BpfProgram>)>> {
    let Permissions { system_calls, readable, own, writable, .. } = permissions;
    let mut filters = Vec::new();
    let guard = match confinement {
        Confinement::Unavailable(_) => return Ok(None),
        Confinement::Full => {
            let readable = readable.iter().chain(own).cloned().chain(SYSTEM_LIBRARIES.map(PathBuf::from));
            let rules: Option<OwnedFd> = ruleset(readable, writable.as_deref()).map_err(io::Error::other)?.into();
            FileGuard::Landlock(rules.ok_or(io::ErrorKind::Unsupported)?)
        }
        Confinement::OwnUser { .. } => {
            let user = User::fresh();
            own.iter().try_for_each(|folder| user.lend(folder))?;
            match writable {
                Some(folder) => user.give(folder)?,
                None => filters.push(syscalls::no_writing().map_err(io::Error::other)?),
            }
            FileGuard::User(user)
        }
    };
    filters.extend(syscalls::filters(*system_calls).map_err(io::Error::other)?);
    Ok(Some((guard, filters)))
}

impl FileGuard {
    #[allow(unsafe_code, reason = "no safe wrapper makes this call without allocating")]
    fn raise(&self) -> io::Result<()> {
        rustix::thread::set_no_new_privs(true)?;
        match self {
            FileGuard::User(user) => user.assume(),
            FileGuard::Landlock(rules) => {
                // SAFETY: the call takes plain integers, and `rules` is open.
                let result = unsafe { libc::syscall(libc::SYS_landlock_restrict_self, rules.as_raw_fd(), 0) };
                if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
            }
        }
    }
}

fn open_descriptors() -> Option<Vec<RawFd>> {
    let names = std::fs::read_dir("/proc/self/fd").ok()?.flatten().map(|entry| entry.file_name());
    Some(names.filter_map(|name| name.to_str()?.parse().ok()).filter(|descriptor| *descriptor > 2).collect())
}

/// Has whatever the grader's own parent left open close at exec. Before Linux 5.11 that takes a list of what is `open`.
#[allow(unsafe_code, reason = "the descriptors are known only by their numbers")]
fn close_inherited(open: Option<&[RawFd]>) -> io::Result<()> {
    // SAFETY: both calls take plain integers, and only set a flag on those descriptors that are open.
    unsafe {
        if libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) != 0 {
            for descriptor in open.ok_or_else(io::Error::last_os_error)? {
                libc::fcntl(*descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
            }
        }
    }
    Ok(())
}

/// Resource limits apply in any case. If confinement is asked for and fails, the child does not start.
#[allow(unsafe_code, reason = "a child can only be confined between fork and exec")]
pub fn prepare(command: &mut Command, permissions: &Permissions, confinement: &Confinement) -> io::Result<()> {
    let Permissions { system_calls, cpu_seconds, memory_bytes, .. } = *permissions;
    // The soft limit on CPU time sends a signal that names the cause, and the hard one cannot be ignored.
    let limits = [
        (Resource::Cpu, cpu_seconds, cpu_seconds + 1),
        // A build tool reserves far more addresses than it fills, so only its data is counted.
        (if system_calls == SystemCalls::Build { Resource::Data } else { Resource::As }, memory_bytes, memory_bytes),
        (Resource::Fsize, FILE_BYTES, FILE_BYTES),
        (Resource::Stack, STACK_BYTES, STACK_BYTES),
        (Resource::Core, 0, 0),
    ];
    let guards = guards(permissions, confinement)?;
    let is_own_user = matches!(confinement, Confinement::OwnUser { .. });
    // The kernel counts these for each user, so the limit means something only for a user that nothing else shares.
    let tasks =
        (is_own_user && system_calls != SystemCalls::Build).then_some((Resource::Nproc, MOST_TASKS, MOST_TASKS));
    // A kernel that has Landlock is new enough to need no list.
    let open = is_own_user.then(open_descriptors).flatten();
    let confine_self = move || {
        // An orphan stays among the descendants that are counted. An older gVisor cannot do that, so the limit on tasks must do.
        process::set_child_subreaper(Some(Pid::INIT)).or_else(|error| if is_own_user { Ok(()) } else { Err(error) })?;
        for (resource, soft, hard) in limits.into_iter().chain(tasks) {
            let ceiling = process::getrlimit(resource).maximum.unwrap_or(u64::MAX);
            process::setrlimit(
                resource,
                Rlimit { current: Some(soft.min(ceiling)), maximum: Some(hard.min(ceiling)) },
            )?;
        }
        if let Some((guard, _)) = &guards {
            close_inherited(open.as_deref())?;
            guard.raise()?;
        }
        // Becoming another user would clear this, and the filters would refuse it.
        process::set_parent_process_death_signal(Some(Signal::KILL))?;
        guards.iter().try_for_each(|(_, filters)| apply(filters))
    };
    // SAFETY: the closure only makes system calls on data that was built beforehand. It neither allocates nor locks.
    unsafe { command.process_group(0).pre_exec(confine_self) };
    Ok(())
}

pub fn suspend(child: &Child) {
    let _ = process::kill_process_group(Pid::from_child(child), Signal::STOP);
}

pub fn resume(child: &Child) {
    let _ = process::kill_process_group(Pid::from_child(child), Signal::CONT);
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
