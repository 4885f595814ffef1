//! Adapts a port of the serialport crate to the embedded-io traits.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use serialport::SerialPort;

use super::advise;
use super::cts::{ClearToSend, LastWrite};
use crate::cli::{Options, Parity};

pub struct Port(Box<dyn SerialPort>, LastWrite);

pub fn open(path: &Path, options: &Options) -> Result<Port> {
    let parity = match options.parity {
        Parity::None => serialport::Parity::None,
        Parity::Even => serialport::Parity::Even,
    };
    let settings = serialport::new(path.to_string_lossy(), options.baud())
        .parity(parity)
        .timeout(Duration::from_secs(2));
    // On a pseudo-terminal, exclusive mode (TIOCEXCL) would stay set after this program has ended.
    #[cfg(unix)]
    let settings = settings.exclusive(false);
    let if_missing = "Plug the adapter in, and look for its name in /dev/serial/by-id";
    settings
        .open()
        .map(|port| Port(port, LastWrite::default()))
        .map_err(|error| advise(path, error, "dialout", if_missing))
}

/// A second handle on a serial port, which detects an unplugged adapter without sending anything.
pub struct PortMonitor {
    port: Box<dyn SerialPort>,
    path: PathBuf,
    /// The device that `path` resolved to when it was opened. `None` for a name that is no file,
    /// such as `COM3`.
    device: Option<PathBuf>,
}

impl PortMonitor {
    pub fn check(&self) -> Result<()> {
        let is_there = self.path.canonicalize().ok() == self.device;
        ensure!(is_there && self.port.bytes_to_read().is_ok(), "{} has gone", self.path.display());
        Ok(())
    }
}

impl Port {
    pub fn monitor(&self, path: &Path) -> Result<PortMonitor> {
        Ok(PortMonitor {
            port: self.0.try_clone()?,
            path: path.into(),
            device: path.canonicalize().ok(),
        })
    }

    pub fn clear_to_send(&self, is_inverted: bool) -> Result<ClearToSend> {
        ClearToSend::new(self.0.try_clone()?, is_inverted, self.1.clone())
    }
}

/// Retries `call` when a signal interrupts it. Otherwise SIGTERM would look like a failed link, and
/// the tool could not clear the glass before it exits.
fn retry_if_interrupted(mut call: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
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
        retry_if_interrupted(|| self.0.write(bytes)).inspect(|_| self.1.record())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().inspect(|()| self.1.record())
    }
}

impl embedded_io::Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        retry_if_interrupted(|| self.0.read(buffer))
    }
}

impl embedded_io::ReadReady for Port {
    fn read_ready(&mut self) -> io::Result<bool> {
        Ok(self.0.bytes_to_read()? > 0)
    }
}
