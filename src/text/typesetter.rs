//! Turns text into a font's glyphs, and measures it.

use core::fmt;

use super::glyph_run::GlyphRun;
use super::glyphs::Bitmap;
use super::letters::{Grouping, Letters};
use super::pages::{self, Glyph};
use crate::protocol::font::{Face, Font, Repertoire};

/// Tab stops are this many spaces apart.
pub const TAB: u32 = 8;

/// A horizontal position within a line, in dots from its start.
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

/// One glyph of a label: either built into the module or drawn by the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelGlyph {
    /// A glyph of the module's font.
    BuiltIn(Glyph),
    /// A glyph that the module's font lacks, with the dots that the driver draws for it.
    Drawn(Bitmap),
}

impl LabelGlyph {
    pub const SPACE: Self = Self::BuiltIn(Glyph::SPACE);
}

/// The functions that turn text into the module's glyphs, for one character set.
#[derive(Debug)]
pub struct Encoding {
    pub repertoire: Repertoire,
    pub is_ascii_only: bool,
    pub grouping: Grouping,
    /// Returns the font's glyph for a non-ASCII character, without trying substitutes.
    pub glyph: fn(Face, char) -> Option<Glyph>,
    /// Returns the glyphs that show a letter. In order of preference: the letter's own glyph, the
    /// glyphs of a substitute, or the replacement character's glyph.
    pub glyphs_for: fn(&Typesetter, char) -> GlyphRun,
}

/// The functions that supply bitmaps for a label's text, for one character set. The driver sends
/// these bitmaps as graphics where it cannot use the module's built-in font.
#[derive(Debug)]
pub struct Drawing {
    /// Returns the glyphs that a label uses for a letter: the letter's own, or else a substitute's.
    /// Returns `None` if neither exists.
    pub label_glyphs: fn(&Typesetter, char) -> Option<GlyphRun<LabelGlyph>>,
    /// Returns a bitmap copy of one of the module's built-in glyphs. The driver uses it when it
    /// must draw the glyph as graphics instead of sending its character code.
    pub copy: fn(&Typesetter, Glyph) -> Option<Bitmap>,
}

/// Measures and wraps text for one display model and one of its built-in fonts.
///
/// The sizes are those of text written with the driver's `text_at`, which substitutes for
/// characters that the font lacks: `…` becomes `...`, for example. A label draws `…` or `œ` as one
/// glyph, so its text can be narrower. Measure a label with
/// [`Label::measure`](crate::Label::measure).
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
    /// The functions that draw glyphs as dots. This is `None` unless the typesetter is for a label.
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

    /// Sets the character to show in place of any character that has neither a glyph nor a
    /// look-alike. The default is `?`. If the font lacks `replacement` itself, `?` is shown.
    #[must_use]
    pub const fn with_replacement(self, replacement: char) -> Self {
        Self { replacement, ..self }
    }

    /// Whether the module's font has a glyph for `character`, so that no substitute is needed.
    pub fn has(&self, character: char) -> bool {
        let letter = (self.encoding.grouping.begin)(character);
        letter.is_some_and(|letter| self.exact(self.in_case(letter.character)).is_some())
    }

    /// Converts `character` to a capital if the font is the mini font, which has no small letters.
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

    /// Returns the font's glyph for an ASCII `character`, or a similar glyph if the font lacks it.
    /// Returns `None` if there is neither, or if `character` is not ASCII.
    pub(super) fn nearest_ascii(&self, character: char) -> Option<Glyph> {
        pages::nearest_ascii(self.encoding.repertoire, self.font.face(), character.try_into().ok()?)
    }

    pub(super) fn letters<'a>(&self, text: &'a str) -> Letters<'a> {
        Letters { rest: text, grouping: &self.encoding.grouping }
    }

    /// The module's glyphs for `letter`.
    pub(super) fn glyphs_for(&self, letter: char) -> GlyphRun {
        (self.encoding.glyphs_for)(self, letter)
    }

    /// Looks `letter` up with `glyphs_for`. If that finds nothing, falls back to the replacement
    /// character (`?` by default). If the replacement cannot be shown as exactly one glyph, falls
    /// back to `unknown`.
    pub(super) fn or_replacement<G>(
        &self,
        letter: char,
        glyphs_for: fn(&Self, char) -> Option<GlyphRun<G>>,
        unknown: G,
    ) -> GlyphRun<G> {
        glyphs_for(self, letter).unwrap_or_else(|| {
            let replacement = (self.encoding.grouping.begin)(self.replacement);
            match replacement.and_then(|letter| glyphs_for(self, letter.character)) {
                Some(one @ GlyphRun([_, None, _])) => one,
                _ => unknown.into(),
            }
        })
    }

    /// Converts `text` to the module's character codes. It does not handle line breaks or switch
    /// code pages, so use it only for a single line, in a font with one code page.
    pub(crate) fn codes(self, text: &str) -> impl Iterator<Item = u8> {
        self.letters(text).flat_map(move |letter| self.glyphs_for(letter)).map(|glyph| glyph.code)
    }

    /// The width of `glyph` in dots, including the gap after it.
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
        // Loop instead of dividing, so that firmware for a small chip need not link a division
        // routine.
        while stop <= column.x && stop < u32::MAX {
            stop = stop.saturating_add(apart);
        }
        Column { x: stop, last_stop: stop }
    }
}

impl PartialEq for Typesetter {
    fn eq(&self, other: &Self) -> bool {
        // Function pointers cannot be compared reliably, and `encoding` holds several. So compare
        // encodings by their character set and their ASCII-only flag.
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
