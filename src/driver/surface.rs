//! How canvases and consoles are turned into commands for a flush.

use super::engine::EncoderOf;
use super::engine::caution::SurfaceHooks;
use super::engine::flush::{Paint, PaintContext, Painted};
use crate::InputError;
use crate::flush_state::FlushState;
use crate::geometry::Area;
use crate::graphics::{Bookmark, Canvas, Plan, Spans, repaint};
use crate::model::facts::PlanOf;
use crate::model::{Extent, Model};
use crate::protocol::command::Command;
use crate::protocol::stroke::{AreaOp, Costs, Pace, Stroke, Strokes};
use crate::protocol::{Character, Checked, DrawGlyphs, EncodeStrokes, EncodeText, Encoder};
use crate::text::{Console, ConsoleChange};

/// A picture in RAM that a driver for model `M` can show: a [`Screen`](crate::Screen), a [`Canvas`]
/// or a [`Console`].
pub trait Surface<M: Model>: Paint<M> {}

impl<M: Model, S: Paint<M>> Surface<M> for S {}

/// Why a surface has no command to encode.
#[derive(Clone, Copy, Debug)]
pub(super) enum NoCommand {
    NoRoom,
    Done,
}

impl From<NoCommand> for Painted {
    fn from(reason: NoCommand) -> Self {
        match reason {
            NoCommand::NoRoom => Self::NoRoom,
            NoCommand::Done => Self::Done,
        }
    }
}

impl<P> PaintContext<'_, P> {
    pub(super) fn costs(&self, encoder: &impl Encoder) -> Costs {
        Costs { longest_strip: self.longest_strip, ..encoder.costs(self.pace) }
    }

    pub(super) fn check_room(&mut self, stroke: Stroke) -> Result<(), NoCommand> {
        if stroke.data_len() > self.room {
            // The transmit buffer has no room for this drawing command, but the plan has already
            // advanced past it. Drop the plan, so that it is rebuilt from the last saved position
            // and the command is not skipped.
            *self.plan = None;
            return Err(NoCommand::NoRoom);
        }
        Ok(())
    }
}

impl<S: Extent> Canvas<S> {
    /// Returns the canvas's next drawing command, and advances past it. Dots that a fault or
    /// another command may have changed are repainted first, and the canvas's own changes follow.
    pub(super) fn next_stroke<E: Encoder, P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &E,
    ) -> Result<Stroke, NoCommand> {
        let mut damage = self.flush_state.damage;
        if damage.area.is_empty() {
            return self.next_planned(context, encoder);
        }
        let stroke = repaint::next::<P>(&mut damage, &self.view(), &context.costs(encoder));
        context.check_room(stroke)?;
        self.flush_state.damage = damage;
        Ok(stroke)
    }

    /// Encodes the canvas's next command for a driver set up with `Setup::cautious`. That mode
    /// draws only with graphic writes (bitmap data), and `hooks.next_strip` chooses each write.
    pub(super) fn paint_cautiously<E: Encoder, P>(
        &mut self,
        hooks: SurfaceHooks,
        context: &mut PaintContext<'_, P>,
        encoder: &mut E,
        out: &mut Command,
    ) -> Painted {
        let (mut damage, mut bookmark) = (self.flush_state.damage, self.bookmark);
        let costs = context.costs(encoder);
        let Some(strip) = (hooks.next_strip)(&mut damage, &mut bookmark, &self.view(), costs)
        else {
            return Painted::Done;
        };
        if let Err(reason) = context.check_room(strip) {
            return reason.into();
        }
        (self.flush_state.damage, self.bookmark) = (damage, bookmark);
        self.encode_stroke(strip, context, encoder, out);
        Painted::Encoded
    }

    /// Returns the next drawing command from the flush's plan. Saves the plan's progress in
    /// `self.bookmark`, so that an interrupted flush can resume after this command.
    pub(super) fn next_planned<E: Encoder, P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &E,
    ) -> Result<Stroke, NoCommand> {
        let (mut bookmark, view) = (self.bookmark, self.view());
        // A plan without area commands is rebuilt for each command. Its choices depend on the
        // module's write position, which another driver call may have moved.
        if !P::USES_AREAS || context.plan.is_none() {
            *context.plan = Some(P::resume(bookmark, context.costs(encoder)));
        }
        let plan = context.plan.as_mut().ok_or(NoCommand::Done)?;
        let stroke = plan.next(&view).ok_or(NoCommand::Done)?;
        bookmark = plan.bookmark();
        context.check_room(stroke)?;
        self.bookmark = bookmark;
        Ok(stroke)
    }

    /// Encodes the drawing command `stroke`, and updates the canvas's record of the glass as if the
    /// command had been sent.
    pub(super) fn encode_stroke<E: Encoder, P>(
        &mut self,
        stroke: Stroke,
        context: &mut PaintContext<'_, P>,
        encoder: &mut E,
        out: &mut Command,
    ) {
        let mut digest = self.flush_state.digest;
        self.view().record(stroke, &mut digest);
        self.flush_state.digest = digest;
        context.stroke = Some(stroke);
        encoder.stroke(stroke, out);
    }
}

/// If a marquee (text that the module scrolls) covers part of `area`, encodes the command that
/// stops the marquee and returns true. The dots that the marquee leaves behind are marked for
/// repainting.
fn stop_marquee_over(
    area: Area,
    flush_state: &mut FlushState,
    encoder: &mut impl Encoder,
    out: &mut Command,
) -> bool {
    let is_hidden = encoder.has_marquee_in(area);
    if is_hidden {
        encoder.stop_marquee(out);
        flush_state.add_damage(out.shape.damage.intersection(area));
    }
    is_hidden
}

/// Encodes a character, preceded by a cursor move unless the module's cursor is known to be in
/// place.
pub(super) fn encode_character(
    character: Character,
    flush_state: &mut FlushState,
    encoder: &mut impl Encoder,
    out: &mut Command,
) {
    flush_state.digest.add((character.font, character.code, character.at, character.pen));
    let moved = encoder.text_cursor() != Some(character.at);
    encoder.character(Character { moved, ..character }, out);
}

impl<M: Model, S: Extent> Paint<M> for Canvas<S> {
    type Plan = PlanOf<M>;

    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area> {
        let area = encoder.glass().area(self.footprint())?;
        let is_reachable = area.left <= encoder.costs(Pace::default()).last_start;
        is_reachable.then_some(area).ok_or(InputError::UnreachableColumn)
    }

    fn flush_state(&mut self) -> &mut FlushState {
        &mut self.flush_state
    }

    fn assume_blank(&mut self) {
        self.assume_blank();
    }

    fn begin_round(&mut self, _: bool) {
        self.bookmark = Bookmark::START;
    }

    fn bookmark(&self) -> Bookmark {
        self.bookmark
    }

    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        if let Some(hooks) = context.caution {
            return self.paint_cautiously(hooks, context, encoder, out);
        }
        if !stop_marquee_over(context.area, &mut self.flush_state, encoder, out) {
            match self.next_stroke(context, encoder) {
                Ok(stroke) => self.encode_stroke(stroke, context, encoder, out),
                Err(reason) => return reason.into(),
            }
        }
        Painted::Encoded
    }

    fn data(&self, strip: Option<Stroke>, index: usize) -> u8 {
        strip.map_or(0, |strip| self.strip_byte::<EncoderOf<M>>(strip, index as u8))
    }
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> Console<M, COLUMNS, ROWS> {
    /// Returns the next gap to clear. A gap is the row of dots between two lines of text. Writing
    /// characters does not touch these gaps, so they need commands of their own.
    fn next_gap(&mut self) -> Option<Area> {
        let (damage, pitch) = (self.flush_state.damage.area, self.font().line_height() as usize);
        let first = self.footprint().top_left.y as u8 + pitch as u8 - 1;
        let row = (first..=damage.bottom).step_by(pitch).find(|&row| row >= damage.top)?;
        self.flush_state.damage.mark_rows_done(row);
        Some(Area { top: row, bottom: row, ..damage })
    }
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> Paint<M> for Console<M, COLUMNS, ROWS> {
    type Plan = Spans;

    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area> {
        let (font, glass, mut ink) = (self.font(), encoder.glass(), self.footprint());
        EncoderOf::<M>::check_font(font)?;
        ink.size.width -= u32::from(font.spacing());
        let area = glass.area(ink)?;
        if font.is_proportional() {
            return Err(InputError::ProportionalFont);
        } else if area.bottom == glass.last.y && !EncoderOf::<M>::TEXT_ON_LAST_ROW {
            return Err(InputError::OffGlass);
        } else if area.left % EncoderOf::<M>::TEXT_GRID != 0 {
            return Err(InputError::UnreachableColumn);
        }
        Ok(Area { right: area.right.saturating_add(font.spacing()).min(glass.last.x), ..area })
    }

    fn flush_state(&mut self) -> &mut FlushState {
        &mut self.flush_state
    }

    fn assume_blank(&mut self) {
        self.assume_blank();
    }

    fn begin_round(&mut self, _: bool) {
        self.begin_round(self.flush_state.damage.area);
    }

    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        if stop_marquee_over(context.area, &mut self.flush_state, encoder, out) {
            self.begin_round(self.flush_state.damage.area);
            return Painted::Encoded;
        } else if let Some(gap) =
            self.next_gap().filter(|_| EncoderOf::<M>::MIXES_TEXT_AND_GRAPHICS)
        {
            self.flush_state.digest.add(gap);
            encoder.stroke(Stroke::area(AreaOp::Clear, gap), out);
            return Painted::Encoded;
        }
        // In the cautious mode the driver draws characters with area and dot commands. A GU256x8
        // has no such commands, so it uses its built-in font even then.
        let draw = context.caution.filter(|_| EncoderOf::<M>::AREAS).map(|hooks| hooks.blocks);
        match self.next_change(encoder.glass().whole(), draw) {
            Some(ConsoleChange::Character(character)) => {
                encode_character(character, &mut self.flush_state, encoder, out)
            }
            Some(ConsoleChange::Stroke(stroke)) => {
                self.flush_state.digest.add((stroke.bounds, stroke.form));
                encoder.stroke(stroke, out);
            }
            None => return Painted::Done,
        }
        Painted::Encoded
    }

    fn data(&self, _: Option<Stroke>, _: usize) -> u8 {
        0
    }
}
