//! Canvases never trust a stale picture, and never touch what is not theirs.

use embedded_graphics::pixelcolor::BinaryColor::On;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::gu600::{Pen, Underscore, WriteMode};
use noritake_vfd::model::{Dots, Gu126x64, Gu128x64};
use noritake_vfd::text::Console;

use crate::support::rigs::{Gu126Spi, Gu128Spi, Rig};
use crate::support::script::draw;
use crate::support::{assert_sent, edges, picture_of, rows};

#[test]
fn a_flush_repairs_what_commands_drew() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    let mut canvas = Gu128x64::canvas();
    draw(&mut canvas, false);
    for step in 0..6 {
        match step {
            0 => vfd.invert_area(edges(5, 0, 100, 30)),
            1 => vfd.text_at(Point::new(0, 7)).write_str("text"),
            2 => vfd.reset(),
            3 => vfd.hard_reset(),
            4 => vfd.direct().fill_solid(&edges(60, 60, 70, 63), On),
            _ => vfd.flush(draw(&mut Gu128x64::canvas(), true)),
        }
        .unwrap();
        vfd.flush(&mut canvas).unwrap();
        assert_eq!(sim.picture(), picture_of(&canvas), "after step {step}");
    }
}

#[test]
fn a_partial_canvas_keeps_to_itself() {
    let (mut vfd, sim) = Gu126Spi::start(true);
    let mut canvas = Canvas::<Dots<3, 9>>::new().at(Point::new(1, 3));
    let Ok(()) = Pixel(Point::new(1, 8), On).draw(&mut canvas);
    vfd.fill_area(edges(0, 0, 125, 63)).unwrap();
    vfd.flush(&mut canvas).unwrap();
    let expected = [&["#####"][..], &["#...#"; 8], &["#.#.#", "#####"]].concat();
    assert_eq!(rows(&sim.picture(), edges(0, 2, 4, 12)), expected);

    // What is drawn beside it costs it nothing.
    vfd.text_at(Point::new(4, 12)).write_str("beside").unwrap();
    sim.take_received();
    sends! { sim; vfd.flush(&mut canvas) => ""; }
}

#[test]
fn a_canvas_can_serve_two_modules() {
    let mut modules = [Gu128Spi::start(true), Gu128Spi::start(true)];
    let mut canvas = Gu128x64::canvas();
    for second in [false, true] {
        for (vfd, sim) in &mut modules {
            vfd.flush(draw(&mut canvas, second)).unwrap();
            assert_eq!(sim.picture(), picture_of(&canvas));
        }
    }
}

#[test]
fn the_users_write_mode_does_not_reach_a_flush_and_survives_it() {
    let (mut vfd, sim) = Gu126Spi::start(true);
    let mut canvas = Gu126x64::canvas();
    vfd.fill_area(edges(80, 0, 125, 9)).unwrap();
    vfd.set_write_mode(
        WriteMode::new().with_pen(Pen::Xor).backwards().with_cursor(Underscore::Steady),
    )
    .unwrap();
    vfd.flush(draw(&mut canvas, false)).unwrap();
    assert_eq!(sim.picture(), picture_of(&canvas));
    assert!(sim.take_received().ends_with(&crate::support::bytes("1A 33")));

    let mut console = Console::<Gu126x64, 1, 1>::new();
    console.print("x");
    vfd.flush_console(&mut console).unwrap();
    assert_sent(&sim, "1A 10 10 00 07 78");
}
