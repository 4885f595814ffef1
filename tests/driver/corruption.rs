//! Packet mode and the verified flush on a wire that corrupts bytes.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::capability::Gu600Family;
use noritake_vfd::model::{Gu126x64, Model};
use noritake_vfd::sim::Simulator;
use noritake_vfd::transport::{Link, kind};
use noritake_vfd::{Brightness, Error};

use crate::support::rigs::{
    Gu126Spi, Gu126Uart, Gu128Spi, Gu128UartPackets, Gu160I2cPackets, Gu160SpiPackets, Rig,
};
use crate::support::{edges, picture_of, sweep};

fn frames() -> usize {
    sweep(1000, 10_000)
}

/// Replaces one byte in 1,000 by another. Gives the count of good bytes since the last.
fn corrupt(sim: &Simulator) -> Arc<AtomicUsize> {
    let good = Arc::new(AtomicUsize::new(0));
    let count = good.clone();
    let mut random = fastrand::Rng::with_seed(1);
    sim.corrupt(move |byte| {
        if random.u32(..1000) == 0 {
            count.store(0, Ordering::Relaxed);
            return Some(byte ^ random.u8(1..));
        }
        count.fetch_add(1, Ordering::Relaxed);
        Some(byte)
    });
    good
}

/// Moves a few blocks and dots.
fn next_frame<M: Model>(canvas: &mut Canvas<M>, random: &mut fastrand::Rng) {
    let mut point = || Point::new(random.i32(0..24), random.i32(0..16));
    let block = Rectangle::with_corners(point(), point());
    let dots = [point(), point(), point()].map(|dot| Pixel(dot, BinaryColor::On));
    let Ok(()) = canvas.fill_solid(&block, random.bool().into());
    let Ok(()) = canvas.draw_iter(dots);
}

fn packets_keep_the_picture_right<R: Rig>() {
    let (mut vfd, sim) = R::start(false);
    let (mut canvas, mut random) = (Canvas::<R::Model>::new(), fastrand::Rng::with_seed(2));
    corrupt(&sim);
    let (mut unanswered, mut wrong) = (0, 0);
    for _ in 0..frames() {
        next_frame(&mut canvas, &mut random);
        // A packet whose header was hit gets no answer, and only the caller may try again.
        while let Err(error) = vfd.flush(&mut canvas) {
            assert_eq!(error, Error::PacketUnanswered);
            unanswered += 1;
        }
        wrong += usize::from(sim.picture() != picture_of(&canvas));
        sim.take_received();
    }
    println!("{unanswered} flushes repeated, {wrong} frames wrong");
    assert_eq!(wrong, 0);
    assert!(unanswered < frames() / 100);
    assert_eq!(sim.eeprom_writes(), []);
}

#[test]
fn packets_on_a_uart() {
    packets_keep_the_picture_right::<Gu128UartPackets>();
}

#[test]
fn packets_on_spi() {
    packets_keep_the_picture_right::<Gu160SpiPackets>();
}

#[test]
fn packets_on_i2c() {
    packets_keep_the_picture_right::<Gu160I2cPackets>();
}

fn verified<R>()
where
    R: Rig<Model: Model<Firmware: Gu600Family>, Link: Link<Direction: kind::Reads>>,
{
    let (mut vfd, sim) = R::start(true);
    let (mut canvas, mut random) = (Canvas::<R::Model>::new(), fastrand::Rng::with_seed(2));
    let good_bytes = corrupt(&sim);
    let (mut failed, mut wrong, mut missed, mut was_wrong) = (0, 0, 0, false);
    for _ in 0..frames() {
        next_frame(&mut canvas, &mut random);
        while vfd.flush_verified(&mut canvas).is_err() {
            failed += 1;
            assert!(failed < frames() / 100);
        }
        let is_wrong = sim.picture() != picture_of(&canvas);
        // A hit on a byte after the last check shows until the next flush.
        let was_checked = good_bytes.load(Ordering::Relaxed) >= 2;
        missed += usize::from(is_wrong && !was_wrong && was_checked);
        (wrong, was_wrong) = (wrong + usize::from(is_wrong), is_wrong);
        sim.take_received();
    }
    println!("{failed} flushes repeated, {wrong} frames wrong, {missed} faults missed");
    // One frame in 60 is hit. If that also loses bytes, the sum is right by a chance of 1 in 256.
    assert!(missed <= 1 + frames() / 10_000);
    assert_eq!(sim.picture(), picture_of(&canvas));
}

#[test]
fn verified_on_spi() {
    verified::<Gu128Spi>();
}

#[test]
fn verified_on_a_uart() {
    verified::<Gu126Uart>();
}

#[test]
fn a_rejected_packet_is_resent_and_runs_once() {
    let (mut vfd, sim) = Gu128UartPackets::start(true);
    let packets =
        |sim: &Simulator| sim.take_received().iter().filter(|sent| sent.byte == 0x02).count();
    let mut hits = 3;
    sim.corrupt(move |byte| {
        hits -= i32::from(byte == 0x13);
        Some(if byte == 0x13 && hits >= 0 { 0x11 } else { byte })
    });
    vfd.invert_area(edges(1, 0, 1, 0)).unwrap();
    assert!(sim.picture().is_lit(1, 0));
    assert_eq!(sim.dot_changes(), 1);
    assert_eq!(packets(&sim), 4);

    sim.corrupt(|byte| Some(if byte == 0x13 { 0x11 } else { byte }));
    assert_eq!(vfd.invert_area(edges(1, 0, 1, 0)), Err(Error::PacketRejected));
    assert_eq!(packets(&sim), 9);
}

#[test]
fn an_unanswered_packet_is_not_resent() {
    let (mut vfd, sim) = Gu128UartPackets::start(true);
    sim.mute(true);
    assert_eq!(vfd.invert_area(edges(0, 0, 0, 0)), Err(Error::PacketUnanswered));
    sim.mute(false);
    vfd.wait_until_idle().unwrap();
    assert_eq!(sim.dot_changes(), 1);
}

#[test]
fn a_verified_flush_mends_a_brown_out_and_a_lost_byte() {
    let (mut vfd, sim) = Gu126Spi::start(true);
    let mut canvas = Gu126x64::canvas();
    let Ok(()) = canvas.fill_solid(&edges(96, 3, 110, 9), BinaryColor::On);
    vfd.set_brightness(Brightness::MIN).unwrap();
    vfd.flush_verified(&mut canvas).unwrap();
    let dimmed = sim.brightness();

    sim.brown_out();
    sim.settle();
    vfd.flush_verified(&mut canvas).unwrap();
    assert_eq!((sim.picture(), sim.brightness()), (picture_of(&canvas), dimmed));

    let mut lost = false;
    sim.corrupt(move |byte| (byte != 40 || std::mem::replace(&mut lost, true)).then_some(byte));
    let Ok(()) = canvas.fill_solid(&edges(40, 20, 60, 30), BinaryColor::On);
    vfd.flush_verified(&mut canvas).unwrap();
    assert_eq!(sim.picture(), picture_of(&canvas));
}
