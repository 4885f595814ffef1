//! `--model` with any part number.

use crate::support::{Folder, lit_dots, picture};

#[test]
fn a_sibling_is_driven_to_its_own_edges() {
    let siblings = [
        ("GU144x40D-K610A4", 144, 40),
        ("gu180x32dk612a4", 180, 32),
        ("GU256X32D~K610A8", 256, 32),
        ("GU240x64–K612A8", 240, 64),
        ("GU256x64K610A7", 256, 64),
        ("GU140x32F7806A", 140, 32),
        ("gu101x13g-7806ac", 101, 13),
        ("GU200x8F-K660A7", 200, 8),
        ("GU128x64C", 128, 64),
    ];
    let folder = Folder::new();
    for (part, width, height) in siblings {
        let edges = picture(width, height, |x, y| x % (width - 1) == 0 || y % (height - 1) == 0);
        folder.write("edges", edges.to_pbm());
        for options in ["", "--keep --sim uart"] {
            assert_eq!(folder.glass(&format!("--model {part} {options} image edges")), edges);
        }
    }
}

#[test]
fn every_command_copes_with_the_smallest_glasses() {
    let folder = Folder::new();
    for part in ["GU1x8-K610A8", "GU9x33-K610A4", "GU20x9-7806A", "GU7x8-K660A7"] {
        for command in ["text Hi", "scroll Hi", "clear", "check"] {
            let run = folder.vfd(&format!("--model {part} {command}"));
            assert!(run.succeeded, "{part} {command}: {}", run.errors);
        }
    }
    assert!(lit_dots(&folder.glass("--model GU9x33-K610A4 demo")) > 0);
}

#[test]
fn a_part_that_is_not_driven_is_refused_with_the_reason() {
    let folder = Folder::new();
    let refusals: [(_, &[_]); 8] = [
        ("GU256x64D-3900", &["not drive the firmware 3900", "K610A4", "K612A8", "7806A", "K660A7"]),
        ("gu128x32dk612c5", &["not drive the firmware K612C5"]),
        ("GU144x40", &["lacks its firmware"]),
        ("GU128x64D", &["lacks its firmware"]),
        ("GU257x64D-K610A8", &["1 to 256 dots wide and 8 to 64 high"]),
        ("GU128x99999999999D-K610A4", &["8 to 64 high"]),
        ("GU256x16F-K660A7", &["and 8 high"]),
        ("CU20045", &["no part number", "GU144x40D-K610A4"]),
    ];
    for (part, causes) in refusals {
        folder.vfd(&format!("--model {part} clear")).fails_with(causes);
    }
    folder.vfd("--model GU144x40D-K610A4 --sim i2c").fails_with(&["GU144x40D-K610A4 has no I2C"]);
    folder.vfd("--model GU140x32F-7806A keys").fails_with(&["GU140x32F-7806A has no keys"]);
}

#[cfg(unix)]
#[test]
fn a_sibling_on_a_serial_port() {
    use noritake_vfd::sim::Simulator;

    let (folder, module) = (Folder::new(), Simulator::new("GU144x40D-K610A4".parse().unwrap()));
    let plug = crate::plug::Plug::new(&module, &folder.path("adapter"));
    let text = "--model GU144x40D-K610A4 text --align right Hello world";
    folder.vfd(&format!("--uart adapter --baud 115200 {text}")).ok();
    plug.drain();
    assert_eq!(module.picture(), folder.glass(text));
    assert!((0..7).any(|y| module.picture().is_lit(142, y)));
}
