//! Traits for what a [`Firmware`] can do. A driver has a method only if its `M::Firmware`
//! implements the matching trait.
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
use crate::protocol::{Drawing, EncodePort, Streaming};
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

/// The firmware has a graphic cursor, area commands, images and brightness: every model but the
/// GU256x8.
#[diagnostic::on_unimplemented(
    message = "this model has no area, image, cursor or brightness commands",
    note = "every model but the GU256x8 has them"
)]
pub trait Graphics: Firmware + Facts<Encoder: Drawing> {}

/// The firmware can write graphic data at the cursor. This is true of every model but the GU112x16.
#[diagnostic::on_unimplemented(
    message = "this model cannot write graphic data at the cursor",
    note = "on the GU112x16, use `write_image`"
)]
pub trait GraphicWrites: Firmware + Facts<Encoder: Streaming> {}

/// The commands of the whole GU600 family: GU160x64, GU128x64 and GU126x64.
#[diagnostic::on_unimplemented(
    message = "this model does not have the GU600 family's commands",
    note = "the GU160x64, GU128x64 and GU126x64 do"
)]
pub trait Gu600Family: Graphics + GraphicWrites + Variant + Facts<Encoder = Gu600<Self>> {}

/// Windows, scrolling, lines, fades and delays: GU160x64 and GU128x64.
#[diagnostic::on_unimplemented(
    message = "this model has no windows, scrolling, lines, fades or delays",
    note = "the GU160x64 and GU128x64 have them"
)]
pub trait Effects: Gu600Family {}

/// Window patterns: GU128x64.
#[diagnostic::on_unimplemented(
    message = "this model has no window patterns",
    note = "only the GU128x64 has them"
)]
pub trait Patterns: Effects {}

/// Macros, stored settings and the I/O port: GU160x64 and GU126x64.
#[diagnostic::on_unimplemented(
    message = "this model has no macros, stored settings or PA0-PA7 port",
    note = "the GU160x64 and GU126x64 have them"
)]
pub trait Eeprom: Gu600Family + Storing {}

/// The receive buffer can be turned off, and the firmware has the dummy byte command: GU160x64.
#[diagnostic::on_unimplemented(
    message = "this model has no optional buffer or dummy byte",
    note = "only the GU160x64 has them"
)]
pub trait OptionalBuffer: Gu600Family {}

/// The HD44780-style LCD commands, and the SPI and UART bridges: GU112x16.
#[diagnostic::on_unimplemented(
    message = "this model has no LCD commands or bridges",
    note = "only the GU112x16 has them"
)]
pub trait LcdFamily: Graphics + Facts<Encoder = Lcd7806> {}

/// Flashing text, forms and the infrared keyboard: GU256x8.
#[diagnostic::on_unimplemented(
    message = "this model does not have the GU256x8's commands",
    note = "use `Gu256x8` or `Chain`"
)]
pub trait K660Family: GraphicWrites + Topology + Facts<Encoder = K660<Self>> {}

/// Commands can be addressed to one of several modules: a [`Chain`](super::Chain).
#[diagnostic::on_unimplemented(
    message = "this model is not a chain",
    note = "use `Chain` as the model"
)]
pub trait Chained: K660Family {}

/// A keypad or a keyboard: GU160x64, GU126x64 and GU256x8.
#[diagnostic::on_unimplemented(
    message = "this model has no keys",
    note = "the GU160x64 and GU126x64 scan a keypad, and the GU256x8 has an infrared keyboard"
)]
pub trait Keys: Firmware {
    /// A key press: [`KeypadKey`](crate::gu600::KeypadKey) or [`KeyEvent`](crate::k660::KeyEvent).
    type Key: Copy + core::fmt::Debug + crate::protocol::reply::FromReport;
}

/// The module has general-purpose I/O lines that a link of kind `K` leaves free.
#[diagnostic::on_unimplemented(
    message = "this model has no I/O port that a `{K}` link can use",
    note = "the GU160x64 and GU126x64 have one on serial links, and the GU112x16 on its LCD bus"
)]
pub trait Port<K: Kind>: Firmware + Facts<Encoder: EncodePort> + sealed::Accepts<K> {
    /// A set of lines: [`PortLines`](crate::gu600::PortLines) or [`IoLines`](crate::lcd::IoLines).
    type Lines: Copy + core::fmt::Debug + bitflags::Flags<Bits = u8>;
}

/// A [`Port`] that can be read over a link of kind `K`.
#[diagnostic::on_unimplemented(
    message = "this model has no I/O port that a `{K}` link can read",
    note = "the GU160x64 and GU126x64 have one on serial links, and the GU112x16 on its 8-bit bus"
)]
pub trait ReadablePort<K: Kind>: Port<K> {}
