//! SIGTERM, SIGHUP and Ctrl-C, for commands that tidy up before they end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Installs handlers for SIGTERM, SIGINT and (unless it is ignored) SIGHUP. They only set the
    /// flag that `is_requested` reads.
    pub fn on_signals() -> Result<Self> {
        let is_requested = Arc::new(AtomicBool::new(false));
        for signal in [SIGTERM, SIGINT].into_iter().chain(hang_up_signal()) {
            flag::register(signal, is_requested.clone()).context("cannot handle signals")?;
        }
        Ok(Self(is_requested))
    }

    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// SIGHUP, unless the program was started with it ignored: a handler would undo `nohup`.
#[cfg(unix)]
fn hang_up_signal() -> Option<i32> {
    use signal_hook::consts::SIGHUP;

    // Read the ignored signals from `/proc`, where Linux lists them as a hex mask. Calling
    // `sigaction` would need unsafe code.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    (ignored & 1 << (SIGHUP - 1) == 0).then_some(SIGHUP)
}

#[cfg(not(unix))]
fn hang_up_signal() -> Option<i32> {
    None
}
