//! Talking to a program while it runs.

use std::io::{self, Write};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::Run;

/// A program that is running, and is stopped if the test fails.
pub struct Running(pub Child);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Self(piped.spawn().unwrap())
    }

    pub fn send(&mut self, input: impl AsRef<[u8]>) {
        self.0.stdin.as_mut().unwrap().write_all(input.as_ref()).unwrap();
    }

    /// Waits for it to end by `signal`, with its input still open.
    pub fn stop(&mut self, signal: Signal) -> Run {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
        assert!(eventually(|| self.0.try_wait().unwrap().is_some()));
        self.finish()
    }

    /// The most memory that it has held.
    #[cfg(target_os = "linux")]
    pub fn peak_kilobytes(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    }

    /// Ends its input, and waits for it.
    pub fn finish(&mut self) -> Run {
        self.0.stdin.take();
        let output = self.0.stdout.take().map(|output| io::read_to_string(output).unwrap());
        let errors = io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        Run {
            succeeded: self.0.wait().unwrap().success(),
            output: output.unwrap_or_default(),
            errors,
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// Whether `condition` comes to hold. The limit only keeps a failing test from hanging.
pub fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    (0..6000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        condition()
    })
}
