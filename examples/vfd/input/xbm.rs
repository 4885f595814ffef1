//! Reads X bitmaps (XBM), as GIMP writes them and as they appear in u8g2 sketches.
//!
//! The existing XBM crates are not used, as they reject `const`, `PROGMEM` and comments.

use anyhow::{Context, Result, ensure};
use image::{GrayImage, Luma};

use super::{encoding, pictures};

/// Decodes an XBM file, or returns `None` if `bytes` do not look like one. A set bit becomes white,
/// as u8g2 lights it.
pub fn decode(bytes: &[u8]) -> Option<Result<GrayImage>> {
    let source = without_comments(&encoding::decode_ascii(bytes)?);
    let (head, rest) = source.split_once('{')?;
    (head.contains("#define") || head.contains("char") || head.contains("uint8_t"))
        .then(|| read(head, rest))
}

fn read(head: &str, rest: &str) -> Result<GrayImage> {
    let (width, height) = (defined(head, "width")?, defined(head, "height")?);
    pictures::check_size((width, height))?;
    let (values, _) = rest.split_once('}').context("its end is missing")?;
    let values = values.split(',').map(str::trim).filter(|value| !value.is_empty());
    let bits = if head.split_whitespace().any(|word| word == "short") { 16 } else { 8 };
    let value = |text: &str| {
        number(text).filter(|value| value >> bits == 0).with_context(|| {
            format!("`{:.20}` is no value of {bits} bits", text.replace('\n', " "))
        })
    };
    let values: Vec<_> = values.map(value).collect::<Result<_>>()?;
    let (stride, found) = (width.div_ceil(bits), values.len());
    let expected = (stride * height) as usize;
    ensure!(found == expected, "{width}x{height} pixels take {expected} values, not {found}");
    Ok(GrayImage::from_fn(width, height, |x, y| {
        Luma([(values[(y * stride + x / bits) as usize] >> (x % bits) & 1) as u8 * 255])
    }))
}

fn defined(head: &str, side: &str) -> Result<u32> {
    let value = |line: &str| {
        let mut words = line.trim().strip_prefix("#define")?.split_whitespace();
        words.next().filter(|name| name.to_ascii_lowercase().ends_with(side))?;
        number(words.next()?)
    };
    let missing = || format!("an XBM file needs a line such as `#define logo_{side} 16`");
    head.lines().find_map(value).with_context(missing)
}

fn number(text: &str) -> Option<u32> {
    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => u32::from_str_radix(digits, 16).ok(),
        Some(("0b" | "0B", digits)) => u32::from_str_radix(digits, 2).ok(),
        _ => text.parse().ok(),
    }
}

fn without_comments(mut source: &str) -> String {
    let mut code = String::new();
    while let Some((before, after)) = source.split_once('/') {
        code += before;
        source = match after.split_at_checked(1) {
            Some(("*", comment)) => comment.split_once("*/").map_or("", |(_, rest)| rest),
            Some(("/", comment)) => comment.trim_start_matches(|next| !matches!(next, '\r' | '\n')),
            _ => after,
        };
    }
    (code + source).replace('\r', "\n")
}
