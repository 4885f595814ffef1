//! The drivers: typed methods over the engine, in a blocking and an async form.

mod buffered;
mod commands;
mod common;
mod direct;
mod engine;
mod flush;
pub mod gu600;
pub mod k660;
mod keys;
pub mod lcd7806;
mod port;
mod screen;
mod start;
mod surface;
mod text;

use core::fmt;

pub use buffered::Buffered;
pub use direct::Direct;
use engine::session::Session;
pub use flush::PolledFlush;
pub use start::{InitError, Setup};
pub use surface::Surface;
pub use text::TextWriter;

use crate::Error;
use crate::model::Model;
use crate::model::capability::Accepts;
use crate::transport::Link;

/// The names that stand for each mode's types and traits inside `both_modes!`.
mod mode {
    pub mod blocking {
        pub use crate::driver::Vfd;
        pub use crate::driver::engine::whole::blocking::whole;
        pub const IS_ASYNC: bool = false;
        pub(crate) use crate::transport::mode::blocking::*;
    }

    pub mod asynch {
        pub use crate::driver::AsyncVfd as Vfd;
        pub use crate::driver::engine::whole::asynch::whole;
        pub const IS_ASYNC: bool = true;
        pub(crate) use crate::transport::mode::asynch::*;
    }
}
use mode::{asynch, blocking};

macro_rules! driver {
    ($(#[$doc:meta])* $name:ident, $mode:ident) => {
        $(#[$doc])*
        pub struct $name<M: Model, T, D> {
            session: Session<M, T>,
            link: T,
            delay: D,
        }

        impl<M: Model, T: $mode::Transport, D: $mode::DelayNs> $name<M, T, D> {
            /// A driver for this model on this link. It sends nothing until it is started.
            pub fn new(_model: M, link: T, delay: D) -> Setup<Self>
            where
                M::Firmware: Accepts<T::Kind>,
            {
                let session = Session::new(link.wiring());
                Setup { driver: Self { session, link, delay }, start_up: None }
            }
        }

        impl<M: Model, T: Link, D> $name<M, T, D> {
            /// Gives back the link and the delay. The module may still be busy: to be sure that it
            /// is not, call `wait_until_idle` first.
            pub fn release(self) -> (T, D) {
                (self.link, self.delay)
            }

            /// Joins the driver and a canvas of its whole glass into one `DrawTarget`.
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
    /// A call returns once its last byte has gone; the wait for the module comes before the next
    /// byte. A call that refuses its arguments sends nothing, and after any other error the next
    /// call regains step by itself.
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
    Vfd, blocking
}

driver! {
    /// [`Vfd`] with `.await`, on embedded-hal-async and embedded-io-async, for any executor.
    ///
    /// Any of its futures may be dropped: the next call regains step.
    ///
    /// ```
    /// # use noritake_vfd::sim::{Module, Simulator};
    /// # let sim = Simulator::new(Module::GU128X64);
    /// # let (device, mb, delay) = (sim.spi(), sim.busy_pin(), sim.delay());
    /// use embedded_graphics::prelude::*;
    /// use noritake_vfd::{AsyncVfd, model::Gu128x64, transport::Spi};
    ///
    /// # embassy_futures::block_on(async {
    /// let mut vfd = AsyncVfd::new(Gu128x64, Spi::new(device).with_busy(mb), delay).init().await?;
    /// write!(vfd.text_at(Point::new(0, 7)), "{} °C", 21).await?;
    /// vfd.flush(&mut Gu128x64::canvas()).await?;
    /// # Ok::<(), Box<dyn std::error::Error>>(()) }).unwrap();
    /// ```
    AsyncVfd, asynch
}
