//! The assumptions of `docs/assumptions.md` that the driver relies on, each with its test, in the
//! order in which `check` tries them.

use noritake_vfd::model::FirmwareName::{K610A4, K612A8, K660A7, Lcd7806};
use noritake_vfd::text::Font;

use super::trials::Trial;
use crate::cli::Options;

pub struct AssumedPoint {
    pub name: &'static str,
    pub applies: fn(&Options) -> bool,
    pub trial: Trial,
    /// What the user should see on the glass. For `Trial::ByHand`, the instructions for the user.
    pub expected: &'static str,
}

fn is_serial_lcd(options: &Options) -> bool {
    options.firmware() == Lcd7806 && options.is_serial()
}

fn has_eeprom(options: &Options) -> bool {
    matches!(options.firmware(), K612A8 | K610A4)
}

const fn point(
    name: &'static str,
    applies: fn(&Options) -> bool,
    trial: Trial,
    expected: &'static str,
) -> AssumedPoint {
    AssumedPoint { name, applies, trial, expected }
}

pub const POINTS: &[AssumedPoint] = &[
    // This comes first, as every other picture on a GU256x8 depends on it.
    point(
        "Writing past column 127",
        |options| options.firmware() == K660A7 && options.model.size().width > 128,
        Trial::FarColumns,
        "one square, at the right end",
    ),
    point(
        "Test picture",
        |_| true,
        Trial::TestPicture,
        "a border on all four edges, a square in the top left corner and a line down to the right",
    ),
    point(
        "Busy times",
        |_| true,
        Trial::Flicker,
        "bars flash, and then the test picture with no stray dot",
    ),
    point(
        "LCD bus timing",
        |options| options.firmware() == Lcd7806 && !options.is_serial(),
        Trial::Columns(|x| if x % 2 == 0 { 0xAA } else { 0x55 }),
        "an even chequerboard of single dots",
    ),
    point(
        "Resynchronising",
        |_| true,
        Trial::Restart,
        "the test picture, though a command was cut short",
    ),
    point(
        "Binary mode",
        |options| options.is_gu600(),
        Trial::Columns(|x| if x % 2 == 0 { 0x60 } else { 0x06 }),
        "even rows of short upright dashes over the whole glass",
    ),
    point(
        "0Fh as data",
        is_serial_lcd,
        Trial::Columns(|x| if x % 2 == 0 { 0x0F } else { 0xF0 }),
        "four even rows of upright dashes",
    ),
    point(
        "User character rows",
        is_serial_lcd,
        Trial::Raw(&[0x0F, 0x40, 0x2F, 0x2F, 0x2F, 0x2F, 0x2F, 0x2F, 0x2F, 0x2F, 0x0F, 0x80, 0x00]),
        "one block, four dots wide, at the top left",
    ),
    point(
        "A character's cell",
        |_| true,
        Trial::ChangingLabel(Font::SMALL, &["100%", "99%", "8 8", "1 1"]),
        "a label that changes and ends as 1 1, with nothing left of the earlier numbers",
    ),
    point(
        "Inverted text",
        |_| true,
        Trial::InvertedLabel,
        "Menu 1 and then Menu 2, which stays, in dark letters on a lit bar along the top",
    ),
    point(
        "Large font",
        |options| options.model.size().height >= 14,
        Trial::ChangingLabel(Font::LARGE, &["100%", "99%", "7%"]),
        "large numbers that end as 7%, whole and touching the top edge, with nothing beside it",
    ),
    point(
        "Text on the last row",
        |_| true,
        Trial::BottomLabel,
        "the word LAST, whole and touching the bottom edge",
    ),
    point(
        "Standard code page",
        |options| options.firmware() != Lcd7806,
        Trial::Text(Font::SMALL, "21°C Köln £4 €5 ¥6 αγδ ΣΩ ≤≥ ½ {x}"),
        "21°C Köln £4 €5 ¥6 αγδ ΣΩ ≤≥ ½ {x}",
    ),
    point(
        "Cyrillic code page",
        |options| options.is_full_gu600(),
        Trial::Text(Font::SMALL, "Ёж 42 Привет"),
        "Ёж 42 Привет",
    ),
    point(
        "Katakana code page",
        |options| options.firmware() == Lcd7806,
        Trial::Text(Font::SMALL, "21°C ä ö ü ¥6 Ω\nアイウエオ ガパ"),
        "21°C ä ö ü ¥6 Ω, above アイウエオ ガパ",
    ),
    point(
        "Mini font",
        |options| options.firmware() != K660A7,
        Trial::Text(Font::MINI, "Mini (£4): quick, 50%!"),
        "MINI (£4): QUICK, 50%! in evenly spaced capitals",
    ),
    point(
        "Scrolled text",
        |options| options.is_full_gu600(),
        Trial::Scroll("Scrolling"),
        "the word Scrolling pass from right to left",
    ),
    point(
        "Scrolled contents",
        |options| options.is_full_gu600(),
        Trial::Marquee("0123456789"),
        "a full line of digits, from 0 at the left, that moves left and counts on with no gap",
    ),
    point(
        "Keypad codes",
        has_eeprom,
        Trial::ByHand,
        "With key scanning stored, `vfd keys` should print 11 for key 1 and 88 for key 16",
    ),
    point(
        "EEPROM times",
        has_eeprom,
        Trial::ByHand,
        "After `vfd power-up Hello`, the module should show Hello when it is next switched on",
    ),
    point(
        "Keys over SPI",
        |options| options.firmware() == K660A7,
        Trial::ByHand,
        "`vfd keys` should print each key of the infrared keyboard once",
    ),
    point(
        "Chain traffic",
        |options| options.firmware() == K660A7,
        Trial::ByHand,
        "In a daisy chain, `auto_address` should return the number of modules",
    ),
    point(
        "SPI bridge clock",
        |options| options.firmware() == Lcd7806,
        Trial::ByHand,
        "With the bridge set to idle high, SCK on the serial connector should rest at 5 V",
    ),
];
