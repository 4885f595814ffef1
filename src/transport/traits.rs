//! The traits that a link (a connection to a module) implements. A link only moves bytes. The
//! driver does the rest: it waits for the module, builds packets and recovers from errors.

use core::fmt::Debug;

use super::Micros;
use super::kind::{Direction, Kind};
use crate::Error;

/// Describes a link to a module: its error type, interface and wiring. Both [`Transport`] and
/// [`AsyncTransport`] build on this trait.
pub trait Link {
    /// The bus's own error.
    type Error: Debug;
    /// Which of the module's interfaces the link is wired to, such as SPI or I2C.
    type Kind: Kind;
    /// Whether the link can read from the module.
    type Direction: Direction;

    /// The link's speed and control lines. By default the speed is unknown and there are no lines.
    fn wiring(&self) -> Wiring {
        Wiring::new()
    }

    /// Whether a link of this type can have a busy signal. Returning false lets the compiler leave
    /// the busy-signal code out of the firmware.
    #[doc(hidden)]
    fn may_have_busy_signal() -> bool
    where
        Self: Sized,
    {
        true
    }

    /// Whether a link of this type can have a reset pin. Returning false lets the compiler leave
    /// the code that pulses /RES out of the firmware.
    #[doc(hidden)]
    fn may_have_reset_pin() -> bool
    where
        Self: Sized,
    {
        true
    }
}

/// A link's speed and control lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Wiring {
    /// The minimum time that a byte takes on the wire, or 0 if unknown. A UART link must set this
    /// field.
    pub byte_time: Micros,
    /// Which busy signal the link has, if any. [`Transport::wait_until_ready`] reads it.
    pub busy: BusySignal,
    /// Whether /RES is wired, so that [`Transport::set_reset`] can drive it.
    pub reset: bool,
    /// Whether /IRQ is wired, so that [`AsyncTransport::wait_for_irq`] can detect a pulse on it.
    pub irq: bool,
    /// Whether the link is a buffered UART, whose `write` returns as soon as the bytes are queued.
    pub queued: bool,
}

impl Wiring {
    /// A wiring with an unknown speed and no control lines.
    pub const fn new() -> Self {
        Self { byte_time: 0, busy: BusySignal::None, reset: false, irq: false, queued: false }
    }

    /// Sets [`byte_time`](Self::byte_time) from the bit rate. `bits` is how many bits one byte
    /// takes on the wire, such as 10 on a UART with a start bit and a stop bit.
    #[must_use]
    pub const fn with_bit_rate(mut self, bits: u32, bits_per_second: u32) -> Self {
        self.byte_time = match bits.saturating_mul(1_000_000).checked_div(bits_per_second) {
            Some(time) => time,
            None => 0,
        };
        self
    }
}

/// How a link can tell that the module is busy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum BusySignal {
    /// The link has no busy signal, so the driver waits out the datasheet's times.
    #[default]
    None,
    /// The link reads the module's MB pin.
    Line,
    /// The link reads the busy flag over the LCD bus.
    Flag,
}

/// The level of the register select (RS) line on the GU112x16's LCD bus. Other links can ignore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Register {
    /// RS low: an instruction, or the status.
    Instruction,
    /// RS high: data, or an argument of a command.
    Data,
}

macro_rules! transport {
    ($(#[$doc:meta])* $name:ident, $mode:ident, [$($async:tt)?], { $($more:tt)* }) => {
        $(#[$doc])*
        // As in embedded-hal-async, the trait does not require its futures to be `Send`. In
        // practice they are `Send` whenever the HAL's futures are.
        #[allow(async_fn_in_trait)]
        pub trait $name: Link {
            /// Sends `bytes` back to back. The driver has checked that the module can take them.
            ///
            /// Return [`Error::Nack`] only if it is certain that no byte arrived, as the driver
            /// then sends them all again.
            $($async)? fn write(
                &mut self,
                register: Register,
                bytes: &[u8],
                delay: &mut impl crate::modes::$mode::DelayNs,
            ) -> Result<(), Error<Self::Error>>;

            /// Leaves the bus idle. It flushes any buffered bytes, and releases any strobe line
            /// that a failed or cancelled call left active.
            ///
            /// On a UART, the driver waits out the written bytes' transmission time before it calls
            /// this.
            $($async)? fn finish(
                &mut self,
                _delay: &mut impl crate::modes::$mode::DelayNs,
            ) -> Result<(), Error<Self::Error>> {
                Ok(())
            }

            /// On SPI, sends `bytes` and replaces each with the byte that came back.
            $($async)? fn exchange(&mut self, _bytes: &mut [u8]) -> Result<(), Error<Self::Error>> {
                Err(Error::Unreadable)
            }

            /// Reads one byte. A UART returns `None` if no byte comes within `within` µs, which may
            /// be 0. SPI links implement [`exchange`](Self::exchange) instead.
            $($async)? fn read(
                &mut self,
                _register: Register,
                _within: Micros,
                _delay: &mut impl crate::modes::$mode::DelayNs,
            ) -> Result<Option<u8>, Error<Self::Error>> {
                Err(Error::Unreadable)
            }

            /// Waits up to `within` µs for the busy signal to show that the module is ready, and
            /// returns whether it did. If `within` is 0, the signal is read once.
            $($async)? fn wait_until_ready(
                &mut self,
                _within: Micros,
                _delay: &mut impl crate::modes::$mode::DelayNs,
            ) -> Result<bool, Error<Self::Error>> {
                Ok(true)
            }

            /// Waits up to `within` µs for a pulse on /IRQ, and returns whether one came.
            $($async)? fn wait_for_irq(
                &mut self,
                within: Micros,
                delay: &mut impl crate::modes::$mode::DelayNs,
            ) -> Result<bool, Error<Self::Error>> {
                crate::modes::$mode::io!(delay.delay_us(within));
                Ok(false)
            }

            /// Tells the link that short delays are slow on this host: the driver has found that
            /// each lasts at least a whole timer tick. A link that times its strobe pulses with
            /// such delays should switch to another method, if it has one.
            fn avoid_short_sleeps(&mut self) {}

            /// Pulls /RES low if `held`, and otherwise releases it.
            fn set_reset(&mut self, _held: bool) -> Result<(), Error<Self::Error>> {
                Ok(())
            }

            $($more)*
        }
    };
}

transport! {
    /// A link for the blocking driver. Only `write` is required.
    ///
    /// ```
    /// use core::convert::Infallible;
    /// use embedded_hal::delay::DelayNs;
    /// use noritake_vfd::Error;
    /// use noritake_vfd::transport::{Link, Register, Transport, kind};
    ///
    /// struct Recorder(Vec<u8>);
    ///
    /// impl Link for Recorder {
    ///     type Error = Infallible;
    ///     type Kind = kind::Spi;
    ///     type Direction = kind::WriteOnly;
    /// }
    ///
    /// impl Transport for Recorder {
    ///     fn write(
    ///         &mut self,
    ///         _: Register,
    ///         bytes: &[u8],
    ///         _: &mut impl DelayNs,
    ///     ) -> Result<(), Error<Infallible>> {
    ///         self.0.extend(bytes);
    ///         Ok(())
    ///     }
    /// }
    /// ```
    Transport, blocking, [], {
        /// Writes one byte to a UART without blocking. Returns [`Error::Nack`] if the transmit
        /// buffer is full. Only the driver's `poll_show` and `show_within` methods need this.
        #[doc(hidden)]
        fn write_unless_full(
            &mut self,
            byte: u8,
            delay: &mut impl crate::modes::blocking::DelayNs,
        ) -> Result<(), Error<Self::Error>> {
            self.write(Register::Data, &[byte], delay)
        }
    }
}

transport! {
    /// A link for the async driver: the async version of [`Transport`]. An implementation must
    /// allow for any of its futures being dropped before it completes.
    AsyncTransport, asynch, [async], {}
}

/// Implements `exchange`, `read` and `write_unless_full` for a type that wraps another link, by
/// forwarding them to its `link` field.
///
/// A wrapper must forward every trait method, or it would silently get the default body. To enforce
/// this, every wrapper's `impl` has `#[deny(clippy::missing_trait_methods)]`.
macro_rules! forward_bytes {
    (blocking) => {
        forward_bytes!(@both blocking);

        fn write_unless_full(&mut self, byte: u8, delay: &mut impl blocking::DelayNs) -> Result<(), Error<T::Error>> {
            self.link.write_unless_full(byte, delay)
        }
    };
    (asynch) => {
        forward_bytes!(@both asynch, async);
    };
    (@both $mode:ident $(, $async:tt)?) => {
        $($async)? fn exchange(&mut self, bytes: &mut [u8]) -> Result<(), Error<T::Error>> {
            $mode::io!(self.link.exchange(bytes))
        }

        $($async)? fn read(
            &mut self,
            register: Register,
            within: Micros,
            delay: &mut impl $mode::DelayNs,
        ) -> Result<Option<u8>, Error<T::Error>> {
            $mode::io!(self.link.read(register, within, delay))
        }
    };
}
pub(super) use forward_bytes;
