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
use crate::geometry::{Area, Dots, Extent};
use crate::graphics::{Canvas, Plan, Planner, Spans};
use crate::protocol::stroke::{Costs, Lie, Stroke};

fn gu600(wire: u32) -> Costs {
    let step = wire.max(50);
    Costs {
        area: Some(4 * step + wire.max(1000)),
        dot: 4 * step,
        strip_start: 5 * step,
        strip_byte: wire.max(250),
        turn: Some(2 * step),
        lie: Lie::Upright,
        last_start: u8::MAX,
    }
}

fn lcd7806(wire: u32) -> Costs {
    let start = 6 * wire.max(40) + wire.max(500);
    Costs { area: Some(start), dot: start, strip_start: start, turn: Some(0), ..gu600(wire) }
}

fn k660(wire: u32) -> Costs {
    Costs {
        area: None,
        dot: 0,
        strip_start: 4 * wire,
        strip_byte: wire,
        turn: None,
        lie: Lie::Upright,
        last_start: 127,
    }
}

fn any_costs() -> impl Strategy<Value = Costs> {
    let wires = prop::sample::select(&[1, 8, 90, 521, 1000][..]);
    (wires, 0..5).prop_map(|(wire, family)| match family {
        0 => gu600(wire),
        1 => Costs { turn: None, ..gu600(wire) },
        2 => lcd7806(wire),
        3 => k660(wire),
        _ => Costs { last_start: u8::MAX, ..k660(wire) },
    })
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
fn flush<S: Extent, P: Plan>(
    canvas: &mut Canvas<S>,
    glass: &mut Glass,
    (costs, doubt): (Costs, Area),
    mut between: impl FnMut(&mut Canvas<S>),
) -> Vec<Stroke> {
    let (mut plan, mut strokes) = (P::new(doubt), Vec::new());
    while let Some(stroke) = plan.next(canvas, &costs) {
        glass.carry_out(stroke, canvas);
        strokes.push(stroke);
        assert!(strokes.len() < 50_000, "the plan does not end");
        between(canvas);
    }
    strokes
}

fn animate<S: Extent, P: Plan>(costs: Costs, rng: &mut Rng) {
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
            flush::<S, P>(&mut canvas, &mut glass, (costs, doubt), |canvas| {
                if rng.u8(..4) == 0 {
                    scribble(canvas, rng);
                }
            });
            doubt = Area::EMPTY;
            glass.begin(doubt);
        }
        let limit = glass.page_span_time(&canvas);
        flush::<S, P>(&mut canvas, &mut glass, (costs, doubt), |_| ());
        assert_eq!(points(footprint).find(|&point| !glass.is_right(&canvas, point)), None);
        assert!(glass.time <= limit, "{} µs, against {limit} for page spans", glass.time);
        assert_eq!(flush::<S, P>(&mut canvas, &mut glass, (costs, Area::EMPTY), |_| ()), []);
    }
}

fn animate_any_size<P: Plan>(costs: Costs, seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    match rng.u8(..8) {
        0 => animate::<Dots<128, 64>, P>(costs, rng),
        1 => animate::<Dots<126, 61>, P>(costs, rng),
        2 => animate::<Dots<112, 16>, P>(costs, rng),
        3 => animate::<Dots<256, 8>, P>(costs, rng),
        4 => animate::<Dots<256, 19>, P>(costs, rng),
        5 => animate::<Dots<37, 27>, P>(costs, rng),
        6 => animate::<Dots<9, 9>, P>(costs, rng),
        _ => animate::<Dots<5, 42>, P>(costs, rng),
    }
}

proptest! {
    #![proptest_config(super::seeded(256))]

    #[test]
    fn spans_keep_the_rules(costs in any_costs(), seed: u64) {
        animate_any_size::<Spans>(costs, seed);
    }

    #[test]
    fn the_planner_keeps_the_rules(costs in any_costs(), seed: u64) {
        animate_any_size::<Planner>(costs, seed);
    }
}
