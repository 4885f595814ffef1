//! The `commands!` macro, which turns one declaration of a datasheet command into a method of both
//! drivers and, optionally, of the EEPROM [`Macro`](super::gu600::Macro) builder.

/// Declares a group of command methods on `Vfd` and `AsyncVfd`.
///
/// The header `where [Firmware] [Kind];` gives the trait bounds on the model's firmware and,
/// optionally, on the kind of link. The header `with macros where [Firmware];` adds the methods to
/// `Macro` too.
///
/// Each entry is a signature followed by `=> how(data) |encoder, out| call;`:
///
/// - `how` is the driver method that sends the command: `command`, or `store` for an EEPROM write.
/// - `call` has `encoder` write the command's bytes to `out`, and may use `?` to refuse an
///   argument.
/// - `data` is a byte slice that is sent after those bytes.
macro_rules! commands {
    ($(#[$title:meta])* with macros where [$firmware:path]; $($list:tt)*) => {
        commands!($(#[$title])* where [$firmware] []; $($list)*);
        commands!(@macro $(#[$title])* [$firmware] $($list)*);
    };
    ($(#[$title:meta])* where [$firmware:path] [$($kind:path)?]; $(
        $(#[$attribute:meta])*
        fn $name:ident($($argument:ident: $type:ty),*)
            => $how:ident($data:expr) |$encoder:ident, $out:ident| $encode:expr;
    )*) => {
        $crate::modes::both_modes!(
            $(#[$title])*
            impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
            where
                M::Firmware: $firmware,
                $(T::Kind: $kind,)?
            {$(
                $(#[$attribute])*
                pub async fn $name(&mut self, $($argument: $type),*) -> Result<(), $crate::Error<T::Error>> {
                    io!(self.$how($data, |$encoder, $out| {
                        $encode;
                        Ok(())
                    }))
                }
            )*}
        );
    };
    (@macro $(#[$title:meta])* [$firmware:path] $(
        $(#[$attribute:meta])*
        fn $name:ident($($argument:ident: $type:ty),*)
            => $how:ident($data:expr) |$encoder:ident, $out:ident| $encode:expr;
    )*) => {
        $(#[$title])*
        impl<M: Model> $crate::driver::gu600::Macro<M> {$(
            #[doc = concat!("Adds [`", stringify!($name), "`](crate::Vfd::", stringify!($name), ") to the macro.")]
            ///
            /// # Errors
            ///
            /// [`InputError::TooLong`](crate::InputError::TooLong) if the macro would exceed 255 bytes,
            /// and any error with which the driver's method refuses the same arguments.
            pub fn $name(&mut self, $($argument: $type),*) -> Result<(), $crate::InputError>
            where
                M::Firmware: $firmware,
            {
                self.$how($data, |$encoder, $out| {
                    $encode;
                    Ok(())
                })
            }
        )*}
    };
}
pub(super) use commands;
