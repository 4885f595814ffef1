//! Arrays whose length is chosen by an associated type, so that the driver's tables can have a
//! different size for each family of modules. An associated constant would not do, because stable
//! Rust cannot take an array's length from a generic type's constant.

use core::fmt::Debug;

/// An array length, expressed as a type.
pub trait Capacity: Clone + Debug {
    const LEN: usize;
    /// The array `[T; LEN]`.
    type Of<T: Item>: AsRef<[T]> + AsMut<[T]> + Item;
    fn filled<T: Item>(value: T) -> Self::Of<T>;
}

/// The bounds that an element of a [`Table`] must meet.
pub trait Item: Copy + Debug + Send + Sync {}
impl<T: Copy + Debug + Send + Sync> Item for T {}

/// The [`Capacity`] of an array with `N` elements.
#[derive(Clone, Debug)]
pub enum Slots<const N: usize> {}

impl<const N: usize> Capacity for Slots<N> {
    const LEN: usize = N;
    type Of<T: Item> = [T; N];

    fn filled<T: Item>(value: T) -> [T; N] {
        [value; N]
    }
}

/// An array of `T`, whose length is given by the [`Capacity`] `P`.
pub type Table<P, T> = <P as Capacity>::Of<T>;
