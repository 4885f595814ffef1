//! One encoder for each family.
pub mod font;
pub mod stroke;
