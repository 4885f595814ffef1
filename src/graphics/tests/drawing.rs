//! Tests that the canvas's fill methods draw the same as single pixels would, in every orientation.

use embedded_graphics::image::GetPixel;
use embedded_graphics::pixelcolor::BinaryColor::{self, Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use proptest::prelude::*;

use crate::geometry::{Dot, Dots};
use crate::graphics::{Canvas, Orientation, Rotation};

type Small = Canvas<Dots<29, 19>>;

const ROTATIONS: [Rotation; 4] =
    [Rotation::Deg0, Rotation::Deg90, Rotation::Deg180, Rotation::Deg270];

fn any_canvas() -> impl Strategy<Value = Small> {
    (prop::sample::select(&ROTATIONS[..]), any::<bool>()).prop_map(|(rotation, mirror)| {
        let turned = Orientation::from(rotation);
        Small::new().with_orientation(if mirror { turned.mirrored() } else { turned })
    })
}

fn any_rectangle() -> impl Strategy<Value = Rectangle> {
    (-9..32, -9..32, 0..45u32, 0..45u32).prop_map(|(x, y, width, height)| {
        Rectangle::new(Point::new(x, y), Size::new(width, height))
    })
}

fn same(one: &mut Small, other: &mut Small) -> bool {
    one.view().wanted == other.view().wanted
}

proptest! {
    #![proptest_config(super::seeded(256))]

    #[test]
    fn fill_solid_matches_pixels(mut fast in any_canvas(), lit in any_rectangle(), dark in any_rectangle()) {
        let mut slow = fast.clone();
        for (area, color) in [(lit, On), (dark, Off)] {
            fast.fill_solid(&area, color)?;
            slow.draw_iter(area.points().map(|point| Pixel(point, color)))?;
        }
        prop_assert!(same(&mut fast, &mut slow));
    }

    #[test]
    fn fill_contiguous_matches_pixels(mut fast in any_canvas(), area in any_rectangle(), count in 0..2000usize) {
        let colors = || (0..count).map(|index| BinaryColor::from(index.count_ones() % 2 == 0));
        let mut slow = fast.clone();
        fast.fill_contiguous(&area, colors())?;
        slow.draw_iter(area.points().zip(colors()).map(|(point, color)| Pixel(point, color)))?;
        prop_assert!(same(&mut fast, &mut slow));
    }

    #[test]
    fn a_pixel_reads_back_if_it_is_on_the_canvas(mut canvas in any_canvas(), x in -3..33, y in -3..33) {
        let point = Point::new(x, y);
        Pixel(point, On).draw(&mut canvas)?;
        prop_assert_eq!(canvas.pixel(point), canvas.bounding_box().contains(point).then_some(On));
    }
}

#[test]
fn rotations_are_clockwise_and_follow_mirroring() {
    let place = |orientation: Orientation| {
        let Dot { x, y } = orientation.dot(Size::new(20, 10), Point::new(1, 2)).unwrap();
        (x, y)
    };
    let turned = ROTATIONS.map(Orientation::from);
    assert_eq!(turned.map(place), [(1, 2), (17, 1), (18, 7), (2, 8)]);
    assert_eq!(turned.map(Orientation::mirrored).map(place), [(18, 2), (17, 8), (1, 7), (2, 1)]);
}

#[test]
fn extreme_rectangles_and_endless_colours_are_clipped() {
    let huge = |corner| Rectangle::new(Point::new_equal(corner), Size::new_equal(u32::MAX));
    let mut lit = Small::new();
    let Ok(()) = lit.clear(On);
    let (mut solid, mut contiguous) = (Small::new(), Small::new());
    let Ok(()) = solid.fill_solid(&huge(i32::MIN), On);
    let Ok(()) = solid.fill_solid(&huge(i32::MAX), Off);
    let Ok(()) = contiguous.fill_contiguous(&huge(-2), core::iter::repeat(On));
    assert!(same(&mut solid, &mut lit) && same(&mut contiguous, &mut lit));
}

#[test]
fn a_clone_has_never_been_flushed() {
    let mut canvas = Small::new();
    canvas.invalidate();
    assert!(canvas.flush_state.invalidated && !canvas.clone().flush_state.invalidated);
}

#[test]
fn a_cropped_canvas_takes_no_dot_beyond_its_size() {
    let mut canvas = Canvas::<Dots<16, 16>>::new().cropped(Size::new(10, 9));
    let all = Rectangle::new(Point::zero(), Size::new(16, 16));
    let Ok(()) = canvas.draw_iter(all.points().map(|point| Pixel(point, On)));
    assert_eq!(
        bytemuck::bytes_of(&canvas.wanted).iter().map(|byte| byte.count_ones()).sum::<u32>(),
        10 * 9
    );
}
