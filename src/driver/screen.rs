//! Turns a screen into commands: first its text, and then the graphics around the text.

use super::engine::EncoderOf;
use super::engine::flush::{Paint, PaintContext, Painted};
use super::surface::{NoCommand, encode_character};
use crate::flush_state::{FlushState, RemainingDamage};
use crate::geometry::Area;
use crate::graphics::{Bookmark, Plan};
use crate::model::Model;
use crate::model::facts::PlanOf;
use crate::protocol::command::Command;
use crate::protocol::stroke::Stroke;
use crate::protocol::{Checked, DrawGlyphs};
use crate::screen::changes::{CellCursor, Change, Module};
use crate::screen::scrolling::{self, Scroller, Start};
use crate::screen::sweep::Sweep;
use crate::screen::{Screen, Stage};

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Paint<M>
    for Screen<M, LABELS, CHARACTERS>
{
    type Plan = PlanOf<M>;

    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area> {
        Paint::<M>::area(&self.canvas, encoder)
    }

    fn flush_state(&mut self) -> &mut FlushState {
        &mut self.canvas.flush_state
    }

    fn assume_blank(&mut self) {
        self.compositor().assume_blank();
    }

    fn begin_round(&mut self, is_cautious: bool) {
        Paint::<M>::begin_round(&mut self.canvas, is_cautious);
        if EncoderOf::<M>::MIXES_TEXT_AND_GRAPHICS && !is_cautious {
            let damage =
                core::mem::replace(&mut self.canvas.flush_state.damage, RemainingDamage::NONE);
            let mut compositor = self.compositor();
            compositor.damage(damage.area);
            compositor.cells.tidy();
            self.stage = Stage::PrepareMarquee;
        }
    }

    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        if let Some(hooks) = context.caution {
            // The cautious mode does not use the module's fonts. The labels have been laid out as
            // characters, so draw those characters into the canvas as dots.
            (hooks.draw_labels)(&mut self.compositor());
            return self.canvas.paint_cautiously(hooks, context, encoder, out);
        }
        if !EncoderOf::<M>::MIXES_TEXT_AND_GRAPHICS {
            // This model cannot show its built-in characters together with graphics, so the labels
            // have been drawn as dots and the screen is sent as a plain canvas.
            return Paint::<M>::paint(&mut self.canvas, context, encoder, out);
        }
        while out.is_empty() {
            match self.run_stage(context, encoder, out) {
                Ok(stage) => self.stage = stage,
                Err(reason) => return reason.into(),
            }
        }
        Painted::Encoded
    }

    fn bookmark(&self) -> Bookmark {
        self.canvas.bookmark
    }

    fn refresh_piece(&mut self, piece: Area) -> Area {
        if !(self.marquee.window().intersects(piece) && self.marquee.outlasts_refresh(piece)) {
            return piece;
        }
        self.compositor().damage_around_marquee(piece);
        Area::EMPTY
    }

    fn has_marquee_text(&self) -> bool {
        self.marquee.has_text_of_run()
    }

    fn data(&self, strip: Option<Stroke>, index: usize) -> u8 {
        match strip {
            Some(_) => Paint::<M>::data(&self.canvas, strip, index),
            None => self
                .marquee
                .run()
                .map_or(b' ', |run| self.marquee.text.code(usize::from(run.next) + index)),
        }
    }
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Screen<M, LABELS, CHARACTERS> {
    /// Does one step of the screen's flush, which may encode a command into `out`. Returns the
    /// `Stage` for the next step. An `Err` says why there is nothing more to encode for now.
    fn run_stage<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Result<Stage, NoCommand> {
        let (stage, scroller) = (self.stage, self.scroller.clone());
        let mut compositor = self.compositor();
        compositor.restore_displaced();
        let planes = &mut compositor.layers.planes;
        let (change, next) = match stage {
            Stage::PrepareMarquee => {
                let prepare = scroller.map_or(scrolling::stop as _, |scroller| scroller.prepare);
                prepare(&mut compositor, encoder, out);
                (Change::Nothing, Stage::Text(CellCursor::default()))
            }
            Stage::Text(mut cursor) => {
                let module = Module::new(encoder, context.pace, compositor.marquee.window());
                match cursor.next(compositor.cells, planes, &module) {
                    Some(change) => (change, Stage::Text(cursor)),
                    None if core::mem::take(planes.has_unknown) => {
                        (Change::Nothing, Stage::Repaint(Sweep::UNKNOWN))
                    }
                    None => (Change::Nothing, Stage::Plan { has_skipped: false }),
                }
            }
            Stage::Repaint(mut sweep) | Stage::Leftovers(mut sweep) => {
                let stroke = sweep.next(planes, &context.costs(encoder));
                if let Some(stroke) = stroke {
                    context.check_room(stroke)?;
                    planes.make_known(stroke.bounds, false);
                }
                let next = match (stage, stroke) {
                    (Stage::Repaint(_), Some(_)) => Stage::Repaint(sweep),
                    (Stage::Repaint(_), None) => Stage::Plan { has_skipped: false },
                    (_, Some(_)) => Stage::Leftovers(sweep),
                    (_, None) => Stage::StartMarquee,
                };
                (stroke.map_or(Change::Nothing, Change::Stroke), next)
            }
            Stage::Plan { has_skipped } => self.follow_plan(has_skipped, context, encoder)?,
            Stage::StartMarquee => {
                if context.has_sent_text {
                    compositor.marquee.attempts = 0;
                }
                let Scroller { start, .. } = scroller.ok_or(NoCommand::Done)?;
                let change = match start(&mut compositor, encoder, out) {
                    Start::Done => return Err(NoCommand::Done),
                    Start::Damaged => return Ok(Stage::PrepareMarquee),
                    Start::Preparing => Change::Nothing,
                    Start::Character(character) => Change::Character(character),
                    Start::Started => {
                        (context.stroke, context.has_sent_text) = (None, true);
                        Change::Nothing
                    }
                };
                (change, stage)
            }
        };
        match change {
            Change::Nothing => {}
            Change::Stroke(stroke) => self.canvas.encode_stroke(stroke, context, encoder, out),
            Change::Character(character) => {
                encode_character(character, &mut self.canvas.flush_state, encoder, out);
            }
        }
        Ok(next)
    }

    fn follow_plan<P: Plan>(
        &mut self,
        has_skipped: bool,
        context: &mut PaintContext<'_, P>,
        encoder: &EncoderOf<M>,
    ) -> Result<(Change, Stage), NoCommand> {
        Ok(match self.canvas.next_planned(context, encoder) {
            Ok(stroke)
                if self.may_have_masked() && !self.compositor().layers.planes.allows(stroke) =>
            {
                (Change::Nothing, Stage::Plan { has_skipped: true })
            }
            Ok(stroke) => (Change::Stroke(stroke), self.stage),
            Err(NoCommand::Done) if has_skipped => {
                (Change::Nothing, Stage::Leftovers(Sweep::UNKNOWN_AND_WRONG))
            }
            Err(NoCommand::Done) => (Change::Nothing, Stage::StartMarquee),
            Err(reason) => return Err(reason),
        })
    }
}
