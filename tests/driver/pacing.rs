//! The driver waits no longer than it must, on the simulator's clock.

use std::time::Duration;

use crate::support::calls::Call;
use crate::support::rigs::named;
use crate::support::station::Mode;
use crate::support::surfaces::Id;

struct Flush {
    bytes: u32,
    took: Duration,
    /// The time that the module worked.
    worked: Duration,
}

/// Flushes a picture in which one dot in so many is lit: few make dots, and many make strips.
fn flush(rig: &str, mb: bool, one_in: u32) -> Flush {
    flush_by(Call::Show(Id::Whole), rig, mb, one_in)
}

fn flush_by(call: Call, rig: &str, mb: bool, one_in: u32) -> Flush {
    let mut station = named(rig).start(mb, Mode::Blocking);
    let sim = station.sim.clone();
    station.surfaces().canvas(Id::Whole).scatter(3, one_in);
    sim.settle();
    let (started, worked) = (sim.now(), sim.busy_time());
    station.make(call);
    station.make(Call::WaitUntilIdle);
    sim.settle();
    Flush {
        bytes: sim.take_received().len() as u32,
        took: sim.now() - started,
        worked: sim.busy_time() - worked,
    }
}

/// `unavoidable` is a byte's time on the wire and MB's lag, in µs.
fn hardly_waits(rig: &str, unavoidable: u64) {
    for one_in in [2, 12, 100] {
        let Flush { bytes, took, worked } = flush(rig, true, one_in);
        let idle = took.saturating_sub(worked + Duration::from_micros(unavoidable) * bytes);
        let share = idle.div_duration_f64(took);
        println!("{:.1}% idle: {rig}", 100.0 * share);
        assert!(share <= 0.05);
    }
}

#[test]
fn with_mb_the_module_hardly_waits() {
    hardly_waits("gu160_spi", 8 + 10);
    hardly_waits("gu160_parallel", 10);
    hardly_waits("gu160_i2c", 2 * 90 + 10);
    hardly_waits("gu128_spi", 8);
    hardly_waits("gu126_spi", 8 + 10);
    hardly_waits("gu126_uart", 260 + 10);
    hardly_waits("gu112_spi", 8);
    hardly_waits("gu112_8_bit", 1);
    hardly_waits("gu256_spi", 8);
}

#[test]
fn without_mb_a_plan_counts_the_margin_on_each_byte() {
    for rig in ["gu160_spi", "gu128_spi", "gu126_parallel", "gu126_uart", "gu112_spi"] {
        for one_in in [5, 8, 12, 25] {
            let spans = flush_by(Call::ShowSpans, rig, false, one_in).took;
            let planned = flush(rig, false, one_in).took;
            assert!(planned <= spans, "{rig}, 1 in {one_in}: {planned:?} against {spans:?}");
        }
    }
}

#[test]
fn a_wire_slower_than_the_module_is_never_idle() {
    for mb in [true, false] {
        for (Flush { bytes, took, .. }, baud) in
            [(flush("gu160_uart", mb, 2), 19_200), (flush("gu256_uart", mb, 2), 38_400)]
        {
            let wire = Duration::from_secs(10) * bytes / baud;
            assert!(took <= wire.mul_f64(1.02), "{took:?} for {wire:?}");
        }
    }
}
