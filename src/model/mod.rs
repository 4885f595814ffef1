//! The display models. A model is a glass size and a firmware, and the firmware decides its
//! commands, links and timings.

pub mod capability;
pub(crate) mod facts;
pub mod firmware;
mod part_number;
mod typesetter;

use core::marker::PhantomData;

use embedded_graphics_core::geometry::Size;

use crate::Screen;
use crate::geometry::Storage;
pub use crate::geometry::{Dots, Extent};
use crate::graphics::Canvas;
use crate::text::alphabet::{Alphabet, AsciiOnly};
pub use facts::Model;
pub use part_number::{FirmwareName, PartNumber, PartNumberError};

impl<M: Model> Storage for M {
    type Picture = <M::Size as Storage>::Picture;
    const BLANK: Self::Picture = M::Size::BLANK;
}

impl<M: Model> Extent for M {
    const SIZE: Size = M::Size::SIZE;
}

macro_rules! models {
    ($($(#[$doc:meta])* $name:ident: $width:literal x $height:literal, $firmware:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub struct $name;

        impl Model for $name {
            type Size = Dots<$width, $height>;
            type Firmware = firmware::$firmware;
        }

        impl $name {
            /// A dark canvas that covers this model's whole glass.
            pub const fn canvas() -> Canvas<Self> {
                Canvas::new()
            }

            /// A dark screen for this model.
            pub const fn screen() -> Screen<Self> {
                Screen::new()
            }
        }
    )*};
}

models! {
    /// GU160x64D-K612A8: parallel, RS-232, SPI and I2C, with windows, macros and an I/O port.
    Gu160x64: 160 x 64, K612A8;
    /// GU128x64C-K610A7: UART, SPI and I2C, with windows and patterns.
    Gu128x64: 128 x 64, K610A7;
    /// GU126x64D-K610A4: parallel, UART and SPI, with macros and an I/O port.
    Gu126x64: 126 x 64, K610A4;
    /// GU112x16G-7806AC: an LCD-compatible module with graphics, on an LCD bus, UART or SPI.
    Gu112x16: 112 x 16, Lcd7806;
    /// GU256x8F-K660A7: one line on UART or SPI, with an infrared keyboard and forms.
    Gu256x8: 256 x 8, K660A7;
}

/// Model `M` restricted to ASCII text, which keeps the tables for all other characters out of your
/// program.
///
/// The restriction applies to `text_at`, consoles and screens. Any other `char` is shown as the
/// replacement character.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # use noritake_vfd::{Screen, Vfd, text::Font, transport::Spi};
/// # use embedded_graphics::prelude::*;
/// # let sim = Simulator::new(Module::GU128X64);
/// # let (link, delay) = (Spi::new(sim.spi()), sim.delay());
/// use noritake_vfd::model::{Ascii, Gu128x64};
///
/// let mut vfd = Vfd::new(Ascii(Gu128x64), link, delay).init()?;
/// let mut screen = Screen::<_>::new();
/// screen.label(screen.bounding_box(), Font::SMALL).write_str("Hello")?;
/// vfd.show(&mut screen)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Ascii<M>(pub M);

impl<M: Model> Model for Ascii<M> {
    type Size = M::Size;
    type Firmware = M::Firmware;

    fn alphabet() -> impl Alphabet {
        AsciiOnly::<M::Firmware>(PhantomData)
    }
}

/// Several GU256x8 on one UART, wired as a daisy chain or a star.
///
/// The driver tracks up to `CANVASES` canvases and consoles, at 10 bytes of RAM each, so that it
/// sends only their changes. Any more still work, but are repainted whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Chain<const CANVASES: usize>;

impl<const CANVASES: usize> Model for Chain<CANVASES> {
    type Size = <Gu256x8 as Model>::Size;
    type Firmware = firmware::K660A7Chain<CANVASES>;
}
