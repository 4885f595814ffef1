//! The simulated GU112x16's serial connector. A host on the parallel bus can use it as I/O lines,
//! or as a *bridge* to another SPI or UART device.

use std::collections::VecDeque;
use std::vec::Vec;

use crate::sim::clock::{Nanos, SECOND};

const HOST_BUSY: u8 = 0x40;

#[derive(Debug, Default)]
pub struct Port {
    /// The argument of the last "configure port" command (F4h), or `None` if there has been no such
    /// command, in which case all lines are inputs.
    settings: Option<u8>,
    outputs: u8,
    pub inputs: u8,
    /// The outgoing bytes that wait here until the HB (host busy) input allows them to be sent.
    held: Vec<u8>,
    /// The time at which the transmission ends. This becomes `None` once a status read has reported
    /// the end.
    sent_at: Option<Nanos>,
    /// The received byte, which sets the RXC status flag. It stays until it is read or another
    /// replaces it.
    received: Option<u8>,
    /// The bytes that SPI is still clocking in, each with the time at which it will be complete.
    arriving: VecDeque<(Nanos, u8)>,
    pub incoming: VecDeque<u8>,
    pub outgoing: Vec<u8>,
}

impl Port {
    pub fn configure(&mut self, settings: Option<u8>) {
        (self.settings, self.outputs, self.sent_at, self.received) = (settings, 0, None, None);
        self.held.clear();
        self.arriving.clear();
    }

    fn bridge(&self) -> Option<u8> {
        self.settings.filter(|settings| settings & 0x80 == 0)
    }

    pub fn put(&mut self, byte: u8) {
        match self.bridge() {
            Some(_) => self.held.push(byte),
            None => self.outputs = byte,
        }
    }

    /// Sends the waiting bytes, unless the HB (host busy) input holds them back. In UART mode, also
    /// receives the next incoming byte if the previously received byte has been read.
    pub fn run(&mut self, now: Nanos) {
        let Some(settings) = self.bridge() else { return };
        let (is_uart, speed) = (settings & 0x40 != 0, usize::from(settings & 3));
        if is_uart && self.received.is_none() {
            self.received = self.incoming.pop_front();
        }
        if settings & 0x10 != 0 && self.inputs & HOST_BUSY != 0 {
            return;
        }
        let byte_time = match is_uart {
            true => (10 + Nanos::from(settings >> 3 & 1)) * SECOND / (4800 << speed),
            false => 8 * SECOND / [4_000_000, 1_000_000, 250_000, 125_000][speed],
        };
        for byte in self.held.drain(..) {
            self.outgoing.push(byte);
            let end = self.sent_at.unwrap_or(0).max(now) + byte_time;
            self.sent_at = Some(end);
            if !is_uart {
                self.arriving.push_back((end, self.incoming.pop_front().unwrap_or(0xFF)));
            }
        }
    }

    fn receive_until(&mut self, now: Nanos) {
        let whole = self.arriving.partition_point(|&(end, _)| end <= now);
        let last = self.arriving.drain(..whole).next_back();
        self.received = last.map(|(_, byte)| byte).or(self.received);
    }

    pub fn status(&mut self, now: Nanos) -> u8 {
        self.run(now);
        self.receive_until(now);
        let is_sent = self.sent_at.take_if(|end| *end <= now).is_some();
        let is_pending = self.sent_at.is_some() || !self.held.is_empty();
        let flags =
            [self.inputs & HOST_BUSY != 0, is_pending, is_sent, self.received.is_some(), false];
        flags.into_iter().fold(0, |status, flag| status << 1 | u8::from(flag))
    }

    pub fn take(&mut self, now: Nanos) -> u8 {
        self.receive_until(now);
        let directions = self.settings.unwrap_or(0xFF);
        match self.bridge() {
            Some(_) => self.received.take().unwrap_or(0),
            None => (self.inputs & directions | self.outputs & !directions) & 0x7F,
        }
    }
}
