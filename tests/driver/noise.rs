//! Arbitrary bytes neither panic nor hang the simulator or the reply parsers.

use std::convert::Infallible;
use std::time::Duration;

use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_io::{ErrorType, Read, ReadReady, Write};
use noritake_vfd::Vfd;
use noritake_vfd::k660::Form;
use noritake_vfd::model::{Chain, Gu126x64, Gu160x64, Gu256x8};
use noritake_vfd::sim::{self, Module, Received, Simulator};
use noritake_vfd::transport::{Packets, Uart};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{seeded, sweep};

/// A port that says the same bytes for ever.
struct Babble(std::iter::Cycle<std::vec::IntoIter<u8>>);

impl ErrorType for Babble {
    type Error = Infallible;
}

impl Write for Babble {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

impl Read for Babble {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        buffer[0] = self.0.next().unwrap();
        Ok(1)
    }
}

impl ReadReady for Babble {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(true)
    }
}

/// Bytes in which commands and reply letters are common.
fn bytes(most: usize) -> impl Strategy<Value = Vec<u8>> {
    vec(
        prop_oneof![
            any::<u8>(),
            0..0x20_u8,
            0x80..0xA0_u8,
            select(&b"\x1b\x1b\x0f\x60PECI\xf1"[..])
        ],
        1..most,
    )
}

const MODULES: &[Module] = &[
    Module::GU160X64,
    Module::GU160X64.with_packets(),
    Module::GU128X64,
    Module::GU126X64,
    Module::GU112X16,
    Module::GU256X8,
    Module::GU256X8.with_chain(3),
];

proptest! {
    #![proptest_config(seeded(sweep(60, 300)))]

    #[test]
    fn the_simulator_takes_anything(module in select(MODULES), bytes in bytes(600)) {
        let sim = Simulator::new(module);
        let size = (sim.picture().width(), sim.picture().height());
        sim.feed(&bytes);
        sim.settle();
        sim.advance(Duration::from_secs(3));
        prop_assert_eq!((sim.visible().width(), sim.visible().height()), size);

        let received: Vec<_> = bytes.iter().map(|&byte| Received { byte, rs_low: false }).collect();
        let decoded: Vec<_> = sim::decode(module, &received).into_iter().flat_map(|command| command.bytes).collect();
        prop_assert_eq!(decoded, received);
    }
}

proptest! {
    #![proptest_config(seeded(sweep(6, 24)))]

    #[test]
    fn replies_may_be_anything(bytes in bytes(40)) {
        let link = || Uart::new(Babble(bytes.clone().into_iter().cycle()), 19_200).with_reads();
        let time_out = Duration::from_millis(50);

        let mut bare = Vfd::new(Gu126x64, link(), NoopDelay).assume_idle();
        prop_assert!(bytes.contains(&bare.read_port().unwrap().bits()));
        bare.wait_for_key(time_out).ok();

        let mut tagged = Vfd::new(Gu160x64, Packets::new(link()), NoopDelay).with_port_reports().assume_idle();
        prop_assert!(tagged.read_checksum().is_err() || bytes.contains(&b'C'));
        tagged.wait_for_key(time_out).ok();

        let mut keyboard = Vfd::new(Gu256x8, link(), NoopDelay).assume_idle();
        keyboard.wait_for_form(&Form::new().with_field("", 42).unwrap(), time_out).ok();

        let mut chain = Vfd::new(Chain::<1>, link(), NoopDelay).assume_idle();
        prop_assert!(chain.auto_address().unwrap_or(0) <= 127);
        chain.wait_for_key(time_out).ok();
    }
}
