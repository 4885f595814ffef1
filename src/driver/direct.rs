//! Drawing straight on the glass, for chips with no room for a canvas.

use core::fmt;

use embedded_graphics_core::Pixel;
use embedded_graphics_core::draw_target::DrawTarget;
use embedded_graphics_core::geometry::{OriginDimensions, Point, Size};
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::primitives::{PointsIter, Rectangle};
use embedded_hal::delay::DelayNs;

use super::Vfd;
use super::engine::EncoderOf;
use crate::Error;
use crate::geometry::{Area, Dot};
use crate::graphics::{Orientation, pages, visible_pixels};
use crate::model::facts::Facts;
use crate::model::{Extent, Model};
use crate::protocol::EncodeStrokes;
use crate::protocol::stroke::{AreaOp, Axis, Costs, Stroke, Strokes, strip_room};
use crate::slots::Capacity;
use crate::transport::Transport;

/// The widest image, in dots, that is sent with graphic writes. Such an image goes out 8 rows at a
/// time, through a stack buffer of this many bytes. Wider images are drawn as horizontal runs of
/// dots.
const MAX_STRIP_WIDTH: usize = 32;
/// The empty range of columns, as `(first, last)`.
const NO_COLUMNS: (u8, u8) = (u8::MAX, 0);

/// The number of display columns that [`Direct`] keeps a copy of in RAM. It is 256 on the GU256x8,
/// which can only write whole columns, and 0 on the other models.
type Shadow<M> = <<M as Model>::Firmware as Facts>::Shadow;

/// A `DrawTarget` with no canvas: each drawing call is sent at once.
///
/// Filled rectangles and horizontal or vertical lines are quick, but other dots take four bytes
/// each. Overlapping shapes may flicker, as each is visible before the next is drawn over it.
///
/// The GU256x8 can only write whole columns. On that model the target keeps a copy of the 256
/// columns, and assumes that the display starts out dark. So use one target for all your drawing.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # use noritake_vfd::{Vfd, model::Gu128x64, transport::Spi};
/// # let sim = Simulator::new(Module::GU128X64);
/// # let mut vfd = Vfd::new(Gu128x64, Spi::new(sim.spi()), sim.delay()).init()?;
/// use embedded_graphics::pixelcolor::BinaryColor;
/// use embedded_graphics::prelude::*;
/// use embedded_graphics::primitives::{Circle, PrimitiveStyle};
///
/// let disc = Circle::new(Point::new(40, 20), 30).into_styled(PrimitiveStyle::with_fill(BinaryColor::On));
/// disc.draw(&mut vfd.direct())?;
/// # assert!(sim.picture().is_lit(55, 35));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Direct<'a, M: Model, T, D> {
    vfd: &'a mut Vfd<M, T, D>,
    orientation: Orientation,
    columns: <Shadow<M> as Capacity>::Of<u8>,
    /// The first and last index of the entries in `columns` that have changed since they were sent,
    /// or [`NO_COLUMNS`].
    unsent: (u8, u8),
}

/// # Drawing with no picture in RAM
///
/// Every model has this.
impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
    /// A `DrawTarget` that draws straight on the glass.
    pub fn direct(&mut self) -> Direct<'_, M, T, D> {
        Direct {
            vfd: self,
            orientation: Orientation::new(),
            columns: Shadow::<M>::filled(0),
            unsent: NO_COLUMNS,
        }
    }
}

impl<M: Model, T: Transport, D: DelayNs> Direct<'_, M, T, D> {
    /// Rotates or mirrors what is drawn, as
    /// [`Screen::set_orientation`](crate::Screen::set_orientation) does for a screen.
    #[must_use]
    pub fn with_orientation(self, orientation: Orientation) -> Self {
        Self { orientation, ..self }
    }

    fn costs(&self) -> Costs {
        self.vfd.engine.encoder.costs(self.vfd.engine.pace())
    }

    fn stroke(&mut self, stroke: Stroke, data: &[u8]) -> Result<(), Error<T::Error>> {
        self.vfd.command(data, |encoder, out| {
            encoder.stroke(stroke, out);
            Ok(())
        })
    }

    fn fill(&mut self, rectangle: Rectangle, color: BinaryColor) -> Result<(), Error<T::Error>> {
        let Some(area) = self.orientation.area(M::SIZE, rectangle) else { return Ok(()) };
        let (costs, lit) = (self.costs(), color.is_on());
        let (across, down) = (area.left..=area.right, area.top..=area.bottom);
        match EncoderOf::<M>::AREAS {
            false => {
                pages::fill(self.columns.as_mut(), 0, &area.into(), lit);
                self.unsent = (self.unsent.0.min(area.left), self.unsent.1.max(area.right));
                Ok(())
            }
            true if (across.len() * down.len()) as u32 * costs.dot < costs.area => {
                let mut dots = down.flat_map(|y| across.clone().map(move |x| Dot { x, y }));
                dots.try_for_each(|at| self.stroke(Stroke::dot(at, lit), &[]))
            }
            true => {
                self.stroke(Stroke::area(if lit { AreaOp::Fill } else { AreaOp::Clear }, area), &[])
            }
        }
    }

    /// Draws `pixels`, merging horizontal neighbours of the same colour into one rectangle fill.
    fn fill_runs(
        &mut self,
        pixels: impl Iterator<Item = Pixel<BinaryColor>>,
    ) -> Result<(), Error<T::Error>> {
        let (mut run, mut run_color) = (Rectangle::zero(), BinaryColor::Off);
        for Pixel(point, color) in pixels {
            let end = run.top_left.x.checked_add_unsigned(run.size.width);
            if (Some(point.x), point.y, color) == (end, run.top_left.y, run_color) {
                run.size = Size::new(run.size.width.saturating_add(1), 1);
            } else {
                self.fill(run, run_color)?;
                (run, run_color) = (Rectangle::new(point, Size::new(1, 1)), color);
            }
        }
        self.fill(run, run_color)
    }

    /// Ends a drawing call. On a GU256x8, sends the columns that have changed. Then sends any
    /// commands that tidy up after drawing, such as one that puts a visible cursor back.
    fn finish(&mut self) -> Result<(), Error<T::Error>> {
        if self.unsent != NO_COLUMNS {
            let costs = self.costs();
            let mut x = self.unsent.0.min(costs.last_start);
            let columns = self.columns.as_ref().get(x.into()..=self.unsent.1.into());
            let mut rest = columns.unwrap_or_default();
            while !rest.is_empty() {
                let room = strip_room(x, costs.break_column, u8::MAX);
                let data;
                (data, rest) = rest.split_at(rest.len().min(room.into()));
                self.vfd.command(data, |encoder, out| {
                    encoder.stroke(vertical_strip(Dot { x, y: 0 }, data), out);
                    Ok(())
                })?;
                x = x.wrapping_add(data.len() as u8);
            }
            self.unsent = NO_COLUMNS;
        }
        self.vfd.command(&[], |encoder, out| {
            encoder.end_strokes(out);
            Ok(())
        })
    }
}

fn vertical_strip(start: Dot, data: &[u8]) -> Stroke {
    Stroke::strip(start, data.len() as u8, Axis::Upright)
}

impl<M: Model, T, D> OriginDimensions for Direct<'_, M, T, D> {
    fn size(&self) -> Size {
        self.orientation.size(M::SIZE)
    }
}

impl<M: Model, T: Transport, D: DelayNs> DrawTarget for Direct<'_, M, T, D> {
    type Color = BinaryColor;
    type Error = Error<T::Error>;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Self::Error> {
        self.fill_runs(pixels.into_iter())?;
        self.finish()
    }

    fn fill_contiguous<I: IntoIterator<Item = BinaryColor>>(
        &mut self,
        rectangle: &Rectangle,
        colors: I,
    ) -> Result<(), Self::Error> {
        let (mut colors, mut rest) = (colors.into_iter().fuse(), *rectangle);
        let mut band = [0; MAX_STRIP_WIDTH];
        let can_use_strips = self.orientation == Orientation::new() && EncoderOf::<M>::AREAS;
        let band = band.get_mut(..rest.size.width as usize).filter(|_| can_use_strips);
        if let Some((band, area)) = band.zip(Area::on(M::SIZE, rest)) {
            for y in (area.top..=area.bottom).step_by(8).take(rest.size.height as usize / 8) {
                let mut taken = 0;
                band.fill(0);
                for color in colors.by_ref().take(8 * band.len()) {
                    band[taken % band.len()] |= u8::from(color.is_on()) << (7 - taken / band.len());
                    taken += 1;
                }
                if taken < 8 * band.len() {
                    // The `colors` iterator ended within these 8 rows. Draw the dots that did get a
                    // colour as horizontal runs, since a graphic write would overwrite the
                    // remaining dots too.
                    let lit =
                        |index: usize| band[index % band.len()] << (index / band.len()) & 0x80 != 0;
                    let pixels = rest.points().zip(0..taken);
                    self.fill_runs(pixels.map(|(point, index)| Pixel(point, lit(index).into())))?;
                    break;
                }
                self.stroke(vertical_strip(Dot { x: area.left, y }, band), band)?;
                rest =
                    Rectangle::new(rest.top_left + Point::new(0, 8), rest.size - Size::new(0, 8));
            }
        }
        self.draw_iter(visible_pixels(self.size(), rest, colors))
    }

    fn fill_solid(&mut self, rectangle: &Rectangle, color: BinaryColor) -> Result<(), Self::Error> {
        self.fill(*rectangle, color)?;
        self.finish()
    }
}

impl<M: Model, T, D> fmt::Debug for Direct<'_, M, T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Direct").field("orientation", &self.orientation).finish_non_exhaustive()
    }
}
