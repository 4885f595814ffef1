//! When the next bytes may go. This does no I/O: it says what to wait for.

use super::{BusySignal, Micros, Register, Wiring, packets};

/// The longest write. With the 224 bytes at which a GU256x8 raises MB, it just fills the buffer.
pub const BURST: usize = 32;
/// Working drivers put no more than this in a packet.
const PAYLOAD: usize = BURST - packets::FRAMING;

/// One byte for the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(4))] // moves as one word on a Cortex-M0
pub struct Byte {
    pub value: u8,
    pub style: Style,
    /// The datasheet's busy time, in µs.
    pub busy: u16,
}

impl Byte {
    pub const fn plain(value: u8, busy: u16) -> Self {
        Self { value, style: Style::empty(), busy }
    }
}

bitflags::bitflags! {
    /// How a byte is sent.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Style: u8 {
        /// With RS low.
        const INSTRUCTION = 1;
        /// The busy signal says nothing about it, so its time must be waited out.
        const TIMED = 2;
        /// Not escaped.
        const VERBATIM = 4;
    }
}

/// A family's signal timing.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// How long after a byte the busy signal can be believed.
    pub lag: Micros,
    /// Added to each time-out, for work that the driver does not know of.
    pub patience: Micros,
    /// From power-up or a hardware reset until the busy signal can be believed.
    pub start_up: Micros,
}

/// Bytes that can go back to back.
#[derive(Clone, Debug)]
pub struct Burst {
    bytes: [u8; BURST],
    len: usize,
    /// How long the module may stay busy once the last byte has arrived.
    backlog: Micros,
    style: Style,
}

impl Burst {
    pub const fn new() -> Self {
        Self { bytes: [0; BURST], len: 0, backlog: 0, style: Style::empty() }
    }

    pub fn clear(&mut self) {
        (self.len, self.backlog, self.style) = (0, 0, Style::empty());
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        self.bytes.get_mut(..self.len).unwrap_or_default()
    }

    pub fn register(&self) -> Register {
        if self.style.contains(Style::INSTRUCTION) { Register::Instruction } else { Register::Data }
    }

    pub fn frame_as_packet(&mut self) {
        self.len = packets::frame(&mut self.bytes, self.len);
    }
}

/// Something to do before the next write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// Bring the link to rest.
    Finish,
    Sleep(Micros),
    /// Wait for the busy signal to clear, for at most this long.
    Ready(Micros),
}

/// What the host owes the module. Debts are paid before the next write, not after the last, and
/// are struck off only once paid, so a cancelled wait is simply made again.
#[derive(Clone, Debug)]
pub struct Pacer {
    sleep: Micros,
    /// The backlog to allow for while watching the busy signal; 0 for no need to look.
    watch: Micros,
    /// Wire time of a byte, in µs.
    pub byte_time: u16,
    busy: BusySignal,
    /// The module queues bytes.
    pub buffered: bool,
    /// Bytes may still be in the host's UART, or a strobe or chip select may be active.
    pub unfinished: bool,
}

impl Pacer {
    pub fn new(wiring: Wiring, buffered: bool) -> Self {
        let byte_time = wiring.byte_time.min(u16::MAX.into()) as u16;
        Self { sleep: 0, watch: 0, byte_time, busy: wiring.busy, buffered, unfinished: true }
    }

    /// The time that the next byte's own journey gives the module. Without a buffer, SPI and I2C
    /// may not even start a byte while it is busy.
    fn grace(&self, uart: bool) -> Micros {
        if uart || self.buffered { self.byte_time.into() } else { 0 }
    }

    /// Adds a byte that keeps the module `busy`, and says whether another may follow at once.
    pub fn add(&self, burst: &mut Burst, byte: Byte, busy: Micros, uart: bool) -> bool {
        if let Some(place) = burst.bytes.get_mut(burst.len) {
            *place = byte.value;
            burst.len += 1;
        }
        burst.style |= byte.style;
        burst.backlog = burst.backlog.saturating_sub(self.grace(uart)).saturating_add(busy);
        burst.len < PAYLOAD && (self.buffered || burst.backlog <= self.grace(uart))
    }

    /// Takes on the debt for a burst. This comes before the write, which may arrive and yet fail.
    pub fn charge(&mut self, burst: &Burst, timing: Timing, uart: bool) {
        let watched = self.busy != BusySignal::None && !burst.style.contains(Style::TIMED);
        self.watch = if watched { burst.backlog.max(1) } else { 0 };
        self.sleep = if burst.backlog <= self.grace(uart) {
            0
        } else if watched {
            // A UART's `flush` may return while the last byte is still on the wire.
            timing.lag + if uart { self.byte_time.into() } else { 0 }
        } else {
            burst.backlog
        };
    }

    /// Owes a module that needs `sleep`, and then at most `backlog` more.
    pub fn owe(&mut self, sleep: Micros, backlog: Micros) {
        self.sleep = self.sleep.saturating_add(sleep);
        self.watch = self.watch.saturating_add(backlog);
        if self.busy != BusySignal::Line {
            // Out of step, the busy flag cannot be read: the bus may be between two nibbles.
            self.sleep = self.sleep.saturating_add(core::mem::take(&mut self.watch));
        }
    }

    /// Looks at MB before the next write, if it is wired, allowing for this `backlog`.
    pub fn suspect(&mut self, backlog: Micros) {
        if self.busy == BusySignal::Line {
            self.watch = self.watch.saturating_add(backlog);
        }
    }

    /// The longest that the module may still be busy.
    pub fn backlog(&self) -> Micros {
        self.sleep.saturating_add(self.watch)
    }

    /// Forgets the debts, as the module has shown that it is idle or has been reset.
    pub fn forgive(&mut self) {
        (self.sleep, self.watch) = (0, 0);
    }

    pub fn wait(&self, timing: Timing, uart: bool) -> Option<Wait> {
        // A UART that is slower than the module is left to stream.
        if self.unfinished && (self.sleep > 0 || !uart) {
            Some(Wait::Finish)
        } else if self.sleep > 0 {
            Some(Wait::Sleep(self.sleep))
        } else if self.watch > 0 {
            let doubled = self.watch.saturating_add(self.watch);
            Some(Wait::Ready(doubled.saturating_add(timing.patience)))
        } else {
            None
        }
    }

    pub fn waited(&mut self, wait: Wait) {
        match wait {
            Wait::Finish => self.unfinished = false,
            Wait::Sleep(time) => self.sleep = self.sleep.saturating_sub(time),
            Wait::Ready(_) => self.watch = 0,
        }
    }
}
