//! `--running` and `--brightness`.

use crate::support::{Folder, MODELS, picture};

#[test]
fn a_running_module_is_sent_no_start_up() {
    let folder = Folder::new();
    for (options, trace) in [
        ("--model gu160x64", "\n1B 42 1B FB\n"),
        ("--model gu126x64 --sim uart", "\n1B 42 1B FB\n"),
        ("--model gu128x64 --sim uart --packets", "\n02 04 1B 42 1B FB 73 03\n"),
        ("--model gu112x16", "\n0F 30 02\n"),
    ] {
        folder.vfd(&format!("{options} --running --trace trace.txt brightness 43")).ok();
        assert_eq!(folder.read("trace.txt"), trace, "{options}");
    }
}

#[test]
fn a_running_module_draws_the_same() {
    let folder = Folder::new();
    // Column 96 and these rows are 60h, which hex mode would take for an escape.
    folder.write("stripes", picture(112, 8, |x, y| x >= 96 && (1..3).contains(&y)).to_pbm());
    for model in MODELS {
        for command in ["text Hi", "image stripes"] {
            let expected = folder.glass(&format!("--model {model} {command}"));
            assert_eq!(folder.glass(&format!("--model {model} --running {command}")), expected);
        }
    }
}

#[test]
fn brightness_goes_with_any_command_that_draws() {
    let folder = Folder::new();
    folder.write("dot", picture(1, 1, |_, _| true).to_pbm());
    for command in ["text Hi", "text --follow", "image dot", "play dot", "scroll Hi", "clear"] {
        folder.vfd(&format!("--trace trace.txt {command} --brightness 43")).ok();
        assert!(folder.read("trace.txt").lines().next().unwrap().ends_with("1B FB"), "{command}");
    }
    let stored = folder.updates("--model gu126x64 --brightness 43 power-up Hi", b"");
    assert!(stored[0].starts_with("1B 00 09 1B FB "), "{stored:?}");
    folder.vfd("--model gu256x8 --brightness 50 text Hi").fails_with(&["one brightness"]);
    folder.vfd("--brightness 101 text Hi").fails_with(&["101", "0..=100"]);
    folder.vfd("--brightness 50 decode -").fails_with(&["a command that draws"]);
}

#[cfg(unix)]
#[test]
fn each_call_of_a_script_follows_whatever_the_last_one_left() {
    use noritake_vfd::sim::Simulator;

    let folder = Folder::new();
    folder.write("rings", picture(112, 16, |x, y| (x * x + y * y * 9) / 90 % 2 == 0).to_pbm());
    for model in ["gu160x64", "gu112x16", "gu256x8"] {
        let module = Simulator::new(model.parse().unwrap());
        let plug = crate::plug::Plug::new(&module, &folder.path("adapter"));
        let link = format!("--model {model} --uart adapter --baud 115200");
        folder.vfd(&format!("{link} clear")).ok();
        let large = if model == "gu256x8" { "text Hi" } else { "text --font large Hi" };
        for command in ["image rings", large, "text Жук", "image rings", "text Hi"] {
            folder.vfd(&format!("{link} --running {command}")).ok();
            plug.drain();
            let expected = folder.glass(&format!("--model {model} {command}"));
            assert_eq!(module.visible(), expected, "{model} {command}");
        }
        assert_eq!(module.violations(), []);
    }
}
