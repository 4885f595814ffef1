//! What a canvas, a console or a screen remembers of its flushes.

use core::hash::{Hash, Hasher};

use crate::geometry::Area;

/// 2^32 divided by the golden ratio. It is odd, so a product with it loses nothing.
const FACTOR: u32 = 0x9E37_79B9;

/// A hash of all that a surface has sent since it took the glass to be dark.
///
/// The driver keeps the same for the glass. Equal digests mean equal pictures, whichever surface,
/// driver or module they came from, so neither needs an identity and nothing is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest(u32);

impl Digest {
    /// Of a surface that has no picture on any glass.
    pub const NONE: Self = Self(0);
    /// Of a dark picture.
    pub const BLANK: Self = Self(FACTOR);

    /// The digest of `value` alone.
    pub fn of(value: impl Hash) -> Self {
        let mut digest = Self::BLANK;
        digest.add(value);
        digest
    }

    /// Adds a change to the picture.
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
        // A product only carries differences upwards, so its upper half is folded back down.
        let product = (self.0 ^ word).wrapping_mul(FACTOR);
        self.0 = product ^ product >> 15;
    }

    /// An enum's variant comes this way.
    fn write_usize(&mut self, number: usize) {
        self.write_u32(number as u32);
    }

    fn finish(&self) -> u64 {
        self.0.into()
    }
}

/// Dots of the glass that are unknown, and are being painted over band by band.
#[derive(Clone, Copy, Debug)]
pub struct DamageLeft {
    /// The rows that are left.
    pub area: Area,
    /// The first column that is left in their top band.
    pub column: u8,
}

impl DamageLeft {
    pub const NONE: Self = Self::of(Area::EMPTY);

    pub const fn of(area: Area) -> Self {
        Self { area, column: area.left }
    }

    /// Strikes off the rows down to `row`.
    pub fn pass_rows(&mut self, row: u8) {
        let rest = Area { top: row.saturating_add(1), ..self.area };
        *self = if row < self.area.bottom { Self::of(rest) } else { Self::NONE };
    }
}

/// What a surface keeps from one flush to the next, and between the parts of one.
#[derive(Clone, Copy, Debug)]
pub struct FlushState {
    pub digest: Digest,
    pub damage: DamageLeft,
    /// A round of a flush has begun and not ended.
    pub is_in_round: bool,
    /// The user says that the module can no longer be trusted.
    pub invalidated: bool,
    /// The piece that `refresh` paints next.
    pub next_piece: u8,
}

impl FlushState {
    /// Of a surface that has never been flushed.
    pub const NEW: Self = Self {
        digest: Digest::NONE,
        // Each round begins with its own.
        damage: DamageLeft::of(Area::ORIGIN),
        is_in_round: false,
        invalidated: false,
        next_piece: 0,
    };

    /// Has the round paint over `area` too.
    pub fn add_damage(&mut self, area: Area) {
        if !area.is_empty() {
            self.digest.add(area);
            self.damage = DamageLeft::of(self.damage.area.envelope(area));
        }
    }
}
