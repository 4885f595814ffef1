//! The little of Unicode that makes two ways of typing a letter one.
//!
//! A normalisation library's tables would outweigh the whole driver. The tests check these
//! against one.

/// Each mark, the letters that take it, and what they become.
const COMPOSITIONS: [(char, &str, &str); 11] = [
    ('\u{300}', "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
    ('\u{301}', "AEIOUYaeiouyГКгк", "ÁÉÍÓÚÝáéíóúýЃЌѓќ"),
    ('\u{302}', "AEIOUaeiou", "ÂÊÎÔÛâêîôû"),
    ('\u{303}', "ANOano", "ÃÑÕãñõ"),
    ('\u{306}', "УИиу", "ЎЙйў"),
    ('\u{308}', "AEIOUaeiouyЕІеі", "ÄËÏÖÜäëïöüÿЁЇёї"),
    ('\u{30a}', "Aa", "Åå"),
    ('\u{327}', "Cc", "Çç"),
    ('\u{338}', "=", "≠"),
    (
        '\u{3099}',
        "カキクケコサシスセソタチツテトハヒフヘホウワヰヱヲ",
        "ガギグゲゴザジズゼゾダヂヅデドバビブベボヴヷヸヹヺ",
    ),
    ('\u{309a}', "ハヒフヘホ", "パピプペポ"),
];

/// The plain letter under each letter from the first code on, or `-`.
const PLAIN_LETTERS: [(u32, &[u8]); 2] = [
    (
        0xC0,
        b"AAAAAA-CEEEEIIIIDNOOOOO-OUUUUY--aaaaaa-ceeeeiiiidnooooo-ouuuuy-y\
        AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIi--JjKk-LlLlLlL\
        lLlNnNnNn---OoOoOo--RrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs\
        --------------------------------Oo-------------Uu---------------\
        -------------AaIiOoUuUuUuUuUu-AaAa----GgKkOoOo--j---Gg--NnAa----\
        AaAaEeEeIiIiOoOoRrRrUuUuSsTt--Hh------AaEeOoOoOoOoYy",
    ),
    (
        0x1E00,
        b"AaBbBbBbCcDdDdDdDdDdEeEeEeEeEeFfGgHhHhHhHhHhIiIiKkKkKkLlLlLlLlMm\
        MmMmNnNnNnNnOoOoOoOoPpPpRrRrRrRrSsSsSsSsSsTtTtTtTtUuUuUuUuUuVvVv\
        WwWwWwWwWwXxXxYyZzZzZzhtwy------AaAaAaAaAaAaAaAaAaAaAaAaEeEeEeEe\
        EeEeEeEeIiIiOoOoOoOoOoOoOoOoOoOoOoOoUuUuUuUuUuUuUuYyYyYyYy",
    ),
];

/// The character of `to` in the place that `wanted` has in `from`.
pub fn translate(wanted: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find_map(|(from, to)| (from == wanted).then_some(to))
}

/// Whether it adds to the character before it.
pub fn is_mark(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{36f}' | '\u{20d0}'..='\u{20ff}' | '\u{3099}' | '\u{309a}')
}

/// Whether it takes no room: a soft hyphen, a joiner, a direction mark or a variation selector.
pub fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}'
    )
}

/// The usual code of a character that has several. Hiragana becomes Katakana.
pub fn unify(character: char) -> char {
    let shifted = match character {
        'ぁ'..='ゖ' => u32::from(character) + 0x60,
        '！'..='～' => u32::from(character) - 0xFEE0,
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => 0x20,
        _ => {
            let twins = "\u{2126}\u{212a}\u{212b}\u{3bc}\u{37e}\u{387}ϕϵ∑";
            return translate(character, twins, "ΩKÅµ;·φεΣ").unwrap_or(character);
        }
    };
    char::from_u32(shifted).unwrap_or(character)
}

/// A letter as the letter and the mark that it is made of, if a font may have it.
pub fn decompose(letter: char) -> Option<(char, char)> {
    COMPOSITIONS
        .iter()
        .find_map(|&(mark, plain, marked)| Some((translate(letter, marked, plain)?, mark)))
}

/// A letter without its marks.
pub fn plain(letter: char) -> Option<char> {
    let latin = PLAIN_LETTERS.iter().find_map(|&(first, letters)| {
        letters.get(u32::from(letter).checked_sub(first)? as usize).filter(|&&plain| plain != b'-')
    });
    latin
        .map(|&plain| plain.into())
        .or_else(|| translate(letter, "άέήίόύώϊϋΐΰΆΈΉΊΌΎΏΪΫЀѐЍѝ", "αεηιουωιυιυΑΕΗΙΟΥΩΙΥЕеИи"))
        .or_else(|| decompose(letter).map(|(plain, _)| plain).filter(|_| letter != '≠'))
}

/// A character and the marks that have followed it.
#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub character: char,
    marked: bool,
}

impl Letter {
    pub fn new(character: char) -> Self {
        Self { character: unify(character), marked: false }
    }

    /// No font has a letter with two marks, so a second leaves the plain one.
    pub fn add(&mut self, mark: char) {
        let composed = COMPOSITIONS
            .iter()
            .filter(|&&(known, ..)| known == mark && !self.marked)
            .find_map(|&(_, plain, marked)| translate(self.character, plain, marked));
        self.character = composed.or_else(|| plain(self.character)).unwrap_or(self.character);
        self.marked = true;
    }
}
