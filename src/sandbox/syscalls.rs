//! The system calls that a confined child may make. Any other fails with "operation not permitted".

use std::collections::BTreeMap;

use seccompiler::SeccompCmpArgLen::{Dword, Qword};
use seccompiler::SeccompCmpOp::{Eq, MaskedEq};
use seccompiler::{BackendError, BpfProgram, SeccompAction, SeccompCondition, SeccompFilter, SeccompRule};

use super::SystemCalls;

/// A student's program may compute, manage its memory, and use the files that Landlock leaves it.
const PROGRAM_MAY: &[libc::c_long] = &[
    libc::SYS_read,
    libc::SYS_readv,
    libc::SYS_pread64,
    libc::SYS_write,
    libc::SYS_writev,
    libc::SYS_lseek,
    libc::SYS_close,
    libc::SYS_fstat,
    libc::SYS_newfstatat,
    libc::SYS_statx,
    libc::SYS_brk,
    libc::SYS_mmap,
    libc::SYS_mremap,
    libc::SYS_munmap,
    libc::SYS_mprotect,
    libc::SYS_madvise,
    libc::SYS_futex,
    libc::SYS_ppoll,
    libc::SYS_getrandom,
    libc::SYS_clock_gettime,
    libc::SYS_clock_nanosleep,
    libc::SYS_sched_yield,
    libc::SYS_sched_getaffinity,
    libc::SYS_getpid,
    libc::SYS_gettid,
    libc::SYS_rt_sigaction,
    libc::SYS_rt_sigprocmask,
    libc::SYS_rt_sigreturn,
    libc::SYS_sigaltstack,
    libc::SYS_set_tid_address,
    libc::SYS_set_robust_list,
    libc::SYS_exit,
    libc::SYS_exit_group,
    // This is how the program itself starts. With no way to fork, it cannot start another beside it.
    libc::SYS_execve,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_arch_prctl,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_poll,
];

/// An interpreter also finds its libraries, tells the time, and waits for its forks.
const INTERPRETER_MAY: &[libc::c_long] = &[
    libc::SYS_clone3,
    libc::SYS_wait4,
    libc::SYS_restart_syscall,
    libc::SYS_getcwd,
    libc::SYS_getdents64,
    libc::SYS_faccessat,
    libc::SYS_faccessat2,
    libc::SYS_readlinkat,
    libc::SYS_getrusage,
    libc::SYS_times,
    libc::SYS_gettimeofday,
    libc::SYS_getuid,
    libc::SYS_geteuid,
    libc::SYS_getgid,
    libc::SYS_getegid,
    libc::SYS_uname,
    libc::SYS_sysinfo,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_access,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_readlink,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_stat,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_lstat,
];

/// A build tool needs threads and other programs, and runs no code of the student's, so only these are refused.
const BUILD_TOOL_MAY_NOT: &[libc::c_long] = &[
    libc::SYS_socket,
    libc::SYS_connect,
    libc::SYS_io_uring_setup,
    libc::SYS_kill,
    libc::SYS_tkill,
    libc::SYS_tgkill,
    libc::SYS_rt_sigqueueinfo,
    libc::SYS_rt_tgsigqueueinfo,
    libc::SYS_pidfd_send_signal,
    libc::SYS_pidfd_getfd,
    libc::SYS_ptrace,
    libc::SYS_process_vm_readv,
    libc::SYS_process_vm_writev,
    libc::SYS_setsid,
    libc::SYS_setpgid,
    libc::SYS_truncate,
    libc::SYS_unshare,
    libc::SYS_mount,
    libc::SYS_bpf,
    libc::SYS_keyctl,
];

/// All of these filters apply, in this order, and the strictest decides.
pub fn filters(permitted: SystemCalls) -> Result<Vec<BpfProgram>, BackendError> {
    let (allow, refuse) = (SeccompAction::Allow, SeccompAction::Errno(libc::EPERM as u32));
    let always = |calls: &[libc::c_long]| calls.iter().map(|call| (*call, Vec::new())).collect::<BTreeMap<_, _>>();
    let only_if =
        |argument, width, test, value| SeccompRule::new(vec![SeccompCondition::new(argument, width, test, value)?]);
    let compile = |rules, unlisted, listed| {
        SeccompFilter::new(rules, unlisted, listed, std::env::consts::ARCH.try_into()?)?.try_into()
    };
    if permitted == SystemCalls::Build {
        return Ok(vec![compile(always(BUILD_TOOL_MAY_NOT), allow, refuse)?]);
    }
    let mut rules = always(PROGRAM_MAY);
    // Before Linux 6.2, Landlock lets a file be emptied by opening it.
    rules.insert(libc::SYS_openat, vec![only_if(2, Dword, MaskedEq(libc::O_TRUNC as u64), 0)?]);
    // Limits may be read, but not set.
    rules.insert(libc::SYS_prlimit64, vec![only_if(2, Qword, Eq, 0)?]);
    // This is how a process aborts itself. Merely refused, it would go on to look like a stack overflow.
    let aborts = [(libc::SYS_tgkill, vec![only_if(2, Dword, Eq, libc::SIGABRT as u64)?])].into();
    let mut filters = vec![compile(aborts, SeccompAction::Allow, SeccompAction::KillProcess)?];
    if permitted == SystemCalls::Interpret {
        rules.extend(always(INTERPRETER_MAY));
        // The flags must be those of a thread or of a plain fork. `posix_spawn` and namespaces have others.
        let (thread, fork) =
            (libc::CLONE_THREAD as u64, libc::CLONE_CHILD_SETTID | libc::CLONE_CHILD_CLEARTID | libc::SIGCHLD);
        rules.insert(
            libc::SYS_clone,
            vec![only_if(0, Qword, MaskedEq(thread), thread)?, only_if(0, Qword, Eq, fork as u64)?],
        );
        // A filter cannot read the flags of `clone3`. If that seems not to exist, the C library uses `clone`.
        filters.push(compile(
            always(&[libc::SYS_clone3]),
            SeccompAction::Allow,
            SeccompAction::Errno(libc::ENOSYS as u32),
        )?);
    }
    filters.push(compile(rules, refuse, allow)?);
    Ok(filters)
}

/// Without Landlock, this filter keeps a child that may write nowhere from writing where every user can. It goes first.
pub fn no_writing() -> Result<BpfProgram, BackendError> {
    let has = |flag| SeccompRule::new(vec![SeccompCondition::new(2, Dword, MaskedEq(flag as u64), flag as u64)?]);
    let rules = [(libc::SYS_openat, vec![has(libc::O_WRONLY)?, has(libc::O_RDWR)?, has(libc::O_CREAT)?])].into();
    let refuse = SeccompAction::Errno(libc::EACCES as u32);
    SeccompFilter::new(rules, SeccompAction::Allow, refuse, std::env::consts::ARCH.try_into()?)?.try_into()
}
