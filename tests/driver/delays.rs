//! Delays as real HALs have them.

use std::future::poll_fn;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::task::Poll;
use std::time::Duration;

use embassy_futures::block_on;
use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;
use noritake_vfd::model::{Gu112x16, Gu126x64, Gu128x64};
use noritake_vfd::runtime::{AnyLink, AnyVfd};
use noritake_vfd::sim::{self, Fault, Module, Simulator};
use noritake_vfd::transport::*;
use noritake_vfd::{AsyncVfd, PolledFlush, Vfd};

use crate::support::target::Target;
use crate::support::{FULL_SWEEPS, cancel_after, ms, picture_of, sweep};

/// A delay with every habit at once. nrf-hal's waits 71 minutes for less than a microsecond,
/// `delay_ns` lasts a thousand times too long on some STM32 HALs, and Tokio's panics once its
/// runtime has gone.
#[derive(Clone)]
struct Picky {
    delay: sim::Delay,
    has_gone: Arc<AtomicBool>,
    /// It stays pending until this is cleared, as a timer does whose executor is not running.
    is_held: Arc<AtomicBool>,
}

impl Picky {
    fn new(sim: &Simulator) -> Self {
        Self { delay: sim.delay(), has_gone: Arc::default(), is_held: Arc::default() }
    }
}

impl DelayNs for Picky {
    fn delay_ns(&mut self, ns: u32) {
        panic!("delay_ns({ns})");
    }

    fn delay_us(&mut self, us: u32) {
        assert_ne!(us, 0);
        DelayNs::delay_us(&mut self.delay, us);
    }
}

impl AsyncDelayNs for Picky {
    async fn delay_ns(&mut self, ns: u32) {
        panic!("delay_ns({ns})");
    }

    async fn delay_us(&mut self, us: u32) {
        assert_ne!(us, 0);
        let mut sleep = std::pin::pin!(AsyncDelayNs::delay_us(&mut self.delay, us));
        poll_fn(|task| {
            assert!(
                !self.has_gone.load(Relaxed),
                "the timer was polled after its runtime had gone"
            );
            if self.is_held.load(Relaxed) { Poll::Pending } else { sleep.as_mut().poll(task) }
        })
        .await;
    }
}

fn parallel(sim: &Simulator) -> Wired<Parallel<[sim::Pin; 8], sim::Pin>, sim::BusyPin> {
    Parallel::new(sim.data_pins(), sim.enable_pin(), Edge::Rising).with_busy(sim.busy_pin())
}

fn lcd_bus(sim: &Simulator) -> LcdBus<OpenDrain<sim::Pin, 4>, sim::Pin, M68<sim::Pin, sim::Pin>> {
    let [_, _, _, _, upper @ ..] = sim.data_pins();
    let strobes = M68 { enable: sim.enable_pin(), read_write: sim.rw_pin() };
    LcdBus::new(OpenDrain(upper), sim.rs_pin(), strobes)
}

/// A UART that asks to be tried again before every byte.
struct Hesitant(sim::Uart, bool);

impl embedded_io::ErrorType for Hesitant {
    type Error = NbError<Fault>;
}

impl embedded_io_async::Write for Hesitant {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        self.1 = !self.1;
        if self.1 {
            return Err(NbError::WouldBlock);
        }
        embedded_io_async::Write::write(&mut self.0, bytes).await.map_err(NbError::Other)
    }

    async fn flush(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

type Connect = fn(&Simulator) -> AnyLink;

#[test]
fn only_whole_microseconds_are_asked_for() {
    let mut links: Vec<(&str, Connect)> = vec![
        ("gu128x64", |sim| Spi::new(sim.spi()).with_reset(sim.reset_pin()).into()),
        ("gu160x64", |sim| I2c::new(sim.i2c()).with_busy(sim.busy_pin()).into()),
        ("gu160x64", |sim| parallel(sim).into()),
        ("gu112x16", |sim| lcd_bus(sim).into()),
        ("gu112x16", |sim| Spi::new(sim.spi()).with_busy(sim.busy_pin()).into()),
    ];
    // Each of these compiles the driver for five more firmwares.
    if FULL_SWEEPS {
        links.push(("gu126x64", |sim| {
            Uart::new(sim.uart(), 19_200).with_busy(sim.busy_pin()).into()
        }));
        links.push(("gu256x8", |sim| Uart::new(NbSerial(sim.uart()), 38_400).with_reads().into()));
    }
    for (part, link) in links {
        let sim = Simulator::new(part.parse().unwrap());
        let mut vfd =
            AnyVfd::new(part.parse().unwrap(), link(&sim), Picky::new(&sim)).init().unwrap();
        Target::of(&mut vfd).scatter(1, 9);
        vfd.show().unwrap();
        let first = sim.picture();
        Target::of(&mut vfd).scatter(2, 9);
        while !vfd.show_within(ms(2)).unwrap() {}
        assert_ne!(sim.picture(), first, "{part}");
        assert_eq!(sim.violations(), [], "{part}");
    }
}

#[test]
fn a_polled_strobe_is_a_whole_microsecond() {
    let sim = Simulator::new(Module::GU112X16);
    let mut vfd = Vfd::new(Gu112x16, lcd_bus(&sim), Picky::new(&sim)).init().unwrap();
    let (mut canvas, mut flush) = (Gu112x16::canvas(), PolledFlush::new());
    Target::of(&mut canvas).scatter(1, 2);
    while vfd.poll_show(&mut flush, &mut canvas, sim.now().as_micros() as u32).is_err() {
        sim.advance(Duration::from_micros(flush.next_poll_in().into()));
    }
    assert_eq!((sim.picture(), sim.violations()), (picture_of(&canvas), vec![]));
}

/// Drops a flush at each of its first waits, and gives the bytes that were sent in all. With
/// `is_held`, the timer does not run until the drop, and has gone during it.
macro_rules! drop_at_each_wait {
    ($model:ident, $module:ident, $link:expr, $is_held:expr) => {{
        let sent = (0..24).map(|mut waits| {
            let sim = Simulator::new(Module::$module);
            let delay = Picky::new(&sim);
            let setup = AsyncVfd::new($model, $link(&sim), delay.clone());
            let (mut vfd, mut canvas) = (block_on(setup.init()).unwrap(), $model::canvas());
            Target::of(&mut canvas).scatter(1, 200);
            sim.take_received();

            let mut flush = Box::pin(vfd.show(&mut canvas));
            assert!(cancel_after(&mut waits, flush.as_mut()).is_none());
            delay.is_held.store($is_held, Relaxed);
            assert!(cancel_after(&mut 0, flush.as_mut()).is_none());
            delay.has_gone.store(true, Relaxed);
            drop(flush);
            delay.has_gone.store(false, Relaxed);
            delay.is_held.store(false, Relaxed);

            block_on(vfd.show(&mut canvas)).unwrap();
            sim.settle();
            assert_eq!(sim.picture(), picture_of(&canvas));
            assert!(!sim.violations().iter().any(sim::Violation::is_timing));
            sim.take_received().len()
        });
        sent.collect::<Vec<_>>()
    }};
}

#[test]
fn dropping_a_future_never_polls_the_timer() {
    for is_held in [false, true] {
        let strobed = [
            drop_at_each_wait!(Gu126x64, GU126X64, parallel, is_held),
            drop_at_each_wait!(Gu112x16, GU112X16, lcd_bus, is_held),
        ];
        // A timer that runs lets no future be dropped inside a strobe, so there is no filler.
        let is_steady = |sent: &Vec<usize>| sent.iter().all(|&len| len == sent[0]);
        assert_eq!(strobed.iter().all(is_steady), !is_held, "{strobed:?}");
        let uart = |sim: &Simulator| Uart::new(Hesitant(sim.uart(), false), 19_200);
        _ = drop_at_each_wait!(Gu128x64, GU128X64, uart, is_held);
    }
}

/// Exact for so many delays, and from then on a whole tick of 10 ms for each.
struct TurnsCoarse(sim::Delay, Arc<AtomicUsize>);

impl DelayNs for TurnsCoarse {
    fn delay_ns(&mut self, ns: u32) {
        let left = self.1.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1));
        DelayNs::delay_ns(
            &mut self.0,
            if left.is_ok() { ns } else { ns.next_multiple_of(10_000_000) },
        );
    }
}

#[test]
fn a_delay_that_seemed_fine_is_found_to_be_coarse() {
    // From one lucky probe, to a scheduler that starts after `init`.
    for &exact in sweep(&[6][..], &[4, 6, 10, usize::MAX]) {
        for part in ["gu126x64", "gu128x64", "gu112x16"] {
            let (sim, left) =
                (Simulator::new(part.parse().unwrap()), Arc::new(AtomicUsize::new(exact)));
            let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
            let delay = TurnsCoarse(sim.delay(), left.clone());
            let mut vfd = AnyVfd::new(part.parse().unwrap(), link, delay).init().unwrap();
            left.store(0, Relaxed);
            let times = [1, 2, 3].map(|seed| {
                let started = sim.now();
                Target::of(&mut vfd).scatter(seed, 2);
                vfd.show().unwrap();
                sim.now() - started
            });
            // Two ticks for each byte would make that 5 to 20 s.
            assert!(times[2] < ms(1000), "{part} after {exact} exact delays: {times:?}");
            assert_eq!(sim.violations(), []);
        }
    }
}

/// Every delay lasts so many µs too long.
struct Late(sim::Delay, u32);

impl DelayNs for Late {
    fn delay_ns(&mut self, ns: u32) {
        DelayNs::delay_ns(&mut self.0, ns.saturating_add(1000 * self.1));
    }
}

#[test]
fn a_fine_delay_is_not_taken_for_coarse() {
    for lateness in [0, 20] {
        let sim = Simulator::new(Module::GU128X64);
        let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
        let delay = Late(sim.delay(), lateness);
        let mut vfd = AnyVfd::new("gu128x64".parse().unwrap(), link, delay).init().unwrap();
        // The pulse of a call's last byte is long over when the next call begins.
        for _ in 0..600 {
            vfd.write_raw(b"x", Duration::from_micros(500)).unwrap();
            sim.advance(ms(5));
        }
        sim.take_received();
        let sleeps = sim.sleeps();
        Target::of(&mut vfd).scatter(1, 2);
        vfd.show().unwrap();
        // With a coarse delay it would spin on MB in place of sleeping.
        assert!(sim.sleeps() - sleeps > sim.take_received().len() as u64, "{lateness} µs late");
    }
}
