//! Taking stock: at the start of a call, after a failure, and around a start-up.

use super::inbox::Want;
use super::pacing::clocks::Stopwatch;
use super::recovery::{Pulse, Recovery, StartUp};
use super::state::Engine;
use super::unfinished::Unfinished;
use crate::Error;
use crate::model::Model;
use crate::model::facts::{EncoderOf, Facts};
use crate::protocol::command::{Command, Ending, Hazard, Risk};
use crate::protocol::{Checked, Encoder, Owner, Recover, Replies, WireFormat};
use crate::transport::kind::sealed::Kind;
use crate::transport::{Link, Micros};

/// A command delay that a restarted host, or a garbled command, may have left running.
pub const LONGEST_DELAY: Micros = 2_500_000;
/// Bringing the link to rest may itself complete a byte, which can take this long.
const STRAY_BYTE: Micros = 1000;
/// Covers a hex prefix and its digits.
const SPARE_FILLER: u16 = 3;
/// Asks for as much as ends any command.
const ENOUGH_FILLER: u16 = u16::MAX;

impl<M: Model, L: Link> Engine<M, L> {
    /// Begins a call: takes stock of whatever the last one left.
    pub fn begin_call(&mut self) -> Result<(), Error<L::Error>> {
        self.begin_call_keeping_data(false)
    }

    /// The same, but if the call `has_data` of the command in flight, that goes on unshortened.
    pub fn begin_call_keeping_data(&mut self, has_data: bool) -> Result<(), Error<L::Error>> {
        self.stopwatch = Stopwatch::Stopped;
        self.pacer.skip_probe();
        if self.bus.take_interruption() {
            self.abort_command();
        } else if !has_data && self.outbox.lose_data() {
            self.end_without_data();
        }
        let unfinished = core::mem::replace(&mut self.unfinished, Unfinished::Nothing);
        self.recover_from(unfinished);
        if self.inbox.abandon_request() == Want::Character && EncoderOf::<M>::HAS_KEYBOARD {
            // The line's characters must not be taken for keys, so filler sees them out.
            self.schedule_recovery(ENOUGH_FILLER, Risk::empty());
        }
        self.checksum.begin_call();
        if unfinished == Unfinished::Store {
            return Err(Error::StoreInterrupted(None));
        } else if self.has_wrong_packet_mode() {
            return Err(Error::PacketModeChanged);
        }
        Ok(())
    }

    fn recover_from(&mut self, unfinished: Unfinished) {
        let (filler, risk) = match unfinished {
            Unfinished::Nothing => return,
            Unfinished::Unsent(risk) => (0, risk),
            Unfinished::Store => (0, Risk::empty()),
            Unfinished::RawWrite => (ENOUGH_FILLER, Risk::ANY_COMMAND),
            // The byte that ends the test may be swallowed, and the settings with it.
            Unfinished::SelfTest => (Hazard::SHORT_FILLER, Risk::empty()),
        };
        self.inbox.withdraw_request();
        self.schedule_recovery(filler, risk);
    }

    /// Has the next command set its whole scene, if the module may have lost power since the last.
    pub fn allow_for_power_loss(&mut self) {
        if self.expects_power_loss {
            self.encoder.forget_sent_state();
        }
    }

    /// Has `encode` write the empty `command`. From here on the settings that it makes count as the
    /// user's, and are sent by the next call if this one does not get to it.
    pub fn encode(
        &mut self,
        command: &mut Command,
        encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
    ) -> Checked {
        encode(&mut self.encoder, command)?;
        self.unfinished = Unfinished::Unsent(command.shape.risk & (Risk::POWER | Risk::PORT));
        self.damage(command.shape.damage);
        Ok(())
    }

    /// Has so much `filler` and then the settings sent, after the command in flight and before any
    /// other, in a way that allows for `risk`.
    pub fn schedule_recovery(&mut self, filler: u16, risk: Risk) {
        // The longest command is a whole frame, or 255 bytes of data.
        let last = self.encoder.glass().last;
        let frame = (u16::from(last.x / 8) + 1) * (u16::from(last.y / 8) + 1) * 8;
        let filler =
            filler.max(EncoderOf::<M>::LEAST_FILLER).min(frame.max(256) + Hazard::SHORT_FILLER);
        let hazard = self.recovery.add(Hazard { filler, risk });
        let damage = self.encoder.begin_recovery(hazard);
        self.damage(damage);
        let is_on = self.buffer.is_on();
        if risk.contains(Risk::POWER)
            && self.encoder.stored_link().is_some_and(|link| link.buffered != is_on)
        {
            // A start-up would have brought that into effect.
            self.buffer.unconfirm();
        }
    }

    /// Gives up the command in flight, of which the last write may or may not have arrived.
    pub(super) fn abort_command(&mut self) {
        let (cut, left) = (self.outbox.shape, self.outbox.left());
        if let Some(packet) = self.packet() {
            packet.abort();
        }
        // Packets are carried out whole, so the module may be behind the outbox's cursor or ahead.
        let knows_place = !L::Kind::PACKETS;
        let in_data = knows_place && self.outbox.is_in_data();
        let filler = match cut.ending {
            _ if cut.risk.contains(Risk::LENGTH) && !in_data => ENOUGH_FILLER,
            Ending::Zeros | Ending::Filler if in_data => left + SPARE_FILLER,
            Ending::Stop | Ending::Terminator if knows_place => Hazard::SHORT_FILLER,
            _ => left + Hazard::SHORT_FILLER,
        };
        // The encoder may have moved on to another module of a chain.
        let has_moved_on = matches!(self.unfinished, Unfinished::Unsent(_));
        let address = if has_moved_on { 0 } else { self.encoder.address() };
        self.ledger.damage(self.encoder.reach(&cut, in_data), Owner::at(address));
        // The cut command may have been filler, of which each byte counts as a command.
        self.recovery.take_back(left);
        self.outbox.clear();
        self.schedule_recovery(filler, cut.risk);
        self.inbox.expect_stray_replies();
        self.checksum.forget();
        self.pacer.set_needs_finish(true);
        self.pacer.owe(EncoderOf::<M>::TIMING.lag, STRAY_BYTE);
    }

    /// Lets the command in flight end without the data that its call took away.
    fn end_without_data(&mut self) {
        let payload = self.packet().and_then(|packet| packet.payload());
        if payload.is_some_and(|payload| !self.outbox.keeps(payload.end)) {
            // The packet's checksum counts bytes that are gone.
            return self.abort_command();
        }
        if self.outbox.shape.ending == Ending::Stop {
            // Its last byte, which this is charged to, may not be sent.
            self.pacer.owe(self.outbox.shape.linger, 0);
        }
        self.ledger.damage(self.outbox.shape.damage, Owner::at(0));
    }

    /// Takes stock after a step has failed, which ends the call.
    pub(super) fn fail(&mut self) {
        let dropped = self.outbox.shape;
        if self.bus.take_interruption() || self.packet().is_some() && !self.outbox.is_empty() {
            self.abort_command();
        } else if self.outbox.is_untouched() && !self.outbox.is_empty() {
            // The caller may try again, so a command that has not begun must not run later.
            self.outbox.clear();
            self.recovery.take_back(u16::MAX);
            self.inbox.withdraw_request();
            self.ledger.damage(dropped.damage, Owner::at(0));
            self.schedule_recovery(0, dropped.risk);
        }
    }

    /// Takes the module to be anywhere inside a command, which runs this `risk` too.
    pub fn assume_out_of_sync(&mut self, risk: Risk) {
        self.abort_command();
        self.schedule_recovery(ENOUGH_FILLER, risk | Risk::ANY_COMMAND);
        self.pacer.expect_busy(LONGEST_DELAY);
    }

    /// Takes the module to have started afresh at some time, perhaps just now.
    pub fn assume_power_loss(&mut self, risk: Risk) {
        self.assume_out_of_sync(risk | Risk::POWER | Risk::PORT | Risk::ECHO);
        self.damage_all();
        self.buffer.unconfirm();
    }

    /// Makes later start-ups wait for the user's `time`, if that is longer than the default.
    pub fn lengthen_start_up(&mut self, time: Option<Micros>) {
        self.start_up_time = self.start_up_time.max(time.unwrap_or(0));
    }

    /// Waits for a start-up, and then for the macros that this driver has stored.
    pub fn await_start_up(&mut self, start_up: StartUp) {
        let unknown_macros =
            if start_up.checks_unknown_macros { M::Firmware::SLOW_START } else { 0 };
        self.pacer.owe_start_up(start_up.time, unknown_macros + self.encoder.stored_start_up());
    }

    /// Schedules a pulse on /RES before anything else, and the wait for the `start_up` after it.
    pub fn schedule_reset(&mut self, start_up: StartUp) {
        self.abort_command();
        // Even so the LCD bus must be set to its width, and a chain numbered.
        let hazard = Hazard { filler: Hazard::SHORT_FILLER, risk: Risk::POWER | Risk::ECHO };
        self.recovery = Recovery::Reset { pulse: Pulse::Due, start_up, hazard };
        self.damage_all();
        self.encoder.hardware_reset();
        self.buffer.unconfirm();
        if let Some(link) = self.encoder.stored_link() {
            self.follow(link);
        }
    }
}
