//! `text`, `scroll`, `power-up`, `clear`, `brightness` and `keys`.

use embedded_graphics::prelude::*;
use noritake_vfd::sim::Picture;

use crate::support::{Folder, MODELS, lit_dots, picture, upside_down};

#[test]
fn text_is_wrapped_in_the_modules_font() {
    let updates =
        Folder::new().updates("--model gu126x64 text 21°C~in~Köln~and~a~longer~line", b"");
    let expected = "1D 10 00 07 32 31 A0 43 20 69 6E 20 4B F6 6C 6E 20 61 6E 64 20 61 \
                    10 00 0F 6C 6F 6E 67 65 72 20 6C 69 6E 65";
    assert_eq!(updates, [expected]);
}

#[test]
fn every_encoding_gives_the_same_text() {
    let (folder, text) = (Folder::new(), "Köln €5\r\nЖук\r\n");
    let expected = folder.updates("text Köln~€5", b"")[0].clone() + " 1B 98 04 10 00 0F 96 C3 BA";
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{text}");
        let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            folder.write("note.txt", &bytes);
            assert_eq!(folder.updates("text --file note.txt", b""), [&*expected]);
            assert_eq!(folder.updates("text", &bytes), [&*expected]);
        }
    }
    folder.write("note.txt", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x80\0\0\0\x40");
    folder.vfd("text --file note.txt").fails_with(&["note.txt", "is not text"]);
}

#[test]
fn legacy_code_pages_give_the_same_text_as_utf_8() {
    let cases: [(_, &[u8], _); 7] = [
        ("", b"K\xF6ln \x805 \x96 21\xB0C", "Köln €5 – 21°C"),
        ("", b"caf\xE9", "café"),
        // DF 93 and E9 A0 BB would pass for UTF-8.
        ("", b"\x84Spa\xDF\x93", "„Spaß“"),
        ("", b"\xAB\xA0caf\xE9\xA0\xBB", "«\u{a0}café\u{a0}»"),
        ("", b"K\xC3\xB6ln, K\xF6ln", "Köln, Köln"),
        ("--encoding windows-1251", b"\xCA\xE8\xED\xEE", "Кино"),
        ("--encoding sjis --model gu112x16", b"\x83\x41\x83\x43", "アイ"),
    ];
    let folder = Folder::new();
    for (options, bytes, text) in cases {
        let marked = format!("\u{feff}{text}");
        let expected = folder.updates(&format!("text {options}"), marked.as_bytes());
        assert_eq!(folder.updates(&format!("text {options}"), bytes), expected, "{text}");
    }
    let doubted = folder.pipe("text", b"\xCA\xE8\xED\xEE");
    assert!(doubted.errors.contains("\"Êèíî\" as Windows-1252"), "{}", doubted.errors);
    folder.vfd("text --encoding morse").fails_with(&["morse", "windows-1251"]);
}

#[test]
fn ascii_that_the_font_lacks_is_drawn() {
    let folder = Folder::new();
    for model in MODELS {
        let glass = folder.glass(&format!("--model {model} text _"));
        assert_eq!(lit_dots(&glass), 5);
        assert!((0..5).all(|x| glass.is_lit(x, 6)), "{glass:?}");
    }
    for command in ["text", "scroll"] {
        let errors = folder.vfd(&format!("--keep {command} a_b")).errors;
        assert!(errors.contains("lacks `_`") && errors.contains("--keep"), "{errors}");
    }
}

#[test]
fn letters_that_the_font_lacks_are_drawn() {
    let folder = Folder::new();
    for model in ["gu126x64", "gu112x16", "gu256x8"] {
        // They would be `?` and `z`.
        for (letter, stand_in) in [("Ж", "?"), ("ź", "z")] {
            let glass = |text: String| folder.glass(&format!("--model {model} text {text}"));
            // The `_` makes both a label.
            let (drawn, alone) = (glass(format!("{letter}_")), glass(letter.into()));
            assert_ne!(drawn, glass(format!("{stand_in}_")), "{model}: {letter}");
            assert_eq!(
                alone,
                picture(drawn.width(), drawn.height(), |x, y| x < 6 && drawn.is_lit(x, y))
            );
        }
    }
}

#[test]
fn words_need_no_quotes() {
    let folder = Folder::new();
    assert_eq!(
        folder.glass("text Hello world -5 --font large"),
        folder.glass("text --font large Hello~world~-5")
    );
}

#[test]
fn terminal_escapes_are_dropped() {
    let folder = Folder::new();
    let coloured = "\x1b]0;Über\x07\x1b[2J\x1b[1;32mOK\x1b(B\x1b[m \x1b]8;;file:///\x1b\\Köln\x1b]8;;\x1b\\\
                    \x07\x1b]never ended\n\x1b[38;2;1;2;3mnext\x1b[K\x1a";
    for command in ["text", "scroll"] {
        let plain = folder.updates(command, "OK Köln\nnext".as_bytes());
        assert_eq!(folder.updates(command, coloured.as_bytes()), plain);
    }
}

#[test]
fn long_text_goes_page_by_page() {
    assert_eq!(Folder::new().updates("--model gu112x16 text", b"1\n2\n3\n4\n5").len(), 3);
}

#[test]
fn keep_sends_no_reset() {
    let folder = Folder::new();
    for (option, resets) in [("", true), ("--keep", false)] {
        folder.updates(&format!("{option} text x"), b"");
        assert_eq!(folder.read("trace.txt").contains(" 19 "), resets);
    }
}

#[test]
fn clear_and_brightness() {
    let folder = Folder::new();
    assert_eq!(folder.updates("--keep clear", b""), ["12 00 00 7F 3F"]);
    assert_eq!(folder.updates("brightness 43", b""), ["1B FB"]);
    assert_eq!(folder.updates("--model gu112x16 --sim parallel brightness 50", b""), ["!30 02"]);
    folder
        .vfd("--model gu256x8 brightness 50")
        .fails_with(&["GU256x8F-K660A7 has only one brightness"]);
}

#[test]
fn text_scrolls_on_every_model() {
    let folder = Folder::new();
    assert!(folder.updates("scroll --times 2 Hi", b"")[0].ends_with("1B 90 22 02 48 69 00"));
    for model in &MODELS[2..] {
        let updates = folder.updates(&format!("--model {model} scroll Hi"), b"");
        assert!(updates.iter().filter(|update| update.contains("48 69")).count() > 15, "{model}");
    }
}

#[test]
fn scrolled_text_has_its_true_characters_either_way_up() {
    let folder = Folder::new();
    let lines =
        [("my_song ~ live^2", ""), ("my_song ~ live^2", "--rotate 180"), ("Plain", "--rotate 180")];
    for (model, (text, turn)) in
        MODELS.into_iter().flat_map(|model| lines.map(|line| (model, line)))
    {
        folder.write("title", text);
        let upright =
            |glass: &Picture| if turn.is_empty() { glass.clone() } else { upside_down(glass) };
        // As `text` shows it, but in the middle of the glass.
        let still = upright(&folder.glass(&format!("--model {model} {turn} text --file title")));
        let Size { width, height } = still.size();
        let top = (height - 8) / 2;
        let expected = picture(width, height, |x, y| y >= top && still.is_lit(x, y - top));
        let glasses = folder.glasses(model, &format!("{turn} scroll --file title"));
        assert!(
            glasses.iter().any(|glass| upright(glass) == expected),
            "{model} {turn}: {expected:?}"
        );
        assert_eq!(glasses.last().map(lit_dots), Some(0));
    }
    // An apostrophe is an apostrophe, so the module still scrolls this by itself.
    assert!(folder.updates("scroll It’s", b"")[0].ends_with("49 74 27 73 00"));
}

#[test]
fn a_stored_message_shows_at_power_up() {
    let folder = Folder::new();
    assert_eq!(
        folder.updates("--model gu126x64 power-up Hi", b""),
        ["1B 00 07 1D 1D 10 39 23 48 69"]
    );
    assert_eq!(
        lit_dots(&folder.glass("--model gu160x64 power-up Hi")),
        lit_dots(&folder.glass("text Hi"))
    );
    folder.vfd("power-up Hi").fails_with(&["only the GU160x64 and GU126x64"]);
}

#[test]
fn keys_are_printed() {
    let folder = Folder::new();
    assert_eq!(folder.pipe("--model gu126x64 keys", b"177").ok(), "11 key 1\n42 key 7\n42 key 7\n");
    assert_eq!(
        folder.pipe("--model gu256x8 --sim uart keys --count 2", b"a\nb").ok(),
        "61 Char('a')\n0D Enter\n"
    );
    folder.vfd("keys").fails_with(&["keys need"]);
}

#[test]
fn text_may_start_with_a_hyphen_but_a_mistyped_option_is_an_error() {
    let folder = Folder::new();
    for text in ["-5.2~°C", "-~Paused~-", "-5°C", "--:--", "-Paused-", "---", "-5"] {
        for command in ["text", "scroll", "--model gu126x64 power-up"] {
            let expected = folder.updates(&format!("{command} --font large -- {text}"), b"");
            assert_eq!(folder.updates(&format!("{command} {text} --font large"), b""), expected);
        }
    }
    assert_eq!(
        folder.glass("text --replacement - Now -5.2~°C 語"),
        folder.glass("text -- Now~-5.2~°C~-")
    );
    for option in ["--folow", "-x", "--fnot=large", "-page-time", "--font~large"] {
        folder.vfd(&format!("text -5.2~°C {option}")).fails_with(&["unexpected argument"]);
    }
}

#[test]
fn a_stray_nul_is_dropped_and_a_binary_file_is_refused() {
    let folder = Folder::new();
    let cases: [(&[u8], _); 6] = [
        (b"Raspberry Pi 4\0", "Raspberry~Pi~4"),
        (b"acme,board\0acme,soc\0", "acme,boardacme,soc"),
        (b"Name\0\0\0\0\0\0\0\0\0\0\0\0", "Name"),
        // As UTF-16 these would be kana and a sign.
        (b"10%\0", "10%"),
        (b"100\0", "100"),
        (b"OK\0\n", "OK"),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<_> = (0..2000).map(|_| random.u8(..)).collect();
    for command in ["text", "text --follow"] {
        for (bytes, text) in cases {
            folder.write("string", bytes);
            let glass = folder.glass(&format!("{command} --file string"));
            assert_eq!(glass, folder.glass(&format!("text {text}")), "{command}: {text}");
        }
        for binary in [&noise[..], b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0", &[0; 64]] {
            folder.pipe(command, binary).fails_with(&["is not text"]);
        }
    }
}

#[test]
fn characters_that_show_as_the_replacement_are_reported_once() {
    let folder = Folder::new();
    for model in MODELS {
        for command in ["text", "text --follow", "scroll"] {
            let errors = |text: &str| {
                folder.pipe(&format!("--model {model} {command}"), text.as_bytes()).errors
            };
            let warnings = errors("שלום 中文");
            assert_eq!(warnings.matches("the replacement").count(), 1, "{model} {command}");
            assert!(warnings.contains("U+05E9"), "{warnings}");
            assert_eq!(errors("Жe\u{301}_? ™…"), "", "{model} {command}");
        }
    }
    let pages = folder.pipe("text --follow", "א\x0c中\x0c".as_bytes());
    assert_eq!(pages.errors.lines().count(), 1);
    assert!(folder.vfd("--model gu126x64 power-up 中").errors.contains("lacks `中`"));
}

#[test]
fn help_lists_a_commands_own_options_first() {
    let folder = Folder::new();
    for (command, own) in [("text", "--follow"), ("emulate", "--port"), ("image", "--dither")] {
        let help = folder.vfd(&format!("help {command}")).ok();
        let (first, global) = help.split_once("Options for every command:").unwrap();
        assert!(first.split_once("Options:").unwrap().1.contains(own), "{help}");
        for option in ["--model", "--running", "--brightness", "--keep", "--trace", "--uart"] {
            assert!(!first.contains(option) && global.contains(option), "{help}");
        }
    }
}
