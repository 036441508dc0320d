//! The staff's work on an assignment. Its settings and solution come in, and out go its snapshots (`bless`), findings
//! on its tests (`validate`, `audit`) and copies for students and platforms (`handout`, `export`).

mod audit;
mod bless;
mod export;
mod finding;
#[cfg(fuzzing)]
#[path = "../../tests/fuzz/authoring.rs"]
pub mod fuzz;
mod gap;
mod handout;
mod import;
mod loose_tests;
mod project;
mod public_suites;
mod readme;
mod scaffold;
mod settings;
mod strength;
mod validate;
mod web;

pub use audit::audit;
pub use bless::{SnapshotChange, answer_sets, changes};
pub use export::gradescope_bundle;
pub use finding::{ProgressSink, ValidationFinding};
pub use gap::TestGap;
pub use handout::{copy, handout};
pub use import::import;
pub use loose_tests::run_units;
pub use project::editor_project;
pub use scaffold::{new_assignment, new_course};
pub use settings::with_hidden_tests;
pub use validate::validate;
pub use web::{PageOwner, page_owner, web_page};

mod embedded {
    include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
}

/// Files to be written, by their paths inside some folder.
pub type Files = Vec<(String, Vec<u8>)>;
