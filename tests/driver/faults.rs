//! A stuck line, a silent module or a broken store ends in an error that names it, in bounded time.

use std::time::Duration;

use embassy_futures::block_on;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::gu600::Macro;
use noritake_vfd::k660::EditMode;
use noritake_vfd::model::{Gu126x64, Gu128x64};
use noritake_vfd::sim::{Fate, Simulator};
use noritake_vfd::{Error, PolledFlush, Vfd};

use crate::support::link::Pins;
use crate::support::rigs::{
    AnyRig, Gu126Spi, Gu126Uart, Gu128Spi, Gu160Parallel, Gu256Uart, Gu256UartChain, Rig,
};
use crate::support::script::draw;
use crate::support::station::{Mode, Start};
use crate::support::{cancel_after, edges, picture_of, rows};

fn a_stuck_busy_line(rig: &AnyRig, mb: bool) {
    let sim = Simulator::new(rig.module);
    sim.stick_busy(true);
    let start = |mode| rig.join(&sim, Pins { mb, reset: false }, mode, Start::Init).map(drop);
    let (blocking, asynch) = (start(Mode::Blocking), start(Mode::Async).is_err());
    if mb {
        assert_eq!((blocking, asynch), (Err(Error::BusyTimeout), true));
    }
    assert!(sim.now() < Duration::from_secs(40), "it took {:?}", sim.now());
}

on_every_rig!(a_stuck_busy_line);

#[test]
fn a_polled_flush_times_out_and_then_recovers() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    let (mut flush, mut canvas) = (PolledFlush::new(), Canvas::<Gu128x64>::new());
    draw(&mut canvas, false);
    for (stuck, outcome) in [(true, Err(Error::BusyTimeout)), (false, Ok(()))] {
        sim.stick_busy(stuck);
        let mut poll = || {
            sim.advance(Duration::from_micros(50));
            vfd.poll_flush(&mut flush, &mut canvas, sim.now().as_micros() as u32)
        };
        assert_eq!(nb::block!(poll()), outcome);
    }
    assert_eq!(sim.picture(), picture_of(&canvas));
}

#[test]
fn a_long_command_is_no_stuck_line() {
    let (mut vfd, sim) = Gu160Parallel::start(true);
    vfd.delay_commands(Duration::from_millis(2400)).unwrap();
    vfd.erase_macros().unwrap();
    assert_eq!(sim.violations(), []);
}

#[test]
fn a_silent_module() {
    let (mut vfd, sim) = Gu126Uart::start(true);
    let started = sim.now();
    sim.mute(true);
    assert_eq!(vfd.read_checksum(), Err(Error::NoReply));
    assert_eq!(vfd.read_port(), Err(Error::NoReply));
    assert_eq!(vfd.poll_key(), Err(Error::NoReply));
    assert_eq!(vfd.flush_verified(&mut Gu126x64::canvas()), Err(Error::NoReply));
    assert!(sim.now() - started < Duration::from_secs(5));

    let (mut vfd, sim) = Gu128Spi::start(true);
    sim.mute(true);
    assert_eq!(vfd.read_checksum(), Err(Error::NoReply));

    let (mut vfd, sim) = Gu256Uart::start(true);
    vfd.set_edit_mode(EditMode::On).unwrap();
    sim.mute(true);
    assert_eq!(vfd.read_line(), Err(Error::NoReply));

    let (mut vfd, sim) = Gu256UartChain::start(false);
    sim.mute(true);
    assert_eq!(vfd.auto_address(), Err(Error::NoReply));
}

#[test]
fn a_silent_module_in_async() {
    let sim = crate::support::rigs::Gu126Uart::module();
    let mut vfd = block_on(crate::support::rigs::Gu126Uart::asynch(&sim, true).init()).unwrap();
    sim.mute(true);
    assert_eq!(block_on(vfd.read_port()), Err(Error::NoReply));
}

#[test]
fn a_failed_start_gives_the_peripherals_back() {
    let sim = Gu128Spi::module();
    sim.fail_at(3, Fate::Lost);
    let failure = Gu128Spi::blocking(&sim, true).init().unwrap_err();
    assert!(matches!(failure.error, Error::Bus(_)));
    let mut vfd = Vfd::new(Gu128x64, failure.link, failure.delay).init().unwrap();
    vfd.fill_area(edges(0, 0, 0, 0)).unwrap();
    assert!(sim.picture().is_lit(0, 0));
}

#[test]
fn attaching_keeps_the_picture() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    vfd.fill_area(edges(0, 0, 1, 0)).unwrap();
    let (link, delay) = vfd.release();
    Vfd::new(Gu128x64, link, delay).attach().unwrap().fill_area(edges(3, 0, 3, 0)).unwrap();
    assert_eq!(rows(&sim.picture(), edges(0, 0, 4, 0)), ["##.#."]);
}

fn one_dot() -> Macro<Gu126x64> {
    let mut body = Macro::new(Gu126x64);
    body.move_cursor(Point::new(2, 2)).unwrap();
    body.set_pixel().unwrap();
    body
}

#[test]
fn a_broken_store_says_to_store_again() {
    for mb in [true, false] {
        for (byte, fate) in (0..7).flat_map(|byte| [(byte, Fate::Delivered), (byte, Fate::Lost)]) {
            let (mut vfd, sim) = Gu126Spi::start(mb);
            sim.fail_at(byte, fate);
            let error = vfd.store_macro(1, &one_dot()).unwrap_err();
            assert!(matches!(error, Error::StoreInterrupted(Some(_))), "{error:?}");
            assert!(error.to_string().contains("store the macro or setting again"));
            vfd.store_macro(1, &one_dot()).unwrap();
            vfd.run_macro(1, one_dot().duration()).unwrap();
            assert!(sim.picture().is_lit(2, 2));
            assert_eq!(sim.violations().iter().find(|violation| violation.is_timing()), None);
        }
    }
}

#[test]
fn a_dropped_store_is_told_by_the_next_call() {
    let sim = Gu126Spi::module();
    let mut vfd = block_on(Gu126Spi::asynch(&sim, true).init()).unwrap();
    assert_eq!(cancel_after(&mut 12, vfd.store_macro(1, &one_dot())), None);
    assert_eq!(block_on(vfd.clear()), Err(Error::StoreInterrupted(None)));
    assert_eq!(block_on(vfd.clear()), Ok(()));
}
