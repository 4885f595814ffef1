//! The state that a surface (a canvas, console or screen) keeps between flushes, which are the
//! calls that send its changes to the module.

use core::hash::{Hash, Hasher};

use crate::geometry::Area;

/// The hash's multiplier: 2^32 divided by the golden ratio. It is odd, so a wrapping multiplication
/// by it loses no information.
const FACTOR: u32 = 0x9E37_79B9;

/// A hash that identifies the picture that a surface (a canvas, console or screen) has sent. It
/// starts from an all-dark picture, and each change sent to the module is mixed in.
///
/// The surface keeps one digest, and the driver keeps another for what the display shows. If they
/// are equal, the display still shows the picture that the surface last sent. The comparison works
/// even if a surface is moved to another driver or module, so surfaces need no IDs or counters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest(u32);

impl Digest {
    /// The digest of a picture that is not on any display yet.
    pub const NONE: Self = Self(0);
    /// The digest of an all-dark picture.
    pub const BLANK: Self = Self(FACTOR);

    /// The digest of `value` alone.
    pub fn of(value: impl Hash) -> Self {
        let mut digest = Self::BLANK;
        digest.add(value);
        digest
    }

    /// Mixes one change of the picture into the digest.
    pub fn add(&mut self, change: impl Hash) {
        change.hash(self);
    }
}

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u8(byte));
    }

    fn write_u8(&mut self, byte: u8) {
        self.write_u32(byte.into());
    }

    fn write_u32(&mut self, word: u32) {
        // Multiplication spreads a changed bit only to higher bits, so the upper half is XORed back
        // into the lower half.
        let product = (self.0 ^ word).wrapping_mul(FACTOR);
        self.0 = product ^ product >> 15;
    }

    /// Hashes a `usize` as one word. `#[derive(Hash)]` uses this for an enum's discriminant.
    fn write_usize(&mut self, number: usize) {
        self.write_u32(number as u32);
    }

    fn finish(&self) -> u64 {
        self.0.into()
    }
}

/// The part of a damaged area that still has to be repainted. An area is damaged when the driver no
/// longer knows what the display shows there. Repainting goes from the top down in bands of up to 8
/// rows, and from left to right within a band.
#[derive(Clone, Copy, Debug)]
pub struct RemainingDamage {
    /// The area still to be repainted. Its top 8 rows may be partly done: see the `column` field.
    pub area: Area,
    /// The column at which repainting resumes, in the top 8 rows of the remaining area.
    pub column: u8,
}

impl RemainingDamage {
    pub const NONE: Self = Self::of(Area::EMPTY);

    pub const fn of(area: Area) -> Self {
        Self { area, column: area.left }
    }

    /// Marks all rows up to and including `row` as repainted.
    pub fn mark_rows_done(&mut self, row: u8) {
        let rest = Area { top: row.saturating_add(1), ..self.area };
        *self = if row < self.area.bottom { Self::of(rest) } else { Self::NONE };
    }
}

/// The state that a canvas, console or screen keeps from one flush to the next, and while a flush
/// is interrupted.
#[derive(Clone, Copy, Debug)]
pub struct FlushState {
    pub digest: Digest,
    pub damage: RemainingDamage,
    /// Whether a flush is partway through a round, which is one scan of the picture. A round first
    /// repaints the areas where the display's contents are unknown, and then sends the changes.
    pub is_in_round: bool,
    /// Set by the `invalidate` method of the canvas, console or screen. The next flush then assumes
    /// that the module has lost its picture and settings.
    pub invalidated: bool,
    /// Which piece of the picture `Vfd::refresh` repaints next. Each call repaints one piece of 64
    /// by 8 dots, and successive calls cycle through the pieces.
    pub next_piece: u8,
}

impl FlushState {
    /// The state of a canvas, console or screen that has never been flushed.
    pub const NEW: Self = Self {
        digest: Digest::NONE,
        // This value is never used, as a flush sets `damage` before it paints. It is all zeros so
        // that a `static` canvas or screen needs no initial data in flash.
        damage: RemainingDamage::of(Area::ORIGIN),
        is_in_round: false,
        invalidated: false,
        next_piece: 0,
    };

    /// Records that the display's contents in `area` are unknown, so that the flush in progress
    /// repaints that area.
    pub fn add_damage(&mut self, area: Area) {
        if !area.is_empty() {
            self.digest.add(area);
            self.damage = RemainingDamage::of(self.damage.area.envelope(area));
        }
    }
}
