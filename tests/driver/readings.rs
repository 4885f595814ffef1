//! Modules that follow another reading of their datasheet than the simulator does.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use embedded_hal_async::digital::Wait;
use noritake_vfd::Error;
use noritake_vfd::gu600::Macro;
use noritake_vfd::model::Gu160x64;
use noritake_vfd::sim::{self, Fate, Fault, Host, Module, Simulator};
use noritake_vfd::transport::kind::{self, ReadWrite, WriteOnly};
use noritake_vfd::transport::*;

use crate::support::calls::Call;
use crate::support::link::{AnyLink, Outcome, Pins, Wires};
use crate::support::ms;
use crate::support::rigs::{AnyRig, Gu126Spi, Gu160Spi, RIGS, Rig, named};
use crate::support::station::{Mode, Start, Station, Way};
use crate::support::surfaces::Id;

/// When a rival MB shows that the module is busy. At other times it is low.
#[derive(Clone, Copy, Debug)]
enum Shows {
    /// As on a wrong pin.
    Never,
    /// As when the buffer hides the module's work.
    OnlyTheStartUp,
    /// Except for the first `low` µs of every `period`, as between two buffered bytes.
    WithDips { period: u128, low: u128 },
}

struct RivalMb(Simulator, Shows);

impl ErrorType for RivalMb {
    type Error = Fault;
}

impl InputPin for RivalMb {
    fn is_high(&mut self) -> Result<bool, Fault> {
        let is_shown = match self.1 {
            Shows::Never => false,
            Shows::OnlyTheStartUp => self.0.busy_time().is_zero(),
            Shows::WithDips { period, low } => self.0.now().as_micros() % period >= low,
        };
        Ok(self.0.busy_pin().is_high()? && is_shown)
    }

    fn is_low(&mut self) -> Result<bool, Fault> {
        self.is_high().map(|is_high| !is_high)
    }
}

impl Wait for RivalMb {
    async fn wait_for_low(&mut self) -> Result<(), Fault> {
        while self.is_high()? {
            embedded_hal_async::delay::DelayNs::delay_us(&mut self.0.delay(), 5).await;
        }
        Ok(())
    }

    async fn wait_for_high(&mut self) -> Result<(), Fault> {
        unreachable!("the driver waits only for a low MB")
    }

    async fn wait_for_rising_edge(&mut self) -> Result<(), Fault> {
        self.wait_for_high().await
    }

    async fn wait_for_falling_edge(&mut self) -> Result<(), Fault> {
        self.wait_for_high().await
    }

    async fn wait_for_any_edge(&mut self) -> Result<(), Fault> {
        self.wait_for_high().await
    }
}

fn with_rival_mb(rig: &AnyRig, sim: &Simulator, shows: Shows, reset: bool) -> Wires {
    // `Wires` forgets the kind again, so any will do here.
    let link = AnyLink::<kind::Spi, ReadWrite>::from(rig.wires(sim, Pins::default()));
    let link = Wired::new(link).with_busy(RivalMb(sim.clone(), shows));
    Wires::new(link, sim, Pins { mb: false, reset })
}

/// Shows a frame of noise, which is many times the size of a buffer, and gives the time it took.
#[track_caller]
fn show_noise(station: &mut Station, way: Way, case: &str) -> Duration {
    let (sim, started) = (station.sim.clone(), station.sim.now());
    station.scramble(Id::Whole, 7);
    station.show(Id::Whole, way);
    station.make(Call::WaitUntilIdle);
    let ended = sim.now();
    sim.settle();
    assert_eq!((station.wrong_dots(Id::Whole), sim.violations()), (0, vec![]), "{case}");
    assert!(sim.now() - ended < Duration::from_micros(100), "{case}: it was not idle");
    ended - started
}

fn with_mb_that(shows: Shows, rig: &AnyRig, host: Host, way: Way) -> Duration {
    let sim = Simulator::with_host(rig.module, host);
    let wires = with_rival_mb(rig, &sim, shows, false);
    let mut station = rig.join_on(&sim, wires, way.mode(), Start::QuickInit).unwrap();
    show_noise(&mut station, way, &format!("{} {way:?} {shows:?}", rig.name))
}

fn buffered_gu600s() -> impl Iterator<Item = &'static AnyRig> {
    RIGS.iter().filter(|rig| rig.is("gu128") || rig.is("buffer") || rig.is("packets"))
}

#[test]
fn an_mb_that_never_rises_costs_about_as_much_as_none() {
    // A GU256x8's MB only shows a full buffer, so there a low one is believed.
    for rig in RIGS.iter().filter(|rig| !rig.is("gu256")) {
        for way in Way::ALL {
            let with_dead_mb = with_mb_that(Shows::Never, rig, Host::new(), way);
            let without = show_noise(&mut rig.start(false, way.mode()), way, rig.name);
            // The driver also takes the delay to be coarse, and so a UART to have a queue.
            let limit = if rig.is("uart") || rig.is("bit") { 2.1 } else { 1.4 };
            let ratio = with_dead_mb.div_duration_f64(without);
            assert!(ratio < limit, "{} {way:?}: {ratio:.2}", rig.name);
        }
    }
}

#[test]
fn an_mb_that_is_high_only_for_the_start_up_proves_nothing() {
    for rig in buffered_gu600s() {
        for way in Way::ALL {
            let sim = Simulator::new(rig.module);
            let wires = with_rival_mb(rig, &sim, Shows::OnlyTheStartUp, true);
            // With no time of its own to wait, the driver sees all of the start-up on MB.
            let mut station = rig.join_on(&sim, wires, way.mode(), Start::InitAtOnce).unwrap();
            show_noise(&mut station, way, rig.name);
        }
    }
}

#[test]
fn an_mb_that_dips_between_buffered_bytes_overflows_no_buffer() {
    let dips = [(250, 20), (60, 10), (350, 100)];
    for (rig, (period, low)) in buffered_gu600s().flat_map(|rig| dips.map(|dip| (rig, dip))) {
        for way in Way::ALL {
            with_mb_that(Shows::WithDips { period, low }, rig, Host::new(), way);
        }
    }
}

/// Each tick is a whole number of the dips' periods, so every reading after a sleep finds a dip.
#[test]
fn dips_are_found_where_a_delay_lasts_a_whole_tick() {
    for rig in buffered_gu600s() {
        let shows = Shows::WithDips { period: 250, low: 20 };
        with_mb_that(shows, rig, Host::new().with_coarse_tick(ms(1)), Way::Blocking);
    }
}

/// The time from now to the first byte of `start`.
fn time_to_first_byte<T>(sim: &Simulator, start: impl FnOnce() -> Outcome<T>) -> Duration {
    let began = sim.now();
    sim.fail_at(0, Fate::Lost);
    assert!(start().is_err());
    sim.now() - began
}

#[test]
fn a_model_whose_start_up_time_is_lost_gets_300_ms_whatever_mb_says() {
    for rig in RIGS.iter().filter(|rig| !rig.is("gu112")) {
        for (mode, reset) in [(Mode::Blocking, true), (Mode::Blocking, false), (Mode::Async, true)]
        {
            let (sim, pins) = (Simulator::new(rig.module), Pins { mb: true, reset });
            let time = time_to_first_byte(&sim, || rig.join(&sim, pins, mode, Start::Init));
            assert!((ms(300)..ms(310)).contains(&time), "{} {mode:?}: {time:?}", rig.name);
        }
    }
}

#[test]
fn the_start_up_time_can_be_shortened_or_lengthened_with_mb_wired() {
    for time in [ms(40), ms(900)] {
        let sim = Gu126Spi::module();
        let init = || Ok(Gu126Spi::blocking(&sim, true).with_start_up_time(time).init()?);
        assert!((time..time + ms(2)).contains(&time_to_first_byte(&sim, init)));

        // Only a longer time holds for later start-ups too.
        let sim = Gu126Spi::module();
        let mut vfd = Gu126Spi::blocking(&sim, true).with_start_up_time(time).init().unwrap();
        assert!(time_to_first_byte(&sim, || vfd.hard_reset()) >= time.max(ms(300)));
    }
}

#[test]
fn a_gu160x64_with_macros_gets_its_whole_start_up_unless_mb_shows_life() {
    let sim = Gu160Spi::module();
    let mut vfd = Gu160Spi::blocking(&sim, true).init().unwrap();
    assert!(sim.now() < ms(600), "{:?}", sim.now());
    let mut long = Macro::new(Gu160x64);
    long.write_codes(&[b'x'; 200]).unwrap();
    vfd.store_macro(1, &long).unwrap();

    // Checking those bytes now takes the module 1.8 s.
    let (rig, began) = (named("gu160_spi"), sim.now());
    let wires = with_rival_mb(rig, &sim, Shows::Never, true);
    let mut station = rig.join_on(&sim, wires, Mode::Blocking, Start::Init).unwrap();
    assert!(sim.now() - began > ms(4500));
    station.scramble(Id::Whole, 1);
    station.show(Id::Whole, Way::Blocking);
    assert_eq!(station.wrong_dots(Id::Whole), 0);
}

/// An E pin that records when it rises.
struct Strobe(Simulator, Rc<RefCell<Vec<Duration>>>);

impl ErrorType for Strobe {
    type Error = Fault;
}

impl OutputPin for Strobe {
    fn set_low(&mut self) -> Result<(), Fault> {
        self.0.enable_pin().set_low()
    }

    fn set_high(&mut self) -> Result<(), Fault> {
        self.1.borrow_mut().push(self.0.now());
        self.0.enable_pin().set_high()
    }
}

#[test]
fn the_nibbles_of_a_status_read_are_40_us_apart_and_the_flag_is_not_polled() {
    let host = Host::new().with_early_tick(32_768);
    let (sim, rises) = (Simulator::with_host(Module::GU112X16, host), Rc::default());
    let [_, _, _, _, upper @ ..] = sim.data_pins();
    let strobes = M68 { enable: Strobe(sim.clone(), Rc::clone(&rises)), read_write: sim.rw_pin() };
    let mut link = LcdBus::new(OpenDrain(upper), sim.rs_pin(), strobes);
    assert_eq!(link.wiring().busy, BusySignal::None);

    Transport::read(&mut link, Register::Instruction, 0, &mut sim.delay()).unwrap();
    let [first, second] = rises.take()[..] else { panic!("a read has two nibbles") };
    assert!(second - first >= Duration::from_micros(40));
}

#[test]
fn a_parity_bit_makes_a_byte_a_tenth_longer() {
    let uart = |baud| Uart::new(Simulator::new(Module::GU128X64).uart(), baud);
    assert_eq!(uart(19_200).wiring().byte_time, 520);
    assert_eq!(uart(19_200).with_parity().with_reads().wiring().byte_time, 572);
    assert_eq!(uart(115_200).with_reads().with_parity().wiring().byte_time, 95);
}

/// A link of a user's own, whose /IRQ always pulses.
struct Interrupting;

impl Link for Interrupting {
    type Error = sim::Fault;
    type Kind = kind::Spi;
    type Direction = WriteOnly;
}

impl Transport for Interrupting {
    fn write(&mut self, _: Register, _: &[u8], _: &mut impl DelayNs) -> Outcome {
        Err(Error::Closed)
    }

    fn wait_for_irq(&mut self, _: Micros, _: &mut impl DelayNs) -> Outcome<bool> {
        Ok(true)
    }
}

#[test]
fn the_blocking_wrapper_for_control_lines_passes_the_wait_for_irq_on() {
    let sim = Simulator::new(Module::GU126X64);
    let mut link = Wired::new(Interrupting).with_busy(sim.busy_pin());
    assert_eq!(Transport::wait_for_irq(&mut link, 1000, &mut sim.delay()), Ok(true));
}
