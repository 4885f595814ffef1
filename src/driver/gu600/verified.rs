//! The checksum, and a flush that checks itself by it.

use crate::Error;
use crate::driver::commands::always;
use crate::driver::engine::EncoderOf;
use crate::driver::engine::inbox::Want;
use crate::driver::engine::jobs::{Flush, Progress};
use crate::driver::mode;
use crate::geometry::Area;
use crate::graphics::{Canvas, Planner};
use crate::model::capability::Gu600Family;
use crate::model::{Extent, Model};
use crate::modes::both_modes;
use crate::protocol::command::Risk;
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
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Gu600Family,
        T::Direction: Reads,
    {
        /// Reads and clears the module's checksum (`1B 43`), which counts this request too.
        pub async fn read_checksum(&mut self) -> Result<Checksum, Error<T::Error>> {
            io!(self.request(Want::Checksum, always!(request_checksum())))?;
            // Dummy bytes that clock the reply out count towards the next sum.
            let sum = core::mem::take(&mut self.session.sum);
            let received = io!(self.reply())?;
            self.session.end_request();
            let shared = core::mem::replace(&mut self.session.sum_is_shared, true);
            Ok(Checksum { received, sent: shared.then_some(sum) })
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
            let area = self.session.footprint(canvas)?;
            let mut afresh = !self.session.sum_is_shared || self.session.hazard.filler > 0;
            let mut silences = 0;
            for _ in 0..ATTEMPTS {
                match io!(self.attempt(canvas, area, afresh)) {
                    Ok(true) => return Ok(()),
                    Ok(false) => silences = 0,
                    // The request itself may have been the casualty.
                    Err(Error::NoReply) if silences < 2 => silences += 1,
                    Err(error) => return Err(error),
                }
                // A corrupted byte may have begun any command.
                self.session.lose_step(Risk::DOTS | Risk::LENGTH | Risk::WINDOWS);
                afresh = true;
            }
            Err(Error::ChecksumMismatch)
        }

        async fn attempt<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
            area: Area,
            afresh: bool,
        ) -> Result<bool, Error<T::Error>> {
            if afresh {
                // Count afresh, and then send the settings where the count covers them.
                io!(self.check())?;
                self.session.lose_step(Risk::DOTS);
                io!(self.synchronize())?;
                self.session.sum_is_shared = true;
            }
            // A module that browned out is in hex mode, and would misread the picture.
            if !io!(self.check())? {
                return Ok(false);
            }
            let (_, doubt) = self.session.begin_flush(canvas, area)?;
            let mut progress = Progress::<Planner<EncoderOf<M>>>::new(doubt, self.session.costs());
            while !progress.finished {
                progress.allowance = CHECK_EVERY;
                let sum = self.session.sum;
                io!(self.run(&mut Flush { canvas, progress: &mut progress }))?;
                let sent_any = progress.allowance < CHECK_EVERY || self.session.sum != sum;
                if sent_any && !io!(self.check())? {
                    return Ok(false);
                }
            }
            canvas.ticket = self.session.end_flush(area);
            Ok(true)
        }

        async fn check(&mut self) -> Result<bool, Error<T::Error>> {
            let checksum = io!(self.read_checksum())?;
            // A brown-out zeroes the sum, which shows only if it was not zero.
            if self.session.sum == 0 {
                io!(self.command(&[], always!(seed_checksum())))?;
            }
            Ok(checksum.matches())
        }
    }
);
