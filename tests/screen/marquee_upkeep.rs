//! The module's marquee among the program's own commands, and through `refresh`.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::gu600::{
    Pen, Repeat, Scroll, ScrollDirection, Window, WindowMode, Wipe, WriteMode,
};
use noritake_vfd::model::Gu160x64;
use noritake_vfd::sim::{Module, Picture, Simulator};
use noritake_vfd::text::Font;
use noritake_vfd::transport::{Packets, Uart};
use noritake_vfd::{Screen, Vfd};

use crate::support::{Driver, Simulated, glass, lit_in, rect, sent};

const BOX: Rectangle = rect(4, 4, 140, 7);
/// Its 35 characters of 6 dots have left the box after 6 s, and with 24 spaces a lap takes 10.1 s.
const TITLE: &str = "A title that is too long for a box.";
const SCROLL_TEXT: &[u8] = b"\x1B\x90\x12\x00";

type Command = fn(&mut Driver<Gu160x64>);

fn draw(screen: &mut Screen<Gu160x64>, elapsed: Duration) {
    let Ok(()) = screen.clear(Off);
    screen.marquee(BOX, Font::SMALL, TITLE, elapsed).unwrap();
    screen.label(rect(150, 0, 10, 7), Font::SMALL).write_str("1").unwrap();
    let Ok(()) = screen.fill_solid(&rect(0, 12, 160, 2), On);
}

/// What is to be seen over the next seconds.
fn film(sim: &Simulator) -> Vec<Picture> {
    sim.settle();
    // Each shot falls between two steps of the text.
    sim.advance(Duration::from_millis(14));
    let shot = |_| {
        sim.advance(Duration::from_millis(600));
        sim.visible()
    };
    (0..4).map(shot).collect()
}

fn film_after(before: Command, between: Command) -> Vec<Picture> {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    for command in [before, between] {
        command(&mut vfd);
        draw(&mut screen, Duration::ZERO);
        vfd.show(&mut screen).unwrap();
    }
    sent(&sim);
    vfd.show(&mut screen).unwrap();
    assert_eq!(sent(&sim), []);
    film(&sim)
}

const SPOILERS: [Command; 10] = [
    |vfd| vfd.show_window().unwrap(),
    |vfd| vfd.set_window_mode(WindowMode::Fill).and_then(|()| vfd.show_window()).unwrap(),
    |vfd| vfd.show_window().and_then(|()| vfd.select_window(Window::Two)).unwrap(),
    |vfd| vfd.flash_window(Repeat::Forever).unwrap(),
    |vfd| vfd.wipe_window(Wipe::CoverRight).unwrap(),
    |vfd| vfd.define_window(rect(0, 30, 50, 20)).unwrap(),
    |vfd| vfd.kill_window().unwrap(),
    |vfd| vfd.set_scroll_speed(0).unwrap(),
    |vfd| vfd.scroll_text(Scroll::new(ScrollDirection::Up, Repeat::Times(1)), "own").unwrap(),
    |vfd| vfd.write_raw(b"\x1B\x84\x1B\x91\x00", Duration::from_micros(50)).unwrap(),
];

#[test]
fn it_starts_right_whatever_was_left_in_window_1() {
    let expected = film_after(|_| {}, |_| {});
    assert_ne!(expected[0], expected[1]);
    for (index, spoiler) in SPOILERS.into_iter().enumerate() {
        assert!(film_after(spoiler, |_| {}) == expected, "command {index}");
    }
}

#[test]
fn the_next_flush_undoes_what_is_done_to_window_1() {
    let expected = film_after(|_| {}, |_| {});
    for (index, spoiler) in SPOILERS.into_iter().enumerate() {
        assert!(film_after(|_| {}, spoiler) == expected, "command {index}");
    }
}

#[test]
fn a_halted_one_goes_on_from_where_it_stood() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    draw(&mut screen, Duration::ZERO);
    vfd.show(&mut screen).unwrap();
    vfd.select_window(Window::Two).unwrap();
    vfd.set_scroll_speed(0).unwrap();
    sent(&sim);
    vfd.show(&mut screen).unwrap();
    assert_eq!(sent(&sim), [0x1B, 0x91, 0x01]);
}

#[test]
fn window_2_is_the_programs_own() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    draw(&mut screen, Duration::ZERO);
    vfd.show(&mut screen).unwrap();
    vfd.select_window(Window::Two).unwrap();
    vfd.define_window(rect(0, 30, 10, 10)).unwrap();
    vfd.show_window().unwrap();
    sent(&sim);
    vfd.show(&mut screen).unwrap();
    assert_eq!(sent(&sim), []);
    assert_eq!(lit_in(&sim.visible(), rect(0, 30, 10, 10)), 100);
}

#[test]
fn it_starts_with_the_plain_pen() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    vfd.set_write_mode(WriteMode::new().with_pen(Pen::Xor).backwards()).unwrap();
    sent(&sim);
    screen.marquee(BOX, Font::SMALL, TITLE, Duration::ZERO).unwrap();
    vfd.show(&mut screen).unwrap();
    let contents = b"\x1A\x00\x10\x04\x0BA title that is too lon";
    let start = b"\x1B\x80\x1B\x85\x1B\x82\x04\x04\x8D\x0A\x1B\x91\x01\x1B\x90\x12\x00";
    let text = format!("g for a box.{:24}A title that is too lon\0", "");
    assert_eq!(sent(&sim), [&contents[..], start, text.as_bytes()].concat());
}

#[test]
fn it_starts_in_packets_a_few_bytes_at_a_time_with_every_setting_astray() {
    let sim = Simulator::new(Module::GU160X64.with_packets());
    let link = Packets::new(Uart::new(sim.uart(), 19_200).with_reader(sim.uart()));
    let mut vfd = Vfd::new(Gu160x64, link, sim.delay()).init().unwrap();
    let mut screen = Gu160x64::screen();
    // From now on each call begins with the hex mode and the font.
    vfd.refresh(&mut screen).unwrap();
    vfd.select_window(Window::Two).unwrap();
    vfd.set_write_mode(WriteMode::new().with_pen(Pen::Xor)).unwrap();
    draw(&mut screen, Duration::ZERO);
    assert!((0..2000).any(|_| vfd.show_within(&mut screen, Duration::from_millis(1)).unwrap()));
    assert_eq!(sim.violations(), []);
    assert!(film(&sim) == film_after(|_| {}, |_| {}));
}

/// Refreshes ten times a second for 25 s, and gives the frames in which the text was sent.
fn starts(is_timed: bool, brown_out_at: Option<u32>) -> Vec<u32> {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    let began = sim.now();
    let first_frame =
        glass("gu160x64", |vfd| vfd.marquee(BOX, Font::SMALL, TITLE, Duration::ZERO).unwrap());
    let sends_text = |&frame: &u32| {
        let elapsed = Duration::from_millis(100) * frame;
        sim.advance((began + elapsed).saturating_sub(sim.now()));
        draw(&mut screen, if is_timed { elapsed } else { Duration::ZERO });
        vfd.refresh(&mut screen).unwrap();
        if brown_out_at == Some(frame) {
            sim.brown_out();
        }
        sent(&sim).windows(4).any(|bytes| bytes == SCROLL_TEXT)
    };
    let starts = (0..250).filter(sends_text).collect();
    if brown_out_at.is_none() {
        // The window is filled with the start of the text, and later with spaces.
        let (picture, start) = (sim.picture(), lit_in(&first_frame, BOX));
        let changes = lit_in(&picture, picture.bounding_box()) + 2 * start;
        assert_eq!(sim.dot_changes(), changes as u64);
    }
    assert!(lit_in(&film(&sim)[0], BOX) > 0);
    assert_eq!(lit_in(&sim.picture(), rect(0, 12, 160, 2)), 320);
    assert!(lit_in(&sim.picture(), rect(150, 0, 10, 7)) > 0);
    starts
}

#[test]
fn refresh_sends_it_again_only_between_two_laps() {
    assert_eq!(starts(true, None), [0, 60, 162]);
    assert_eq!(starts(true, Some(130)), [0, 60, 162]);
}

#[test]
fn with_no_time_given_refresh_sends_it_once_for_each_whole_picture() {
    let every_24th: Vec<u32> = (0..250).step_by(24).collect();
    assert_eq!(starts(false, Some(130)), every_24th);
}
