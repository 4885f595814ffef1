//! Addressing the modules of a chain.

use crate::Error;
use crate::driver::commands::{checked, commands};
use crate::driver::engine::inbox::Want;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::Chained;
use crate::modes::both_modes;
use crate::protocol::k660::Address;
use crate::transport::kind::Reads;

const MOST_MODULES: u8 = 127;

commands! {
    where [Chained] [];

    /// Sets which modules carry out the calls that follow. Flush each canvas to one module.
    fn select(address: Address) => command(&[], checked!(select(address)));

    /// Numbers a daisy chain from `first` without reading, allowing time for so many `modules`.
    /// All of them then listen.
    fn assign_addresses(first: u8, modules: u8) => command(&[], checked!(assign_addresses(first, modules)));
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Chained,
        T::Direction: Reads,
    {
        /// Numbers a daisy chain from 1, and returns how many modules it has. All of them then
        /// listen. The last module's TXD must lead back to the host.
        pub async fn auto_address(&mut self) -> Result<u8, Error<T::Error>> {
            let count =
                io!(self.ask(Want::LastAddress, checked!(assign_addresses(1, MOST_MODULES))))?;
            self.session.pacer.forgive();
            Ok(count)
        }
    }
);
