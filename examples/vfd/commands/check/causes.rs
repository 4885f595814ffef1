//! The likely causes of a failure, most likely first.

use std::fmt;

use noritake_vfd::model::FirmwareName::K612A8;
use noritake_vfd::{Error, runtime};

use crate::cli::{LinkName, Options};

#[derive(Debug)]
pub struct WrongPicture;

impl fmt::Display for WrongPicture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the test picture is wrong")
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
        None if error.is::<WrongPicture>() || error.is::<WrongSum>() => {}
        // The message says what to do.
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
    if options.busy.is_some() {
        causes.push("MB polarity, which lets bytes go too early. Try without --busy.".into());
    }
    causes.push("The module is set to another interface, or its 5 V supply sags.".into());
    causes
}

fn of_link(options: &Options) -> Vec<String> {
    match options.link() {
        LinkName::Uart => vec![
            format!(
                "The baud rate is not {}, or the parity differs. Try --baud and --parity.",
                options.baud()
            ),
            // The digit after K61 names the levels.
            match options.model.to_string().contains("K612") {
                true => "This model needs RS-232 levels, which a logic-level port lacks.",
                false => "The port has RS-232 levels, and this model needs 5 V logic levels.",
            }
            .into(),
        ],
        LinkName::Spi => vec![
            "The bit order. Add or remove --lsb-first.".into(),
            "The clock's edge or speed. Try --spi-mode 2, or --spi-speed 50000.".into(),
            "A 3.3 V output is too low for the module: use a level shifter.".into(),
        ],
        LinkName::I2c => vec!["The 5 V bus needs a two-way level shifter.".into()],
        LinkName::Parallel => vec![
            "The data pins are in the wrong order: the lowest comes first.".into(),
            "The strobe. Add or remove --falling-edge, or on the GU112x16 --i80.".into(),
        ],
    }
}
