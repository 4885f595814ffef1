//! `text --follow`.

use crate::support::{Folder, MODELS, load};

/// The glass after `input` has been followed to its end.
#[track_caller]
fn followed(folder: &Folder, options: &str, input: &[u8]) -> noritake_vfd::sim::Picture {
    folder.pipe(&format!("--snapshot followed.pbm text --follow {options}"), input).ok();
    load(&folder.path("followed.pbm"))
}

#[test]
fn it_shows_the_last_rows_as_a_terminal_would() {
    let utf16: Vec<_> = "\u{feff}Köln\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spinner = [&b"Wait "[..], &b"|\x08/\x08".repeat(5000)].concat();
    let late_nuls = [&b"on\n".repeat(2000)[..], &[0; 9000], b"and on"].concat();
    let cases: [(&[u8], _); 17] = [
        (b"one\ntwo\nthree\n", "two\nthree"),
        (b"one\n\nthree", "\nthree"),
        (b"first\nthis is wider than the glass\n", "this is wider than\nthe glass"),
        (b"one\r\n100%\r9%\r", "one\n9%"),
        (b"\x1b[1;32mOK\x1b[0m K\xF6ln\nK\xC3\xB6ln", "OK Köln\nKöln"),
        (&utf16, "Köln"),
        (b"10%\x08\x08\x0825%", "25%"),
        (b"abc\x08\x08X\n\x08next\x08", "aXc\nnext"),
        (b"abc\x08 \x08", "ab"),
        ("21°C\x1b[0m\x08\x08\x08\x089ö".as_bytes(), "9ö°C"),
        (b"100%\x08\x08\x08\x085%\x1b[K", "5%"),
        (&spinner, "Wait /"),
        (&late_nuls, "on\nand on"),
        (b"a long line\nand one more\x0cshort", "short"),
        (b"\x0cone\x0c\x0ctwo\x0c", "two"),
        (b"one\n\x0c\ntwo\n\x0c\n", "two"),
        (b"one\x0c ", ""),
    ];
    let folder = Folder::new();
    for (input, text) in cases {
        folder.write("expected", text);
        let expected = folder.glass("--model gu112x16 text --file expected");
        assert_eq!(followed(&folder, "--model gu112x16", input), expected, "{text}");
    }
}

#[test]
fn it_lays_text_out_as_text_does() {
    let folder = Folder::new();
    let layouts = [
        ("--model gu256x8 --align center", "a\tÖ… x-y 語"),
        ("--model gu256x8 --align right --replacement #", "語 5"),
        ("--model GU144x40D-K610A4 --align right", "a\tb\n21°C"),
        ("--model gu160x64 --align center --font large", "Кино 42\n語"),
        ("--model gu126x64 --font mini", "mini, 5 words.\nand more"),
        ("--model gu128x64", "~/my_file^2"),
    ];
    for (options, text) in layouts {
        folder.write("expected", text);
        let expected = folder.glass(&format!("text {options} --file expected"));
        let input = format!("A longer page, which comes before the last\x0c{text}");
        assert_eq!(followed(&folder, options, input.as_bytes()), expected, "{options}");
    }
}

#[test]
fn one_changed_digit_takes_at_most_12_bytes() {
    let folder = Folder::new();
    let pages = b"\x0cCPU 41 C\nLoad 0.52\n\x0cCPU 42 C\nLoad 0.52\n\x0cCPU 42 C\nLoad 0.52\n";
    let one_row = [41, 42, 42].map(|degrees| format!("{degrees:>40}\x0c")).concat();
    for model in MODELS.into_iter().chain(["GU240x64D-K612A8"]) {
        let input: &[u8] = if model == "gu256x8" { one_row.as_bytes() } else { pages };
        let updates = folder.updates(&format!("--model {model} --sim uart text --follow"), input);
        let [_, change] = &updates[..] else { panic!("{model}: {updates:?}") };
        assert!((1..=12).contains(&change.split_whitespace().count()), "{model}: {change}");
    }
}

#[test]
fn what_is_no_text_is_refused() {
    let folder = Folder::new();
    folder.pipe("text --follow", &[0; 999]).fails_with(&["standard input is not text"]);
    folder.vfd("text --follow Hello").fails_with(&["from a pipe"]);
    folder.vfd("text --follow --file missing").fails_with(&["cannot read missing"]);
    folder.vfd("--model gu256x8 text --follow --font large").fails_with(&["too tall"]);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_text() {
    use crate::running::Running;

    let folder = Folder::new();
    let mut vfd = Running::start(&mut folder.command("vfd", "text --follow"));
    let mut peak_kilobytes_after = |megabytes: usize| {
        // Lines, pages, and a line and an escape that never end.
        for piece in ["a line\n", "one\x0ctwo\x0c", "\x1b]on", "and on "] {
            vfd.send(piece.repeat(megabytes * 250_000 / piece.len()));
        }
        vfd.peak_kilobytes()
    };
    let (early, late) = (peak_kilobytes_after(1), peak_kilobytes_after(4));
    assert!(late < early + 900, "{early} kB, then {late} kB");
    vfd.finish().ok();
}

#[cfg(unix)]
mod over_a_serial_port {
    use noritake_vfd::sim::{Module, Simulator};
    use rustix::process::Signal;

    use crate::plug::Plug;
    use crate::running::{Running, eventually};
    use crate::support::Folder;

    const COMMAND: &str = "--model gu126x64 --uart adapter --brightness 43 text --follow";

    #[track_caller]
    fn comes_to_show(folder: &Folder, module: &Simulator, text: &str) {
        folder.write("expected", text);
        let expected = folder.glass("--model gu126x64 text --file expected");
        assert!(eventually(|| module.picture() == expected), "{text}: {:?}", module.picture());
    }

    #[test]
    fn text_shows_while_the_pipe_is_open() {
        let (folder, module) = (Folder::new(), Simulator::new(Module::GU126X64));
        let _plug = Plug::new(&module, &folder.path("adapter"));
        let mut vfd =
            Running::start(&mut folder.command("vfd", &format!("{COMMAND} --trace trace")));
        vfd.send(b"CPU 41\xC2");
        vfd.send(b"\xB0C\nLoad 2\n");
        comes_to_show(&folder, &module, "CPU 41°C\nLoad 2");

        vfd.send("\x0cCPU 42°C\nLoad 2\n");
        comes_to_show(&folder, &module, "CPU 42°C\nLoad 2");
        // Once refreshes have begun, an update starts with binary mode, the write mode and the font.
        let is_change = |line: &str| line.trim_start_matches("1B 42 1A 00 1D ") == "10 1E 07 32";
        assert!(eventually(|| folder.read("trace").lines().any(is_change)));

        vfd.send("\x0cDone");
        comes_to_show(&folder, &module, "Done");
        vfd.finish().ok();
    }

    #[test]
    fn the_glass_is_darkened_at_the_end_only_if_that_is_asked() {
        let (folder, module) = (Folder::new(), Simulator::new(Module::GU126X64));
        let plug = Plug::new(&module, &folder.path("adapter"));
        let showing = |option: &str, text: &str| {
            let mut vfd =
                Running::start(&mut folder.command("vfd", &format!("{COMMAND} {option}")));
            vfd.send(text);
            comes_to_show(&folder, &module, text);
            vfd
        };
        for signal in [Some(Signal::TERM), Some(Signal::INT), None] {
            let mut vfd = showing("--clear-on-exit", "Burn");
            match signal {
                Some(signal) => vfd.stop(signal).ok(),
                None => vfd.finish().ok(),
            };
            comes_to_show(&folder, &module, "");
        }
        showing("", "Stay").stop(Signal::TERM);
        plug.drain();
        comes_to_show(&folder, &module, "Stay");
        folder.vfd("text --clear-on-exit Hi").fails_with(&["--follow"]);
    }

    #[test]
    fn an_adapter_that_comes_back_is_repainted() {
        let (folder, module) = (Folder::new(), Simulator::new(Module::GU126X64));
        let mut plug = Plug::new(&module, &folder.path("adapter"));
        let mut vfd = Running::start(&mut folder.command("vfd", COMMAND));
        vfd.send("one\n");
        comes_to_show(&folder, &module, "one");
        for (meanwhile, text) in [("", "one"), ("two\n", "one\ntwo")] {
            drop(plug);
            vfd.send(meanwhile);
            module.brown_out();
            plug = Plug::new(&module, &folder.path("adapter"));
            comes_to_show(&folder, &module, text);
            assert_eq!((module.brightness(), module.is_hex_mode()), (43, false));
        }
        drop(plug);
        vfd.send("three\n");
        vfd.finish().fails_with(&["the device is back", "while the device was away"]);
    }
}
