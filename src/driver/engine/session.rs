//! All that a driver knows of its module between calls.

use core::marker::PhantomData;

use super::EncoderOf;
use super::inbox::{Inbox, Want};
use super::ledger::{Entry, Ledger};
use crate::Error;
use crate::geometry::Area;
use crate::model::facts::{Facts, Places};
use crate::model::{Extent, Model};
use crate::protocol::Encoder;
use crate::protocol::command::{Command, Hazard, Risk};
use crate::protocol::reply::Report;
use crate::transport::kind::Medium;
use crate::transport::kind::sealed::{Direction, Kind};
use crate::transport::pacing::{Burst, Pacer, Timing, Wait};
use crate::transport::{Link, Micros, Wiring};

type Table<P, T> = <P as Places>::Of<T>;

/// How often an I2C transfer that was refused is tried again, and how long after.
const NACK_RETRIES: u8 = 8;
const NACK_PAUSE: Micros = 2000;

// The small fields come first, where a Cortex-M0 reaches them in one instruction.
#[repr(C)]
pub struct Session<M: Model, L> {
    pub pacer: Pacer,
    /// Covers all that was sent since a call last ended well.
    pub hazard: Hazard,
    /// The sum of the bytes since the checksum was read, and whether the module's should agree.
    pub sum: u8,
    pub sum_is_shared: bool,
    /// The module reports its port unasked.
    pub port_reports: bool,
    /// NACKs in a row, and whether the latest is still to be made good.
    nacks: u8,
    refused: bool,
    /// Counts calls, so that a polled flush can tell that another has come between.
    pub calls: u16,
    touched: Area,
    pub encoder: EncoderOf<M>,
    pub inbox: Inbox,
    entries: Table<<M::Firmware as Facts>::Surfaces, Entry>,
    reports: Table<<M::Firmware as Facts>::Reports, Report>,
    link: PhantomData<fn() -> L>,
}

impl<M: Model, L: Link> Session<M, L> {
    pub const TIMING: Timing = EncoderOf::<M>::TIMING;
    pub const MEDIUM: Medium = L::Kind::MEDIUM;
    pub const UART: bool = matches!(Self::MEDIUM, Medium::Uart);
    pub const SPI: bool = matches!(Self::MEDIUM, Medium::Spi);
    pub const PACKETS: bool = L::Kind::PACKETS;
    /// Any byte clocked may bring a key back.
    pub const EXCHANGES: bool = Self::SPI && L::Direction::READS && EncoderOf::<M>::HAS_KEYBOARD;
    pub const READS_UART: bool = Self::UART && L::Direction::READS;

    /// Enough filler for the longest command: a whole frame, or 255 bytes of data.
    pub const LONGEST: u16 = {
        let frame = M::SIZE.width.div_ceil(8) * M::SIZE.height.div_ceil(8) * 8;
        (if frame > 256 { frame as u16 } else { 256 }) + Hazard::LEAST
    };

    pub fn new(wiring: Wiring) -> Self {
        Self {
            pacer: Pacer::new(wiring, M::Firmware::ALWAYS_BUFFERED || Self::PACKETS),
            hazard: Hazard::default(),
            sum: 0,
            sum_is_shared: false,
            port_reports: false,
            nacks: 0,
            refused: false,
            calls: 0,
            touched: Area::ALL,
            encoder: M::Firmware::encoder(Self::MEDIUM),
            inbox: Inbox::default(),
            entries: <M::Firmware as Facts>::Surfaces::filled(Entry::FREE),
            reports: <M::Firmware as Facts>::Reports::filled(Report::default()),
            link: PhantomData,
        }
    }

    pub fn ledger(&mut self) -> Ledger<'_> {
        let address = self.encoder.address();
        Ledger { entries: self.entries.as_mut(), touched: &mut self.touched, address }
    }

    /// Whether the UART must be read while writing, lest its receiver overflow.
    pub fn listens(&self) -> bool {
        Self::READS_UART && (EncoderOf::<M>::HAS_KEYBOARD || self.port_reports)
    }

    /// Takes the module to be anywhere inside a command that runs this `risk`.
    pub fn lose_step(&mut self, risk: Risk) {
        self.expose(if risk.contains(Risk::LENGTH) { Self::LONGEST } else { Hazard::LEAST }, risk);
    }

    fn expose(&mut self, filler: u16, risk: Risk) {
        self.hazard.filler = self.hazard.filler.max(filler);
        self.hazard.risk |= risk;
    }

    /// Begins a call, and gives the hazard to recover from if the last one did not end well.
    pub fn begin(&mut self) -> Result<Hazard, Error<L::Error>> {
        self.calls = self.calls.wrapping_add(1);
        (self.nacks, self.refused) = (0, false);
        if self.hazard.filler > 0 {
            if self.take_untold_store() {
                return Err(Error::StoreInterrupted(None));
            }
            if self.hazard.risk.contains(Risk::DOTS) {
                Ledger { address: 0, ..self.ledger() }.damage(Area::ALL);
            }
            self.encoder.expect_recovery();
            self.sum_is_shared = false;
            // Bringing the link to rest may itself complete a byte.
            self.pacer.unfinished = true;
            self.pacer.owe(Self::TIMING.lag, 1000);
        }
        Ok(self.hazard)
    }

    /// Whether a write to the EEPROM is under way that the user has not been told of.
    pub fn take_untold_store(&mut self) -> bool {
        let untold = self.hazard.risk.contains(Risk::UNTOLD);
        self.hazard.risk.remove(Risk::UNTOLD);
        untold
    }

    /// Ends a call that went well.
    pub fn end(&mut self) {
        self.hazard = Hazard::default();
        if self.listens() || Self::EXCHANGES {
            self.inbox.want = Want::Nothing;
        }
    }

    pub fn end_request(&mut self) {
        self.inbox.want = Want::Nothing;
        self.end();
    }

    /// Notes a command that is about to be sent.
    pub fn note(&mut self, command: &Command) {
        self.lose_step(command.risk);
        self.expose(Hazard::LEAST.saturating_add(command.data_len), Risk::empty());
        if command.blanks {
            self.hazard.risk |= Risk::DOTS;
            self.ledger().blank();
        } else if !command.damage.is_empty() {
            self.hazard.risk |= Risk::DOTS;
            self.ledger().damage(command.damage);
        }
    }

    pub fn wait(&self) -> Option<Wait> {
        self.pacer.wait(Self::TIMING, Self::UART)
    }

    /// Cuts a sleep into pieces that leave no time for the UART's receiver to overflow.
    pub fn shorten(&self, wait: Wait) -> Wait {
        match wait {
            Wait::Sleep(time) if self.listens() => {
                Wait::Sleep(time.min(Micros::from(self.pacer.byte_time / 2).max(100)))
            }
            wait => wait,
        }
    }

    /// Whether the last write must be made again.
    pub fn take_refusal(&mut self) -> bool {
        Self::MEDIUM == Medium::I2c && core::mem::take(&mut self.refused)
    }

    pub fn charge(&mut self, burst: &Burst) {
        self.pacer.charge(burst, Self::TIMING, Self::UART);
    }

    /// Takes the outcome of a write.
    pub fn written(&mut self, outcome: Result<(), Error<L::Error>>) -> Result<(), Error<L::Error>> {
        if Self::MEDIUM == Medium::I2c {
            if matches!(outcome, Err(Error::Nack(_))) && self.nacks < NACK_RETRIES {
                (self.nacks, self.refused) = (self.nacks + 1, true);
                self.pacer.owe(NACK_PAUSE, 0);
                return Ok(());
            }
            self.nacks = 0;
        }
        outcome?;
        self.pacer.unfinished = Self::UART;
        Ok(())
    }

    /// Takes the outcome of a read.
    pub fn hear(&mut self, byte: Option<u8>) {
        let dialect = self.encoder.dialect(self.pacer.buffered);
        self.inbox.hear(byte, dialect, self.encoder.address(), self.reports.as_mut());
    }

    pub fn mark_reports_early(&mut self) {
        self.reports.as_mut().iter_mut().for_each(|report| report.early = true);
    }

    /// Takes the oldest report that `suits`. A loss is told once those before it are gone.
    pub fn report(
        &mut self,
        suits: impl Fn(&Report) -> bool,
    ) -> Result<Option<Report>, Error<L::Error>> {
        let report = self.inbox.dequeue(self.reports.as_mut(), suits);
        if report.is_none() && core::mem::take(&mut self.inbox.overflowed) {
            return Err(Error::QueueOverflow);
        }
        Ok(report)
    }
}
