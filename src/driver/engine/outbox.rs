//! Holds the command that is being sent, and how many of its bytes have gone.

use core::marker::PhantomData;

use super::rules::Rules;
use crate::protocol::Encoder;
use crate::protocol::command::{Command, Ending, Shape, Traits};
use crate::protocol::wire::Byte;
use crate::slots::{Capacity, Table};
use crate::transport::Micros;

/// A position in the outbox's bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteCursor {
    pub index: u16,
    /// True if only the first half of the byte at `index` has been sent. A byte has two halves if
    /// it is sent as an escape sequence or as two nibbles.
    pub halfway: bool,
}

impl ByteCursor {
    fn next(self) -> Self {
        Self { index: self.index + 1, halfway: false }
    }
}

/// One byte as it goes over the wire, with its busy time and the position after it.
#[derive(Clone, Copy, Debug)]
pub struct OutboxByte {
    pub byte: Byte,
    /// The longest time that the module may be busy with this byte, margin included.
    pub busy: Micros,
    pub next: ByteCursor,
}

/// A function that returns a command's data byte at a given index. It comes from the driver call
/// that is sending the command.
pub trait DataSource: Fn(usize) -> u8 + Copy {}
impl<F: Fn(usize) -> u8 + Copy> DataSource for F {}

/// The driver's send buffer. It holds the first `P` bytes of the current command, so that a later
/// driver call can finish an interrupted command. The remaining bytes are fetched from the call
/// that loaded the command, or replaced with harmless values if that call has ended.
///
/// In packet mode, the unsent bytes of earlier commands can come first, as a *prefix*.
pub struct Outbox<P: Capacity, R> {
    bytes: Table<P, u8>,
    pub shape: Shape,
    pub cursor: ByteCursor,
    prefix: u8,
    /// The total busy time, in µs, of the prefix: the unsent bytes of earlier commands.
    prefix_busy: u16,
    /// The safety margin that is added to each byte's busy time, in µs.
    margin: u8,
    escapes: bool,
    /// The call that loaded the command has ended, so the data beyond the stored bytes is lost.
    is_data_gone: bool,
    rules: PhantomData<fn() -> R>,
}

impl<P: Capacity, R: Rules> Outbox<P, R> {
    pub fn new() -> Self {
        Self {
            bytes: P::filled(0),
            shape: Shape::EMPTY,
            cursor: ByteCursor::default(),
            prefix: 0,
            prefix_busy: 0,
            margin: 0,
            escapes: false,
            is_data_gone: false,
            rules: PhantomData,
        }
    }

    fn prefix(&self) -> u16 {
        if R::PACKETS { self.prefix.into() } else { 0 }
    }

    /// The index after the last byte.
    pub fn end(&self) -> u16 {
        self.prefix() + self.shape.len()
    }

    /// The number of bytes that have not been sent.
    pub fn left(&self) -> u16 {
        self.end().saturating_sub(self.cursor.index)
    }

    pub fn is_empty(&self) -> bool {
        self.cursor.index >= self.end()
    }

    pub fn is_untouched(&self) -> bool {
        self.cursor == ByteCursor::default()
    }

    /// Whether the command's opcode and arguments have been sent, so that only data is left.
    pub fn is_in_data(&self) -> bool {
        self.cursor.index >= self.prefix() + self.shape.head_len()
    }

    pub fn escapes(&self) -> bool {
        self.escapes
    }

    /// Whether all bytes before the index `end` are stored in the outbox itself.
    pub fn keeps(&self, end: u16) -> bool {
        usize::from(end) <= P::LEN
    }

    /// How many bytes of another command the outbox has space for.
    pub fn room(&self) -> usize {
        P::LEN.saturating_sub(self.left().into())
    }

    #[inline(never)] // saves flash
    pub fn clear(&mut self) {
        (self.shape, self.cursor) = (Shape::EMPTY, ByteCursor::default());
        (self.prefix, self.prefix_busy) = (0, 0);
    }

    /// Stores `command` and as much of its data as fits, after any unsent bytes of earlier commands
    /// (the prefix).
    pub fn load(&mut self, command: &Command, margin: u8, escapes: bool, data: impl DataSource) {
        let prefix = self.prefix();
        let places = self.bytes.as_mut().iter_mut().skip(prefix.into());
        for (index, place) in places.take(command.shape.len().into()).enumerate() {
            *place = command.value(index, data);
        }
        self.shape = command.shape;
        self.escapes = escapes && !command.shape.traits.contains(Traits::RAW);
        (self.margin, self.is_data_gone) = (margin, false);
    }

    /// Moves the unsent bytes to the front of the outbox as its *prefix*, so that another command
    /// can follow them in the same packet. `busy` is their total busy time in µs.
    pub fn make_prefix<E: Encoder>(&mut self, busy: u16, data: impl DataSource) {
        let left = self.left();
        for index in 0..left {
            let value = self
                .value::<E>(ByteCursor { index: self.cursor.index + index, halfway: false }, data);
            if let Some(place) = self.bytes.as_mut().get_mut(usize::from(index)) {
                *place = value;
            }
        }
        let Shape { damage, risk, .. } = self.shape;
        self.clear();
        (self.shape.damage, self.shape.risk) = (damage, risk);
        (self.prefix, self.prefix_busy) = (left as u8, busy);
    }

    /// Records that the call which supplies the command's data has ended. Returns true if unsent
    /// data is lost as a result, so that the command will be cut short or padded.
    pub fn lose_data(&mut self) -> bool {
        let was_gone = core::mem::replace(&mut self.is_data_gone, true);
        if was_gone || self.is_empty() || self.keeps(self.end()) {
            return false;
        }
        // If the first half of an escaped byte has been sent, the second half must follow.
        let begun = self.cursor.index + u16::from(self.cursor.halfway);
        let kept = begun.max(P::LEN as u16) - self.prefix();
        match self.shape.ending {
            Ending::Stop => self.shape.truncate(kept),
            Ending::Terminator => self.shape.truncate(kept + 1),
            Ending::Zeros | Ending::Filler => {}
        }
        true
    }

    /// The value of the byte at `cursor`.
    pub fn value<E: Encoder>(
        &self,
        ByteCursor { index, halfway }: ByteCursor,
        data: impl DataSource,
    ) -> u8 {
        if self.shape.ending == Ending::Terminator && index + 1 == self.end() {
            return 0x00;
        } else if let Some(&kept) = self.bytes.as_ref().get(usize::from(index)) {
            return kept;
        }
        match self.shape.ending {
            _ if self.escapes && halfway => E::ESCAPED,
            _ if !self.is_data_gone => data((index - self.prefix() - self.shape.head_len()).into()),
            Ending::Filler => E::FILLER,
            _ => 0x00,
        }
    }

    /// The byte at `cursor` if it is in the prefix (the unsent bytes of earlier commands), and
    /// otherwise `None`.
    pub fn prefix_byte(&self, cursor: ByteCursor) -> Option<OutboxByte> {
        let prefix = self.bytes.as_ref().get(..self.prefix().into())?;
        let byte = Byte::plain(*prefix.get(usize::from(cursor.index))?, 0);
        let busy = if cursor.index == 0 { self.prefix_busy.into() } else { 0 };
        Some(OutboxByte { byte, busy, next: cursor.next() })
    }

    /// The current command's byte at `cursor`, as it goes over the wire. The cursor must be past
    /// the prefix (the unsent bytes of earlier commands).
    pub fn command_byte<E: Encoder>(
        &self,
        cursor: ByteCursor,
        encoder: &E,
        data: impl DataSource,
    ) -> OutboxByte {
        let index = cursor.index.wrapping_sub(self.prefix());
        let mut byte = self.shape.byte(index, self.value::<E>(cursor, data));
        if E::HAS_INSTRUCTIONS {
            byte.style |= self.shape.style(index);
        }
        let (linger, next) = match encoder.expand(&mut byte, cursor.halfway, self.escapes) {
            true => (self.shape.linger_after(index), cursor.next()),
            false => (0, ByteCursor { halfway: true, ..cursor }),
        };
        let busy = Micros::from(byte.busy) + Micros::from(self.margin);
        OutboxByte { byte, busy: busy.saturating_add(linger), next }
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::driver::engine::rules::OnSpi;
    use crate::geometry::Glass;
    use crate::model::facts::EncoderOf;
    use crate::model::{Extent, Gu128x64};
    use crate::slots::Slots;
    use crate::transport::kind::Medium;

    type Small = Outbox<Slots<4>, OnSpi>;

    /// An outbox loaded with the command `18 04` and four data bytes, of which only two fit.
    fn loaded(ending: Ending, escapes: bool) -> Small {
        let (mut outbox, mut command) = (Small::new(), Command::EMPTY);
        command.put(&[0x18, 0x04], 50);
        command.expect_data(4, 250);
        command.shape.ending = ending;
        outbox.load(&command, 0, escapes, data);
        outbox
    }

    fn data(index: usize) -> u8 {
        [0x61, 0x60, 0x63, 0x64][index]
    }

    /// The outbox's unsent bytes, as they would go over the wire to a GU128x64.
    fn rest(mut outbox: Small) -> Vec<u8> {
        let encoder = EncoderOf::<Gu128x64>::new(Medium::Spi, Glass::new(Gu128x64::SIZE));
        core::iter::from_fn(|| {
            let wire =
                (!outbox.is_empty()).then(|| outbox.command_byte(outbox.cursor, &encoder, data))?;
            outbox.cursor = wire.next;
            Some(wire.byte.value)
        })
        .collect()
    }

    #[test]
    fn the_loading_call_gives_what_cannot_be_kept() {
        assert_eq!(rest(loaded(Ending::Zeros, false)), [0x18, 0x04, 0x61, 0x60, 0x63, 0x64]);
    }

    #[test]
    fn in_hex_mode_60h_goes_twice() {
        assert_eq!(rest(loaded(Ending::Zeros, true)), [0x18, 0x04, 0x61, 0x60, 0x60, 0x63, 0x64]);
    }

    #[test]
    fn without_that_call_a_command_ends_as_it_says() {
        let tail = |ending| {
            let mut outbox = loaded(ending, false);
            assert_eq!([outbox.lose_data(), outbox.lose_data()], [true, false]);
            rest(outbox).split_off(4)
        };
        assert_eq!(tail(Ending::Zeros), [0x00, 0x00]);
        assert_eq!(tail(Ending::Filler), [0x0D, 0x0D]);
        assert_eq!(tail(Ending::Terminator), [0x00]);
        assert_eq!(tail(Ending::Stop), []);
    }
}
