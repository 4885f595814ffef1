//! Random drawing gives the dots that embedded-graphics draws, on every link.

use std::fmt::Debug;

use embedded_graphics::image::{Image, ImageRaw};
use embedded_graphics::mono_font::{MonoTextStyleBuilder, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::Text;
use noritake_vfd::graphics::{Canvas, Orientation, Rotation};
use noritake_vfd::model::Extent;
use noritake_vfd::sim::Picture;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::support::rigs::Rig;
use crate::support::seeded;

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

fn draw<T: DrawTarget<Color = BinaryColor, Error: Debug>>(shapes: &[Shape], target: &mut T) {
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

fn random_drawing_reaches_the_glass<R: Rig>(mb: bool) {
    let frames = [shapes(), shapes(), shapes(), shapes()];
    let rotations = [Rotation::Deg0, Rotation::Deg90, Rotation::Deg180, Rotation::Deg270];
    for (quarters, rotation) in rotations.into_iter().enumerate() {
        let check = |(frames, mirrored): ([Vec<Shape>; 4], bool)| {
            let upright = Orientation::new().rotated(rotation);
            let orientation = if mirrored { upright.mirrored() } else { upright };
            let (mut vfd, sim) = R::start(mb);
            let mut canvas = Canvas::<R::Model>::new().with_orientation(orientation);
            let size = if quarters % 2 == 0 {
                R::Model::SIZE
            } else {
                Size::new(R::Model::SIZE.height, R::Model::SIZE.width)
            };
            let mut expected = Picture::new(size.width, size.height);

            draw(&frames[0], &mut vfd.direct().with_orientation(orientation));
            draw(&frames[0], &mut expected);
            prop_assert_eq!(sim.picture(), on_glass(&expected, quarters, mirrored));

            let Ok(()) = expected.clear(BinaryColor::Off);
            for (frame, spans) in frames[1..].iter().zip([false, true, false]) {
                draw(frame, &mut canvas);
                draw(frame, &mut expected);
                if spans { vfd.flush_spans(&mut canvas) } else { vfd.flush(&mut canvas) }.unwrap();
                prop_assert_eq!(sim.picture(), on_glass(&expected, quarters, mirrored));
            }
            sim.take_received();
            vfd.flush(&mut canvas).unwrap();
            prop_assert_eq!(sim.take_received(), []);
            prop_assert_eq!(sim.violations(), []);
            prop_assert_eq!(sim.eeprom_writes(), []);
            Ok(())
        };
        let mut config = seeded(4);
        config.rng_seed = proptest::test_runner::RngSeed::Fixed(
            (quarters + 4 * usize::from(mb) + 8 * std::any::type_name::<R>().len()) as u64,
        );
        TestRunner::new(config).run(&(&frames, any::<bool>()), check).unwrap();
    }
}

on_every_rig!(random_drawing_reaches_the_glass);
