//! Eight surfaces stay in step with the glass, and past that only the extra ones pay.

use crate::support::calls::Call;
use crate::support::rigs::AnyRig;
use crate::support::station::{Mode, Station};
use crate::support::surfaces::{Id, TILES};

fn with_noise(rig: &AnyRig, mb: bool) -> Station {
    let mut station = rig.start(mb, if mb { Mode::Blocking } else { Mode::Async });
    (0..TILES).for_each(|tile| station.scramble(Id::Tile(tile), tile as u64));
    station
}

/// Shows each of `tiles`, and gives those that sent anything.
fn frame(station: &mut Station, tiles: std::ops::Range<usize>) -> Vec<usize> {
    let sends = |&tile: &usize| {
        station.make(Call::Show(Id::Tile(tile)));
        assert_eq!(station.wrong_dots(Id::Tile(tile)), 0);
        !station.sim.take_received().is_empty()
    };
    tiles.filter(sends).collect()
}

fn only_surfaces_past_the_eighth_pay(rig: &AnyRig, mb: bool) {
    let mut station = with_noise(rig, mb);
    assert_eq!(frame(&mut station, 0..8).len(), 8);
    assert_eq!(frame(&mut station, 0..8), []);
    // Long enough for the driver to look for abandoned ones.
    for changed in (0..8).chain(0..4) {
        station.scramble(Id::Tile(changed), station.sim.now().as_micros() as u64);
        assert_eq!(frame(&mut station, 0..TILES), [changed, 8, 9, 10, 11]);
    }
}

on_every_rig!(long only_surfaces_past_the_eighth_pay);

#[test]
fn abandoned_surfaces_give_way() {
    let mut station = with_noise(crate::support::rigs::named("gu128_spi"), true);
    frame(&mut station, 0..8);
    let frames = (0..200).position(|_| frame(&mut station, 8..TILES).is_empty());
    assert!(frames.is_some());
}
