//! Runs a project's Java programs, alone or side by side.

use std::fs::File;
use std::net::{Ipv4Addr, TcpListener};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread;
use std::time::Duration;

use super::{Jdk, Project};

const POLL: Duration = Duration::from_millis(20);
/// Four minutes, after which a program is taken to hang.
const POLLS: usize = 12_000;

impl Project {
    /// `program` is a class and its arguments, separated by spaces.
    pub(crate) fn java(&self, options: &[String], program: &str) -> Command {
        let mut java = Jdk::standard().java();
        java.current_dir(self.path("")).args(options);
        java.args(["-cp", "classes"]).args(program.split(' '));
        java
    }

    /// Runs each program in a JVM of its own, with a free loopback port for each pair of roles, and
    /// returns what they printed.
    pub(crate) fn run_together<const N: usize>(
        &self,
        pairs: &[&str],
        programs: [&str; N],
    ) -> [String; N] {
        let options = loopback_addresses(pairs);
        let log = |index| format!("output-{index}");
        let mut running: [_; N] = std::array::from_fn(|index| {
            let output = File::create(self.path(&log(index))).unwrap();
            Running::start(self.java(&options, programs[index]).stdout(output))
        });
        for (process, program) in running.iter_mut().zip(programs) {
            assert!(process.succeeds(), "{program} failed or hangs");
        }
        std::array::from_fn(|index| self.read(&log(index)))
    }
}

fn loopback_addresses(pairs: &[&str]) -> Vec<String> {
    // All stay bound until the last has its port, so no two are the same.
    let bind = |_| TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let listeners: Vec<_> = pairs.iter().map(bind).collect();
    let addresses = listeners.iter().map(|it| it.local_addr().unwrap());
    let properties = pairs.iter().zip(addresses);
    properties
        .map(|(pair, address)| format!("-Dscribble.{pair}={address}"))
        .collect()
}

/// A process that does not outlive its test.
pub(crate) struct Running(Child);

impl Running {
    pub(crate) fn start(command: &mut Command) -> Self {
        let child = command.stdin(Stdio::null()).spawn();
        Self(child.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}")))
    }

    pub(crate) fn take_stdout(&mut self) -> ChildStdout {
        self.0.stdout.take().expect("the output is piped")
    }

    fn succeeds(&mut self) -> bool {
        let status = (0..POLLS).find_map(|_| {
            thread::sleep(POLL);
            self.0.try_wait().unwrap()
        });
        status.is_some_and(|status| status.success())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Both fail only if the process has ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
