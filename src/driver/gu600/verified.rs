//! Reading the GU600 family's checksum, and a flush that uses it to detect and repair corrupted
//! bytes.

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

/// How many bytes a verified flush sends between two reads of the checksum. Two errors in the same
/// interval can cancel out in the sum, so the interval is kept short.
const CHECK_EVERY: u16 = 96;
const ATTEMPTS: usize = 16;

/// The module's checksum and the driver's own. Each is the low byte of the sum of all bytes sent to
/// the module since the checksum was last read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Checksum {
    /// The sum of the bytes that the module received.
    pub received: u8,
    /// The sum of the bytes that the driver sent. It is `None` at the first read after a start-up
    /// or a fault, because the driver and the module did not start summing at the same byte.
    pub sent: Option<u8>,
}

impl Checksum {
    /// Whether `sent` is known and equals `received`.
    pub fn matches(self) -> bool {
        self.sent == Some(self.received)
    }
}

/// Yields commands from `source`, and stops once `bytes_left` bytes are used up. A command is never
/// split, so the last one may exceed the limit.
struct LimitedSource<'a, M> {
    source: &'a mut dyn Source<M>,
    bytes_left: u16,
}

impl<M: Model> Source<M> for LimitedSource<'_, M> {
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
        /// Reads and clears the module's checksum (`1B 43`). The sum includes the two bytes of this
        /// request.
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
            // The read has reset the module's sum to zero. A brown-out also zeroes the sum, so it
            // would go unnoticed at the next check. If `flush_verified` is in use, this `send`
            // therefore transmits one harmless byte to make the sum non-zero.
            io!(self.send(None, &[]))?;
            Ok(Checksum { received, sent })
        }

        /// Shows a canvas as [`show`](Self::show) does, and checks the module's checksum before and
        /// during the transfer.
        ///
        /// If a check reveals a corrupted or lost byte, or a brown-out, the driver resynchronises
        /// with the module, removes any window effects, sends the settings again and repaints the
        /// canvas. The driver makes up to 16 attempts.
        ///
        /// The first call always repaints the whole canvas. Each call sends one or two bytes after
        /// its last check, and the next call checks those bytes.
        ///
        /// A checksum cannot detect errors that cancel out, lost 00h bytes or bytes out of order.
        /// Also, the module executes a corrupted byte before the driver notices it: only packet
        /// mode prevents that.
        ///
        /// # Errors
        ///
        /// - [`InputError::OffGlass`](crate::InputError::OffGlass) if the canvas is not wholly on
        ///   the display.
        /// - [`Error::ChecksumMismatch`] if every attempt fails a check.
        /// - [`Error::NoReply`] if the module does not answer in three attempts in a row.
        pub async fn flush_verified<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<(), Error<T::Error>> {
            Paint::<M>::area(canvas, &self.engine.encoder)?;
            let mut missed_replies = 0;
            for _ in 0..ATTEMPTS {
                match io!(self.attempt(canvas)) {
                    Ok(true) => return Ok(()),
                    Ok(false) => missed_replies = 0,
                    // The checksum request itself may have been corrupted, so try again.
                    Err(Error::NoReply) if missed_replies < 2 => missed_replies += 1,
                    Err(error) => return Err(error),
                }
                // A corrupted byte may have started any command, even a window effect, so recover
                // as fully as after a power loss.
                self.engine.assume_power_loss(Risk::WINDOWS);
            }
            Err(Error::ChecksumMismatch)
        }

        /// Makes one attempt to flush `canvas`, reading the checksum at intervals. Returns false at
        /// the first mismatch, and true if the flush completes without one.
        async fn attempt<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<bool, Error<T::Error>> {
            let mut plan = None::<Planner<EncoderOf<M>>>;
            let mut flush = self.engine.begin_flush(canvas, &mut plan, IS_ASYNC)?;
            if !self.engine.checksum.is_verified() {
                // Earlier bytes may have been corrupted unnoticed. Read the checksum to restart
                // both the module's sum and the driver's. Then send the settings and the whole
                // picture again, so that the new sums cover them.
                io!(self.read_checksum())?;
                self.engine.schedule_recovery(0, Risk::empty());
                self.engine.damage_all();
                self.engine.checksum.begin_verifying();
                io!(self.send(None, &[]))?;
            }
            // The first check comes before any of the picture is sent. After a brown-out the module
            // is in hex mode, where it would misread a 60h in the picture as a prefix.
            while io!(self.read_checksum())?.matches() {
                let mut part = LimitedSource { source: &mut flush, bytes_left: CHECK_EVERY };
                io!(self.send_all(&mut part))?;
                if part.bytes_left == CHECK_EVERY {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
);
