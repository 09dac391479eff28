//! `jarstate scribble`, from a module's text to running endpoints.

mod faults;
mod generator;
mod network;
mod output;
mod programs;
mod random;

use crate::support::{Project, Run, run};

impl Project {
    fn try_generate(&self, module: &str, options: &[&str]) -> Run {
        self.write("m.scr", module);
        run(self.prepare("scribble m.scr --out src").args(options))
    }

    fn generate(&self, module: &str, options: &[&str]) {
        let run = self.try_generate(module, options);
        assert_eq!(run.status, 0, "{module}\n{}", run.stderr);
    }
}
