//! Changes of the port that the module reports unasked.

use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::Eeprom;
use crate::modes::both_modes;
use crate::protocol::gu600::port::PortLines;
use crate::transport::kind::{Asynchronous, Reads};

both_modes!(
    /// # Reports from the I/O port
    ///
    /// The GU160x64 and GU126x64 have this, on a UART that can read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Eeprom,
        T::Kind: Asynchronous,
        T::Direction: Reads,
    {
        /// Takes the oldest state of the port that the module has sent unasked. See
        /// [`with_port_reports`](crate::Setup::with_port_reports).
        pub async fn poll_port_report(&mut self) -> Result<Option<PortLines>, Error<T::Error>> {
            let report = io!(self.take_report(&mut 0))?;
            Ok(report.map(|report| PortLines::from_bits_retain(report.code)))
        }
    }
);
