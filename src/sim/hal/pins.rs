//! The host's pins.

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use embedded_hal_async::digital::Wait;

use super::Fault;
use super::lines::Line;
use crate::sim::Simulator;
use crate::sim::clock::{MICROSECOND, Nanos};
use crate::sim::world::World;

const IRQ_PULSE: Nanos = 2 * MICROSECOND;
/// A look at MB or /IRQ takes time, so that a loop which only looks comes to an end.
const PIN_READ: Nanos = 100;

/// A pin that the host drives. A data pin is open-drain, and can be read.
#[derive(Debug)]
pub struct Pin(Simulator, Line);

/// From [`Simulator::busy_pin`].
#[derive(Debug)]
pub struct BusyPin(Simulator);

/// From [`Simulator::irq_pin`].
#[derive(Debug)]
pub struct IrqPin(Simulator);

/// Pins.
impl Simulator {
    /// MB.
    pub fn busy_pin(&self) -> BusyPin {
        BusyPin(self.clone())
    }

    /// /IRQ.
    pub fn irq_pin(&self) -> IrqPin {
        IrqPin(self.clone())
    }

    /// /RES.
    pub fn reset_pin(&self) -> Pin {
        Pin(self.clone(), Line::Reset)
    }

    /// PA0 to PA7, or D0 to D7.
    pub fn data_pins(&self) -> [Pin; 8] {
        core::array::from_fn(|bit| Pin(self.clone(), Line::Data(bit as u8)))
    }

    /// ENABLE, E or /WR.
    pub fn enable_pin(&self) -> Pin {
        Pin(self.clone(), Line::Enable)
    }

    /// The GU112x16's RS.
    pub fn rs_pin(&self) -> Pin {
        Pin(self.clone(), Line::RegisterSelect)
    }

    /// The GU112x16's R/W or /RD.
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
    fn busy_pin_is_next(&self, high: bool) -> Option<Nanos> {
        let (busy, now) = (high != self.module.inverted_busy, self.clock.now());
        if self.faults.busy_is_stuck || self.lines.is_in_reset() {
            return busy.then_some(now);
        }
        self.schedule.next_level(busy, now, &self.module)
    }

    fn irq_pin_is_next(&self, high: bool) -> Option<Nanos> {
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
    ($pin:ident, $is_next:ident) => {
        impl ErrorType for $pin {
            type Error = Fault;
        }

        impl InputPin for $pin {
            fn is_high(&mut self) -> Result<bool, Fault> {
                let mut world = self.0.world();
                let is_high = world.$is_next(true) == Some(world.clock.now());
                world.advance(PIN_READ);
                Ok(is_high)
            }

            fn is_low(&mut self) -> Result<bool, Fault> {
                self.is_high().map(|high| !high)
            }
        }

        impl Wait for $pin {
            async fn wait_for_high(&mut self) -> Result<(), Fault> {
                self.0.wait_until(|world| world.$is_next(true)).await;
                Ok(())
            }

            async fn wait_for_low(&mut self) -> Result<(), Fault> {
                self.0.wait_until(|world| world.$is_next(false)).await;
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
input_pin!(BusyPin, busy_pin_is_next);
input_pin!(IrqPin, irq_pin_is_next);
