//! Marquees, scrolled by the module and by the driver.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::Off;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::gu600::Window;
use noritake_vfd::model::{Dots, Gu126x64, Gu128x64, Gu160x64, Model};
use noritake_vfd::text::Font;
use noritake_vfd::{PolledFlush, Screen, Vfd};

use crate::support::{Simulated, is_lit, lit_in, poll, rect, sent};

const TITLE: &str = "A title that is far too long for the box that it has been given";
const SECOND: Duration = Duration::from_secs(1);

fn draw<M: Model>(screen: &mut Screen<M>, text: &str, elapsed: Duration) {
    let Ok(()) = screen.clear(Off);
    screen.marquee(rect(4, 8, 60, 9), Font::SMALL, text, elapsed).unwrap();
}

#[test]
fn the_module_scrolls_it_until_it_changes() {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Gu128x64::screen());
    vfd.select_window(Window::Two).unwrap();
    sent(&sim);
    draw(&mut screen, "Twelve chars", Duration::ZERO);
    vfd.show(&mut screen).unwrap();
    let contents = b"\x10\x04\x0FTwelve cha";
    let window = b"\x1B\x80\x1B\x85\x1B\x82\x04\x08\x3F\x0E\x1B\x81\x1B\x91\x01";
    let text = b"\x1B\x90\x12\x00rs          Twelve cha\x00";
    assert_eq!(sent(&sim), [&contents[..], window, text].concat());

    sim.advance(2 * SECOND);
    draw(&mut screen, "Twelve chars", 2 * SECOND);
    vfd.show(&mut screen).unwrap();
    assert_eq!(sent(&sim), []);
    assert!(lit_in(&sim.visible(), rect(4, 8, 60, 7)) > 0);

    draw(&mut screen, "Fits", Duration::ZERO);
    vfd.show(&mut screen).unwrap();
    assert!(sent(&sim).starts_with(b"\x1B\x80\x1B\x85\x1B\x81\x10\x04\x0FFits"));
    assert_eq!(sim.visible(), sim.picture());
}

#[test]
fn clearing_the_glass_ends_it() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    draw(&mut screen, TITLE, Duration::ZERO);
    vfd.show(&mut screen).unwrap();
    vfd.clear().unwrap();
    sim.advance(2 * SECOND);
    assert_eq!(lit_in(&sim.visible(), rect(0, 0, 160, 64)), 0);
}

#[test]
fn the_driver_moves_it_by_35_dots_a_second() {
    let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Gu126x64::screen());
    let [before, after] = [SECOND, SECOND * 6 / 5].map(|elapsed| {
        draw(&mut screen, TITLE, elapsed);
        vfd.show(&mut screen).unwrap();
        sim.picture()
    });
    assert!(lit_in(&after, rect(4, 8, 53, 7)) > 40);
    assert_eq!(lit_in(&after, rect(4, 8, 60, 7)), lit_in(&after, after.bounding_box()));
    assert!(
        rect(4, 8, 53, 7)
            .points()
            .all(|at| is_lit(&after, at) == is_lit(&before, at + Point::new(7, 0)))
    );
}

#[test]
fn a_long_text_reaches_the_module_by_polling() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    draw(&mut screen, TITLE, Duration::ZERO);
    assert!(poll(&mut vfd, &sim, &mut PolledFlush::new(), &mut screen, 1000));
    let command = format!("\x12\0{}{:10}{}\0", &TITLE[10..], "", &TITLE[..10]);
    assert!(sent(&sim).ends_with(&[b"\x1B\x90", command.as_bytes()].concat()));
}

#[test]
fn a_text_that_is_always_interrupted_is_left_to_the_driver() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    draw(&mut screen, TITLE, Duration::ZERO);
    let mut flush = PolledFlush::new();
    assert!((0..500).any(|_| {
        vfd.set_display_on(true).unwrap();
        poll(&mut vfd, &sim, &mut flush, &mut screen, 20)
    }));
    assert!(lit_in(&sim.picture(), rect(4, 8, 60, 7)) > 40);
    sim.advance(SECOND);
    assert_eq!(sim.visible(), sim.picture());
    assert_eq!(sim.violations(), []);
}

#[test]
fn one_that_covers_another_does_not_restart() {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Gu128x64::screen());
    for frame in 0..3 {
        draw(&mut screen, TITLE, SECOND);
        screen.marquee(rect(4, 8, 60, 9), Font::SMALL, "Another long title", SECOND).unwrap();
        vfd.show(&mut screen).unwrap();
        assert_eq!(sent(&sim).is_empty(), frame > 0);
    }
}

#[test]
fn a_canvas_ends_it_only_if_they_meet() {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Gu128x64::screen());
    draw(&mut screen, TITLE, Duration::ZERO);
    vfd.show(&mut screen).unwrap();
    let lit_later = || {
        sim.advance(2 * SECOND);
        lit_in(&sim.visible(), rect(0, 0, 128, 64))
    };
    vfd.show(&mut Canvas::<Dots<32, 8>>::new().at(Point::new(0, 32))).unwrap();
    assert!(lit_later() > 0);
    vfd.show(&mut Gu128x64::canvas()).unwrap();
    assert_eq!(lit_later(), 0);
    vfd.show(&mut screen).unwrap();
    assert!(lit_later() > 0);
}

#[test]
fn a_module_with_no_windows_is_not_told_to_end_one() {
    let (vfd, sim) = Gu126x64::start();
    let (link, delay) = vfd.release();
    Vfd::new(Gu126x64, link, delay).attach().unwrap().show(&mut Gu126x64::screen()).unwrap();
    assert_eq!(sim.violations(), []);
}

#[test]
fn a_screen_ends_the_one_that_an_earlier_program_left() {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Gu128x64::screen());
    draw(&mut screen, TITLE, Duration::ZERO);
    vfd.show(&mut screen).unwrap();
    let (link, delay) = vfd.release();
    let mut vfd = Vfd::new(Gu128x64, link, delay).attach().unwrap();
    vfd.show(&mut Gu128x64::screen()).unwrap();
    sim.advance(2 * SECOND);
    assert_eq!(lit_in(&sim.visible(), rect(0, 0, 128, 64)), 0);
}
