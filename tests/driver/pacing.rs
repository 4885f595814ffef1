//! The driver waits no longer than it must, on the simulator's clock.

use std::time::Duration;

use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;

use crate::support::rigs::*;

struct Flush {
    bytes: u32,
    took: Duration,
    /// The time that the module worked.
    worked: Duration,
}

/// Flushes a picture in which one dot in so many is lit: few make dots, and many make strips.
fn flush<R: Rig>(mb: bool, one_in: u32) -> Flush {
    let (mut vfd, sim) = R::start(mb);
    let (mut canvas, mut random) = (Canvas::<R::Model>::new(), fastrand::Rng::with_seed(3));
    let colors = std::iter::repeat_with(|| (random.u32(..one_in) == 0).into());
    let Ok(()) = canvas.fill_contiguous(&canvas.bounding_box(), colors);
    vfd.wait_until_idle().unwrap();
    sim.settle();
    let (started, worked) = (sim.now(), sim.busy_time());
    vfd.flush(&mut canvas).unwrap();
    sim.settle();
    Flush {
        bytes: sim.take_received().len() as u32,
        took: sim.now() - started,
        worked: sim.busy_time() - worked,
    }
}

/// `unavoidable` is a byte's time on the wire and MB's lag, in µs.
fn hardly_waits<R: Rig>(unavoidable: u64) {
    for one_in in [2, 12, 100] {
        let Flush { bytes, took, worked } = flush::<R>(true, one_in);
        let idle = took.saturating_sub(worked + Duration::from_micros(unavoidable) * bytes);
        let share = idle.div_duration_f64(took);
        println!("{:.1}% idle: {}", 100.0 * share, std::any::type_name::<R>());
        assert!(share <= 0.05);
    }
}

#[test]
fn with_mb_the_module_hardly_waits() {
    hardly_waits::<Gu160Spi>(8 + 10);
    hardly_waits::<Gu160Parallel>(10);
    hardly_waits::<Gu160I2c>(2 * 90 + 10);
    hardly_waits::<Gu128Spi>(8);
    hardly_waits::<Gu126Spi>(8 + 10);
    hardly_waits::<Gu126Uart>(260 + 10);
    hardly_waits::<Gu112Spi>(8);
    hardly_waits::<Gu112Wide>(1);
    hardly_waits::<Gu256Spi>(8);
}

#[test]
fn a_wire_slower_than_the_module_is_never_idle() {
    for mb in [true, false] {
        for (Flush { bytes, took, .. }, baud) in
            [(flush::<Gu160Uart>(mb, 2), 19_200), (flush::<Gu256Uart>(mb, 2), 38_400)]
        {
            let wire = Duration::from_secs(10) * bytes / baud;
            assert!(took <= wire.mul_f64(1.02), "{took:?} for {wire:?}");
        }
    }
}
