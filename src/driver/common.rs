//! Commands that more than one family has.

use core::time::Duration;

use embedded_graphics_core::geometry::Point;
use embedded_graphics_core::primitives::Rectangle;

use super::commands::{area, dot};
use crate::driver::commands::{always, checked, commands};
use crate::driver::engine::jobs::{Image, Raw};
use crate::driver::mode;
use crate::model::capability::{GraphicWrites, Graphics};
use crate::model::firmware::Firmware;
use crate::model::{Extent, Model};
use crate::modes::both_modes;
use crate::protocol::stroke::AreaOp;
use crate::protocol::{Drawing, Encoder, Streaming};
use crate::text::Font;
use crate::transport::micros;
use crate::{Brightness, Error, ImageOrder};

commands! {
    with macros where [Firmware];

    /// Darkens the whole glass. On the GU256x8 it also ends flashing and editing.
    fn clear() => command(&[], always!(clear(M::SIZE)));

    /// Turns the glass and its supply on or off. The picture is kept.
    fn set_display_on(on: bool) => command(&[], always!(set_display_on(on)));

    /// Selects the font for text and character codes.
    fn set_font(font: Font) => command(&[], checked!(set_font(font)));

    /// Writes up to 255 codes of the selected font at the cursor, for glyphs that Unicode text
    /// does not reach. A code that is a command is refused.
    fn write_codes(codes: &[u8]) => command(codes, checked!(codes(codes)));

    /// Sends `bytes` as they are, allowing each to keep the module `busy` for so long.
    ///
    /// They should end between two commands. Afterwards the driver takes nothing about the glass,
    /// the font or the write mode for granted.
    fn write_raw(bytes: &[u8], busy: Duration) => run(&mut Raw { bytes: bytes.iter(), busy: micros(busy) });
}

commands! {
    where [Firmware] [];

    /// Clears the glass and restores the default settings, by command.
    fn reset() => command(&[], always!(reset()));
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Waits until the module has carried out all that was sent.
        pub async fn wait_until_idle(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.synchronize())?;
            io!(self.settle())
        }
    }
);

commands! {
    with macros where [Graphics];

    /// Moves the graphic cursor. A character's bottom row is the one above it.
    fn move_cursor(to: Point) => command(&[], always!(move_cursor(dot::<M>(to)?)));

    /// Lights every dot of `rectangle`. Like all area commands, it leaves the cursor undefined.
    fn fill_area(rectangle: Rectangle) => command(&[], always!(area(AreaOp::Fill, area::<M>(rectangle)?)));

    /// Darkens every dot of `rectangle`.
    fn clear_area(rectangle: Rectangle) => command(&[], always!(area(AreaOp::Clear, area::<M>(rectangle)?)));

    /// Inverts every dot of `rectangle`.
    fn invert_area(rectangle: Rectangle) => command(&[], always!(area(AreaOp::Invert, area::<M>(rectangle)?)));

    /// Lights the edge of `rectangle`.
    fn draw_outline(rectangle: Rectangle) => command(&[], always!(area(AreaOp::Outline, area::<M>(rectangle)?)));

    /// Darkens the edge of `rectangle`.
    fn clear_outline(rectangle: Rectangle) =>
        command(&[], always!(area(AreaOp::ClearOutline, area::<M>(rectangle)?)));

    /// Fills `rectangle` with `data`. Bits that fall outside it are ignored.
    ///
    /// The GU126x64 needs version 3 firmware for this, and the GU128x64's datasheet describes the
    /// vertical orders only.
    fn write_image(rectangle: Rectangle, order: ImageOrder, data: &[u8]) =>
        run(&mut Image::new(area::<M>(rectangle)?, order, data)?);

    /// Sets the brightness.
    fn set_brightness(brightness: Brightness) => command(&[], always!(set_brightness(brightness)));
}

commands! {
    with macros where [GraphicWrites];

    /// Writes up to 255 bytes of graphic data from the cursor on: as the write mode says, or on
    /// the GU256x8 as columns with the most significant bit on top.
    fn write_graphics(data: &[u8]) => command(data, checked!(graphics(data, M::SIZE)));
}
