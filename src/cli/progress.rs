//! A progress bar on standard error, drawn only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::report::printable;

pub(super) struct Progress(ProgressBar);

impl Progress {
    pub fn on_terminal() -> Self {
        let style = ProgressStyle::with_template("[{bar:30}] {percent:>3}% {wide_msg}")
            .expect("the template is well formed")
            .progress_chars("=> ");
        let bar = ProgressBar::no_length().with_style(style);
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub fn start(&self, label: &str) {
        self.0.set_position(0);
        self.0.set_message(printable(label).into_owned());
    }

    pub fn update(&self, done: u64, total: u64) {
        if self.0.length() != Some(total) {
            self.0.set_length(total);
        }
        self.0.set_position(done);
    }
}
