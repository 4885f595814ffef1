//! The link to a module on a UART.

use core::marker::PhantomData;

use embassy_futures::select::{Either, select};
use embedded_io::{Error as _, ErrorKind, ErrorType, ReadReady};
use sync_wrapper::SyncWrapper;

use super::kind::{self, Direction, ReadWrite, UntimedReads, WriteOnly};
use super::serial_adapters::failure_in;
use super::wired::control_lines;
use super::{Link, Micros, Register, Split, Wiring};
use crate::Error;
use crate::modes::{asynch, blocking, both_modes};

/// How long, in µs, a port may keep returning `Interrupted` before the write fails.
const STALL_LIMIT: Micros = 1_000_000;
/// The bits in one UART byte: a start bit, 8 data bits and a stop bit, with no parity.
const BITS: u32 = 10;

/// The link to a module on a UART, with 8 data bits and 1 stop bit. If the port also uses a parity
/// bit, call [`with_parity`].
///
/// [`with_parity`]: Self::with_parity
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # let sim = Simulator::new(Module::GU126X64);
/// # let (port, tx, rx) = (sim.uart(), sim.uart(), sim.uart());
/// use noritake_vfd::transport::Uart;
///
/// let one_port = Uart::new(port, 19_200).with_reads();
/// let two_halves = Uart::new(tx, 19_200).with_reader(rx);
/// ```
///
/// The blocking driver reads through embedded-io's `Read` and `ReadReady`. The async driver cancels
/// a `Read` when it times out, so give it a buffered UART, which loses no bytes when that happens.
///
/// Turn hardware flow control off, as the driver cannot time out a write that blocks in the HAL.
#[derive(Debug)]
pub struct Uart<P, R = WriteOnly> {
    /// `SyncWrapper` makes the link `Sync` even if the port is not. A failed `init` returns the
    /// link inside its error, and `anyhow` accepts only errors that are `Sync`.
    port: SyncWrapper<P>,
    baud: u32,
    byte_time: Micros,
    queued: bool,
    direction: PhantomData<R>,
}

impl<P> Uart<P> {
    /// A write-only link on `port`. `baud` must match the port's setting, as the driver uses it to
    /// work out how long each byte takes.
    pub const fn new(port: P, baud: u32) -> Self {
        let byte_time = Wiring::new().with_bit_rate(BITS, baud).byte_time;
        Self {
            port: SyncWrapper::new(port),
            baud,
            byte_time,
            queued: false,
            direction: PhantomData,
        }
    }

    /// Lets the link read from its port as well as write to it. Keys, checksums and packet mode
    /// need this.
    pub fn with_reads(self) -> Uart<P, ReadWrite> {
        self.map(|port| port)
    }

    /// Lets the link read from `reader`, the receiving half of a UART that the HAL has split in
    /// two.
    ///
    /// The link's error type is that of the transmitting half. `reader` may have a different error
    /// type, so its errors are reported as [`Error::Receive`].
    pub fn with_reader<R>(self, reader: R) -> Uart<Split<P, R>, ReadWrite> {
        self.map(|writer| Split { writer, reader })
    }
}

impl<P> Uart<P, ReadWrite> {
    /// Lets the blocking driver read from a port that does not implement `ReadReady`.
    ///
    /// The driver cannot time out these reads, so **a silent module hangs the driver** unless the
    /// port has a time-out of its own. In packet mode, the port must have a time-out.
    ///
    /// Use the driver's `wait_for_key` to read keys. `poll_key` sees only keys that have been read
    /// already, and on this link the driver does not read while it writes.
    pub fn untimed(self) -> Uart<P, UntimedReads> {
        self.map(|port| port)
    }
}

impl<P, R> Uart<P, R> {
    /// Tells the driver that the port's `write` only queues its bytes, as under Linux or with a
    /// buffered UART.
    ///
    /// The driver then sleeps once per batch of bytes instead of once per byte. This is quicker on
    /// a host whose sleeps last longer than requested. If `write` in fact blocks until the bytes
    /// are sent, this setting halves the speed. It never affects what is displayed.
    #[must_use]
    pub const fn with_queue(mut self) -> Self {
        self.queued = true;
        self
    }

    /// Tells the driver that the port and the module use a parity bit, so that a byte takes 11
    /// bits. Without this call, the driver would underestimate how long its bytes take to send.
    #[must_use]
    pub const fn with_parity(mut self) -> Self {
        self.byte_time = Wiring::new().with_bit_rate(BITS + 1, self.baud).byte_time;
        self
    }

    /// Gives the port back.
    pub fn release(self) -> P {
        self.port.into_inner()
    }

    control_lines!();

    fn map<Q, S>(self, change: impl FnOnce(P) -> Q) -> Uart<Q, S> {
        let Self { port, baud, byte_time, queued, .. } = self;
        let port = SyncWrapper::new(change(port.into_inner()));
        Uart { port, baud, byte_time, queued, direction: PhantomData }
    }

    /// The pause between polls of the port: half the time of one byte, so that a receiver that
    /// holds only one byte does not overrun.
    fn pause(&self) -> Micros {
        self.byte_time / 2 + 1
    }
}

impl<P: ErrorType, R: Direction> Link for Uart<P, R> {
    type Error = P::Error;
    type Kind = kind::Uart;
    type Direction = R;

    fn wiring(&self) -> Wiring {
        Wiring { byte_time: self.byte_time, queued: self.queued, ..Wiring::new() }
    }

    fn may_have_busy_signal() -> bool {
        false
    }

    fn may_have_reset_pin() -> bool {
        false
    }
}

fn received<E: embedded_io::Error>(read: Result<usize, E>, byte: u8) -> Received<E> {
    let (kind, error) = match read {
        Ok(0) => (failure_in(byte).ok_or(Error::Closed)?, Error::Receive),
        Ok(_) => return Ok(Some(byte)),
        Err(error) => (error.kind(), Error::Bus(error)),
    };
    if matches!(kind, ErrorKind::Interrupted | ErrorKind::TimedOut) { Ok(None) } else { Err(error) }
}

type Received<E> = Result<Option<u8>, Error<E>>;

/// Traits that read one byte from a UART, one for the blocking driver and one for the async driver.
/// Each [`Direction`] type, such as `ReadWrite`, implements its own way of reading. Other crates
/// cannot name these traits.
pub mod receive {
    use super::*;

    pub trait Blocking<P: ErrorType>: Direction {
        fn receive(
            _: &mut Uart<P, Self>,
            _: Micros,
            _: &mut impl blocking::DelayNs,
        ) -> Received<P::Error>
        where
            Self: Sized,
        {
            Err(Error::Unreadable)
        }
    }

    #[allow(async_fn_in_trait)]
    pub trait Async<P: ErrorType>: Direction {
        async fn receive(
            _: &mut Uart<P, Self>,
            _: Micros,
            _: &mut impl asynch::DelayNs,
        ) -> Received<P::Error>
        where
            Self: Sized,
        {
            Err(Error::Unreadable)
        }
    }

    impl<P: ErrorType> Blocking<P> for WriteOnly {}
    impl<P: ErrorType> Async<P> for WriteOnly {}

    fn read_one<P: blocking::Read>(port: &mut P) -> Received<P::Error> {
        let mut byte = [0];
        received(port.read(&mut byte), byte[0])
    }

    impl<P: blocking::Read + ReadReady> Blocking<P> for ReadWrite {
        fn receive(
            uart: &mut Uart<P, Self>,
            mut within: Micros,
            delay: &mut impl blocking::DelayNs,
        ) -> Received<P::Error> {
            loop {
                let ready = uart.port.get_mut().read_ready().map_err(Error::Bus)?;
                let byte = if ready { read_one(uart.port.get_mut())? } else { None };
                if byte.is_some() || within == 0 {
                    return Ok(byte);
                }
                delay.delay_us(uart.pause());
                within = within.saturating_sub(uart.pause());
            }
        }
    }

    impl<P: blocking::Read> Blocking<P> for UntimedReads {
        fn receive(
            uart: &mut Uart<P, Self>,
            within: Micros,
            _: &mut impl blocking::DelayNs,
        ) -> Received<P::Error> {
            if within == 0 { Ok(None) } else { read_one(uart.port.get_mut()) }
        }
    }

    impl<P: asynch::Read> Async<P> for ReadWrite {
        async fn receive(
            uart: &mut Uart<P, Self>,
            within: Micros,
            delay: &mut impl asynch::DelayNs,
        ) -> Received<P::Error> {
            let mut byte = [0];
            let time_out = async {
                if within > 0 {
                    delay.delay_us(within).await;
                }
            };
            match select(uart.port.get_mut().read(&mut byte), time_out).await {
                Either::First(read) => received(read, byte[0]),
                Either::Second(()) => Ok(None),
            }
        }
    }
}

mod mode {
    pub mod blocking {
        pub(crate) use crate::transport::mode::blocking::*;
        pub use crate::transport::uart::receive::Blocking as Receive;
    }

    pub mod asynch {
        pub(crate) use crate::transport::mode::asynch::*;
        pub use crate::transport::uart::receive::Async as Receive;
    }
}

/// Decides whether to retry after a port error. Only `Interrupted` is retried, and only until
/// `stalled`, the total wait so far, reaches [`STALL_LIMIT`]. For a retry, adds `pause` to
/// `stalled` and returns `Ok(pause)`.
fn pause_before_retry<E: embedded_io::Error>(
    error: E,
    stalled: &mut Micros,
    pause: Micros,
) -> Result<Micros, Error<E>> {
    if error.kind() != ErrorKind::Interrupted || *stalled >= STALL_LIMIT {
        return Err(Error::Bus(error));
    }
    *stalled += pause;
    Ok(pause)
}

both_modes!(
    impl<P: Write, R: Receive<P>> Transport for Uart<P, R> {
        async fn write(
            &mut self,
            _: Register,
            mut bytes: &[u8],
            delay: &mut impl DelayNs,
        ) -> Result<(), Error<P::Error>> {
            let mut stalled = 0;
            while !bytes.is_empty() {
                match io!(self.port.get_mut().write(bytes)) {
                    Ok(0) => return Err(Error::Closed),
                    Ok(taken) => bytes = bytes.get(taken..).unwrap_or_default(),
                    Err(error) => {
                        io!(delay.delay_us(pause_before_retry(error, &mut stalled, self.pause())?))
                    }
                }
            }
            Ok(())
        }

        #[blocking_only]
        async fn write_unless_full(
            &mut self,
            byte: u8,
            _: &mut impl DelayNs,
        ) -> Result<(), Error<P::Error>> {
            match io!(self.port.get_mut().write(&[byte])) {
                Ok(0) => Err(Error::Closed),
                Ok(_) => Ok(()),
                Err(error) if error.kind() == ErrorKind::Interrupted => Err(Error::Nack(error)),
                Err(error) => Err(Error::Bus(error)),
            }
        }

        async fn finish(&mut self, delay: &mut impl DelayNs) -> Result<(), Error<P::Error>> {
            let mut stalled = 0;
            while let Err(error) = io!(self.port.get_mut().flush()) {
                io!(delay.delay_us(pause_before_retry(error, &mut stalled, self.pause())?));
            }
            Ok(())
        }

        async fn read(
            &mut self,
            _: Register,
            within: Micros,
            delay: &mut impl DelayNs,
        ) -> Result<Option<u8>, Error<P::Error>> {
            io!(R::receive(self, within, delay))
        }
    }
);
