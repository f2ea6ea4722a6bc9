//! The built plugin and the built command, used as a host and a person use them.
//!
//! The ignored tests need the corpus (`HALFDOME_SHARED`) or other programs; `.ci/run` runs them.

mod album;
mod as_people_have_them;
mod bars;
mod build;
mod built_in;
mod clips;
mod conversion;
mod corpus;
mod damaged;
mod designing;
mod endings;
mod exports;
mod expression;
mod factory_presets;
mod fb01;
mod for_a_game;
mod foreign_banks;
mod foreign_midi;
mod games;
mod images;
mod in_a_song;
#[cfg(any(target_os = "linux", windows))]
mod in_a_window;
mod instrument;
mod limits;
mod messages;
mod midi_files;
mod midi_out;
mod mt32;
mod mt32_sysex;
mod notes;
mod other_programs;
#[cfg(target_os = "linux")]
mod play;
mod presets;
mod promises;
mod recordings;
mod released_api;
mod rig;
mod slots;
mod small_stack;
mod soundfonts;
mod state;
mod systems;
