//! Port reports: the messages that a GU600 module sends by itself when its I/O port changes.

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
        /// Returns the port's levels from the oldest queued report, or `None` if there is no
        /// report. The module sends a report by itself when the port changes: see
        /// [`with_port_reports`](crate::Setup::with_port_reports).
        pub async fn poll_port_report(&mut self) -> Result<Option<PortLines>, Error<T::Error>> {
            let report = io!(self.take_report(&mut 0))?;
            Ok(report.map(|report| PortLines::from_bits_retain(report.code)))
        }
    }
);
