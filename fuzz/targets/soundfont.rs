//! SoundFonts, loaded and then played.
#![no_main]

use halfdome_core::internals::{Target, exercise};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    exercise(Target::SoundFont, data);
});
