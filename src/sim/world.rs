//! The state that a simulator's handles share: the module, its wires and their faults.

use core::time::Duration;
use std::boxed::Box;
use std::vec::Vec;

use super::clock::{Clock, MICROSECOND, Nanos};
use super::firmware::{Context, Effects, Firmware, Medium, Stimulus};
use super::hal::{Fault, Lines, Transmitter};
use super::module::Family;
use super::receiver::{Schedule, Unframed, Unframer};
use super::{Fate, Host, Module, Received, Violation, gu600, k660, lcd7806};

/// Changes or drops each byte on its way to the module.
pub type Corruption = Box<dyn FnMut(u8) -> Option<u8> + Send>;

#[derive(Default)]
pub struct Faults {
    /// The write fails after so many more bytes.
    pub failure: Option<(usize, Fate)>,
    pub corruption: Option<Corruption>,
    pub busy_is_stuck: bool,
    pub nacks: usize,
    pub read_fails: bool,
}

impl Faults {
    /// Fails a byte that is to be lost, before it starts.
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
    pub unframer: Unframer,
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
            unframer: Unframer::default(),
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

    /// Lets the firmware `act` from `time` on, and gives the result and the time when it is done.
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
        (self.unframer, self.lines.nibble) = (Unframer::default(), None);
        let ((), ready) =
            self.run(self.clock.now(), |firmware, context| firmware.start(cold, context));
        self.schedule.restart(ready);
    }

    pub fn sense(&mut self, stimulus: Stimulus<'_>) {
        self.run(self.clock.now(), |firmware, context| firmware.sense(stimulus, context));
    }

    /// Whether `time` has reached `due`. If not, that is a violation.
    pub fn is_in_time(&mut self, time: Nanos, due: Nanos) -> bool {
        if time < due {
            self.effects.report(Violation::TooEarly(Duration::from_nanos(due - time)));
        }
        time >= due
    }

    /// A byte that had to find the module ready at `begun`, and is all there at `arrival`.
    pub fn deliver(&mut self, mut byte: Received, medium: Medium, begun: Nanos, arrival: Nanos) {
        if let Some(corrupt) = &mut self.faults.corruption {
            let Some(corrupted) = corrupt(byte.byte) else { return };
            byte.byte = corrupted;
        }
        self.received.push(byte);
        self.medium = medium;
        let is_serial = medium != Medium::Parallel;
        let due = self.schedule.admit(begun, medium, &self.module);
        if !self.is_in_time(begun, due) || self.lines.is_in_reset() {
            return;
        }
        if !(is_serial && self.module.takes_packets()) {
            return self.carry_out(byte, arrival);
        }
        let answered = arrival + 10 * MICROSECOND;
        match self.unframer.feed(byte.byte) {
            Unframed::Stray | Unframed::Partial => {}
            Unframed::Rejected => self.effects.send(answered, b"E"),
            Unframed::Accepted(data) => {
                self.effects.send(answered, b"P");
                data.into_iter().for_each(|byte| self.carry_out(byte.into(), arrival));
            }
        }
    }

    fn carry_out(&mut self, byte: Received, arrival: Nanos) {
        if self.schedule.is_full(arrival) {
            return self.effects.report(Violation::BufferOverflow);
        }
        let start = self.schedule.start_of(arrival, &self.module);
        let ((), end) = self.run(start, |firmware, context| firmware.take(byte, context));
        self.schedule.add(self.clock.now(), arrival, start, end);
    }

    /// The next byte for the host, if it was there at `time`.
    pub fn fetch(&mut self, time: Nanos) -> Option<u8> {
        let (ready, byte) = *self.effects.output.front()?;
        (ready <= time).then(|| {
            self.effects.output.pop_front();
            byte
        })
    }

    /// Lets time pass, in which the UART sends what it has queued.
    pub fn advance_to(&mut self, time: Nanos) {
        while let Some(departure) = self.transmitter.next_departure().filter(|&at| at <= time) {
            self.clock.advance_to(departure);
            self.depart();
        }
        self.clock.advance_to(time);
    }

    pub fn advance(&mut self, time: Nanos) {
        self.advance_to(self.clock.now() + time);
    }

    /// Lets time pass until a future is due, or a queued byte starts and may change when one is.
    pub fn run_to_next_stop(&mut self) {
        if let Some(stop) = self.clock.next_stop(self.transmitter.next_departure()) {
            self.advance_to(stop);
        }
    }

    /// Lets time pass until every byte has arrived and been carried out.
    pub fn settle(&mut self) {
        while let Some(departure) = self.transmitter.next_departure() {
            self.advance_to(departure);
        }
        self.advance_to(self.schedule.idle_at.max(self.transmitter.free_at));
    }
}
