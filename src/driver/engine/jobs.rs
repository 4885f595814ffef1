//! *Jobs*: the sequence of commands that one public method produces. A driver can send a job, or an
//! EEPROM macro can store it.

use super::source::{LedgerOf, Source};
use crate::geometry::Area;
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::command::Command;
use crate::protocol::image::{ImageOrder, Walk};
use crate::protocol::{Character, Checked, Drawing, Encoder, Owner, TextPen};
use crate::text::{Placed, Placement};
use crate::transport::Micros;

pub trait Job<E>: Send {
    /// Encodes the next command into the empty `out`, or returns false after the last.
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool;

    /// The data byte at `index` of the command that `next` last encoded.
    fn data(&self, _index: usize) -> u8 {
        0
    }

    /// Consumes and returns the job's next character without encoding it, so that the caller can
    /// draw it. Returns `None` if the job has no more text.
    fn next_character(&mut self) -> Option<Character> {
        None
    }
}

/// Adapts a job to a [`Source`]. It records the area that the job draws on, so that any surface
/// there repaints that area at its next flush.
pub struct JobSource<'a, E>(pub &'a mut dyn Job<E>);

impl<M: Model> Source<M> for JobSource<'_, EncoderOf<M>> {
    fn load(
        &mut self,
        encoder: &mut EncoderOf<M>,
        ledger: &mut LedgerOf<M>,
        _: usize,
        out: &mut Command,
    ) -> bool {
        let is_loaded = self.0.next(encoder, out);
        ledger.note(&out.shape, Owner::at(encoder.address()), None);
        is_loaded
    }

    fn data(&self, index: usize) -> u8 {
        self.0.data(index)
    }
}

/// A job of at most one command, which is already encoded.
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

/// A job that sends the user's raw bytes, which may be any part of any command.
pub struct Raw<'a> {
    pub bytes: core::slice::Iter<'a, u8>,
    pub busy: Micros,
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
    pub fn new(area: Area, order: ImageOrder, data: &'a [u8]) -> Checked<Self> {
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

/// A job that writes laid-out text. The caller has checked that every character is on the glass.
pub struct Characters<'a>(pub Placement<'a>);

impl<E: Encoder> Job<E> for Characters<'_> {
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool {
        let Some(character) = Job::<E>::next_character(self) else { return false };
        encoder.character(character, out);
        true
    }

    fn next_character(&mut self) -> Option<Character> {
        let Placed { glyph, at, moved, advance } = self.0.next()?;
        let font = self.0.layout.typesetter.font.with_code_page(glyph.page);
        Some(Character { font, code: glyph.code, at, moved, advance, pen: TextPen::Users })
    }
}
