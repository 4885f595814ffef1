//! The thread that reads the port, so that no program waits for the module.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::{Errno, retry_on_intr};

use super::display::Display;
use super::port::{Port, Terminal};
use super::protocol::Interpreter;

/// A pause after which a program is taken to have sent all of its picture.
const LULL: Duration = Duration::from_millis(5);
/// How long a picture is waited for while bytes keep coming.
const PACE: Duration = Duration::from_millis(40);

pub struct Server {
    shared: Arc<Shared>,
    /// Word that bytes have come, or of the error that ended the thread.
    arrivals: Receiver<io::Result<()>>,
}

struct Shared {
    terminal: Terminal,
    interpreter: Mutex<Interpreter>,
    /// A terminal that nobody has open cannot be waited for, so we hold it between programs. It is let
    /// go at any traffic, so as to learn when the program leaves, or that there is none.
    far_end: Mutex<Option<File>>,
}

impl Server {
    pub fn start(port: &Port, display: Display) -> Result<Self> {
        let shared = Arc::new(Shared {
            terminal: port.terminal()?,
            interpreter: Mutex::new(Interpreter::new(display)),
            far_end: Mutex::new(None),
        });
        let (sender, arrivals) = mpsc::sync_channel(1);
        let server = Self { shared: shared.clone(), arrivals };
        thread::spawn(move || sender.send(shared.serve(&sender)));
        Ok(server)
    }

    /// The display once a program has written to it, or after `time_out`.
    pub fn next_display(&self, time_out: Duration) -> Result<Display> {
        let arrives = |within| {
            let arrival = self.arrivals.recv_timeout(within).ok().transpose();
            arrival.map(|arrival| arrival.is_some()).context("cannot read the port")
        };
        if arrives(time_out)? {
            let first = Instant::now();
            while first.elapsed() < PACE && arrives(LULL)? {}
        }
        Ok(lock(&self.shared.interpreter).display.clone())
    }

    pub fn send(&self, key: u8) {
        self.shared.answer(&[key]);
    }
}

impl Shared {
    fn serve(&self, arrivals: &SyncSender<io::Result<()>>) -> io::Result<()> {
        let (mut near_end, mut buffer) = (&self.terminal.near_end, [0; 4096]);
        loop {
            retry_on_intr(|| poll(&mut [PollFd::new(near_end, PollFlags::IN)], None))?;
            match near_end.read(&mut buffer) {
                Ok(0) => self.await_next_program(),
                Ok(count) => {
                    let answers = lock(&self.interpreter).feed(&buffer[..count]);
                    self.answer(&answers);
                    // One word that is waiting stands for any number.
                    arrivals.try_send(Ok(())).ok();
                }
                Err(error) if Errno::from_io_error(&error) == Some(Errno::IO) => {
                    self.await_next_program()
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Neither half a command nor an unread key is for the next program.
    fn await_next_program(&self) {
        lock(&self.interpreter).hang_up();
        let mut far_end = lock(&self.far_end);
        *far_end = self.terminal.open_far_end().ok();
        // A program may have left it for root alone to open.
        if far_end.is_none() {
            drop(far_end);
            thread::sleep(PACE);
        }
    }

    /// What finds no room is lost, as on a wire.
    fn answer(&self, bytes: &[u8]) {
        let mut far_end = lock(&self.far_end);
        (&self.terminal.near_end).write_all(bytes).ok();
        *far_end = None;
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("neither thread panics")
}
