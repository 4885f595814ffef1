//! Where scrolling text is at each moment, whoever moves it.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::runtime::AnyVfd;
use noritake_vfd::sim::{Picture, Simulator};
use noritake_vfd::text::Font;

use crate::support::{MODELS, glass, is_lit, lit_in, open, rect, sent};

const TITLE: &str = "Variations on a theme for two pianos";
const BOX: Rectangle = rect(0, 0, 60, 7);

const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// The text standing still in `area`, with its first so many `dots` cut off.
fn from_dot(part: &str, area: Rectangle, font: Font, text: &str, dots: i32) -> Picture {
    glass(part, |vfd| {
        let Rectangle { top_left: Point { x, y }, size } = area;
        let wider = rect(x - dots, y, size.width + dots as u32, size.height);
        vfd.label(wider, font).write_str(text).unwrap();
    })
}

fn show_label(vfd: &mut AnyVfd, text: &str, inverted: bool, elapsed: Duration) {
    let Ok(()) = vfd.clear(Off);
    write!(vfd.label(BOX, Font::SMALL).inverted(inverted).scrolling(elapsed), "{text}").unwrap();
    vfd.show().unwrap();
}

/// What is seen once the module has scrolled by `dots`, if it has just been started.
fn after_dots(sim: &Simulator, started: Duration, dots: u32) -> Picture {
    sim.advance(started + Duration::from_secs(1) * (2 * dots + 1) / 70 - sim.now());
    sim.visible()
}

#[test]
fn a_new_text_stands_for_a_second_and_then_moves() {
    for part in MODELS {
        let (mut vfd, sim) = open(part);
        for (elapsed, dots) in [(0, 0), (500, 0), (1000, 0), (2200, 42)] {
            show_label(&mut vfd, TITLE, false, ms(elapsed));
            assert_eq!(sim.visible(), from_dot(part, BOX, Font::SMALL, TITLE, dots), "{part}");
        }
    }
}

#[test]
fn the_module_takes_a_label_over_without_a_blink() {
    let (mut vfd, sim) = open("gu160x64");
    show_label(&mut vfd, TITLE, false, ms(0));
    let changes = sim.dot_changes();
    show_label(&mut vfd, TITLE, false, ms(1100));
    assert_eq!(sim.dot_changes(), changes);
    sim.settle();
    assert_eq!(
        after_dots(&sim, sim.now(), 100),
        from_dot("gu160x64", BOX, Font::SMALL, TITLE, 100)
    );
    sent(&sim);
    show_label(&mut vfd, TITLE, false, ms(4000));
    assert_eq!(sent(&sim), []);
}

#[test]
fn a_highlighted_row_scrolls() {
    for part in MODELS {
        let (mut vfd, sim) = open(part);
        for (elapsed, dots) in [(0, 0), (1200, 7), (1400, 14)] {
            show_label(&mut vfd, TITLE, true, ms(elapsed));
            let (dark, lit) = (sim.visible(), from_dot(part, BOX, Font::SMALL, TITLE, dots));
            assert!(BOX.points().all(|at| is_lit(&dark, at) != is_lit(&lit, at)), "{part}");
        }
    }
}

#[test]
fn a_label_keeps_its_own_glyphs_and_a_marquee_keeps_running() {
    let title = "Z Łodzi do Gdańska";
    let (mut vfd, sim) = open("gu128x64");
    show_label(&mut vfd, title, false, ms(1200));
    assert_eq!(sim.visible(), from_dot("gu128x64", BOX, Font::SMALL, title, 7));

    vfd.marquee(BOX, Font::SMALL, title, Duration::ZERO).unwrap();
    vfd.show().unwrap();
    sim.settle();
    let expected = from_dot("gu128x64", BOX, Font::SMALL, "Z Lodzi do Gdanska", 30);
    assert_eq!(after_dots(&sim, sim.now(), 30), expected);
}

#[test]
fn a_marquee_starts_at_the_left_and_comes_round_with_no_further_frame() {
    let longest = "0123456789".repeat(26);
    // A font, the width of the whole characters that fit 64 dots, a text, and the spaces after it.
    for (font, width, text, spaces) in [
        (Font::SMALL, 60, TITLE, 11),
        (Font::LARGE, 55, "Привет всем", 6),
        (Font::MINI, 60, "THE QUICK FOX, MANY MORE", 16),
        (Font::SMALL, 60, &longest[..255], 0),
    ] {
        let (mut vfd, sim) = open("gu128x64");
        vfd.marquee(rect(0, 0, 64, 14), font, text, Duration::ZERO).unwrap();
        vfd.show().unwrap();
        sim.settle();
        let (started, laps) = (sim.now(), format!("{text}{:spaces$}", "").repeat(9));
        for dots in [0, 31, 200, 270, 500] {
            let expected = from_dot("gu128x64", rect(0, 0, width, 14), font, &laps, dots as i32);
            assert_eq!(after_dots(&sim, started, dots), expected, "{text} at {dots}");
        }
    }
}

#[test]
fn a_marquee_goes_on_from_its_place_when_its_box_moves_or_a_dialog_closes() {
    let (mut vfd, sim) = open("gu128x64");
    // The time, the box's top, whether a dialog covers its end, and the dots that have passed.
    for (elapsed, top, has_dialog, dots) in
        [(0, 0, false, 0), (1200, 1, false, 42), (1400, 1, true, 49), (2450, 1, false, 84)]
    {
        let (area, dialog) = (rect(0, top, 60, 7), rect(40, 0, 40, 20));
        let mut expected = from_dot("gu128x64", area, Font::SMALL, TITLE, dots);
        let Ok(()) = vfd.clear(Off);
        vfd.marquee(area, Font::SMALL, TITLE, ms(elapsed)).unwrap();
        if has_dialog {
            let (Ok(()), Ok(())) = (vfd.fill_solid(&dialog, On), expected.fill_solid(&dialog, On));
        }
        vfd.show().unwrap();
        assert_eq!(sim.visible(), expected, "{elapsed} ms");
        assert!(lit_in(&expected, rect(0, top, 40, 7)) > 40);
    }
}
