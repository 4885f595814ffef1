//! Any of the real transports behind one type, so that the driver is compiled only once for each
//! model and kind of link.

use std::cell::Cell;
use std::future::poll_fn;
use std::marker::PhantomData;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;

use embassy_futures::yield_now;
use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;
use noritake_vfd::Error;
use noritake_vfd::sim::{Delay, Fault, Simulator};
use noritake_vfd::transport::kind::{Direction, Kind};
use noritake_vfd::transport::{AsyncTransport, Link, Micros, Register, Transport, Wired, Wiring};

pub type Boxed<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;
pub type Outcome<T = ()> = Result<T, Error<Fault>>;

enum Operation<'a> {
    Write(Register, &'a [u8]),
    Finish,
    Exchange(&'a mut [u8]),
    Read(Register, Micros, &'a mut Option<u8>),
    Ready(Micros, &'a mut bool),
}

trait Bus {
    fn perform(&mut self, operation: Operation<'_>, delay: &mut Delay) -> Outcome;
    fn begin<'a>(
        &'a mut self,
        operation: Operation<'a>,
        delay: &'a mut Delay,
    ) -> Boxed<'a, Outcome>;
    fn set_reset(&mut self, held: bool) -> Outcome;
    fn avoid_short_sleeps(&mut self);
}

impl<T: Transport<Error = Fault> + AsyncTransport> Bus for T {
    fn perform(&mut self, operation: Operation<'_>, delay: &mut Delay) -> Outcome {
        match operation {
            Operation::Write(register, bytes) => Transport::write(self, register, bytes, delay),
            Operation::Finish => Transport::finish(self, delay),
            Operation::Exchange(bytes) => Transport::exchange(self, bytes),
            Operation::Read(register, within, out) => {
                Transport::read(self, register, within, delay).map(|byte| *out = byte)
            }
            Operation::Ready(within, out) => {
                Transport::wait_until_ready(self, within, delay).map(|ready| *out = ready)
            }
        }
    }

    fn begin<'a>(
        &'a mut self,
        operation: Operation<'a>,
        delay: &'a mut Delay,
    ) -> Boxed<'a, Outcome> {
        Box::pin(async move {
            match operation {
                Operation::Write(register, bytes) => {
                    AsyncTransport::write(self, register, bytes, delay).await
                }
                Operation::Finish => AsyncTransport::finish(self, delay).await,
                Operation::Exchange(bytes) => AsyncTransport::exchange(self, bytes).await,
                Operation::Read(register, within, out) => {
                    *out = AsyncTransport::read(self, register, within, delay).await?;
                    Ok(())
                }
                Operation::Ready(within, out) => {
                    *out = AsyncTransport::wait_until_ready(self, within, delay).await?;
                    Ok(())
                }
            }
        })
    }

    fn set_reset(&mut self, held: bool) -> Outcome {
        Transport::set_reset(self, held)
    }

    fn avoid_short_sleeps(&mut self) {
        Transport::avoid_short_sleeps(self);
    }
}

/// How an async operation on the bus goes on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Progress {
    #[default]
    Prompt,
    /// It waits once before it starts, as for a shared bus.
    Hesitant,
    /// It stays pending, wherever it has come to.
    Stalled,
}

/// The control lines that are connected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pins {
    pub mb: bool,
    pub reset: bool,
}

pub struct Wires {
    bus: Box<dyn Bus>,
    wiring: Wiring,
    delay: Delay,
    pub progress: Rc<Cell<Progress>>,
}

impl Wires {
    pub fn new<T>(link: T, sim: &Simulator, pins: Pins) -> Self
    where
        T: Transport<Error = Fault> + AsyncTransport + 'static,
    {
        let link = Wired::new(link).with_reset(sim.reset_pin());
        let (mut wiring, bus): (_, Box<dyn Bus>) = if pins.mb {
            let link = link.with_busy(sim.busy_pin());
            (link.wiring(), Box::new(link))
        } else {
            (link.wiring(), Box::new(link))
        };
        wiring.reset = pins.reset;
        Self { bus, wiring, delay: sim.delay(), progress: Rc::default() }
    }

    fn perform(&mut self, operation: Operation<'_>) -> Outcome {
        self.bus.perform(operation, &mut self.delay)
    }

    async fn perform_async(&mut self, operation: Operation<'_>) -> Outcome {
        let is_write = matches!(operation, Operation::Write(..) | Operation::Exchange(_));
        if is_write && self.progress.get() == Progress::Hesitant {
            yield_now().await;
        }
        let mut future = self.bus.begin(operation, &mut self.delay);
        poll_fn(|task| match self.progress.get() {
            Progress::Stalled => Poll::Pending,
            _ => future.as_mut().poll(task),
        })
        .await
    }
}

pub struct AnyLink<K, D>(Wires, PhantomData<(K, D)>);

impl<K, D> From<Wires> for AnyLink<K, D> {
    fn from(wires: Wires) -> Self {
        Self(wires, PhantomData)
    }
}

impl<K: Kind, D: Direction> Link for AnyLink<K, D> {
    type Error = Fault;
    type Kind = K;
    type Direction = D;

    fn wiring(&self) -> Wiring {
        self.0.wiring
    }
}

impl<K: Kind, D: Direction> Transport for AnyLink<K, D> {
    fn write(&mut self, register: Register, bytes: &[u8], _: &mut impl DelayNs) -> Outcome {
        self.0.perform(Operation::Write(register, bytes))
    }

    fn finish(&mut self, _: &mut impl DelayNs) -> Outcome {
        self.0.perform(Operation::Finish)
    }

    fn exchange(&mut self, bytes: &mut [u8]) -> Outcome {
        self.0.perform(Operation::Exchange(bytes))
    }

    fn read(
        &mut self,
        register: Register,
        within: Micros,
        _: &mut impl DelayNs,
    ) -> Outcome<Option<u8>> {
        let mut byte = None;
        self.0.perform(Operation::Read(register, within, &mut byte)).map(|()| byte)
    }

    fn wait_until_ready(&mut self, within: Micros, _: &mut impl DelayNs) -> Outcome<bool> {
        let mut ready = false;
        self.0.perform(Operation::Ready(within, &mut ready)).map(|()| ready)
    }

    fn avoid_short_sleeps(&mut self) {
        self.0.bus.avoid_short_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Outcome {
        self.0.bus.set_reset(held)
    }
}

impl<K: Kind, D: Direction> AsyncTransport for AnyLink<K, D> {
    async fn write(
        &mut self,
        register: Register,
        bytes: &[u8],
        _: &mut impl AsyncDelayNs,
    ) -> Outcome {
        self.0.perform_async(Operation::Write(register, bytes)).await
    }

    async fn finish(&mut self, _: &mut impl AsyncDelayNs) -> Outcome {
        self.0.perform_async(Operation::Finish).await
    }

    async fn exchange(&mut self, bytes: &mut [u8]) -> Outcome {
        self.0.perform_async(Operation::Exchange(bytes)).await
    }

    async fn read(
        &mut self,
        register: Register,
        within: Micros,
        _: &mut impl AsyncDelayNs,
    ) -> Outcome<Option<u8>> {
        let mut byte = None;
        self.0.perform_async(Operation::Read(register, within, &mut byte)).await.map(|()| byte)
    }

    async fn wait_until_ready(
        &mut self,
        within: Micros,
        _: &mut impl AsyncDelayNs,
    ) -> Outcome<bool> {
        let mut ready = false;
        self.0.perform_async(Operation::Ready(within, &mut ready)).await.map(|()| ready)
    }

    fn avoid_short_sleeps(&mut self) {
        self.0.bus.avoid_short_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Outcome {
        self.0.bus.set_reset(held)
    }
}
