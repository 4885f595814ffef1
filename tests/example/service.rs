//! What `text --follow` and `emulate` have in common: they keep running, whatever happens around them.

use std::fs::{self, File};
use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use noritake_vfd::sim::{Module, Picture, Simulator};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};

use crate::plug::Plug;
use crate::running::{Running, eventually};
use crate::support::{Folder, MODELS, is_full_sweep, lit_dots, side_by_side};

const FOLLOW: &str = "text --follow";
const EMULATE: &str = "emulate --port lcd";

/// One of the two commands, with its messages in the file `log`.
struct Service<'a> {
    folder: &'a Folder,
    vfd: Running,
    is_emulator: bool,
}

impl<'a> Service<'a> {
    fn start(folder: &'a Folder, arguments: &str) -> Self {
        let log = File::create(folder.path("log")).unwrap();
        Self::spawn(folder, folder.command("vfd", arguments).stdout(Stdio::null()).stderr(log))
    }

    fn spawn(folder: &'a Folder, command: &mut Command) -> Self {
        let is_emulator = command.get_args().any(|argument| argument == "emulate");
        let vfd = Running(command.stdin(Stdio::piped()).spawn().unwrap());
        assert!(eventually(|| !is_emulator || folder.path("lcd").exists()));
        Self { folder, vfd, is_emulator }
    }

    fn send(&mut self, bytes: &[u8]) {
        if !self.is_emulator {
            return self.vfd.send(bytes);
        }
        let flags = OFlags::WRONLY | OFlags::NOCTTY | OFlags::CLOEXEC;
        let port = rustix::fs::open(self.folder.path("lcd"), flags, Mode::empty()).unwrap();
        File::from(port).write_all(bytes).unwrap();
    }

    #[track_caller]
    fn comes_to_log(&self, part: &str) {
        assert!(
            eventually(|| self.folder.read("log").contains(part)),
            "{}",
            self.folder.read("log")
        );
    }

    fn succeeds_after(mut self, signal: Signal) -> bool {
        kill_process(Pid::from_child(&self.vfd.0), signal).unwrap();
        assert!(eventually(|| self.vfd.0.try_wait().unwrap().is_some()));
        self.vfd.0.wait().unwrap().success()
    }
}

#[track_caller]
fn comes_to_show(module: &Simulator, expected: &Picture) {
    assert!(eventually(|| module.visible() == *expected), "{:?}", module.visible());
}

/// A small sibling of each model is refreshed within seconds, where the model itself takes up to 20.
#[test]
fn the_picture_comes_back_after_a_power_loss_and_never_blinks() {
    let small = [
        "GU60x16D-K612A8",
        "GU60x16D-K610A7",
        "GU60x16D-K610A4",
        "GU60x16D-7806A",
        "GU120x8F-K660A7",
    ];
    let (models, cycle) = if is_full_sweep() { (MODELS, 21) } else { (small, 5) };
    let commands = [FOLLOW, "--rotate 180 text --follow", EMULATE];
    let mut cases: Vec<_> =
        models.iter().flat_map(|model| commands.map(|it| (model, "", it))).collect();
    cases.extend([(&models[1], "--packets", FOLLOW), (&models[0], "--packets", EMULATE)]);
    side_by_side(cases, |(model, link, command)| {
        let module = model.parse::<Module>().unwrap().with_key_scanning();
        let module = Simulator::new(if link.is_empty() { module } else { module.with_packets() });
        let folder = Folder::new();
        let _plug = Plug::new(&module, &folder.path("adapter"));
        let dims =
            if model.contains("660") || *model == "gu256x8" { "" } else { "--brightness 43" };
        let arguments = format!("--model {model} --uart adapter {link} {dims} {command}");
        let mut service = Service::start(&folder, &arguments);
        // A backquote is 60h, which starts an escape in the hex mode that a module wakes up in.
        service.send(if model.contains("660") { b"21\xB0C Hello" } else { b"21\xB0C\r\n`a_b'" });
        assert!(eventually(|| lit_dots(&module.visible()) > 0));
        thread::sleep(Duration::from_millis(1500));

        let state = || (module.visible(), module.brightness(), module.is_hex_mode());
        let (healthy, changes) = (state(), module.dot_changes());
        thread::sleep(Duration::from_secs(cycle));
        assert_eq!(module.dot_changes(), changes, "{arguments}");

        module.brown_out();
        let lost = Instant::now();
        assert!(eventually(|| state() == healthy), "{arguments}: {:?}", state());
        assert!(lost.elapsed() < Duration::from_secs(30), "{arguments}");
        assert_eq!(module.eeprom_writes(), [], "{arguments}");
    });
}

#[test]
fn a_device_that_is_not_there_yet_is_waited_for() {
    side_by_side([FOLLOW, EMULATE], |command| {
        let (folder, module) = (Folder::new(), Simulator::new(Module::GU128X64));
        let mut service = Service::start(&folder, &format!("--running --uart adapter {command}"));
        service.send(b"Early");
        service.comes_to_log("Plug the adapter in");
        // Long enough for several attempts, of which none may be reported.
        thread::sleep(Duration::from_millis(800));
        assert_eq!(folder.read("log").lines().count(), 1);

        let _plug = Plug::new(&module, &folder.path("adapter"));
        comes_to_show(&module, &folder.glass("text Early"));
        assert!(!module.is_hex_mode());
        assert!(service.succeeds_after(Signal::TERM));
    });
}

#[test]
fn what_waiting_cannot_mend_is_a_failure() {
    let folder = Folder::new();
    folder.write("plain", "");
    for command in [FOLLOW, EMULATE] {
        folder.vfd(&format!("--uart plain {command}")).fails_with(&["this kind of device"]);
    }
    for option in ["", "--clear-on-exit"] {
        let run = folder.pipe(&format!("--uart missing text --follow {option}"), b"Lost");
        run.fails_with(&["the text ended"]);
    }
}

#[test]
fn sighup_ends_a_service_as_sigterm_does() {
    side_by_side(["text --follow --clear-on-exit", EMULATE], |command| {
        let (folder, module) = (Folder::new(), Simulator::new(Module::GU128X64));
        let _plug = Plug::new(&module, &folder.path("adapter"));
        // `env` undoes a `nohup` that the tests themselves may be running under.
        let vfd = folder.command("vfd", &format!("--uart adapter {command}"));
        let mut command = Command::new("env");
        command.arg("--default-signal=HUP").arg(vfd.get_program()).args(vfd.get_args());
        let mut service =
            Service::spawn(&folder, command.current_dir(folder.path("")).stdout(Stdio::null()));
        service.send(b"Burn");
        comes_to_show(&module, &folder.glass("text Burn"));
        assert!(service.succeeds_after(Signal::HUP));
        comes_to_show(&module, &Picture::new(128, 64));
        assert!(!folder.path("lcd").is_symlink());
    });
}

#[test]
fn nohup_still_protects_a_service() {
    let (folder, module) = (Folder::new(), Simulator::new(Module::GU128X64));
    let _plug = Plug::new(&module, &folder.path("adapter"));
    let vfd = folder.command("vfd", "--uart adapter emulate --port lcd");
    let mut command = Command::new("nohup");
    command.arg(vfd.get_program()).args(vfd.get_args()).current_dir(folder.path(""));
    let mut service = Service::spawn(&folder, command.stdout(Stdio::null()));
    kill_process(Pid::from_child(&service.vfd.0), Signal::HUP).unwrap();
    for (more, text) in [(b"a", "a"), (b"b", "ab")] {
        service.send(more);
        comes_to_show(&module, &folder.glass(&format!("text {text}")));
    }
}

#[test]
fn output_that_cannot_be_written_ends_nothing() {
    let full = || File::options().write(true).open("/dev/full").unwrap();
    // Each input causes a warning.
    let cases: [(_, &[u8]); 2] = [(FOLLOW, "語\x0c".as_bytes()), (EMULATE, b"\xFE\x1B")];
    side_by_side(cases, |(command, input)| {
        for trace in ["", "--trace /dev/full"] {
            let (folder, module) = (Folder::new(), Simulator::new(Module::GU128X64));
            let _plug = Plug::new(&module, &folder.path("adapter"));
            let mut vfd = folder.command("vfd", &format!("--uart adapter {trace} {command}"));
            let mut service = Service::spawn(&folder, vfd.stdout(full()).stderr(full()));
            service.send(&[input, b"Alive"].concat());
            comes_to_show(&module, &folder.glass("text Alive"));
            assert_eq!(service.succeeds_after(Signal::TERM), trace.is_empty());
        }
    });
}

#[test]
fn only_a_failure_of_the_work_decides_the_exit_status() {
    let folder = Folder::new();
    let closed_pipe = || std::io::pipe().unwrap().1;
    let status = |arguments: &str, output: Stdio| {
        folder.write("answers", "n\n".repeat(20));
        let mut vfd = folder.command("vfd", arguments);
        vfd.stdin(File::open(folder.path("answers")).unwrap()).stdout(output);
        vfd.stderr(closed_pipe()).status().unwrap().code()
    };
    assert_eq!(status("decode answers", closed_pipe().into()), Some(0));
    assert_eq!(status("check --report report.txt", closed_pipe().into()), Some(1));
    assert_eq!(status("image missing.png", Stdio::null()), Some(1));
    assert_eq!(status("text Hi", File::create("/dev/full").unwrap().into()), Some(1));

    // A trace whose reader goes away after the start-up's line.
    rustix::fs::mkfifoat(rustix::fs::CWD, folder.path("trace"), Mode::RWXU).unwrap();
    let mut vfd = Running::start(&mut folder.command("vfd", "--trace trace text"));
    drop(File::open(folder.path("trace")).unwrap());
    vfd.send("Hi");
    vfd.finish().fails_with(&["cannot write the trace"]);
}

#[test]
fn the_snapshot_is_replaced_and_never_rewritten() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("real.png", folder.path("glass.png")).unwrap();
    let mut service = Service::start(&folder, "--snapshot glass.png emulate --port lcd");
    assert!(eventually(|| image::open(folder.path("glass.png")).is_ok()));
    // A hard link stands for a reader that has the file open while it changes.
    fs::hard_link(folder.path("real.png"), folder.path("held.png")).unwrap();
    let before = fs::read(folder.path("held.png")).unwrap();
    service.send(b"New");
    assert!(eventually(|| fs::read(folder.path("glass.png")).unwrap() != before));
    assert_eq!(fs::read(folder.path("held.png")).unwrap(), before);
    assert!(folder.path("glass.png").is_symlink());
    assert!(service.succeeds_after(Signal::TERM));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4);
}

/// Runs the manual's `ExecStartPost` line as systemd would, beside a tool that lives and one that dies.
#[test]
fn the_systemd_units_wait_ends_with_the_port_or_with_the_tool() {
    let manual = include_str!("../../docs/vfd.md");
    let wait =
        manual.lines().find_map(|line| line.strip_prefix("ExecStartPost=/bin/sh -c '")).unwrap();
    let wait = wait.trim_end_matches('\'').replace("$$", "$").replace("/run/vfd/", "");
    for (options, starts) in [("--uart missing", true), ("--model GU5x8D-K610A4", false)] {
        let folder = Folder::new();
        let mut vfd = Running::start(&mut folder.command("vfd", &format!("{options} {EMULATE}")));
        let mut shell = Command::new("sh");
        shell.args(["-c", &wait]).env("MAINPID", vfd.0.id().to_string());
        let mut waiting = Running::start(shell.current_dir(folder.path("")));
        assert!(eventually(|| {
            // As systemd does, reap a tool that has died.
            vfd.0.try_wait().unwrap();
            waiting.0.try_wait().unwrap().is_some()
        }));
        assert_eq!(waiting.finish().succeeded, starts);
    }
}
