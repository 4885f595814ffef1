//! Glyphs of the modules' sizes, cut from embedded-graphics' public-domain fonts.

use core::ops::Range;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, ascii};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

/// The dots in a row of the source, of which the leftmost is the highest bit.
const WIDTH: u32 = 5;
const SMALL_HEIGHT: usize = 7;
const MINI_HEIGHT: usize = 5;

type Rows = heapless::Vec<u8, 13>;

/// A glyph before it is stretched to its size.
#[derive(Clone, Debug)]
pub struct Shape {
    rows: [u8; SMALL_HEIGHT],
    height: usize,
    columns: Range<u32>,
}

impl Shape {
    /// Stands for a character that there is no glyph for.
    pub const UNKNOWN: Self = Self::of([0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F]);

    pub const fn of(rows: [u8; SMALL_HEIGHT]) -> Self {
        Self { rows, height: SMALL_HEIGHT, columns: 0..WIDTH }
    }

    /// Of 5 by 7 dots, if one of `fonts` has `character`. They must be 6 dots wide.
    pub fn small(character: char, fonts: &[&MonoFont<'_>]) -> Option<Self> {
        Some(Self::of(match character {
            '€' => [0x07, 0x08, 0x1E, 0x08, 0x1E, 0x08, 0x07],
            '█' => [0x1F; 7],
            '▒' => [0x15, 0x0A, 0x15, 0x0A, 0x15, 0x0A, 0x15],
            '≤' => [0x03, 0x0C, 0x10, 0x0C, 0x03, 0x00, 0x1F],
            '≥' => [0x18, 0x06, 0x01, 0x06, 0x18, 0x00, 0x1F],
            '≠' => [0x01, 0x02, 0x1F, 0x04, 0x1F, 0x08, 0x10],
            '▶' => [0x08, 0x0C, 0x0E, 0x0F, 0x0E, 0x0C, 0x08],
            '◀' => [0x02, 0x06, 0x0E, 0x1E, 0x0E, 0x06, 0x02],
            _ => return fonts.iter().find_map(|font| Self::cut(character, font, SMALL_HEIGHT)),
        }))
    }

    /// Of 5 dots' height, and `width` from 1 to 5. A narrower glyph stands in the middle.
    pub fn mini(character: char, width: u32) -> Self {
        // A larger font that is cut down to this height loses what tells some letters apart.
        let (font, own_width) = match character {
            '@' | 'M' | 'N' | 'W' => (&ascii::FONT_6X10, 5),
            'G' | 'Q' => (&ascii::FONT_5X7, 4),
            _ => (&ascii::FONT_4X6, 3),
        };
        let own = |[a, b, c, d, e]: [u8; MINI_HEIGHT]| Self {
            rows: [a, b, c, d, e, 0, 0],
            height: MINI_HEIGHT,
            columns: 0..WIDTH,
        };
        let mut shape = match character {
            // Cut down, the font's would be its `^` and its `P`.
            '~' => own([0x04, 0x1C, 0x10, 0x00, 0x00]),
            'p' => own([0x00, 0x18, 0x14, 0x18, 0x10]),
            '£' => own([0x0C, 0x08, 0x1C, 0x08, 0x1C]),
            _ => Self::cut(character, font, MINI_HEIGHT)
                .unwrap_or(own([0x1C, 0x14, 0x14, 0x14, 0x1C])),
        };
        shape.rows = shape.rows.map(|row| row >> (width.saturating_sub(own_width) / 2));
        if width < 3 { shape.trimmed() } else { Self { columns: 0..width, ..shape } }
    }

    fn cut(character: char, font: &MonoFont<'_>, height: usize) -> Option<Self> {
        let index = font.glyph_mapping.index(character);
        if character != '?' && index == font.glyph_mapping.index('?') {
            return None;
        }
        let cell = font.character_size;
        let across = font.image.size().width.checked_div(cell.width)?;
        let place = Size::new((index as u32).checked_rem(across)?, index as u32 / across);
        let corner = Point::zero() + place.component_mul(cell);
        let is_lit = |x, y| {
            x < cell.width
                && font.image.pixel(corner + Size::new(x, y)).is_some_and(|dot| dot.is_on())
        };
        let row = |y| (0..WIDTH).fold(0, |row, x| row << 1 | u8::from(is_lit(x, y)));
        let source = (0..cell.height).map(row).take(Rows::new().capacity()).collect();
        let mut rows = [0; SMALL_HEIGHT];
        for (place, row) in rows.iter_mut().zip(squeeze(source, font.baseline as usize, height)) {
            *place = row;
        }
        Some(Self { rows, height, columns: 0..WIDTH })
    }

    /// Without the blank columns at its sides. A blank glyph keeps three.
    pub fn trimmed(self) -> Self {
        let columns = match self.rows.iter().fold(0_u8, |ink, row| ink | row) {
            0 => 0..3,
            ink => ink.leading_zeros() - (8 - WIDTH)..WIDTH - ink.trailing_zeros(),
        };
        Self { columns, ..self }
    }

    pub fn width(&self) -> u32 {
        self.columns.len() as u32
    }

    /// Its lit dots when it is stretched to `size`.
    pub fn dots(&self, size: Size) -> impl Iterator<Item = Point> {
        // Each dot takes the one of `count` that its centre falls on.
        let source = |at: i32, count: u32, side: u32| (2 * at as u32 + 1) * count / (2 * side);
        Rectangle::new(Point::zero(), size).points().filter(move |at| {
            let column = self.columns.start + source(at.x, self.width(), size.width);
            let row = self.rows.get(source(at.y, self.height as u32, size.height) as usize);
            row.is_some_and(|row| row >> (WIDTH - 1 - column) & 1 != 0)
        })
    }
}

/// Brings `rows` down to `height`, giving up first what shows least.
fn squeeze(mut rows: Rows, baseline: usize, height: usize) -> Rows {
    while rows.len() > baseline + 1 && rows.last() == Some(&0) {
        rows.pop();
    }
    let descends = rows.len() > baseline + 1;
    while rows.len() > height {
        let blank = rows.iter().position(|&row| row == 0);
        let repeated =
            rows.windows(2).rposition(|pair| matches!(*pair, [a, b] if a == b && a != 0));
        // A small letter with a tail stays low, and gives up some of its body instead.
        let stays_low = descends && matches!(*rows, [0, 0, 1..=u8::MAX, ..]);
        rows.remove(if stays_low { repeated.or(blank) } else { blank.or(repeated) }.unwrap_or(1));
    }
    rows
}
