//! The characters that a model's text can have, and so the tables that a program links.
//!
//! All that lies beyond ASCII is reached only through the constants here.

use core::fmt;
use core::marker::PhantomData;

use super::formatted::{self, FORMAT_BYTES};
use super::glyphs::{self, Bitmap};
use super::letters::Letter;
use super::look_alikes::stand_in;
use super::pages::{self, Glyph};
use super::signs::{self, Sign};
use super::typesetter::{Spelling, Typesetter};
use super::unicode::simplify;
use crate::model::facts::Facts;
use crate::protocol::Checked;
use crate::protocol::font::{Face, Repertoire};

/// How text becomes the module's glyphs.
#[derive(Debug)]
pub struct Encoding {
    pub repertoire: Repertoire,
    /// The letter that a character begins, unless it takes no room.
    pub begin: fn(char) -> Option<Letter>,
    /// Adds a character to a letter, and says whether it is a part of it.
    pub extend: fn(&mut Letter, char) -> bool,
    /// The glyph that is exactly a character beyond ASCII.
    pub glyph: fn(Face, char) -> Option<Glyph>,
    /// The glyphs of a letter, or of its stand-in, or else the replacement.
    pub spell: fn(&Typesetter, char) -> Spelling,
}

/// How a label draws characters as dots.
#[derive(Debug)]
pub struct Drawing {
    /// The signs of a letter, or of its stand-in.
    pub signs: fn(&Typesetter, char) -> Option<Spelling<Sign>>,
    /// The driver's version of one of the module's glyphs.
    pub copy: fn(&Typesetter, Glyph) -> Option<Bitmap>,
}

/// Being unnameable, it leaves only [`Ascii`](crate::model::Ascii) to choose another.
pub trait Alphabet {
    fn encoding(self) -> &'static Encoding;
    fn drawing(self) -> &'static Drawing;
    /// Gathers the text of a `write!` on the stack, and gives it to `write`.
    fn format<R>(self, arguments: fmt::Arguments<'_>, write: impl FnOnce(&str) -> R) -> Checked<R>;
}

/// All that firmware `F` has, and all that the driver can draw.
#[derive(Debug)]
pub struct Unicode<F>(pub PhantomData<F>);

impl<F: Facts> Alphabet for Unicode<F> {
    fn encoding(self) -> &'static Encoding {
        &const {
            Encoding {
                repertoire: F::REPERTOIRE,
                begin: Letter::begin,
                extend: Letter::extend,
                glyph: match F::REPERTOIRE {
                    Repertoire::Western => pages::western,
                    Repertoire::WesternAndCyrillic => pages::western_or_cyrillic,
                    Repertoire::Katakana => pages::katakana,
                },
                spell: |typesetter, letter| {
                    typesetter.or_replacement(letter, spell, Glyph::UNKNOWN)
                },
            }
        }
    }

    fn drawing(self) -> &'static Drawing {
        &Drawing {
            signs: signs::any,
            copy: |typesetter, glyph| {
                let face = typesetter.font.face();
                glyphs::any(face, pages::character(typesetter.encoding.repertoire, face, glyph))
            },
        }
    }

    fn format<R>(self, arguments: fmt::Arguments<'_>, write: impl FnOnce(&str) -> R) -> Checked<R> {
        formatted::with::<FORMAT_BYTES, R>(arguments, write)
    }
}

fn spell(typesetter: &Typesetter, letter: char) -> Option<Spelling> {
    let letter = simplify(letter);
    let find =
        |character| typesetter.nearest_ascii(character).or_else(|| typesetter.exact(character));
    find(letter).map(Spelling::from).or_else(|| stand_in(letter, &find))
}

/// The ASCII that firmware `F` has. Each other `char` is a letter that the font lacks.
#[derive(Debug)]
pub struct AsciiOnly<F>(pub PhantomData<F>);

impl<F: Facts> Alphabet for AsciiOnly<F> {
    fn encoding(self) -> &'static Encoding {
        &const {
            Encoding {
                repertoire: F::REPERTOIRE,
                begin: |character| Some(Letter::of(character)),
                extend: |_, _| false,
                glyph: |_, _| None,
                spell: |typesetter, letter| {
                    let glyph = typesetter
                        .nearest_ascii(letter)
                        .or_else(|| typesetter.nearest_ascii(typesetter.replacement));
                    glyph.unwrap_or(Glyph::UNKNOWN).into()
                },
            }
        }
    }

    fn drawing(self) -> &'static Drawing {
        &Drawing {
            signs: signs::ascii,
            copy: |typesetter, glyph| glyphs::ascii(typesetter.font.face(), glyph.code.into()),
        }
    }

    fn format<R>(self, arguments: fmt::Arguments<'_>, write: impl FnOnce(&str) -> R) -> Checked<R> {
        // A line of the widest glass, as an Arduino Uno has 2 KiB of RAM in all.
        formatted::with::<64, R>(arguments, write)
    }
}
