//! What a child is using, together with all that it has started.

use std::fs;
use std::time::Duration;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub cpu_time: Duration,
    pub processes: usize,
    pub is_awake: bool,
}

impl Usage {
    /// Reads it from `/proc`, and gives `None` where there is no such folder. It stops counting past `most` processes.
    pub fn of(process: u32, most: usize) -> Option<Usage> {
        let (mut usage, mut pending) = (Usage::default(), vec![process.to_string()]);
        while let Some(id) = pending.pop().filter(|_| usage.processes <= most) {
            // A process may end at any moment.
            let Ok(status) = fs::read_to_string(format!("/proc/{id}/stat")) else { continue };
            let fields: Vec<&str> = status.rsplit_once(") ")?.1.split(' ').collect();
            // These are its user and system time, and those of the children that it has waited for, in hundredths.
            let ticks: u64 = fields.get(11..15)?.iter().filter_map(|field| field.parse::<u64>().ok()).sum();
            usage.cpu_time += Duration::from_millis(10 * ticks);
            usage.processes += 1;
            usage.is_awake |= matches!(fields[0], "R" | "D");
            let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
            for children in threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()) {
                pending.extend(children.split_whitespace().map(String::from));
            }
        }
        (usage.processes > 0).then_some(usage)
    }
}
