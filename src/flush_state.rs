//! The state that a surface (a canvas, console or screen) keeps between flushes, which are the
//! calls that send its changes to the module.

use core::hash::{Hash, Hasher};

use crate::geometry::Area;

/// The hash's multiplier: 2^32 divided by the golden ratio. It is odd, so a wrapping multiplication
/// by it loses no information.
const FACTOR: u32 = 0x9E37_79B9;

/// A running hash of every change that a canvas, console or screen has sent since it last assumed
/// that the display was dark.
///
/// The driver keeps a matching digest of what the display shows. If the two are equal, the display
/// still shows the picture that was last sent. This holds across drivers and modules, so no IDs or
/// counters are needed.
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

    /// Hashes a `usize` as one word. A derived `Hash` passes an enum's discriminant through here.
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
    /// The rows that are not fully repainted yet.
    pub area: Area,
    /// The first column that is not repainted yet in the top 8 rows of `area`.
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
    /// Whether a flush has begun a *round* and not finished it. In a round, the flush repaints the
    /// areas whose contents are unknown, and then goes once through the picture's changes.
    pub is_in_round: bool,
    /// Set when the user calls `invalidate`. The next flush then assumes that the module has lost
    /// its picture and settings.
    pub invalidated: bool,
    /// The index of the tile that `refresh` repaints next. Each call of `refresh` repaints one tile
    /// of the picture, in rotation.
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

    /// Adds `area` to the dots whose state is unknown, which the flush in progress must repaint.
    pub fn add_damage(&mut self, area: Area) {
        if !area.is_empty() {
            self.digest.add(area);
            self.damage = RemainingDamage::of(self.damage.area.envelope(area));
        }
    }
}
