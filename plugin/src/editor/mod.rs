//! The instrument panel.

mod automation;
mod bars;
mod browser;
mod catalogue;
mod choice;
mod clip;
mod controls;
mod design;
mod device;
mod editing;
mod farewell;
mod fields;
mod finder;
#[cfg(not(any(windows, target_os = "macos")))]
mod first_frame;
mod fitting;
mod fonts;
mod game;
mod header;
mod instrument;
mod keyboard;
mod layers;
mod layout;
mod pads;
mod panel;
mod parts;
mod play;
mod presets;
mod roll;
mod scene;
mod status;
#[cfg(test)]
mod tests;
mod theme;
mod values;
mod voices;
mod voicing;
mod window;

pub use window::Window;
