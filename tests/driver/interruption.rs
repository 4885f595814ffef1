//! A flush that is interrupted keeps its progress, and costs little more than one left alone.
//!
//! With `--nocapture`, the tests print their ratios.

use std::time::Duration;

use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use embedded_graphics::text::Text;
use noritake_vfd::sim::{Fate, Picture};

use crate::support::calls::Call;
use crate::support::rigs::{AnyRig, named};
use crate::support::station::{Mode, Station};
use crate::support::surfaces::Id;
use crate::support::{ms, sweep};

#[derive(Clone, Copy, Debug)]
enum Scene {
    Page,
    Noise,
    Console,
}

impl Scene {
    fn draw(self, station: &mut Station) -> Id {
        let id = if matches!(self, Self::Console) { Id::Console } else { Id::Whole };
        if matches!(self, Self::Page) {
            let style = MonoTextStyle::new(&FONT_6X10, BinaryColor::On);
            let page = "Tank 3 is at 71 %, valve shut, flow 0.4 l/s\n".repeat(7);
            let mut canvas = station.surfaces().canvas(id);
            Text::new(&page, Point::new(1, 6), style).draw(&mut canvas).unwrap();
        } else {
            station.scramble(id, 1);
        }
        id
    }
}

/// An application's loop.
#[derive(Clone, Copy, Debug)]
enum Loop {
    /// It polls the flush, and makes some other call now and then.
    Polled,
    /// It drops the flush now and then.
    Dropped,
    /// The same, where the write that is under way then never ends.
    Stalled,
}

impl Loop {
    fn start(self, rig: &AnyRig, mb: bool) -> Station {
        rig.start(mb, if matches!(self, Self::Polled) { Mode::Blocking } else { Mode::Async })
    }

    fn period(self, rig: &AnyRig) -> Duration {
        match (self, rig.is("uart")) {
            (Self::Polled, _) | (Self::Dropped, false) => ms(20),
            (Self::Dropped, true) => ms(100),
            // Regaining step and painting over must fit between two drops.
            (Self::Stalled, _) if rig.is("uart") || rig.is("packets") => ms(500),
            (Self::Stalled, _) => ms(100),
        }
    }

    /// Goes round once, and says whether the flush is done.
    fn turn(self, rig: &AnyRig, station: &mut Station, id: Id, period: Duration) -> bool {
        if !matches!(self, Self::Polled) {
            let outcome =
                station.call_within(&Call::Show(id), matches!(self, Self::Stalled), period);
            return outcome.transpose().unwrap().is_some();
        }
        let end = station.sim.now() + period;
        while station.sim.now() < end {
            if station.poll(id).unwrap() {
                return true;
            }
        }
        let has_keys = rig.has("keypad") || rig.has("keyboard");
        station.make(if has_keys { Call::PollKey } else { Call::DisplayOn(true) });
        false
    }
}

const NEVER: Duration = ms(60_000);

/// How long the scene takes to show, or `None` if that is over `limit`.
fn time(
    rig: &AnyRig,
    mb: bool,
    (kind, scene): (Loop, Scene),
    period: Duration,
    limit: Duration,
) -> Option<Duration> {
    let mut station = kind.start(rig, mb);
    let (id, sim) = (scene.draw(&mut station), station.sim.clone());
    let started = sim.now();
    while !kind.turn(rig, &mut station, id, period) {
        if sim.now() - started > limit {
            return None;
        }
    }
    assert_eq!(station.wrong_dots(id), 0, "{scene:?}");
    assert_eq!((station.timing_violations(), sim.eeprom_writes()), (vec![], vec![]));
    if !matches!(kind, Loop::Stalled) {
        let lit = sim.picture().to_string().matches('#').count();
        assert_eq!(sim.dot_changes(), lit as u64, "a dot of {scene:?} blinked");
        assert_eq!(sim.violations(), []);
        assert!(!has_filler(rig, &station), "filler in {scene:?}");
    }
    Some(sim.now() - started)
}

fn has_filler(rig: &AnyRig, station: &Station) -> bool {
    let filler: &[u8] = match () {
        () if rig.has("gu600") => &[0x0D; 4],
        () if rig.has("k660") => &[0x07; 4],
        () if rig.is("bit") => &[if rig.is("4") { 0x33 } else { 0x30 }; 4],
        () => &[0x0F, 0x06, 0x0F, 0x06],
    };
    let received = station.sim.take_received().into_iter();
    let sent: Vec<_> =
        received.filter(|sent| sent.rs_low || !rig.is("bit")).map(|sent| sent.byte).collect();
    sent.windows(filler.len()).any(|run| run == filler)
}

/// Checks each scene's time against the same loop left alone. The `limits` are for a canvas and for
/// a console, to two places.
fn check_ratios(rig: &AnyRig, mb: bool, kind: Loop, limits: [f64; 2]) {
    let scenes: &[_] =
        sweep(&[Scene::Page, Scene::Console], &[Scene::Page, Scene::Noise, Scene::Console]);
    for &scene in scenes {
        let alone = time(rig, mb, (kind, scene), NEVER, NEVER).unwrap();
        let interrupted = time(rig, mb, (kind, scene), kind.period(rig), 20 * alone);
        let ratio = interrupted.map_or(f64::INFINITY, |time| time.div_duration_f64(alone));
        println!("{kind:?} {} MB {mb} {scene:?}: {ratio:.2}", rig.name);
        let limit = limits[usize::from(matches!(scene, Scene::Console))];
        assert!(ratio < limit + 0.005, "{scene:?} takes {ratio:.3} times as long");
    }
}

fn other_calls_between_polls_cost_little(rig: &AnyRig, mb: bool) {
    check_ratios(rig, mb, Loop::Polled, [1.18, 1.30]);
}

on_every_rig!(long other_calls_between_polls_cost_little);

fn dropping_a_flush_costs_little(rig: &AnyRig, mb: bool) {
    check_ratios(rig, mb, Loop::Dropped, [1.0, 1.0]);
}

on_every_rig!(long dropping_a_flush_costs_little);

fn a_flush_ends_on_a_bus_that_stalls(rig: &AnyRig, mb: bool) {
    check_ratios(rig, mb, Loop::Stalled, [20.0, 20.0]);
}

on_every_rig!(long a_flush_ends_on_a_bus_that_stalls);

fn differs_in(block: Rectangle, one: &Picture, other: &Picture) -> bool {
    let is_lit = |picture: &Picture, dot: Point| picture.is_lit(dot.x as u32, dot.y as u32);
    block.points().any(|dot| is_lit(one, dot) != is_lit(other, dot))
}

fn nothing_starves_while_the_picture_changes(rig: &AnyRig, mb: bool) {
    let runs =
        [Loop::Polled, Loop::Dropped].map(|kind| [(kind, Scene::Noise), (kind, Scene::Console)]);
    let runs = runs.as_flattened();
    let turn = (rig.name.len() + usize::from(mb)) % runs.len();
    for &(kind, scene) in sweep(&runs[turn..=turn], runs) {
        let alone = time(rig, mb, (kind, scene), NEVER, NEVER).unwrap();
        let mut station = kind.start(rig, mb);
        let (id, sim, mut seeds) = (scene.draw(&mut station), station.sim.clone(), 2..);
        let area = station.surfaces().footprint(id);
        let corners =
            area.points().filter(|dot| (dot.x - area.top_left.x) % 24 == 0 && dot.y % 8 == 0);
        let blocks =
            corners.map(|corner| Rectangle::new(corner, Size::new(24, 8)).intersection(&area));
        // Each block must change twice, so that it has been come back to.
        let (mut waiting, started): (Vec<_>, _) =
            (blocks.map(|block| (block, 2)).collect(), sim.now());
        let mut before = sim.picture();
        while !waiting.is_empty() {
            let end = sim.now() + alone / 2;
            while sim.now() < end {
                station.scramble(id, seeds.next().unwrap());
                kind.turn(rig, &mut station, id, kind.period(rig));
            }
            let after = sim.picture();
            waiting.retain_mut(|(block, changes)| {
                *changes -= u8::from(differs_in(*block, &before, &after));
                *changes > 0
            });
            before = after;
            assert!(sim.now() - started < 7 * alone, "{kind:?} {scene:?} starves {waiting:?}");
        }
        println!(
            "Starving {} {kind:?} {scene:?}: {:.1}",
            rig.name,
            (sim.now() - started).div_duration_f64(alone)
        );
    }
}

on_every_rig!(long nothing_starves_while_the_picture_changes);

#[test]
fn a_polled_flush_outlasts_any_number_of_clears() {
    for clears in 1..6 {
        let mut station = named("gu128_spi").start(true, Mode::Blocking);
        let id = Scene::Page.draw(&mut station);
        for _ in 0..clears {
            assert!((0..10).all(|_| !station.poll(id).unwrap()));
            station.make(Call::Clear);
        }
        while !station.poll(id).unwrap() {}
        assert_eq!(station.wrong_dots(id), 0, "after {clears}");
    }
}

fn a_bus_error_costs_only_what_its_command_could_reach(rig: &AnyRig, mb: bool) {
    // There filler may be printed anywhere, or half a byte be any instruction.
    let reaches_all = rig.is("gu112") && !rig.is("8");
    let (near, far) = (Id::Tile(0), Id::Tile(11));
    for byte in (0..40).step_by(sweep(5, 1)) {
        let mut station = rig.start(mb, Mode::Blocking);
        for id in [far, near] {
            station.scramble(id, 1);
            station.make(Call::Show(id));
        }
        station.make(Call::Show(far));
        station.scramble(near, 2);
        station.sim.fail_at(byte, [Fate::Lost, Fate::Delivered][byte % 2]);
        if station.call(&Call::Show(near)).is_ok() {
            return assert!(byte > 5);
        }
        station.make(Call::Show(near));
        station.sim.take_received();
        station.make(Call::Show(far));
        assert!(reaches_all || station.sim.take_received().is_empty(), "byte {byte}");
        assert_eq!((station.wrong_dots(near), station.wrong_dots(far)), (0, 0));
    }
}

on_every_rig!(long a_bus_error_costs_only_what_its_command_could_reach);

fn a_flush_keeps_to_its_budget(rig: &AnyRig, mb: bool) {
    // The least that a call does.
    let slack = Duration::from_micros(600);
    let runs = [(Scene::Page, ms(5)), (Scene::Console, Duration::ZERO), (Scene::Noise, ms(20))];
    for &(scene, budget) in sweep(&runs[..2], &runs) {
        let alone = time(rig, mb, (Loop::Polled, scene), NEVER, NEVER).unwrap();
        let mut station = rig.start(mb, Mode::Blocking);
        let (id, sim) = (scene.draw(&mut station), station.sim.clone());
        let (started, mut longest, mut is_done) = (sim.now(), Duration::ZERO, false);
        while !is_done {
            let before = sim.now();
            is_done = station.show_within(id, budget).unwrap();
            longest = longest.max(sim.now() - before);
            assert!(sim.now() - started < 2 * alone, "{scene:?} takes too long");
        }
        println!("Budget {} MB {mb} {budget:?}: {longest:?}", rig.name);
        assert!(longest <= budget + slack, "{longest:?} for {budget:?}");
        assert_eq!((station.wrong_dots(id), sim.violations()), (0, vec![]));
    }
}

on_every_rig!(long a_flush_keeps_to_its_budget);
