//! A glyph's dots: the stored bitmap, and that bitmap scaled to a font.

use embedded_graphics_core::geometry::Point;

use crate::protocol::font::{Face, Font};

const COLUMNS: usize = 5;
const ROWS: u32 = 7;

/// A glyph of up to 5 by 7 dots, as columns from left to right. Bit 0 is the top row. A narrow
/// glyph of the mini font starts in the first column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bitmap(pub(super) [u8; COLUMNS]);

impl Bitmap {
    pub const BLANK: Self = Self([0; COLUMNS]);

    /// The number of columns up to the last lit one. A blank glyph, which is a space, is 3 wide.
    pub fn width(self) -> u8 {
        self.0.iter().rposition(|&column| column != 0).map_or(3, |last| last as u8 + 1)
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(core::array::from_fn(|x| self.0[x] | other.0[x]))
    }

    pub(super) fn lowered(self, rows: u8) -> Self {
        Self(self.0.map(|column| column << rows))
    }
}

/// A glyph at the size of a font, without spacing.
#[derive(Clone, Copy, Debug)]
pub struct GlyphShape {
    bitmap: Bitmap,
    font: Font,
}

impl GlyphShape {
    pub fn new(bitmap: Bitmap, font: Font) -> Self {
        Self { bitmap, font }
    }

    pub fn width(self) -> u8 {
        match self.font.face() {
            Face::Mini if self.font.is_proportional() => self.bitmap.width(),
            face => face.size().width as u8,
        }
    }

    /// The dots of column `x`, with the top row in bit 0. Columns past the glyph's width are dark.
    pub fn column(self, x: u8) -> u32 {
        let stored = |x: u8| self.bitmap.0.get(usize::from(x)).map_or(0, |&column| column.into());
        match self.font.face() {
            // In the fixed-width mini font, a narrow glyph is centred.
            Face::Mini => stored(x.wrapping_sub((self.width() - self.bitmap.width()) / 2)),
            Face::Small => stored(x),
            // Scale 5x7 to 7x15: double the second and fourth columns and every row, and treble the
            // middle row.
            Face::Tall => {
                let doubled = stretch(stored(x - u8::from(x > 1) - u8::from(x > 4)), 2);
                doubled & 0xFF | (doubled & !0x7F) << 1
            }
            Face::Large => stretch(stored(x / 2), 2),
            Face::Huge => stretch(stored(x / 4), 4),
        }
    }

    /// The glyph's columns, from left to right.
    pub fn columns(self) -> impl Iterator<Item = u32> {
        (0..self.width()).map(move |x| self.column(x))
    }

    /// The glyph's lit dots, relative to its top left corner.
    pub fn dots(self) -> impl Iterator<Item = Point> {
        self.columns().zip(0..).flat_map(|(mut column, x)| {
            let mut y = -1;
            core::iter::from_fn(move || {
                let gap = (column != 0).then(|| column.trailing_zeros())?;
                (column, y) = (column >> gap >> 1, y + gap as i32 + 1);
                Some(Point::new(x, y))
            })
        })
    }
}

/// Scales a column vertically, by repeating each of its dots `times` times.
fn stretch(column: u32, times: u32) -> u32 {
    let dot = (1 << times) - 1;
    (0..ROWS).rev().fold(0, |tall, row| (tall << times) | ((column >> row & 1) * dot))
}
