//! What a [`Firmware`] can do. A method is there only if `M::Firmware` has its capability.
//!
//! ```
//! use embedded_hal::delay::DelayNs;
//! use noritake_vfd::model::{Model, capability::Graphics};
//! use noritake_vfd::transport::Transport;
//! use noritake_vfd::{Brightness, Error, Vfd};
//!
//! fn dim<M: Model<Firmware: Graphics>, T: Transport>(
//!     vfd: &mut Vfd<M, T, impl DelayNs>,
//! ) -> Result<(), Error<T::Error>> {
//!     vfd.set_brightness(Brightness::MIN)
//! }
//! ```
#![doc = include_str!("refusals.md")]

use super::facts::{Facts, Firmware};
use crate::protocol::gu600::eeprom::Storing;
use crate::protocol::gu600::{Gu600, Variant};
use crate::protocol::k660::{K660, Topology};
use crate::protocol::lcd7806::Lcd7806;
use crate::protocol::{Drawing, Ported, Streaming};
use crate::transport::kind::Kind;

/// The module has pins for a link of kind `K`.
#[diagnostic::on_unimplemented(
    message = "this model has no `{K}` link",
    note = "its firmware is `{Self}`; the README lists each model's links"
)]
pub trait Accepts<K: Kind>: Firmware + sealed::Accepts<K> {}

pub(super) mod sealed {
    pub trait Accepts<K> {}
}

macro_rules! capabilities {
    ($($(#[$doc:meta])* $name:ident: [$($bound:tt)*], $message:literal, $note:literal;)*) => {$(
        $(#[$doc])*
        #[diagnostic::on_unimplemented(message = $message, note = $note)]
        pub trait $name: $($bound)* {}
    )*};
}

capabilities! {
    /// A graphic cursor, areas, images and brightness: all but the GU256x8.
    Graphics: [Firmware + Facts<Encoder: Drawing>],
        "this model has no area, image, cursor or brightness commands",
        "every model but the GU256x8 has them";
    /// Graphic data at the cursor: all but the GU112x16.
    GraphicWrites: [Firmware + Facts<Encoder: Streaming>],
        "this model cannot write graphic data at the cursor", "on the GU112x16, use `write_image`";
    /// The commands of the whole GU600 family: GU160x64, GU128x64 and GU126x64.
    Gu600Family: [Graphics + GraphicWrites + Variant + Facts<Encoder = Gu600<Self>>],
        "this model does not have the GU600 family's commands",
        "the GU160x64, GU128x64 and GU126x64 do";
    /// Windows, scrolling, lines, fades and delays: GU160x64 and GU128x64.
    Effects: [Gu600Family],
        "this model has no windows, scrolling, lines, fades or delays",
        "the GU160x64 and GU128x64 have them";
    /// Window patterns: GU128x64.
    Patterns: [Effects], "this model has no window patterns", "only the GU128x64 has them";
    /// Macros, stored settings and the I/O port: GU160x64 and GU126x64.
    Eeprom: [Gu600Family + Storing],
        "this model has no macros, stored settings or PA0-PA7 port",
        "the GU160x64 and GU126x64 have them";
    /// A buffer that can be turned off, and the dummy byte: GU160x64.
    OptionalBuffer: [Gu600Family],
        "this model has no optional buffer or dummy byte", "only the GU160x64 has them";
    /// The LCD command set and the bridges: GU112x16.
    LcdFamily: [Graphics + Facts<Encoder = Lcd7806>],
        "this model has no LCD commands or bridges", "only the GU112x16 has them";
    /// Flashing text, forms and the infrared keyboard: GU256x8.
    K660Family: [GraphicWrites + Topology + Facts<Encoder = K660<Self>>],
        "this model does not have the GU256x8's commands", "use `Gu256x8` or `Chain`";
    /// Addresses: a [`Chain`](super::Chain).
    Chained: [K660Family], "this model is not a chain", "use `Chain` as the model";
}

/// A keypad or a keyboard: GU160x64, GU126x64 and GU256x8.
#[diagnostic::on_unimplemented(
    message = "this model has no keys",
    note = "the GU160x64 and GU126x64 scan a keypad, and the GU256x8 has an infrared keyboard"
)]
pub trait Keys: Firmware {
    /// A key press: [`KeypadKey`](crate::gu600::KeypadKey) or [`KeyEvent`](crate::k660::KeyEvent).
    type Key: Copy + core::fmt::Debug + crate::protocol::reply::FromReport;
}

/// General-purpose lines that a link of kind `K` leaves free.
#[diagnostic::on_unimplemented(
    message = "this model has no I/O port that a `{K}` link can use",
    note = "the GU160x64 and GU126x64 have one on serial links, and the GU112x16 on its LCD bus"
)]
pub trait Port<K: Kind>: Firmware + Facts<Encoder: Ported> + sealed::Accepts<K> {
    /// A set of lines: [`PortLines`](crate::gu600::PortLines) or [`IoLines`](crate::lcd::IoLines).
    type Lines: Copy + core::fmt::Debug + bitflags::Flags<Bits = u8>;
}

/// A [`Port`] that can be read over a link of kind `K`.
#[diagnostic::on_unimplemented(
    message = "this model has no I/O port that a `{K}` link can read",
    note = "the GU160x64 and GU126x64 have one on serial links, and the GU112x16 on its 8-bit bus"
)]
pub trait ReadablePort<K: Kind>: Port<K> {}
