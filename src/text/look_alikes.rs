//! What to show for a character that a font lacks.

use super::unicode::{plain, translate};

/// Characters, and below each the one that looks most like it.
const SIMILAR: [(&str, &str); 6] = [
    ("‘’‚‛′ʼ´`“”„‟″«»‹›", "''''''''\"\"\"\"\"<><>"),
    ("‐‑‒–—―−_~¯⁄|¦{}×÷•∙·・", "----------/¦I()x/●·・."),
    ("°゜º˚ª¹²³€$&¢¡¿●○◆◀▶►◄▒■→←", "゜oo°a123ES+c!?*o*<>▶◀██><"),
    ("ΑΒΓΕΖΗΙΚΜΝΟΠΡΤΥΦΧ", "ABГEZHIKMNOПPTYФX"),
    ("αβικνορυχµς", "aßikvopuxuσ"),
    ("АВЕКМНОРСТХЅІЈаеорсухѕіј", "ABEKMHOPCTXSIJaeopcyxsij"),
];

/// A character that may stand in for `character`, and may in turn need a stand-in.
pub fn similar(character: char) -> Option<char> {
    plain(character)
        .or_else(|| SIMILAR.iter().find_map(|(from, to)| translate(character, from, to)))
}

/// Up to three characters that spell `character` out.
pub fn spelt_out(character: char) -> Option<&'static str> {
    Some(match character {
        '…' => "...",
        'ß' => "ss",
        'Æ' => "AE",
        'æ' => "ae",
        'Œ' => "OE",
        'œ' => "oe",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        '℃' => "°C",
        '℉' => "°F",
        '©' => "(c)",
        '®' => "(R)",
        '™' => "TM",
        '№' => "No",
        '±' => "+/-",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '½' => "1/2",
        '¼' => "1/4",
        '¾' => "3/4",
        _ => return None,
    })
}
