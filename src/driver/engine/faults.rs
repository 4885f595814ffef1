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

/// The longest pause, in µs, that the module's delay command can cause. Such a pause may still be
/// running after the host restarts, or after a garbled command.
pub const LONGEST_DELAY: Micros = 2_500_000;
/// How long the module may be busy with an unintended byte, in µs. After a fault, releasing the
/// parallel bus's strobe line may clock such a byte in.
const STRAY_BYTE: Micros = 1000;
/// How many spare no-op bytes follow those that replace an aborted command's missing data. Three
/// are enough to complete a byte sent in hex notation: a prefix and two digits.
const SPARE_FILLER: u16 = 3;
/// A number of filler (no-op) bytes that stands for "enough to end any command".
/// `schedule_recovery` reduces it to the length of the longest command.
const ENOUGH_FILLER: u16 = u16::MAX;

impl<M: Model, L: Link> Engine<M, L> {
    /// Runs at the start of each driver call. Schedules the repair of anything that the previous
    /// call left unfinished.
    pub fn begin_call(&mut self) -> Result<(), Error<L::Error>> {
        self.begin_call_keeping_data(false)
    }

    /// Runs at the start of a driver call, like [`begin_call`](Self::begin_call). `has_data` says
    /// that the new call can supply the remaining data of a half-sent command. That command is then
    /// completed instead of being cut short.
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
            // The previous call stopped partway through reading a GU256x8's text line. The
            // remaining characters would look like key presses. Sending no-op bytes gives those
            // characters time to arrive and be discarded.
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
            // The module may discard the byte that ends its self-test. So the recovery starts with
            // no-op bytes, and only then restores the settings.
            Unfinished::SelfTest => (Hazard::SHORT_FILLER, Risk::empty()),
        };
        self.inbox.withdraw_request();
        self.schedule_recovery(filler, risk);
    }

    /// Makes the next command resend the font and modes that it depends on, in case the module has
    /// lost power unnoticed. Does nothing unless the program has called `Vfd::refresh`.
    pub fn allow_for_power_loss(&mut self) {
        if self.expects_power_loss {
            self.encoder.forget_sent_state();
        }
    }

    /// Runs `encode` to fill the empty `command`, and records the command as not yet sent. If it is
    /// never sent, the next driver call still applies any settings that it changes.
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

    /// Schedules a recovery, to be sent right after the current command. The recovery sends
    /// `filler` no-op bytes to complete any half-received command, and then restores the user's
    /// settings. `risk` lists what else may be wrong with the module, such as a running window
    /// effect.
    pub fn schedule_recovery(&mut self, filler: u16, risk: Risk) {
        // Limit the no-op bytes to the length of the longest command. That command carries an image
        // of the whole glass or 255 bytes of data, whichever is longer.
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
        // Find which module of a chain must repaint the aborted command's area. The encoder's
        // address is unreliable once a newer command has been encoded, so address 0 (all modules)
        // is used then.
        let has_moved_on = matches!(self.unfinished, Unfinished::Unsent(_));
        let address = if has_moved_on { 0 } else { self.encoder.address() };
        self.ledger.damage(self.encoder.reach(&cut, in_data), Owner::at(address));
        // If the aborted command was a recovery's run of no-op bytes, rewind the recovery so that
        // the `left` unsent bytes still go out. A recovery counts each no-op byte as one command.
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
            // The module stays busy for `linger` µs after this command. The driver normally
            // schedules that wait when it sends the last byte, but here the last byte may never be
            // sent.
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
            // None of the command was sent, so discard it. If it stayed queued and the caller
            // retried after the error, it would run twice.
            self.outbox.clear();
            self.recovery.take_back(u16::MAX);
            self.inbox.withdraw_request();
            self.ledger.damage(dropped.damage, Owner::at(0));
            self.schedule_recovery(0, dropped.risk);
        }
    }

    /// Schedules a recovery that works even if the module is partway through receiving an unknown
    /// command. `risk` lists what else may be wrong with the module.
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

    /// Raises the time that the driver waits for the module to start up to the user's `time`. A
    /// shorter `time` has no effect.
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
