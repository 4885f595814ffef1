//! Text for a screen, which draws what the module's font lacks.

use embedded_graphics::mono_font::{MonoFont, iso_8859_1, iso_8859_5, iso_8859_7, jis_x0201};
use embedded_graphics_core::geometry::Size;

use super::look_alikes::similar;
use super::pages::{self, Glyph};
use super::typesetter::{Letters, Typesetter};
use super::unicode::Letter;
use crate::glyphs::Shape;
use crate::model::Model;
use crate::model::facts::Facts;
use crate::protocol::font::{Face, Repertoire};

/// The width of a drawn character in the proportional mini font.
const MINI_WIDTH: u8 = 3;

/// What stands in one cell of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// A glyph of the module's font.
    Own(Glyph),
    /// An ASCII character that the font lacks.
    Lacking(char),
}

impl Sign {
    pub const SPACE: Self = Self::Own(Glyph::SPACE);
}

impl Typesetter {
    /// The signs of one line. A tab is a space.
    pub(crate) fn signs(self, line: &str) -> impl Iterator<Item = Sign> + Clone {
        Letters(line).flat_map(move |letter| {
            let character = if letter.character == '\t' { ' ' } else { letter.character };
            let own = pages::glyph(self.repertoire, self.font.face(), character);
            let lacking = (character.is_ascii_graphic() && own.is_none()).then_some(character);
            let spelling = self.spell(Letter::new(character));
            (0..spelling.len()).filter_map(move |index| match lacking {
                Some(character) => (index == 0).then_some(Sign::Lacking(character)),
                None => spelling.get(index).copied().map(Sign::Own),
            })
        })
    }

    /// The size of a sign with its spacing.
    pub(crate) fn cell(&self, sign: Sign) -> Size {
        let advance = match sign {
            Sign::Own(glyph) => self.advance(glyph),
            Sign::Lacking(_) if self.font.is_proportional() => {
                MINI_WIDTH.saturating_add(self.font.spacing())
            }
            Sign::Lacking(_) => self.advance(Glyph::SPACE),
        };
        Size::new(advance.into(), self.font.face().size().height)
    }

    /// The driver's own glyph for a sign, and the size to draw it in.
    pub(crate) fn shape<M: Model>(&self, sign: Sign) -> (Shape, Size) {
        let face = self.font.face();
        let character = match sign {
            Sign::Own(glyph) => pages::character(self.repertoire, face, glyph),
            Sign::Lacking(character) => character,
        };
        let size = self.cell(sign).saturating_sub(Size::new(self.font.spacing().into(), 0));
        if face == Face::Mini {
            return (Shape::mini(character, size.width), size);
        }
        // Only the fonts that this model needs end up in the firmware.
        let fonts = const { fonts_for(M::Firmware::REPERTOIRE) };
        let mut candidates = core::iter::successors(Some(character), |&last| similar(last)).take(5);
        let shape = candidates.find_map(|candidate| Shape::small(candidate, fonts));
        (shape.unwrap_or(Shape::UNKNOWN), size)
    }
}

const fn fonts_for(repertoire: Repertoire) -> &'static [&'static MonoFont<'static>] {
    const LATIN: &MonoFont<'_> = &iso_8859_1::FONT_6X10;
    const GREEK: &MonoFont<'_> = &iso_8859_7::FONT_6X10;
    match repertoire {
        Repertoire::Western => &[LATIN, GREEK],
        Repertoire::WesternAndCyrillic => &[LATIN, GREEK, &iso_8859_5::FONT_6X10],
        Repertoire::Katakana => &[LATIN, GREEK, &jis_x0201::FONT_6X13],
    }
}
