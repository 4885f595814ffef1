//! The UART path through serialport, over a real pseudo-terminal.
#![cfg(target_os = "linux")]

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use linux_embedded_hal::{Delay, Serial};
use noritake_vfd::model::Gu128x64;
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::transport::{NbSerial, Uart};
use noritake_vfd::{Error, Vfd};
use serialport::{SerialPort, TTYPort};

use crate::support::picture_of;
use crate::support::script::draw;

#[test]
fn a_flush_and_a_reply_cross_a_pseudo_terminal() {
    let (mut module_end, mut host_end) = TTYPort::pair().unwrap();
    module_end.set_timeout(Duration::from_millis(5)).unwrap();
    host_end.set_timeout(Duration::from_millis(1)).unwrap();
    let (sim, done) = (Simulator::new(Module::GU128X64), AtomicBool::new(false));
    let mut canvas = Gu128x64::canvas();
    let mut vfd = thread::scope(|scope| {
        scope.spawn(|| {
            let mut buffer = [0; 256];
            while !done.load(Ordering::Relaxed) {
                let count = module_end.read(&mut buffer).unwrap_or(0);
                sim.feed(&buffer[..count]);
                sim.settle();
                module_end.write_all(&sim.take_output()).unwrap();
            }
        });
        let link = Uart::new(NbSerial(Serial(host_end)), 19_200).with_reads();
        let outcome =
            Vfd::new(Gu128x64, link, Delay).init().map_err(Error::from).and_then(|mut vfd| {
                vfd.flush_verified(draw(&mut canvas, false))?;
                Ok(vfd)
            });
        done.store(true, Ordering::Relaxed);
        outcome.unwrap()
    });
    assert_eq!(sim.picture(), picture_of(&canvas));

    drop(module_end);
    assert!(matches!(vfd.read_checksum(), Err(Error::Bus(_) | Error::Closed)));
}
