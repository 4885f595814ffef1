//! Random calls and faults on every rig, against a plain model of what the user asked for.
//!
//! `SEEDS=0..20000 cargo test --test driver random_sequences` runs those seeds. A failure is cut
//! down to the steps that it needs, and printed with its seed. A seed picks its rig from
//! those that are compiled, so repeat a failure with the same setting of `FULL_SWEEPS`.

mod run;
mod steps;
mod wishes;

use std::collections::BTreeMap;
use std::ops::Range;

use noritake_vfd::sim::Host;

use self::run::Run;
use self::steps::{Dice, Step};
use crate::support::link::Pins;
use crate::support::rigs::{AnyRig, RIGS};
use crate::support::station::Mode;
use crate::support::{ms, sweep};

const STEPS: usize = 30;
/// The failures of one kind that are cut down and printed.
const SHOWN: usize = 2;

struct Bench<'a> {
    rig: &'a AnyRig,
    host: Host,
    pins: Pins,
    mode: Mode,
}

fn sequence(seed: usize) -> (Bench<'static>, Vec<Step>) {
    let (rig, round) = (&RIGS[seed % RIGS.len()], seed / RIGS.len());
    let (mut random, ideal) = (fastrand::Rng::with_seed(seed as u64), Host::new());
    let host = match random.u8(..24) {
        0..=2 => ideal.with_fifo(32),
        3..=5 => ideal.with_discarding_flush(0),
        6..=8 => ideal.with_early_tick(32_768),
        9 => ideal.with_coarse_tick(ms(1)),
        _ => ideal,
    };
    let pins = Pins { mb: round & 1 == 0, reset: random.bool() };
    let mode = if round & 2 == 0 { Mode::Blocking } else { Mode::Async };
    (Bench { rig, host, pins, mode }, Dice::new(random, rig, mode).steps(STEPS))
}

/// How many steps it took to fail, and why.
fn failure(bench: &Bench<'_>, steps: &[Step]) -> Option<(usize, String)> {
    let mut run = Run::new(bench);
    let failed =
        steps.iter().zip(1..).find_map(|(step, taken)| Some((taken, run.step(step).err()?)));
    failed.or_else(|| Some((steps.len(), run.end().err()?)))
}

fn kind(reason: &str) -> &str {
    reason.split(':').next().unwrap_or(reason)
}

/// Leaves out each step that the failure does not need.
fn shrink(bench: &Bench<'_>, mut steps: Vec<Step>, mut reason: String) -> (Vec<Step>, String) {
    for index in (0..steps.len()).rev() {
        let mut fewer = steps.clone();
        fewer.remove(index);
        if let Some((_, new)) = failure(bench, &fewer).filter(|(_, new)| kind(new) == kind(&reason))
        {
            (steps, reason) = (fewer, new);
        }
    }
    (steps, reason)
}

fn seeds() -> Range<usize> {
    let Ok(seeds) = std::env::var("SEEDS") else { return 0..RIGS.len() * sweep(4, 200) };
    let (first, end) = seeds.split_once("..").expect("SEEDS is a range, such as 0..100");
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn random_sequences_do_what_the_user_asked() {
    let mut failed = BTreeMap::<_, Vec<usize>>::new();
    for seed in seeds() {
        let (bench, mut steps) = sequence(seed);
        let Some((taken, reason)) = failure(&bench, &steps) else { continue };
        let Bench { rig, host, pins, mode } = bench;
        let alike = failed.entry((&rig.name[..5], kind(&reason).to_owned())).or_default();
        alike.push(seed);
        if alike.len() <= SHOWN {
            steps.truncate(taken);
            let (steps, reason) = shrink(&bench, steps, reason);
            println!("Seed {seed}, {}, {mode:?}, {pins:?}, {host:?}\n  {reason}", rig.name);
            steps.iter().for_each(|step| println!("    {step:?}"));
        }
    }
    assert!(failed.is_empty(), "the seeds that fail: {failed:?}");
}
