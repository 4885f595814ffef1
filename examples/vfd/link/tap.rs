//! A wrapper around a link. It records the link's traffic in the trace, and lets the tool use the
//! link directly while the driver also holds it.

use std::fmt::{self, Display};
use std::sync::{Arc, Mutex, MutexGuard};

use anyhow::{Result, anyhow};
use embedded_hal::delay::DelayNs;
use noritake_vfd::Error;
use noritake_vfd::transport::{Link, Micros, Register, Transport, Wiring};

use super::Clock;
use crate::trace::Trace;

/// A link whose traffic is recorded. Clones share the link: the driver has one, and the `Probe`
/// another.
pub struct Tap<T>(Arc<Mutex<Tapped<T>>>);

struct Tapped<T> {
    link: T,
    /// The control lines that are really connected. The wrapped link would report MB and /RES even
    /// where they are absent.
    wiring: Wiring,
    trace: Trace,
    /// `Some` on a 4-bit bus, where it holds a byte's high nibble until the low nibble has been
    /// sent.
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

/// A bus error in plain words. The driver's messages print a bus error with `Debug`, so this type's
/// `Debug` prints the original error's `Display` text.
pub struct BusFailure(String);

impl fmt::Debug for BusFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Converts a link's error to one whose message has no Rust debug text. Every link's errors pass
/// through this function.
fn in_plain_words(error: Error<impl Display>) -> Error<BusFailure> {
    match error {
        // A pin error is reworded, as the driver's own message would end in the `Debug` name of an
        // `ErrorKind`, which is always the unhelpful `Other`.
        Error::Pin(line, _) => Error::Bus(BusFailure(format!("the {line} line cannot be used"))),
        error => error.map_bus(|cause| BusFailure(cause.to_string())),
    }
}

impl<T: Link> Link for Tap<T> {
    type Error = BusFailure;
    type Kind = T::Kind;
    type Direction = T::Direction;

    fn wiring(&self) -> Wiring {
        self.lock().wiring
    }
}

type Outcome<V = ()> = Result<V, Error<BusFailure>>;

#[deny(clippy::missing_trait_methods)]
impl<T: Transport<Error: Display>> Transport for Tap<T> {
    fn write(&mut self, register: Register, bytes: &[u8], delay: &mut impl DelayNs) -> Outcome {
        let mut tapped = self.lock();
        tapped
            .link
            .write(register, bytes, delay)
            .map_err(in_plain_words)
            .inspect(|()| tapped.record(register, bytes))
    }

    fn write_unless_full(&mut self, byte: u8, delay: &mut impl DelayNs) -> Outcome {
        let mut tapped = self.lock();
        let outcome = tapped.link.write_unless_full(byte, delay).map_err(in_plain_words);
        outcome.inspect(|()| tapped.record(Register::Data, &[byte]))
    }

    fn finish(&mut self, delay: &mut impl DelayNs) -> Outcome {
        self.lock().link.finish(delay).map_err(in_plain_words)
    }

    fn exchange(&mut self, bytes: &mut [u8]) -> Outcome {
        let mut tapped = self.lock();
        tapped.record(Register::Data, bytes);
        tapped
            .link
            .exchange(bytes)
            .map_err(in_plain_words)
            .inspect(|()| tapped.trace.record_reply(bytes))
    }

    fn read(
        &mut self,
        register: Register,
        within: Micros,
        delay: &mut impl DelayNs,
    ) -> Outcome<Option<u8>> {
        let mut tapped = self.lock();
        tapped
            .link
            .read(register, within, delay)
            .map_err(in_plain_words)
            .inspect(|byte| tapped.trace.record_reply(byte.as_slice()))
    }

    fn wait_until_ready(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<bool> {
        self.lock().link.wait_until_ready(within, delay).map_err(in_plain_words)
    }

    fn wait_for_irq(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<bool> {
        self.lock().link.wait_for_irq(within, delay).map_err(in_plain_words)
    }

    fn avoid_short_sleeps(&mut self) {
        self.lock().link.avoid_short_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Outcome {
        self.lock().link.set_reset(held).map_err(in_plain_words)
    }
}

/// Direct access to a link, without the driver's pacing, for measuring how long the module stays
/// busy.
pub trait Probe {
    fn send(&mut self, register: Register, byte: u8, clock: &mut Clock) -> Result<()>;
    fn is_busy(&mut self, clock: &mut Clock) -> Result<bool>;
}

impl<T: Transport<Error: Display>> Probe for Tap<T> {
    fn send(&mut self, register: Register, byte: u8, clock: &mut Clock) -> Result<()> {
        self.write(register, &[byte], clock).and_then(|()| self.finish(clock)).map_err(as_text)
    }

    fn is_busy(&mut self, clock: &mut Clock) -> Result<bool> {
        self.wait_until_ready(0, clock).map(|is_ready| !is_ready).map_err(as_text)
    }
}

fn as_text(error: Error<BusFailure>) -> anyhow::Error {
    anyhow!("{error}")
}
