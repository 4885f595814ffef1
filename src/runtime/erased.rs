//! Type-erased wrappers for links and delays, so that the driver is compiled once for each kind of
//! link (SPI, UART and so on) instead of once for each concrete type.

use alloc::boxed::Box;
use core::fmt;
use core::marker::PhantomData;

use embedded_hal::delay::DelayNs;

use super::BusError;
use crate::Error;
use crate::transport::kind::{Direction, Kind};
use crate::transport::{self, Link, Micros, Register, Wiring};

type Outcome<T = ()> = Result<T, Error<BusError>>;

pub struct AnyDelay(pub Box<dyn DelayNs + Send>);

#[deny(clippy::missing_trait_methods)]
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

/// The methods of [`Transport`](transport::Transport), in a form that a trait object can have.
pub trait DynTransport: Send {
    fn wiring(&self) -> Wiring;
    fn write(&mut self, register: Register, bytes: &[u8], delay: Delay) -> Outcome;
    fn write_unless_full(&mut self, byte: u8, delay: Delay) -> Outcome;
    fn finish(&mut self, delay: Delay) -> Outcome;
    fn exchange(&mut self, bytes: &mut [u8]) -> Outcome;
    fn read(&mut self, register: Register, within: Micros, delay: Delay) -> Outcome<Option<u8>>;
    fn wait_until_ready(&mut self, within: Micros, delay: Delay) -> Outcome<bool>;
    fn wait_for_irq(&mut self, within: Micros, delay: Delay) -> Outcome<bool>;
    fn avoid_short_sleeps(&mut self);
    fn set_reset(&mut self, held: bool) -> Outcome;
}

fn erase<T>(outcome: Result<T, Error<impl fmt::Debug>>) -> Outcome<T> {
    outcome.map_err(|error| error.map_bus(BusError::new))
}

/// A link as a [`DynTransport`], with its bus errors turned into text.
pub struct Erased<T>(pub T);

impl<T: transport::Transport + Send> DynTransport for Erased<T> {
    fn wiring(&self) -> Wiring {
        self.0.wiring()
    }

    fn write(&mut self, register: Register, bytes: &[u8], mut delay: Delay) -> Outcome {
        erase(self.0.write(register, bytes, &mut delay))
    }

    fn write_unless_full(&mut self, byte: u8, mut delay: Delay) -> Outcome {
        erase(self.0.write_unless_full(byte, &mut delay))
    }

    fn finish(&mut self, mut delay: Delay) -> Outcome {
        erase(self.0.finish(&mut delay))
    }

    fn exchange(&mut self, bytes: &mut [u8]) -> Outcome {
        erase(self.0.exchange(bytes))
    }

    fn read(&mut self, from: Register, within: Micros, mut delay: Delay) -> Outcome<Option<u8>> {
        erase(self.0.read(from, within, &mut delay))
    }

    fn wait_until_ready(&mut self, within: Micros, mut delay: Delay) -> Outcome<bool> {
        erase(self.0.wait_until_ready(within, &mut delay))
    }

    fn wait_for_irq(&mut self, within: Micros, mut delay: Delay) -> Outcome<bool> {
        erase(self.0.wait_for_irq(within, &mut delay))
    }

    fn avoid_short_sleeps(&mut self) {
        self.0.avoid_short_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Outcome {
        erase(self.0.set_reset(held))
    }
}

/// A boxed [`DynTransport`] plus two facts that the driver needs at compile time: the kind of link,
/// `K`, and whether the link can read, `R`.
pub struct Typed<K, R>(Box<dyn DynTransport>, PhantomData<fn() -> (K, R)>);

impl<K, R> Typed<K, R> {
    pub fn new(link: Box<dyn DynTransport>) -> Self {
        Self(link, PhantomData)
    }
}

impl<K: Kind, R: Direction> Link for Typed<K, R> {
    type Error = BusError;
    type Kind = K;
    type Direction = R;

    fn wiring(&self) -> Wiring {
        self.0.wiring()
    }
}

#[deny(clippy::missing_trait_methods)]
impl<K: Kind, R: Direction> transport::Transport for Typed<K, R> {
    fn write(&mut self, register: Register, bytes: &[u8], delay: &mut impl DelayNs) -> Outcome {
        self.0.write(register, bytes, delay)
    }

    fn write_unless_full(&mut self, byte: u8, delay: &mut impl DelayNs) -> Outcome {
        self.0.write_unless_full(byte, delay)
    }

    fn finish(&mut self, delay: &mut impl DelayNs) -> Outcome {
        self.0.finish(delay)
    }

    fn exchange(&mut self, bytes: &mut [u8]) -> Outcome {
        self.0.exchange(bytes)
    }

    fn read(
        &mut self,
        register: Register,
        within: Micros,
        delay: &mut impl DelayNs,
    ) -> Outcome<Option<u8>> {
        self.0.read(register, within, delay)
    }

    fn wait_until_ready(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<bool> {
        self.0.wait_until_ready(within, delay)
    }

    fn wait_for_irq(&mut self, within: Micros, delay: &mut impl DelayNs) -> Outcome<bool> {
        self.0.wait_for_irq(within, delay)
    }

    fn avoid_short_sleeps(&mut self) {
        self.0.avoid_short_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Outcome {
        self.0.set_reset(held)
    }
}
