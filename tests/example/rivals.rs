//! `check` against modules that follow another reading of their datasheet.
//!
//! Each rival is the simulator behind a filter that rewrites single bytes of a command, so that the
//! glass shows what such a module would.

use std::collections::HashMap;
use std::io::{BufRead, BufReader};

use noritake_vfd::sim::{Module, Picture, Simulator};

use crate::plug::Plug;
use crate::running::Running;
use crate::support::{Folder, Run};

const GU600: &str = "GU96x16C-K610A7";

/// Plays an owner, who is asked about each trial by its name and says whether the glass is right.
fn check(folder: &Folder, options: &str, mut is_right: impl FnMut(&str) -> bool) -> Run {
    let command = format!("{options} check --report report.txt");
    let mut vfd = Running::start(&mut folder.command("vfd", &command));
    let mut name = String::new();
    for line in BufReader::new(vfd.0.stdout.take().unwrap()).lines().map(Result::unwrap) {
        if let Some((trial, _)) = line.split_once(": you should see") {
            name = trial.into();
        } else if line.contains("[Y/n") {
            vfd.send(if is_right(&name) { "y\n" } else { "n\n" });
        }
    }
    let run = vfd.finish();
    Run { output: folder.read("report.txt"), ..run }
}

/// What a module that follows the driver's reading shows in each trial, and in each second try.
fn right_glasses(part: &str, module: Module) -> HashMap<String, Picture> {
    let (folder, mut glasses) = (Folder::new(), HashMap::new());
    let (module, mut fed) = (Simulator::new(module), 0);
    check(&folder, &format!("--model {part} --sim uart --trace trace.txt"), |name| {
        let trace = folder.read("trace.txt");
        let bytes = trace[fed..].split_whitespace().map(|byte| u8::from_str_radix(byte, 16));
        module.feed(&bytes.collect::<Result<Vec<_>, _>>().unwrap());
        fed = trace.len();
        glasses.insert(name.into(), module.picture());
        // Saying no to every first try brings the second tries too.
        name == "Plain text" || name.contains(", with --cautious")
    });
    glasses
}

/// Runs `check` on each of the `rivals` at once, with an owner who knows the right pictures.
fn diagnose<const N: usize>(part: &str, module: Module, rivals: [Filter; N]) -> [Run; N] {
    let right = &right_glasses(part, module);
    let try_rival = move |filter| {
        let (folder, rival) = (Folder::new(), Simulator::new(module));
        rival.corrupt(filter);
        // The filter changes the checksum too, which a real rival would not.
        rival.mute(true);
        let plug = Plug::new(&rival, &folder.path("adapter"));
        let run =
            check(&folder, &format!("--model {part} --uart adapter --baud 1000000"), |name| {
                plug.drain();
                right[name.trim_end_matches(", with --far-positions")] == rival.picture()
            });
        assert_eq!(rival.eeprom_writes(), []);
        run
    };
    std::thread::scope(|scope| {
        rivals.map(|filter| scope.spawn(move || try_rival(filter))).map(|run| run.join().unwrap())
    })
}

type Filter = Box<dyn FnMut(u8) -> Option<u8> + Send>;

/// A filter for a GU600. `rewrite` gets the command so far, which ends in the byte to be replaced.
fn gu600(mut rewrite: impl FnMut(&[u8]) -> u8 + Send + 'static) -> Filter {
    let mut command = Vec::new();
    Box::new(move |byte| {
        command.push(byte);
        let replacement = rewrite(&command);
        let length = match command[..] {
            [0x10, ..] => 3,
            [0x11..=0x15, ..] => 5,
            [0x18, len, ..] => 2 + usize::from(len),
            [0x1B, 0x82, ..] => 6,
            [0x1B, 0x90, _, _, .., 0x00] => command.len(),
            [0x1B, 0x90, ..] => usize::MAX,
            [0x1B, 0x83 | 0x91 | 0x98, ..] => 3,
            [0x18 | 0x1A | 0x1B, ..] => 2,
            _ => 1,
        };
        if command.len() == length {
            command.clear();
        }
        Some(replacement)
    })
}

fn unchanged(command: &[u8]) -> u8 {
    command[command.len() - 1]
}

#[track_caller]
fn assert_cautious_mends(run: &Run, assumptions: &str) {
    let advice = "This module works with:\n  vfd --cautious\n  \
                  Vfd::new(model, link, delay).cautious().init()\n";
    run.fails_with(&[&format!("do not hold here: {assumptions}. Please report it.\n{advice}")]);
    assert!(run.output.ends_with(advice), "{}", run.output);
}

#[test]
fn each_rival_of_a_gu600_gets_its_own_diagnosis() {
    let other_euro = gu600(|command| if command == [0x5E] { 0x5F } else { unchanged(command) });
    // A tab moves on by a cell, as a space would that did not erase.
    let mut is_mini = false;
    let spaces_keep_dots = gu600(move |command| {
        if let [font @ 0x1C..=0x1E] | [0x1B, 0x98, font] = command {
            is_mini = [0x1C, 0x08].contains(font);
        }
        if command == b" " && !is_mini { 0x09 } else { unchanged(command) }
    });
    let no_inversion = gu600(|command| if command == [0x13] { 0x11 } else { unchanged(command) });
    let mut is_large = false;
    let lower_large_font = gu600(move |command| {
        if let [font @ 0x1C..=0x1E] | [0x1B, 0x98, font] = command {
            is_large = [0x1E, 0x02].contains(font);
        }
        unchanged(command) + u8::from(is_large && matches!(command, [0x10, _, 14]))
    });
    let cursor_stays_on_the_glass =
        gu600(|command| if let [0x10, _, 16] = command { 15 } else { unchanged(command) });
    let no_cyrillic =
        gu600(|command| if command == [0x1B, 0x98, 0x04] { 0x01 } else { unchanged(command) });
    let always_hex =
        gu600(|command| if command == [0x1B, 0x42] { 0x48 } else { unchanged(command) });
    let wrong_baud_rate: Filter = Box::new(|byte| Some(byte | 0x80));

    let rivals = [
        gu600(unchanged),
        other_euro,
        spaces_keep_dots,
        no_inversion,
        lower_large_font,
        cursor_stays_on_the_glass,
        no_cyrillic,
        always_hex,
        wrong_baud_rate,
    ];
    let [right, euro, spaces, inversion, large, last_row, cyrillic, hex, wiring] =
        diagnose(GU600, GU600.parse().unwrap(), rivals);
    assert!(right.output.contains("Scrolled contents: yes") && !right.output.contains(": NO"));
    assert_cautious_mends(&euro, "Standard code page");
    assert_cautious_mends(&spaces, "A character's cell, Large font");
    assert_cautious_mends(&inversion, "Inverted text");
    assert_cautious_mends(&large, "Large font");
    assert_cautious_mends(&last_row, "Text on the last row");
    assert_cautious_mends(&cyrillic, "Cyrillic code page");
    hex.fails_with(&["No flag or line of Rust was seen to mend this: ", "Binary mode"]);

    wiring.fails_with(&["even plain text is wrong"]);
    assert!(wiring.output.contains("Likely cause 1: The baud rate"), "{}", wiring.output);
    assert!(!wiring.output.contains("Test picture"), "{}", wiring.output);
}

#[test]
fn a_gu256x8_whose_writes_stop_at_column_127_needs_far_positions() {
    let (mut command, mut start) = (Vec::new(), 0);
    let stops_at_127: Filter = Box::new(move |byte| {
        command.push(byte);
        let (is_lost, is_complete) = match command[..] {
            [0x0D, position] => {
                start = usize::from(position);
                (false, true)
            }
            [0x0E, len, ref data @ ..] => {
                (start < 128 && start + data.len() > 128, data.len() == len.into())
            }
            [0x00 | 0x08 | 0x0D | 0x0E] => (false, false),
            _ => (false, true),
        };
        if is_complete {
            command.clear();
        }
        Some(if is_lost { 0x00 } else { byte })
    });
    let [run] = diagnose("gu256x8", Module::GU256X8.with_far_positions(), [stops_at_127]);
    run.fails_with(&[
        "do not hold here: Writing past column 127. Please",
        "  vfd --far-positions\n  Vfd::new(model, link, delay).with_far_positions().init()",
    ]);
}

#[test]
fn a_gu112x16_that_takes_every_0fh_for_the_prefix_has_no_remedy() {
    // Such a module would lose a data byte of 0Fh. The trial's data alternates it with F0h.
    let mut last = [0; 2];
    let loses_0fh: Filter = Box::new(move |byte| {
        let is_data = byte == 0x0F && last == [0x0F, 0xF0];
        last = [last[1], byte];
        Some(if is_data { 0x00 } else { byte })
    });
    let [run] = diagnose("gu112x16", Module::GU112X16, [loses_0fh]);
    run.fails_with(&["No flag or line of Rust was seen to mend this: 0Fh as data."]);
}
