//! Text for a label, which draws what the module's font lacks.

use embedded_graphics_core::geometry::Size;

use super::glyphs::{self, Bitmap, GlyphShape};
use super::letters::Letters;
use super::lines::before;
use super::look_alikes::{stand_in, twin};
use super::pages::Glyph;
use super::spelling::Spelling;
use super::typesetter::{Column, LabelGlyph, Typesetter};
use super::unicode::simplify;

/// The signs of one line.
#[derive(Clone, Debug)]
pub struct LabelGlyphs<'a> {
    typesetter: Typesetter,
    letters: Letters<'a>,
    /// What is left of the last letter.
    pending: Spelling<LabelGlyph>,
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
        LabelGlyphs { typesetter: self, letters: self.letters(line), pending: Spelling::EMPTY }
    }

    fn glyphs_of(&self, letter: char) -> Spelling<LabelGlyph> {
        let label_glyphs =
            |typesetter: &Self, letter| (typesetter.drawing?.label_glyphs)(typesetter, letter);
        self.or_replacement(letter, label_glyphs, LabelGlyph::BuiltIn(Glyph::UNKNOWN))
    }

    /// The glyphs for the module to scroll, with their stand-ins. `None` is ASCII that it lacks.
    pub(crate) fn marquee_glyphs(self, line: &str) -> impl Iterator<Item = Option<Glyph>> {
        self.letters(line).flat_map(move |letter| {
            let is_lacking = letter.is_ascii_graphic() && self.exact(letter).is_none();
            self.spell(letter).map(move |glyph| (!is_lacking).then_some(glyph))
        })
    }

    /// The size of a sign with its spacing.
    pub(crate) fn cell(&self, glyph: LabelGlyph) -> Size {
        let advance = match glyph {
            LabelGlyph::BuiltIn(glyph) => self.advance(glyph),
            LabelGlyph::Drawn(bitmap) => {
                GlyphShape::new(bitmap, self.font).width().saturating_add(self.font.spacing())
            }
        };
        Size::new(advance.into(), self.font.face().size().height)
    }

    /// The driver's own glyph for a sign.
    pub(crate) fn shape(&self, glyph: LabelGlyph) -> GlyphShape {
        let bitmap = match glyph {
            LabelGlyph::BuiltIn(glyph) => {
                self.drawing.and_then(|drawing| (drawing.copy)(self, glyph))
            }
            LabelGlyph::Drawn(bitmap) => Some(bitmap),
        };
        GlyphShape::new(bitmap.unwrap_or(Bitmap::BLANK), self.font)
    }

    /// Where `letter` ends if it starts at `column`.
    pub(super) fn after(&self, letter: char, column: Column) -> Column {
        match (letter, self.drawing) {
            ('\t', None) => self.tab(column),
            (_, None) => {
                column.plus(self.spell(letter).map(|it| u32::from(self.advance(it))).sum())
            }
            _ => column.plus(self.glyphs_of(letter).map(|glyph| self.cell(glyph).width).sum()),
        }
    }

    /// Where `line` ends if it starts at `column`.
    pub(super) fn end_of(&self, line: &str, column: Column) -> u32 {
        self.letters(line).fold(column, |column, letter| self.after(letter, column)).x
    }

    /// The width of `line`, with the spacing after its last sign.
    pub(crate) fn width_of(&self, line: &str) -> u32 {
        self.end_of(line, Column::START)
    }

    /// The longest start of `line` that is whole letters and fits `width`.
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

    /// What ends a line that has been cut.
    pub(crate) fn ellipsis(&self) -> &'static str {
        let label_glyphs = self.drawing.and_then(|drawing| (drawing.label_glyphs)(self, '…'));
        if label_glyphs.is_some() { "…" } else { "..." }
    }
}

/// The sign of an ASCII character.
pub fn ascii(typesetter: &Typesetter, letter: char) -> Option<Spelling<LabelGlyph>> {
    let letter = if letter == '\t' { ' ' } else { letter };
    let drawn = || glyphs::ascii(typesetter.font.face(), letter).map(LabelGlyph::Drawn);
    typesetter.exact(letter).map(LabelGlyph::BuiltIn).or_else(drawn).map(Spelling::from)
}

/// The signs of any letter, or of its stand-in.
pub fn any(typesetter: &Typesetter, letter: char) -> Option<Spelling<LabelGlyph>> {
    let letter = simplify(letter);
    if letter.is_ascii() {
        return ascii(typesetter, letter);
    }
    let exact = |character| {
        let own = typesetter.exact(character).or_else(|| typesetter.exact(twin(character)?));
        let drawn = || glyphs::any(typesetter.font.face(), character).map(LabelGlyph::Drawn);
        own.map(LabelGlyph::BuiltIn).or_else(drawn)
    };
    exact(letter).map(Spelling::from).or_else(|| stand_in(letter, &exact))
}
