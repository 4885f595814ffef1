//! What the bytes on the port make of the glass.

use noritake_vfd::sim::Simulator;

use super::{BLOCK, Emulator, pattern_at, with_patterns, written};
use crate::plug::Plug;
use crate::running::eventually;
use crate::support::{Folder, MODELS, lit_dots, upside_down};

/// What LCDd sends eight times a second though nothing changes: a bar's character, the brightness, an
/// output and the cursor.
const LCDD_AT_REST: &[u8] =
    b"\xFE\x99\xFF\xFEV\x01\xFEV\x02\xFEN\x01\x10\x10\x10\x10\x10\x10\x10\x10\xFEK\xFEG\x01\x01";

#[test]
fn text_and_user_characters_show_on_every_model_and_link() {
    let setups = [
        ("gu160x64", "--sim parallel", "26x8"),
        ("gu160x64", "--sim spi --buffer", "26x8"),
        ("gu128x64", "--sim i2c --packets", "21x8"),
        ("gu126x64", "--sim uart", "21x8"),
        ("gu112x16", "--sim parallel", "18x2"),
        ("gu112x16", "--sim spi", "18x2"),
        ("gu256x8", "--sim uart", "42x1"),
        ("GU144x40D-K610A4", "", "24x5"),
    ];
    let folder = Folder::new();
    for (model, link, size) in setups {
        let emulator = Emulator::simulated(&folder, &format!("--model {model} {link}"));
        let lines = format!("[MtxOrb]\nDevice={}\nSize={size}\n", folder.path("lcd").display());
        assert!(emulator.settings.contains(&lines), "{}", emulator.settings);

        let (mut program, text) = (emulator.connect(), written(&folder, model, "Hi   you"));
        program.send(b"gone\xFEXHi\x00\xFF\xFEG\x06\x01you\x00");
        // FE and 0C are rows here, and no commands.
        for pattern in [[0x01, 0x02, 0x04, 0x08, 0x10, 0x0A, 0x0C, 0xFE], [0x11; 8]] {
            program.send([b"\xFEN\x00", &pattern[..]].concat());
            emulator.comes_to_show(&with_patterns(
                &text,
                &[(2, 0, pattern), (3, 0, BLOCK), (8, 0, pattern)],
            ));
        }
        emulator.stop().ok();
    }
}

#[test]
fn the_cursor_moves_wraps_and_scrolls() {
    let cases: [(&[u8], _); 11] = [
        (b"abc\xFEHx\xFEMy\xFEL\xFELz", "xzy"),
        (b"\xFEG\x03\x02low\xFEG\x00\x00top", "top\n  low"),
        (b"old\x0Cone\r\ntwoo\x08", "one\ntwo"),
        (b"\xFEG\x11\x01abcd", "                ab\ncd"),
        (b"\xFED\xFEG\x11\x01abcd", "                ab"),
        (b"top\xFEG\x12\x02z", "top\n                 z"),
        (b"top\xFEG\x12\x02zy", "                 z\ny"),
        (b"\xFERtop\xFEG\x12\x02zy", "yop\n                 z"),
        (b"\xFEG\x13\x01lost\xFEG\x01\xFFlost\xFEHkept", "kept"),
        // As LCDd sends outputs, and as LCD4Linux does for a model that has one.
        (b"\xFEV\x01\xFEW\x06a\xFEV\xFEG\x03\x01b\xFEWc", "a bc"),
        (b"old\xFEV\x0Cnew\xFEP\x41\xFE\xC0\x01\x42", "new"),
    ];
    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "--model gu112x16");
    let mut program = emulator.connect();
    for (bytes, text) in cases {
        program.send([b"\xFEX\xFEC\xFEQ", bytes].concat());
        emulator.comes_to_show(&written(&folder, "gu112x16", text));
    }

    let text = written(&folder, "gu112x16", "ab");
    program.send(b"\xFEXab\xFEL\xFEJ");
    emulator.comes_to_show(&with_patterns(&text, &[(1, 0, [0, 0, 0, 0, 0, 0, 0, 0x1F])]));
    program.send(b"\xFEK\xFEM\xFES");
    for glass in [&with_patterns(&text, &[(2, 0, BLOCK)]), &text].repeat(2) {
        emulator.comes_to_show(glass);
    }
    let errors = emulator.stop().errors;
    assert_eq!(errors.lines().count(), 1, "{errors}");
    assert!(errors.contains("column 19, row 1, but the size is 18x2"), "{errors}");
}

#[test]
fn high_bytes_are_latin_1_and_lcdds_icons() {
    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "");
    emulator.connect().send(b"\x7F\x7E21\xB0C K\xF6ln \xDF\xA3\xE9 \x805_^");
    let arrows = [(0, 0, [0, 4, 8, 31, 8, 4, 0, 0]), (1, 0, [0, 4, 2, 31, 2, 4, 0, 0])];
    emulator.comes_to_show(&with_patterns(
        &written(&folder, "gu128x64", "  21°C Köln ß£é €5_^"),
        &arrows,
    ));
}

#[test]
fn every_byte_of_text_takes_one_cell() {
    let codes: Vec<u8> = [0x09, 0x0B].into_iter().chain(0x0E..0xFE).collect();
    let folder = Folder::new();
    for model in MODELS {
        let emulator = Emulator::simulated(&folder, &format!("--model {model}"));
        let mut program = emulator.connect();
        let mark = pattern_at(&written(&folder, model, "#"), 0, 0);
        for (codes, round) in codes.chunks(16).zip(1..) {
            program.send([b"\xFEX\xFEN\x00", &[round; 8][..], b"\x00", codes, b"#"].concat());
            let glass = emulator.wait_for(|glass| {
                pattern_at(glass, 0, 0) == [round; 8]
                    && pattern_at(glass, codes.len() as u32 + 1, 0) == mark
            });
            for (&code, column) in codes.iter().zip(1..).filter(|(code, _)| **code > 0xA0) {
                assert_ne!(pattern_at(&glass, column, 0), [0; 8], "{model}: {code:02X}");
            }
        }
    }
}

#[test]
fn it_can_be_upside_down() {
    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "--rotate 180");
    let pattern = [0x10, 0x18, 0, 0, 0, 0, 0, 1];
    emulator.connect().send([b"\xFEN\x03", &pattern[..], b"Up\x03"].concat());
    let text = upside_down(&folder.glass("--rotate 180 text Up"));
    emulator.comes_to_show(&upside_down(&with_patterns(&text, &[(2, 0, pattern)])));
}

#[test]
fn the_backlight_darkens_every_model_and_keeps_its_text() {
    let folder = Folder::new();
    for model in MODELS {
        let emulator = Emulator::simulated(&folder, &format!("--model {model}"));
        let (mut program, text) = (emulator.connect(), written(&folder, model, "Lit"));
        program.send("Lit");
        emulator.comes_to_show(&text);
        for (off, on) in [(&b"\xFEF"[..], b"\xFEB\x00"), (b"\xFE\x99\x00", b"\xFE\x99\x01")] {
            program.send(off);
            emulator.wait_for(|glass| lit_dots(glass) == 0);
            program.send(on);
            emulator.comes_to_show(&text);
        }
        assert_eq!(emulator.stop().errors.matches("OffBrightness").count(), 1);
    }
}

#[test]
fn brightness_is_a_share_of_the_option() {
    let (folder, module) = (Folder::new(), Simulator::new("gu128x64".parse().unwrap()));
    let _plug = Plug::new(&module, &folder.path("adapter"));
    let emulator = Emulator::wired(&folder, &module, "--brightness 86");
    let mut program = emulator.connect();
    let levels =
        [(b"\xFE\x99\x80", 43), (b"\xFEY\x03", 86), (b"\xFEY\x00", 28), (b"\xFE\x99\x00", 0)];
    for (command, percent) in levels {
        program.send(command);
        assert!(eventually(|| module.brightness() == percent), "{}", module.brightness());
    }
    emulator.stop().ok();
    assert!(eventually(|| module.brightness() == 86));
}

#[test]
fn only_what_differs_is_sent_and_no_unknown_command() {
    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "--model gu126x64");
    let mut program = emulator.connect();
    program.send([LCDD_AT_REST, b"Load 41"].concat());
    emulator.comes_to_show(&written(&folder, "gu126x64", "Load 41"));
    let before = folder.read("sent.txt");
    for _ in 0..3 {
        program.send([LCDD_AT_REST, b"Load 41\xFE\x1B\xFE\x19\xFE|\x01\x01\x00A\xFE7"].concat());
        program.receive(1);
    }
    program.send([LCDD_AT_REST, b"Load 42"].concat());
    emulator.comes_to_show(&written(&folder, "gu126x64", "Load 42"));
    assert_eq!(folder.read("sent.txt"), before + "10 24 07 32\n");
    let reports =
        ["1B", "19", "7C"].map(|code| format!("vfd: ignoring the unknown command FE {code}\n"));
    assert_eq!(emulator.stop().errors, reports.concat());
}

#[test]
fn a_flood_is_skipped_in_constant_memory() {
    let (folder, module) = (Folder::new(), Simulator::new("gu126x64".parse().unwrap()));
    let _plug = Plug::new(&module, &folder.path("adapter"));
    let emulator = Emulator::wired(&folder, &module, "--model gu126x64");
    let (mut program, mut random) = (emulator.connect(), fastrand::Rng::with_seed(1));
    let mut peak_kilobytes_after = |megabytes: usize| {
        // Nobody reads the answers to the queries among them.
        let noise: Vec<_> = (0..megabytes << 20).map(|_| random.u8(..)).collect();
        program.send(noise);
        program.send(format!("{:200}", "").into_bytes());
        program.send([b"\xFEK\xFET\xFEB\x00\xFEX", megabytes.to_string().as_bytes()].concat());
        emulator.comes_to_show(&written(&folder, "gu126x64", &megabytes.to_string()));
        emulator.vfd.peak_kilobytes()
    };
    let (early, late) = (peak_kilobytes_after(1), peak_kilobytes_after(4));
    assert!(late < early + 900, "{early} kB, then {late} kB");
    // The link carries 1,920 bytes a second, so those megabytes would have taken most of an hour.
    assert!(module.take_received().len() < 100_000);
}

#[test]
fn text_is_in_the_code_page_that_is_named() {
    let cases: [(_, &[u8], _, &[u32]); 5] = [
        ("iso-8859-2", b"\xA3\xF3d\xBC \xFF", "Łódź", &[5]),
        ("iso-8859-5", b"\xBB\xEE\xD1\xEF\xFF\xFF\xFF", "Любя", &[4, 5, 6]),
        // FFh is both a letter and LCDd's block.
        ("windows-1251", b"\xFF\xFF \xCC\xEE\xFF \xE8 \xFF", "   Моя и я", &[0, 1]),
        ("windows-1251", b"CPU \xFF", "CPU", &[4]),
        // A letter that the font lacks and a vowel point each keep their cell.
        ("windows-1255", b"\xF9\xC8\xEC5", "???5", &[]),
    ];
    let folder = Folder::new();
    for (page, bytes, text, blocks) in cases {
        let emulator = Emulator::simulated(&folder, &format!("--encoding {page}"));
        emulator.connect().send(bytes);
        let blocks: Vec<_> = blocks.iter().map(|&column| (column, 0, BLOCK)).collect();
        emulator.comes_to_show(&with_patterns(&written(&folder, "gu128x64", text), &blocks));
        let warnings = emulator.stop().errors.matches("the replacement").count();
        assert_eq!(warnings, usize::from(page == "windows-1255"));
    }
    for page in ["utf-8", "shift_jis"] {
        folder
            .vfd(&format!("emulate --port lcd --encoding {page}"))
            .fails_with(&["one byte a character"]);
    }
}

#[test]
fn an_ignored_command_takes_exactly_its_arguments() {
    let counts: [(&[u8], usize); 8] = [
        (b"\x26\x45\x4F\x60\x68\x6D\x6E\x73\x76\x9B\xD2", 0),
        (b"\x33\x39\x50\x55\x7E\x91\x93\x9C\x9D\xA0\xC1\xC4\xC5\xC8", 1),
        (b"\x23\x34\x3A\x3D\xA4\xC0\xC3\xD1", 2),
        (b"\x6F\x82\xCA\xCB\xD0", 3),
        (b"\x7C", 4),
        (b"\xC2", 9),
        (b"\xD5", 50),
        (b"\x40", 18 * 2),
    ];
    let filled = |code: u8, count| [vec![0xFE, code], vec![b'#'; count]].concat();
    let mut commands: Vec<_> = counts
        .iter()
        .flat_map(|&(codes, count)| codes.iter().map(move |&code| filled(code, count)))
        .collect();
    // A 1-Wire transaction of 9 bits, and a start-up screen after Adafruit's command for 16 by 2.
    commands.push(b"\xFE\xC8\x01#\x09###".to_vec());
    commands.push([b"\xFE\xD1\x10\x02".to_vec(), filled(0x40, 32)].concat());

    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "--model gu112x16");
    let mut program = emulator.connect();
    for (batch, letter) in commands.chunks(16).zip('a'..) {
        program.send(b"\xFEX");
        for command in batch {
            program.send([command, &[letter as u8][..]].concat());
        }
        emulator.comes_to_show(&written(
            &folder,
            "gu112x16",
            &letter.to_string().repeat(batch.len()),
        ));
    }
}
