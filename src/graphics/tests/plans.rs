//! Tests that every flush plan produces the wanted picture without flicker, and stays within the
//! canvas. A plan must be no slower than one bitmap write for each changed page ("page spans"). A
//! plan that is interrupted or otherwise disturbed must still end, and must not leave any dot
//! unsent for ever.

use std::vec::Vec;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Ellipse, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::Text;
use fastrand::Rng;
use proptest::prelude::*;

use super::FULL_SWEEPS;
use super::glass::{Glass, points, wanted};
use crate::flush_state::Digest;
use crate::geometry::{self, Area, Dot, Dots, Extent};
use crate::graphics::{Bookmark, Canvas, Plan, Planner, Spans};
use crate::model::Gu160x64;
use crate::model::firmware::{K612A8, K660A7};
use crate::protocol::gu600::Gu600;
use crate::protocol::k660::K660;
use crate::protocol::lcd7806::Lcd7806;
use crate::protocol::stroke::{AreaOp, Axis, Costs, Form, Pace, Stroke, Strokes};
use crate::protocol::{EncodeStrokes, Encoder};
use crate::transport::kind::Medium;

#[derive(Debug)]
struct Module<const AREAS: bool, const SIDEWAYS: bool>;

impl<const AREAS: bool, const SIDEWAYS: bool> Strokes for Module<AREAS, SIDEWAYS> {
    const AREAS: bool = AREAS;
    const SIDEWAYS: bool = SIDEWAYS;
}

type Full = Module<true, true>;
type Upright = Module<true, false>;
type StripsOnly = Module<false, false>;

/// The display size for the encoders. Any size would do, as command costs do not depend on it.
const GLASS: geometry::Glass = geometry::Glass::new(Size::new(256, 64));

fn gu600(wire: u32) -> Costs {
    Gu600::<K612A8>::new(Medium::Uart, GLASS).costs(Pace { wire, margin: 0 })
}

fn lcd7806(wire: u32) -> Costs {
    Lcd7806::new(if wire < 8 { Medium::Lcd8 } else { Medium::Uart }, GLASS)
        .costs(Pace { wire, margin: 0 })
}

fn k660(wire: u32) -> Costs {
    K660::<K660A7>::new(Medium::Uart, GLASS).costs(Pace { wire, margin: 0 })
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

/// Fills the canvas with a grid of lit lines on a dark background, aligned to `origin`. `pitch` is
/// the spacing of the vertical lines and of the horizontal ones, and 0 leaves that set out.
fn draw_grid<S: Extent>(canvas: &mut Canvas<S>, pitch: (i32, i32), origin: Point) {
    let is_on = |distance: i32, pitch| distance.checked_rem(pitch) == Some(0);
    let is_lit = |dot: Point| is_on(dot.x - origin.x, pitch.0) || is_on(dot.y - origin.y, pitch.1);
    let all = canvas.bounding_box();
    let Ok(()) = canvas.fill_contiguous(&all, all.points().map(|dot| is_lit(dot).into()));
}

/// A test fixture: a canvas, and the simulated display on which it is placed.
struct Bench<S: Extent, E> {
    canvas: Canvas<S>,
    glass: Glass<E>,
}

/// How the test, acting as the driver, handles a command that a plan has returned.
#[derive(Clone, Copy, Default)]
struct Handling {
    declines: bool,
    /// Whether the test drops the plan after this command, and resumes from the plan's bookmark.
    resumes: bool,
}

impl<S: Extent, E: Strokes> Bench<S, E> {
    fn new(costs: Costs, top_left: Point) -> Self {
        Self { canvas: Canvas::new().at(top_left), glass: Glass::dark(costs) }
    }

    fn anywhere(costs: Costs, rng: &mut Rng) -> Self {
        let Size { width, height } = S::SIZE;
        let left = rng.u32(..=(256 - width).min(costs.last_start.into()));
        Self::new(costs, Point::new(left as i32, rng.u32(..=64 - height) as i32))
    }

    fn scribble(&mut self, rng: &mut Rng) {
        // Sometimes draw a dense grid. Plain bitmap writes are already efficient for a grid, so it
        // is the hardest test of the rule that the planner is never slower than they are.
        let has_grid = rng.u8(..4) == 0;
        if has_grid {
            let mut pitch = || if rng.u8(..4) == 0 { 0 } else { rng.i32(2..14) };
            draw_grid(
                &mut self.canvas,
                (pitch(), pitch()),
                Point::new(rng.i32(0..9), rng.i32(0..9)),
            );
        }
        (u8::from(has_grid)..rng.u8(1..5)).for_each(|_| scribble(&mut self.canvas, rng));
    }

    fn dirty_dots(&self) -> Vec<Point> {
        let footprint = Area::on(Size::new(256, 64), self.canvas.footprint()).unwrap();
        points(footprint).filter(|&point| !self.glass.is_clean(&self.canvas, point)).collect()
    }

    /// Runs the plan `P` to its end, and returns each command with the bookmark that follows it.
    /// `handling` decides whether each command is sent, and whether the plan is then dropped and
    /// resumed. `between` is called after each command.
    fn pass<P: Plan>(
        &mut self,
        from: Bookmark,
        mut handling: impl FnMut() -> Handling,
        mut between: impl FnMut(&mut Self),
    ) -> Vec<(Stroke, Bookmark)> {
        self.glass.begin();
        let (mut plan, mut given) = (P::resume(from, self.glass.costs()), Vec::new());
        while let Some(stroke) = plan.next(&self.canvas.view()) {
            let Handling { declines, resumes } = handling();
            if !declines {
                self.canvas.view().record(stroke, &mut Digest::of(()));
                self.glass.execute(stroke, &self.canvas);
            }
            given.push((stroke, plan.bookmark()));
            assert!(given.len() < 100_000, "the pass does not end");
            between(self);
            if resumes || declines && !E::AREAS {
                plan = P::resume(plan.bookmark(), self.glass.costs());
            }
        }
        given
    }

    fn flush<P: Plan>(&mut self) -> Vec<Stroke> {
        let given = self.pass::<P>(Bookmark::START, Handling::default, |_| ());
        given.into_iter().map(|(stroke, _)| stroke).collect()
    }

    fn flush_resuming<P: Plan>(&mut self) -> Vec<(Stroke, Bookmark)> {
        self.pass::<P>(Bookmark::START, || Handling { resumes: true, declines: false }, |_| ())
    }
}

#[derive(Clone, Copy, Debug)]
enum Property {
    /// A plan that runs without interruption gives the wanted picture, and is no slower than one
    /// bitmap write for each changed page (8 rows).
    Unbroken,
    /// When the plan ends, every dot is correct, except those that the application drew on while
    /// the plan was running.
    NothingStarves,
    /// The plan ends even if the caller does not send some of its commands, and the canvas's record
    /// of the display stays accurate.
    Declined,
    /// Resuming from a bookmark that was made for another plan, picture or canvas size does no
    /// harm.
    StrayBookmark,
}

impl Property {
    fn check<S: Extent, E: Strokes, P: Plan>(self, costs: Costs, rng: &mut Rng) {
        let longest_strip = match self {
            Self::Unbroken => u8::MAX,
            _ => [1, 7, 32, 32, 255][rng.usize(..5)],
        };
        let mut bench = Bench::<S, E>::anywhere(Costs { longest_strip, ..costs }, rng);
        for _ in 0..4 {
            bench.scribble(rng);
            self.disturb::<S, E, P>(&mut bench, rng);
            let limit = bench.glass.page_span_time(&bench.canvas);
            bench.flush::<P>();
            let time = bench.glass.time;
            assert!(longest_strip < 255 || time <= limit, "{time} µs, and page spans {limit}");
            assert_eq!(bench.dirty_dots(), []);
            assert_eq!(bench.flush::<P>(), []);
        }
    }

    fn disturb<S: Extent, E: Strokes, P: Plan>(self, bench: &mut Bench<S, E>, rng: &mut Rng) {
        let (mut handling_rng, odds) = (rng.fork(), rng.u8(1..4));
        let mut drawings = rng.u8(..8);
        let mut draw = |bench: &mut Bench<S, E>, rng: &mut Rng| {
            let draws = drawings > 0 && rng.u8(..4) == 0;
            if draws {
                drawings -= 1;
                scribble(&mut bench.canvas, rng);
            }
            draws
        };
        match self {
            Self::Unbroken => {}
            Self::NothingStarves => {
                let with_value = |point| (point, wanted(&bench.canvas, point));
                let mut owed: Vec<_> = bench.dirty_dots().into_iter().map(with_value).collect();
                let handling =
                    || Handling { declines: false, resumes: handling_rng.u8(..odds) == 0 };
                bench.pass::<P>(Bookmark::START, handling, |bench| {
                    if draw(bench, rng) {
                        owed.retain(|&(point, lit)| wanted(&bench.canvas, point) == lit);
                    }
                });
                owed.retain(|&(point, _)| !bench.glass.is_clean(&bench.canvas, point));
                assert_eq!(owed, []);
            }
            Self::Declined => {
                let handling = || Handling {
                    declines: handling_rng.u8(..odds) == 0,
                    resumes: handling_rng.u8(..8) == 0,
                };
                bench.pass::<P>(Bookmark::START, handling, |bench| _ = draw(bench, rng));
            }
            Self::StrayBookmark => {
                let mut other = Bench::<Dots<256, 64>, Full>::new(gu600(8), Point::zero());
                other.scribble(rng);
                let given = match rng.u8(..4) {
                    0 => other.pass::<Spans>(Bookmark::START, Handling::default, |_| ()),
                    _ => other.pass::<Planner<Full>>(Bookmark::START, Handling::default, |_| ()),
                };
                if let Some((_, bookmark)) = rng.choice(given) {
                    bench.pass::<P>(bookmark, Handling::default, |_| ());
                }
            }
        }
    }

    fn check_any_size<E: Strokes, P: Plan>(self, costs: Costs, seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        if !FULL_SWEEPS {
            // Each size costs a copy of the canvas and of the checks.
            return match rng.bool() {
                true => self.check::<Dots<126, 61>, E, P>(costs, rng),
                false => self.check::<Dots<37, 27>, E, P>(costs, rng),
            };
        }
        match rng.u8(..8) {
            0 => self.check::<Dots<128, 64>, E, P>(costs, rng),
            1 => self.check::<Dots<126, 61>, E, P>(costs, rng),
            2 => self.check::<Dots<112, 16>, E, P>(costs, rng),
            3 => self.check::<Dots<256, 8>, E, P>(costs, rng),
            4 => self.check::<Dots<256, 19>, E, P>(costs, rng),
            5 => self.check::<Dots<37, 27>, E, P>(costs, rng),
            6 => self.check::<Dots<9, 9>, E, P>(costs, rng),
            _ => self.check::<Dots<5, 42>, E, P>(costs, rng),
        }
    }

    fn check_any_plan(self, (plan, wire, seed): (u8, u32, u64)) {
        // The command costs on SPI with no busy pin, where the driver waits a safety margin after
        // each byte.
        let unwatched = Gu600::<K612A8>::new(Medium::Spi, GLASS).costs(Pace { wire, margin: 110 });
        match plan {
            0 => self.check_any_size::<Full, Planner<Full>>(gu600(wire), seed),
            1 => self.check_any_size::<Full, Planner<Full>>(unwatched, seed),
            2 => self.check_any_size::<Upright, Planner<Upright>>(gu600(wire), seed),
            3 => self.check_any_size::<Full, Planner<Full>>(lcd7806(wire), seed),
            4 => self.check_any_size::<Upright, Spans>(gu600(wire), seed),
            _ => self.check_any_size::<StripsOnly, Spans>(k660(wire), seed),
        }
    }
}

/// Generates test cases: an index that selects the plan and module, a byte's time on the wire in
/// µs, and a seed for the pictures.
fn cases() -> impl Strategy<Value = (u8, u32, u64)> {
    (0..6_u8, prop::sample::select(&[1, 8, 90, 130, 521, 1000][..]), any::<u64>())
}

proptest! {
    #![proptest_config(super::seeded(if FULL_SWEEPS { 400 } else { 100 }))]

    #[test]
    fn a_pass_shows_the_picture_no_slower_than_page_spans(case in cases()) {
        Property::Unbroken.check_any_plan(case);
    }

    #[test]
    fn drawing_and_resuming_starve_no_dot(case in cases()) {
        Property::NothingStarves.check_any_plan(case);
    }

    #[test]
    fn a_pass_ends_though_its_strokes_are_declined(case in cases()) {
        Property::Declined.check_any_plan(case);
    }

    #[test]
    fn any_bookmark_is_safe_to_resume(case in cases()) {
        Property::StrayBookmark.check_any_plan(case);
    }
}

#[test]
fn a_pass_ends_though_every_dot_changes_after_every_stroke() {
    fn check<E: Strokes, P: Plan>(costs: Costs) {
        let (mut bench, rng) =
            (Bench::<Dots<40, 20>, E>::new(costs, Point::zero()), &mut Rng::with_seed(1));
        let mut noise = |bench: &mut Bench<_, _>| {
            let (all, odds) = (bench.canvas.bounding_box(), 2 << rng.u8(..6));
            let Ok(()) = bench
                .canvas
                .fill_contiguous(&all, all.points().map(|_| (rng.u8(..odds) == 0).into()));
        };
        for resumes in [false, true] {
            noise(&mut bench);
            let given = bench.pass::<P>(
                Bookmark::START,
                || Handling { resumes, declines: false },
                &mut noise,
            );
            assert!((1..2000).contains(&given.len()), "{} strokes", given.len());
        }
    }
    check::<Full, Planner<Full>>(gu600(8));
    check::<Full, Spans>(gu600(8));
}

#[test]
fn a_resumed_pass_costs_about_as_much_as_an_unbroken_one() {
    for costs in [gu600(8), gu600(521), lcd7806(1)] {
        let [unbroken, resumed] = [false, true].map(|resumes| {
            let mut bench = Bench::<Dots<128, 64>, Full>::new(costs, Point::zero());
            let rng = &mut Rng::with_seed(2);
            let update = |_| {
                bench.scribble(rng);
                bench.pass::<Planner<Full>>(
                    Bookmark::START,
                    || Handling { resumes, declines: false },
                    |_| (),
                );
                bench.glass.time
            };
            (0..60).map(update).sum::<u32>()
        });
        assert!(resumed <= unbroken + unbroken / 25, "{resumed} µs against {unbroken}");
    }
}

/// A fixture for a GU256x8 at 38400 baud, on which only the last column must change.
fn far_column() -> Bench<Dots<256, 8>, StripsOnly> {
    let mut bench = Bench::new(Costs { longest_strip: 32, ..k660(260) }, Point::zero());
    let Ok(()) = Pixel(Point::new(255, 3), BinaryColor::On).draw(&mut bench.canvas);
    bench
}

#[test]
fn short_strips_carry_on_past_the_last_start() {
    let mut bench = far_column();
    let starts = bench.flush_resuming::<Spans>().into_iter().map(|(stroke, _)| stroke.bounds.left);
    assert_eq!(starts.collect::<Vec<_>>(), [127, 159, 191, 223, 255]);
    assert_eq!(bench.dirty_dots(), []);
}

#[test]
fn a_lost_write_position_is_regained_from_the_last_start() {
    let (mut bench, mut strokes) = (far_column(), 0);
    let resume = || Handling { resumes: true, declines: false };
    let given = bench.pass::<Spans>(Bookmark::START, resume, |bench| {
        strokes += 1;
        bench.glass.position.take_if(|_| strokes == 3);
    });
    assert_eq!((given.len(), bench.dirty_dots().len()), (3 + 5, 0));

    // The last column can only be reached by continuing from a previous bitmap write. Here the
    // write position is lost after every write, so that column is never reached. The plan must
    // still end.
    let mut bench = far_column();
    bench.pass::<Spans>(Bookmark::START, resume, |bench| bench.glass.position = None);
    assert_eq!(bench.dirty_dots().len(), 1);
}

/// Returns the commands that update a GU160x64 at 8 µs a byte, when `before` has been drawn and
/// shown, and `after` is then drawn over it.
fn strokes(
    before: impl Fn(&mut Canvas<Gu160x64>),
    after: impl Fn(&mut Canvas<Gu160x64>),
) -> Vec<Stroke> {
    let mut bench = Bench::<_, Full>::new(gu600(8), Point::zero());
    before(&mut bench.canvas);
    bench.flush::<Planner<Full>>();
    after(&mut bench.canvas);
    bench.flush::<Planner<Full>>()
}

fn fill(canvas: &mut Canvas<Gu160x64>, [left, top, right, bottom]: [i32; 4], lit: bool) {
    let area = Rectangle::with_corners(Point::new(left, top), Point::new(right, bottom));
    let Ok(()) = canvas.fill_solid(&area, lit.into());
}

#[test]
fn each_kind_of_change_gets_its_own_kind_of_stroke() {
    let border = |canvas: &mut _| {
        fill(canvas, [10, 5, 90, 40], true);
        fill(canvas, [11, 6, 89, 39], false);
    };
    assert_eq!(strokes(|_| (), border), [Stroke::area(AreaOp::Outline, Area::new(10, 5, 90, 40))]);

    let dot = |canvas: &mut _| fill(canvas, [7, 9, 7, 9], true);
    assert_eq!(strokes(border, dot), [Stroke::dot(Dot { x: 7, y: 9 }, true)]);

    let ladder = |canvas: &mut _| {
        (0..12).for_each(|y| fill(canvas, [20 + y % 2, 9 + y, 26 + y % 2, 9 + y], true))
    };
    let strip = Stroke::strip(Dot { x: 20, y: 9 }, 12, Axis::Sideways);
    let checks = |canvas: &mut _| {
        ladder(canvas);
        (0..12).for_each(|y| fill(canvas, [22 + y % 3, 9 + y, 22 + y % 3, 9 + y], false));
    };
    assert_eq!(strokes(|_| (), checks), [strip]);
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
    assert!(
        moved.len() == 2 && moved.iter().all(|it| matches!(it.form, Form::Area(_))),
        "{moved:?}"
    );
}

/// Returns the planner's commands for `change`, in which `-` is a dot to darken, `+` a dot to light
/// and `#` a dot that stays lit. Asserts that they give the wanted picture, and are no slower than
/// one bitmap write for each changed page.
fn strokes_on<S: Extent, E: Strokes>(costs: Costs, change: &[&str]) -> Vec<Stroke> {
    let mut bench = Bench::<S, E>::new(costs, Point::zero());
    let [_, strokes] = ['-', '+'].map(|lit| {
        let Ok(()) = bench.canvas.draw_iter((0..).zip(change).flat_map(|(y, row)| {
            (0..)
                .zip(row.chars())
                .map(move |(x, dot)| Pixel(Point::new(x, y), (dot == lit || dot == '#').into()))
        }));
        let limit = bench.glass.page_span_time(&bench.canvas);
        let strokes = bench.flush::<Planner<E>>();
        assert!(bench.glass.time <= limit, "{} µs, and page spans {limit}", bench.glass.time);
        assert_eq!(bench.dirty_dots(), []);
        strokes
    });
    strokes
}

fn strokes_for<const ROWS: usize>(change: [&str; ROWS]) -> Vec<Stroke> {
    strokes_on::<Dots<40, 24>, Upright>(gu600(8), &change)
}

#[test]
fn sideways_bands_that_begin_left_of_their_patch_are_sent() {
    let change = [
        ".-......#.....",
        "............-#",
        "..............",
        "..............",
        ".......--....-",
        "..............",
        "..............",
        "..............",
        "..............",
        ".....++.......",
    ];
    strokes_on::<Dots<40, 24>, Full>(lcd7806(521), &change);
}

#[test]
fn a_strip_that_cuts_a_line_in_two_is_no_slower_than_page_spans() {
    let change = [
        "......................................................",
        "......................................................",
        "......................................................",
        "......................................................",
        "......................................................",
        "......................................................",
        ".................-....................................",
        "..................-...................................",
        "................-------------------------------------.",
        "-....................................................-",
        "-....................................................-",
        "-....................................................-",
        "-....................................................-",
        "----------------......................#............#..",
        "-.......#...#........----------------...-...-..----..-",
        ".......-----------....................................",
    ];
    strokes_on::<Dots<112, 16>, Upright>(gu600(521), &change);
}

#[test]
fn the_picture_in_the_docs_is_planned_as_they_say() {
    let strokes = strokes_for([
        "..-.........#...+++.",
        "..-......-..#...+.+.",
        "...-........#...+++.",
        "...-....+...#...+.+.",
        "....-.......#...+++.",
        "....-.-.....#.......",
        ".....-......#.......",
        ".....-......#.......",
    ]);
    let clear = Stroke::area(AreaOp::Clear, Area::new(2, 0, 9, 7));
    let strip = Stroke::strip(Dot { x: 16, y: 0 }, 3, Axis::Upright);
    assert_eq!(strokes, [clear, strip, Stroke::dot(Dot { x: 8, y: 3 }, true)]);
}

#[test]
fn a_highlight_over_text_is_one_inversion() {
    let strokes = strokes_for([
        "++++++++++++++",
        "++---++-+-++++",
        "++-++++-+-++++",
        "++---+++-+++++",
        "++++++++++++++",
    ]);
    assert_eq!(strokes, [Stroke::area(AreaOp::Invert, Area::new(0, 0, 13, 4))]);
}

#[test]
fn scattered_dots_go_with_one_area_on_either_background() {
    for (background, op) in [(false, AreaOp::Clear), (true, AreaOp::Fill)] {
        let stars = |canvas: &mut _, shift: i32| {
            fill(canvas, [0, 0, 159, 63], background);
            for (x, y) in (0..20).map(|star| (star * 7 + shift, star * 23 % 64)) {
                fill(canvas, [x, y, x, y], !background);
            }
        };
        let moved = strokes(|canvas| stars(canvas, 0), |canvas| stars(canvas, 3));
        assert_eq!(moved[0], Stroke::area(op, Area::new(0, 0, 133, 61)));
        assert_eq!(moved.len(), 1 + 20, "{moved:?}");
    }
}

#[test]
fn a_long_run_goes_on_where_its_last_strip_ended() {
    let mut bench =
        Bench::<Dots<100, 8>, Upright>::new(Costs { longest_strip: 32, ..gu600(8) }, Point::zero());
    for x in 0..100 {
        let Ok(()) = bench
            .canvas
            .draw_iter((x % 2..8).step_by(2).map(|y| Pixel(Point::new(x, y), BinaryColor::On)));
    }
    let strips =
        bench.flush_resuming::<Planner<Upright>>().into_iter().map(|(stroke, _)| stroke.bounds);
    let columns: Vec<_> = strips.map(|strip| (strip.left, strip.right)).collect();
    assert_eq!(columns, [(0, 31), (32, 63), (64, 95), (96, 99)]);
}

#[test]
fn a_grid_that_moves_sideways_is_cleared_by_rows_and_drawn_by_lines() {
    let grid = |canvas: &mut _, shift: i32| {
        fill(canvas, [0, 0, 159, 63], false);
        (0..6).for_each(|line| fill(canvas, [line * 20 + shift, 0, line * 20 + shift, 63], true));
        (0..4).for_each(|line| fill(canvas, [0, line * 21, 159, line * 21], true));
    };
    let moved = strokes(|canvas| grid(canvas, 10), |canvas| grid(canvas, 9));
    let count = |op| moved.iter().filter(|stroke| stroke.form == Form::Area(op)).count();
    assert_eq!((count(AreaOp::Clear), count(AreaOp::Fill), moved.len()), (3, 6, 9), "{moved:?}");
}

#[test]
fn a_border_around_a_picture_goes_with_one_outline() {
    let picture = |canvas: &mut _| fill(canvas, [13, 8, 87, 37], true);
    let bordered = |canvas: &mut _| {
        fill(canvas, [10, 5, 90, 40], true);
        fill(canvas, [11, 6, 89, 39], false);
        picture(canvas);
    };
    let bare = |canvas: &mut _| {
        fill(canvas, [10, 5, 90, 40], false);
        picture(canvas);
    };
    let outline = Stroke::area(AreaOp::ClearOutline, Area::new(10, 5, 90, 40));
    assert_eq!(strokes(bordered, bare), [outline]);
}

/// Draws a grid whose lines are `pitch` apart, and then moves it by `shift`. Returns the planner's
/// commands for the move, their time, and the time of one bitmap write for each changed page.
fn moving_lines(costs: Costs, pitch: (i32, i32), shift: Point) -> (Vec<Stroke>, u32, u32) {
    let mut bench = Bench::<Dots<128, 64>, Upright>::new(costs, Point::zero());
    draw_grid(&mut bench.canvas, pitch, Point::new(1, 1));
    bench.flush::<Planner<Upright>>();
    draw_grid(&mut bench.canvas, pitch, Point::new(1, 1) + shift);
    let page_spans = bench.glass.page_span_time(&bench.canvas);
    let strokes = bench.flush::<Planner<Upright>>();
    assert_eq!(bench.dirty_dots(), []);
    (strokes, bench.glass.time, page_spans)
}

#[test]
fn horizontal_lines_that_only_pay_together_are_one_clear_and_a_fill_each() {
    // Two lines move in every 8-row page. An area command for just one line saves nothing, because
    // the page's bitmap strip is still needed for the other changes.
    for costs in [gu600(8), gu600(521), lcd7806(1)] {
        let (strokes, ..) = moving_lines(costs, (0, 4), Point::new(0, 1));
        assert_eq!(strokes[0], Stroke::area(AreaOp::Clear, Area::new(0, 1, 127, 61)));
        assert_eq!(strokes.len(), 1 + 16, "{strokes:?}");
    }
}

#[test]
fn dense_grids_take_under_half_the_time_of_page_spans() {
    for costs in [gu600(8), gu600(521), lcd7806(1)] {
        for (pitch, shift) in [((10, 8), (0, 1)), ((13, 10), (2, 0)), ((6, 0), (2, 0))] {
            let (_, time, page_spans) = moving_lines(costs, pitch, shift.into());
            assert!(2 * time < page_spans, "{pitch:?}: {time} µs, and page spans {page_spans}");
        }
    }
}
