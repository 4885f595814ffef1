//! Traits for the data lines of a parallel link. embedded-hal has no trait for a whole GPIO port,
//! or for a pin that switches between input and output.

use core::fmt::Debug;

use embedded_hal::digital::{InputPin, OutputPin, PinState};

use super::kind::{Lcd, Lcd4, Lcd8};

/// The data lines of a parallel bus, as outputs. Implement this trait yourself to write a whole
/// GPIO port at once.
///
/// It is already implemented for arrays and tuples of 8 or 4 output pins, with the lowest line
/// first.
pub trait OutputBus {
    /// The error of the pins.
    type Error: Debug;
    /// The bus width: [`Lcd8`] for eight lines, or [`Lcd4`] for D4-D7 only. Despite its name,
    /// `Lcd8` is also the width for the GU600 family's parallel port.
    type Width: Lcd;

    /// Drives line D*n* with bit *n* of `levels`.
    fn drive(&mut self, levels: u8) -> Result<(), Self::Error>;
}

/// The data lines of a parallel bus that can be read as well as driven. Use [`OpenDrain`], or
/// implement this trait for a GPIO port that can switch between input and output.
pub trait DataBus: OutputBus {
    /// Stops driving the lines, until the next [`drive`](OutputBus::drive).
    fn float(&mut self) -> Result<(), Self::Error>;

    /// Reads line D*n* into bit *n*.
    fn sample(&mut self) -> Result<u8, Self::Error>;
}

fn level(levels: u8, line: usize) -> PinState {
    PinState::from(levels >> line & 1 != 0)
}

macro_rules! pin_buses {
    ($count:literal, $width:ident: $first:ident $first_line:literal $(, $pin:ident $index:tt $line:literal)*) => {
        impl<P: OutputPin> OutputBus for [P; $count] {
            type Error = P::Error;
            type Width = $width;

            fn drive(&mut self, levels: u8) -> Result<(), P::Error> {
                let mut pins = self.iter_mut().zip($first_line..);
                pins.try_for_each(|(pin, line)| pin.set_state(level(levels, line)))
            }
        }

        impl<$first: OutputPin, $($pin: OutputPin<Error = $first::Error>),*> OutputBus for ($first, $($pin),*) {
            type Error = $first::Error;
            type Width = $width;

            fn drive(&mut self, levels: u8) -> Result<(), Self::Error> {
                self.0.set_state(level(levels, $first_line))?;
                $(self.$index.set_state(level(levels, $line))?;)*
                Ok(())
            }
        }
    };
}
pin_buses!(8, Lcd8: D0 0, D1 1 1, D2 2 2, D3 3 3, D4 4 4, D5 5 5, D6 6 6, D7 7 7);
pin_buses!(4, Lcd4: D4 4, D5 1 5, D6 2 6, D7 3 7);

/// A readable bus made of 8 or 4 open-drain pins with pull-ups, lowest line first. The pins are set
/// high in order to read.
#[derive(Debug)]
pub struct OpenDrain<P, const N: usize>(pub [P; N]);

impl<P, const N: usize> OutputBus for OpenDrain<P, N>
where
    [P; N]: OutputBus,
{
    type Error = <[P; N] as OutputBus>::Error;
    type Width = <[P; N] as OutputBus>::Width;

    fn drive(&mut self, levels: u8) -> Result<(), Self::Error> {
        self.0.drive(levels)
    }
}

impl<P: InputPin, const N: usize> DataBus for OpenDrain<P, N>
where
    [P; N]: OutputBus<Error = P::Error>,
{
    fn float(&mut self) -> Result<(), P::Error> {
        self.drive(0xFF)
    }

    fn sample(&mut self) -> Result<u8, P::Error> {
        // Each pin's level is shifted in from bit 7, so the levels of a four-pin bus end up in bits
        // 4-7, which match D4-D7.
        let mut pins = self.0.iter_mut();
        pins.try_fold(0, |levels, pin| Ok(levels >> 1 | u8::from(pin.is_high()?) << 7))
    }
}
