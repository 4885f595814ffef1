//! Groups Unicode characters into *letters*, the units that a reader sees: a base character with
//! its combining marks, an emoji sequence or a flag.

use super::unicode::{self, compose, simplify, unify};

const JOINER: char = '\u{200d}';

/// One character as a reader sees it. It is built up from a base character and any combining marks
/// or emoji parts that follow.
#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub character: char,
    /// Whether the letter so far is an emoji and a zero-width joiner. If so, the next emoji belongs
    /// to this letter too.
    is_joining: bool,
}

impl Letter {
    pub fn of(character: char) -> Self {
        Self { character, is_joining: false }
    }

    /// Starts a letter with `character`. Returns `None` if `character` is invisible or is a
    /// combining mark, as neither can start a letter.
    pub fn begin(character: char) -> Option<Self> {
        if character.is_ascii() {
            return Some(Self::of(character));
        }
        let is_unseen = unicode::is_invisible(character) || unicode::is_mark(character);
        (!is_unseen).then(|| Self::of(unify(character)))
    }

    /// Merges `next` into this letter if it continues the letter, as a combining accent does.
    /// Returns false if `next` starts a new letter.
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

/// Adds the combining `mark` to `letter`. The mark is dropped if there is no glyph for the
/// combination.
fn with_mark(letter: char, mark: char) -> char {
    let letter = simplify(letter);
    // Dropping a mark, such as a bar or a slash, from a digit or a symbol would change its meaning,
    // so show the replacement character instead.
    let unmarked =
        if unicode::is_digit_or_symbol(letter) { char::REPLACEMENT_CHARACTER } else { letter };
    compose(letter, mark).unwrap_or(unmarked)
}

/// The functions that group a character and its combining marks into one [`Letter`]. When the
/// driver is set up for ASCII text only, each character is a letter of its own.
#[derive(Debug)]
pub struct Grouping {
    /// Starts a letter with a character, or returns `None` if the character has no width.
    pub begin: fn(char) -> Option<Letter>,
    /// Merges a character, such as a combining accent, into the letter before it. Returns false if
    /// the character starts a new letter instead.
    pub extend: fn(&mut Letter, char) -> bool,
}

/// An iterator over the letters of a text. It yields one `char` per letter, so `e` followed by a
/// combining acute accent gives `é`.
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
