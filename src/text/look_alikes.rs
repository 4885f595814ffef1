//! What to show for a character that a font lacks.
//!
//! Nothing here may change a number that it stands beside. So no stand-in has a digit in it, a sign
//! does not become a letter that could pass for a digit or a unit, and nothing but a dash becomes a
//! minus or a point. Fractions and raised digits have none.

use super::typesetter::Spelling;
use super::unicode::{decompose, plain, translate};

/// Characters, and below each one that is drawn just the same.
const TWINS: [(&str, &str); 3] = [
    ("ΑΒΓΕΖΗΙΚΜΝΟΠΡΤΥΦΧοκ", "ABГEZHIKMNOПPTYФXoк"),
    ("АВЕКМНОРСТХЅІЈаеорсухѕіјЁёЇїћ", "ABEKMHOPCTXSIJaeopcyxsijËëÏïħ"),
    ("Đĸ°゜►◄▸◂▴▾⬅⬆➡⬇✔✘⏎❤", "Ðк゜°▶◀▶◀▲▼←↑→↓✓✗↵♥"),
];

/// Characters, and below each the one that looks most like it.
const SIMILAR: [(&str, &str); 4] = [
    ("‘’‚‛′ʼ´‹›“”„‟″«»¡¿", "'''''''''\"\"\"\"\"\"\"!?"),
    ("‐‑‒–—―−⁄¦×÷∙·・•●◆", "-------/|x/·・●●**"),
    ("º˚▶◀→←▒■", "°°→←▶◀██"),
    ("αβικνρυχµς", "aßikvpuxuσ"),
];

fn look_up(table: &[(&str, &str)], character: char) -> Option<char> {
    table.iter().find_map(|(from, to)| translate(character, from, to))
}

/// A character of another script that has the same shape.
pub fn twin(character: char) -> Option<char> {
    look_up(&TWINS, character)
}

/// A character that may stand in for `character`, and may in turn need a stand-in.
fn similar(character: char) -> Option<char> {
    look_up(&SIMILAR, character).or_else(|| twin(character)).or_else(|| plain(character))
}

/// Up to three characters that spell `character` out.
fn spelt_out(character: char) -> Option<&'static str> {
    Some(match character {
        '…' => "...",
        'ß' => "ss",
        'Æ' => "AE",
        'æ' => "ae",
        'Œ' => "OE",
        'œ' => "oe",
        // It is also the sign for a diameter, which stands before a number.
        'Ø' => "OE",
        'ø' => "oe",
        'Þ' => "TH",
        'þ' => "th",
        'Ĳ' => "IJ",
        'ĳ' => "ij",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        '℃' => "°C",
        '℉' => "°F",
        '©' => "(c)",
        '®' => "(R)",
        '™' => "TM",
        '№' => "#",
        '€' => "EUR",
        '±' => "+/-",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        _ => return None,
    })
}

/// The glyphs for a character that a font lacks, from those that `find` has.
pub fn stand_in<G: Copy>(character: char, find: &dyn Fn(char) -> Option<G>) -> Option<Spelling<G>> {
    let mut parts = [Some(character), None, None];
    if let Some(spelling) = spelt_out(character) {
        let mut characters = spelling.chars();
        parts.fill_with(|| characters.next());
    } else if let Some((kana, mark @ ('\u{3099}' | '\u{309a}'))) = decompose(character) {
        parts = [Some(kana), Some(if mark == '\u{3099}' { '゛' } else { '゜' }), None];
    }
    let mut glyphs = [None; 3];
    for (glyph, part) in glyphs.iter_mut().zip(parts.into_iter().flatten()) {
        *glyph = Some(nearest(part, find)?);
    }
    Some(Spelling(glyphs))
}

fn nearest<G>(mut character: char, find: &dyn Fn(char) -> Option<G>) -> Option<G> {
    // The bound ends the circles, as from an arrow to a triangle and back.
    for _ in 0..6 {
        if let Some(glyph) = find(character) {
            return Some(glyph);
        }
        character = similar(character)?;
    }
    None
}
