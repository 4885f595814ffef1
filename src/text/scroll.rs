//! Encodes text for the module's scroll command. The whole text must use one font and one code
//! page.

use super::lines::lines;
use super::pages::Glyph;
use super::typesetter::Typesetter;
use crate::InputError;
use crate::protocol::Checked;
use crate::protocol::font::{CodePage, Font};
use crate::protocol::gu600::windows::SCROLL_BYTES;

#[derive(Debug)]
pub struct ScrollText {
    pub font: Font,
    /// The character codes, with 0Dh between lines and 00h at the end.
    pub codes: heapless::Vec<u8, SCROLL_BYTES>,
}

impl ScrollText {
    pub fn new(typesetter: Typesetter, text: &str) -> Checked<Self> {
        let mut codes = heapless::Vec::new();
        let limit = SCROLL_BYTES as u16 - 1;
        let mut push = |code| codes.push(code).map_err(|_| InputError::TooLong { limit });
        let mut page = None;
        for (number, line) in lines(text).enumerate() {
            if number > 0 {
                push(0x0D)?;
            }
            for glyph in typesetter.letters(line).flat_map(|letter| typesetter.glyphs_for(letter)) {
                // All glyphs must come from one code page. Spaces are exempt, as both pages have
                // one.
                if glyph != Glyph::SPACE && *page.get_or_insert(glyph.page) != glyph.page {
                    return Err(InputError::MixedCodePages);
                }
                push(glyph.code)?;
            }
        }
        push(0x00)?;
        Ok(Self { font: typesetter.font.with_code_page(page.unwrap_or(CodePage::Standard)), codes })
    }
}
