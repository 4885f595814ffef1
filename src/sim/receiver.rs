//! The module's way in: when it can take a byte, its buffer, MB and packets.

use std::collections::VecDeque;
use std::vec::Vec;

use super::Module;
use super::clock::{MICROSECOND, Nanos};
use super::firmware::Medium;
use super::module::Family;

const BUFFER: usize = 256;
/// The GU256x8 raises MB when more bytes than this are waiting.
const HIGH_WATER: usize = 224;
/// From the start of one SPI byte to the next, for a GU600's buffer: a byte's length at 500 kHz.
const SPI_PITCH: Nanos = 16 * MICROSECOND;
const PACKET_DATA: u8 = 32;

#[derive(Clone, Copy, Debug)]
struct Work {
    arrival: Nanos,
    start: Nanos,
    end: Nanos,
}

/// The bytes that the module has not finished with, oldest first.
#[derive(Debug, Default)]
pub struct Schedule {
    work: VecDeque<Work>,
    /// Until then it is starting up, and takes nothing.
    deaf_until: Nanos,
    pub idle_at: Nanos,
    pub time_worked: Nanos,
    next_spi_byte: Nanos,
}

impl Schedule {
    pub fn restart(&mut self, ready: Nanos) {
        self.work.clear();
        (self.deaf_until, self.idle_at) = (ready, ready);
    }

    /// Notes that a byte has `begun`, and gives the time from which the module could take it.
    pub fn admit(&mut self, begun: Nanos, medium: Medium, module: &Module) -> Nanos {
        if medium == Medium::Parallel || !module.is_buffered() {
            self.idle_at
        } else if medium == Medium::Spi && module.is_gu600() {
            core::mem::replace(&mut self.next_spi_byte, begun + SPI_PITCH).max(self.deaf_until)
        } else {
            self.deaf_until
        }
    }

    /// When work on a byte can start. A GU600 first takes its 10 µs to notice it.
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

    /// The first time from `now` on at which MB is `busy`, as far as the bytes so far tell.
    pub fn next_level(&self, busy: bool, now: Nanos, module: &Module) -> Option<Nanos> {
        let lag = if module.is_gu600() { 10 } else { 20 } * MICROSECOND;
        let starting = (0, self.deaf_until);
        if module.family == Family::K660 {
            let crowd = self.work.len().checked_sub(HIGH_WATER + 1).map(|index| self.work[index]);
            return next_level(
                [starting].into_iter().chain(crowd.map(|work| (0, work.start))),
                busy,
                now,
            );
        }
        let unfinished = self.work.range(self.work.partition_point(|work| work.end <= now)..);
        let spells = unfinished.map(|work| (work.arrival + lag, work.end));
        next_level([starting].into_iter().chain(spells), busy, now)
    }
}

/// `spells` are the rise and fall of MB for each piece of work, in order.
fn next_level(
    mut spells: impl Iterator<Item = (Nanos, Nanos)>,
    busy: bool,
    now: Nanos,
) -> Option<Nanos> {
    if busy {
        return spells.find(|&(_, fall)| fall > now).map(|(rise, _)| rise.max(now));
    }
    Some(spells.fold(now, |time, (rise, fall)| if rise <= time { time.max(fall) } else { time }))
}

#[derive(Debug)]
pub enum Unframed {
    Stray,
    Partial,
    Accepted(Vec<u8>),
    Rejected,
}

#[derive(Debug, Default)]
pub struct Unframer {
    packet: Vec<u8>,
}

impl Unframer {
    pub fn feed(&mut self, byte: u8) -> Unframed {
        self.packet.push(byte);
        let verdict = match self.packet.as_slice() {
            [0x02] => return Unframed::Partial,
            [_] => Unframed::Stray,
            [_, len @ 1..=PACKET_DATA, rest @ ..] if rest.len() < usize::from(*len) + 2 => {
                return Unframed::Partial;
            }
            [_, _, data @ .., sum, 0x03]
                if data.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte)) == *sum =>
            {
                Unframed::Accepted(data.into())
            }
            _ => Unframed::Rejected,
        };
        self.packet.clear();
        verdict
    }

    pub fn is_idle(&self) -> bool {
        self.packet.is_empty()
    }
}
