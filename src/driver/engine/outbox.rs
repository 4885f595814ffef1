//! The command in flight: its bytes, and how far they have come.

use core::marker::PhantomData;

use super::rules::Rules;
use crate::protocol::Encoder;
use crate::protocol::command::{Command, Ending, Shape, Traits};
use crate::protocol::wire::Byte;
use crate::slots::{Capacity, Table};
use crate::transport::Micros;

/// A place in the outbox's bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteCursor {
    pub index: u16,
    /// The byte is wire as two, and the first of them has gone.
    pub halfway: bool,
}

impl ByteCursor {
    fn next(self) -> Self {
        Self { index: self.index + 1, halfway: false }
    }
}

/// A byte as the wire carries it.
#[derive(Clone, Copy, Debug)]
pub struct OutboxByte {
    pub byte: Byte,
    /// All the time that the module may take for it.
    pub busy: Micros,
    pub next: ByteCursor,
}

/// Gives a byte of the command's data, from the call that loaded it.
pub trait DataSource: Fn(usize) -> u8 + Copy {}
impl<F: Fn(usize) -> u8 + Copy> DataSource for F {}

/// It keeps a command's first `P` bytes, so that a later call can finish it. Any beyond those are
/// the loading call's to give, and once that is gone they are made up.
///
/// For a packet, what is left of earlier commands can stand before it, as a *prefix*.
pub struct Outbox<P: Capacity, R> {
    bytes: Table<P, u8>,
    pub shape: Shape,
    pub cursor: ByteCursor,
    prefix: u8,
    /// The busy time of the whole prefix, in µs.
    prefix_busy: u16,
    /// Added to each byte's busy time.
    margin: u8,
    escapes: bool,
    /// The call that has the rest of the data is gone.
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

    /// The bytes that have not gone.
    pub fn left(&self) -> u16 {
        self.end().saturating_sub(self.cursor.index)
    }

    pub fn is_empty(&self) -> bool {
        self.cursor.index >= self.end()
    }

    pub fn is_untouched(&self) -> bool {
        self.cursor == ByteCursor::default()
    }

    /// Whether the cursor has passed the command's head.
    pub fn is_in_data(&self) -> bool {
        self.cursor.index >= self.prefix() + self.shape.head_len()
    }

    pub fn escapes(&self) -> bool {
        self.escapes
    }

    /// Whether the bytes before `end` are kept here.
    pub fn keeps(&self, end: u16) -> bool {
        usize::from(end) <= P::LEN
    }

    /// How many bytes of the next command it can keep.
    pub fn room(&self) -> usize {
        P::LEN.saturating_sub(self.left().into())
    }

    #[inline(never)] // saves flash
    pub fn clear(&mut self) {
        (self.shape, self.cursor) = (Shape::EMPTY, ByteCursor::default());
        (self.prefix, self.prefix_busy) = (0, 0);
    }

    /// Takes in `command`, after the prefix if there is one.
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

    /// Makes the bytes that have not gone the prefix, which takes `busy` µs in all.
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

    /// Notes that the loading call is gone. Says whether the command now differs from its own.
    pub fn lose_data(&mut self) -> bool {
        let was_gone = core::mem::replace(&mut self.is_data_gone, true);
        if was_gone || self.is_empty() || self.keeps(self.end()) {
            return false;
        }
        // A byte that is wire as two must have its second.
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

    /// The byte at `cursor`, if it is one of the prefix.
    pub fn prefix_byte(&self, cursor: ByteCursor) -> Option<OutboxByte> {
        let prefix = self.bytes.as_ref().get(..self.prefix().into())?;
        let byte = Byte::plain(*prefix.get(usize::from(cursor.index))?, 0);
        let busy = if cursor.index == 0 { self.prefix_busy.into() } else { 0 };
        Some(OutboxByte { byte, busy, next: cursor.next() })
    }

    /// The byte at `cursor`, which is one of the command.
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

    /// Holds `18 04` and four bytes of data, of which it can keep two.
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

    /// The bytes that are left, as a GU128x64's wire carries them.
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
