//! A short sequence of glyphs that together show one letter, such as `EUR` for `€`.

use super::pages::Glyph;

/// The one to three glyphs that show a letter, such as `EUR` for `€`. Iterating removes them from
/// the front.
#[derive(Clone, Copy, Debug)]
pub struct GlyphRun<G = Glyph>(pub [Option<G>; 3]);

impl<G> GlyphRun<G> {
    pub const EMPTY: Self = Self([None, None, None]);
}

impl<G> From<G> for GlyphRun<G> {
    fn from(glyph: G) -> Self {
        Self([Some(glyph), None, None])
    }
}

impl<G: Copy> Iterator for GlyphRun<G> {
    type Item = G;

    fn next(&mut self) -> Option<G> {
        let [first, second, third] = self.0;
        self.0 = [second, third, None];
        first
    }
}
