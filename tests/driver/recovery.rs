//! A run of commands and flushes is broken at every byte, in every way.

use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_hal::i2c;
use noritake_vfd::Error;
use noritake_vfd::sim::{self, Fate, Fault, Picture, Simulator};
use noritake_vfd::transport::{I2c, Packets};

use crate::support::calls::Call;
use crate::support::link::{Pins, Wires};
use crate::support::rigs::{AnyRig, RIGS};
use crate::support::script::{Script, draw};
use crate::support::station::{Mode, Start, Station, Way};
use crate::support::surfaces::Id;
use crate::support::{plain, sweep};

/// What the user can see once a flush has followed some call. The text shows the font and the pen.
#[derive(Debug, PartialEq)]
struct Outcome {
    flushed: Picture,
    with_text: Picture,
    brightness: u8,
    is_on: bool,
    is_hex: bool,
}

fn outcome(mut station: Station) -> Outcome {
    let sim = station.sim.clone();
    station.make(Call::Show(Id::Whole));
    let flushed = sim.picture();
    assert_eq!(station.wrong_dots(Id::Whole), 0);
    station.make(Call::Text(Point::new(6, 7), "AW".into()));
    station.make(Call::WaitUntilIdle);
    sim.settle();
    assert_eq!(sim.eeprom_writes(), []);
    assert!(sim.is_in_step());
    assert_eq!(station.timing_violations(), []);
    Outcome {
        flushed,
        with_text: sim.picture(),
        brightness: sim.brightness(),
        is_on: sim.is_display_on(),
        is_hex: sim.is_hex_mode(),
    }
}

/// A driver that has reset a running module.
fn running(rig: &AnyRig, mb: bool, mode: Mode) -> Station {
    let sim = Simulator::new(rig.module);
    sim.settle();
    // Attaching takes long, and only the LCD bus needs it, to set its width.
    let start = if rig.is("gu112") { Start::Attach } else { Start::AssumeIdle };
    let mut station = rig.join(&sim, Pins { mb, reset: false }, mode, start).unwrap();
    station.make(Call::Reset);
    station
}

/// A quick sweep breaks the run at one place in so many.
fn stride() -> usize {
    sweep(23, 1)
}

/// Runs the script until a call fails or `last` is done, and gives that step.
fn run(station: &mut Station, script: &Script, last: usize) -> Option<usize> {
    (0..).find_map(|step| match script.prepare(station, step) {
        Some(call) => (station.call(call).is_err() || step == last).then_some(Some(step)),
        None => Some(None),
    })?
}

fn unbroken(rig: &AnyRig, mb: bool) -> Vec<Outcome> {
    let up_to = |last| {
        let mut station = running(rig, mb, Mode::Blocking);
        run(&mut station, &Script::of(rig), last).map(|_| outcome(station))
    };
    (0..).map_while(up_to).collect()
}

fn a_bus_error_at_any_byte(rig: &AnyRig, mb: bool) {
    let (expected, script) = (unbroken(rig, mb), Script::of(rig));
    for (first, fate) in [(0, Fate::Delivered), (stride() / 2, Fate::Lost)] {
        for byte in (first..).step_by(stride()) {
            let mut station = running(rig, mb, Mode::Blocking);
            station.sim.fail_at(byte, fate);
            let Some(step) = run(&mut station, &script, usize::MAX) else {
                assert!(byte > 50, "the run has only {byte} bytes");
                println!("{} bus errors", byte / stride());
                break;
            };
            assert_eq!(outcome(station), expected[step], "byte {byte} {fate:?}, in step {step}");
        }
    }
}

on_every_rig!(long a_bus_error_at_any_byte);

/// The waits of the run, by number. Of a long spell of polling, only the two ends are kept.
fn waits(rig: &AnyRig, mb: bool, stalls: bool) -> Vec<usize> {
    const NEAR: usize = 8;
    let (mut station, script) = (running(rig, mb, Mode::Async), Script::of(rig));
    let (sim, mut follows_byte, mut step) = (station.sim.clone(), Vec::new(), 0);
    while let Some(call) = script.prepare(&mut station, step) {
        let mut note = || {
            follows_byte.push(!sim.take_received().is_empty());
            false
        };
        station.call_until(call, stalls, &mut note).unwrap().unwrap();
        step += 1;
    }
    let near = |wait: usize| follows_byte.iter().skip(wait.saturating_sub(NEAR)).take(2 * NEAR);
    (0..follows_byte.len()).filter(|&wait| near(wait).any(|&follows| follows)).collect()
}

fn drop_at_each_wait(rig: &AnyRig, mb: bool, stalls: bool) {
    let (expected, script, waits) = (unbroken(rig, mb), Script::of(rig), waits(rig, mb, stalls));
    assert!(waits.len() > 100, "the run has only {} waits", waits.len());
    let chosen = waits.iter().step_by(sweep(waits.len() / 12, 1));
    println!("{} dropped futures", chosen.len());
    for &wait in chosen {
        let (mut station, mut left, mut step) = (running(rig, mb, Mode::Async), wait, 0);
        loop {
            let call = script.prepare(&mut station, step).expect("the run is not over");
            let Some(done) = station.call_for(call, stalls, &mut left) else { break };
            done.unwrap();
            step += 1;
        }
        assert_eq!(outcome(station), expected[step], "wait {wait}, in step {step}");
    }
}

fn a_future_dropped_at_any_wait(rig: &AnyRig, mb: bool) {
    drop_at_each_wait(rig, mb, false);
}

on_every_rig!(long a_future_dropped_at_any_wait);

fn a_future_dropped_on_a_stalled_bus(rig: &AnyRig, mb: bool) {
    drop_at_each_wait(rig, mb, true);
}

on_every_rig!(long a_future_dropped_on_a_stalled_bus);

fn a_host_restarted_at_any_byte(rig: &AnyRig, mb: bool) {
    for byte in (0..).step_by(stride()) {
        let mut station = running(rig, mb, Mode::Blocking);
        let sim = station.sim.clone();
        sim.fail_at(byte, Fate::Delivered);
        if run(&mut station, &Script::of(rig), usize::MAX).is_none() {
            println!("{} restarts", byte / stride());
            return assert!(byte > 50);
        }
        let pins = Pins { mb, reset: false };
        let mut station = rig.join(&sim, pins, Mode::Blocking, Start::QuickInit).unwrap();
        draw(&mut station.surfaces().canvas(Id::Whole), true);
        station.make(Call::Show(Id::Whole));
        sim.settle();
        assert_eq!(station.wrong_dots(Id::Whole), 0, "after byte {byte}");
        assert_eq!(sim.visible(), sim.picture(), "after byte {byte}");
        assert_eq!(sim.eeprom_writes(), []);
    }
}

on_every_rig!(long a_host_restarted_at_any_byte);

/// Commands with arguments, of which some would be dangerous as commands.
fn raw_command(rig: &AnyRig) -> Vec<u8> {
    match () {
        () if rig.has("gu600") => plain("10 02 00 18 06 1B 4D 1B 00 01 1B"),
        () if rig.has("k660") => plain("03 0D 04 0E 04 01 02 03 04"),
        () if rig.is("bit") => plain("'Raw text'"),
        () => plain("0F F1 01 01 5A 0E 'I'"),
    }
}

fn the_call_after_a_broken_raw_write_is_carried_out(rig: &AnyRig, mb: bool) {
    let raw = Call::Raw(raw_command(rig));
    let is_carried_out = |mut station: Station| {
        station.make(Call::DisplayOn(false));
        draw(&mut station.surfaces().canvas(Id::Whole), true);
        station.make(Call::Show(Id::Whole));
        let sim = station.sim.clone();
        sim.settle();
        assert_eq!((sim.eeprom_writes(), station.timing_violations()), (vec![], vec![]));
        !sim.is_display_on() && station.wrong_dots(Id::Whole) == 0
    };
    for time in (0..).step_by(sweep(1700, 300)) {
        let mut station = running(rig, mb, Mode::Async);
        station.make(Call::WaitUntilIdle);
        let is_over = station.call_within(&raw, false, Duration::from_micros(time)).is_some();
        assert!(is_carried_out(station), "dropped after {time} µs");
        if is_over {
            break;
        }
    }
    let has_buffer = ["gu128", "gu256", "buffer", "packets"].iter().any(|word| rig.is(word));
    if mb && !has_buffer {
        // MB sticks between two of its bytes, which the bus does not notice.
        let mut station = running(rig, mb, Mode::Blocking);
        station.make(Call::WaitUntilIdle);
        station.sim.stick_busy(true);
        assert_eq!(station.call(&raw), Err(Error::BusyTimeout));
        station.sim.stick_busy(false);
        assert!(is_carried_out(station));
    }
}

on_every_rig!(long the_call_after_a_broken_raw_write_is_carried_out);

/// Reports every failure as a refused address, as Linux does on Rockchip and Allwinner boards.
struct BlamesTheAddress(sim::I2c);

impl i2c::ErrorType for BlamesTheAddress {
    type Error = Fault;
}

impl i2c::I2c for BlamesTheAddress {
    fn transaction(&mut self, address: u8, steps: &mut [i2c::Operation<'_>]) -> Result<(), Fault> {
        self.0.transaction(address, steps).map_err(|_| Fault::Nack)
    }
}

impl embedded_hal_async::i2c::I2c for BlamesTheAddress {
    async fn transaction(&mut self, to: u8, steps: &mut [i2c::Operation<'_>]) -> Result<(), Fault> {
        let outcome = embedded_hal_async::i2c::I2c::transaction(&mut self.0, to, steps).await;
        outcome.map_err(|_| Fault::Nack)
    }
}

#[test]
fn a_refused_data_byte_may_be_blamed_on_the_address() {
    let link = |sim: &Simulator| I2c::new(BlamesTheAddress(sim.i2c()));
    for rig in RIGS.iter().filter(|rig| rig.is("i2c")) {
        for (byte, way) in (0..sweep(45, 135)).zip(Way::ALL.into_iter().cycle()) {
            let (sim, pins) =
                (Simulator::new(rig.module), Pins { mb: byte % 2 == 0, reset: false });
            sim.settle();
            let wires = match rig.is("packets") {
                true => Wires::new(Packets::new(link(&sim)), &sim, pins),
                false => Wires::new(link(&sim), &sim, pins),
            };
            let mut station = rig.join_on(&sim, wires, way.mode(), Start::AssumeIdle).unwrap();
            station.make(Call::Reset);
            station.scramble(Id::Tile(0), 1);
            sim.fail_at(byte, Fate::Lost);
            let mut show = || match way {
                Way::Polled => station.poll(Id::Tile(0)),
                _ => station.call(&Call::Show(Id::Tile(0))).map(|_| true),
            };
            while show() != Ok(true) {}
            assert_eq!(station.wrong_dots(Id::Tile(0)), 0, "{} {way:?} byte {byte}", rig.name);
            assert_eq!((sim.eeprom_writes(), station.timing_violations()), (vec![], vec![]));
        }
    }
}
