//! Every plan gives the wanted picture, blinks nothing, stays inside and beats page spans.

use std::vec::Vec;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Ellipse, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::Text;
use fastrand::Rng;
use proptest::prelude::*;

use super::glass::{Glass, points};
use crate::geometry::{Area, Dot, Dots, Extent};
use crate::graphics::{Canvas, Interruptible, Plan, Planner, Spans};
use crate::model::Gu160x64;
use crate::model::firmware::K612A8;
use crate::protocol::Encoder;
use crate::protocol::gu600::Gu600;
use crate::protocol::k660::K660;
use crate::protocol::lcd7806::Lcd7806;
use crate::protocol::stroke::{AreaOp, Costs, Lie, Strip, Stroke, Strokes};
use crate::transport::kind::Medium;

#[derive(Debug)]
struct Module<const AREAS: bool, const SIDEWAYS: bool>;

impl<const AREAS: bool, const SIDEWAYS: bool> Strokes for Module<AREAS, SIDEWAYS> {
    const AREAS: bool = AREAS;
    const SIDEWAYS: bool = SIDEWAYS;
}

fn gu600(wire: u32) -> Costs {
    Gu600::<K612A8>::new(Medium::Uart).costs(wire)
}

fn lcd7806(wire: u32) -> Costs {
    Lcd7806::new(if wire < 8 { Medium::Lcd8 } else { Medium::Uart }).costs(wire)
}

fn k660(wire: u32) -> Costs {
    K660::new(Medium::Uart).costs(wire)
}

fn scribble<S: Extent>(canvas: &mut Canvas<S>, rng: &mut Rng) {
    let Size { width, height } = S::SIZE;
    let mut point = || Point::new(rng.i32(-4..width as i32 + 4), rng.i32(-4..height as i32 + 4));
    let (from, to) = (point(), point());
    let patch = match rng.u8(..6) {
        0 => canvas.bounding_box(),
        1 | 2 => Rectangle::new(from, Size::new(rng.u32(1..20), rng.u32(1..20))),
        _ => Rectangle::with_corners(from, to),
    };
    let color = BinaryColor::from(rng.u8(..3) > 0);
    let (pen, brush) = (PrimitiveStyle::with_stroke(color, 1), PrimitiveStyle::with_fill(color));
    let copy = canvas.clone();
    let old = |point| copy.pixel(point).unwrap_or(BinaryColor::Off);
    let odds = 2 << rng.u8(..7);
    let Ok(()) = match rng.u8(..8) {
        0 => patch.into_styled(brush).draw(canvas),
        1 => patch.into_styled(pen).draw(canvas),
        2 => Line::new(from, to).into_styled(pen).draw(canvas),
        3 => Ellipse::new(patch.top_left, patch.size).into_styled(brush).draw(canvas),
        4 => Text::new("Jog 21.5\nmm/s", from, MonoTextStyle::new(&FONT_6X10, color))
            .draw(canvas)
            .map(drop),
        5 => canvas.fill_contiguous(&patch, patch.points().map(|point| old(point).invert())),
        6 => canvas
            .fill_contiguous(&patch, patch.points().map(|point| old(point + Point::new(2, 1)))),
        _ => canvas.draw_iter(
            patch
                .points()
                .filter(|_| rng.u32(..odds) == 0)
                .map(|point| Pixel(point, old(point).invert())),
        ),
    };
}

/// Runs one plan, calling `between` after each stroke.
fn flush<S: Extent, E: Strokes, P: Plan>(
    canvas: &mut Canvas<S>,
    glass: &mut Glass<E>,
    (costs, doubt): (Costs, Area),
    mut between: impl FnMut(&mut Canvas<S>),
) -> Vec<Stroke> {
    let (mut plan, mut strokes) = (P::new(doubt, costs), Vec::new());
    while let Some(stroke) = plan.next_for(canvas) {
        glass.carry_out(stroke, canvas);
        strokes.push(stroke);
        assert!(strokes.len() < 50_000, "the plan does not end");
        between(canvas);
    }
    strokes
}

fn animate<S: Extent, E: Strokes, P: Plan>(costs: Costs, rng: &mut Rng) {
    let Size { width, height } = S::SIZE;
    let left = rng.u32(..=(256 - width).min(costs.last_start.into()));
    let top_left = Point::new(left as i32, rng.u32(..=64 - height) as i32);
    let (mut canvas, mut glass) = (Canvas::<S>::new().at(top_left), Glass::dark(costs));
    let footprint = Area::on(Size::new(256, 64), canvas.footprint()).unwrap();
    for _ in 0..6 {
        (0..rng.u8(1..5)).for_each(|_| scribble(&mut canvas, rng));
        let (x, y) =
            (rng.u8(footprint.left..=footprint.right), rng.u8(footprint.top..=footprint.bottom));
        let mut doubt = match rng.u8(..8) {
            0 => footprint,
            1 | 2 => Area::new(x, y, rng.u8(x..=footprint.right), rng.u8(y..=footprint.bottom)),
            _ => Area::EMPTY,
        };
        glass.begin(doubt);
        if rng.u8(..4) == 0 {
            flush::<S, E, P>(&mut canvas, &mut glass, (costs, doubt), |canvas| {
                if rng.u8(..4) == 0 {
                    scribble(canvas, rng);
                }
            });
            doubt = Area::EMPTY;
            glass.begin(doubt);
        }
        let limit = glass.page_span_time(&canvas);
        flush::<S, E, P>(&mut canvas, &mut glass, (costs, doubt), |_| ());
        assert_eq!(points(footprint).find(|&point| !glass.is_right(&canvas, point)), None);
        assert!(glass.time <= limit, "{} µs, against {limit} for page spans", glass.time);
        assert_eq!(flush::<S, E, P>(&mut canvas, &mut glass, (costs, Area::EMPTY), |_| ()), []);
    }
}

fn animate_any_size<E: Strokes, P: Plan>(costs: Costs, seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    match rng.u8(..8) {
        0 => animate::<Dots<128, 64>, E, P>(costs, rng),
        1 => animate::<Dots<126, 61>, E, P>(costs, rng),
        2 => animate::<Dots<112, 16>, E, P>(costs, rng),
        3 => animate::<Dots<256, 8>, E, P>(costs, rng),
        4 => animate::<Dots<256, 19>, E, P>(costs, rng),
        5 => animate::<Dots<37, 27>, E, P>(costs, rng),
        6 => animate::<Dots<9, 9>, E, P>(costs, rng),
        _ => animate::<Dots<5, 42>, E, P>(costs, rng),
    }
}

/// Plans with both ways of flushing.
fn check<const AREAS: bool, const SIDEWAYS: bool>(costs: Costs, seed: u64) {
    animate_any_size::<Module<AREAS, SIDEWAYS>, Spans>(costs, seed);
    animate_any_size::<Module<AREAS, SIDEWAYS>, Interruptible<Module<AREAS, SIDEWAYS>>>(
        costs, seed,
    );
}

proptest! {
    #![proptest_config(super::seeded(500))]

    #[test]
    fn plans_keep_the_rules(family in 0..5, wire in prop::sample::select(&[1, 8, 90, 130, 521, 1000][..]), seed: u64) {
        match family {
            0 => check::<true, true>(gu600(wire), seed),
            1 => check::<true, false>(gu600(wire), seed),
            2 => check::<true, true>(lcd7806(wire), seed),
            3 => check::<false, false>(k660(wire), seed),
            _ => check::<false, false>(Costs { last_start: u8::MAX, ..k660(wire) }, seed),
        }
    }
}

/// The strokes that take a GU160x64 on SPI from what `before` draws to what `after` adds.
fn strokes(
    before: impl Fn(&mut Canvas<Gu160x64>),
    after: impl Fn(&mut Canvas<Gu160x64>),
) -> Vec<Stroke> {
    type Full = Module<true, true>;
    let (mut canvas, mut glass) = (Canvas::new(), Glass::dark(gu600(8)));
    let mut show = |draw: &dyn Fn(&mut Canvas<Gu160x64>)| {
        draw(&mut canvas);
        flush::<_, Full, Planner<Full>>(&mut canvas, &mut glass, (gu600(8), Area::EMPTY), |_| ())
    };
    show(&before);
    show(&after)
}

fn fill(canvas: &mut Canvas<Gu160x64>, [left, top, right, bottom]: [i32; 4], lit: bool) {
    let area = Rectangle::with_corners(Point::new(left, top), Point::new(right, bottom));
    let Ok(()) = canvas.fill_solid(&area, lit.into());
}

#[test]
fn each_kind_of_change_gets_its_own_kind_of_stroke() {
    let frame = |canvas: &mut _| {
        fill(canvas, [10, 5, 90, 40], true);
        fill(canvas, [11, 6, 89, 39], false);
    };
    assert_eq!(strokes(|_| (), frame), [Stroke::Area(AreaOp::Outline, Area::new(10, 5, 90, 40))]);

    let dot = |canvas: &mut _| fill(canvas, [7, 9, 7, 9], true);
    assert_eq!(strokes(frame, dot), [Stroke::Dot { at: Dot { x: 7, y: 9 }, lit: true }]);

    let ladder = |canvas: &mut _| {
        (0..12).for_each(|y| fill(canvas, [20 + y % 2, 9 + y, 26 + y % 2, 9 + y], true))
    };
    let strip = Strip { start: Dot { x: 20, y: 9 }, len: 12, lie: Lie::Sideways };
    let checks = |canvas: &mut _| {
        ladder(canvas);
        (0..12).for_each(|y| fill(canvas, [22 + y % 3, 9 + y, 22 + y % 3, 9 + y], false));
    };
    assert_eq!(strokes(|_| (), checks), [Stroke::Strip(strip)]);
}

#[test]
fn two_lines_in_one_page_are_two_areas() {
    let moved = strokes(
        |canvas| fill(canvas, [0, 1, 99, 1], true),
        |canvas| {
            fill(canvas, [0, 1, 99, 1], false);
            fill(canvas, [3, 5, 102, 5], true);
        },
    );
    assert!(matches!(moved[..], [Stroke::Area(..), Stroke::Area(..)]), "{moved:?}");
}
