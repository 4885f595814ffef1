//! Finding out whether a GU160x64's buffer is on. Its datasheet gives both as the factory setting.

use super::inbox::Want;
use super::session::{Session, Status};
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::modes::both_modes;
use crate::protocol::Replies;
use crate::protocol::reply::{CHECKSUM_TAG, FRESH_CHECKSUM};

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Asks for the checksum twice, if the buffer is not known. The second answer is that of
        /// the request alone, and comes after a tag if the buffer is on.
        pub(in crate::driver) async fn find_buffer(&mut self) -> Result<(), Error<T::Error>> {
            if Session::<M, T>::BUFFER.is_some()
                || self.session.status.contains(Status::BUFFER_KNOWN)
            {
                return Ok(());
            }
            self.session.status.remove(Status::SUM_SHARED | Status::VERIFIED);
            let buffered = io!(self.compare_checksums())?;
            self.session.set_buffered(buffered);
            self.session.status |= Status::BUFFER_KNOWN;
            // The value that follows a tag is still to come.
            self.session.inbox.doubt_replies();
            io!(self.drain())
        }

        async fn compare_checksums(&mut self) -> Result<bool, Error<T::Error>> {
            let mut answer = 0;
            for _ in 0..2 {
                self.session.inbox.doubt_replies();
                io!(self.drain())?;
                io!(self.request((Want::Anything, 0), |encoder, out| {
                    encoder.request_checksum(out);
                    Ok(())
                }))?;
                answer = io!(self.reply())?;
            }
            match answer {
                CHECKSUM_TAG => Ok(true),
                FRESH_CHECKSUM => Ok(false),
                _ => Err(Error::NoReply),
            }
        }
    }
);
