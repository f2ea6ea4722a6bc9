//! The built plugin and the built command, used as a host and a person use them.
//!
//! The ignored tests need the corpus (`HALFDOME_SHARED`) or other programs; `.ci/run` runs them.

mod as_people_have_them;
mod build;
mod clips;
mod corpus;
mod damaged;
#[cfg(target_os = "linux")]
mod editor;
mod exports;
mod games;
mod images;
mod instrument;
mod midi_out;
mod other_programs;
mod recordings;
mod released_api;
mod state;
