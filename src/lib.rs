#![cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
// When the `sim` or `runtime` module is compiled out, point doc links to it at the list of
// features.
#![cfg_attr(not(all(feature = "sim", not(target_os = "none"))), doc = "[`sim`]: #features")]
#![cfg_attr(
    not(any(feature = "alloc", all(feature = "runtime", not(target_os = "none")))),
    doc = "[`runtime`]: #features"
)]
#![doc = include_str!("manual/front.md")]
#![no_std]

#[cfg(any(test, all(feature = "sim", not(target_os = "none"))))]
extern crate std;
// `alloc` is linked only for the features that use it. Otherwise every program built with the
// default features would need an allocator.
#[cfg(any(feature = "alloc", all(feature = "runtime", not(target_os = "none"))))]
extern crate alloc;

mod driver;
mod error;
mod flush_state;
mod geometry;
pub mod graphics;
#[cfg(doc)]
pub mod manual;
pub mod model;
mod modes;
mod protocol;
#[cfg(any(feature = "alloc", all(feature = "runtime", not(target_os = "none"))))]
pub mod runtime;
mod screen;
#[cfg(all(feature = "sim", not(target_os = "none")))]
pub mod sim;
mod slots;
pub mod text;
pub mod transport;

pub use driver::{
    AsyncVfd, Buffered, BySpans, Direct, InitError, PolledFlush, Setup, Surface, TextWriter, Vfd,
};
pub use error::{Error, InputError, Line, Quantity};
/// Re-exported because [`Vfd::poll_show`] returns an `nb::Result`.
pub use nb;
pub use protocol::brightness::Brightness;
pub use protocol::image::ImageOrder;
pub use screen::{Label, Screen};

/// Arguments and replies of the GU160x64, GU128x64 and GU126x64.
pub mod gu600 {
    pub use crate::driver::gu600::{Checksum, Macro};
    pub use crate::protocol::gu600::drawing::FadeSpeed;
    pub use crate::protocol::gu600::eeprom::SerialSettings;
    pub use crate::protocol::gu600::port::{KeypadKey, PortLines};
    pub use crate::protocol::gu600::windows::{
        Effect, PatternOptions, Repeat, Scroll, ScrollDirection, Window, WindowMode, Wipe,
    };
    pub use crate::protocol::gu600::write_mode::{Pen, Underscore, WriteMode};
}

/// Argument and reply types for the GU112x16, and its SPI and UART bridges.
pub mod lcd {
    pub use crate::driver::lcd7806::{IoPin, SpiBridge, UartBridge};
    pub use crate::protocol::lcd7806::lcd::{EntryMode, LcdStatus, Side};
    pub use crate::protocol::lcd7806::port::{
        BridgeBaud, BridgeClock, BridgeStatus, IoLines, Parity, SpiSettings, UartSettings,
    };
}

/// Arguments, keys and forms of the GU256x8.
pub mod k660 {
    pub use crate::driver::k660::{Form, FormEnd, FormReply};
    pub use crate::protocol::k660::keys::{Key, KeyEvent};
    pub use crate::protocol::k660::{Address, DisplayMode, EditMode};
}
