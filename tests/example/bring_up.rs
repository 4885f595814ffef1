//! `check`.

use std::collections::BTreeSet;

use crate::support::{Folder, MODELS};

#[test]
fn check_steps_through_every_assumption_that_the_driver_relies_on() {
    let folder = Folder::new();
    let links = MODELS
        .map(|model| format!("--model {model}"))
        .into_iter()
        .chain(["--model gu112x16 --sim parallel".into()]);
    let output: String = links.map(|link| folder.vfd(&format!("{link} check")).ok()).collect();
    assert_eq!(output.matches("Link test: passed").count(), 3);

    let steps = output.lines().filter_map(|line| Some(line.split_once(": ")?.0));
    let steps: BTreeSet<_> =
        steps.filter(|step| !["Test picture", "Link test"].contains(step)).collect();
    let page = include_str!("../../docs/assumptions.md");
    let points = page.lines().filter_map(|row| Some(row.strip_prefix("| **")?.split_once("**")?.0));
    assert_eq!(steps, points.collect());
}

#[test]
fn a_missing_device_says_what_to_do() {
    let folder = Folder::new();
    folder.vfd("--uart ./missing check").fails_with(&["./missing", "Plug the adapter in"]);
    folder.vfd("--sim spi --uart ./missing").fails_with(&["only one of"]);
}
