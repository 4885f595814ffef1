//! Inverted labels: what they look like, what they send, and what may blink.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use fastrand::Rng;
use noritake_vfd::runtime::AnyVfd;
use noritake_vfd::sim::Picture;
use noritake_vfd::text::{Align, Font};

use crate::support::{MODELS, glass, is_lit, lit_in, open, rect, sent};

const ITEMS: [(&str, &str); 11] = [
    ("Contrast", "75%"),
    ("Alarm 1", "06:45"),
    ("Alarm 2", "Off"),
    ("Snooze time", "9 min."),
    ("Station list", "DAB"),
    ("Equaliser", "Speech"),
    ("Time zone", "+1"),
    ("Night mode", "Sensor"),
    ("Headphones", "-6 dB"),
    ("Software", "2.1"),
    ("Factory reset", ""),
];

/// As many rows as fit, of which the last is chosen once the list has to scroll.
fn draw_menu(vfd: &mut AnyVfd, chosen: usize) -> Rectangle {
    let Ok(()) = vfd.clear(Off);
    let Size { width, height } = vfd.size();
    let first = chosen.saturating_sub(height as usize / 8 - 1);
    let row = |item: usize| rect(0, 8 * (item - first) as i32, width, 8);
    for (item, (name, value)) in ITEMS.into_iter().enumerate().skip(first) {
        for (align, text) in [(Align::Left, name), (Align::Right, value)] {
            let label = vfd.label(row(item), Font::SMALL).aligned(align);
            label.inverted(item == chosen).write_str(text).unwrap();
        }
    }
    row(chosen)
}

fn write(vfd: &mut AnyVfd, area: Rectangle, inverted: bool, text: &str) {
    vfd.label(area, Font::SMALL).inverted(inverted).write_str(text).unwrap();
}

fn assert_inverse(one: &Picture, other: &Picture, area: Rectangle) {
    assert!(area.points().all(|at| is_lit(one, at) != is_lit(other, at)), "{one:?}{other:?}");
}

#[test]
fn dark_text_has_the_glyphs_of_lit_text() {
    // The simulator's `.` and `:` differ from the driver's, so it shows who drew them.
    let (row, text) = (rect(0, 0, 70, 8), "1.5: Ж_g");
    for part in MODELS {
        let plain = glass(part, |vfd| vfd.label(row, Font::SMALL).write_str(text).unwrap());
        assert_eq!(glass(part, |vfd| write(vfd, row, false, text)), plain);
        assert_inverse(&glass(part, |vfd| write(vfd, row, true, text)), &plain, row);
    }
}

#[test]
fn dark_text_can_be_read_on_any_part_of_a_bar() {
    let (row, text) = (rect(2, 1, 60, 7), "HELLO");
    for part in MODELS {
        let plain = glass(part, |vfd| write(vfd, row, false, text));
        for bar in [rect(0, 0, 99, 8), rect(0, 0, 45, 8), rect(0, 0, 17, 8), rect(0, 2, 99, 3)] {
            let on_bar = |texts: &[(bool, &str)]| {
                glass(part, |vfd| {
                    let Ok(()) = vfd.fill_solid(&bar, On);
                    texts.iter().for_each(|&(inverted, text)| write(vfd, row, inverted, text));
                })
            };
            assert_inverse(&on_bar(&[(true, text)]), &plain, rect(2, 1, 30, 7));
            assert_eq!(on_bar(&[(true, text), (false, "")]), on_bar(&[]));
        }
        let whole = glass(part, |vfd| {
            let Ok(()) = vfd.clear(On);
            write(vfd, row, true, text);
        });
        assert_inverse(&whole, &plain, whole.bounding_box());
    }
}

#[test]
fn an_icon_in_an_inverted_row_is_dark() {
    let icon = rect(50, 1, 5, 5);
    let picture = glass("gu128x64", |vfd| {
        let Ok(()) = vfd.fill_solid(&icon, On);
        write(vfd, rect(0, 0, 60, 8), true, "Wi-Fi");
    });
    assert_eq!((lit_in(&picture, icon), lit_in(&picture, icon.offset(1))), (0, 24));
}

#[test]
fn the_highlight_moves_to_the_next_row_with_one_inversion() {
    for (part, expected) in [
        ("gu128x64", &[0x13, 0, 0, 127, 15][..]),
        ("gu126x64", &[0x13, 0, 0, 125, 15]),
        ("gu112x16", &[0x0F, 0xF1, 0, 0, 111, 15, b'I']),
    ] {
        let (mut vfd, sim) = open(part);
        for chosen in [0, 1, 0, 1] {
            sent(&sim);
            draw_menu(&mut vfd, chosen);
            vfd.show().unwrap();
        }
        assert_eq!(sent(&sim), expected, "{part}");
    }
}

#[test]
fn a_dark_character_is_toggled_or_else_inverted() {
    for (part, expected) in [
        ("gu128x64", &b"\x1A\x03\x10\x06\x071\x10\x06\x072"[..]),
        ("gu112x16", b"\x0F\xF0\x06\x072\x0F\xF1\x06\x00\x0B\x06I"),
    ] {
        let (mut vfd, sim) = open(part);
        for text in ["41", "42"] {
            sent(&sim);
            write(&mut vfd, rect(0, 0, 60, 8), true, text);
            vfd.show().unwrap();
        }
        assert_eq!(sent(&sim), expected, "{part}");
    }
}

#[test]
fn a_menu_steps_in_5_ms_of_glass_time_and_scrolls_in_80() {
    let (mut vfd, sim) = open("gu128x64");
    for chosen in 0..ITEMS.len() {
        draw_menu(&mut vfd, chosen);
        let began = sim.now();
        vfd.show().and_then(|()| vfd.wait_until_idle()).unwrap();
        let (time, most) = (sim.now() - began, if chosen < 8 { 5 } else { 80 });
        assert!(chosen == 0 || time < Duration::from_millis(most), "{chosen}: {time:?}");
    }
}

#[test]
fn one_dark_cell_at_most_is_wrong_and_only_for_a_few_bytes() {
    let mut random = Rng::with_seed(1);
    for part in ["gu126x64", "gu112x16"] {
        let (mut vfd, sim) = open(part);
        for _ in 0..8 {
            let chosen = random.usize(..ITEMS.len());
            let (before, after) = (sim.picture(), glass(part, |vfd| _ = draw_menu(vfd, chosen)));
            let row = draw_menu(&mut vfd, chosen);
            let (mut changes, mut blinking, mut bytes) = (0, Vec::new(), 0);
            while !vfd.show_within(Duration::ZERO).unwrap() {
                bytes += sent(&sim).len();
                assert!(blinking.is_empty() || bytes <= 9, "{part}: {bytes} bytes");
                if std::mem::replace(&mut changes, sim.dot_changes()) == sim.dot_changes() {
                    continue;
                }
                let now = sim.picture();
                let blinks = |&at: &Point| {
                    is_lit(&before, at) == is_lit(&after, at)
                        && is_lit(&now, at) != is_lit(&after, at)
                };
                (blinking, bytes) = (now.bounding_box().points().filter(blinks).collect(), 0);
                let left = blinking.iter().map(|at| at.x).min().unwrap_or(0);
                let cell = rect(left, row.top_left.y, 6, 7);
                assert!(blinking.iter().all(|&at| cell.contains(at)), "{part}: {now:?}");
            }
            assert_eq!(sim.picture(), after);
        }
    }
}
