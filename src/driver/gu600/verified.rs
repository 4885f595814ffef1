//! The checksum, and a flush that checks itself by it.

use crate::Error;
use crate::driver::engine::EncoderOf;
use crate::driver::engine::flush::Paint;
use crate::driver::engine::inbox::Want;
use crate::driver::engine::source::{LedgerOf, Source};
use crate::driver::mode;
use crate::graphics::{Canvas, Planner};
use crate::model::capability::Gu600Family;
use crate::model::{Extent, Model};
use crate::modes::both_modes;
use crate::protocol::Replies;
use crate::protocol::command::{Command, Risk};
use crate::transport::kind::Reads;

/// Bytes between checks. Two faults can cancel out only if they fall between the same two.
const CHECK_EVERY: u16 = 96;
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

/// The next commands of a source, up to the one that uses up so many bytes.
struct Part<'a, M> {
    source: &'a mut dyn Source<M>,
    bytes_left: u16,
}

impl<M: Model> Source<M> for Part<'_, M> {
    fn load(
        &mut self,
        encoder: &mut EncoderOf<M>,
        ledger: &mut LedgerOf<M>,
        room: usize,
        out: &mut Command,
    ) -> bool {
        let is_loaded = self.bytes_left > 0 && self.source.load(encoder, ledger, room, out);
        self.bytes_left = self.bytes_left.saturating_sub(out.shape.len());
        is_loaded
    }

    fn data(&self, index: usize) -> u8 {
        self.source.data(index)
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
            let mut check = self.engine.checksum.begin_check();
            io!(self.request((Want::Checksum, 0), |encoder, out| {
                encoder.request_checksum(out);
                Ok(())
            }))?;
            self.engine.checksum.requested(&mut check);
            let received = io!(self.reply())?;
            self.engine.inbox.end_request();
            let sent = self.engine.checksum.end_check(check, received);
            // That takes the sum from zero, if it is to show a brown-out.
            io!(self.send(None, &[]))?;
            Ok(Checksum { received, sent })
        }

        /// [`show`](Self::show) for a canvas, checked against the module's checksum before and as it goes.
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
            Paint::<M>::area(canvas, &self.engine.encoder)?;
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
                self.engine.assume_power_loss(Risk::WINDOWS);
            }
            Err(Error::ChecksumMismatch)
        }

        /// Says whether every check has agreed.
        async fn attempt<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<bool, Error<T::Error>> {
            let mut plan = None::<Planner<EncoderOf<M>>>;
            let mut flush = self.engine.begin_flush(canvas, &mut plan, IS_ASYNC)?;
            if !self.engine.checksum.is_verified() {
                // Count afresh, and then send the settings and the picture where the count covers them.
                io!(self.read_checksum())?;
                self.engine.schedule_recovery(0, Risk::empty());
                self.engine.damage_all();
                self.engine.checksum.begin_verifying();
                io!(self.send(None, &[]))?;
            }
            // A module that browned out is in hex mode and would misread the picture, so a check
            // comes first.
            while io!(self.read_checksum())?.matches() {
                let mut part = Part { source: &mut flush, bytes_left: CHECK_EVERY };
                io!(self.send_all(&mut part))?;
                if part.bytes_left == CHECK_EVERY {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
);
