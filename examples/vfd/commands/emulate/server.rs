//! The thread that reads the port, so that a client never has to wait for the module.

use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::display::Display;
use super::port::{Event, Port};
use super::protocol::Interpreter;

/// A client that has been silent for this long is taken to have sent its whole picture.
const QUIET_TIME: Duration = Duration::from_millis(5);
/// The longest that drawing is put off while a client keeps sending without a pause.
const LONGEST_WAIT: Duration = Duration::from_millis(40);

/// Runs the thread that reads the emulated serial port. Dropping the server removes the port's
/// symbolic link.
pub struct Server {
    shared: Arc<Shared>,
    /// Notices from the thread that reads the port: `Ok` when bytes have arrived, or the error that
    /// ended that thread.
    arrivals: Receiver<io::Result<()>>,
}

struct Shared {
    port: Port,
    interpreter: Mutex<Interpreter>,
}

impl Server {
    /// Creates a pseudo-terminal with a symbolic link at `path`, and starts a thread that applies
    /// its clients' commands to `display`.
    pub fn start(path: &Path, display: Display) -> Result<Self> {
        let interpreter = Mutex::new(Interpreter::new(display));
        let shared = Arc::new(Shared { port: Port::create(path)?, interpreter });
        let (sender, arrivals) = mpsc::sync_channel(1);
        let server = Self { shared: shared.clone(), arrivals };
        thread::spawn(move || sender.send(shared.serve(&sender)));
        Ok(server)
    }

    pub fn port(&self) -> &Port {
        &self.shared.port
    }

    /// Waits until a client has written a picture, or for `time_out`, and returns a copy of the
    /// display.
    pub fn next_display(&self, time_out: Duration) -> Result<Display> {
        let arrives = |within| {
            let arrival = self.arrivals.recv_timeout(within).ok().transpose();
            arrival.map(|arrival| arrival.is_some()).context("cannot read the port")
        };
        if arrives(time_out)? {
            let first = Instant::now();
            while first.elapsed() < LONGEST_WAIT && arrives(QUIET_TIME)? {}
        }
        Ok(self.shared.interpreter().display.clone())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.shared.port.remove_link();
    }
}

impl Shared {
    fn interpreter(&self) -> MutexGuard<'_, Interpreter> {
        self.interpreter.lock().expect("neither thread panics")
    }

    fn serve(&self, arrivals: &SyncSender<io::Result<()>>) -> io::Result<()> {
        let mut buffer = [0; 4096];
        loop {
            match self.port.read(&mut buffer)? {
                Event::Received(count) => {
                    let replies = self.interpreter().feed(&buffer[..count]);
                    self.port.write(&replies);
                    // If the channel is full, the main thread has a notice waiting already.
                    arrivals.try_send(Ok(())).ok();
                }
                Event::NoClient => self.interpreter().hang_up(),
            }
        }
    }
}
