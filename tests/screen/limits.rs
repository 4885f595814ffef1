//! Frames that use up a screen's room for labels and characters.

use embedded_graphics::pixelcolor::BinaryColor::Off;
use embedded_graphics::prelude::*;
use noritake_vfd::model::{Gu126x64, Gu160x64};
use noritake_vfd::text::Font;
use noritake_vfd::{InputError, Screen};

use crate::support::{Simulated, glass, rect, sent};

#[test]
fn a_label_too_many_is_refused_and_the_frame_is_kept() {
    let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Screen::<Gu126x64, 2, 5>::new());
    let mut write =
        |row: i32, text: &str| screen.label(rect(0, 8 * row, 126, 7), Font::SMALL).write_str(text);
    assert_eq!(write(0, "abc"), Ok(()));
    assert_eq!(write(1, "de"), Ok(()));
    assert_eq!(write(2, ""), Err(InputError::TooManyLabels { limit: 2 }));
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
fn the_driver_draws_the_characters_that_find_no_cell() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    // About 360 capitals, for 224 cells.
    let (page, text) = (rect(0, 0, 160, 64), "GALE WARNING FOR ALL SEA AREAS ".repeat(14));
    for is_first_frame in [true, false] {
        let Ok(()) = screen.clear(Off);
        screen.label(page, Font::MINI).wrapped().write_str(&text).unwrap();
        vfd.show(&mut screen).unwrap();
        assert_eq!(sent(&sim).is_empty(), !is_first_frame);
    }
    // The run-time display has cells for all of them.
    let expected =
        glass("gu160x64", |vfd| vfd.label(page, Font::MINI).wrapped().write_str(&text).unwrap());
    assert_eq!(sim.picture(), expected);
}
