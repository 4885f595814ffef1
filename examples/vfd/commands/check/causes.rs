//! The likely causes of a failure, most likely first.

use std::fmt;

use noritake_vfd::model::FirmwareName::{K612A8, K660A7, Lcd7806};
use noritake_vfd::{Error, runtime};

use crate::cli::{LinkName, Options};

#[derive(Debug)]
pub struct WrongText;

impl fmt::Display for WrongText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("even plain text is wrong, so the fault is in the wiring or the settings")
    }
}

#[derive(Debug)]
pub struct WrongSum;

impl fmt::Display for WrongSum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the module's checksum differs from the bytes sent")
    }
}

pub fn of(options: &Options, error: &anyhow::Error) -> Vec<String> {
    let mut causes = Vec::new();
    let driver_error = match error.downcast_ref() {
        Some(runtime::Error::Driver(error)) => Some(error),
        _ => None,
    };
    match driver_error {
        Some(Error::BusyTimeout) => {
            return vec![
                "MB polarity. Add or remove --invert-busy: RS-232 wiring inverts MB.".into(),
                "MB is not on that pin, or the module has no power. Try without --busy.".into(),
            ];
        }
        Some(Error::Nack(_) | Error::Bus(_)) if options.link() == LinkName::I2c => {
            causes.push(
                "Nothing answers at 38h. Check SDA and SCL, and that the module is set to I2C."
                    .into(),
            );
        }
        Some(Error::PacketUnanswered) => {
            causes.push("The module is not in packet mode. Try without --packets.".into());
        }
        Some(Error::NoReply) => {
            causes.push("The module's output is not wired back, or HB is not held low.".into());
        }
        Some(Error::PacketRejected) => {}
        None if error.is::<WrongText>() || error.is::<WrongSum>() => {}
        // Any other error's own message already says what to do.
        _ => return causes,
    }
    causes.extend(of_link(options));
    if options.is_full_gu600() && !options.packets && options.is_serial() {
        causes.push(
            "The module is in packet mode, where it ignores plain bytes. Try --packets.".into(),
        );
    }
    if options.firmware() == K612A8 && options.is_serial() {
        causes.push(
            "The buffer, which is on from the factory, changes replies. Add or remove --buffer."
                .into(),
        );
    }
    causes.push("The module is set to another interface, or its 5 V supply sags.".into());
    causes.push("The grounds of the module and the host are not joined.".into());
    causes
}

fn of_link(options: &Options) -> Vec<String> {
    let firmware = options.firmware();
    match options.link() {
        LinkName::Uart => {
            let baud = options.baud();
            let rate = match options.is_gu600() {
                true => "The baud rate or the parity differs. Try --baud and --parity.",
                false => "The baud rate differs. Try --baud.",
            };
            vec![format!("{rate} It was sent at {baud} baud."), of_levels(options).into()]
        }
        LinkName::Spi => {
            // Only the GU600 family has a setting for the bit order.
            let order = match options.is_gu600() {
                true => Some("The bit order. Add or remove --lsb-first."),
                false => {
                    options.lsb_first.then_some("This model takes D7 first. Remove --lsb-first.")
                }
            };
            let clock = match firmware {
                Lcd7806 => "The clock. Use --spi-mode 0, and try --spi-speed 50000.",
                K660A7 => {
                    "The clock. Match --spi-mode to the links on J5, and try --spi-speed 50000."
                }
                _ => "The clock's edge or speed. Try --spi-mode 2, or --spi-speed 50000.",
            };
            let level = "A 3.3 V output may be too low for the module: use a level shifter.";
            order.into_iter().chain([clock, level]).map(String::from).collect()
        }
        LinkName::I2c => vec!["The 5 V bus needs a two-way level shifter.".into()],
        LinkName::Parallel => {
            let flag = if firmware == Lcd7806 { "--i80" } else { "--falling-edge" };
            vec![
                "The data pins are in the wrong order: the lowest comes first.".into(),
                format!("The strobe. Add or remove {flag}."),
            ]
        }
    }
}

/// Describes the likely mismatch of signal levels on a serial link. The digit after `K61` in the
/// part number tells which levels the module uses.
fn of_levels(options: &Options) -> &'static str {
    match options.model.to_string() {
        part if part.contains("K612") => {
            "This model needs RS-232 levels, which a logic-level port lacks."
        }
        part if part.contains("K611") => {
            "The port's levels differ from the module's. We have no evidence on a K611's: see its \
             datasheet."
        }
        _ => "The port has RS-232 levels, and this model needs 5 V logic levels.",
    }
}
