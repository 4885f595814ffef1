//! The short sequences of calls and faults that once went wrong.

use std::time::Duration;

use embedded_graphics::prelude::*;
use noritake_vfd::Error;
use noritake_vfd::gu600::{SerialSettings, Underscore, WriteMode};
use noritake_vfd::k660::DisplayMode;
use noritake_vfd::sim::Fate;

use crate::support::calls::{Call, Reply};
use crate::support::rigs::named;
use crate::support::station::{Mode, Station, Way};
use crate::support::surfaces::Id;
use crate::support::{edges, ms, rows, sweep};

#[test]
fn a_time_out_leaves_a_4_bit_bus_in_step() {
    let mut station = named("gu112_4_bit").start(true, Mode::Blocking);
    station.make(Call::Fill(edges(0, 0, 0, 0)));
    station.sim.stick_busy(true);
    assert_eq!(station.call(&Call::Fill(edges(1, 0, 1, 0))), Err(Error::BusyTimeout));
    station.sim.stick_busy(false);
    station.make(Call::Fill(edges(2, 0, 2, 0)));
    assert_eq!(rows(&station.sim.picture(), edges(0, 0, 3, 0)), ["#.#."]);
    assert!(station.sim.is_in_step());
}

#[test]
fn an_idle_flush_is_free_after_a_refresh_with_the_cursor_shown() {
    let underscore = Call::WriteMode(WriteMode::new().with_cursor(Underscore::Steady));
    for (name, cursor) in [("gu126_spi", underscore), ("gu112_spi", Call::BlockCursor(true))] {
        let mut station = named(name).start(false, Mode::Blocking);
        station.make(cursor);
        station.make(Call::Refresh(Id::Whole));
        station.sim.take_received();
        assert_eq!(station.show_within(Id::Whole, Duration::ZERO), Ok(true));
        assert_eq!(station.sim.take_received(), []);
    }
}

#[test]
fn a_hard_reset_without_the_pin_numbers_a_chain_again() {
    let mut station = named("gu256_uart_chain").start(false, Mode::Blocking);
    station.sim.brown_out();
    station.make(Call::HardReset);
    station.make(Call::Text(Point::new(0, 7), "all".into()));
    assert!(station.sim.picture_of(2).to_string().contains('#'));
}

#[test]
fn filler_waits_for_a_setting_that_it_has_stored() {
    for name in ["gu160_spi", "gu126_spi"] {
        let mut station = named(name).start(false, Mode::Blocking);
        station.sim.fail_at(2, Fate::Lost);
        assert!(station.call(&Call::PortInputs(0x0F)).is_err());
        station.make(Call::WaitUntilIdle);
        assert_eq!((station.sim.eeprom_writes().len(), station.sim.violations()), (1, vec![]));
    }
}

#[test]
fn an_abandoned_polled_flush_can_be_used_again() {
    let mut station = named("gu126_spi").start(true, Mode::Blocking);
    for seed in 0..5 {
        station.scramble(Id::Tile(0), seed);
        (0..5).for_each(|_| assert_eq!(station.poll(Id::Tile(0)), Ok(false)));
        station.show(Id::Tile(0), Way::Blocking);
    }
    station.scramble(Id::Tile(0), 5);
    station.show(Id::Tile(0), Way::Polled);
    assert_eq!(station.wrong_dots(Id::Tile(0)), 0);
}

#[test]
fn a_receive_error_makes_no_keys_of_a_chains_echo() {
    let mut station = named("gu256_uart_chain").start(false, Mode::Blocking);
    station.make(Call::Position(DisplayMode::Graphics, 0));
    station.make(Call::Graphics([0x0F, 0x01, b'x'].repeat(20)));
    station.sim.advance(ms(3));
    assert_eq!(station.make(Call::PollKey), Reply::None);
    station.sim.fail_read();
    station.sim.advance(ms(50));
    assert_eq!(station.make(Call::PollKey), Reply::None);
}

#[test]
fn a_recovery_that_is_cut_again_and_again_comes_to_an_end() {
    for name in ["gu128_spi", "gu128_i2c_packets"] {
        let mut station = named(name).start(true, Mode::Blocking);
        station.surfaces().invalidate(Id::Tile(0));
        let tries = (0..300).position(|_| {
            // A packet's padding alone takes 258 bytes.
            station.sim.fail_at(200, Fate::Lost);
            station.call(&Call::Show(Id::Tile(0))).is_ok()
        });
        assert!(tries.is_some(), "{name}");
    }
}

#[test]
fn a_dropped_self_test_swallows_no_byte_of_the_next_call() {
    for mut waits in 0..6 {
        let mut station = named(sweep("gu160_uart", "gu126_uart")).start(false, Mode::Async);
        station.make(Call::Fill(edges(0, 0, 0, 0)));
        station.call_for(&Call::SelfTest, false, &mut waits);
        station.make(Call::Fill(edges(2, 0, 2, 0)));
        assert_eq!(rows(&station.sim.picture(), edges(0, 0, 3, 0)), ["#.#."]);
    }
}

/// Leaves a flush in the middle of a command, and then drops `call` while it finishes that.
fn drop_before_its_turn(station: &mut Station, call: Call) {
    station.scramble(Id::Whole, 1);
    assert_eq!(station.call_within(&Call::Show(Id::Whole), false, ms(2)), None);
    assert_eq!(station.call_for(&call, false, &mut 0), None);
}

#[test]
fn a_numbering_that_is_dropped_before_its_turn_costs_no_later_key() {
    let mut station = named("gu256_uart_chain").start(false, Mode::Async);
    drop_before_its_turn(&mut station, Call::AssignAddresses(3));
    station.make(Call::WaitUntilIdle);
    station.sim.send_ir(1, b'k');
    station.sim.advance(ms(200));
    assert_eq!(station.make(Call::PollKey), Reply::Key(2, b'k'));
}

#[test]
fn a_port_set_up_that_is_dropped_before_its_turn_is_sent_later() {
    let mut station = named("gu112_8_bit").start(false, Mode::Async);
    drop_before_its_turn(&mut station, Call::PortInputs(0x01));
    station.make(Call::WritePort(0x06));
    assert_eq!(station.make(Call::ReadPort), Reply::Byte(0x06));
}

#[test]
fn nacks_do_not_leave_an_old_reply_to_be_taken_for_the_next() {
    let mut station = named("gu160_i2c").start(false, Mode::Blocking);
    station.sim.fail_at(1, Fate::Delivered);
    assert!(station.call(&Call::ReadChecksum).is_err());
    station.make(Call::WaitUntilIdle);
    station.sim.set_port(0x81);
    station.sim.nack(3);
    assert_eq!(station.make(Call::ReadPort), Reply::Byte(0x81));
}

#[test]
fn a_reply_that_never_comes_costs_no_key() {
    let silent: fn(&mut Station) = |station| {
        station.sim.mute(true);
        assert_eq!(station.call(&Call::ReadChecksum), Err(Error::NoReply));
        station.sim.mute(false);
    };
    let unsent: fn(&mut Station) = |station| {
        station.make(Call::Fill(edges(0, 0, 9, 9)));
        station.sim.stick_busy(true);
        assert_eq!(station.call(&Call::ReadPort), Err(Error::BusyTimeout));
        station.sim.stick_busy(false);
    };
    for fault in [silent, unsent] {
        let mut station = named("gu126_uart_reports").start(true, Mode::Blocking);
        fault(&mut station);
        station.sim.set_port(0x21);
        station.sim.advance(ms(50));
        assert_eq!(station.make(Call::PollKey), Reply::Key(0, 0x21));
    }
}

#[test]
fn a_chains_keys_survive_a_new_numbering_during_its_echo() {
    let power_loss: fn(&mut Station) = |station| {
        station.sim.brown_out();
        station.surfaces().invalidate(Id::Tile(0));
        station.make(Call::Show(Id::Tile(0)));
    };
    for numbering in [power_loss, |station| _ = station.make(Call::AssignAddresses(3))] {
        let mut station = named("gu256_uart_chain").start(false, Mode::Blocking);
        station.make(Call::Position(DisplayMode::Graphics, 0));
        station.make(Call::Graphics([0x00, 0x83, 0x0F, 0x01, b'x'].repeat(50)));
        station.sim.advance(ms(2));
        assert_eq!(station.make(Call::PollKey), Reply::None);
        numbering(&mut station);
        station.sim.advance(ms(100));
        station.sim.send_ir(2, b'k');
        station.sim.advance(ms(10));
        assert_eq!(station.make(Call::PollKey), Reply::Key(3, b'k'));
    }
}

#[test]
fn a_chain_that_is_numbered_as_before_keeps_its_settings() {
    let mut station = named("gu256_uart_chain").start(false, Mode::Blocking);
    for call in [Call::DisplayOn(false), Call::AutoAddress, Call::Clear] {
        station.make(call);
    }
    assert!(!station.sim.is_display_on());
}

#[test]
fn a_buffer_that_a_loss_of_power_has_turned_on_is_found() {
    for cure in [Call::Refresh(Id::Whole), Call::HardReset] {
        let mut station = named("gu160_spi").start(false, Mode::Blocking);
        station.make(Call::StoreSerialSettings(SerialSettings::new(19_200).with_buffer()));
        station.sim.brown_out();
        station.sim.settle();
        station.make(cure);
        assert_eq!(station.make(Call::PollKey), Reply::None);
    }
}
