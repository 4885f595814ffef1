//! Any transport behind one type, so that each driver is compiled once for each kind of link.

use std::fmt;
use std::marker::PhantomData;

use embedded_hal::delay::DelayNs;
use noritake_vfd::Error;
use noritake_vfd::transport::kind::{Kind, ReadWrite};
use noritake_vfd::transport::{Link, Micros, Register, Transport, Wiring};

use crate::trace::Trace;

/// A bus's own error, as text.
pub struct Cause(String);

impl fmt::Debug for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

type Outcome<T = ()> = Result<T, Error<Cause>>;
type Delay<'a> = &'a mut dyn DelayNs;

fn erase<T, E: fmt::Debug>(outcome: Result<T, Error<E>>) -> Outcome<T> {
    outcome.map_err(|error| error.map_bus(|cause| Cause(format!("{cause:?}"))))
}

/// [`Transport`] as a trait object.
pub trait Wire {
    fn lines(&self) -> Wiring;
    fn send(&mut self, register: Register, bytes: &[u8], delay: Delay) -> Outcome;
    fn rest(&mut self, delay: Delay) -> Outcome;
    fn swap(&mut self, bytes: &mut [u8]) -> Outcome;
    fn receive(&mut self, register: Register, within: Micros, delay: Delay) -> Outcome<Option<u8>>;
    fn is_ready(&mut self, within: Micros, delay: Delay) -> Outcome<bool>;
    fn hold_reset(&mut self, held: bool) -> Outcome;
}

impl<T: Transport> Wire for T {
    fn lines(&self) -> Wiring {
        self.wiring()
    }

    fn send(&mut self, register: Register, bytes: &[u8], mut delay: Delay) -> Outcome {
        erase(self.write(register, bytes, &mut delay))
    }

    fn rest(&mut self, mut delay: Delay) -> Outcome {
        erase(self.finish(&mut delay))
    }

    fn swap(&mut self, bytes: &mut [u8]) -> Outcome {
        erase(self.exchange(bytes))
    }

    fn receive(
        &mut self,
        register: Register,
        within: Micros,
        mut delay: Delay,
    ) -> Outcome<Option<u8>> {
        erase(self.read(register, within, &mut delay))
    }

    fn is_ready(&mut self, within: Micros, mut delay: Delay) -> Outcome<bool> {
        erase(self.wait_until_ready(within, &mut delay))
    }

    fn hold_reset(&mut self, held: bool) -> Outcome {
        erase(self.set_reset(held))
    }
}

/// A link of kind `K` that traces what it sends. One that cannot read says so when asked to.
pub struct AnyLink<K> {
    wire: Box<dyn Wire>,
    trace: Trace,
    /// On a 4-bit bus: the first half of a byte, if that has been sent.
    nibble: Option<Option<u8>>,
    kind: PhantomData<K>,
}

impl<K> AnyLink<K> {
    pub fn new(wire: Box<dyn Wire>, trace: Trace, is_narrow: bool) -> Self {
        Self { wire, trace, nibble: is_narrow.then_some(None), kind: PhantomData }
    }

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

impl<K: Kind> Link for AnyLink<K> {
    type Error = Cause;
    type Kind = K;
    type Direction = ReadWrite;

    fn wiring(&self) -> Wiring {
        self.wire.lines()
    }
}

impl<K: Kind> Transport for AnyLink<K> {
    fn write(&mut self, register: Register, bytes: &[u8], delay: &mut impl DelayNs) -> Outcome {
        self.wire.send(register, bytes, delay).inspect(|()| self.record(register, bytes))
    }

    fn finish(&mut self, delay: &mut impl DelayNs) -> Outcome {
        self.wire.rest(delay)
    }

    fn exchange(&mut self, bytes: &mut [u8]) -> Outcome {
        self.record(Register::Data, bytes);
        self.wire.swap(bytes)
    }

    fn read(
        &mut self,
        register: Register,
        within: Micros,
        delay: &mut impl DelayNs,
    ) -> Outcome<Option<u8>> {
        self.wire.receive(register, within, delay)
    }

    fn wait_until_ready(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<bool> {
        self.wire.is_ready(within, delay)
    }

    fn set_reset(&mut self, held: bool) -> Outcome {
        self.wire.hold_reset(held)
    }
}
