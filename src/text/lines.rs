//! Breaks text into lines.

use embedded_graphics_core::geometry::Size;

use super::typesetter::Typesetter;

impl Typesetter {
    /// The room that `text` takes, with the spacing after the last glyph.
    pub fn measure(&self, text: &str) -> Size {
        let (width, lines) = lines(text).fold((0, 0_u32), |(width, lines), line| {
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
        self.lines(text, Breaks::AT_WORDS, width)
    }

    pub(crate) fn lines<'a>(
        &self,
        text: &'a str,
        breaks: Breaks,
        width: u32,
    ) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let (typesetter, room) = (*self, Room { width, taken: 0 });
        split(text, move |rest| breaks.first_line(&typesetter, rest, room))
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
    mut text: &'a str,
    first_line: impl Fn(&'a str) -> Split<'a> + Clone,
) -> impl Iterator<Item = &'a str> + Clone {
    core::iter::from_fn(move || {
        let (line, rest) = (!text.is_empty()).then(|| first_line(text))?;
        text = rest.unwrap_or_default();
        Some(line)
    })
}

/// A text's first line, and what follows it if that starts a new one.
type Split<'a> = (&'a str, Option<&'a str>);

/// The dots of a line.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    pub width: u32,
    /// Those that it holds already.
    pub taken: u32,
}

/// Where lines break. Firmware has word wrapping only if it names it.
#[derive(Clone, Copy, Debug)]
pub struct Breaks(for<'a> fn(&Typesetter, &'a str, Room) -> Split<'a>);

impl Breaks {
    pub const AT_LINE_ENDS: Self = Self(|_, text, _| at_line_end(text));
    pub const AT_WORDS: Self = Self(at_word);

    pub(super) fn first_line<'a>(
        self,
        typesetter: &Typesetter,
        text: &'a str,
        room: Room,
    ) -> Split<'a> {
        self.0(typesetter, text, room)
    }
}

/// What comes before `tail`, which is an end of `text`.
pub fn before<'a>(text: &'a str, tail: &str) -> &'a str {
    text.get(..text.len() - tail.len()).unwrap_or_default()
}

fn at_line_end(text: &str) -> Split<'_> {
    let mut characters = text.chars();
    loop {
        let here = characters.as_str();
        match characters.next() {
            None => return (text, None),
            Some('\r') if here.as_bytes().get(1) == Some(&b'\n') => _ = characters.next(),
            Some(end) if is_line_end(end) => {}
            Some(_) => continue,
        }
        return (before(text, here), Some(characters.as_str()));
    }
}

fn at_word<'a>(typesetter: &Typesetter, text: &'a str, room: Room) -> Split<'a> {
    const BLANKS: [char; 2] = [' ', '\t'];
    let (mut letters, mut x) = (typesetter.letters(text), room.taken);
    let mut last_chance = (x > 0).then_some(text);
    loop {
        let here = letters.rest;
        let Some(letter) = letters.next().filter(|&letter| !is_line_end(letter)) else {
            return at_line_end(text);
        };
        // A space that must not break is a letter here.
        let is_blank = letter <= ' ' && before(here, letters.rest).ends_with(BLANKS);
        let is_first = x == 0;
        x = typesetter.past(letter, x);
        if x > room.width && !is_blank && !is_first {
            let rest = last_chance.unwrap_or(here);
            let line = before(text, rest).trim_end_matches(BLANKS);
            if room.taken == 0 && typesetter.letters(line).next().is_none() {
                // The indent gives way to a word that does not fit after it.
                return at_word(typesetter, rest, room);
            }
            return (line, Some(rest));
        } else if is_blank || here.starts_with('-') && !is_first && last_chance != Some(here) {
            last_chance = Some(letters.rest);
        }
    }
}
