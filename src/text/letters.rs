//! Groups characters as a reader does: a letter with its marks, an emoji or a flag is one.

use super::alphabet::Encoding;
use super::unicode::{self, compose, plain, unify};

const JOINER: char = '\u{200d}';

/// A character and those that have been added to it.
#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub character: char,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// A mark may yet make another character of it.
    Open,
    /// It had a mark that no font has, and stays the plain letter.
    Plain,
    /// A picture, and a joiner that adds the next one to it.
    Joining,
}

impl Letter {
    pub fn of(character: char) -> Self {
        Self { character, state: State::Open }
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
        if next.is_ascii() || own <= ' ' || super::lines::is_line_end(own) {
            return false;
        }
        let is_one_picture = self.state == State::Joining && unicode::is_picture(next)
            || unicode::is_picture(own) && unicode::is_skin_tone(next)
            || unicode::is_half_flag(own) && unicode::is_half_flag(next);
        if is_one_picture {
            *self = Self::of(char::REPLACEMENT_CHARACTER);
        } else if next == JOINER && unicode::is_picture(own) {
            self.state = State::Joining;
        } else if unicode::is_mark(next) {
            *self = self.marked(next);
        } else {
            return unicode::is_invisible(next);
        }
        true
    }

    fn marked(self, mark: char) -> Self {
        match compose(self.character, mark) {
            Some(composed) if self.state == State::Open => Self::of(composed),
            // Without its bar or stroke, a digit or a sign would mean something else.
            _ if unicode::is_digit_or_sign(self.character) => Self::of(char::REPLACEMENT_CHARACTER),
            _ => Self {
                character: plain(self.character).unwrap_or(self.character),
                state: State::Plain,
            },
        }
    }
}

/// The letters of a text, each as one character.
#[derive(Clone, Debug)]
pub struct Letters<'a> {
    pub rest: &'a str,
    pub encoding: &'static Encoding,
}

impl Iterator for Letters<'_> {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        let (mut characters, mut letter) = (self.rest.chars(), None);
        while let Some(next) = characters.next() {
            match &mut letter {
                None => letter = (self.encoding.begin)(next),
                Some(letter) => {
                    if !(self.encoding.extend)(letter, next) {
                        break;
                    }
                }
            }
            self.rest = characters.as_str();
        }
        letter.map(|letter| letter.character)
    }
}
