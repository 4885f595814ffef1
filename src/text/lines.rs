//! Breaks text into lines.

use embedded_graphics_core::geometry::Size;

use super::typesetter::{Column, Typesetter};
use super::unicode::{is_digit_or_symbol, is_line_end};

impl Typesetter {
    /// The size of `text` as `text_at` writes it, with the spacing after the last glyph.
    ///
    /// For the text of a label, use [`Label::measure`](crate::Label::measure).
    pub fn measure(&self, text: &str) -> Size {
        self.size_of(lines(text))
    }

    /// Breaks `text` into lines that [`measure`](Self::measure) at most `width` dots.
    ///
    /// Lines break at line ends, at spaces, and after a hyphen that joins two words. A word is
    /// split only if it is wider than a line, and a number is not separated from its sign.
    pub fn wrap<'a>(
        &self,
        mut text: &'a str,
        width: u32,
    ) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let typesetter = *self;
        core::iter::from_fn(move || Breaks::AT_WORDS.take_line(&typesetter, &mut text, width))
    }

    /// The size of a block of `lines`, with the spacing after the last glyph of the widest.
    pub(crate) fn size_of<'a>(&self, lines: impl Iterator<Item = &'a str>) -> Size {
        let (width, count) = lines.fold((0, 0_u32), |(width, count), line| {
            (self.width_of(line).max(width), count.saturating_add(1))
        });
        Size::new(width, count.saturating_mul(self.font.line_height()).saturating_sub(1))
    }
}

/// Splits `text` at its line ends, without wrapping.
pub fn lines(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    core::iter::from_fn(move || (!text.is_empty()).then(|| at_line_end(text).advance(&mut text)))
}

fn after_line_end(text: &str) -> &str {
    let mut characters = text.chars();
    if characters.next() == Some('\r') && text.as_bytes().get(1) == Some(&b'\n') {
        characters.next();
    }
    characters.as_str()
}

/// A text, split after its first line.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub text: &'a str,
    /// The text after the line. Unless the line was wrapped, this begins with the line end.
    pub rest: &'a str,
    pub is_wrapped: bool,
}

impl<'a> Line<'a> {
    /// Sets `remaining` to the start of the next line, and returns this line's text.
    fn advance(self, remaining: &mut &'a str) -> &'a str {
        *remaining = if self.is_wrapped { self.rest } else { after_line_end(self.rest) };
        self.text
    }
}

/// The rule for breaking lines: at line ends only, or also between words. Word wrapping is behind a
/// function pointer, so that its code is linked only into firmware that wraps text.
#[derive(Clone, Copy, Debug)]
pub struct Breaks(Option<Wrap>);

type Wrap = for<'a> fn(&Typesetter, &'a str, Column, u32) -> Line<'a>;

impl Breaks {
    pub const AT_LINE_ENDS: Self = Self(None);
    pub const AT_WORDS: Self = Self(Some(at_word));

    pub fn wraps(self) -> bool {
        self.0.is_some()
    }

    /// Removes the first line from `text` and returns it, or returns `None` if `text` is empty.
    pub fn take_line<'a>(
        self,
        typesetter: &Typesetter,
        text: &mut &'a str,
        width: u32,
    ) -> Option<&'a str> {
        (!text.is_empty())
            .then(|| self.first_line(typesetter, text, Column::START, width).advance(text))
    }

    /// Splits off the first line of `text`, for a line that is `width` dots wide and already filled
    /// up to `start`.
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

/// The part of `text` before `tail`, which must be a suffix of `text`.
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
    let (mut previous, mut number_start) = (' ', None);
    loop {
        let here = letters.rest;
        let Some(letter) = letters.next().filter(|&letter| !is_line_end(letter)) else {
            return at_line_end(text);
        };
        // A line must not break at a no-break space. `letters` turns those into plain spaces, so
        // check the source text.
        let is_blank = letter <= ' ' && before(here, letters.rest).ends_with(BLANKS);
        let is_first = column.x == 0;
        // Track where the current number starts, so that an overlong word is split before the
        // number and not inside it. A number at the start of the line is not tracked.
        if !is_part_of_number(letter) || is_first {
            number_start = None;
        } else if !is_part_of_number(previous) || is_sign(letter) && previous.is_ascii_digit() {
            number_start = Some(here);
        }
        column = typesetter.after(letter, column);
        if column.x > width && !is_blank && !is_first {
            let rest = last_chance.or(number_start).unwrap_or(here);
            let line = before(text, rest).trim_end_matches(BLANKS);
            if start.x == 0 && typesetter.letters(line).next().is_none() {
                // The line would hold nothing but its indent, so drop the indent and try again.
                return at_word(typesetter, rest, start, width);
            }
            return Line { text: line, rest, is_wrapped: true };
        }
        // Allow a break after a hyphen, unless it may be a minus sign: that is, unless it comes
        // before a digit or a symbol, or after a symbol.
        let joins_words = here.starts_with('-')
            && (!is_digit_or_symbol(previous) || previous.is_ascii_digit())
            && letters.clone().next().is_some_and(|next| !is_digit_or_symbol(next));
        if is_blank || joins_words {
            last_chance = Some(letters.rest);
        }
        previous = letter;
    }
}

/// Whether `letter` can be the sign of a number. Any dash may be meant as a minus.
fn is_sign(letter: char) -> bool {
    matches!(letter, '+' | '-' | '±' | '‐'..='―' | '−' | '∓' | '⁺' | '⁻' | '₊' | '₋')
}

/// Whether `letter` is a sign, a digit, a separator, a fraction or a currency symbol.
fn is_part_of_number(letter: char) -> bool {
    is_sign(letter)
        || matches!(letter, ','..='9' | '$' | '¢'..='¥' | '²' | '³' | '¹' | '¼'..='¾' | '∞')
        || matches!(letter, '⁰'..='₉' | '₠'..='₿' | '⅐'..='⅞')
}
