//! A serial port's CTS input as the busy line.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use embedded_hal::digital::{self, InputPin};
use noritake_vfd::transport::Register;
use serialport::SerialPort;

use super::{Clock, Probe};

/// A USB adapter reports a change of CTS in its next frame, if its latency timer is set to 1 ms.
pub const STATUS_LAG: Duration = Duration::from_millis(2);

/// When the port last sent, unless CTS has caught up with that. Its clones share it.
#[derive(Clone, Default)]
pub struct Sent(Arc<Mutex<Option<Instant>>>);

impl Sent {
    fn lock(&self) -> MutexGuard<'_, Option<Instant>> {
        self.0.lock().expect("one thread uses the port")
    }

    pub fn note(&self) {
        *self.lock() = Some(Instant::now());
    }

    /// It is true at least once for each write, however late it is asked.
    fn is_recent(&self) -> bool {
        let mut sent = self.lock();
        sent.take_if(|sent| sent.elapsed() >= STATUS_LAG).or(*sent).is_some()
    }
}

/// MB, which reads as busy until the adapter can have reported the last byte's effect. A line that
/// seemed never to rise would have the driver search for its pulses, at a USB transfer a look.
pub struct ClearToSend {
    port: Box<dyn SerialPort>,
    is_inverted: bool,
    sent: Sent,
}

impl ClearToSend {
    pub fn new(mut port: Box<dyn SerialPort>, is_inverted: bool, sent: Sent) -> Result<Self> {
        port.read_clear_to_send().context("this port has no CTS line: leave out --busy")?;
        Ok(Self { port, is_inverted, sent })
    }

    /// A logic-level adapter's pin is low when "clear".
    fn is_reported_high(&mut self) -> serialport::Result<bool> {
        self.port.read_clear_to_send().map(|is_clear| !is_clear)
    }
}

impl digital::ErrorType for ClearToSend {
    type Error = digital::ErrorKind;
}

impl InputPin for ClearToSend {
    fn is_high(&mut self) -> Result<bool, Self::Error> {
        if self.sent.is_recent() {
            return Ok(!self.is_inverted);
        }
        self.is_reported_high().map_err(|_| digital::ErrorKind::Other)
    }

    fn is_low(&mut self) -> Result<bool, Self::Error> {
        self.is_high().map(|is_high| !is_high)
    }
}

/// A link whose MB is read as the adapter reports it, for timing.
pub struct Reported(pub Box<dyn Probe>, pub ClearToSend);

impl Probe for Reported {
    fn send(&mut self, register: Register, byte: u8, clock: &mut Clock) -> Result<()> {
        self.0.send(register, byte, clock)
    }

    fn is_busy(&mut self, _: &mut Clock) -> Result<bool> {
        Ok(self.1.is_reported_high()? != self.1.is_inverted)
    }
}
