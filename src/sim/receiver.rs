//! The simulated module's receiver: when it can accept a byte, its buffer, its busy pin (MB) and
//! packet parsing.

use std::collections::VecDeque;
use std::vec::Vec;

use super::Module;
use super::clock::{MICROSECOND, Nanos};
use super::firmware::Medium;
use super::module::Family;

const BUFFER: usize = 256;
/// The GU256x8 raises its busy pin (MB) when more bytes than this are waiting.
const HIGH_WATER: usize = 224;
/// The minimum time from the start of one SPI byte to the start of the next, for a GU600 with its
/// buffer on. It is the length of a byte at 500 kHz.
const SPI_PITCH: Nanos = 16 * MICROSECOND;
const PACKET_DATA: u8 = 32;

#[derive(Clone, Copy, Debug)]
struct Work {
    arrival: Nanos,
    start: Nanos,
    end: Nanos,
}

/// The timeline of the module's work: when each unfinished byte arrived, and when its execution
/// starts and ends.
#[derive(Debug, Default)]
pub struct Schedule {
    work: VecDeque<Work>,
    /// The time at which the module finishes starting up. It accepts no byte before then.
    starting_until: Nanos,
    pub idle_at: Nanos,
    pub time_worked: Nanos,
    next_spi_byte: Nanos,
}

impl Schedule {
    pub fn restart(&mut self, ready: Nanos) {
        self.work.clear();
        (self.starting_until, self.idle_at) = (ready, ready);
    }

    /// Records that a byte started at the time `begun`, and returns the earliest time at which the
    /// module could have accepted it.
    pub fn admit(&mut self, begun: Nanos, medium: Medium, module: &Module) -> Nanos {
        if medium == Medium::Parallel || !module.is_buffered() {
            self.idle_at
        } else if medium == Medium::Spi && module.is_gu600() {
            core::mem::replace(&mut self.next_spi_byte, begun + SPI_PITCH).max(self.starting_until)
        } else {
            self.starting_until
        }
    }

    /// The time at which the module can start to execute a byte that comes in at `arrival`. A GU600
    /// takes 10 µs to notice a byte.
    pub fn start_of(&self, arrival: Nanos, module: &Module) -> Nanos {
        self.idle_at.max(arrival + if module.is_gu600() { 10 * MICROSECOND } else { 0 })
    }

    pub fn add(&mut self, now: Nanos, arrival: Nanos, start: Nanos, end: Nanos) {
        self.work.drain(..self.work.partition_point(|work| work.end <= now));
        self.work.push_back(Work { arrival, start, end });
        self.idle_at = end;
        self.time_worked += end - start;
    }

    pub fn is_full(&self, time: Nanos) -> bool {
        self.work.len() - self.work.partition_point(|work| work.start <= time) >= BUFFER
    }

    /// The earliest time, at or after `now`, at which the busy pin (MB) is in the state `busy`.
    /// Only the bytes received so far count. Returns `None` if the pin will not reach that state.
    pub fn next_level(&self, busy: bool, now: Nanos, module: &Module) -> Option<Nanos> {
        let lag = if module.is_gu600() { 10 } else { 20 } * MICROSECOND;
        let starting = (0, self.starting_until);
        if module.family == Family::K660 {
            let backlog = self.work.len().checked_sub(HIGH_WATER + 1).map(|index| self.work[index]);
            return next_level(
                [starting].into_iter().chain(backlog.map(|work| (0, work.start))),
                busy,
                now,
            );
        }
        let unfinished = self.work.range(self.work.partition_point(|work| work.end <= now)..);
        let pulses = unfinished.map(|work| (work.arrival + lag, work.end));
        next_level([starting].into_iter().chain(pulses), busy, now)
    }
}

/// The earliest time, at or after `now`, at which the busy pin is in the state `busy`. `pulses`
/// gives the rise and fall times of each busy period, in order.
fn next_level(
    mut pulses: impl Iterator<Item = (Nanos, Nanos)>,
    busy: bool,
    now: Nanos,
) -> Option<Nanos> {
    if busy {
        return pulses.find(|&(_, fall)| fall > now).map(|(rise, _)| rise.max(now));
    }
    Some(pulses.fold(now, |time, (rise, fall)| if rise <= time { time.max(fall) } else { time }))
}

#[derive(Debug)]
pub enum PacketStatus {
    Stray,
    Partial,
    Accepted(Vec<u8>),
    Rejected,
}

#[derive(Debug, Default)]
pub struct PacketParser {
    packet: Vec<u8>,
}

impl PacketParser {
    pub fn feed(&mut self, byte: u8) -> PacketStatus {
        self.packet.push(byte);
        let verdict = match self.packet.as_slice() {
            [0x02] => return PacketStatus::Partial,
            [_] => PacketStatus::Stray,
            [_, len @ 1..=PACKET_DATA, rest @ ..] if rest.len() < usize::from(*len) + 2 => {
                return PacketStatus::Partial;
            }
            [_, _, data @ .., sum, 0x03]
                if data.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte)) == *sum =>
            {
                PacketStatus::Accepted(data.into())
            }
            _ => PacketStatus::Rejected,
        };
        self.packet.clear();
        verdict
    }

    pub fn is_idle(&self) -> bool {
        self.packet.is_empty()
    }
}
