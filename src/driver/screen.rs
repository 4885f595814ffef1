//! How a screen becomes commands: its text first, and then its graphics around that.

use super::engine::EncoderOf;
use super::engine::flush::{Paint, PaintContext, Painted};
use super::surface::send_character;
use crate::flush_state::{Damage, FlushState};
use crate::geometry::Area;
use crate::graphics::{Bookmark, Plan};
use crate::model::Model;
use crate::model::facts::PlanOf;
use crate::protocol::command::Command;
use crate::protocol::stroke::{AreaOp, Stroke, Strokes};
use crate::protocol::{Checked, EncodeStrokes, EncodeText};
use crate::screen::changes::{Change, Module, Pass, note_inverted};
use crate::screen::mend::Sweep;
use crate::screen::scrolling::{self, Start};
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
        self.frame().assume_blank();
    }

    fn begin_round(&mut self) {
        Paint::<M>::begin_round(&mut self.canvas);
        if EncoderOf::<M>::AREAS {
            let damage = core::mem::replace(&mut self.canvas.flush_state.damage, Damage::NONE);
            let mut frame = self.frame();
            frame.damage(damage.area);
            frame.cells.tidy();
            self.stage = Stage::PrepareMarquee;
        }
    }

    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        if !EncoderOf::<M>::AREAS {
            // All of its text has been drawn.
            return Paint::<M>::paint(&mut self.canvas, context, encoder, out);
        }
        while out.is_empty() {
            match self.step(context, encoder, out) {
                Ok(stage) => self.stage = stage,
                Err(painted) => return painted,
            }
        }
        Painted::Encoded
    }

    fn bookmark(&self) -> Bookmark {
        self.canvas.bookmark
    }

    fn refresh_piece(&mut self, piece: Area) -> Area {
        if !(self.marquee.window().meets(piece) && self.marquee.outlasts_refresh(piece)) {
            return piece;
        }
        self.frame().damage_around_marquee(piece);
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
    /// Takes one step of the round, which may encode a command, and gives the stage that follows.
    /// The error says why there is no step to take.
    fn step<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Result<Stage, Painted> {
        let (stage, may_have_masked) = (self.stage, self.may_have_masked());
        let scroller = self.scroller.as_ref().map(|scroller| (scroller.prepare, scroller.start));
        let mut frame = self.frame();
        frame.restore_displaced();
        let planes = &mut frame.layers.planes;
        let (stroke, next) = match stage {
            Stage::PrepareMarquee => {
                let prepare = scroller.map_or(scrolling::stop as _, |(prepare, _)| prepare);
                prepare(&mut frame, encoder, out);
                return Ok(Stage::Text(Pass::default()));
            }
            Stage::Text(mut pass) => {
                let module = Module {
                    cursor: encoder.text_cursor(),
                    costs: encoder.text_costs(context.pace),
                    area_cost: encoder.costs(context.pace).area,
                    has_xor_pen: EncoderOf::<M>::XOR_PEN,
                    window: frame.marquee.window(),
                };
                match pass.next(frame.cells, planes, &module) {
                    None if core::mem::take(planes.has_unknown) => {
                        return Ok(Stage::Erase(Sweep::UNKNOWN));
                    }
                    None => return Ok(Stage::Plan { has_skipped: false }),
                    Some(Change::Nothing) => {}
                    Some(Change::Character(character)) => {
                        send_character(character, &mut self.canvas.flush_state, encoder, out);
                    }
                    Some(Change::Invert(area)) => {
                        self.canvas.send(Stroke::area(AreaOp::Invert, area), context, encoder, out);
                        let mut frame = self.frame();
                        note_inverted(area, frame.cells, &mut frame.layers.planes);
                    }
                }
                return Ok(Stage::Text(pass));
            }
            Stage::Erase(mut sweep) | Stage::Leftovers(mut sweep) => {
                let is_erasing = matches!(stage, Stage::Erase(_));
                match sweep.next(planes, &context.costs(encoder)) {
                    None if is_erasing => return Ok(Stage::Plan { has_skipped: false }),
                    None => return Ok(Stage::StartMarquee),
                    Some(stroke) => {
                        context.check_room(stroke)?;
                        planes.make_known(stroke.bounds, false);
                        (
                            stroke,
                            if is_erasing { Stage::Erase(sweep) } else { Stage::Leftovers(sweep) },
                        )
                    }
                }
            }
            Stage::Plan { has_skipped } => match self.canvas.next_planned(context, encoder) {
                Ok(stroke) if may_have_masked && !self.frame().layers.planes.allows(stroke) => {
                    return Ok(Stage::Plan { has_skipped: true });
                }
                Ok(stroke) => (stroke, stage),
                Err(Painted::Done) if has_skipped => {
                    return Ok(Stage::Leftovers(Sweep::UNKNOWN_AND_WRONG));
                }
                Err(Painted::Done) => return Ok(Stage::StartMarquee),
                Err(painted) => return Err(painted),
            },
            Stage::StartMarquee => {
                if context.has_sent_text {
                    frame.marquee.attempts = 0;
                }
                let (_, start) = scroller.ok_or(Painted::Done)?;
                return match start(&mut frame, encoder, out) {
                    Start::Done => Err(Painted::Done),
                    Start::Preparing => Ok(stage),
                    Start::Damaged => Ok(Stage::PrepareMarquee),
                    Start::Started => {
                        (context.stroke, context.has_sent_text) = (None, true);
                        Ok(stage)
                    }
                };
            }
        };
        self.canvas.send(stroke, context, encoder, out);
        Ok(next)
    }
}
