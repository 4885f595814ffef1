//! Moves a frame's graphics, labels and marquee on the glass, for `Screen::set_offset`.

use embedded_graphics_core::geometry::Point;

use super::compositor::Compositor;
use crate::geometry::{Area, Dot};
use crate::graphics::pages;

/// Moves the whole frame by the offset `by`. Dots that move off the glass are lost, and the area
/// that the frame vacates is dark.
pub fn shift(compositor: &mut Compositor<'_>, by: Point) {
    let (view, glass) = (compositor.view, compositor.layers.planes.glass.whole());
    let moved = |Dot { x, y }, by| Dot::on(view.glass, Point::new(x.into(), y.into()) + by);

    // The module cannot draw part of a glyph, so text that the move would clip is converted to dots
    // that the driver draws. The module can still scroll a marquee that only becomes narrower.
    let (row, staying) = (compositor.marquee.wanted_area(), view.moved(glass, -by));
    let new_row = view.moved(row, by);
    if new_row.size().height != row.size().height {
        compositor.uncover_marquee(row);
    }
    compositor.uncover_cells(glass, &mut |cell| !staying.contains(cell.area()));
    compositor.marquee.move_to(new_row);

    compositor.restore_displaced();
    compositor.cells.damage(Area::ALL, &mut compositor.layers.planes);
    // Drop the cells that are no longer part of the frame first, because the move could take them
    // off the glass.
    compositor.cells.tidy();
    for cell in compositor.cells.list.iter_mut() {
        let Dot { x, y } = cell.at;
        cell.at = Dot { x: x.wrapping_add(by.x as u8), y: y.wrapping_add(by.y as u8) };
    }
    // The cells have moved, so call `tidy` again to recompute the bounding box of the unsent cells.
    compositor.cells.tidy();

    let layers = &mut compositor.layers;
    for label in layers.labels.iter_mut() {
        (label.area, label.text_area) =
            (view.moved(label.area, by), view.moved(label.text_area, by));
    }
    layers.overlaps.shift(|dot| moved(dot, by));
    for Dot { x, y } in glass.dots() {
        // Copy against the direction of the move, so that each dot is read before it is
        // overwritten.
        let x = if by.x > 0 { glass.right - x } else { x };
        let y = if by.y > 0 { glass.bottom - y } else { y };
        let (source, stride) = (moved(Dot { x, y }, -by), layers.planes.stride);
        for picture in [&mut *layers.planes.wanted, &mut *layers.planes.drawn] {
            let lit = source.is_some_and(|source| pages::is_lit(picture, stride, source));
            pages::set(picture, stride, Dot { x, y }, lit);
        }
    }
}
