//! Macros that generate the blocking and the async driver from one copy of the I/O code.
//!
//! `both_modes!` takes an `impl` block of `async fn`s and emits it twice: once as written, and once
//! without `async`. Inside the block:
//!
//! - `io!(call)` is `call.await` in the async copy, and plain `call` in the blocking copy.
//! - `pin!(call)` pins the future in the async copy, and is plain `call` in the blocking copy.
//! - A function whose first attribute is `#[blocking_only]` is left out of the async copy.
//! - Names such as `DelayNs` come from the caller's `mode::blocking` or `mode::asynch` module. Each
//!   layer of the crate has its own `mode`, which adds names to those in this file.
//!
//! The compiler keeps the code of every `.await` in a function, even behind `if false`, because it
//! cannot tell where a future will resume. If a call is behind `if CONSTANT`, write it as
//! `io!(call, only if CONSTANT)`. The call's code is then left out of any program in which the
//! constant is false.

macro_rules! both_modes {
    ($($code:tt)*) => {
        const _: () = {
            #[allow(unused_imports)]
            use mode::blocking::*;
            $crate::modes::in_mode!([] $($code)*);
        };
        const _: () = {
            #[allow(unused_imports)]
            use mode::asynch::*;
            $crate::modes::in_mode!([async] $($code)*);
        };
    };
}

macro_rules! in_mode {
    // Rustdoc prints a bound as it is written, so this rule replaces `Transport` with
    // `AsyncTransport` for the async driver.
    ([async] $(#[$title:meta])* impl<M: Model, T: Transport, D: DelayNs> $($rest:tt)*) => {
        $crate::modes::in_mode!(
            [async] $(#[$title])*
            impl<M: Model, T: $crate::transport::AsyncTransport, D: DelayNs> $($rest)*
        );
    };
    (
        $mode:tt
        $(#[$impl_attribute:meta])*
        impl<$($parameter:ident $(: $bound:path)?),*> $first:ty $(where $($subject:ty: $limit:path),* $(,)?)?
        { $($body:tt)* }
    ) => {
        $(#[$impl_attribute])*
        // The `where` bounds go on each method, not on the `impl`. Only there does an unmet bound
        // show the trait's `on_unimplemented` message.
        impl<$($parameter $(: $bound)?),*> $first {
            $crate::modes::in_mode!(@functions $mode [$(where $($subject: $limit),*)?] $($body)*);
        }
    };
    (
        $mode:tt
        impl<$($parameter:ident $(: $bound:path)?),*> $name:ident for $target:ty
        $(where $($subject:ty: $limit:path),* $(,)?)?
        { $($body:tt)* }
    ) => {
        impl<$($parameter $(: $bound)?),*> $name for $target $(where $($subject: $limit),*)? {
            $crate::modes::in_mode!(@functions $mode [] $($body)*);
        }
    };
    (@functions $mode:tt $bounds:tt $(
        $(#[$($attribute:tt)*])*
        $visibility:vis async fn $name:ident
        $(<$($($parameter:ident)+: $bound:path),*>)?
        ($($arguments:tt)*) -> $result:ty $body:block
    )*) => {$(
        $crate::modes::in_mode!(@function $mode [$(#[$($attribute)*])* $visibility] [
            fn $name $(<$($($parameter)+: $bound),*>)? ($($arguments)*) -> $result
        ] $bounds $body);
    )*};
    (@function [async] [#[blocking_only] $($before:tt)*] $($rest:tt)*) => {};
    (@function [] [#[blocking_only] $($before:tt)*] $($rest:tt)*) => {
        $crate::modes::in_mode!(@function [] [$($before)*] $($rest)*);
    };
    (@function [$($async:tt)?] [$($before:tt)*] [$($after:tt)*] [$($bounds:tt)*] $body:block) => {
        $($before)* $($async)? $($after)* $($bounds)* $body
    };
}

pub(crate) use {both_modes, in_mode};

pub(crate) mod blocking {
    pub use embedded_hal::delay::DelayNs;
    pub use embedded_hal::i2c::I2c as I2cBus;
    pub use embedded_hal::spi::SpiDevice;
    pub use embedded_io::{Read, Write};

    macro_rules! io {
        ($call:expr $(, only if $is_possible:expr)?) => {
            $call
        };
    }
    macro_rules! pin {
        ($outcome:expr) => {
            $outcome
        };
    }
    pub(crate) use {io, pin};
}

pub(crate) mod asynch {
    pub use core::pin::pin;

    pub use embedded_hal_async::delay::DelayNs;
    pub use embedded_hal_async::i2c::I2c as I2cBus;
    pub use embedded_hal_async::spi::SpiDevice;
    pub use embedded_io_async::{Read, Write};

    macro_rules! io {
        ($call:expr) => {
            $call.await
        };
        ($call:expr, only if $is_possible:expr) => {{
            let mut future = core::pin::pin!($call);
            core::future::poll_fn(|task| match $is_possible {
                true => future.as_mut().poll(task),
                false => core::task::Poll::Pending,
            })
            .await
        }};
    }
    pub(crate) use io;
}
