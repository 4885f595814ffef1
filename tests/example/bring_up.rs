//! `check`.

use std::collections::BTreeSet;

use crate::support::{Folder, MODELS, Run};

#[test]
fn check_steps_through_every_assumption_that_the_driver_relies_on() {
    let folder = Folder::new();
    let links = MODELS
        .map(|model| format!("--model {model}"))
        .into_iter()
        .chain(["--model gu112x16 --sim parallel".into()]);
    let output: String = links.map(|link| folder.vfd(&format!("{link} check")).ok()).collect();
    assert_eq!(output.matches("Link test: passed").count(), 3);
    assert_eq!(output.matches("MB: it rises while the module works").count(), 5);

    let steps = output.lines().filter_map(|line| Some(line.split_once(": ")?.0));
    let steps: BTreeSet<_> = steps
        .filter(|step| !["Plain text", "MB", "Test picture", "Link test"].contains(step))
        .collect();
    let page = include_str!("../../docs/assumptions.md");
    let points = page.lines().filter_map(|row| Some(row.strip_prefix("| **")?.split_once("**")?.0));
    assert_eq!(steps, points.collect());
}

/// The output of a check on which the owner gives these `answers`, and then yes to all else.
fn answering(arguments: &str, answers: &str) -> Run {
    let input = [answers, &"y\n".repeat(30)].concat();
    Folder::new().pipe(&format!("{arguments} check --report report.txt"), input.as_bytes())
}

#[test]
fn after_a_no_the_check_tries_again_cautiously_and_goes_on() {
    let run = answering("", "y\ny\nn\ny\n");
    run.fails_with(&["do not hold here: Busy times.", "vfd --cautious\n", ".cautious().init()"]);
    assert!(run.output.contains("Busy times, with --cautious: you should see"), "{}", run.output);
    assert!(run.output.contains("Scrolled contents: you should see"), "{}", run.output);

    let run = answering("", "y\nn\nn\nn\ny\n");
    run.fails_with(&[
        "was seen to mend this: Test picture. The rest works with:\n  vfd --cautious",
    ]);
    answering("--cautious", "y\nn\n").fails_with(&["was seen to mend this: Test picture."]);
}

#[test]
fn the_advice_on_wiring_suits_the_model() {
    let advice = |arguments| answering(arguments, "n\n").output;
    assert!(advice("--model gu126x64").contains("--lsb-first"));
    assert!(!advice("--model gu256x8").contains("--lsb-first"));
    assert!(!advice("--model gu112x16").contains("--lsb-first"));
    assert!(advice("--model GU180x32D-K612A4 --sim uart").contains("needs RS-232 levels"));
    assert!(advice("--model GU180x32D-K610A4 --sim uart").contains("needs 5 V logic levels"));
    assert!(advice("--model GU180x32D-K611A4 --sim uart").contains("no evidence on a K611's"));
}

#[test]
fn a_missing_device_says_what_to_do() {
    let folder = Folder::new();
    folder.vfd("--uart ./missing check").fails_with(&["./missing", "Plug the adapter in"]);
    folder.vfd("--sim spi --uart ./missing").fails_with(&["only one of"]);
}
