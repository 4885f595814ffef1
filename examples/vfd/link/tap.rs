//! A link that tells what passes over it, and that can be reached past its driver.

use std::fmt::Debug;
use std::sync::{Arc, Mutex, MutexGuard};

use anyhow::{Result, anyhow};
use embedded_hal::delay::DelayNs;
use noritake_vfd::Error;
use noritake_vfd::transport::{Link, Micros, Register, Transport, Wiring};

use super::Clock;
use crate::trace::Trace;

/// Its clones share the link.
pub struct Tap<T>(Arc<Mutex<Tapped<T>>>);

struct Tapped<T> {
    link: T,
    /// The link's own would count lines that are not there.
    wiring: Wiring,
    trace: Trace,
    /// On a 4-bit bus: the first half of a byte, if that has been sent.
    nibble: Option<Option<u8>>,
}

impl<T> Tapped<T> {
    fn record(&mut self, register: Register, bytes: &[u8]) {
        let rs_low = register == Register::Instruction;
        for &byte in bytes {
            match &mut self.nibble {
                None => self.trace.record(byte, rs_low),
                Some(first) => match first.take() {
                    Some(high) => self.trace.record(high | byte >> 4, rs_low),
                    None => *first = Some(byte),
                },
            }
        }
    }
}

impl<T> Tap<T> {
    pub fn new(link: T, wiring: Wiring, trace: Trace, is_narrow: bool) -> Self {
        Self(Arc::new(Mutex::new(Tapped {
            link,
            wiring,
            trace,
            nibble: is_narrow.then_some(None),
        })))
    }

    fn lock(&self) -> MutexGuard<'_, Tapped<T>> {
        self.0.lock().expect("one thread uses the link")
    }
}

impl<T> Clone for Tap<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Link> Link for Tap<T> {
    type Error = T::Error;
    type Kind = T::Kind;
    type Direction = T::Direction;

    fn wiring(&self) -> Wiring {
        self.lock().wiring
    }
}

type Outcome<T, V = ()> = Result<V, Error<<T as Link>::Error>>;

#[deny(clippy::missing_trait_methods)]
impl<T: Transport> Transport for Tap<T> {
    fn write(&mut self, register: Register, bytes: &[u8], delay: &mut impl DelayNs) -> Outcome<T> {
        let mut tapped = self.lock();
        tapped.link.write(register, bytes, delay).inspect(|()| tapped.record(register, bytes))
    }

    fn write_unless_full(&mut self, byte: u8, delay: &mut impl DelayNs) -> Outcome<T> {
        let mut tapped = self.lock();
        let outcome = tapped.link.write_unless_full(byte, delay);
        outcome.inspect(|()| tapped.record(Register::Data, &[byte]))
    }

    fn finish(&mut self, delay: &mut impl DelayNs) -> Outcome<T> {
        self.lock().link.finish(delay)
    }

    fn exchange(&mut self, bytes: &mut [u8]) -> Outcome<T> {
        let mut tapped = self.lock();
        tapped.record(Register::Data, bytes);
        tapped.link.exchange(bytes).inspect(|()| tapped.trace.hear(bytes))
    }

    fn read(
        &mut self,
        register: Register,
        within: Micros,
        delay: &mut impl DelayNs,
    ) -> Outcome<T, Option<u8>> {
        let mut tapped = self.lock();
        tapped.link.read(register, within, delay).inspect(|byte| tapped.trace.hear(byte.as_slice()))
    }

    fn wait_until_ready(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<T, bool> {
        self.lock().link.wait_until_ready(within, delay)
    }

    fn wait_for_irq(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<T, bool> {
        self.lock().link.wait_for_irq(within, delay)
    }

    fn avoid_short_sleeps(&mut self) {
        self.lock().link.avoid_short_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Outcome<T> {
        self.lock().link.set_reset(held)
    }
}

/// A link with no driver to pace it.
pub trait Probe {
    fn send(&mut self, register: Register, byte: u8, clock: &mut Clock) -> Result<()>;
    fn is_busy(&mut self, clock: &mut Clock) -> Result<bool>;
}

impl<T: Transport> Probe for Tap<T> {
    fn send(&mut self, register: Register, byte: u8, clock: &mut Clock) -> Result<()> {
        self.write(register, &[byte], clock).and_then(|()| self.finish(clock)).map_err(as_text)
    }

    fn is_busy(&mut self, clock: &mut Clock) -> Result<bool> {
        self.wait_until_ready(0, clock).map(|is_ready| !is_ready).map_err(as_text)
    }
}

fn as_text(error: Error<impl Debug>) -> anyhow::Error {
    anyhow!("{error}")
}
