//! What to show for a character that a font lacks.
//!
//! A substitute must never change the meaning of a number next to it. So:
//!
//! - No substitute contains a digit.
//! - No symbol becomes a letter that could be read as a digit or a unit.
//! - Only a dash may become a minus sign.
//! - Nothing becomes a decimal point.
//! - Fractions and superscript digits have no substitute.

use super::glyph_run::GlyphRun;
use super::unicode::{decompose, plain, translate};

/// Pairs of characters that have the same shape, such as Greek `Α` and Latin `A`. If a font lacks
/// the first of a pair, the second can be shown instead.
const TWINS: &str = concat!(
    "ΑAΒBΓГΕEΖZΗHΙIΚKΜMΝNΟOΠПΡPΤTΥYΦФΧXοoκк",
    "АAВBЕEКKМMНHОOРPСCТTХXЅSІIЈJаaеeоoрpсcуyхxѕsіiјjЁËёëЇÏїïћħ",
    "ĐÐĸк°゜゜°►▶◄◀▸▶◂◀▴▲▾▼⬅←⬆↑➡→⬇↓✔✓✘✗⏎↵❤♥",
);

/// Pairs of characters: each character is followed by the substitute that looks most like it.
const SIMILAR: &str = concat!(
    "‘'’'‚'‛'′'ʼ'´'‹'›'“\"”\"„\"‟\"″\"«\"»\"¡!¿?",
    "‐-‑-‒-–-—-―-−-⁄/¦|×x÷/∙··・・●•●●*◆*",
    "º°˚°▶→◀←→▶←◀▒█■█",
    "αaβßιiκkνvρpυuχxµuςσ",
);

/// Characters that can be spelled out, such as `ß` as `ss`. Spaces separate the entries. Each entry
/// is the character, followed by its spelling of up to three characters.
///
/// `Ø` becomes `OE` and not `O`. It is also the diameter symbol, and `Ø5` must not look like `05`.
const EXPANSIONS: &str = "…... ßss ẞSS ÆAE æae ŒOE œoe ØOE øoe ÞTH þth ĲIJ ĳij ﬁfi ﬂfl ℃°C ℉°F \
                          ©(c) ®(R) ™TM №# €EUR ±+/- ≤<= ≥>= ≠!=";

/// Returns a character, usually of another script, that has the same shape as `character`.
pub fn twin(character: char) -> Option<char> {
    translate(character, TWINS)
}

/// Returns the character that looks most like `character`, without checking that the font has it.
fn similar(character: char) -> Option<char> {
    translate(character, SIMILAR).or_else(|| twin(character)).or_else(|| plain(character))
}

/// Returns the characters that spell `character` out, if it is listed in [`EXPANSIONS`].
fn expansion(character: char) -> Option<impl Iterator<Item = char>> {
    let (mut rest, mut previous) = (EXPANSIONS.chars(), ' ');
    rest.find(|&next| core::mem::replace(&mut previous, next) == ' ' && next == character)?;
    Some(rest.take_while(|&next| next != ' '))
}

/// Returns substitute glyphs for a character that a font lacks. `find` looks a character up in that
/// font.
pub fn stand_in<G: Copy>(character: char, find: &dyn Fn(char) -> Option<G>) -> Option<GlyphRun<G>> {
    let mut parts = [Some(character), None, None];
    if let Some(characters) = expansion(character) {
        parts.iter_mut().zip(characters).for_each(|(part, next)| *part = Some(next));
    } else if let Some((kana, mark @ ('\u{3099}' | '\u{309a}'))) = decompose(character) {
        parts = [Some(kana), Some(if mark == '\u{3099}' { '゛' } else { '゜' }), None];
    }
    let mut glyphs = [None; 3];
    for (glyph, part) in glyphs.iter_mut().zip(parts.into_iter().flatten()) {
        *glyph = Some(nearest(part, find)?);
    }
    Some(GlyphRun(glyphs))
}

fn nearest<G>(mut character: char, find: &dyn Fn(char) -> Option<G>) -> Option<G> {
    // Limit the search, because substitutes can form a cycle, such as from an arrow to a triangle
    // and back.
    for _ in 0..6 {
        if let Some(glyph) = find(character) {
            return Some(glyph);
        }
        character = similar(character)?;
    }
    None
}
