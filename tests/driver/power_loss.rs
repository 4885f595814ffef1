//! A module that has lost power gets its modes, settings and picture back.

use std::time::Duration;

use embedded_graphics::prelude::*;
use noritake_vfd::Brightness;
use noritake_vfd::sim::{Picture, Violation};

use crate::support::calls::Call;
use crate::support::rigs::{AnyRig, RIGS};
use crate::support::script::draw;
use crate::support::station::{Mode, Station, Way};
use crate::support::surfaces::Id;
use crate::support::{ms, sweep};

/// Leaves no setting as it is after power-up, and shows noise.
fn set_up(rig: &AnyRig, station: &mut Station, id: Id, seed: u64) {
    if rig.has("areas") {
        station.make(Call::Brightness(Brightness::from_percent(50)));
    }
    station.make(Call::DisplayOn(seed.is_multiple_of(2)));
    station.scramble(id, seed);
    station.make(Call::Show(id));
    station.make(Call::WaitUntilIdle);
}

fn state(Station { sim, .. }: &Station) -> ([Picture; 2], u8, bool, bool) {
    // The second is that of a chain.
    let pictures = [sim.picture(), sim.picture_of(1)];
    (pictures, sim.brightness(), sim.is_display_on(), sim.is_hex_mode())
}

#[test]
fn invalidate_restores_all_and_spares_the_eeprom() {
    for (seed, rig) in (0..sweep(RIGS.len() as u64, 300)).zip(RIGS.iter().cycle()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (way, id) =
            (Way::ALL[random.usize(..3)], [Id::Whole, Id::Whole, Id::Console][random.usize(..3)]);
        let mut station = rig.start(random.bool(), way.mode());
        set_up(rig, &mut station, id, seed);
        let wanted = state(&station);

        station.sim.brown_out();
        // It may still be starting up.
        station.sim.advance(ms(random.u64(..60)));
        station.surfaces().invalidate(id);
        station.show(id, way);
        assert_eq!(state(&station), wanted, "seed {seed}");
        assert_eq!((station.sim.eeprom_writes(), station.timing_violations()), (vec![], vec![]));
    }
}

fn refresh_heals_a_little_at_a_time(rig: &AnyRig, mb: bool) {
    let id = if mb { Id::Whole } else { Id::Console };
    let mut station =
        rig.start(mb, if rig.name.len().is_multiple_of(2) { Mode::Async } else { Mode::Blocking });
    let sim = station.sim.clone();
    set_up(rig, &mut station, id, 1);
    let (wanted, Size { width, height }) = (state(&station), station.surfaces().footprint(id).size);
    let lit = wanted.0[0].to_string().matches('#').count() as u64;
    let mut longest = Duration::ZERO;
    let mut go_round = |station: &mut Station| {
        let changes = sim.dot_changes();
        for _ in 0..width.div_ceil(64) * height.div_ceil(8) {
            let started = sim.now();
            station.make(Call::Refresh(id));
            longest = longest.max(sim.now() - started);
        }
        sim.dot_changes() - changes
    };
    assert_eq!(go_round(&mut station), 0, "a healthy module blinked");

    station.make(Call::Refresh(id));
    sim.settle();
    sim.brown_out();
    sim.settle();
    assert_eq!(go_round(&mut station), lit, "each dot is lit once");
    assert_eq!(state(&station), wanted);
    assert_eq!((sim.eeprom_writes(), sim.violations()), (vec![], vec![]));
    println!("Refresh {} {id:?}: {longest:?}", rig.name);
    assert!(longest < ms(if rig.is("uart") { 100 } else { 60 }), "a call took {longest:?}");
}

on_every_rig!(long refresh_heals_a_little_at_a_time);

/// The driver cannot know whether the module has really lost power, so it ends the command that is
/// in flight with filler. As an argument that may be out of range, but it breaks no other rule.
fn invalidate_between_two_parts_of_a_flush(rig: &AnyRig, mb: bool) {
    for polls in (0..60).step_by(sweep(23, 3)) {
        for has_lost_power in [false, true] {
            let (mut station, id) = (rig.start(mb, Mode::Blocking), Id::Whole);
            draw(&mut station.surfaces().canvas(id), false);
            let is_done = (0..polls).any(|_| station.poll(id).unwrap());
            if has_lost_power {
                station.sim.settle();
                station.sim.brown_out();
            }
            station.surfaces().invalidate(id);
            station.show(id, Way::Polled);
            assert_eq!((station.wrong_dots(id), station.sim.eeprom_writes()), (0, vec![]));
            let is_cut = !is_done && !has_lost_power && !rig.is("packets");
            let may_break = |violation: &Violation| is_cut && !violation.is_timing();
            assert!(station.sim.violations().iter().all(may_break), "after {polls} polls");
        }
    }
}

on_every_rig!(long invalidate_between_two_parts_of_a_flush);
