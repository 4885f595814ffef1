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
    /// The state of the algorithm that chooses the drawing commands. It is kept between commands,
    /// because rebuilding it from a [`Bookmark`] (a saved position) each time would be slower.
    pub plan: &'a mut Option<P>,
    /// The drawing command that is being sent. For a graphic write, it says which dots of the
    /// picture supply the data bytes.
    pub stroke: Option<Stroke>,
    /// Whether this flush has encoded the command that sends a marquee's (scrolling) text. When the
    /// surface is next asked for a command, `true` means that the whole text has been sent.
    pub has_sent_text: bool,
    /// The cautious mode's hooks, if that mode is on. They replace the usual algorithm for choosing
    /// drawing commands, and draw text as dots instead of sending character codes.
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
    /// The surface has encoded a command.
    Encoded,
    /// The next graphic write has more data than `PaintContext::room` allows. The surface will
    /// offer it again.
    NoRoom,
    /// The surface has reached the end of its current pass over the picture, and has nothing to
    /// send.
    Done,
}

/// A picture in RAM that a flush can send to the module. Other crates cannot name this supertrait
/// of `Surface`, which keeps them from implementing `Surface`.
pub trait Paint<M: Model>: Send {
    /// The algorithm that chooses this surface's drawing commands. Choosing it at compile time
    /// keeps unused algorithms out of the firmware.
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
    /// Encodes into `out` the next command that updates the glass. Also updates the surface's
    /// running hash of the commands that it has sent.
    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted;
    /// Called when `Vfd::refresh` is about to resend the area `piece`. Returns the area that the
    /// driver must mark for a repaint. A screen that must spare its scrolling text marks the dots
    /// itself, and returns an empty area.
    fn refresh_piece(&mut self, piece: Area) -> Area {
        piece
    }
    /// Whether the surface still holds the marquee text that it last began to send, so that an
    /// interrupted command can continue.
    fn has_marquee_text(&self) -> bool {
        false
    }
    /// Returns data byte number `index` of the command that was last encoded. If that command is a
    /// graphic write, `strip` describes it. With `None`, the data is a marquee's (scrolling) text.
    fn data(&self, strip: Option<Stroke>, index: usize) -> u8;
}

/// The source of commands for one call that flushes one surface.
pub struct Flush<'a, S, P> {
    pub surface: &'a mut S,
    pub context: PaintContext<'a, P>,
    /// Whether the flush may be interrupted. If so, each command must fit whole in the driver's
    /// send buffer.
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
            // The whole picture must be redrawn, so allow at least one pass over it. An overwritten
            // area would force a pass anyway, but after a clear there is no such area.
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
    /// Encodes the next command of the current pass over the picture. If that pass is over, starts
    /// a new one, which begins by repainting the overwritten area that `take_damage` returns.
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
        // Only a pass that has something to send counts towards the limit on passes.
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
