//! All that a driver knows of its module between calls.

use super::inbox::{Heard, Inbox, Want};
use super::ledger::Ledger;
use super::outbox::Outbox;
use super::packets::Packet;
use super::recovery::Recovery;
use super::{EncoderOf, LedgerOf};
use crate::Error;
use crate::geometry::{Area, Glass};
use crate::model::facts::Facts;
use crate::model::{Extent, Model};
use crate::protocol::command::{Command, Hazard, Risk};
use crate::protocol::wire::Timing;
use crate::protocol::{Checked, Encoder, LinkSettings, Owner, Recover, Replies, WireFormat};
use crate::transport::kind::Medium;
use crate::transport::kind::sealed::{Direction, Kind};
use crate::transport::pacing::{Pacer, Rules};
use crate::transport::{Link, Micros, Wiring};

bitflags::bitflags! {
    /// What a session takes to be so.
    #[derive(Clone, Copy, Debug)]
    pub struct Status: u16 {
        /// The bus is in use. If a call finds this set, nobody knows what arrived.
        const ON_THE_BUS = 1;
        /// The encoder has written a command that has not reached the outbox.
        const UNSENT = 1 << 1;
        /// A write to the EEPROM has begun, and its caller has not heard how it ended.
        const UNTOLD = 1 << 2;
        /// The module's buffer is on, so it tags its replies.
        const TAGGED = 1 << 3;
        /// That has been found out, or is fixed.
        const BUFFER_KNOWN = 1 << 4;
        /// The module reports its port unasked.
        const PORT_REPORTS = 1 << 5;
        /// The module's checksum should agree with `sum`.
        const SUM_SHARED = 1 << 6;
        /// The program uses the verified flush, and all checks since its last repaint have agreed.
        const VERIFIED = 1 << 7;
        /// The program uses `refresh`, so it expects the module to lose power unnoticed.
        const WARY = 1 << 8;
        /// A reset has turned packet mode on or off, and the link cannot follow.
        const WRONG_FRAMING = 1 << 9;
        /// The module shows its test screens, or will once the command in flight has gone.
        const TESTING = 1 << 10;
    }
}

pub struct Session<M: Model, L> {
    pub encoder: EncoderOf<M>,
    pub ledger: LedgerOf<M>,
    pub pacer: Pacer<(M, L)>,
    pub inbox: Inbox<<M::Firmware as Facts>::Reports>,
    pub outbox: Outbox<<M::Firmware as Facts>::Outbox>,
    pub(super) packet: Packet,
    pub(super) recovery: Recovery,
    pub status: Status,
    /// The sum of the bytes since the checksum was read.
    pub sum: u8,
    /// How often in a row an I2C write has been refused.
    pub(super) nacks: u8,
}

impl<M: Model, L: Link> Rules for (M, L) {
    const TIMING: Timing = EncoderOf::<M>::TIMING;
    const MEDIUM: Medium = L::Kind::MEDIUM;

    fn may_watch() -> bool {
        L::may_have_busy_signal()
    }
}

impl<M: Model, L: Link> Session<M, L> {
    pub const MEDIUM: Medium = L::Kind::MEDIUM;
    pub const UART: bool = matches!(Self::MEDIUM, Medium::Uart);
    pub const SPI: bool = matches!(Self::MEDIUM, Medium::Spi);
    pub const I2C: bool = matches!(Self::MEDIUM, Medium::I2c);
    pub const LCD_BUS: bool = matches!(Self::MEDIUM, Medium::Lcd4 | Medium::Lcd8);
    pub const PACKETS: bool = L::Kind::PACKETS;
    /// Any byte clocked may bring a key back.
    pub const EXCHANGES: bool = Self::SPI && L::Direction::READS && EncoderOf::<M>::HAS_KEYBOARD;
    /// Whether the module's buffer is on; `None` where that has to be found out.
    pub const BUFFER: Option<bool> = match Self::UART || Self::SPI || Self::I2C {
        _ if Self::PACKETS => Some(true),
        true => M::Firmware::BUFFER,
        false => Some(false),
    };

    #[inline(never)] // saves flash
    pub fn new(wiring: Wiring) -> Self {
        let buffered = Self::BUFFER == Some(true);
        Self {
            encoder: EncoderOf::<M>::new(Self::MEDIUM, Glass::new(M::SIZE)),
            ledger: Ledger::new(),
            pacer: Pacer::new(wiring, buffered),
            inbox: Inbox::new(),
            outbox: Outbox::new(),
            packet: Packet::NONE,
            recovery: Recovery::NONE,
            status: if buffered { Status::TAGGED } else { Status::empty() },
            sum: 0,
            nacks: 0,
        }
    }

    /// Clears `flag`, and says whether it was set.
    pub fn take(&mut self, flag: Status) -> bool {
        let was_set = self.status.contains(flag);
        self.status.remove(flag);
        was_set
    }

    /// Notes that `area` may have changed on the modules that are listening.
    pub fn damage(&mut self, area: Area) {
        self.ledger.damage(area, Owner::at(self.encoder.address()));
    }

    /// Notes that any dot of any module may have changed.
    pub fn damage_all(&mut self) {
        self.ledger.damage(Area::ALL, Owner::at(0));
    }

    /// Whether keys come unasked.
    pub fn gets_reports(&self) -> bool {
        EncoderOf::<M>::HAS_KEYBOARD || self.status.contains(Status::PORT_REPORTS)
    }

    /// Whether the UART must be read while writing, lest its receiver overflow.
    pub fn listens(&self) -> bool {
        Self::UART && L::Direction::READS && self.gets_reports()
    }

    /// Begins a call: takes stock of whatever the last one left unfinished.
    pub fn begin(&mut self) -> Result<(), Error<L::Error>> {
        self.take_stock();
        if self.take(Status::UNTOLD) {
            return Err(Error::StoreInterrupted(None));
        } else if self.status.contains(Status::WRONG_FRAMING) {
            return Err(Error::PacketModeChanged);
        }
        Ok(())
    }

    pub fn take_stock(&mut self) {
        if self.take(Status::ON_THE_BUS) {
            self.lose_track();
        } else if self.outbox.orphan() {
            self.end_without_data();
        }
        if self.take(Status::UNSENT) {
            self.inbox.withdraw_request();
            self.recover_from(Hazard { filler: 0, risk: self.recovery.unsent });
        }
        if self.take(Status::TESTING) {
            // The byte that ends the test may be swallowed, and the settings with it.
            self.recover_from(Hazard { filler: Hazard::LEAST, risk: Risk::empty() });
        }
        if self.inbox.abandon_request() == Want::Character && EncoderOf::<M>::HAS_KEYBOARD {
            // The line's characters must not be taken for keys, so filler sees them out.
            self.recover_from(Hazard { filler: self.longest_command(), risk: Risk::empty() });
        }
        // A brown-out zeroes the module's sum, which shows only if it was not zero.
        if self.sum == 0 {
            self.status.remove(Status::VERIFIED);
        }
    }

    /// Begins a call that sends the one `command` that `encode` writes.
    pub(super) fn begin_command(
        &mut self,
        command: &mut Command,
        encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
    ) -> Result<(), Error<L::Error>> {
        self.begin()?;
        self.be_wary();
        Ok(self.encode(command, encode)?)
    }

    /// Has `encode` write the empty `command`. From here on the settings that it makes count as the
    /// user's, and are sent by the next call if this one does not get to it.
    pub fn encode(
        &mut self,
        command: &mut Command,
        encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
    ) -> Checked {
        encode(&mut self.encoder, command)?;
        self.status |= Status::UNSENT;
        self.recovery.unsent = command.shape.risk & (Risk::POWER | Risk::PORT);
        self.damage(command.shape.damage);
        Ok(())
    }

    /// Cuts a sleep to a piece that leaves no time for the UART's receiver to overflow.
    pub(super) fn shorten(&self, time: Micros) -> Micros {
        let must_listen = self.listens() && !self.pacer.is_queued();
        // One byte can wait in the receiver while the next comes in.
        if must_listen { time.min(self.pacer.byte_time() * 3 / 2 + 1) } else { time }
    }

    /// Notes that a [`Step::Pause`](super::Step::Pause) has been made.
    pub(super) fn paused(&mut self) {
        self.advance_pulse();
        if Self::PACKETS {
            self.packet.paused();
        }
    }

    /// Has the next command set its whole scene, if the module may have lost power since the last.
    pub fn be_wary(&mut self) {
        if self.status.contains(Status::WARY) {
            self.encoder.forget_sent_state();
        }
    }

    /// Takes a byte that the module has sent, or that it has sent none.
    pub fn hear(&mut self, byte: Option<u8>) -> Heard {
        let dialect = self.encoder.dialect(self.status.contains(Status::TAGGED));
        self.inbox.hear(byte, dialect)
    }

    /// Notes whether the module's buffer is on.
    pub fn set_buffered(&mut self, buffered: bool) {
        self.status.set(Status::TAGGED, buffered);
        self.pace_for_stored_settings();
    }

    /// Bursts are safe only if they still are after a brown-out, which the driver may not notice.
    pub fn pace_for_stored_settings(&mut self) {
        let stays_on = Self::PACKETS || self.encoder.stored_link().is_none_or(|link| link.buffered);
        self.pacer.set_buffered(self.status.contains(Status::TAGGED) && stays_on);
    }

    /// Follows the serial settings that a reset has brought into effect.
    pub(super) fn follow(&mut self, link: LinkSettings) {
        if Self::BUFFER.is_none() {
            self.set_buffered(link.buffered);
        }
        if Self::UART {
            let wiring = Wiring::new().with_bit_rate(10 + u32::from(link.parity), link.baud);
            self.pacer.set_byte_time(wiring.byte_time);
            self.status.set(Status::PORT_REPORTS, link.port_reports);
        }
        let is_serial = Self::UART || Self::SPI || Self::I2C;
        self.status.set(Status::WRONG_FRAMING, is_serial && link.packets != Self::PACKETS);
    }
}
