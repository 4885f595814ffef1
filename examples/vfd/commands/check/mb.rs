//! Observes how MB behaves, by sending bytes straight to the link without the driver.

use std::fmt;
use std::time::Duration;

use anyhow::Result;
use embedded_hal::delay::DelayNs;
use noritake_vfd::model::FirmwareName::K610A7;

use super::busy_times::{on_the_wire, slow_command, watch};
use crate::cli::{LinkName, Options};
use crate::link::{Clock, Probe};

/// How many times `slow_command` is sent, as a busy host may miss a single pulse of MB.
const TRIES: usize = 8;
/// How long MB is watched after `TRIES` slow commands have been sent into the module's buffer in
/// one burst.
const QUEUE_TIME: Duration = Duration::from_millis(40);

pub enum Behaviour {
    NeverRises,
    Dips,
    Steady,
}

impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NeverRises => {
                "it was never seen high, so the driver falls back on the datasheet's times. That is \
                 safe, but slower. Either the wire is on another pin, or the module's buffer hides \
                 its work."
            }
            Self::Dips => {
                "it falls between the bytes in the buffer, so the driver falls back on the \
                 datasheet's times. That is safe, but slower."
            }
            Self::Steady => "it rises while the module works, so the driver follows it.",
        })
    }
}

/// Sends slow commands and classifies how MB responds. This bypasses the driver, so the module must
/// be idle beforehand, and must be initialised again afterwards.
pub fn observe(options: &Options, probe: &mut dyn Probe, clock: &mut Clock) -> Result<Behaviour> {
    let bytes = on_the_wire(options, slow_command(options));
    let mut has_risen = false;
    for &(register, byte) in bytes.iter().cycle().take(TRIES * bytes.len()) {
        probe.send(register, byte, clock)?;
        has_risen |= watch(probe, clock, options)?.is_some();
    }
    if !has_risen {
        return Ok(Behaviour::NeverRises);
    }
    // The next test fills the module's receive buffer. Skip it on a UART, which is too slow to fill
    // the buffer, and in packet mode, where each packet's reply would have to be read.
    let has_buffer = options.firmware() == K610A7 || options.buffer;
    if !has_buffer || options.packets || options.link() == LinkName::Uart {
        return Ok(Behaviour::Steady);
    }
    for &(register, byte) in bytes.iter().cycle().take(TRIES * bytes.len()) {
        probe.send(register, byte, clock)?;
        clock.delay_us(20);
    }
    let (end, mut has_fallen, mut dips) = (clock.now() + QUEUE_TIME, false, false);
    while clock.now() < end {
        let is_busy = probe.is_busy(clock)?;
        (dips, has_fallen) = (dips || has_fallen && is_busy, has_fallen || !is_busy);
    }
    Ok(if dips { Behaviour::Dips } else { Behaviour::Steady })
}
