//! The GU112x16's HD44780-style bus.

use embedded_hal::digital::{OutputPin, PinState};

use super::kind::sealed::{Direction as _, Kind as _};
use super::kind::{Direction, Medium, ReadWrite, WriteOnly};
use super::polling::Pauses;
use super::wired::control_lines;
use super::{BusySignal, DataBus, Link, Micros, OutputBus, Register, Wiring};
use crate::Error;
use crate::modes::both_modes;
use crate::transport::mode;

/// Half of the HD44780's 1 µs bus cycle. This is also long enough for the 450 ns strobe pulse and
/// for the set-up times.
const HALF_CYCLE_NS: u32 = 500;
/// The datasheet's minimum time between the two nibbles of a byte. The driver applies it to reads
/// as well as writes, as the datasheet does not limit it to writes.
const NIBBLE_GAP: Micros = 40;
const BUSY_FLAG: u8 = 0x80;

/// The control pins of an LCD bus in its default (M68) mode: E and R/W.
#[derive(Debug)]
pub struct M68<E, RW> {
    /// The enable strobe, E.
    pub enable: E,
    /// The R/W pin, which is high for a read.
    pub read_write: RW,
}

/// The E strobe of an LCD bus that only writes, with R/W tied low.
#[derive(Debug)]
pub struct M68WriteOnly<E>(pub E);

/// The strobes of an LCD bus that is jumpered to i80 mode: /WR and /RD.
#[derive(Debug)]
pub struct I80<WR, RD> {
    /// The write strobe, /WR.
    pub write: WR,
    /// The read strobe, /RD.
    pub read: RD,
}

/// The /WR strobe of an i80 bus that only writes, with /RD tied high.
#[derive(Debug)]
pub struct I80WriteOnly<WR>(pub WR);

/// The control pins that can be used with the data lines `B`. [`M68`] and [`I80`] can read, so they
/// need a [`DataBus`]. [`M68WriteOnly`] and [`I80WriteOnly`] work with any [`OutputBus`].
pub trait Strobes<B: OutputBus>: sealed::Cycle<B> {}
impl<B: OutputBus, S: sealed::Cycle<B>> Strobes<B> for S {}

mod sealed {
    use super::*;

    pub trait Cycle<B: OutputBus> {
        type Direction: Direction;

        /// Sets the R/W pin for the next bus cycle. Before a read, it also stops driving the data
        /// lines.
        fn set_direction(&mut self, _bus: &mut B, _reading: bool) -> Result<(), B::Error> {
            Ok(())
        }
        fn strobe(&mut self, reading: bool) -> Result<(), B::Error>;
        /// Returns every strobe to its idle level, which ends any cycle.
        fn release(&mut self) -> Result<(), B::Error>;
        fn sample(_bus: &mut B) -> Result<Option<u8>, B::Error> {
            Ok(None)
        }
    }

    impl<B: OutputBus, E: OutputPin<Error = B::Error>> Cycle<B> for M68WriteOnly<E> {
        type Direction = WriteOnly;

        fn strobe(&mut self, _: bool) -> Result<(), B::Error> {
            self.0.set_high()
        }
        fn release(&mut self) -> Result<(), B::Error> {
            self.0.set_low()
        }
    }

    impl<B: OutputBus, WR: OutputPin<Error = B::Error>> Cycle<B> for I80WriteOnly<WR> {
        type Direction = WriteOnly;

        fn strobe(&mut self, _: bool) -> Result<(), B::Error> {
            self.0.set_low()
        }
        fn release(&mut self) -> Result<(), B::Error> {
            self.0.set_high()
        }
    }

    impl<B: DataBus, E, RW> Cycle<B> for M68<E, RW>
    where
        E: OutputPin<Error = B::Error>,
        RW: OutputPin<Error = B::Error>,
    {
        type Direction = ReadWrite;

        fn set_direction(&mut self, bus: &mut B, reading: bool) -> Result<(), B::Error> {
            if reading {
                bus.float()?;
            }
            self.read_write.set_state(reading.into())
        }
        fn strobe(&mut self, _: bool) -> Result<(), B::Error> {
            self.enable.set_high()
        }
        fn release(&mut self) -> Result<(), B::Error> {
            self.enable.set_low()
        }
        fn sample(bus: &mut B) -> Result<Option<u8>, B::Error> {
            bus.sample().map(Some)
        }
    }

    impl<B: DataBus, WR, RD> Cycle<B> for I80<WR, RD>
    where
        WR: OutputPin<Error = B::Error>,
        RD: OutputPin<Error = B::Error>,
    {
        type Direction = ReadWrite;

        fn set_direction(&mut self, bus: &mut B, reading: bool) -> Result<(), B::Error> {
            if reading { bus.float() } else { Ok(()) }
        }
        fn strobe(&mut self, reading: bool) -> Result<(), B::Error> {
            if reading { self.read.set_low() } else { self.write.set_low() }
        }
        fn release(&mut self) -> Result<(), B::Error> {
            self.read.set_high()?;
            self.write.set_high()
        }
        fn sample(bus: &mut B) -> Result<Option<u8>, B::Error> {
            bus.sample().map(Some)
        }
    }
}

/// The link to a GU112x16 on its parallel bus. The number of data lines makes it 8 or 4 bits wide.
///
/// On an 8-bit bus that can read, the driver polls the busy flag, unless `with_busy` has added the
/// MB pin. On a 4-bit bus, reading the flag takes as long as most commands do, so the driver waits
/// for each command's datasheet time instead.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # let sim = Simulator::new(Module::GU112X16);
/// # let [_, _, _, _, d4, d5, d6, d7] = sim.data_pins();
/// # let (rs, enable, read_write) = (sim.rs_pin(), sim.enable_pin(), sim.rw_pin());
/// use noritake_vfd::transport::{LcdBus, M68, OpenDrain};
///
/// let link = LcdBus::new(OpenDrain([d4, d5, d6, d7]), rs, M68 { enable, read_write });
/// ```
#[derive(Debug)]
pub struct LcdBus<B, RS, S> {
    bus: B,
    rs: RS,
    strobes: S,
}

impl<B: OutputBus, RS: OutputPin<Error = B::Error>, S: Strobes<B>> LcdBus<B, RS, S> {
    /// Creates a link from the data lines, the register select (RS) pin and the strobe pins.
    pub const fn new(bus: B, rs: RS, strobes: S) -> Self {
        Self { bus, rs, strobes }
    }

    /// Gives back the data lines, RS and the strobes.
    pub fn release(self) -> (B, RS, S) {
        (self.bus, self.rs, self.strobes)
    }

    control_lines!();

    fn prepare(&mut self, register: Register, write: Option<u8>) -> Result<(), B::Error> {
        self.rs.set_state(PinState::from(register == Register::Data))?;
        self.strobes.set_direction(&mut self.bus, write.is_none())?;
        write.map_or(Ok(()), |byte| self.bus.drive(byte))
    }
}

impl<B: OutputBus, RS, S: Strobes<B>> Link for LcdBus<B, RS, S> {
    type Error = B::Error;
    type Kind = B::Width;
    type Direction = S::Direction;

    fn wiring(&self) -> Wiring {
        let follows_flag = S::Direction::READS && B::Width::MEDIUM == Medium::Lcd8;
        let busy = if follows_flag { BusySignal::Flag } else { BusySignal::None };
        Wiring { busy, ..Wiring::new() }
    }
}

/// Runs one bus cycle: a write if `$write` is `Some(byte)`, or a read if it is `None`.
macro_rules! cycle {
    ($link:ident, $delay:ident, $register:expr, $write:expr) => {{
        let write: Option<u8> = $write;
        $link.prepare($register, write).map_err(Error::Bus)?;
        io!($delay.delay_ns(HALF_CYCLE_NS));
        $link.strobes.strobe(write.is_none()).map_err(Error::Bus)?;
        io!($delay.delay_ns(HALF_CYCLE_NS));
        let read = if write.is_none() { S::sample(&mut $link.bus) } else { Ok(None) };
        $link.strobes.release().map_err(Error::Bus)?;
        read.map_err(Error::Bus)?
    }};
}

both_modes!(
    impl<B: OutputBus, RS: OutputPin<Error = B::Error>, S: Strobes<B>> Transport for LcdBus<B, RS, S> {
        async fn write(
            &mut self,
            register: Register,
            bytes: &[u8],
            delay: &mut impl DelayNs,
        ) -> Result<(), Error<B::Error>> {
            for &byte in bytes {
                cycle!(self, delay, register, Some(byte));
            }
            Ok(())
        }

        async fn finish(&mut self, delay: &mut impl DelayNs) -> Result<(), Error<B::Error>> {
            io!(delay.delay_ns(HALF_CYCLE_NS));
            self.strobes.release().map_err(Error::Bus)
        }

        async fn read(
            &mut self,
            register: Register,
            _: Micros,
            delay: &mut impl DelayNs,
        ) -> Result<Option<u8>, Error<B::Error>> {
            if !S::Direction::READS {
                return Err(Error::Unreadable);
            }
            let first = cycle!(self, delay, register, None);
            if B::Width::MEDIUM == Medium::Lcd8 {
                return Ok(first);
            }
            // A HAL may time a delay from its timer's previous tick, so that the delay ends early.
            // This extra 1 µs sleep ends on a tick, so the gap between the nibbles that follows
            // gets its full length.
            io!(delay.delay_us(1));
            io!(delay.delay_us(NIBBLE_GAP));
            let second = cycle!(self, delay, register, None);
            Ok(first.zip(second).map(|(high, low)| high & 0xF0 | low >> 4))
        }

        async fn wait_until_ready(
            &mut self,
            within: Micros,
            delay: &mut impl DelayNs,
        ) -> Result<bool, Error<B::Error>> {
            let mut pauses = Pauses::adding_up_to(within);
            while io!(self.read(Register::Instruction, 0, delay))?.unwrap_or(0) & BUSY_FLAG != 0 {
                let Some(pause) = pauses.next() else { return Ok(false) };
                io!(delay.delay_us(pause));
            }
            Ok(true)
        }
    }
);
