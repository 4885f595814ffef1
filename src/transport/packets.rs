//! Packet mode: the format of a packet, and the [`Packets`] wrapper, which makes the driver send
//! its commands in packets.

use super::kind::{self, Reads, Serial};
use super::traits::forward_bytes;
use super::{AsyncTransport, Link, Micros, Register, Transport, Wiring};
use crate::Error;
use crate::modes::{asynch, blocking};

/// The most data bytes that this driver puts in a packet. The datasheet allows 32, but other
/// drivers that are known to work send at most 28.
pub(crate) const PAYLOAD: usize = 28;

/// How many padding bytes the driver sends to make the module finish a partly received packet. This
/// is enough even if the packet's length byte was corrupted to 255.
pub(crate) const PADDING_LEN: u16 = 258;
/// The byte that is sent to make the module finish a partly received packet. It is neither a
/// packet's header nor its footer, so it cannot start a packet or complete a valid one.
pub(crate) const PADDING: u8 = 0x00;

pub(crate) fn checksum(data: &[u8]) -> u8 {
    data.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

/// The bytes of the packet that carries `data`: header, length, data, checksum and footer.
pub(crate) fn wrap(data: &[u8]) -> impl Iterator<Item = u8> {
    [0x02, data.len() as u8].into_iter().chain(data.iter().copied()).chain([checksum(data), 0x03])
}

/// A serial link to a GU160x64 or GU128x64 that is set to packet mode.
///
/// The module checks a whole packet before it executes any command in it. The driver resends a
/// rejected packet up to 8 times. It does not resend an unanswered packet, since the module may
/// have executed it.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # let sim = Simulator::new(Module::GU128X64);
/// # let (port, mb) = (sim.uart(), sim.busy_pin());
/// use noritake_vfd::transport::{Packets, Uart};
///
/// let link = Packets::new(Uart::new(port, 19_200).with_reads()).with_busy(mb);
/// ```
#[derive(Debug)]
pub struct Packets<T> {
    link: T,
}

impl<T: Link<Kind: Serial, Direction: Reads>> Packets<T> {
    /// Sends packets over `link`, which must be able to read the answers.
    pub const fn new(link: T) -> Self {
        Self { link }
    }

    /// Gives the link back.
    pub fn release(self) -> T {
        self.link
    }

    super::wired::control_lines!();
}

#[deny(clippy::missing_trait_methods)]
impl<T: Link<Kind: Serial>> Link for Packets<T> {
    type Error = T::Error;
    type Kind = kind::Packets<T::Kind>;
    type Direction = T::Direction;

    fn wiring(&self) -> Wiring {
        self.link.wiring()
    }

    fn may_have_busy_signal() -> bool {
        T::may_have_busy_signal()
    }

    fn may_have_reset_pin() -> bool {
        T::may_have_reset_pin()
    }
}

macro_rules! forward_all {
    ($name:ident, $mode:ident $(, $async:tt)?) => {
        #[deny(clippy::missing_trait_methods)]
        impl<T: $name<Kind: Serial>> $name for Packets<T> {
            forward_bytes!($mode);

            $($async)? fn write(
                &mut self,
                register: Register,
                bytes: &[u8],
                delay: &mut impl $mode::DelayNs,
            ) -> Result<(), Error<T::Error>> {
                $mode::io!(self.link.write(register, bytes, delay))
            }

            $($async)? fn finish(&mut self, delay: &mut impl $mode::DelayNs) -> Result<(), Error<T::Error>> {
                $mode::io!(self.link.finish(delay))
            }

            fn avoid_short_sleeps(&mut self) {
                self.link.avoid_short_sleeps();
            }

            $($async)? fn wait_until_ready(
                &mut self,
                within: Micros,
                delay: &mut impl $mode::DelayNs,
            ) -> Result<bool, Error<T::Error>> {
                $mode::io!(self.link.wait_until_ready(within, delay))
            }

            $($async)? fn wait_for_irq(
                &mut self,
                within: Micros,
                delay: &mut impl $mode::DelayNs,
            ) -> Result<bool, Error<T::Error>> {
                $mode::io!(self.link.wait_for_irq(within, delay))
            }

            fn set_reset(&mut self, held: bool) -> Result<(), Error<T::Error>> {
                self.link.set_reset(held)
            }
        }
    };
}
forward_all!(Transport, blocking);
forward_all!(AsyncTransport, asynch, async);
