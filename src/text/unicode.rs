//! The small part of Unicode normalisation that makes composed and decomposed letters look the
//! same.
//!
//! The tables of a normalisation library would be larger than the whole driver. The tests check
//! these tables against such a library.

/// The accented letters that can be shown, by a module's font or by the driver's own bitmaps.
///
/// The string is read two characters at a time. A combining mark followed by a space starts a
/// group. Each pair in the group is a base letter and the same letter with that mark, such as `AÀ`.
/// One string takes less flash than a table of strings.
const COMPOSITIONS: &str = concat!(
    "\u{300} AÀEÈIÌOÒUÙaàeèiìoòuùЕЀИЍеѐиѝ",
    "\u{301} AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzź",
    "ΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύωώГЃКЌгѓкќ",
    "\u{302} AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
    "\u{303} AÃNÑOÕaãnñoõIĨiĩUŨuũ",
    "\u{304} AĀaāEĒeēIĪiīOŌoōUŪuū",
    "\u{306} AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуў",
    "\u{307} CĊcċEĖeėGĠgġIİZŻzż",
    "\u{308} AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋЕЁІЇеёії",
    "\u{30a} AÅaåUŮuů",
    "\u{30b} OŐoőUŰuű",
    "\u{30c} CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž",
    "\u{326} SȘsșTȚtț",
    "\u{327} CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ",
    "\u{328} AĄaąEĘeęIĮiįUŲuų",
    "\u{338} =≠",
    "\u{3099} カガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバ",
    "ヒビフブヘベホボウヴワヷヰヸヱヹヲヺ",
    "\u{309a} ハパヒピフプヘペホポ",
);

/// Simpler forms of the accented letters that have no glyph. Each keeps only the accents that
/// [`compose`] can add: for example, `ế` becomes `ê`.
///
/// Each entry is `(first code point, stride, replacements)`. Each replacement in turn applies to
/// the next `stride` code points. A `-` leaves its code points unchanged.
const SIMPLIFIED: [(u16, u8, &str); 7] = [
    (
        0x01CD,
        1,
        "AaIiOoUuÜüÜüÜüÜü-ÄäĀāÆæ--GgKkOoŌō--j---Gg--NnÅåÆæØøAaAaEeEeIiIiO\
        oOoRrRrUuUu------Hh------AaEeÖöÕõOoŌōYy",
    ),
    (0x04C1, 1, "Жж-------------АаАа--Ее----ЖжЗз--ИиИиОо----ЭэУуУуУуЧч--Ыы"),
    (
        0x1E00,
        1,
        "AaBbBbBbÇçDdDdDdDdDdĒēĒēEeEeĔĕFfGgHhHhHhHhHhIiÏïKkKkKkLlLlLlLlMm\
        MmMmNnNnNnNnÕõÕõŌōŌōPpPpRrRrRrRrSsSsŚśŠšSsTtTtTtTtUuUuUuŨũŪūVvVv\
        WwWwWwWwWwXxXxYyZzZzZzhtwy-ſ----AaAaÂâÂâÂâÂâÂâĂăĂăĂăĂăĂăEeEeEeÊê\
        ÊêÊêÊêÊêIiIiOoOoÔôÔôÔôÔôÔôÓóÒòOoÕõOoUuUuÚúÙùUuŨũUuYyYyYyYy",
    ),
    (0x1F00, 2, "ααάαΑΑΆΑεεέ-ΕΕΈ-ηηήηΗΗΉΗιιίιΙΙΊΙοοό-ΟΟΌ-υυύυΥΥΎΥωωώωΩΩΏΩ"),
    (0x1F70, 1, "αάεέηήιίοόυύωώ"),
    (0x1F80, 2, "ααάαΑΑΆΑηηήηΗΗΉΗωωώωΩΩΏΩ"),
    (
        0x1FB0,
        1,
        "ααααά-ααΑΑΑΆΑ-ι---ηηή-ηηΕΈΗΉΗ---ιιϊΐ--ιϊΙΙΙΊ----υυϋΰρρυϋΥΥΥΎΡ--`\
        --ωωώ-ωωΟΌΩΏΩ´",
    ),
];

/// Reads `table` two characters at a time.
fn pairs(table: &str) -> impl Iterator<Item = (char, char)> {
    let mut characters = table.chars();
    core::iter::from_fn(move || Some((characters.next()?, characters.next()?)))
}

/// Reads `table` as `(from, to)` pairs of characters, and returns the `to` that goes with `wanted`.
pub fn translate(wanted: char, table: &str) -> Option<char> {
    pairs(table).find_map(|(from, to)| (from == wanted).then_some(to))
}

fn is_in(ranges: &[(u16, u16)], code: u32) -> bool {
    ranges.iter().any(|&(first, last)| (first.into()..=last.into()).contains(&code))
}

pub fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Whether `character` is a combining mark, which modifies the character before it.
pub fn is_mark(character: char) -> bool {
    const MARKS: &[(u16, u16)] = &[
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
        (0x09D7, 0x09D7), // the length marks of other Indic scripts
        (0x0B55, 0x0B57),
        (0x0BD7, 0x0BD7),
        (0x0C55, 0x0C56),
        (0x0CD5, 0x0CD6),
        (0x0D57, 0x0D57),
        (0x0DCA, 0x0DDF), // Sinhala
        (0x0E31, 0x0E31), // Thai
        (0x0E34, 0x0E3A),
        (0x0E47, 0x0E4E),
        (0x0F71, 0x0F84), // Tibetan
        (0x0F8D, 0x0FBC),
        (0x102B, 0x103E), // Myanmar
        (0x1160, 0x11FF), // the vowel and the end of a Hangul syllable
        (0x1AB0, 0x1AFF), // for any script
        (0x1B34, 0x1B44), // Balinese
        (0x1DC0, 0x1DFF), // for any script
        (0x20D0, 0x20FF),
        (0x3099, 0x309A), // Kana
        (0xFE20, 0xFE2F),
    ];
    /// Ranges of combining marks above U+FFFF, stored as offsets from U+10000. A script is listed
    /// only if Unicode has precomposed letters for it.
    const SUPPLEMENTARY_MARKS: &[(u16, u16)] = &[
        (0x10B0, 0x10BA), // Kaithi
        (0x1127, 0x1134), // Chakma
        (0x133E, 0x134D), // Grantha
        (0x1357, 0x1357),
        (0x13B8, 0x13C9), // Tulu-Tigalari
        (0x14B0, 0x14C3), // Tirhuta
        (0x15AF, 0x15C0), // Siddham
        (0x1930, 0x193E), // Dives Akuru
        (0x611E, 0x612F), // Gurung Khema
        (0x6D63, 0x6D6A), // Kirat Rai
        (0xD165, 0xD172), // musical notes
    ];
    match u32::from(character) {
        // The Unicode blocks from Bengali to Malayalam have 128 code points each, and all keep
        // their vowel signs at the same offsets within the block.
        code @ 0x0980..0x0D80 if matches!(code & 0x7F, 0x3C | 0x3E..=0x4D) => true,
        code @ 0x1_0000.. => is_in(SUPPLEMENTARY_MARKS, code - 0x1_0000),
        code => is_in(MARKS, code),
    }
}

/// Whether `character` has no width: a soft hyphen, a joiner, a direction mark, a variation
/// selector, or a tag that names a flag's region.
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
    is_in(&INVISIBLE, character.into()) || matches!(character, '\u{e0000}'..='\u{e01ef}')
}

/// Whether `character` is in one of the ranges that contain emoji.
pub fn is_emoji(character: char) -> bool {
    matches!(character, '←'..='\u{2bff}' | char::REPLACEMENT_CHARACTER..='\u{1faff}')
}

pub fn is_skin_tone(character: char) -> bool {
    matches!(character, '\u{1f3fb}'..='\u{1f3ff}')
}

/// Whether `character` is a regional indicator. Two of them make a country's flag.
pub fn is_half_flag(character: char) -> bool {
    matches!(character, '\u{1f1e6}'..='\u{1f1ff}')
}

pub fn is_digit_or_symbol(character: char) -> bool {
    !character.is_ascii_alphabetic() && matches!(character, ..'À' | '\u{2010}'..='\u{2bff}')
}

/// Converts a variant of a character to the form that the fonts have. For example, a full-width `Ａ`
/// becomes `A`, a no-break space becomes a plain space, and Hiragana becomes Katakana.
pub fn unify(character: char) -> char {
    let shifted = match character {
        'ぁ'..='ゖ' => u32::from(character) + 0x60,
        '！'..='～' => u32::from(character) - 0xFEE0,
        // Unicode's "invisible times", "invisible separator" and "invisible plus" become spaces, so
        // that the numbers on either side do not merge.
        '\u{2000}'..='\u{200a}' | '\u{2062}'..='\u{2064}' => 0x20,
        _ => {
            let others = "\u{a0} \u{202f} \u{205f} \u{3000} \u{2126}Ω\u{212a}K\u{212b}Å\u{3bc}µ\
                          \u{37e};\u{387}·ϕφϵε∑Σ∆Δ";
            return translate(character, others).unwrap_or(character);
        }
    };
    char::from_u32(shifted).unwrap_or(character)
}

/// Searches [`COMPOSITIONS`], and returns the first entry that `is_wanted` accepts. Each entry is
/// passed as `[base letter, combining mark, composed letter]`, such as `['e', '\u{301}', 'é']`.
fn composition(is_wanted: &dyn Fn([char; 3]) -> bool) -> Option<[char; 3]> {
    let mut mark = ' ';
    pairs(COMPOSITIONS).find_map(|(base, composed)| {
        if composed == ' ' {
            mark = base;
            return None;
        }
        Some([base, mark, composed]).filter(|&entry| is_wanted(entry))
    })
}

/// Combines `letter` and the combining `mark` into one character, such as `é`. Returns `None` if
/// there is no glyph for the combination.
pub fn compose(letter: char, mark: char) -> Option<char> {
    composition(&|entry| entry[0] == letter && entry[1] == mark).map(|[.., composed]| composed)
}

/// Splits a letter that [`compose`] can make into its base letter and its mark.
pub fn decompose(letter: char) -> Option<(char, char)> {
    composition(&|entry| entry[2] == letter).map(|[base, mark, _]| (base, mark))
}

/// Removes accents from `letter` that cannot be shown on it: for example, `ế` becomes `ê`.
///
/// The result matches what [`compose`] builds from the base letter and its separate accents, so
/// both Unicode spellings of a letter look the same.
pub fn simplify(letter: char) -> char {
    if letter < 'Ơ' {
        return letter;
    }
    let listed = SIMPLIFIED.iter().find_map(|&(first, stride, replacements)| {
        let mut offset = u32::from(letter).checked_sub(first.into())?;
        replacements.chars().find(|_| {
            let is_reached = offset < stride.into();
            offset = offset.wrapping_sub(stride.into());
            is_reached
        })
    });
    listed.filter(|&it| it != '-').or_else(|| translate(letter, "ƠOơoƯUưu")).unwrap_or(letter)
}

/// Returns `letter` without its accent or crossbar (`é` gives `e`, and `Ł` gives `L`), or `None` if
/// it has neither.
pub fn plain(letter: char) -> Option<char> {
    translate(letter, "ÐDðdĐDđdĦHħhıiĿLŀlŁLłlŦTŧtſsҐГґг")
        .or_else(|| decompose(letter).map(|(plain, _)| plain).filter(|_| letter != '≠'))
}
