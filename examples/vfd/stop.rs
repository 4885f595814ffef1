//! SIGTERM and Ctrl-C, for commands that tidy up before they end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// From now on either signal only asks the program to stop.
    pub fn on_signals() -> Result<Self> {
        let is_asked = Arc::new(AtomicBool::new(false));
        for signal in [SIGTERM, SIGINT] {
            flag::register(signal, is_asked.clone()).context("cannot handle signals")?;
        }
        Ok(Self(is_asked))
    }

    pub fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
