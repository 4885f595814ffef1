//! The pictures that a flush can keep on the glass, and how each becomes commands.

use super::engine::EncoderOf;
use super::engine::update::{Brush, Paint, Painted};
use crate::InputError;
use crate::geometry::Area;
use crate::graphics::{Bookmark, Canvas, Plan, repaint};
use crate::model::{Extent, Model};
use crate::protocol::command::Command;
use crate::protocol::stroke::{AreaOp, Costs, Strip, Stroke, Strokes};
use crate::protocol::{Character, Checked, Encoder};
use crate::record::{Doubt, Record};
use crate::text::Console;

/// A picture in RAM that a driver for model `M` can keep on the glass: a
/// [`Screen`](crate::Screen), a [`Canvas`] or a [`Console`].
pub trait Surface<M: Model>: Paint<M> {}

impl<M: Model, S: Paint<M>> Surface<M> for S {}

/// A stroke that a canvas would like to send, and how far it has come once that is done.
pub(super) struct Proposal {
    pub stroke: Stroke,
    doubt: Doubt,
    bookmark: Bookmark,
}

impl<P> Brush<'_, P> {
    pub(super) fn costs(&self, encoder: &impl Encoder) -> Costs {
        Costs { longest_strip: self.longest_strip, ..encoder.costs(self.byte_time) }
    }

    /// Whether the driver can take `stroke` now. If not, its plan must give it again.
    pub(super) fn has_room_for(&mut self, stroke: Stroke) -> bool {
        let has_room = !matches!(stroke, Stroke::Strip(strip) if strip.len > self.room);
        if !has_room {
            *self.plan = None;
        }
        has_room
    }
}

impl<S: Extent> Canvas<S> {
    /// The round's next stroke: one for the doubt, and then one of the plan's.
    pub(super) fn propose<E: Encoder, P: Plan>(
        &mut self,
        brush: &mut Brush<'_, P>,
        encoder: &E,
    ) -> Option<Proposal> {
        let (mut doubt, bookmark, sheet) = (self.record.doubt, self.bookmark, self.sheet());
        if !doubt.area.is_empty() {
            let stroke = repaint::next::<P>(&mut doubt, &sheet, &brush.costs(encoder));
            return Some(Proposal { stroke, doubt, bookmark });
        }
        // A plan of strips alone counts on the write position, which any call may have moved.
        if !P::AREAS || brush.plan.is_none() {
            *brush.plan = Some(P::resume(bookmark, brush.costs(encoder)));
        }
        let plan = brush.plan.as_mut()?;
        Some(Proposal { stroke: plan.next(&sheet)?, doubt, bookmark: plan.bookmark() })
    }

    /// Moves on past a proposal.
    pub(super) fn pass(&mut self, proposal: &Proposal) {
        (self.record.doubt, self.bookmark) = (proposal.doubt, proposal.bookmark);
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
        if let Stroke::Strip(strip) = stroke {
            brush.strip = Some(strip);
        }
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
        let is_reachable = area.left <= encoder.costs(0).last_start;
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
        let Some(proposal) = self.propose(brush, encoder) else { return Painted::Done };
        if !brush.has_room_for(proposal.stroke) {
            return Painted::Later;
        }
        self.pass(&proposal);
        self.send(proposal.stroke, brush, encoder, out);
        Painted::Command
    }

    fn data(&self, strip: Option<Strip>, index: usize) -> u8 {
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
            encoder.stroke(Stroke::Area(AreaOp::Clear, gap), out);
        } else if let Some(character) = self.next_change() {
            send_character(character, &mut self.record, encoder, out);
        } else {
            return Painted::Done;
        }
        Painted::Command
    }

    fn data(&self, _: Option<Strip>, _: usize) -> u8 {
        0
    }
}
