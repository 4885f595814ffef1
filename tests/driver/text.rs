//! Unicode text, its layout, and the console.

use std::fmt::Write;

use embedded_graphics::prelude::*;
use noritake_vfd::model::{Gu112x16, Gu126x64, Gu128x64, Gu256x8};
use noritake_vfd::text::{Align, Console, Font, Typesetter};
use noritake_vfd::{Error, InputError};
use proptest::prelude::*;
use unicode_normalization::UnicodeNormalization;

use crate::support::rigs::{Gu112Uart, Gu112Wide, Gu126Spi, Gu128Spi, Gu256Uart, Rig};
use crate::support::{assert_sent, edges, seeded};

const HOME: Point = Point::new(0, 7);

#[test]
fn the_standard_page() {
    let (mut vfd, sim) = Gu126Spi::start(true);
    let mut text = vfd.text_at(HOME);
    sends! { sim;
        write!(text, "{}°C Köln", 21) => "10 00 07 32 31 A0 43 20 4B F6 6C 6E";
        text.write_str("£4€5¥{|}") => "10 36 07 7E 34 5E 35 7F 7B 7C 7D";
        text.write_str("\nαωΣΩµ≠½¿ÿ") => "10 00 0F 85 8F 90 91 A5 9A B4 BF FF";
        text.write_str("\n^_“…”Łž語") => "10 00 17 3F 3F 22 2E 2E 2E 22 4C 7A 3F";
        // Without a Cyrillic font, only the look-alikes are left.
        text.write_str("\nМОЖ") => "10 00 1F 4D 4F 3F";
        vfd.text_at(HOME).with_replacement('▒').write_str("語\x1b\0") => "10 00 07 9F 9F 9F";
    }
}

#[test]
fn cyrillic_switches_font_and_back() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    sends! { sim; vfd.text_at(HOME).write_str("Ая1Ё") => "1B 98 04 10 00 07 90 CF 1B 98 01 31 1B 98 04 81"; }
}

#[test]
fn katakana_in_either_width() {
    let (mut vfd, sim) = Gu112Uart::start(true);
    vfd.set_font(Font::SMALL).unwrap();
    sim.take_received();
    sends! { sim; vfd.text_at(HOME).write_str("ｱアあガパ。21°ä¥Ω~") => "0F F0 00 07 B1 B1 B1 B6 DE CA DF A1 32 31 DF E1 5C F4 3F"; }
}

#[test]
fn the_mini_font_folds_case_and_is_proportional() {
    let (mut vfd, sim) = Gu126Spi::start(true);
    sends! { sim;
        vfd.set_font(Font::MINI) => "1C";
        vfd.text_at(HOME).write_str("Köß £$") => "10 00 07 'KOSS ' 5C '?'";
    }
    assert_eq!(
        Typesetter::new(Gu126x64, Font::MINI).measure("mG(!a\ni"),
        Size::new(6 + 5 + 3 + 2 + 4, 11)
    );
}

fn codes<R: Rig>(font: Font) -> impl FnMut(&str) -> Vec<u8> {
    let (mut vfd, sim) = R::start(false);
    move |text| {
        vfd.set_font(font).unwrap();
        sim.take_received();
        vfd.text_at(HOME).clipped().write_str(text).unwrap();
        assert_eq!(sim.violations(), []);
        sim.take_received().iter().map(|received| received.byte).collect()
    }
}

#[test]
fn a_letter_typed_another_way_gives_the_same_codes() {
    type Coder<'a> = &'a mut dyn FnMut(&str) -> Vec<u8>;
    let fonts: [Coder; 3] = [
        &mut codes::<Gu128Spi>(Font::SMALL),
        &mut codes::<Gu126Spi>(Font::MINI),
        &mut codes::<Gu112Uart>(Font::SMALL),
    ];
    let latin = ('\u{c0}'..='\u{17f}').chain('\u{1ea0}'..='\u{1ef9}');
    let letters: Vec<_> = latin
        .chain('Ά'..='ώ')
        .chain('Ѐ'..='џ')
        .chain('ぁ'..='ゖ')
        .chain('ァ'..='ヺ')
        .chain(['≠', '\u{2126}', '\u{212b}'])
        .collect();
    for codes in fonts {
        for letter in letters.iter().map(char::to_string) {
            assert_eq!(codes(&letter.nfd().to_string()), codes(&letter), "{letter}");
        }
        assert_eq!(codes("‘a’\u{a0}“b”\u{3bc}\u{feff}–"), codes("'a' \"b\"\u{b5}-"));
    }
}

#[test]
fn no_character_becomes_a_command() {
    let (mut vfd, sim) = Gu256Uart::start(true);
    let mut lcd = codes::<Gu112Uart>(Font::SMALL);
    for character in ('\0'..='\u{3100}').chain('\u{fe00}'..='\u{10010}') {
        let text = character.to_string();
        vfd.clear().unwrap();
        sim.take_received();
        vfd.text_at(HOME).write_str(&text).unwrap();
        assert!(sim.take_received().iter().all(|received| received.byte >= 0x20), "{character:?}");
        assert!(lcd(&text).iter().skip(4).all(|&code| code >= 0x20), "{character:?}");
    }
}

#[test]
fn line_ends_and_tabs() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    let mut text = vfd.text_at(Point::new(3, 7));
    sends! { sim;
        text.write_str("a\tb\r\nc\n\nd\r") => "10 03 07 61 10 33 07 62 10 03 0F 63 10 03 1F 64";
        text.write_str("\ne") => "10 03 27 65";
    }
    Write::write_fmt(&mut text, format_args!("{}{}", 'o', '\u{308}')).unwrap();
    assert_sent(&sim, "10 09 27 F6");
}

#[test]
fn aligning_and_wrapping() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    let area = edges(10, 20, 45, 49);
    sends! { sim;
        vfd.text_at(Point::new(128, 7)).aligned(Align::Right).write_str("ab") => "10 74 07 'ab'";
        vfd.text_at(Point::new(64, 7)).aligned(Align::Center).write_str("ab") => "10 3A 07 'ab'";
        vfd.text_in(area).aligned(Align::Right).write_str("to be  or-not") => "10 10 1B 'to be' 10 0A 23 'or-not'";
        vfd.text_in(area).clipped().write_str("abcdefgh 1\n2\n3") => "10 0A 1B 'abcdef' 10 0A 23 'gh 1' 10 0A 2B '2'";
        vfd.text_at(Point::new(-4, 7)).clipped().write_str("ab") => "10 02 07 'b'";
    }
    assert_eq!(
        vfd.text_in(area).write_str("1\n2\n3\n4"),
        Err(Error::Input(InputError::TextOverflow))
    );
    assert_eq!(
        write!(vfd.text_in(area), "{:600}", ""),
        Err(Error::Input(InputError::TooLong { limit: 512 }))
    );
    assert_sent(&sim, "");
}

#[test]
fn a_box_goes_on_where_the_last_write_ended() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    let mut text = vfd.text_in(edges(0, 0, 29, 63));
    sends! { sim;
        text.write_str("abc ") => "10 00 07 'abc '";
        text.write_str("def\r") => "10 00 0F 'def'";
        text.write_str("\n ghijkl\r") => "10 00 17 'ghijk' 10 00 1F 'l'";
        text.write_str("\r\nm") => "10 00 2F 'm'";
    }
    let far = Point::new(-60_000, 7);
    sends! { sim;
        vfd.text_at(far).clipped().write_str(&("\t".repeat(1250) + "n")) => "10 00 07 'n'";
        vfd.text_at(Point::new(i32::MAX, i32::MIN)).aligned(Align::Right).clipped().write_str("o\np") => "";
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn wrapping_loses_nothing_and_fits(text in "[a-zМ…ö \\-\n\r\t\u{301}\u{200b}]{0,60}", width in 18..90_u32) {
        let typesetter = Typesetter::new(Gu128x64, Font::SMALL);
        let lines: Vec<_> = typesetter.wrap(&text, width).collect();
        let letters = |text: &str| text.replace(|character: char| !character.is_alphabetic() && character != '-', "");
        prop_assert_eq!(letters(&lines.concat()), letters(&text));
        for line in lines {
            // Blanks may hang over the edge. A mark before them is a part of the last letter.
            let last = line.trim_end_matches([' ', '\t', '\u{301}', '\u{200b}']).len();
            let shown = line[last..].find([' ', '\t']).map_or(line, |blank| &line[..last + blank]);
            prop_assert!(typesetter.measure(shown).width <= width, "{line:?}");
        }
    }
}

#[test]
fn a_console_sends_only_the_cells_that_changed() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    let mut console = Console::<Gu128x64, 10, 2>::new().at(Point::new(1, 0));
    console.print("t=21\u{b0}\n\tx");
    sends! { sim; vfd.flush_console(&mut console) => "10 01 07 't=21' A0 10 31 0F 'x'"; }
    console.clear();
    write!(console, "t=22°\r\n\tx").unwrap();
    sends! { sim;
        vfd.flush_console(&mut console) => "10 13 07 '2'";
        vfd.flush_console(&mut console) => "";
        vfd.fill_area(edges(7, 6, 8, 7)) => "11 07 06 08 07";
        vfd.flush_console(&mut console) => "12 07 07 08 07 10 07 07 '='";
    }
    console.move_cursor(1, 0).unwrap();
    console.clear_to_end_of_line();
    console.print("o");
    console.print("\u{308}");
    sends! { sim; vfd.flush_console(&mut console) => "10 07 07 F6 20 20 20"; }
}

#[test]
fn a_console_wraps_and_scrolls_at_the_next_character() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    let mut console = Console::<Gu112x16, 3, 2>::new();
    console.print("abcdef\n");
    sends! { sim; vfd.flush_console(&mut console) => "!F2 'B' !F2 '1' !F0 00 07 'abc' !F0 00 0F 'def'"; }
    console.print("de");
    sends! { sim; vfd.flush_console(&mut console) => "!F0 00 07 'def' !F0 0C 0F ' '"; }

    let (mut vfd, sim) = Gu256Uart::start(true);
    let mut console = Console::<Gu256x8, 42, 1>::new();
    console.print("one\nonly");
    sends! { sim; vfd.flush_console(&mut console) => "'only'"; }
}
