//! What each step does to the state once it has ended, whichever shell performed it.

use super::faults::LONGEST_DELAY;
use super::inbox::Heard;
use super::state::Engine;
use super::step::{Burst, Event};
use crate::Error;
use crate::model::Model;
use crate::protocol::command::Risk;
use crate::transport::kind::ReplyPath;
use crate::transport::{Link, Micros};

/// How long after a write was refused it is tried again.
const RETRY_PAUSE: Micros = 2000;
/// How often that is done for a module that does not acknowledge, and for a port that is full.
const NACK_RETRIES: u16 = 8;
const STALL_RETRIES: u16 = 500;

type Outcome<L, T = Event> = Result<T, Error<<L as Link>::Error>>;

impl<M: Model, L: Link> Engine<M, L> {
    /// Counts `time` that has passed: in a sleep, or between two polls.
    pub fn elapsed(&mut self, time: Micros) -> Event {
        self.sleep_cutter.end();
        self.pacer.elapse(time);
        if L::may_have_reset_pin() {
            self.recovery.elapse(time);
        }
        self.tell_packet(Event::Elapsed(time))
    }

    pub(super) fn finished(&mut self, outcome: Outcome<L, ()>) -> Outcome<L> {
        if outcome.is_ok() {
            self.pacer.set_needs_finish(false);
        } else if Self::MEDIUM.is_asynchronous() {
            // Any number of commands may have been in the port's queue.
            self.assume_out_of_sync(Risk::empty());
            self.damage_all();
        } else {
            self.abort_command();
        }
        outcome.map(|()| Event::Other)
    }

    pub(super) fn written(&mut self, burst: &Burst, outcome: Outcome<L, ()>) -> Outcome<L> {
        if Self::REPLIES == ReplyPath::Clocked {
            // What the module had to say has been clocked out unread.
            self.inbox.restart_parser();
        }
        match outcome {
            Ok(()) => self.advance(burst),
            // None of it arrived, so the cursor stays and the same bytes come again.
            Err(Error::Nack(cause)) if Self::MEDIUM.acknowledges() => {
                self.retry(NACK_RETRIES).ok_or(Error::Nack(cause))?;
            }
            Err(Error::Nack(cause)) if Self::MEDIUM.is_asynchronous() => {
                self.retry(STALL_RETRIES).ok_or(Error::Bus(cause))?;
            }
            Err(error) => return Err(error),
        }
        Ok(Event::Other)
    }

    fn retry(&mut self, retries: u16) -> Option<()> {
        self.pacer.owe(RETRY_PAUSE, 0);
        self.bus.refuse(retries).then_some(())
    }

    /// Notes that `burst` has arrived.
    fn advance(&mut self, burst: &Burst) {
        self.bus.end_operation();
        self.sleep_cutter = Default::default();
        if let Some(packet) = self.packet() {
            packet.written(burst.bytes().len() as u8);
        } else {
            self.checksum.add(burst.sum);
            self.outbox.cursor = burst.reaches.unwrap_or(self.outbox.cursor);
        }
    }

    /// `burst` now holds the bytes that came back.
    pub(super) fn exchanged(&mut self, burst: &Burst, outcome: Outcome<L, ()>) -> Outcome<L> {
        outcome?;
        self.advance(burst);
        let heard = burst.bytes().iter().fold(Heard::Nothing, |_, &byte| self.hear(byte));
        Ok(self.tell_packet(Event::Read { heard, waited: 0 }))
    }

    pub(super) fn received(
        &mut self,
        outcome: Outcome<L, Option<u8>>,
        within: Micros,
        ignores_errors: bool,
    ) -> Outcome<L> {
        let heard = match outcome {
            Ok(byte) => byte.map_or(Heard::Nothing, |byte| self.hear(byte)),
            Err(error) if Self::REPLIES == ReplyPath::Pushed => {
                self.inbox.note_lost_byte();
                // No error of the receiver may fail a write.
                let is_in_write = self.packet().is_some_and(|packet| packet.listener().is_some());
                if matches!(error, Error::Closed) || !(ignores_errors || is_in_write) {
                    return Err(error);
                }
                Heard::Error
            }
            Err(error) => return Err(error),
        };
        if Self::REPLIES == ReplyPath::Fetched {
            self.bus.end_operation();
        }
        Ok(self.tell_packet(Event::Read { heard, waited: within }))
    }

    /// Passes `event` on to a packet that waits for an answer.
    fn tell_packet(&mut self, event: Event) -> Event {
        let interval = self.look_interval();
        if let Some(listener) = self.packet().and_then(|packet| packet.listener()) {
            listener.note(event, interval);
        }
        event
    }

    /// Takes whether the busy signal cleared `within` that time.
    pub(super) fn watched(&mut self, is_ready: bool, within: Micros) -> Outcome<L> {
        if is_ready {
            self.pacer.ready();
            return Ok(Event::Other);
        }
        self.pacer.still_busy(within).then_some(Event::StillBusy).ok_or(Error::BusyTimeout)
    }

    pub(super) fn flag_was_read(&mut self, outcome: Outcome<L, bool>) -> Outcome<L> {
        let is_ready = outcome?;
        self.bus.end_operation();
        self.watched(is_ready, 0)
    }

    pub(super) fn reset_was_set(&mut self) {
        if let Some(start_up) = self.recovery.reset_was_set() {
            self.pacer.clear();
            self.await_start_up(start_up);
            self.pacer.expect_busy(LONGEST_DELAY);
        }
    }
}
