//! Chooses the commands that bring the characters on the glass up to date with a screen's text.
//!
//! A module cannot draw a dark glyph on a lit background directly. The driver gets that effect by
//! writing a glyph in XOR mode on a lit background, or by writing a lit glyph and inverting its
//! cell. Changing a dark character therefore takes two commands, and the cell looks wrong between
//! them.

use super::cells::{Cell, Cells, Flags};
use super::planes::{Bits, Planes};
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Pace, Stroke};
use crate::protocol::{Character, Encoder, TextCosts, TextPen};
use crate::transport::Micros;

/// The most spaces that the driver writes to cross a gap between two characters. The spaces save a
/// cursor move, or a separate command to erase the gap.
const LONGEST_BRIDGE: u8 = 2;

/// The module's current state and command costs, as far as they affect the choice of text commands.
#[derive(Debug)]
pub struct Module {
    cursor: Option<Dot>,
    costs: TextCosts,
    area_cost: Micros,
    has_xor_pen: bool,
    /// The window in which the module is scrolling a marquee, or an empty area.
    window: Area,
}

impl Module {
    pub fn new<E: Encoder>(encoder: &E, pace: Pace, window: Area) -> Self {
        let (costs, area_cost) = (encoder.text_costs(pace), encoder.costs(pace).area);
        Self { cursor: encoder.text_cursor(), costs, area_cost, has_xor_pen: E::XOR_PEN, window }
    }
}

/// The next command that a flush should send, if any. The code that sends it must also record its
/// effect in the screen's canvas.
#[derive(Debug)]
pub enum Change {
    Nothing,
    Character(Character),
    Stroke(Stroke),
}

/// How far a flush has got through the screen's list of character cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellCursor {
    at: Dot,
    /// A dark character on a lit background takes two commands. This is true if the cell at `at`
    /// has had only the first. After the second, the flush moves on even if the cell has changed
    /// again, so an application that keeps drawing cannot hold the flush on one cell.
    is_halfway: bool,
}

impl CellCursor {
    /// Returns the command for the next character cell that is out of date on the glass, or `None`
    /// if no such cell is left.
    pub fn next(
        &mut self,
        cells: &mut Cells,
        planes: &mut Planes<'_>,
        module: &Module,
    ) -> Option<Change> {
        let is_wrong = |cell: &Cell| cell.wanted != cell.shown || cell.needs_inverting();
        let first = cells.index_of(self.at);
        let index = first + cells.list.get(first..)?.iter().position(is_wrong)?;
        let cell = *cells.list.get(index)?;
        *self = Self { at: cell.at, is_halfway: self.is_halfway && self.at == cell.at };
        let Some(code) = cell.wanted else { return Some(erase(index, cells, planes, module)) };

        let (area, dark) = (cell.area(), cell.is_wanted_dark());
        let (change, is_whole) = if cell.needs_inverting() {
            (invert(area_to_invert(&cell, cells, planes, module.window), cells, planes), true)
        } else if let Some(old) =
            cell.shown.filter(|_| dark && cell.is_shown_dark() && module.has_xor_pen)
        {
            cells.damage(area, planes);
            planes.make_known(area, true);
            (Change::Character(cell.character(old.get(), TextPen::Xor)), false)
        } else if let Some(space) = bridge_to(&cell, cells, planes, module) {
            return Some(space);
        } else {
            let toggles = dark && module.has_xor_pen && !planes.any(area, Bits::maybe_dark);
            if cell.shown.is_none() && planes.any(area, Bits::reserved) {
                cells.damage(area, planes);
            }
            cells.list.get_mut(index)?.show(toggles, planes);
            let pen = if toggles { TextPen::Xor } else { TextPen::Overwrite };
            (Change::Character(cell.character(code.get(), pen)), toggles == dark)
        };
        self.is_halfway = !(is_whole || self.is_halfway);
        if !self.is_halfway {
            self.at.x = self.at.x.saturating_add(1);
        }
        Some(change)
    }
}

/// Erases a run of characters that should no longer be on the glass, starting at cell `index`. A
/// short run is overwritten with spaces, one space per call. A long run's dots are marked as
/// unknown, so that a later stage of the flush clears them with an area command.
fn erase(index: usize, cells: &mut Cells, planes: &mut Planes<'_>, module: &Module) -> Change {
    let rest = cells.list.get_mut(index..).unwrap_or_default();
    let (mut count, mut space) = (0, None);
    for cell in rest.iter().filter(|cell| cell.wanted != cell.shown) {
        if cell.wanted.is_some() {
            break;
        }
        count += 1;
    }
    let are_few = count * module.costs.character <= module.area_cost + module.costs.cursor_move;
    let stale = rest.iter_mut().filter(|cell| cell.wanted != cell.shown);
    for cell in stale.take(if are_few { 1 } else { count as usize }) {
        cell.damage(planes);
        space = are_few.then(|| cell.character(b' ', TextPen::Overwrite));
    }
    match space {
        Some(space) if can_blank(space, cells, planes) => blank(space, planes),
        _ => Change::Nothing,
    }
}

/// Whether it is safe to write the space character `space`. Its width must be known, and it must
/// not clear any graphics or text that should be shown.
fn can_blank(space: Character, cells: &mut Cells, planes: &Planes<'_>) -> bool {
    let mut is_free = !space.font.is_proportional()
        && !planes.any(space.cell(), |bits| bits.reserved() | bits.wanted);
    if is_free {
        cells.each_in(space.cell(), &mut |cell| is_free &= cell.wanted.is_none());
    }
    is_free
}

fn blank(space: Character, planes: &mut Planes<'_>) -> Change {
    planes.make_known(space.cell(), false);
    Change::Character(space)
}

/// Tries to advance the module's cursor to `cell` by writing spaces, and returns the first space.
/// This is done only across a short gap, in two cases: the spaces are quicker than a cursor move,
/// or the gap needs erasing anyway.
fn bridge_to(
    cell: &Cell,
    cells: &mut Cells,
    planes: &mut Planes<'_>,
    module: &Module,
) -> Option<Change> {
    let at = module.cursor.filter(|at| at.y == cell.at.y && at.x < cell.at.x)?;
    let spaces =
        (1..LONGEST_BRIDGE + 1).find(|&spaces| spaces * cell.advance == cell.at.x - at.x)?;
    let space = Character { at, ..cell.character(b' ', TextPen::Overwrite) };
    let gap = Character { advance: spaces * cell.advance, ..space };
    let is_cheaper = u32::from(spaces) * module.costs.character < module.costs.cursor_move
        || planes.any(gap.cell(), Bits::maybe_lit);
    (is_cheaper && can_blank(gap, cells, planes)).then(|| blank(space, planes))
}

fn invert(area: Area, cells: &mut Cells, planes: &mut Planes<'_>) -> Change {
    cells.each_in(area, &mut |cell| {
        if cell.shown.is_some() {
            cell.flags.toggle(Flags::SHOWN_DARK);
            planes.reserve_once_inverted(cell.area());
        }
    });
    Change::Stroke(Stroke::area(AreaOp::Invert, area))
}

/// Finds a large area around `cell` in which every dot and every character needs inverting. For
/// example, when a menu's highlight moves down one row, the area covers the old and the new row.
fn area_to_invert(cell: &Cell, cells: &mut Cells, planes: &Planes<'_>, window: Area) -> Area {
    let core = planes.clip(cell.area());
    let grown = planes.grow(core, |bits| !(bits.wrong() | bits.reserved()));
    let mut area = exclude(grown, window, core);
    loop {
        let before = area;
        cells.each_in(before, &mut |other| {
            let dots = planes.clip(other.area());
            let is_in_use = other.shown.is_some() || other.wanted.is_some();
            if is_in_use && !(other.needs_inverting() && area.contains(dots)) {
                area = exclude(area, dots, core);
            }
        });
        if area == before {
            return area;
        }
    }
}

/// Moves one side of `area` inwards, so that the area still contains `core` but no longer touches
/// `obstacle`.
fn exclude(mut area: Area, obstacle: Area, core: Area) -> Area {
    if !area.intersects(obstacle) {
        return area;
    } else if obstacle.top > core.bottom {
        area.bottom = obstacle.top - 1;
    } else if obstacle.bottom < core.top {
        area.top = obstacle.bottom + 1;
    } else if obstacle.left > core.right {
        area.right = obstacle.left - 1;
    } else if obstacle.right < core.left {
        area.left = obstacle.right + 1;
    } else {
        return core;
    }
    area
}
