//! The shift against burn-in.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use noritake_vfd::model::Gu126x64;
use noritake_vfd::sim::Picture;
use noritake_vfd::text::Font;

use crate::frames::{Item, rotation, seeds};
use crate::support::{MODELS, Simulated, glass, is_lit, lit_in, open, rect, sent};

fn moved(picture: &Picture, by: Point) -> Picture {
    let mut moved = Picture::new(picture.width(), picture.height());
    let lit = picture.bounding_box().points().filter(|&at| is_lit(picture, at));
    let Ok(()) = moved.draw_iter(lit.map(|at| Pixel(at + by, On)));
    moved
}

#[test]
fn any_frame_moves_whole_be_it_drawn_before_or_after() {
    for mut random in seeds() {
        let random = &mut random;
        let mut items: Vec<_> = (0..7).map(|_| Item::new(Size::new(126, 64), random)).collect();
        // The driver draws what an edge cuts, and has other glyphs for these than the simulator.
        items.iter_mut().for_each(|item| item.text.retain(|letter| !".:".contains(letter)));
        let offset = Point::new(random.i32(-4..=4), random.i32(-4..=4));
        let ((mut vfd, sim), mut screen) = (Gu126x64::start(), Gu126x64::screen());
        screen.set_orientation(rotation(random));
        let mut show = |offset, redraws| {
            screen.set_offset(offset);
            if redraws {
                let Ok(()) = screen.clear(Off);
                items.iter().for_each(|item| item.draw(&mut screen).unwrap());
            }
            vfd.show(&mut screen).unwrap();
            sim.picture()
        };
        let usual = show(Point::zero(), true);
        assert_eq!(show(offset, false), moved(&usual, offset), "{items:?}");
        assert_eq!(show(offset, true), moved(&usual, offset), "{items:?}");
        assert_eq!(show(Point::zero(), true), usual, "{items:?}");
        assert_eq!(sim.violations(), []);
    }
}

#[test]
fn a_label_that_has_moved_is_still_replaced_by_its_like() {
    for part in MODELS {
        let expected =
            glass(part, |vfd| vfd.label(rect(2, 0, 30, 7), Font::SMALL).write_str("7").unwrap());
        let picture = glass(part, |vfd| {
            vfd.label(rect(0, 0, 30, 8), Font::SMALL).inverted(true).write_str("1_0").unwrap();
            vfd.show().unwrap();
            vfd.set_offset(Point::new(2, 0));
            vfd.label(rect(0, 0, 30, 8), Font::SMALL).write_str("7").unwrap();
        });
        assert_eq!(picture, expected, "{part}");
    }
}

#[test]
fn the_module_still_draws_and_scrolls_text() {
    let (mut vfd, sim) = open("gu128x64");
    vfd.label(rect(0, 20, 30, 7), Font::SMALL).write_str("12").unwrap();
    vfd.marquee(rect(0, 0, 128, 7), Font::SMALL, &"Long ".repeat(9), Duration::ZERO).unwrap();
    vfd.show().unwrap();
    sent(&sim);
    vfd.set_offset(Point::new(3, 1));
    vfd.show().unwrap();
    let bytes = sent(&sim);
    for command in [&b"\x10\x03\x1C12"[..], b"\x1B\x82\x03\x01\x7A\x07", b"\x1B\x90\x12\x00"] {
        assert!(bytes.windows(command.len()).any(|sent| sent == command), "{bytes:02X?}");
    }
    vfd.set_offset(Point::new(3, 1));
    vfd.show().unwrap();
    assert_eq!(sent(&sim), []);

    vfd.set_offset(Point::new(i32::MIN, i32::MAX));
    vfd.show().unwrap();
    assert_eq!(lit_in(&sim.visible(), rect(0, 0, 128, 64)), 0);
}

#[test]
fn an_image_moves_too() {
    let image = |offset| {
        glass("gu112x16", |vfd| {
            vfd.set_offset(offset);
            let colors = [On, Off, Off].into_iter().cycle();
            let Ok(()) = vfd.fill_contiguous(&rect(-2, 1, 200, 4), colors);
        })
    };
    let usual = image(Point::zero());
    assert_eq!(lit_in(&usual, rect(0, 1, 3, 1)), 1);
    assert_eq!(image(Point::new(2, 1)), moved(&usual, Point::new(2, 1)));
}
