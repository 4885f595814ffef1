//! [`Console`]: a grid of the module's built-in characters.

use core::fmt;
use core::marker::PhantomData;

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use super::glyphs::{self, Bitmap, Blocks, GlyphShape};
use super::letters::Letter;
use super::pages::Glyph;
use super::typesetter::{TAB, Typesetter};
use super::unicode::is_line_end;
use crate::flush_state::FlushState;
use crate::geometry::{Area, Dot};
use crate::model::facts::{EncoderOf, Model};
use crate::protocol::font::Font;
use crate::protocol::stroke::Stroke;
use crate::protocol::{Character, DrawGlyphs, TextPen};
use crate::{InputError, Quantity};

/// The content of one cell of the console.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum GridCell {
    BuiltIn(Glyph),
    /// An ASCII character that the module's font lacks, so the driver draws it as dots.
    Drawn(u8),
}

impl GridCell {
    const SPACE: Self = Self::BuiltIn(Glyph::SPACE);
}

/// One command that updates a console on the glass: a built-in character, or a dot or rectangle of
/// a glyph that the driver draws.
#[derive(Clone, Copy, Debug)]
pub enum ConsoleChange {
    Character(Character),
    Stroke(Stroke),
}

/// A grid of characters that wraps and scrolls like a terminal.
///
/// Writing to a console cannot fail and never waits. [`show`](crate::Vfd::show) then sends the
/// changed cells as characters, which takes a third of the time that graphics would. LF starts a
/// new line, CR goes back to the first column, and tab stops are 8 columns apart. The driver draws
/// ASCII characters that the font lacks, such as `~` and `_`, as dots, except on the GU256x8.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # use noritake_vfd::{Vfd, transport::Spi};
/// # let sim = Simulator::new(Module::GU128X64);
/// # let mut vfd = Vfd::new(Gu128x64, Spi::new(sim.spi()), sim.delay()).init()?;
/// use core::fmt::Write;
/// use noritake_vfd::{model::Gu128x64, text::Console};
///
/// let mut console = Console::<Gu128x64, 21, 8>::new();
/// writeln!(console, "Boiler\t{}°C", 64)?;
/// vfd.show(&mut console)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Console<M, const COLUMNS: usize, const ROWS: usize> {
    cells: [[GridCell; COLUMNS]; ROWS],
    /// The content of each cell on the glass, or `None` where that is unknown.
    shown: [[Option<GridCell>; COLUMNS]; ROWS],
    font: Font,
    replacement: char,
    top_left: Point,
    /// The cursor's column. It may equal `COLUMNS`, and the field `row` may equal `ROWS`, because
    /// wrapping and scrolling are put off until the next character is written.
    column: usize,
    row: usize,
    /// The last letter written and the number of cells that it took, so that it can be rewritten if
    /// a combining mark follows.
    last: Option<(Letter, usize)>,
    pub(crate) flush_state: FlushState,
    /// The index of the cell at which a flush resumes its scan for changed cells.
    next_cell: usize,
    /// The drawing commands still to be sent for a cell that the driver is drawing as dots.
    blocks: Option<Blocks>,
    model: PhantomData<fn() -> M>,
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> Console<M, COLUMNS, ROWS> {
    /// An empty console in [`Font::SMALL`], at the top left of the glass.
    pub const fn new() -> Self {
        const { assert!(COLUMNS > 0 && ROWS > 0, "a console needs a column and a row") };
        Self {
            cells: [[GridCell::SPACE; COLUMNS]; ROWS],
            shown: [[None; COLUMNS]; ROWS],
            font: Font::SMALL,
            replacement: '?',
            top_left: Point::zero(),
            column: 0,
            row: 0,
            last: None,
            flush_state: FlushState::NEW,
            next_cell: 0,
            blocks: None,
            model: PhantomData,
        }
    }

    /// Sets the console's top left corner on the glass. The blank spacing after the console's last
    /// column may extend past the edge of the glass.
    #[must_use]
    pub const fn at(self, top_left: Point) -> Self {
        Self { top_left, ..self }
    }

    /// Sets the font, which must have a fixed width. Call this before writing any text.
    #[must_use]
    pub const fn with_font(mut self, font: Font) -> Self {
        (self.font, self.flush_state) = (font, FlushState::NEW);
        self
    }

    /// Sets the character that is shown in place of one that has neither a glyph nor a look-alike.
    /// See [`Typesetter::with_replacement`].
    #[must_use]
    pub const fn with_replacement(self, replacement: char) -> Self {
        Self { replacement, ..self }
    }

    /// The part of the glass that the console covers.
    pub fn footprint(&self) -> Rectangle {
        let cell = self.cell_size();
        let size = Size::new(cell.width * COLUMNS as u32, cell.height * ROWS as u32 - 1);
        Rectangle::new(self.top_left, size)
    }

    /// Tells the driver that the module may have lost power, so that the next flush sends
    /// everything again. See [`Canvas::invalidate`](crate::graphics::Canvas::invalidate).
    pub fn invalidate(&mut self) {
        self.flush_state.invalidated = true;
    }

    /// Blanks every cell, and moves the cursor to the top left.
    pub fn clear(&mut self) {
        self.cells = [[GridCell::SPACE; COLUMNS]; ROWS];
        (self.column, self.row, self.last) = (0, 0, None);
    }

    /// Blanks the cells from the cursor to the end of its row.
    pub fn clear_to_end_of_line(&mut self) {
        let rest = self.cells.get_mut(self.row).and_then(|row| row.get_mut(self.column..));
        rest.unwrap_or_default().fill(GridCell::SPACE);
    }

    /// Moves the cursor. Columns and rows count from 0.
    ///
    /// # Errors
    ///
    /// [`InputError::OutOfRange`] if the position is outside the console.
    pub fn move_cursor(&mut self, column: usize, row: usize) -> Result<(), InputError> {
        if column >= COLUMNS || row >= ROWS {
            return Err(Quantity::Position.into());
        }
        (self.column, self.row, self.last) = (column, row, None);
        Ok(())
    }

    /// Writes `text` at the cursor, wrapping and scrolling as needed.
    pub fn print(&mut self, text: &str) {
        let grouping = &self.typesetter().encoding.grouping;
        for character in text.chars() {
            if let Some((mut letter, cells)) = self.last
                && (grouping.extend)(&mut letter, character)
            {
                (0..cells).for_each(|_| self.take_back());
                self.put(letter);
            } else if let Some(letter) = (grouping.begin)(character) {
                self.last = None;
                match character {
                    '\r' => self.column = 0,
                    '\t' => {
                        self.column = COLUMNS.min((self.column + 1).next_multiple_of(TAB as usize))
                    }
                    _ if is_line_end(character) => self.new_line(),
                    _ => self.put(letter),
                }
            }
        }
    }

    fn put(&mut self, letter: Letter) {
        let (typesetter, character) = (self.typesetter(), letter.character);
        // If the font lacks an ASCII character, draw that character as dots. The GU256x8 cannot
        // show text and graphics together, so it shows a substitute character instead.
        if EncoderOf::<M>::MIXES_TEXT_AND_GRAPHICS
            && character.is_ascii_graphic()
            && !typesetter.has(character)
        {
            self.last = Some((letter, 1));
            return self.put_cell(GridCell::Drawn(character as u8));
        }
        let glyphs = typesetter.glyphs_for(character);
        self.last = Some((letter, glyphs.count()));
        glyphs.for_each(|glyph| self.put_cell(GridCell::BuiltIn(glyph)));
    }

    fn put_cell(&mut self, cell: GridCell) {
        if self.column == COLUMNS {
            self.new_line();
        }
        self.make_room();
        self.set_cell(cell);
        self.column += 1;
    }

    /// Blanks the cell that was written last, and moves the cursor back to it.
    fn take_back(&mut self) {
        let index = (self.row * COLUMNS + self.column).saturating_sub(1);
        (self.column, self.row) = (index % COLUMNS, index / COLUMNS);
        self.set_cell(GridCell::SPACE);
    }

    fn set_cell(&mut self, cell: GridCell) {
        if let Some(place) = self.cells.get_mut(self.row).and_then(|row| row.get_mut(self.column)) {
            *place = cell;
        }
    }

    fn new_line(&mut self) {
        self.make_room();
        (self.column, self.row) = (0, self.row + 1);
    }

    fn make_room(&mut self) {
        if self.row == ROWS {
            self.cells.copy_within(1.., 0);
            self.row -= 1;
            self.cells[ROWS - 1] = [GridCell::SPACE; COLUMNS];
        }
    }

    fn cell_size(&self) -> Size {
        Size::new(self.typesetter().advance(Glyph::SPACE).into(), self.font().line_height())
    }

    fn corner(&self, cell: usize) -> Point {
        let size = self.cell_size();
        let (column, row) = ((cell % COLUMNS) as u32, (cell / COLUMNS) as u32);
        self.top_left + Size::new(column * size.width, row * size.height)
    }

    pub(crate) fn font(&self) -> Font {
        self.font
    }

    fn typesetter(&self) -> Typesetter {
        Typesetter::of::<M>(self.font).with_replacement(self.replacement)
    }

    pub(crate) fn assume_blank(&mut self) {
        (self.shown, self.blocks) = ([[Some(GridCell::SPACE); COLUMNS]; ROWS], None);
    }

    /// The command that writes `glyph` in the cell at `index`. The console must lie within the
    /// glass.
    fn character(&self, index: usize, glyph: Glyph) -> Character {
        let Point { x, y } = self.corner(index) + self.font.face().size().y_axis();
        Character {
            font: self.font.with_code_page(glyph.page),
            code: glyph.code,
            at: Dot { x: x as u8, y: y as u8 },
            moved: true,
            advance: self.typesetter().advance(glyph),
            pen: TextPen::Overwrite,
        }
    }

    /// Restarts the scan for changed cells at the first cell. Cells that overlap `damage`, the area
    /// that must be repainted, are marked as unknown so that they are sent again.
    pub(crate) fn begin_round(&mut self, damage: Area) {
        let damage =
            self.blocks.take().map_or(damage, |unfinished| damage.envelope(unfinished.cell));
        self.next_cell = 0;
        for index in (0..COLUMNS * ROWS).filter(|_| !damage.is_empty()) {
            if self.character(index, Glyph::SPACE).cell().intersects(damage) {
                self.shown[index / COLUMNS][index % COLUMNS] = None;
            }
        }
    }

    /// Returns the next command that updates a changed cell, or `None` if no changed cell remains.
    /// A cell is recorded as shown as soon as its first command is returned.
    ///
    /// `draw` converts a built-in character to dot and rectangle commands. The driver passes it in
    /// cautious mode (see `Setup::cautious`), to avoid the module's text commands.
    pub(crate) fn next_change(
        &mut self,
        glass: Area,
        draw: Option<fn(Character, Area, bool) -> Blocks>,
    ) -> Option<ConsoleChange> {
        loop {
            if let Some(stroke) = self.blocks.as_mut().and_then(Blocks::next) {
                return Some(ConsoleChange::Stroke(stroke));
            }
            self.blocks = None;
            let cells = self.cells.as_flattened().iter().zip(self.shown.as_flattened_mut());
            let mut rest = cells.enumerate().skip(self.next_cell);
            let (index, (&cell, shown)) =
                rest.find(|(_, (cell, shown))| **shown != Some(**cell))?;
            let is_dark = shown.replace(cell) == Some(GridCell::SPACE);
            self.next_cell = index + 1;
            match cell {
                GridCell::BuiltIn(glyph) => {
                    let character = self.character(index, glyph);
                    let Some(draw) = draw else { return Some(ConsoleChange::Character(character)) };
                    self.blocks = Some(draw(character, glass, is_dark));
                }
                GridCell::Drawn(ascii) => {
                    let bitmap = glyphs::missing_ascii(self.font.face(), ascii.into());
                    let shape = GlyphShape::new(bitmap.unwrap_or(Bitmap::BLANK), self.font);
                    let area = self.character(index, Glyph::SPACE).cell().intersection(glass);
                    self.blocks = Some(Blocks::new(shape, area, is_dark));
                }
            }
        }
    }
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> Default for Console<M, COLUMNS, ROWS> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> fmt::Write for Console<M, COLUMNS, ROWS> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.print(text);
        Ok(())
    }
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> fmt::Debug for Console<M, COLUMNS, ROWS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Console").field("footprint", &self.footprint()).finish_non_exhaustive()
    }
}
