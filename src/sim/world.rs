//! The state that a simulator's handles share: the module, its wires and their faults.

use core::time::Duration;
use std::boxed::Box;
use std::vec::Vec;

use super::clock::{Clock, MICROSECOND, Nanos};
use super::firmware::{Context, Effects, Firmware, Medium, Stimulus};
use super::hal::{Fault, Lines, Transmitter};
use super::module::Family;
use super::receiver::{PacketParser, PacketStatus, Schedule};
use super::{Fate, Host, Module, Received, Violation, gu600, k660, lcd7806};

/// A hook that may change each byte on its way to the module, or drop it by returning `None`.
pub type Corruption = Box<dyn FnMut(u8) -> Option<u8> + Send>;

#[derive(Default)]
pub struct Faults {
    /// A pending write failure: how many more bytes succeed first, and whether the failing one
    /// arrives.
    pub failure: Option<(usize, Fate)>,
    pub corruption: Option<Corruption>,
    pub busy_is_stuck: bool,
    pub nacks: usize,
    pub read_fails: bool,
}

impl Faults {
    /// Called before a byte is sent. Returns the injected error if this byte is due to fail without
    /// reaching the module.
    pub fn before_byte(&mut self) -> Result<(), Fault> {
        self.failure
            .take_if(|failure| *failure == (0, Fate::Lost))
            .map_or(Ok(()), |_| Err(Fault::Injected))
    }

    pub fn after_byte(&mut self) -> Result<(), Fault> {
        match &mut self.failure {
            Some((left @ 1.., _)) => *left -= 1,
            Some(_) => {
                self.failure = None;
                return Err(Fault::Injected);
            }
            None => {}
        }
        Ok(())
    }
}

pub struct World {
    pub module: Module,
    pub host: Host,
    pub clock: Clock,
    pub sleeps: u64,
    pub firmware: Box<dyn Firmware>,
    pub schedule: Schedule,
    pub packet_parser: PacketParser,
    pub effects: Effects,
    pub received: Vec<Received>,
    pub faults: Faults,
    pub lines: Lines,
    pub transmitter: Transmitter,
    medium: Medium,
}

impl World {
    pub fn new(module: Module, host: Host) -> Self {
        let mut world = Self {
            module,
            host,
            clock: Clock::default(),
            sleeps: 0,
            firmware: match module.family {
                Family::Lcd7806 => Box::new(lcd7806::Lcd7806::new(&module)),
                Family::K660 => Box::new(k660::Network::new(&module)),
                _ => Box::new(gu600::Gu600::new(module)),
            },
            schedule: Schedule::default(),
            packet_parser: PacketParser::default(),
            effects: Effects::default(),
            received: Vec::new(),
            faults: Faults::default(),
            lines: Lines::new(&module),
            transmitter: Transmitter::default(),
            medium: Medium::Uart,
        };
        world.restart(true);
        world
    }

    /// Calls `act` on the firmware, starting at `time`. Returns its result, and the time at which
    /// the firmware finishes.
    pub fn run<R>(
        &mut self,
        time: Nanos,
        act: impl FnOnce(&mut dyn Firmware, &mut Context<'_>) -> R,
    ) -> (R, Nanos) {
        let (module, effects) = (&mut self.module, &mut self.effects);
        let mut context = Context { time, medium: self.medium, module, effects };
        (act(&mut *self.firmware, &mut context), context.time)
    }

    pub fn restart(&mut self, cold: bool) {
        self.effects.output.clear();
        (self.packet_parser, self.lines.nibble) = (PacketParser::default(), None);
        let ((), ready) =
            self.run(self.clock.now(), |firmware, context| firmware.start(cold, context));
        self.schedule.restart(ready);
    }

    pub fn handle_stimulus(&mut self, stimulus: Stimulus<'_>) {
        self.run(self.clock.now(), |firmware, context| firmware.handle_stimulus(stimulus, context));
    }

    /// Returns whether `time` is at or after `due`, and records a violation if it is not.
    pub fn check_not_early(&mut self, time: Nanos, due: Nanos) -> bool {
        if time < due {
            self.effects.report(Violation::TooEarly(Duration::from_nanos(due - time)));
        }
        time >= due
    }

    /// Delivers a byte to the module. The module must be ready for it at the time `begun`, or the
    /// byte is lost. `arrival` is the time at which its last bit has arrived.
    pub fn deliver(&mut self, mut byte: Received, medium: Medium, begun: Nanos, arrival: Nanos) {
        if let Some(corrupt) = &mut self.faults.corruption {
            let Some(corrupted) = corrupt(byte.byte) else { return };
            byte.byte = corrupted;
        }
        self.received.push(byte);
        self.medium = medium;
        let is_serial = medium != Medium::Parallel;
        let due = self.schedule.admit(begun, medium, &self.module);
        if !self.check_not_early(begun, due) || self.lines.is_in_reset() {
            return;
        }
        if !(is_serial && self.module.takes_packets()) {
            return self.execute(byte, arrival);
        }
        let answered = arrival + 10 * MICROSECOND;
        match self.packet_parser.feed(byte.byte) {
            PacketStatus::Stray | PacketStatus::Partial => {}
            PacketStatus::Rejected => self.effects.send(answered, b"E"),
            PacketStatus::Accepted(data) => {
                self.effects.send(answered, b"P");
                data.into_iter().for_each(|byte| self.execute(byte.into(), arrival));
            }
        }
    }

    fn execute(&mut self, byte: Received, arrival: Nanos) {
        if self.schedule.is_full(arrival) {
            return self.effects.report(Violation::BufferOverflow);
        }
        let start = self.schedule.start_of(arrival, &self.module);
        let ((), end) = self.run(start, |firmware, context| firmware.receive(byte, context));
        self.schedule.add(self.clock.now(), arrival, start, end);
    }

    /// Removes and returns the module's next byte for the host, if that byte is ready by `time`.
    pub fn pop_output(&mut self, time: Nanos) -> Option<u8> {
        let (ready, byte) = *self.effects.output.front()?;
        (ready <= time).then(|| {
            self.effects.output.pop_front();
            byte
        })
    }

    /// Advances the clock to `time`, and transmits the UART's queued bytes that start by then.
    pub fn advance_to(&mut self, time: Nanos) {
        while let Some(start) = self.transmitter.next_byte_start().filter(|&at| at <= time) {
            self.clock.advance_to(start);
            self.start_next_byte();
        }
        self.clock.advance_to(time);
    }

    pub fn advance(&mut self, time: Nanos) {
        self.advance_to(self.clock.now() + time);
    }

    /// Advances the clock to the next time that a waiting future must wake. It stops earlier if the
    /// UART starts to send a queued byte, because that byte may change the wake-up times.
    pub fn run_to_next_stop(&mut self) {
        if let Some(stop) = self.clock.next_stop(self.transmitter.next_byte_start()) {
            self.advance_to(stop);
        }
    }

    /// Advances the clock until every queued byte has arrived and been executed.
    pub fn settle(&mut self) {
        while let Some(start) = self.transmitter.next_byte_start() {
            self.advance_to(start);
        }
        self.advance_to(self.schedule.idle_at.max(self.transmitter.free_at));
    }
}
