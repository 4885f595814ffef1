//! Makes a [`Typesetter`] for a model. The text layout itself knows nothing of models.

use super::facts::Model;
use crate::protocol::font::Font;
use crate::text::alphabet::Alphabet;
use crate::text::typesetter::Typesetter;

impl Typesetter {
    /// A typesetter for `font` on this model.
    pub fn new<M: Model>(_model: M, font: Font) -> Self {
        Self::of::<M>(font)
    }

    pub(crate) fn of<M: Model>(font: Font) -> Self {
        Self::with_tables(font, M::alphabet().encoding(), None)
    }

    /// Creates a typesetter for labels. In a label, the driver draws any glyph that the module
    /// lacks, and a tab is shown as a space.
    pub(crate) fn for_labels<M: Model>(font: Font) -> Self {
        Self::with_tables(font, M::alphabet().encoding(), Some(M::alphabet().drawing()))
    }
}
