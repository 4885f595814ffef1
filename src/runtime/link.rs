//! A link that is chosen at run time.

use alloc::boxed::Box;
use core::fmt;

use super::erased::{DynTransport, Erased};
use super::open::{Opener, opener};
use crate::transport::Transport;

/// A blocking link of any kind, for a program that chooses its link at run time.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # let sim = Simulator::new(Module::GU128X64);
/// # let (device, port, is_on_spi) = (sim.spi(), sim.uart(), true);
/// use noritake_vfd::runtime::AnyLink;
/// use noritake_vfd::transport::{Spi, Uart};
///
/// let link: AnyLink = match is_on_spi {
///     true => Spi::new(device).into(),
///     false => Uart::new(port, 19_200).into(),
/// };
/// ```
pub struct AnyLink {
    pub(super) link: Box<dyn DynTransport>,
    /// The function that starts a driver on this link. It is picked before the link's type is
    /// erased, so that the program contains no drivers for other kinds of link.
    pub(super) open: Opener,
}

impl<T: Transport + Send + 'static> From<T> for AnyLink {
    fn from(link: T) -> Self {
        Self { link: Box::new(Erased(link)), open: opener::<T>() }
    }
}

impl fmt::Debug for AnyLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyLink").field("wiring", &self.link.wiring()).finish_non_exhaustive()
    }
}
