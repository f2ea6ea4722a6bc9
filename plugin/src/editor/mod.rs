//! The instrument panel.

mod automation;
mod bars;
mod browser;
mod catalogue;
mod choice;
mod clip;
mod connection;
mod controls;
mod design;
mod device;
mod editing;
mod expression;
mod farewell;
mod fields;
mod filter;
#[cfg(not(any(windows, target_os = "macos")))]
mod first_frame;
mod fitting;
mod fonts;
mod game;
mod groups;
mod header;
mod input;
mod keyboard;
mod knobs;
mod layers;
mod layout;
mod listing;
mod menu;
mod pads;
mod panel;
mod parts;
mod play;
mod portrait;
mod preset_bar;
mod roll;
mod roll_view;
mod rows;
mod sample;
mod save_dialog;
mod scene;
mod setter;
mod status;
#[cfg(test)]
mod tests;
mod theme;
mod tips;
mod values;
mod voices;
mod voicing;
mod window;

pub use window::Window;
