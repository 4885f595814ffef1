//! A delay that asks the HAL for whole microseconds only.
//!
//! nrf-hal's `Timer` waits 71 minutes for less than one, and the timers of stm32f1xx-hal and
//! stm32f4xx-hal take the nanoseconds of `delay_ns` for microseconds. `delay_us` is right on all.

use embedded_hal::delay::DelayNs;

use super::Micros;

/// `ns` rounded up, and at least 1.
pub fn whole_micros(ns: u32) -> Micros {
    // A strobe then needs no division, which a small chip would have to link.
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
