//! Turns the changes in a surface (a screen, canvas or console) into commands. With each command it
//! updates the ledger, the driver's record of what the glass shows.
//!
//! A flush works in *rounds*. A round first repaints the *damage*, the area that other commands or
//! faults may have overwritten, and then goes once through the changes in the picture. An
//! interrupted round continues where it stopped, and later changes wait for the next round. So a
//! part that changes often cannot keep the rest of the glass from being updated.

use super::caution::SurfaceHooks;
use super::ledger::Site;
use super::source::{LedgerOf, Source};
use crate::flush_state::{Digest, FlushState, RemainingDamage};
use crate::geometry::Area;
use crate::graphics::{Bookmark, Plan};
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::command::Command;
use crate::protocol::stroke::{Pace, Stroke};
use crate::protocol::{Checked, EncodeStrokes, Encoder, Owner};

/// What a surface needs to know about the link and the current call in order to encode its next
/// command.
#[derive(Debug)]
pub struct PaintContext<'a, P> {
    /// The dots that the surface covers.
    pub area: Area,
    /// The state of the algorithm that chooses the drawing commands, kept from one command to the
    /// next. That is quicker than rebuilding it from its saved position, the [`Bookmark`].
    pub plan: &'a mut Option<P>,
    /// The drawing command that is being sent. For a graphic write, it says which dots of the
    /// picture supply the data bytes.
    pub stroke: Option<Stroke>,
    /// Whether this call has started to send the text of a marquee (scrolling text). If so, all of
    /// that text has been sent by the time the surface is next asked to paint.
    pub has_sent_text: bool,
    /// `Some` in the cautious mode. The hooks then choose the drawing commands in place of `plan`,
    /// and draw text as dots instead of sending character codes.
    pub caution: Option<SurfaceHooks>,
    pub pace: Pace,
    /// The limit on the data bytes of each graphic write in this flush.
    pub longest_strip: u8,
    /// The most data bytes that fit in the outbox (the driver's send buffer) now. A longer graphic
    /// write has to wait until the outbox has emptied.
    pub room: u8,
}

/// The result of asking a surface for its next command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Painted {
    /// A command has been encoded. No other variant encodes one.
    Encoded,
    /// The next graphic write has more data than `PaintContext::room` allows. The surface will
    /// offer it again.
    NoRoom,
    /// The surface has reached the end of its current pass over the picture, and has nothing to
    /// send.
    Done,
}

/// A picture in RAM that a flush can send to the module. Other crates cannot name this trait, so it
/// seals `Surface`.
pub trait Paint<M: Model>: Send {
    /// The algorithm that chooses this surface's drawing commands. It is a type so that the
    /// firmware links only the algorithms that its surfaces use.
    type Plan: Plan;

    /// The part of the glass that the surface covers, or an error if the module cannot show it
    /// there.
    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area>;
    fn flush_state(&mut self) -> &mut FlushState;
    /// Resets the surface's record of the glass to all dark.
    fn assume_blank(&mut self);
    /// Starts a round: one pass over the picture to send its changes. The caller has already put
    /// the area that needs a full repaint into [`flush_state`](Self::flush_state).
    fn begin_round(&mut self, is_cautious: bool);
    /// How far the current pass over the picture has got, so that it can be resumed from there.
    fn bookmark(&self) -> Bookmark {
        Bookmark::START
    }
    /// Encodes the next command that updates the glass into `out`, and adds that command to the
    /// surface's digest (hash) of what it has sent.
    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted;
    /// Prepares to repaint `piece` for `Vfd::refresh`. Returns the part of it that the driver must
    /// mark as needing a repaint.
    fn refresh_piece(&mut self, piece: Area) -> Area {
        piece
    }
    /// Whether the surface still holds the marquee text that it last began to send, so that an
    /// interrupted command can continue.
    fn has_marquee_text(&self) -> bool {
        false
    }
    /// The data byte at `index` of the command last encoded. The byte comes from the graphic write
    /// `strip` if that is given, and otherwise from the marquee's text.
    fn data(&self, strip: Option<Stroke>, index: usize) -> u8;
}

/// The source of commands for one call that flushes one surface.
pub struct Flush<'a, S, P> {
    pub surface: &'a mut S,
    pub context: PaintContext<'a, P>,
    /// The call may be interrupted, so each command must be short enough for the outbox to hold all
    /// of it.
    pub interruptible: bool,
    /// How many more rounds (passes over the picture) the flush may start. Even at 0, a round
    /// starts if something else has overwritten part of the surface.
    pub rounds: u8,
}

impl<M: Model, S: Paint<M>, P: Plan> Source<M> for Flush<'_, S, P> {
    fn load(
        &mut self,
        encoder: &mut EncoderOf<M>,
        ledger: &mut LedgerOf<M>,
        room: usize,
        out: &mut Command,
    ) -> bool {
        let site = Site { area: self.context.area, owner: Owner::at(encoder.address()) };
        let (slot, matches_glass) = ledger.open(site, self.surface.flush_state().digest);
        if !matches_glass {
            self.surface.assume_blank();
            let state = self.surface.flush_state();
            (state.digest, state.is_in_round) = (Digest::BLANK, false);
            // The whole picture must be redrawn. After a clear the ledger reports no area to
            // repair, which would have started a round (a pass over the picture), so allow one
            // here.
            self.rounds = self.rounds.max(1);
        }
        if self.interruptible {
            self.context.room = room.saturating_sub(EncoderOf::<M>::STRIP_HEAD).min(255) as u8;
        }
        let painted = self.paint(|| ledger.take_damage(slot), encoder, out);
        ledger.set_digest(slot, self.surface.flush_state().digest);
        ledger.note(&out.shape, site.owner, Some(slot));
        painted == Painted::Encoded
    }

    fn data(&self, index: usize) -> u8 {
        self.surface.data(self.context.stroke, index)
    }
}

impl<S, P: Plan> Flush<'_, S, P> {
    /// Encodes the next command of the current round (pass over the picture). If that round is
    /// over, starts a new one, which also repaints the area that `take_damage` returns.
    fn paint<M: Model>(
        &mut self,
        take_damage: impl FnOnce() -> Area,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted
    where
        S: Paint<M>,
    {
        if self.surface.flush_state().is_in_round {
            match self.paint_in_round(encoder, out) {
                Painted::Done => encoder.end_strokes(out),
                painted => return painted,
            }
            if !out.is_empty() {
                return Painted::Encoded;
            }
        }
        let damage = take_damage();
        if self.rounds == 0 && damage.is_empty() {
            return Painted::Done;
        }
        let state = self.surface.flush_state();
        (state.damage, *self.context.plan) = (RemainingDamage::NONE, None);
        state.add_damage(damage);
        self.surface.begin_round(self.context.caution.is_some());
        let painted = self.paint_in_round(encoder, out);
        // A pass over the picture that finds nothing to send does not count against `rounds`.
        self.rounds = self.rounds.saturating_sub((painted != Painted::Done).into());
        painted
    }

    fn paint_in_round<M: Model>(&mut self, encoder: &mut EncoderOf<M>, out: &mut Command) -> Painted
    where
        S: Paint<M>,
    {
        let painted = self.surface.paint(&mut self.context, encoder, out);
        self.surface.flush_state().is_in_round = painted != Painted::Done;
        painted
    }
}
