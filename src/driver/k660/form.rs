//! The GU256x8's forms: a prompt with fields that the infrared keyboard types into.

use core::time::Duration;

use crate::driver::engine::inbox::Want;
use crate::driver::mode;
use crate::model::capability::K660Family;
use crate::model::{Gu256x8, Model};
use crate::modes::both_modes;
use crate::protocol::Encoder;
use crate::protocol::k660::keys::{Key, KeyEvent};
use crate::protocol::k660::{CELLS, EditMode, K660};
use crate::protocol::reply::{FromReport, Report};
use crate::text::{Font, Typesetter, western_character};
use crate::transport::kind::Reads;
use crate::transport::micros;
use crate::{Error, InputError, Quantity};

/// A line of up to 42 characters, with fields to fill in.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # use noritake_vfd::{Vfd, model::Gu256x8, transport::Uart};
/// # let sim = Simulator::new(Module::GU256X8);
/// # let link = Uart::new(sim.uart(), 38_400).with_reads();
/// # let mut vfd = Vfd::new(Gu256x8, link, sim.delay()).init()?;
/// use core::time::Duration;
/// use noritake_vfd::k660::{Form, FormEnd};
///
/// let form = Form::new().with_text("Name:")?.with_field("", 20)?;
/// vfd.show_form(&form)?;
/// # vfd.wait_until_idle()?;
/// # sim.settle();
/// # b"Ada\r".iter().for_each(|&code| sim.send_ir(0, code));
/// if let Some(reply) = vfd.wait_for_form(&form, Duration::from_secs(60))? {
///     assert_eq!((reply.end(), reply.fields().next()), (FormEnd::Enter, Some("Ada")));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Form {
    codes: heapless::Vec<u8, CELLS>,
    /// The range of cells of each field, as `(start, end)` with `end` excluded.
    fields: heapless::Vec<(u8, u8), CELLS>,
    echo: bool,
}

impl Form {
    /// An empty form.
    pub const fn new() -> Self {
        Self { codes: heapless::Vec::new(), fields: heapless::Vec::new(), echo: false }
    }

    /// Adds fixed text.
    ///
    /// # Errors
    ///
    /// [`InputError::TextOverflow`] if the form would exceed 42 characters.
    pub fn with_text(mut self, text: &str) -> Result<Self, InputError> {
        for code in Typesetter::of::<Gu256x8>(Font::SMALL).codes(text) {
            self.codes.push(code).map_err(|_| InputError::TextOverflow)?;
        }
        Ok(self)
    }

    /// Adds a field of `width` characters that starts out holding `text`.
    ///
    /// # Errors
    ///
    /// - [`InputError::OutOfRange`] with [`Quantity::Position`] if `width` is 0.
    /// - [`InputError::TextOverflow`] if `text` is longer than `width`, or the form would exceed 42
    ///   characters.
    pub fn with_field(self, text: &str, width: u8) -> Result<Self, InputError> {
        if width == 0 {
            return Err(Quantity::Position.into());
        }
        let start = self.codes.len();
        let end = start + usize::from(width);
        let mut form = self.with_text(text)?;
        let fits = form.codes.len() <= end
            && form.codes.resize(end, b' ').is_ok()
            && form.fields.push((start as u8, end as u8)).is_ok();
        if fits { Ok(form) } else { Err(InputError::TextOverflow) }
    }

    /// Makes the module also send each typed key to the host, where `poll_key` returns it.
    #[must_use]
    pub fn with_echo(self) -> Self {
        Self { echo: true, ..self }
    }

    fn cells(&self, start: u8, end: usize) -> &[u8] {
        self.codes.get(start.into()..end).unwrap_or_default()
    }
}

/// The key that ended a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum FormEnd {
    /// Enter.
    Enter,
    /// Esc.
    Escape,
}

impl FormEnd {
    /// Tells Esc from Enter. `report` must be one of those two keys.
    fn of(report: Report) -> Self {
        let is_escape = KeyEvent::from_report(report).is_some_and(|key| key.key() == Key::Escape);
        if is_escape { Self::Escape } else { Self::Enter }
    }
}

/// What the user typed into a [`Form`], and the key that ended it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormReply {
    end: FormEnd,
    module: Option<u8>,
    /// The text of all fields, with `\n` after each field. In the worst case every field is one
    /// character wide, and needs 4 bytes: 3 of UTF-8 and the `\n`.
    text: heapless::String<{ 4 * CELLS }>,
}

impl FormReply {
    fn new(form: &Form, key: Report, line: &[u8; CELLS]) -> Self {
        let characters = form.fields.iter().flat_map(|&(start, end)| {
            let codes = line.get(start.into()..end.into()).unwrap_or_default();
            codes.iter().map(|&code| western_character(code)).chain(['\n'])
        });
        let module = (key.module != 0).then_some(key.module);
        Self { end: FormEnd::of(key), module, text: characters.collect() }
    }

    /// The key that ended the form.
    pub const fn end(&self) -> FormEnd {
        self.end
    }

    /// In a chain, the address of the module on which the form was ended. `None` for a single
    /// module.
    pub const fn module(&self) -> Option<u8> {
        self.module
    }

    /// The text of each field, without trailing spaces.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.text.split_terminator('\n').map(|field| field.trim_end_matches(' '))
    }
}

both_modes!(
    /// # Forms
    ///
    /// Only the GU256x8 has these, alone or in a chain, on a link that can read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: K660Family,
        T::Direction: Reads,
    {
        /// Clears the glass, shows `form` and lets the keyboard type into it.
        pub async fn show_form(&mut self, form: &Form) -> Result<(), Error<T::Error>> {
            io!(self.collect())?;
            self.engine.inbox.queue.mark_early();
            io!(self.clear())?;
            let mut done = 0;
            for &(start, end) in &form.fields {
                io!(self.write_codes(form.cells(done, start.into())))?;
                io!(self.start_edit_field())?;
                io!(self.write_codes(form.cells(start, end.into())))?;
                io!(self.end_edit_field())?;
                done = end;
            }
            io!(self.write_codes(form.cells(done, form.codes.len())))?;
            io!(self.set_edit_mode(if form.echo { EditMode::Echo } else { EditMode::On }))
        }

        /// Waits for Enter or Esc, reads the fields of `form` and ends editing. If neither key is
        /// pressed within about `time_out`, returns `None` and leaves the form open. Other keys
        /// stay queued for `poll_key`.
        ///
        /// If a whole chain shows the form, the fields are those of the module where the key was
        /// pressed, and editing ends on every module.
        pub async fn wait_for_form(
            &mut self,
            form: &Form,
            time_out: Duration,
        ) -> Result<Option<FormReply>, Error<T::Error>> {
            let address = self.engine.encoder.address();
            let ends = |key: &Report| (address == 0 || key.module == address) && key.ends_form();
            io!(self.await_report(&mut micros(time_out), ends))?;
            let Some(key) = self.engine.inbox.queue.find(ends) else { return Ok(None) };
            if !self.engine.encoder.is_editing(key.module) {
                // An earlier `wait_for_form` was interrupted while turning edit mode off. The
                // module answers a read only in edit mode, so turn the mode on again.
                io!(self.set_edit_mode(EditMode::On))?;
            }
            let line = io!(self.read_line_of(key.module))?;
            io!(self.set_edit_mode(EditMode::Off))?;
            // The Enter or Esc key is removed from the queue only at the end, so that a failed or
            // cancelled call can be repeated and still find it.
            self.engine.inbox.queue.take(ends);
            Ok(Some(FormReply::new(form, key, &line)))
        }

        /// Reads the codes of all 42 characters on the display. Edit mode must be on, and in a
        /// chain a single module must be selected. The reply's bytes look the same as key codes, so
        /// a key that is typed during the read corrupts the result.
        pub async fn read_line(&mut self) -> Result<[u8; CELLS], Error<T::Error>> {
            io!(self.read_line_of(self.engine.encoder.address()))
        }

        async fn read_line_of(&mut self, address: u8) -> Result<[u8; CELLS], Error<T::Error>> {
            io!(self.collect())?;
            io!(self.request((Want::Character, address), |encoder, out| {
                encoder.request_line(address, out);
                Ok(())
            }))?;
            let mut line = [0; CELLS];
            for code in &mut line {
                *code = io!(self.reply())?;
            }
            if address == 0 && K660::<M::Firmware>::CHAINED {
                // When the whole chain is selected, every module answers the read. Discard the
                // remaining replies, so that they are not mistaken for key presses.
                self.engine.inbox.abandon_request();
                io!(self.drain())?;
            }
            self.engine.inbox.end_request();
            Ok(line)
        }
    }
);
