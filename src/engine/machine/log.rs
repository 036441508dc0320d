//! A record of the rules on the current branch, kept only when someone asks for a proof.

use crate::engine::database::RuleId;
use crate::engine::store::Cell;

#[derive(Default)]
pub struct Log {
    /// Each rule after the one whose body called it.
    pub entries: Vec<LogEntry>,
    /// The entry that was running when the search halted.
    pub current: u32,
}

#[derive(Clone, Copy)]
pub struct LogEntry {
    pub call: LoggedCall,
    pub rule: RuleId,
    pub parent: u32,
}

#[derive(Clone, Copy)]
pub struct LoggedCall {
    /// The goal, which goes on gaining bindings.
    pub live: Cell,
    /// The goal as it was called.
    pub frozen: Cell,
}

impl Log {
    /// The parent of the first entry.
    pub const ROOT: u32 = u32::MAX;

    pub(super) fn record(&mut self, call: LoggedCall, rule: RuleId, parent: u32) -> u32 {
        self.entries.push(LogEntry { call, rule, parent });
        self.entries.len() as u32 - 1
    }
}
