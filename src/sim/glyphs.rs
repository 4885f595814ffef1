//! Stand-ins for the modules' glyphs, in their sizes and code pages.

use embedded_graphics::mono_font::{MonoFont, iso_8859_1, iso_8859_5, iso_8859_7, jis_x0201};
use embedded_graphics::prelude::*;

use super::Picture;
use crate::glyphs::Shape;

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
            return picture(&Shape::mini(character, width), Size::new(width, 5));
        }
        let shape = if self.proportional { small(character).trimmed() } else { small(character) };
        let width = (shape.width() * self.size.width).div_ceil(5);
        picture(&shape, Size::new(width, self.size.height))
    }
}

fn small(character: char) -> Shape {
    const FONTS: [&MonoFont<'_>; 4] = [
        &iso_8859_1::FONT_6X10,
        &iso_8859_7::FONT_6X10,
        &iso_8859_5::FONT_6X10,
        &jis_x0201::FONT_6X13,
    ];
    match character {
        // The driver draws these otherwise, so a test can tell whose glyph is on the glass.
        '.' => Shape::of([0, 0, 0, 0, 0, 0x0C, 0x0C]),
        ':' => Shape::of([0, 0x0C, 0x0C, 0, 0x0C, 0x0C, 0]),
        _ => Shape::small(character, &FONTS).unwrap_or(Shape::UNKNOWN),
    }
}

fn picture(shape: &Shape, size: Size) -> Picture {
    let mut glyph = Picture::new(size.width, size.height);
    shape.dots(size).for_each(|at| _ = glyph.change(at, |_| true));
    glyph
}
