//! Reading and writing the module's general-purpose I/O lines.

use bitflags::Flags;

use super::engine::Engine;
use super::engine::inbox::Want;
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::{Port, ReadablePort};
use crate::modes::both_modes;
use crate::protocol::EncodePort;
use crate::transport::kind::{Medium, Reads};
use crate::transport::{Link, Register};

/// The type for a set of the model's I/O lines: [`IoLines`](crate::lcd::IoLines) on the GU112x16,
/// and [`PortLines`](crate::gu600::PortLines) on the others.
type Lines<M, T> = <<M as Model>::Firmware as Port<<T as Link>::Kind>>::Lines;

both_modes!(
    /// # Writing the I/O port
    ///
    /// The GU160x64 and GU126x64 have this on a serial link, and the GU112x16 on its LCD bus.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Port<T::Kind>,
    {
        /// Sets the output lines that are in `high` to high, and the other outputs to low. An input
        /// line that is in `high` has its pull-up turned on.
        pub async fn write_port(&mut self, high: Lines<M, T>) -> Result<(), Error<T::Error>> {
            io!(self.command(&[], |encoder, out| {
                encoder.write_port(high.bits(), out);
                Ok(())
            }))
        }
    }
);

both_modes!(
    /// # Reading the I/O port
    ///
    /// The GU160x64 and GU126x64 have this on a serial link, and the GU112x16 on its 8-bit LCD bus.
    /// The link must be able to read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: ReadablePort<T::Kind>,
        T::Direction: Reads,
    {
        /// Reads which lines are high.
        pub async fn read_port(&mut self) -> Result<Lines<M, T>, Error<T::Error>> {
            let levels = match Engine::<M, T>::MEDIUM {
                Medium::Lcd8 => io!(self.read_register(Register::Data, |encoder, out| {
                    encoder.request_port(out);
                    Ok(())
                })),
                _ => io!(self.ask(Want::Port, |encoder, out| {
                    encoder.request_port(out);
                    Ok(())
                })),
            };
            levels.map(Flags::from_bits_truncate)
        }
    }
);
