//! How a screen becomes commands: its text first, and then its graphics around that.

use super::engine::EncoderOf;
use super::engine::flush::{Paint, PaintContext, Painted};
use super::surface::send_character;
use crate::flush_state::{Damage, FlushState};
use crate::geometry::{Area, Dot};
use crate::graphics::{Bookmark, Plan};
use crate::model::Model;
use crate::model::facts::PlanOf;
use crate::protocol::command::Command;
use crate::protocol::stroke::{Pace, Stroke, Strokes};
use crate::protocol::{Character, Checked, EncodeStrokes, EncodeText, Marquees};
use crate::screen::cells::Cell;
use crate::screen::mend::Sweep;
use crate::screen::{Screen, Stage};

/// The most spaces that are written to save a move of the cursor or an erasure.
const LONGEST_BRIDGE: u8 = 2;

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
        self.assume_blank();
    }

    fn begin_round(&mut self) {
        Paint::<M>::begin_round(&mut self.canvas);
        if EncoderOf::<M>::AREAS {
            let doubt = core::mem::replace(&mut self.canvas.flush_state.damage, Damage::NONE);
            self.doubt(doubt.area);
            if self.marquee.is_due_again() {
                self.doubt(self.marquee.window());
            }
            if self.marquee.is_running() {
                self.marquee.survived();
            }
            self.stage = Stage::StopMarquee;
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
        self.settle();
        while out.is_empty() {
            let (painted, next) = match self.stage {
                Stage::StopMarquee => {
                    (self.stop_marquee(encoder, out), Stage::Text(Dot::default()))
                }
                Stage::Text(from) => (
                    self.write_text(from, context.pace, encoder, out),
                    Stage::Erase(Sweep::new(false)),
                ),
                Stage::Erase(sweep) => {
                    (self.mend(sweep, Stage::Erase, context, encoder, out), Stage::Plan)
                }
                Stage::Plan => {
                    (self.follow_plan(context, encoder, out), Stage::Leftovers(Sweep::new(true)))
                }
                Stage::Leftovers(sweep) => {
                    (self.mend(sweep, Stage::Leftovers, context, encoder, out), Stage::StartMarquee)
                }
                Stage::StartMarquee => return self.start_marquee(context, encoder, out),
            };
            match painted {
                Painted::Done => self.stage = next,
                Painted::NoRoom => return painted,
                Painted::Encoded => {}
            }
        }
        Painted::Encoded
    }

    fn bookmark(&self) -> Bookmark {
        self.canvas.bookmark
    }

    fn refresh_piece(&mut self, piece: Area) -> Area {
        let meets_marquee = EncoderOf::<M>::SCROLLS && self.marquee.window().meets(piece);
        if !(meets_marquee && self.marquee.outlasts_refresh(piece)) {
            return piece;
        }
        self.doubt_around_marquee(piece);
        Area::EMPTY
    }

    fn has_marquee_text(&self) -> bool {
        self.marquee.runs_tape()
    }

    fn data(&self, strip: Option<Stroke>, index: usize) -> u8 {
        match strip {
            Some(_) => Paint::<M>::data(&self.canvas, strip, index),
            None => self.marquee.tape.codes.get(index).copied().unwrap_or(b' '),
        }
    }
}

// Each of these gives `Done` if its stage is over.
impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Screen<M, LABELS, CHARACTERS> {
    fn stop_marquee(&mut self, encoder: &mut EncoderOf<M>, out: &mut Command) -> Painted {
        if !EncoderOf::<M>::SCROLLS {
            return Painted::Done;
        } else if !self.marquee.is_right() {
            if self.marquee.is_hopeless() && !self.marquee.wanted_area().is_empty() {
                self.draw_marquee();
            }
            encoder.stop_marquee(out);
            let window = self.marquee.doubt(Area::ALL);
            self.doubt_own(window.envelope(out.shape.damage));
        }
        encoder.keep_marquee(out);
        Painted::Done
    }

    /// Notes that a command of its own has left `area` unknown.
    fn doubt_own(&mut self, area: Area) {
        if !area.is_empty() {
            self.canvas.flush_state.digest.add(area);
            self.doubt(area);
        }
    }

    fn start_marquee<P>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        if context.has_sent_text {
            self.marquee.survived();
        }
        let area = self.marquee.wanted_area();
        // If the frame has changed since the round began, the next round makes its window ready.
        let is_due =
            !area.is_empty() && !self.marquee.is_running() && self.planes().is_shown_dark(area);
        if !(EncoderOf::<M>::SCROLLS && is_due) {
            return Painted::Done;
        }
        let tape = &self.marquee.tape;
        if encoder.start_marquee(area, tape.font, tape.codes.len() as u16 + 1, out) {
            self.canvas.flush_state.digest.add((area, tape.font, tape.codes.as_slice()));
            (context.stroke, context.has_sent_text) = (None, true);
            self.marquee.started();
            self.planes().reserve(area);
        } else if !out.shape.damage.is_empty() {
            // The program's own scrolling text had to go first.
            self.doubt_own(out.shape.damage);
            self.stage = Stage::Text(Dot::default());
        }
        Painted::Encoded
    }

    /// Sends the first character from `from` on that is not as wanted.
    fn write_text(
        &mut self,
        from: Dot,
        pace: Pace,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        let first = self.cells.index_of(from);
        let mut changes =
            self.cells.all().iter().skip(first).copied().filter(|cell| cell.wanted != cell.shown);
        let Some(cell) = changes.next() else { return Painted::Done };
        let stale = changes.take_while(|cell| cell.wanted.is_none());
        let (more, last) = stale.fold((0, cell), |(count, _), last| (count + 1, last));
        self.stage = Stage::Text(cell.at);

        let character = if let Some(code) = cell.wanted {
            self.bridge_to(&cell, pace, encoder).unwrap_or_else(|| {
                let (cells, mut planes) = self.cells_and_planes();
                cells.show(cell, &mut planes);
                self.stage = Stage::Text(Dot { x: cell.at.x.saturating_add(1), ..cell.at });
                cell.character(code.get())
            })
        } else {
            // A few stale characters are written over with spaces, and more are left to an area.
            let costs = encoder.text_costs(pace);
            let are_few =
                (1 + more) * costs.character <= encoder.costs(pace).area + costs.cursor_move;
            let run = cell.order()..=if are_few { cell.order() } else { last.order() };
            let (cells, mut planes) = self.cells_and_planes();
            cells
                .evict(&mut planes, |other| other.wanted.is_none() && run.contains(&other.order()));
            let space = cell.character(b' ');
            if !(are_few && self.can_blank(space)) {
                return Painted::Encoded;
            }
            self.planes().make_dark(space.cell());
            space
        };
        send_character(character, &mut self.canvas.flush_state, encoder, out);
        Painted::Encoded
    }

    /// Whether `space` is sure to darken its cell, and all of that is to be dark.
    fn can_blank(&mut self, space: Character) -> bool {
        let (area, (cells, planes)) = (space.cell(), self.cells_and_planes());
        let is_free =
            !planes.has_reserved(area) && cells.meeting(area).all(|cell| cell.wanted.is_none());
        !space.font.is_proportional() && is_free && planes.is_wanted_dark(area)
    }

    /// A space at the cursor, if writing spaces up to `cell` is cheaper than skipping them.
    fn bridge_to(&mut self, cell: &Cell, pace: Pace, encoder: &EncoderOf<M>) -> Option<Character> {
        let at = encoder.text_cursor().filter(|at| at.y == cell.at.y && at.x < cell.at.x)?;
        let spaces = (1..=LONGEST_BRIDGE).find(|&spaces| {
            u16::from(spaces) * u16::from(cell.advance) == u16::from(cell.at.x - at.x)
        })?;
        let space = Character { at, ..cell.character(b' ') };
        let gap = Character { advance: spaces * cell.advance, ..space };
        let costs = encoder.text_costs(pace);
        let is_cheaper = u32::from(spaces) * costs.character < costs.cursor_move
            || !self.planes().is_shown_dark(gap.cell());
        (is_cheaper && self.can_blank(gap)).then(|| {
            self.planes().make_dark(space.cell());
            space
        })
    }

    fn mend<P>(
        &mut self,
        mut sweep: Sweep,
        stage: fn(Sweep) -> Stage,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        let Some(stroke) = sweep.next(&self.planes(), &context.costs(encoder)) else {
            return Painted::Done;
        };
        if stroke.data_len() > context.room {
            return Painted::NoRoom;
        }
        self.stage = stage(sweep);
        self.send(stroke, context, encoder, out);
        Painted::Encoded
    }

    /// Sends the plan's next stroke, unless it would hit a character.
    fn follow_plan<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        match self.canvas.next_stroke(context, encoder) {
            Ok(stroke) if self.planes().allows(stroke) => self.send(stroke, context, encoder, out),
            Ok(_) => {}
            Err(painted) => return painted,
        }
        Painted::Encoded
    }

    fn send<P>(
        &mut self,
        stroke: Stroke,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) {
        self.planes().make_known(stroke);
        self.canvas.send(stroke, context, encoder, out);
    }
}
