//! `check --report`.

use crate::support::Folder;

/// What follows `start` on the report's first line that has it.
#[track_caller]
fn entry<'a>(report: &'a str, start: &str) -> &'a str {
    report.lines().find_map(|line| line.strip_prefix(start)).unwrap_or_else(|| panic!("{report}"))
}

#[test]
fn a_report_from_the_simulator_says_so_and_has_the_datasheets_times() {
    let folder = Folder::new();
    let links = [
        ("--model GU144x40D-K610A4 --sim uart --baud 38400", "area: datasheet 1000", 1000),
        ("--model gu160x64 --sim parallel", "character: datasheet 500", 500),
        ("--model gu128x64 --sim i2c --packets", "area: datasheet 1200", 1200),
        ("--model gu112x16 --sim parallel", "clear: datasheet 150", 150),
    ];
    for (link, command, stated) in links {
        folder.pipe(&format!("{link} check --report report.txt"), &[b'\n'; 30]).ok();
        let report = folder.read("report.txt");
        assert!(report.starts_with("vfd check on the SIMULATOR"), "{report}");
        assert_eq!(entry(&report, "Result: "), "every assumption that was tried holds");
        let measured = entry(&report, &format!("Busy time, {command} µs, measured "));
        let least: u32 = measured.split(' ').next().unwrap().parse().unwrap();
        assert!(least.abs_diff(stated) <= 30, "{report}");
    }
}

#[test]
fn a_report_has_the_settings_and_each_answer() {
    let folder = Folder::new();
    let check = "--model gu180x32dk612a4 --lsb-first --spi-speed 50000 check --report report.txt";
    let run = folder.pipe(check, b"y\ny\nYes\r\nno, a stray dot\n");
    run.fails_with(&["do not hold here: Resynchronising"]);
    let report = folder.read("report.txt");
    for (start, rest) in [
        ("Part number: ", "GU180x32D-K612A4"),
        ("Link: ", "SPI on the simulator, mode 0, 50000 Hz"),
        ("Settings: ", "MB wired, /RES not wired, --lsb-first"),
        ("Busy times: ", "yes"),
        ("Resynchronising: ", "NO, a stray dot"),
        ("Resynchronising, with --cautious: ", "not answered"),
        ("Binary mode: ", "not answered"),
        ("Result: ", "these do not hold: Resynchronising"),
    ] {
        assert_eq!(entry(&report, start), rest);
    }
    folder.pipe(check, b"perhaps\n").fails_with(&["`perhaps` is no answer"]);
    folder
        .vfd("check --report missing/report.txt")
        .fails_with(&["cannot write missing/report.txt"]);
    folder.vfd("--uart ./missing check --report report.txt").fails_with(&["./missing"]);
    assert!(entry(&folder.read("report.txt"), "Result: ").starts_with("stopped, as cannot use"));
}

#[cfg(unix)]
mod over_a_serial_port {
    use noritake_vfd::sim::Simulator;

    use super::entry;
    use crate::plug::Plug;
    use crate::support::{Folder, Run};

    const PART: &str = "GU126x16D-K610A4";

    /// Says yes to every question.
    fn check(module: &Simulator) -> (Run, String) {
        let folder = Folder::new();
        let _plug = Plug::new(module, &folder.path("adapter"));
        let command =
            format!("--model {PART} --uart adapter --baud 115200 check --report report.txt");
        (folder.pipe(&command, &[b'\n'; 30]), folder.read("report.txt"))
    }

    #[test]
    fn a_report_has_the_replies_and_a_silent_module_is_still_asked_about() {
        let new_module = || Simulator::new(PART.parse().unwrap());
        let (run, report) = check(&new_module());
        run.ok();
        assert!(report.lines().next().unwrap().contains("SIMULATOR"), "{report}");
        assert_eq!(entry(&report, "Result: "), "every assumption that was tried holds");
        assert_eq!(entry(&report, "Reply, I/O port: "), "00");
        assert_eq!(entry(&report, "Busy time: "), "not measured, as MB is not wired.");

        let module = new_module();
        module.mute(true);
        let (run, report) = check(&module);
        run.fails_with(&["did not reply"]);
        assert_eq!(entry(&report, "Reply, first checksum: "), "nothing");
        assert_eq!(entry(&report, "Binary mode: "), "yes");
        assert!(report.contains("not wired back"), "{report}");
    }
}
