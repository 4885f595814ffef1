//! `raw`, `decode` and `serve`.

use crate::support::{Folder, load, picture};

#[test]
fn raw_bytes_go_as_they_are() {
    let folder = Folder::new();
    folder.write("bytes", b"\x11\x01\x00\x02\x00`10`05`00\x16");
    assert_eq!(
        folder.glass("--trace trace.txt raw bytes"),
        picture(128, 64, |x, y| y == 0 && [1, 2, 5].contains(&x))
    );
    assert_eq!(folder.read("trace.txt"), "\n11 01 00 02 00 60 31 30 60 30 35 60 30 30 16\n");
}

#[test]
fn coordinates_past_the_edge_are_clipped_and_reported() {
    type IsLit = fn(u32, u32) -> bool;
    let cases: [(_, &[u8], IsLit); 5] = [
        ("gu128x64", b"\x11\x7C\x3E\xFF\xFF", |x, y| x >= 124 && y >= 62),
        ("gu128x64", b"\x11\x00\x00\x09\x09\x12\x01\x00\xFF\xFF", |x, y| x == 0 && y < 10),
        // Two columns are on the glass, so the third byte is a command.
        ("gu128x64", b"\x1A\x80\x1F\x7E\x38\xFF\xFF\x01\x01\x10\x00\x00\x16", |x, y| {
            x >= 126 && y == 63 || (x, y) == (0, 0)
        }),
        ("gu128x64", b"\x1B\x82\x7C\x3E\xFF\xFF\x1B\x84", |x, y| x >= 124 && y >= 62),
        ("gu112x16", b"\x0F\xF1\x6E\x0E\xFF\xFFF", |x, y| x >= 110 && y >= 14),
    ];
    let folder = Folder::new();
    for (model, bytes, is_lit) in cases {
        let run = folder.pipe(&format!("--model {model} --snapshot glass.pbm raw -"), bytes);
        assert!(run.succeeded && run.errors.contains("bad argument"), "{}", run.errors);
        let glass = load(&folder.path("glass.pbm"));
        assert_eq!(glass, picture(glass.width(), glass.height(), is_lit));
    }
}

#[test]
fn text_may_stand_on_the_last_row() {
    let folder = Folder::new();
    folder.write("gu128x64", b"\x10\x00\x40\x5F");
    assert_eq!(folder.glass("raw gu128x64"), picture(128, 64, |x, y| x < 5 && y >= 57));
    folder.write("gu112x16", b"\x0F\xF0\x00\x10\xFF");
    assert_eq!(
        folder.glass("--model gu112x16 raw gu112x16"),
        picture(112, 16, |x, y| x < 5 && y >= 9)
    );
}

#[test]
fn traces_and_captures_are_decoded() {
    let folder = Folder::new();
    let meanings = |arguments, input| -> Vec<String> {
        folder
            .pipe(arguments, input)
            .ok()
            .lines()
            .map(|line| line.chars().skip(24).collect())
            .collect()
    };
    let expected =
        ["cursor position 0 7", "text \"£4\"", "graphic write 2; 2 bytes of data", "cut short"];
    assert_eq!(meanings("decode -", b"10 00 07 7E 34\n18 02 FF 00 11\n"), expected);
    assert_eq!(meanings("decode -", b"\x10\x00\x07\x7E4\x18\x02\xFF\x00\x11"), expected);
    assert_eq!(
        meanings("--packets decode -", b"02 02 1B 46 61 03"),
        ["display off; end of packet"]
    );
    assert_eq!(
        meanings("--model gu112x16 decode -", b"!F0 11 0F !01"),
        ["graphic cursor 17 15", "clear"]
    );
    assert_eq!(
        meanings("--model gu256x8 decode -", b"03 0D 7F"),
        ["graphic mode", "write position 127"]
    );
}

#[test]
fn decoded_text_is_in_the_selected_code_page() {
    let folder = Folder::new();
    let texts = |arguments, input| -> Vec<String> {
        let output = folder.pipe(arguments, input).ok();
        output.split('"').skip(1).step_by(2).map(String::from).collect()
    };
    let fonts = b"1B 98 04 9A B8 BD BE 1D 9A 5E 1C 5C 5E 1B 98 05 9A 19 F6";
    assert_eq!(texts("decode -", fonts), ["Кино", "≠€", "£^", "К", "ö"]);
    assert_eq!(texts("decode -", b"1B 98 04 1B 90 22 01 9A B8 BD BE 00 9A"), ["Кино", "К"]);
    let lcd = b"B1 !F2 41 5C !F2 62 41 B1 !80 B1";
    assert_eq!(texts("--model gu112x16 decode -", lcd), ["ｱ", "£", "A\u{fffd}", "ｱ"]);

    folder.vfd("--packets --trace trace.txt text Кино").ok();
    assert!(texts("--packets decode trace.txt", b"").concat().contains("Кино"));
}

#[cfg(target_os = "linux")]
#[test]
fn programs_can_talk_to_a_served_module() {
    use std::io::{BufRead, BufReader};

    use crate::running::{Running, eventually};
    use crate::support::run;

    let folder = Folder::new();
    let mut server =
        Running::start(&mut folder.command("vfd", "--model gu126x64 --snapshot served.pbm serve"));
    let greeting =
        BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    let port = greeting.rsplit(' ').next().unwrap();
    let comes_to_show = |text: &str| {
        let expected = Some(folder.glass(&format!("--model gu126x64 text {text}")).to_pbm());
        assert!(eventually(|| std::fs::read(folder.path("served.pbm")).ok() == expected), "{text}");
    };

    folder.vfd(&format!("--model gu126x64 --uart {port} text Over~a~wire")).ok();
    comes_to_show("Over~a~wire");
    run(&mut folder.command("pi_serial", port), b"").ok();
    comes_to_show("Hello~from~a~Pi");
    folder.write("vfd.conf", "gu126x64d-k610a4\r\n");
    run(&mut folder.command("pi_settings", &format!("vfd.conf {port}")), b"").ok();
    comes_to_show("--align center GU126x64D-K610A4");
    // As programs that owners run clear the glass.
    std::fs::write(port, b"\x12\x00\x00\xFF\xFF\x1D\x10\x00\x07Clipped").unwrap();
    comes_to_show("Clipped");
    folder.vfd(&format!("--model gu126x64 --uart {port} --busy cts clear")).fails_with(&["no CTS"]);
}
