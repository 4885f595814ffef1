//! Performs the engine's steps on a link, for the blocking and the async driver.

use super::inbox::Want;
use super::jobs::{Job, Single};
use super::listener::{Goal, Listener};
use super::session::Session;
use super::transfer::{Sending, Transfer};
use super::{EncoderOf, Machine, Step};
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::modes::both_modes;
use crate::protocol::Checked;
use crate::protocol::command::{Command, Hazard};
use crate::transport::Register;
use crate::transport::pacing::Wait;

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        pub(in crate::driver) async fn wait(&mut self, wait: Wait) -> Result<(), Error<T::Error>> {
            match wait {
                Wait::Finish => io!(self.link.finish(&mut self.delay))?,
                Wait::Sleep(time) => io!(self.delay.delay_us(time)),
                Wait::Ready(within) => {
                    if !io!(self.link.wait_until_ready(within, &mut self.delay))? {
                        return Err(Error::BusyTimeout);
                    }
                }
            }
            self.session.pacer.waited(wait);
            Ok(())
        }

        /// Returns false for [`Step::Done`]. `reads` is [`Machine::READS`].
        #[inline(always)] // so that `reads` is a constant
        pub(in crate::driver) async fn perform(
            &mut self,
            step: Step<'_>,
            reads: bool,
        ) -> Result<bool, Error<T::Error>> {
            match step {
                Step::Wait(wait) => io!(self.wait(wait))?,
                Step::Write(register, bytes) => {
                    let outcome = io!(self.link.write(register, bytes, &mut self.delay));
                    self.session.written(outcome)?;
                }
                Step::Exchange(bytes) if reads && Session::<M, T>::SPI => {
                    let outcome = io!(self.link.exchange(bytes));
                    self.session.written(outcome)?;
                    bytes.iter().for_each(|&byte| self.session.hear(Some(byte)));
                }
                Step::Read(within) if reads && !Session::<M, T>::SPI => {
                    let byte = io!(self.link.read(Register::Data, within, &mut self.delay))?;
                    self.session.hear(byte);
                }
                _ => return Ok(false),
            }
            Ok(true)
        }

        pub(in crate::driver) async fn drive<C: Machine<M, T>>(
            &mut self,
            machine: &mut C,
        ) -> Result<(), Error<T::Error>> {
            loop {
                let step = machine.next(&mut self.session)?;
                if !io!(self.perform(step, C::READS))? {
                    return Ok(());
                }
            }
        }

        /// Recovers from `hazard` and sends `job`, in a call that has begun and is not ended.
        pub(in crate::driver) async fn transfer(
            &mut self,
            hazard: Hazard,
            job: &mut (dyn Job<EncoderOf<M>> + Send),
        ) -> Result<(), Error<T::Error>> {
            let mut transfer = Transfer::new(&self.session, hazard);
            io!(self.drive(&mut Sending(&mut transfer, job)))
        }

        /// Sends `job` as a whole call.
        pub(in crate::driver) async fn run(
            &mut self,
            job: &mut (dyn Job<EncoderOf<M>> + Send),
        ) -> Result<(), Error<T::Error>> {
            let hazard = self.session.begin()?;
            io!(self.transfer(hazard, job))?;
            self.session.end();
            Ok(())
        }

        /// Regains step, if that is needed.
        pub(in crate::driver) async fn synchronize(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.run(&mut Single { command: None, data: &[] }))
        }

        /// Sends the command that `encode` writes, then `data`, and leaves the call open.
        pub(in crate::driver) async fn start(
            &mut self,
            data: &[u8],
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            let hazard = self.session.begin()?;
            let mut command = Command::new();
            encode(&mut self.session.encoder, &mut command)?;
            io!(self.transfer(hazard, &mut Single { command: Some(&command), data }))
        }

        /// [`start`](Self::start) as a whole call.
        pub(in crate::driver) async fn command(
            &mut self,
            data: &[u8],
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            io!(self.start(data, encode))?;
            self.session.end();
            Ok(())
        }

        /// A command that writes the EEPROM, which is seen through to its end.
        pub(in crate::driver) async fn store(
            &mut self,
            data: &[u8],
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            let mut outcome = io!(self.start(data, encode));
            if outcome.is_ok() {
                outcome = io!(self.settle());
            }
            match outcome {
                Ok(()) => self.session.end(),
                Err(cause) if self.session.take_untold_store() => {
                    return Err(Error::StoreInterrupted(cause.into_bus_error()));
                }
                Err(cause) => return Err(cause),
            }
            Ok(())
        }

        /// Pays all that is owed to the module.
        pub(in crate::driver) async fn settle(&mut self) -> Result<(), Error<T::Error>> {
            while let Some(wait) = self.session.wait() {
                io!(self.wait(wait))?;
            }
            Ok(())
        }

        /// Regains step and takes in all that the module has sent, so that no old byte can be
        /// taken for the next reply.
        pub(in crate::driver) async fn collect(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.synchronize())?;
            io!(self.drive(&mut Listener::new(Goal::Silence, 0)))?;
            (self.session.inbox.want, self.session.inbox.reply) = (Want::Nothing, None);
            Ok(())
        }

        /// Sends a request, and leaves the call open for its [`reply`](Self::reply).
        pub(in crate::driver) async fn request(
            &mut self,
            want: Want,
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            io!(self.collect())?;
            self.session.inbox.want = want;
            let outcome = io!(self.start(&[], encode));
            if let Err(Error::Input(_)) = outcome {
                self.session.inbox.want = Want::Nothing;
            }
            outcome
        }

        pub(in crate::driver) async fn reply(&mut self) -> Result<u8, Error<T::Error>> {
            let mut listener = Listener::for_answer(Goal::Reply, &self.session);
            io!(self.drive(&mut listener))?;
            self.session.inbox.reply.take().ok_or(Error::NoReply)
        }

        /// A request with a reply of one byte, as a whole call.
        pub(in crate::driver) async fn ask(
            &mut self,
            want: Want,
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<u8, Error<T::Error>> {
            io!(self.request(want, encode))?;
            let reply = io!(self.reply())?;
            self.session.end_request();
            Ok(reply)
        }
    }
);
