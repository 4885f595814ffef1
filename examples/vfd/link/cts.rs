//! A serial port's CTS input as the busy line.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use embedded_hal::digital::{self, InputPin};
use noritake_vfd::transport::Register;
use serialport::SerialPort;

use super::{Clock, Probe};

/// The longest delay before the host sees a change of CTS. A USB adapter reports the change in its
/// next USB frame, provided that its latency timer is set to 1 ms.
pub const STATUS_LAG: Duration = Duration::from_millis(2);

/// The time of the port's last write, or `None` once CTS has had time to reflect that write. Clones
/// share the value.
#[derive(Clone, Default)]
pub struct LastWrite(Arc<Mutex<Option<Instant>>>);

impl LastWrite {
    fn lock(&self) -> MutexGuard<'_, Option<Instant>> {
        self.0.lock().expect("one thread uses the port")
    }

    pub fn record(&self) {
        *self.lock() = Some(Instant::now());
    }

    /// Whether CTS may not yet reflect the last write. The first call after a write always returns
    /// true, however late it comes.
    fn is_recent(&self) -> bool {
        let mut last_write = self.lock();
        last_write
            .take_if(|last_write| last_write.elapsed() >= STATUS_LAG)
            .or(*last_write)
            .is_some()
    }
}

/// The module's busy line (MB), read through a serial adapter's CTS input.
///
/// After each write, this pin reports busy until the adapter has had time to report the real level.
/// Otherwise MB might never seem to rise, and the driver would keep polling for its pulses, at the
/// cost of one USB transfer per poll.
pub struct ClearToSend {
    port: Box<dyn SerialPort>,
    is_inverted: bool,
    last_write: LastWrite,
}

impl ClearToSend {
    pub fn new(
        mut port: Box<dyn SerialPort>,
        is_inverted: bool,
        last_write: LastWrite,
    ) -> Result<Self> {
        port.read_clear_to_send().context("this port has no CTS line: leave out --busy")?;
        Ok(Self { port, is_inverted, last_write })
    }

    /// Reads the level of the CTS pin. On a logic-level adapter, "clear to send" means that the pin
    /// is low.
    fn is_reported_high(&mut self) -> serialport::Result<bool> {
        self.port.read_clear_to_send().map(|is_clear| !is_clear)
    }
}

impl digital::ErrorType for ClearToSend {
    type Error = digital::ErrorKind;
}

impl InputPin for ClearToSend {
    fn is_high(&mut self) -> Result<bool, Self::Error> {
        if self.last_write.is_recent() {
            return Ok(!self.is_inverted);
        }
        self.is_reported_high().map_err(|_| digital::ErrorKind::Other)
    }

    fn is_low(&mut self) -> Result<bool, Self::Error> {
        self.is_high().map(|is_high| !is_high)
    }
}

/// A probe that reads MB exactly as the adapter reports it, with no assumed busy time after a
/// write, so that `check` can measure the real one.
pub struct CtsProbe(pub Box<dyn Probe>, pub ClearToSend);

impl Probe for CtsProbe {
    fn send(&mut self, register: Register, byte: u8, clock: &mut Clock) -> Result<()> {
        self.0.send(register, byte, clock)
    }

    fn is_busy(&mut self, _: &mut Clock) -> Result<bool> {
        Ok(self.1.is_reported_high()? != self.1.is_inverted)
    }
}
