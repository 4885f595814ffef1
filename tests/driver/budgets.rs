//! `show_within` and `poll_show` keep their word while things go wrong, and the time-out still comes.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use embedded_hal_nb::serial;
use noritake_vfd::model::Gu126x64;
use noritake_vfd::sim::{self, Fault, Host, Module, Simulator};
use noritake_vfd::transport::{NbError, NbSerial, Uart};
use noritake_vfd::{Error, PolledFlush, Vfd};

use crate::support::link::Pins;
use crate::support::rigs::{AnyRig, RIGS, named};
use crate::support::station::{Mode, Way};
use crate::support::surfaces::Id;
use crate::support::target::Target;
use crate::support::{ms, picture_of};

const BUDGET: Duration = ms(10);
/// For a call within that budget, and for a poll, which may make one write.
const LONGEST: [Duration; 2] = [Duration::from_micros(10_600), ms(3)];

/// Calls `show` until it fails, each time for no longer than `longest`. Gives the error and its time.
fn until_it_fails<E>(
    sim: &Simulator,
    longest: Duration,
    mut show: impl FnMut() -> Result<Duration, E>,
) -> (E, Duration) {
    let started = sim.now();
    loop {
        let before = sim.now();
        let outcome = show();
        assert!(sim.now() - before <= longest, "a call took {:?}", sim.now() - before);
        assert!(sim.now() - started < Duration::from_secs(10), "no time-out came");
        match outcome {
            Ok(pause) => sim.advance(pause),
            Err(error) => return (error, sim.now() - started),
        }
    }
}

/// `fault` must end in `error` after no less than 0.1 s, and then be got over.
fn check(rig: &AnyRig, mb: bool, fault: fn(&Simulator, bool), error: Error<Fault>) {
    for (is_polled, longest) in [false, true].into_iter().zip(LONGEST) {
        let mut station = rig.start(mb, Mode::Blocking);
        let sim = station.sim.clone();
        station.scramble(Id::Whole, 1);
        fault(&sim, true);
        // `poll` lets the time to the next poll pass, which is 1 ms at most.
        let (found, time) = until_it_fails(&sim, longest + ms(is_polled.into()), || {
            let is_done = match is_polled {
                true => station.poll(Id::Whole),
                false => station.show_within(Id::Whole, BUDGET),
            };
            is_done.map(|is_done| assert!(!is_done)).map(|()| Duration::ZERO)
        });
        assert!(found == error && time >= ms(100), "{}: {found:?} after {time:?}", rig.name);
        fault(&sim, false);
        station.show(Id::Whole, Way::Polled);
        assert_eq!(station.wrong_dots(Id::Whole), 0, "{}", rig.name);
    }
}

#[test]
fn while_mb_is_stuck() {
    // A wire that is slower than the module never has to wait for it.
    let waits = |rig: &&AnyRig| !rig.is("uart") || rig.is("gu256");
    for rig in RIGS.iter().filter(waits) {
        check(rig, true, Simulator::stick_busy, Error::BusyTimeout);
    }
}

#[test]
fn while_mb_is_stuck_and_the_delay_is_coarse() {
    let (tick, pins) = (ms(1), Pins { mb: true, reset: false });
    for rig in RIGS.iter().filter(|rig| rig.is("spi")) {
        let mut station = rig.start_on(Host::new().with_coarse_tick(tick), pins, Mode::Blocking);
        let sim = station.sim.clone();
        station.scramble(Id::Whole, 1);
        sim.stick_busy(true);
        let show = || station.show_within(Id::Whole, BUDGET).map(|_| Duration::ZERO);
        assert_eq!(until_it_fails(&sim, 12 * BUDGET, show).0, Error::BusyTimeout, "{}", rig.name);
    }
}

#[test]
fn while_packets_go_unanswered() {
    for rig in RIGS.iter().filter(|rig| rig.is("packets")) {
        for mb in [true, false] {
            check(rig, mb, Simulator::mute, Error::PacketUnanswered);
        }
    }
}

/// A port that takes no byte while it is told so.
struct Stalling(sim::Uart, Rc<Cell<bool>>);

impl serial::ErrorType for Stalling {
    type Error = Fault;
}

impl serial::Write for Stalling {
    fn write(&mut self, byte: u8) -> nb::Result<(), Fault> {
        if self.1.get() { Err(nb::Error::WouldBlock) } else { self.0.write(byte) }
    }

    fn flush(&mut self) -> nb::Result<(), Fault> {
        self.0.flush()
    }
}

#[test]
fn while_the_port_takes_no_byte() {
    for (is_polled, longest) in [false, true].into_iter().zip(LONGEST) {
        let (sim, stalls) = (Simulator::new(Module::GU126X64), Rc::new(Cell::new(false)));
        let link = Uart::new(NbSerial(Stalling(sim.uart(), stalls.clone())), 19_200);
        let mut vfd = Vfd::new(Gu126x64, link, sim.delay()).init().unwrap();
        let (mut canvas, mut flush) = (Gu126x64::canvas(), PolledFlush::new());
        Target::of(&mut canvas).scatter(1, 2);
        assert_eq!(vfd.show_within(&mut canvas, BUDGET), Ok(false));
        stalls.set(true);
        let (error, time) = until_it_fails(&sim, longest, || {
            if !is_polled {
                return vfd.show_within(&mut canvas, BUDGET).map(|_| Duration::ZERO);
            }
            match vfd.poll_show(&mut flush, &mut canvas, sim.now().as_micros() as u32) {
                Err(nb::Error::Other(error)) => Err(error),
                _ => Ok(Duration::from_micros(flush.next_poll_in().into())),
            }
        });
        assert!(error == Error::Bus(NbError::WouldBlock) && time >= ms(1000), "{error} {time:?}");
        stalls.set(false);
        vfd.show(&mut canvas).unwrap();
        assert_eq!((sim.picture(), sim.violations()), (picture_of(&canvas), vec![]));
    }
}

#[test]
fn a_large_budget_is_not_slept_away_while_mb_is_clear() {
    for rig in ["gu112_8_bit", "gu128_spi_packets", "gu256_spi", "gu126_spi"].map(named) {
        let [whole, budgeted] = [false, true].map(|is_budgeted| {
            let mut station = rig.start(!rig.is("bit"), Mode::Blocking);
            let started = station.sim.now();
            station.scramble(Id::Whole, 1);
            station.surfaces().invalidate(Id::Whole);
            match is_budgeted {
                true => while !station.show_within(Id::Whole, ms(5000)).unwrap() {},
                false => station.show(Id::Whole, Way::Blocking),
            }
            station.sim.now() - started
        });
        assert!(budgeted < whole.mul_f32(1.15), "{}: {budgeted:?} against {whole:?}", rig.name);
    }
}
