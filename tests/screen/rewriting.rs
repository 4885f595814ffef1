//! A label that is written again, with no clear in between, takes away its old text and no more.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::Screen;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::model::Gu128x64;
use noritake_vfd::sim::Picture;
use noritake_vfd::text::{Align, Font};

use crate::support::{Simulated, lit_in, rect, sent};

type Page = Screen<Gu128x64>;

const BOX: Rectangle = rect(0, 0, 60, 24);

fn write(screen: &mut Page, area: Rectangle, align: Align, text: &str) {
    screen.label(area, Font::SMALL).aligned(align).write_str(text).unwrap();
}

fn shown(rotation: Rotation, steps: &[&dyn Fn(&mut Page)]) -> Picture {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Page::new());
    screen.set_orientation(rotation);
    for step in steps {
        step(&mut screen);
        vfd.show(&mut screen).unwrap();
    }
    sim.picture()
}

/// Checks that `old` leaves no trace, whether `rest` was drawn before it or after.
fn leaves_no_trace(rest: impl Fn(&mut Page), old: impl Fn(&mut Page), new: impl Fn(&mut Page)) {
    for rotation in [Rotation::Deg0, Rotation::Deg90] {
        let expected = shown(rotation, &[&rest, &new]);
        assert_ne!(shown(rotation, &[&rest, &old]), expected);
        assert_ne!(shown(rotation, &[&new]), expected);
        assert_eq!(shown(rotation, &[&rest, &old, &new]), expected);
        assert_eq!(shown(rotation, &[&old, &rest, &new]), expected);
    }
}

#[test]
fn graphics_under_it_stay() {
    leaves_no_trace(
        |screen| screen.fill_solid(&rect(0, 3, 60, 1), On).unwrap(),
        |screen| write(screen, BOX, Align::Left, "100%"),
        |screen| write(screen, BOX, Align::Left, "7%"),
    );
}

#[test]
fn what_stands_between_its_words_and_lines_stays() {
    leaves_no_trace(
        |screen| {
            let Ok(()) = screen.fill_solid(&rect(14, 1, 5, 5), On);
            write(screen, rect(24, 8, 30, 7), Align::Left, "a_b");
        },
        |screen| write(screen, BOX, Align::Left, "A       ^\n\nB"),
        |screen| write(screen, BOX, Align::Left, "C"),
    );
}

#[test]
fn a_label_that_it_ran_into_stays() {
    leaves_no_trace(
        |screen| write(screen, rect(0, 0, 60, 8), Align::Left, "Humidity"),
        |screen| write(screen, BOX, Align::Right, "100%"),
        |screen| write(screen, BOX, Align::Right, "9%"),
    );
}

#[test]
fn graphics_under_a_marquee_stay() {
    let marquee = |screen: &mut Page, seconds| {
        let elapsed = Duration::from_secs(seconds);
        screen.marquee(BOX, Font::SMALL, "A title that is too long", elapsed).unwrap();
    };
    leaves_no_trace(
        |screen| screen.fill_solid(&rect(0, 3, 60, 1), On).unwrap(),
        |screen| marquee(screen, 1),
        |screen| marquee(screen, 2),
    );
}

#[test]
fn a_box_that_another_label_has_inverted_stays_so() {
    leaves_no_trace(
        |screen| screen.label(BOX, Font::SMALL).inverted(true).write_str("Bass").unwrap(),
        |screen| write(screen, BOX, Align::Right, "+12"),
        |screen| write(screen, BOX, Align::Right, "0"),
    );
}

#[test]
fn a_label_between_its_words_is_not_sent_again() {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Page::new());
    write(&mut screen, BOX, Align::Left, "1   2");
    write(&mut screen, rect(12, 0, 6, 7), Align::Left, "x");
    vfd.show(&mut screen).unwrap();
    sent(&sim);
    write(&mut screen, BOX, Align::Left, "1   3");
    vfd.show(&mut screen).unwrap();
    assert_eq!(sent(&sim), b"\x10\x18\x073");
}

#[test]
fn long_texts_on_top_of_each_other_leave_nothing_behind() {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Page::new());
    let Ok(()) = screen.clear(Off);
    let Ok(()) = screen.fill_solid(&rect(0, 3, 60, 1), On);
    for text in ["HHHHHHHHHH\n".repeat(3), String::new()] {
        write(&mut screen, BOX, Align::Left, &text);
        write(&mut screen, rect(0, 0, 60, 25), Align::Right, &text.replace('H', "Z"));
        vfd.show(&mut screen).unwrap();
    }
    assert_eq!(lit_in(&sim.picture(), rect(0, 3, 60, 1)), 60);
    assert_eq!(lit_in(&sim.picture(), BOX), 60);
}
