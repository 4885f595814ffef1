//! Builds a macro: a list of commands that a GU600 module stores in its EEPROM and runs later.

use core::fmt;
use core::time::Duration;

use embedded_graphics_core::geometry::Point;
use embedded_graphics_core::primitives::Rectangle;

use crate::driver::engine::EncoderOf;
use crate::driver::engine::jobs::{Characters, Image, Job, Raw, Single};
use crate::driver::text::{TextBox, TextWriter, text_writers};
use crate::geometry::Glass;
use crate::model::capability::{Eeprom, Graphics};
use crate::model::{Extent, Model};
use crate::protocol::command::Command;
use crate::protocol::gu600::{BINARY_MODE, Gu600, HEX_PREFIX};
use crate::protocol::{Checked, EncodeText, Encoder, WireFormat};
use crate::text::format;
use crate::transport::{Micros, micros};
use crate::{ImageOrder, InputError};

/// The size limit of a macro. The command that stores a macro sends its length as one byte.
const MAX_BYTES: usize = 255;
/// How long the module takes to execute [`BINARY_MODE`], the command that turns hex mode off, in
/// µs. Each of its two bytes takes 50 µs, plus a worst-case safety margin of 160 µs.
const BINARY_MODE_TIME: Micros = 420;

/// Commands for a GU160x64 or GU126x64 to keep in its EEPROM: 255 bytes at most.
///
/// A command that is refused, or does not fit, leaves the macro unchanged. A macro starts in the
/// default write mode, whatever mode has been set on the driver.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # use noritake_vfd::{Vfd, transport::Spi};
/// # let sim = Simulator::new(Module::GU126X64);
/// # let mut vfd = Vfd::new(Gu126x64, Spi::new(sim.spi()), sim.delay()).init()?;
/// use embedded_graphics::prelude::*;
/// use noritake_vfd::{gu600::Macro, model::Gu126x64};
///
/// let mut greeting = Macro::new(Gu126x64);
/// greeting.text_at(Point::new(30, 35)).write_str("Please wait")?;
/// vfd.store_macro(1, &greeting)?;
/// vfd.run_macro(1, greeting.duration())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Macro<M: Model> {
    pub(in crate::driver) encoder: EncoderOf<M>,
    bytes: heapless::Vec<u8, MAX_BYTES>,
    duration: Micros,
    /// The offset in the macro from which the module may be in hex mode: 0, or just after a reset
    /// command. Hex mode treats 60h as a prefix. So if a 60h is added later, a command that turns
    /// hex mode off is inserted at this offset, and this field becomes `None`.
    hex_mode_from: Option<usize>,
}

impl<M: Model<Firmware: Eeprom>> Macro<M> {
    /// An empty macro for this model.
    pub fn new(_model: M) -> Self {
        Self {
            encoder: Gu600::for_macro(Glass::new(M::SIZE)),
            bytes: heapless::Vec::new(),
            duration: 0,
            hex_mode_from: Some(0),
        }
    }

    /// Adds [`reset`](crate::Vfd::reset) to the macro.
    ///
    /// # Errors
    ///
    /// [`InputError::TooLong`] if the macro would exceed 255 bytes.
    pub fn reset(&mut self) -> Result<(), InputError> {
        self.command(&[], |encoder, out| {
            encoder.bare_reset(out);
            Ok(())
        })?;
        self.hex_mode_from = Some(self.bytes.len());
        Ok(())
    }
}

/// # Images and raw bytes
impl<M: Model> Macro<M> {
    /// Adds [`write_image`](crate::Vfd::write_image) to the macro.
    ///
    /// # Errors
    ///
    /// [`InputError::TooLong`] if the macro would exceed 255 bytes. Invalid arguments give the same
    /// errors as in `Vfd::write_image`.
    pub fn write_image(
        &mut self,
        rectangle: Rectangle,
        order: ImageOrder,
        data: &[u8],
    ) -> Result<(), InputError>
    where
        M::Firmware: Graphics,
    {
        self.run(&mut Image::new(self.encoder.glass().area(rectangle)?, order, data)?)
    }

    /// Adds [`write_raw`](crate::Vfd::write_raw) to the macro.
    ///
    /// # Errors
    ///
    /// [`InputError::TooLong`] if the macro would exceed 255 bytes.
    pub fn write_raw(&mut self, bytes: &[u8], busy: Duration) -> Result<(), InputError> {
        self.run(&mut Raw { bytes: bytes.iter(), busy: micros(busy) })
    }
}

impl<M: Model> Macro<M> {
    /// The macro's bytes, as `store_macro` writes them to the EEPROM.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The longest time that the macro takes to run, according to the datasheet.
    pub fn duration(&self) -> Duration {
        Duration::from_micros(self.duration.into())
    }

    /// Runs `add` on a copy of the macro, and keeps the copy only if `add` succeeds.
    pub(in crate::driver) fn atomically(
        &mut self,
        add: impl FnOnce(&mut Self) -> Checked,
    ) -> Checked {
        let mut copy = self.clone();
        add(&mut copy)?;
        *self = copy;
        Ok(())
    }

    pub(in crate::driver) fn command(
        &mut self,
        data: &[u8],
        encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
    ) -> Checked {
        self.atomically(|copy| {
            let mut command = Command::EMPTY;
            encode(&mut copy.encoder, &mut command)?;
            copy.append(&mut Single { command: Some(&command), data })
        })
    }

    pub(in crate::driver) fn run(&mut self, job: &mut dyn Job<EncoderOf<M>>) -> Checked {
        self.atomically(|copy| copy.append(job))
    }

    /// Appends every command of `job`. A failure leaves the macro half changed, so call this inside
    /// [`atomically`](Self::atomically).
    pub(in crate::driver) fn append(&mut self, job: &mut dyn Job<EncoderOf<M>>) -> Checked {
        let too_long = |_| InputError::TooLong { limit: MAX_BYTES as u16 };
        let mut command = Command::EMPTY;
        while job.next(&mut self.encoder, &mut command) {
            for index in 0..command.shape.len() {
                let byte =
                    command.shape.byte(index, command.value(index.into(), |index| job.data(index)));
                self.bytes.push(byte.value).map_err(too_long)?;
                let busy = Micros::from(byte.busy) + Micros::from(EncoderOf::<M>::WORST_MARGIN);
                self.duration = self.duration.saturating_add(busy);
            }
            self.duration = self.duration.saturating_add(command.shape.linger);
            command = Command::EMPTY;
        }
        // In hex mode the module treats 60h as the prefix of two hex digits. The mode is on at
        // power-up and perhaps after a reset, and the datasheets do not say whether it applies
        // inside a macro. To be safe, a macro that contains 60h turns hex mode off first.
        let needs_guard = |from: &mut usize| {
            let rest = self.bytes.get(*from..).unwrap_or_default();
            rest.contains(&HEX_PREFIX) && !rest.starts_with(&BINARY_MODE)
        };
        if let Some(from) = self.hex_mode_from.take_if(needs_guard) {
            let mut guard = BINARY_MODE.iter().rev();
            guard.try_for_each(|&byte| self.bytes.insert(from, byte)).map_err(too_long)?;
            self.duration = self.duration.saturating_add(BINARY_MODE_TIME);
        }
        Ok(())
    }
}

impl<M: Model> Clone for Macro<M> {
    fn clone(&self) -> Self {
        Self {
            encoder: self.encoder.clone(),
            bytes: self.bytes.clone(),
            duration: self.duration,
            hex_mode_from: self.hex_mode_from,
        }
    }
}

impl<M: Model> fmt::Debug for Macro<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Macro({:02X?})", self.as_bytes())
    }
}

text_writers! {
    [M: Model] Macro<M>, encoder;
}

impl<M: Model> TextWriter<'_, Macro<M>> {
    /// Adds `text` to the macro, continuing where this writer's last write ended.
    ///
    /// # Errors
    ///
    /// - [`InputError::TextOverflow`] if the text does not fit on the display or in its box, unless
    ///   the writer is [`clipped`](Self::clipped).
    /// - [`InputError::EmptyArea`] or [`InputError::OffGlass`] if the box given to `text_in` is
    ///   empty or not wholly on the display.
    /// - [`InputError::TooLong`] if the macro would exceed 255 bytes.
    pub fn write_str(&mut self, text: &str) -> Result<(), InputError> {
        self.text_box.check(text)?;
        let mut characters = Characters(self.text_box.layout.place(text));
        self.target.atomically(|copy| {
            // The text was laid out for this font, but a different font may be active when the
            // macro runs, so the macro selects the font itself.
            copy.command(&[], |encoder, out| {
                encoder.set_font(self.text_box.layout.typesetter.font, out)
            })?;
            copy.append(&mut characters)
        })?;
        self.text_box.layout = characters.0.layout;
        Ok(())
    }

    /// Adds formatted text to the macro. `write!` calls this method.
    ///
    /// # Errors
    ///
    /// [`InputError::TooLong`] if the text exceeds 512 bytes of UTF-8, [`InputError::Format`] if a
    /// value fails to format itself, and the errors of `write_str`.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Result<(), InputError> {
        self.write_str(&format(arguments)?)
    }
}
