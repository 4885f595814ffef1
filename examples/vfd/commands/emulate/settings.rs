//! The settings that `emulate` prints for `LCDd.conf` and `lcd4linux.conf`.

use std::path::Path;

use noritake_vfd::model::PartNumber;

use super::display::Grid;
use super::keys::MENU_KEYS;
use super::models;

/// LCDd's brightness while the backlight is "off", out of 1000. It is not 0, because the `lcdproc`
/// client switches the backlight off for most of its screens, expecting an LCD that can be read
/// without it.
pub const OFF_BRIGHTNESS: u16 = 500;

/// Returns the settings for LCDd and for LCD4Linux. The whole text can be appended to `LCDd.conf`,
/// as the LCD4Linux part is commented out.
pub fn describe(part: PartNumber, port: &Path, grid: Grid, has_keys: bool) -> String {
    let (port, model) = (port.display().to_string(), models::nearest(grid));
    let device = if port.contains([' ', '#', ';']) { format!("\"{port}\"") } else { port.clone() };
    let mut lines = format!(
        "# The {part} is at {port}, with {grid} characters.\n\
         # For LCDd.conf:\n\
         [server]\n\
         Driver=MtxOrb\n\
         [MtxOrb]\n\
         Device={device}\n\
         Size={grid}\n\
         Type=vfd\n\
         hasAdjustableBacklight=yes\n\
         OffBrightness={OFF_BRIGHTNESS}\n"
    );
    if has_keys {
        for (_, letter, name) in MENU_KEYS {
            lines += &format!("KeyMap_{}={name}\n", char::from(letter));
        }
        lines += "[menu]\nMenuKey=Escape\nEnterKey=Enter\nUpKey=Up\nDownKey=Down\n";
        lines += "LeftKey=Left\nRightKey=Right\n";
    }
    lines
        + &format!(
            "# For lcd4linux.conf, with {} characters:\n\
             #   Display VFD {{\n\
             #       Driver 'MatrixOrbital'\n\
             #       Model '{}'\n\
             #       Port '{port}'\n\
             #       Speed 19200\n\
             #   }}",
            model.grid, model.name
        )
}
