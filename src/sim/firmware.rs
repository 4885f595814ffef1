//! What each family's simulated firmware offers, and what it may act on.

use std::collections::VecDeque;
use std::vec::Vec;

use super::clock::{MICROSECOND, Nanos};
use super::glass::Glass;
use super::{EepromWrite, Module, Picture, Received, Violation};

/// Enough to see what is wrong, in a program that runs for days.
const MOST_VIOLATIONS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Spi,
    I2c,
    Uart,
    Parallel,
}

/// All that a module leaves behind it, besides its picture.
#[derive(Debug, Default)]
pub struct Effects {
    /// Bytes for the host, in the order of the times from which they can go.
    pub output: VecDeque<(Nanos, u8)>,
    pub muted: bool,
    /// When /IRQ last fell, or will.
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
        if self.violations.len() < MOST_VIOLATIONS {
            self.violations.push(violation);
        }
    }
}

/// A module at work. It runs ahead of the clock, as each byte is carried out when it is sent.
#[derive(Debug)]
pub struct Context<'a> {
    pub time: Nanos,
    /// The link that last carried a byte.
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

    pub fn refuse(&mut self, command: &'static str) {
        self.effects.report(Violation::BadArgument(command));
    }
}

/// Something that happens at the module itself.
#[derive(Clone, Copy, Debug)]
pub enum Stimulus<'a> {
    Port(u8),
    /// The keypad's lines.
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
    /// Starts after power-up or, if not `cold`, after a hardware reset.
    fn start(&mut self, cold: bool, context: &mut Context<'_>);
    fn take(&mut self, byte: Received, context: &mut Context<'_>);
    fn sense(&mut self, stimulus: Stimulus<'_>, context: &mut Context<'_>);

    /// The memory of the module at `index` in a chain, or of the only one at 0.
    fn glass(&self, index: usize) -> Option<&Glass>;
    /// Adds to a copy of the first module's memory all that shows over it.
    fn overlay(&self, picture: &mut Picture, now: Nanos);
    fn state(&self, now: Nanos) -> State;

    /// The GU112x16's bus: its width, a read, and what its bridge has sent.
    fn is_four_bit(&self) -> bool {
        false
    }
    fn read(&mut self, _rs_low: bool, _context: &mut Context<'_>) -> u8 {
        0
    }
    fn take_bridge_output(&mut self) -> Vec<u8> {
        Vec::new()
    }
}

/// Whether something that flashes by itself is in its lit half. No datasheet gives the rate.
pub fn is_flash_lit(now: Nanos) -> bool {
    (now / (400_000 * MICROSECOND)).is_multiple_of(2)
}
