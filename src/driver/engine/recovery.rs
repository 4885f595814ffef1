//! The way back when it is not known how far a command has come, or what the module has kept.

use super::session::{Session, Status};
use super::{EncoderOf, Step};
use crate::model::Model;
use crate::protocol::command::{Command, Ending, Hazard, Risk};
use crate::protocol::{Encoder, Owner, Recover, Replies, WireFormat};
use crate::transport::pacing::Until;
use crate::transport::{Link, Micros};

/// /RES must be low for over 100 ns.
const RESET_PULSE: Micros = 2;
/// A command delay that a restarted host, or a garbled command, may have left running.
const LONGEST_DELAY: Micros = 2_500_000;
/// Bringing the link to rest may itself complete a byte, which can take this long.
const STRAY_BYTE: Micros = 1000;
/// Covers a hex prefix and its digits.
const SPARE_FILLER: u16 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    None,
    /// /RES is to be pulled low.
    Pull,
    /// It is low.
    Pulse,
    Release,
    /// The encoder's steps are being sent.
    Send,
}

/// What is still to be put right before a call's own commands can go.
#[derive(Clone, Copy, Debug)]
pub struct Recovery {
    stage: Stage,
    hazard: Hazard,
    step: u16,
    /// What must be sent again for the command last encoded, if it never reaches the outbox.
    pub unsent: Risk,
}

impl Recovery {
    pub const NONE: Self =
        Self { stage: Stage::None, hazard: Hazard::SETTINGS, step: 0, unsent: Risk::empty() };
}

impl<M: Model, L: Link> Session<M, L> {
    /// Enough filler for the longest command: a whole frame, or 255 bytes of data.
    pub(super) fn longest_command(&self) -> u16 {
        let last = self.encoder.glass().last;
        let frame = (u16::from(last.x / 8) + 1) * (u16::from(last.y / 8) + 1) * 8;
        frame.max(256) + Hazard::LEAST
    }

    /// Has `hazard` put right, after the command in flight and before any other.
    pub fn recover_from(&mut self, hazard: Hazard) {
        let hazard = Hazard { filler: hazard.filler.max(EncoderOf::<M>::LEAST_FILLER), ..hazard };
        let recovery = &mut self.recovery;
        // Filler that has gone is not sent again.
        recovery.hazard.filler = recovery.hazard.filler.saturating_sub(recovery.step);
        (recovery.hazard, recovery.step) = (recovery.hazard.union(hazard), 0);
        if recovery.stage == Stage::None {
            recovery.stage = Stage::Send;
        }
        let damage = self.encoder.begin_recovery(recovery.hazard);
        self.damage(damage);
        let is_tagged = self.status.contains(Status::TAGGED);
        if hazard.risk.contains(Risk::POWER)
            && self.encoder.stored_link().is_some_and(|link| link.buffered != is_tagged)
        {
            // A start-up would have brought that into effect.
            self.status.remove(Status::BUFFER_KNOWN);
        }
    }

    /// Gives up the command in flight, of which the last write may or may not have arrived.
    pub(super) fn lose_track(&mut self) {
        let cut = self.outbox.shape;
        let in_data = self.outbox.is_in_data() && !Self::PACKETS;
        let filler = match cut.ending {
            _ if cut.risk.contains(Risk::LENGTH) && !in_data => self.longest_command(),
            Ending::Zeros | Ending::Filler if in_data => self.outbox.left() + SPARE_FILLER,
            Ending::Stop | Ending::Terminator if !Self::PACKETS => Hazard::LEAST,
            _ => self.outbox.left() + Hazard::LEAST,
        };
        // The encoder may have moved on to another module of a chain.
        let address = if self.status.contains(Status::UNSENT) { 0 } else { self.encoder.address() };
        self.ledger.damage(self.encoder.reach(&cut, in_data), Owner::at(address));
        // The cut command may have been filler, which then does not count.
        self.recovery.step = self.recovery.step.saturating_sub(self.outbox.left());
        self.outbox.clear();
        self.recover_from(Hazard { filler, risk: cut.risk });
        if Self::PACKETS {
            self.packet.pad();
        }
        self.inbox.doubt_replies();
        self.status.remove(Status::SUM_SHARED | Status::VERIFIED);
        self.pacer.unsettle();
        self.pacer.owe(EncoderOf::<M>::TIMING.lag, STRAY_BYTE);
    }

    /// Lets the command in flight end without the data that its call took away.
    pub(super) fn end_without_data(&mut self) {
        if Self::PACKETS && !self.outbox.keeps(self.packet.end()) {
            // The packet's checksum counts bytes that are gone.
            return self.lose_track();
        }
        if self.outbox.shape.ending == Ending::Stop {
            // Its last byte, which this is charged to, may not be sent.
            self.pacer.owe(self.outbox.shape.linger, 0);
        }
        self.ledger.damage(self.outbox.shape.damage, Owner::at(0));
    }

    /// Takes stock after a step has failed.
    pub fn fail(&mut self) {
        if Self::PACKETS {
            self.status |= Status::ON_THE_BUS;
        } else if !self.status.contains(Status::ON_THE_BUS) && self.outbox.is_untouched() {
            // The caller may try again, so a command that has not begun must not run later.
            let dropped = self.outbox.shape;
            self.outbox.clear();
            if dropped.len() > 0 {
                self.recovery.step = 0;
                self.inbox.withdraw_request();
                self.ledger.damage(dropped.damage, Owner::at(0));
                self.recover_from(Hazard { filler: 0, risk: dropped.risk });
            }
        }
    }

    /// Takes the module to be anywhere inside a command, which runs this `risk` too.
    pub fn lose_step(&mut self, risk: Risk) {
        self.take_stock();
        self.lose_track();
        let filler = self.longest_command();
        self.recover_from(Hazard { filler, risk: risk | Risk::ANY_COMMAND });
        self.pacer.suspect(LONGEST_DELAY);
    }

    /// Notes that the link could not be brought to rest.
    pub(super) fn lose_queue(&mut self) {
        self.status |= Status::ON_THE_BUS;
        if Self::UART {
            // Any number of commands may have been in the port's queue.
            self.lose_step(Risk::empty());
            self.damage_all();
        }
    }

    /// Takes the module to have started afresh at some time, perhaps just now.
    pub fn lose_power(&mut self, risk: Risk) {
        self.lose_step(risk | Risk::POWER | Risk::PORT | Risk::ECHO);
        self.damage_all();
        self.status.remove(Status::BUFFER_KNOWN);
    }

    /// Waits for a start-up that takes at most `time`, and then for what this driver has stored.
    pub fn await_start_up(&mut self, time: Micros) {
        let usual = EncoderOf::<M>::TIMING.start_up;
        let rest = time.saturating_sub(usual).saturating_add(self.encoder.stored_start_up());
        self.pacer.owe(usual.min(time), rest);
    }

    /// Has /RES pulsed before anything else. The start-up then takes at most `time`.
    pub fn pulse_reset(&mut self, time: Micros) {
        self.take_stock();
        self.lose_track();
        // Even so the LCD bus must be set to its width, and a chain numbered.
        let hazard = Hazard { filler: Hazard::LEAST, risk: Risk::POWER | Risk::ECHO };
        self.recovery = Recovery { stage: Stage::Pull, hazard, ..Recovery::NONE };
        self.damage_all();
        self.encoder.hardware_reset();
        self.status.remove(Status::BUFFER_KNOWN);
        if let Some(link) = self.encoder.stored_link() {
            self.follow(link);
        }
        // These debts are paid once the pulse is over.
        self.pacer.forgive();
        self.await_start_up(time);
        self.pacer.suspect(LONGEST_DELAY);
    }

    /// The next step of the pulse on /RES, if one is under way.
    pub(super) fn pulse_step(&self) -> Option<Step> {
        Some(match self.recovery.stage {
            _ if !L::may_have_reset_pin() => return None,
            Stage::Pull => self.pacer.wait(Until::Sent).map_or(Step::HoldReset, Step::Wait),
            Stage::Pulse => Step::Pause(RESET_PULSE),
            Stage::Release => Step::ReleaseReset,
            Stage::None | Stage::Send => return None,
        })
    }

    /// Notes that a step of the pulse has been performed.
    pub(super) fn advance_pulse(&mut self) {
        self.recovery.stage = match self.recovery.stage {
            Stage::Pull => Stage::Pulse,
            Stage::Pulse => Stage::Release,
            Stage::Release => Stage::Send,
            other => other,
        };
    }

    /// Encodes the recovery's next command into the empty `out`, or returns false if there is none.
    pub(super) fn load_recovery(&mut self, out: &mut Command) -> bool {
        let Recovery { stage: Stage::Send, hazard, step, .. } = self.recovery else { return false };
        if !self.encoder.recover(step, hazard, out) {
            self.recovery = Recovery::NONE;
            if hazard.filler > 0 {
                self.inbox.give_up_reply();
            }
            return false;
        }
        let numbers = EncoderOf::<M>::HAS_KEYBOARD && out.shape.risk.contains(Risk::POWER);
        if numbers && hazard.risk.contains(Risk::ECHO) {
            // All that came before has been read by now, and the answer marks a new start.
            self.inbox.await_numbering();
        }
        // If this is cut short in turn, the recovery starts again for the same reasons.
        out.shape.risk |= hazard.risk - Risk::LENGTH;
        self.recovery.step += 1;
        true
    }
}
