//! Loads a call's commands into the outbox, the driver's send buffer, and splits their bytes into
//! bursts of one bus write each.

use super::inbox::Want;
use super::pacing::{Until, WireByte};
use super::recovery::Recovery;
use super::source::Source;
use super::state::Engine;
use super::step::{Burst, Step};
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::command::{Command, Risk, Traits};
use crate::protocol::wire::Style;
use crate::protocol::{Recover, Replies, WireFormat};
use crate::transport::{Link, Micros, Register, packets};

impl<M: Model, L: Link> Engine<M, L> {
    /// Returns the next step on a link without packets, or `None` once everything has been written.
    pub(super) fn next_without_packets(
        &mut self,
        source: &mut dyn Source<M>,
        burst: &mut Burst,
    ) -> Option<Step> {
        // The next command is loaded before the wait, so that the host plans it while the module is
        // still working.
        while self.outbox.is_empty() {
            self.outbox.clear();
            self.load(source).then_some(())?;
        }
        self.pacer.wait(Until::Room).or_else(|| {
            self.fill(burst, source);
            Some(if Self::EXCHANGES { Step::Exchange } else { Step::Write })
        })
    }

    /// Puts as many of the outbox's bytes in `burst` as may go now, and at least one.
    #[inline(never)] // its loop then has the registers to itself
    fn fill(&mut self, burst: &mut Burst, source: &dyn Source<M>) {
        let (mut cursor, mut style) = (self.outbox.cursor, Style::empty());
        burst.clear(self.must_try_one_byte());
        let outbox = &self.outbox;
        let bytes = core::iter::from_fn(|| {
            (cursor.index < outbox.end()).then(|| {
                let wire = outbox.command_byte(cursor, &self.encoder, |at| source.data(at));
                (cursor, style) = (wire.next, wire.byte.style);
                let is_timed = style.contains(Style::TIMED);
                WireByte { value: wire.byte.value, busy: wire.busy, is_timed }
            })
        });
        self.pacer.fill(burst, burst.may_have_gaps && !Self::EXCHANGES, bytes);
        // On the LCD bus a burst is a single byte. The register select line (RS) must show whether
        // that byte is an instruction or data.
        if Self::MEDIUM.is_lcd_bus() && style.contains(Style::INSTRUCTION) {
            burst.register = Register::Instruction;
        }
        burst.reaches = Some(cursor);
    }

    pub(super) fn must_try_one_byte(&self) -> bool {
        Self::MEDIUM.acknowledges() && self.bus.is_untried()
    }

    /// Fills `burst` with one harmless byte, which clocks a byte of the reply out over SPI.
    pub(super) fn fill_with_dummy(&mut self, burst: &mut Burst) -> Step {
        let (value, busy) = if self.packet().is_some() {
            (packets::PADDING, 0)
        } else {
            let dummy = self.encoder.dummy();
            (dummy.value, Micros::from(dummy.busy) + Micros::from(self.encoder.margin()))
        };
        burst.clear(true);
        self.pacer.fill(burst, false, core::iter::once(WireByte { value, busy, is_timed: false }));
        Step::Exchange
    }

    /// Loads the next command into the outbox: from the pending recovery if there is one, and
    /// otherwise from `source`. Returns false if there is none.
    #[inline(never)] // it would crowd the registers of the loop that runs for each byte
    pub(super) fn load(&mut self, source: &mut dyn Source<M>) -> bool {
        let mut command = Command::EMPTY;
        let mut margin = EncoderOf::<M>::WORST_MARGIN;
        if !self.encode_recovery(&mut command) {
            let before = self.encoder.margin();
            if source.load(&mut self.encoder, &mut self.ledger, self.outbox.room(), &mut command) {
                self.unfinished.loaded(&command.shape);
            } else if self.needs_seed() {
                self.encoder.seed_checksum(&mut command);
            } else {
                return false;
            }
            // The margin is a safety time that is added to each byte's busy time. The cautious mode
            // keeps the largest margin. That margin also covers the slower reading of the
            // datasheet's "50 µs + 250 µs" for graphic data, which is 300 µs per byte.
            if self.caution.is_none() {
                margin = before.max(self.encoder.margin());
            }
        }
        self.outbox.load(&command, margin, self.encoder.escapes(), |at| source.data(at));
        if command.shape.traits.contains(Traits::NEEDS_RECOVERY) {
            self.schedule_recovery(0, command.shape.risk & Risk::WINDOWS);
        }
        true
    }

    /// Encodes the recovery's next command into the empty `out`, or returns false if there is none.
    fn encode_recovery(&mut self, out: &mut Command) -> bool {
        let Recovery::Commands { loaded, hazard } = self.recovery else { return false };
        if loaded == hazard.filler {
            self.pacer.end_filler();
        }
        if !self.encoder.recover(loaded, hazard, out) {
            self.recovery = Recovery::None;
            if hazard.filler > 0 {
                self.inbox.give_up_reply();
            }
            return false;
        }
        let numbers = EncoderOf::<M>::HAS_KEYBOARD && out.shape.risk.contains(Risk::POWER);
        if numbers && hazard.risk.contains(Risk::ECHO) {
            // This command assigns addresses to a chain of modules, which may have been cut off
            // partway through an echo. Ignore incoming bytes until this command's answer, so that
            // the reply parser restarts at a known point.
            self.inbox.await_numbering();
        }
        // If this command is interrupted, the next recovery must also repair the faults that the
        // current recovery was started for.
        out.shape.risk |= hazard.risk - Risk::LENGTH;
        self.recovery = Recovery::Commands { loaded: loaded + 1, hazard };
        true
    }

    fn needs_seed(&self) -> bool {
        self.checksum.needs_seed() && self.outbox.is_empty() && self.inbox.want() == Want::Nothing
    }
}
