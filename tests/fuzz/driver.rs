//! Hands libFuzzer's inputs to the target that `TARGET` names.
#![no_main]

static TARGET: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| std::env::var("TARGET").expect("TARGET names a target"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| grader::fuzz::run(&TARGET, bytes));
