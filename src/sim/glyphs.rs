//! Substitutes for the modules' built-in fonts. They have the real sizes and code pages, but use
//! the driver's own glyphs.

use std::vec::Vec;

use embedded_graphics::prelude::*;

use super::Picture;
use crate::text;
use crate::text::glyphs::{self, Bitmap, GlyphShape};

/// Stands for a character code whose glyph is not known. It is drawn as a box.
const UNKNOWN: char = '�';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodePage {
    Mini,
    Western,
    Cyrillic,
    Katakana,
}

impl CodePage {
    pub fn character(self, code: u8) -> char {
        const WESTERN: &str = "{¦}£¥��ƒŀĿαγδεηθλπτφωΣΩ≡×÷���≤≥≠√∂∫∞▒\
                               °¡¢¤§µ¶´��ª±¨�¬¯º¹²³½¼⅛◆◀▶●○«≈»¿";
        const KATAKANA: &str = "°αäβεµσρ�√���¢£ñö��θ∞ΩüΣπ��千万円÷ █";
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
            (Self::Katakana, 0x7E) => Some('→'),
            (Self::Katakana, 0x7F) => Some('←'),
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
    pub page: CodePage,
    pub size: Size,
    pub proportional: bool,
    pub spacing: u32,
}

impl Font {
    pub const MINI: Self = Self { proportional: true, ..Self::new(CodePage::Mini, 5, 5) };

    pub const fn new(page: CodePage, width: u32, height: u32) -> Self {
        Self { page, size: Size::new(width, height), proportional: false, spacing: 1 }
    }

    /// Renders the character `code`, without the spacing that follows it.
    pub fn glyph(self, code: u8) -> Picture {
        let faces = [text::Font::MINI, text::Font::TALL, text::Font::LARGE, text::Font::HUGE];
        let font =
            faces.into_iter().find(|font| font.face().size() == self.size).unwrap_or_default();
        let font = if self.proportional { font } else { font.fixed() };
        let character = self.page.character(code);
        let bitmap = [character, '□', '?'].into_iter().find_map(|it| glyphs::any(font.face(), it));
        let shape = GlyphShape::new(bitmap.unwrap_or(Bitmap::BLANK), font);

        // Draw `.` and `:` one dot further right than the driver does, so that a test can tell
        // whether the module or the driver drew the text.
        let shift = i32::from(self.page != CodePage::Mini && matches!(character, '.' | ':'));
        let dots: Vec<_> = shape.dots().map(|dot| dot + Point::new(shift, 0)).collect();
        let lit_columns = || dots.iter().map(|dot| dot.x);
        let (left, width) = match (lit_columns().min(), lit_columns().max()) {
            _ if !self.proportional => (0, self.size.width),
            _ if self.page == CodePage::Mini => (0, mini_width(code)),
            (Some(left), Some(right)) => (left, left.abs_diff(right) + 1),
            _ => (0, (3 * self.size.width).div_ceil(5)),
        };
        let mut glyph = Picture::new(width, self.size.height);
        dots.iter().for_each(|&dot| _ = glyph.change(dot - Point::new(left, 0), |_| true));
        glyph
    }
}

fn mini_width(code: u8) -> u32 {
    match code {
        b'@' | b'M' | b'N' | b'W' => 5,
        b'G' | b'Q' => 4,
        b'"' | b'&' | b'(' | b')' | b',' | b';' | b'[' | b']' => 2,
        b'!' | b'.' | b':' => 1,
        _ => 3,
    }
}
