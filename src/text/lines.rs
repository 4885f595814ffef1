//! Breaks text into lines.

use embedded_graphics_core::geometry::Size;

use super::typesetter::{Column, Typesetter};

impl Typesetter {
    /// The room that `text` takes, with the spacing after the last glyph.
    pub fn measure(&self, text: &str) -> Size {
        let (width, lines) = lines(text).fold((0, 0_u32), |(width, lines), line| {
            (self.end_of(line, Column::START).max(width), lines.saturating_add(1))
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
        self.lines(text, Breaks::AT_WORDS, width)
    }

    pub(crate) fn lines<'a>(
        &self,
        text: &'a str,
        breaks: Breaks,
        width: u32,
    ) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let typesetter = *self;
        split(text, move |rest| breaks.first_line(&typesetter, rest, Column::START, width))
    }
}

pub fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The lines of `text`, as its line ends give them.
pub fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    split(text, at_line_end)
}

fn split<'a>(
    mut all: &'a str,
    first_line: impl Fn(&'a str) -> Line<'a> + Clone,
) -> impl Iterator<Item = &'a str> + Clone {
    core::iter::from_fn(move || {
        let Line { text, rest, is_wrapped } = (!all.is_empty()).then(|| first_line(all))?;
        all = if is_wrapped { rest } else { after_line_end(rest) };
        Some(text)
    })
}

fn after_line_end(text: &str) -> &str {
    let mut characters = text.chars();
    if characters.next() == Some('\r') && text.as_bytes().get(1) == Some(&b'\n') {
        characters.next();
    }
    characters.as_str()
}

/// The first line of a text.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub text: &'a str,
    /// It starts with the line end, if there is one.
    pub rest: &'a str,
    pub is_wrapped: bool,
}

/// Where lines break. Firmware has word wrapping only if it names it.
#[derive(Clone, Copy, Debug)]
pub struct Breaks(Option<Wrap>);

type Wrap = for<'a> fn(&Typesetter, &'a str, Column, u32) -> Line<'a>;

impl Breaks {
    pub const AT_LINE_ENDS: Self = Self(None);
    pub const AT_WORDS: Self = Self(Some(at_word));

    /// For a line of `width` dots that is full up to `start`.
    pub(super) fn first_line<'a>(
        self,
        typesetter: &Typesetter,
        text: &'a str,
        start: Column,
        width: u32,
    ) -> Line<'a> {
        self.0.map_or_else(|| at_line_end(text), |wrap| wrap(typesetter, text, start, width))
    }
}

/// What comes before `tail`, which is an end of `text`.
pub fn before<'a>(text: &'a str, tail: &str) -> &'a str {
    text.get(..text.len() - tail.len()).unwrap_or_default()
}

fn at_line_end(text: &str) -> Line<'_> {
    let rest = text.trim_start_matches(|character| !is_line_end(character));
    Line { text: before(text, rest), rest, is_wrapped: false }
}

fn at_word<'a>(typesetter: &Typesetter, text: &'a str, start: Column, width: u32) -> Line<'a> {
    const BLANKS: [char; 2] = [' ', '\t'];
    let (mut letters, mut column) = (typesetter.letters(text), start);
    let mut last_chance = (start.x > 0).then_some(text);
    loop {
        let here = letters.rest;
        let Some(letter) = letters.next().filter(|&letter| !is_line_end(letter)) else {
            return at_line_end(text);
        };
        // A space that must not break is a letter here.
        let is_blank = letter <= ' ' && before(here, letters.rest).ends_with(BLANKS);
        let is_first = column.x == 0;
        column = typesetter.after(letter, column);
        if column.x > width && !is_blank && !is_first {
            let rest = last_chance.unwrap_or(here);
            let line = before(text, rest).trim_end_matches(BLANKS);
            if start.x == 0 && typesetter.letters(line).next().is_none() {
                // The indent gives way to a word that does not fit after it.
                return at_word(typesetter, rest, start, width);
            }
            return Line { text: line, rest, is_wrapped: true };
        } else if is_blank || here.starts_with('-') && !is_first && last_chance != Some(here) {
            last_chance = Some(letters.rest);
        }
    }
}
