//! Frames that use up a screen's room for labels and characters.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use noritake_vfd::model::{Gu126x64, Gu160x64};
use noritake_vfd::text::{Align, Font};
use noritake_vfd::{InputError, Screen};

use crate::support::{Simulated, lit_in, rect, sent};

#[test]
fn a_label_too_many_is_refused_and_the_frame_is_kept() {
    let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Screen::<Gu126x64, 2, 5>::new());
    let mut write =
        |row: i32, text: &str| screen.label(rect(0, 8 * row, 126, 7), Font::SMALL).write_str(text);
    assert_eq!(write(0, "abc"), Ok(()));
    assert_eq!(write(1, "def"), Err(InputError::TooManyCharacters { limit: 5 }));
    assert_eq!(write(1, "de"), Ok(()));
    assert_eq!(write(2, ""), Err(InputError::TooManyLabels { limit: 2 }));
    assert_eq!(write(0, "wxyz"), Err(InputError::TooManyCharacters { limit: 5 }));
    let long = write!(screen.label(rect(0, 0, 126, 7), Font::SMALL), "{:600}", "");
    assert_eq!(long, Err(InputError::TooLong { limit: 512 }));
    vfd.show(&mut screen).unwrap();
    assert_eq!(sent(&sim), b"\x10\x00\x07abc\x10\x00\x0Fde");
}

/// 208 characters, and over them a dialog whose own 48 stand between their places.
fn draw_dialog(screen: &mut Screen<Gu160x64>, clock: &str, message: &str) {
    let Ok(()) = screen.clear(Off);
    let page = format!("{clock}{}", "abcdefghijklmnopqrstuvwxyz\n".repeat(8).split_at(4).1);
    screen.label(rect(0, 0, 160, 64), Font::SMALL).write_str(&page).unwrap();
    let Ok(()) = screen.fill_solid(&rect(24, 16, 108, 32), Off);
    let lines = format!("{message}\n").repeat(3);
    screen.label(rect(27, 20, 100, 24), Font::SMALL).write_str(&lines).unwrap();
}

#[test]
fn a_dialog_over_a_full_page_is_sent_once() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    let mut show = |clock, message| {
        draw_dialog(&mut screen, clock, message);
        vfd.show(&mut screen).unwrap();
        sent(&sim)
    };
    assert!(show("1200", "0123456789ABCDEF").len() > 136 + 48);
    assert_eq!(show("1200", "0123456789ABCDEF"), b"");
    assert_eq!(show("1201", "0123456789ABCDEF"), b"\x10\x12\x071");

    // The same characters in another order are another text.
    show("1201", "1023456789ABCDEF");
    let ((mut vfd, fresh), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    draw_dialog(&mut screen, "1201", "1023456789ABCDEF");
    vfd.show(&mut screen).unwrap();
    assert_eq!(sim.picture(), fresh.picture());
}

#[test]
fn characters_that_the_driver_draws_take_no_room() {
    let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Screen::<Gu126x64, 8, 3>::new());
    let row = |row: i32| rect(0, 8 * row, 126, 7);
    let Ok(()) = screen.fill_solid(&rect(0, 3, 126, 1), On);
    for _ in 0..2 {
        assert_eq!(screen.label(row(0), Font::SMALL).write_str("on a line"), Ok(()));
    }
    assert_eq!(screen.label(row(1), Font::SMALL).inverted(true).write_str("Input"), Ok(()));
    assert_eq!(screen.label(row(1), Font::SMALL).aligned(Align::Right).write_str("Radio"), Ok(()));
    assert_eq!(screen.label(row(2), Font::SMALL).write_str("ab^_~c"), Ok(()));
    // This has the driver draw `a` and `b` after all, which makes room for `Y` and `Z`.
    assert_eq!(screen.label(rect(0, 16, 60, 7), Font::SMALL).write_str("WX    YZ"), Ok(()));
    let one_more = screen.label(row(3), Font::SMALL).write_str("d");
    assert_eq!(one_more, Err(InputError::TooManyCharacters { limit: 3 }));
    vfd.show(&mut screen).unwrap();
    assert!(sent(&sim).starts_with(b"\x10\x1E\x17cYZ"));
}

#[test]
fn a_marquee_that_is_refused_loses_nothing() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Screen::<Gu160x64, 8, 3>::new());
    let (area, title) = (rect(0, 8, 60, 7), "A title that is too long");
    // The module scrolls this one, so it cannot have the next.
    screen.marquee(rect(0, 0, 60, 7), Font::SMALL, title, Duration::ZERO).unwrap();
    screen.label(area, Font::SMALL).write_str("old").unwrap();
    vfd.show(&mut screen).unwrap();
    let before = sim.picture();
    let outcome = screen.marquee(area, Font::SMALL, title, Duration::ZERO);
    assert_eq!(outcome, Err(InputError::TooManyCharacters { limit: 3 }));
    vfd.show(&mut screen).unwrap();
    assert!(lit_in(&before, area) > 0);
    assert_eq!(sim.picture(), before);
}
