//! Random drawing gives the dots that embedded-graphics draws, on every link.

use embedded_graphics::image::{Image, ImageRaw};
use embedded_graphics::mono_font::{MonoTextStyleBuilder, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::Text;
use noritake_vfd::graphics::{Orientation, Rotation};
use noritake_vfd::sim::{Host, Picture};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::calls::Call;
use crate::support::link::Pins;
use crate::support::rigs::AnyRig;
use crate::support::station::Way;
use crate::support::surfaces::Id;
use crate::support::target::Target;
use crate::support::{ms, seeded, sweep};

#[derive(Clone, Debug)]
struct Shape {
    kind: u8,
    /// In 256ths of the target's size, so that some of it is outside.
    corners: [i32; 4],
    lit: bool,
    noise: Vec<u8>,
}

fn shapes() -> impl Strategy<Value = Vec<Shape>> {
    let shape =
        (0..13_u8, [-30..290, -30..290, -30..290, -30..290], any::<bool>(), vec(any::<u8>(), 60));
    vec(shape.prop_map(|(kind, corners, lit, noise)| Shape { kind, corners, lit, noise }), 1..5)
}

fn draw(shapes: &[Shape], target: &mut Target<'_>) {
    let size = target.bounding_box().size;
    for Shape { kind, corners: [left, top, right, bottom], lit, noise } in shapes {
        let scale = |x: &i32, y: &i32| {
            Point::new(x * size.width as i32 / 256, y * size.height as i32 / 256)
        };
        let (from, to, color) = (scale(left, top), scale(right, bottom), BinaryColor::from(*lit));
        let (area, pen) =
            (Rectangle::with_corners(from, to), PrimitiveStyle::with_stroke(color, 1));
        let letters = MonoTextStyleBuilder::new().font(&FONT_6X10).text_color(color);
        match kind {
            0 => target.clear(color),
            1 | 2 => target.fill_solid(&area, color),
            3 | 4 => area.into_styled(pen).draw(target),
            5 | 6 => Line::new(from, to).into_styled(pen).draw(target),
            7 => Circle::new(from, 19).into_styled(PrimitiveStyle::with_fill(color)).draw(target),
            8 => Text::new("Vfd", from, letters.build()).draw(target).map(drop),
            9 => Text::new("0123", from, letters.background_color(color.invert()).build())
                .draw(target)
                .map(drop),
            10 => Image::new(&ImageRaw::<BinaryColor>::new(noise, 21), from).draw(target),
            // Too few colours, and too many.
            11 => target.fill_contiguous(
                &Rectangle::new(from, Size::new(7, 17)),
                noise.iter().map(|&byte| (byte > 99).into()),
            ),
            _ => target.fill_contiguous(&area, [color, color, color.invert()].into_iter().cycle()),
        }
        .unwrap();
    }
}

/// Where `drawn` lands on the glass: mirrored left to right, then turned clockwise.
fn on_glass(drawn: &Picture, quarters: usize, mirrored: bool) -> Picture {
    let mut size = drawn.size();
    let mut dots: Vec<_> = drawn
        .bounding_box()
        .points()
        .filter(|dot| drawn.is_lit(dot.x as u32, dot.y as u32))
        .collect();
    if mirrored {
        dots.iter_mut().for_each(|dot| dot.x = size.width as i32 - 1 - dot.x);
    }
    for _ in 0..quarters {
        dots.iter_mut().for_each(|dot| *dot = Point::new(size.height as i32 - 1 - dot.y, dot.x));
        size = Size::new(size.height, size.width);
    }
    let mut glass = Picture::new(size.width, size.height);
    let Ok(()) = glass.draw_iter(dots.into_iter().map(|dot| Pixel(dot, BinaryColor::On)));
    glass
}

/// The host, the way of flushing and the quarter turns of one run.
type Setting = (Host, Way, usize);

fn check(rig: &AnyRig, mb: bool, (host, way, quarters): Setting, cases: u32, seed: usize) {
    let rotations = [Rotation::Deg0, Rotation::Deg90, Rotation::Deg180, Rotation::Deg270];
    let check = |(frames, mirrored): ([Vec<Shape>; 4], bool)| {
        let upright = Orientation::new().rotated(rotations[quarters]);
        let orientation = if mirrored { upright.mirrored() } else { upright };
        let mut station = rig.start_on(host, Pins { mb, reset: false }, way.mode());
        let sim = station.sim.clone();
        station.surfaces().orient(orientation);
        let Size { width, height } = sim.picture().size();
        let (width, height) = if quarters % 2 == 0 { (width, height) } else { (height, width) };
        let mut expected = Picture::new(width, height);

        if way != Way::Async {
            draw(&frames[0], &mut station.driver.direct(orientation));
            draw(&frames[0], &mut Target::of(&mut expected));
            prop_assert_eq!(sim.picture(), on_glass(&expected, quarters, mirrored));
        }

        let Ok(()) = expected.clear(BinaryColor::Off);
        for (frame, spans) in frames[1..].iter().zip([false, true, false]) {
            draw(frame, &mut station.surfaces().canvas(Id::Whole));
            draw(frame, &mut Target::of(&mut expected));
            if spans {
                station.make(Call::ShowSpans);
            } else {
                station.show(Id::Whole, way);
            }
            prop_assert_eq!(sim.picture(), on_glass(&expected, quarters, mirrored));
        }
        sim.take_received();
        station.show(Id::Whole, way);
        prop_assert_eq!(sim.take_received(), []);
        prop_assert_eq!(sim.violations(), []);
        prop_assert_eq!(sim.eeprom_writes(), []);
        Ok(())
    };
    let seed =
        seed + 100 * (usize::from(mb) + 2 * rig.name.bytes().map(usize::from).sum::<usize>());
    let config = Config { rng_seed: RngSeed::Fixed(seed as u64), ..seeded(cases) };
    let frames = [shapes(), shapes(), shapes(), shapes()];
    let outcome = TestRunner::new(Config { max_shrink_iters: 100, ..config })
        .run(&(frames, any::<bool>()), check);
    outcome.unwrap_or_else(|error| panic!("{host:?}, {way:?}, MB {mb}: {error}"));
}

fn random_drawing_reaches_the_glass(rig: &AnyRig, mb: bool) {
    for quarters in 0..4 {
        check(rig, mb, (Host::new(), Way::Blocking, quarters), sweep(1, 4), quarters);
    }
}

on_every_rig!(long random_drawing_reaches_the_glass);

fn random_drawing_reaches_the_glass_on_any_host(rig: &AnyRig, mb: bool) {
    let ideal = Host::new();
    let mut hosts = vec![ideal.with_early_tick(32_768), ideal.with_coarse_tick(ms(1))];
    hosts.extend(sweep(None, Some(ideal.with_coarse_tick(ms(10)))));
    if rig.is("uart") {
        let queues = [ideal.with_fifo(32), ideal.with_discarding_flush(0)];
        hosts.extend(queues.into_iter().chain(queues.map(|host| host.with_early_tick(32_768))));
    }
    for (index, host) in hosts.into_iter().enumerate() {
        // A quick sweep takes the ways in turn.
        let turn = (index + rig.name.len() + usize::from(mb)) % 3;
        for &way in sweep(&Way::ALL[turn..=turn], &Way::ALL) {
            check(rig, mb, (host, way, index % 4), 1, 4 + index);
        }
    }
}

on_every_rig!(long random_drawing_reaches_the_glass_on_any_host);
