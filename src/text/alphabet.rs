//! The characters that a model's text can have, and so the tables that a program links.
//!
//! All that lies beyond ASCII is reached only through the constants here.

use core::fmt;
use core::marker::PhantomData;

use super::formatted::{self, FORMAT_BYTES};
use super::glyphs;
use super::label_glyphs;
use super::letters::{Grouping, Letter};
use super::look_alikes::stand_in;
use super::pages::{self, Glyph};
use super::spelling::Spelling;
use super::typesetter::{Drawing, Encoding, Typesetter};
use super::unicode::simplify;
use crate::protocol::Checked;
use crate::protocol::font::Repertoire;

/// A firmware, as far as text is concerned.
pub trait HasRepertoire {
    const REPERTOIRE: Repertoire;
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

impl<F: HasRepertoire> Alphabet for Unicode<F> {
    fn encoding(self) -> &'static Encoding {
        &const {
            Encoding {
                repertoire: F::REPERTOIRE,
                is_ascii_only: false,
                grouping: Grouping { begin: Letter::begin, extend: Letter::extend },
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
            label_glyphs: label_glyphs::any,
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

impl<F: HasRepertoire> Alphabet for AsciiOnly<F> {
    fn encoding(self) -> &'static Encoding {
        &const {
            Encoding {
                repertoire: F::REPERTOIRE,
                is_ascii_only: true,
                grouping: Grouping {
                    begin: |character| Some(Letter::of(character)),
                    extend: |_, _| false,
                },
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
            label_glyphs: label_glyphs::ascii,
            copy: |typesetter, glyph| glyphs::ascii(typesetter.font.face(), glyph.code.into()),
        }
    }

    fn format<R>(self, arguments: fmt::Arguments<'_>, write: impl FnOnce(&str) -> R) -> Checked<R> {
        // A line of the widest glass, as an Arduino Uno has 2 KiB of RAM in all.
        formatted::with::<64, R>(arguments, write)
    }
}
