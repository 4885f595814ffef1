//! Groups characters as a reader does: a letter with its marks, an emoji or a flag is one.

use super::unicode::{self, compose, simplify, unify};

const JOINER: char = '\u{200d}';

/// A character and those that have been added to it.
#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub character: char,
    /// The letter is an emoji followed by a zero-width joiner, so the next emoji is a part of it.
    is_joining: bool,
}

impl Letter {
    pub fn of(character: char) -> Self {
        Self { character, is_joining: false }
    }

    /// The letter that `character` begins, unless it takes no room.
    pub fn begin(character: char) -> Option<Self> {
        if character.is_ascii() {
            return Some(Self::of(character));
        }
        let is_unseen = unicode::is_invisible(character) || unicode::is_mark(character);
        (!is_unseen).then(|| Self::of(unify(character)))
    }

    /// Adds `next`, and says whether it is a part of this letter.
    pub fn extend(&mut self, next: char) -> bool {
        let own = self.character;
        if next.is_ascii() || own <= ' ' || unicode::is_line_end(own) {
            return false;
        }
        let is_one_emoji = self.is_joining && unicode::is_emoji(next)
            || unicode::is_emoji(own) && unicode::is_skin_tone(next)
            || unicode::is_half_flag(own) && unicode::is_half_flag(next);
        if is_one_emoji {
            *self = Self::of(char::REPLACEMENT_CHARACTER);
        } else if next == JOINER && unicode::is_emoji(own) {
            self.is_joining = true;
        } else if unicode::is_mark(next) {
            *self = Self::of(with_mark(own, next));
        } else {
            return unicode::is_invisible(next);
        }
        true
    }
}

/// Adds `mark` to `letter`. A mark that no glyph has on this letter is dropped.
fn with_mark(letter: char, mark: char) -> char {
    let letter = simplify(letter);
    // Without its bar or stroke, a digit or a symbol would mean something else.
    let unmarked =
        if unicode::is_digit_or_symbol(letter) { char::REPLACEMENT_CHARACTER } else { letter };
    compose(letter, mark).unwrap_or(unmarked)
}

/// The functions that group characters into letters. An ASCII-only model has trivial ones.
#[derive(Debug)]
pub struct Grouping {
    /// Starts a letter with a character, or returns `None` if the character has no width.
    pub begin: fn(char) -> Option<Letter>,
    /// Adds a character to a letter, and returns whether the character belongs to that letter.
    pub extend: fn(&mut Letter, char) -> bool,
}

/// The letters of a text, each as one character.
#[derive(Clone, Debug)]
pub struct Letters<'a> {
    pub rest: &'a str,
    pub grouping: &'static Grouping,
}

impl Iterator for Letters<'_> {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        let (mut characters, mut letter) = (self.rest.chars(), None);
        while let Some(next) = characters.next() {
            match &mut letter {
                None => letter = (self.grouping.begin)(next),
                Some(letter) => {
                    if !(self.grouping.extend)(letter, next) {
                        break;
                    }
                }
            }
            self.rest = characters.as_str();
        }
        letter.map(|letter| letter.character)
    }
}
