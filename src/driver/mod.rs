//! The blocking driver `Vfd` and the async driver `AsyncVfd`. Both are typed methods on top of one
//! shared `Engine`.

mod by_spans;
mod cautious;
mod commands;
mod engine;
mod screen;
mod surface;

// Rustdoc lists the drivers' methods in the order of these modules, so the everyday ones come
// first. The blank lines keep rustfmt from sorting them.
mod start;

mod flush;

mod text;

mod common;

mod keys;

mod buffered;
mod direct;
mod drawing;
pub mod gu600;

mod port;

pub mod lcd7806;

pub mod k660;

use core::fmt;

pub use buffered::Buffered;
pub use by_spans::BySpans;
pub use direct::Direct;
use engine::Engine;
pub use flush::PolledFlush;
pub use start::{InitError, Setup};
pub use surface::Surface;
pub use text::TextWriter;
pub(crate) use {cautious::caution, engine::caution::Caution};

use crate::Error;
use crate::model::Model;
use crate::transport::Link;

/// `both_modes!` compiles the same code twice, as blocking and as async. These modules define what
/// names such as `Vfd` mean in each copy.
mod mode {
    pub mod blocking {
        pub use crate::driver::Vfd;
        pub use crate::driver::engine::cancel::blocking::Guard;
        pub const IS_ASYNC: bool = false;
        pub(crate) use crate::transport::mode::blocking::*;
    }

    pub mod asynch {
        pub use crate::driver::engine::cancel::asynch::Guard;
        /// This is a type alias and not a renamed import, so that rustdoc prints the type as
        /// `AsyncVfd`. It would print a renamed import as `Vfd`.
        pub type Vfd<M, T, D> = crate::driver::AsyncVfd<M, T, D>;
        pub const IS_ASYNC: bool = true;
        pub(crate) use crate::transport::mode::asynch::*;
    }
}

macro_rules! driver {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[doc = include_str!("groups.md")]
        pub struct $name<M: Model, T, D> {
            engine: Engine<M, T>,
            link: T,
            delay: D,
        }

        /// # Handing the driver over
        ///
        /// Every model has these.
        impl<M: Model, T: Link, D> $name<M, T, D> {
            /// Gives back the link and the delay. The module may still be busy: to be sure that it
            /// is not, call `wait_until_idle` first.
            pub fn release(self) -> (T, D) {
                (self.link, self.delay)
            }

            /// Combines the driver with a full-size canvas, to give one `DrawTarget`.
            pub fn buffered(self) -> Buffered<M, Self> {
                Buffered::new(self)
            }

            fn or_release(self, outcome: Result<(), Error<T::Error>>) -> Result<Self, InitError<T, D>> {
                match outcome {
                    Ok(()) => Ok(self),
                    Err(error) => Err(InitError { error, link: self.link, delay: self.delay }),
                }
            }
        }

        impl<M: Model, T, D> fmt::Debug for $name<M, T, D> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

driver! {
    /// The blocking driver for model `M` on link `T`, with delay `D`.
    ///
    /// A call returns as soon as its last byte is sent. If the module is then still busy, the next
    /// call waits for it. A call that refuses its arguments sends nothing. After any other error,
    /// just carry on: the next call ends whatever command was cut short, and restores the settings.
    ///
    /// Besides the methods that it shares with [`AsyncVfd`], it can show a picture
    /// [a little at a time](#showing-a-picture-a-little-at-a-time), for a loop that has other work,
    /// and draw [with no picture in RAM](#drawing-with-no-picture-in-ram).
    ///
    /// ```
    /// # use noritake_vfd::sim::{Module, Simulator};
    /// # let sim = Simulator::new(Module::GU128X64);
    /// # let (device, mb, delay) = (sim.spi(), sim.busy_pin(), sim.delay());
    /// use embedded_graphics::prelude::*;
    /// use noritake_vfd::{Brightness, Vfd, model::Gu128x64, transport::Spi};
    ///
    /// let mut vfd = Vfd::new(Gu128x64, Spi::new(device).with_busy(mb), delay).init()?;
    /// vfd.set_brightness(Brightness::from_percent(50))?;
    /// write!(vfd.text_at(Point::new(0, 7)), "{} °C", 21)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    Vfd
}

driver! {
    /// The async driver for model `M` on link `T`, with delay `D`.
    ///
    /// It is built on embedded-hal-async and embedded-io-async, and runs on any executor. Other
    /// tasks run while the module is busy.
    ///
    /// Any of its futures may be dropped, for example by `select`. The next call, whatever it is,
    /// first finishes the command that was in flight, and the next [`show`](Self::show) goes on
    /// where the last one stopped. The guide has [an example](crate::manual::guide#async).
    ///
    /// ```
    /// # use noritake_vfd::sim::{Module, Simulator};
    /// # let sim = Simulator::new(Module::GU128X64);
    /// # let (device, mb, delay) = (sim.spi(), sim.busy_pin(), sim.delay());
    /// use embedded_graphics::prelude::*;
    /// use noritake_vfd::{AsyncVfd, model::Gu128x64, text::Font, transport::Spi};
    ///
    /// # embassy_futures::block_on(async {
    /// let link = Spi::new(device).with_busy(mb);
    /// let mut vfd = AsyncVfd::new(Gu128x64, link, delay).init().await?;
    /// let mut screen = Gu128x64::screen();
    /// write!(screen.label(screen.bounding_box(), Font::LARGE), "{} °C", 21)?;
    /// vfd.show(&mut screen).await?;
    /// # Ok::<(), Box<dyn std::error::Error>>(()) }).unwrap();
    /// ```
    ///
    AsyncVfd
}
