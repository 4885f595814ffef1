//! What a label sends, and what it looks like.

use std::collections::HashMap;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use noritake_vfd::Screen;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::model::{Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8};
use noritake_vfd::text::{Align, Font};

use crate::support::{Simulated, is_lit, lit_in, rect, sent};

#[test]
fn only_changed_characters_are_sent() {
    let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Gu126x64::screen());
    let mut show = |text: &str| {
        let Ok(()) = screen.clear(Off);
        screen
            .label(rect(90, 8, 30, 7), Font::SMALL)
            .aligned(Align::Right)
            .write_str(text)
            .unwrap();
        vfd.show(&mut screen).unwrap();
        sent(&sim)
    };
    assert_eq!(show("100%"), b"\x10\x60\x0F100%");
    assert_eq!(show("99%"), b"\x10\x60\x0F 99");
    assert_eq!(show("98%"), b"\x10\x6C\x0F8");
    assert_eq!(show("98%"), b"");
}

#[test]
fn a_page_that_is_dropped_goes_in_one_command() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    screen.label(rect(0, 0, 160, 64), Font::SMALL).write_str(&"one two three\n".repeat(8)).unwrap();
    vfd.show(&mut screen).unwrap();
    assert!(lit_in(&sim.picture(), rect(0, 56, 160, 8)) > 0);
    sent(&sim);
    let Ok(()) = screen.clear(Off);
    vfd.show(&mut screen).unwrap();
    assert_eq!(sent(&sim), [0x12, 0, 0, 159, 63]);
}

#[test]
fn a_label_takes_the_place_of_its_like_without_a_clear() {
    let show = |texts: &[(&str, bool)]| {
        let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Gu126x64::screen());
        for &(text, inverted) in texts.iter().cycle().take(60) {
            let label = screen.label(rect(0, 0, 60, 9), Font::SMALL);
            if inverted { label.inverted(true) } else { label }.write_str(text).unwrap();
            vfd.show(&mut screen).unwrap();
        }
        sim.picture()
    };
    assert_eq!(show(&[("100%_", false), ("99%", false)]), show(&[("99%", false)]));
    assert_eq!(show(&[("100%", true), ("99%", false)]), show(&[("99%", false)]));
    assert_eq!(show(&[("100%", false), ("99%", true)]), show(&[("99%", true)]));
}

#[test]
fn a_shared_box_stays_inverted_when_its_labels_are_written_again() {
    let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Gu126x64::screen());
    let row = rect(0, 0, 60, 9);
    let pictures = [(); 3].map(|()| {
        screen.label(row, Font::SMALL).inverted(true).write_str("Vol").unwrap();
        let value = screen.label(row, Font::SMALL).aligned(Align::Right);
        value.inverted(false).write_str("12").unwrap();
        vfd.show(&mut screen).unwrap();
        sim.picture()
    });
    assert_eq!(lit_in(&pictures[0], rect(0, 8, 60, 1)), 60);
    assert!(pictures.iter().all(|picture| *picture == pictures[0]));
}

#[test]
fn what_is_drawn_later_lies_on_top() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    let Ok(()) = screen.fill_solid(&rect(0, 3, 8, 1), On);
    screen.label(rect(0, 0, 160, 7), Font::SMALL).write_str("HHHHHH").unwrap();
    let Ok(()) = screen.fill_solid(&rect(20, 0, 10, 7), Off);
    vfd.show(&mut screen).unwrap();
    let row: String = (0..36).map(|x| if sim.picture().is_lit(x, 0) { '#' } else { '.' }).collect();
    assert_eq!(row, "#...#.#...#.#...#.#...........#...#.");
    assert_eq!(lit_in(&sim.picture(), rect(0, 3, 8, 1)), 8);
}

#[test]
fn moving_a_highlight_takes_two_inversions() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    for chosen in [0, 2] {
        let Ok(()) = screen.clear(Off);
        for (row, (name, value)) in (0..).zip([("Volume", "7"), ("Bass", "+2"), ("Input", "Radio")])
        {
            let area = rect(0, 8 * row, 100, 8);
            screen.label(area, Font::SMALL).inverted(row == chosen).write_str(name).unwrap();
            screen
                .label(area, Font::SMALL)
                .aligned(Align::Right)
                .inverted(row == chosen)
                .write_str(value)
                .unwrap();
        }
        sent(&sim);
        vfd.show(&mut screen).unwrap();
    }
    let inversions: &[u8] = &[0x13, 0, 0, 99, 7, 0x13, 0, 16, 99, 23];
    assert!(sent(&sim).ends_with(inversions));
    assert!((400..780).contains(&lit_in(&sim.picture(), rect(0, 16, 100, 8))));
}

/// The driver draws every glyph if `is_drawn`, and otherwise those that the module lacks.
fn ascii_shows_as_itself<M: Simulated>(font: Font, is_drawn: bool) -> Vec<[char; 2]> {
    let ((mut vfd, sim), mut screen) = (M::start(), Screen::<M>::new());
    let (size, mut glyphs, mut alike) = (font.face().size(), HashMap::new(), Vec::new());
    let (top, all) = (rect(0, 0, 22, size.height / 2 + 1), rect(0, 0, 22, 28));
    for character in ' '..='~' {
        let label = screen.label(all, font);
        write!(if is_drawn { label.inverted(false) } else { label }, "{character}").unwrap();
        vfd.show(&mut screen).unwrap();
        alike.extend(glyphs.insert(sim.picture(), character).map(|other| [other, character]));
        match character {
            '^' | '~' => assert_eq!(lit_in(&sim.picture(), top), lit_in(&sim.picture(), all)),
            '_' => assert_eq!(lit_in(&sim.picture(), top), 0),
            _ => {}
        }
    }
    alike
}

#[test]
fn all_of_ascii_shows_as_itself() {
    let fonts = [Font::MINI, Font::MINI.fixed(), Font::SMALL, Font::TALL, Font::LARGE, Font::HUGE];
    let mut alike = Vec::new();
    for is_drawn in [false, true] {
        alike.extend(fonts.map(|font| ascii_shows_as_itself::<Gu128x64>(font, is_drawn)));
        alike.push(ascii_shows_as_itself::<Gu126x64>(Font::LARGE, is_drawn));
        for font in [Font::MINI, Font::SMALL] {
            alike.push(ascii_shows_as_itself::<Gu112x16>(font, is_drawn));
            alike.push(ascii_shows_as_itself::<Gu256x8>(font, is_drawn));
        }
    }
    assert!(alike.iter().all(Vec::is_empty), "{alike:?}");
}

#[test]
fn six_large_digits_take_one_move_of_the_cursor() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    for digits in ["036925", "147036"] {
        sent(&sim);
        screen.label(rect(47, 24, 66, 14), Font::LARGE).write_str(digits).unwrap();
        vfd.show(&mut screen).unwrap();
    }
    assert_eq!(sent(&sim), b"\x10\x2F\x26147036");
}

#[test]
fn text_is_clipped_to_its_box_and_may_fill_the_corner() {
    let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Gu126x64::screen());
    let area = rect(10, 10, 15, 12);
    screen.label(area, Font::SMALL).write_str(&"HHHHH\n".repeat(5000)).unwrap();
    screen
        .label(rect(i32::MAX, i32::MIN, u32::MAX, u32::MAX), Font::HUGE)
        .write_str("far")
        .unwrap();
    vfd.show(&mut screen).unwrap();
    let picture = sim.picture();
    assert_eq!(lit_in(&picture, area), lit_in(&picture, picture.bounding_box()));
    assert!(is_lit(&picture, Point::new(22, 21)));

    sent(&sim);
    screen.label(rect(121, 57, 5, 7), Font::SMALL).write_str("H").unwrap();
    vfd.show(&mut screen).unwrap();
    assert!(sent(&sim).ends_with(&[0x10, 121, 64, b'H']));
}

#[test]
fn a_turned_screen_turns_its_labels() {
    let show = |rotation| {
        let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Gu126x64::screen());
        screen.set_orientation(rotation);
        screen.label(rect(3, 2, 60, 7), Font::SMALL).write_str("Fly 21°").unwrap();
        vfd.show(&mut screen).unwrap();
        sim.picture()
    };
    let (upright, turned) = (show(Rotation::Deg0), show(Rotation::Deg180));
    let opposite = |at| Point::new(125, 63) - at;
    assert!(lit_in(&upright, upright.bounding_box()) > 40);
    assert!(
        upright
            .bounding_box()
            .points()
            .all(|at| is_lit(&upright, at) == is_lit(&turned, opposite(at)))
    );
}

#[test]
fn boxes_that_differ_only_off_the_glass_are_two_boxes() {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Gu128x64::screen());
    screen.label(rect(0, -8, 128, 100), Font::SMALL).write_str("\n\n\nA").unwrap();
    screen.label(rect(0, 0, 128, 100), Font::SMALL).write_str("B").unwrap();
    vfd.show(&mut screen).unwrap();
    assert!(lit_in(&sim.picture(), rect(0, 16, 5, 7)) > 0);
    assert!(lit_in(&sim.picture(), rect(0, 0, 5, 7)) > 0);
}

#[test]
fn a_lit_frame_gives_an_inverted_label_a_margin() {
    let ((mut vfd, sim), mut screen) = (Gu160x64::start(), Gu160x64::screen());
    let (row, inside) = (rect(0, 0, 20, 9), rect(1, 1, 18, 7));
    let Ok(()) = screen.fill_solid(&row, On);
    let Ok(()) = screen.fill_solid(&inside, Off);
    screen.label(inside, Font::SMALL).inverted(true).write_str("H").unwrap();
    vfd.show(&mut screen).unwrap();
    let line = |y| (0..8).map(|x| if sim.picture().is_lit(x, y) { '#' } else { '.' }).collect();
    assert_eq!([0, 1, 8].map::<_, String>(line), ["########", "#.###.##", "########"]);
}
