//! The best mix of strips and single dots along 8 rows or columns.

use super::prices::Micros;

/// The best use of strips, up to the last byte that was added.
#[derive(Clone, Copy)]
pub struct Account {
    /// Against single dots.
    pub saved: Micros,
    /// What it costs on top of that to have a strip under way.
    pub debt: Micros,
}

impl Account {
    /// There is no strip yet to carry on.
    pub const NEW: Self = Self { saved: 0, debt: Micros::MAX / 2 };

    /// Takes in a byte whose dots are `worth` so much, by the cheaper of carrying on to it and
    /// opening a new strip there. Says whether the strip then pays for itself.
    pub fn add(&mut self, carry_on: Micros, open: Micros, worth: Micros) -> bool {
        self.debt = open.min(self.debt + carry_on) - worth;
        let pays = self.debt < 0;
        if pays {
            (self.saved, self.debt) = (self.saved - self.debt, 0);
        }
        pays
    }
}
