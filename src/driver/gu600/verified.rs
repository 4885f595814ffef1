//! The checksum, and a flush that checks itself by it.

use crate::Error;
use crate::driver::engine::EncoderOf;
use crate::driver::engine::flush::Paint;
use crate::driver::engine::inbox::Want;
use crate::driver::engine::session::Status;
use crate::driver::mode;
use crate::graphics::{Canvas, Planner};
use crate::model::capability::Gu600Family;
use crate::model::{Extent, Model};
use crate::modes::both_modes;
use crate::protocol::Replies;
use crate::protocol::command::{Hazard, Risk};
use crate::transport::kind::Reads;

/// Bytes between checks. Two faults can cancel out only if they fall between the same two.
const CHECK_EVERY: usize = 96;
const ATTEMPTS: usize = 16;

/// The low byte of the sum of all that a module received since it was last asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Checksum {
    /// The module's sum.
    pub received: u8,
    /// The driver's. `None` at the first read after a start or a fault.
    pub sent: Option<u8>,
}

impl Checksum {
    /// Whether the driver has a sum and the module's agrees.
    pub fn matches(self) -> bool {
        self.sent == Some(self.received)
    }
}

both_modes!(
    /// # Checking what has arrived
    ///
    /// The GU160x64, GU128x64 and GU126x64 have these, on a link that can read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Gu600Family,
        T::Direction: Reads,
    {
        /// Reads and clears the module's checksum (`1B 43`), which counts this request too.
        pub async fn read_checksum(&mut self) -> Result<Checksum, Error<T::Error>> {
            io!(self.collect())?;
            // Until the reply is in, it is not known whether the module has cleared its sum.
            let trust = self.session.status & (Status::SUM_SHARED | Status::VERIFIED);
            self.session.status -= trust;
            io!(self.request((Want::Checksum, 0), |encoder, out| {
                encoder.request_checksum(out);
                Ok(())
            }))?;
            // Dummy bytes that clock the reply out count towards the next sum.
            let sum = core::mem::take(&mut self.session.sum);
            let received = io!(self.reply())?;
            self.session.inbox.end_request();
            let checksum =
                Checksum { received, sent: trust.contains(Status::SUM_SHARED).then_some(sum) };
            self.session.status |= if checksum.matches() { trust } else { Status::SUM_SHARED };
            // That takes the sum from zero, if it is to show a brown-out.
            io!(self.send(None, &[]))?;
            Ok(checksum)
        }

        /// [`flush`](Self::flush), checked against the module's checksum before and as it goes.
        ///
        /// After a corrupted or lost byte, or a brown-out, it regains step, kills the windows,
        /// sends the settings again and repaints, up to 16 times. The first call repaints too.
        /// A sum misses faults that cancel out, lost 00h bytes and bytes out of order, and a
        /// corrupted byte is carried out before it is noticed: only packet mode prevents that.
        /// The one or two bytes that follow the last check are checked by the next call.
        pub async fn flush_verified<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<(), Error<T::Error>> {
            Paint::<M>::area(canvas, &self.session.encoder)?;
            let mut silences = 0;
            for _ in 0..ATTEMPTS {
                match io!(self.attempt(canvas)) {
                    Ok(true) => return Ok(()),
                    Ok(false) => silences = 0,
                    // The request itself may have been the casualty.
                    Err(Error::NoReply) if silences < 2 => silences += 1,
                    Err(error) => return Err(error),
                }
                // A corrupted byte may have begun any command.
                self.session.lose_power(Risk::WINDOWS);
            }
            Err(Error::ChecksumMismatch)
        }

        /// Says whether every check has agreed.
        async fn attempt<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<bool, Error<T::Error>> {
            let mut plan = None::<Planner<EncoderOf<M>>>;
            let mut update = self.session.begin_update(canvas, &mut plan, IS_ASYNC)?;
            if !self.session.status.contains(Status::VERIFIED) {
                // Count afresh, and then send the settings and the picture where the count covers them.
                io!(self.read_checksum())?;
                self.session.recover_from(Hazard::SETTINGS);
                self.session.damage_all();
                self.session.status |= Status::VERIFIED;
                io!(self.send(None, &[]))?;
            }
            // A module that browned out is in hex mode and would misread the picture, so a check
            // comes first.
            while io!(self.read_checksum())?.matches() {
                update.allowance = CHECK_EVERY;
                io!(self.drive(&mut update))?;
                if update.allowance == CHECK_EVERY {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
);
