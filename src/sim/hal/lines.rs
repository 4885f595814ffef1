//! How the simulated module reacts to each edge on its parallel bus and its reset line.

use super::Fault;
use crate::sim::clock::{MICROSECOND, Nanos};
use crate::sim::firmware::Medium;
use crate::sim::module::Family;
use crate::sim::world::World;
use crate::sim::{Module, Received, Violation};

const RESET_PULSE: Nanos = 100;

/// How long the data must be stable before the ENABLE edge on a GU600's parallel port.
const PORT_SET_UP: Nanos = 125;
const PORT_PULSE: Nanos = 125;
/// How long the data must be held after the ENABLE edge. A GU600 reads the data when its busy pin
/// (MB) rises, up to 10 µs after that edge.
const PORT_HOLD: Nanos = 10 * MICROSECOND + 250;

/// How long RS and R/W must be stable before a strobe on the GU112x16's bus. This time,
/// `DATA_SET_UP`, `STROBE_PULSE` and `CYCLE` are those of the HD44780 LCD controller.
const ADDRESS_SET_UP: Nanos = 60;
const DATA_SET_UP: Nanos = 195;
const STROBE_PULSE: Nanos = 450;
const CYCLE: Nanos = 1000;
/// The GU112x16's minimum pause between two nibbles, and between setting the bus width and reading
/// the status.
const LCD_PAUSE: Nanos = 40 * MICROSECOND;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Data(u8),
    Enable,
    RegisterSelect,
    ReadWrite,
    Reset,
}

#[derive(Clone, Copy, Debug, Default)]
struct Level {
    high: bool,
    since: Nanos,
}

/// A byte that is half transferred on a 4-bit bus.
#[derive(Clone, Copy, Debug)]
pub enum Nibble {
    Written { high: u8, at: Nanos },
    Read { low: u8 },
}

/// The state of the wires between the host and the module.
#[derive(Debug, Default)]
pub struct Lines {
    data: [Level; 8],
    enable: Level,
    register_select: Level,
    read_write: Level,
    reset: Level,
    /// The byte that the module drives onto the data lines during a read.
    driven: Option<u8>,
    hold_until: Nanos,
    next_cycle: Nanos,
    next_status_read: Nanos,
    pub nibble: Option<Nibble>,
    pub spi_is_torn: bool,
    pub last_received_at: Nanos,
}

impl Lines {
    /// Creates the lines with every strobe and the reset line inactive.
    pub fn new(module: &Module) -> Self {
        let is_i80 = module.family == Family::Lcd7806 && module.i80;
        let level = |high| Level { high, since: 0 };
        let enable = level(is_i80 || module.is_gu600() && module.falling_edge);
        Self { enable, read_write: level(is_i80), reset: level(true), ..Self::default() }
    }

    pub fn is_in_reset(&self) -> bool {
        !self.reset.high
    }

    pub fn sample(&mut self, line: Line) -> bool {
        let is_pulled_low = |bit: u8| self.driven.is_some_and(|levels| levels >> bit & 1 == 0);
        !matches!(line, Line::Data(bit) if is_pulled_low(bit)) && self.level(line).high
    }

    fn level(&mut self, line: Line) -> &mut Level {
        match line {
            Line::Data(bit) => &mut self.data[usize::from(bit)],
            Line::Enable => &mut self.enable,
            Line::RegisterSelect => &mut self.register_select,
            Line::ReadWrite => &mut self.read_write,
            Line::Reset => &mut self.reset,
        }
    }
}

impl World {
    fn require(&mut self, time: Nanos, violation: Violation) {
        if self.clock.now() < time {
            self.effects.report(violation);
        }
    }

    pub(super) fn drive(&mut self, line: Line, high: bool) -> Result<(), Fault> {
        let now = self.clock.now();
        if self.lines.level(line).high == high {
            return Ok(());
        }
        let (is_lcd, is_i80) = (self.module.family == Family::Lcd7806, self.module.i80);
        let is_active = high != if is_lcd { is_i80 } else { self.module.falling_edge };
        let reads = if is_i80 { line == Line::ReadWrite } else { self.lines.read_write.high };
        if line == Line::Enable && is_active && !(is_lcd && reads) {
            self.faults.before_byte()?;
        }
        let since = core::mem::replace(self.lines.level(line), Level { high, since: now }).since;
        match line {
            Line::Data(_) => self.require(self.lines.hold_until, Violation::Hold),
            Line::Reset if high => {
                self.require(since + RESET_PULSE, Violation::Pulse);
                self.restart(false);
            }
            Line::Enable if !is_lcd && is_active => return self.latch_port(),
            Line::Enable if !is_lcd => self.require(since + PORT_PULSE, Violation::Pulse),
            Line::Enable | Line::ReadWrite if is_lcd && (line == Line::Enable || is_i80) => {
                if is_active {
                    self.begin_cycle(reads);
                } else {
                    self.require(since + STROBE_PULSE, Violation::Pulse);
                    if self.lines.driven.take().is_none() {
                        return self.latch_bus();
                    }
                }
            }
            Line::RegisterSelect | Line::ReadWrite if self.lines.enable.high != is_i80 => {
                self.effects.report(Violation::Hold);
            }
            _ => {}
        }
        Ok(())
    }

    /// Reads the data lines as a byte, and reports a violation if any changed within the last
    /// `set_up` nanoseconds.
    fn steady_data(&mut self, set_up: Nanos) -> u8 {
        let data = self.lines.data;
        let changed = data.iter().map(|level| level.since).max().unwrap_or(0);
        self.require(changed + set_up, Violation::SetUp);
        data.iter().rfold(0, |byte, level| byte << 1 | u8::from(level.high))
    }

    fn latch_port(&mut self) -> Result<(), Fault> {
        let (now, data) = (self.clock.now(), self.steady_data(PORT_SET_UP));
        self.lines.hold_until = now + PORT_HOLD;
        self.deliver(data.into(), Medium::Parallel, now, now);
        self.faults.after_byte()
    }

    fn begin_cycle(&mut self, reads: bool) {
        let direction_since = if self.module.i80 { 0 } else { self.lines.read_write.since };
        let address_since = self.lines.register_select.since.max(direction_since);
        self.require(address_since + ADDRESS_SET_UP, Violation::SetUp);
        self.require(self.lines.next_cycle, Violation::Pulse);
        self.lines.next_cycle = self.clock.now() + CYCLE;
        if reads {
            self.lines.driven = Some(self.read_bus());
        }
    }

    fn read_bus(&mut self) -> u8 {
        match self.lines.nibble.take() {
            Some(Nibble::Read { low }) => return low << 4,
            Some(Nibble::Written { .. }) => return 0xFF,
            None => {}
        }
        let (now, rs_low) = (self.clock.now(), !self.lines.register_select.high);
        self.check_not_early(
            now,
            if rs_low { self.lines.next_status_read } else { self.schedule.idle_at },
        );
        let (value, end) = self.run(now, |firmware, context| firmware.read(rs_low, context));
        let is_busy = now < self.schedule.idle_at || self.faults.busy_is_stuck;
        if !rs_low {
            self.schedule.add(now, now, now, end.max(self.schedule.idle_at));
        }
        if self.firmware.is_four_bit() {
            self.lines.nibble = Some(Nibble::Read { low: value & 0x0F });
        }
        value | u8::from(rs_low && is_busy) << 7
    }

    fn latch_bus(&mut self) -> Result<(), Fault> {
        let (now, data) = (self.clock.now(), self.steady_data(DATA_SET_UP));
        let byte = match self.lines.nibble.take() {
            None if self.firmware.is_four_bit() => {
                self.check_not_early(now, self.schedule.idle_at);
                self.lines.nibble = Some(Nibble::Written { high: data & 0xF0, at: now });
                return self.faults.after_byte();
            }
            None => data,
            Some(Nibble::Written { high, at }) => {
                self.check_not_early(now, at + LCD_PAUSE);
                high | data >> 4
            }
            Some(Nibble::Read { .. }) => data >> 4,
        };
        let rs_low = !self.lines.register_select.high;
        if rs_low && byte & 0xE0 == 0x20 {
            self.lines.next_status_read = now + LCD_PAUSE;
        }
        self.deliver(Received { byte, rs_low }, Medium::Parallel, now, now);
        self.faults.after_byte()
    }
}
