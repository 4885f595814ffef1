//! The control lines beside a bus: MB, /RES and /IRQ.

use embassy_futures::select::{Either, select};
use embassy_futures::yield_now;
use embedded_hal::digital::{self, InputPin, OutputPin, PinState};
use embedded_hal_async::digital::Wait;

use super::polling::Pauses;
use super::traits::forward_bytes;
use super::{AsyncTransport, BusySignal, Link, Micros, Register, Transport, Wiring};
use crate::modes::{asynch, blocking};
use crate::{Error, Line};

/// Stands for a control line that is not wired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct NoPin;

/// A link together with its MB, /RES and /IRQ pins. To make a `Wired`, call `with_busy`,
/// `with_reset` or `with_irq` on a link.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # let sim = Simulator::new(Module::GU128X64);
/// # let (device, mb, res) = (sim.spi(), sim.busy_pin(), sim.reset_pin());
/// use noritake_vfd::transport::Spi;
///
/// let link = Spi::new(device).with_busy(mb).with_reset(res);
/// let (spi, mb, res, _no_irq) = link.release();
/// ```
#[derive(Debug)]
pub struct Wired<T, MB = NoPin, RES = NoPin, IRQ = NoPin> {
    link: T,
    busy: MB,
    reset: RES,
    irq: IRQ,
    busy_level: PinState,
    /// Whether the host's delays are coarse: even the shortest lasts a whole timer tick. If so, a
    /// parallel bus's strobe pulses are timed by reading MB in a loop, which is much quicker.
    coarse: bool,
}

impl<T> Wired<T> {
    /// Wraps `link`, with no control lines yet. Start here to add MB, /RES or /IRQ to a link type
    /// of your own.
    pub const fn new(link: T) -> Self {
        Self {
            link,
            busy: NoPin,
            reset: NoPin,
            irq: NoPin,
            busy_level: PinState::High,
            coarse: false,
        }
    }
}

impl<T, RES, IRQ> Wired<T, NoPin, RES, IRQ> {
    /// Adds the MB pin, which is high while the module is busy.
    ///
    /// The driver keeps to the datasheet's worst-case times until it has seen MB rise in response
    /// to a byte. From then on, it waits for MB instead.
    pub fn with_busy<MB: InputPin>(self, busy: MB) -> Wired<T, MB, RES, IRQ> {
        let Self { link, reset, irq, busy_level, coarse, .. } = self;
        Wired { link, busy, reset, irq, busy_level, coarse }
    }

    /// Like [`with_busy`](Self::with_busy), but for an MB signal that is low while the module is
    /// busy, such as one that passes through an RS-232 receiver.
    pub fn with_inverted_busy<MB: InputPin>(self, busy: MB) -> Wired<T, MB, RES, IRQ> {
        Wired { busy_level: PinState::Low, ..self.with_busy(busy) }
    }
}

impl<T, MB, IRQ> Wired<T, MB, NoPin, IRQ> {
    /// Adds the /RES pin. The driver pulses it in `init` and in `hard_reset`.
    pub fn with_reset<RES: OutputPin>(self, reset: RES) -> Wired<T, MB, RES, IRQ> {
        let Self { link, busy, irq, busy_level, coarse, .. } = self;
        Wired { link, busy, reset, irq, busy_level, coarse }
    }
}

impl<T, MB, RES> Wired<T, MB, RES> {
    /// Adds the /IRQ pin, so that the driver can sleep until the pin pulses while it waits for a
    /// key. Only the async driver accepts this pin, as the pulse is too short to poll.
    pub fn with_irq<IRQ: Wait>(self, irq: IRQ) -> Wired<T, MB, RES, IRQ> {
        let Self { link, busy, reset, busy_level, coarse, .. } = self;
        Wired { link, busy, reset, irq, busy_level, coarse }
    }
}

impl<T, MB, RES, IRQ> Wired<T, MB, RES, IRQ> {
    /// Gives back the link, MB, /RES and /IRQ.
    pub fn release(self) -> (T, MB, RES, IRQ) {
        (self.link, self.busy, self.reset, self.irq)
    }
}

/// Gives a link the methods that wrap it in a [`Wired`].
macro_rules! control_lines {
    () => {
        $crate::transport::wired::control_lines! {
            with_busy, embedded_hal::digital::InputPin, [L];
            with_inverted_busy, embedded_hal::digital::InputPin, [L];
            with_reset, embedded_hal::digital::OutputPin, [super::NoPin, L];
            with_irq, embedded_hal_async::digital::Wait, [super::NoPin, super::NoPin, L];
        }
    };
    ($($name:ident, $pin:path, [$($lines:ty),*];)*) => {$(
        #[doc = concat!("See [`Wired::", stringify!($name), "`](super::Wired::", stringify!($name), ").")]
        pub fn $name<L: $pin>(self, pin: L) -> super::Wired<Self, $($lines),*> {
            super::Wired::new(self).$name(pin)
        }
    )*};
}
pub(super) use control_lines;

/// Traits that both real pins and [`NoPin`] implement, so that the same code works whether or not a
/// line is wired. Other crates cannot name these traits.
mod optional {
    use super::*;

    pub type Outcome<T> = Result<T, digital::ErrorKind>;

    fn kind(error: impl digital::Error) -> digital::ErrorKind {
        error.kind()
    }

    pub trait Input {
        const WIRED: bool = false;
        fn is(&mut self, _level: PinState) -> Outcome<bool> {
            Ok(false)
        }
    }

    pub trait Output {
        const WIRED: bool = false;
        fn set(&mut self, _level: PinState) -> Outcome<()> {
            Ok(())
        }
    }

    #[allow(async_fn_in_trait)]
    pub trait Awaitable {
        const WIRED: bool = false;
        async fn leave(&mut self, _level: PinState) -> Outcome<()> {
            Ok(())
        }
        async fn fall(&mut self) -> Outcome<()> {
            core::future::pending().await
        }
    }

    impl Input for NoPin {}
    impl Output for NoPin {}
    impl Awaitable for NoPin {}

    impl<P: InputPin> Input for P {
        const WIRED: bool = true;
        fn is(&mut self, level: PinState) -> Outcome<bool> {
            Ok(PinState::from(self.is_high().map_err(kind)?) == level)
        }
    }

    impl<P: OutputPin> Output for P {
        const WIRED: bool = true;
        fn set(&mut self, level: PinState) -> Outcome<()> {
            self.set_state(level).map_err(kind)
        }
    }

    impl<P: Wait> Awaitable for P {
        const WIRED: bool = true;
        async fn leave(&mut self, level: PinState) -> Outcome<()> {
            match level {
                PinState::High => self.wait_for_low().await.map_err(kind),
                PinState::Low => self.wait_for_high().await.map_err(kind),
            }
        }
        async fn fall(&mut self) -> Outcome<()> {
            self.wait_for_falling_edge().await.map_err(kind)
        }
    }
}
use optional::{Awaitable, Input, Output};

fn failed<E>(line: Line) -> impl Fn(digital::ErrorKind) -> Error<E> {
    move |kind| Error::Pin(line, kind)
}

#[deny(clippy::missing_trait_methods)]
impl<T: Link, MB: Input, RES: Output, IRQ: Awaitable> Link for Wired<T, MB, RES, IRQ> {
    type Error = T::Error;
    type Kind = T::Kind;
    type Direction = T::Direction;

    fn wiring(&self) -> Wiring {
        let mut wiring = self.link.wiring();
        if MB::WIRED {
            wiring.busy = BusySignal::Line;
        }
        wiring.reset |= RES::WIRED;
        wiring.irq |= IRQ::WIRED;
        wiring
    }

    fn may_have_busy_signal() -> bool {
        MB::WIRED || T::may_have_busy_signal()
    }

    fn may_have_reset_pin() -> bool {
        RES::WIRED || T::may_have_reset_pin()
    }
}

impl<T: Link, MB, RES: Output, IRQ> Wired<T, MB, RES, IRQ> {
    fn drive_reset(&mut self, held: bool) -> Result<(), Error<T::Error>> {
        self.reset.set(PinState::from(!held)).map_err(failed(Line::Reset))
    }
}

/// The longest delay, in ns, that [`StrobeDelay`] times with a busy loop. The loop reads the MB pin
/// just to pass time, and assumes that each read takes at least [`LOOK_NS`].
const STROBE_NS: u32 = 1000;
const LOOK_NS: u32 = 4;

/// A delay for strobe pulses, on a host whose own short delays are slow. If it holds the MB pin, it
/// busy-waits for delays of up to 1 µs by reading the pin in a loop. Every other delay goes to the
/// HAL.
struct StrobeDelay<'a, MB, D>(Option<&'a mut MB>, &'a mut D);

impl<'a, MB: Input, D> StrobeDelay<'a, MB, D> {
    fn new(is_coarse: bool, busy: &'a mut MB, delay: &'a mut D) -> Self {
        Self((is_coarse && MB::WIRED).then_some(busy), delay)
    }

    /// Tries to busy-wait for `ns` nanoseconds by reading MB in a loop. Returns false if the HAL's
    /// delay must be used instead.
    fn spend(&mut self, ns: u32) -> bool {
        let Some(busy) = self.0.as_mut().filter(|_| ns <= STROBE_NS) else { return false };
        (0..ns.div_ceil(LOOK_NS)).all(|_| busy.is(PinState::High).is_ok())
    }
}

impl<MB: Input, D: blocking::DelayNs> blocking::DelayNs for StrobeDelay<'_, MB, D> {
    fn delay_ns(&mut self, ns: u32) {
        if !self.spend(ns) {
            self.1.delay_ns(ns);
        }
    }

    fn delay_us(&mut self, us: u32) {
        self.1.delay_us(us);
    }
}

impl<MB: Input, D: asynch::DelayNs> asynch::DelayNs for StrobeDelay<'_, MB, D> {
    async fn delay_ns(&mut self, ns: u32) {
        if !self.spend(ns) {
            self.1.delay_ns(ns).await;
        }
    }

    fn delay_us(&mut self, us: u32) -> impl Future<Output = ()> {
        self.1.delay_us(us)
    }
}

#[deny(clippy::missing_trait_methods)]
impl<T: Transport, MB: Input, RES: Output> Transport for Wired<T, MB, RES> {
    forward_bytes!(blocking);

    fn write(
        &mut self,
        register: Register,
        bytes: &[u8],
        delay: &mut impl blocking::DelayNs,
    ) -> Result<(), Error<T::Error>> {
        let mut delay = StrobeDelay::new(self.coarse, &mut self.busy, delay);
        self.link.write(register, bytes, &mut delay)
    }

    fn finish(&mut self, delay: &mut impl blocking::DelayNs) -> Result<(), Error<T::Error>> {
        self.link.finish(&mut StrobeDelay::new(self.coarse, &mut self.busy, delay))
    }

    fn avoid_short_sleeps(&mut self) {
        self.coarse = true;
        self.link.avoid_short_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Result<(), Error<T::Error>> {
        if RES::WIRED { self.drive_reset(held) } else { self.link.set_reset(held) }
    }

    fn wait_until_ready(
        &mut self,
        within: Micros,
        delay: &mut impl blocking::DelayNs,
    ) -> Result<bool, Error<T::Error>> {
        if !MB::WIRED {
            return self.link.wait_until_ready(within, delay);
        }
        let mut pauses = Pauses::adding_up_to(within);
        while self.busy.is(self.busy_level).map_err(failed(Line::Busy))? {
            let Some(pause) = pauses.next() else { return Ok(false) };
            delay.delay_us(pause);
        }
        Ok(true)
    }

    fn wait_for_irq(
        &mut self,
        within: Micros,
        delay: &mut impl blocking::DelayNs,
    ) -> Result<bool, Error<T::Error>> {
        self.link.wait_for_irq(within, delay)
    }
}

#[deny(clippy::missing_trait_methods)]
impl<T, MB, RES, IRQ> AsyncTransport for Wired<T, MB, RES, IRQ>
where
    T: AsyncTransport,
    MB: Input + Awaitable,
    RES: Output,
    IRQ: Awaitable,
{
    forward_bytes!(asynch);

    async fn write(
        &mut self,
        register: Register,
        bytes: &[u8],
        delay: &mut impl asynch::DelayNs,
    ) -> Result<(), Error<T::Error>> {
        let mut delay = StrobeDelay::new(self.coarse, &mut self.busy, delay);
        self.link.write(register, bytes, &mut delay).await
    }

    async fn finish(&mut self, delay: &mut impl asynch::DelayNs) -> Result<(), Error<T::Error>> {
        self.link.finish(&mut StrobeDelay::new(self.coarse, &mut self.busy, delay)).await
    }

    fn avoid_short_sleeps(&mut self) {
        self.coarse = true;
        self.link.avoid_short_sleeps();
    }

    fn set_reset(&mut self, held: bool) -> Result<(), Error<T::Error>> {
        if RES::WIRED { self.drive_reset(held) } else { self.link.set_reset(held) }
    }

    async fn wait_until_ready(
        &mut self,
        within: Micros,
        delay: &mut impl asynch::DelayNs,
    ) -> Result<bool, Error<T::Error>> {
        if !<MB as Input>::WIRED {
            return self.link.wait_until_ready(within, delay).await;
        }
        let (busy, level) = (&mut self.busy, self.busy_level);
        if within == 0 {
            return busy.is(level).map(|is_busy| !is_busy).map_err(failed(Line::Busy));
        }
        let ready = async {
            while busy.is(level)? {
                busy.leave(level).await?;
                // The module may be busy again by the time this task wakes. Yield in that case:
                // otherwise this loop could spin without the time-out ever being polled.
                if busy.is(level)? {
                    yield_now().await;
                }
            }
            Ok(true)
        };
        match select(ready, delay.delay_us(within)).await {
            Either::First(ready) => ready.map_err(failed(Line::Busy)),
            Either::Second(()) => Ok(false),
        }
    }

    async fn wait_for_irq(
        &mut self,
        within: Micros,
        delay: &mut impl asynch::DelayNs,
    ) -> Result<bool, Error<T::Error>> {
        if !IRQ::WIRED {
            return self.link.wait_for_irq(within, delay).await;
        }
        match select(self.irq.fall(), delay.delay_us(within)).await {
            Either::First(pulse) => pulse.map(|()| true).map_err(failed(Line::Irq)),
            Either::Second(()) => Ok(false),
        }
    }
}
