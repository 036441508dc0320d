//! A progress bar on a terminal, which leaves nothing behind.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::authoring::Progress;

pub struct Bar(ProgressBar);

impl Bar {
    pub fn new(counted: &'static str) -> Bar {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left");
        let bar = ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Bar(bar.with_message(counted).with_finish(ProgressFinish::AndClear))
    }
}

impl Progress for Bar {
    fn start(&self, pieces_of_work: usize) {
        self.0.set_length(pieces_of_work as u64);
    }

    fn advance(&self) {
        self.0.inc(1);
    }
}
