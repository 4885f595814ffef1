//! Text for a label, which draws what the module's font lacks.

use embedded_graphics_core::geometry::Size;

use super::glyphs::{self, Bitmap, GlyphShape};
use super::letters::Letters;
use super::lines::before;
use super::look_alikes::{stand_in, twin};
use super::pages::Glyph;
use super::spelling::Spelling;
use super::typesetter::{Column, Sign, Typesetter};
use super::unicode::simplify;

/// The signs of one line.
#[derive(Clone, Debug)]
pub struct Signs<'a> {
    typesetter: Typesetter,
    letters: Letters<'a>,
    /// What is left of the last letter.
    pending: Spelling<Sign>,
}

impl Iterator for Signs<'_> {
    type Item = Sign;

    fn next(&mut self) -> Option<Sign> {
        loop {
            if let Some(sign) = self.pending.next() {
                return Some(sign);
            }
            self.pending = self.typesetter.signs_of(self.letters.next()?);
        }
    }
}

impl Typesetter {
    pub(crate) fn signs(self, line: &str) -> Signs<'_> {
        Signs { typesetter: self, letters: self.letters(line), pending: Spelling::EMPTY }
    }

    fn signs_of(&self, letter: char) -> Spelling<Sign> {
        let signs = |typesetter: &Self, letter| (typesetter.drawing?.signs)(typesetter, letter);
        self.or_replacement(letter, signs, Sign::Own(Glyph::UNKNOWN))
    }

    /// The glyphs for the module to scroll, with their stand-ins. `None` is ASCII that it lacks.
    pub(crate) fn marquee_glyphs(self, line: &str) -> impl Iterator<Item = Option<Glyph>> {
        self.letters(line).flat_map(move |letter| {
            let is_lacking = letter.is_ascii_graphic() && self.exact(letter).is_none();
            self.spell(letter).map(move |glyph| (!is_lacking).then_some(glyph))
        })
    }

    /// The size of a sign with its spacing.
    pub(crate) fn cell(&self, sign: Sign) -> Size {
        let advance = match sign {
            Sign::Own(glyph) => self.advance(glyph),
            Sign::Drawn(bitmap) => {
                GlyphShape::new(bitmap, self.font).width().saturating_add(self.font.spacing())
            }
        };
        Size::new(advance.into(), self.font.face().size().height)
    }

    /// The driver's own glyph for a sign.
    pub(crate) fn shape(&self, sign: Sign) -> GlyphShape {
        let bitmap = match sign {
            Sign::Own(glyph) => self.drawing.and_then(|drawing| (drawing.copy)(self, glyph)),
            Sign::Drawn(bitmap) => Some(bitmap),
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
            _ => column.plus(self.signs_of(letter).map(|sign| self.cell(sign).width).sum()),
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
        let signs = self.drawing.and_then(|drawing| (drawing.signs)(self, '…'));
        if signs.is_some() { "…" } else { "..." }
    }
}

/// The sign of an ASCII character.
pub fn ascii(typesetter: &Typesetter, letter: char) -> Option<Spelling<Sign>> {
    let letter = if letter == '\t' { ' ' } else { letter };
    let drawn = || glyphs::ascii(typesetter.font.face(), letter).map(Sign::Drawn);
    typesetter.exact(letter).map(Sign::Own).or_else(drawn).map(Spelling::from)
}

/// The signs of any letter, or of its stand-in.
pub fn any(typesetter: &Typesetter, letter: char) -> Option<Spelling<Sign>> {
    let letter = simplify(letter);
    if letter.is_ascii() {
        return ascii(typesetter, letter);
    }
    let exact = |character| {
        let own = typesetter.exact(character).or_else(|| typesetter.exact(twin(character)?));
        let drawn = || glyphs::any(typesetter.font.face(), character).map(Sign::Drawn);
        own.map(Sign::Own).or_else(drawn)
    };
    exact(letter).map(Spelling::from).or_else(|| stand_in(letter, &exact))
}
