//! A course folder: its configuration, its assignments and their snapshots.

mod algorithm;
mod assignment;
mod config;
mod cover;
#[cfg(not(target_family = "wasm"))]
mod disk;
mod domain;
mod expected;
#[cfg(not(target_family = "wasm"))]
mod fingerprint;
mod format;
mod install;
mod judging;
mod library;
mod points;
mod private;
mod problems;
mod prolog;
mod random;
mod resolve;
mod root;
mod snapshot;
mod sources;
mod starter;
mod world;

pub use algorithm::{Algorithm, Draw, Problem, Variety};
pub use assignment::{
    Assignment, Case, Compare, GivenAs, Language, QueryTest, Question, Repairs, Setup, Task, Test, magnitude,
};
pub use config::parse_toml;
pub use cover::{Cover, general_set};
#[cfg(not(target_family = "wasm"))]
pub use disk::read_source;
pub use domain::{number_sentinels, symbol_sentinels};
pub use expected::Expected;
pub use format::{FORMAT, check_format};
pub use install::Install;
pub use judging::{ChoicePoints, Judging};
pub use library::{later_calls, unprovided_calls};
pub use points::Points;
pub use private::without_staff_names;
pub use problems::AlgorithmTest;
pub use problems::unification_of;
pub use problems::{DEEP_SHAPES, ProblemCase, Scale, Theme, answer_under, reference_answers};
pub use problems::{DrawnCases, replacing, simpler_problems, with_own_name};
pub use prolog::Prolog;
pub use random::RandomSource;
pub use root::Course;
pub use snapshot::{AnswerKey, Snapshot, SnapshotLayout};
pub use sources::{FileSource, is_plain_name};
pub use world::World;
