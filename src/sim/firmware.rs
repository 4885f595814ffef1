//! The trait that each family's simulated firmware implements, and the state that it may change.

use std::collections::VecDeque;
use std::vec::Vec;

use super::clock::{MICROSECOND, Nanos};
use super::glass::Glass;
use super::{EepromWrite, Module, Picture, Received, Violation};

/// The cap on recorded violations: enough to see what is wrong, without using ever more memory in a
/// program that runs for days.
const MAX_VIOLATIONS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Spi,
    I2c,
    Uart,
    Parallel,
}

/// Everything that a simulated module produces apart from its picture: replies, interrupts and
/// logs.
#[derive(Debug, Default)]
pub struct Effects {
    /// The bytes for the host, each with the time at which it is ready, sorted by that time.
    pub output: VecDeque<(Nanos, u8)>,
    pub muted: bool,
    /// The time of the latest falling edge on /IRQ, which may still be in the future.
    pub irq: Option<Nanos>,
    pub violations: Vec<Violation>,
    pub eeprom_writes: Vec<EepromWrite>,
}

impl Effects {
    pub fn send(&mut self, time: Nanos, bytes: &[u8]) {
        let place = self.output.partition_point(|&(other, _)| other <= time);
        for &byte in bytes.iter().rev().filter(|_| !self.muted) {
            self.output.insert(place, (time, byte));
        }
    }

    pub fn report(&mut self, violation: Violation) {
        if self.violations.len() < MAX_VIOLATIONS {
            self.violations.push(violation);
        }
    }
}

/// The state that the simulated firmware uses while it handles a byte or an event. `time` is the
/// firmware's own time. It runs ahead of the simulator's clock, because the simulator executes each
/// byte as soon as the host sends it.
#[derive(Debug)]
pub struct Context<'a> {
    pub time: Nanos,
    /// The kind of link on which the last byte arrived.
    pub medium: Medium,
    pub module: &'a mut Module,
    pub effects: &'a mut Effects,
}

impl Context<'_> {
    pub fn spend(&mut self, microseconds: u64) {
        self.time += microseconds * MICROSECOND;
    }

    pub fn reply(&mut self, bytes: &[u8]) {
        self.effects.send(self.time, bytes);
    }

    pub fn report_bad_argument(&mut self, command: &'static str) {
        self.effects.report(Violation::BadArgument(command));
    }
}

/// An input to the module that does not come from the host, such as a key press.
#[derive(Clone, Copy, Debug)]
pub enum Stimulus<'a> {
    Port(u8),
    /// The keypad's active lines: rows in bits 0-3, and columns in bits 4-7.
    Keys(u8),
    Infrared {
        index: usize,
        code: u8,
    },
    BridgeInput(&'a [u8]),
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    pub brightness_percent: u8,
    pub is_on: bool,
    pub is_hex: bool,
    pub is_idle: bool,
}

pub trait Firmware: Send {
    /// Starts the firmware: after power-up if `cold` is set, or else after a hardware reset.
    fn start(&mut self, cold: bool, context: &mut Context<'_>);
    fn receive(&mut self, byte: Received, context: &mut Context<'_>);
    fn handle_stimulus(&mut self, stimulus: Stimulus<'_>, context: &mut Context<'_>);

    /// The display memory of the module at `index` in a chain or star. A single module has index 0.
    fn glass(&self, index: usize) -> Option<&Glass>;
    /// Draws effects such as the cursor, windows and flashing onto `picture`, which is a copy of
    /// the first module's display memory.
    fn overlay(&self, picture: &mut Picture, now: Nanos);
    fn state(&self, now: Nanos) -> State;

    /// Whether the GU112x16's parallel bus is in 4-bit mode.
    fn is_four_bit(&self) -> bool {
        false
    }
    /// Answers a read on the GU112x16's parallel bus: the address if `rs_low`, or else data.
    fn read(&mut self, _rs_low: bool, _context: &mut Context<'_>) -> u8 {
        0
    }
    /// Removes and returns the bytes that the GU112x16 has sent out of its own serial port.
    fn take_bridge_output(&mut self) -> Vec<u8> {
        Vec::new()
    }
}

/// Whether a flashing cursor or character is lit at `now`. No datasheet gives the rate, so 400 ms
/// on and 400 ms off is a guess.
pub fn is_flash_lit(now: Nanos) -> bool {
    (now / (400_000 * MICROSECOND)).is_multiple_of(2)
}
