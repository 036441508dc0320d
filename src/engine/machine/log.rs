//! Records the rules on the current branch. The log is kept only when a proof is asked for.

use crate::engine::database::RuleId;
use crate::engine::store::Cell;

#[derive(Default)]
pub struct Log {
    /// Each rule comes after the one whose body called it.
    pub entries: Vec<LogEntry>,
    /// This entry was running when the search halted.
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
    /// The live goal goes on gaining bindings.
    pub live: Cell,
    /// The frozen goal stays as it was called.
    pub frozen: Cell,
}

impl Log {
    pub const ROOT: u32 = u32::MAX;

    pub(super) fn record(&mut self, call: LoggedCall, rule: RuleId, parent: u32) -> u32 {
        self.entries.push(LogEntry { call, rule, parent });
        self.entries.len() as u32 - 1
    }
}
