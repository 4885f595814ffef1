//! The datasheets' commands as typed methods. Each is listed once, and `commands!` puts it on both
//! drivers and, where a macro can hold it, on [`Macro`](super::gu600::Macro).

/// Each entry is a signature and `=> how(arguments)`, where `how` is one of the private methods
/// `command`, `store` and `run`.
macro_rules! commands {
    (with macros where [$firmware:path]; $($list:tt)*) => {
        commands!(where [$firmware] []; $($list)*);
        commands!(@macro [$firmware] $($list)*);
    };
    (where [$firmware:path] [$($kind:path)?]; $(
        $(#[$attribute:meta])*
        fn $name:ident($($argument:ident: $type:ty),*) => $how:ident($($value:expr),*);
    )*) => {
        $crate::modes::both_modes!(
            impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
            where
                M::Firmware: $firmware,
                $(T::Kind: $kind,)?
            {$(
                $(#[$attribute])*
                pub async fn $name(&mut self, $($argument: $type),*) -> Result<(), $crate::Error<T::Error>> {
                    io!(self.$how($($value),*))
                }
            )*}
        );
    };
    (@macro [$firmware:path] $(
        $(#[$attribute:meta])*
        fn $name:ident($($argument:ident: $type:ty),*) => $how:ident($($value:expr),*);
    )*) => {
        impl<M: Model> $crate::driver::gu600::Macro<M> {$(
            #[doc = concat!("Adds [`", stringify!($name), "`](crate::Vfd::", stringify!($name), ").")]
            pub fn $name(&mut self, $($argument: $type),*) -> Result<(), $crate::InputError>
            where
                M::Firmware: $firmware,
            {
                self.$how($($value),*)
            }
        )*}
    };
}
pub(super) use commands;

/// The closure for a command whose arguments have been checked, or need no check.
macro_rules! always {
    ($method:ident($($value:expr),*)) => {
        |encoder, out| {
            encoder.$method($($value,)* out);
            Ok(())
        }
    };
}
pub(super) use always;

/// The closure for a command that the encoder may refuse.
macro_rules! checked {
    ($method:ident($($value:expr),*)) => {
        |encoder, out| encoder.$method($($value,)* out)
    };
}
pub(super) use checked;

use embedded_graphics_core::geometry::Point;
use embedded_graphics_core::primitives::Rectangle;

use crate::InputError;
use crate::geometry::{Area, Dot};
use crate::model::{Extent, Model};
use crate::protocol::Checked;

/// The dot at `point`, which must be on `M`'s glass.
pub(super) fn dot<M: Model>(point: Point) -> Checked<Dot> {
    Dot::on(M::SIZE, point).ok_or(InputError::OffGlass)
}

/// The area of `rectangle`, which must have dots and be wholly on `M`'s glass.
pub(super) fn area<M: Model>(rectangle: Rectangle) -> Checked<Area> {
    let empty = rectangle.size.width == 0 || rectangle.size.height == 0;
    Area::on(M::SIZE, rectangle).ok_or(if empty {
        InputError::EmptyArea
    } else {
        InputError::OffGlass
    })
}
