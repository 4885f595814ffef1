//! `--cautious`, `--far-positions` and `--parity`.

use crate::support::{Folder, MODELS};

#[test]
fn cautious_text_looks_the_same_and_goes_as_graphics() {
    let folder = Folder::new();
    for model in MODELS {
        let text = format!("--model {model} text Hello~21°C");
        assert_eq!(folder.glass(&format!("--cautious {text}")), folder.glass(&text), "{model}");
    }
    // A dash is one row of five dots, so its bytes have bit 4 set.
    let updates = folder.updates("--cautious text", b"-");
    assert_eq!(updates, ["1A 80 10 00 00 18 05 10 10 10 10 10"]);
}

#[test]
fn cautious_scrolling_uses_no_window() {
    let updates = Folder::new().updates("--cautious scroll --speed 315 Hi", b"");
    assert!(updates.len() > 20);
    assert!(!updates.concat().contains("1B 90"));
}

#[test]
fn far_positions_start_a_write_right_of_column_127() {
    let folder = Folder::new();
    let mut picture = b"P4 256 8 ".to_vec();
    picture.extend([0xFF; 256]);
    // In a PBM file a 0 is white, which is lit: here the last dot of the top row.
    picture[9 + 31] = 0xFE;
    folder.write("dot.pbm", picture);
    let updates = folder.updates("--model gu256x8 --far-positions image dot.pbm", b"");
    assert_eq!(updates, ["03 0D FF 0E 01 80"]);
    folder.vfd("--far-positions clear").fails_with(&["is for the GU256x8"]);
}

#[cfg(unix)]
#[test]
fn with_even_parity_the_tool_waits_for_eleven_bits_a_byte() {
    use std::time::{Duration, Instant};

    let folder = Folder::new();
    let module = noritake_vfd::sim::Simulator::new("gu128x64".parse().unwrap());
    let _plug = crate::plug::Plug::new(&module, &folder.path("adapter"));
    folder.write("bytes", [0x0D; 40]);
    // A pseudo-terminal takes no time, so only the driver's own waits can make it last this long.
    let started = Instant::now();
    folder.vfd("--uart adapter --baud 300 --parity even raw bytes").ok();
    assert!(started.elapsed() >= Duration::from_secs(40 * 11) / 300);
}
