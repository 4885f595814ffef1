//! Decodes bytes to text, in the encoding that the user named or else in one that is detected.

use std::sync::Once;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::log::log;

/// Decodes a whole file. `named` is the `--encoding` option. Returns `None` if the file is binary.
pub fn decode(bytes: &[u8], named: Option<&'static Encoding>) -> Option<String> {
    let text = match of_stream(bytes, named) {
        Some(encoding) => encoding.decode_with_bom_removal(bytes).0.into_owned(),
        None => utf8_or_western(bytes),
    };
    (!is_binary(&text)).then_some(text)
}

/// Whether `text` was decoded from a binary file. NULs that end or separate strings, as in a device
/// tree, do not make it binary. Runs of NULs do, and so do control codes that terminals do not use.
pub fn is_binary(text: &str) -> bool {
    let unpadded = Some(text.trim_end_matches(['\0', '\n'])).filter(|rest| !rest.is_empty());
    let bytes = unpadded.unwrap_or(text).as_bytes();
    let rare_codes = bytes.iter().filter(|byte| matches!(byte, 1..=6 | 0x10..=0x1A | 0x1C..=0x1F));
    let signs = rare_codes.count() + bytes.windows(2).filter(|pair| pair == &[0, 0]).count();
    // The limit of 1 byte in 32 is well below the rate of these control codes in compressed or
    // random data, which is about 1 in 12.
    text.contains('\0') && signs >= 3 && signs > bytes.len() / 32
}

/// Decodes a file in which only ASCII matters, such as a trace or an XBM picture. It falls back on
/// UTF-8, so the user is never warned about a guessed code page.
pub fn decode_ascii(bytes: &[u8]) -> Option<String> {
    decode(bytes, of_stream(bytes, None).or(Some(UTF_8)))
}

/// Detects a stream's encoding from its first bytes, `start`. A byte-order mark wins, then `named`
/// (the `--encoding` option), then UTF-16 if the bytes look like it. `None` means UTF-8 or
/// Windows-1252, which the first bytes alone cannot tell apart.
pub fn of_stream(start: &[u8], named: Option<&'static Encoding>) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    marked.or(named).or_else(|| unmarked_utf16(start))
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    // Bytes 00h to 04h suggest UTF-16: they are the high bytes of Latin, Greek and Cyrillic
    // characters, and do not occur in 8-bit text. UTF-16 kana have no such bytes, so input without
    // them can still be taken for UTF-16, but must reach a higher `likelihood`.
    let looks_8_bit = |text: &str| !text.contains(|code| matches!(code, '\0'..='\x04'));
    let mut as_utf8 = UTF_8.decode_without_bom_handling(bytes).0;
    // A lone NUL is more likely a C string's terminator, as in `10%\0`, than half of a UTF-16
    // character.
    if bytes.len() > 2 && as_utf8.matches('\0').count() == 1 {
        as_utf8 = as_utf8.replace('\0', "").into();
    }
    let to_beat = if looks_8_bit(&as_utf8) { likelihood(&as_utf8).max(90) } else { 50 };
    let score = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.map_or(0, |text| likelihood(&text))
    };
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .filter(|&wide| score(wide) > to_beat)
        .max_by_key(|&wide| score(wide))
}

/// Decodes `bytes` as UTF-8 or as Windows-1252, whichever is more likely. In text that is mostly
/// UTF-8, only the invalid bytes are read as Windows-1252. Valid UTF-8 sequences count as evidence
/// only if they pass `is_likely`, as Windows-1252 text such as `ß“` forms them by chance.
pub fn utf8_or_western(bytes: &[u8]) -> String {
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let strays = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let suggests_utf8 = |&character: &char| !character.is_ascii() && is_likely(character);
    if characters.filter(suggests_utf8).count() < strays {
        warn_if_not_western(bytes);
        return western(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]).collect()
}

/// Warns once if `bytes` seem to be in a code page other than Windows-1252. Western words seldom
/// have four non-ASCII letters in a row, and words in other scripts nearly always do.
fn warn_if_not_western(bytes: &[u8]) {
    static WARNING: Once = Once::new();
    if let Some(word) = bytes.windows(4).find(|word| word.iter().all(|&byte| byte >= 0x80)) {
        let word = WINDOWS_1252.decode_without_bom_handling(word).0;
        let advice = "if that is wrong, give --encoding, such as windows-1251 or shift_jis";
        WARNING.call_once(|| log!("read \"{word}\" as Windows-1252; {advice}"));
    }
}

/// Whether `character` is printable, and belongs to a script that one of the modules can show.
fn is_likely(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='~' | '\u{a0}'..='\u{4ff}' | '–'..='…' | '€')
        || matches!(character, '\u{2190}'..='\u{25ff}' | '\u{3000}'..='\u{30ff}' | '！'..='ﾟ')
}

/// The percentage of the characters of `text` that pass `is_likely`.
fn likelihood(text: &str) -> usize {
    let likely = text.chars().filter(|&character| is_likely(character));
    (100 * likely.count()).checked_div(text.chars().count()).unwrap_or(0)
}
