//! A progress bar on a terminal, which leaves nothing behind.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::authoring::ProgressSink;

pub fn progress_bar(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
}

pub struct WorkBar(ProgressBar);

impl WorkBar {
    pub fn new(counted: &'static str) -> WorkBar {
        WorkBar(progress_bar("{wide_bar} {pos}/{len} {msg}, {eta} left").with_message(counted))
    }
}

impl ProgressSink for WorkBar {
    fn start(&self, pieces_of_work: usize) {
        self.0.set_length(pieces_of_work as u64);
    }

    fn advance(&self) {
        self.0.inc(1);
    }
}
