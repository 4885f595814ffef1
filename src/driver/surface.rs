//! The pictures that a flush can keep on the glass, and how each becomes commands.

use super::engine::EncoderOf;
use super::engine::update::{Brush, Paint, Painted};
use crate::InputError;
use crate::geometry::Area;
use crate::graphics::{Bookmark, Canvas, Plan, repaint};
use crate::model::{Extent, Model};
use crate::protocol::command::Command;
use crate::protocol::stroke::{AreaOp, Costs, Pace, Stroke, Strokes};
use crate::protocol::{Character, Checked, Encoder};
use crate::record::Record;
use crate::text::{Change, Console};

/// A picture in RAM that a driver for model `M` can keep on the glass: a
/// [`Screen`](crate::Screen), a [`Canvas`] or a [`Console`].
pub trait Surface<M: Model>: Paint<M> {}

impl<M: Model, S: Paint<M>> Surface<M> for S {}

impl<P> Brush<'_, P> {
    pub(super) fn costs(&self, encoder: &impl Encoder) -> Costs {
        Costs { longest_strip: self.longest_strip, ..encoder.costs(self.pace) }
    }
}

impl<S: Extent> Canvas<S> {
    /// Moves on to the round's next stroke: one for the doubt, and then one of the plan's.
    pub(super) fn next_stroke<E: Encoder, P: Plan>(
        &mut self,
        brush: &mut Brush<'_, P>,
        encoder: &E,
    ) -> Result<Stroke, Painted> {
        let (mut doubt, mut bookmark, sheet) = (self.record.doubt, self.bookmark, self.sheet());
        let stroke = if doubt.area.is_empty() {
            // A plan of strips alone counts on the write position, which any call may have moved.
            if !P::AREAS || brush.plan.is_none() {
                *brush.plan = Some(P::resume(bookmark, brush.costs(encoder)));
            }
            let plan = brush.plan.as_mut().ok_or(Painted::Done)?;
            let stroke = plan.next(&sheet).ok_or(Painted::Done)?;
            bookmark = plan.bookmark();
            stroke
        } else {
            repaint::next::<P>(&mut doubt, &sheet, &brush.costs(encoder))
        };
        if stroke.data_len() > brush.room {
            // It is to be given again.
            *brush.plan = None;
            return Err(Painted::Later);
        }
        (self.record.doubt, self.bookmark) = (doubt, bookmark);
        Ok(stroke)
    }

    /// Encodes `stroke`, and records it as shown.
    pub(super) fn send<E: Encoder, P>(
        &mut self,
        stroke: Stroke,
        brush: &mut Brush<'_, P>,
        encoder: &mut E,
        out: &mut Command,
    ) {
        let mut ticket = self.record.ticket;
        self.sheet().record(stroke, &mut ticket);
        self.record.ticket = ticket;
        brush.stroke = Some(stroke);
        encoder.stroke(stroke, out);
    }
}

/// Encodes a character, with a move unless the module's cursor is known to be there.
pub(super) fn send_character(
    character: Character,
    record: &mut Record,
    encoder: &mut impl Encoder,
    out: &mut Command,
) {
    record.ticket.stamp((character.font, character.code, character.at));
    let moved = encoder.text_cursor() != Some(character.at);
    encoder.character(Character { moved, ..character }, out);
}

impl<M: Model, S: Extent> Paint<M> for Canvas<S> {
    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area> {
        let area = encoder.glass().area(self.footprint())?;
        let is_reachable = area.left <= encoder.costs(Pace::default()).last_start;
        is_reachable.then_some(area).ok_or(InputError::UnreachableColumn)
    }

    fn record(&mut self) -> &mut Record {
        &mut self.record
    }

    fn assume_blank(&mut self) {
        self.assume_blank();
    }

    fn begin_round(&mut self) {
        self.bookmark = Bookmark::START;
    }

    fn bookmark(&self) -> Bookmark {
        self.bookmark
    }

    fn paint<P: Plan>(
        &mut self,
        brush: &mut Brush<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        match self.next_stroke(brush, encoder) {
            Ok(stroke) => self.send(stroke, brush, encoder, out),
            Err(painted) => return painted,
        }
        Painted::Command
    }

    fn data(&self, strip: Option<Stroke>, index: usize) -> u8 {
        strip.map_or(0, |strip| self.strip_byte::<EncoderOf<M>>(strip, index as u8))
    }
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> Console<M, COLUMNS, ROWS> {
    /// The next gap between two rows that is in doubt. Characters do not cover those.
    fn next_gap(&mut self) -> Option<Area> {
        let (doubt, pitch) = (self.record.doubt.area, self.font().line_height() as usize);
        let first = self.footprint().top_left.y as u8 + pitch as u8 - 1;
        let row = (first..=doubt.bottom).step_by(pitch).find(|&row| row >= doubt.top)?;
        self.record.doubt.pass_rows(row);
        Some(Area { top: row, bottom: row, ..doubt })
    }
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> Paint<M> for Console<M, COLUMNS, ROWS> {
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

    fn record(&mut self) -> &mut Record {
        &mut self.record
    }

    fn assume_blank(&mut self) {
        self.assume_blank();
    }

    fn begin_round(&mut self) {
        self.begin_round(self.record.doubt.area);
    }

    fn paint<P: Plan>(
        &mut self,
        _: &mut Brush<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        if let Some(gap) = self.next_gap().filter(|_| EncoderOf::<M>::AREAS) {
            self.record.ticket.stamp(gap);
            encoder.stroke(Stroke::area(AreaOp::Clear, gap), out);
            return Painted::Command;
        }
        match self.next_change(encoder.glass().whole()) {
            Some(Change::Character(character)) => {
                send_character(character, &mut self.record, encoder, out)
            }
            Some(Change::Stroke(stroke)) => {
                self.record.ticket.stamp((stroke.bounds, stroke.form));
                encoder.stroke(stroke, out);
            }
            None => return Painted::Done,
        }
        Painted::Command
    }

    fn data(&self, _: Option<Stroke>, _: usize) -> u8 {
        0
    }
}
