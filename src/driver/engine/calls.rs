//! The kinds of call that the typed methods are made of, for the blocking and the async driver.

use super::inbox::Want;
use super::jobs::{Job, Single, Typed};
use super::listener::{Goal, Listener};
use super::session::{Session, Status};
use super::{Burst, EncoderOf, Source, Step};
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::modes::both_modes;
use crate::protocol::command::Command;
use crate::protocol::{Checked, Encoder};
use crate::transport::pacing::{BURST, Until};

/// A UART reports an error at some later read, so the first few say nothing of the present.
const OLD_ERRORS: u8 = 3;

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        async fn perform_all(&mut self, source: &mut dyn Source<M>) -> Result<(), Error<T::Error>> {
            let mut burst = Burst { may_have_gaps: !IS_ASYNC, ..Burst::of_up_to(BURST) };
            loop {
                io!(self.keep_listening())?;
                match self.session.next(source, &mut burst)? {
                    Step::Done => return Ok(()),
                    step => io!(self.perform(step, &mut burst))?,
                }
            }
        }

        /// Finishes the command in flight and any recovery, and sends all of `source`.
        pub(in crate::driver) async fn drive(
            &mut self,
            source: &mut dyn Source<M>,
        ) -> Result<(), Error<T::Error>> {
            io!(self.perform_all(source)).inspect_err(|_| self.session.fail())
        }

        /// Sends `job` as a whole call.
        pub(in crate::driver) async fn run(
            &mut self,
            job: &mut dyn Job<EncoderOf<M>>,
        ) -> Result<(), Error<T::Error>> {
            self.session.begin()?;
            self.session.be_wary();
            io!(self.drive(&mut Typed(job)))
        }

        /// Finishes what earlier calls have left.
        pub(in crate::driver) async fn catch_up(&mut self) -> Result<(), Error<T::Error>> {
            self.session.begin()?;
            io!(self.send(None, &[]))
        }

        /// Sends a command that the session has encoded, and then its `data`.
        pub(in crate::driver) async fn send(
            &mut self,
            command: Option<&Command>,
            data: &[u8],
        ) -> Result<(), Error<T::Error>> {
            io!(self.drive(&mut Typed(&mut Single { command, data })))
        }

        /// Sends the command that `encode` writes, and then `data`, as a whole call.
        pub(in crate::driver) async fn command(
            &mut self,
            data: &[u8],
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            let mut command = Command::EMPTY;
            self.session.begin_command(&mut command, encode)?;
            io!(self.send(Some(&command), data))
        }

        /// A command that writes the EEPROM, which is seen through to its end.
        pub(in crate::driver) async fn store(
            &mut self,
            data: &[u8],
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            let mut command = Command::EMPTY;
            self.session.begin_command(&mut command, encode)?;
            self.session.status |= Status::UNTOLD;
            self.session.pace_for_stored_settings();
            let mut outcome = io!(self.send(Some(&command), data));
            if outcome.is_ok() {
                outcome = io!(self.settle());
            }
            self.session.status.remove(Status::UNTOLD);
            outcome.map_err(|cause| Error::StoreInterrupted(cause.into_bus_error()))
        }

        /// Pays all that is owed to the module.
        pub(in crate::driver) async fn settle(&mut self) -> Result<(), Error<T::Error>> {
            while let Some(wait) = self.session.pacer.wait(Until::Idle) {
                io!(self.keep_listening())?;
                io!(self.wait(wait))?;
            }
            Ok(())
        }

        /// Reads until `listener` has what it waits for, or gives up.
        pub(in crate::driver) async fn listen(
            &mut self,
            listener: &mut Listener,
        ) -> Result<(), Error<T::Error>> {
            let (mut burst, mut errors) = (Burst::of_up_to(1), 0);
            loop {
                let heard = match listener.next(&mut self.session, &mut burst) {
                    Step::Done => return Ok(()),
                    Step::Write => io!(self.exchange(&mut burst)),
                    Step::Read(within) => io!(self.read(within)),
                    step => {
                        io!(self.perform(step, &mut burst))?;
                        continue;
                    }
                };
                match heard {
                    Ok(heard) => listener.heard(heard, Session::<M, T>::UART),
                    Err(_) if Session::<M, T>::UART && errors < OLD_ERRORS => errors += 1,
                    Err(error) => return Err(error),
                }
            }
        }

        /// Takes in all that the module has sent, so that no old byte can be taken for the next
        /// reply.
        pub(in crate::driver) async fn drain(&mut self) -> Result<(), Error<T::Error>> {
            let is_stale = self.session.inbox.is_stale();
            if is_stale {
                io!(self.settle())?;
            }
            if let Some(mut listener) = self.session.drain() {
                io!(self.listen(&mut listener))?;
            }
            if is_stale {
                self.session.inbox.restart_parser();
            }
            self.session.inbox.expect(Want::Nothing, 0);
            Ok(())
        }

        /// Begins a call that reads.
        pub(in crate::driver) async fn collect(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.catch_up())?;
            io!(self.find_buffer())?;
            io!(self.drain())
        }

        /// Sends a request to the module at `address`, in a call that has collected.
        pub(in crate::driver) async fn request(
            &mut self,
            (want, address): (Want, u8),
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            let mut command = Command::EMPTY;
            self.session.encode(&mut command, encode)?;
            self.session.inbox.expect(want, address);
            io!(self.send(Some(&command), &[]))
        }

        /// The next byte of the reply.
        pub(in crate::driver) async fn reply(&mut self) -> Result<u8, Error<T::Error>> {
            io!(self.listen(&mut Listener::new(Goal::Reply, self.session.answer_time())))?;
            let inbox = &mut self.session.inbox;
            inbox.take_reply().ok_or(Error::NoReply).inspect_err(|_| inbox.time_out())
        }

        /// A request with a reply of one byte, as a whole call.
        pub(in crate::driver) async fn ask(
            &mut self,
            want: Want,
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<u8, Error<T::Error>> {
            io!(self.collect())?;
            io!(self.request((want, self.session.encoder.address()), encode))?;
            let reply = io!(self.reply())?;
            self.session.inbox.end_request();
            // The dummy bytes may have brought the checksum to zero.
            io!(self.send(None, &[]))?;
            Ok(reply)
        }
    }
);
