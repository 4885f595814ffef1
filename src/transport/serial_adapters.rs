//! Adapters that make two UART halves, or an embedded-hal-nb port, look like one embedded-io port.

use core::fmt;

use embedded_hal_nb::serial;
use embedded_io::{ErrorKind, ErrorType, ReadReady};

use crate::modes::both_modes;
use crate::transport::mode;

/// Joins a UART's transmitter and receiver into one port.
/// [`Uart::with_reader`](super::Uart::with_reader) creates a `Split`.
///
/// `Split` uses the writer's error type, so it cannot return the reader's errors. Instead, a failed
/// read returns `Ok(0)` and leaves a failure code in the buffer. `Uart` turns that code into
/// [`Error::Receive`](crate::Error::Receive). In your own code, read from the `reader` field
/// directly to get the real error.
#[derive(Debug)]
pub struct Split<W, R> {
    /// The transmitter.
    pub writer: W,
    /// The receiver.
    pub reader: R,
}

impl<W: ErrorType, R> ErrorType for Split<W, R> {
    type Error = W::Error;
}

both_modes!(
    impl<W: Write, R> Write for Split<W, R> {
        async fn write(&mut self, bytes: &[u8]) -> Result<usize, W::Error> {
            io!(self.writer.write(bytes))
        }

        async fn flush(&mut self) -> Result<(), W::Error> {
            io!(self.writer.flush())
        }
    }
);

/// The codes that [`Split`] leaves in the read buffer when a read fails. `Split` cannot return the
/// reader's error, as its error type is the writer's and may be `Infallible`. It returns `Ok(0)`
/// instead, and the code lets `Uart` tell the failure from the end of the stream.
const TRY_AGAIN: u8 = 0xA1;
const FAILED: u8 = 0xA2;

/// Decodes the failure code that [`Split`] leaves in the buffer when its read returns `Ok(0)`. The
/// buffer must be zeroed before the read. `None` means that the stream has really ended.
pub(super) fn failure_in(mark: u8) -> Option<ErrorKind> {
    match mark {
        TRY_AGAIN => Some(ErrorKind::Interrupted),
        FAILED => Some(ErrorKind::Other),
        _ => None,
    }
}

fn mark_failure(buffer: &mut [u8], error: &impl embedded_io::Error) {
    buffer.fill(match error.kind() {
        ErrorKind::Interrupted | ErrorKind::TimedOut => TRY_AGAIN,
        _ => FAILED,
    });
}

both_modes!(
    impl<W: ErrorType, R: Read> Read for Split<W, R> {
        async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, W::Error> {
            let read = io!(self.reader.read(buffer));
            Ok(read.inspect_err(|error| mark_failure(buffer, error)).unwrap_or(0))
        }
    }
);

impl<W: ErrorType, R: ReadReady> ReadReady for Split<W, R> {
    /// Treats an error from the reader as "not ready". Reporting "ready" would lead to a `read`
    /// that might block.
    fn read_ready(&mut self) -> Result<bool, W::Error> {
        Ok(self.reader.read_ready().unwrap_or(false))
    }
}

/// Lets a [`Uart`](super::Uart) run on an embedded-hal-nb port.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # let port = Simulator::new(Module::GU126X64).uart();
/// use noritake_vfd::transport::{NbSerial, Uart};
///
/// let link = Uart::new(NbSerial(port), 19_200).with_reads();
/// ```
#[derive(Debug)]
pub struct NbSerial<S>(pub S);

/// The error of an [`NbSerial`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum NbError<E> {
    /// The port cannot send or receive a byte yet. The driver reports this error only after it has
    /// retried a write for one second.
    WouldBlock,
    /// The port's own error.
    Other(E),
}

impl<E> From<nb::Error<E>> for NbError<E> {
    fn from(error: nb::Error<E>) -> Self {
        match error {
            nb::Error::WouldBlock => Self::WouldBlock,
            nb::Error::Other(error) => Self::Other(error),
        }
    }
}

impl<E: fmt::Debug> fmt::Display for NbError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WouldBlock => f.write_str("the serial port takes no more bytes"),
            Self::Other(error) => error.fmt(f),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for NbError<E> {}

impl<E: fmt::Debug> embedded_io::Error for NbError<E> {
    fn kind(&self) -> ErrorKind {
        match self {
            // `Uart` retries an `Interrupted` operation until a time-out. That is safer than
            // waiting in this adapter with `nb::block!`, which could hang.
            Self::WouldBlock => ErrorKind::Interrupted,
            Self::Other(_) => ErrorKind::Other,
        }
    }
}

impl<S: serial::ErrorType> ErrorType for NbSerial<S> {
    type Error = NbError<S::Error>;
}

impl<S: serial::Write> embedded_io::Write for NbSerial<S> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        let Some(&byte) = bytes.first() else { return Ok(0) };
        self.0.write(byte)?;
        Ok(1)
    }

    /// Does nothing, because `flush` in rppal (the Raspberry Pi HAL) discards the queued bytes. The
    /// driver uses the baud rate instead to work out when the bytes have been sent.
    fn flush(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

impl<S: serial::Read> embedded_io::Read for NbSerial<S> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        let Some(byte) = buffer.first_mut() else { return Ok(0) };
        *byte = self.0.read()?;
        Ok(1)
    }
}

impl<S: serial::Read> ReadReady for NbSerial<S> {
    /// Always true, as `read` never blocks.
    fn read_ready(&mut self) -> Result<bool, Self::Error> {
        Ok(true)
    }
}
