//! Turns text into a font's glyphs, and measures it.

use super::look_alikes::{similar, spelt_out};
use super::pages::{self, Glyph};
use super::unicode::{self, Letter};
use crate::model::Model;
use crate::model::facts::Facts;
use crate::protocol::font::{Face, Font, Repertoire};

/// Tab stops are this many spaces apart.
pub const TAB: u32 = 8;

/// The glyphs of one letter.
pub type Spelling = heapless::Vec<Glyph, 3, u8>;

/// Measures and wraps text as a model shows it in one of its fonts.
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Typesetter {
    pub(crate) font: Font,
    pub(super) repertoire: Repertoire,
    replacement: char,
}

impl Typesetter {
    /// For `font` on this model.
    pub fn new<M: Model>(_model: M, font: Font) -> Self {
        Self::of::<M>(font)
    }

    pub(crate) const fn of<M: Model>(font: Font) -> Self {
        Self { font, repertoire: M::Firmware::REPERTOIRE, replacement: '?' }
    }

    /// Sets what stands for a character that has no look-alike. The default is `?`, which is also
    /// used if the font lacks the replacement.
    #[must_use]
    pub const fn with_replacement(self, replacement: char) -> Self {
        Self { replacement, ..self }
    }

    /// Whether the font has `character` itself.
    pub fn has(&self, character: char) -> bool {
        self.exact(unicode::unify(character)).is_some()
    }

    fn exact(&self, character: char) -> Option<Glyph> {
        let face = self.font.face();
        let character = if face == Face::Mini { character.to_ascii_uppercase() } else { character };
        pages::glyph(self.repertoire, face, character)
    }

    fn nearest(&self, character: char) -> Option<Glyph> {
        // The bound guards against a circle of look-alikes.
        let candidates = core::iter::successors(Some(character), |&last| similar(last));
        candidates.take(5).find_map(|candidate| self.exact(candidate))
    }

    pub(crate) fn spell(&self, letter: Letter) -> Spelling {
        let character = letter.character;
        let all = |characters: &mut dyn Iterator<Item = char>| {
            characters.take(3).map(|part| self.nearest(part)).collect::<Option<Spelling>>()
        };
        let spelling = match (self.exact(character), spelt_out(character)) {
            (Some(glyph), _) => Some([glyph].into_iter().collect()),
            (None, Some(parts)) => all(&mut parts.chars()),
            (None, None) => match unicode::decompose(character) {
                // A voiced kana is two glyphs.
                Some((kana, '\u{3099}')) => all(&mut [kana, '゛'].into_iter()),
                Some((kana, '\u{309a}')) => all(&mut [kana, '゜'].into_iter()),
                _ => all(&mut [character].into_iter()),
            },
        };
        spelling.unwrap_or_else(|| {
            let replacement = self.nearest(unicode::unify(self.replacement));
            [replacement.unwrap_or(Glyph::standard(b'?'))].into_iter().collect()
        })
    }

    /// The codes of `text`, for a font with one page and a place with one line.
    pub(crate) fn codes(self, text: &str) -> impl Iterator<Item = u8> {
        Letters(text).flat_map(move |letter| self.spell(letter)).map(|glyph| glyph.code)
    }

    /// A glyph's width with its spacing.
    pub(crate) fn advance(&self, glyph: Glyph) -> u8 {
        let width = match self.font.face() {
            Face::Mini if self.font.is_proportional() => pages::mini_width(glyph.code),
            face => face.size().width as u8,
        };
        width.saturating_add(self.font.spacing())
    }

    /// Where `letter` ends if it starts `x` dots into a line.
    pub(crate) fn after(&self, letter: Letter, x: u32) -> u32 {
        if letter.character == '\t' {
            let stops = TAB * u32::from(self.advance(Glyph::SPACE));
            return (x / stops).saturating_add(1).saturating_mul(stops);
        }
        self.spell(letter).iter().fold(x, |x, &glyph| x.saturating_add(self.advance(glyph).into()))
    }

    pub(crate) fn end_of(&self, line: &str, x: u32) -> u32 {
        Letters(line).fold(x, |x, letter| self.after(letter, x))
    }
}

/// The visible letters of the text that is left, each with its marks.
#[derive(Clone, Debug)]
pub struct Letters<'a>(pub &'a str);

impl Iterator for Letters<'_> {
    type Item = Letter;

    fn next(&mut self) -> Option<Letter> {
        let unseen = |character| unicode::is_invisible(character) || unicode::is_mark(character);
        let mut characters = self.0.trim_start_matches(unseen).chars();
        let mut letter = Letter::new(characters.next()?);
        self.0 = characters.as_str();
        while let Some(mark) = characters.next().filter(|&next| unicode::is_mark(next)) {
            letter.add(mark);
            self.0 = characters.as_str();
        }
        Some(letter)
    }
}
