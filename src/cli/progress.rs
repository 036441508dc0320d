//! A progress bar on a terminal, which leaves nothing behind.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::authoring::ProgressSink;

pub struct WorkBar(ProgressBar);

impl WorkBar {
    pub fn new(counted: &'static str) -> WorkBar {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left");
        let bar = ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        WorkBar(bar.with_message(counted).with_finish(ProgressFinish::AndClear))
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
