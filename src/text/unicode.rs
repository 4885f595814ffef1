//! The little of Unicode that makes two ways of typing a letter one.
//!
//! A normalisation library's tables would outweigh the whole driver. The tests check these
//! against one.

/// Each mark, the letters that take it, and what they become.
const COMPOSITIONS: [(char, &str, &str); 17] = [
    ('\u{300}', "AEIOUaeiouЕИеи", "ÀÈÌÒÙàèìòùЀЍѐѝ"),
    (
        '\u{301}',
        "AEIOUYaeiouyCcLlNnRrSsZzΑΕΗΙΟΥΩϊαεηιϋουωГКгк",
        "ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźΆΈΉΊΌΎΏΐάέήίΰόύώЃЌѓќ",
    ),
    ('\u{302}', "AEIOUaeiouCcGgHhJjSsWwYy", "ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ"),
    ('\u{303}', "ANOanoIiUu", "ÃÑÕãñõĨĩŨũ"),
    ('\u{304}', "AaEeIiOoUu", "ĀāĒēĪīŌōŪū"),
    ('\u{306}', "AaEeGgIiOoUuУИиу", "ĂăĔĕĞğĬĭŎŏŬŭЎЙйў"),
    ('\u{307}', "CcEeGgIZz", "ĊċĖėĠġİŻż"),
    ('\u{308}', "AEIOUaeiouyYΙΥιυЕІеі", "ÄËÏÖÜäëïöüÿŸΪΫϊϋЁЇёї"),
    ('\u{30a}', "AaUu", "ÅåŮů"),
    ('\u{30b}', "OoUu", "ŐőŰű"),
    ('\u{30c}', "CcDdEeLlNnRrSsTtZz", "ČčĎďĚěĽľŇňŘřŠšŤťŽž"),
    ('\u{326}', "SsTt", "ȘșȚț"),
    ('\u{327}', "CcGgKkLlNnRrSsTt", "ÇçĢģĶķĻļŅņŖŗŞşŢţ"),
    ('\u{328}', "AaEeIiUu", "ĄąĘęĮįŲų"),
    ('\u{338}', "=", "≠"),
    (
        '\u{3099}',
        "カキクケコサシスセソタチツテトハヒフヘホウワヰヱヲ",
        "ガギグゲゴザジズゼゾダヂヅデドバビブベボヴヷヸヹヺ",
    ),
    ('\u{309a}', "ハヒフヘホ", "パピプペポ"),
];

/// For letters that no font has: the plain one under each from the first code on, or `-`.
const PLAIN_LETTERS: [(char, &[u8]); 2] = [
    (
        'Ǎ',
        b"AaIiOoUuUuUuUuUu-AaAa----GgKkOoOo--j---Gg--NnAa----AaAaEeEeIiIiO\
        oOoRrRrUuUuSsTt--Hh------AaEeOoOoOoOoYy",
    ),
    (
        'Ḁ',
        b"AaBbBbBbCcDdDdDdDdDdEeEeEeEeEeFfGgHhHhHhHhHhIiIiKkKkKkLlLlLlLlMm\
        MmMmNnNnNnNnOoOoOoOoPpPpRrRrRrRrSsSsSsSsSsTtTtTtTtUuUuUuUuUuVvVv\
        WwWwWwWwWwXxXxYyZzZzZzhtwy------AaAaAaAaAaAaAaAaAaAaAaAaEeEeEeEe\
        EeEeEeEeIiIiOoOoOoOoOoOoOoOoOoOoOoOoUuUuUuUuUuUuUuYyYyYyYy",
    ),
];

/// The character of `to` in the place that `wanted` has in `from`.
pub fn translate(wanted: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.chars().position(|found| found == wanted)?)
}

fn is_in(ranges: &[(u16, u16)], character: char) -> bool {
    u16::try_from(character)
        .is_ok_and(|code| ranges.iter().any(|&(first, last)| (first..=last).contains(&code)))
}

/// Whether it adds to the character before it.
pub fn is_mark(character: char) -> bool {
    const MARKS: [(u16, u16); 20] = [
        (0x0300, 0x036F), // Latin and Greek
        (0x0483, 0x0489), // Cyrillic
        (0x0591, 0x05BD), // Hebrew
        (0x05BF, 0x05BF),
        (0x05C1, 0x05C2),
        (0x05C7, 0x05C7),
        (0x064B, 0x065F), // Arabic
        (0x0670, 0x0670),
        (0x0900, 0x0903), // Devanagari
        (0x093A, 0x093C),
        (0x093E, 0x094F),
        (0x0E31, 0x0E31), // Thai
        (0x0E34, 0x0E3A),
        (0x0E47, 0x0E4E),
        (0x1160, 0x11FF), // the vowel and the end of a Hangul syllable
        (0x1AB0, 0x1AFF), // for any script
        (0x1DC0, 0x1DFF),
        (0x20D0, 0x20FF),
        (0x3099, 0x309A), // Kana
        (0xFE20, 0xFE2F),
    ];
    is_in(&MARKS, character)
}

/// Whether it takes no room: a soft hyphen, a joiner, a direction mark, a variation selector, or a
/// tag that names a flag's region.
pub fn is_invisible(character: char) -> bool {
    const INVISIBLE: [(u16, u16); 7] = [
        (0x00AD, 0x00AD),
        (0x200B, 0x200F),
        (0x202A, 0x202E),
        (0x2060, 0x2061),
        (0x2066, 0x2069),
        (0xFE00, 0xFE0F),
        (0xFEFF, 0xFEFF),
    ];
    is_in(&INVISIBLE, character) || matches!(character, '\u{e0000}'..='\u{e01ef}')
}

/// Whether it may be an emoji.
pub fn is_picture(character: char) -> bool {
    matches!(character, '←'..='\u{2bff}' | char::REPLACEMENT_CHARACTER..='\u{1faff}')
}

pub fn is_skin_tone(character: char) -> bool {
    matches!(character, '\u{1f3fb}'..='\u{1f3ff}')
}

/// Whether it is one of the two letters of a country's flag.
pub fn is_half_flag(character: char) -> bool {
    matches!(character, '\u{1f1e6}'..='\u{1f1ff}')
}

pub fn is_digit_or_sign(character: char) -> bool {
    !character.is_ascii_alphabetic() && matches!(character, ..'À' | '\u{2010}'..='\u{2bff}')
}

/// The usual code of a character that has several. Hiragana becomes Katakana.
pub fn unify(character: char) -> char {
    let shifted = match character {
        'ぁ'..='ゖ' => u32::from(character) + 0x60,
        '！'..='～' => u32::from(character) - 0xFEE0,
        // The unseen times, comma and plus keep two numbers apart.
        '\u{2000}'..='\u{200a}' | '\u{2062}'..='\u{2064}' => 0x20,
        _ => {
            let others =
                "\u{a0}\u{202f}\u{205f}\u{3000}\u{2126}\u{212a}\u{212b}\u{3bc}\u{37e}\u{387}ϕϵ∑∆";
            return translate(character, others, "    ΩKÅµ;·φεΣΔ").unwrap_or(character);
        }
    };
    char::from_u32(shifted).unwrap_or(character)
}

/// The one character for `letter` with `mark`, if a font may have it.
pub fn compose(letter: char, mark: char) -> Option<char> {
    let &(_, plain, marked) = COMPOSITIONS.iter().find(|&&(known, ..)| known == mark)?;
    translate(letter, plain, marked)
}

/// The reverse of [`compose`].
pub fn decompose(letter: char) -> Option<(char, char)> {
    COMPOSITIONS
        .iter()
        .find_map(|&(mark, plain, marked)| Some((translate(letter, marked, plain)?, mark)))
}

/// A letter without its marks.
pub fn plain(letter: char) -> Option<char> {
    let listed = PLAIN_LETTERS.iter().find_map(|&(first, letters)| {
        let index = usize::try_from(u32::from(letter).checked_sub(first.into())?).ok()?;
        letters.get(index).filter(|&&plain| plain != b'-')
    });
    listed
        .map(|&plain| plain.into())
        .or_else(|| translate(letter, "ÐðĐđĦħıĿŀŁłŦŧſƠơƯưҐґ", "DdDdHhiLlLlTtsOoUuГг"))
        .or_else(|| decompose(letter).map(|(plain, _)| plain).filter(|_| letter != '≠'))
}
