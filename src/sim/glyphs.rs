//! Stand-ins for the modules' glyphs, cut to size from embedded-graphics' public-domain fonts.

use std::vec::Vec;

use embedded_graphics::mono_font::{
    MonoFont, MonoTextStyle, iso_8859_1, iso_8859_5, iso_8859_7, iso_8859_15, jis_x0201,
};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::text::{Baseline, Text};

use super::Picture;

/// Marks a code whose shape is not known. It is drawn as a box.
const UNKNOWN: char = '�';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Mini,
    Western,
    Cyrillic,
    Katakana,
}

impl Page {
    pub fn character(self, code: u8) -> char {
        const WESTERN: &str = "{¦}£¥��ƒŀĿαγδεηθλπτφωΣΩ≡×÷���≤≥≠√∂∫∞▒\
                               °¡¢¤§µ¶´��ª±¨�¬¯º¹²³½¼�◆◀▶●○«�»¿";
        const KATAKANA: &str = "°αäβεµσρ�√���¢£ñö��θ∞ΩüΣπ�����÷ █";
        let from = |table: &str, first: u8| table.chars().nth((code - first).into());
        let shifted = |by: u32| char::from_u32(u32::from(code) + by);
        let character = match (self, code) {
            (Self::Mini, 0x5C) => Some('£'),
            (Self::Mini, 0x22 | 0x24 | 0x26 | 0x27) => None,
            (Self::Western, 0x5E) => Some('€'),
            (Self::Western, 0x5F) => Some('█'),
            (Self::Western, 0x7B..=0xBF) => from(WESTERN, 0x7B),
            (Self::Cyrillic, 0x81..=0xDF) => shifted(0x380),
            (Self::Cyrillic, ..0x80) | (Self::Mini, 0x60..) | (_, ..0x20) => Some(' '),
            (Self::Katakana, 0x5C) => Some('¥'),
            (Self::Katakana, 0xA1..=0xDE) => shifted(0xFEC0),
            (Self::Katakana, 0xDF..) => from(KATAKANA, 0xDF),
            (Self::Cyrillic | Self::Katakana, 0x7E..) => None,
            _ => Some(code.into()),
        };
        character.unwrap_or(UNKNOWN)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Font {
    pub page: Page,
    pub size: Size,
    pub proportional: bool,
    pub spacing: u32,
}

impl Font {
    pub const MINI: Self = Self { proportional: true, ..Self::new(Page::Mini, 5, 5) };

    pub const fn new(page: Page, width: u32, height: u32) -> Self {
        Self { page, size: Size::new(width, height), proportional: false, spacing: 1 }
    }

    /// The glyph of `code`, without spacing.
    pub fn glyph(self, code: u8) -> Picture {
        let character = self.page.character(code);
        if self.page == Page::Mini {
            let width = match code {
                _ if !self.proportional => 5,
                b'@' | b'M' | b'N' | b'W' => 5,
                b'G' | b'Q' => 4,
                b'"' | b'&' | b'(' | b')' | b',' | b';' | b'[' | b']' => 2,
                b'!' | b'.' | b':' => 1,
                _ => 3,
            };
            return mini(character, width);
        }
        let rows = small(character);
        let columns = if self.proportional { inked_columns(&rows) } else { 0..5 };
        let width = (columns.len() as u32 * self.size.width).div_ceil(5);
        stretch(&rows, columns, Size::new(width, self.size.height))
    }
}

/// Rows of five dots, the leftmost in bit 4.
type Rows = Vec<u8>;

fn mini(character: char, width: u32) -> Picture {
    let rows = match character {
        UNKNOWN => [0x1C, 0x14, 0x14, 0x14, 0x1C].into(),
        _ if width == 5 => squeeze(trace(character, &iso_8859_1::FONT_6X10), 7, 5),
        _ if width == 4 => squeeze(trace(character, &iso_8859_1::FONT_5X7), 5, 5),
        _ => squeeze(trace(character, &iso_8859_1::FONT_4X6), 4, 5),
    };
    let columns = if width < 3 { inked_columns(&rows) } else { 0..width };
    stretch(&rows, columns, Size::new(width, 5))
}

fn small(character: char) -> Rows {
    let (font, baseline) = match character {
        '█' => return [0x1F; 7].into(),
        '.' => return [0, 0, 0, 0, 0, 0x0C, 0x0C].into(),
        ':' => return [0, 0x0C, 0x0C, 0, 0x0C, 0x0C, 0].into(),
        '▒' => return [0x15, 0x0A, 0x15, 0x0A, 0x15, 0x0A, 0x15].into(),
        '≤' => return [0x03, 0x0C, 0x10, 0x0C, 0x03, 0x00, 0x1F].into(),
        '≥' => return [0x18, 0x06, 0x01, 0x06, 0x18, 0x00, 0x1F].into(),
        '≠' => return [0x01, 0x02, 0x1F, 0x04, 0x1F, 0x08, 0x10].into(),
        ..='ÿ' => (&iso_8859_1::FONT_6X10, 7),
        '€' => (&iso_8859_15::FONT_6X10, 7),
        'Α'..='ω' => (&iso_8859_7::FONT_6X10, 7),
        'Ё'..='џ' => (&iso_8859_5::FONT_6X10, 7),
        '｡'..='ﾟ' => (&jis_x0201::FONT_6X13, 10),
        _ => return [0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F].into(),
    };
    squeeze(trace(character, font), baseline, 7)
}

fn trace(character: char, font: &MonoFont<'_>) -> Rows {
    let mut cell = Picture::new(5, font.character_size.height);
    let (utf8, style) = (&mut [0; 4], MonoTextStyle::new(font, BinaryColor::On));
    let text =
        Text::with_baseline(character.encode_utf8(utf8), Point::zero(), style, Baseline::Top);
    let Ok(_) = text.draw(&mut cell);
    let row = |y| (0..5).fold(0, |row, x| row << 1 | u8::from(cell.is_lit(x, y)));
    (0..cell.height()).map(row).collect()
}

/// Brings `rows` down to `height`, giving up first what shows least.
fn squeeze(mut rows: Rows, baseline: usize, height: usize) -> Rows {
    while rows.len() > baseline + 1 && rows.last() == Some(&0) {
        rows.pop();
    }
    let descends = rows.len() > baseline + 1;
    while rows.len() > height {
        let blank = rows.iter().position(|&row| row == 0);
        let repeated = rows.windows(2).rposition(|pair| pair[0] == pair[1] && pair[0] != 0);
        // A small letter with a tail stays low, and gives up some of its body instead.
        let stays_low = descends && rows[..2] == [0, 0] && rows[2] != 0;
        let spare = if stays_low { repeated.or(blank) } else { blank.or(repeated) }.unwrap_or(1);
        rows.remove(spare);
    }
    rows
}

fn inked_columns(rows: &[u8]) -> core::ops::Range<u32> {
    match rows.iter().fold(0, |ink, row| ink | row) {
        0 => 0..3,
        ink => ink.leading_zeros() - 3..5 - ink.trailing_zeros(),
    }
}

fn stretch(rows: &[u8], columns: core::ops::Range<u32>, size: Size) -> Picture {
    let mut glyph = Picture::new(size.width, size.height);
    // Each dot takes the one of `count` that its centre falls on.
    let source =
        |at: i32, count: usize, side: u32| (2 * at as usize + 1) * count / (2 * side as usize);
    for at in glyph.bounding_box().points() {
        let column = columns.start as usize + source(at.x, columns.len(), size.width);
        glyph.change(at, |_| rows[source(at.y, rows.len(), size.height)] << column & 0x10 != 0);
    }
    glyph
}
