//! Drawing commands that more than one family has.

use embedded_graphics_core::geometry::Point;
use embedded_graphics_core::primitives::Rectangle;

use crate::driver::commands::commands;
use crate::driver::engine::jobs::Image;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::{GraphicWrites, Graphics};
use crate::modes::both_modes;
use crate::protocol::stroke::AreaOp;
use crate::protocol::{Drawing, Encoder, Streaming};
use crate::{Error, ImageOrder};

commands! {
    /// # Areas and the cursor
    ///
    /// Every model but the GU256x8 has these.
    with macros where [Graphics];

    /// Moves the graphic cursor. A character written there has its bottom row just above the
    /// cursor.
    ///
    /// # Errors
    ///
    /// [`InputError::OffGlass`](crate::InputError::OffGlass) if `to` is outside the display.
    fn move_cursor(to: Point)
        => command(&[]) |encoder, out| encoder.move_cursor(encoder.glass().dot(to)?, out);

    /// Lights every dot of `rectangle`. Like all area commands, it leaves the cursor undefined.
    ///
    /// # Errors
    ///
    /// [`InputError::EmptyArea`](crate::InputError::EmptyArea) if `rectangle` has no width or no
    /// height, and [`InputError::OffGlass`](crate::InputError::OffGlass) if any of it is outside
    /// the display.
    fn fill_area(rectangle: Rectangle)
        => command(&[]) |encoder, out| encoder.area(AreaOp::Fill, encoder.glass().area(rectangle)?, out);

    /// Darkens every dot of `rectangle`.
    ///
    /// # Errors
    ///
    /// [`InputError::EmptyArea`](crate::InputError::EmptyArea) if `rectangle` has no width or no
    /// height, and [`InputError::OffGlass`](crate::InputError::OffGlass) if any of it is outside
    /// the display.
    fn clear_area(rectangle: Rectangle)
        => command(&[]) |encoder, out| encoder.area(AreaOp::Clear, encoder.glass().area(rectangle)?, out);

    /// Inverts every dot of `rectangle`.
    ///
    /// # Errors
    ///
    /// [`InputError::EmptyArea`](crate::InputError::EmptyArea) if `rectangle` has no width or no
    /// height, and [`InputError::OffGlass`](crate::InputError::OffGlass) if any of it is outside
    /// the display.
    fn invert_area(rectangle: Rectangle)
        => command(&[]) |encoder, out| encoder.area(AreaOp::Invert, encoder.glass().area(rectangle)?, out);

    /// Lights the edge of `rectangle`.
    ///
    /// # Errors
    ///
    /// [`InputError::EmptyArea`](crate::InputError::EmptyArea) if `rectangle` has no width or no
    /// height, and [`InputError::OffGlass`](crate::InputError::OffGlass) if any of it is outside
    /// the display.
    fn draw_outline(rectangle: Rectangle)
        => command(&[]) |encoder, out| encoder.area(AreaOp::Outline, encoder.glass().area(rectangle)?, out);

    /// Darkens the edge of `rectangle`.
    ///
    /// # Errors
    ///
    /// [`InputError::EmptyArea`](crate::InputError::EmptyArea) if `rectangle` has no width or no
    /// height, and [`InputError::OffGlass`](crate::InputError::OffGlass) if any of it is outside
    /// the display.
    fn clear_outline(rectangle: Rectangle)
        => command(&[]) |encoder, out| encoder.area(AreaOp::ClearOutline, encoder.glass().area(rectangle)?, out);
}

both_modes!(
    /// # Images
    ///
    /// Every model but the GU256x8 has this.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Graphics,
    {
        /// Draws the bitmap `data`, whose bytes are laid out as `order` says, in `rectangle`.
        /// Padding bits that fall outside the rectangle are ignored.
        ///
        /// The GU126x64 needs version 3 firmware for this, and the GU128x64's datasheet describes
        /// the vertical orders only.
        ///
        /// # Errors
        ///
        /// - [`InputError::EmptyArea`](crate::InputError::EmptyArea) if `rectangle` has no width or
        ///   no height.
        /// - [`InputError::OffGlass`](crate::InputError::OffGlass) if any of `rectangle` is outside
        ///   the display.
        /// - [`InputError::DataLength`](crate::InputError::DataLength) if `data` is not exactly as
        ///   long as the rectangle needs in this order.
        pub async fn write_image(
            &mut self,
            rectangle: Rectangle,
            order: ImageOrder,
            data: &[u8],
        ) -> Result<(), Error<T::Error>> {
            let area = self.engine.encoder.glass().area(rectangle)?;
            io!(self.run(&mut Image::new(area, order, data)?))
        }
    }
);

commands! {
    /// # Graphic data at the cursor
    ///
    /// Every model but the GU112x16 has this.
    with macros where [GraphicWrites];

    /// Writes up to 255 bytes of graphic data, starting at the cursor. On the GU600 family, the
    /// write mode sets how the bytes are laid out. On the GU256x8 each byte is one column, with the
    /// most significant bit on top.
    ///
    /// # Errors
    ///
    /// - [`InputError::TooLong`](crate::InputError::TooLong) if `data` has more than 255 bytes.
    /// - [`InputError::OffGlass`](crate::InputError::OffGlass) if a byte would start outside the
    ///   display. The driver can check this only while it knows the cursor's position.
    fn write_graphics(data: &[u8]) => command(data) |encoder, out| encoder.graphics(data, out)?;
}
