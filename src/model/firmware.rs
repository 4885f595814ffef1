//! The supported firmwares, each named after the end of its part number. The firmware determines a
//! module's commands, links and timings.

use super::capability::{self, *};
use super::facts::Facts;
pub use super::facts::Firmware;
use crate::graphics::{Planner, Spans};
use crate::protocol::font::Repertoire;
use crate::protocol::gu600::eeprom::{MACRO_BYTE_TIME, Storing};
use crate::protocol::gu600::port::{KeypadKey, PortLines};
use crate::protocol::gu600::{Gu600, Variant};
use crate::protocol::k660::keys::KeyEvent;
use crate::protocol::k660::{K660, Topology};
use crate::protocol::lcd7806;
use crate::slots::Slots;
use crate::transport::Micros;
use crate::transport::kind::{self, I2c, Packets, Parallel, Spi, Uart};

macro_rules! firmware {
    (
        $(#[$doc:meta])* $name:ident $(<$count:ident>)?,
        links: $links:tt, can: $capabilities:tt
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub enum $name $(<const $count: usize>)? {}

        firmware!(@each [$(const $count: usize)?] $name $(<$count>)?, $links, $capabilities);
    };
    (@each $generics:tt $name:ty, [$($link:ty),*], [$($capability:ident),*]) => {
        firmware!(@one $generics Firmware, $name);
        $(firmware!(@one $generics Accepts<$link>, $name);)*
        $(firmware!(@one $generics capability::sealed::Accepts<$link>, $name);)*
        $(firmware!(@one $generics $capability, $name);)*
    };
    (@one [$($generics:tt)*] $trait:path, $name:ty) => {
        impl<$($generics)*> $trait for $name {}
    };
}

firmware! {
    /// The firmware of the GU160x64D-K612A8 and GU240x64D-K612A8.
    K612A8,
    links: [Parallel, Uart, Spi, I2c, Packets<Uart>, Packets<Spi>, Packets<I2c>],
    can: [Graphics, GraphicWrites, Gu600Family, Effects, Eeprom, OptionalBuffer]
}

impl Facts for K612A8 {
    type Encoder = Gu600<Self>;
    type Plan = Planner<Self::Encoder>;
    type Reports = Slots<8>;
    type Surfaces = Slots<8>;
    type Outbox = Slots<38>;
    type Shadow = Slots<0>;
    const REPERTOIRE: Repertoire = Repertoire::WesternAndCyrillic;
    // At start-up this firmware checks every stored macro byte.
    const SLOW_START: Micros = Self::MACRO_BYTES as Micros * MACRO_BYTE_TIME as Micros;
    const BUFFER: Option<bool> = None;
}

impl Variant for K612A8 {
    const EFFECTS: bool = true;
    const DUMMY_BYTE: bool = true;
    const CHECKS_MACROS: bool = true;
    const RESETS_TO_FIXED_WIDTH: bool = false;
    type Eeproms = Slots<1>;
}

impl Storing for K612A8 {
    const MACRO_BYTES: u16 = 472;
    const ERASE: Micros = 250_000;
    const STORE_SETTING: Micros = 40_000;
    const STORE_DIRECTIONS: Micros = 80_000;
    const MORE_SERIAL_SETTINGS: bool = true;
}

impl Keys for K612A8 {
    type Key = KeypadKey;
}

firmware! {
    /// The firmware of the GU128x64C-K610A7.
    K610A7,
    links: [Uart, Spi, I2c, Packets<Uart>, Packets<Spi>, Packets<I2c>],
    can: [Graphics, GraphicWrites, Gu600Family, Effects, Patterns]
}

impl Facts for K610A7 {
    type Encoder = Gu600<Self>;
    type Plan = Planner<Self::Encoder>;
    type Reports = Slots<0>;
    type Surfaces = Slots<8>;
    type Outbox = Slots<38>;
    type Shadow = Slots<0>;
    const REPERTOIRE: Repertoire = Repertoire::WesternAndCyrillic;
    const BUFFER: Option<bool> = Some(true);
}

impl Variant for K610A7 {
    const EFFECTS: bool = true;
    const PATTERNS: bool = true;
    const HORIZONTAL_DATA: bool = false;
    type Eeproms = Slots<0>;
}

firmware! {
    /// The firmware of the GU126x64D-K610A4 and GU144x40D-K610A4.
    K610A4,
    links: [Parallel, Uart, Spi],
    can: [Graphics, GraphicWrites, Gu600Family, Eeprom]
}

impl Facts for K610A4 {
    type Encoder = Gu600<Self>;
    type Plan = Planner<Self::Encoder>;
    type Reports = Slots<8>;
    type Surfaces = Slots<8>;
    type Outbox = Slots<38>;
    type Shadow = Slots<0>;
    const REPERTOIRE: Repertoire = Repertoire::Western;
}

impl Variant for K610A4 {
    const EFFECTS: bool = false;
    type Eeproms = Slots<1>;
}

impl Storing for K610A4 {
    const MACRO_BYTES: u16 = 480;
    const ERASE: Micros = 80_000;
    const STORE_SETTING: Micros = 10_000;
    const STORE_DIRECTIONS: Micros = 20_000;
    const MORE_SERIAL_SETTINGS: bool = false;
}

impl Keys for K610A4 {
    type Key = KeypadKey;
}

firmware! {
    /// The firmware of the GU112x16G-7806AC and GU140x32F-7806A.
    Lcd7806,
    links: [kind::Lcd8, kind::Lcd4, Uart, Spi],
    can: [Graphics, LcdFamily]
}

impl Facts for Lcd7806 {
    type Encoder = lcd7806::Lcd7806;
    type Plan = Planner<Self::Encoder>;
    type Reports = Slots<0>;
    type Surfaces = Slots<8>;
    type Outbox = Slots<38>;
    type Shadow = Slots<0>;
    const REPERTOIRE: Repertoire = Repertoire::Katakana;
}

firmware! {
    /// The firmware of the GU256x8F-K660A7.
    K660A7,
    links: [Uart, Spi],
    can: [GraphicWrites, K660Family]
}

impl Facts for K660A7 {
    type Encoder = K660<Self>;
    type Plan = Spans;
    type Reports = Slots<32>;
    type Surfaces = Slots<8>;
    // Holds a write of all 256 columns, so that the next call can finish one that was interrupted.
    // Starting a new write instead could be slow: the datasheet gives no way to start past column
    // 127, so everything from there on would be sent again.
    type Outbox = Slots<264>;
    type Shadow = Slots<256>;
    const REPERTOIRE: Repertoire = Repertoire::Western;
    const BUFFER: Option<bool> = Some(true);
}

impl Topology for K660A7 {
    type Addresses = Slots<1>;
}

impl Keys for K660A7 {
    type Key = KeyEvent;
}

firmware! {
    /// The firmware [`K660A7`], on several modules in a [`Chain`](super::Chain).
    K660A7Chain<CANVASES>,
    links: [Uart],
    can: [GraphicWrites, K660Family, Chained]
}

impl<const CANVASES: usize> Facts for K660A7Chain<CANVASES> {
    type Encoder = K660<Self>;
    type Plan = Spans;
    type Reports = <K660A7 as Facts>::Reports;
    type Surfaces = Slots<CANVASES>;
    type Outbox = <K660A7 as Facts>::Outbox;
    type Shadow = <K660A7 as Facts>::Shadow;
    const REPERTOIRE: Repertoire = K660A7::REPERTOIRE;
    const BUFFER: Option<bool> = Some(true);
}

impl<const CANVASES: usize> Topology for K660A7Chain<CANVASES> {
    type Addresses = Slots<128>;
}

impl<const CANVASES: usize> Keys for K660A7Chain<CANVASES> {
    type Key = KeyEvent;
}

impl<K: kind::SparesPort> Port<K> for K612A8
where
    Self: Accepts<K>,
{
    type Lines = PortLines;
}

impl<K: kind::SparesPort> ReadablePort<K> for K612A8 where Self: Accepts<K> {}

impl<K: kind::SparesPort> Port<K> for K610A4
where
    Self: Accepts<K>,
{
    type Lines = PortLines;
}

impl<K: kind::SparesPort> ReadablePort<K> for K610A4 where Self: Accepts<K> {}

impl<K: kind::Lcd> Port<K> for Lcd7806
where
    Self: Accepts<K>,
{
    type Lines = lcd7806::port::IoLines;
}

impl<K: kind::WideLcd> ReadablePort<K> for Lcd7806 where Self: Accepts<K> {}
