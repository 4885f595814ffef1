//! Decides what recovery is needed: at the start of a call, after a failure, and around a start-up.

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

/// The longest command delay, in µs, that a restarted host or a garbled command may have left
/// running in the module.
pub const LONGEST_DELAY: Micros = 2_500_000;
/// Releasing a strobe after a fault may complete a byte, which can keep the module busy for this
/// many µs.
const STRAY_BYTE: Micros = 1000;
/// How many extra filler (no-op) bytes are sent after an aborted command's data: enough to complete
/// a byte in hex notation, which is a prefix and two digits.
const SPARE_FILLER: u16 = 3;
/// A number of filler (no-op) bytes that stands for "enough to end any command".
/// `schedule_recovery` reduces it to the length of the longest command.
const ENOUGH_FILLER: u16 = u16::MAX;

impl<M: Model, L: Link> Engine<M, L> {
    /// Begins a call, and schedules the repair of anything that the last call left unfinished.
    pub fn begin_call(&mut self) -> Result<(), Error<L::Error>> {
        self.begin_call_keeping_data(false)
    }

    /// As [`begin_call`](Self::begin_call). If `has_data`, the new call can supply the rest of the
    /// interrupted command's data, so that command is not cut short.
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
            // A read of a GU256x8's text line was abandoned, and its remaining characters must not
            // be mistaken for keys. Sending filler (no-op) bytes gives them time to arrive and be
            // discarded.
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
            // The module may discard the byte that ends its self-test, so no-op bytes are sent
            // before the settings.
            Unfinished::SelfTest => (Hazard::SHORT_FILLER, Risk::empty()),
        };
        self.inbox.withdraw_request();
        self.schedule_recovery(filler, risk);
    }

    /// If the program uses `refresh`, makes the next command send its font and modes again, as the
    /// module may have lost power.
    pub fn allow_for_power_loss(&mut self) {
        if self.expects_power_loss {
            self.encoder.forget_sent_state();
        }
    }

    /// Runs `encode` to fill the empty `command`. The encoder remembers any settings that the
    /// command changes, so if this call fails to send them, the next call does.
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

    /// Schedules a recovery: `filler` no-op bytes to complete any half-received command, and then
    /// the user's settings. `risk` lists the other states of the module that the recovery must
    /// undo. The recovery is sent after the current command and before any other.
    pub fn schedule_recovery(&mut self, filler: u16, risk: Risk) {
        // There is no need for more no-op bytes than the longest command has: an image of the whole
        // glass, or 255 bytes of data.
        let last = self.encoder.glass().last;
        let frame = (u16::from(last.x / 8) + 1) * (u16::from(last.y / 8) + 1) * 8;
        let filler =
            filler.max(EncoderOf::<M>::MIN_FILLER).min(frame.max(256) + Hazard::SHORT_FILLER);
        let hazard = self.recovery.add(Hazard { filler, risk });
        let damage = self.encoder.begin_recovery(hazard);
        self.damage(damage);
        let is_on = self.buffer.is_on();
        if risk.contains(Risk::POWER)
            && self.encoder.stored_link().is_some_and(|link| link.buffered != is_on)
        {
            // If the module has restarted, the stored buffer setting is now in effect.
            self.buffer.unconfirm();
        }
    }

    /// Abandons the current command when it is unknown whether its last write arrived, and
    /// schedules a recovery.
    pub(super) fn abort_command(&mut self) {
        let (cut, left) = (self.outbox.shape, self.outbox.left());
        if let Some(packet) = self.packet() {
            packet.abort();
        }
        // The module executes a packet whole or not at all. So in packet mode, the number of bytes
        // sent does not show how far the module has got in the command.
        let knows_place = !L::Kind::PACKETS;
        let in_data = knows_place && self.outbox.is_in_data();
        let filler = match cut.ending {
            _ if cut.risk.contains(Risk::LENGTH) && !in_data => ENOUGH_FILLER,
            Ending::Zeros | Ending::Filler if in_data => left + SPARE_FILLER,
            Ending::Stop | Ending::Terminator if knows_place => Hazard::SHORT_FILLER,
            _ => left + Hazard::SHORT_FILLER,
        };
        // If a newer command has been encoded, the encoder's address may be that of another module
        // of the chain. Address 0 then marks the area for a repaint on all modules.
        let has_moved_on = matches!(self.unfinished, Unfinished::Unsent(_));
        let address = if has_moved_on { 0 } else { self.encoder.address() };
        self.ledger.damage(self.encoder.reach(&cut, in_data), Owner::at(address));
        // If a recovery's filler (no-op) bytes were being sent, rewind the recovery so that it
        // sends the rest again. It counts each such byte as one command.
        self.recovery.take_back(left);
        self.outbox.clear();
        self.schedule_recovery(filler, cut.risk);
        self.inbox.expect_stray_replies();
        self.checksum.forget();
        self.pacer.set_needs_finish(true);
        self.pacer.owe(EncoderOf::<M>::TIMING.lag, STRAY_BYTE);
    }

    /// Handles a half-sent command whose remaining data is lost, because the call that supplied the
    /// data has ended. The area that the command would have drawn is marked for a repaint.
    fn end_without_data(&mut self) {
        let payload = self.packet().and_then(|packet| packet.payload());
        if payload.is_some_and(|payload| !self.outbox.keeps(payload.end)) {
            // The packet cannot be completed, as its checksum covers bytes that are now lost.
            return self.abort_command();
        }
        if self.outbox.shape.ending == Ending::Stop {
            // The command's extra busy time is normally added with its last byte. That byte may
            // never be sent, so the time is added here.
            self.pacer.owe(self.outbox.shape.linger, 0);
        }
        self.ledger.damage(self.outbox.shape.damage, Owner::at(0));
    }

    /// Cleans up after a failed step, which ends the call.
    pub(super) fn fail(&mut self) {
        let dropped = self.outbox.shape;
        if self.bus.take_interruption() || self.packet().is_some() && !self.outbox.is_empty() {
            self.abort_command();
        } else if self.outbox.is_untouched() && !self.outbox.is_empty() {
            // Discard the command, of which nothing was sent. The caller may retry after the error,
            // and the command would then run twice.
            self.outbox.clear();
            self.recovery.take_back(u16::MAX);
            self.inbox.withdraw_request();
            self.ledger.damage(dropped.damage, Owner::at(0));
            self.schedule_recovery(0, dropped.risk);
        }
    }

    /// Assumes that the module may be partway through receiving any command, and schedules a
    /// recovery from that and from the states in `risk`.
    pub fn assume_out_of_sync(&mut self, risk: Risk) {
        self.abort_command();
        self.schedule_recovery(ENOUGH_FILLER, risk | Risk::ANY_COMMAND);
        self.pacer.expect_busy(LONGEST_DELAY);
    }

    /// Assumes that the module has restarted at some time, perhaps just now, and schedules a full
    /// recovery.
    pub fn assume_power_loss(&mut self, risk: Risk) {
        self.assume_out_of_sync(risk | Risk::POWER | Risk::PORT | Risk::ECHO);
        self.damage_all();
        self.buffer.unconfirm();
    }

    /// Makes later start-ups wait for the user's `time`, if that is longer than the default.
    pub fn lengthen_start_up(&mut self, time: Option<Micros>) {
        self.start_up_time = self.start_up_time.max(time.unwrap_or(0));
    }

    /// Makes the next write wait for the module to start up, including the time that it spends on
    /// the macros that this driver has stored.
    pub fn await_start_up(&mut self, start_up: StartUp) {
        let unknown_macros =
            if start_up.checks_unknown_macros { M::Firmware::SLOW_START } else { 0 };
        self.pacer.owe_start_up(start_up.time, unknown_macros + self.encoder.stored_start_up());
    }

    /// Schedules a pulse on /RES ahead of anything else, followed by the wait that `start_up`
    /// describes.
    pub fn schedule_reset(&mut self, start_up: StartUp) {
        self.abort_command();
        // A short recovery follows the reset, to set the width of an LCD bus and to give the
        // modules of a chain their addresses.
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
