//! Addressing the modules of a chain.

use crate::Error;
use crate::driver::engine::inbox::Want;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::Chained;
use crate::modes::both_modes;
use crate::protocol::command::Command;
use crate::protocol::k660::Address;
use crate::transport::kind::Reads;

const MOST_MODULES: u8 = 127;

both_modes!(
    /// # Chains
    ///
    /// A [`Chain`](crate::model::Chain) of GU256x8 has these.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Chained,
    {
        /// Sets which modules carry out the calls that follow. Flush each canvas to one module.
        pub async fn select(&mut self, address: Address) -> Result<(), Error<T::Error>> {
            io!(self.command(&[], |encoder, out| encoder.select(address, out)))
        }

        /// Numbers a daisy chain from `first` without reading, allowing time for so many `modules`.
        /// All of them then listen.
        pub async fn assign_addresses(
            &mut self,
            first: u8,
            modules: u8,
        ) -> Result<(), Error<T::Error>> {
            self.engine.begin_call()?;
            let was_numbered = self.engine.encoder.is_numbered();
            let mut command = Command::EMPTY;
            self.engine.encode(&mut command, |encoder, out| {
                encoder.assign_addresses(first, modules, out)
            })?;
            // The echo of a numbered chain is being followed, and its data may look like the answer.
            if !was_numbered {
                self.engine.inbox.await_numbering();
            }
            io!(self.send(Some(&command), &[]))
        }
    }
);

both_modes!(
    /// # Counting a chain
    ///
    /// A [`Chain`](crate::model::Chain) of GU256x8 has this, on a link that can read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Chained,
        T::Direction: Reads,
    {
        /// Numbers a daisy chain from 1, and returns how many modules it has. All of them then
        /// listen. The last module's TXD must lead back to the host.
        pub async fn auto_address(&mut self) -> Result<u8, Error<T::Error>> {
            // What a numbered chain still has to pass on might look like the answer.
            self.engine.inbox.expect_stray_replies();
            io!(self.collect())?;
            self.engine.inbox.await_numbering();
            io!(self.request((Want::LastAddress, 0), |encoder, out| {
                encoder.assign_addresses(1, MOST_MODULES, out)
            }))?;
            let count = io!(self.reply())?;
            self.engine.inbox.end_request();
            self.engine.encoder.count_modules(count);
            self.engine.pacer.clear();
            Ok(count)
        }
    }
);
