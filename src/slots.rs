//! Tables whose length a firmware chooses. Stable Rust cannot take it from an associated constant.

use core::fmt::Debug;

/// The length of a table.
pub trait Capacity: Clone + Debug {
    const LEN: usize;
    type Of<T: Item>: AsRef<[T]> + AsMut<[T]> + Item;
    fn filled<T: Item>(value: T) -> Self::Of<T>;
}

/// What a table can hold.
pub trait Item: Copy + Debug + Send + Sync {}
impl<T: Copy + Debug + Send + Sync> Item for T {}

/// `N` places.
#[derive(Clone, Debug)]
pub enum Slots<const N: usize> {}

impl<const N: usize> Capacity for Slots<N> {
    const LEN: usize = N;
    type Of<T: Item> = [T; N];

    fn filled<T: Item>(value: T) -> [T; N] {
        [value; N]
    }
}

/// `P` places for a `T`.
pub type Table<P, T> = <P as Capacity>::Of<T>;
