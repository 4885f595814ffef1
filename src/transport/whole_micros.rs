//! A delay that asks the HAL for whole microseconds only.
//!
//! Some HALs get `delay_ns` wrong. nrf-hal's `Timer` waits 71 minutes if asked for less than 1 µs.
//! The timers of stm32f1xx-hal and stm32f4xx-hal treat the nanoseconds as microseconds. `delay_us`
//! works correctly in all three HALs.

use embedded_hal::delay::DelayNs;

use super::Micros;

/// Converts `ns` to microseconds, rounded up and at least 1.
pub fn whole_micros(ns: u32) -> Micros {
    // The first branch avoids a division. Strobe delays are constants of at most 1 µs, so the
    // compiler can drop the other branch, and a small chip need not link a division routine.
    if ns <= 1000 { 1 } else { ns.div_ceil(1000) }
}

pub struct WholeMicros<D>(pub D);

impl<D: DelayNs> DelayNs for WholeMicros<D> {
    fn delay_ns(&mut self, ns: u32) {
        self.0.delay_us(whole_micros(ns));
    }

    fn delay_us(&mut self, us: u32) {
        self.0.delay_us(us.max(1));
    }
}
