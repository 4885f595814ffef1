//! Breaks text into lines.

use embedded_graphics_core::geometry::Size;

use super::typesetter::{Letters, Typesetter};

impl Typesetter {
    /// The room that `text` takes, with the spacing after the last glyph.
    pub fn measure(&self, text: &str) -> Size {
        let (width, lines) = self.wrap(text, u32::MAX).fold((0, 0_u32), |(width, lines), line| {
            (self.end_of(line, 0).max(width), lines.saturating_add(1))
        });
        Size::new(width, lines.saturating_mul(self.font.line_height()).saturating_sub(1))
    }

    /// Breaks `text` into lines of at most `width` dots: at line ends, then at spaces and after
    /// hyphens, and inside a word only if it is wider than a line.
    pub fn wrap<'a>(
        &self,
        text: &'a str,
        width: u32,
    ) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        Lines::new(*self, text, width, 0).map(|line| line.text)
    }
}

pub fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub text: &'a str,
    /// What follows it starts a new line.
    pub ended: bool,
}

#[derive(Clone, Debug)]
pub struct Lines<'a> {
    typesetter: Typesetter,
    rest: &'a str,
    width: u32,
    /// The dots that the next line holds already.
    taken: u32,
}

impl<'a> Lines<'a> {
    pub fn new(typesetter: Typesetter, text: &'a str, width: u32, taken: u32) -> Self {
        Self { typesetter, rest: text, width, taken }
    }

    /// What comes before `tail`, which is an end of the rest.
    fn before(&self, tail: &str) -> &'a str {
        self.rest.get(..self.rest.len() - tail.len()).unwrap_or_default()
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        const BLANKS: [char; 2] = [' ', '\t'];
        let mut letters = Letters(self.rest);
        let mut x = core::mem::take(&mut self.taken);
        let mut last_chance = (x > 0).then_some(self.rest);
        let (text, rest) = loop {
            let here = letters.0;
            let Some(letter) = letters.next() else {
                let text = core::mem::take(&mut self.rest);
                return (!text.is_empty()).then_some(Line { text, ended: false });
            };
            if is_line_end(letter.character) {
                let tail = letters.0.strip_prefix('\n').filter(|_| letter.character == '\r');
                break (self.before(here), tail.unwrap_or(letters.0));
            }
            let (is_first, is_blank) = (x == 0, here.starts_with(BLANKS));
            x = self.typesetter.after(letter, x);
            if x > self.width && !is_blank && !is_first {
                let rest = last_chance.unwrap_or(here);
                break (self.before(rest).trim_end_matches(BLANKS), rest);
            } else if is_blank || here.starts_with('-') && !is_first && last_chance != Some(here) {
                last_chance = Some(letters.0);
            }
        };
        self.rest = rest;
        Some(Line { text, ended: true })
    }
}
