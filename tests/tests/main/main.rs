//! The built plugin and the built command, used as a host and a person use them.
//!
//! The ignored tests need the corpus (`HALFDOME_SHARED`) or other programs; `.ci/run` runs them.

mod as_people_have_them;
mod build;
mod built_in;
mod clips;
mod corpus;
mod damaged;
#[cfg(target_os = "linux")]
mod editor;
mod exports;
mod expression;
mod games;
mod images;
mod instrument;
mod midi_out;
mod notes;
mod other_programs;
mod recordings;
mod released_api;
mod rig;
mod state;
