//! Updates the engine's state with the outcome of each step.

use super::faults::LONGEST_DELAY;
use super::inbox::Heard;
use super::state::Engine;
use super::step::{Burst, Event};
use crate::Error;
use crate::model::Model;
use crate::protocol::command::Risk;
use crate::transport::kind::ReplyPath;
use crate::transport::{Link, Micros};

/// The pause before a refused write is tried again, in µs.
const RETRY_PAUSE: Micros = 2000;
/// How many times a write is retried after an I2C NACK.
const NACK_RETRIES: u16 = 8;
/// How many times a write is retried when the UART's transmit queue is full.
const STALL_RETRIES: u16 = 500;

type Outcome<L, T = Event> = Result<T, Error<<L as Link>::Error>>;

impl<M: Model, L: Link> Engine<M, L> {
    /// Counts `time` that has passed, in a sleep or between two polls, towards every wait that is
    /// running.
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
            // Flushing the UART failed, so any number of commands in its transmit queue may be
            // lost.
            self.assume_out_of_sync(Risk::empty());
            self.damage_all();
        } else {
            self.abort_command();
        }
        outcome.map(|()| Event::Other)
    }

    pub(super) fn written(&mut self, burst: &Burst, outcome: Outcome<L, ()>) -> Outcome<L> {
        if Self::REPLIES == ReplyPath::Clocked {
            // A plain SPI write discards whatever the module was sending, so a half-read reply is
            // lost.
            self.inbox.restart_parser();
        }
        match outcome {
            Ok(()) => self.advance(burst),
            // After a NACK nothing has arrived, so the send position stays where it is and the same
            // bytes are sent again.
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

    /// Moves the send position past `burst`, which has been written successfully.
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

    /// Records the outcome of an SPI exchange, and parses the received bytes, which `burst` now
    /// holds.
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
                // A receive error while waiting for a packet's answer must not fail the write.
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

    /// If a sent packet is waiting for the module's answer, passes `event` to the
    /// [`Listener`](super::listener::Listener) that times that wait. Returns `event`.
    fn tell_packet(&mut self, event: Event) -> Event {
        let interval = self.look_interval();
        if let Some(listener) = self.packet().and_then(|packet| packet.listener()) {
            listener.note(event, interval);
        }
        event
    }

    /// Records the result of watching the busy signal for up to `within` µs. Fails if the module
    /// has stayed busy past the time-out.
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
