//! A simulated module behind a pseudo-terminal, as if on a USB adapter.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use noritake_vfd::sim::Simulator;
use serialport::{SerialPort, TTYPort};

use crate::running::eventually;

/// Dropping it pulls the plug.
pub struct Plug {
    link: PathBuf,
    /// How often the line has been found silent. The thread ends when it is the only owner.
    silences: Arc<AtomicUsize>,
    thread: Option<JoinHandle<()>>,
}

impl Plug {
    /// Makes `link` the port's name, as udev does in /dev/serial/by-id.
    pub fn new(module: &Simulator, link: &Path) -> Self {
        // Clones are closed on exec, so that the programs under test cannot keep the port open.
        let ends = <[_; 2]>::from(TTYPort::pair().unwrap());
        let [mut port, far_end] = ends.map(|end| end.try_clone_native().unwrap());
        port.set_timeout(Duration::from_millis(5)).unwrap();
        std::os::unix::fs::symlink(far_end.name().unwrap(), link).unwrap();
        let silences = Arc::new(AtomicUsize::new(0));
        let (module, count) = (module.clone(), silences.clone());
        let thread = thread::spawn(move || {
            let mut buffer = [0; 4096];
            while Arc::strong_count(&count) > 1 {
                match port.read(&mut buffer) {
                    Ok(len) => module.feed(&buffer[..len]),
                    Err(_) => drop(count.fetch_add(1, Ordering::SeqCst)),
                }
                port.write_all(&module.take_output()).unwrap();
            }
            drop(far_end);
        });
        Self { link: link.into(), silences, thread: Some(thread) }
    }

    /// Waits until the module has all that has been written to the port.
    pub fn drain(&self) {
        let before = self.silences.load(Ordering::SeqCst);
        assert!(eventually(|| self.silences.load(Ordering::SeqCst) > before + 2));
    }
}

impl Drop for Plug {
    fn drop(&mut self) {
        std::fs::remove_file(&self.link).unwrap();
        self.silences = Arc::default();
        self.thread.take().map(JoinHandle::join);
    }
}
