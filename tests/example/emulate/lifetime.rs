//! The port's link, the adapter and the end.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};

use noritake_vfd::sim::{Module, Simulator};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Signal, getegid, geteuid};
use rustix::thread::{self, CapabilitySet};

use super::{BLOCK, Emulator, Program, with_patterns, written};
use crate::plug::Plug;
use crate::running::eventually;
use crate::support::{Folder, MODELS, lit_dots};

#[test]
fn a_signal_darkens_the_glass_and_removes_the_link() {
    let folder = Folder::new();
    for (model, signal) in MODELS.into_iter().zip([Signal::TERM, Signal::INT].into_iter().cycle()) {
        let module = Simulator::new(model.parse().unwrap());
        let plug = Plug::new(&module, &folder.path("adapter"));
        let mut emulator = Emulator::wired(&folder, &module, &format!("--model {model}"));
        emulator.connect().send(b"Burn\xFF");
        emulator.comes_to_show(&with_patterns(&written(&folder, model, "Burn"), &[(4, 0, BLOCK)]));
        emulator.vfd.stop(signal).ok();
        plug.drain();
        assert_eq!(lit_dots(&module.visible()), 0, "{model}");
        assert!(!folder.path("lcd").is_symlink());
    }
}

#[test]
fn an_adapter_that_comes_back_is_repainted() {
    let (folder, module) = (Folder::new(), Simulator::new(Module::GU126X64.with_key_scanning()));
    let plug = Plug::new(&module, &folder.path("adapter"));
    let emulator = Emulator::wired(&folder, &module, "--model gu126x64");
    let mut program = emulator.connect();
    program.send(b"\xFE\x99\x6Eone");
    emulator.comes_to_show(&written(&folder, "gu126x64", "one"));

    drop(plug);
    module.brown_out();
    program.send(b" two\xFF\xFE7");
    assert_eq!(program.receive(1), [0x09]);
    let plug = Plug::new(&module, &folder.path("adapter"));
    emulator
        .comes_to_show(&with_patterns(&written(&folder, "gu126x64", "one two"), &[(7, 0, BLOCK)]));
    assert!(eventually(|| module.brightness() == 43));
    module.press_key(0, 1);
    assert_eq!(program.receive(1), b"B");

    drop(plug);
    let run = emulator.stop();
    assert!(run.succeeded && run.errors.contains("not darkened"), "{}", run.errors);
    assert!(!folder.path("lcd").is_symlink());
}

#[test]
fn only_a_stale_link_is_replaced() {
    let folder = Folder::new();
    folder.write("file", "precious");
    fs::create_dir(folder.path("folder")).unwrap();
    symlink("file", folder.path("link")).unwrap();
    symlink("gone", folder.path("lcd")).unwrap();
    let emulator = Emulator::simulated(&folder, "");
    let port = fs::metadata(folder.path("lcd")).unwrap();
    assert_eq!(
        (port.mode() & 0o777, port.uid(), port.gid()),
        (0o660, geteuid().as_raw(), getegid().as_raw())
    );

    for path in ["file", "folder", "link", "lcd"] {
        folder
            .vfd(&format!("--trace trace.txt emulate --port {path}"))
            .fails_with(&[path, "already exists"]);
        assert_eq!(folder.read("trace.txt"), "");
    }
    assert_eq!(folder.read("link"), "precious");
    emulator.connect().send("Still");
    emulator.comes_to_show(&written(&folder, "gu128x64", "Still"));

    fs::rename(folder.path("file"), folder.path("lcd")).unwrap();
    emulator.stop().ok();
    assert_eq!(folder.read("lcd"), "precious");
}

#[test]
fn a_failure_names_its_cause_and_leaves_no_link() {
    let folder = Folder::new();
    folder.vfd("emulate --port nowhere/lcd").fails_with(&["nowhere/lcd", "No such file"]);
    let failures = [
        ("--uart /dev/null", "this kind of device"),
        ("--uart lcd", "leads to --port"),
        ("--model GU5x8D-K610A4", "too narrow"),
        ("--snapshot nowhere/glass.pbm", "cannot write nowhere/glass.pbm"),
    ];
    for (options, cause) in failures {
        folder.vfd(&format!("emulate --port lcd {options}")).fails_with(&[cause]);
        assert!(!folder.path("lcd").is_symlink());
    }
}

#[test]
fn a_clients_exclusive_mode_ends_when_the_client_goes() {
    // Root ignores exclusive mode, so this thread and the tool that it starts give that right up.
    thread::remove_capability_from_bounding_set(CapabilitySet::SYS_ADMIN).ok();
    let mut rights = thread::capabilities(None).unwrap();
    rights.effective.remove(CapabilitySet::SYS_ADMIN);
    rights.inheritable.remove(CapabilitySet::SYS_ADMIN);
    thread::set_capabilities(None, rights).unwrap();

    let folder = Folder::new();
    let emulator = Emulator::simulated(&folder, "");
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let open = || rustix::fs::open(folder.path("lcd"), flags, Mode::empty()).ok();
    // The second client leaves without writing anything.
    for (more, text) in [("a", "a"), ("", "a"), ("b", "ab")] {
        let mut port = None;
        assert!(eventually(|| {
            port = open();
            port.is_some()
        }));
        let mut client = Program(port.unwrap().into());
        rustix::termios::ioctl_tiocexcl(&client.0).unwrap();
        client.send(more);
        emulator.comes_to_show(&written(&folder, "gu128x64", text));
        assert!(open().is_none());
    }
    emulator.stop().ok();
    assert!(!folder.path("lcd").is_symlink());
}
