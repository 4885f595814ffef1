//! All that a driver knows of its module between calls.

use super::buffer::Buffer;
use super::bus::Bus;
use super::caution::Caution;
use super::checksum::Checksum;
use super::inbox::Inbox;
use super::ledger::Ledger;
use super::outbox::Outbox;
use super::pacing::Pacer;
use super::pacing::clocks::{SleepCutter, Stopwatch};
use super::packet::Packet;
use super::recovery::Recovery;
use super::source::LedgerOf;
use super::unfinished::Unfinished;
use crate::geometry::{Area, Glass};
use crate::model::facts::{EncoderOf, Facts};
use crate::model::{Extent, Model};
use crate::protocol::stroke::Pace;
use crate::protocol::{Encoder, LinkSettings, Owner, Recover, Replies, WireFormat};
use crate::transport::kind::sealed::{Direction, Kind};
use crate::transport::kind::{Medium, ReplyPath};
use crate::transport::{Link, Micros, Wiring};

pub struct Engine<M: Model, L> {
    pub encoder: EncoderOf<M>,
    pub ledger: LedgerOf<M>,
    pub pacer: Pacer<(M, L)>,
    pub inbox: Inbox<<M::Firmware as Facts>::Reports>,
    pub outbox: Outbox<<M::Firmware as Facts>::Outbox, (M, L)>,
    pub checksum: Checksum,
    pub unfinished: Unfinished,
    pub stopwatch: Stopwatch,
    pub(super) sleep_cutter: SleepCutter,
    pub(super) bus: Bus,
    pub(super) buffer: Buffer,
    pub(super) recovery: Recovery,
    packet: Packet,
    /// Set in the cautious mode.
    pub caution: Option<Caution<EncoderOf<M>>>,
    /// The time that a later reset or power loss is given: the family's, or the user's if longer.
    pub start_up_time: Micros,
    /// The module reports its port unasked.
    pub has_port_reports: bool,
    /// The program uses `refresh`, so it expects the module to lose power unnoticed.
    pub expects_power_loss: bool,
    /// A reset has turned packet mode on or off, and the link cannot follow.
    has_packet_mode_changed: bool,
}

impl<M: Model, L: Link> Engine<M, L> {
    pub const MEDIUM: Medium = L::Kind::MEDIUM;
    pub const REPLIES: ReplyPath = Self::MEDIUM.reply_path();
    /// Any byte clocked may bring a key back.
    pub const EXCHANGES: bool = matches!(Self::REPLIES, ReplyPath::Clocked)
        && L::Direction::READS
        && EncoderOf::<M>::HAS_KEYBOARD;
    /// Keys may arrive in the host's receiver while it writes.
    pub const READS_WHILE_WRITING: bool =
        matches!(Self::REPLIES, ReplyPath::Pushed) && L::Direction::READS;
    /// Whether the module's buffer is on; `None` where that has to be found out.
    pub const BUFFER: Option<bool> = match Self::MEDIUM.is_serial() {
        _ if L::Kind::PACKETS => Some(true),
        true => M::Firmware::BUFFER,
        false => Some(false),
    };

    #[inline(never)] // saves flash
    pub fn new(wiring: Wiring) -> Self {
        let is_on = Self::BUFFER == Some(true);
        Self {
            encoder: EncoderOf::<M>::new(Self::MEDIUM, Glass::new(M::SIZE)),
            ledger: Ledger::new(),
            pacer: Pacer::new(wiring, is_on),
            inbox: Inbox::new(),
            outbox: Outbox::new(),
            checksum: Checksum::UNKNOWN,
            unfinished: Unfinished::Nothing,
            stopwatch: Stopwatch::Stopped,
            sleep_cutter: SleepCutter::default(),
            bus: Bus::Unused,
            buffer: Buffer::Assumed { is_on },
            recovery: Recovery::None,
            packet: Packet::None,
            caution: None,
            start_up_time: EncoderOf::<M>::TIMING.start_up,
            has_port_reports: false,
            expects_power_loss: false,
            has_packet_mode_changed: false,
        }
    }

    /// The state of the framing, on a link that sends packets.
    pub(super) fn packet(&mut self) -> Option<&mut Packet> {
        L::Kind::PACKETS.then_some(&mut self.packet)
    }

    /// Notes that `area` may have changed on the modules that are listening.
    pub fn damage(&mut self, area: Area) {
        self.ledger.damage(area, Owner::at(self.encoder.address()));
    }

    /// Notes that any dot of any module may have changed.
    pub fn damage_all(&mut self) {
        self.ledger.damage(Area::ALL, Owner::at(0));
    }

    /// What strokes are priced at.
    pub fn pace(&self) -> Pace {
        let follows_signal = self.pacer.has_signal() && self.caution.is_none();
        let margin = if follows_signal { 0 } else { self.encoder.margin().into() };
        // On any slower wire all costs keep their ratios, and this keeps their sums small.
        Pace { wire: self.pacer.byte_time().min(1000), margin }
    }

    /// Whether the link can no longer reach the module, which takes a setting that this driver stored.
    pub fn has_wrong_packet_mode(&self) -> bool {
        self.encoder.stored_link().is_some() && self.has_packet_mode_changed
    }

    /// Notes that a task begins. On I2C its first byte then goes alone, so that it can be retried.
    pub fn begin_task(&mut self) {
        if Self::MEDIUM.acknowledges() {
            self.bus.mark_untried();
        }
    }

    /// Whether keys come unasked.
    pub fn gets_reports(&self) -> bool {
        EncoderOf::<M>::HAS_KEYBOARD || self.has_port_reports
    }

    /// Whether the UART must be read while writing, lest its receiver overflow.
    pub(super) fn must_read_while_writing(&self) -> bool {
        Self::READS_WHILE_WRITING && self.gets_reports()
    }

    pub fn set_buffer(&mut self, buffer: Buffer) {
        self.buffer = buffer;
        self.pace_for_stored_settings();
    }

    /// Bursts are safe only if they still are after a brown-out, which the driver may not notice.
    pub(super) fn pace_for_stored_settings(&mut self) {
        let stays_on =
            Self::BUFFER.is_some() || self.encoder.stored_link().is_none_or(|link| link.buffered);
        self.pacer.set_buffered(self.buffer.is_on() && stays_on);
    }

    /// Follows the serial settings that a reset has brought into effect.
    pub(super) fn follow(&mut self, link: LinkSettings) {
        if Self::BUFFER.is_none() {
            self.set_buffer(Buffer::Assumed { is_on: link.buffered });
        }
        if Self::MEDIUM.is_asynchronous() {
            let wiring = Wiring::new().with_bit_rate(10 + u32::from(link.parity), link.baud);
            self.pacer.set_byte_time(wiring.byte_time);
            self.has_port_reports = link.port_reports;
        }
        self.has_packet_mode_changed = Self::MEDIUM.is_serial() && link.packets != L::Kind::PACKETS;
    }
}
