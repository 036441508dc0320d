//! This code is linked into a student's program.
//!
//! It is compiled here too, so that the two ends of the wire cannot drift apart. Each end uses half of it.
#![allow(dead_code)]

mod serve;
pub mod wire;

pub use wire::{WireCall, WireReader, WireReply, WireWriter};

use crate::logic;
use crate::reference::Unify;

/// These files make the `logic` module a crate of its own.
pub const LOGIC_SOURCES: [(&str, &str); 6] = [
    ("lib.rs", include_str!("../../../logic/mod.rs")),
    ("clause.rs", include_str!("../../../logic/clause.rs")),
    ("substitution.rs", include_str!("../../../logic/substitution.rs")),
    ("term.rs", include_str!("../../../logic/term.rs")),
    ("traits.rs", include_str!("../../../logic/traits.rs")),
    ("walk.rs", include_str!("../../../logic/walk.rs")),
];

/// These files make this module a crate of its own, which keeps the reference unifier private.
pub const HARNESS_SOURCES: [(&str, &str); 4] = [
    (
        "lib.rs",
        "extern crate logic; mod serve; mod unify; mod wire; use unify::Unify; pub use serve::{Implementations, serve};",
    ),
    ("serve.rs", include_str!("serve.rs")),
    ("unify.rs", include_str!("../../../reference/unify.rs")),
    ("wire.rs", include_str!("wire.rs")),
];
