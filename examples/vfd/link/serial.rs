//! A serial port through serialport.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use serialport::SerialPort;

use super::advise;
use super::cts::{ClearToSend, Sent};
use crate::cli::{Options, Parity};

pub struct Port(Box<dyn SerialPort>, Sent);

pub fn open(path: &Path, options: &Options) -> Result<Port> {
    let parity = match options.parity {
        Parity::None => serialport::Parity::None,
        Parity::Even => serialport::Parity::Even,
    };
    let settings = serialport::new(path.to_string_lossy(), options.baud())
        .parity(parity)
        .timeout(Duration::from_secs(2));
    // Exclusive use would outlast this program on a pseudo-terminal.
    #[cfg(unix)]
    let settings = settings.exclusive(false);
    let if_missing = "Plug the adapter in, and look for its name in /dev/serial/by-id";
    settings
        .open()
        .map(|port| Port(port, Sent::default()))
        .map_err(|error| advise(path, error, "dialout", if_missing))
}

/// A second handle on a port, to learn without sending that its adapter has been unplugged.
pub struct Watch {
    port: Box<dyn SerialPort>,
    path: PathBuf,
    /// What the path led to, if it is a file.
    device: Option<PathBuf>,
}

impl Watch {
    pub fn check(&self) -> Result<()> {
        let is_there = self.path.canonicalize().ok() == self.device;
        ensure!(is_there && self.port.bytes_to_read().is_ok(), "{} has gone", self.path.display());
        Ok(())
    }
}

impl Port {
    pub fn watch(&self, path: &Path) -> Result<Watch> {
        Ok(Watch { port: self.0.try_clone()?, path: path.into(), device: path.canonicalize().ok() })
    }

    pub fn clear_to_send(&self, is_inverted: bool) -> Result<ClearToSend> {
        ClearToSend::new(self.0.try_clone()?, is_inverted, self.1.clone())
    }
}

/// The signal to stop is no failure of the link, which still has to darken the glass.
fn despite_signals(mut call: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
    loop {
        match call() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

impl embedded_io::ErrorType for Port {
    type Error = io::Error;
}

impl embedded_io::Write for Port {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        despite_signals(|| self.0.write(bytes)).inspect(|_| self.1.note())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().inspect(|()| self.1.note())
    }
}

impl embedded_io::Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        despite_signals(|| self.0.read(buffer))
    }
}

impl embedded_io::ReadReady for Port {
    fn read_ready(&mut self) -> io::Result<bool> {
        Ok(self.0.bytes_to_read()? > 0)
    }
}
