//! A flush as a source: it keeps a surface's state and the ledger in step, command by command.
//!
//! A flush goes in *rounds*. A round takes the damage that the ledger has gathered, paints over it,
//! and then makes one pass over what has been drawn. A round that is interrupted goes on where it
//! stopped, and what happens meanwhile waits for the next. So no part of the glass can starve.

use super::caution::SurfaceHooks;
use super::ledger::Site;
use super::source::{LedgerOf, Source};
use crate::flush_state::{DamageLeft, Digest, FlushState};
use crate::geometry::Area;
use crate::graphics::{Bookmark, Plan};
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::command::Command;
use crate::protocol::stroke::{Pace, Stroke};
use crate::protocol::{Checked, EncodeStrokes, Encoder, Owner};

/// What a surface paints with.
#[derive(Debug)]
pub struct PaintContext<'a, P> {
    /// The dots that the surface covers.
    pub area: Area,
    /// The plan that gave the last stroke, which saves resuming it from its bookmark.
    pub plan: &'a mut Option<P>,
    /// The stroke that is being sent.
    pub stroke: Option<Stroke>,
    /// This call has begun to send a marquee's text, so that is whole when it next asks.
    pub has_sent_text: bool,
    /// Set in the cautious mode, which then takes the place of the plan and of the module's text.
    pub caution: Option<SurfaceHooks>,
    pub pace: Pace,
    /// The most bytes in a strip.
    pub longest_strip: u8,
    /// The most bytes in the next strip. A longer one has to wait.
    pub room: u8,
}

/// What came of asking a surface for a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Painted {
    /// A command has been encoded. With the others, none has.
    Encoded,
    /// The next is longer than the context has room for, and is to be asked for again.
    NoRoom,
    /// The round is over.
    Done,
}

/// A picture that a flush keeps on the glass. Being unnameable, it seals `Surface`.
pub trait Paint<M: Model>: Send {
    /// What it is shown by. Only that is linked into a firmware.
    type Plan: Plan;

    /// The dots that it covers, if the module can show it there.
    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area>;
    fn flush_state(&mut self) -> &mut FlushState;
    /// Takes the glass under it to be dark.
    fn assume_blank(&mut self);
    /// Begins a round, whose damage is in the flush state.
    fn begin_round(&mut self, is_cautious: bool);
    /// How far the round's plan has come.
    fn bookmark(&self) -> Bookmark {
        Bookmark::START
    }
    /// Encodes the round's next command, and adds it to the digest.
    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted;
    /// Has `piece` painted again for a refresh. Gives the part that is to count as damage.
    fn refresh_piece(&mut self, piece: Area) -> Area {
        piece
    }
    /// Whether it still has the text of the marquee that it last began to send.
    fn has_marquee_text(&self) -> bool {
        false
    }
    /// A byte of that command's data, which is that of `strip` unless it is a marquee.
    fn data(&self, strip: Option<Stroke>, index: usize) -> u8;
}

/// One call's flush of one surface.
pub struct Flush<'a, S, P> {
    pub surface: &'a mut S,
    pub context: PaintContext<'a, P>,
    /// It may be interrupted, so the driver must be able to keep each command whole.
    pub interruptible: bool,
    /// The rounds that it may still begin, unless there is damage.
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
            // After a clear there is no damage to say that all is to be drawn again.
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
    /// Encodes the next command of this round or of a new one, which takes up the damage.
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
        (state.damage, *self.context.plan) = (DamageLeft::NONE, None);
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
