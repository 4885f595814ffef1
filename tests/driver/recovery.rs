//! A run of commands and flushes is broken at every byte, in every way.

use embedded_graphics::prelude::*;
use noritake_vfd::sim::{Fate, Picture, Simulator};

use crate::support::calls::Call;
use crate::support::link::Pins;
use crate::support::rigs::AnyRig;
use crate::support::script::{Script, draw};
use crate::support::station::{Mode, Start, Station};
use crate::support::surfaces::Id;
use crate::support::sweep;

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
