//! Rows and columns of built-in characters.

use core::fmt;
use core::marker::PhantomData;

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use super::lines::is_line_end;
use super::pages::Glyph;
use super::typesetter::{TAB, Typesetter};
use super::unicode::{self, Letter};
use crate::geometry::{Area, Dot};
use crate::model::Model;
use crate::protocol::Character;
use crate::protocol::font::Font;
use crate::record::Record;
use crate::{InputError, Quantity};

/// A grid of characters that wraps and scrolls like a terminal.
///
/// Writing to it cannot fail and never waits. [`flush_console`](crate::Vfd::flush_console) then
/// sends the cells that changed, each at a third of the cost of drawing it. LF starts a new line,
/// CR goes back to the first column, and tab stops are 8 columns apart.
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
/// vfd.flush_console(&mut console)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Console<M, const COLUMNS: usize, const ROWS: usize> {
    cells: [[Glyph; COLUMNS]; ROWS],
    /// What the glass shows, where that is known.
    shown: [[Option<Glyph>; COLUMNS]; ROWS],
    typesetter: Typesetter,
    top_left: Point,
    /// Either may be one past the end: wrapping and scrolling wait for the next character.
    column: usize,
    row: usize,
    /// The last letter and the cells that it took, for a mark that may follow.
    last: Option<(Letter, usize)>,
    pub(crate) record: Record,
    /// The cell that the current round of a flush goes on from.
    next_cell: usize,
    model: PhantomData<fn() -> M>,
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> Console<M, COLUMNS, ROWS> {
    /// An empty console in [`Font::SMALL`], at the top left of the glass.
    pub const fn new() -> Self {
        const { assert!(COLUMNS > 0 && ROWS > 0, "a console needs a column and a row") };
        Self {
            cells: [[Glyph::SPACE; COLUMNS]; ROWS],
            shown: [[None; COLUMNS]; ROWS],
            typesetter: Typesetter::of::<M>(Font::SMALL),
            top_left: Point::zero(),
            column: 0,
            row: 0,
            last: None,
            record: Record::NEW,
            next_cell: 0,
            model: PhantomData,
        }
    }

    /// Places it on the glass. The spacing after its last column may fall off the edge.
    #[must_use]
    pub const fn at(self, top_left: Point) -> Self {
        Self { top_left, ..self }
    }

    /// Sets the font, which must have a fixed width. Do so before writing.
    #[must_use]
    pub const fn with_font(mut self, font: Font) -> Self {
        (self.typesetter.font, self.record) = (font, Record::NEW);
        self
    }

    /// See [`Typesetter::with_replacement`].
    #[must_use]
    pub const fn with_replacement(self, replacement: char) -> Self {
        Self { typesetter: self.typesetter.with_replacement(replacement), ..self }
    }

    /// The dots that it covers.
    pub fn footprint(&self) -> Rectangle {
        let cell = self.cell_size();
        let size = Size::new(cell.width * COLUMNS as u32, cell.height * ROWS as u32 - 1);
        Rectangle::new(self.top_left, size)
    }

    /// See [`Canvas::invalidate`](crate::graphics::Canvas::invalidate).
    pub fn invalidate(&mut self) {
        self.record.invalidated = true;
    }

    /// Blanks every cell, and goes to the first.
    pub fn clear(&mut self) {
        self.cells = [[Glyph::SPACE; COLUMNS]; ROWS];
        (self.column, self.row, self.last) = (0, 0, None);
    }

    /// Blanks the rest of the row.
    pub fn clear_to_end_of_line(&mut self) {
        let rest = self.cells.get_mut(self.row).and_then(|row| row.get_mut(self.column..));
        rest.unwrap_or_default().fill(Glyph::SPACE);
    }

    /// Sets the cell that is written next, counting from 0.
    pub fn move_cursor(&mut self, column: usize, row: usize) -> Result<(), InputError> {
        if column >= COLUMNS || row >= ROWS {
            return Err(Quantity::Position.into());
        }
        (self.column, self.row, self.last) = (column, row, None);
        Ok(())
    }

    /// Writes `text`.
    pub fn print(&mut self, text: &str) {
        text.chars().filter(|&character| !unicode::is_invisible(character)).for_each(|character| {
            let last = self.last.take();
            match character {
                '\r' => self.column = 0,
                '\t' => self.column = COLUMNS.min((self.column + 1).next_multiple_of(TAB as usize)),
                _ if is_line_end(character) => self.new_line(),
                _ if !unicode::is_mark(character) => self.put(Letter::new(character)),
                _ => {
                    if let Some((mut letter, cells)) = last {
                        letter.add(character);
                        self.column = self.column.saturating_sub(cells);
                        self.put(letter);
                    }
                }
            }
        });
    }

    fn put(&mut self, letter: Letter) {
        let spelling = self.typesetter.spell(letter);
        self.last = Some((letter, spelling.len()));
        for glyph in spelling {
            if self.column == COLUMNS {
                self.new_line();
            }
            self.make_room();
            if let Some(cell) =
                self.cells.get_mut(self.row).and_then(|row| row.get_mut(self.column))
            {
                *cell = glyph;
            }
            self.column += 1;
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
            self.cells[ROWS - 1] = [Glyph::SPACE; COLUMNS];
        }
    }

    fn cell_size(&self) -> Size {
        Size::new(self.typesetter.advance(Glyph::SPACE).into(), self.font().line_height())
    }

    fn corner(&self, cell: usize) -> Point {
        let size = self.cell_size();
        let (column, row) = ((cell % COLUMNS) as u32, (cell / COLUMNS) as u32);
        self.top_left + Size::new(column * size.width, row * size.height)
    }

    pub(crate) fn font(&self) -> Font {
        self.typesetter.font
    }

    pub(crate) fn assume_blank(&mut self) {
        self.shown = [[Some(Glyph::SPACE); COLUMNS]; ROWS];
    }

    /// The character of `cell`. The console must be on the glass.
    fn character(&self, cell: usize) -> Option<Character> {
        let (glyph, font) = (*self.cells.as_flattened().get(cell)?, self.font());
        let Point { x, y } = self.corner(cell) + font.face().size().y_axis();
        Some(Character {
            font: font.with_code_page(glyph.page),
            code: glyph.code,
            at: Dot { x: x as u8, y: y as u8 },
            moved: true,
            advance: self.typesetter.advance(glyph),
            opaque: true,
        })
    }

    /// Goes back to the first cell, and forgets what those that touch `doubt` show.
    pub(crate) fn begin_round(&mut self, doubt: Area) {
        self.next_cell = 0;
        for cell in (0..COLUMNS * ROWS).filter(|_| !doubt.is_empty()) {
            if self.character(cell).is_some_and(|character| character.cell().meets(doubt)) {
                self.shown[cell / COLUMNS][cell % COLUMNS] = None;
            }
        }
    }

    /// The round's next cell that is to be sent, which from then on counts as shown.
    pub(crate) fn next_change(&mut self) -> Option<Character> {
        let cells = self.cells.as_flattened().iter().zip(self.shown.as_flattened_mut());
        let mut rest = cells.enumerate().skip(self.next_cell);
        let (cell, (&glyph, shown)) = rest.find(|(_, (glyph, shown))| **shown != Some(**glyph))?;
        (*shown, self.next_cell) = (Some(glyph), cell + 1);
        self.character(cell)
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
