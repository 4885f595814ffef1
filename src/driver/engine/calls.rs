//! The building blocks of the public methods of both drivers: sending commands, writing to the
//! EEPROM, and requesting replies.

use super::buffer::Buffer;
use super::caution::{DrawnText, MaybeDrawn};
use super::inbox::Want;
use super::jobs::{Job, JobSource, Single};
use super::listener::Listener;
use super::pacing::Until;
use super::source::Source;
use super::state::Engine;
use super::step::{Burst, Step};
use super::task::Sending;
use super::unfinished::Unfinished;
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::modes::both_modes;
use crate::protocol::command::{Command, Risk};
use crate::protocol::reply::{CHECKSUM_TAG, FRESH_CHECKSUM};
use crate::protocol::{Checked, Encoder, Replies};
use crate::transport::{Link, Register};

impl<M: Model, L: Link> Engine<M, L> {
    /// Does the bookkeeping that starts a driver call, and then runs `encode` to fill `command`.
    fn begin_command(
        &mut self,
        command: &mut Command,
        encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
    ) -> Result<(), Error<L::Error>> {
        self.begin_call()?;
        self.allow_for_power_loss();
        Ok(self.encode(command, encode)?)
    }
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Sends the rest of any interrupted command, then any pending recovery, and then all
        /// commands of `source`.
        pub(in crate::driver) async fn send_all(
            &mut self,
            source: &mut dyn Source<M>,
        ) -> Result<(), Error<T::Error>> {
            io!(self.drive(&mut Sending::new(source, Until::Sent)))
        }

        /// Starts a new driver call, and sends all commands of `job`.
        pub(in crate::driver) async fn run(
            &mut self,
            job: &mut dyn Job<EncoderOf<M>>,
        ) -> Result<(), Error<T::Error>> {
            self.engine.begin_call()?;
            self.engine.allow_for_power_loss();
            let hook = self.engine.caution.map(|caution| caution.next_command);
            let mut job = MaybeDrawn { job, hook, drawn: DrawnText::default() };
            io!(self.send_all(&mut JobSource(&mut job)))
        }

        /// Starts a new driver call, and sends only what earlier calls left pending: the rest of an
        /// interrupted command, and any recovery from a fault.
        pub(in crate::driver) async fn catch_up(&mut self) -> Result<(), Error<T::Error>> {
            self.engine.begin_call()?;
            io!(self.send(None, &[]))
        }

        /// Sends a command that is already encoded, followed by its `data`. With `None` it sends
        /// only what is pending.
        pub(in crate::driver) async fn send(
            &mut self,
            command: Option<&Command>,
            data: &[u8],
        ) -> Result<(), Error<T::Error>> {
            io!(self.send_all(&mut JobSource(&mut Single { command, data })))
        }

        /// Starts a new driver call, and sends the command that `encode` writes, followed by
        /// `data`.
        pub(in crate::driver) async fn command(
            &mut self,
            data: &[u8],
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            let mut command = Command::EMPTY;
            self.engine.begin_command(&mut command, encode)?;
            io!(self.send(Some(&command), data))
        }

        /// Starts a new driver call, sends an EEPROM write, and waits until the module has finished
        /// writing.
        pub(in crate::driver) async fn store(
            &mut self,
            data: &[u8],
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            let mut command = Command::EMPTY;
            self.engine.begin_command(&mut command, encode)?;
            self.engine.unfinished = Unfinished::Store;
            self.engine.pace_for_stored_settings();
            let mut outcome = io!(self.send(Some(&command), data));
            if outcome.is_ok() {
                outcome = io!(self.settle());
            }
            self.engine.unfinished = match outcome {
                Ok(()) => Unfinished::Nothing,
                Err(_) => Unfinished::Unsent(Risk::empty()),
            };
            outcome.map_err(|cause| Error::StoreInterrupted(cause.into_bus_error()))
        }

        /// Waits until the module has carried out everything that was sent.
        pub(in crate::driver) async fn settle(&mut self) -> Result<(), Error<T::Error>> {
            let mut nothing = Single { command: None, data: &[] };
            io!(self.drive(&mut Sending::new(&mut JobSource(&mut nothing), Until::Idle)))
        }

        /// Reads everything that the module has sent so far, so that no old byte is mistaken for
        /// the next reply.
        pub(in crate::driver) async fn drain(&mut self) -> Result<(), Error<T::Error>> {
            let is_stale = self.engine.inbox.is_stale();
            if is_stale {
                io!(self.settle())?;
            }
            if let Some(mut listener) = self.engine.drain_listener() {
                io!(self.drive(&mut listener))?;
            }
            if is_stale {
                self.engine.inbox.restart_parser();
            }
            self.engine.inbox.expect(Want::Nothing, 0);
            Ok(())
        }

        /// Starts a new driver call that will read a reply. Sends anything that is pending, finds
        /// out whether the module starts its replies with a tag byte, and discards leftover
        /// replies.
        pub(in crate::driver) async fn collect(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.catch_up())?;
            io!(self.find_buffer())?;
            io!(self.drain())
        }

        /// Sends a request to the module at `address`. [`collect`](Self::collect) must have been
        /// called first.
        pub(in crate::driver) async fn request(
            &mut self,
            (want, address): (Want, u8),
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<(), Error<T::Error>> {
            let mut command = Command::EMPTY;
            self.engine.encode(&mut command, encode)?;
            self.engine.inbox.expect(want, address);
            io!(self.send(Some(&command), &[]))
        }

        /// Waits for the next byte of the reply, and returns it.
        pub(in crate::driver) async fn reply(&mut self) -> Result<u8, Error<T::Error>> {
            io!(self.drive(&mut self.engine.reply_listener()))?;
            let inbox = &mut self.engine.inbox;
            inbox.take_reply().ok_or(Error::NoReply).inspect_err(|_| inbox.time_out())
        }

        /// Starts a new driver call, sends a request, and returns the module's one-byte reply.
        pub(in crate::driver) async fn ask(
            &mut self,
            want: Want,
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<u8, Error<T::Error>> {
            io!(self.collect())?;
            io!(self.request((want, self.engine.encoder.address()), encode))?;
            let reply = io!(self.reply())?;
            self.engine.inbox.end_request();
            // Send a harmless byte if the driver's running checksum is zero, as it may be after the
            // dummy bytes of an SPI read. A brown-out zeroes the module's checksum, so a sum of
            // zero could not reveal one.
            io!(self.send(None, &[]))?;
            Ok(reply)
        }

        /// Reads `register` over the LCD bus. The module must already be idle.
        pub(in crate::driver) async fn fetch(
            &mut self,
            register: Register,
        ) -> Result<u8, Error<T::Error>> {
            let mut burst = Burst::new(false);
            burst.register = register;
            self.engine.inbox.expect(Want::Anything, 0);
            io!(self
                .perform::<Listener>(Step::Read { within: 0, ignores_errors: false }, &mut burst))?;
            self.engine.inbox.end_request();
            self.engine.inbox.take_reply().ok_or(Error::NoReply)
        }

        /// Finds out whether the module's receive buffer is on, unless that is already known. With
        /// the buffer on, replies start with a tag byte. To tell a tag from a value, this reads the
        /// checksum twice: the first read resets the sum, so the second has a known value.
        pub(in crate::driver) async fn find_buffer(&mut self) -> Result<(), Error<T::Error>> {
            if Engine::<M, T>::BUFFER.is_some() || self.engine.buffer.is_confirmed() {
                return Ok(());
            }
            self.engine.checksum.forget();
            let mut answer = 0;
            for _ in 0..2 {
                self.engine.inbox.expect_stray_replies();
                io!(self.drain())?;
                io!(self.request((Want::Anything, 0), |encoder, out| {
                    encoder.request_checksum(out);
                    Ok(())
                }))?;
                answer = io!(self.reply())?;
            }
            if ![CHECKSUM_TAG, FRESH_CHECKSUM].contains(&answer) {
                return Err(Error::NoReply);
            }
            self.engine.set_buffer(Buffer::Confirmed { is_on: answer == CHECKSUM_TAG });
            // If the byte just read was the reply's tag, the checksum itself follows and must be
            // discarded.
            self.engine.inbox.expect_stray_replies();
            io!(self.drain())
        }
    }
);
