//! The few glyphs that show one letter.

use super::pages::Glyph;

/// The one to three glyphs that show a letter, such as `EUR` for `€`. Iterating removes them from
/// the front.
#[derive(Clone, Copy, Debug)]
pub struct Spelling<G = Glyph>(pub [Option<G>; 3]);

impl<G> Spelling<G> {
    pub const EMPTY: Self = Self([None, None, None]);
}

impl<G> From<G> for Spelling<G> {
    fn from(glyph: G) -> Self {
        Self([Some(glyph), None, None])
    }
}

impl<G: Copy> Iterator for Spelling<G> {
    type Item = G;

    fn next(&mut self) -> Option<G> {
        let [first, second, third] = self.0;
        self.0 = [second, third, None];
        first
    }
}
