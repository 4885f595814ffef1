//! The firmwares.
#![allow(missing_docs, missing_debug_implementations)]
use crate::protocol::font::Repertoire;

pub trait Firmware: sealed::Facts {}

pub(crate) mod sealed {
    pub trait Facts {
        const REPERTOIRE: super::Repertoire;
    }
}

macro_rules! firmware {
    ($($name:ident $repertoire:ident),*) => {$(
        pub enum $name {}
        impl Firmware for $name {}
        impl sealed::Facts for $name {
            const REPERTOIRE: Repertoire = Repertoire::$repertoire;
        }
    )*};
}
firmware!(K612A8 WesternAndCyrillic, K610A7 WesternAndCyrillic, K610A4 Western, Lcd7806 Katakana, K660A7 Western);
