//! LCDproc and LCD4Linux themselves, with the settings that the tool prints. `.ci/run` installs them.

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use noritake_vfd::sim::Picture;
use rustix::process::Signal;

use super::{BLOCK, Emulator, Pattern, pattern_at, with_patterns, written};
use crate::running::{Running, eventually};
use crate::support::Folder;

/// LCDd, which drives both the emulator and its own `text` driver.
struct Lcdd {
    server: Running,
    port: u16,
}

impl Lcdd {
    fn start(emulator: &Emulator, size: &str) -> Self {
        let folders =
            fs::read_dir("/usr/lib").unwrap().map(|entry| entry.unwrap().path().join("lcdproc"));
        let drivers = folders.into_iter().find(|path| path.exists()).expect("lcdproc is installed");
        let port =
            TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap().port();
        let settings = format!(
            "[server]\nDriverPath={}/\nBind=127.0.0.1\nPort={port}\nReportToSyslog=no\nServerScreen=no\n\
             {}[server]\nDriver=text\n[text]\nSize={size}\n",
            drivers.display(),
            emulator.settings
        );
        emulator.folder.write("LCDd.conf", settings);
        // The `text` driver never flushes its output.
        let mut lcdd = Command::new("stdbuf");
        lcdd.args(["-oL", "/usr/sbin/LCDd", "-f", "-c"]).arg(emulator.folder.path("LCDd.conf"));
        let output = File::create(emulator.folder.path("text.txt")).unwrap();
        Self { server: Running(lcdd.stdout(output).stderr(Stdio::piped()).spawn().unwrap()), port }
    }

    /// Sends a client's commands, and gives what comes back.
    fn client(&self, commands: &[u8]) -> BufReader<TcpStream> {
        let mut stream = None;
        assert!(eventually(|| {
            stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).ok();
            stream.is_some()
        }));
        let mut stream = stream.unwrap();
        stream.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
        stream.write_all(&[b"hello\n", commands].concat()).unwrap();
        BufReader::new(stream)
    }

    /// A picture of the `text` driver that has `mark` in it, a row at a time.
    fn second_opinion(mut self, folder: &Folder, mark: &str) -> Vec<String> {
        let find = || {
            let output: String =
                fs::read(folder.path("text.txt")).unwrap().into_iter().map(char::from).collect();
            // Each has a border, of which the last may be to come.
            let rows = output.rsplit("-+\n").skip(1).find(|rows| rows.contains(mark))?.lines();
            rows.filter_map(|row| Some(row.strip_prefix('|')?.strip_suffix('|')?.to_owned()))
                .collect::<Vec<_>>()
                .into()
        };
        assert!(eventually(|| Option::is_some(&find())));
        self.server.stop(Signal::TERM).ok();
        find().unwrap()
    }
}

/// The cells of a bar that starts in column 0 and is `dots` long.
fn bar(row: u32, dots: u32) -> Vec<(u32, u32, Pattern)> {
    let cell = |column: u32| (column, row, [0x1F & !(0x1F >> (dots - 5 * column).min(5)); 8]);
    (0..dots.div_ceil(5)).map(cell).collect()
}

/// How many dark areas the ink encloses in the large digit that starts in `column`.
fn holes(glass: &Picture, column: u32) -> usize {
    // A digit is 5 by 7 blocks, each of 3 by 4 dots. A dark border joins all that is outside it.
    let is_ink = |x, y| {
        (1..=5).contains(&x)
            && (1..=7).contains(&y)
            && glass.is_lit(6 * column + 3 * (x - 1), 4 * (y - 1))
    };
    let mut dark: Vec<(u32, u32)> =
        (0..7 * 9).map(|block| (block % 7, block / 7)).filter(|&(x, y)| !is_ink(x, y)).collect();
    let mut areas = 0;
    while let Some(seed) = dark.pop() {
        let mut edge = vec![seed];
        while let Some((x, y)) = edge.pop() {
            edge.extend(dark.extract_if(.., |dot| dot.0.abs_diff(x) + dot.1.abs_diff(y) == 1));
        }
        areas += 1;
    }
    areas - 1
}

#[test]
#[ignore = "it needs Debian's lcdproc"]
fn lcdd_shows_text_and_a_bar_as_its_text_driver_does() {
    let folder = Folder::new();
    for (model, size) in [("gu128x64", "21x8"), ("gu112x16", "18x2")] {
        let emulator = Emulator::simulated(&folder, &format!("--model {model}"));
        let lcdd = Lcdd::start(&emulator, size);
        let _client = lcdd.client(
            b"screen_add s\nscreen_set s -heartbeat off\n\
              widget_add s text string\nwidget_set s text 3 1 \"K\xF6ln 21\xB0C\"\n\
              widget_add s bar hbar\nwidget_set s bar 1 2 37\n",
        );
        let glass = with_patterns(&written(&folder, model, "  Köln 21°C"), &bar(1, 37));
        emulator.comes_to_show(&glass);

        let rows = lcdd.second_opinion(&folder, "Köln");
        // Its bar has a dash for each cell.
        let cells = rows[1].matches('-').count() as u32;
        assert_eq!(cells, 37_u32.div_ceil(5));
        assert_eq!(with_patterns(&written(&folder, model, &rows[0]), &bar(1, 37)), glass);
        assert_eq!(emulator.stop().errors, "");
    }
}

#[test]
#[ignore = "it needs Debian's lcdproc"]
fn lcdd_shows_large_digits_where_its_text_driver_does() {
    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "");
    let lcdd = Lcdd::start(&emulator, "21x8");
    let digits = [(0, 8), (4, 0), (8, 7), (12, 3)];
    let mut commands = String::from("screen_add s\nscreen_set s -heartbeat off\n");
    for (column, digit) in digits {
        commands +=
            &format!("widget_add s {digit} num\nwidget_set s {digit} {} {digit}\n", column + 1);
    }
    commands += "widget_add s end string\nwidget_set s end 1 8 Z\n";
    let _client = lcdd.client(commands.as_bytes());
    let last = pattern_at(&written(&folder, "gu128x64", "Z"), 0, 0);
    let glass = emulator.wait_for(|glass| pattern_at(glass, 0, 7) == last);
    assert_eq!(digits.map(|(column, _)| holes(&glass, column)), [2, 1, 0, 0], "{glass:?}");

    let rows = lcdd.second_opinion(&folder, "Z");
    for column in 0..21 {
        let has_ink = (0..4).any(|row| pattern_at(&glass, column, row) != [0; 8]);
        let has_strokes = rows[..4].iter().any(|row| row.as_bytes()[column as usize] != b' ');
        assert!(has_ink || !has_strokes, "column {column} of {glass:?}");
        assert_eq!(has_ink, column < 15 && column % 4 < 3, "column {column} of {glass:?}");
    }
}

#[test]
#[ignore = "it needs Debian's lcdproc"]
fn the_keypad_works_lcdds_menu() {
    let folder = Folder::new();
    let mut emulator = Emulator::simulated(&folder, "--model gu126x64");
    let lcdd = Lcdd::start(&emulator, "21x8");
    let mut replies = lcdd
        .client(b"client_set -name test\nmenu_add_item \"\" eject action -text Eject\nmenu_set_main \"\"\n")
        .lines()
        .map(Result::unwrap);
    assert_eq!(replies.by_ref().filter(|line| line == "success").take(3).count(), 3);
    // Key 6 is Escape, which opens the menu, and key 5 is Enter.
    emulator.vfd.send("6");
    let item = written(&folder, "gu126x64", "\n>Eject");
    emulator.wait_for(|glass| {
        (0..6).all(|column| pattern_at(glass, column, 1) == pattern_at(&item, column, 1))
    });
    emulator.vfd.send("5");
    assert!(replies.any(|line| line == "menuevent select eject"));
}

#[test]
#[ignore = "it needs Debian's lcdproc"]
fn the_lcdproc_client_shows_its_cpu_screen() {
    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "--model GU144x40D-K610A4");
    let lcdd = Lcdd::start(&emulator, "24x5");
    drop(lcdd.client(b""));
    let port = lcdd.port.to_string();
    let mut client = Command::new("lcdproc");
    client.args(["-f", "-c", "/dev/null", "-s", "127.0.0.1", "-p", &port]);
    let _client = Running::start(client.args(["C", "!M", "!L", "!T", "!A"]));
    let words = written(&folder, "GU144x40D-K610A4", "\nUsr\nSys");
    emulator.wait_for(|glass| {
        let has_words = (0..6).all(|cell| {
            pattern_at(glass, cell % 3, 1 + cell / 3) == pattern_at(&words, cell % 3, 1 + cell / 3)
        });
        has_words && pattern_at(glass, 0, 0) == BLOCK
    });
    assert_eq!(emulator.stop().errors, "");
}

#[test]
#[ignore = "it needs Debian's lcd4linux"]
fn lcd4linux_shows_text_a_bar_and_an_icon() {
    const WIDGETS: &str = "
        Widget Text {\n class 'Text'\n expression 'Hello'\n width 9\n align 'L'\n update 100\n}
        Widget Bar {\n class 'Bar'\n expression 37\n max 50\n length 10\n direction 'E'\n update 100\n}
        Widget Icon {\n class 'Icon'\n speed 100\n Bitmap {\n Row1 '*....'\n Row8 '...**'\n}\n}
        Widget Output {\n class 'GPO'\n expression 0\n update 100\n}
        Layout Test {\n Row1 {\n Col1 'Text'\n Col12 'Icon'\n}\n Row2.Col1 'Bar'\n GPO1 'Output'\n}
        Display 'VFD'\nLayout 'Test'\n";
    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "");
    let (_, printed) = emulator.settings.split_once("Display VFD").unwrap();
    let mut patterns = bar(1, 37);
    patterns.push((11, 0, [0x10, 0, 0, 0, 0, 0, 0, 0x03]));
    let glass = with_patterns(&written(&folder, "gu128x64", "Hello"), &patterns);
    // The model that is printed, and one whose output commands have no argument.
    for model in ["LK204-25", "VFD2041"] {
        let display = printed.replace('#', "").replace("LK204-25", model);
        folder.write("lcd4linux.conf", format!("Display VFD{display} Icons 1\n}}{WIDGETS}"));
        fs::set_permissions(folder.path("lcd4linux.conf"), Permissions::from_mode(0o600)).unwrap();
        let mut command = Command::new("/usr/sbin/lcd4linux");
        command.args(["-F", "-q", "-f"]).arg(folder.path("lcd4linux.conf"));
        let mut lcd4linux = Running::start(&mut command);
        emulator.comes_to_show(&glass);
        lcd4linux.stop(Signal::TERM).ok();
        emulator.comes_to_show(&Picture::new(128, 64));
    }
    assert_eq!(emulator.stop().errors, "");
}
