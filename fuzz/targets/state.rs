//! The plugin's saved session.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| halfdome_plugin::internals::exercise_state(data));
