//! Turns a surface's changes into commands, and updates the ledger's record of the glass with each
//! one.
//!
//! A flush works in *rounds*. A round repaints the area that the ledger reports as damaged, and
//! then makes one pass over the changes in the picture. An interrupted round continues where it
//! stopped, and later changes wait for the next round. So every part of the glass gets its turn.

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
    /// The plan that produced the last stroke. Keeping it is quicker than rebuilding it from its
    /// bookmark.
    pub plan: &'a mut Option<P>,
    /// The drawing command that is being sent, which says where a strip's data bytes come from.
    pub stroke: Option<Stroke>,
    /// This call has started to send a marquee's text. The text is complete by the time the surface
    /// is next asked to paint.
    pub has_sent_text: bool,
    /// Set in the cautious mode. Its hooks replace the plan, and draw the text that the module
    /// would have drawn.
    pub caution: Option<SurfaceHooks>,
    pub pace: Pace,
    /// The most data bytes in any strip of this flush.
    pub longest_strip: u8,
    /// The most data bytes that fit in the outbox now. A longer strip has to wait until it has
    /// emptied.
    pub room: u8,
}

/// The result of asking a surface for its next command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Painted {
    /// A command has been encoded. No other variant encodes one.
    Encoded,
    /// The next strip is longer than `PaintContext::room`. The surface will offer it again.
    NoRoom,
    /// The surface has nothing more to send in this round.
    Done,
}

/// A picture in RAM that a flush can send to the module. Other crates cannot name this trait, so it
/// seals `Surface`.
pub trait Paint<M: Model>: Send {
    /// The algorithm that chooses this surface's drawing commands. Only the one named here is
    /// linked into the firmware.
    type Plan: Plan;

    /// The part of the glass that the surface covers, or an error if the module cannot show it
    /// there.
    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area>;
    fn flush_state(&mut self) -> &mut FlushState;
    /// Resets the surface's record of the glass to all dark.
    fn assume_blank(&mut self);
    /// Starts a new pass over the surface. The area that must be repainted is in its flush state.
    fn begin_round(&mut self, is_cautious: bool);
    /// The position that the plan has reached in the current round.
    fn bookmark(&self) -> Bookmark {
        Bookmark::START
    }
    /// Encodes the next command of the round into `out`, and adds it to the surface's digest of
    /// what it has sent.
    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted;
    /// Prepares to repaint `piece` for `Vfd::refresh`. Returns the part that the ledger should
    /// record as damaged.
    fn refresh_piece(&mut self, piece: Area) -> Area {
        piece
    }
    /// Whether the surface still holds the marquee text that it last began to send, so that an
    /// interrupted command can continue.
    fn has_marquee_text(&self) -> bool {
        false
    }
    /// The data byte at `index` of the command last encoded: of `strip` if that is given, and
    /// otherwise of the marquee's text.
    fn data(&self, strip: Option<Stroke>, index: usize) -> u8;
}

/// The source of commands for one call that flushes one surface.
pub struct Flush<'a, S, P> {
    pub surface: &'a mut S,
    pub context: PaintContext<'a, P>,
    /// The call may be interrupted, so each command must be short enough for the outbox to hold all
    /// of it.
    pub interruptible: bool,
    /// How many more rounds the flush may start. Damage starts a round even when this is 0.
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
            // A clear leaves no damage behind, so a round must be allowed explicitly to redraw the
            // picture.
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
    /// Encodes the next command of the current round. If that is over, starts a new round with the
    /// area from `take_damage`.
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
        // A round with nothing to send is not counted.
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
