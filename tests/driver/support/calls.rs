//! Calls as values, so that one test can make them on any model, link and driver.

use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::gu600::{
    Checksum, Macro, PortLines, Repeat, Scroll, ScrollDirection, SerialSettings, Window,
    WindowMode, WriteMode,
};
use noritake_vfd::k660::{Address, DisplayMode, Form, FormReply};
use noritake_vfd::lcd::IoLines;
use noritake_vfd::model::capability::*;
use noritake_vfd::sim::{Delay, Fault};
use noritake_vfd::text::Font;
use noritake_vfd::transport::kind::{self, Reads};
use noritake_vfd::transport::{AsyncTransport, Micros, Transport};
use noritake_vfd::{AsyncVfd, Brightness, ImageOrder, Vfd};

use super::link::{Boxed, Outcome};
use super::surfaces::{Furnished, Id, Surfaces};

#[derive(Clone, Debug)]
pub enum Call {
    Clear,
    Reset,
    HardReset,
    WaitUntilIdle,
    DisplayOn(bool),
    Font(Font),
    Text(Point, String),
    Codes(Vec<u8>),
    /// Each byte is given 2 ms.
    Raw(Vec<u8>),
    Show(Id),
    ShowSpans,
    Refresh(Id),

    Brightness(Brightness),
    Fill(Rectangle),
    Invert(Rectangle),
    Outline(Rectangle),
    MoveCursor(Point),
    Image(Rectangle, ImageOrder, Vec<u8>),

    WriteMode(WriteMode),
    HexMode(bool),
    SetPixel,
    SelfTest,
    Graphics(Vec<u8>),
    ShowVerified,
    ReadChecksum,

    SelectWindow(Window),
    DefineWindow(Rectangle),
    WindowMode(WindowMode),
    ShowWindow,
    KillWindow,
    Scroll(String),
    Delay(Duration),

    /// Stores a macro that writes this image of vertical bytes, after a reset if that is asked for.
    StoreMacro {
        number: u8,
        resets: bool,
        area: Rectangle,
        data: Vec<u8>,
    },
    RunMacro(u8, Duration),
    StoreSerialSettings(SerialSettings),
    /// Stores which lines are inputs, or on the GU112x16 sets that.
    PortInputs(u8),
    WritePort(u8),
    ReadPort,
    PollKey,

    LcdText(String),
    BlockCursor(bool),

    Position(DisplayMode, u8),
    Flashing(bool),
    ShowForm(Form),
    WaitForForm(Form),
    Select(Address),
    AssignAddresses(u8),
    AutoAddress,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    None,
    Byte(u8),
    Checksum(Checksum),
    /// The module's address, or 0, and the key's code.
    Key(u8, u8),
    Form(Box<FormReply>),
}

fn done((): ()) -> Reply {
    Reply::None
}

/// Makes a call of one family, and gives `None` for a call of another family.
pub type Blocking<M, T> =
    fn(&mut Vfd<M, T, Delay>, &mut Surfaces<M>, &Call) -> Option<Outcome<Reply>>;
pub type Async<M, T> = for<'a> fn(
    &'a mut AsyncVfd<M, T, Delay>,
    &'a mut Surfaces<M>,
    &'a Call,
) -> Boxed<'a, Option<Outcome<Reply>>>;

pub trait SimLink: Transport<Error = Fault> + AsyncTransport + 'static {}
impl<T: Transport<Error = Fault> + AsyncTransport + 'static> SimLink for T {}

/// A family is the calls that one capability brings.
/// Each arm is a pattern, the call without `.await`, and what turns its value into a [`Reply`].
macro_rules! families {
    ($vfd:ident, $surfaces:ident; $(
        fn $name:ident() where [$($bounds:tt)*] { $($pattern:pat => $call:expr, $reply:expr;)* }
    )*) => {$(
        // Two separate functions, so that a rig can have one driver compiled without the other.
        #[allow(unused_variables)]
        pub mod $name {
            use super::*;

            pub fn blocking<M: Furnished, T: SimLink>() -> Blocking<M, T> where $($bounds)* {
                |$vfd, $surfaces, call| Some(match call {
                    $($pattern => $call.map($reply),)*
                    _ => return None,
                })
            }

            pub fn asynch<M: Furnished, T: SimLink>() -> Async<M, T> where $($bounds)* {
                |$vfd, $surfaces, call| Box::pin(async move {
                    Some(match call {
                        $($pattern => $call.await.map($reply),)*
                        _ => return None,
                    })
                })
            }
        }
    )*};
}

pub fn image_macro<M>(resets: bool, area: Rectangle, data: &[u8]) -> Macro<M>
where
    M: Furnished<Firmware: Eeprom>,
{
    let mut body = Macro::new(M::default());
    if resets {
        body.reset().unwrap();
    }
    body.write_image(area, ImageOrder::VerticalRight, data).unwrap();
    body
}

const TICKER: Scroll = Scroll::new(ScrollDirection::Left, Repeat::Times(1));

families! {
    vfd, surfaces;

    fn common() where [] {
        Call::Clear => vfd.clear(), done;
        Call::Reset => vfd.reset(), done;
        Call::HardReset => vfd.hard_reset(), done;
        Call::WaitUntilIdle => vfd.wait_until_idle(), done;
        Call::DisplayOn(on) => vfd.set_display_on(*on), done;
        Call::Font(font) => vfd.set_font(*font), done;
        Call::Text(at, text) => vfd.text_at(*at).write_str(text), done;
        Call::Codes(codes) => vfd.write_codes(codes), done;
        Call::Raw(bytes) => vfd.write_raw(bytes, Duration::from_millis(2)), done;
        Call::Show(Id::Whole) => vfd.show(&mut surfaces.whole), done;
        Call::Show(Id::Console) => vfd.show(&mut surfaces.console), done;
        Call::Show(Id::Tile(index)) => vfd.show(&mut surfaces.tiles[*index]), done;
        Call::ShowSpans => vfd.flush_spans(&mut surfaces.whole), done;
        Call::Refresh(Id::Whole) => vfd.refresh(&mut surfaces.whole), done;
        Call::Refresh(Id::Console) => vfd.refresh(&mut surfaces.console), done;
    }

    fn areas() where [M::Firmware: Graphics] {
        Call::Brightness(brightness) => vfd.set_brightness(*brightness), done;
        Call::Fill(area) => vfd.fill_area(*area), done;
        Call::Invert(area) => vfd.invert_area(*area), done;
        Call::Outline(area) => vfd.draw_outline(*area), done;
        Call::MoveCursor(to) => vfd.move_cursor(*to), done;
        Call::Image(area, order, data) => vfd.write_image(*area, *order, data), done;
    }

    fn gu600() where [M::Firmware: Gu600Family] {
        Call::WriteMode(mode) => vfd.set_write_mode(*mode), done;
        Call::HexMode(on) => vfd.set_hex_mode(*on), done;
        Call::SetPixel => vfd.set_pixel(), done;
        Call::SelfTest => vfd.self_test(), done;
        Call::Graphics(data) => vfd.write_graphics(data), done;
    }

    fn checks() where [M::Firmware: Gu600Family, T::Direction: Reads] {
        Call::ShowVerified => vfd.flush_verified(&mut surfaces.whole), done;
        Call::ReadChecksum => vfd.read_checksum(), Reply::Checksum;
    }

    fn effects() where [M::Firmware: Effects] {
        Call::SelectWindow(window) => vfd.select_window(*window), done;
        Call::DefineWindow(area) => vfd.define_window(*area), done;
        Call::WindowMode(mode) => vfd.set_window_mode(*mode), done;
        Call::ShowWindow => vfd.show_window(), done;
        Call::KillWindow => vfd.kill_window(), done;
        Call::Scroll(text) => vfd.scroll_text(TICKER, text), done;
        Call::Delay(time) => vfd.delay_commands(*time), done;
    }

    fn eeprom() where [M::Firmware: Eeprom] {
        Call::StoreMacro { number, resets, area, data }
            => vfd.store_macro(*number, &image_macro(*resets, *area, data)), done;
        Call::RunMacro(number, takes) => vfd.run_macro(*number, *takes), done;
        Call::StoreSerialSettings(settings) => vfd.store_serial_settings(*settings), done;
    }

    fn keypad() where [
        M::Firmware: Eeprom + Keys<Key = noritake_vfd::gu600::KeypadKey>
            + ReadablePort<T::Kind, Lines = PortLines>,
        T::Kind: kind::SparesPort,
        T::Direction: Reads,
    ] {
        Call::PortInputs(bits) => vfd.store_port_inputs(PortLines::from_bits_retain(*bits)), done;
        Call::WritePort(bits) => vfd.write_port(PortLines::from_bits_retain(*bits)), done;
        Call::ReadPort => vfd.read_port(), |lines| Reply::Byte(lines.bits());
        Call::PollKey => vfd.poll_key(), |key| key.map_or(Reply::None, |key| Reply::Key(0, key.raw()));
    }

    fn lcd() where [M::Firmware: LcdFamily] {
        Call::LcdText(text) => vfd.write_lcd_text(text), done;
        Call::BlockCursor(on) => vfd.set_block_cursor(*on), done;
    }

    fn lcd_port() where [
        M::Firmware: LcdFamily + ReadablePort<T::Kind, Lines = IoLines>,
        T::Kind: kind::Lcd,
        T::Direction: Reads,
    ] {
        Call::PortInputs(bits) => vfd.configure_port(IoLines::from_bits_truncate(*bits)), done;
        Call::WritePort(bits) => vfd.write_port(IoLines::from_bits_truncate(*bits)), done;
        Call::ReadPort => vfd.read_port(), |lines| Reply::Byte(lines.bits());
    }

    fn k660() where [M::Firmware: K660Family] {
        Call::Position(mode, position) => vfd.set_write_position(*mode, *position), done;
        Call::Graphics(data) => vfd.write_graphics(data), done;
        Call::Flashing(on) => vfd.set_flashing(*on), done;
    }

    fn keyboard() where [
        M::Firmware: K660Family + Keys<Key = noritake_vfd::k660::KeyEvent>,
        T::Kind: kind::SparesPort,
        T::Direction: Reads,
    ] {
        Call::PollKey => vfd.poll_key(), |key| {
            key.map_or(Reply::None, |key| Reply::Key(key.module().unwrap_or(0), key.raw()))
        };
        Call::ShowForm(form) => vfd.show_form(form), done;
        Call::WaitForForm(form) => vfd.wait_for_form(form, Duration::from_millis(50)), |reply| {
            reply.map_or(Reply::None, |reply| Reply::Form(reply.into()))
        };
    }

    fn chain() where [M::Firmware: Chained, T::Direction: Reads] {
        Call::Select(address) => vfd.select(*address), done;
        Call::AssignAddresses(modules) => vfd.assign_addresses(1, *modules), done;
        Call::AutoAddress => vfd.auto_address(), Reply::Byte;
    }
}

/// What only the blocking driver can do.
#[derive(Clone, Copy, Debug)]
pub enum Slice {
    /// A poll at this time.
    Poll(Micros),
    Within(Duration),
}

/// Gives the time to the next slice, or `None` if the flush is done.
pub fn show_slice<M: Furnished, T: SimLink>(
    vfd: &mut Vfd<M, T, Delay>,
    surfaces: &mut Surfaces<M>,
    id: Id,
    slice: Slice,
) -> Outcome<Option<Micros>> {
    let Surfaces { whole, console, tiles, flush, .. } = surfaces;
    match slice {
        Slice::Poll(now) => match match id {
            Id::Whole => vfd.poll_show(flush, whole, now),
            Id::Console => vfd.poll_show(flush, console, now),
            Id::Tile(index) => vfd.poll_show(flush, &mut tiles[index], now),
        } {
            Ok(()) => Ok(None),
            Err(nb::Error::WouldBlock) => Ok(Some(flush.next_poll_in())),
            Err(nb::Error::Other(error)) => Err(error),
        },
        Slice::Within(budget) => match id {
            Id::Whole => vfd.show_within(whole, budget),
            Id::Console => vfd.show_within(console, budget),
            Id::Tile(index) => vfd.show_within(&mut tiles[index], budget),
        }
        .map(|is_done| (!is_done).then_some(0)),
    }
}
