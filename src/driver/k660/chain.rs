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

const MAX_MODULES: u8 = 127;

both_modes!(
    /// # Chains
    ///
    /// A [`Chain`](crate::model::Chain) of GU256x8 has these.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Chained,
    {
        /// Selects which modules of the chain execute the calls that follow. Each module needs its
        /// own canvas: do not show the same canvas on several modules.
        ///
        /// # Errors
        ///
        /// [`InputError::OutOfRange`](crate::InputError::OutOfRange) with
        /// [`Quantity::Address`](crate::Quantity::Address) if a module's address is not from 1 to
        /// 127.
        pub async fn select(&mut self, address: Address) -> Result<(), Error<T::Error>> {
            io!(self.command(&[], |encoder, out| encoder.select(address, out)))
        }

        /// Gives the modules of a daisy chain consecutive addresses, starting at `first`, without
        /// reading a reply. `modules` is the length of the chain, which sets how long the driver
        /// waits. Afterwards all modules are selected.
        ///
        /// # Errors
        ///
        /// [`InputError::OutOfRange`](crate::InputError::OutOfRange) with
        /// [`Quantity::Address`](crate::Quantity::Address) if `first` is 0, or if the last address
        /// would be over 127.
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
            // Restart the reply parser only if the chain has no addresses yet. A chain with
            // addresses echoes commands back to the host. A parser restarted in the middle of such
            // an echo could mistake the echoed data for the reply to this command.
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
        /// Gives the modules of a daisy chain consecutive addresses from 1, and returns the number
        /// of modules. Afterwards all modules are selected. The last module's TXD must be wired
        /// back to the host.
        pub async fn auto_address(&mut self) -> Result<u8, Error<T::Error>> {
            // A chain that already has addresses may still be echoing earlier bytes. Drain them
            // first, as they could be mistaken for the reply.
            self.engine.inbox.expect_stray_replies();
            io!(self.collect())?;
            self.engine.inbox.await_numbering();
            io!(self.request((Want::LastAddress, 0), |encoder, out| {
                encoder.assign_addresses(1, MAX_MODULES, out)
            }))?;
            let count = io!(self.reply())?;
            self.engine.inbox.end_request();
            self.engine.encoder.count_modules(count);
            self.engine.pacer.clear();
            Ok(count)
        }
    }
);
