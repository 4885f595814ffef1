//! The simulated host's GPIO pins.

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use embedded_hal_async::digital::Wait;

use super::Fault;
use super::lines::Line;
use crate::sim::Simulator;
use crate::sim::clock::{MICROSECOND, Nanos};
use crate::sim::world::World;

const IRQ_PULSE: Nanos = 2 * MICROSECOND;
/// The virtual time that one read of the busy pin or /IRQ takes. Without it, a loop that only polls
/// the pin would never end.
const PIN_READ: Nanos = 100;

/// A GPIO pin that the simulated host drives. The pins of the data bus are open-drain, so the host
/// can also read them.
#[derive(Debug)]
pub struct Pin(Simulator, Line);

/// The input from the module's busy pin (MB), made by [`Simulator::busy_pin`].
#[derive(Debug)]
pub struct BusyPin(Simulator);

/// The input from the module's /IRQ pin, made by [`Simulator::irq_pin`].
#[derive(Debug)]
pub struct IrqPin(Simulator);

/// The host's pins that are wired to the module.
impl Simulator {
    /// The input from MB, the module's busy pin.
    pub fn busy_pin(&self) -> BusyPin {
        BusyPin(self.clone())
    }

    /// The input from /IRQ, which pulses low when the module's I/O port or keypad changes.
    pub fn irq_pin(&self) -> IrqPin {
        IrqPin(self.clone())
    }

    /// The output to /RES, which resets the module while it is low.
    pub fn reset_pin(&self) -> Pin {
        Pin(self.clone(), Line::Reset)
    }

    /// The parallel data lines, lowest bit first: PA0 to PA7, or D0 to D7 on the GU112x16.
    pub fn data_pins(&self) -> [Pin; 8] {
        core::array::from_fn(|bit| Pin(self.clone(), Line::Data(bit as u8)))
    }

    /// The output to the parallel bus's strobe: ENABLE, or on the GU112x16 E or /WR.
    pub fn enable_pin(&self) -> Pin {
        Pin(self.clone(), Line::Enable)
    }

    /// The output to the GU112x16's register select pin, RS.
    pub fn rs_pin(&self) -> Pin {
        Pin(self.clone(), Line::RegisterSelect)
    }

    /// The output to the GU112x16's R/W pin, which is /RD on an i80 bus.
    pub fn rw_pin(&self) -> Pin {
        Pin(self.clone(), Line::ReadWrite)
    }
}

impl ErrorType for Pin {
    type Error = Fault;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Fault> {
        self.0.world().drive(self.1, false)
    }

    fn set_high(&mut self) -> Result<(), Fault> {
        self.0.world().drive(self.1, true)
    }
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Fault> {
        Ok(self.0.world().lines.sample(self.1))
    }

    fn is_low(&mut self) -> Result<bool, Fault> {
        self.is_high().map(|high| !high)
    }
}

impl World {
    /// The first time from now on at which the busy pin has the level `high`, if that is
    /// foreseeable.
    fn busy_pin_reaches(&self, high: bool) -> Option<Nanos> {
        let (busy, now) = (high != self.module.inverted_busy, self.clock.now());
        if self.faults.busy_is_stuck || self.lines.is_in_reset() {
            return busy.then_some(now);
        }
        self.schedule.next_level(busy, now, &self.module)
    }

    /// The first time from now on at which /IRQ has the level `high`, if that is foreseeable.
    fn irq_pin_reaches(&self, high: bool) -> Option<Nanos> {
        let now = self.clock.now();
        let pulse = self.effects.irq.filter(|&fall| now < fall + IRQ_PULSE);
        match pulse {
            Some(fall) if high && fall <= now => Some(fall + IRQ_PULSE),
            _ if high => Some(now),
            _ => pulse.map(|fall| fall.max(now)),
        }
    }
}

macro_rules! input_pin {
    ($pin:ident, $reaches:ident) => {
        impl ErrorType for $pin {
            type Error = Fault;
        }

        impl InputPin for $pin {
            fn is_high(&mut self) -> Result<bool, Fault> {
                let mut world = self.0.world();
                let is_high = world.$reaches(true) == Some(world.clock.now());
                world.advance(PIN_READ);
                Ok(is_high)
            }

            fn is_low(&mut self) -> Result<bool, Fault> {
                self.is_high().map(|high| !high)
            }
        }

        impl Wait for $pin {
            async fn wait_for_high(&mut self) -> Result<(), Fault> {
                self.0.wait_until(|world| world.$reaches(true)).await;
                Ok(())
            }

            async fn wait_for_low(&mut self) -> Result<(), Fault> {
                self.0.wait_until(|world| world.$reaches(false)).await;
                Ok(())
            }

            async fn wait_for_rising_edge(&mut self) -> Result<(), Fault> {
                self.wait_for_low().await?;
                self.wait_for_high().await
            }

            async fn wait_for_falling_edge(&mut self) -> Result<(), Fault> {
                self.wait_for_high().await?;
                self.wait_for_low().await
            }

            async fn wait_for_any_edge(&mut self) -> Result<(), Fault> {
                if self.is_high()? { self.wait_for_low().await } else { self.wait_for_high().await }
            }
        }
    };
}
input_pin!(BusyPin, busy_pin_reaches);
input_pin!(IrqPin, irq_pin_reaches);
