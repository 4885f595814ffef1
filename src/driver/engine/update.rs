//! A flush as a source: it keeps a surface's record and the ledger in step, command by command.
//!
//! A flush goes in *rounds*. A round takes the damage that the ledger has gathered, paints over it,
//! and then makes one pass over what has been drawn. A round that is interrupted goes on where it
//! stopped, and what happens meanwhile waits for the next. So no part of the glass can starve.

use super::ledger::Site;
use super::{EncoderOf, LedgerOf, Source};
use crate::geometry::Area;
use crate::graphics::{Bookmark, Plan};
use crate::model::Model;
use crate::protocol::command::Command;
use crate::protocol::stroke::{Pace, Stroke};
use crate::protocol::{Checked, Encoder, Owner};
use crate::record::{Doubt, Record, Ticket};

/// What a surface paints with.
#[derive(Debug)]
pub struct Brush<'a, P> {
    /// The plan that gave the last stroke, which saves resuming it from its bookmark.
    pub plan: &'a mut Option<P>,
    /// The stroke that is being sent.
    pub stroke: Option<Stroke>,
    /// This call has begun to send a marquee's text, so that is whole when it next asks.
    pub has_sent_text: bool,
    pub pace: Pace,
    /// The most bytes in a strip.
    pub longest_strip: u8,
    /// The most bytes in the next strip. A longer one has to wait.
    pub room: u8,
}

/// What came of asking a surface for a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Painted {
    Command,
    /// The next has no room yet.
    Later,
    /// The round is over.
    Done,
}

/// A picture that a flush keeps on the glass. Being unnameable, it seals `Surface`.
pub trait Paint<M: Model>: Send {
    /// It starts and stops the module's marquee itself.
    const MINDS_MARQUEE: bool = false;
    /// The dots that it covers, if the module can show it there.
    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area>;
    fn record(&mut self) -> &mut Record;
    /// Takes the glass under it to be dark.
    fn assume_blank(&mut self);
    /// Begins a round. The record has its doubt.
    fn begin_round(&mut self);
    /// How far the round's plan has come.
    fn bookmark(&self) -> Bookmark {
        Bookmark::START
    }
    /// Encodes the round's next command, and stamps the ticket with it.
    fn paint<P: Plan>(
        &mut self,
        brush: &mut Brush<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted;
    /// Has `piece` painted again for a refresh. Gives the part that is to count as damage.
    fn renew(&mut self, piece: Area) -> Area {
        piece
    }
    /// Whether it still has the text of the marquee that it last began to send.
    fn lends_text(&self) -> bool {
        false
    }
    /// A byte of that command's data, which is that of `strip` unless it is a marquee.
    fn data(&self, strip: Option<Stroke>, index: usize) -> u8;
}

/// One call's flush of one surface.
pub struct Update<'a, S, P> {
    pub surface: &'a mut S,
    pub area: Area,
    pub brush: Brush<'a, P>,
    /// It may be interrupted, so the driver must be able to keep each command whole.
    pub interruptible: bool,
    /// The rounds that it may still begin, unless there is damage.
    pub rounds: u8,
    /// Bytes to send before pausing between two commands.
    pub allowance: usize,
}

impl<M: Model, S: Paint<M>, P: Plan> Source<M> for Update<'_, S, P> {
    fn load(
        &mut self,
        encoder: &mut EncoderOf<M>,
        ledger: &mut LedgerOf<M>,
        room: usize,
        out: &mut Command,
    ) -> bool {
        if self.allowance == 0 {
            return false;
        }
        let site = Site { area: self.area, owner: Owner::at(encoder.address()) };
        if !S::MINDS_MARQUEE && encoder.has_marquee_in(self.area) {
            encoder.stop_marquee(out);
            ledger.note(&out.shape, site.owner, None);
            return true;
        }
        let (place, is_in_step) = ledger.open(site, self.surface.record().ticket);
        if !is_in_step {
            self.surface.assume_blank();
            let record = self.surface.record();
            (record.ticket, record.under_way) = (Ticket::BLANK, false);
            // After a clear there is no damage to say that all is to be drawn again.
            self.rounds = self.rounds.max(1);
        }
        if self.interruptible {
            self.brush.room = room.saturating_sub(EncoderOf::<M>::STRIP_HEAD).min(255) as u8;
        }
        let painted = self.paint(|| ledger.take_damage(place), encoder, out);
        ledger.sign(place, self.surface.record().ticket);
        ledger.note(&out.shape, site.owner, Some(place));
        self.allowance = self.allowance.saturating_sub(out.shape.len().into());
        painted == Painted::Command
    }

    fn data(&self, index: usize) -> u8 {
        self.surface.data(self.brush.stroke, index)
    }
}

impl<S, P: Plan> Update<'_, S, P> {
    /// Encodes the next command of this round or of a new one, which takes up the damage.
    fn paint<M: Model>(
        &mut self,
        mut take_damage: impl FnMut() -> Area,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted
    where
        S: Paint<M>,
    {
        loop {
            let record = self.surface.record();
            let is_new = !record.under_way;
            if is_new {
                let damage = take_damage();
                if self.rounds == 0 && damage.is_empty() {
                    return Painted::Done;
                } else if !damage.is_empty() {
                    record.ticket.stamp(damage);
                }
                record.doubt = Doubt::of(damage);
                (record.under_way, *self.brush.plan) = (true, None);
                self.surface.begin_round();
            }
            let painted = self.surface.paint(&mut self.brush, encoder, out);
            if painted != Painted::Done {
                self.rounds = self.rounds.saturating_sub(is_new.into());
                return painted;
            }
            self.surface.record().under_way = false;
            if is_new {
                return Painted::Done;
            }
            encoder.end_strokes(out);
            if !out.is_empty() {
                return Painted::Command;
            }
        }
    }
}
