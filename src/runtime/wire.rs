//! Any link and any delay behind one type, so that a driver is compiled once for each kind of link.

use alloc::boxed::Box;
use core::fmt;
use core::marker::PhantomData;

use embedded_hal::delay::DelayNs;

use super::BusError;
use crate::Error;
use crate::transport::kind::{Direction, Kind};
use crate::transport::{Link, Micros, Register, Transport, Wiring};

type Outcome<T = ()> = Result<T, Error<BusError>>;

pub struct AnyDelay(pub Box<dyn DelayNs + Send>);

impl DelayNs for AnyDelay {
    fn delay_ns(&mut self, time: u32) {
        self.0.delay_ns(time);
    }

    fn delay_us(&mut self, time: u32) {
        self.0.delay_us(time);
    }

    fn delay_ms(&mut self, time: u32) {
        self.0.delay_ms(time);
    }
}

type Delay<'a> = &'a mut dyn DelayNs;

/// [`Transport`] as a trait object.
pub trait Wire: Send {
    fn lines(&self) -> Wiring;
    fn send(&mut self, register: Register, bytes: &[u8], delay: Delay) -> Outcome;
    fn try_send(&mut self, byte: u8, delay: Delay) -> Outcome;
    fn rest(&mut self, delay: Delay) -> Outcome;
    fn swap(&mut self, bytes: &mut [u8]) -> Outcome;
    fn receive(&mut self, register: Register, within: Micros, delay: Delay) -> Outcome<Option<u8>>;
    fn is_ready(&mut self, within: Micros, delay: Delay) -> Outcome<bool>;
    fn is_called(&mut self, within: Micros, delay: Delay) -> Outcome<bool>;
    fn spare_sleeps(&mut self);
    fn hold_reset(&mut self, held: bool) -> Outcome;
}

fn erase<T>(outcome: Result<T, Error<impl fmt::Debug>>) -> Outcome<T> {
    outcome.map_err(|error| error.map_bus(BusError::new))
}

impl<T: Transport + Send> Wire for T {
    fn lines(&self) -> Wiring {
        self.wiring()
    }

    fn send(&mut self, register: Register, bytes: &[u8], mut delay: Delay) -> Outcome {
        erase(self.write(register, bytes, &mut delay))
    }

    fn try_send(&mut self, byte: u8, mut delay: Delay) -> Outcome {
        erase(self.write_unless_full(byte, &mut delay))
    }

    fn rest(&mut self, mut delay: Delay) -> Outcome {
        erase(self.finish(&mut delay))
    }

    fn swap(&mut self, bytes: &mut [u8]) -> Outcome {
        erase(self.exchange(bytes))
    }

    fn receive(&mut self, from: Register, within: Micros, mut delay: Delay) -> Outcome<Option<u8>> {
        erase(self.read(from, within, &mut delay))
    }

    fn is_ready(&mut self, within: Micros, mut delay: Delay) -> Outcome<bool> {
        erase(self.wait_until_ready(within, &mut delay))
    }

    fn is_called(&mut self, within: Micros, mut delay: Delay) -> Outcome<bool> {
        erase(self.wait_for_irq(within, &mut delay))
    }

    fn spare_sleeps(&mut self) {
        self.avoid_short_sleeps();
    }

    fn hold_reset(&mut self, held: bool) -> Outcome {
        erase(self.set_reset(held))
    }
}

/// A [`Wire`] with its kind `K` and its direction `R` back in its type.
pub struct Typed<K, R>(Box<dyn Wire>, PhantomData<fn() -> (K, R)>);

impl<K, R> Typed<K, R> {
    pub fn new(wire: Box<dyn Wire>) -> Self {
        Self(wire, PhantomData)
    }
}

impl<K: Kind, R: Direction> Link for Typed<K, R> {
    type Error = BusError;
    type Kind = K;
    type Direction = R;

    fn wiring(&self) -> Wiring {
        self.0.lines()
    }
}

impl<K: Kind, R: Direction> Transport for Typed<K, R> {
    fn write(&mut self, register: Register, bytes: &[u8], delay: &mut impl DelayNs) -> Outcome {
        self.0.send(register, bytes, delay)
    }

    fn write_unless_full(&mut self, byte: u8, delay: &mut impl DelayNs) -> Outcome {
        self.0.try_send(byte, delay)
    }

    fn finish(&mut self, delay: &mut impl DelayNs) -> Outcome {
        self.0.rest(delay)
    }

    fn exchange(&mut self, bytes: &mut [u8]) -> Outcome {
        self.0.swap(bytes)
    }

    fn read(
        &mut self,
        register: Register,
        within: Micros,
        delay: &mut impl DelayNs,
    ) -> Outcome<Option<u8>> {
        self.0.receive(register, within, delay)
    }

    fn wait_until_ready(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<bool> {
        self.0.is_ready(within, delay)
    }

    fn wait_for_irq(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<bool> {
        self.0.is_called(within, delay)
    }

    fn avoid_short_sleeps(&mut self) {
        self.0.spare_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Outcome {
        self.0.hold_reset(held)
    }
}
