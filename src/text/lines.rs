//! Breaks text into lines.

use embedded_graphics_core::geometry::Size;

use super::typesetter::{Column, Typesetter};
use super::unicode::{is_digit_or_symbol, is_line_end};

impl Typesetter {
    /// The size in dots of `text` when the driver's `text_at` writes it. The width includes the gap
    /// after the last glyph.
    ///
    /// For the text of a label, use [`Label::measure`](crate::Label::measure).
    pub fn measure(&self, text: &str) -> Size {
        self.size_of(lines(text))
    }

    /// Breaks `text` into lines at most `width` dots wide, as given by [`measure`](Self::measure).
    ///
    /// Lines break at newlines, at spaces, and after a hyphen that joins two words. A word is split
    /// only if it is wider than a line. A number is not separated from its sign.
    pub fn wrap<'a>(
        &self,
        mut text: &'a str,
        width: u32,
    ) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let typesetter = *self;
        core::iter::from_fn(move || Breaks::AT_WORDS.take_line(&typesetter, &mut text, width))
    }

    /// The size in dots of `lines`, set one below another. The width includes the gap after the
    /// widest line's last glyph.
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
    /// The text that follows this line. If the line ended at a newline, `rest` starts with that
    /// newline.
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

    /// Splits `text` after its first line. The text starts at column `start`, and wraps at column
    /// `width` if word wrapping is on.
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
        // A line must not break at a no-break space. The `letters` iterator yields those as plain
        // spaces, so look at the original text to tell the two apart.
        let is_blank = letter <= ' ' && before(here, letters.rest).ends_with(BLANKS);
        let is_first = column.x == 0;
        // Remember where the current number starts. If a word is too long for the line, it is then
        // split before the number and not inside it. A number that starts the line is skipped, as a
        // split before it would leave the line empty.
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
        // Allow a break after a hyphen that joins two words, as in "built-in". A hyphen that may be
        // a minus sign, as in "-5", does not count. So the hyphen must follow a letter or a digit,
        // and a letter must come next.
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

/// Whether `letter` can be part of a number: a sign, a digit, a separator such as `.`, a fraction
/// or a currency symbol.
fn is_part_of_number(letter: char) -> bool {
    is_sign(letter)
        || matches!(letter, ','..='9' | '$' | '¢'..='¥' | '²' | '³' | '¹' | '¼'..='¾' | '∞')
        || matches!(letter, '⁰'..='₉' | '₠'..='₿' | '⅐'..='⅞')
}
