//! Jobs: what a call has to send, as a stream of commands.

use crate::geometry::{Area, Dot};
use crate::graphics::{Bookmark, Canvas, Plan, Spans};
use crate::model::Extent;
use crate::protocol::command::Command;
use crate::protocol::font::Font;
use crate::protocol::image::{ImageOrder, Walk};
use crate::protocol::stroke::{AreaOp, Costs, Strip, Stroke};
use crate::protocol::{Character, Drawing, Encoder};
use crate::text::Placed;

pub trait Job<E> {
    /// Encodes the next command into the empty `out`, or returns false after the last.
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool;

    /// A byte of that command's data.
    fn data(&self, _index: usize) -> u8 {
        0
    }
}

/// One command, encoded already.
pub struct Single<'a> {
    pub command: Option<&'a Command>,
    pub data: &'a [u8],
}

impl<E> Job<E> for Single<'_> {
    fn next(&mut self, _: &mut E, out: &mut Command) -> bool {
        self.command.take().map(|command| *out = *command).is_some()
    }

    fn data(&self, index: usize) -> u8 {
        self.data.get(index).copied().unwrap_or(0)
    }
}

/// Bytes that the encoder knows nothing about.
pub struct Raw<'a> {
    pub bytes: core::slice::Iter<'a, u8>,
    pub busy: crate::transport::Micros,
}

impl<E: Encoder> Job<E> for Raw<'_> {
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool {
        self.bytes.next().map(|&byte| encoder.raw(byte, self.busy, out)).is_some()
    }
}

pub struct Image<'a> {
    area: Area,
    order: ImageOrder,
    data: &'a [u8],
    part: u8,
    walk: Walk,
}

impl<'a> Image<'a> {
    pub fn new(area: Area, order: ImageOrder, data: &'a [u8]) -> crate::protocol::Checked<Self> {
        order.check(area, data)?;
        Ok(Self { area, order, data, part: 0, walk: Walk { first: 0, stride: 1 } })
    }
}

impl<E: Drawing> Job<E> for Image<'_> {
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool {
        let Some(walk) = encoder.image(self.area, self.order, self.part, out) else { return false };
        (self.walk, self.part) = (walk, self.part + 1);
        true
    }

    fn data(&self, index: usize) -> u8 {
        self.data.get(self.walk.first + index * self.walk.stride).copied().unwrap_or(0)
    }
}

/// Characters that are known to be on the glass.
pub struct Characters<I> {
    pub font: Font,
    pub opaque: bool,
    pub placed: I,
}

impl<E: Encoder, I: Iterator<Item = Placed>> Job<E> for Characters<I> {
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool {
        let Some(Placed { glyph, at, moved, advance }) = self.placed.next() else { return false };
        let (font, at) =
            (self.font.with_code_page(glyph.page), Dot { x: at.x as u8, y: at.y as u8 });
        encoder.character(
            Character { font, code: glyph.code, at, moved, advance, opaque: self.opaque },
            out,
        );
        true
    }
}

/// How far a flush has come. It borrows nothing, so a polled flush can keep it.
#[derive(Debug)]
#[repr(C)] // small fields first, as in `Session`
pub struct Progress<P> {
    /// The strip whose bytes are being sent.
    pub strip: Option<Strip>,
    /// Bytes to send before pausing between two strokes.
    pub allowance: usize,
    pub finished: bool,
    /// Where the glass is unknown. Strips overwrite it before the plan begins.
    doubt: Area,
    repaints: bool,
    spans: Spans,
    plan: P,
}

impl<P: Plan> Progress<P> {
    #[inline(always)]
    pub fn new(doubt: Area, costs: Costs) -> Self {
        let (spans, plan) =
            (Spans::resume(Bookmark::START, costs), P::resume(Bookmark::START, costs));
        let repaints = !doubt.is_empty();
        Self { strip: None, allowance: usize::MAX, finished: false, doubt, repaints, spans, plan }
    }

    fn next<S: Extent>(&mut self, canvas: &mut Canvas<S>) -> Option<Stroke> {
        let mut sheet = canvas.sheet();
        if !self.doubt.is_empty() {
            sheet.spoil(core::mem::replace(&mut self.doubt, Area::EMPTY));
        }
        let stroke = if self.repaints { self.spans.next(&sheet) } else { self.plan.next(&sheet) }?;
        sheet.record(stroke);
        Some(stroke)
    }
}

pub struct Flush<'a, S: Extent, P> {
    pub canvas: &'a mut Canvas<S>,
    pub progress: &'a mut Progress<P>,
}

impl<E: Encoder, S: Extent, P: Plan> Job<E> for Flush<'_, S, P> {
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool {
        let progress = &mut *self.progress;
        if progress.finished || progress.allowance == 0 {
            return false;
        }
        match progress.next(self.canvas) {
            Some(stroke) => {
                if let Stroke::Strip(strip) = stroke {
                    progress.strip = Some(strip);
                }
                encoder.stroke(stroke, out);
                progress.allowance = progress.allowance.saturating_sub(out.total_len());
            }
            None => {
                encoder.end_strokes(out);
                progress.finished = true;
            }
        }
        true
    }

    fn data(&self, index: usize) -> u8 {
        self.progress.strip.map_or(0, |strip| self.canvas.strip_byte::<E>(strip, index as u8))
    }
}

/// Clears the doubtful part of each gap between a console's rows.
pub struct Gaps {
    doubt: Area,
    row: u8,
    pitch: u8,
}

impl Gaps {
    pub fn new(console: Area, doubt: Area, font: Font) -> Self {
        let pitch = font.line_height() as u8;
        Self { doubt, row: console.top + pitch - 1, pitch }
    }
}

impl<E: Encoder> Job<E> for Gaps {
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool {
        let row = self.row;
        if (self.doubt.top..=self.doubt.bottom).contains(&row) {
            encoder.stroke(
                Stroke::Area(AreaOp::Clear, Area { top: row, bottom: row, ..self.doubt }),
                out,
            );
            encoder.end_strokes(out);
        }
        self.row = row.saturating_add(self.pitch);
        row <= self.doubt.bottom
    }
}
