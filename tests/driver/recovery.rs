//! A run of commands and flushes is broken at every byte, in every way.

use embassy_futures::block_on;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::sim::{Fate, Picture, Simulator};

use crate::support::rigs::Rig;
use crate::support::script::{Script, draw};
use crate::support::{cancel_after, picture_of};

/// What the user can see once a flush has followed some call. The text shows the font and the pen.
#[derive(Debug, PartialEq)]
struct Outcome {
    flushed: Picture,
    with_text: Picture,
    brightness: u8,
    is_on: bool,
    is_hex: bool,
}

macro_rules! outcome {
    ($vfd:ident, $sim:ident, $canvas:ident, $run:path) => {{
        $run($vfd.flush(&mut $canvas)).unwrap();
        let flushed = $sim.picture();
        assert_eq!(flushed, picture_of(&$canvas));
        $run($vfd.text_at(Point::new(6, 7)).write_str("AW")).unwrap();
        $run($vfd.wait_until_idle()).unwrap();
        $sim.settle();
        assert_eq!($sim.eeprom_writes(), []);
        assert!($sim.is_in_step());
        let too_early: Vec<_> =
            $sim.violations().into_iter().filter(|violation| violation.is_timing()).collect();
        assert_eq!(too_early, []);
        Outcome {
            flushed,
            with_text: $sim.picture(),
            brightness: $sim.brightness(),
            is_on: $sim.is_display_on(),
            is_hex: $sim.is_hex_mode(),
        }
    }};
}

/// A module that has finished its power-up.
fn running<R: Rig>() -> Simulator {
    let sim = R::module();
    sim.settle();
    sim
}

/// Runs the script until a call fails or `last` is done, and gives that step and its outcome.
fn run<R: Rig>(mb: bool, fault: Option<(usize, Fate)>, last: usize) -> Option<(usize, Outcome)> {
    let sim = running::<R>();
    let mut vfd = R::blocking(&sim, mb).attach().unwrap();
    vfd.reset().unwrap();
    let mut canvas = Canvas::new();
    if let Some((byte, fate)) = fault {
        sim.fail_at(byte, fate);
    }
    let mut step = 0;
    while R::Model::call(&mut vfd, &mut canvas, step)?.is_ok() && step < last {
        step += 1;
    }
    Some((step, outcome!(vfd, sim, canvas, std::convert::identity)))
}

fn unbroken<R: Rig>(mb: bool) -> Vec<Outcome> {
    (0..).map_while(|last| run::<R>(mb, None, last)).map(|(_, outcome)| outcome).collect()
}

fn a_bus_error_at_any_byte<R: Rig>(mb: bool) {
    let expected = unbroken::<R>(mb);
    for fate in [Fate::Delivered, Fate::Lost] {
        let mut breaks = 0;
        while let Some((step, outcome)) = run::<R>(mb, Some((breaks, fate)), usize::MAX) {
            assert_eq!(outcome, expected[step], "byte {breaks} {fate:?}, in step {step}");
            breaks += 1;
        }
        assert!(breaks > 50, "the run has only {breaks} bytes");
        println!("{breaks} bus errors");
    }
}

on_every_rig!(a_bus_error_at_any_byte);

fn a_future_dropped_at_any_wait<R: Rig>(mb: bool) {
    let expected = unbroken::<R>(mb);
    'sweep: for breaks in 0.. {
        let sim = running::<R>();
        let mut vfd = block_on(R::asynch(&sim, mb).attach()).unwrap();
        block_on(vfd.reset()).unwrap();
        let (mut canvas, mut waits, mut step) = (Canvas::new(), breaks, 0);
        while let Some(done) =
            cancel_after(&mut waits, R::Model::call_async(&mut vfd, &mut canvas, step))
        {
            let Some(done) = done else {
                assert!(breaks > 100, "the run has only {breaks} waits");
                println!("{breaks} dropped futures");
                break 'sweep;
            };
            done.unwrap();
            step += 1;
        }
        assert_eq!(
            outcome!(vfd, sim, canvas, block_on),
            expected[step],
            "wait {breaks}, in step {step}"
        );
    }
}

on_every_rig!(a_future_dropped_at_any_wait);

fn a_host_restarted_at_any_byte<R: Rig>(mb: bool) {
    for breaks in 0.. {
        let sim = running::<R>();
        let mut vfd = R::blocking(&sim, mb).attach().unwrap();
        let mut canvas = Canvas::new();
        sim.fail_at(breaks, Fate::Delivered);
        if (0..)
            .map_while(|step| R::Model::call(&mut vfd, &mut canvas, step))
            .all(|done| done.is_ok())
        {
            println!("{breaks} restarts");
            return assert!(breaks > 50);
        }
        let mut vfd = R::blocking(&sim, mb)
            .with_start_up_time(std::time::Duration::from_millis(30))
            .init()
            .unwrap();
        let mut canvas = Canvas::<R::Model>::new();
        vfd.flush(draw(&mut canvas, true)).unwrap();
        sim.settle();
        assert_eq!(sim.visible(), picture_of(&canvas), "after byte {breaks}");
        assert_eq!(sim.eeprom_writes(), []);
    }
}

on_every_rig!(a_host_restarted_at_any_byte);
