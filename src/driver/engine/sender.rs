//! Which step comes next: it moves commands from a source to the outbox, and from there to the bus.

use super::inbox::Want;
use super::session::{Session, Status};
use super::{Burst, EncoderOf, Source, Step};
use crate::Error;
use crate::model::Model;
use crate::protocol::command::{Command, Hazard, Risk, Traits};
use crate::protocol::wire::Style;
use crate::protocol::{Replies, WireFormat};
use crate::transport::pacing::Until;
use crate::transport::{Link, Micros, Register, packets};

/// How often an I2C transfer that was refused is tried again, and how long after.
const NACK_RETRIES: u8 = 8;
const NACK_PAUSE: Micros = 2000;

impl<M: Model, L: Link> Session<M, L> {
    /// The next step towards having sent all of `source`. For a write, it fills `burst`.
    ///
    /// Asking again without performing a step that is no write gives the same step.
    pub(super) fn next(
        &mut self,
        source: &mut dyn Source<M>,
        burst: &mut Burst,
    ) -> Result<Step, Error<L::Error>> {
        if let Some(step) = self.pulse_step() {
            return Ok(step);
        } else if self.status.contains(Status::WRONG_FRAMING) {
            return Ok(Step::Done);
        }
        let step = match Self::PACKETS {
            true => self.next_in_packet(source, burst)?,
            false => self.next_plain(source, burst),
        };
        Ok(step.or_else(|| self.pacer.wait(Until::Sent).map(Step::Wait)).unwrap_or(Step::Done))
    }

    /// `None` once all has been written.
    fn next_plain(&mut self, source: &mut dyn Source<M>, burst: &mut Burst) -> Option<Step> {
        // Loading comes before waiting, so that the host plans while the module works.
        while self.outbox.is_empty() {
            self.outbox.clear();
            self.load(source).then_some(())?;
        }
        if let Some(wait) = self.pacer.wait(Until::Room) {
            return Some(Step::Wait(wait));
        }
        self.fill(burst, source);
        Some(Step::Write)
    }

    /// Puts as many of the outbox's bytes in `burst` as may go now, and at least one.
    #[inline(never)] // its loop then has the registers to itself
    fn fill(&mut self, burst: &mut Burst, source: &dyn Source<M>) {
        burst.clear();
        let mut cursor = self.outbox.cursor;
        loop {
            let spelt = self.outbox.spell(cursor, &self.encoder, &|at| source.data(at));
            let style = spelt.byte.style;
            if Self::LCD_BUS && style.contains(Style::INSTRUCTION) {
                burst.register = Register::Instruction;
            }
            (cursor, burst.sum) = (spelt.next, burst.sum.wrapping_add(spelt.byte.value));
            let may_go_on =
                self.add(burst, spelt.byte.value, spelt.busy, style.contains(Style::TIMED));
            if !may_go_on || cursor.index == self.outbox.end() {
                break;
            }
        }
        burst.reaches = Some(cursor);
    }

    /// Adds a byte that keeps the module `busy`, and says whether another may follow at once.
    pub(super) fn add(&mut self, burst: &mut Burst, byte: u8, busy: Micros, timed: bool) -> bool {
        self.pacer.charge(busy, timed);
        if burst.may_have_gaps && !(Self::EXCHANGES || Self::PACKETS && burst.is_dummy) {
            burst.gap = self.pacer.take_gap();
        }
        burst.push(byte) && self.pacer.may_burst(burst.gap)
    }

    /// Makes `burst` the byte that clocks one byte of a reply out over SPI.
    pub(super) fn add_dummy(&mut self, burst: &mut Burst) {
        burst.clear();
        burst.is_dummy = true;
        if Self::PACKETS {
            self.add(burst, packets::PADDING, 0, false);
        } else {
            let dummy = self.encoder.dummy();
            burst.sum = dummy.value;
            let busy = Micros::from(dummy.busy) + Micros::from(self.encoder.margin());
            self.add(burst, dummy.value, busy, false);
        }
    }

    /// Loads the next command: the recovery's, and then the source's.
    #[inline(never)] // it would crowd the registers of the loop that runs for each byte
    pub(super) fn load(&mut self, source: &mut dyn Source<M>) -> bool {
        let mut command = Command::EMPTY;
        let mut margin = EncoderOf::<M>::WORST_MARGIN;
        if !self.load_recovery(&mut command) {
            let before = self.encoder.margin();
            if source.load(&mut self.encoder, &mut self.ledger, self.outbox.room(), &mut command) {
                self.status.remove(Status::UNSENT);
            } else if self.needs_seed() {
                self.encoder.seed_checksum(&mut command);
            } else {
                return false;
            }
            margin = before.max(self.encoder.margin());
        }
        self.outbox.load(&command, margin, self.encoder.escapes(), &|at| source.data(at));
        if command.shape.traits.contains(Traits::NEEDS_RECOVERY) {
            self.recover_from(Hazard { filler: 0, risk: command.shape.risk & Risk::WINDOWS });
        }
        true
    }

    /// Whether the module's checksum would be left at zero, where a brown-out does not show.
    fn needs_seed(&self) -> bool {
        self.status.contains(Status::VERIFIED)
            && self.sum == 0
            && self.outbox.is_empty()
            && self.inbox.want() == Want::Nothing
    }

    /// Takes the outcome of a write.
    pub(super) fn written(
        &mut self,
        burst: &Burst,
        outcome: Result<(), Error<L::Error>>,
    ) -> Result<(), Error<L::Error>> {
        if Self::I2C && matches!(outcome, Err(Error::Nack(_))) {
            // None of it arrived, so the cursor stays and the same bytes come again.
            self.status.remove(Status::ON_THE_BUS);
            self.pacer.owe(NACK_PAUSE, 0);
            self.nacks += 1;
            if self.nacks <= NACK_RETRIES {
                return Ok(());
            }
        }
        self.nacks = 0;
        outcome?;
        self.status.remove(Status::ON_THE_BUS);
        self.sum = self.sum.wrapping_add(burst.sum);
        if let Some(cursor) = burst.reaches {
            self.outbox.cursor = cursor;
        } else if Self::PACKETS && !burst.is_dummy {
            self.packet.advance(burst.len);
        }
        Ok(())
    }
}
