//! The `grader` command.

/// It takes a tenth off a check and a class. Elsewhere it would need a C compiler that Rust itself does not.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    grader::cli::main()
}
