//! Lists a datasheet's command once, as a typed method of both drivers and, where a macro can hold
//! it, of [`Macro`](super::gu600::Macro).

/// Each entry is a signature and `=> how(data) |encoder, out| call`. `how` is the engine's `command`
/// or `store`, `data` follows the bytes that the encoder writes, and `?` refuses the arguments.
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
            #[doc = concat!("Adds [`", stringify!($name), "`](crate::Vfd::", stringify!($name), ").")]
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
