//! Forms on a chain, and among other keys.

use noritake_vfd::k660::{Form, FormEnd};
use noritake_vfd::sim::{Fate, Simulator};

use crate::support::calls::{Call, Reply};
use crate::support::link::Pins;
use crate::support::ms;
use crate::support::rigs::{CHAINED, RIGS, named};
use crate::support::station::{Mode, Start, Station};

fn show(station: &mut Station, echoes: bool) -> Call {
    let form = Form::new().with_text("Code").unwrap().with_field("", 30).unwrap();
    let form = if echoes { form.with_echo() } else { form };
    station.make(Call::ShowForm(form.clone()));
    station.sim.settle();
    Call::WaitForForm(form)
}

fn type_at(station: &Station, index: usize, keys: &str) {
    keys.bytes().for_each(|code| station.sim.send_ir(index, code));
    station.sim.advance(ms(50));
}

#[track_caller]
fn answer(reply: Reply) -> (Option<u8>, FormEnd, String) {
    let Reply::Form(reply) = reply else { panic!("the form is still open") };
    (reply.module(), reply.end(), reply.fields().collect())
}

#[test]
fn a_form_on_a_whole_chain_gives_the_text_where_it_was_ended() {
    for mode in [Mode::Blocking, Mode::Async] {
        let mut station = named("gu256_uart_chain").start(false, mode);
        for (index, key, end) in
            [(2, "\r", FormEnd::Enter), (0, "\x1b", FormEnd::Escape), (1, "\r", FormEnd::Enter)]
        {
            let (wait, texts) = (show(&mut station, false), ["one", "two", "three"]);
            texts.iter().enumerate().for_each(|(index, text)| type_at(&station, index, text));
            type_at(&station, index, key);
            assert_eq!(
                answer(station.make(wait)),
                (Some(index as u8 + 1), end, texts[index].into())
            );
            assert_eq!(station.make(Call::PollKey), Reply::None);
        }
    }
}

#[test]
fn a_full_queue_of_echoed_keys_does_not_cost_the_enter() {
    for rig in RIGS.iter().filter(|rig| rig.has("keyboard")) {
        let mut station = rig.start(false, Mode::Blocking);
        let wait = show(&mut station, true);
        for _ in 0..6 {
            type_at(&station, 0, "aaaaaaaaaa");
            assert_eq!(station.make(wait.clone()), Reply::None);
        }
        type_at(&station, 0, "\r");
        assert_eq!(answer(station.make(wait)).2, "a".repeat(30), "{}", rig.name);
    }
}

#[test]
fn a_key_before_numbering_spoils_no_count() {
    let rig = named("gu256_uart_chain");
    for code in [0x08, 0x0D, 0x0E, 0x0F, b'a', 0x9B] {
        let sim = Simulator::new(rig.module);
        let mut station = rig.join(&sim, Pins::default(), Mode::Blocking, Start::Init).unwrap();
        sim.send_ir(0, code);
        assert_eq!(station.make(Call::AutoAddress), Reply::Byte(CHAINED));
        assert_eq!(station.make(Call::PollKey), Reply::None);
    }
}

#[test]
fn a_form_can_be_read_again_after_a_fault_at_any_byte() {
    for name in ["gu256_uart", "gu256_uart_chain"] {
        for byte in 0.. {
            let mut station = named(name).start(false, Mode::Blocking);
            let wait = show(&mut station, false);
            type_at(&station, 0, "kept\r");
            station.sim.fail_at(byte, Fate::Delivered);
            if station.call(&wait).is_ok() {
                assert!(byte > 2);
                break;
            }
            assert_eq!(answer(station.make(wait)).2, "kept", "byte {byte}");
        }
    }
}
