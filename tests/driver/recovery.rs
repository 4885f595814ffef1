//! A run of commands and flushes is broken at every byte, in every way.

use std::convert::identity;
use std::pin::pin;

use embassy_futures::block_on;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::{Extent, Gu112x16};
use noritake_vfd::sim::{Fate, Picture};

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

/// A driver that has reset a running module.
macro_rules! running {
    ($rig:ident::$mode:ident, $mb:ident, $run:path) => {{
        let sim = $rig::module();
        sim.settle();
        let setup = $rig::$mode(&sim, $mb);
        // Attaching takes long, and only the LCD bus needs it, to set its width.
        let is_lcd = $rig::Model::SIZE == Gu112x16::SIZE;
        let mut vfd = if is_lcd { $run(setup.attach()).unwrap() } else { setup.assume_idle() };
        $run(vfd.reset()).unwrap();
        (vfd, sim)
    }};
}

/// Runs the script until a call fails or `last` is done, and gives that step and its outcome.
fn run<R: Rig>(mb: bool, fault: Option<(usize, Fate)>, last: usize) -> Option<(usize, Outcome)> {
    let (mut vfd, sim) = running!(R::blocking, mb, identity);
    let mut canvas = Canvas::new();
    if let Some((byte, fate)) = fault {
        sim.fail_at(byte, fate);
    }
    let mut step = 0;
    while R::Model::call(&mut vfd, &mut canvas, step)?.is_ok() && step < last {
        step += 1;
    }
    Some((step, outcome!(vfd, sim, canvas, identity)))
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

/// The waits of the run, by number. Of a long spell of polling, only the two ends are kept.
fn waits<R: Rig>(mb: bool) -> Vec<usize> {
    const NEAR: usize = 8;
    let (mut vfd, sim) = running!(R::asynch, mb, block_on);
    let (mut canvas, mut follows_byte) = (Canvas::new(), Vec::new());
    let mut script = pin!(async {
        for step in 0.. {
            R::Model::call_async(&mut vfd, &mut canvas, step).await?.unwrap();
        }
        Some(())
    });
    while cancel_after(&mut 0, script.as_mut()).is_none() {
        follows_byte.push(!sim.take_received().is_empty());
    }
    let near = |wait: usize| follows_byte.iter().skip(wait.saturating_sub(NEAR)).take(2 * NEAR);
    (0..follows_byte.len()).filter(|&wait| near(wait).any(|&follows| follows)).collect()
}

fn a_future_dropped_at_any_wait<R: Rig>(mb: bool) {
    let (expected, waits) = (unbroken::<R>(mb), waits::<R>(mb));
    assert!(waits.len() > 100, "the run has only {} waits", waits.len());
    for &wait in &waits {
        let (mut vfd, sim) = running!(R::asynch, mb, block_on);
        let (mut canvas, mut left, mut step) = (Canvas::new(), wait, 0);
        while let Some(done) =
            cancel_after(&mut left, R::Model::call_async(&mut vfd, &mut canvas, step))
        {
            done.expect("the run is not over").unwrap();
            step += 1;
        }
        let outcome = outcome!(vfd, sim, canvas, block_on);
        assert_eq!(outcome, expected[step], "wait {wait}, in step {step}");
    }
    println!("{} dropped futures", waits.len());
}

on_every_rig!(a_future_dropped_at_any_wait);

fn a_host_restarted_at_any_byte<R: Rig>(mb: bool) {
    for breaks in 0.. {
        let (mut vfd, sim) = running!(R::blocking, mb, identity);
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
