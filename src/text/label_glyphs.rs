//! Turns a label's text into glyphs, including those that the driver draws because the module's
//! font lacks them.

use embedded_graphics_core::geometry::Size;

use super::glyph_run::GlyphRun;
use super::glyphs::{self, Bitmap, GlyphShape};
use super::letters::Letters;
use super::lines::before;
use super::look_alikes::{stand_in, twin};
use super::pages::Glyph;
use super::typesetter::{Column, LabelGlyph, Typesetter};
use super::unicode::simplify;

/// An iterator over the glyphs of one line of a label.
#[derive(Clone, Debug)]
pub struct LabelGlyphs<'a> {
    typesetter: Typesetter,
    letters: Letters<'a>,
    /// The glyphs of the current letter that have not been returned yet.
    pending: GlyphRun<LabelGlyph>,
}

impl Iterator for LabelGlyphs<'_> {
    type Item = LabelGlyph;

    fn next(&mut self) -> Option<LabelGlyph> {
        loop {
            if let Some(glyph) = self.pending.next() {
                return Some(glyph);
            }
            self.pending = self.typesetter.glyphs_of(self.letters.next()?);
        }
    }
}

impl Typesetter {
    pub(crate) fn label_glyphs(self, line: &str) -> LabelGlyphs<'_> {
        LabelGlyphs { typesetter: self, letters: self.letters(line), pending: GlyphRun::EMPTY }
    }

    fn glyphs_of(&self, letter: char) -> GlyphRun<LabelGlyph> {
        let label_glyphs =
            |typesetter: &Self, letter| (typesetter.drawing?.label_glyphs)(typesetter, letter);
        self.or_replacement(letter, label_glyphs, LabelGlyph::BuiltIn(Glyph::UNKNOWN))
    }

    /// The built-in glyphs with which the module can scroll `line`. A non-ASCII character that the
    /// font lacks gets a substitute. An ASCII character that the font lacks gives `None`, in which
    /// case the driver must scroll the line instead of the module.
    pub(crate) fn marquee_glyphs(self, line: &str) -> impl Iterator<Item = Option<Glyph>> {
        self.letters(line).flat_map(move |letter| {
            let is_lacking = letter.is_ascii_graphic() && self.exact(letter).is_none();
            self.glyphs_for(letter).map(move |glyph| (!is_lacking).then_some(glyph))
        })
    }

    /// The size of `glyph`, including the spacing after it.
    pub(crate) fn cell(&self, glyph: LabelGlyph) -> Size {
        let advance = match glyph {
            LabelGlyph::BuiltIn(glyph) => self.advance(glyph),
            LabelGlyph::Drawn(bitmap) => {
                GlyphShape::new(bitmap, self.font).width().saturating_add(self.font.spacing())
            }
        };
        Size::new(advance.into(), self.font.face().size().height)
    }

    /// The dots with which the driver draws `glyph`, at the size of this font.
    pub(crate) fn shape(&self, glyph: LabelGlyph) -> GlyphShape {
        let bitmap = match glyph {
            LabelGlyph::BuiltIn(glyph) => {
                self.drawing.and_then(|drawing| (drawing.copy)(self, glyph))
            }
            LabelGlyph::Drawn(bitmap) => Some(bitmap),
        };
        GlyphShape::new(bitmap.unwrap_or(Bitmap::BLANK), self.font)
    }

    /// The position after `letter` and its spacing, if the letter starts at `column`.
    pub(super) fn after(&self, letter: char, column: Column) -> Column {
        match (letter, self.drawing) {
            ('\t', None) => self.tab(column),
            (_, None) => {
                column.plus(self.glyphs_for(letter).map(|it| u32::from(self.advance(it))).sum())
            }
            _ => column.plus(self.glyphs_of(letter).map(|glyph| self.cell(glyph).width).sum()),
        }
    }

    /// The x position after `line`, including the spacing after its last glyph, if the line starts
    /// at `column`.
    pub(super) fn end_of(&self, line: &str, column: Column) -> u32 {
        self.letters(line).fold(column, |column, letter| self.after(letter, column)).x
    }

    /// The width of `line` in dots, including the spacing after its last glyph.
    pub(crate) fn width_of(&self, line: &str) -> u32 {
        self.end_of(line, Column::START)
    }

    /// The longest prefix of `line` that ends between two letters and is at most `width` dots wide.
    pub(crate) fn head<'a>(&self, line: &'a str, width: u32) -> &'a str {
        let (mut letters, mut column) = (self.letters(line), Column::START);
        loop {
            let here = letters.rest;
            let Some(letter) = letters.next() else { return line };
            column = self.after(letter, column);
            if column.x > width {
                return before(line, here);
            }
        }
    }

    /// The text that marks a truncated line: `…`, or three full stops on an ASCII-only model.
    pub(crate) fn ellipsis(&self) -> &'static str {
        let label_glyphs = self.drawing.and_then(|drawing| (drawing.label_glyphs)(self, '…'));
        if label_glyphs.is_some() { "…" } else { "..." }
    }
}

/// The glyph that a label uses for an ASCII character: the module's built-in glyph if there is one,
/// or else one that the driver draws. A tab is shown as a space.
pub fn ascii(typesetter: &Typesetter, letter: char) -> Option<GlyphRun<LabelGlyph>> {
    let letter = if letter == '\t' { ' ' } else { letter };
    let drawn = || glyphs::ascii(typesetter.font.face(), letter).map(LabelGlyph::Drawn);
    typesetter.exact(letter).map(LabelGlyph::BuiltIn).or_else(drawn).map(GlyphRun::from)
}

/// The glyphs that a label uses for any letter. In order of preference: the module's built-in
/// glyph, one that the driver draws, or the glyphs of a substitute.
pub fn any(typesetter: &Typesetter, letter: char) -> Option<GlyphRun<LabelGlyph>> {
    let letter = simplify(letter);
    if letter.is_ascii() {
        return ascii(typesetter, letter);
    }
    let exact = |character| {
        let own = typesetter.exact(character).or_else(|| typesetter.exact(twin(character)?));
        let drawn = || glyphs::any(typesetter.font.face(), character).map(LabelGlyph::Drawn);
        own.map(LabelGlyph::BuiltIn).or_else(drawn)
    };
    exact(letter).map(GlyphRun::from).or_else(|| stand_in(letter, &exact))
}
