//! The driver's state: everything that it remembers about its module between calls.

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
    /// The functions that implement the cautious mode, or `None` unless `Setup::cautious` has
    /// turned it on.
    pub caution: Option<&'static Caution<EncoderOf<M>>>,
    /// How long to wait for the module to start after a later reset or power loss: the family's
    /// start-up time, or the time that the user set if that is longer.
    pub start_up_time: Micros,
    /// The module's "automatic I/O send" setting is on, so it reports changes of its I/O port
    /// without being asked.
    pub has_port_reports: bool,
    /// The program has called the driver's `refresh` method. The driver takes this to mean that the
    /// module may lose power, and with it its settings, without notice.
    pub expects_power_loss: bool,
    /// A reset has turned the module's packet mode on or off, so the module and the link disagree
    /// about whether to use packets.
    has_packet_mode_changed: bool,
}

impl<M: Model, L: Link> Engine<M, L> {
    pub const MEDIUM: Medium = L::Kind::MEDIUM;
    pub const REPLIES: ReplyPath = Self::MEDIUM.reply_path();
    /// Whether every SPI write must also read, as a GU256x8 may return a key with any byte.
    pub const EXCHANGES: bool = matches!(Self::REPLIES, ReplyPath::Clocked)
        && L::Direction::READS
        && EncoderOf::<M>::HAS_KEYBOARD;
    /// Whether the link is a UART that reads, so that keys may arrive while the driver is writing.
    pub const READS_WHILE_WRITING: bool =
        matches!(Self::REPLIES, ReplyPath::Pushed) && L::Direction::READS;
    /// Whether the module's receive buffer is on, or `None` if that is not known at compile time.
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

    /// The progress of the current packet, or `None` on a link without packets.
    pub(super) fn packet(&mut self) -> Option<&mut Packet> {
        L::Kind::PACKETS.then_some(&mut self.packet)
    }

    /// Records that the dots in `area` may have changed on the currently selected modules.
    pub fn damage(&mut self, area: Area) {
        self.ledger.damage(area, Owner::at(self.encoder.address()));
    }

    /// Notes that any dot of any module may have changed.
    pub fn damage_all(&mut self) {
        self.ledger.damage(Area::ALL, Owner::at(0));
    }

    /// The per-byte times that are used to estimate how long each drawing command takes.
    pub fn pace(&self) -> Pace {
        let follows_signal = self.pacer.has_signal() && self.caution.is_none();
        let margin = if follows_signal { 0 } else { self.encoder.margin().into() };
        // The byte time is capped at 1 ms so that sums of costs cannot overflow. A longer time
        // would not change the ratios between the costs.
        Pace { wire: self.pacer.byte_time().min(1000), margin }
    }

    /// Whether a stored setting has made the module and the link disagree about packet mode.
    /// Nothing can be sent while they do.
    pub fn has_wrong_packet_mode(&self) -> bool {
        self.encoder.stored_link().is_some() && self.has_packet_mode_changed
    }

    /// Starts a task. On I2C the task's first byte is then sent alone, so that it can be retried
    /// after a NACK.
    pub fn begin_task(&mut self) {
        if Self::MEDIUM.acknowledges() {
            self.bus.mark_untried();
        }
    }

    /// Whether the module sends key presses or I/O port changes without being asked.
    pub fn gets_reports(&self) -> bool {
        EncoderOf::<M>::HAS_KEYBOARD || self.has_port_reports
    }

    /// Whether the UART must be read during writes, so that incoming keys do not overflow its
    /// receiver.
    pub(super) fn must_read_while_writing(&self) -> bool {
        Self::READS_WHILE_WRITING && self.gets_reports()
    }

    pub fn set_buffer(&mut self, buffer: Buffer) {
        self.buffer = buffer;
        self.pace_for_stored_settings();
    }

    /// Tells the pacer whether it can rely on the module's receive buffer. The buffer must be on,
    /// and must not be off in the module's stored settings, which an unnoticed brown-out would
    /// restore.
    pub(super) fn pace_for_stored_settings(&mut self) {
        let stays_on =
            Self::BUFFER.is_some() || self.encoder.stored_link().is_none_or(|link| link.buffered);
        self.pacer.set_buffered(self.buffer.is_on() && stays_on);
    }

    /// Adopts the stored serial settings that a reset has just brought into effect.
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
