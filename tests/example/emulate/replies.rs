//! What goes back to the program: answers and keys.

use noritake_vfd::sim::{Module, Simulator};

use super::{Emulator, written};
use crate::plug::Plug;
use crate::running::eventually;
use crate::support::Folder;

#[test]
fn queries_are_answered_as_by_the_model_that_is_printed() {
    let folder = Folder::new();
    let models = [
        ("gu128x64", "LK204-25", 0x09),
        ("gu112x16", "LK162-12", 0x34),
        ("gu256x8", "LK402-12", 0x33),
        ("GU240x64D-K612A8", "LK404-55", 0x0A),
    ];
    for (model, name, code) in models {
        let emulator = Emulator::simulated(&folder, &format!("--model {model}"));
        assert!(emulator.settings.contains(&format!("Model '{name}'")), "{}", emulator.settings);
        let mut program = emulator.connect();
        program.send(b"\xFE7\xFE6\xFE5\xFE");
        assert_eq!(program.receive(4), [code, 0x10, 0x00, 0x01]);
        // A command may come in pieces.
        program.send(b"\xC1\x02");
        assert_eq!(program.receive(7), [0x23, 0x2A, 0x03, 0x52, 0x02, 0xFF, 0xFF]);
    }
}

#[test]
fn the_simulators_keys_are_pressed_by_standard_input() {
    let folder = Folder::new();
    // The keyboard's left, right, up, down, Enter, Esc and Tab, and two characters.
    let cases: [(_, &[u8], &[u8]); 3] = [
        ("gu126x64", b"16600", b"AFFPP"),
        ("gu160x64 --sim i2c", b"25", b"BE"),
        ("gu256x8", b"\x08\x09\x0B\x0D\x1B\x037Z", b"ABCEFG7z"),
    ];
    for (model, typed, letters) in cases {
        let mut emulator = Emulator::simulated(&folder, &format!("--model {model}"));
        assert!(emulator.settings.contains("KeyMap_E=Enter\nKeyMap_F=Escape\n"));
        assert!(emulator.settings.contains("DownKey=Down\nLeftKey=Left\nRightKey=Right\n"));
        let mut program = emulator.connect();
        emulator.vfd.send(typed);
        assert_eq!(program.receive(letters.len()), letters, "{model}");
    }
    for options in ["--model gu128x64", "--model gu126x64 --no-keys"] {
        assert!(!Emulator::simulated(&folder, options).settings.contains("KeyMap"));
    }
}

#[test]
fn a_modules_keys_come_over_its_link() {
    let folder = Folder::new();
    for (model, letter) in [("gu126x64", b"G"), ("gu256x8", b"D")] {
        let module = Simulator::new(model.parse::<Module>().unwrap().with_key_scanning());
        let _plug = Plug::new(&module, &folder.path("adapter"));
        let emulator = Emulator::wired(&folder, &module, &format!("--model {model}"));
        let mut program = emulator.connect();
        match model {
            "gu126x64" => module.press_key(1, 2),
            _ => module.send_ir(0, 0x0A),
        }
        assert_eq!(program.receive(1), letter);
    }
}

#[test]
fn a_module_with_no_wire_back_still_shows_text() {
    let (folder, module) = (Folder::new(), Simulator::new(Module::GU126X64));
    module.mute(true);
    let _plug = Plug::new(&module, &folder.path("adapter"));
    let emulator = Emulator::wired(&folder, &module, "--model gu126x64");
    emulator.connect().send("One way");
    emulator.comes_to_show(&written(&folder, "gu126x64", "One way"));
    assert_eq!(emulator.stop().errors, "vfd: going on without keys until the module answers\n");
}

#[test]
fn a_program_gets_nothing_that_the_last_one_left() {
    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "");
    let mut first = emulator.connect();
    first.send(b"one\xFE5\xFE7\xFEN\x00\x1F");
    first.receive(2);
    drop(first);
    // It holds the port itself once it has seen a program leave.
    let device = folder.path("lcd").read_link().unwrap();
    assert!(eventually(|| {
        let files = std::fs::read_dir(format!("/proc/{}/fd", emulator.vfd.0.id())).unwrap();
        files.flatten().any(|file| file.path().read_link().is_ok_and(|path| path == device))
    }));
    emulator.comes_to_show(&written(&folder, "gu128x64", "one"));

    let mut second = emulator.connect();
    second.send(b" two\xFE6");
    assert_eq!(second.receive(1), [0x10]);
    emulator.comes_to_show(&written(&folder, "gu128x64", "one two"));
}

#[test]
fn keys_work_again_after_the_module_has_been_silent() {
    let (folder, module) = (Folder::new(), Simulator::new(Module::GU126X64.with_key_scanning()));
    let _plug = Plug::new(&module, &folder.path("adapter"));
    let emulator = Emulator::wired(&folder, &module, "--model gu126x64");
    let mut program = emulator.connect();
    program.send("Menu");
    emulator.comes_to_show(&written(&folder, "gu126x64", "Menu"));
    let changes = module.dot_changes();
    module.mute(true);
    std::thread::sleep(std::time::Duration::from_secs(2));
    module.mute(false);
    module.press_key(0, 1);
    assert_eq!(program.receive(1), b"B");
    assert_eq!(module.dot_changes(), changes);
    let errors = emulator.stop().errors;
    assert!(errors.contains("without keys") && errors.ends_with("its keys work\n"), "{errors}");
}
