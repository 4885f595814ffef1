//! Turns text into a font's glyphs, and measures it.

use core::fmt;

use super::glyphs::Bitmap;
use super::letters::{Grouping, Letters};
use super::pages::{self, Glyph};
use super::spelling::Spelling;
use crate::protocol::font::{Face, Font, Repertoire};

/// Tab stops are this many spaces apart.
pub const TAB: u32 = 8;

/// How far a line has come, in dots.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub x: u32,
    last_stop: u32,
}

impl Column {
    pub const START: Self = Self { x: 0, last_stop: 0 };

    pub fn plus(self, dots: u32) -> Self {
        Self { x: self.x.saturating_add(dots), ..self }
    }
}

/// What stands in one cell of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelGlyph {
    /// A glyph of the module's font.
    BuiltIn(Glyph),
    /// One that the font lacks.
    Drawn(Bitmap),
}

impl LabelGlyph {
    pub const SPACE: Self = Self::BuiltIn(Glyph::SPACE);
}

/// How text becomes the module's glyphs.
#[derive(Debug)]
pub struct Encoding {
    pub repertoire: Repertoire,
    pub is_ascii_only: bool,
    pub grouping: Grouping,
    /// The glyph that is exactly a character beyond ASCII.
    pub glyph: fn(Face, char) -> Option<Glyph>,
    /// The glyphs of a letter, or of its stand-in, or else the replacement.
    pub spell: fn(&Typesetter, char) -> Spelling,
}

/// How a label draws characters as dots.
#[derive(Debug)]
pub struct Drawing {
    /// The signs of a letter, or of its stand-in.
    pub label_glyphs: fn(&Typesetter, char) -> Option<Spelling<LabelGlyph>>,
    /// The driver's version of one of the module's glyphs.
    pub copy: fn(&Typesetter, Glyph) -> Option<Bitmap>,
}

/// Measures and wraps text as a model shows it in one of its fonts.
///
/// It counts the stand-ins of `text_at`.
///
/// ```
/// use embedded_graphics::prelude::Size;
/// use noritake_vfd::model::Gu128x64;
/// use noritake_vfd::text::{Font, Typesetter};
///
/// let small = Typesetter::new(Gu128x64, Font::SMALL);
/// assert_eq!(small.measure("21°C"), Size::new(24, 7));
/// assert!(small.wrap("Grüße aus Köln", 60).eq(["Grüße aus", "Köln"]));
/// assert!(small.has('Ж') && !small.has('語'));
/// ```
#[derive(Clone, Copy)]
pub struct Typesetter {
    pub(crate) font: Font,
    pub(super) encoding: &'static Encoding,
    /// Only for a label.
    pub(super) drawing: Option<&'static Drawing>,
    pub(super) replacement: char,
}

impl Typesetter {
    pub(crate) fn with_tables(
        font: Font,
        encoding: &'static Encoding,
        drawing: Option<&'static Drawing>,
    ) -> Self {
        Self { font, encoding, drawing, replacement: '?' }
    }

    /// Sets what stands for a character that has no look-alike. The default is `?`, which is also
    /// used if the font lacks the replacement.
    #[must_use]
    pub const fn with_replacement(self, replacement: char) -> Self {
        Self { replacement, ..self }
    }

    /// Whether the font has `character` itself.
    pub fn has(&self, character: char) -> bool {
        let letter = (self.encoding.grouping.begin)(character);
        letter.is_some_and(|letter| self.exact(self.in_case(letter.character)).is_some())
    }

    /// The mini font has only capitals.
    fn in_case(&self, character: char) -> char {
        if self.font.face() == Face::Mini { character.to_ascii_uppercase() } else { character }
    }

    pub(super) fn exact(&self, character: char) -> Option<Glyph> {
        if character.is_ascii() {
            pages::ascii(self.encoding.repertoire, self.font.face(), character as u8)
        } else {
            (self.encoding.glyph)(self.font.face(), character)
        }
    }

    /// The glyph of an ASCII character, or of one that may stand in for it.
    pub(super) fn nearest_ascii(&self, character: char) -> Option<Glyph> {
        pages::nearest_ascii(self.encoding.repertoire, self.font.face(), character.try_into().ok()?)
    }

    pub(super) fn letters<'a>(&self, text: &'a str) -> Letters<'a> {
        Letters { rest: text, grouping: &self.encoding.grouping }
    }

    /// The module's glyphs for `letter`.
    pub(super) fn spell(&self, letter: char) -> Spelling {
        (self.encoding.spell)(self, letter)
    }

    /// What `spell` makes of `letter`, or else of the replacement if that is one glyph.
    pub(super) fn or_replacement<G>(
        &self,
        letter: char,
        spell: fn(&Self, char) -> Option<Spelling<G>>,
        unknown: G,
    ) -> Spelling<G> {
        spell(self, letter).unwrap_or_else(|| {
            let replacement = (self.encoding.grouping.begin)(self.replacement);
            match replacement.and_then(|letter| spell(self, letter.character)) {
                Some(one @ Spelling([_, None, _])) => one,
                _ => unknown.into(),
            }
        })
    }

    /// The codes of `text`, for a font with one page and a place with one line.
    pub(crate) fn codes(self, text: &str) -> impl Iterator<Item = u8> {
        self.letters(text).flat_map(move |letter| self.spell(letter)).map(|glyph| glyph.code)
    }

    /// A glyph's width with its spacing.
    pub(crate) fn advance(&self, glyph: Glyph) -> u8 {
        let width = match self.font.face() {
            Face::Mini if self.font.is_proportional() => pages::mini_width(glyph.code),
            face => face.size().width as u8,
        };
        width.saturating_add(self.font.spacing())
    }

    /// The next tab stop after `column`.
    pub(super) fn tab(&self, column: Column) -> Column {
        let (mut stop, apart) = (column.last_stop, TAB * u32::from(self.advance(Glyph::SPACE)));
        // Dividing would bring a routine of its own into a small chip's firmware.
        while stop <= column.x && stop < u32::MAX {
            stop = stop.saturating_add(apart);
        }
        Column { x: stop, last_stop: stop }
    }
}

impl PartialEq for Typesetter {
    fn eq(&self, other: &Self) -> bool {
        // Function pointers cannot be compared reliably, so compare the facts that choose them.
        let key = |it: &Self| {
            (it.font, it.replacement, it.encoding.repertoire, it.encoding.is_ascii_only)
        };
        key(self) == key(other)
    }
}

impl Eq for Typesetter {}

impl fmt::Debug for Typesetter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Typesetter")
            .field("font", &self.font)
            .field("repertoire", &self.encoding.repertoire)
            .field("replacement", &self.replacement)
            .finish()
    }
}
