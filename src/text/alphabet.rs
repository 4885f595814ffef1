//! Selects the character set of a model, either Unicode or ASCII only, and with it the tables that
//! a program links.
//!
//! The tables for non-ASCII characters are reached only through the constants in this file, so the
//! linker drops them for an ASCII-only model.

use core::fmt;
use core::marker::PhantomData;

use super::formatted::{self, FORMAT_BYTES};
use super::glyph_run::GlyphRun;
use super::glyphs;
use super::label_glyphs;
use super::letters::{Grouping, Letter};
use super::look_alikes::stand_in;
use super::pages::{self, Glyph};
use super::typesetter::{Drawing, Encoding, Typesetter};
use super::unicode::simplify;
use crate::protocol::Checked;
use crate::protocol::font::Repertoire;

/// Tells which characters a module's firmware has in its fonts. This is a separate trait so that
/// the text code does not depend on the model types.
pub trait HasRepertoire {
    const REPERTOIRE: Repertoire;
}

/// The character set of a model. Users cannot name this trait, so they can change a model's
/// character set only by wrapping the model in [`Ascii`](crate::model::Ascii).
pub trait Alphabet {
    fn encoding(self) -> &'static Encoding;
    fn drawing(self) -> &'static Drawing;
    /// Formats the text of a `write!` into a buffer on the stack, and passes it to `write`.
    fn format<R>(self, arguments: fmt::Arguments<'_>, write: impl FnOnce(&str) -> R) -> Checked<R>;
}

/// The full character set: every character in the fonts of firmware `F`, and every one that the
/// driver can draw.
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
                glyphs_for: |typesetter, letter| {
                    typesetter.or_replacement(letter, glyphs_for, Glyph::UNKNOWN)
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

fn glyphs_for(typesetter: &Typesetter, letter: char) -> Option<GlyphRun> {
    let letter = simplify(letter);
    let find =
        |character| typesetter.nearest_ascii(character).or_else(|| typesetter.exact(character));
    find(letter).map(GlyphRun::from).or_else(|| stand_in(letter, &find))
}

/// The ASCII-only character set of firmware `F`. A non-ASCII character is shown as the replacement
/// character.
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
                glyphs_for: |typesetter, letter| {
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
        // Keep the buffer small, as an Arduino Uno has only 2 KiB of RAM. 64 bytes are enough for
        // one line of text on the widest display.
        formatted::with::<64, R>(arguments, write)
    }
}
